//! A rehearsal changes no verdict, whether it is followed to its end or left on the way.

use super::*;
use crate::validate::rehearsal::rehearsed;

#[track_caller]
fn assert_same(text: &str, coverage: Inputs, status: Status, cost: impl Fn(&Point) -> Rational) {
    let program = compile(text, None).unwrap();
    let fixed = [vec![None; program.sized_arguments().len()], vec![None; program.params.len()]];
    let verdict = |parts| {
        let ([fixed_sizes, fixed_params], claims) = (fixed.clone(), &mut |point: &Point| costs(cost(point)));
        let size_names = vec!["n".to_owned(); fixed_sizes.len()];
        validate(&program, Request { size_names, fixed_sizes, fixed_params, coverage, thresholds: &[], claims, parts })
    };
    let alone = verdict(Vec::new());
    assert_status(&alone.validation, status);
    assert_eq!(format!("{:?}", rehearsed(&program, fixed.clone(), None, verdict)), format!("{alone:?}"));
}

#[test]
fn true_and_false_claims_about_orders_fare_the_same() {
    for coverage in [Inputs::Every, Inputs::Random] {
        assert_same(&source("qsort"), coverage, Status::Passed, |point| quicksort(size(point, 0)));
        assert_same(&source("qsort"), coverage, Status::Failed, |point| quicksort(size(point, 0).min(4)));
    }
}

#[test]
fn a_doubt_leaves_the_rehearsal_with_the_table_that_it_had() {
    let walk = "def main n = if n then () else (charge 1; (main (n - 1) <+>_(2/3) main (n + 1)))";
    assert_same(walk, Inputs::Every, Status::Skipped, |point| whole(3 * size(point, 0) + size(point, 0) / 3));
}

#[test]
fn each_setting_is_followed_and_a_failing_run_is_told() {
    let text = "param p : prob\ndef main n = (charge n <+>_p ()); if n = 3 then charge (1 / (n - 3)) else ()";
    assert_same(text, Inputs::Every, Status::Passed, |point| &point.params[0] * &point.sizes[0]);
}
