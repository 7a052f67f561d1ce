//! The evaluator and the sampler on programs whose denotations are known.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::heap::Word;
use super::*;
use crate::base::number::{Rational, ratio, whole};
use crate::calculus::{Program, Value};
use crate::frontend::cert::typing::compile;

const STEPS: u64 = 3_000_000;

fn program(text: &str) -> Program {
    compile(text, None).unwrap_or_else(|errors| panic!("{errors:?}"))
}

fn numbers(arguments: &[i64]) -> Vec<Value> {
    arguments.iter().map(|&n| Value::Number(whole(n))).collect()
}

fn try_evaluate(text: &str, arguments: &[i64], demand: Demand, steps: u64) -> Result<Denotation, Halt> {
    Evaluator::new(&Relevance::new(&program(text)), &[ratio(1, 3)]).evaluate(&numbers(arguments), demand, steps)
}

fn evaluate(text: &str, arguments: &[i64]) -> Denotation {
    try_evaluate(text, arguments, Demand::Effects, STEPS).unwrap()
}

fn sample(text: &str, arguments: &[i64], runs: usize, steps: u64) -> Result<Sample, Halt> {
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    Sampler::new(&Relevance::new(&program(text)), &[]).sample(|_| numbers(arguments), false, runs, steps, &mut rng)
}

fn exact(numerator: i64, denominator: i64) -> Weight {
    Weight::exact(ratio(numerator, denominator))
}

#[track_caller]
fn assert_exact(text: &str, arguments: &[i64], cost: Weight, mass: Weight) {
    let found = evaluate(text, arguments);
    assert_eq!((found.precision, found.cost, found.mass), (Precision::Exact, cost, mass));
}

#[track_caller]
fn assert_settles(text: &str, arguments: &[i64], cost: f64) {
    let found = evaluate(text, arguments);
    assert_eq!(found.precision, Precision::Settled);
    assert_relative_eq!(found.cost.as_f64(), cost, max_relative = 1e-7);
}

#[test]
fn a_cost_counts_only_where_the_run_gets_to_it() {
    assert_exact("def main = charge 3; bottom; ()", &[], exact(3, 1), Weight::ZERO);
    assert_exact("def main = bottom; charge 3; ()", &[], Weight::ZERO, Weight::ZERO);
    assert_exact(include_str!("../../examples/half_diverges.cert"), &[], exact(4, 1), exact(1, 2));
    assert_exact(include_str!("../../examples/spin.cert"), &[], Weight::Infinite, Weight::ZERO);
    assert_exact("def spin = charge 1; spin\ndef main = bottom; spin; ()", &[], Weight::ZERO, Weight::ZERO);
    assert_exact("def spin = charge 1; spin\ndef main = () <+>_1 spin", &[], Weight::ZERO, Weight::ONE);
}

#[test]
fn finite_cycles_are_solved_exactly() {
    assert_exact(include_str!("../../examples/coin_tosses.cert"), &[20], exact((1 << 21) - 2, 1), Weight::ONE);
    assert_exact(include_str!("../../examples/fair_from_biased.cert"), &[], exact(9, 2), Weight::ONE);
    assert_exact(include_str!("../../examples/coupon_collector.cert"), &[4], exact(25, 3), Weight::ONE);
    assert_exact(include_str!("../../tests/programs/gamblers_ruin.cert"), &[70, 130], exact(9100, 1), Weight::ONE);
}

#[test]
fn the_law_of_a_result_is_exact() {
    let die = try_evaluate(include_str!("../../examples/die_from_coins.cert"), &[], Demand::Result, STEPS).unwrap();
    assert_eq!((die.cost, die.law.len()), (exact(11, 3), 6));
    assert!((1..=6).filter_map(Word::small).all(|face| die.law.contains(&(face, exact(1, 6)))));
}

#[test]
fn a_dropped_result_needs_no_law() {
    assert_exact(include_str!("../../examples/geometric.cert"), &[], exact(2, 1), Weight::ONE);
    assert_exact("def geom = charge 1; 0 <+> (let k = geom in k + 1)", &[], exact(2, 1), Weight::ONE);
    assert_exact(include_str!("../../examples/factorial.cert"), &[3000], exact(3000, 1), Weight::ONE);
    assert_exact("def main = uniform; rand (10^30); charge 1", &[], Weight::ONE, Weight::ONE);
}

#[test]
fn calls_are_tabled() {
    assert_exact(include_str!("../../examples/hanoi.cert"), &[60], exact((1 << 60) - 1, 1), Weight::ONE);
    assert_exact(include_str!("../../examples/twice.cert"), &[40], exact(1 << 40, 1), Weight::ONE);
}

#[test]
fn branching_takes_the_least_root() {
    assert_exact(include_str!("../../tests/programs/branching_subcritical.cert"), &[], exact(3, 1), Weight::ONE);
    assert_exact(include_str!("../../tests/programs/branching_critical.cert"), &[], Weight::Infinite, Weight::ONE);
    assert_exact(include_str!("../../tests/programs/branching_supercritical.cert"), &[], Weight::Infinite, exact(1, 2));
    // 1 is a root too, and the nearest simple fraction.
    let barely = evaluate("def main = () <+>_(49999/100000) (main; main)", &[]);
    assert!((0.9999..0.99997).contains(&barely.mass.as_f64()), "{barely:?}");
}

#[test]
fn an_irrational_mass_is_rounded() {
    // m = 1/2 + m²/4, and the cost is c = 1 + (1 + m) c / 4.
    let mass = 2.0 - 2.0_f64.sqrt();
    assert_settles("def main = charge 1; () <+> (bottom <+> (main; main))", &[], 4.0 / (3.0 - mass));
}

#[test]
fn infinite_state_spaces_settle_from_below() {
    assert_settles(include_str!("../../tests/programs/walk_down.cert"), &[4], 12.0);
    assert_settles(include_str!("../../examples/cost_of_result.cert"), &[], 3.0);
}

#[test]
fn infinite_costs_never_settle() {
    let symmetric = evaluate(include_str!("../../tests/programs/random_walk.cert"), &[2, 1]);
    assert_eq!(symmetric.precision, Precision::Unsettled);
    assert!(symmetric.cost.as_f64() > 100.0 && symmetric.unaccounted < 0.01, "{symmetric:?}");
    let away = evaluate(include_str!("../../tests/programs/walk_away.cert"), &[2]);
    assert_eq!(away.precision, Precision::Unsettled);
    assert_abs_diff_eq!(away.mass.as_f64(), 0.25, epsilon = 1e-9);
    assert_abs_diff_eq!(away.unaccounted, 0.75, epsilon = 1e-9);
    let petersburg = evaluate("def play stake = charge stake <+> play (2 * stake)\ndef main = play 1", &[]);
    assert_eq!(petersburg.precision, Precision::Unsettled);
}

#[test]
fn an_error_ends_its_run_and_keeps_the_cost() {
    let text = "def main = charge 2; k <- rand 4; charge (6 / k)";
    let program = program(text);
    let relevance = Relevance::new(&program);
    let mut evaluator = Evaluator::new(&relevance, &[]);
    let found = evaluator.evaluate(&[], Demand::Effects, STEPS).unwrap();
    assert_eq!((found.cost, found.mass), (exact(19, 4), exact(3, 4)));
    let Failure { span, cause } = evaluator.failure().unwrap();
    assert_eq!(cause, "division by zero");
    assert!(span.is_some_and(|span| text[span.start..span.end].contains('/')));
    assert_exact("def main = charge 1; nth 2 [1, 2]; charge 1", &[], Weight::ONE, Weight::ZERO);
    assert_exact("def main = 1 div 0; charge 1", &[], Weight::ZERO, Weight::ZERO);
}

#[test]
fn arithmetic_is_exact_past_the_size_of_a_word() {
    let holds = |test: &str| evaluate(&format!("def main = if {test} then charge 1 else ()"), &[]).cost == Weight::ONE;
    assert!(holds("(-7) div 2 = -4 and (-7) mod 2 = 1 and 7 div (-2) = -4 and 7 mod (-2) = -1"));
    assert!(holds("2^60 + 2^60 + 2^61 = 2^62 and 2^40 * 2^40 div 2^79 = 2 and 2^70 mod 2^70 = 0"));
    assert!(holds("0.1 + 0.2 = 0.3 and floor 2.5 = 2 and ceil 2.5 = 3 and (-1)^(10^30 + 1) = -1"));
    assert!(!holds("2^70 < 2^69"));
}

#[test]
fn hopeless_work_is_refused() {
    let halt = |text| try_evaluate(text, &[], Demand::Effects, STEPS).unwrap_err();
    assert_eq!(halt("def power k = 2^k\ndef main = charge (power (10^9))"), Halt::HugeNumber);
    assert_eq!(halt("def main = charge (rand (10^30))"), Halt::WideDraw);
    assert_eq!(halt("def main = charge uniform"), Halt::WideDraw);
    assert_eq!(halt("def square n = square (n * n)\ndef main = square 3; ()"), Halt::OutOfSteps);
    assert_eq!(sample("def main = charge (rand (10^30))", &[], 10, STEPS).unwrap_err(), Halt::WideDraw);
    assert_eq!(sample("def up n = 1 + up (n + 1)\ndef main = up 0", &[], 10, STEPS).unwrap_err(), Halt::OutOfSteps);
}

#[test]
fn deep_recursion_and_deep_data_need_no_stack() {
    let text = "def build n = if n then [] else n :: build (n - 1)
                def count l = case l of | [] => 0 | _ :: t => 1 + count t
                def main n = charge (count (build n))";
    assert_eq!(sample(text, &[1_000_000], 1, u64::MAX).unwrap().certain_cost, Some(Rational::from(1_000_000)));
    assert_eq!(try_evaluate(text, &[100_000], Demand::Effects, u64::MAX).unwrap().cost, exact(100_000, 1));
}

#[test]
fn sampling_is_seeded_and_counts_unfinished_runs() {
    let retry = || sample(include_str!("../../examples/uniform_retry.cert"), &[], 5000, STEPS).unwrap();
    assert_eq!(retry().costs, retry().costs);
    assert_abs_diff_eq!(retry().costs.iter().sum::<f64>() / 5000.0, 4.0, epsilon = 0.2);
    let stuck = sample("def main = charge 1; if uniform < 0.25 then bottom else ()", &[], 200, STEPS).unwrap();
    assert!((30..70).contains(&stuck.unfinished) && stuck.returned + stuck.unfinished == 200);
    assert!(stuck.costs.iter().all(|&cost| cost == 1.0));
}

fn with_costs<T>(text: &str, ask: impl FnOnce(CostSemantics) -> Result<T, Halt>) -> T {
    ask(CostSemantics { relevance: &Relevance::new(&program(text)), params: &[] }).unwrap()
}

#[test]
fn moments_keep_the_link_between_cost_and_result() {
    for (text, first, second) in [
        ("def main = charge 1; (() <+> main)", exact(2, 1), exact(6, 1)),
        ("def main = charge 2; (bottom <+> charge 4)", exact(3, 1), exact(18, 1)),
        ("def toss = (charge 1; 1) <+> 0 def main = x <- toss; charge x", exact(1, 1), exact(2, 1)),
        ("def toss = charge 2 <+> () def main = toss; toss; toss", exact(3, 1), exact(12, 1)),
        ("def main = charge 1; (() <+>_(3/4) (main; main))", exact(2, 1), exact(10, 1)),
        ("def main = charge 1; (() <+> (main; main))", Weight::Infinite, Weight::Infinite),
    ] {
        let found = with_costs(text, |costs| costs.moments(&[Vec::new()], STEPS));
        assert_eq!((found.first, found.second, found.precision), (first, second, Precision::Exact), "{text}");
    }
}

#[test]
fn a_second_moment_settles_only_if_it_is_finite() {
    let walk = "def main n = if n then () else (charge 1; (main (n - 1) <+>_(3/4) main (n + 1)))";
    let found = with_costs(walk, |costs| costs.moments(&[numbers(&[1])], STEPS));
    assert_eq!(found.precision, Precision::Settled);
    assert_abs_diff_eq!(found.second.as_f64(), 10.0, epsilon = 1e-6);
    let heavy = "def main c = charge c <+> main (c * 3 / 2)";
    assert_eq!(with_costs(heavy, |costs| costs.moments(&[numbers(&[1])], STEPS)).precision, Precision::Unsettled);
}

#[test]
fn an_infinite_distribution_is_exact_up_to_its_cap() {
    let text = "def main = charge 1; (() <+> main)";
    let found = with_costs(text, |costs| costs.distribution(&[Vec::new()], Demand::Effects, STEPS));
    let halves: Vec<_> = (1..=32).map(|cost| (whole(cost), None, exact(1, 1 << cost))).collect();
    assert_eq!((found.atoms, found.beyond), (halves, Some((whole(32), exact(1, 1 << 32)))));
}

#[test]
fn several_inputs_give_their_mixture() {
    let (text, inputs) = ("def main n = x <- rand n; charge x; replicate n x", [numbers(&[1]), numbers(&[2])]);
    let joint = with_costs(text, |costs| costs.distribution(&inputs, Demand::Result, STEPS));
    let shown = joint.atoms.into_iter().map(|(cost, result, chance)| (cost, result.unwrap().text, chance));
    let wanted = [(0, "[0]", 2), (0, "[0, 0]", 4), (1, "[1, 1]", 4)];
    assert!(shown.eq(wanted.map(|(cost, text, odds)| (whole(cost), text.to_owned(), exact(1, odds)))));
    let law = with_costs(text, |costs| costs.law(&inputs, STEPS));
    assert_eq!(law.mean(|result| result.size.clone()), Some((ratio(3, 2), Precision::Exact)));
}
