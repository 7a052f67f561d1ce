//! What a report tells people, in order and in words, with its formulas written but nothing laid out.
//!
//! The cases `n = 0 ↦ 0` and `true ↦ 1 + T(n − 1)` of `T` become the statements `T(0) = 0` and
//! `T(n) = 1 + T(n − 1)`, the second with the condition "otherwise".

use super::model::{Equation, Findings, Page, Quantity, Row, Subject, SymbolRange};
use crate::base::diagnostic::Note;
use crate::base::number::{Rational, RationalExt};
use crate::calculus::Inputs;
use crate::notation::formula::{Case, Comparison, Condition, Formula};
use crate::notation::mentions::Mentions;
use crate::notation::print::{Landau, Typeset};
use crate::recurrence::Stance;
use crate::validate::{Status, Validation};

/// A fraction with a longer numerator or denominator is only shown rounded.
const READABLE_BITS: usize = 80;
const ROUNDED_DIGITS: usize = 7;

pub enum Piece {
    Words(String),
    Math(String),
}

pub type Sentence = Vec<Piece>;

/// One case of an equation or a result, all in math.
pub struct Statement {
    pub left: String,
    pub relation: &'static str,
    /// The right side, in the pieces between which a line may break.
    pub terms: Vec<String>,
    pub condition: Option<String>,
}

pub struct Definition {
    /// The unknown at its parameters, and what it stands for.
    pub meaning: Option<(String, Sentence)>,
    pub statements: Vec<Statement>,
}

pub struct Line {
    pub sentence: Sentence,
    /// In math.
    pub condition: Option<String>,
}

/// One labelled answer, such as the growth.
pub struct Entry {
    pub label: &'static str,
    pub lines: Vec<Line>,
    /// Whether it is proved, where that needs saying.
    pub verdict: Option<&'static str>,
}

pub struct Outline {
    pub heading: Sentence,
    /// Which inputs the results speak of, where that needs saying.
    pub scope: Option<&'static str>,
    /// Each with its place. They stand before all that they cast doubt on.
    pub warnings: Vec<Sentence>,
    pub definitions: Vec<Definition>,
    pub entries: Vec<Entry>,
    /// Cells in math, with the header first; empty if there is no table.
    pub table: Vec<Vec<String>>,
}

pub fn outline(page: Page, notation: &impl Typeset) -> Outline {
    let findings = page.findings;
    let writer = Writer { findings, notation };
    let adds_values = |row: &Row| {
        (row.variance.is_some() && findings.variance.as_ref().is_some_and(|own| own.quantity.exact.is_empty()))
            || (row.result.is_some() && findings.result.as_ref().is_some_and(|own| own.quantity.exact.is_empty()))
    };
    let is_needed = findings.cost.exact.is_empty() || findings.values.iter().any(adds_values);
    let has_table = !findings.values.is_empty() && (page.wants_table || is_needed);
    Outline {
        heading: writer.heading(),
        scope: match (findings.inputs, findings.has_keys) {
            (Inputs::Every, true) => Some("for every order of distinct keys"),
            (Inputs::Random, true) => Some("averaged over random orders of distinct keys"),
            (_, false) => None,
        },
        warnings: findings.warnings.iter().map(placed).collect(),
        definitions: writer.definitions(),
        entries: writer.entries(),
        table: if has_table { writer.table() } else { Vec::new() },
    }
}

pub(super) fn words(text: impl Into<String>) -> Piece {
    Piece::Words(text.into())
}

fn placed(Note { text, place }: &Note) -> Sentence {
    vec![words(place.map(|(line, column)| format!("line {line}, column {column}: ")).unwrap_or_default() + text)]
}

pub(super) fn line(sentence: Sentence) -> Line {
    Line { sentence, condition: None }
}

pub(super) fn entry(label: &'static str, lines: impl IntoIterator<Item = Line>) -> Entry {
    Entry { label, lines: lines.into_iter().collect(), verdict: None }
}

pub(super) fn separated(clauses: Vec<Sentence>) -> Sentence {
    clauses.into_iter().flat_map(|clause| [words(", ")].into_iter().chain(clause)).skip(1).collect()
}

pub(super) fn at_params(equation: &Equation) -> Formula {
    Formula::Call(equation.name.clone(), equation.params.iter().cloned().map(Formula::Name).collect())
}

/// `T(0, m)` for `T(n, m)` in the case `n = 0`, if the arguments can carry the whole condition.
fn pinned(unknown: &Formula, case: &Case) -> Option<Formula> {
    let Formula::Call(name, arguments) = unknown else { return None };
    let conjuncts = match &case.when {
        Condition::And(parts) if !parts.is_empty() => parts,
        only => std::slice::from_ref(only),
    };
    let mentioned = Mentions::of_formula(&case.value).variables;
    let mut arguments = arguments.clone();
    for conjunct in conjuncts {
        let Condition::Compare(variable @ Formula::Name(size), Comparison::Equal, number @ Formula::Number(_)) =
            conjunct
        else {
            return None;
        };
        if mentioned.contains(&size.as_str()) {
            return None;
        }
        arguments.contains(variable).then_some(())?;
        arguments =
            arguments.iter().map(|own| own.replaced(&|part| (part == variable).then(|| number.clone()))).collect();
    }
    Some(Formula::Call(name.clone(), arguments))
}

pub(super) struct Writer<'a, N> {
    pub findings: &'a Findings,
    pub notation: &'a N,
}

impl<N: Typeset> Writer<'_, N> {
    fn heading(&self) -> Sentence {
        let Findings { subject, sizes, symbols, fixed, .. } = self.findings;
        let name = |name: &str| self.notation.variable(name).text;
        let is_text = |variable: &str, text: &str| vec![Piece::Math(name(variable)), words(format!(" = {text}"))];
        let mut clauses: Vec<Sentence> =
            sizes.iter().filter_map(|size| Some(is_text(&size.name, size.meaning.as_ref()?))).collect();
        clauses.extend(symbols.iter().filter_map(|symbol| {
            Some(vec![Piece::Math(match symbol.range {
                SymbolRange::Real | SymbolRange::Invented | SymbolRange::Initial => return None,
                SymbolRange::Int => return Some(vec![Piece::Math(name(&symbol.name)), words(" is whole")]),
                SymbolRange::NonNegative => format!("{} {} 0", name(&symbol.name), N::WORDS.at_least),
                SymbolRange::Probability => format!("0 < {} < 1", name(&symbol.name)),
                SymbolRange::Positive => format!("{} > 0", name(&symbol.name)),
                SymbolRange::Nat => format!("{} {}", name(&symbol.name), N::IS_NATURAL),
            })])
        }));
        clauses.extend(fixed.iter().map(|(variable, value)| match value {
            Formula::Name(literal) => is_text(variable, literal),
            _ => vec![Piece::Math(format!("{} = {}", name(variable), self.notation.formula(value)))],
        }));
        let link = if clauses.is_empty() { "" } else { ", where " };
        let title = match subject {
            Subject::Program { entry } => format!("Expected cost of {entry}"),
            Subject::Recurrence { .. } => "The recurrence as it was read".to_owned(),
        };
        [words(title + link)].into_iter().chain(separated(clauses)).collect()
    }

    /// The root, if it is simply the first unknown at the sizes.
    fn simple_root(&self) -> Option<&Formula> {
        let sizes = self.findings.sizes.iter().map(|size| Formula::Name(size.name.clone())).collect();
        let simple = Formula::Call(self.findings.equations.first()?.name.clone(), sizes);
        let is_typed = matches!(self.findings.subject, Subject::Recurrence { .. });
        self.findings.cost.root.as_ref().filter(|root| **root == simple || is_typed)
    }

    fn definitions(&self) -> Vec<Definition> {
        let Findings { equations, cost, .. } = self.findings;
        let mut definitions = Vec::new();
        if let (Some(root), None, false) = (&cost.root, self.simple_root(), equations.is_empty()) {
            let case = Case { when: Condition::True, value: root.clone() };
            definitions.push(Definition { meaning: None, statements: self.statements(None, Stance::Equal, &[case]) });
        }
        let needs_meanings = definitions.len() + equations.len() > 1;
        definitions.extend(equations.iter().map(|equation| {
            let unknown = at_params(equation);
            let domain = equation.domain.iter().map(|domain| Piece::Math(self.notation.condition(domain)));
            let meaning = [words(&equation.meaning)].into_iter().chain(domain.flat_map(|math| [words(", for "), math]));
            let is_explained = (needs_meanings || equation.domain.is_some()) && !equation.meaning.is_empty();
            Definition {
                meaning: is_explained.then(|| (self.notation.formula(&unknown), meaning.collect())),
                statements: self.statements(Some(&unknown), equation.relation, &equation.cases),
            }
        }));
        definitions
    }

    /// With no unknown for the left side, the word "cost" stands there.
    pub(super) fn statements(&self, unknown: Option<&Formula>, relation: Stance, cases: &[Case]) -> Vec<Statement> {
        let relation = self.notation.comparison(match relation {
            Stance::Equal => Comparison::Equal,
            Stance::AtMost => Comparison::LessOrEqual,
            Stance::AtLeast => Comparison::GreaterOrEqual,
        });
        let statement = |(place, case): (usize, &Case)| {
            let pinned = unknown.and_then(|unknown| pinned(unknown, case));
            let left = pinned.as_ref().or(unknown);
            Statement {
                left: left.map_or_else(|| self.notation.word("cost"), |left| self.notation.formula(left)),
                relation,
                terms: self.notation.signed_terms(&case.value),
                condition: if pinned.is_some() { None } else { self.condition(place, case) },
            }
        };
        cases.iter().enumerate().map(statement).collect()
    }

    pub(super) fn condition(&self, place: usize, case: &Case) -> Option<String> {
        match case.when {
            Condition::True => (place > 0).then(|| self.notation.word("otherwise")),
            _ => Some(self.notation.condition(&case.when)),
        }
    }

    fn entries(&self) -> Vec<Entry> {
        let Findings { cost, termination, assumptions, notes, .. } = self.findings;
        let (is_typed, conventions) = match &self.findings.subject {
            Subject::Recurrence { conventions } => (true, &conventions[..]),
            Subject::Program { .. } => (false, &[][..]),
        };
        let is_bounded = [&cost.theta, &cost.big_o, &cost.big_omega].iter().any(|class| class.is_some());
        let mut entries = vec![
            match cost.exact[..] {
                [] if !cost.general.is_empty() => self.result("general form", Stance::Equal, &cost.general, "proved"),
                [] if is_typed && is_bounded => entry("closed form", []),
                [] => entry("closed form", [line(vec![words("not solved")])]),
                _ => self.result("closed form", Stance::Equal, &cost.exact, "proved"),
            },
            self.result("upper bound", Stance::AtMost, &cost.upper, "proved"),
            self.result("lower bound", Stance::AtLeast, &cost.lower, "proved"),
            self.result("conjecture", Stance::Equal, &cost.conjecture, "not proved"),
            entry("growth", self.growth(cost)),
            entry("terminates", termination.iter().flat_map(|termination| self.termination(termination))),
        ];
        entries.extend(self.findings.variance.iter().flat_map(|variance| self.variance(variance)));
        entries.extend(self.findings.tail.iter().flat_map(|tail| self.tail(tail)));
        entries.extend(self.findings.result.iter().flat_map(|result| self.mean_result(result)));
        entries.extend([
            self.validation(),
            entry(
                "expected",
                self.findings.expectation.iter().map(|expectation| {
                    let verdict = if expectation.is_proved { "proved" } else { "NOT proved" };
                    line(vec![words(format!("{}: {verdict}", expectation.bound))])
                }),
            ),
            entry("reading", conventions.iter().map(|convention| line(vec![words(convention)]))),
            entry("assuming", assumptions.iter().map(|assumption| line(vec![words(assumption)]))),
        ]);
        entries.extend(notes.iter().map(|note| entry("note", [line(placed(note))])));
        entries.retain(|entry| !entry.lines.is_empty());
        entries
    }

    fn result(&self, label: &'static str, relation: Stance, cases: &[Case], verdict: &'static str) -> Entry {
        let rounded = |case: &Case| match &case.value {
            Formula::Number(number) if number.bits() > READABLE_BITS && number.as_f64().is_normal() => {
                format!(" {}", self.value(&case.value, false))
            }
            _ => String::new(),
        };
        let as_line = |(Statement { left, relation, terms, condition }, case)| Line {
            sentence: vec![Piece::Math(format!("{left} {relation} {}{}", terms.join(" "), rounded(case)))],
            condition,
        };
        let lines = self.statements(self.simple_root(), relation, cases).into_iter().zip(cases).map(as_line);
        Entry { verdict: Some(verdict), ..entry(label, lines) }
    }

    pub(super) fn growth(&self, cost: &Quantity) -> Option<Line> {
        let class = |class, growth: &Option<Formula>| growth.as_ref().map(|growth| self.notation.class(class, growth));
        let mut parts: Vec<String> = match class(Landau::Theta, &cost.theta) {
            Some(theta) => vec![theta],
            None => class(Landau::BigO, &cost.big_o).into_iter().chain(class(Landau::Omega, &cost.big_omega)).collect(),
        };
        parts.extend(cost.leading.iter().map(|term| format!("{} {}", N::ASYMPTOTIC, self.notation.formula(term))));
        (!parts.is_empty()).then(|| line(separated(parts.into_iter().map(|part| vec![Piece::Math(part)]).collect())))
    }

    fn termination(&self, termination: &Quantity) -> Vec<Line> {
        let sentence = |bound: &str, value: &Formula, caveat: &str| {
            vec![words(format!("with probability {bound}")), Piece::Math(self.notation.formula(value)), words(caveat)]
        };
        let Quantity { root, exact, lower, upper, conjecture, .. } = termination;
        let kinds =
            [("", exact, ""), ("at least ", lower, ""), ("at most ", upper, ""), ("", conjecture, ", not proved")];
        let mut lines = Vec::new();
        for (bound, cases, caveat) in kinds {
            lines.extend(cases.iter().enumerate().map(|(place, case)| Line {
                sentence: sentence(bound, &case.value, caveat),
                condition: self.condition(place, case),
            }));
        }
        if lines.is_empty() {
            lines.push(line(match root {
                Some(root) => sentence("", root, ", not solved"),
                None => vec![words("not known")],
            }));
        }
        lines
    }

    fn validation(&self) -> Entry {
        let Validation { status, detail, .. } = &self.findings.validation;
        let link = if detail.is_empty() { "" } else { ": " };
        match status {
            Status::Passed => entry("validated", detail.split("; ").map(|part| line(vec![words(part)]))),
            Status::Failed => entry("validation", [line(vec![words(format!("FAILED{link}{detail}"))])]),
            Status::Skipped => entry("validation", [line(vec![words(format!("skipped{link}{detail}"))])]),
        }
    }

    fn table(&self) -> Vec<Vec<String>> {
        let rows = &self.findings.values;
        let mut header: Vec<_> = rows[0].at.iter().map(|(name, _)| self.notation.variable(name).text).collect();
        header.push(self.simple_root().map_or_else(|| self.notation.word("cost"), |root| self.notation.formula(root)));
        let has_variance = rows.iter().any(|row| row.variance.is_some());
        let result = self.findings.result.as_ref().filter(|_| rows.iter().any(|row| row.result.is_some()));
        header.extend(has_variance.then(|| self.notation.word("variance")));
        header.extend(result.map(|result| self.notation.word(&format!("mean {}", result.measure))));
        let cells = |row: &Row| {
            let sizes = row.at.iter().map(|&(_, size)| self.notation.number(&size.into()).text);
            let others = has_variance.then_some(&row.variance).into_iter().chain(result.map(|_| &row.result));
            let others =
                others.map(|cell| cell.as_ref().map_or(self.notation.word("?"), |cell| self.value(cell, false)));
            sizes.chain([self.value(&row.cost, row.from_below)]).chain(others).collect()
        };
        [header].into_iter().chain(rows.iter().map(cells)).collect()
    }

    /// `3`, `8/3 ≈ 2.666667`, `≈ 2.666667` or, from below, `≥ 2.666667`.
    fn value(&self, value: &Formula, from_below: bool) -> String {
        let sign = if from_below { N::WORDS.at_least } else { N::APPROXIMATE };
        let rounded = |sign: &str, value: f64| format!("{sign} {}", self.notation.decimal(value, ROUNDED_DIGITS).text);
        let in_full = || {
            let bound = if from_below { format!("{sign} ") } else { String::new() };
            bound + &self.notation.formula(value)
        };
        match value {
            Formula::Decimal(value) => rounded(sign, *value),
            Formula::Number(number) if !number.as_f64().is_normal() => in_full(),
            Formula::Number(number) if number.bits() > READABLE_BITS => rounded(sign, number.as_f64()),
            Formula::Number(number) if !number.is_int() => {
                let short = format!("{:.*e}", ROUNDED_DIGITS - 1, number.as_f64());
                let ends = (number * Rational::from(10_u64.pow(ROUNDED_DIGITS as u32))).is_int();
                let sign = if ends && short.parse() == Ok(number.as_f64()) { "=" } else { N::APPROXIMATE };
                format!("{} {}", in_full(), rounded(sign, number.as_f64()))
            }
            _ => in_full(),
        }
    }
}
