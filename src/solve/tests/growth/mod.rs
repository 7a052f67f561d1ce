//! Holds the theorems against known growth, and against iteration of random recurrences.
//!
//! In `known.txt`, the notes `theta:`, `leading:`, `big_o:` and `big_omega:` give all that must be claimed, and `exact:`
//! a formula that must be found. With `root:`, that expression is asked for instead of the first unknown.

mod iterated;

use approx::relative_eq;

use crate::algebra::{Expr, PathCondition, Sort, Var};
use crate::base::number::{Rational, RationalExt, ratio, whole};
use crate::prove::Solution;
use crate::recurrence::Growth;
use crate::recurrence::examples::{self, Example};
use crate::solve::Solver;

fn note(example: &Example, key: &str) -> Option<String> {
    example.notes.iter().find(|(own, _)| own == key).map(|(_, text)| text.clone())
}

/// The solution, and the size `n`. If the root has an `m`, that is a size too.
fn solved(example: &mut Example) -> (Solution, Var) {
    let first = example.system.equation(example.unknowns[0]).clone();
    let (root, facts) = match note(example, "root") {
        Some(text) => (example.formula(&text), PathCondition::default()),
        None => (Expr::call(example.unknowns[0], first.point()), first.facts()),
    };
    let size = example.formula("n").as_var().unwrap().clone();
    let sizes = [size.clone(), example.formula("m").as_var().unwrap().clone()];
    (
        Solver::new(sizes.into_iter().filter(|size| root.mentions(size)).collect()).quantity(
            &example.system,
            &root,
            &facts,
        ),
        size,
    )
}

/// With 1/3 for each probability, and 3 for each other symbol.
fn value(expr: &Expr, size: &Var, at: Rational) -> f64 {
    let of = |var: &Var| match var.sort() {
        _ if var == size => at.clone(),
        Sort::Probability => ratio(1, 3),
        _ => whole(3),
    };
    let point: Vec<_> = expr.vars().iter().map(|var| (var.clone(), of(var))).collect();
    match expr.number_at(&point) {
        Some(crate::algebra::Number::Finite(real)) => real.as_f64(),
        other => panic!("{expr:?} is {other:?} at {}", at.as_f64()),
    }
}

fn is_near(left: f64, right: f64) -> bool {
    relative_eq!(left, right, epsilon = 1e-7, max_relative = 1e-7)
}

fn faults(example: &mut Example) -> Vec<String> {
    let (solution, size) = solved(example);
    let exact = solution.exact.clone().filter(|_| note(example, "exact").is_some());
    let Growth { theta, leading, big_o, big_omega } = solution.growth();
    let claims = [("exact", exact), ("theta", theta), ("leading", leading), ("big_o", big_o), ("big_omega", big_omega)];
    let fault = |(key, claim): (&str, Option<Expr>)| {
        let expected = note(example, key).map(|text| example.formula(&text));
        let agrees = match (&claim, &expected) {
            (Some(claim), Some(expected)) => [17, 32, 33, 100]
                .into_iter()
                .all(|at| is_near(value(claim, &size, whole(at)), value(expected, &size, whole(at)))),
            _ => claim.is_none() && expected.is_none(),
        };
        (!agrees).then(|| format!("{}: {key} is {claim:?}, not {expected:?}", example.title))
    };
    claims.into_iter().filter_map(fault).collect()
}

#[test]
fn known_growth() {
    let faults: Vec<_> = examples::read(include_str!("known.txt")).iter_mut().flat_map(faults).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}
