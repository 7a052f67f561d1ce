//! The order of growth and the leading term of a closed form, as all its sizes grow.
//!
//! Each atom is replaced by its own leading term, and the terms of the highest class are added: `2(n + 1)Hₙ − 4n` has
//! the terms `2n log n`, `2 log n` and `−4n`. If those of the highest class cancel, or no class is provably the highest,
//! nothing is claimed.

mod class;
mod folds;
mod roots;
mod scale;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

pub use class::Class;
pub use folds::Expansion;
pub use scale::{Scale, Series, constant_sign};

use super::{Atom, Cond, Expr, Function, Kind, PathCondition, Poly, Relation, Var};

/// A positive expression lies between two positive multiples of its class, for all large sizes.
#[derive(Clone, Debug)]
pub struct Asymptote {
    pub class: Class,
    /// The limit of the ratio to the class, if there is one.
    pub coefficient: Option<Expr>,
}

impl Asymptote {
    /// `None` also for what is zero or infinite at large sizes.
    pub fn of(expr: &Expr, sizes: &[Var], facts: &PathCondition) -> Option<Asymptote> {
        Asymptote::with_drift(expr, sizes, &[], facts)
    }

    /// Each drifting variable moves with the sizes, between two positive constants. In the coefficient it stands for
    /// its limit. So nothing is carried through a jump or a pole: `⌊y⌋` may stay 0 as `y` tends to 1.
    pub fn with_drift(expr: &Expr, sizes: &[Var], drifting: &[Var], facts: &PathCondition) -> Option<Asymptote> {
        let (mut found, anywhere) = (None::<Asymptote>, Limit { sizes, drifting, facts });
        for piece in facts.pieces(expr)? {
            if piece.when.iter().any(|cond| anywhere.ends_false(cond)) {
                continue;
            }
            // What holds of a moving value, such as `y > 1`, need not hold of its limit.
            let lasting = piece.when.iter().filter(|cond| !drifting.iter().any(|var| cond.mentions(var)));
            let lasting = lasting.fold(facts.clone(), |facts, cond| facts.and(cond));
            let limit = Limit { facts: &lasting, ..anywhere };
            let lead = limit.expr(&piece.value)?;
            limit.sign(&lead)?.is_gt().then_some(())?;
            let coefficient = lead.limit().cloned();
            match &mut found {
                Some(earlier) => {
                    earlier.class.compare(&lead.class, facts)?.is_eq().then_some(())?;
                    earlier.coefficient.take_if(|earlier| Some(&*earlier) != coefficient.as_ref());
                }
                None => found = Some(Asymptote { class: lead.class, coefficient }),
            }
        }
        found.filter(|found| !found.class.expr().contents().undefined)
    }

    pub fn leading(&self) -> Option<Expr> {
        Some(self.coefficient.as_ref()? * self.class.expr())
    }
}

impl Class {
    /// A class that bounds the magnitude of an expression without cases.
    pub fn bounding(expr: &Expr, sizes: &[Var], facts: &PathCondition) -> Option<Class> {
        Some(Limit { sizes, drifting: &[], facts }.expr(expr)?.class)
    }
}

/// Whether a comparison fails at all large sizes.
pub fn ends_false(cond: &Cond, sizes: &[Var], facts: &PathCondition) -> bool {
    Limit { sizes, drifting: &[], facts }.ends_false(cond)
}

/// An expression is at most a multiple of its class in size.
#[derive(Clone)]
struct Lead {
    class: Class,
    /// The ratio to the class ends up as near to this range as one likes.
    range: Option<[Expr; 2]>,
}

impl Lead {
    fn limit(&self) -> Option<&Expr> {
        self.range.as_ref().filter(|[low, high]| low == high).map(|[low, _]| low)
    }
}

#[derive(Clone, Copy)]
struct Limit<'a> {
    sizes: &'a [Var],
    drifting: &'a [Var],
    facts: &'a PathCondition,
}

impl Limit<'_> {
    fn unit(&self) -> Class {
        Class::constant(self.sizes)
    }

    fn constant(&self, value: Expr) -> Lead {
        Lead { class: self.unit(), range: Some([value.clone(), value]) }
    }

    fn term(&self, coefficient: Expr, size: &Var, scale: Scale) -> Lead {
        Lead { class: self.unit().with(size, scale), ..self.constant(coefficient) }
    }

    fn is_constant(&self, expr: &Expr) -> bool {
        !self.sizes.iter().chain(self.drifting).any(|var| expr.mentions(var))
    }

    fn moves(&self, atom: &Atom) -> bool {
        self.sizes.iter().chain(self.drifting).any(|var| atom.mentions(var))
    }

    fn is_positive(&self, constant: &Expr) -> bool {
        constant_sign(constant, self.facts) == Some(Ordering::Greater)
    }

    /// Where the ratio stays away from zero.
    fn sign(&self, lead: &Lead) -> Option<Ordering> {
        let [low, high] = lead.range.as_ref()?;
        let positive = self.is_positive(low).then_some(Ordering::Greater);
        positive.or_else(|| self.is_positive(&-high).then_some(Ordering::Less))
    }

    fn tends_to_infinity(&self, lead: &Lead) -> bool {
        lead.class.compare(&self.unit(), self.facts) == Some(Ordering::Greater)
            && self.sign(lead) == Some(Ordering::Greater)
    }

    fn ends_false(&self, cond: &Cond) -> bool {
        let (expr, relation) = match cond {
            Cond::Const(holds) => return !holds,
            Cond::And(parts) => return parts.iter().any(|part| self.ends_false(part)),
            Cond::Or(parts) => return parts.iter().all(|part| self.ends_false(part)),
            Cond::Is(expr, relation) => (expr, relation),
        };
        match (self.expr(expr).and_then(|lead| self.sign(&lead)), relation) {
            (None, _) | (_, Relation::NonZero) => false,
            (Some(_), Relation::Zero) => true,
            (Some(sign), _) => sign.is_lt(),
        }
    }

    fn times(&self, left: &Lead, right: &Lead) -> Lead {
        let scaled = |factor: &Expr, [low, high]: &[Expr; 2]| match () {
            () if low == high || self.is_positive(factor) => Some([factor * low, factor * high]),
            () => self.is_positive(&-factor).then(|| [factor * high, factor * low]),
        };
        let range = left.range.as_ref().zip(right.range.as_ref()).and_then(|(a, b)| match () {
            () if a[0] == a[1] => scaled(&a[0], b),
            () if b[0] == b[1] => scaled(&b[0], a),
            () => (self.is_positive(&a[0]) && self.is_positive(&b[0])).then(|| [&a[0] * &b[0], &a[1] * &b[1]]),
        });
        Lead { class: left.class.times(&right.class), range }
    }

    /// A constant power.
    fn pow(&self, lead: &Lead, exponent: &Expr) -> Option<Lead> {
        if exponent.is_one() {
            return Some(lead.clone());
        }
        let (count, sign) = (exponent.as_i64(), self.sign(lead));
        let raised = |[low, high]: &[Expr; 2]| [low.pow(exponent), high.pow(exponent)];
        let is_rising = self.is_positive(exponent);
        let range = match (&lead.range, sign) {
            (Some(range), Some(Ordering::Greater)) if is_rising || lead.limit().is_some() => Some(raised(range)),
            (Some([low, high]), Some(Ordering::Greater)) if self.is_positive(&-exponent) => {
                Some(raised(&[high.clone(), low.clone()]))
            }
            (Some(range), _) if lead.limit().is_some() && count.is_some() && (is_rising || sign.is_some()) => {
                Some(raised(range))
            }
            _ if count.is_some() && is_rising => None,
            _ => return None,
        };
        Some(Lead { class: lead.class.pow(exponent), range })
    }

    fn expr(&self, expr: &Expr) -> Option<Lead> {
        let contents = expr.contents();
        (!contents.calls && !contents.alternatives && !contents.infinity && !contents.undefined).then_some(())?;
        if self.is_constant(expr) {
            return Some(self.constant(expr.clone()));
        }
        expr.denominator().iter().try_fold(self.poly(expr.numerator())?, |lead, (factor, count)| {
            Some(self.times(&lead, &self.pow(&self.poly(factor)?, &Expr::int(-i64::from(*count)))?))
        })
    }

    fn poly(&self, poly: &Poly) -> Option<Lead> {
        let mut terms = Vec::new();
        for (monomial, coefficient) in Expr::poly(poly.clone()).collect(|atom| self.moves(atom)) {
            terms.push(monomial.factors().iter().try_fold(self.constant(coefficient), |lead, (atom, count)| {
                Some(self.times(&lead, &self.pow(&self.atom(atom)?, &Expr::int((*count).into()))?))
            })?);
        }
        let order = |left: &Lead, right: &Lead| left.class.compare(&right.class, self.facts);
        let top =
            terms.iter().reduce(|top, term| if order(term, top) == Some(Ordering::Greater) { term } else { top })?;
        let mut range = Some([Expr::zero(), Expr::zero()]);
        for term in &terms {
            match order(term, top)? {
                Ordering::Less => {}
                Ordering::Equal => range = range.zip(term.range.as_ref()).map(|([a, b], [c, d])| [a + c, b + d]),
                Ordering::Greater => return None,
            }
        }
        Some(Lead { class: top.class.clone(), range })
    }

    fn atom(&self, atom: &Atom) -> Option<Lead> {
        match atom.kind() {
            Kind::Var(var) if self.drifting.contains(var) => Some(self.constant(Expr::var(var))),
            Kind::Var(size) => Some(self.term(Expr::one(), size, Scale::power(Expr::one()))),
            Kind::Power(base, exponent) if self.is_constant(exponent) => self.pow(&self.expr(base)?, exponent),
            Kind::Power(base, exponent) if self.is_constant(base) => self.exponential(base, exponent),
            Kind::Apply(function @ (Function::Log | Function::Harmonic(1)), inner) => {
                let inner = self.expr(&inner[0])?;
                self.logarithm(&inner)
                    .or_else(|| (*function == Function::Log).then(|| self.bounded_logarithm(&inner))?)
            }
            Kind::Apply(Function::Harmonic(order), inner) => {
                self.tends_to_infinity(&self.expr(&inner[0])?).then(|| match order {
                    2 => self.constant(Expr::var(&Var::pi()).powi(2) / 6),
                    _ => Lead { class: self.unit(), range: Some([Expr::one(), Expr::int(2)]) },
                })
            }
            Kind::Apply(Function::Floor, inner) => {
                let lead = self.expr(&inner[0])?;
                let is_large = lead.class.compare(&self.unit(), self.facts)?.is_gt();
                Some(if is_large { lead } else { Lead { class: self.unit(), range: None } })
            }
            Kind::Apply(Function::PowerSum, _) => self.power_sum(atom),
            Kind::Fold(fold) => self.fold(fold),
            Kind::Apply(Function::Factorial, inner) => self.factorial(&inner[0]),
            Kind::Apply(Function::Binomial, inner) => {
                let below = self.times(&self.factorial(&inner[1])?, &self.factorial(&(&inner[0] - &inner[1]))?);
                Some(self.times(&self.factorial(&inner[0])?, &self.pow(&below, &Expr::int(-1))?))
            }
            _ => None,
        }
    }

    fn logarithm(&self, inner: &Lead) -> Option<Lead> {
        self.tends_to_infinity(inner).then_some(())?;
        let (size, scale) = inner.class.sole()?;
        scale.logarithm().map(|(scale, weight)| self.term(weight, size, scale))
    }

    fn bounded_logarithm(&self, inner: &Lead) -> Option<Lead> {
        (inner.class.compare(&self.unit(), self.facts)?.is_eq() && self.sign(inner)?.is_gt()).then_some(())?;
        Some(Lead { class: self.unit(), range: Some(inner.range.as_ref()?.each_ref().map(Expr::log)) })
    }

    /// A constant to a power whose terms are multiples of a size, of a logarithm or of a floor of such terms.
    fn exponential(&self, base: &Expr, exponent: &Expr) -> Option<Lead> {
        if !self.is_positive(base) {
            (self.is_positive(&-base) && exponent.is_integer()).then_some(())?;
            let sign = Lead { class: self.unit(), range: Some([Expr::int(-1), Expr::one()]) };
            return if base.as_i64() == Some(-1) {
                Some(sign)
            } else {
                Some(self.times(&sign, &self.exponential(&-base, exponent)?))
            };
        }
        let terms = exponent.collect(|atom| self.moves(atom));
        terms.into_iter().try_fold(self.constant(Expr::one()), |lead, (monomial, weight)| {
            let step = self.is_constant(&weight).then(|| base.pow(&weight))?;
            let factor = match monomial.as_atom().map(Atom::kind) {
                _ if monomial.is_one() => self.constant(step),
                Some(Kind::Var(size)) if self.sizes.contains(size) => {
                    self.term(Expr::one(), size, Scale::exponential(step))
                }
                Some(Kind::Apply(Function::Log, inner)) => self.pow(&self.expr(&inner[0])?, &(weight * base.log()))?,
                Some(Kind::Apply(Function::Floor, inner)) => {
                    let mut range = [step.recip(), Expr::one()];
                    if constant_sign(&(&step - 1), self.facts)?.is_lt() {
                        range.reverse();
                    }
                    let rounding = Lead { class: self.unit(), range: Some(range) };
                    self.times(&self.exponential(base, &(weight * &inner[0]))?, &rounding)
                }
                _ => return None,
            };
            Some(self.times(&lead, &factor))
        })
    }

    /// By Stirling's formula, `(an + b)! ~ n!ᵃ · aᵃⁿ · nᵇ · a^(b + 1/2) · (2πn)^((1 − a)/2)`.
    fn factorial(&self, argument: &Expr) -> Option<Lead> {
        let Some(size) = self.sizes.iter().find(|size| argument.mentions(size)) else {
            let is_fixed = self.is_constant(argument) && self.facts.is_non_negative(argument);
            return is_fixed.then(|| self.constant(argument.factorial()));
        };
        let (a, b) = argument.linear_in(size)?;
        (a.as_rational().is_some() && self.is_positive(&a) && self.is_constant(&b)).then_some(())?;
        let spare = (Expr::one() - &a) / 2;
        let coefficient = a.pow(&(&b + Expr::one() / 2)) * (Expr::var(&Var::pi()) * 2).pow(&spare);
        Some(self.term(coefficient, size, Scale { base: a.pow(&a), factorial: a, ..Scale::power(b + spare) }))
    }
}
