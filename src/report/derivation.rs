//! The working behind a report: sections of steps, each a sentence with the source that it quotes and the equations
//! that it arrives at. [`chapters`] writes its formulas in a notation, and lays nothing out.

use super::outline::{Piece, Sentence, Statement, Writer, words};
use crate::notation::formula::{Case, Condition, Formula};
use crate::notation::print::{Landau, Typeset};
use crate::recurrence::Stance;

#[derive(Clone, Debug)]
pub struct Section {
    pub title: String,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub text: Vec<Phrase>,
    pub source: Vec<Excerpt>,
    pub claims: Vec<Assertion>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Phrase {
    /// Code stands between backticks.
    Words(String),
    Formula(Formula),
    Condition(Condition),
    Class(Landau, Formula),
}

/// A line of the source without its indentation. A long one is cut around the place that is meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    pub line: usize,
    pub text: String,
}

/// An equation or inequality. The first case whose condition holds applies, and nothing is said where none does.
#[derive(Clone, Debug, PartialEq)]
pub struct Assertion {
    pub left: Formula,
    pub relation: Stance,
    pub cases: Vec<Case>,
}

/// A [`Section`] in a notation.
pub struct Chapter<'a> {
    pub title: &'a str,
    pub passages: Vec<Passage<'a>>,
}

/// A [`Step`] in a notation.
pub struct Passage<'a> {
    pub sentence: Sentence,
    pub source: &'a [Excerpt],
    pub statements: Vec<Statement>,
}

pub fn sentence(text: &[Phrase], notation: &impl Typeset) -> Sentence {
    let piece = |phrase: &Phrase| match phrase {
        Phrase::Words(text) => words(text),
        Phrase::Formula(formula) => Piece::Math(notation.formula(formula)),
        Phrase::Condition(condition) => Piece::Math(notation.condition(condition)),
        Phrase::Class(class, growth) => Piece::Math(notation.class(*class, growth)),
    };
    text.iter().map(piece).collect()
}

/// The derivation of a report, which is empty unless it was asked for.
pub fn chapters<'a>(findings: &'a super::Findings, notation: &impl Typeset) -> Vec<Chapter<'a>> {
    let writer = Writer { findings, notation };
    let statements = |claim: &Assertion| writer.statements(Some(&claim.left), claim.relation, &claim.cases);
    let passage = |step: &'a Step| Passage {
        sentence: sentence(&step.text, notation),
        source: &step.source,
        statements: step.claims.iter().flat_map(statements).collect(),
    };
    let chapter =
        |section: &'a Section| Chapter { title: &section.title, passages: section.steps.iter().map(passage).collect() };
    findings.derivation.iter().map(chapter).collect()
}
