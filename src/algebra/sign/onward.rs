//! Proves an inequality for every whole number from some start on: it holds there, and its excess never falls.
//!
//! `⌊2√n⌋ < n` follows from `n − 2√n > 0`. Divided by `n` that is `1 − 2/√n`, which never falls and is positive at 5. So
//! it holds from 5 on, and each earlier point of the range is proved by itself.

use crate::algebra::{Atom, Cond, Expr, Function, Kind, Monomial, PathCondition, Poly, Relation, Sort, Var};
use crate::base::number::RationalExt;

/// How many points may be proved one by one.
const MOST_POINTS: i64 = 40;
/// How often an expression is replaced by its difference.
const DIFFERENCES: u32 = 3;

/// If need be by induction on a whole variable: `2(n + 1)Hₙ − 4n` is 0 at `n = 0`, and rises by `2Hₙ₊₁ − 2`.
pub fn is_non_negative(facts: &PathCondition, expr: &Expr) -> bool {
    by_differences(expr, facts, DIFFERENCES)
}

fn by_differences(expr: &Expr, facts: &PathCondition, differences: u32) -> bool {
    let by_steps = |var: &Var| {
        let value = Expr::var(var);
        let Some(start) = facts.range(&value).0.map(|least| Expr::rational(least.ceil().into())) else { return false };
        // The steps pass through points where the other facts about the variable need not hold.
        let others = PathCondition::of(facts.conds().iter().filter(|cond| !cond.mentions(var)));
        let onward = others.and(&value.at_least(&start));
        onward.is_defined(expr)
            && by_differences(&expr.with(var, &start), &others, differences - 1)
            && by_differences(&onward.normalise(&(expr.with(var, &(value + 1)) - expr)), &onward, differences - 1)
    };
    facts.is_non_negative(expr)
        || (differences > 0 && expr.vars().iter().filter(|var| var.sort().is_integer()).any(by_steps))
}

/// Whether the condition holds wherever the facts do. Beyond what they prove, it may speak only of `size`.
pub fn proves(facts: &PathCondition, cond: &Cond, size: &Var) -> bool {
    match cond {
        _ if facts.proves(cond) => true,
        Cond::And(parts) => parts.iter().all(|part| proves(facts, part, size)),
        Cond::Is(excess, relation @ (Relation::NonNegative | Relation::Positive)) if excess.is_integer() => {
            let is_irrational =
                &mut |atom: &Atom| matches!(atom.kind(), Kind::Power(..) | Kind::Apply(Function::Log, _));
            let excess = excess + i64::from(*relation == Relation::NonNegative);
            excess.vars().iter().eq([size]) && excess.any_atom(is_irrational) && is_positive(facts, &excess, size)
        }
        _ => false,
    }
}

fn is_positive(facts: &PathCondition, excess: &Expr, size: &Var) -> bool {
    let Some(start) = facts.range(&Expr::var(size)).0.and_then(|start| start.as_i64()) else { return false };
    let real = Var::fresh(size.name(), Sort::Positive);
    let smooth = unrounded(excess, false, facts).with(size, &Expr::var(&real));
    // `⌊x⌋` is strictly above `x − 1`.
    let has_slack = excess.numerator().terms().iter().any(|(term, weight)| {
        excess.is_polynomial() && weight.sign_number() > 0 && term.as_atom().is_some_and(is_floor)
    });
    let suffices = if has_slack { PathCondition::is_non_negative } else { PathCondition::is_positive };
    for point in (0..MOST_POINTS).map_while(|step| start.checked_add(step)) {
        let here = Expr::int(point);
        if point > 0 && suffices(&PathCondition::default(), &smooth.with(&real, &here)) {
            let onward = PathCondition::of([&Expr::var(&real).at_least(&here)]);
            let slope_of = |expr: &Expr| slope(expr, &real).filter(|slope| onward.is_defined(slope));
            let never_falls = |expr: &Expr| slope_of(expr).is_some_and(|slope| onward.is_non_negative(&slope));
            let rises_ever_faster = |slope: Expr| {
                PathCondition::default().is_non_negative(&slope.with(&real, &here)) && never_falls(&slope)
            };
            if onward.is_defined(&smooth)
                && (never_falls(&(&smooth / Expr::var(&real)))
                    || never_falls(&smooth)
                    || slope_of(&smooth).is_some_and(rises_ever_faster))
            {
                return true;
            }
        } else if !PathCondition::default().is_positive(&excess.with(size, &here))
            && !facts.and(&Expr::var(size).equals(&here)).is_contradictory()
        {
            return false;
        }
    }
    false
}

fn is_floor(atom: &Atom) -> bool {
    matches!(atom.kind(), Kind::Apply(Function::Floor, _))
}

/// A bound from above or below, where it has a value, without the roundings whose direction is known.
fn unrounded(expr: &Expr, is_above: bool, facts: &PathCondition) -> Expr {
    let of_atom = |atom: &Atom, is_above: bool| match atom.kind() {
        Kind::Apply(Function::Floor, inner) => unrounded(&inner[0], is_above, facts) - i64::from(!is_above),
        Kind::Power(base, exponent) if base.as_i64().is_some_and(|base| base > 1) => {
            let exponent = unrounded(exponent, is_above, facts);
            match exponent.as_logarithm() {
                Some((argument, own_base)) => argument.pow(&base.log_to(&own_base)),
                None => base.pow(&exponent),
            }
        }
        Kind::Power(base, exponent) if is_above && exponent.as_rational().is_some_and(|own| own.sign_number() > 0) => {
            unrounded(base, true, facts).pow(exponent)
        }
        Kind::Apply(Function::Log, inner) if is_above => unrounded(&inner[0], true, facts).log(),
        _ => Expr::atom(atom),
    };
    let of_term = |(term, weight): (Monomial, Expr)| {
        let sign = facts.decide(&weight.at_least(&Expr::zero()));
        let rises = |(atom, count): &(Atom, i32)| *count > 0 && facts.is_non_negative(&Expr::atom(atom));
        let bound = match (sign.map(|is_positive| is_positive == is_above), term.as_atom()) {
            (Some(is_above), Some(atom)) => of_atom(atom, is_above),
            (Some(true), None) if term.factors().iter().all(rises) => {
                term.factors().iter().map(|(atom, count)| of_atom(atom, true).powi((*count).into())).product()
            }
            _ => Expr::monomial(&term),
        };
        weight * bound
    };
    expr.collect(|atom| atom.any(&mut is_floor)).into_iter().map(of_term).sum()
}

/// The derivative of what is made of constant powers and logarithms.
fn slope(expr: &Expr, var: &Var) -> Option<Expr> {
    // The derivative of an atom, divided by the atom.
    let rate = |atom: &Atom| match atom.kind() {
        _ if !atom.mentions(var) => Some(Expr::zero()),
        Kind::Var(_) => Some(Expr::var(var).recip()),
        Kind::Power(base, exponent) if !exponent.mentions(var) => Some(exponent * slope(base, var)? / base),
        Kind::Apply(Function::Log, inner) => Some(slope(&inner[0], var)? / &inner[0] / Expr::atom(atom)),
        _ => None,
    };
    let of_polynomial = |polynomial: &Poly| -> Option<Expr> {
        let terms = polynomial.terms().iter().map(|(monomial, weight)| {
            let rates = monomial.factors().iter().map(|(atom, count)| Some(rate(atom)? * i64::from(*count)));
            Some(Expr::rational(weight.clone()) * Expr::monomial(monomial) * rates.sum::<Option<Expr>>()?)
        });
        terms.sum()
    };
    let divisors =
        expr.denominator().iter().map(|(divisor, count)| (divisor, Expr::poly(divisor.clone()), i64::from(*count)));
    let below: Expr = divisors.clone().map(|(_, divisor, count)| divisor.powi(count)).product();
    let rates = divisors.map(|(polynomial, divisor, count)| Some(of_polynomial(polynomial)? * count / divisor));
    Some(of_polynomial(expr.numerator())? / below - expr * rates.sum::<Option<Expr>>()?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reader::read_bound;

    #[test]
    fn an_argument_is_proved_smaller_just_where_it_always_is() {
        let size = Var::fresh("n", Sort::Nat);
        for (argument, start, is_smaller) in [
            ("sqrt(n)", 2, true),
            ("sqrt(n)", 1, false),
            ("2 sqrt(n)", 5, true),
            ("2 sqrt(n)", 4, false),
            ("ceil(sqrt(n))", 3, true),
            ("ceil(sqrt(n))", 2, false),
            ("n/2 + sqrt(n)", 5, true),
            ("sqrt(n + 7)", 4, true),
            ("sqrt(n) - 3", 4, true),
            ("10 sqrt(n) - 30", 1, true),
            ("10 sqrt(n) - 24", 1, false),
            ("lg(n)", 1, true),
            ("log(n)^2", 1, true),
            ("n/log(n)", 3, true),
            ("sqrt(floor(n/2))", 1, true),
            ("floor(sqrt(n))^2 - 1", 1, true),
            ("floor(sqrt(n))^2", 2, false),
            ("2^floor(lg(n)) - 1", 1, true),
            ("2^floor(lg(n))", 3, false),
            // These pass `n` only beyond 10^100, and between 7 and 93.
            ("n^1.01/10", 1, false),
            ("n log(n)/1000", 1, false),
            ("log(n)^3", 1, false),
        ] {
            let names = [(size.clone(), "n".to_owned())];
            let value = read_bound(&format!("<= {argument}"), &names).unwrap().formula.floor();
            let facts = PathCondition::of([&Expr::var(&size).at_least(&Expr::int(start))]);
            assert_eq!(proves(&facts, &value.below(&Expr::var(&size)), &size), is_smaller, "{argument} from {start}");
        }
    }
}
