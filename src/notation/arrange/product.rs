//! Writes a product: turns each bracket the right way round, joins powers, and orders the factors.
//!
//! `−2ⁿ · 3⁻ⁿ · (p − 1) · n` becomes `n(1 − p)(2/3)ⁿ`.

use super::order::spelling;
use super::{Arranger, applied, negated};
use crate::algebra::{Atom, Expr, Function, Kind};
use crate::base::number::{Rational, RationalExt, ratio, whole};
use crate::base::work::{self, share};
use crate::notation::formula::{self, Formula};

/// A coefficient up to this power of a base moves into its exponent.
const LARGEST_SHIFT: i64 = 8;

/// The order of factors.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Constant,
    Variable,
    Bracket,
    Rounding,
    Exponential,
    Factorial,
    Harmonic,
    Logarithm,
    Call,
    Fold,
}

/// The factors above and below the line.
#[derive(Default)]
struct Quotient {
    is_negative: bool,
    sides: [Vec<(Place, Formula)>; 2],
}

impl Quotient {
    fn push(&mut self, place: Place, base: Formula, count: i32) {
        if let Formula::Neg(inner) = base {
            self.is_negative ^= count % 2 != 0;
            return self.push(place, *inner, count);
        }
        let exponent = Formula::Number(whole(count.unsigned_abs().into()));
        let power = if count.abs() == 1 { base } else { Formula::Pow(Box::new(base), Box::new(exponent)) };
        self.sides[usize::from(count < 0)].push((place, power));
    }

    fn written(mut self, coefficient: &Rational) -> Formula {
        let size = coefficient.magnitude();
        // `(12/7)n ln n` reads better than `(12n ln n)/7`.
        let is_awkward = |(place, _): &(Place, Formula)| matches!(place, Place::Exponential | Place::Logarithm);
        let numbers = if self.sides[1].is_empty() && (self.sides[0].is_empty() || self.sides[0].iter().any(is_awkward))
        {
            [size, Rational::ONE]
        } else {
            [size.numerator().clone().into(), size.denominator().clone().into()]
        };
        let [above, below] = [0, 1].map(|side| {
            self.sides[side].sort_by_cached_key(|(place, factor)| (*place, spelling(base_of(factor))));
            let number = (!numbers[side].is_one()).then(|| Formula::literal(numbers[side].clone()));
            let mut factors: Vec<_> = number.into_iter().chain(self.sides[side].drain(..).map(|(_, f)| f)).collect();
            if factors.len() > 1 { Some(Formula::Mul(factors)) } else { factors.pop() }
        });
        let above = above.unwrap_or(Formula::Number(Rational::ONE));
        let quotient = below.into_iter().fold(above, |above, below| Formula::Div(Box::new(above), Box::new(below)));
        if self.is_negative != (coefficient.sign_number() < 0) { negated(quotient) } else { quotient }
    }
}

fn base_of(factor: &Formula) -> &Formula {
    if let Formula::Pow(base, _) = factor { base } else { factor }
}

fn kind_of(factor: &Expr) -> Option<&Kind> {
    factor.as_atom().map(Atom::kind)
}

fn place_of(factor: &Expr) -> Place {
    match kind_of(factor) {
        Some(Kind::Apply(Function::Log, _)) => Place::Logarithm,
        Some(Kind::Call(..)) => Place::Call,
        Some(Kind::Fold(_) | Kind::Nondeterministic(_) | Kind::Ite(..) | Kind::Infinity) => Place::Fold,
        _ if factor.number_at(&[]).is_some() => Place::Constant,
        Some(Kind::Var(_)) => Place::Variable,
        Some(Kind::Apply(Function::Floor, _)) => Place::Rounding,
        Some(Kind::Apply(Function::Harmonic(_), _)) => Place::Harmonic,
        Some(Kind::Apply(..)) => Place::Factorial,
        _ => Place::Bracket,
    }
}

/// Takes the powers out of the factors, with one base for each exponent and then one exponent for each base.
fn joined_powers(factors: &mut Vec<(Expr, i32)>) -> Vec<(Expr, Expr)> {
    let mut groups: Vec<(Expr, Vec<(Expr, i64)>)> = Vec::new();
    factors.retain(|(factor, count)| {
        let Some(Kind::Power(base, exponent)) = kind_of(factor) else { return true };
        let member = (base.clone(), i64::from(*count));
        // A root of a symbol stays by itself, to meet the symbol's whole powers.
        let may_join = |base: &Expr| exponent.as_rational().is_none() || base.as_rational().is_some();
        let is_alike = |(other, members): &&mut (Expr, Vec<(Expr, i64)>)| {
            other == exponent && may_join(base) && may_join(&members[0].0)
        };
        match groups.iter_mut().find(is_alike) {
            Some((_, members)) => members.push(member),
            None => groups.push((exponent.clone(), vec![member])),
        }
        false
    });
    let mut powers: Vec<(Expr, Expr)> = Vec::new();
    for (exponent, members) in groups {
        let (base, exponent) = match &members[..] {
            [(base, count)] if base.as_rational().is_none() || exponent.as_rational().is_some() => {
                (base.clone(), exponent * *count)
            }
            _ => {
                let side = if members.iter().all(|(_, count)| *count < 0) { -1 } else { 1 };
                (members.iter().map(|(base, count)| base.powi(count * side)).product(), exponent * side)
            }
        };
        match powers.iter_mut().find(|(other, _)| *other == base) {
            Some((_, total)) => *total = &*total + exponent,
            None => powers.push((base, exponent)),
        }
    }
    for (base, exponent) in &mut powers {
        if let Some(at) = factors.iter().position(|(factor, _)| factor == base) {
            *exponent = &*exponent + i64::from(factors.remove(at).1);
        }
    }
    powers
}

impl Arranger<'_> {
    /// 1 or −1, where the facts rule out the other sign.
    pub(super) fn sign_of(&self, expr: &Expr) -> Option<i32> {
        // The sign only decides how the formula looks, so it is not worth a long search.
        [1, -1]
            .into_iter()
            .find(|sign| work::within(share::GLANCE, || self.facts.is_non_negative(&(expr * i64::from(*sign)))))
    }

    /// Each factor is an atom or a polynomial.
    pub(super) fn product(&self, mut coefficient: Rational, mut factors: Vec<(Expr, i32)>) -> Option<Formula> {
        let mut quotient = Quotient::default();
        for (base, mut exponent) in joined_powers(&mut factors) {
            if let Some(number) = base.as_rational().filter(|number| number.is_int() && *number > Rational::ONE)
                && exponent.as_rational().is_none()
                && let Some(shift) = (-LARGEST_SHIFT..=LARGEST_SHIFT)
                    .find(|shift| number.checked_pow(*shift) == Some(coefficient.magnitude()))
            {
                (coefficient, exponent) = (whole(coefficient.sign_number().into()), exponent + shift);
            }
            self.push_power(&mut quotient, &base, &exponent)?;
        }
        self.orient(&mut coefficient, &mut factors);
        self.push_binary_logarithm(&mut quotient, &mut factors)?;
        for (factor, count) in factors {
            let written = factor.as_atom().map_or_else(|| self.bracketed(&factor), |atom| self.atom(atom))?;
            quotient.push(place_of(&factor), written, count);
        }
        Some(quotient.written(&coefficient))
    }

    fn push_power(&self, quotient: &mut Quotient, base: &Expr, exponent: &Expr) -> Option<()> {
        let place = if exponent.vars().is_empty() { place_of(base) } else { Place::Exponential };
        let (exponent, side) = match self.formula(exponent)? {
            Formula::Neg(inner) => (*inner, -1),
            other => (other, 1),
        };
        let base = self.formula(base)?;
        if exponent == Formula::Number(ratio(1, 2)) {
            // After the brackets, so that the root does not seem to reach over them.
            let place = if place == Place::Constant { place } else { Place::Rounding };
            quotient.push(place, applied(formula::Function::Sqrt, [base]), side);
        } else {
            quotient.push(place, Formula::Pow(Box::new(base), Box::new(exponent)), side);
        }
        Some(())
    }

    /// Makes each bracket positive. One of unknown sign starts with a positive term, or takes the product's minus.
    fn orient(&self, coefficient: &mut Rational, factors: &mut [(Expr, i32)]) {
        let mut flip = |(factor, count): &mut (Expr, i32), only_to_save_minus: bool| {
            if !only_to_save_minus || coefficient.sign_number() < 0 {
                *factor = -&*factor;
                *coefficient *= whole(if *count % 2 == 0 { 1 } else { -1 });
            }
        };
        let mut undecided = Vec::new();
        for pair in factors.iter_mut().filter(|(factor, _)| factor.as_atom().is_none()) {
            let sign = self.sign_of(&pair.0);
            if sign.map_or_else(|| self.leads_negative(&pair.0), |sign| sign < 0) {
                flip(pair, false);
            }
            let is_mixed = pair.0.numerator().terms().iter().any(|(_, value)| value.sign_number() < 0);
            if (sign.is_none() || pair.0.vars().is_empty()) && is_mixed && pair.1 % 2 != 0 {
                undecided.push(pair);
            }
        }
        let key = |pair: &&mut (Expr, i32)| (pair.1 < 0, self.bracketed(&pair.0).as_ref().map(spelling));
        if let Some(pair) = undecided.into_iter().min_by_key(key) {
            flip(pair, true);
        }
    }

    /// `log x / log 2` as `log₂ x`.
    fn push_binary_logarithm(&self, quotient: &mut Quotient, factors: &mut Vec<(Expr, i32)>) -> Option<()> {
        let logarithms = factors.iter().enumerate().filter_map(|(at, (factor, count))| match kind_of(factor) {
            Some(Kind::Apply(Function::Log, inner)) => Some((*count, inner[0].clone(), at)),
            _ => None,
        });
        let mut logarithms: Vec<_> = logarithms.collect();
        logarithms.sort_by_key(|(count, ..)| *count);
        if let [(below, two, first), (above, inner, second)] = &logarithms[..]
            && (self.uses_log2 && two.as_i64() == Some(2) && *below == -above)
        {
            quotient.push(Place::Logarithm, applied(formula::Function::Log2, [self.formula(inner)?]), *above);
            factors.remove(*first.max(second));
            factors.remove(*first.min(second));
        }
        Some(())
    }
}
