//! Random expressions against their values at small points, empty ranges and singular parameters among them.

use super::oracle::{World, holds, value, written_out};
use crate::algebra::{Cond, Expr, FoldKind, PathCondition, Sort, Var};

/// `CERTREC_SEEDS` asks for a longer run.
fn worlds(usual: u64) -> impl Iterator<Item = (u64, World)> {
    let count = std::env::var("CERTREC_SEEDS").ok().and_then(|count| count.parse().ok()).unwrap_or(usual);
    (0..count).map(|seed| (seed, World::new(seed)))
}

#[test]
fn closed_forms_equal_the_folds_written_out() {
    let mut closed = 0;
    for (seed, mut world) in worlds(150) {
        let kind = if seed % 5 == 0 { FoldKind::Product } else { FoldKind::Sum };
        let ((low, high), body) = (world.range(), world.term(&world.i.clone()));
        let result = PathCondition::default().fold(kind, &world.index, &low, &high, &body);
        closed += usize::from(result.contents().height == 0);
        for point in world.points(&[&low, &high, &body]) {
            if let Some(expected) = written_out(kind, &world.index, &low, &high, &body, &point) {
                let found = value(&result, &point);
                assert_eq!(
                    found,
                    Some(expected),
                    "{seed}: {kind:?} {body:?} over {low:?}..{high:?} is {result:?} at {point:?}"
                );
            }
        }
    }
    assert!(closed > 50, "{closed}");
}

#[test]
fn nested_sums_keep_their_value() {
    for (seed, mut world) in worlds(13) {
        let (inner, i) = (Var::fresh("j", Sort::Int), world.i.clone());
        let j = Expr::var(&inner);
        let argument = &j + &i * world.int(-1, 1);
        let is_term = Cond::all([world.linear(&i).below(&j), world.cond(&j)]);
        let body = Expr::ite(is_term, world.factor(&argument) * super::oracle::call(&argument), world.linear(&j));
        let (low, high) = world.range();
        let nested = Expr::fold(FoldKind::Sum, &inner, &Expr::zero(), &world.n, &body);
        let nested = Expr::fold(FoldKind::Sum, &world.index, &low, &high, &nested);
        let result = PathCondition::default().simplify(&nested);
        for point in world.points(&[&nested]) {
            if let Some(expected) = value(&nested, &point) {
                assert_eq!(value(&result, &point), Some(expected), "{seed}: {nested:?} is {result:?} at {point:?}");
            }
        }
    }
}

#[test]
fn what_is_proved_holds_at_every_point() {
    let mut proofs = [0; 3];
    for (seed, mut world) in worlds(250) {
        let (n, m) = (world.n.clone(), world.m.clone());
        let known: Vec<_> = (0..world.int(0, 2)).map(|_| world.cond(&m)).collect();
        let facts = PathCondition::of(&known);
        let mut term = world.term(&m);
        if seed % 4 == 0 {
            let body = world.factor(&world.i.clone());
            term = Expr::fold(FoldKind::Sum, &world.index, &Expr::one(), &m, &body);
        }
        let shift = world.int(0, 1);
        let other = if seed % 2 == 0 { term.with(m.as_var().unwrap(), &(&m + shift)) } else { world.term(&n) };
        let expr = &term - other * world.int(0, 1);
        let claims = [expr.at_least(&Expr::zero()), expr.below(&Expr::zero()), expr.differs(&Expr::zero())];
        let proved: Vec<_> = claims.iter().filter(|claim| facts.proves(claim)).collect();
        let (is_zero, is_defined) = (facts.is_zero(&expr), facts.is_defined(&expr));
        let forms = [facts.normalise(&expr), facts.tidy(&expr)];
        proofs
            .iter_mut()
            .zip([is_zero, is_defined, !proved.is_empty()])
            .for_each(|(count, yes)| *count += i32::from(yes));
        for point in world.points(&[&expr, &Expr::indicator(Cond::all(known.clone())), &n, &m, &world.p]) {
            if known.iter().any(|cond| holds(cond, &point) != Some(true)) {
                continue;
            }
            let context = || format!("{seed}: {expr:?} given {known:?} at {point:?}");
            let Some(found) = value(&expr, &point) else {
                assert!(!is_defined, "{}", context());
                continue;
            };
            assert!(!is_zero || found.is_zero(), "{}", context());
            assert!(proved.iter().all(|claim| holds(claim, &point) != Some(false)), "{proved:?} {}", context());
            for form in &forms {
                assert_eq!(value(form, &point).as_ref(), Some(&found), "{form:?} {}", context());
            }
        }
    }
    assert!(proofs.iter().all(|count| *count > 20), "{proofs:?}");
}
