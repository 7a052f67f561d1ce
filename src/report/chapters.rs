//! Writes the formulas of a derivation in a notation, and lays nothing out.

use super::derivation::{Assertion, Excerpt, Phrase, Section, Step};
use super::model::Findings;
use super::outline::{Piece, Sentence, Statement, Writer, words};
use crate::notation::print::Typeset;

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

fn sentence(text: &[Phrase], notation: &impl Typeset) -> Sentence {
    let piece = |phrase: &Phrase| match phrase {
        Phrase::Words(text) => words(text),
        Phrase::Formula(formula) => Piece::Math(notation.formula(formula)),
        Phrase::Condition(condition) => Piece::Math(notation.condition(condition)),
        Phrase::Class(class, growth) => Piece::Math(notation.class(*class, growth)),
    };
    text.iter().map(piece).collect()
}

/// The derivation of a report, which is empty unless it was asked for.
pub fn chapters<'a>(findings: &'a Findings, notation: &impl Typeset) -> Vec<Chapter<'a>> {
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
