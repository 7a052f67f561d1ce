//! The points and the inputs that validation builds.

use super::*;

const COUNT: &str = "def count l = case l of | [] => () | _ :: t => (charge 1; count t)\n";

#[test]
fn ints_go_below_zero_and_reals_between_the_whole_numbers() {
    let negative = check("def main (n : int) = charge (abs n)", |at| costs(at.sizes[0].clone()));
    assert!(negative.detail.starts_with("at n = -1,"), "{negative:?}");
    let fraction = check("def main (x : cost) = charge (floor x)", |at| costs(at.sizes[0].clone()));
    assert!(fraction.detail.starts_with("at n = 1/2,"), "{fraction:?}");
}

#[test]
fn keys_are_ordered_jointly_over_all_lists() {
    let text = "def main a b = map (\\x. map (\\y. if x < y then charge 1 else ()) b) a";
    let half = |at: &Point| costs(ratio(size(at, 0) * size(at, 1), 2));
    let found = verdict(text, Inputs::Random, &[], half).validation;
    assert_eq!((found.status, found.method), (Status::Passed, Some(Evidence::Exact)), "{found:?}");
}

#[test]
fn an_average_over_too_many_orders_is_sampled() {
    let text = source("qsort_first_pivot");
    let right = verdict(&text, Inputs::Random, &[12], |_| costs(quicksort(12))).validation;
    assert_eq!(right.detail, "agrees with sampled runs for n = 12");
    let wrong = |cost| verdict(&text, Inputs::Random, &[12], |_| costs(whole(cost))).validation;
    assert_status(&wrong(28), Status::Failed);
    assert_doubted(&wrong(66));
}

#[test]
fn trees_and_inner_lists_vary_in_shape() {
    let spine = "type tree = Leaf | Node tree tree\ndef main t = case t of | Leaf => () | Node l _ => charge 1; main l";
    assert_status(&check(spine, |at| costs(at.sizes[0].clone())), Status::Failed);
    let nested = format!("{COUNT}def main l = map count l");
    assert_status(&check(&nested, |_| costs(whole(0))), Status::Failed);
    let optional = "type option = None | Some nat\ndef main o = case o of | None => charge 1 | Some _ => charge 2";
    assert_status(&check(optional, |_| costs(whole(1))), Status::Failed);
    assert_status(&check(optional, |_| costs(whole(2))), Status::Failed);
}

#[test]
fn sizes_that_no_value_has_are_left_out() {
    let rose =
        "type rose = Rose (list rose)\ndef main t = case t of | Rose children => charge 1; map main children; ()";
    assert_eq!(check(rose, |at| costs(at.sizes[0].clone())).detail, "equal to the concrete semantics for n = 1..8");
    let endless = "type stream = More nat stream\ndef main s = case s of | More _ _ => charge 1";
    assert_status(&check(endless, |_| costs(whole(1))), Status::Skipped);
}

#[test]
fn many_sizes_take_scattered_points() {
    let text = format!("{COUNT}def main (a, l) b c d = count l; charge (a + b + c + d)");
    let found = check(&text, |at| costs(at.sizes.iter().fold(whole(0), |sum, size| sum + size)));
    assert!(found.status == Status::Passed && found.points > 15, "{found:?}");
}
