//! Claims beyond the mean: right ones pass and wrong ones fail, by each method.

use super::*;

const TOSSES: &str = "def main = charge 1; (0 <+> 1 + main)";
const UNIFORM: &str = "def main = let u = uniform in (charge (12 * u); 12 * u - 8)";

#[test]
fn each_measure_tells_right_from_wrong() {
    for (text, measure, stance, right, wrong) in [
        (TOSSES, Measure::SecondMoment, Stance::Equal, whole(6), ratio(6001, 1000)),
        (TOSSES, Measure::Variance, Stance::Equal, whole(2), ratio(1999, 1000)),
        (TOSSES, Measure::Variance, Stance::AtLeast, whole(1), whole(3)),
        (TOSSES, Measure::Tail(whole(11)), Stance::AtMost, ratio(1, 1024), ratio(1, 1025)),
        (TOSSES, Measure::Result, Stance::Equal, whole(1), ratio(1001, 1000)),
        (UNIFORM, Measure::SecondMoment, Stance::Equal, whole(48), whole(36)),
        (UNIFORM, Measure::Variance, Stance::Equal, whole(12), whole(4)),
        (UNIFORM, Measure::Tail(whole(9)), Stance::AtMost, ratio(1, 4), ratio(1, 8)),
        (UNIFORM, Measure::Result, Stance::Equal, whole(-2), whole(-3)),
        ("def main = uniform", Measure::Result, Stance::Equal, ratio(1, 2), ratio(1, 3)),
        ("def main = [1, 2, 3] <+> bottom", Measure::Result, Stance::Equal, ratio(3, 2), whole(3)),
    ] {
        // A mean that is estimated is sure only from below, and not at all if it has two signs.
        let is_sure = measure != Measure::Result || text.contains("bottom");
        for (amount, status) in
            [(right, Status::Passed), (wrong, if is_sure { Status::Failed } else { Status::Skipped })]
        {
            let found = check(text, |_| vec![claim(measure.clone(), stance, Amount::Exact(amount.clone()))]);
            assert_eq!(found.status, status, "{measure:?} {amount} of {text}: {}", found.detail);
        }
    }
}

#[test]
fn the_variance_over_random_orders_counts_the_order_as_chance() {
    let text = "def main a = case a of | x :: y :: _ => (if x < y then charge 2 else ()) | _ => ()";
    for (variance, coverage, status) in
        [(1, Inputs::Random, Status::Passed), (0, Inputs::Random, Status::Failed), (0, Inputs::Every, Status::Passed)]
    {
        let claims = |_: &Point| vec![claim(Measure::Variance, Stance::Equal, Amount::Exact(whole(variance)))];
        assert_status(&verdict(text, coverage, &[3], claims).validation, status);
    }
}
