//! Picks the points of a plot: one size or symbol varies, and each of the others follows it or stays fixed.
//!
//! With the sizes `n` and `k`, the paths `k = n`, `k = ⌊n/2⌋` and `n = ⌊k/2⌋` are tried. A binomial coefficient is 1
//! all along the first, so the second is taken.

use crate::algebra::{Cond, Evaluator, Expr, PathCondition, Side, Sort, Var};
use crate::base::number::{Rational, RationalExt, ratio};
use crate::notation::arrange::number;
use crate::notation::formula::{Formula, Function};
use crate::reader::sample;
use crate::report::plot::{Axis, Plot};
use crate::solve::Problem;

/// A value for each stop of a path, where there is one. It may be infinite.
pub type Values = Vec<Option<f64>>;

/// How many steps a path takes, at most.
const STEPS: i64 = 40;
const FARTHEST: usize = 1_000_000_000;
/// A whole symbol that bounds the sizes is set to this, to leave them room.
const ROOMY: i64 = 20;

pub struct Stop {
    /// On the axis.
    pub at: f64,
    /// A value for each size and symbol.
    pub point: Vec<(Var, Rational)>,
}

pub struct Path {
    pub axis: Axis,
    held: Vec<(String, Formula)>,
    /// Only those in the domain.
    pub stops: Vec<Stop>,
}

impl Path {
    /// The first of the paths along which the values differ most often. The `invented` symbols are 1.
    pub fn choose(problem: &Problem, invented: &[Var], upto: Option<usize>, values: impl Fn(&Path) -> Values) -> Path {
        let symbols = problem.symbols.iter().filter(|(var, _)| !invented.contains(var));
        let path = |leader, halves| Path::new(problem, invented, upto, leader, halves);
        let [first, second, ..] = &problem.sizes[..] else {
            return path(problem.sizes.iter().chain(symbols).next(), false);
        };
        let variety = |path: &Path| {
            let mut values: Vec<_> = values(path).into_iter().flatten().filter(|value| value.is_finite()).collect();
            values.sort_by(f64::total_cmp);
            values.dedup();
            (values.len(), path.stops.len())
        };
        let others = [path(Some(second), true), path(Some(first), true), path(Some(first), false)];
        // Of equals, the last is taken.
        others.into_iter().max_by_key(variety).expect("there are three")
    }

    fn new(
        problem: &Problem,
        invented: &[Var],
        upto: Option<usize>,
        leader: Option<&(Var, String)>,
        halves: bool,
    ) -> Path {
        let (facts, domain) = (PathCondition::of(&problem.domain), Cond::all(problem.domain.iter().cloned()));
        let is_other = |(var, _): &&(Var, String)| leader.is_none_or(|(own, _)| own != var);
        let (mut fixed, mut held) = (Vec::new(), Vec::new());
        let followers: Vec<_> = problem.sizes.iter().filter(is_other).collect();
        if let Some((_, name)) = leader {
            let whole = Formula::Name(name.clone());
            let half = Formula::Div(Box::new(whole.clone()), Box::new(Formula::Number(2.into())));
            let share = if halves { Formula::Apply(Function::Floor, vec![half]) } else { whole };
            held.extend(followers.iter().map(|(_, name)| (name.clone(), share.clone())));
        }
        for (var, name) in problem.symbols.iter().filter(is_other) {
            let value = if invented.contains(var) { Rational::ONE } else { usual_value(var, &facts, &domain) };
            held.extend((!invented.contains(var)).then(|| (name.clone(), number(&value))));
            fixed.push((var.clone(), value));
        }
        let Some((var, name)) = leader else {
            return Path { axis: Axis::Runs, held, stops: vec![Stop { at: 0.0, point: fixed }] };
        };
        let stop = |value: Rational| {
            let share = if halves { (&value / Rational::from(2)).floor().into() } else { value.clone() };
            let sizes = followers.iter().map(|(var, _)| (var.clone(), share.clone()));
            Stop { at: value.as_f64(), point: sizes.chain([(var.clone(), value)]).chain(fixed.clone()).collect() }
        };
        let is_inside =
            |stop: &Stop| Evaluator::new(&stop.point, Side::Upper, &mut |_, _| None).holds(&domain) == Some(true);
        let stops = places(var, &facts, upto).into_iter().map(stop).filter(is_inside).collect();
        Path { axis: Axis::Variable(name.clone()), held, stops }
    }

    pub fn blank_plot(&self) -> Plot {
        Plot { axis: self.axis.clone(), held: self.held.clone(), ..Plot::default() }
    }
}

fn usual_value(symbol: &Var, facts: &PathCondition, domain: &Cond) -> Rational {
    let roomy = !facts.and(&Expr::var(symbol).equals(&Expr::int(ROOMY))).is_contradictory();
    if symbol.sort().is_integer() && domain.mentions(symbol) && roomy { ROOMY.into() } else { sample(symbol, facts) }
}

/// The values of the variable on the axis, rising.
fn places(var: &Var, facts: &PathCondition, upto: Option<usize>) -> Vec<Rational> {
    if matches!(var.sort(), Sort::Probability | Sort::Unit) {
        return (1..STEPS).map(|step| ratio(step, STEPS)).collect();
    }
    let start = facts.range(&Expr::var(var)).0.and_then(|start| Rational::from(start.ceil()).as_i64());
    let start = start.filter(|start| start.unsigned_abs() < FARTHEST as u64).unwrap_or(0);
    let start = if var.sort() == Sort::Positive { start.max(1) } else { start };
    let span = upto.map(|upto| upto.min(FARTHEST) as i64 - start).filter(|span| *span > 1).unwrap_or(STEPS);
    let steps = span.min(STEPS);
    (0..=steps).map(|step| Rational::from(start + step * span / steps)).collect()
}
