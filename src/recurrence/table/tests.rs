use approx::abs_diff_eq;

use super::*;
use crate::algebra::{FoldKind, Real, Sort, Unknown};
use crate::base::number::{ratio, whole};
use crate::base::work;
use crate::recurrence::{Equation, Role};

fn int(value: i64) -> Expr {
    Expr::int(value)
}

/// `T(at)` for `T(0) = base` and `T(n) = step(T, n)`.
fn value(role: Role, base: i64, step: impl Fn(&dyn Fn(Expr) -> Expr, Expr) -> Expr, at: i64) -> Option<Estimate> {
    let (var, mut system) = (Var::fresh("n", Sort::Nat), System::default());
    let (n, unknown) = (Expr::var(&var), Unknown { index: 0, sort: Sort::NonNegative });
    let call = |argument| Expr::call(unknown, vec![argument]);
    let body = Expr::ite(n.equals(&int(0)), int(base), step(&call, n.clone()));
    let (name, meaning) = Default::default();
    system.declare(Equation { name, meaning, role, params: vec![var.clone()], domain: Vec::new(), body }, unknown.sort);
    work::within(3_000_000, || Table::new(&system, Vec::new(), Side::Upper).value(&call(n), &[(var, whole(at))]))
}

fn cost(step: impl Fn(&dyn Fn(Expr) -> Expr, Expr) -> Expr, at: i64) -> Option<Estimate> {
    value(Role::Expectation, 0, step, at)
}

fn exactly(number: Rational) -> Option<Estimate> {
    Some(Estimate::whole(Number::Finite(Real::Exact(number))))
}

/// With whether it was still rising.
fn float(estimate: Option<Estimate>) -> (f64, bool) {
    let Some(Estimate { number: Number::Finite(real), has_settled, .. }) = estimate else { panic!("{estimate:?}") };
    (real.as_f64(), !has_settled)
}

#[test]
fn a_well_founded_recursion_is_exact_at_any_depth() {
    let i = Var::fresh("i", Sort::Int);
    let history =
        |t: &dyn Fn(Expr) -> Expr, n: &Expr| Expr::fold(FoldKind::Sum, &i, &int(0), &(n - 1), &t(Expr::var(&i)));
    assert_eq!(cost(|t, n| &n - 1 + history(t, &n) * 2 / &n, 3), exactly(ratio(8, 3)));
    assert_eq!(cost(|t, n| t(n - 1) + 1, 20_000), exactly(whole(20_000)));
    assert_eq!(cost(|t, n| Expr::either(vec![t(&n - 1) + 1, n * 2]), 4), exactly(whole(8)));
}

#[test]
fn a_finite_cycle_has_its_least_solution() {
    let infinite = Some(Estimate::whole(Number::Infinite));
    assert_eq!(cost(|t, n| t(&n - 1) + t(n) / 2 + 1, 4), exactly(whole(30)));
    let ruin =
        |t: &dyn Fn(Expr) -> Expr, n: Expr| Expr::indicator(n.below(&int(10))) * ((t(&n - 1) + t(n + 1)) / 2 + 1);
    assert_eq!(cost(ruin, 3), exactly(whole(21)));
    assert_eq!(cost(|t, n| t(n), 1), exactly(whole(0)));
    assert_eq!(cost(|t, n| t(n) + 1, 1), infinite);
    // The weight of the infinite value is zero at 1 and positive at 2.
    let guarded = |t: &dyn Fn(Expr) -> Expr, n: Expr| (int(1) - n.recip()) * Expr::infinity() + t(int(0)) + 5;
    assert_eq!((cost(guarded, 1), cost(guarded, 2)), (exactly(whole(5)), infinite));
}

#[test]
fn a_cycle_that_is_not_linear_is_iterated_is_rising() {
    let extinction = |q: Expr| float(value(Role::Probability, 1, |t, n| int(1) - &q + &q * t(n).powi(2), 1));
    let (supercritical, critical) = (extinction(int(2) / 3), extinction(int(1) / 2));
    assert!(abs_diff_eq!(supercritical.0, 0.5, epsilon = 1e-9) && !supercritical.1);
    assert!((0.9..1.0).contains(&critical.0) && critical.1);
}

#[test]
fn a_window_settles_only_if_what_lies_outside_does_not_matter() {
    let (drift, is_rising) = float(cost(|t, n| (t(&n - 1) * 2 + t(n + 1)) / 3 + 1, 2));
    assert!(abs_diff_eq!(drift, 6.0, epsilon = 1e-7) && !is_rising);
    let (symmetric, is_rising) = float(cost(|t, n| (t(&n - 1) + t(n + 1)) / 2 + 1, 1));
    assert!(symmetric > 100.0 && is_rising);
    let jump = |t: &dyn Fn(Expr) -> Expr, n: Expr| Expr::ite(n.equals(&int(1)), t(int(1_000_000)) + 1, int(7));
    assert_eq!(cost(jump, 1), exactly(whole(8)));
}

#[test]
fn what_has_settled_is_still_from_below() {
    let jackpot = |n: &Expr| Expr::ite(n.equals(&int(300)), int(2).powi(400), int(1));
    let cut = cost(|t, n| jackpot(&n) + t(n + 1) / 2, 1).unwrap();
    let iterated = value(Role::Probability, 1, |t, n| (t(n).powi(2) * 2 + 1) / 3, 1).unwrap();
    assert!(cut.has_settled && cut.from_below && iterated.has_settled && iterated.from_below);
}

#[test]
fn a_large_value_is_not_taken_to_have_settled_at_a_far_call() {
    let (toll, far) = (int(10).powi(30), int(2).powi(100));
    let jump = |t: &dyn Fn(Expr) -> Expr, n: Expr| Expr::ite(n.equals(&int(1)), t(far.clone()), int(0)) + &toll;
    assert_eq!(cost(jump, 1), exactly(whole(10).pow(30) * whole(2)));
}

#[test]
fn a_toll_past_the_range_of_floats_is_not_taken_for_infinite() {
    let (partial, is_rising) = float(cost(|t, n| t(&n * 2) / 4 + n, 1));
    assert!(abs_diff_eq!(partial, 2.0, epsilon = 1e-9) && is_rising);
}

#[test]
fn a_signed_recursion_has_values_only_where_it_is_well_founded() {
    assert_eq!(value(Role::Signed, 1, |t, n| t(n - 1) * -2, 3), exactly(whole(-8)));
    assert_eq!(value(Role::Signed, 1, |t, n| t(n) / 2 + 1, 3), None);
    assert_eq!(value(Role::Result, 1, |t, n| t(n + 1), 3), None);
}

#[test]
fn series_and_integrals_are_floats() {
    let (index, point) = (Var::fresh("i", Sort::Int), Var::fresh("u", Sort::Real));
    let (i, u) = (Expr::var(&index), Expr::var(&point));
    let series = |body: Expr| Expr::fold(FoldKind::Sum, &index, &int(1), &Expr::infinity(), &body);
    let integral = |body: Expr| Expr::fold(FoldKind::Integral, &point, &int(0), &int(1), &body);
    let narrow = Expr::ite(u.above(&(int(1) / 3)), Expr::indicator(u.below(&(int(334) / 1000))), int(0));
    for (expr, truth) in [
        (series(&i * &i / int(2).pow(&i)), 6.0),
        (integral((&u + 1).recip()), 2_f64.ln()),
        (integral((&u * 3).floor()), 1.0),
        (integral(narrow * 1500), 1.0),
        ((int(8).log() / int(2).log() + int(2).sqrt()).floor(), 4.0),
    ] {
        let found = float(cost(|_, _| expr.clone(), 1)).0;
        assert!(abs_diff_eq!(found, truth, epsilon = 1e-8), "{expr:?} is {found}");
    }
    assert_eq!(cost(|_, _| series(i.recip()), 1), None);
}
