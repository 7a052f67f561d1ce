//! Bounds the mean of a formula in a random `k ≥ 0`, term by term, from its range and bounds on its moments.
//!
//! With `k ≤ n` and `E[k] = m`, the mean of `k·H(k)` is at most `m·H(n)` by the largest value of `k`, and at least
//! `m·log(m + 1)` by Jensen's inequality. That of `log(k + 1)`, which bends the other way, is at most `log(m + 1)`.

use crate::algebra::growth::{Class, constant_sign};
use crate::algebra::{Atom, Cond, Expr, Function, Kind, Monomial, PathCondition, Piece, Side, Sort, Var};
use crate::base::number::Rational;

/// How many conditions on other variables are split.
const MAX_SPLITS: u32 = 3;
/// A case with at most this many values of `k` is looked at value by value.
const MAX_LISTED_VALUES: i64 = 8;

pub trait Moments {
    /// A bound on the mean of this power. One from below is not negative.
    fn bound(&mut self, power: i32, side: Side) -> Option<Expr>;
}

fn opposite(side: Side) -> Side {
    if side == Side::Upper { Side::Lower } else { Side::Upper }
}

/// Also for constants such as `3 − √3`.
fn is_non_negative(expr: &Expr, facts: &PathCondition) -> bool {
    facts.is_non_negative(expr) || (expr.vars().is_empty() && constant_sign(expr, facts).is_some_and(|s| s.is_ge()))
}

pub struct Envelope<'a> {
    pub var: &'a Var,
    pub low: &'a Expr,
    /// May be infinite.
    pub high: &'a Expr,
    pub side: Side,
}

impl Envelope<'_> {
    pub fn mean(&self, formula: &Expr, facts: &PathCondition, moments: &mut dyn Moments) -> Option<Expr> {
        self.by_cases(formula, facts, moments, MAX_SPLITS)
    }

    fn sign(&self) -> i64 {
        if self.side == Side::Upper { 1 } else { -1 }
    }

    fn by_cases(&self, formula: &Expr, facts: &PathCondition, moments: &mut dyn Moments, splits: u32) -> Option<Expr> {
        let inside = facts.within(self.var, self.low, self.high);
        let pieces = inside.pieces(formula)?;
        let outer = pieces.iter().flat_map(|piece| &piece.when).find(|cond| !cond.mentions(self.var));
        if let Some(cond) = outer.filter(|_| splits > 0) {
            let mut within = |cond: &Cond| self.by_cases(formula, &facts.and(cond), moments, splits - 1);
            return Some(Expr::ite(cond.clone(), within(cond)?, within(&cond.negated())?));
        }
        let mut candidates: Vec<_> = pieces.iter().filter(|piece| inside.is_defined(&piece.value)).collect();
        candidates.sort_by_key(|piece| (self.listed(piece).is_some(), !piece.value.mentions(self.var)));
        candidates.into_iter().find_map(|piece| {
            let smooth = self.extended(&piece.value, &pieces, facts)?;
            self.by_terms(&self.without_floors(&smooth, facts), facts, moments)
        })
    }

    /// The values of the variable in a case that has few.
    fn listed(&self, piece: &Piece) -> Option<std::ops::RangeInclusive<i64>> {
        let (low, high) = piece.facts.range(&Expr::var(self.var));
        let (low, high) = (i64::try_from(low?.ceil()).ok()?, i64::try_from(high?.floor()).ok()?);
        (self.var.sort().is_integer() && high.saturating_sub(low) < MAX_LISTED_VALUES).then_some(low..=high)
    }

    /// The formula of one case, moved far enough to bound all the others.
    fn extended(&self, value: &Expr, pieces: &[Piece], facts: &PathCondition) -> Option<Expr> {
        let mut margin = Expr::zero();
        for piece in pieces {
            let excess = (&piece.value - value) * self.sign();
            if piece.facts.is_non_negative(&-&excess) {
                continue;
            }
            let excesses = match self.listed(piece) {
                Some(values) => values.map(|at| excess.with(self.var, &Expr::int(at))).collect(),
                None if !excess.mentions(self.var) => vec![excess],
                None => vec![Expr::rational(piece.facts.range(&excess).1?)],
            };
            margin = excesses.iter().fold(margin, |margin, excess| facts.simplify(&margin.larger(excess)));
        }
        Some(value + margin * self.sign())
    }

    /// `x − 1 ≤ ⌊x⌋ ≤ x`, where the floor is a term by itself.
    fn without_floors(&self, formula: &Expr, facts: &PathCondition) -> Expr {
        let term = |(monomial, weight): (Monomial, Expr)| {
            let side = self.side_for(&weight, facts).filter(|_| !weight.mentions(self.var));
            match (monomial.as_atom().map(Atom::kind), side) {
                (Some(Kind::Apply(Function::Floor, inner)), Some(side)) => {
                    weight * (&inner[0] - i64::from(side == Side::Lower))
                }
                _ => weight * Expr::monomial(&monomial),
            }
        };
        formula.collect(|atom| atom.mentions(self.var)).into_iter().map(term).sum()
    }

    /// The side on which a factor with this weight must be bounded.
    fn side_for(&self, weight: &Expr, facts: &PathCondition) -> Option<Side> {
        let same = is_non_negative(weight, facts).then_some(self.side);
        same.or_else(|| is_non_negative(&-weight, facts).then(|| opposite(self.side)))
    }

    fn by_terms(&self, formula: &Expr, facts: &PathCondition, moments: &mut dyn Moments) -> Option<Expr> {
        let mut total = Expr::zero();
        for (monomial, weight) in formula.collect(|atom| atom.mentions(self.var)) {
            (!weight.mentions(self.var)).then_some(())?;
            let mean = match self.side_for(&weight, facts) {
                _ if monomial.is_one() => Expr::one(),
                Some(side) => self.of_term(&monomial, side, facts, moments)?,
                None => {
                    let upper = self.of_term(&monomial, Side::Upper, facts, moments)?;
                    self.of_term(&monomial, Side::Lower, facts, moments).filter(|lower| *lower == upper)?
                }
            };
            total = total + weight * mean;
        }
        Some(facts.simplify(&total))
    }

    /// A bound on the mean of `k^power · rest`.
    fn of_term(
        &self,
        monomial: &Monomial,
        side: Side,
        facts: &PathCondition,
        moments: &mut dyn Moments,
    ) -> Option<Expr> {
        let (k, term) = (Expr::var(self.var), Expr::monomial(monomial));
        let own = monomial.factors().iter().find(|(atom, count)| atom.as_var() == Some(self.var) && *count > 0);
        let power = own.map_or(0, |(_, count)| *count);
        let rest = &term / k.powi(power.into());
        if rest.is_one() {
            return moments.bound(power, side);
        }
        if !self.rises(&rest, facts) {
            let is_droppable = facts.within(self.var, self.low, self.high).is_non_negative(&term);
            return match side {
                Side::Upper => self.magnitude(&term, facts),
                Side::Lower if is_droppable => Some(Expr::zero()),
                Side::Lower => self.magnitude(&term, facts).map(|most| -most),
            };
        }
        let bent = match side {
            Side::Upper => self.concave_above(&rest).filter(|_| power == 0),
            Side::Lower => self.convex_below(&rest, power),
        };
        if let Some(bent) = bent
            && let Some(mean) = moments.bound(1, side)
        {
            return Some(bent.with(self.var, &mean));
        }
        let end = Some(if side == Side::Upper { self.high } else { self.low }).filter(|end| !end.contents().infinity);
        Some(rest.with(self.var, end?) * if power == 0 { Expr::one() } else { moments.bound(power, side)? })
    }

    /// A constant that the term never exceeds in size: 1 for `(−1/2)^k`, and a new symbol for any other that stays
    /// bounded, as the damped waves in the cost of a walk do.
    fn magnitude(&self, term: &Expr, facts: &PathCondition) -> Option<Expr> {
        let (k, sizes) = (Expr::var(self.var), std::slice::from_ref(self.var));
        self.var.sort().is_integer().then_some(())?;
        let rate = term.with(self.var, &Expr::one());
        let is_geometric = term.with(self.var, &Expr::zero()).is_one()
            && (term.with(self.var, &(&k + 1)) - term * &rate).is_zero()
            && [&rate + 1, Expr::one() - &rate].iter().all(|room| is_non_negative(room, facts));
        if is_geometric {
            return Some(Expr::one());
        }
        let is_alone = term.vars().iter().all(|var| var == self.var) && PathCondition::default().is_defined(term);
        let class = Class::bounding(term, sizes, facts).filter(|_| is_alone)?;
        class.compare(&Class::constant(sizes), facts)?.is_le().then(|| Expr::var(&Var::fresh("c", Sort::Positive)))
    }

    /// Whether the expression is plainly not negative and never falls, from `k = 0` on.
    fn rises(&self, expr: &Expr, facts: &PathCondition) -> bool {
        let is_fixed = |expr: &Expr, least: i64| !expr.mentions(self.var) && facts.is_non_negative(&(expr - least));
        let atom_rises = |atom: &Atom| match atom.kind() {
            Kind::Var(_) => true,
            Kind::Apply(Function::Harmonic(_) | Function::Floor, inner) => self.rises(&inner[0], facts),
            Kind::Apply(Function::Log, inner) => self.rises(&(&inner[0] - 1), facts),
            Kind::Power(base, exponent) if is_fixed(exponent, 0) => self.rises(base, facts),
            Kind::Power(base, exponent) => is_fixed(base, 1) && self.rises(exponent, facts),
            _ => false,
        };
        expr.collect(|atom| atom.mentions(self.var)).iter().all(|(monomial, weight)| {
            is_fixed(weight, 0) && monomial.factors().iter().all(|(atom, count)| *count > 0 && atom_rises(atom))
        })
    }

    fn is_linear(&self, expr: &Expr) -> bool {
        expr.linear_in(self.var).is_some()
    }

    /// A rising, concave function of a real `k` that is at least this rising one.
    fn concave_above(&self, rising: &Expr) -> Option<Expr> {
        let is_root = |exponent: &Expr| exponent.as_rational().is_some_and(|exponent| exponent < Rational::ONE);
        match rising.as_atom()?.kind() {
            Kind::Apply(Function::Harmonic(_), inner) if self.is_linear(&inner[0]) => Some((&inner[0] + 1).log() + 1),
            Kind::Apply(Function::Log, inner) if self.is_linear(&inner[0]) => Some(rising.clone()),
            Kind::Power(base, exponent) if self.is_linear(base) && is_root(exponent) => Some(rising.clone()),
            _ => None,
        }
    }

    /// A rising, convex function of a real `k` that is at most `k^power` times this rising one.
    fn convex_below(&self, rising: &Expr, power: i32) -> Option<Expr> {
        let k = Expr::var(self.var);
        let factor = match rising.as_atom()?.kind() {
            Kind::Power(base, exponent) if !base.mentions(self.var) && *exponent == k => rising.clone(),
            _ if power == 0 => return None,
            Kind::Apply(Function::Harmonic(1), inner) if self.is_linear(&inner[0]) => (&inner[0] + 1).log(),
            Kind::Apply(Function::Log, inner) if self.is_linear(&inner[0]) => rising.clone(),
            Kind::Power(base, exponent) if *base == k && !exponent.mentions(self.var) => rising.clone(),
            _ => return None,
        };
        Some(k.powi(power.into()) * factor)
    }
}
