//! The growth class of a linear recurrence with positive weights, by comparison with a product.
//!
//! Let `Σ wⱼ(n)·h(n − j)/h(n) = 1 + O(1/n²)`. Then `T/h` is nearly a mean of its earlier values, plus `toll/h`. So if
//! it is positive at enough sizes in a row, and `Σ toll/h` converges, it stays between two positive constants. For
//! `T(n) = (n − 2)·T(n−1) + T(n−2)`, that holds with `h = n!/n²`. A toll that outgrows `h` by a power is itself the class.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::cases;
use super::conditions::Recursion;
use super::kernel::{Kernel, Point};
use super::order::Limits;
use crate::algebra::dense::Dense;
use crate::algebra::growth::{Asymptote, Expansion, Series};
use crate::algebra::{Atom, Cond, Expr, Kind, PathCondition, Sort, Unknown, Var, approximate, complex};
use crate::base::number::{Rational, RationalExt};
use crate::base::work;
use crate::recurrence::journal::{self, Theorem};
use crate::recurrence::{Equation, Growth};

/// How far past the start the weights and values may turn positive.
const PATIENCE: i64 = 12;
const MAX_DISTANCE: i64 = 24;
/// The longest chain of calls behind one of the first values.
const MAX_DEPTH: u32 = 100;

/// `toll + Σ weight·T(n − distance)` for `n ≥ start`, with finite values throughout.
struct Sequence<'a> {
    equation: &'a Equation,
    size: Var,
    start: i64,
    toll: Expr,
    /// Distances, each once and positive, with their weights.
    calls: Vec<(i64, Expr)>,
    values: BTreeMap<i64, Option<Expr>>,
}

pub fn growth(unknown: Unknown, equation: &Equation) -> Option<Growth> {
    let mut sequence = Sequence::of(unknown, equation)?;
    let (size, anywhere) = (sequence.size.clone(), PathCondition::default());
    let class = |expr: &Expr| Asymptote::of(expr, std::slice::from_ref(&size), &anywhere).map(|found| found.class);
    let product = comparison(&sequence)?;
    journal::record(|| Theorem::Product(product.clone()));
    let theta = if sequence.toll.is_zero() {
        product
    } else {
        let toll = class(&sequence.toll)?;
        let relative = toll.over(&class(&product)?).scale(&size)?.clone();
        match relative.summed(&anywhere)? {
            Series::Converges => product,
            Series::Grows(..) => relative.steepness(&anywhere)?.is_gt().then(|| toll.expr())?,
        }
    };
    let mut starts = sequence.start..=sequence.start + PATIENCE + sequence.order();
    starts.any(|from| sequence.stays_positive(from)).then(|| Growth { theta: Some(theta), ..Growth::default() })
}

impl<'a> Sequence<'a> {
    fn of(unknown: Unknown, equation: &'a Equation) -> Option<Self> {
        let [size] = &equation.params[..] else { return None };
        let limits = Limits { size: size.clone(), facts: equation.facts() };
        let distance = |at: &Expr| (limits.n() - at).as_i64().filter(|distance| (0..=MAX_DISTANCE).contains(distance));
        let is_far = |atom: &Atom| matches!(atom.kind(), Kind::Call(_, at) if distance(&at[0]).is_none());
        (size.sort().is_integer() && !equation.body.any_atom(&mut |atom| is_far(atom))).then_some(())?;
        Recursion::finite(unknown, equation, &limits)?;
        let [case] = &cases::of(&equation.body, &limits)?[..] else { return None };
        let start = case.limits.facts.range(&limits.n()).0?.as_i64().filter(|low| low.abs() < i64::from(i32::MAX))?;
        let from_start = limits.facts.and(&limits.n().at_least(&Expr::int(start)));
        from_start.proves(&Cond::all(case.limits.facts.conds().iter().cloned())).then_some(())?;
        let Kernel { toll, points, .. } = Kernel::read(unknown, equation, case).filter(|own| own.sums.is_empty())?;
        let calls = points.into_iter().map(|Point { weight, argument }| Some((distance(&argument)?, weight)));
        let mut calls: BTreeMap<_, _> = calls.collect::<Option<_>>()?;
        let leaving = Expr::one() - calls.remove(&0).unwrap_or_else(Expr::zero);
        let calls = calls.into_iter().map(|(distance, weight)| (distance, weight / &leaving)).collect();
        Some(Sequence { equation, size: size.clone(), start, toll: toll / leaving, calls, values: BTreeMap::new() })
    }

    fn order(&self) -> i64 {
        self.calls.last().map_or(0, |(distance, _)| *distance)
    }

    fn stays_positive(&mut self, from: i64) -> bool {
        let facts = self.equation.facts().and(&Expr::var(&self.size).at_least(&Expr::int(from)));
        let mut weights = self.calls.iter().map(|(_, weight)| weight);
        weights.clone().chain([&self.toll]).all(|part| facts.is_defined(part) && facts.is_non_negative(part))
            && weights.any(|weight| facts.is_positive(weight))
            && (from - self.order()..from)
                .all(|size| self.value(size, 0).is_some_and(|value| PathCondition::default().is_positive(&value)))
    }

    fn value(&mut self, at: i64, depth: u32) -> Option<Expr> {
        if let Some(known) = self.values.get(&at) {
            return known.clone();
        }
        let is_inside = self.equation.admits(&[Expr::int(at)]) == Cond::TRUE;
        (is_inside && depth < MAX_DEPTH && work::spend(100)).then_some(())?;
        let own = Var::fresh("y", Sort::Real);
        let right = PathCondition::default().simplify(&self.equation.body.with(&self.size, &Expr::int(at)));
        let right = right.replace_calls(&mut |_, sizes| match sizes[0].as_i64()? {
            size if size == at => Some(Expr::var(&own)),
            size => self.value(size, depth + 1),
        });
        let value = right.linear_in(&own).map(|(stay, rest)| rest / (Expr::one() - stay)).filter(Expr::is_formula);
        self.values.insert(at, value.clone());
        value
    }
}

/// `h = n!ᵈ·rⁿ·nᵃ`, for which `h(n − j)/h(n)` is `r⁻ʲ·n⁻ʲᵈ·(1 + (d·j(j − 1)/2 − j·a)/n + O(1/n²))`.
fn comparison(sequence: &Sequence) -> Option<Expr> {
    let expand = |(distance, weight): &(i64, Expr)| {
        Some((*distance, Expansion::of(weight, &sequence.size, &PathCondition::default())?))
    };
    let weights = sequence.calls.iter().map(expand).collect::<Option<Vec<_>>>()?;
    let power = weights.iter().map(|(j, weight)| weight.degree.checked_div_euclid(*j)).max()??;
    let at_depth = |depth: i64| weights.iter().filter(move |(j, weight)| j * power - weight.degree == depth);
    weights.iter().all(|(j, weight)| weight.degree <= j * power).then_some(())?;
    let mut leads = vec![Rational::ZERO; usize::try_from(at_depth(0).map(|(j, _)| *j).max()?).ok()?];
    for (j, weight) in at_depth(0) {
        leads[*j as usize - 1] = weight.lead.as_rational().filter(|lead| lead.sign_number() > 0)?;
    }
    // By Descartes' rule there is one positive root.
    let characteristic = Dense::characteristic(&leads);
    let positive = complex::roots(&characteristic)?.into_iter().find(|root| root.is_real() && root.re > 0.0)?;
    let rate = approximate::root(&characteristic, positive.re)?;
    (rate.sign_of_number()? == Ordering::Greater).then_some(())?;
    let share = |(j, weight): &(i64, Expansion)| &weight.lead / rate.powi(*j);
    let drift = at_depth(0).map(|call @ (j, weight)| share(call) * (&weight.next + power * j * (j - 1) / 2));
    let drift: Expr = drift.chain(at_depth(1).map(share)).sum();
    let degree = drift / at_depth(0).map(|call| share(call) * call.0).sum::<Expr>();
    let n = Expr::var(&sequence.size);
    Some(n.factorial().powi(power) * rate.pow(&n) * n.pow(&approximate::gathered(&degree)))
        .filter(|h| !h.contents().undefined)
}
