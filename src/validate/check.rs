//! Goes through the points, shares the steps out among them, and compares each claim with what was observed.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::beyond::result_may_be_negative;
use super::inputs::{Input, MOST_KEYS_IN_ALL_ORDERS, call_text};
use super::observe::{Observation, Observer, share};
use super::points::{param_settings, size_points};
use super::range::{Fit, Range, number_text};
use super::shapes::argument_shapes;
use super::summary::{Compared, Names, passed, unconfirmed};
use super::{Amount, Evidence, Measure, Part, Point, PointClaim, Request, Status, Threshold, Validation};
use crate::base::diagnostic::Span;
use crate::base::number::{Rational, RationalExt};
use crate::base::work;
use crate::calculus::{Inputs, Program, Type, Value};
use crate::recurrence::Stance;
use crate::semantics::{Halt, Relevance};

/// The steps of one validation.
const STEPS: u64 = 4_000_000;
/// The further steps for the points past thresholds, and the most keys whose orders are all tried there.
const THRESHOLD_STEPS: u64 = 6_000_000;
const MOST_KEYS_PAST_THRESHOLDS: usize = 4;
/// The largest list or tree; claims about every input need only a few orders, so they go further.
const LARGEST_AVERAGED: i64 = 6;
const LARGEST_SINGLE: i64 = 8;
/// With this many exact points in hand, larger ones that are too dear to be exact are left out.
const ENOUGH_EXACT_POINTS: usize = 4;
const MOST_KEYS_WITHOUT_SHARING: usize = 3;
const INPUT_SEED: u64 = 0;

/// The outcome of validation.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub validation: Validation,
    /// The first run-time error that was met: its place, and its cause with the point.
    pub failure: Option<(Option<Span>, String)>,
}

/// Compares the claims with the concrete semantics at small sizes, and past each threshold.
pub fn validate(program: &Program, mut request: Request) -> Verdict {
    let types: Vec<Type> = program.sized_arguments().into_iter().map(|sized| sized.ty).collect();
    let largest = if request.coverage == Inputs::Every { LARGEST_SINGLE } else { LARGEST_AVERAGED };
    let mut rng = ChaCha8Rng::seed_from_u64(INPUT_SEED);
    let sizes = size_points(&types, &request.fixed_sizes, largest, &mut rng);
    let settings = param_settings(&program.params, &request.fixed_params);
    let params = program.params.iter().map(|param| param.name.clone()).collect();
    let names = Names { sizes: request.size_names.clone(), params };
    let mut parts = std::mem::take(&mut request.parts).into_iter();
    let (compared, far, unreached, obstacle, doubt, failure) = Default::default();
    let mut checker = Checker { program, request, names, rng, compared, far, unreached, obstacle, doubt, failure };
    let relevance = Relevance::new(program);
    let contradiction = settings.iter().find_map(|params| {
        let mut observer = Observer::new(program, &relevance, params, parts.next().unwrap_or_default());
        checker.check_setting(&mut observer, &sizes, params, STEPS / settings.len() as u64).err()
    });
    let contradiction = contradiction.or_else(|| checker.check_thresholds(&relevance).err());
    let validation = match (contradiction, checker.doubt) {
        (Some(Contradiction { evidence, detail }), _) => {
            let points = checker.compared.len() + checker.far.len() + 1;
            Validation { status: Status::Failed, method: Some(evidence), points, detail }
        }
        (None, Some(doubt)) => unconfirmed(&doubt),
        _ if checker.compared.is_empty() => {
            let detail = checker.obstacle.unwrap_or_else(|| "there is no claim to compare".to_owned());
            Validation { status: Status::Skipped, method: None, points: 0, detail }
        }
        _ => passed(&checker.compared, &checker.far, &checker.unreached, &checker.names),
    };
    Verdict { validation, failure: checker.failure }
}

struct Contradiction {
    evidence: Evidence,
    detail: String,
}

struct Checker<'a, 'r> {
    program: &'a Program,
    request: Request<'r>,
    names: Names,
    rng: ChaCha8Rng,
    compared: Vec<Compared>,
    /// The points past thresholds, and the thresholds that were too far out.
    far: Vec<Compared>,
    unreached: Vec<Point>,
    /// The first disagreement that refutes nothing.
    doubt: Option<String>,
    /// Why the first point that could not be compared was not.
    obstacle: Option<String>,
    failure: Option<(Option<Span>, String)>,
}

/// One point while its inputs are tried.
struct Trial {
    point: Point,
    claims: Vec<PointClaim>,
    /// The weakest so far; `None` until an input has been compared.
    evidence: Option<Evidence>,
    is_one_sided: bool,
    /// The observer's count of steps at which to stop.
    limit: u64,
    /// The most keys for which all orders look affordable.
    affordable_keys: usize,
    may_sample_orders: bool,
}

impl Checker<'_, '_> {
    fn check_setting(
        &mut self,
        observer: &mut Observer,
        sizes: &[Vec<Rational>],
        params: &[Rational],
        steps: u64,
    ) -> Result<(), Contradiction> {
        let first = self.compared.len();
        let is_one_line =
            (0..sizes[0].len()).filter(|&at| sizes.iter().any(|one| one[at] != sizes[0][at])).count() == 1;
        // The keys and the steps of the latest point that was tried in all orders.
        let mut latest = (0, 0);
        for (index, point_sizes) in sizes.iter().enumerate() {
            let point = Point { sizes: point_sizes.clone(), params: params.to_vec() };
            let Some(inputs) = self.inputs(&point) else { continue };
            let so_far = &self.compared[first..];
            let all_exact = so_far.iter().all(|one| one.evidence == Evidence::Exact);
            let has_enough = all_exact && so_far.len() >= ENOUGH_EXACT_POINTS;
            let start = observer.steps_spent();
            let (left, points_left) = (steps.saturating_sub(start), (sizes.len() - index) as u64);
            // Exact points grow dearer and leave their steps to the next; the others use all that they are given.
            let allowed = if has_enough && is_one_line { left - left / 8 } else { left * 2 / (points_left + 1) };
            let mut trial = self.trial(point, start + allowed, affordable_keys(latest, allowed), !has_enough);
            self.try_inputs(observer, &mut trial, &inputs)?;
            if work::is_late() {
                self.obstacle.get_or_insert_with(|| "the time ran out".to_owned());
                break;
            }
            let keys = inputs.iter().map(|input| input.keys).max().unwrap_or(0);
            if keys <= trial.affordable_keys {
                latest = (keys, observer.steps_spent() - start);
            }
            let Trial { point, claims, evidence, is_one_sided, .. } = trial;
            if has_enough && is_one_line && evidence != Some(Evidence::Exact) && !claims.is_empty() {
                break;
            }
            self.compared.extend(evidence.map(|evidence| Compared { point, claims, evidence, is_one_sided }));
        }
        Ok(())
    }

    /// Goes past each threshold that the small points fell short of.
    fn check_thresholds(&mut self, relevance: &Relevance) -> Result<(), Contradiction> {
        let is_passed = |threshold: &Threshold| self.compared.iter().any(|one| reaches(&one.point, &threshold.first));
        let pending: Vec<_> = self.request.thresholds.iter().filter(|threshold| !is_passed(threshold)).collect();
        if self.compared.is_empty() {
            return Ok(());
        }
        for Threshold { first, others } in &pending {
            let mut left = THRESHOLD_STEPS / pending.len() as u64;
            for point in [first].into_iter().chain(others) {
                if self.compared.iter().chain(&self.far).any(|one| one.point == *point) {
                    continue;
                }
                let mut observer = Observer::new(self.program, relevance, &point.params, Part::Alone);
                let mut trial = self.trial(point.clone(), left / 2, MOST_KEYS_PAST_THRESHOLDS, true);
                let inputs = self.inputs(point).unwrap_or_default();
                self.try_inputs(&mut observer, &mut trial, &inputs)?;
                left = left.saturating_sub(observer.steps_spent());
                let Trial { claims, evidence: Some(evidence), is_one_sided, .. } = trial else {
                    self.unreached.extend((point == first).then(|| point.clone()));
                    break;
                };
                self.far.push(Compared { point: point.clone(), claims, evidence, is_one_sided });
            }
        }
        Ok(())
    }

    fn inputs(&mut self, point: &Point) -> Option<Vec<Input>> {
        let shapes = argument_shapes(self.program, &point.sizes, &mut self.rng);
        let shapes = shapes.inspect_err(|reason| self.note_obstacle(point, reason)).ok()?;
        Some(shapes.into_iter().map(Input::new).collect())
    }

    fn trial(&mut self, point: Point, limit: u64, affordable_keys: usize, may_sample_orders: bool) -> Trial {
        let claims = (self.request.claims)(&point);
        Trial { point, claims, evidence: None, is_one_sided: false, limit, affordable_keys, may_sample_orders }
    }

    fn try_inputs(
        &mut self,
        observer: &mut Observer,
        trial: &mut Trial,
        inputs: &[Input],
    ) -> Result<(), Contradiction> {
        observer.attend_to(trial.claims.iter().map(|claim| &claim.measure));
        for (done, input) in inputs.iter().enumerate().take_while(|_| !work::is_late()) {
            let steps = share(trial.limit.saturating_sub(observer.steps_spent()), inputs.len() - done);
            match self.request.coverage {
                Inputs::Random if input.keys > 1 => self.check_average(observer, trial, input, steps)?,
                _ => self.check_each_order(observer, trial, input, steps)?,
            }
        }
        Ok(())
    }

    fn check_each_order(
        &mut self,
        observer: &mut Observer,
        trial: &mut Trial,
        input: &Input,
        steps: u64,
    ) -> Result<(), Contradiction> {
        let limit = observer.steps_spent() + steps;
        // Beyond the mean, the orders share no table.
        let most_keys = if observer.looks_beyond() { MOST_KEYS_WITHOUT_SHARING } else { trial.affordable_keys };
        let orders = if input.keys <= most_keys { input.all_orders() } else { input.some_orders(&mut self.rng) };
        for (done, order) in orders.iter().enumerate().take_while(|_| !work::is_late()) {
            let arguments = input.arguments(order);
            let steps = share(limit.saturating_sub(observer.steps_spent()), orders.len() - done);
            let observed = observer.observe(&arguments, steps).map(|truth| {
                let is_doubtful = truth.evidence == Evidence::Iterated
                    && self.doubt.is_none()
                    && self.misfit(&trial.claims, &truth).is_some();
                is_doubtful.then(|| observer.look_further(&arguments, &truth, STEPS)).flatten().unwrap_or(truth)
            });
            self.note_failure(observer, &trial.point, Some(&arguments));
            if !self
                .compare(trial, observed, |program| call_text(program, &arguments).map(|call| format!("on {call}")))?
            {
                break;
            }
        }
        Ok(())
    }

    fn check_average(
        &mut self,
        observer: &mut Observer,
        trial: &mut Trial,
        input: &Input,
        steps: u64,
    ) -> Result<(), Contradiction> {
        let limit = observer.steps_spent() + steps;
        let mut observed = Err(Halt::OutOfSteps);
        if input.keys <= trial.affordable_keys {
            observed = observer.average_all_orders(input, steps);
        }
        if observed.is_err() && trial.may_sample_orders {
            observed = observer.sample_orders(input, limit.saturating_sub(observer.steps_spent()));
        }
        self.note_failure(observer, &trial.point, None);
        let subject = |program: &Program| {
            let call = call_text(program, &input.arguments(&Vec::from_iter(0..input.keys)))?;
            Some(format!("on average over the orders of the keys in {call}"))
        };
        self.compare(trial, observed, subject).map(drop)
    }

    /// Holds the claims against one observation, and says whether there was one.
    fn compare(
        &mut self,
        trial: &mut Trial,
        observed: Result<Observation, Halt>,
        subject: impl FnOnce(&Program) -> Option<String>,
    ) -> Result<bool, Contradiction> {
        let truth = match observed {
            Ok(truth) => truth,
            Err(halt) => {
                self.note_obstacle(&trial.point, &halt);
                return Ok(false);
            }
        };
        if let Some((fit, claim, found)) = self.misfit(&trial.claims, &truth) {
            let parts =
                [self.names.place(&trial.point), subject(self.program), Some(disagreement(claim, found, &truth))];
            let detail = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
            if fit == Fit::Refuted {
                return Err(Contradiction { evidence: truth.evidence, detail });
            }
            self.doubt.get_or_insert(detail);
        }
        // Runs that do not end in sight are what an infinite cost or a failure to end looks like; else they say little.
        if !truth.is_thorough && !trial.claims.iter().any(expects_endless_runs) {
            self.note_obstacle(&trial.point, &Halt::OutOfSteps);
        } else if trial.claims.iter().any(|claim| is_beyond_sampling(claim, &truth)) && !truth.is_one_sided() {
            self.note_obstacle(&trial.point, &"sampled runs cannot show an infinite cost");
        } else if !trial.claims.is_empty() {
            trial.evidence = trial.evidence.max(Some(truth.evidence));
            trial.is_one_sided |= truth.is_one_sided();
        }
        Ok(true)
    }

    /// The first of the claims that fare worst, unless all hold, with what was found in its place.
    fn misfit<'c>(&self, claims: &'c [PointClaim], truth: &'c Observation) -> Option<(Fit, &'c PointClaim, &'c Range)> {
        let fits = claims.iter().rev().filter(|claim| !is_beyond_sampling(claim, truth)).filter_map(|claim| {
            let likely = truth.range(&claim.measure)?;
            // The runs that were not seen can change a probability only by their own, but a mean by any amount.
            let sure = || match claim.measure {
                _ if truth.evidence == Evidence::Exact => Some(likely.clone()),
                Measure::Termination | Measure::Tail(_) => Some(likely.clone()),
                Measure::Result if result_may_be_negative(self.program) => None,
                _ => Some(likely.clone().or_more()),
            };
            Some((claim.fit_within(likely, sure), claim, likely))
        });
        fits.filter(|(fit, ..)| *fit != Fit::Holds).max_by_key(|(fit, ..)| *fit)
    }

    fn note_obstacle(&mut self, point: &Point, reason: &dyn std::fmt::Display) {
        self.obstacle.get_or_insert_with(|| {
            let place = self.names.place(point).map_or(String::new(), |place| format!(" {place}"));
            format!("could not evaluate the program{place}: {reason}")
        });
    }

    fn note_failure(&mut self, observer: &Observer, point: &Point, arguments: Option<&[Value]>) {
        if let (None, Some(failure)) = (&self.failure, observer.failure()) {
            let call = arguments.and_then(|arguments| call_text(self.program, arguments));
            let parts =
                [Some(failure.cause.to_owned()), self.names.place(point), call.map(|call| format!("on {call}"))];
            self.failure = Some((failure.span, parts.into_iter().flatten().collect::<Vec<_>>().join(" ")));
        }
    }
}

/// The most keys whose orders fit in `allowed` steps, if each further key multiplies the work by its number.
fn affordable_keys((mut keys, mut steps): (usize, u64), allowed: u64) -> usize {
    while keys < MOST_KEYS_IN_ALL_ORDERS && (keys < 3 || steps * (keys as u64 + 1) <= allowed) {
        keys += 1;
        steps *= keys as u64;
    }
    keys
}

/// No finite sample rules out an infinite mean, and beyond the mean an iteration may stall where its floats overflow.
fn is_beyond_sampling(claim: &PointClaim, truth: &Observation) -> bool {
    let weakest = if claim.measure == Measure::Cost { Evidence::Sampled } else { Evidence::Iterated };
    truth.evidence >= weakest && claim.amount == Amount::Infinite && claim.stance != Stance::AtMost
}

/// Whether each size and `param` is at least as far from 0 as in the goal, and on the same side.
fn reaches(point: &Point, goal: &Point) -> bool {
    let mut pairs = point.sizes.iter().zip(&goal.sizes).chain(point.params.iter().zip(&goal.params));
    pairs.all(|(value, goal)| if goal.sign_number() < 0 { value <= goal } else { value >= goal })
}

fn expects_endless_runs(claim: &PointClaim) -> bool {
    match (&claim.measure, &claim.amount) {
        (Measure::Cost, Amount::Infinite) => claim.stance != Stance::AtMost,
        (Measure::Termination, Amount::Exact(mass)) => claim.stance != Stance::AtLeast && *mass < Rational::ONE,
        _ => false,
    }
}

fn disagreement(claim: &PointClaim, found: &Range, truth: &Observation) -> String {
    let measure = match &claim.measure {
        Measure::Cost => "the expected cost",
        Measure::Termination => "the probability of ending",
        Measure::SecondMoment => "the mean of the squared cost",
        Measure::Variance => "the variance",
        Measure::Tail(threshold) => &format!("the probability of a cost of {} or more", number_text(threshold)),
        Measure::Result => "the mean of the result",
    };
    let witness = if truth.evidence == Evidence::Sampled { "sampled runs" } else { "the concrete semantics" };
    format!("{measure} is {}, but {found} by {witness}", claim.text())
}
