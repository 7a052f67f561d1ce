use std::cmp::Ordering;

use super::*;
use crate::algebra::Expr;
use crate::extract::precision::Origin;

fn key(id: usize, source: usize) -> Deferred {
    Deferred { recipe: Recipe::Key, id, source, origin: Origin::Input(0), is_descending: false }
}

fn value(deferred: Deferred) -> Val {
    Val::Node(Tag::Deferred(deferred), [].into())
}

/// The key 0 splits its source, with two keys below it and five above.
fn split() -> Inspected {
    let mut inspected = Inspected::default();
    inspected.split(Interval::whole(UNIFORM), key(0, UNIFORM), [Expr::int(2), Expr::int(5)]);
    inspected
}

fn chance_below(inspected: &Inspected, id: usize) -> Option<Expr> {
    let Standing::Place(_, chance) = inspected.standing(key(id, UNIFORM), key(0, UNIFORM)) else { return None };
    Some(chance)
}

#[test]
fn a_new_key_falls_into_each_gap_equally_often_and_makes_one_more() {
    let mut inspected = split();
    assert_eq!(chance_below(&inspected, 1), Some(Expr::int(3) / 9));
    inspected.place(key(1, UNIFORM), false);
    assert_eq!((chance_below(&inspected, 1), chance_below(&inspected, 2)), (None, Some(Expr::int(4) / 10)));
}

#[test]
fn keys_on_either_side_of_a_pivot_are_ordered_and_those_of_two_sources_are_not() {
    let (mut inspected, [low, high, other]) = (split(), [1, 2, 3].map(|id| key(id, UNIFORM)));
    [(low, false), (high, true), (other, true)].into_iter().for_each(|(key, side)| inspected.place(key, side));
    assert!(matches!(inspected.standing(low, high), Standing::Decided(Ordering::Less)));
    assert!(matches!(inspected.standing(high, other), Standing::Together(_)));
    assert!(matches!(inspected.standing(low, key(4, 9)), Standing::Unrelated));
}

#[test]
fn a_callee_sees_values_by_their_order_of_appearance_and_no_pivot() {
    let values = [key(8, 5), key(0, UNIFORM), key(6, 5), key(8, 5)].map(value);
    let (seen, _) = split().export(&values, false).unwrap();
    assert_eq!(seen, [value(key(0, 1)), Val::Top, value(key(1, 1)), value(key(0, 1))]);
}

#[test]
fn a_value_that_a_call_has_spent_is_no_longer_kept() {
    let mut inspected = Inspected::default();
    inspected.learn(key(1, 5), chained(vec![value(key(2, 5))], value(key(3, 5))));
    let (_, passed) = inspected.export(&[value(key(2, 5))], false).unwrap();
    inspected.spend(&passed);
    let mut lost = Vec::new();
    inspected.visit(key(1, 5), &mut |deferred, is_kept| lost.extend((!is_kept).then_some(deferred.id)));
    assert_eq!(lost, [2]);
}
