//! Proves that an expression has a value wherever the facts hold.
//!
//! `ite(n = 0, 0, H(n − 1)/n)` is defined for every nat, as the second branch is only reached when `n ≥ 1`.

use super::{Atom, Cond, Expr, FoldKind, Function, Kind, PathCondition};
use crate::base::work;

impl PathCondition {
    /// Whether no divisor is zero and every function has a proper argument, in each branch that can be reached.
    /// Whether a call is in its unknown's domain, and whether a series converges, is not asked.
    pub fn is_defined(&self, expr: &Expr) -> bool {
        let is_plainly_defined = expr.atoms().iter().all(|atom| self.is_atom_defined(atom))
            && expr.divisors().iter().all(|(divisor, _)| self.is_non_zero(divisor));
        (is_plainly_defined || self.is_contradictory()) && !work::is_exhausted()
    }

    /// Whether the expression is defined wherever the facts hold and `known` is defined.
    pub(super) fn is_as_defined(&self, expr: &Expr, known: &Expr) -> bool {
        let (atoms, divisors) = (known.atoms(), known.divisors());
        let is_safe = |divisor: &Expr| divisors.iter().any(|(other, _)| other == divisor) || self.is_non_zero(divisor);
        expr.atoms().iter().all(|atom| atoms.contains(atom) || self.is_atom_defined(atom))
            && expr.divisors().iter().all(|(divisor, _)| is_safe(divisor))
    }

    /// Each part of a compound condition may rely on those before it, as `n ≥ 1 and 1/n < p` does.
    fn is_cond_defined(&self, cond: &Cond) -> bool {
        let (parts, is_and) = match cond {
            Cond::Const(_) => return true,
            Cond::Is(expr, _) => return self.is_defined(expr),
            Cond::And(parts) => (parts, true),
            Cond::Or(parts) => (parts, false),
        };
        let step = |facts: PathCondition, part: &Cond| {
            facts.is_cond_defined(part).then(|| if is_and { facts.and(part) } else { facts.and(&part.negated()) })
        };
        parts.iter().try_fold(self.clone(), step).is_some()
    }

    fn is_atom_defined(&self, atom: &Atom) -> bool {
        let are_parts_defined = || atom.kind().children().into_iter().all(|part| self.is_defined(part));
        match atom.kind() {
            Kind::Undefined => false,
            Kind::Ite(cond, yes, no) => {
                self.is_cond_defined(cond) && self.and(cond).is_defined(yes) && self.and(&cond.negated()).is_defined(no)
            }
            Kind::Fold(fold) => {
                let (index, body) = fold.open();
                let is_proper = |end: &Expr| {
                    self.is_defined(end) && (!index.sort().is_integer() || end.contents().infinity || end.is_whole())
                };
                let mut inside = self.within(&index, &fold.low, &fold.high);
                if fold.kind == FoldKind::Integral {
                    // The ends have no weight.
                    let point = Expr::var(&index);
                    inside = inside.and(&point.differs(&fold.low)).and(&point.differs(&fold.high));
                }
                is_proper(&fold.low) && is_proper(&fold.high) && inside.is_defined(&body)
            }
            _ if !are_parts_defined() => false,
            Kind::Apply(Function::Harmonic(_) | Function::Factorial, inner) => {
                inner[0].is_whole() && self.is_non_negative(&inner[0])
            }
            Kind::Apply(Function::Binomial, inner) => inner.iter().all(Expr::is_whole),
            Kind::Apply(Function::Log, inner) => self.is_positive(&inner[0]),
            Kind::Apply(Function::PowerSum, of) => of[0].is_whole() && of.last().is_some_and(|w| self.is_non_zero(w)),
            Kind::Power(base, exponent) => {
                (exponent.is_whole() || self.is_non_negative(base))
                    && (self.is_non_zero(base) || self.and(&base.equals(&Expr::zero())).is_never_negative(exponent))
            }
            _ => true,
        }
    }

    fn is_never_negative(&self, expr: &Expr) -> bool {
        self.is_non_negative(expr) || self.is_contradictory()
    }
}

impl Expr {
    /// As [`Expr::is_integer`], but it also knows `n(n + 1)/2`: a polynomial of degree `d` in a whole number is whole
    /// if it is so at `0, …, d`.
    pub fn is_whole(&self) -> bool {
        if self.is_integer() {
            return true;
        }
        let atoms = self.atoms();
        let Some(atom) = atoms.first().filter(|atom| self.is_polynomial() && atom.is_integer()) else { return false };
        let count = self.numerator().coefficients(atom).map_or(0, |rows| rows.len() as i64);
        let at = |point: i64| self.map_atoms(&mut |other| (other == atom).then(|| Expr::int(point)));
        count > 0 && atoms.len() <= 6 && (0..count).all(|point| at(point).is_whole())
    }
}
