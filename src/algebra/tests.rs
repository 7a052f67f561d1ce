use super::*;

fn symbol(name: &str, sort: Sort) -> (Var, Expr) {
    let var = Var::fresh(name, sort);
    let value = Expr::var(&var);
    (var, value)
}

#[test]
fn fractions_cancel() {
    let ((_, n), (_, m)) = (symbol("n", Sort::Nat), symbol("m", Sort::Nat));
    assert_eq!(n.recip() - (&n + 1).recip(), (&n * &n + &n).recip());
    assert_eq!((&n * &n - &m * &m) / (&m - &n), -(&n + &m));
    assert_eq!((&n - &m) / (&n * &n - &m * &m), (&n + &m).recip());
    assert_eq!((&n * 2 - 1).powi(3).recip().denominator().len(), 1);
    assert!((&n / Expr::zero() * Expr::zero()).is_undefined());
}

#[test]
fn atoms_are_ordered_by_their_form() {
    let ((_, n), (_, m)) = (symbol("n", Sort::Nat), symbol("m", Sort::Nat));
    let in_order =
        [m.clone(), n.clone(), n.harmonic(1), m.harmonic(1), n.harmonic(2), n.factorial(), (&n + &m).harmonic(1)];
    let sum: Expr = in_order.iter().rev().cloned().sum();
    assert_eq!(sum.atoms().iter().map(Expr::atom).collect::<Vec<_>>(), in_order);
    assert_eq!((&n - &m).factored().1, [(&m - &n, 1)]);
}

#[test]
fn equal_powers_meet() {
    let ((_, n), (_, p)) = (symbol("n", Sort::Nat), symbol("p", Sort::Probability));
    assert_eq!(Expr::int(4).pow(&(&n + 1)), Expr::int(2).pow(&(&n * 2)) * 4);
    assert_eq!(Expr::int(-2).pow(&n).powi(2), Expr::int(4).pow(&n));
    assert_eq!((&p / (Expr::one() - &p)).pow(&n) * (Expr::one() - &p).pow(&n), p.pow(&n));
    let golden = (Expr::int(20).sqrt() / 2 + 1) / 2;
    assert_eq!(golden.recip(), &golden - 1);
    assert_eq!(golden.pow(&(&n + 2)), golden.pow(&(&n + 1)) + golden.pow(&n));
    assert_eq!(Expr::int(8).pow(&n).log(), &n * 3 * Expr::int(2).log());
    assert_eq!((&n / 2).ceil() + (&n / 2).floor(), n);
}

#[test]
fn folds_are_equal_whatever_their_index() {
    let ((n_var, n), (i_var, i), (j_var, j)) = (symbol("n", Sort::Nat), symbol("i", Sort::Nat), symbol("j", Sort::Int));
    let sum = |index, high: &Expr, body: &Expr| Expr::fold(FoldKind::Sum, index, &Expr::zero(), high, body);
    let one_way = sum(&i_var, &n, &sum(&j_var, &i, &(&i + &j + &n).harmonic(1)));
    let other_way = sum(&j_var, &n, &sum(&i_var, &j, &(&i + &j + &n).harmonic(1)));
    assert_eq!(one_way, other_way);
    assert_eq!(one_way.vars().into_iter().collect::<Vec<_>>(), std::slice::from_ref(&n_var));
    assert!(one_way.with(&n_var, &i).mentions(&i_var));
}

#[test]
fn signs_follow_from_facts_and_no_others_do() {
    let ((_, n), (_, k), (_, p)) = (symbol("n", Sort::Nat), symbol("k", Sort::Nat), symbol("p", Sort::Probability));
    let facts = PathCondition::of(&[n.at_least(&Expr::int(2)), k.below(&n)]);
    let two_to_n = Expr::int(2).pow(&n);
    let positive =
        [&n * &n - &n - 1, Expr::one() - &k / &n, &p - &p * &p, &n - (&n / 2).floor() * 2 + 1, two_to_n - &n];
    for expr in positive.iter().chain([&(Expr::one() - p.pow(&n)), &(n.harmonic(1) - 1), &(&p * &p * 2 - &p * 2 + 1)]) {
        assert!(facts.is_positive(expr), "{expr:?}");
        assert!(!facts.is_non_negative(&-expr), "{expr:?}");
    }
    for expr in [&n * &n - &n * 2, &k * &n, &n - &k - 1] {
        assert!(facts.is_non_negative(&expr) && !facts.is_positive(&expr), "{expr:?}");
    }
    for expr in [&n * &n - &n * 3, &p * 2 - 1, &k * 2 - &n] {
        assert_eq!(facts.decide(&expr.at_least(&Expr::zero())), None, "{expr:?}");
    }
}

#[test]
fn conditions_are_lifted_into_pieces() {
    let (var, n) = symbol("n", Sort::Nat);
    let twice_less = ((&n - 1).larger(&Expr::zero()) - 1).larger(&Expr::zero());
    let pieces = PathCondition::default().pieces(&twice_less).unwrap();
    let values: Vec<_> = pieces.iter().map(|piece| piece.value.clone()).collect();
    assert_eq!(values, [&n - 2, Expr::zero(), Expr::zero()]);
    assert_eq!(pieces[1].facts.fixed(), [(var, Expr::one())]);
}
