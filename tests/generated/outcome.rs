//! Runs one program through the public API, and says how it went.

use std::panic;
use std::time::Duration;

use certrec::{Format, Inputs, Options};
use serde_json::Value;

#[derive(Debug, PartialEq)]
pub enum Outcome {
    /// The quantity has a closed form, and validation passed.
    Solved,
    /// The quantity has a formula that bounds it from above, and validation passed.
    Bounded,
    /// Validation passed on less.
    Consistent,
    /// Nothing was claimed, or nothing could be compared.
    Unchecked,
    Fault(String),
}

impl Outcome {
    /// The outcome speaks of the quantity under this key of the report.
    pub fn of(source: &str, inputs: Option<Inputs>, key: &str) -> Outcome {
        let mut options = Options::default();
        // Only the count of steps may limit the work, or a slow machine would solve less.
        (options.inputs, options.timeout) = (inputs, Duration::MAX);
        (options.tail, options.result) = (key != "cost", key != "cost");
        let json = panic::catch_unwind(|| {
            let report = certrec::extract(source, &options)?;
            Ok::<_, certrec::Error>(report.render(Format::Json))
        });
        match json {
            Err(_) => Outcome::Fault("a panic".to_owned()),
            Ok(Err(error)) => Outcome::Fault(format!("it does not compile: {error}")),
            Ok(Ok(json)) => Outcome::of_report(&serde_json::from_str(&json).unwrap(), key),
        }
    }

    fn of_report(report: &Value, key: &str) -> Outcome {
        let validation = &report["validation"];
        match validation["status"].as_str() {
            Some("passed") if !report[key]["exact"].is_null() => Outcome::Solved,
            Some("passed") if !report[key]["upper"].is_null() => Outcome::Bounded,
            Some("passed") => Outcome::Consistent,
            Some("skipped") => Outcome::Unchecked,
            _ => Outcome::Fault(validation.to_string()),
        }
    }
}
