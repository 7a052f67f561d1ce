//! Under debug assertions, prints each result, parses it again, and panics unless it has the value that was proved.
//!
//! The proved `2·n·Hₙ + 2·Hₙ − 4·n` is printed as `2*(n + 1)*H(n) - 4*n`, and must be 8/3 at `n = 3` either way. So every
//! test that makes a report also tests the tidying, arranging and printing that come after the checker.

use crate::algebra::{Cond, Expr, Number, Real, Sort, Var};
use crate::base::number::{Rational, RationalExt, ratio, whole};
use crate::base::work::{self, share};
use crate::notation::formula::{Case, Condition, Formula, Function};
use crate::reader::read_case;
use crate::report::spelt;
use crate::solve::Problem;

const MOST_POINTS: usize = 40;
/// A larger number in a condition is not visited, as floats would cancel there.
const LARGEST_EDGE: i64 = 40;
/// Printing a longer number counts no steps, and could outlast the timeout.
const LONGEST_BITS: usize = 10_000;
const TOLERANCE: f64 = 1e-6;

pub fn cases(problem: &Problem, proved: &Expr, cases: &[Case]) {
    if cfg!(debug_assertions) {
        let fault = Var::numbered_aside(|| {
            work::aside(|| work::attempt(share::VALUE, || mismatch(problem, proved, cases)).ok()?)
        });
        assert!(fault.is_none(), "{proved:?} was proved, but {}", fault.unwrap_or_default());
    }
}

pub fn formula(problem: &Problem, proved: &Expr, formula: &Formula) {
    cases(problem, proved, &[Case { when: Condition::True, value: formula.clone() }]);
}

/// Some values of a sort, and for a whole one those around the numbers in the conditions.
fn values(sort: Sort, cases: &[Case]) -> Vec<Rational> {
    let usual: &[(i64, i64)] = match sort {
        Sort::Nat => &[(0, 1), (1, 1), (2, 1), (3, 1), (4, 1), (7, 1), (12, 1)],
        Sort::Int => &[(0, 1), (1, 1), (-1, 1), (2, 1), (-4, 1), (5, 1), (12, 1)],
        Sort::Real => &[(0, 1), (1, 2), (-3, 2), (1, 1), (7, 3), (-4, 1), (12, 1)],
        Sort::NonNegative => &[(0, 1), (1, 2), (1, 1), (7, 3), (12, 1)],
        Sort::Positive => &[(1, 2), (1, 1), (7, 3)],
        Sort::Probability | Sort::Unit => &[(1, 2), (1, 3), (4, 5)],
    };
    let mut values: Vec<_> = usual.iter().map(|(above, below)| ratio(*above, *below)).collect();
    for part in cases.iter().flat_map(|case| case.when.sides()).flat_map(Formula::all).filter(|_| sort.is_integer()) {
        let Formula::Number(number) = part else { continue };
        let edges = number.as_i64().filter(|edge| (1..=LARGEST_EDGE).contains(edge));
        let new: Vec<_> = edges
            .into_iter()
            .flat_map(|edge| edge - 1..=edge + 1)
            .map(whole)
            .filter(|near| !values.contains(near))
            .collect();
        values.extend(new);
    }
    values
}

/// All combinations if they are few, and else a fixed scatter of them.
fn points(vars: &[&Var], cases: &[Case]) -> Vec<Vec<(Var, Rational)>> {
    let axes: Vec<_> = vars.iter().map(|var| values(var.sort(), cases)).collect();
    let count = axes.iter().fold(1_usize, |count, axis| count.saturating_mul(axis.len()));
    let point = |number: usize| {
        let mut rest = number.wrapping_mul(if count > MOST_POINTS { 1_000_003 } else { 1 });
        let mut pick = |axis: &Vec<Rational>| {
            let value = axis[rest % axis.len()].clone();
            rest /= axis.len();
            value
        };
        vars.iter().zip(&axes).map(|(var, axis)| ((*var).clone(), pick(axis))).collect()
    };
    (0..count.min(MOST_POINTS)).map(point).collect()
}

/// The algebra has no sums over roots, no waves and no rounded exponents to read such parts into.
fn is_readable(part: &Formula) -> bool {
    match part {
        Formula::RootSum { .. } | Formula::Apply(Function::Cos | Function::Sin, _) | Formula::Decimal(_) => false,
        Formula::Number(number) => number.bits() <= LONGEST_BITS,
        _ => true,
    }
}

fn mismatch(problem: &Problem, proved: &Expr, cases: &[Case]) -> Option<String> {
    if !cases.iter().flat_map(Case::all).all(is_readable) {
        return None;
    }
    let (vars, names): (Vec<_>, Vec<_>) =
        problem.symbols.iter().chain(&problem.sizes).map(|(var, name)| (var, name.as_str())).unzip();
    let (texts, names) = spelt(cases, &names);
    let scope: Vec<_> = names.into_iter().zip(vars.iter().map(|var| Expr::var(var))).collect();
    let read = |(when, value): &(String, String)| {
        read_case(when, value, &scope).map(|(when, value)| (Expr::indicator(when), value))
    };
    let read: Vec<_> = match texts.iter().map(read).collect() {
        Ok(read) => read,
        Err(fault) => return Some(format!("{texts:?} cannot be read: {}", fault.headline)),
    };
    if matches!(&read[..], [(when, value)] if when.is_one() && value == proved) {
        return None;
    }
    let domain = Expr::indicator(Cond::all(problem.domain.clone()));
    points(&vars, cases).into_iter().find_map(|point| {
        let holds = |indicator: &Expr| indicator.number_at(&point) == Some(Number::Finite(Real::ONE));
        let truth = holds(&domain).then(|| proved.number_at(&point)).flatten()?;
        let found = read.iter().find(|(when, _)| holds(when)).and_then(|(_, value)| value.number_at(&point));
        let agrees = match (&truth, &found) {
            (Number::Finite(Real::Exact(truth)), Some(Number::Finite(Real::Exact(found)))) => truth == found,
            (Number::Finite(truth), Some(Number::Finite(found))) => {
                (truth.as_f64() - found.as_f64()).abs() <= TOLERANCE * (1.0 + truth.as_f64().abs())
            }
            // A series or an integral may fail to settle in one arrangement of its terms.
            (_, None) => proved.contents().height > 0,
            (truth, Some(found)) => truth == found,
        };
        (!agrees).then(|| format!("{texts:?} is {found:?} and not {truth:?} at {point:?}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notation::formula::Comparison;
    use crate::recurrence::System;

    #[test]
    fn a_formula_that_differs_at_one_place_is_noticed() {
        let (n, system) = (Var::fresh("n", Sort::Int), System::default());
        let problem = Problem {
            system: &system,
            sizes: vec![(n.clone(), "λ".to_owned())],
            symbols: Vec::new(),
            subject: String::new(),
            domain: Vec::new(),
            extreme: None,
        };
        let (size, name) = (Expr::var(&n), Formula::Name("λ".to_owned()));
        let capped = Expr::ite(size.at_most(&Expr::int(20)), size.clone(), Expr::zero());
        let by = |comparison| {
            let when = Condition::Compare(name.clone(), comparison, Formula::Number(whole(20)));
            [Case { when, value: name.clone() }, Case { when: Condition::True, value: Formula::Number(whole(0)) }]
        };
        assert_eq!(mismatch(&problem, &capped, &by(Comparison::LessOrEqual)), None);
        assert!(mismatch(&problem, &capped, &by(Comparison::Less)).is_some());
        assert!(mismatch(&problem, &capped, &by(Comparison::LessOrEqual)[..1]).is_some());
        assert!(
            mismatch(&problem, &size.larger(&Expr::zero()), &[Case { when: Condition::True, value: name }]).is_some()
        );
    }
}
