//! A sure test for zero: the shift normal form, and case splits where that is not enough.
//!
//! `⌊n/2⌋·⌈n/2⌉ − ⌊n²/4⌋` is not zero as stored, but it is for `n = 2m` and for `n = 2m + 1`.

use super::sums::gather;
use super::{Atom, Cond, Expr, FoldKind, Function, Kind, PathCondition, Relation, Sort, Var};
use crate::base::number::{Rational, RationalExt};
use crate::base::work::{self, share};

/// How many splits may be stacked.
const DEPTH: u32 = 12;
/// The most points or residues that one split may have.
const MAX_CASES: i64 = 32;

impl PathCondition {
    /// Whether the expression is zero wherever the facts hold and it is defined, whatever its alternatives.
    pub fn is_zero(&self, expr: &Expr) -> bool {
        expr.is_zero() || work::attempt(share::SEARCH, || self.vanishes(expr, DEPTH)) == Ok(true)
    }

    fn vanishes(&self, expr: &Expr, depth: u32) -> bool {
        if expr.is_zero() || self.is_contradictory() {
            return true;
        }
        if depth == 0 || expr.as_rational().is_some() && self.conds().is_empty() || !work::spend(50) {
            return false;
        }
        let expr = expr.substitute(&self.fixed());
        let Some(pieces) = self.pieces(&expr) else { return false };
        if pieces.iter().any(|piece| !piece.when.is_empty()) {
            return pieces.iter().all(|piece| piece.facts.vanishes(&piece.value, depth - 1));
        }
        pieces.iter().all(|piece| self.vanishes_without_cases(&self.normal(&piece.value), depth - 1))
    }

    /// The first split that applies decides, so that a "no" is quick.
    fn vanishes_without_cases(&self, expr: &Expr, depth: u32) -> bool {
        if expr.is_zero() {
            return true;
        }
        if super::cases::find_test(expr, &[], &|_| true).is_some() {
            return self.vanishes(expr, depth);
        }
        self.by_alternatives(expr, depth)
            .or_else(|| self.by_points(expr, depth))
            .or_else(|| self.by_binomials(expr, depth))
            .or_else(|| self.by_residues(expr, depth))
            .or_else(|| self.by_terms(expr, depth))
            .unwrap_or_else(|| !expr.contents().undefined && self.refutes_linearly(&expr.differs(&Expr::zero())))
    }

    /// What is linear in an alternative is zero for every mixture if it is for each choice.
    fn by_alternatives(&self, expr: &Expr, depth: u32) -> Option<bool> {
        let is_linear = |atom: &Atom| {
            expr.numerator().coefficients(atom).is_some_and(|rows| rows.len() == 2)
                && expr.denominator().iter().all(|(poly, _)| !poly.atoms().contains(atom))
        };
        expr.atoms().iter().filter(|atom| atom.contents().alternatives && is_linear(atom)).find_map(|atom| {
            let choosing = |choice: &Expr| expr.map_atoms(&mut |other| (other == atom).then(|| choice.clone()));
            match atom.kind() {
                Kind::Nondeterministic(choices) => {
                    Some(choices.iter().all(|choice| self.vanishes(&choosing(choice), depth)))
                }
                Kind::Fold(fold) if fold.kind == FoldKind::Any => {
                    let (index, body) = fold.open();
                    Some(self.within(&index, &fold.low, &fold.high).vanishes(&choosing(&body), depth))
                }
                _ => None,
            }
        })
    }

    /// Tries each value of a variable, or of a distance to a bound, that has only a few.
    fn by_points(&self, expr: &Expr, depth: u32) -> Option<bool> {
        let vars = expr.vars();
        let distances = self.conds().iter().filter_map(|cond| match cond {
            Cond::Is(distance, Relation::NonNegative) if vars.iter().any(|var| distance.mentions(var)) => {
                Some(distance.clone())
            }
            _ => None,
        });
        let (value, low, high) =
            vars.iter().map(Expr::var).chain(distances).filter(Expr::is_integer).find_map(|value| {
                let (low, high) = self.range(&value);
                let (low, high) = (Rational::from(low?.ceil()).as_i64()?, Rational::from(high?.floor()).as_i64()?);
                let is_new =
                    low < high || (value.as_var().is_some() && !self.conds().contains(&value.equals(&Expr::int(low))));
                (is_new && high.checked_sub(low)? < MAX_CASES).then_some((value, low, high))
            })?;
        Some((low..=high).all(|point| self.and(&value.equals(&Expr::int(point))).vanishes(expr, depth)))
    }

    fn by_binomials(&self, expr: &Expr, depth: u32) -> Option<bool> {
        let by_cases = expr.map_atoms(&mut |atom| {
            let Kind::Apply(Function::Binomial, of) = atom.kind() else { return None };
            let (n, k) = (&of[0], &of[1]);
            let is_inside = Cond::all([k.at_least(&Expr::zero()), k.at_most(n)]);
            Some(Expr::ite(is_inside, n.factorial() / k.factorial() / (n - k).factorial(), Expr::zero()))
        });
        (by_cases != *expr).then(|| self.vanishes(&by_cases, depth))
    }

    fn by_residues(&self, expr: &Expr, depth: u32) -> Option<bool> {
        let mut found = None;
        expr.any_atom(&mut |atom| {
            found = period(atom).filter(|(var, _)| expr.mentions(var));
            found.is_some()
        });
        let (var, modulus) = found?;
        let quotient = Expr::var(&Var::fresh(var.name(), var.sort()));
        Some((0..modulus).all(|residue| {
            let value = [(var.clone(), &quotient * modulus + residue)];
            let conds: Vec<_> = self.conds().iter().map(|cond| cond.substitute(&value)).collect();
            PathCondition::of(&conds).vanishes(&expr.substitute(&value), depth)
        }))
    }

    /// Sums and integrals over one range are zero together if their terms are.
    fn by_terms(&self, expr: &Expr, depth: u32) -> Option<bool> {
        if expr.contents().height == 0 {
            return None;
        }
        let aligned = self.aligned(expr, |_, _| true);
        if aligned != *expr {
            return Some(self.vanishes(&aligned, depth));
        }
        [(FoldKind::Sum, Sort::Int), (FoldKind::Integral, Sort::Real)].into_iter().find_map(|(kind, sort)| {
            let index = Var::fresh("i", sort);
            let (blocks, rest) = gather(expr, kind, &index, |_| true);
            let mut terms = blocks.iter().map(|block| (self.within(&index, &block.low, &block.high), &block.body));
            (!blocks.is_empty())
                .then(|| terms.all(|(facts, body)| facts.vanishes(body, depth)) && self.vanishes(&rest, depth))
        })
    }
}

/// A whole variable, and a modulus on whose residues a floor or a sign gets simpler.
fn period(atom: &Atom) -> Option<(Var, i64)> {
    let inner = match atom.kind() {
        Kind::Apply(Function::Floor, of) => of[0].clone(),
        Kind::Power(base, exponent) if base.as_i64() == Some(-1) => exponent / 2,
        _ => return None,
    };
    inner.numerator().terms().iter().filter(|_| inner.is_polynomial()).find_map(|(monomial, coefficient)| {
        let modulus = i64::try_from(coefficient.denominator()).ok().filter(|q| (2..=MAX_CASES).contains(q))?;
        let var = monomial.factors().iter().find_map(|(atom, _)| atom.as_var())?;
        monomial.factors().iter().all(|(atom, _)| atom.is_integer()).then(|| (var.clone(), modulus))
    })
}
