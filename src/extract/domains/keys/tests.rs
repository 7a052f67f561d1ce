use super::*;
use crate::frontend::cert::typing::compile;

/// Two lists of three keys in random order, and a fair key out of the first.
fn two_lists() -> (Keys, usize) {
    let mut keys = Keys::default();
    for _ in 0..2 {
        keys.input(Expr::int(3), true, Record::default());
    }
    let (head, _) = keys.take(keys.whole(0), 0, true);
    (keys, head)
}

#[test]
fn a_named_key_leaves_its_bag_and_stays_in_its_row() {
    let (keys, head) = two_lists();
    assert_eq!((keys.total(bit(0)), keys.total(keys.whole(0).bags)), (Expr::int(2), Expr::int(3)));
    assert!(keys.is_fair(head) && keys.are_exchangeable(keys.whole(0).bags, keys.whole(0).shuffled));
    assert!(!keys.are_exchangeable(bit(0) | bit(1), Bags::MAX));
}

#[test]
fn a_cut_orders_the_whole_pool() {
    let (mut keys, head) = two_lists();
    keys.split(head, 0, Expr::zero());
    let upper = keys.bag_count() - 1;
    assert_eq!((keys.bags[0].larger, keys.bags[upper].smaller), (bit(head) | bit(upper), bit(0) | bit(head)));
    assert_eq!((keys.total(bit(0)), keys.total(bit(upper))), (Expr::zero(), Expr::int(2)));
    assert!(!keys.is_fair(head) && !keys.are_exchangeable(bit(0) | bit(upper), Bags::MAX));
}

#[test]
fn a_guess_spoils_only_the_keys_that_have_leaked() {
    let ((mut keys, head), mut effects) = (two_lists(), Effects::default());
    keys.expose_leaked(&mut effects);
    assert!(keys.is_fair(head) && effects.observed == 0);
    keys.leaked = keys.given_in(&Val::Key(head));
    keys.expose_leaked(&mut effects);
    assert!(!keys.is_fair(head) && keys.whole(0).shuffled & bit(0) == 0);
    assert_eq!((keys.whole(1).shuffled, effects.observed), (bit(1), bit(0)));
}

#[test]
fn any_guess_spoils_the_keys_of_an_assumed_order() {
    let (mut keys, head) = two_lists();
    keys.is_assumed = true;
    keys.expose_leaked(&mut Effects::default());
    assert!(!keys.is_fair(head) && keys.whole(1).shuffled == 0);
}

#[test]
fn a_list_is_of_keys_only_if_none_is_there_twice_and_all_stand_in_the_same_field() {
    let (keys, head) = two_lists();
    let contents = |front: Vec<Val>, row| keys.contents(&List { front, rest: Rest::Keys(row) });
    let tail = keys.rows.len() - 1;
    assert_eq!(contents(vec![Val::Key(head)], tail).map(|own| own.bags), Some(bit(0) | bit(head)));
    assert_eq!(contents(vec![Val::Key(head)], 0), None);
    assert_eq!(contents(vec![Val::tuple(vec![Val::Top, Val::Key(head)])], tail), None);
}

#[test]
fn a_record_has_one_key_and_nothing_else_that_is_known() {
    let pair = |first, second| Val::tuple(vec![first, second]);
    let (key, record) = Record::of(&pair(Val::Top, pair(Val::Key(4), Val::Top))).unwrap();
    assert_eq!(record.around(Val::Key(key)), pair(Val::Top, pair(Val::Key(4), Val::Top)));
    assert_eq!(Record::of(&pair(Val::Key(1), Val::Key(2))), None);
    assert_eq!(Record::of(&pair(Val::Key(1), Val::int(7))), None);
    assert_eq!(Record::of(&pair(Val::Key(1), Val::opaque_list(Expr::one()))), None);
}

#[test]
fn each_number_in_an_element_may_be_its_key() {
    let source = "type entry = Entry nat (list nat) real\ndef main (l : list (entry * nat)) (n : nat) = ()";
    let program = compile(source, None).unwrap();
    let [list, number] = [0, 1].map(|at| records(&program.sized_arguments()[at].ty, &program));
    let is_found = |record: &Record| Record::of(&record.around(Val::Key(5))) == Some((5, *record));
    assert!(list.iter().all(is_found) && list[0] != list[1] && list[1] != list[2]);
    assert_eq!((list.len(), number.len()), (3, 0));
}
