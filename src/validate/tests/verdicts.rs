//! What each kind of evidence may and may not refute, and how the verdict reads.

use super::*;

fn cost_is(stance: Stance, amount: Amount) -> impl FnMut(&Point) -> Vec<PointClaim> {
    move |_| vec![claim(Measure::Cost, stance, amount.clone())]
}

fn cost_and_mass(cost: Option<Rational>, mass: Rational) -> Vec<PointClaim> {
    let cost = claim(Measure::Cost, Stance::Equal, cost.map_or(Amount::Infinite, Amount::Exact));
    vec![cost, claim(Measure::Termination, Stance::Equal, Amount::Exact(mass))]
}

#[test]
fn a_pass_says_what_was_covered() {
    let mut calls = 0;
    let exact = check(&source("qsort_nat"), |at| {
        calls += 1;
        costs(quicksort(size(at, 0)))
    });
    assert_eq!((exact.detail.as_str(), exact.points, calls), ("equal to the concrete semantics for n = 0..6", 7, 7));
    let biased = check(&source("geometric_biased"), |at| costs(Rational::ONE / &at.params[0]));
    assert_eq!(biased.detail, "equal to the concrete semantics for p = 1/3, 1/2, 3/4");
    let bounded = check(&source("either_counter"), cost_is(Stance::AtMost, Amount::Exact(whole(8))));
    assert_eq!(bounded.detail, "within the bounds for n = 0..4, m = 0..4");
    assert_eq!(check(&source("uniform_retry"), |_| costs(whole(4))).detail, "agrees with sampled runs");
}

#[test]
fn an_average_does_not_hold_for_every_input() {
    let failed = check(&source("qsort_first_pivot"), |at| costs(quicksort(size(at, 0))));
    assert_eq!(
        failed.detail,
        "at n = 3, on qsort [0, 1, 2], the expected cost is 8/3 by the closed form, but 3 by the concrete semantics"
    );
}

#[test]
fn exact_values_are_compared_exactly() {
    let nearly = ratio(11, 3) + whole(10).checked_pow(-40).unwrap();
    assert_status(&check(&source("die_from_coins"), |_| costs(nearly.clone())), Status::Failed);
    assert_status(&check(&source("half_diverges"), |_| cost_and_mass(Some(whole(4)), ratio(1, 2))), Status::Passed);
    assert_status(&check(&source("half_diverges"), |_| cost_and_mass(Some(whole(4)), whole(1))), Status::Failed);
}

#[test]
fn infinite_costs_pass_only_where_the_truth_may_be_infinite() {
    let infinite = || cost_is(Stance::Equal, Amount::Infinite);
    for name in ["spin", "branching_critical", "branching_supercritical"] {
        assert_status(&check(&source(name), infinite()), Status::Passed);
        assert_status(&check(&source(name), |_| costs(whole(1 << 60))), Status::Failed);
    }
    assert_status(&check(&source("geometric"), infinite()), Status::Failed);
    assert_doubted(&check(&source("cost_of_result"), infinite()));
    assert_status(&check(&source("uniform_retry"), infinite()), Status::Skipped);
    assert_status(&check("def up n = charge 1; up (n + 1)\ndef main = up 0; ()", infinite()), Status::Passed);
    assert_status(&check("def main = charge (1 / uniform)", infinite()), Status::Passed);
}

#[test]
fn slow_walks_refute_only_what_lies_below() {
    let symmetric = check(&source("random_walk"), |at| {
        let (from, to) = (size(at, 0), size(at, 1));
        cost_and_mass((from <= to).then(|| whole(to * to - from * from)), whole(1))
    });
    assert_status(&symmetric, Status::Passed);
    let biased = check(&source("walk_symbolic"), |at| {
        let (n, p) = (size(at, 0), &at.params[0]);
        let drift = whole(2) * p - whole(1);
        let cost = if n == 0 { Some(whole(0)) } else { (drift > whole(0)).then(|| whole(n) / drift) };
        cost_and_mass(cost, (p / (whole(1) - p)).min(whole(1)).checked_pow(n).unwrap())
    });
    assert_status(&biased, Status::Passed);
    assert_status(&check(&source("walk_away"), |at| costs(whole(3 * size(at, 0)))), Status::Failed);
    let barely_down = "def walk n = if n then () else (charge 1; walk (n - 1) <+>_0.5001 walk (n + 1))";
    assert_status(&check(barely_down, |at| costs(whole(5000 * size(at, 0)))), Status::Passed);
}

#[test]
fn a_lower_approximation_of_the_equations_fails_only_above_the_truth() {
    assert_status(&check(&source("geometric"), cost_is(Stance::Equal, Amount::AtLeast(1.5))), Status::Passed);
    assert_status(&check(&source("geometric"), cost_is(Stance::AtMost, Amount::AtLeast(1.5))), Status::Passed);
    assert_status(&check(&source("geometric"), cost_is(Stance::Equal, Amount::AtLeast(2.5))), Status::Failed);
    assert_status(&check(&source("spin"), cost_is(Stance::Equal, Amount::AtLeast(1e9))), Status::Passed);
}

#[test]
fn rare_events_and_heavy_tails_cause_no_false_failure() {
    let rare = "def main = charge 1; if uniform < 0.000001 then charge 1000000000 else ()";
    assert_status(&check(rare, |_| costs(whole(1001))), Status::Passed);
    let unbranched = "def main = charge (floor (uniform + 0.000001) * 1000000)";
    assert_status(&check(unbranched, |_| costs(whole(1))), Status::Passed);
    let heavy = "def play stake = if uniform < 0.5 then charge stake else play (1.98 * stake)\ndef main = play 1";
    assert_status(&check(heavy, |_| costs(whole(50))), Status::Passed);
    assert_status(&check(rare, |_| costs(ratio(1, 2))), Status::Failed);
}

#[test]
fn what_an_estimate_may_have_missed_is_doubted_and_not_refuted() {
    let jackpot = "def main = charge (1 + floor (uniform + 0.000001) * 1000000)";
    assert_doubted(&check(jackpot, |_| costs(whole(2))));
    assert_status(&check(jackpot, |_| costs(ratio(1, 2))), Status::Failed);
    assert_doubted(&check(&source("geometric"), cost_is(Stance::Equal, Amount::Settled(1.5))));
    assert_status(&check(&source("geometric"), cost_is(Stance::Equal, Amount::Settled(2.5))), Status::Failed);
    assert_doubted(&check(&source("geometric"), cost_is(Stance::Equal, Amount::Approximate(2.5))));
}

#[test]
fn an_interval_is_compared_by_its_ends() {
    let tiny = || whole(10).checked_pow(-40).unwrap();
    for (low, status) in [(whole(2) - tiny(), Status::Passed), (whole(2) + tiny(), Status::Failed)] {
        let amount = Amount::Between([low.clone(), low + whole(2) * tiny()]);
        assert_status(&check(&source("geometric"), cost_is(Stance::Equal, amount)), status);
    }
}

#[test]
fn a_claim_that_is_wrong_only_past_a_threshold_fails_there() {
    let at = |n| Point { sizes: vec![whole(n)], params: Vec::new() };
    let past = |first, cost: fn(i64) -> i64| {
        let text = "def f n = if n <= 9 then charge n else (charge 2; f (n - 1))\ndef main n = f n";
        let thresholds = [Threshold { first: at(first), others: vec![at(first + 1)] }];
        verdict_past(text, Inputs::Every, &[], &thresholds, |point| costs(whole(cost(size(point, 0))))).validation
    };
    let right = |n: i64| n.max(2 * n - 9);
    assert_eq!(past(10, right).detail, "equal to the concrete semantics for n = 0..6, and at n = 10, 11");
    assert_eq!(past(5, right).detail, "equal to the concrete semantics for n = 0..6");
    assert!(past(1 << 40, right).detail.ends_with("could not reach the change of case at n = 1099511627776"));
    let wrong = past(10, |n| n);
    assert!(wrong.status == Status::Failed && wrong.detail.starts_with("at n = 10,"), "{wrong:?}");
}

#[test]
fn what_cannot_be_evaluated_is_skipped_with_a_reason() {
    let fixed = |name, n, cost| verdict(&source(name), Inputs::Every, &[n], |_| costs(whole(cost))).validation;
    assert_eq!(fixed("hanoi", 30, (1 << 30) - 1).detail, "equal to the concrete semantics for n = 30");
    let long = fixed("factorial", 1 << 40, 1 << 40);
    assert_status(&long, Status::Skipped);
    assert_eq!(long.detail, "could not evaluate the program at n = 1099511627776: it takes too many steps");
    assert_status(&fixed("qsort", 1 << 40, 0), Status::Skipped);
    assert_status(&check("def main = charge (rand (10^30))", |_| costs(whole(0))), Status::Skipped);
    assert_eq!(check(&source("hanoi"), |_| Vec::new()).detail, "there is no claim to compare");
}

#[test]
fn a_run_time_error_is_reported_with_its_point() {
    let found = verdict("def main n = charge 1; 1 / (3 - n)", Inputs::Every, &[], |_| costs(whole(1)));
    assert_status(&found.validation, Status::Passed);
    assert!(matches!(found.failure, Some((Some(_), text)) if text == "division by zero at n = 3"));
}
