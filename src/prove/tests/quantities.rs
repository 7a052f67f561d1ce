//! The rules that combine proofs, each with a true candidate and with false ones.

use std::slice::from_ref;

use crate::algebra::{Expr, PathCondition, Side, Unknown};
use crate::base::number::{Rational, ratio, whole};
use crate::prove::{Bounded, Ledger, Solution, Spread, bound_by_parts, check, check_bound};
use crate::reader::{self, Request, read_bound};
use crate::recurrence::examples::{self, Example};
use crate::recurrence::{Component, Equation, Policy, System};

struct Desk {
    example: Example,
    ledger: Ledger,
}

impl Desk {
    fn new(equations: &str) -> Desk {
        Desk { example: examples::read(&format!("# desk\n{equations}")).remove(0), ledger: Ledger::default() }
    }

    fn alone(&self, at: usize) -> Component {
        let unknown = self.example.unknowns[at];
        Component::single(unknown, self.example.system.equation(unknown).clone())
    }

    fn members(&self, at: usize) -> [Unknown; 1] {
        [self.example.unknowns[at]]
    }

    /// Enters one unknown with its formula, if there is one.
    fn enter(&mut self, at: usize, form: Option<&str>) -> &mut Desk {
        let goal = self.ledger.goal(&self.example.system, &self.members(at));
        let proved = form.map(|form| check(goal.component(), &[self.example.formula(form)]).unwrap());
        self.ledger.enter(goal, proved.as_ref(), None);
        self
    }

    fn enter_bound(&mut self, at: usize, side: Side, form: &str) -> &mut Desk {
        let relaxed = self.ledger.relaxed(&self.example.system, &self.members(at), side).unwrap();
        let bounded = check_bound(relaxed.component(), &[self.example.formula(form)], side).unwrap();
        self.ledger.enter_bound(&relaxed, &bounded);
        self
    }

    /// All that the ledger says of a root, where `n` is the one size.
    fn solution(&mut self, root: &str) -> Solution {
        let (root, size) = (self.example.formula(root), self.example.formula("n").as_var().unwrap().clone());
        let system = &self.example.system;
        let mut solution = self.ledger.solution(system, &root, &PathCondition::default(), &[size]);
        if solution.exact.is_none() {
            self.ledger.add_bounds(system, &mut solution, &|_, _| None);
            self.ledger.add_growth(system, &mut solution);
        }
        solution
    }

    fn formula(&mut self, text: &str) -> Option<Expr> {
        Some(self.example.formula(text))
    }

    fn assert_implies(&mut self, root: &str, true_bounds: &[&str], false_bounds: &[&str]) {
        let solution = self.solution(root);
        let names = ["n", "k"].map(|name| (self.example.formula(name).as_var().unwrap().clone(), name.to_owned()));
        for bound in true_bounds.iter().chain(false_bounds) {
            let is_implied = solution.implies(&read_bound(bound, &names).unwrap());
            assert_eq!(is_implied, true_bounds.contains(bound), "{root} and {bound}");
        }
    }
}

const COUNTERS: &str = "T(n) = ite(n = 0, 0, 1 + T(n - 1))\nU(n) = ite(n = 0, 0, either(1, 3) + U(n - 1))";

#[test]
fn a_proof_of_other_equations_is_not_entered() {
    let (mut desk, mut other) = (Desk::new(COUNTERS), Desk::new("T(n) = ite(n = 0, 0, 2 + T(n - 1))"));
    let foreign = check(&other.alone(0), &[other.example.formula("2*n")]).unwrap();
    desk.ledger.enter(desk.ledger.goal(&desk.example.system, &desk.members(0)), Some(&foreign), None);
    assert_eq!(desk.solution("T(n)").exact, None);
    assert_eq!(desk.enter(0, Some("n")).solution("T(n + 1)").exact, desk.formula("n + 1"));
}

#[test]
fn nothing_is_said_once_an_equation_below_has_changed() {
    let mut desk = Desk::new("T(n) = 1 + U(n)\nU(n) = n");
    assert!(desk.enter(1, Some("n")).enter(0, Some("n + 1")).solution("T(n)").exact.is_some());
    desk.example.system.equation_mut(desk.example.unknowns[1]).body = Expr::zero();
    let solution = desk.solution("T(n)");
    assert_eq!((&solution.exact, &solution.upper, solution.growth().theta), (&None, &None, None));
}

#[test]
fn a_bound_is_entered_only_on_its_own_side() {
    let mut desk = Desk::new(COUNTERS);
    desk.enter(1, None);
    let upper = desk.ledger.relaxed(&desk.example.system, &desk.members(1), Side::Upper).unwrap();
    let lower = check_bound(upper.component(), &[desk.example.formula("n")], Side::Lower).unwrap();
    desk.ledger.enter_bound(&upper, &lower);
    assert_eq!(desk.solution("U(n)").upper, None);
    let loose = check_bound(upper.component(), &[desk.example.formula("4*n")], Side::Upper).unwrap();
    assert_eq!(loose.clone().tightened(&lower).forms(), loose.forms());
}

#[test]
fn bounds_are_put_only_where_a_root_grows_with_them() {
    let mut desk = Desk::new(COUNTERS);
    desk.enter(0, Some("n")).enter(1, None).enter_bound(1, Side::Upper, "3*n").enter_bound(1, Side::Lower, "n");
    assert_eq!(desk.solution("2*U(n) - T(n)").upper, desk.formula("5*n"));
    assert!(desk.solution("sum(i, 0, n, (n - i)*U(i))").upper.is_some());
    for root in [
        "5*n - U(n)",
        "1/(1 + U(n))",
        "T(5*n - U(n))",
        "5*n^2 - sum(i, 0, n, U(i))",
        "(1/2)^U(n)",
        "ite(U(n) > 5, 0, 1)",
    ] {
        let solution = desk.solution(root);
        assert_eq!((&solution.upper, &solution.lower), (&None, &None), "{root}");
    }
}

#[test]
fn a_smoothed_toll_must_lie_on_the_side_that_it_is_to_bound() {
    let verdicts = |toll: &str, form: &str| {
        let mut desk = Desk::new("T(n) = ite(n = 0, 0, floor(n/2) + T(n - 1))");
        let (original, unknown) = (desk.alone(0), desk.example.unknowns[0]);
        let body = desk.example.formula(&format!("ite(n = 0, 0, {toll})"));
        let simpler = Component::single(unknown, original.equation(0).with_body(body));
        let proved = check(&simpler, &[desk.example.formula(form)]).unwrap();
        [Side::Upper, Side::Lower].map(|side| Bounded::by_comparison(&original, &proved, side).is_some())
    };
    assert_eq!(verdicts("n/2 + T(n - 1)", "n*(n + 1)/4"), [true, false]);
    assert_eq!(verdicts("(n - 1)/2 + T(n - 1)", "n*(n - 1)/4"), [false, true]);
    assert_eq!(verdicts("n/2 - 1/4 + T(n - 1)", "n^2/4"), [false, false]);
    assert_eq!(verdicts("1000000 + T(n - 1)", "1000000*n"), [false, false]);
    assert_eq!(verdicts("n", "n"), [false, false]);
}

#[test]
fn a_probability_is_bounded_by_1_at_most() {
    let mut desk = Desk::new("M(n) = ite(n = 0, 1, either(1/2, 1)*M(n - 1))");
    let solution = desk.enter(0, None).enter_bound(0, Side::Upper, "n + 1").solution("M(n)");
    assert_eq!(solution.of_probability().upper, Some(Expr::one()));
}

#[test]
fn only_true_bounds_are_implied() {
    let mut desk = Desk::new(COUNTERS);
    desk.enter(0, Some("n")).enter(1, None).enter_bound(1, Side::Upper, "3*n").enter_bound(1, Side::Lower, "n");
    desk.assert_implies("U(n)", &["Theta(n)", "<= 3n", ">= n"], &["<= 3n - 1", "= 2n", "O(sqrt n)", "Omega(n log n)"]);
    desk.assert_implies("T(n^2)/10^30", &["O(n^2)"], &["O(n)", "<= n", "Omega(-n^3)"]);
    desk.assert_implies("k*T(n)", &["O(k n)"], &["Omega(n)", "O(k)"]);
    let mut falling = Desk::new("S(n) = ite(n = 0, 0, S(n - 1) - 2*n + 1)");
    falling.enter(0, Some("-n^2")).assert_implies("S(n)", &["<= 0", "O(n^2)"], &["O(1)", "Omega(1)"]);
}

#[test]
fn a_symbol_does_not_grow_and_an_equation_with_a_free_size_has_no_class() {
    let mut desk = Desk::new("T(m) = ite(m = 0, 0, m + T(floor(m/2)) + T(floor(m/3)))");
    desk.enter(0, None).assert_implies("T(n) + T(k)", &["Theta(n)"], &["O(1)"]);
    desk.assert_implies("ite(k < 100, n^3, T(n) + T(k))", &["O(n^3)"], &["O(n)", "O(n + k)", "Omega(n^3)"]);
    let mut free = Desk::new("T(m) = ite(m = 0, n^5, m + T(floor(m/2)) + T(floor(m/3)))");
    free.enter(0, None).assert_implies("T(n)", &[], &["O(n)", "O(n^5)"]);
}

#[test]
fn a_limit_is_not_carried_through_a_jump_or_a_pole() {
    // `T` tends to 1 and stays below it.
    let mut desk = Desk::new("T(n) = ite(n = 0, 0, 1/2 + T(floor(n/2))/4 + T(floor(n/3))/4)");
    assert_eq!(desk.enter(0, None).solution("n*(T(n) + 1)").growth().leading, desk.formula("2*n"));
    assert_eq!(desk.solution("n*log(T(n) + 1)").growth().leading, desk.formula("n*log(2)"));
    for root in ["n*(floor(T(n)) + 1)", "n*(ceil(1 - T(n)) + 1)", "n^T(n)", "n*ite(T(n) >= 1, 2, 1)"] {
        assert_eq!(desk.solution(root).growth().leading, None, "{root}");
    }
    desk.assert_implies("n + 1/(1 - T(n))^3", &[], &["O(n)"]);
}

#[test]
fn exponents_that_floats_confuse_are_not_equal() {
    let pair = |weight: &str| {
        let own = "T(n) = ite(n = 0, 1, T(floor(n/2)) + T(floor(n/3)) + U(n))";
        let mut desk = Desk::new(&format!("{own}\nU(n) = ite(n = 0, 1, U(floor(n/2)) + {weight}*U(floor(n/3)) + 1)"));
        let theta = desk.enter(1, None).enter(0, None).solution("T(n)").growth().theta?;
        let logarithm = desk.example.formula("log(n)");
        Some(theta.atoms().iter().any(|atom| Some(atom) == logarithm.as_atom()))
    };
    assert_eq!([pair("1"), pair("(1 - 1/10^20)"), pair("(1 - 1/10^70)")], [Some(true), Some(false), None]);
}

#[test]
fn a_variance_of_bounded_moments_takes_the_outer_ends() {
    let mut desk = Desk::new("T = either(1, 2)\nU = either(5, 9)");
    desk.enter(0, None).enter_bound(0, Side::Upper, "2").enter_bound(0, Side::Lower, "1");
    desk.enter(1, None).enter_bound(1, Side::Upper, "9").enter_bound(1, Side::Lower, "5");
    let variance = desk.solution("T").variance(&desk.solution("U"));
    assert_eq!((&variance.exact, &variance.lower, &variance.upper), (&None, &desk.formula("1"), &desk.formula("8")));
}

#[test]
fn a_tail_holds_for_the_laws_that_attain_it_and_takes_no_foreign_variance() {
    let mut desk = Desk::new(COUNTERS);
    // The cost is 10 with probability 1/5 and else 5, which attains Cantelli's bound.
    let (mean, other) = (desk.solution("6"), desk.solution("2"));
    let (variance, foreign) = (mean.variance(&desk.solution("40")), other.variance(&desk.solution("4")));
    let chance = |variance, at: i64| Spread::of(&mean, Some(variance)).unwrap().at(&[]).unwrap().chance(&whole(at));
    assert_eq!([chance(&variance, 10), chance(&variance, 6)], [ratio(1, 5), Rational::ONE]);
    assert_eq!(chance(&foreign, 10), ratio(3, 5));
    // A mean that is no fraction is rounded up, however little that is.
    let surd = desk.solution("(10^40 + 1)^(1/2)");
    let threshold = Rational::from(10_u128.pow(20));
    assert_eq!(Spread::of(&surd, None).unwrap().at(&[]).unwrap().chance(&threshold), Rational::ONE);
}

#[test]
fn a_witness_must_solve_the_equations_under_its_policy() {
    let mut desk = Desk::new("U(n) = ite(n = 0, 0, either(1, 3) + U(n - 1))");
    let original = desk.enter(0, None).enter_bound(0, Side::Upper, "3*n").solution("U(n)");
    let mut under = |toll: i64| {
        let body = desk.example.formula(&format!("ite(n = 0, 0, {toll} + U(n - 1))"));
        desk.example.system.equation_mut(desk.example.unknowns[0]).body = body;
        let witness = desk.enter(0, Some(&format!("{toll}*n"))).solution("U(n)");
        Policy::ALL.into_iter().find_map(|policy| original.with_witness(Side::Upper, policy, &witness))
    };
    assert!(under(1).is_some_and(|all| all.exact.is_none() && all.lower.is_some()));
    assert!(under(3).is_some_and(|all| all.exact.is_some()));
    assert!(under(2).is_none() && under(4).is_none());
}

#[test]
fn a_composition_takes_each_bound_from_its_own_unknown() {
    let mut desk = Desk::new(COUNTERS);
    desk.enter(0, Some("n")).enter(1, None).enter_bound(1, Side::Upper, "3*n");
    let (root, own, other) = (desk.example.formula("U(2*n)"), desk.solution("U(n)"), desk.solution("T(n)"));
    let bound = |answer: &Solution| {
        let solve = &mut |_: &Expr, _: &Equation| answer.clone();
        bound_by_parts(&desk.example.system, (&root, &PathCondition::default()), Side::Upper, false, solve)
    };
    assert_eq!((bound(&own), bound(&other)), (Some(desk.example.formula("6*n")), None));
}

#[test]
fn a_bound_with_an_unknown_constant_gives_only_its_class() {
    let mut desk = Desk::new("T(n) = ite(n = 0, 0, 1 + 2*T(n - 1)/3 + T(n + 1)/3)");
    let mut solution = desk.enter(0, None).solution("T(n^2)");
    assert_eq!(solution.sharpen(&[(Side::Upper, desk.solution("(k + 1)*n^2 + n^k"))], &[]), [false]);
    assert_eq!(solution.sharpen(&[(Side::Upper, desk.solution("(k + 1)*n^2"))], &[]), [true]);
    assert_eq!((&solution.upper, solution.growth().on(Side::Upper).cloned()), (&None, desk.formula("n^2")));
}

#[test]
fn an_inequality_keeps_one_side_of_the_solution_of_its_own_system() {
    let read = |text| reader::read(text, &Request { sizes: &[], set: &[] }).unwrap();
    let (own, other) = (read("T(n) <= T(n-1) + 2; T(0) = 0"), read("T(n) <= T(n-1) + 3; T(0) = 0"));
    let (system, unknowns): (&System, Vec<_>) = (&own.system, own.root.unknowns().into_iter().collect());
    let mut ledger = Ledger::default();
    let goal = ledger.goal(system, &unknowns);
    let proved = check(goal.component(), from_ref(&(&goal.component().equation(0).point()[0] * 2))).unwrap();
    ledger.enter(goal, Some(&proved), None);
    let solution = ledger.solution(system, &own.root, &PathCondition::default(), &own.sizes);
    let kept = solution.as_written(&own, None);
    assert_eq!((&kept.exact, &kept.upper, &kept.lower, kept.growth().theta), (&None, &solution.exact, &None, None));
    assert_eq!(solution.as_written(&other, None).upper, None);
}
