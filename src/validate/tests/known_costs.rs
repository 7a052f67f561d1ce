//! Programs with known costs: the true cost passes, while one more, or half as much again, does not.

use super::*;
use crate::calculus::Inputs::{Every, Random};
use Evidence::{Exact, Iterated, Sampled};

#[track_caller]
fn only_the_truth_passes(name: &str, coverage: Inputs, method: Evidence, cost: impl Fn(&Point) -> Rational) {
    let text = source(name);
    let ends = claim(Measure::Termination, Stance::Equal, Amount::Exact(Rational::ONE));
    let right = verdict(&text, coverage, &[], |point| [costs(cost(point)), vec![ends.clone()]].concat());
    assert_eq!((right.validation.status, right.validation.method), (Status::Passed, Some(method)), "{name}: {right:?}");
    assert_eq!(right.failure, None);
    for (factor, offset) in [(ratio(1, 1), 1), (ratio(1, 1), -1), (ratio(3, 2), 0), (ratio(2, 3), 0)] {
        let wrong = verdict(&text, coverage, &[], |point| costs(cost(point) * &factor + whole(offset))).validation;
        if method == Exact || factor + whole(offset) < Rational::ONE {
            assert_eq!(wrong.status, Status::Failed, "{name} plus {offset}: {wrong:?}");
        } else {
            assert!(wrong.status == Status::Failed || wrong.detail.starts_with("not confirmed"), "{name}: {wrong:?}");
        }
    }
}

#[track_caller]
fn of_one_size(name: &str, coverage: Inputs, method: Evidence, cost: impl Fn(i64) -> Rational) {
    only_the_truth_passes(name, coverage, method, |point| cost(size(point, 0)));
}

/// Against values from a separate evaluator, at the sizes that it reached.
#[track_caller]
fn matches_table(name: &str, coverage: Inputs, table: &[f64]) {
    for factor in [1.0, 1.001, 0.999] {
        let claims = |point: &Point| {
            let cost = usize::try_from(size(point, 0)).ok().and_then(|n| table.get(n));
            let amount =
                |cost| Amount::Between([-1e-7, 1e-7].map(|error| Rational::try_from(cost * factor + error).unwrap()));
            Vec::from_iter(cost.map(|cost| claim(Measure::Cost, Stance::Equal, amount(cost))))
        };
        let found = verdict(&source(name), coverage, &[], claims).validation;
        assert_eq!(found.status == Status::Passed, factor == 1.0, "{name} times {factor}: {found:?}");
        assert!(factor >= 1.0 || found.status == Status::Failed, "{name}: {found:?}");
    }
}

#[test]
fn programs_over_numbers() {
    of_one_size("coin_tosses", Every, Exact, |n| whole((2 << n) - 2));
    of_one_size("qsort_nat", Every, Exact, quicksort);
    of_one_size("coupon_collector", Every, Exact, |n| whole(n) * harmonic(n));
    of_one_size("hiring", Every, Exact, harmonic);
    only_the_truth_passes("nested_loops", Every, Exact, |at| whole(size(at, 1) * size(at, 0) * (size(at, 0) + 1)));
    only_the_truth_passes("geometric_biased", Every, Exact, |at| Rational::ONE / &at.params[0]);
    only_the_truth_passes("cost_of_result", Every, Iterated, |_| whole(3));
    only_the_truth_passes("uniform_retry", Every, Sampled, |_| whole(4));
}

#[test]
fn programs_over_lists() {
    of_one_size("qsort", Every, Exact, quicksort);
    of_one_size("qsort_first_pivot", Random, Exact, quicksort);
    of_one_size("quickselect", Every, Exact, |n| match n {
        0 => whole(0),
        n => whole(3 * n + 13) - ratio(8 * (n + 1), n) * harmonic(n),
    });
    of_one_size("thinning", Every, Exact, |n| whole(2 * n));
    of_one_size("subsets", Every, Exact, |n| whole((1 << n) - 1));
    of_one_size("by_name_by_value", Every, Exact, |n| whole(3 * n + 3));
    only_the_truth_passes("sample_then_pairs", Every, Exact, |at| {
        let (n, p) = (size(at, 0), &at.params[0]);
        whole(n) * p + whole(n * (n - 1)) * p * p
    });
    matches_table("qsort_median_of_three", Random, &[0.0, 0.0, 0.0, 0.0, 1.0, 2.0, 3.4]);
}

#[test]
fn walks_and_branching() {
    of_one_size("walk_down", Every, Iterated, |n| whole(3 * n));
    only_the_truth_passes("gamblers_ruin", Every, Exact, |at| whole(size(at, 0) * size(at, 1)));
    only_the_truth_passes("branching_subcritical", Every, Exact, |_| whole(3));
    only_the_truth_passes("backoff", Every, Exact, |at| {
        let (n, growth) = (size(at, 0), whole(2) * (Rational::ONE - &at.params[0]));
        (0..n).fold(whole(0), |sum, k| sum + whole(n) * growth.checked_pow(k).unwrap())
    });
}

#[test]
fn programs_with_bounds() {
    of_one_size("trapped_miner", Every, Exact, |n| ratio(15 * n, 2));
    matches_table("merge_sort", Random, &[0.0, 0.0, 1.0, 2.6666667, 4.6666667, 7.1666667, 9.8333333]);
    matches_table("hare_and_tortoise", Every, &[2.9730364, 3.3694803, 3.8155042, 4.3152559]);
    matches_table("nested_walks", Every, &[0.0, 9.0, 24.0]);
    matches_table("accumulate_then_count", Every, &[0.0, 4.0, 10.0, 18.0]);
    let bounded = |name: &str, bound: fn(&Point) -> i64| {
        for (divisor, status) in [(1, Status::Passed), (2, Status::Failed)] {
            let claims =
                |at: &Point| vec![claim(Measure::Cost, Stance::AtMost, Amount::Exact(ratio(bound(at), divisor)))];
            assert_status(&check(&source(name), claims), status);
        }
    };
    bounded("real_walk", |at| (&at.sizes[0] * whole(2) + whole(4)).max(whole(0)).as_i64().unwrap());
    bounded("graham_scan", |at| 2 * size(at, 0) + 1);
    bounded("either_counter", |at| 2 * size(at, 0).min(size(at, 1)));
    bounded("falling_stock", |at| 5 * size(at, 0) * (size(at, 0) + 1 + 2 * size(at, 1)));
}

#[test]
fn programs_over_structures() {
    of_one_size("insertion_sort", Random, Exact, |n| ratio(n * (n + 3), 4) - harmonic(n));
    of_one_size("search_tree_build", Random, Exact, quicksort);
    of_one_size("random_tree_paths", Every, Exact, quicksort);
    of_one_size("twice", Every, Exact, |n| whole(1 << n));
    of_one_size("tree_sum", Every, Exact, |n| whole(2 * n + 1));
    of_one_size("search_tree_miss", Every, Sampled, |n| whole(2) * (harmonic(n + 1) - Rational::ONE));
}
