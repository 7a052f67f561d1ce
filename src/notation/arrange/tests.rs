use super::*;
use crate::algebra::Sort;
use crate::notation::formula::Case;
use crate::notation::spelt::{in_print, in_words};

const T: Unknown = Unknown { index: 0, sort: Sort::NonNegative };

/// The sizes `n` and `m`, the probability `p` and an index.
struct Scope {
    vars: Vec<(Var, String)>,
    index: Var,
    unknowns: BTreeMap<Unknown, String>,
}

fn scope() -> (Scope, [Expr; 4]) {
    let [n, m, p, k] = [("n", Sort::Nat), ("m", Sort::Nat), ("p", Sort::Probability), ("k", Sort::Int)]
        .map(|(name, sort)| Var::fresh(name, sort));
    let values = [&n, &m, &p, &k].map(Expr::var);
    let vars = [n, m, p].map(|var| (var.clone(), var.name().to_owned())).into();
    (Scope { vars, index: k, unknowns: [(T, "T".to_owned())].into() }, values)
}

fn t(argument: Expr) -> Expr {
    Expr::call(T, vec![argument])
}

fn int(value: i64) -> Expr {
    Expr::int(value)
}

fn lines(cases: &[Case]) -> Vec<String> {
    cases.iter().map(|case| format!("{}: {}", in_words(&case.when), in_print(&case.value))).collect()
}

impl Scope {
    fn arranger(&self) -> Arranger<'_> {
        Arranger::new(&[], &self.vars, PathCondition::default()).with_unknowns(&self.unknowns, Side::Upper)
    }

    fn sum(&self, high: Expr, body: Expr) -> Expr {
        Expr::fold(FoldKind::Sum, &self.index, &int(0), &high, &body)
    }

    fn cases(&self, expr: Expr) -> Vec<String> {
        lines(&self.arranger().cases(&expr).unwrap())
    }
}

/// Each round has new variables, and so stores the atoms in another order.
#[track_caller]
fn assert_printed(examples: impl Fn(&Scope, [Expr; 4]) -> Vec<(Expr, &'static str)>) {
    for _ in 0..8 {
        let (scope, values) = scope();
        let print = |(expr, wanted)| (in_print(&scope.arranger().formula(&expr).unwrap()), wanted);
        let wrong: Vec<_> = examples(&scope, values).into_iter().map(print).filter(|(got, want)| got != want).collect();
        assert!(wrong.is_empty(), "{wrong:#?}");
    }
}

#[test]
fn closed_forms_are_factored_or_collected() {
    assert_printed(|_, [n, m, p, _]| {
        let h = n.harmonic(1);
        vec![
            ((&n + 1) * &h * 2 - &n * 4, "2(n + 1)Hₙ − 4n"),
            (int(2).pow(&(&n + 1)) - 2, "2(2ⁿ − 1)"),
            (&n * (&n - 1) / 2, "n(n − 1)/2"),
            (&m * &n * (&n + 1), "mn(n + 1)"),
            ((&p - &p * &p).recip(), "1/(p(1 − p))"),
            (&n * (&n + 3) / 4 - &h, "n(n + 3)/4 − Hₙ"),
            (&n * 3 + 13 - &h * 8 - &h * 8 / &n, "3n + 13 − 8Hₙ − 8Hₙ/n"),
            (&n / (&p * 2 - 1), "n/(2p − 1)"),
            (&m * (&n - &m), "m(n − m)"),
            (int(1) - &n, "1 − n"),
        ]
    });
}

#[test]
fn powers_logarithms_and_floors_are_joined() {
    assert_printed(|_, [n, m, p, _]| {
        vec![
            ((int(2) / 3).pow(&n), "(2/3)ⁿ"),
            (int(4).pow(&n), "4ⁿ"),
            (((int(5).sqrt() + 1) / 2).pow(&n), "((1 + √5)/2)ⁿ"),
            (((int(1) - int(5).sqrt()) / 2).pow(&n), "((1 − √5)/2)ⁿ"),
            (int(2).pow(&(&n - &m - 1)), "2ⁿ⁻ᵐ⁻¹"),
            ((&p / (int(1) - &p)).pow(&n), "(p/(1 − p))ⁿ"),
            (n.sqrt().recip(), "1/√n"),
            (&n - (&n / 2).floor(), "⌈n/2⌉"),
            (((&n - 1) / 2).floor(), "⌊(n − 1)/2⌋"),
            (&n - (&n / 3).floor() * 3, "n mod 3"),
            (&n * n.log() / int(2).log(), "n log₂ n"),
            (&n * (n.log() / int(2).log()).ceil(), "n⌈log₂ n⌉"),
        ]
    });
}

#[test]
fn each_call_and_each_range_is_written_once() {
    assert_printed(|scope, [n, m, p, k]| {
        vec![
            (t(n.clone()) / 2 + t(&n - 1) + 1, "1 + T(n − 1) + ½T(n)"),
            (t(&n - 2) + t(&n - 1), "T(n − 1) + T(n − 2)"),
            (&m / &n * t(&m - 1) + (int(1) - &m / &n) * t(m.clone()) + 1, "1 + (m/n)T(m − 1) + (1 − m/n)T(m)"),
            (&n - 1 + scope.sum(&n - 1, t(k.clone())) * 2 / &n, "n − 1 + (2/n) Σ_{i=0}^{n−1} T(i)"),
            (scope.sum(&n - 1, &k * (&n - 1 - &k) * t(k.clone())), "Σ_{i=0}^{n−1} i(n − 1 − i)T(i)"),
            (Expr::either(vec![t(n.clone()), int(1)]), "max(1, T(n))"),
            ((int(1) - &p) * Expr::infinity() + &n, "∞"),
            (t((&n - 2).larger(&int(0))), "T(max(n − 2, 0))"),
            ((&n - &m).larger(&(&m - &n)), "|m − n|"),
        ]
    });
}

#[test]
fn cases_are_few_and_start_with_the_base() {
    let (scope, [n, m, ..]) = scope();
    let less = |by: i64| (&n - by).larger(&int(0));
    let is_zero = |size: &Expr| size.equals(&int(0));
    assert_eq!(scope.cases(Expr::ite(is_zero(&n), n.clone(), t(less(1)) + 1)), ["n = 0: 0", "n >= 1: 1 + T(n − 1)"]);
    let twice = Expr::ite(is_zero(&n), int(0), Expr::ite(is_zero(&less(1)), &n - 1, t(less(2))));
    assert_eq!(scope.cases(twice), ["n <= 1: 0", "n >= 2: T(n − 2)"]);
    assert_eq!(scope.cases(Expr::ite(is_zero(&n), int(0), &n * 2)), ["true: 2n"]);
    assert_eq!(scope.cases(Expr::ite(is_zero(&n), int(1), n.recip())), ["n = 0: 1", "n >= 1: 1/n"]);
    assert_eq!(scope.cases(Expr::ite(m.below(&n), t(&m + 1), int(0))), ["m >= n: 0", "m < n: T(m + 1)"]);
    let strides = Expr::ite(is_zero(&n), int(0), t(less(2)) + t(less(4)) * 2 + t(less(6)) * 3);
    assert_eq!(scope.cases(strides), ["n = 0: 0", "n >= 1: T(max(n − 2, 0)) + 2T(max(n − 4, 0)) + 3T(max(n − 6, 0))"]);
}

#[test]
fn a_branch_under_a_fold_becomes_an_indicator_or_a_helper() {
    let (scope, [n, m, _, k]) = scope();
    let closed = scope.sum(n.clone(), Expr::ite(k.powi(2).at_least(&m), k.harmonic(1), int(0)));
    assert_eq!(scope.cases(closed), ["true: Σ_{i=0}^{n} Hᵢ min(max(i² − m + 1, 0), 1)"]);

    let helpers = RefCell::default();
    let recursive = scope.sum(n.clone(), Expr::ite(k.powi(2).above(&m), t(&k - 1), int(1)));
    let cases = scope.arranger().with_helpers(&helpers).cases(&recursive).unwrap();
    assert_eq!(lines(&cases), ["true: Σ_{i=0}^{n} B(m, i)"]);
    assert_eq!(lines(&helpers.borrow().made[0].cases), ["i^2 <= m: 1", "i^2 > m: T(i − 1)"]);
}

#[test]
fn what_is_undefined_is_not_written() {
    let (scope, [n, ..]) = scope();
    assert!(scope.arranger().cases(&Expr::ite(n.equals(&int(0)), n.recip(), n.clone())).is_none());
}
