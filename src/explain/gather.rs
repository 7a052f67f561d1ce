//! Writes the terms that the places of a procedure give, and their sum before it is simplified.

use super::printer::{FEW, Printer, added};
use super::terms::Term;
use crate::algebra::{Atom, Cond, Expr, FoldKind, Kind, PathCondition};
use crate::notation::formula::Condition;
use crate::recurrence::Equation;
use crate::report::derivation::{Assertion, Phrase};

pub fn gathering(is_sum: bool) -> &'static str {
    match is_sum {
        true => "Expectations add up, so the terms together give the equation.",
        false => {
            "Follow each path, add up its costs, and weigh it as said above. With the closed forms of any helpers put in, that gives the equation."
        }
    }
}

/// Each case of the equation as the plain sum of the terms that apply in it.
pub fn summed(printer: &Printer, call: &Expr, equation: &Equation, terms: &[Term]) -> Option<Vec<Assertion>> {
    let mut claims = Vec::new();
    for piece in equation.facts().pieces(&equation.body).filter(|pieces| pieces.len() <= FEW)? {
        let mut parts = Vec::new();
        for Term { when, value } in terms {
            let applies = piece.facts.decide(&Cond::all(when.iter().cloned()))?;
            parts.extend(applies.then(|| printer.formula(value).filter(|_| !value.contents().conditions)));
        }
        if !parts.is_empty() {
            claims.push(printer.written(printer.formula(call), piece.facts.conds(), added(parts))?);
        }
    }
    Some(claims).filter(|claims| !claims.is_empty())
}

/// A sum whose calls run downwards, and the same sum read backwards.
pub fn mirrored(printer: &Printer, atom: &Atom) -> Option<Assertion> {
    let Kind::Fold(fold) = atom.kind() else { return None };
    let (index, body) = fold.open();
    let falls = |argument: &Expr| argument.linear_in(&index).is_some_and(|(slope, _)| slope.as_i64() == Some(-1));
    let is_falling = body.any_atom(&mut |own| matches!(own.kind(), Kind::Call(_, at) if at.iter().any(falls)));
    (fold.kind == FoldKind::Sum && is_falling).then_some(())?;
    let backwards = body.with(&index, &(&fold.low + &fold.high - Expr::var(&index)));
    printer.written(printer.formula(&Expr::atom(atom)), &[], printer.sum(&index, &fold.low, &fold.high, &backwards))
}

/// What a place adds to the equation, unless the sentence has said that.
pub fn contribution(
    printer: &Printer,
    terms: &[Term],
    domain: &[Cond],
    said: &[Phrase],
    ways: usize,
) -> Option<Vec<Phrase>> {
    (terms.len() < FEW && terms.iter().all(|term| !term.value.contents().conditions)).then_some(())?;
    let wherever = |term: &Term| {
        let when =
            printer.condition(&[PathCondition::of(domain).simplify_cond(&Cond::all(term.when.iter().cloned()))])?;
        if when == Condition::True {
            Some(Vec::new())
        } else {
            printer.sentence(" where {}", &[&vec![Phrase::Condition(when)]])
        }
    };
    if let [only] = terms
        && said.contains(&Phrase::Formula(printer.formula(&only.value)?))
    {
        return printer.sentence(" That is a term of the equation{}.", &[&wherever(only)]);
    }
    let cases = terms.iter().map(|term| printer.sentence("{}{}", &[&term.value, &wherever(term)]));
    let weighted =
        if ways > 1 { format!("Over the {ways} ways that lead to it") } else { "With its weight".to_owned() };
    printer.sentence(" {}, that gives the term {}.", &[&weighted, &printer.list(cases)])
}
