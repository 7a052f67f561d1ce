//! Draws recurrences of each class, and holds every claim against exact iteration up to 100.
//!
//! A new class is a function that writes an example, and a test that hands it to [`verify`].

mod linear;

use approx::relative_eq;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::algebra::growth::Asymptote;
use crate::algebra::{Expr, Number, PathCondition, Real, Side, Var};
use crate::base::number::{Rational, RationalExt, whole};
use crate::prove::Solution;
use crate::recurrence::{System, Table, examples};
use crate::solve::Solver;

const LAST: i64 = 100;

pub struct Draw(ChaCha8Rng);

impl Draw {
    fn between(&mut self, low: i64, high: i64) -> i64 {
        self.0.random_range(low..=high)
    }

    fn non_zero(&mut self, size: i64) -> i64 {
        self.between(1, size) * self.among(&[1, 1, -1])
    }

    fn among<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.random_range(0..options.len())]
    }
}

/// What every draw of a class must get.
#[derive(Clone, Copy)]
enum Wanted {
    /// With no sum or product.
    Closed,
    Exact,
    Class,
}

/// Solves the first unknown of so many examples, each in one size.
fn verify(count: u64, wanted: Wanted, class: fn(&mut Draw) -> String) {
    let failure = |seed: u64| {
        let text = class(&mut Draw(ChaCha8Rng::seed_from_u64(seed)));
        let example = examples::read(&format!("# drawn\n{text}")).remove(0);
        let equation = example.system.equation(example.unknowns[0]);
        let root = Expr::call(example.unknowns[0], equation.point());
        let solution =
            Solver::new(Vec::from_iter(root.vars())).quantity(&example.system, &root, &PathCondition::default());
        let values = iterated(&example.system, &root, &equation.params[0]);
        compare(&solution, &values, &equation.params[0], wanted).err().map(|why| format!("{text}\n  {why}"))
    };
    let failures: Vec<_> = (0..count).filter_map(failure).collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

fn iterated(system: &System, root: &Expr, size: &Var) -> Vec<Rational> {
    let mut table = Table::new(system, Vec::new(), Side::Upper);
    let value = |n| match table.value(root, &[(size.clone(), whole(n))]).map(|estimate| estimate.number) {
        Some(Number::Finite(Real::Exact(value))) => value,
        other => panic!("iteration gives {other:?} at {n}"),
    };
    (0..=LAST).map(value).collect()
}

fn compare(solution: &Solution, values: &[Rational], size: &Var, wanted: Wanted) -> Result<(), String> {
    let at = |expr: &Expr, n: i64| match expr.number_at(&[(size.clone(), whole(n))]) {
        Some(Number::Finite(real)) => Ok(real),
        other => Err(format!("{expr:?} is {other:?} at {n}")),
    };
    let exact = solution.exact.as_ref();
    // Nested sums are slow to evaluate, and an error in one would persist.
    let stride = if exact.is_some_and(|form| form.contents().height > 1) { 25 } else { 1 };
    for (form, n) in
        exact.into_iter().flat_map(|form| (0..=LAST).filter(|n| *n < 10 || n % stride == 0).map(move |n| (form, n)))
    {
        let truth = &values[n as usize];
        let agrees = match at(form, n)? {
            Real::Exact(claimed) => claimed == *truth,
            other => relative_eq!(other.as_f64(), truth.as_f64(), epsilon = 1e-8, max_relative = 1e-8),
        };
        if !agrees {
            return Err(format!("{form:?} differs from {truth} at {n}"));
        }
    }
    let read = exact.and_then(|form| Asymptote::of(form, std::slice::from_ref(size), &PathCondition::default()));
    let classes: Vec<_> = read.iter().map(|read| read.class.expr()).chain(solution.growth().theta).collect();
    let ratio = |class: &Expr, n: i64| Ok::<_, String>(values[n as usize].as_f64() / at(class, n)?.as_f64());
    for class in &classes {
        let (early, late) = (ratio(class, LAST - 48)?, ratio(class, LAST)?);
        if !(late > 0.0 && (0.65..1.5).contains(&(late / early))) {
            return Err(format!("the ratio to {class:?} moves from {early} to {late}"));
        }
    }
    for leading in read.and_then(|read| read.leading()).iter().chain(&solution.growth().leading) {
        // A logarithm is slow to outgrow the constant beside it, which a difference leaves out.
        let rise = (&values[LAST as usize] - &values[LAST as usize / 2]).as_f64();
        let of_rises = rise / (at(leading, LAST)?.as_f64() - at(leading, LAST / 2)?.as_f64());
        if ![ratio(leading, LAST)?, of_rises].iter().any(|ratio| (0.7..1.3).contains(ratio)) {
            return Err(format!("the ratio to the leading term {leading:?} is {}", ratio(leading, LAST)?));
        }
    }
    let is_enough = match wanted {
        Wanted::Closed => exact.is_some_and(|form| form.contents().height == 0),
        Wanted::Exact => exact.is_some(),
        Wanted::Class => !classes.is_empty(),
    };
    if is_enough { Ok(()) } else { Err(format!("too little was found: {:?}", **solution)) }
}
