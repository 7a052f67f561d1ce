//! Finds the sizes at which the equations or the formulas pass from one case to another.
//!
//! Each comparison is written in the variables of the root, and followed outwards along each of them and along all the
//! sizes together. If the root is `T(⌊n/4⌋)` and `T(k)` has a base case for `k ≤ 9`, the new case begins at `n = 40`.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::{Expr, Function, Kind, Number, PathCondition, Relation, Sort, Unknown, Var};
use crate::base::number::{Rational, whole};
use crate::base::stack::with_stack;
use crate::base::work::{self, share};
use crate::recurrence::{At, System};
use crate::solve::{Answer, Problem};
use crate::validate::Threshold;

/// The most calls of one unknown that are looked into.
const MOST_VISITS: usize = 4;
const MOST_THRESHOLDS: usize = 6;
/// A comparison is followed up to 2 to this power, and tried after every so many doublings.
const FURTHEST_BITS: usize = 120;
const STRIDE_BITS: usize = 8;

type Point = Vec<(Var, Rational)>;
type Bindings = Vec<(Var, Expr)>;

/// The nearest thresholds and the furthest. The symbols have these values, unless it is one of them that moves.
pub fn find(problem: &Problem, answers: &[&Answer], symbols: &At) -> Vec<Threshold<Point>> {
    let mut gatherer =
        Gatherer { system: problem.system, found: BTreeSet::new(), path: Vec::new(), visits: BTreeMap::new() };
    work::within(share::VALUE / 3, || {
        for Answer { root, solution } in answers {
            let formulas = [&solution.exact, &solution.upper, &solution.lower].into_iter().flatten();
            formulas.chain([root]).for_each(|expr| gatherer.walk(expr, &Vec::new()));
        }
    });
    let rays = rays(problem, symbols);
    let mut crossings = BTreeSet::new();
    work::within(share::VALUE, || {
        for (at, ray) in rays.iter().enumerate() {
            let moving = gatherer.found.iter().filter(|(expr, _)| ray.moving.iter().any(|(var, _)| expr.mentions(var)));
            let steps = moving
                .filter_map(|(expr, relation)| work::within(share::QUESTION / 6, || ray.crossing(expr, *relation)));
            crossings.extend(steps.filter(|step| *step > 1).map(|step| (step, at)));
        }
    });
    // Of a row of base cases, only the last matters.
    let mut kept: Vec<_> = crossings.iter().filter(|(step, at)| !crossings.contains(&(step + 1, *at))).collect();
    if kept.len() > MOST_THRESHOLDS {
        kept.drain(MOST_THRESHOLDS - 1..kept.len() - 1);
    }
    let threshold = |&(step, at): &(u128, usize)| {
        let point = |step| rays[at].point(step);
        Threshold { first: point(step), others: [step + 1, step - 1, 2 * step + 1].map(point).into() }
    };
    kept.into_iter().map(threshold).collect()
}

/// The first whole value that a variable may take, or 0 if there is none.
pub fn start(var: &Var, facts: &PathCondition) -> Rational {
    let least = facts.range(&Expr::var(var)).0.map_or(Rational::ZERO, |least| least.ceil().into());
    if var.sort() == Sort::Positive { least.max(Rational::ONE) } else { least }
}

/// A line of points.
struct Ray {
    base: Point,
    /// Each with its value at step 0.
    moving: Point,
    direction: i64,
}

fn rays(problem: &Problem, symbols: &At) -> Vec<Ray> {
    let facts = PathCondition::of(&problem.domain);
    let started = |(var, _): &(Var, String)| (var.clone(), start(var, &facts));
    let sizes: Point = problem.sizes.iter().map(started).collect();
    let base: Point =
        sizes.iter().map(|(var, start)| (var.clone(), start + whole(1))).chain(symbols.to_vec()).collect();
    let unbounded = problem.symbols.iter().filter(|(var, _)| !matches!(var.sort(), Sort::Probability | Sort::Unit));
    let mut rays = Vec::new();
    for axis in sizes.iter().cloned().chain(unbounded.map(started)) {
        let directions: &[_] = if facts.is_non_negative(&Expr::var(&axis.0)) { &[1] } else { &[1, -1] };
        rays.extend(directions.iter().map(|&direction| Ray {
            base: base.clone(),
            moving: vec![axis.clone()],
            direction,
        }));
    }
    rays.extend((sizes.len() > 1).then_some(Ray { base, moving: sizes, direction: 1 }));
    rays
}

impl Ray {
    fn point(&self, step: u128) -> Point {
        let value = |(var, resting): &(Var, Rational)| match self.moving.iter().find(|(own, _)| own == var) {
            Some((_, start)) => (var.clone(), start + Rational::from(step) * whole(self.direction)),
            None => (var.clone(), resting.clone()),
        };
        self.base.iter().map(value).collect()
    }

    /// An early step at which the comparison comes out differently from the step before.
    fn crossing(&self, expr: &Expr, relation: Relation) -> Option<u128> {
        let side = |step| {
            let Number::Finite(value) = expr.number_at(&self.point(step))? else { return None };
            Some(match relation {
                Relation::NonNegative => i8::from(value.sign().is_ge()),
                Relation::Positive => i8::from(value.sign().is_gt()),
                // An equality holds only in passing, so it is the sign that tells.
                Relation::Zero | Relation::NonZero => value.sign() as i8,
            })
        };
        let (mut before, first) = (0..2).find_map(|step| Some((step, side(step)?)))?;
        let far = (STRIDE_BITS..=FURTHEST_BITS).step_by(STRIDE_BITS);
        let mut probes = (0..STRIDE_BITS).chain(far).map(|bits| 1 << bits).map_while(|step| Some((step, side(step)?)));
        let (mut after, _) = probes.find(|(_, side)| *side != first)?;
        while after - before > 1 {
            let middle = before.midpoint(after);
            if side(middle)? == first { before = middle } else { after = middle }
        }
        Some(after)
    }
}

struct Gatherer<'a> {
    system: &'a System,
    /// How each expression is compared with 0.
    found: BTreeSet<(Expr, Relation)>,
    /// The unknowns whose equations are being walked.
    path: Vec<Unknown>,
    visits: BTreeMap<Unknown, BTreeSet<Vec<Expr>>>,
}

impl Gatherer<'_> {
    fn add(&mut self, compared: &Expr, relation: Relation, bindings: &Bindings) {
        if compared.contents().calls {
            return;
        }
        let mut bound = compared.substitute(bindings);
        // A counter that starts at a constant may run as far as another argument.
        if let Some((_, limit)) = bindings.iter().find(|(_, value)| !value.vars().is_empty())
            && bound.vars().is_empty()
        {
            bound =
                compared.substitute(&bindings.iter().map(|(var, _)| (var.clone(), limit.clone())).collect::<Vec<_>>());
        }
        self.found.insert((bound, relation));
    }

    fn walk(&mut self, expr: &Expr, bindings: &Bindings) {
        for atom in expr.atoms().iter().take_while(|_| work::spend(2)) {
            match atom.kind() {
                Kind::Ite(cond, ..) => {
                    cond.relations().into_iter().for_each(|(compared, how)| self.add(compared, how, bindings))
                }
                Kind::Apply(Function::Floor, inner) => {
                    self.add(&(&inner[0] - 1), Relation::NonNegative, bindings);
                    self.add(&(&inner[0] + 1), Relation::NonNegative, bindings);
                }
                Kind::Apply(Function::Binomial, parts) => {
                    self.add(&(&parts[0] - &parts[1]), Relation::NonNegative, bindings)
                }
                Kind::Call(unknown, arguments) => {
                    self.enter(*unknown, arguments.iter().map(|argument| argument.substitute(bindings)).collect());
                }
                Kind::Fold(fold) => {
                    self.add(&(&fold.high - &fold.low), Relation::NonNegative, bindings);
                    let (index, body) = fold.open();
                    for end in [&fold.high, &fold.low].into_iter().filter(|end| !end.contents().infinity) {
                        self.walk(&body, &[&bindings[..], &[(index.clone(), end.substitute(bindings))]].concat());
                    }
                    continue;
                }
                _ => {}
            }
            atom.kind().children().into_iter().for_each(|child| with_stack(|| self.walk(child, bindings)));
        }
    }

    fn enter(&mut self, unknown: Unknown, arguments: Vec<Expr>) {
        let visits = self.visits.entry(unknown).or_default();
        if !self.path.contains(&unknown) && visits.len() < MOST_VISITS && visits.insert(arguments.clone()) {
            let equation = self.system.equation(unknown);
            self.path.push(unknown);
            with_stack(|| self.walk(&equation.body, &equation.params.iter().cloned().zip(arguments).collect()));
            self.path.pop();
        }
    }
}
