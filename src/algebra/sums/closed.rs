//! Closes a finite sum term by term, and makes sure that each closed form has a value wherever the sum has one.
//!
//! `Σ xⁱ` over `0 … n − 2` is `(xⁿ/x − 1)/(x − 1)`, which divides by two things that the sum does not. The cases
//! `x = 1` and `x = 0` are summed by themselves.

use super::Span;
use super::gosper::term_ratio;
use super::rational::{antidifference, moving_divisors, polynomial};
use crate::algebra::{Atom, Expr, Function, Kind, Monomial, PathCondition};
use crate::base::work::{self, share};

/// How many terms are written out when there is no closed form, if they are calls and if they are numbers.
const MOST_CALLS: i64 = 32;
const MOST_TERMS: i64 = 256;

impl Span {
    /// A finite sum whose range needs no cut.
    pub(super) fn sum(&self, body: &Expr) -> Expr {
        let full = self.given(&self.has_terms());
        let (mut closed, mut rest) = full.close(body);
        if !rest.is_zero() && rest.any_atom(&mut is_factorial_like) && !rest.contents().calls {
            // `(i + 1)!` and `i!` may only telescope together.
            let (more, left) = full.close(&self.inside().normalise(&rest));
            if left.is_zero() {
                (closed, rest) = (closed + more, left);
            }
        }
        let most = match () {
            () if rest.contents().calls => MOST_CALLS,
            () if rest.vars().len() <= 1 => MOST_TERMS,
            () => super::FEW_TERMS,
        };
        if let Some(terms) = (!rest.is_zero()).then(|| self.written_out(&rest, most)).flatten() {
            return closed + terms;
        }
        let (swapped, rest) = self.swapped(&rest);
        self.guarded(&full.facts.shortest(&closed), &self.reindexed(&rest)) + swapped
    }

    /// The sum of the terms that close, and the other terms. The range is not empty.
    fn close(&self, body: &Expr) -> (Expr, Expr) {
        if let Some(coefficients) = body.polynomial_in(&self.index) {
            return (self.polynomial_sum(&coefficients), Expr::zero());
        }
        let Some(mut terms) = self.terms(body) else { return (Expr::zero(), body.clone()) };
        let attempt = |method: &dyn Fn() -> Option<Expr>| {
            work::attempt(share::FORMULA, method).ok()?.filter(|value| !value.is_undefined())
        };
        let whole = |(kernel, weight): &(Monomial, Expr)| Expr::monomial(kernel) * weight;
        let (mut closed, mut rest) = (Expr::zero(), Expr::zero());
        let harmonic: Vec<_> = terms.iter().filter(|(kernel, _)| is_harmonic(kernel)).map(whole).collect();
        if harmonic.len() > 1
            && let Some(value) = attempt(&|| self.harmonic_sum(&harmonic.iter().cloned().sum()))
        {
            closed = value;
            terms.retain(|(kernel, _)| !is_harmonic(kernel));
        }
        for term @ (kernel, weight) in &terms {
            match attempt(&|| self.close_term(kernel, weight)) {
                Some(value) => closed = closed + value,
                None => rest = rest + whole(term),
            }
        }
        (closed, rest)
    }

    /// The body as kernels, each with a weight that is a rational function of the index.
    pub(super) fn terms(&self, body: &Expr) -> Option<Vec<(Monomial, Expr)>> {
        let is_rational = body.denominator().iter().all(|(poly, _)| !poly.atoms().iter().any(|atom| self.moves(atom)));
        is_rational.then(|| body.collect(|atom| self.moves(atom)))
    }

    fn close_term(&self, kernel: &Monomial, weight: &Expr) -> Option<Expr> {
        let coefficients = weight.polynomial_in(&self.index);
        if let Some(coefficients) = coefficients.as_ref().filter(|_| kernel.is_one()) {
            return Some(self.polynomial_sum(coefficients));
        }
        if is_harmonic(kernel) {
            return self.harmonic_sum(&(Expr::monomial(kernel) * weight)).or_else(|| self.gosper_sum(kernel, weight));
        }
        match (self.geometric_ratio(kernel), coefficients) {
            (Some(ratio), Some(coefficients)) => self.geometric_sum(kernel, &ratio, &coefficients),
            _ => self.binomial_sum(kernel, weight).or_else(|| self.gosper_sum(kernel, weight)),
        }
    }

    fn polynomial_sum(&self, coefficients: &[Expr]) -> Expr {
        let total = antidifference(coefficients, &Expr::one());
        polynomial(&total, &self.high) - polynomial(&total, &(&self.low - 1))
    }

    /// The `r` of a kernel `c · rⁱ`.
    pub(super) fn geometric_ratio(&self, kernel: &Monomial) -> Option<Expr> {
        let is_power = kernel.factors().iter().all(|(atom, _)| matches!(atom.kind(), Kind::Power(..)));
        is_power.then(|| term_ratio(kernel, &self.index))?
    }

    fn geometric_sum(&self, kernel: &Monomial, ratio: &Expr, coefficients: &[Expr]) -> Option<Expr> {
        let kernel = Expr::monomial(kernel);
        let flat = || self.at(&kernel, &Expr::zero()) * self.polynomial_sum(coefficients);
        let excess = ratio - 1;
        let excess = excess.divisors().iter().fold(excess.clone(), |all, (d, count)| all * d.powi((*count).into()));
        let is_flat = excess.equals(&Expr::zero());
        if self.facts.proves(&is_flat) {
            return Some(flat());
        }
        let body = &kernel * polynomial(coefficients, &self.point());
        let value =
            self.telescoped(&body, &(&kernel * polynomial(&antidifference(coefficients, ratio), &self.point())));
        let steep = self.given(&is_flat.negated()).vetted(&body, &[&value], &value)?;
        Some(self.branch(&is_flat, |_| flat(), |_| steep))
    }

    /// The sum, from an antidifference that is only evaluated inside the range.
    pub(super) fn telescoped(&self, body: &Expr, total: &Expr) -> Expr {
        self.at(total, &self.high) + self.at(&(body - total), &self.low)
    }

    /// The value, which is right wherever the witnesses are defined all over the range, with a case for each
    /// parameter at which they are not.
    pub(super) fn vetted(&self, body: &Expr, witnesses: &[&Expr], value: &Expr) -> Option<Expr> {
        let doubts = |facts: &PathCondition, expr: &Expr| -> Vec<Expr> {
            let roots = expr.divisors().into_iter().map(|(divisor, _)| match divisor.as_atom().map(Atom::kind) {
                Some(Kind::Power(base, _)) => base.clone(),
                _ => divisor,
            });
            roots.filter(|root| !root.mentions(&self.index) && !facts.is_non_zero(root)).collect()
        };
        let granting = |facts: PathCondition, divisor: &Expr| facts.and(&divisor.differs(&Expr::zero()));
        let mut regular = self.inside();
        regular = doubts(&regular, body).iter().fold(regular.clone(), granting);
        let mut singular = Vec::new();
        for witness in witnesses {
            let found = doubts(&regular, witness);
            regular = found.iter().fold(regular, granting);
            singular.extend(found);
        }
        let is_sound = witnesses.iter().all(|witness| regular.is_as_defined(witness, body)) && !value.is_undefined();
        let except = |value: Expr, divisor: &Expr| {
            self.branch(&divisor.equals(&Expr::zero()), |span| span.at_fixed_parameters(body), |_| value)
        };
        is_sound.then(|| singular.iter().fold(value.clone(), except))
    }

    /// Moving an exponent divides by its base, as `xⁿ⁻ⁱ` is `xⁿ/xⁱ`, so a base that may be zero gets its own case.
    pub(super) fn with_zero_bases(&self, body: &Expr, value: Expr) -> Expr {
        let mut bases = Vec::new();
        body.any_atom(&mut |atom| {
            if let Kind::Power(base, _) = atom.kind()
                && base.as_rational().is_none()
                && base.vars().iter().all(|var| *var != self.index && body.mentions(var))
                && self.moves(atom)
                && !bases.contains(base)
            {
                bases.push(base.clone());
            }
            false
        });
        let is_divided_by = |base: &Expr| {
            body.divisors().iter().any(|(divisor, _)| {
                divisor == base || matches!(divisor.as_atom().map(Atom::kind), Some(Kind::Power(b, _)) if b == base)
            })
        };
        bases.retain(|base| !is_divided_by(base) && !self.facts.is_non_zero(base));
        if bases.is_empty() || self.facts.is_defined(&value) {
            return value;
        }
        bases.iter().fold(value, |value, base| {
            self.branch(&base.equals(&Expr::zero()), |span| span.at_fixed_parameters(body), |_| value)
        })
    }

    fn at_fixed_parameters(&self, body: &Expr) -> Expr {
        let fixed = self.facts.fixed();
        match body.substitute(&fixed) {
            same if same == *body => self.unclosed(body),
            special => self.over(&self.low.substitute(&fixed), &self.high.substitute(&fixed)).fold(&special),
        }
    }

    /// The sum of the terms of `first … last` that the range lacks, if they are a few at each end.
    pub(super) fn missing(&self, first: &Expr, last: &Expr, term: &Expr) -> Option<Expr> {
        let few = |gap: Expr| gap.as_i64().filter(|gap| (0..=super::FEW_TERMS).contains(gap));
        let (before, after) = (few(&self.low - first)?, few(last - &self.high)?);
        let points = (0..before).map(|step| first + step).chain((0..after).map(|step| last - step));
        Some(points.map(|point| self.at(term, &point)).sum())
    }

    /// Whether the weight divides by `base + c` for a whole `c ≥ 1`.
    pub(super) fn has_divisor_above(&self, weight: &Expr, base: &Expr) -> bool {
        let is_above = |divisor: Expr| (divisor - base).as_i64().is_some_and(|offset| offset >= 1);
        moving_divisors(weight, &self.index).into_iter().any(|(divisor, _)| is_above(-&divisor) || is_above(divisor))
    }
}

fn is_harmonic(kernel: &Monomial) -> bool {
    let is_power =
        |(atom, count): &(Atom, i32)| *count > 0 && matches!(atom.kind(), Kind::Apply(Function::Harmonic(_), _));
    kernel.factors().iter().all(is_power)
}

fn is_factorial_like(atom: &Atom) -> bool {
    matches!(atom.kind(), Kind::Apply(Function::Factorial | Function::Binomial, _))
}
