//! Shows that a mean exists before terms of either sign may cancel in it.
//!
//! A result that is 1, or else `3k` or `−3k` of the next on a fair coin, has `E = 1/2 + 3E/4 − 3E/4`, and yet no mean.
//! So the same tree is folded once more with every term by its magnitude, `A = 1/2 + 3A/2`. Nothing cancels there, and
//! `E` is used only if `A` is proved finite.

use super::query::Factor;
use super::ranges::{ranges, where_possible};
use super::results::Asked;
use super::{Query, Writer};
use crate::algebra::{Atom, Expr, FoldKind, Function, Kind, Monomial, PathCondition, Side, Var};
use crate::base::work;
use crate::extract::Source;
use crate::extract::tree::{Call, Continuation, Node};

/// Whether a formula is a finite number wherever it is defined. An integral that was not closed may diverge at a pole.
pub(super) fn is_finite_formula(expr: &Expr) -> bool {
    let contents = expr.contents();
    let mut may_diverge = |atom: &Atom| match atom.kind() {
        Kind::Fold(fold) if fold.kind == FoldKind::Integral => {
            let (index, body) = fold.open();
            may_have_pole(&body, &index)
        }
        _ => false,
    };
    !(contents.calls || contents.infinity || contents.undefined || expr.any_atom(&mut may_diverge))
}

fn may_have_pole(expr: &Expr, var: &Var) -> bool {
    let in_atom = |atom: &Atom| match atom.kind() {
        kind @ (Kind::Var(_) | Kind::Ite(..) | Kind::Apply(Function::Floor, _)) => {
            kind.children().into_iter().any(|part| may_have_pole(part, var))
        }
        _ => atom.mentions(var),
    };
    expr.divisors().iter().any(|(divisor, _)| divisor.mentions(var)) || expr.atoms().iter().any(in_atom)
}

fn absolute(expr: &Expr, facts: &PathCondition) -> Expr {
    match () {
        () if facts.is_non_negative(expr) => expr.clone(),
        () if facts.is_non_negative(&-expr) => -expr,
        () => expr.larger(&-expr),
    }
}

/// At least the magnitude of a value that these nodes return.
pub(super) fn at_least_magnitude(value: &Expr, nodes: &[Node]) -> Expr {
    let facts = PathCondition::default();
    if facts.is_non_negative(value) {
        return value.clone();
    }
    let of_factor = |(atom, count): &(Atom, i32)| {
        let own = Expr::atom(atom);
        let most = match atom.kind() {
            _ if count % 2 == 0 || facts.is_non_negative(&own) => own,
            _ if *count < 0 => absolute(&own, &facts),
            // A polynomial in a parameter has a closed form where its magnitude, being by cases, has none.
            Kind::Var(var) if !nodes.iter().any(|node| node.binds(var)) => own.powi(2) + 1,
            Kind::Apply(Function::Floor, inner) => at_least_magnitude(&inner[0], nodes) + 1,
            Kind::Ite(cond, yes, no) => {
                Expr::ite(cond.clone(), at_least_magnitude(yes, nodes), at_least_magnitude(no, nodes))
            }
            Kind::Power(base, exponent) => absolute(base, &facts).pow(exponent),
            _ => absolute(&own, &facts),
        };
        most.powi((*count).into())
    };
    let terms = value.numerator().terms().iter().map(|(monomial, weight)| {
        absolute(&Expr::rational(weight.clone()), &facts) * monomial.factors().iter().map(of_factor).product::<Expr>()
    });
    value.denominator().iter().fold(terms.sum(), |above: Expr, (below, count)| {
        above * absolute(&Expr::poly(below.clone()), &facts).powi(-i64::from(*count))
    })
}

/// Bounds the magnitude of a pre-expectation by a polynomial with no negative weight, in which an open slot stands for its own
/// magnitude. Exponentials of slots stay as they are.
struct Majorant<'a> {
    facts: &'a PathCondition,
    continuation: &'a Continuation,
}

impl Majorant<'_> {
    fn is_open(&self, atom: &Atom) -> bool {
        self.continuation.open.iter().any(|(_, var)| atom.mentions(var))
    }

    fn terms(&self, expr: &Expr) -> Vec<(Monomial, Expr)> {
        expr.collect(|atom| self.is_open(atom))
    }

    fn of(&self, pre_expectation: &Expr) -> Option<Expr> {
        let term = |(monomial, weight): (Monomial, Expr)| {
            let weight = absolute(&weight, self.facts);
            let has_turned = weight.contents().calls && !self.facts.is_non_negative(&weight);
            (work::spend(5) && !has_turned && !weight.any_atom(&mut |atom| self.is_open(atom))).then_some(())?;
            let factor = |(atom, count): &(Atom, i32)| match atom.kind() {
                Kind::Power(base, _) if self.facts.is_positive(base) => Some(Expr::atom(atom).powi((*count).into())),
                _ => Some(self.of_atom(atom).filter(|_| *count > 0)?.powi((*count).into())),
            };
            Some(weight * monomial.factors().iter().map(factor).product::<Option<Expr>>()?)
        };
        // A divisor of at least 1 only makes the pre-expectation smaller.
        let is_large = |(divisor, _): &(Expr, u32)| {
            divisor.any_atom(&mut |atom| self.is_open(atom)) && self.facts.is_non_negative(&(divisor - 1))
        };
        let large = pre_expectation.divisors().into_iter().filter(is_large);
        let pre_expectation = large.fold(pre_expectation.clone(), |pre_expectation, (divisor, count)| {
            pre_expectation * divisor.powi(count.into())
        });
        self.terms(&pre_expectation).into_iter().map(term).sum()
    }

    fn of_atom(&self, atom: &Atom) -> Option<Expr> {
        match atom.kind() {
            Kind::Var(_) => Some(Expr::atom(atom)),
            Kind::Apply(Function::Floor, inner) => Some(self.of(&inner[0])? + 1),
            Kind::Ite(cond, yes, no) => {
                let is_random = self.continuation.open.iter().any(|(_, var)| cond.mentions(var));
                let both = [self.terms(&self.of(yes)?), self.terms(&self.of(no)?)];
                let mut monomials: Vec<_> = both.iter().flatten().map(|(monomial, _)| monomial).collect();
                monomials.sort();
                monomials.dedup();
                let term = |monomial: &Monomial| {
                    let [yes, no] = both.each_ref().map(|terms| {
                        terms.iter().filter(|(own, _)| own == monomial).map(|(_, weight)| weight.clone()).sum::<Expr>()
                    });
                    let weight = match () {
                        () if yes == no || !is_random => Expr::ite(cond.clone(), yes, no),
                        // The chance that a recursion goes on may be what keeps it finite.
                        () if yes.contents().calls || no.contents().calls => return None,
                        () => self.facts.simplify(&yes.larger(&no)),
                    };
                    Some(weight * Expr::monomial(monomial))
                };
                monomials.into_iter().map(term).sum()
            }
            _ => None,
        }
    }

    /// A bound on the product, if the ranges of its slots give one.
    fn by_ranges(&self, factors: &[Factor]) -> Option<Expr> {
        let mut bounded: Vec<(Var, Expr)> = Vec::new();
        for range in ranges(self.facts, self.continuation)? {
            let end = |end: &Expr| {
                let most = self.of(Some(end).filter(|end| !end.contents().infinity)?)?.substitute(&bounded);
                Some(most).filter(|most| !most.any_atom(&mut |atom| self.is_open(atom)))
            };
            let most = end(&range.high).and_then(|high| Some(high + end(&range.low)?));
            bounded.extend(most.map(|most| (range.open.1, most)));
        }
        let factor = |Factor { slot, power, base }: &Factor| {
            let (_, var) = self.continuation.open.iter().find(|(index, _)| *index == slot.index)?;
            let most = || Some(&bounded.iter().find(|(own, _)| own == var)?.1);
            let shrinks = base.is_one() || (slot.sort.is_non_negative() && self.facts.is_non_negative(&(-base + 1)));
            let exponential = if shrinks { Expr::one() } else { (base + base.recip()).pow(most()?) };
            Some(if *power == 0 { exponential } else { exponential * most()?.powi((*power).into()) })
        };
        factors.iter().map(factor).product()
    }
}

impl Writer<'_> {
    /// Whether the magnitude of this product over what the entry returns is proved to have a finite mean.
    pub fn has_mean(&mut self, nodes: &[Node], factors: &[Factor]) -> bool {
        let most = self.root(nodes, &Query::Magnitude(0, factors.to_vec()));
        self.is_finite(&most, &PathCondition::default())
    }

    /// Whether a mention of this moment stands for its true value. Where terms may cancel, its equation can have a
    /// finite solution although the mean is infinite or does not exist.
    pub(super) fn is_sound(&mut self, asked: Asked, factors: &[Factor], mention: &Expr) -> bool {
        let may_cancel = !factors.iter().all(Factor::is_non_negative)
            || mention.unknowns().iter().any(|unknown| self.cancelling.contains(unknown));
        !may_cancel || {
            let most = self.magnitude(asked, factors.to_vec());
            self.is_finite(&most, &asked.call.facts)
        }
    }

    fn is_finite(&mut self, most: &Expr, facts: &PathCondition) -> bool {
        let most = facts.simplify(&self.resolved(most));
        let is_final = !most.unknowns().into_iter().any(|unknown| self.is_open(unknown));
        (is_finite_formula(&most) && !most.contents().alternatives)
            || (is_final && self.oracle.bound(self.system, &most, facts, Side::Upper, Source::Formulas).is_some())
    }

    /// At least the mean of the magnitude of the product, over the runs of one outcome.
    fn magnitude(&mut self, Asked { call, continuation, power }: Asked, factors: Vec<Factor>) -> Expr {
        let majorant = Majorant { facts: &call.facts, continuation };
        let most = if factors.is_empty() { Some(Expr::one()) } else { majorant.by_ranges(&factors) };
        let query = match most {
            Some(most) if power == 0 && (call.continuations.len() == 1 || !factors.is_empty()) => return most,
            Some(_) if call.continuations.len() == 1 => Query::Mass,
            Some(_) => Query::Moment(continuation.outcome, Vec::new()),
            None => Query::Magnitude(continuation.outcome, factors),
        };
        most.unwrap_or_else(Expr::one) * self.ask(call.procedure, &query.charged(power), &call.arguments)
    }

    /// At least the mean of a power of the call's cost times the pre-expectation of its continuations, which is not negative.
    pub(super) fn by_magnitudes(&mut self, call: &Call, power: usize, later: &[Expr]) -> Expr {
        let mut of_outcome = |(continuation, pre_expectation): (&Continuation, &Expr)| {
            let majorant = Majorant { facts: &call.facts, continuation };
            let pre_expectation = self.without_determined(call, continuation, pre_expectation, false);
            let terms = majorant.terms(&majorant.of(&call.facts.simplify(&self.resolved(&pre_expectation)))?);
            let term = |(monomial, weight): (Monomial, Expr)| {
                let factors = self.factors(call, continuation, &monomial).filter(|_| !self.is_too_deep(call))?;
                Some(weight * self.magnitude(Asked { call, continuation, power }, factors))
            };
            Some(where_possible(call, continuation, terms.into_iter().map(term).sum::<Option<Expr>>()?))
        };
        let most: Option<Expr> = call.continuations.iter().zip(later).map(&mut of_outcome).sum();
        most.unwrap_or_else(|| self.by_joint_law(call, power, later))
    }
}
