//! Draws recurrences of each class, and iterates them in floats with no help from the algebra.

use std::collections::HashMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{is_near, solved, value};
use crate::algebra::{PathCondition, Var};
use crate::base::number::{Rational, whole};
use crate::prove::{Ledger, Solution};
use crate::recurrence::examples;

const DRAWS: usize = 16;

fn solution(text: &str) -> (Solution, Var) {
    solved(&mut examples::read(&format!("# drawn\n{text}")).remove(0))
}

/// `factor·n^(halves/2)·(log n)^logs`.
struct Toll {
    factor: i32,
    halves: i32,
    logs: i32,
}

impl Toll {
    fn draw(random: &mut ChaCha8Rng) -> Toll {
        Toll { factor: random.random_range(1..4), halves: random.random_range(0..5), logs: random.random_range(0..2) }
    }

    fn text(&self) -> String {
        format!("{}*n^({}/2)*log(n)^{}", self.factor, self.halves, self.logs)
    }

    fn at(&self, n: f64) -> f64 {
        f64::from(self.factor) * n.sqrt().powi(self.halves) * n.ln().powi(self.logs)
    }
}

/// The ratio to the class must be about the same at both sizes, and that to the leading term must close in on 1.
fn check_growth(text: &str, values: [(u128, f64); 2], drift: f64) {
    let mut example = examples::read(&format!("# drawn\n{text}")).remove(0);
    let (root, size) = (example.formula("T(n)"), example.formula("n").as_var().unwrap().clone());
    // No method runs, so the growth comes from the theorems alone.
    let (system, mut ledger) = (&example.system, Ledger::default());
    ledger.enter(ledger.goal(system, &example.unknowns), None, None);
    let mut solution = ledger.solution(system, &root, &PathCondition::default(), std::slice::from_ref(&size));
    ledger.add_growth(system, &mut solution);
    let growth = solution.growth();
    let theta = growth.theta.unwrap_or_else(|| panic!("no growth for {text}"));
    let [near, far] = values.map(|(n, truth)| truth / value(&theta, &size, Rational::from(n)));
    assert!((far / near).ln().abs() < drift.ln(), "{text}: the ratio to {theta:?} goes from {near} to {far}");
    if let Some(leading) = growth.leading {
        let [near, far] = values.map(|(n, truth)| (truth / value(&leading, &size, Rational::from(n)) - 1.0).abs());
        assert!(far < 0.02 || far < 0.92 * near, "{text}: {leading:?} is off by {near}, then by {far}");
    }
}

#[test]
fn halving_forms_equal_iteration() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..2 * DRAWS {
        let (divisor, is_balanced) = (random.random_range(2..5_usize), random.random_bool(0.5));
        let offset = random.random_range(0..divisor);
        let offsets = if is_balanced { 0..divisor } else { offset..offset + 1 };
        let [weight, constant, first, rise] = [1..4, 0..4, 0..4, 0..3].map(|range| random.random_range(range));
        let (slope, start) = (if is_balanced { random.random_range(0..3) } else { 0 }, random.random_range(2..5));
        let calls: String = offsets.clone().map(|c| format!(" + {weight}*T(floor((n + {c})/{divisor}))")).collect();
        let text = format!("T(n) = ite(n < {start}, {first} + {rise}*n, {slope}*n + {constant}{calls})");
        let (solution, size) = solution(&text);
        let exact = solution.exact.clone().unwrap_or_else(|| panic!("no formula for {text}"));
        let mut values: Vec<usize> = Vec::new();
        for n in 0..=100 {
            let called = || offsets.clone().map(|c| weight * values[(n + c) / divisor]).sum::<usize>();
            values.push(if n < start { first + rise * n } else { slope * n + constant + called() });
            assert!(is_near(value(&exact, &size, whole(n as i64)), values[n] as f64), "{text}: {exact:?} at {n}");
        }
    }
}

#[test]
fn akra_bazzi_agrees_with_iteration() {
    fn iterate(n: u128, calls: &[(u32, u128)], toll: &Toll, known: &mut HashMap<u128, f64>) -> f64 {
        if n < 2 {
            return 1.0;
        } else if let Some(value) = known.get(&n) {
            return *value;
        }
        let called =
            calls.iter().map(|(weight, divisor)| f64::from(*weight) * iterate(n / divisor, calls, toll, known));
        let value = called.sum::<f64>() + toll.at(n as f64);
        known.insert(n, value);
        value
    }
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..2 * DRAWS {
        let count = random.random_range(1..3);
        let calls: Vec<_> = (0..count).map(|_| (random.random_range(1..5), random.random_range(2..5))).collect();
        let toll = Toll::draw(&mut random);
        let terms: String =
            calls.iter().map(|(weight, divisor)| format!(" + {weight}*T(floor(n/{divisor}))")).collect();
        // Powers of the divisor keep a periodic factor the same at both sizes.
        let base = if calls.iter().all(|(_, divisor)| *divisor == 3) { 3_u128.pow(38) } else { 1 << 60 };
        let values = [base, base * base].map(|n| (n, iterate(n, &calls, &toll, &mut HashMap::new())));
        check_growth(&format!("T(n) = ite(n < 2, 1, {}{terms})", toll.text()), values, 1.3);
    }
}

#[test]
fn weighted_histories_agree_with_iteration() {
    const LAST: usize = 1 << 18;
    let mut random = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..DRAWS {
        let (weight, power, part) = (random.random_range(1..4), random.random_range(0..2), random.random_range(2..5));
        let toll = Toll { halves: 2 * random.random_range(0..4), logs: 0, ..Toll::draw(&mut random) };
        let (mut values, mut totals) = (Vec::new(), vec![0.0]);
        for n in 0..=LAST {
            let history = || f64::from(weight) * (totals[n] - totals[n / part]) / (n as f64).powi(power + 1);
            values.push(if n < 2 { 1.0 } else { toll.at(n as f64) + history() });
            totals.push(totals[n] + (n as f64).powi(power) * values[n]);
        }
        let history = format!("{weight}*sum(k, floor(n/{part}), n - 1, k^{power}*T(k))/n^{}", power + 1);
        let text = format!("T(n) = ite(n < 2, 1, {} + {history})", toll.text());
        check_growth(&text, [LAST / 64, LAST].map(|n| (n as u128, values[n])), 1.35);
    }
}

#[test]
fn binomial_splits_agree_with_iteration() {
    const LAST: usize = 1024;
    let mut random = ChaCha8Rng::seed_from_u64(4);
    for _ in 0..DRAWS / 2 {
        let (weight, sides) = (random.random_range(1..4), random.random_range(2..4));
        let toll = Toll { halves: 2 * random.random_range(0..4), logs: 0, ..Toll::draw(&mut random) };
        let (bias, mut row, mut values) = (1.0 / f64::from(sides), vec![1.0], Vec::<f64>::new());
        for n in 0..=LAST {
            let lower: f64 = values.iter().zip(&row).map(|(value, chance)| value * chance).sum();
            let value = (toll.at(n as f64) + f64::from(weight) * lower) / (1.0 - f64::from(weight) * row[n]);
            values.push(if n < 2 { 1.0 } else { value });
            let chance = |k: Option<usize>| k.and_then(|k| row.get(k)).copied().unwrap_or(0.0);
            row = (0..=n + 1).map(|k| bias * chance(k.checked_sub(1)) + (1.0 - bias) * chance(Some(k))).collect();
        }
        let split = format!("sum(k, 0, n, binomial(n, k)*({sides} - 1)^(n - k)*T(k))/{sides}^n");
        let text = format!("T(n) = ite(n < 2, 1, {} + {weight}*{split})", toll.text());
        check_growth(&text, [LAST / 4, LAST].map(|n| (n as u128, values[n])), 1.2);
    }
}

#[test]
fn subtractive_recurrences_agree_with_iteration() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    for _ in 0..DRAWS {
        let (distance, [near, far]) = (random.random_range(2..4), [1..4, 0..3].map(|range| random.random_range(range)));
        let toll = Toll { logs: 1, ..Toll::draw(&mut random) };
        let last = if near + far > 2 { 600 } else { 100_000 };
        let mut values = vec![1.0; distance];
        for n in distance..=last {
            let called = f64::from(near) * values[n - 1] + f64::from(far) * values[n - distance];
            values.push(toll.at(n as f64) + called / 2.0);
        }
        let calls = format!("({near}*T(n - 1) + {far}*T(n - {distance}))/2");
        let text = format!("T(n) = ite(n < {distance}, 1, {} + {calls})", toll.text());
        check_growth(&text, [last / 4, last].map(|n| (n as u128, values[n])), 1.05);
    }
}
