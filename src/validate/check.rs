//! Goes through the points, shares the steps out among them, and compares each claim with what was observed.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::inputs::{Input, MOST_KEYS_IN_ALL_ORDERS, call_text};
use super::observe::{Observation, Observer, share};
use super::points::{param_settings, size_points};
use super::range::{Range, number_text};
use super::shapes::argument_shapes;
use super::summary::{Compared, Names, passed};
use super::{Amount, Claim, Coverage, Measure, Point, Request, Stance};
use crate::algebra::work;
use crate::calculus::{Program, Type, Value};
use crate::diagnostic::Span;
use crate::number::Rational;
use crate::report::model::{Evidence, Status, Validation};
use crate::semantics::{Halt, Relevance};

/// The steps of one validation.
const STEPS: u64 = 4_000_000;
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

/// Compares the claims with the concrete semantics at small sizes.
pub fn validate(program: &Program, request: Request) -> Verdict {
    let types: Vec<Type> = program.sized_arguments().into_iter().map(|sized| sized.ty).collect();
    let largest = if request.coverage == Coverage::Every { LARGEST_SINGLE } else { LARGEST_AVERAGED };
    let mut rng = ChaCha8Rng::seed_from_u64(INPUT_SEED);
    let sizes = size_points(&types, &request.fixed_sizes, largest, &mut rng);
    let settings = param_settings(&program.params, &request.fixed_params);
    let params = program.params.iter().map(|param| param.name.clone()).collect();
    let names = Names { sizes: request.size_names.clone(), params };
    let mut checker = Checker { program, request, names, rng, compared: Vec::new(), obstacle: None, failure: None };
    let relevance = Relevance::new(program);
    let contradiction = settings.iter().find_map(|params| {
        let mut observer = Observer::new(program, &relevance, params);
        checker.check_setting(&mut observer, &sizes, params, STEPS / settings.len() as u64).err()
    });
    let validation = match contradiction {
        Some(Contradiction { evidence, detail }) => {
            Validation { status: Status::Failed, method: Some(evidence), points: checker.compared.len() + 1, detail }
        }
        None if checker.compared.is_empty() => {
            let detail = checker.obstacle.unwrap_or_else(|| "there is no claim to compare".to_owned());
            Validation { status: Status::Skipped, method: None, points: 0, detail }
        }
        None => passed(&checker.compared, &checker.names),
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
    /// Why the first point that could not be compared was not.
    obstacle: Option<String>,
    failure: Option<(Option<Span>, String)>,
}

/// One point while its inputs are tried.
struct Trial {
    point: Point,
    claims: Vec<Claim>,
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
            let inputs: Vec<_> = match argument_shapes(self.program, point_sizes, &mut self.rng) {
                Ok(shapes) => shapes.into_iter().map(Input::new).collect(),
                Err(reason) => {
                    self.note_obstacle(&point, &reason);
                    continue;
                }
            };
            let so_far = &self.compared[first..];
            let all_exact = so_far.iter().all(|one| one.evidence == Evidence::Exact);
            let has_enough = all_exact && so_far.len() >= ENOUGH_EXACT_POINTS;
            let start = observer.steps_spent();
            let (left, points_left) = (steps.saturating_sub(start), (sizes.len() - index) as u64);
            // Exact points grow dearer and leave their steps to the next; the others use all that they are given.
            let allowed = if has_enough && is_one_line { left - left / 8 } else { left * 2 / (points_left + 1) };
            let mut trial = Trial {
                claims: (self.request.claims)(&point),
                point,
                evidence: None,
                is_one_sided: false,
                limit: start + allowed,
                affordable_keys: affordable_keys(latest, allowed),
                may_sample_orders: !has_enough,
            };
            if work::is_late() {
                self.obstacle.get_or_insert_with(|| "the time ran out".to_owned());
                break;
            }
            observer.attend_to(trial.claims.iter().map(|claim| &claim.measure));
            for (done, input) in inputs.iter().enumerate() {
                let steps = share(trial.limit.saturating_sub(observer.steps_spent()), inputs.len() - done);
                match self.request.coverage {
                    Coverage::RandomOrder if input.keys > 1 => {
                        self.check_average(observer, &mut trial, input, steps)?
                    }
                    _ => self.check_each_order(observer, &mut trial, input, steps)?,
                }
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
        for (done, order) in orders.iter().enumerate() {
            let arguments = input.arguments(order);
            let steps = share(limit.saturating_sub(observer.steps_spent()), orders.len() - done);
            let observed = observer.observe(&arguments, steps).map(|truth| {
                let is_doubtful = refuted(&trial.claims, &truth).is_some();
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
        if let Some((claim, found)) = refuted(&trial.claims, &truth) {
            let parts =
                [self.names.place(&trial.point), subject(self.program), Some(disagreement(claim, found, &truth))];
            let detail = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
            return Err(Contradiction { evidence: truth.evidence, detail });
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
fn is_beyond_sampling(claim: &Claim, truth: &Observation) -> bool {
    let weakest = if claim.measure == Measure::Cost { Evidence::Sampled } else { Evidence::Iterated };
    truth.evidence >= weakest && claim.amount == Amount::Infinite && claim.stance != Stance::AtMost
}

/// The first claim that the observation contradicts, with what was found in its place.
fn refuted<'a>(claims: &'a [Claim], truth: &'a Observation) -> Option<(&'a Claim, &'a Range)> {
    let mut observed = claims.iter().filter_map(|claim| Some((claim, truth.range(&claim.measure)?)));
    observed.find(|(claim, found)| {
        !is_beyond_sampling(claim, truth) && found.refutes(claim.stance, &Range::of_claim(&claim.amount))
    })
}

fn expects_endless_runs(claim: &Claim) -> bool {
    match (&claim.measure, &claim.amount) {
        (Measure::Cost, Amount::Infinite) => claim.stance != Stance::AtMost,
        (Measure::Termination, Amount::Exact(mass)) => claim.stance != Stance::AtLeast && *mass < Rational::ONE,
        _ => false,
    }
}

fn disagreement(claim: &Claim, found: &Range, truth: &Observation) -> String {
    let measure = match &claim.measure {
        Measure::Cost => "the expected cost",
        Measure::Termination => "the probability of ending",
        Measure::SecondMoment => "the mean of the squared cost",
        Measure::Variance => "the variance",
        Measure::Tail(threshold) => &format!("the probability of a cost of {} or more", number_text(threshold)),
        Measure::Result => "the mean of the result",
    };
    let stance = match claim.stance {
        Stance::AtMost => "at most ",
        Stance::AtLeast if !matches!(claim.amount, Amount::AtLeast(_)) => "at least ",
        _ => "",
    };
    let witness = if truth.evidence == Evidence::Sampled { "sampled runs" } else { "the concrete semantics" };
    let claimed = Range::of_claim(&claim.amount);
    format!("{measure} is {stance}{claimed} by {}, but {found} by {witness}", claim.source)
}
