//! Tells how a theorem gave the growth of an unknown, with the exponent or the rate that it found.

use std::cmp::Ordering;

use super::linear::in_powers;
use super::printer::Printer;
use crate::algebra::{Expr, Var};
use crate::notation::formula::Formula;
use crate::notation::print::Landau;
use crate::recurrence::Component;
use crate::recurrence::journal::{Entry, Theorem, Verdict, Working};
use crate::report::derivation::Phrase;

fn theorems(entries: &[Entry]) -> impl Iterator<Item = &Theorem> {
    entries.iter().filter_map(|entry| if let Entry::Theorem(theorem) = entry { Some(theorem) } else { None })
}

/// The theorems on linear recurrences that were applied along with the search for a closed form.
/// Says whether there were any.
pub fn of_sequence(printer: &Printer, working: &Working) -> bool {
    let (unknown, equation) = &working.component.members[0];
    let call = Expr::call(*unknown, equation.point());
    for theorem in theorems(&working.entries) {
        match theorem {
            Theorem::Singularity { discriminant, rate } => printer.clone().say(
                "For the growth, use singularity analysis. The generating function holds the square root of {}. That has no \
                 repeated root, and just one nearest to 0, whose reciprocal {} is the rate of growth.",
                &[&in_powers(discriminant), rate],
            ),
            Theorem::Product(product) => printer.say(
                "For the growth, compare with the product {}, which solves the equation without its toll up to a summable \
                 relative error. From some size on the weights and the toll are not negative and the values are positive. \
                 So the solution has the order of that product, or of a toll that outgrows it by a power.",
                &[product],
            ),
            Theorem::Gave(growth) => {
                printer.say("So {} is {}.", &[&call, &growth.theta.as_ref().map(|theta| (Landau::Theta, theta))])
            }
            _ => None, };
    }
    theorems(&working.entries).next().is_some()
}

/// Beside a closed form a theorem is told only if the `method` of the result names it.
pub fn tell(printer: &Printer, entries: &[Entry], component: &Component, is_needed: bool, method: &str) {
    for (member, equation) in &component.members {
        let found = entries.iter().find(|entry| matches!(entry, Entry::Grown { unknown, .. } if unknown == member));
        let Some(Entry::Grown { size, measure, cases, classes, .. }) = found else { continue };
        let is_named = |own: &Verdict| !own.theorem.is_empty() && method.contains(own.theorem);
        let is_wanted = is_needed || cases.iter().flatten().flatten().any(is_named);
        if !is_wanted || classes.iter().all(Option::is_none) {
            continue;
        }
        let (printer, n) = (printer.over(&equation.params), Expr::var(size));
        let measured = if n == *measure { Some(Vec::new()) } else { printer.sentence(" = {}", &[measure]) };
        let text = "For the growth, look at large {}{}. Every call is at a smaller size, or at the same with a weight below \
                    1, so all values are finite.{}";
        let several = " The equation has several cases there. The highest of their orders bounds it from above, and the \
                       lowest from below.";
        printer.say(text, &[&n, &measured, &(if cases.len() > 1 { several } else { "" }).to_owned()]);
        for [upper, lower] in cases {
            match (upper, lower) {
                (Some(upper), Some(lower)) if upper.class == lower.class && upper.toll_class == lower.toll_class => {
                    verdict(&printer, upper, Landau::Theta, size);
                }
                _ => {
                    upper.iter().for_each(|own| verdict(&printer, own, Landau::BigO, size));
                    lower.iter().for_each(|own| verdict(&printer, own, Landau::Omega, size));
                }
            }
        }
        let classes = match classes {
            [Some(upper), Some(lower)] if upper == lower => vec![(Landau::Theta, upper)],
            _ => [Landau::BigO, Landau::Omega]
                .into_iter()
                .zip(classes)
                .filter_map(|(a, b)| Some((a, b.as_ref()?)))
                .collect(),
        };
        printer.say("So {} is {}.", &[&Expr::call(*member, equation.point()), &printer.list(classes)]);
    }
}

fn verdict(
    printer: &Printer,
    Verdict { theorem, toll, toll_class, class, entries }: &Verdict,
    side: Landau,
    size: &Var,
) {
    let named = printer.sentence(", {},", &[toll]).unwrap_or_default();
    match toll_class {
        Some(order) if theorem.is_empty() => {
            printer.say("In a case without calls, the value{} is {}.", &[&named, &(side, order)])
        }
        Some(order) => printer.say("The toll{} is {}.", &[&named, &(side, order)]),
        None if toll.is_zero() => printer.say("There is no toll.", &[]),
        None => printer.say("Count the toll as 0.", &[]),
    };
    let (mut size, result) = (Expr::var(size), (side, class));
    let name = format!(
        "{}{}",
        if theorem.starts_with("Roura") { "" } else { "the " },
        theorem.rsplit(", ").next().unwrap_or(theorem)
    );
    let name = name.replace("the binomial splitting", "the theorem on binomial splitting");
    for own in theorems(entries) {
        let printer = printer.clone();
        match own {
            Theorem::Radical(degree) => {
                let divided = if degree.is_zero() {
                    Some(Vec::new())
                } else {
                    printer.sentence("divide by {} and ", &[&size.pow(degree)])
                };
                let text = "The calls take roots of the size, so {}take {} for the size. Each call then takes a fixed fraction \
                            of it.";
                printer.say(text, &[&divided, &size.log()]);
                size = size.log();
                if theorems(entries).count() == 1 {
                    printer.say("The toll outgrows what the calls add by a power, which gives {}.", &[&result]);
                }
            }
            Theorem::Master { transform, variable, root, side } => {
                let (s, power) = (Expr::var(variable), |exponent: &Expr| power(&printer, &size, exponent));
                let text = "The calls are at fixed fractions of the size in the limit, with weights that are not negative, \
                            and the toll grows no faster than a power. The calls turn {} into about {} times as much.";
                printer.say(text, &[&power(&s), transform]);
                let exponent = match root {
                    Some(root) => printer.sentence("That factor is 1 at the exponent {} = {}. ", &[&s, root]),
                    None => Some(Vec::<Phrase>::new()),
                };
                let comparison = match (side, root) {
                    (Ordering::Greater, None) => {
                        "At the degree of the toll that factor is below 1, so the toll dominates"
                    }
                    (Ordering::Greater, _) => "The toll is of higher degree, so it dominates",
                    (Ordering::Equal, _) => "The toll has just this degree, so the levels of the recursion are summed",
                    (Ordering::Less, _) => "The toll is of lower degree, so the leaves of the recursion dominate",
                };
                printer.say("{}{}. By {}, this gives {}.", &[&exponent, &comparison.to_owned(), &name, &result]);
            }
            Theorem::Steep => {
                let text = "The toll outgrows every power, and the calls are at fixed fractions of the size with a bounded \
                            weight. What they add vanishes beside the toll, as in the third case of the master theorem, \
                            which gives {}.";
                printer.say(text, &[&result]);
            }
            Theorem::Renewal { total, variable, rate } => {
                let text = "The calls are fixed distances down, with constant positive weights. They turn {} into {} times as much.";
                let base = Expr::var(variable);
                printer.say(text, &[&power(&printer, &base, &size), total]);
                let why = match rate {
                    Some(rate) => printer.sentence(
                        "That factor is 1 at {} = {}. The solution has the order of that power times the sum of the tolls, each divided by its own power",
                        &[&base, rate],
                    ),
                    None => printer.sentence("At the rate at which the toll grows that factor is below 1, so the toll dominates", &[]),
                };
                printer.say("{}. By {}, this gives {}.", &[&why, &name, &result]);
            }
            _ => {}
        }
    }
}

fn power(printer: &Printer, base: &Expr, exponent: &Expr) -> Option<Formula> {
    Some(Formula::Pow(printer.formula(base)?.into(), printer.formula(exponent)?.into()))
}
