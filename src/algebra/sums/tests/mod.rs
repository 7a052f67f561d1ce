mod oracle;
mod random;

use oracle::{World, call, value, written_out};

use crate::algebra::{Cond, Expr, FoldKind, PathCondition, Sort, Var, linear_system};

fn int(value: i64) -> Expr {
    Expr::int(value)
}

fn symbol(name: &str, sort: Sort) -> (Var, Expr) {
    let var = Var::fresh(name, sort);
    let value = Expr::var(&var);
    (var, value)
}

#[test]
fn textbook_sums_close() {
    let world = World::new(0);
    let World { n, m, p, i, index, .. } = &world;
    let (h, q) = (i.harmonic(1), int(1) - p);
    let coin = n.binomial(i) * p.pow(i) * q.pow(&(n - i));
    let sums = [
        (0, n - 1, n.recip()),
        (0, n - 1, i * i * (&q * 2).pow(i)),
        (0, n - 2, p.pow(i)),
        (0, n - 1, (n - i).powi(-2) + (i + m + 1).recip()),
        (1, n - 1, (i * (n - i)).recip()),
        (1, n + 0, ((i + m) * (i + 2)).recip()),
        (0, n + 0, (i * 2 + 1).recip()),
        (0, n + 0, &h / (i + 1) / (i + 2)),
        (0, n - 1, i * &h * &h),
        (1, n + 0, &h / i),
        (0, n + 0, i * (n - i).harmonic(1) + i.harmonic(2)),
        (0, n + 0, &h * (n - i).harmonic(1)),
        (0, n - 1, i * &h * (n - i - 1).harmonic(1)),
        (0, n + 0, i * i.factorial()),
        (0, n + 0, (i + 1).factorial() - i.factorial()),
        (1, n + 0, (i - 1) * int(2).pow(i) / i / (i + 1)),
        (0, n + 0, (i * 2).binomial(i) / int(4).pow(i)),
        (0, n + 0, i.binomial(m)),
        (0, n + 0, i * i * &coin),
        (0, n + 0, &coin / (i + 1)),
        (1, n - 1, i * &coin),
        (0, n + 0, i * n.binomial(i) * int(-1).pow(i)),
        (0, n + 0, (i / 3).floor() * i),
        (0, n - 1, i.larger(&(n - 1 - i))),
        (0, n + 0, Expr::ite(i.equals(m), int(0), (i - m).powi(-2))),
    ];
    for (low, high, body) in sums {
        let result = PathCondition::default().sum(index, &int(low), &high, &body);
        assert_eq!(result.contents().height, 0, "{body:?} gives {result:?}");
        for point in world.points(&[&high, &body]) {
            if let Some(expected) = written_out(FoldKind::Sum, index, &int(low), &high, &body, &point) {
                assert_eq!(value(&result, &point), Some(expected), "{body:?} gives {result:?} at {point:?}");
            }
        }
    }
}

#[test]
fn closed_forms_are_the_usual_ones() {
    let World { n, m, p, i, index, .. } = &World::new(0);
    let facts = PathCondition::default();
    let below_n = |body: &Expr| facts.sum(index, &int(0), &(n - 1), body);
    assert_eq!(below_n(&i.harmonic(1)), n * n.harmonic(1) - n);
    assert_eq!(below_n(&(n / (n - i))), n * n.harmonic(1));
    assert_eq!(facts.and(&m.at_most(n)).sum(index, &int(0), &(n - 1), &Expr::indicator(i.below(m))), *m);
    assert_eq!(facts.sum(index, &int(0), n, &(i * n.binomial(i) * p.pow(i) * (int(1) - p).pow(&(n - i)))), n * p);
    assert_eq!(facts.product(index, &int(0), &(n - 1), &((i * 4 + 2) / (i + 2))), (n * 2).binomial(n) / (n + 1));
    assert_eq!(facts.product(index, &int(1), n, &((i * 3 + 1) / (i * 3 + 4))), int(4) / (n * 3 + 4));
    let apart = Expr::fold(FoldKind::Sum, index, &int(0), n, &((i + 1).factorial() - i.factorial()));
    assert_eq!(facts.simplify(&apart), (n + 1).factorial() - 1);
}

#[test]
fn series_converge_or_diverge() {
    let ((index, i), (_, x), (_, p)) =
        (symbol("i", Sort::Nat), symbol("x", Sort::NonNegative), symbol("p", Sort::Probability));
    let from_one = |body: &Expr| PathCondition::default().sum(&index, &int(1), &Expr::infinity(), body);
    assert_eq!(from_one(&(&i * &p * (int(1) - &p).pow(&(&i - 1)))), p.recip());
    assert_eq!(from_one(&x.pow(&i)), Expr::ite(x.below(&int(1)), &x / (int(1) - &x), Expr::infinity()));
    assert_eq!(from_one(&i.recip()), Expr::infinity());
    let telescoping = Expr::fold(FoldKind::Sum, &index, &int(1), &Expr::infinity(), &(i.recip() - (&i + 1).recip()));
    assert_eq!(PathCondition::default().simplify(&telescoping), int(1));
    assert_eq!(from_one(&Expr::ite(i.below(&int(3)), int(1), int(2).pow(&-&i))), int(9) / 4);
    for unknown in [int(-1).pow(&i), int(2).pow(&i) - int(3).pow(&i), i.powi(-2)] {
        assert_eq!(from_one(&unknown).contents().height, 1, "{unknown:?}");
    }
}

#[test]
fn integrals_close() {
    let World { n, m, p, i, index, .. } = &World::new(0);
    let ((first, u), (second, v)) = (symbol("u", Sort::Unit), symbol("v", Sort::Unit));
    let facts = PathCondition::default();
    let mean = |var: &Var, body: &Expr| facts.integral(var, &int(0), &int(1), body);
    assert_eq!(mean(&first, &Expr::indicator(u.at_most(p))), *p);
    assert_eq!(mean(&first, &mean(&second, &u.larger(&v))), int(2) / 3);
    assert_eq!(mean(&first, &(&u + 1).recip()), int(2).log());
    assert_eq!(facts.integral(&first, &int(0), p, &u.pow(n)), p.pow(&(n + 1)) / (n + 1));
    let beta = mean(&first, &(u.pow(n) * (int(1) - &u).pow(m)));
    assert!(facts.is_zero(&(beta - n.factorial() * m.factorial() / (n + m + 1).factorial())));
    let falls = mean(&first, &Expr::indicator((n + &u * 3).below(&int(2))));
    assert!(facts.is_zero(&(falls - (int(2) - n).larger(&int(0)) / 3)));
    let split = facts.sum(index, &int(0), n, &(n.binomial(i) * u.pow(i) * (int(1) - &u).pow(&(n - i)) * call(i)));
    assert_eq!(mean(&first, &split), Expr::fold(FoldKind::Sum, index, &int(0), n, &call(i)) / (n + 1));
    assert_eq!(mean(&first, &u.recip()).contents().height, 1);
}

#[test]
fn sums_over_calls_are_written_as_one() {
    let World { n, i, index, .. } = &World::new(0);
    let [(first, a), (second, b), (third, c)] = ["a", "b", "c"].map(|name| symbol(name, Sort::Nat));
    let facts = PathCondition::of(&[n.at_least(&int(3))]);
    let each = |var: &Var, body: &Expr| Expr::fold(FoldKind::Sum, var, &int(0), &(n - 1), body);
    let only = |conds: &[Cond], body: Expr| Expr::ite(Cond::all(conds.to_vec()), body, int(0));
    let check = |nested: Expr, low: i64, high: Expr, weight: Expr| {
        let result = facts.simplify(&nested);
        assert_eq!(result, Expr::fold(FoldKind::Sum, index, &int(low), &high, &(weight * call(i))));
        assert_eq!(facts.simplify(&result), result);
    };
    check(each(&first, &(call(&a) + call(&(n - 1 - &a)))), 0, n - 1, int(2));
    check(each(&first, &call(&(&a + 1))), 1, n + 0, int(1));
    check(each(&first, &each(&second, &only(&[a.below(&b)], call(&b)))), 1, n - 1, i + 0);
    let parts = call(&a) + call(&(&b - &a - 1)) + call(&(n - 1 - &b));
    check(each(&first, &each(&second, &only(&[a.below(&b)], parts))), 0, n - 1, (n - 1 - i) * 3);
    let orders = [[&a, &b, &c], [&a, &c, &b], [&b, &a, &c], [&b, &c, &a], [&c, &a, &b], [&c, &b, &a]];
    let middle = orders.iter().map(|[x, y, z]| only(&[x.below(y), y.below(z)], call(y) + call(&(n - 1 - *y)))).sum();
    let by_orders = facts.simplify(&each(&first, &each(&second, &each(&third, &middle))));
    assert!(facts.is_zero(&(&by_orders - each(index, &(i * (n - 1 - i) * call(i) * 12)))));
    assert_eq!(by_orders.atoms().len(), 3, "{by_orders:?}");
    let median = a.smaller(&b).larger(&a.larger(&b).smaller(&c));
    let halves = only(&[a.differs(&b), b.differs(&c), a.differs(&c)], call(&median) + call(&(n - 1 - &median)));
    let result = facts.simplify(&each(&first, &each(&second, &each(&third, &halves))));
    let expected = each(index, &(i * (n - 1 - i) * call(i) * 12));
    assert!(facts.is_zero(&(&result - expected)) && result.atoms().len() == 3, "{result:?}");
    assert_eq!(facts.simplify(&result), result);
}

#[test]
fn identities_are_zero_and_near_misses_are_not() {
    let World { n, m, i, index, .. } = &World::new(0);
    let facts = PathCondition::default();
    let up_to = |kind, high: &Expr, body: &Expr| Expr::fold(kind, index, &int(1), high, body);
    let half = (n / 2).floor();
    let identities = [
        (n + 1).harmonic(2) - n.harmonic(2) - (n + 1).powi(-2),
        (n + 1).binomial(&(m + 1)) - n.binomial(m) - n.binomial(&(m + 1)),
        &half * (n / 2).ceil() - (n * n / 4).floor(),
        int(-1).pow(n) - 1 + (n - &half * 2) * 2,
        up_to(FoldKind::Sum, &(n + 1), &call(i)) - up_to(FoldKind::Sum, n, &call(i)) - call(&(n + 1)),
        up_to(FoldKind::Product, &(n + 1), &(i * i + 1))
            - up_to(FoldKind::Product, n, &(i * i + 1)) * (n * n + n * 2 + 2),
        up_to(FoldKind::Sum, &(n + 1), &(i - 1).factorial().recip())
            - up_to(FoldKind::Sum, n, &i.factorial().recip())
            - 1,
        Expr::ite(n.below(&int(3)), n * (n - 1) * (n - 2), int(0)),
        Expr::either(vec![n.smaller(m) + n.larger(m), m + n]) - n - m,
    ];
    for identity in identities {
        assert!(facts.is_zero(&identity), "{identity:?}");
        assert!(!facts.is_zero(&(&identity + Expr::indicator(n.equals(&int(40))))), "{identity:?}");
    }
    assert!(!facts.is_zero(&Expr::either(vec![int(0), n.clone()])));
    assert_eq!(facts.normalise(&(half + ((n + 1) / 2).floor())), *n);
}

#[test]
fn tidy_forms_are_short_and_defined() {
    let World { n, .. } = &World::new(0);
    let facts = PathCondition::default();
    let (h, next) = (n.harmonic(1), (n + 1).harmonic(1));
    assert_eq!(facts.tidy(&((n + 1) * &next * 2 - n * 4 - 2)), (n + 1) * &h * 2 - n * 4);
    assert_eq!(facts.tidy(&(&next - 1)), &next - 1);
    assert_eq!(facts.tidy(&Expr::ite(n.equals(&int(0)), int(0), n * (n - 1).harmonic(1) + 1)), n * &h);
    let two_starts = Expr::ite(n.equals(&int(0)), int(5), Expr::ite(n.equals(&int(1)), int(5), n.recip()));
    assert_eq!(facts.tidy(&two_starts), Expr::ite(n.at_most(&int(1)), int(5), n.recip()));
    assert!(facts.is_defined(&two_starts) && !facts.is_defined(&(n - 1).harmonic(1)) && !facts.is_defined(&n.log()));
}

#[test]
fn linear_systems_are_solved_or_refused() {
    let (_, p) = symbol("p", Sort::Probability);
    let rows = vec![vec![int(1), int(1), int(0)], vec![int(1), int(-1)]];
    assert_eq!(linear_system::solve(rows, vec![p.clone(), int(0)]), Some(vec![&p / 2, &p / 2, int(0)]));
    let rows = vec![vec![p.clone()], vec![&p * &p]];
    assert_eq!(linear_system::solve(rows.clone(), vec![int(1), p.clone()]), Some(vec![p.recip()]));
    assert_eq!(linear_system::solve(rows, vec![int(1), int(1)]), None);
}
