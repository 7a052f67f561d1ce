//! The report for programs. One tree is written as either JSON or YAML, so the two cannot differ.
//!
//! Formulas and conditions are always strings, and an optional key with nothing to say is left out.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};
use serde_saphyr::{DoubleQuoted, FlowMap, FlowSeq};

use super::Page;
use super::derivation::{Assertion, Phrase, Section, Step};
use super::model::{
    Equation, Level, MeanResult, Quantity, Row, Signature, Size, Subject, Symbol, SymbolRange, Tail, Variance,
};
use crate::algebra::Sort;
use crate::base::diagnostic::Note;
use crate::calculus::Inputs;
use crate::notation::formula::{Case, Formula, Function};
use crate::notation::mentions::Mentions;
use crate::notation::names::Names;
use crate::notation::print::{Landau, Notation, Plain};
use crate::recurrence::schema::{ROLE_WORDS, sort_word};
use crate::recurrence::{Role, Stance};
use crate::validate::{Evidence, Status, Validation};

/// Raised only by a change that could break a reader.
pub const FORMAT_VERSION: u32 = 1;
/// Keys that stay even when they are empty.
const REQUIRED: [&str; 6] = ["params", "equations", "cost", "solution", "cases", "at"];

pub fn tree(Page { findings, file, .. }: Page) -> Value {
    let names = Names::of(findings);
    let plain = Plain(&names);
    let setting = |(name, value): &(String, Formula)| match value {
        Formula::Name(literal) => (names.variable(name).to_owned(), json!(literal)),
        _ => (names.variable(name).to_owned(), json!(plain.formula(value))),
    };
    let measure = |size: &Size| Some((names.variable(&size.name).to_owned(), json!(size.meaning.as_ref()?)));
    let (answer, conventions) = match &findings.subject {
        Subject::Program { .. } => ("cost", &[][..]),
        Subject::Recurrence { conventions } => ("solution", &conventions[..]),
    };
    without_empty_keys(json!({
        "format": FORMAT_VERSION,
        "file": file,
        "params": findings.sizes.iter().map(|size| names.variable(&size.name)).collect::<Value>(),
        "types": findings.sizes.iter().map(|size| sort_word(size.sort)).collect::<Value>(),
        "measures": findings.sizes.iter().filter_map(measure).collect::<Map<_, _>>(),
        "symbols": findings.symbols.iter().map(|each| symbol(&names, each)).collect::<Value>(),
        "set": findings.fixed.iter().map(setting).collect::<Map<_, _>>(),
        "names": names.respelt().map(|(new, old)| (new.to_owned(), json!(old))).collect::<Map<_, _>>(),
        "inputs": match findings.inputs {
            Inputs::Every => "every",
            Inputs::Random => "random",
        },
        "distinct_keys": findings.has_keys.then_some(true),
        "assumptions": findings.assumptions,
        "conventions": conventions,
        "equations": findings.equations.iter().map(|each| equation(&plain, each)).collect::<Value>(),
        answer: quantity(&plain, &findings.cost),
        "termination": findings.termination.as_ref().map(|termination| quantity(&plain, termination)),
        "variance": findings.variance.as_ref().map(|own| variance(&plain, own)),
        "tail": findings.tail.as_ref().map(|own| tail(&plain, own)),
        "result": findings.result.as_ref().map(|own| mean_result(&plain, own)),
        "values": findings.values.iter().map(|each| row(&plain, each)).collect::<Value>(),
        "validation": validation(&findings.validation),
        "expect": findings.expectation.as_ref().map(|one| json!({"bound": one.bound, "proved": one.is_proved})),
        "notes": findings.notes.iter().map(note).collect::<Value>(),
        "warnings": findings.warnings.iter().map(note).collect::<Value>(),
        "derivation": findings.derivation.iter().map(|each| section(&plain, each)).collect::<Value>(),
    }))
}

/// The condition and the value of each case as a report by themselves would have them, and the spelling of each name.
pub fn spelt(cases: &[Case], names: &[&str]) -> (Vec<(String, String)>, Vec<String>) {
    let mut mentions = Mentions::of_cases(cases);
    mentions.variables.splice(..0, names.iter().copied());
    let plain = Plain(&Names::assign(&mentions));
    let texts = cases.iter().map(|case| (plain.condition(&case.when), plain.formula(&case.value)));
    (texts.collect(), names.iter().map(|name| plain.0.variable(name).to_owned()).collect())
}

pub fn without_empty_keys(mut object: Value) -> Value {
    let is_empty = |value: &Value| match value {
        Value::Null => true,
        Value::String(text) => text.is_empty(),
        Value::Array(items) => items.is_empty(),
        Value::Object(entries) => entries.is_empty(),
        Value::Bool(_) | Value::Number(_) => false,
    };
    if let Value::Object(entries) = &mut object {
        entries.retain(|key, value| REQUIRED.contains(&key.as_str()) || !is_empty(value));
    }
    object
}

fn symbol(names: &Names, symbol: &Symbol) -> Value {
    let name = names.variable(&symbol.name);
    let (kind, range) = match symbol.range {
        SymbolRange::Probability => ("prob", format!("0 < {name} and {name} < 1")),
        SymbolRange::NonNegative => ("real", format!("{name} >= 0")),
        SymbolRange::Real | SymbolRange::Initial => ("real", "true".to_owned()),
        SymbolRange::Positive | SymbolRange::Invented => ("real", format!("{name} > 0")),
        SymbolRange::Nat => ("nat", format!("{name} >= 0")),
        SymbolRange::Int => ("int", "true".to_owned()),
    };
    let invented = matches!(symbol.range, SymbolRange::Invented | SymbolRange::Initial).then_some(true);
    without_empty_keys(json!({ "name": name, "type": kind, "range": range, "invented": invented }))
}

fn cases(plain: &Plain, cases: &[Case]) -> Value {
    cases.iter().map(|each| case(plain, each)).collect()
}

fn case(plain: &Plain, case: &Case) -> Value {
    json!({ "when": plain.condition(&case.when), "value": plain.formula(&case.value) })
}

/// A case of an equation. If its value has a `max` or a `min`, it lists those that stand for alternatives.
fn case_with_choices(plain: &Plain, own: &Case) -> Value {
    let is_choice = |part: &Formula| match part {
        Formula::Apply(Function::Max | Function::Min, _) => Some(false),
        Formula::Apply(Function::MaxChoice | Function::MinChoice, _) => Some(true),
        _ => None,
    };
    let (mut written, extremes) = (case(plain, own), own.value.all().filter_map(is_choice).collect::<Vec<_>>());
    if !extremes.is_empty() {
        written["choices"] = (1..).zip(extremes).filter(|(_, is_choice)| *is_choice).map(|(place, _)| place).collect();
    }
    written
}

/// What is usual is left out: the least solution, over nats, on all of them.
fn equation(plain: &Plain, equation: &Equation) -> Value {
    let (role, sorts, sort) = match &equation.signature {
        Signature::Term { sorts } => (Some("term"), sorts, None),
        Signature::Unknown { role, sorts, sort } => {
            let sort = Some(sort_word(*sort)).filter(|_| *sort != role.usual_sort());
            let word = ROLE_WORDS.iter().find(|(own, _)| own == role).map(|(_, word)| *word);
            (word.filter(|_| *role != Role::Expectation), sorts, sort)
        }
    };
    let are_usual = role != Some("term") && sorts.iter().all(|sort| *sort == Sort::Nat);
    without_empty_keys(json!({
        "name": plain.0.unknown(&equation.name),
        "params": equation.params.iter().map(|name| plain.0.variable(name)).collect::<Value>(),
        "types": sorts.iter().filter(|_| !are_usual).map(|sort| sort_word(*sort)).collect::<Value>(),
        "meaning": equation.meaning,
        "role": role,
        "type": sort,
        "domain": equation.domain.as_ref().map(|domain| plain.condition(domain)),
        "relation": relation(equation.relation),
        "mirrors": equation.mirrors.as_ref().map(|name| plain.0.unknown(name)),
        "cases": equation.cases.iter().map(|each| case_with_choices(plain, each)).collect::<Value>(),
    }))
}

fn relation(relation: Stance) -> &'static str {
    match relation {
        Stance::Equal => "=",
        Stance::AtMost => "<=",
        Stance::AtLeast => ">=",
    }
}

fn section(plain: &Plain, section: &Section) -> Value {
    let phrase = |phrase: &Phrase| match phrase {
        Phrase::Words(text) => text.clone(),
        Phrase::Formula(formula) => plain.formula(formula),
        Phrase::Condition(condition) => plain.condition(condition),
        Phrase::Class(Landau::Theta, growth) => format!("Theta({})", plain.formula(growth)),
        Phrase::Class(Landau::BigO, growth) => format!("O({})", plain.formula(growth)),
        Phrase::Class(Landau::Omega, growth) => format!("Omega({})", plain.formula(growth)),
    };
    let claim = |claim: &Assertion| {
        let (left, relation) = (plain.formula(&claim.left), relation(claim.relation));
        json!({ "left": left, "relation": relation, "cases": cases(plain, &claim.cases) })
    };
    let step = |step: &Step| {
        without_empty_keys(json!({
            "text": step.text.iter().map(phrase).collect::<String>(),
            "source": step.source.iter().map(|own| json!({ "line": own.line, "text": own.text })).collect::<Value>(),
            "claims": step.claims.iter().map(claim).collect::<Value>(),
        }))
    };
    json!({ "title": section.title, "steps": section.steps.iter().map(step).collect::<Value>() })
}

fn quantity(plain: &Plain, quantity: &Quantity) -> Value {
    let formula = |formula: &Option<Formula>| formula.as_ref().map(|formula| plain.formula(formula));
    without_empty_keys(json!({
        "root": formula(&quantity.root),
        "exact": cases(plain, &quantity.exact),
        "general": cases(plain, &quantity.general),
        "upper": cases(plain, &quantity.upper),
        "lower": cases(plain, &quantity.lower),
        "theta": formula(&quantity.theta),
        "leading": formula(&quantity.leading),
        "big_o": formula(&quantity.big_o),
        "big_omega": formula(&quantity.big_omega),
        "conjecture": cases(plain, &quantity.conjecture),
        "method": quantity.method,
    }))
}

/// The keys of a quantity, after some of its own.
fn extended(mut own: Value, plain: &Plain, rest: &Quantity) -> Value {
    if let (Value::Object(own), Value::Object(rest)) = (&mut own, quantity(plain, rest)) {
        own.extend(rest);
    }
    without_empty_keys(own)
}

fn variance(plain: &Plain, variance: &Variance) -> Value {
    let own = json!({
        "defined": variance.absence.as_ref().filter(|absence| absence.is_undefined).map(|_| false),
        "reason": variance.absence.as_ref().map(|absence| &absence.reason),
        "domain": variance.domain.as_ref().map(|domain| plain.condition(domain)),
        "second_moment": variance.second_moment.as_ref().map(|root| plain.formula(root)),
    });
    extended(own, plain, &variance.quantity)
}

fn mean_result(plain: &Plain, result: &MeanResult) -> Value {
    extended(
        json!({ "measure": result.measure, "partial": result.is_partial.then_some(true) }),
        plain,
        &result.quantity,
    )
}

fn tail(plain: &Plain, tail: &Tail) -> Value {
    let value =
        |(at, cost): &(Vec<_>, f64)| json!({ "at": point(plain, at), "cost": plain.formula(&Formula::Decimal(*cost)) });
    let level = |level: &Level| {
        without_empty_keys(json!({
            "probability": plain.number(&level.probability).text,
            "cost": cases(plain, &level.cost),
            "values": level.values.iter().map(value).collect::<Value>(),
        }))
    };
    without_empty_keys(json!({
        "reason": tail.absence,
        "threshold": plain.0.variable(&tail.threshold),
        "upper": cases(plain, &tail.upper),
        "method": tail.method,
        "levels": tail.levels.iter().map(level).collect::<Value>(),
    }))
}

fn point(plain: &Plain, at: &[(String, i64)]) -> Map<String, Value> {
    at.iter().map(|(name, size)| (plain.0.variable(name).to_owned(), json!(size))).collect()
}

fn row(plain: &Plain, row: &Row) -> Value {
    without_empty_keys(json!({
        "at": point(plain, &row.at),
        "cost": plain.formula(&row.cost),
        "variance": row.variance.as_ref().map(|value| plain.formula(value)),
        "result": row.result.as_ref().map(|value| plain.formula(value)),
        "from_below": row.from_below.then_some(true),
    }))
}

fn validation(validation: &Validation) -> Value {
    without_empty_keys(json!({
        "status": match validation.status {
            Status::Passed => "passed",
            Status::Failed => "failed",
            Status::Skipped => "skipped",
        },
        "method": validation.method.map(|method| match method {
            Evidence::Exact => "exact",
            Evidence::Iterated => "iterated",
            Evidence::Sampled => "sampled",
        }),
        "points": (validation.status != Status::Skipped).then_some(validation.points),
        "detail": validation.detail,
    }))
}

pub fn note(Note { text, place }: &Note) -> Value {
    without_empty_keys(json!({ "text": text, "line": place.map(|at| at.0), "column": place.map(|at| at.1) }))
}

pub fn yaml(tree: &Value) -> String {
    let options = serde_saphyr::ser_options! { prefer_block_scalars: false, compact_list_indent: false };
    serde_saphyr::to_string_with_options(&Styled(tree), options).expect("a tree with string keys is valid YAML")
}

/// A tree in the style that reads best: a case, a row or a list of names takes one line.
struct Styled<'a>(&'a Value);

struct Entries<'a>(&'a Map<String, Value>);

impl Serialize for Styled<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            // Readers of YAML 1.1 take a bare `=`, `1_0` or `1:30` for something other than a string.
            Value::String(text) if !text.starts_with(|first: char| first.is_ascii_alphabetic()) => {
                DoubleQuoted(text.as_str()).serialize(serializer)
            }
            Value::Array(items) if items.iter().all(|item| item.as_str().is_some_and(|text| !text.contains(' '))) => {
                FlowSeq(items.iter().map(Styled).collect::<Vec<_>>()).serialize(serializer)
            }
            Value::Array(items) => serializer.collect_seq(items.iter().map(Styled)),
            Value::Object(entries)
                if ["when", "at", "range", "probability"].iter().any(|key| entries.contains_key(*key)) =>
            {
                FlowMap(Entries(entries)).serialize(serializer)
            }
            Value::Object(entries) => Entries(entries).serialize(serializer),
            scalar => scalar.serialize(serializer),
        }
    }
}

impl Serialize for Entries<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, Styled(value))))
    }
}
