//! Opens and closes the derivation of each quantity, with what the report says of it.

use super::pen::Pen;
use crate::algebra::formula::{Case, Formula};
use crate::algebra::{Expr, Extreme};
use crate::recurrence::reader::{Recurrence, Side};
use crate::report::Class;
use crate::report::derivation::{Claim, Phrase};
use crate::report::model::{Findings, MeanResult, Quantity, Relation, Subject, Tail, Variance};

/// How the system that is solved stands to what was typed.
pub fn reading(pen: &Pen, recurrence: &Recurrence, is_general: bool, root: &Expr) {
    if let Some(general) = recurrence.general.as_ref().filter(|_| is_general) {
        let initial = pen.list(general.initial_values.iter().map(|(var, _)| Expr::var(var)));
        pen.say("The input lacks initial values. Let {} be the solution that starts from {}.", &[root, &initial]);
        return;
    }
    if recurrence.side != Side::Both {
        let text = "The input is an inequality. Let {} solve it with equality. The right side grows with its calls, so by \
                    induction this bounds every solution from {}.";
        pen.say(text, &[root, &(if recurrence.side == Side::Upper { "above" } else { "below" }).to_owned()]);
    }
    let text = "What the input leaves open is written with {} for any positive constant. Only what holds whatever the \
                values is reported.";
    pen.say(text, &[&pen.list(recurrence.invented.iter().map(Expr::var))]);
}

pub fn witness(pen: &Pen, root: &Expr, extreme: Option<Extreme>) {
    let (choice, side) = if extreme == Some(Extreme::Smallest) { ("smallest", "above") } else { ("largest", "below") };
    pen.section("One fixed alternative");
    let text = "In place of the {} alternative, take one by a fixed rule, and let {} be the solution then. The right side \
                grows with its calls, so this bounds the solution from {}. Where it meets the other bound, that is sharp.";
    pen.say(text, &[&choice.to_owned(), root, &side.to_owned()]);
}

pub fn cost(pen: &Pen, findings: &Findings) {
    pen.section("The answer");
    let is_typed = matches!(findings.subject, Subject::Recurrence { .. });
    quantity(pen, if is_typed { "the solution" } else { "the expected cost" }, &findings.cost);
}

fn claims(left: Option<&Formula>, own: &Quantity) -> Vec<Option<Claim>> {
    let claim =
        |(relation, cases): (Relation, &Vec<Case>)| Some(Claim { left: left?.clone(), relation, cases: cases.clone() });
    let all = [(Relation::Equal, &own.exact), (Relation::AtMost, &own.upper), (Relation::AtLeast, &own.lower)];
    all.into_iter().filter(|(_, cases)| !cases.is_empty()).map(claim).collect()
}

pub fn quantity(pen: &Pen, what: &str, own: &Quantity) {
    concluded(pen, what, own.root.as_ref(), own);
}

fn concluded(pen: &Pen, what: &str, left: Option<&Formula>, own: &Quantity) {
    let (claims, what) = (claims(left, own), what.to_owned());
    if own.method.as_ref().is_some_and(|method| method.contains("composition of bounds")) {
        let text = "The equations were then written once more for each side, with the result of a call known only by its range \
                    and by bounds on its moments, proved or assumed. Those equations are not shown. The following takes from \
                    them whatever is sharper.";
        pen.say(text, &[]);
    }
    let classes = [(Class::Theta, &own.theta), (Class::BigO, &own.big_o), (Class::Omega, &own.big_omega)];
    let classes = pen.list(classes.into_iter().filter_map(|(class, of)| Some(vec![Phrase::Class(class, of.clone()?)])));
    match () {
        () if !claims.is_empty() => pen.show("Altogether, this is proved of {}.", &[&what], claims),
        () if !own.general.is_empty() => pen.say("That is the general form of {}.", &[&what]),
        () if classes.is_some() => None,
        () => pen.say("Nothing is proved of {} beyond its equations.", &[&what]),
    };
    if !own.conjecture.is_empty() {
        pen.say("The conjecture above fits the first values, but the checker could not prove it.", &[]);
    }
    let leading = pen.sentence(", with the leading term {}", &[&own.leading]).unwrap_or_default();
    pen.say("At large sizes {} is {}{}.", &[&what, &classes, &leading]);
}

/// `is_plain` says that no unknown was needed.
pub fn meaning_of_ending(pen: &Pen, is_plain: bool, own: &Quantity) {
    match is_plain {
        true if own.root.is_none() => None,
        _ => pen.say(
            "The probability of ending is read off the same program. Charges count nothing, a return counts 1 and an error \
             0, and the probabilities of calls in a row are multiplied. It is the least solution of its equations.",
            &[],
        ),
    };
}

pub fn ending(pen: &Pen, own: &Quantity) {
    match (&own.root, &own.exact[..]) {
        (None, [only]) => drop(pen.say("A run ends with probability {}.", &[&only.value])),
        (None, _) => drop(pen.say("That gives the probability of ending as it is reported above.", &[])),
        _ => quantity(pen, "the probability of ending", own),
    }
}

pub fn meaning_of_variance(pen: &Pen, own: &Variance) {
    let text = "Let {} be the mean of the squared cost. Its equation is read off the same program, with the square of each sum \
                of costs multiplied out.";
    pen.say(text, &[&own.second_moment]);
}

pub fn variance(pen: &Pen, own: &Variance, findings: &Findings) {
    if let Some(absence) = &own.absence {
        pen.say("No variance is given: {}.", &[&absence.reason]);
        return;
    }
    let text = match own.quantity.root {
        Some(_) => "The variance is the mean of the square less the square of the mean, {} − {}.",
        None => {
            "The variance is {} − {}. Where these are only bounded, the upper bound of one goes with the lower bound of the other."
        }
    };
    let square = findings.cost.root.clone().map(|mean| Formula::Pow(mean.into(), Formula::Number(2.into()).into()));
    pen.say(text, &[&own.second_moment, &square]);
    if own.quantity.root.is_some() && own.domain.is_none() {
        quantity(pen, "the variance", &own.quantity);
    }
}

pub fn tail(pen: &Pen, own: &Tail) {
    pen.section("The tail");
    if let Some(reason) = &own.absence {
        pen.say("There is no bound on the tail: {}.", &[reason]);
        return;
    }
    let name = |name: &str| Formula::Name(name.to_owned());
    let (threshold, mean) = (name(&own.threshold), name("μ"));
    let text = "A cost is never negative, so Markov's inequality applies. With {} at least the mean, the cost reaches {} with \
                probability at most {}.";
    pen.say(text, &[&mean, &threshold, &Formula::Div(mean.clone().into(), threshold.clone().into())]);
    if own.method.contains("Cantelli") {
        let square = |of: Formula| Formula::Pow(of.into(), Formula::Number(2.into()).into());
        let (spread, excess) =
            (square(name("σ")), Formula::Add(vec![threshold.clone(), Formula::Neg(mean.clone().into())]));
        let bound = Formula::Div(spread.clone().into(), Formula::Add(vec![spread.clone(), square(excess)]).into());
        let text = "Where the variance is finite and at most {}, and {} is above {}, Cantelli's inequality gives the bound {}. \
                    The report takes the smaller of the two.";
        pen.say(text, &[&spread, &threshold, &mean, &bound]);
    }
}

pub fn meaning_of_result(pen: &Pen, own: &MeanResult) {
    let text = "The mean {} of the result is read off the same program: charges count nothing, and a return counts with its {}.{}";
    let partial = if own.is_partial { " A run that does not end counts as 0." } else { "" };
    pen.say(text, &[&own.measure, &own.measure, &partial.to_owned()]);
}
