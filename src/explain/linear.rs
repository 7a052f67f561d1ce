//! Tells the moves on linear recurrences: characteristic roots, reduction of order, halving and walks.

use super::printer::{CONSTANTS, Printer};
use super::teller::Teller;
use crate::algebra::{Cond, Expr, PathCondition, Sort, Var};
use crate::notation::formula::Formula;
use crate::recurrence::journal::{Characteristic, Halving, Stretch};
use crate::report::derivation::{Assertion, Phrase};

/// The most first values that are listed.
const MAX_VALUES: usize = 6;

/// The values of the first member from a size on, read off its proved formula.
pub fn first_values(teller: &Teller, size: &Var, from: i64, count: usize) -> Vec<Option<Assertion>> {
    let equation = teller.component.equation(0);
    let claim = |at: i64| {
        let point: Vec<_> = equation.point().iter().map(|own| own.with(size, &Expr::int(at))).collect();
        let when = Some(equation.admits(&point)).filter(|when| *when != Cond::FALSE)?;
        let value = PathCondition::default().simplify(&equation.instantiate(&teller.forms[0], &point));
        let is_plain = value.as_rational().is_some() || (value.is_polynomial() && !value.contents().conditions);
        teller.printer.equal(&teller.at(point), &[when], &value).filter(|_| is_plain)
    };
    (from..).take(count.min(MAX_VALUES)).filter_map(claim).map(Some).collect()
}

/// `x^d − w₁x^(d−1) − … − w_d`.
fn polynomial(weights: &[Expr], x: &Expr) -> Expr {
    weights.iter().fold(Expr::one(), |sum, weight| sum * x - weight)
}

fn roots_of(printer: &Printer, factors: &[(Vec<Expr>, usize)], x: &Expr) -> Option<Vec<Phrase>> {
    let mut roots = Vec::new();
    for (weights, count) in factors {
        let times = if *count > 1 { format!(" (of multiplicity {count})") } else { String::new() };
        let discriminant = if let [b, c] = &weights[..] { Some(b * b + c * 4) } else { None };
        match (&weights[..], discriminant.filter(|own| PathCondition::default().is_positive(own))) {
            ([root], _) => roots.push(printer.sentence("{}{}", &[root, &times])),
            (_, Some(discriminant)) => roots
                .extend([1, -1].map(|sign| {
                    printer.sentence("{}{}", &[&((&weights[0] + discriminant.sqrt() * sign) / 2), &times])
                })),
            ([sum, product], _) if PathCondition::default().is_positive(&-(sum * sum + product * 4)) => {
                let (real, imaginary) = (sum / 2, (-(sum * sum / 4 + product)).sqrt());
                roots.push(printer.sentence(
                    "the complex pair with the real part {} and the imaginary parts ±{}{}",
                    &[&real, &imaginary, &times],
                ));
            }
            _ => roots.push(printer.sentence("the zeros of {}{}", &[&polynomial(weights, x), &times])),
        }
    }
    printer.list(roots)
}

pub fn characteristic(
    teller: &Teller,
    Characteristic { own, of_tolls, size, terms, from }: &Characteristic,
) -> Option<()> {
    let (printer, x) = (&teller.printer, Expr::var(&Var::fresh("x", Sort::Real)));
    let whole: Expr = own.iter().map(|(weights, count)| polynomial(weights, &x).powi(*count as i64)).product();
    let how = match teller.forms.len() {
        1 => {
            "The weights are constant. Without its toll the equation is solved by {} if {} is a root of the \
              characteristic polynomial {}. Its roots: {}."
        }
        _ => {
            "The weights are constant. Without their tolls the equations are solved by multiples of {} if {} is a root \
              of their determinant, the characteristic polynomial {}. Its roots: {}."
        }
    };
    let power =
        printer.formula(&x).zip(printer.formula(&Expr::var(size))).map(|(x, n)| Formula::Pow(x.into(), n.into()));
    printer.say(how, &[&power, &x, &whole, &roots_of(printer, own, &x)]);
    let text = "The toll solves a recurrence of this kind too. It adds its roots, {}; multiplicities add up.";
    printer.say(text, &[&roots_of(printer, of_tolls, &x)]);
    if !terms.iter().any(Expr::has_power_sums) {
        return combination(teller, size, terms, *from);
    }
    let text = "So from the size {} on, the solution is a linear combination of the powers of these roots. A repeated root \
                comes with powers of {} too, and a complex pair gives a cosine and a sine. The first values fix the \
                coefficients.";
    printer.show(text, &[&Expr::int(*from), &Expr::var(size)], first_values(teller, size, *from, terms.len()))
}

fn combination(teller: &Teller, size: &Var, terms: &[Expr], from: i64) -> Option<()> {
    let values = first_values(teller, size, from, terms.len());
    let text =
        "So from the size {} on, the solution is a linear combination of {}. The first values fix its coefficients.";
    teller.printer.show(text, &[&Expr::int(from), &teller.printer.list(terms.iter().cloned())], values)
}

pub fn hypergeometric(teller: &Teller, size: &Var, terms: &[Expr], from: i64) -> Option<()> {
    let text = "The weights are rational functions of {}. Seek the solutions without the toll in which the ratio of \
                neighbouring values is rational too, and a rational solution with the toll.";
    teller.printer.say(text, &[&Expr::var(size)]);
    combination(teller, size, terms, from)
}

/// Gives the name of the difference.
pub fn lowered(teller: &Teller, ratio: &Expr, previous: &[Expr], inside: &Cond, is_root: bool) -> String {
    let (printer, equation) = (&teller.printer, teller.component.equation(0));
    let name = printer.fresh(&["U", "V", "W"]);
    let arguments = equation.point().iter().map(|own| printer.formula(own)).collect::<Option<_>>();
    let right = printer.formula(&(teller.at(equation.point()) - ratio * teller.at(previous.to_vec())));
    let when = [&equation.domain[..], std::slice::from_ref(inside)].concat();
    let claim = printer.written(arguments.map(|at| Formula::Call(name.clone(), at)), &when, right);
    let text = match is_root {
        true => "{} is a root of the characteristic polynomial, so this difference obeys a recurrence of lower order.",
        false => {
            "Without the toll, some solution grows by the ratio {} at each step. So this difference obeys a \
                  recurrence of lower order."
        }
    };
    printer.show(text, &[ratio], [claim]);
    name
}

pub fn in_powers(coefficients: &[Expr]) -> Expr {
    let x = Expr::var(&Var::fresh("x", Sort::Real));
    coefficients.iter().rev().fold(Expr::zero(), |sum, own| sum * &x + own)
}

pub fn convolution(printer: &Printer, discriminant: &[Expr]) -> Option<()> {
    let text = "The sum is a convolution, so the generating function obeys a quadratic equation. Its discriminant is {}. \
                The square root of that obeys a linear differential equation, and so the values obey a linear recurrence.";
    printer.say(text, &[&in_powers(discriminant)])
}

pub fn halving(printer: &Printer, own: &Halving) -> Option<()> {
    let Halving { call, size, right, start, weight, offset, divisor, is_balanced } = own;
    let (n, base) = (Expr::var(size), Expr::int(*divisor));
    if *is_balanced {
        let at = |point: &Expr| call.with(size, point);
        let (part, toll) = (((&n + *offset) / &base).floor(), right.replace_calls(&mut |_, _| Some(Expr::zero())));
        let step = weight * (at(&part) - at(&(&part - 1))) + &toll - toll.with(size, &(&n - 1));
        let when = [n.above(&Expr::int(*start))];
        let claim = printer.written(printer.formula(&(call - at(&(&n - 1)))), &when, printer.formula(&step));
        let text =
            "The size is split evenly into {} parts, and one more adds to just one of them. So take differences.";
        printer.show(text, &[&base], [claim]);
    }
    let text = "Each call divides the size by {}, and what is added is constant. So the {} change only by jumps, and each \
                jump comes back at about {} times its size, multiplied by {}.";
    printer.say(text, &[&base, &(if *is_balanced { "differences" } else { "values" }).to_owned(), &base, weight])
}

/// From here on the printer writes the position on the line under the name of its parameter.
pub fn walk(printer: &mut Printer, back: &[(Var, Expr)]) -> Option<()> {
    let ((position, axis), fixed) = back.split_first()?;
    let name = printer.call_it(axis.as_var()?, &["n"]);
    let text =
        "The calls step both ways in {} with constant weights: this is a walk. Solve each stretch between walls.";
    printer.say(text, &[axis]);
    for (var, value) in fixed {
        printer.say("No call changes {}. Call it {}.", &[value, &Expr::var(var)]);
    }
    printer.forget(axis.as_var()?);
    printer.call_it(position, &[&name]);
    Some(())
}

pub fn roots(printer: &Printer, polynomial: &Expr, variable: &Var, roots: &[Expr]) -> Option<()> {
    let has_repeats = roots.iter().enumerate().any(|(at, root)| roots[..at].contains(root));
    let text = "Without the toll, the powers of {} with the distance from the wall as exponent are a solution if it is a root of \
 the characteristic polynomial {}. Its real roots: {}{}.";
    let repeats = if has_repeats { ", not all of them simple" } else { "" }.to_owned();
    printer.clone().say(text, &[&Expr::var(variable), polynomial, &printer.list(roots.iter().cloned()), &repeats])
}

pub fn stretch(printer: &Printer, Stretch { position, ends, when, solution }: &Stretch) -> Option<()> {
    let (printer, x) = (&printer.clone(), Expr::var(position));
    let limits = [ends[0].as_ref().map(|low| x.at_least(low)), ends[1].as_ref().map(|high| x.at_most(high))];
    let inside = printer.wherever(&limits.into_iter().flatten().chain(when.iter().cloned()).collect::<Vec<_>>());
    let Some((general, constants)) = solution else {
        return printer.say(
            "Take the stretch{}. No drift brings the walk to a wall. Guess that any toll adds up to infinity.",
            &[&inside],
        );
    };
    constants.iter().for_each(|(constant, _)| drop(printer.call_it(constant, &CONSTANTS)));
    let values = constants.iter().map(|(constant, value)| printer.sentence("{} = {}", &[&Expr::var(constant), value]));
    let dropped =
        if ends.iter().any(Option::is_none) { ", without the terms that grow fastest on the open side," } else { "" };
    let text = "Take the stretch{}. A polynomial for the toll and these powers{} give the general solution {}. The values at the \
 walls give {}.";
    printer.say(text, &[&inside, &dropped.to_owned(), general, &printer.list(values)])
}
