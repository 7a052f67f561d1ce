//! Solves the first unknown of each example, and compares the answer with plain iteration.
//!
//! The note `answer:` gives a formula that the answer must equal, `closed` for any formula free of sums, `conjecture`
//! or `none`. With `root:`, that expression is asked for instead.

mod growth;
mod iteration;
mod random;

use approx::relative_eq;

use super::Solver;
use crate::algebra::{Expr, PathCondition, Sort, Var};
use crate::recurrence::examples::{self, Example};
use iteration::Iteration;

const POINTS: usize = 12;
/// Iteration has passed this where the value is infinite.
const LARGE: f64 = 40.0;

/// A value for each variable: small ones first, and then a spread.
fn point(vars: &[Var], number: usize) -> Vec<(Var, f64)> {
    let value = |(at, var): (usize, &Var)| {
        let pick = (number * (2 * at + 1) + at * (number / 3)) % if vars.len() > 2 { 7 } else { POINTS };
        let value = match var.sort() {
            Sort::Probability => [0.5, 0.75, 0.375][pick % 3],
            Sort::Unit => [0.0, 0.5, 1.0, 0.25][pick % 4],
            Sort::Int => pick as f64 - 3.0,
            _ => pick as f64,
        };
        (var.clone(), value)
    };
    vars.iter().enumerate().map(value).collect()
}

fn verify(example: &mut Example) -> Result<(), String> {
    let note = |key: &str| example.notes.iter().find(|(own, _)| own == key).map(|(_, text)| text.clone());
    let (answer, root) = (note("answer").unwrap(), note("root"));
    let first = example.system.equation(example.unknowns[0]).clone();
    let (root, facts) = match root {
        Some(text) => (example.formula(&text), PathCondition::default()),
        None => (Expr::call(example.unknowns[0], first.point()), first.facts()),
    };
    let started = std::time::Instant::now();
    let solution = Solver::default().quantity(&example.system, &root, &facts);
    println!("{:>9.1?} {}: {:?} by {:?}", started.elapsed(), example.title, solution.exact, solution.method);
    let form = match (answer.as_str(), &solution.exact, &solution.conjecture) {
        ("none", None, None) if solution.obstacle.is_some() => return Ok(()),
        ("conjecture", None, Some(form)) => form,
        (_, Some(form), _) if answer != "none" && answer != "conjecture" && form.contents().height == 0 => form,
        _ => return Err(format!("{:?}, {:?}, {:?}", solution.exact, solution.conjecture, solution.obstacle)),
    };
    let expected = (answer != "closed" && answer != "conjecture").then(|| example.formula(&answer));
    let mut vars = root.vars();
    for equation in example.unknowns.iter().map(|unknown| example.system.equation(*unknown)) {
        vars.extend(equation.body.vars().into_iter().filter(|var| !equation.params.contains(var)));
    }
    let (vars, mut compared) = (Vec::from_iter(vars), 0);
    for scope in (0..if vars.is_empty() { 1 } else { 2 * POINTS }).map(|number| point(&vars, number)) {
        let mut iteration = Iteration::new(&example.system, scope.clone());
        if !facts.conds().iter().all(|cond| iteration.holds(cond)) {
            continue;
        }
        let claimed = iteration.value(form);
        let is_near =
            |other: f64, tolerance: f64| relative_eq!(claimed, other, epsilon = tolerance, max_relative = tolerance);
        let (iterated, is_at_rest) = iteration.limit(&root);
        let agrees =
            is_near(iterated, if is_at_rest { 1e-8 } else { 1e-2 }) || (claimed == f64::INFINITY && iterated > LARGE);
        if !agrees || expected.as_ref().is_some_and(|expected| !is_near(iteration.value(expected), 1e-8)) {
            return Err(format!("{form:?} is {claimed} at {scope:?}, and iteration gives {iterated}"));
        }
        compared += 1;
    }
    if compared == 0 { Err("no point lies in the domain".into()) } else { Ok(()) }
}

fn verify_all(text: &str) {
    let failure = |mut example: Example| verify(&mut example).err().map(|why| format!("{}: {why}", example.title));
    let failures: Vec<_> = examples::read(text).into_iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn finite_systems() {
    verify_all(include_str!("finite.txt"));
}

#[test]
fn shifts() {
    verify_all(include_str!("shifts.txt"));
}

#[test]
fn histories() {
    verify_all(include_str!("histories.txt"));
}

#[test]
fn results_and_alternatives() {
    verify_all(include_str!("results.txt"));
}
