//! Tells why the checker accepted formulas: the theorem, and its conditions with the values that were verified.

use std::cmp::Ordering;

use super::printer::Printer;
use crate::algebra::{Expr, Kind};
use crate::notation::formula::{Case, Condition, Formula};
use crate::recurrence::journal::{Entry, Reason};
use crate::recurrence::{Component, Role, Stance};
use crate::report::derivation::Assertion;

pub fn exact(printer: &Printer, component: &Component, forms: &[Expr], entries: &[Entry]) {
    for reason in reasons(entries) {
        match reason {
            Reason::Identity if !reasons(entries).any(|own| matches!(own, Reason::Linearised)) => {
                let text = "Proof. Put the formula in place of each call: the two sides are equal in every case{}.";
                let mut equations = component.equations();
                let has_choices = equations.any(|own| own.body.contents().alternatives);
                let alternatives = if has_choices { " and for every alternative" } else { "" }.to_owned();
                printer.show(
                    text,
                    &[&alternatives],
                    substituted(printer, component, forms).into_iter().flatten().map(Some),
                );
            }
            _ => _ = tell(printer, component, reason, entries, true),
        }
    }
}

/// The conditions that make a lower bound of formulas which the right sides do not fall below.
pub fn lower(printer: &Printer, component: &Component, entries: &[Entry]) {
    reasons(entries).for_each(|reason| _ = tell(printer, component, reason, entries, false));
}

fn reasons(entries: &[Entry]) -> impl Iterator<Item = &Reason> {
    entries.iter().filter_map(|entry| if let Entry::Reason(reason) = entry { Some(reason) } else { None })
}

/// The recursive cases of a lone equation with its formula written in, where that has no cases and no sums.
fn substituted(printer: &Printer, component: &Component, forms: &[Expr]) -> Option<Vec<Assertion>> {
    let ([(_, equation)], [form]) = (&component.members[..], forms) else { return None };
    let contents = form.contents();
    let is_plain = !(contents.conditions || contents.infinity || contents.height > 0) && form.divisors().is_empty();
    let is_smooth = !form.any_atom(&mut |atom| matches!(atom.kind(), Kind::Apply(_, of) if of.len() > 1));
    let is_short = equation.params.len() == 1 || form.atoms().iter().all(|atom| atom.as_var().is_some());
    (is_plain && is_smooth && is_short && !equation.body.contents().alternatives).then_some(())?;
    let (left, params) = (printer.formula(form)?, equation.params.iter().map(|own| printer.formula(&Expr::var(own))));
    let params: Vec<_> = params.collect::<Option<_>>()?;
    let name = printer.names.get(&component.members[0].0)?;
    let mut claims = Vec::new();
    for piece in equation.facts().pieces(&equation.body)?.iter().filter(|piece| piece.value.contents().calls) {
        let value = printer.formula(&piece.value)?.replaced(&|own| match own {
            Formula::Call(called, arguments) if called == name => {
                Some(left.replaced(&|inner| Some(arguments[params.iter().position(|param| param == inner)?].clone())))
            }
            _ => None,
        });
        let when: Condition = printer.condition(piece.facts.conds())?;
        claims.push(Assertion { left: left.clone(), relation: Stance::Equal, cases: vec![Case { when, value }] });
    }
    claims.retain(|claim| claim.cases[0].value != claim.left);
    Some(claims)
}

fn induction(
    printer: &Printer,
    component: &Component,
    entries: &[Entry],
    has_loops: bool,
    conclusion: &String,
) -> Option<()> {
    let all =
        reasons(entries).filter_map(|own| if let Reason::Measure(measures) = own { Some(measures) } else { None });
    let named = |(member, measure): &(usize, Expr)| {
        let (unknown, equation) = &component.members[*member];
        let (printer, call) = (printer.over(&equation.params), Expr::call(*unknown, equation.point()));
        if component.members.len() > 1 {
            printer.sentence("{} in {}", &[measure, &call])
        } else {
            printer.sentence("{}", &[measure])
        }
    };
    let mut levels: Vec<_> = all.map(|measures| printer.list(measures.iter().map(named))).collect();
    levels.dedup();
    let other = if has_loops { "other " } else { "" }.to_owned();
    match &levels[..] {
        [] => printer.say("The cases that remain have no {}cycle of calls, so {}.", &[&other, conclusion]),
        [only] => printer.say(
            "Use induction on {}, which is bounded below and which every {}cycle of calls lowers. So {}.",
            &[only, &other, conclusion],
        ),
        _ => printer.say(
            "Use lexicographic induction on {}. Every {}cycle of calls lowers one of these where it is bounded below, and \
             raises none before it. So {}.",
            &[&printer.list(levels), &other, conclusion],
        ),
    }
}

/// Why the calls that stay at the same point do no harm to the induction.
fn pivots(printer: &Printer, component: &Component, entries: &[Entry], is_least: bool) -> Option<()> {
    let (mut values, mut is_curved, mut is_tangent) = (Vec::new(), false, false);
    for reason in reasons(entries) {
        if let Reason::Pivot { pivot, when, is_linear, is_critical } = reason
            && !pivot.is_one()
        {
            let when: Vec<_> =
                when.iter().filter(|cond| pivot.vars().iter().any(|var| cond.mentions(var))).cloned().collect();
            values.push(printer.sentence("{}{}", &[pivot, &printer.wherever(&when)]));
            (is_curved, is_tangent) = (is_curved || !is_linear, is_tangent || *is_critical);
        }
    }
    let what = match (component.members.len(), is_curved) {
        (1, false) => "one less its weight is",
        (1, true) => "one less the slope of the right side in it, at the claimed value, is",
        _ => "eliminating these calls leaves the pivots",
    };
    let verdict = match (is_tangent, is_least) {
        (true, _) => {
            "That is not negative, and where it is 0 the right side is strictly convex, so there is no smaller solution"
        }
        (_, true) => "That is positive, so no smaller value solves the equation at that point",
        _ => "That is not 0, so the value there is determined",
    };
    let text = "Where an equation has a call at the same point, {} {}. {}.";
    printer.say(text, &[&what.to_owned(), &printer.list(values), &verdict.to_owned()])
}

/// Whether an earlier argument used the same height, but for a constant.
fn is_shifted(height: &Expr, entries: &[Entry]) -> bool {
    let mut heights = reasons(entries).filter_map(|own| if let Reason::Endless(own) = own { Some(own) } else { None });
    heights.find(|own| (*own - height).as_rational().is_some()).is_some_and(|first| first != height)
}

fn tell(printer: &Printer, component: &Component, reason: &Reason, entries: &[Entry], is_exact: bool) -> Option<()> {
    let (is_least, printer) = (component.equation(0).role != Role::Signed, &printer.clone());
    let conclusion = match (is_exact, is_least) {
        (false, _) => "the formula is a lower bound",
        (true, true) => "the formula is the least solution",
        (true, false) => "the formula is the only solution",
    }
    .to_owned();
    match reason {
        Reason::Zero => printer.say("Proof. 0 solves the equation, and no solution that is meant is negative.", &[]),
        Reason::Linearised => printer.say(
            "Proof. The linear recurrence has the same solution as the convolution, so the formula is put into that.",
            &[],
        ),
        Reason::Identity => printer.say("Its two sides are then equal in every case.", &[]),
        Reason::Result => printer.say(
            "Proof. The formula satisfies every case and every alternative. By induction on the length of a run, it is \
             what each run that ends returns.",
            &[],
        ),
        Reason::Zeros => printer.say("Where the formula is 0 it is right, as nothing is paid from there on.", &[]),
        Reason::Induction => {
            let has_loops = pivots(printer, component, entries, is_least).is_some();
induction(printer, component, entries, has_loops, &conclusion)
        }
        Reason::Measure(_) | Reason::Pivot { .. } => None,
        Reason::Contraction(_) => {
            let totals = reasons(entries).filter_map(|own| match own {
                Reason::Contraction(total) if !total.is_zero() => Some(total.clone()),
                _ => None,
            });
            let text = "The weights of the calls add up to {}, less than 1. Each call moves by a fixed step and the formula \
                        is a polynomial, so what remains after many calls tends to 0. By this contraction, {}.";
            printer.say(text, &[&printer.list(totals), &conclusion])
        }
        Reason::Absorption { has_light_weights } => {
            let why = match has_light_weights {
                true => "their weights add up to at most 1, and from each point some calls lead out",
                false => "each has a positive toll, and the formula is finite and not negative",
            };
            let text = "The calls visit finitely many points, {}. So the spectral radius is below 1, as for an absorbing \
                        Markov chain, and {}.";
            printer.say(text, &[&why.to_owned(), &conclusion])
        }
        Reason::Barrier { far, drifts } => {
            let drifts = printer.list(drifts.iter().cloned());
            let why = match far {
                None => printer.sentence("it lies between two walls", &[]),
                Some(Ordering::Less) => printer.sentence("the formula tends to 0 far from the wall", &[]),
                Some(Ordering::Equal) => printer.sentence(
                    "the formula is bounded, and each step loses weight or has a drift towards the wall, {}, that is not negative",
                    &[&drifts],
                ),
                Some(Ordering::Greater) => printer.sentence(
                    "the formula grows like a polynomial, and each step loses weight or has a positive drift towards the wall, {}",
                    &[&drifts],
                ),
            };
            let text = "Optional stopping applies to the walk: its weights add up to at most 1, and it can always move on. Also, \
 {}. So what remains after many steps tends to 0, and {}.";
            printer.say(text, &[&why, &conclusion])
        }
        Reason::Stopping(measure) => {
            let why = match measure {
                None => printer.sentence("every case loses a fixed part of its weight", &[]),
                Some(measure) => printer.sentence(
                    "the measure {} is bounded below, moves by bounded steps, and falls on average wherever no weight is lost",
                    &[measure],
                ),
            };
            let text = "Optional stopping applies: the weights add up to at most 1, the formula and the arguments grow at \
                        most polynomially, and {}. So long chains of calls are exponentially rare, and {}.";
            printer.say(text, &[&why, &conclusion])
        }
        Reason::LeadsToInfinity => printer.say(
            "Infinity satisfies such equations too easily, so it is proved apart. A case is infinite if its toll is, or \
             if its calls reach an infinite case with positive weight.",
            &[],
        ),
        Reason::Recurrent => printer.say(
            "Where infinity is claimed, some cases pass all their weight to one another, and each is within a bounded \
             number of calls of a toll. Any finite lower bound on them could be raised by a fixed amount, so they are infinite.",
            &[],
        ),
        Reason::Endless(height) if is_shifted(height, entries) => None,
        Reason::Endless(height) => printer.say(
            "Where infinity is claimed, the height {} is positive, rises by bounded steps and does not fall on average. By \
             optional stopping the expected number of calls is infinite, and each pays a toll.",
            &[height],
        ),
    }
}
