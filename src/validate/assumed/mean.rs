//! Tests an assumed bound on a mean against sampled results.
//!
//! A `<=` is in doubt where the mean lies above the bound by more than a wide margin. An `O` is only if the ratio of the
//! mean to the bound rises at each of the last five doublings of the sizes, and at least triples over them: `n` against
//! `√n` does so, and `log n` against 1 does not. That is decisive only where the runs show nothing that could stop the
//! rise later: no constant as large as the sizes, and no branch that they hardly took.

use rand_chacha::ChaCha8Rng;

use super::{Objection, Trial, some_arguments};
use crate::algebra::{Expr, Number};
use crate::base::number::Rational;
use crate::base::work::{self, share};
use crate::calculus::{Bound, Operation, Program, Type, Value};
use crate::semantics::{Operands, Outcome, Relevance, Sampler, Weight};
use crate::validate::beyond::result_may_be_negative;
use crate::validate::statistics::{COMMON_BRANCH, FEWEST_RUNS, margin};

const BOUND_STEPS: u64 = 6_000_000;
const BOUND_SIZES: [i64; 10] = [0, 1, 2, 3, 5, 8, 16, 32, 64, 256];
const BOUND_RUNS: usize = 600;
const BOUND_BITS: usize = 128;
/// Rounding in the mean is forgiven up to this share.
const TOLERANCE: f64 = 1e-9;

/// The steps for an `O`, and those after which it is left alone unless its ratio is rising.
const GROWTH_STEPS: [u64; 2] = [24_000_000, 1_500_000];
const GROWTH_RUNS: usize = 24;
const FEWEST_GROWTH_RUNS: usize = 8;
const DOUBLINGS: std::ops::RangeInclusive<u32> = 2..=12;
const RISING_DOUBLINGS: usize = 5;
const LEAST_RISE: f64 = 1.1;
const LEAST_TOTAL_RISE: f64 = 3.0;
const STANDARD_ERRORS: f64 = 3.0;
/// A constant has shown its effect at sizes this many times as large.
const PAST_CONSTANTS: f64 = 4.0;

fn float(number: &Rational) -> f64 {
    Weight::exact(number.clone()).as_f64()
}

struct Results {
    values: Vec<f64>,
    is_certain: bool,
}

impl Results {
    fn mean(&self) -> f64 {
        self.values.iter().sum::<f64>() / self.values.len() as f64
    }

    fn variance(&self) -> f64 {
        let mean = self.mean();
        self.values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / self.values.len() as f64
    }
}

/// A run that fails counts as 0. One that does not finish ends the sample, and is left out.
fn sample(sampler: &mut Sampler, arguments: &[Value], runs: usize, steps: u64, rng: &mut ChaCha8Rng) -> Results {
    let (limit, mut values) = (sampler.steps_spent() + steps, Vec::new());
    sampler.watcher.has_drawn = false;
    while values.len() < runs && (values.is_empty() || sampler.watcher.has_drawn) && !work::is_late() {
        values.push(match sampler.run(arguments, limit.saturating_sub(sampler.steps_spent()), rng) {
            Outcome::Returned(held) => match sampler.read(held) {
                Some(Value::Number(number)) => float(&number),
                _ => break,
            },
            Outcome::Failed(_) => 0.0,
            Outcome::Unfinished => break,
        });
    }
    Results { is_certain: !sampler.watcher.has_drawn && !values.is_empty(), values }
}

fn rarest_branch(sampler: &Sampler, subject: &Program) -> u64 {
    sampler.watcher.rarest_branch(subject, false).unwrap_or(u64::MAX)
}

/// The subject as a program of its own.
fn subject(trial: &Trial) -> Program {
    Program { entry: trial.assumption.subject.clone(), ..trial.program.clone() }
}

/// The size of each free name that has one.
struct Sizes(Vec<Option<i64>>);

impl Sizes {
    /// With `choose` giving the size of the first name that has one, of the second, and so on.
    fn new(subject: &Program, choose: impl Fn(usize) -> i64) -> Sizes {
        let mut chosen = (0..).map(choose);
        let size = |ty: &Type| subject.has_size(ty).then(|| chosen.next()).flatten();
        Sizes(subject.entry.arguments.iter().map(|argument| &argument.ty).map(size).collect())
    }

    fn arguments(&self, subject: &Program, rng: &mut ChaCha8Rng) -> Vec<Vec<Value>> {
        let mut sizes = Vec::new();
        for (argument, size) in subject.entry.arguments.iter().zip(&self.0) {
            let mut pending = vec![&argument.ty];
            while let Some(ty) = pending.pop() {
                match ty {
                    Type::Tuple(parts) => pending.extend(parts),
                    _ => sizes.extend(subject.has_size(ty).then(|| Rational::from(size.unwrap_or(2)))),
                }
            }
        }
        some_arguments(subject, &sizes, rng)
    }

    fn text(&self, subject: &Program) -> String {
        let named = subject.entry.arguments.iter().zip(&self.0).filter_map(|(argument, size)| {
            let measure = if matches!(argument.ty, Type::Number(_)) { "" } else { "size of " };
            Some(format!("{measure}{} = {}", argument.name.as_ref()?, (*size)?))
        });
        let named = named.collect::<Vec<_>>().join(", ");
        if named.is_empty() { named } else { format!(" at {named}") }
    }

    /// The bound, rounded up.
    fn value(&self, bound: &Bound, params: &[Rational]) -> Option<f64> {
        let sizes: Vec<_> = self.0.iter().map(|size| size.map(Expr::int)).collect();
        let params: Vec<_> = params.iter().cloned().map(Expr::rational).collect();
        match work::within(share::QUESTION, || bound_formula(bound, &sizes, &params)?.enclosure_at(&[], BOUND_BITS))? {
            Number::Finite(real) => real.ends().map(|[_, high]| float(&high)),
            Number::Infinite => None,
        }
    }
}

/// `sizes` has that of each argument of the subject that has one.
pub fn bound_formula(bound: &Bound, sizes: &[Option<Expr>], params: &[Expr]) -> Option<Expr> {
    let (operation, operands) = match bound {
        Bound::Number(number) => return Some(Expr::rational(number.clone())),
        Bound::Param(index) => return params.get(*index).cloned(),
        Bound::Size(index) => return sizes.get(*index)?.clone(),
        Bound::Apply(operation, operands) => (operation, operands),
    };
    let operands: Vec<_> =
        operands.iter().map(|operand| bound_formula(operand, sizes, params)).collect::<Option<_>>()?;
    let (a, b) = (operands.first()?, operands.last()?);
    Some(match operation {
        Operation::Add => a + b,
        Operation::Subtract => a - b,
        Operation::Multiply => a * b,
        Operation::Divide => a / b,
        Operation::Power => a.pow(b),
        Operation::Min => a.smaller(b),
        Operation::Max => a.larger(b),
        Operation::Floor => a.floor(),
        Operation::Ceil => a.ceil(),
        Operation::Sqrt => a.sqrt(),
        Operation::Log => a.log(),
    })
}

pub fn refute_bound<'a>(trial: &Trial<'a>, bound: &Bound, rng: &mut ChaCha8Rng) -> Option<Objection<'a>> {
    let subject = subject(trial);
    let relevance = Relevance::new(&subject);
    let mut sampler = Sampler::new(&relevance, trial.params);
    // All sizes alike, and then each other one small.
    let mut points: Vec<Sizes> = Vec::new();
    for (size, small) in BOUND_SIZES.into_iter().flat_map(|size| [None, Some(1), Some(0)].map(|small| (size, small))) {
        let sizes = Sizes::new(&subject, |at| if Some(at % 2) == small { size.min(1) } else { size });
        if points.iter().all(|other| other.0 != sizes.0) {
            points.push(sizes);
        }
    }
    let mut doubt = None;
    for (done, sizes) in points.iter().enumerate() {
        let Some(limit) = sizes.value(bound, trial.params) else { continue };
        let inputs = sizes.arguments(&subject, rng);
        let left = (BOUND_STEPS / trial.share).saturating_sub(sampler.steps_spent());
        let steps = 2 * left / (points.len() - done + 1) as u64 / inputs.len().max(1) as u64;
        for arguments in &inputs {
            let results = sample(&mut sampler, arguments, BOUND_RUNS, steps, rng);
            let (mean, runs) = (results.mean(), results.values.len());
            let spread = results.values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
            let margin = if results.is_certain { 0.0 } else { margin(results.variance(), spread, runs as f64) };
            if (results.is_certain || runs >= FEWEST_RUNS) && mean - margin > limit + TOLERANCE * (1.0 + limit.abs()) {
                let found = if results.is_certain { "the value".into() } else { format!("the mean of {runs} runs") };
                let evidence = format!("{found}{} is {mean:.2}, and the bound is {limit:.2}", sizes.text(&subject));
                // A rare result far below 0 would bring the mean down.
                if results.is_certain
                    || !result_may_be_negative(&subject)
                    || rarest_branch(&sampler, &subject) >= COMMON_BRANCH
                {
                    return Some(trial.object(evidence, true));
                }
                doubt.get_or_insert(evidence);
            }
        }
    }
    doubt.map(|evidence| trial.object(evidence, false))
}

/// The ratio of the mean to the bound at one point.
struct Ratio {
    value: f64,
    error: f64,
    sizes: Sizes,
    size: f64,
    /// Whether each branch had been taken in a good share of the runs, by then.
    knows_branches: bool,
}

pub fn refute_growth<'a>(trial: &Trial<'a>, bound: &Bound, rng: &mut ChaCha8Rng) -> Option<Objection<'a>> {
    let subject = subject(trial);
    let relevance = Relevance::new(&subject);
    let mut sampler = Sampler::new(&relevance, trial.params);
    sampler.watcher.operands = Some(Operands::default());
    let [steps, patience] = GROWTH_STEPS.map(|steps| steps / trial.share);
    let rises = |ratios: &[Ratio]| ratios.windows(2).all(|pair| pair[1].value > LEAST_RISE * pair[0].value);
    let mut ratios: Vec<Ratio> = Vec::new();
    // A large number in the runs at the smallest size is a constant that was computed.
    let mut computed = None;
    for doubling in DOUBLINGS {
        let latest = &ratios[ratios.len().saturating_sub(RISING_DOUBLINGS + 1)..];
        if sampler.steps_spent() > patience && !rises(latest) {
            return None;
        }
        let sizes = Sizes::new(&subject, |_| 1 << doubling);
        let Some(order) = sizes.value(bound, trial.params).map(|order| order.max(1.0)) else { continue };
        let inputs = sizes.arguments(&subject, rng);
        let each = steps.saturating_sub(sampler.steps_spent()) / 2 / inputs.len().max(1) as u64;
        let samples = inputs.iter().map(|arguments| sample(&mut sampler, arguments, GROWTH_RUNS, each, rng));
        let usable = samples.filter(|results| results.is_certain || results.values.len() >= FEWEST_GROWTH_RUNS);
        let Some(worst) = usable.max_by(|a, b| a.mean().total_cmp(&b.mean())) else { break };
        let error = STANDARD_ERRORS * (worst.variance() / worst.values.len() as f64).sqrt();
        computed.get_or_insert(sampler.watcher.operands?.largest_whole);
        let knows_branches =
            rarest_branch(&sampler, &subject) >= if worst.is_certain { 1 } else { GROWTH_RUNS as u64 / 2 };
        let size = f64::from(1 << doubling);
        ratios.push(Ratio { value: worst.mean() / order, error: error / order, sizes, size, knows_branches });
    }
    let latest = &ratios[ratios.len().checked_sub(RISING_DOUBLINGS + 1)?..];
    let (first, last) = (latest.first()?, latest.last()?);
    let has_tripled = first.value > 0.0 && last.value - last.error > LEAST_TOTAL_RISE * (first.value + first.error);
    let [from, to] = [first, last].map(|ratio| format!("{:.2}{}", ratio.value, ratio.sizes.text(&subject)));
    let is_past_constants = PAST_CONSTANTS * sampler.watcher.operands?.largest_literal.max(computed?) <= last.size;
    let evidence = format!("the ratio of the mean to the bound keeps growing, from {from} to {to}");
    (rises(latest) && has_tripled).then(|| trial.object(evidence, is_past_constants && first.knows_branches))
}
