//! Opens and closes the derivation of each quantity, with what the report says of it.

use super::printer::Printer;
use crate::algebra::{Expr, Side};
use crate::notation::formula::{Case, Formula};
use crate::notation::print::Landau;
use crate::reader::Recurrence;
use crate::recurrence::Stance;
use crate::report::derivation::{Assertion, Phrase};
use crate::report::model::{Findings, MeanResult, Quantity, Subject, Tail, Variance};

/// How the system that is solved stands to what was typed.
pub fn reading(printer: &Printer, recurrence: &Recurrence, is_general: bool, root: &Expr) {
    if let Some(general) = recurrence.general.as_ref().filter(|_| is_general) {
        let initial = printer.list(general.initial_values.iter().map(|(var, _)| Expr::var(var)));
        printer.say("The input lacks initial values. Let {} be the solution that starts from {}.", &[root, &initial]);
        return;
    }
    if recurrence.side != Stance::Equal {
        let text = "The input is an inequality. Let {} solve it with equality. The right side grows with its calls, so by \
                    induction this bounds every solution from {}.";
        printer.say(text, &[root, &(if recurrence.side == Stance::AtMost { "above" } else { "below" }).to_owned()]);
    }
    let text = "What the input leaves open is written with {} for any positive constant. Only what holds whatever the \
                values is reported.";
    printer.say(text, &[&printer.list(recurrence.invented.iter().map(Expr::var))]);
}

pub fn witness(printer: &Printer, root: &Expr, extreme: Option<Side>) {
    let (choice, side) = if extreme == Some(Side::Lower) { ("smallest", "above") } else { ("largest", "below") };
    printer.section("One fixed alternative");
    let text = "In place of the {} alternative, take one by a fixed rule, and let {} be the solution then. The right side \
                grows with its calls, so this bounds the solution from {}. Where it meets the other bound, that is sharp.";
    printer.say(text, &[&choice.to_owned(), root, &side.to_owned()]);
}

pub fn cost(printer: &Printer, findings: &Findings) {
    printer.section("The answer");
    let is_written = matches!(findings.subject, Subject::Recurrence { .. });
    quantity(printer, if is_written { "the solution" } else { "the expected cost" }, &findings.cost);
}

fn claims(left: Option<&Formula>, own: &Quantity) -> Vec<Option<Assertion>> {
    let claim = |(relation, cases): (Stance, &Vec<Case>)| {
        Some(Assertion { left: left?.clone(), relation, cases: cases.clone() })
    };
    let all = [(Stance::Equal, &own.exact), (Stance::AtMost, &own.upper), (Stance::AtLeast, &own.lower)];
    all.into_iter().filter(|(_, cases)| !cases.is_empty()).map(claim).collect()
}

pub fn quantity(printer: &Printer, what: &str, own: &Quantity) {
    concluded(printer, what, own.root.as_ref(), own);
}

fn concluded(printer: &Printer, what: &str, left: Option<&Formula>, own: &Quantity) {
    let (claims, what) = (claims(left, own), what.to_owned());
    if own.method.as_ref().is_some_and(|method| method.contains("composition of bounds")) {
        let text = "The equations were then written once more for each side, with the result of a call known only by its range \
                    and by bounds on its moments, proved or assumed. Those equations are not shown. The following takes from \
                    them whatever is sharper.";
        printer.say(text, &[]);
    }
    let classes = [(Landau::Theta, &own.theta), (Landau::BigO, &own.big_o), (Landau::Omega, &own.big_omega)];
    let classes =
        printer.list(classes.into_iter().filter_map(|(class, of)| Some(vec![Phrase::Class(class, of.clone()?)])));
    match () {
        () if !claims.is_empty() => printer.show("Altogether, this is proved of {}.", &[&what], claims),
        () if !own.general.is_empty() => printer.say("That is the general form of {}.", &[&what]),
        () if classes.is_some() => None,
        () => printer.say("Nothing is proved of {} beyond its equations.", &[&what]),
    };
    if !own.conjecture.is_empty() {
        printer.say("The conjecture above fits the first values, but the checker could not prove it.", &[]);
    }
    let leading = printer.sentence(", with the leading term {}", &[&own.leading]).unwrap_or_default();
    printer.say("At large sizes {} is {}{}.", &[&what, &classes, &leading]);
}

/// `is_plain` says that no unknown was needed.
pub fn meaning_of_ending(printer: &Printer, is_plain: bool, own: &Quantity) {
    match is_plain {
        true if own.root.is_none() => None,
        _ => printer.say(
            "The probability of ending is read off the same program. Charges count nothing, a return counts 1 and an error \
             0, and the probabilities of calls in a row are multiplied. It is the least solution of its equations.",
            &[],
        ),
    };
}

pub fn ending(printer: &Printer, own: &Quantity) {
    match (&own.root, &own.exact[..]) {
        (None, [only]) => drop(printer.say("A run ends with probability {}.", &[&only.value])),
        (None, _) => drop(printer.say("That gives the probability of ending as it is reported above.", &[])),
        _ => quantity(printer, "the probability of ending", own),
    }
}

pub fn meaning_of_variance(printer: &Printer, own: &Variance) {
    let text = "Let {} be the mean of the squared cost. Its equation is read off the same program, with the square of each sum \
                of costs multiplied out.";
    printer.say(text, &[&own.second_moment]);
}

pub fn variance(printer: &Printer, own: &Variance, findings: &Findings) {
    if let Some(absence) = &own.absence {
        printer.say("No variance is given: {}.", &[&absence.reason]);
        return;
    }
    let text = match own.quantity.root {
        Some(_) => "The variance is the mean of the square less the square of the mean, {} − {}.",
        None => {
            "The variance is {} − {}. Where these are only bounded, the upper bound of one goes with the lower bound of the other."
        }
    };
    let square = findings.cost.root.clone().map(|mean| Formula::Pow(mean.into(), Formula::Number(2.into()).into()));
    printer.say(text, &[&own.second_moment, &square]);
    if own.quantity.root.is_some() && own.domain.is_none() {
        quantity(printer, "the variance", &own.quantity);
    }
}

pub fn tail(printer: &Printer, own: &Tail) {
    printer.section("The tail");
    if let Some(reason) = &own.absence {
        printer.say("There is no bound on the tail: {}.", &[reason]);
        return;
    }
    let name = |name: &str| Formula::Name(name.to_owned());
    let (threshold, mean) = (name(&own.threshold), name("μ"));
    let text = "A cost is never negative, so Markov's inequality applies. With {} at least the mean, the cost reaches {} with \
                probability at most {}.";
    printer.say(text, &[&mean, &threshold, &Formula::Div(mean.clone().into(), threshold.clone().into())]);
    if own.method.contains("Cantelli") {
        let square = |of: Formula| Formula::Pow(of.into(), Formula::Number(2.into()).into());
        let (spread, excess) =
            (square(name("σ")), Formula::Add(vec![threshold.clone(), Formula::Neg(mean.clone().into())]));
        let bound = Formula::Div(spread.clone().into(), Formula::Add(vec![spread.clone(), square(excess)]).into());
        let text = "Where the variance is finite and at most {}, and {} is above {}, Cantelli's inequality gives the bound {}. \
                    The report takes the smaller of the two.";
        printer.say(text, &[&spread, &threshold, &mean, &bound]);
    }
}

pub fn meaning_of_result(printer: &Printer, own: &MeanResult) {
    let text = "The mean {} of the result is read off the same program: charges count nothing, and a return counts with its {}.{}";
    let partial = if own.is_partial { " A run that does not end counts as 0." } else { "" };
    printer.say(text, &[&own.measure, &own.measure, &partial.to_owned()]);
}
