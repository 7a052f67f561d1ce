//! Runs one input through the public API, and says how it went.

use std::panic;
use std::time::Duration;

use certrec::{Format, Inputs, Options};
use serde_json::Value;

/// The keys of a quantity under which something is proved, from the strongest outcome down.
const CLAIMS: [(&str, Outcome); 7] = [
    ("exact", Outcome::Solved),
    ("upper", Outcome::Bounded),
    ("theta", Outcome::Classed),
    ("big_o", Outcome::Classed),
    ("leading", Outcome::Classed),
    ("lower", Outcome::Below),
    ("big_omega", Outcome::Below),
];

/// What is proved of a quantity, in a report whose claims were all compared and held. Later is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Open,
    /// A bound from below alone.
    Below,
    /// An order of growth.
    Classed,
    /// A formula that bounds it from above.
    Bounded,
    /// A closed form.
    Solved,
}

#[derive(Debug)]
pub enum Fault {
    /// A panic, a refusal or a contradiction.
    Wrong(String),
    /// A claim of which validation says that it could not compare it.
    Unchecked(String),
}

impl Outcome {
    /// The outcome for the quantity under this key of the report, or a fault. The key `solution` asks for `solve`.
    pub fn of(source: &str, inputs: Option<Inputs>, key: &str) -> Result<Outcome, Fault> {
        let mut options = Options::default();
        // Only the count of steps may limit the work, or a slow machine would solve less.
        (options.inputs, options.timeout) = (inputs, Duration::MAX);
        let is_beyond_the_mean = !matches!(key, "cost" | "solution");
        (options.tail, options.result) = (is_beyond_the_mean, is_beyond_the_mean);
        let run = || {
            let report =
                if key == "solution" { certrec::solve(source, &options) } else { certrec::extract(source, &options) };
            let report = report.map_err(|error| {
                Fault::Wrong(format!("{}: {error}", if error.is_internal() { "a panic" } else { "it is refused" }))
            })?;
            let report: Value = serde_json::from_str(&report.render(Format::Json)).unwrap();
            crate::round_trip::check(&report).map_err(Fault::Wrong)?;
            check_validation(&report)?;
            Ok(Outcome::of_quantity(&report[key]))
        };
        panic::catch_unwind(run).unwrap_or_else(|_| Err(Fault::Wrong("a panic".to_owned())))
    }

    fn of_quantity(quantity: &Value) -> Outcome {
        CLAIMS.iter().find(|(key, _)| !quantity[key].is_null()).map_or(Outcome::Open, |(_, outcome)| *outcome)
    }
}

fn check_validation(report: &Value) -> Result<(), Fault> {
    let validation = &report["validation"];
    if !matches!(validation["status"].as_str(), Some("passed" | "skipped")) {
        return Err(Fault::Wrong(validation.to_string()));
    }
    let claims = |key: &&str| Outcome::of_quantity(&report[key]) != Outcome::Open;
    let says = |words: &str| validation["detail"].as_str().is_some_and(|detail| detail.contains(words));
    // Beside a formula that was compared, a class may stay unconfirmed: `H(n) + 80` nears `log n` too slowly.
    let is_class_alone = |key: &str| Outcome::of_quantity(&report[key]) == Outcome::Classed;
    let is_untested = says("growth not confirmed") || says("growth not tested");
    if is_untested && ["cost", "solution"].into_iter().any(is_class_alone) {
        return Err(Fault::Unchecked(format!("the growth could not be checked: {validation}")));
    }
    let was_left_out = |key: &&str| says(&format!("{key} not compared"));
    let unchecked = match validation["status"].as_str() {
        Some("passed") => ["variance", "result"].into_iter().filter(was_left_out).find(claims),
        _ => ["cost", "solution", "termination", "variance", "result"].into_iter().find(claims),
    };
    unchecked.map_or(Ok(()), |key| Err(Fault::Unchecked(format!("the {key} could not be checked: {validation}"))))
}

#[test]
fn a_claim_that_was_not_compared_is_a_fault() {
    let report = |status: &str, detail: &str, key: &str| serde_json::json!({ key: { "theta": "n" }, "validation": { "status": status, "detail": detail } });
    assert!(check_validation(&report("passed", "equal", "cost")).is_ok());
    assert!(check_validation(&report("skipped", "there is no claim", "other")).is_ok());
    assert!(matches!(check_validation(&report("failed", "growth not tested", "cost")), Err(Fault::Wrong(_))));
    assert!(check_validation(&report("passed", "equal; growth not tested: too dear", "cost")).is_err());
    assert!(check_validation(&report("passed", "equal; growth not confirmed: too slow", "cost")).is_err());
    assert!(check_validation(&report("skipped", "too long", "cost")).is_err());
    assert!(check_validation(&report("passed", "equal; result not compared: too long", "result")).is_err());
}
