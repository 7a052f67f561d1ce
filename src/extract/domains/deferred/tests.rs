use std::cmp::Ordering;

use super::*;
use crate::algebra::Expr;
use crate::extract::precision::Origin;

fn key(id: usize, source: usize) -> Lazy {
    Lazy { recipe: Recipe::Key, id, source, origin: Origin::Input(0), is_descending: false }
}

fn value(lazy: Lazy) -> Val {
    Val::Node(Tag::Lazy(lazy), [].into())
}

/// The key 0 splits its source, with two keys below it and five above.
fn split() -> Deferred {
    let mut deferred = Deferred::default();
    deferred.split(Interval::whole(UNIFORM), key(0, UNIFORM), [Expr::int(2), Expr::int(5)]);
    deferred
}

fn chance_below(deferred: &Deferred, id: usize) -> Option<Expr> {
    let Standing::Place(_, chance) = deferred.standing(key(id, UNIFORM), key(0, UNIFORM)) else { return None };
    Some(chance)
}

#[test]
fn a_new_key_falls_into_each_gap_equally_often_and_makes_one_more() {
    let mut deferred = split();
    assert_eq!(chance_below(&deferred, 1), Some(Expr::int(3) / 9));
    deferred.place(key(1, UNIFORM), false);
    assert_eq!((chance_below(&deferred, 1), chance_below(&deferred, 2)), (None, Some(Expr::int(4) / 10)));
}

#[test]
fn keys_on_either_side_of_a_pivot_are_ordered_and_those_of_two_sources_are_not() {
    let (mut deferred, [low, high, other]) = (split(), [1, 2, 3].map(|id| key(id, UNIFORM)));
    [(low, false), (high, true), (other, true)].into_iter().for_each(|(key, side)| deferred.place(key, side));
    assert!(matches!(deferred.standing(low, high), Standing::Decided(Ordering::Less)));
    assert!(matches!(deferred.standing(high, other), Standing::Together(_)));
    assert!(matches!(deferred.standing(low, key(4, 9)), Standing::Unrelated));
}

#[test]
fn a_callee_sees_values_by_their_order_of_appearance_and_no_pivot() {
    let values = [key(8, 5), key(0, UNIFORM), key(6, 5), key(8, 5)].map(value);
    let (seen, _) = split().export(&values, false).unwrap();
    assert_eq!(seen, [value(key(0, 1)), Val::Top, value(key(1, 1)), value(key(0, 1))]);
}

#[test]
fn a_value_that_a_call_has_spent_is_no_longer_kept() {
    let mut deferred = Deferred::default();
    deferred.learn(key(1, 5), chained(vec![value(key(2, 5))], value(key(3, 5))));
    let (_, passed) = deferred.export(&[value(key(2, 5))], false).unwrap();
    deferred.spend(&passed);
    let mut lost = Vec::new();
    deferred.visit(key(1, 5), &mut |lazy, is_kept| lost.extend((!is_kept).then_some(lazy.id)));
    assert_eq!(lost, [2]);
}
