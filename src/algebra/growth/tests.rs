use super::*;
use crate::algebra::{FoldKind, Sort};
use crate::notation::arrange::Arranger;
use crate::notation::spelt::in_print;

fn int(value: i64) -> Expr {
    Expr::int(value)
}

/// Over the first so many of the sizes `n` and `m`, with the probability `p`. An answer is "class ~ leading term".
#[track_caller]
fn assert_growth(size_count: usize, examples: fn([Expr; 3]) -> Vec<(Expr, &'static str)>) {
    let vars = [("n", Sort::Nat), ("m", Sort::Nat), ("p", Sort::Probability)].map(|(n, sort)| Var::fresh(n, sort));
    let arranger =
        Arranger::new(&[], &vars.clone().map(|var| (var.clone(), var.name().to_owned())), PathCondition::default());
    let print = |(expr, wanted): (Expr, _)| {
        let found = Asymptote::of(&expr, &vars[..size_count], &PathCondition::default());
        let parts = found.iter().flat_map(|found| [Some(found.class.expr()), found.leading()]).flatten();
        (parts.map(|part| in_print(&arranger.growth(&part).unwrap())).collect::<Vec<_>>().join(" ~ "), wanted)
    };
    let printed = examples(vars.each_ref().map(Expr::var)).into_iter().map(print);
    let wrong: Vec<_> = printed.filter(|(got, want)| got != want).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_highest_terms_decide() {
    assert_growth(1, |[n, _, p]| {
        let (h, root) = (n.harmonic(1), int(5).sqrt());
        let power = |base: Expr| base.pow(&n);
        vec![
            ((&n + 1) * &h * 2 - &n * 4, "n ln n ~ 2n ln n"),
            (&n * 3 + 13 - &h * 8 - &h * 8 / &n, "n ~ 3n"),
            (&n * &n / (&n * 2 + 1), "n ~ n/2"),
            (&n - (&n / 3).floor(), "n ~ 2n/3"),
            (&n * 2 / 3 - power(int(-1) / 2), "n ~ 2n/3"),
            (power((&root + 1) / 2) - power((int(1) - &root) / 2), "((1 + √5)/2)ⁿ ~ ((1 + √5)/2)ⁿ"),
            ((power(p.recip()) - 1) / (int(1) - &p), "1/pⁿ ~ 1/((1 − p)pⁿ)"),
            ((&n * 2).binomial(&n), "4ⁿ/√n ~ 4ⁿ/(√π·√n)"),
            ((&n + 1).factorial() - power(int(9)), "n·n! ~ n·n!"),
            (n.harmonic(2) * &n, "n ~ π²n/6"),
            (Expr::ite(n.above(&int(100)), n.clone(), power(int(2))), "n ~ n"),
        ]
    });
}

#[test]
fn a_sum_follows_its_integral_down_to_the_logarithms() {
    assert_growth(1, |[n, ..]| {
        let index = Var::fresh("i", Sort::Int);
        let i = Expr::var(&index);
        let sum = |logs| Expr::fold(FoldKind::Sum, &index, &int(2), &n, &(i.log().powi(logs) / &i));
        vec![(sum(1), "ln² n ~ ½ ln² n"), (sum(-1), "ln ln n ~ ln ln n"), (sum(-2), "1")]
    });
}

#[test]
fn what_oscillates_has_no_leading_term() {
    assert_growth(1, |[n, ..]| {
        let is_even = ((&n / 2).floor() * 2).equals(&n);
        vec![
            (&n * (int(-1).pow(&n) + 2), "n"),
            (int(2).pow(&(n.log() / int(2).log()).floor()), "n"),
            (Expr::ite(is_even, n.clone(), &n * 2), "n"),
        ]
    });
}

#[test]
fn nothing_is_claimed_where_the_answer_is_open() {
    assert_growth(1, |[n, m, p]| {
        let open = [
            (&n * 2).harmonic(1) - n.harmonic(1),
            &n * (int(-1).pow(&n) + 1) + 1,
            (&p * 2).pow(&n) + &n,
            &m * &n + 1,
            (&p * 2 - 1) * &n + 1,
            &n - (&n / 2).floor() * 2,
            Expr::ite((&p * 2).above(&int(1)), n.clone(), Expr::infinity()),
            Expr::ite(((&n / 2).floor() * 2).equals(&n), n.clone(), int(1)),
            int(0),
        ];
        open.map(|expr| (expr, "")).into()
    });
}

#[test]
fn several_sizes_need_one_product_above_all_others() {
    assert_growth(2, |[n, m, _]| {
        vec![(&m * &n * (&n + 1), "mn² ~ mn²"), (&n + &m, ""), (&n * &n + &m * &n, ""), (n.smaller(&m), "")]
    });
}
