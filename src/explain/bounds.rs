//! Tells how bounds were found, by a template or by a recurrence that can be solved, and why they hold.

use super::printer::{CONSTANTS, Printer, added};
use super::{moves, proof};
use crate::algebra::{Expr, PathCondition, Side, Unknown, Var};
use crate::recurrence::journal::{Entry, Move, Working};
use crate::recurrence::{Component, Equation, Stance, System};
use crate::report::derivation::{Assertion, Phrase};

/// A template with more coefficients is not written out.
const MAX_COEFFICIENTS: usize = 10;

/// The bounds that were kept for the component of this unknown, which are the last that were found.
pub fn tell(printer: &Printer, system: &System, entries: &[Entry], unknown: Unknown) {
    for side in [Side::Upper, Side::Lower] {
        let last = entries.iter().rev().find_map(|entry| match entry {
            Entry::Bounded(own, working) if *own == side && working.component.position(unknown).is_some() => {
                Some(working)
            }
            _ => None,
        });
        last.and_then(|working| bound(&printer.toward(side), system, working, side));
    }
}

/// The printer with new names for the members.
fn renamed(printer: &Printer, component: &Component, stems: &[&str]) -> Printer {
    let mut own = printer.clone();
    own.names.extend(component.members.iter().map(|(unknown, _)| (*unknown, printer.fresh(stems))));
    own
}

fn related(printer: &Printer, component: &Component, relation: Stance, rights: &[Expr]) -> Vec<Option<Assertion>> {
    let claim = |((unknown, own), right): (&(Unknown, Equation), &Expr)| {
        printer.over(&own.params).claim(&Expr::call(*unknown, own.point()), relation, &own.domain, right)
    };
    component.members.iter().zip(rights).map(claim).collect()
}

fn bodies(component: &Component) -> Vec<Expr> {
    component.equations().map(|equation| equation.body.clone()).collect()
}

fn bound(
    printer: &Printer,
    system: &System,
    Working { component, forms, entries }: &Working,
    side: Side,
) -> Option<()> {
    let forms = forms.as_ref().ok()?;
    let (word, relation, reverse) = match side {
        Side::Upper => ("an upper".to_owned(), Stance::AtMost, Stance::AtLeast),
        Side::Lower => ("a lower".to_owned(), Stance::AtLeast, Stance::AtMost),
    };
    let conclusion = related(printer, component, relation, forms);
    if let Some(Entry::Solved(exact)) = entries.first() {
        let simpler = renamed(printer, component, &["U", "V", "W"]);
        let text = "For {} bound, put such bounds in place of the other unknowns, and move the tolls the same way until they \
                    are smooth. This recurrence can be solved exactly.";
        printer.show(text, &[&word], moves::equations(&simpler, &exact.component))?;
        moves::tell(&simpler, exact);
        printer.show("This gives its closed form.", &[], moves::closed_forms(&simpler, component, forms))?;
        proof::exact(&simpler, &exact.component, forms, &exact.entries);
        return printer.show(
            "A least solution grows with the right side of its equation, which gives the bound.",
            &[],
            conclusion,
        );
    }
    let Some(Entry::Move(Move::Template(templates, coefficients))) = entries.first() else { return None };
    let text = "For {} bound, take a template with open coefficients{}. A linear program picks the best coefficients for \
                which the inequality below holds. Call the result the potential.";
    let shape = template(printer, templates, coefficients).unwrap_or_default();
    let potential = renamed(printer, component, if side == Side::Upper { &["f"] } else { &["g"] });
    printer.show(text, &[&word, &shape], moves::closed_forms(&potential, component, forms))?;
    let text = match side {
        Side::Upper => {
            "Proof. The potential is not negative, and with it in place of the calls the right side does not \
                             exceed it.{}"
        }
        Side::Lower => "Proof. With the potential in place of the calls, the right side is no smaller than it.{}",
    };
    let has_changed = component.members.iter().any(|(unknown, own)| own.body != system.equation(*unknown).body);
    let mut others =
        if has_changed { " Other unknowns have been replaced by their closed forms or bounds." } else { "" }.to_owned();
    if component.equations().any(|own| own.body.contents().alternatives) {
        others += " This is shown for the least favourable alternative, and so holds for all.";
    }
    printer
        .show(text, &[&others], related(&potential, component, reverse, &bodies(component)))
        .or_else(|| printer.say(text, &[&others]));
    if side == Side::Upper {
        return printer.show("The least solution lies below every such function (Park induction).", &[], conclusion);
    }
    proof::lower(printer, component, entries);
    printer.show("So the bound holds.", &[], conclusion)
}

fn template(printer: &Printer, templates: &[Expr], coefficients: &[Var]) -> Option<Vec<Phrase>> {
    let pieces = PathCondition::default().pieces(templates.first()?)?;
    let open =
        pieces.iter().map(|piece| &piece.value).find(|value| coefficients.iter().any(|own| value.mentions(own)))?;
    let (used, printer): (Vec<_>, _) =
        (coefficients.iter().filter(|own| open.mentions(own)).collect(), printer.clone());
    (used.len() <= MAX_COEFFICIENTS).then_some(())?;
    let terms = used.iter().map(|own| {
        // A term such as `min(n, m)` has been cut into its cases, and is not to be shown as one of them.
        let factor = open.linear_in(own)?.0;
        let mut others = pieces.iter().filter(|piece| piece.value.mentions(own));
        others.all(|piece| piece.value.linear_in(own).is_some_and(|(other, _)| other == factor)).then_some(())?;
        printer.call_it(own, &CONSTANTS);
        printer.formula(&(factor * Expr::var(own)))
    });
    let terms = added(terms);
    printer.sentence(if used.len() == coefficients.len() { ", {}" } else { ", with parts such as {}" }, &[&terms])
}

/// That runs end, from a bound on the expected number of calls.
pub fn counted(printer: &Printer, counts: &Component, bounds: &[Expr]) -> Option<()> {
    let number = renamed(printer, counts, &["N"]);
    let text = "The constant 1 solves the equation, but a smaller solution might too. So count the calls that a run makes on \
                average.";
    printer.show(text, &[], moves::equations(&number, counts))?;
    let text = "A linear program finds a ranking supermartingale: a formula that is not negative and that this right side \
                does not exceed. It bounds the number of calls, which is thus finite, so a run ends with probability 1.";
    printer.show(text, &[], related(&number, counts, Stance::AtMost, bounds))
}
