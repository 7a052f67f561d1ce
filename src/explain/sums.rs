//! Tells how a recurrence becomes a sum: by differencing a full history, by a summation factor, or by unrolling.
//!
//! `T(n) = n − 1 + (2/n)·Σ T(i)` is multiplied by `n`, the same at `n − 1` is subtracted, and the factor `1/(n + 1)`
//! makes what is left telescope.

use super::printer::{Printer, added};
use super::teller::{Next, Teller};
use crate::algebra::{Cond, Expr, FoldKind, PathCondition, Sort, Var};
use crate::notation::formula::Formula;
use crate::recurrence::Equation;
use crate::recurrence::journal::{History, Orbit};

/// `weight·call`, with the weight as one product, and as a quotient where it only divides.
fn times(printer: &Printer, weight: &Expr, call: &Expr) -> Option<Formula> {
    let call = printer.formula(call)?;
    let scaled = |weight: Formula| match weight {
        _ if weight == Formula::Number(1.into()) => call.clone(),
        Formula::Div(above, below) if *above == Formula::Number(1.into()) => Formula::Div(call.clone().into(), below),
        _ => Formula::Mul(vec![weight, call.clone()]),
    };
    Some(match printer.product(weight)? {
        Formula::Neg(inner) => Formula::Neg(scaled(*inner).into()),
        weight => scaled(weight),
    })
}

/// The expression without its constant factor.
fn monic(expr: &Expr) -> Expr {
    expr / Expr::rational(expr.factored().0)
}

/// `call = toll + rate·call(size − 1)` wherever the conditions hold, which for the size is on a range from `start`.
struct FirstOrder<'a> {
    call: &'a Expr,
    size: &'a Var,
    rate: &'a Expr,
    toll: &'a Expr,
    start: &'a Expr,
    when: &'a [Cond],
}

impl FirstOrder<'_> {
    fn telescope(&self, printer: &Printer) -> Option<()> {
        let FirstOrder { call, size, rate, toll, start, when } = *self;
        let (facts, n, index) = (PathCondition::of(when), Expr::var(size), Var::fresh("i", Sort::Int));
        let at = |expr: &Expr, point: &Expr| expr.with(size, point);
        let product = facts.normalise(&facts.product(&index, start, &n, &at(rate, &Expr::var(&index))));
        let factor = monic(&product.recip());
        let (before, contents) = (at(&factor, &(&n - 1)), factor.contents());
        let is_proper = !(contents.conditions || contents.undefined || contents.height > 0)
            && [&factor, &before].iter().all(|own| facts.is_defined(own))
            && facts.is_zero(&(&factor * rate - &before));
        is_proper.then_some(())?;
        let (scaled, gain) = (times(printer, &factor, call), &factor * toll);
        if !factor.is_one() {
            let right = added([times(printer, &before, &at(call, &(&n - 1))), printer.formula(&gain)]);
            let text = "Multiply by the summation factor {}, which turns the weight {} into 1.";
            printer.show(
                text,
                &[&printer.product(&factor), &printer.product(rate)],
                [printer.written(scaled.clone(), when, right)],
            )?;
        }
        let (first, term) =
            (times(printer, &at(&factor, &(start - 1)), &at(call, &(start - 1))), at(&gain, &Expr::var(&index)));
        let sum = if term.is_zero() { printer.formula(&term) } else { printer.sum(&index, start, &n, &term) };
        let claim = printer.written(scaled, when, added([first, sum.clone()]));
        printer.show(
            "Write the equation at each size from {} to {}, and add them up. The sum telescopes.",
            &[start, &n],
            [claim],
        )?;
        let closed = facts.tidy(&facts.sum(&index, start, &n, &term));
        if closed.contents().height == 0 && !term.is_zero() && !closed.contents().conditions {
            printer.show("Evaluate the sum.", &[], [printer.written(sum, when, printer.formula(&closed))]);
        }
        Some(())
    }
}

/// `shown` is the equation as the reader last saw it.
pub fn orbit(printer: &Printer, orbit: &Orbit, shown: &Equation, is_finite: bool) -> Option<()> {
    let Orbit { unknown, equation, region, rate, toll, position, steps, length } = orbit;
    let printer = &printer.over(&equation.params);
    let after = |count: &Expr| position.iter().map(|own| own.with(steps, count)).collect::<Vec<_>>();
    let (call, next) = (Expr::call(*unknown, equation.point()), Expr::call(*unknown, after(&Expr::one())));
    if shown.params == equation.params && !shown.body.any_atom(&mut |own| next.as_atom() == Some(own)) {
        let text = "Put in what the other cases say of the calls, until one call is left that stays in this case.";
        printer.show(text, &[], [printer.equal(&call, region, &(toll + rate * &next))]);
    }
    let Some(length) = length else {
        let text = "The call {} never leads out of its case, so the value is the series of all the tolls on its way, \
                    each weighted by {} for every call before it.";
        return printer.say(text, &[&next, rate]);
    };
    let mut moved = equation.params.iter().zip(after(&Expr::one())).filter(|(own, next)| next.as_var() != Some(own));
    if let (Some((size, previous)), None, true) = (moved.next(), moved.next(), is_finite) {
        let start = &(Expr::var(size) - length + 1);
        let is_plain = previous == Expr::var(size) - 1 && !start.mentions(size);
        if is_plain && (FirstOrder { call: &call, size, rate, toll, start, when: region }).telescope(printer).is_some()
        {
            return Some(());
        }
    }
    let length = &rounds(orbit, &after(&Expr::one())).unwrap_or_else(|| length.clone());
    let (count, earlier) = (Expr::var(steps), Var::fresh("l", Sort::Nat));
    let along = |expr: &Expr, count: &Expr| equation.instantiate(expr, &after(count));
    let weight = |count: &Expr| match along(rate, &Expr::var(&earlier)) {
        own if own.mentions(&earlier) => Expr::fold(FoldKind::Product, &earlier, &Expr::zero(), &(count - 1), &own),
        own => own.pow(count),
    };
    let term = weight(&count) * along(toll, &count);
    let sum =
        if term.is_zero() { printer.formula(&term) } else { printer.sum(steps, &Expr::zero(), &(length - 1), &term) };
    let exit = printer.formula(&(weight(length) * Expr::call(*unknown, after(length))));
    let text = "Unroll the call {}. It leaves its case after {} rounds, each of which adds a toll.";
    printer.show(text, &[&next, length], [printer.written(printer.formula(&call), region, added([sum, exit]))])
}

/// The length of an orbit in one size that falls by a fixed step, from the least size of its region alone.
fn rounds(Orbit { equation, region, .. }: &Orbit, next: &[Expr]) -> Option<Expr> {
    let ([n], [next]) = (&equation.point()[..], next) else { return None };
    let (step, start) =
        ((n - next).as_i64().filter(|step| *step > 0)?, Expr::rational(PathCondition::of(region).range(n).0?));
    let is_range = n.is_integer()
        && start.is_integer()
        && PathCondition::of([&n.at_least(&start)]).proves(&Cond::all(region.clone()));
    is_range.then(|| ((n - start) / step).floor() + 1)
}

/// Says what is left to tell of the equation for the partial sums.
pub fn history(teller: &Teller, history: &History) -> Option<Next> {
    let History { size, index, low, inner, regions } = history;
    let (printer, point) = (&teller.printer, teller.component.equation(0).point());
    let (call, n) = (teller.at(point.clone()), Expr::var(size));
    let term = inner * call.with(size, &Expr::var(index));
    if let ([(when, toll, outer)], true) = (&regions[..], teller.is_finite)
        && differenced(printer, history, &call, &term, when, [toll, outer]).is_some()
    {
        return Some(Next::Told);
    }
    let name = printer.fresh(&["S", "U", "V"]);
    let total = Formula::Call(name.clone(), point.iter().map(|own| printer.formula(own)).collect::<Option<_>>()?);
    let claim = printer.written(Some(total), &[], printer.sum(index, low, &(n - 1), &term));
    let text = "Give the sum over all smaller sizes a name. It grows by one term at a time, so it is of first order.";
    printer.show(text, &[], [claim]).map(|()| Next::Named(name))
}

fn differenced(
    printer: &Printer,
    History { size, index, low, .. }: &History,
    call: &Expr,
    term: &Expr,
    when: &[Cond],
    [toll, outer]: [&Expr; 2],
) -> Option<()> {
    let n = Expr::var(size);
    let earlier = [(size.clone(), &n - 1)];
    let before = |expr: &Expr| expr.substitute(&earlier);
    let both =
        PathCondition::of(when).and(&Cond::all(when.iter().map(|cond| cond.substitute(&earlier)))).and(&n.above(low));
    let start = Expr::rational(both.range(&n).0?);
    let mut from_start: Vec<_> = both.conds().iter().filter(|cond| !cond.mentions(size)).cloned().collect();
    from_start.push(n.at_least(&start));
    let is_range =
        start.as_i64().is_some() && PathCondition::of(&from_start).proves(&Cond::all(both.conds().iter().cloned()));
    (is_range && PathCondition::of(when).is_non_zero(outer)).then_some(())?;
    let factor = monic(&outer.recip());
    let (weight, scaled, paid) = (&factor * outer, &factor * call, &factor * toll);
    if !factor.is_one() {
        let sum = printer.formula(&(&weight * Expr::fold(FoldKind::Sum, index, low, &(&n - 1), term)));
        let claim = printer.written(printer.formula(&scaled), when, added([printer.formula(&paid), sum]));
        printer.show("Multiply by {}, so that the weight of the sum is constant.", &[&factor], [claim])?;
    }
    let (gain, last) = (&paid - before(&paid), weight * term.with(index, &(&n - 1)));
    let left = added([
        printer.formula(&scaled),
        times(printer, &before(&factor), &before(call)).map(|own| Formula::Neg(own.into())),
    ]);
    let claim = printer.written(left, &from_start, added([printer.formula(&gain), printer.formula(&last)]));
    printer.show(
        "Subtract the same equation at {}. All of the sum cancels but its last term.",
        &[&(&n - 1)],
        [claim],
    )?;
    let (rate, toll) = (&((before(&scaled) + last) / before(call) / &factor), &(gain / &factor));
    let right = added([times(printer, rate, &before(call)), printer.product(toll)]);
    let claim = printer.written(printer.formula(call), &from_start, right);
    printer.show("Solve for {}. The recurrence is now of first order.", &[call], [claim])?;
    FirstOrder { call, size, rate, toll, start: &start, when: &from_start }.telescope(printer)
}
