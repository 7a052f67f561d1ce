//! The values that flags take, and the checks that make a command line wrong before any file is read.

use std::collections::HashSet;
use std::time::Duration;

/// Why flags that clap has accepted do not fit together.
#[derive(Debug)]
pub struct Misuse(pub String);

pub fn check_repeats(param: &[String], set: &[(String, String)]) -> Result<(), Misuse> {
    if let Some(name) = repeated(param.iter()) {
        return Err(Misuse(format!("--param names `{name}` twice")));
    }
    if let Some(name) = repeated(set.iter().map(|(name, _)| name)) {
        return Err(Misuse(format!("--set fixes `{name}` twice")));
    }
    Ok(())
}

fn repeated<'a>(mut names: impl Iterator<Item = &'a String>) -> Option<&'a String> {
    let mut seen = HashSet::new();
    names.find(|name| !seen.insert(*name))
}

pub fn name(text: &str) -> Result<String, &'static str> {
    let name = text.trim();
    let starts_well = name.starts_with(|first: char| first.is_alphabetic() || first == '_');
    let goes_on_well = name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '\'' || !c.is_ascii());
    if starts_well && goes_on_well { Ok(name.to_owned()) } else { Err("expected a name, such as n") }
}

pub fn setting(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((variable, value)) if !value.trim().is_empty() => Ok((name(variable)?, value.trim().to_owned())),
        _ => Err("expected a name and a value, such as p=1/3"),
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.strip_suffix('s').unwrap_or(text).parse::<f64>().ok().filter(|&number| number > 0.0);
    let duration = |number| Duration::try_from_secs_f64(number).unwrap_or(Duration::MAX);
    number.map(duration).ok_or("expected a positive number of seconds, such as 2.5")
}
