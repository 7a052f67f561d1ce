//! The facts that are known of the variables, and what follows from them. A "no" only means that no proof was found.

use std::cell::RefCell;
use std::rc::Rc;

use super::linearise::Linear;
use super::{Cond, Expr, Relation, Var};
use crate::base::number::Rational;
use crate::base::work;

const MAX_REMEMBERED: usize = 48;
/// With more quantities than this in the facts, a question is put only to those facts that bear on it.
const FEW_COLUMNS: usize = 12;
/// With more facts than this, a bound takes the place of those that it tightens.
const FEW_CONDS: usize = 12;

/// Whether the two differ only in their constants, as `n ≥ 5` and `n ≥ 3`, and the first says more.
fn is_tighter(first: &Cond, second: &Cond) -> bool {
    let (Cond::Is(first, Relation::NonNegative), Cond::Is(second, Relation::NonNegative)) = (first, second) else {
        return false;
    };
    let is_parallel = first.contents() == second.contents() && first.is_polynomial() && second.is_polynomial();
    is_parallel && (second - first).as_rational().is_some_and(|slack| slack > Rational::ZERO)
}

/// A conjunction of conditions, beside the sorts of the variables. Cheap to clone.
#[derive(Clone, Default)]
pub struct PathCondition(Rc<Known>);

#[derive(Default)]
struct Known {
    conds: Vec<Cond>,
    linear: Linear,
    /// Earlier questions with their answers. The same few are asked again and again.
    refuted: RefCell<Vec<(Cond, bool)>>,
}

impl PathCondition {
    pub fn of<'a>(conds: impl IntoIterator<Item = &'a Cond>) -> PathCondition {
        conds.into_iter().fold(PathCondition::default(), |facts, cond| facts.and(cond))
    }

    /// None is an `And`.
    pub fn conds(&self) -> &[Cond] {
        &self.0.conds
    }

    #[must_use]
    pub fn and(&self, cond: &Cond) -> PathCondition {
        if let Cond::And(parts) = cond {
            return parts.iter().fold(self.clone(), |facts, part| facts.and(part));
        }
        let cond = self.sharpened(cond);
        if cond == Cond::TRUE || self.conds().contains(&cond) {
            return self.clone();
        }
        work::spend(self.conds().len() / 8);
        let mut known = Known { conds: self.0.conds.clone(), linear: self.0.linear.clone(), ..Known::default() };
        known.linear.add(&cond);
        if known.conds.len() > FEW_CONDS {
            known.conds.retain(|earlier| !is_tighter(&cond, earlier));
        }
        known.conds.push(cond);
        PathCondition(Rc::new(known))
    }

    /// The facts with `low ≤ var ≤ high`; an infinite end says nothing.
    #[must_use]
    pub fn within(&self, var: &Var, low: &Expr, high: &Expr) -> PathCondition {
        let value = Expr::var(var);
        let ends = [(low, value.at_least(low)), (high, value.at_most(high))];
        ends.iter().filter(|(end, _)| !end.contents().infinity).fold(self.clone(), |facts, (_, cond)| facts.and(cond))
    }

    /// An equivalent condition that is easier to use: divisors of known sign are cleared, and `n ≠ 0` is `n ≥ 1`
    /// where `n` cannot be negative.
    pub fn sharpened(&self, cond: &Cond) -> Cond {
        cond.map_relations(&mut |expr, relation| {
            let cond = match self.cleared(expr) {
                Some(cleared) if cleared != *expr => Cond::relation(&cleared, relation),
                _ => Cond::Is(expr.clone(), relation),
            };
            let Cond::Is(expr, Relation::NonZero) = &cond else { return cond };
            let (above, below) = (Cond::relation(expr, Relation::Positive), Cond::relation(&-expr, Relation::Positive));
            match () {
                () if self.refutes_linearly(&below) => above,
                () if self.refutes_linearly(&above) => below,
                () => cond,
            }
        })
    }

    pub fn is_contradictory(&self) -> bool {
        self.refutes_linearly(&Cond::TRUE)
    }

    /// The facts that share a variable with these, or with another such fact.
    fn bearing_on(&self, mut vars: u64) -> Linear {
        if vars == 0 || self.0.linear.width() <= FEW_COLUMNS {
            return self.0.linear.clone();
        }
        let masks: Vec<_> = self.conds().iter().map(|cond| cond.contents().vars).collect();
        while let Some(mask) = masks.iter().find(|mask| **mask & vars != 0 && **mask & !vars != 0) {
            vars |= mask;
        }
        work::spend(masks.len() / 4);
        let mut linear = Linear::default();
        self.conds().iter().zip(masks).filter(|(_, mask)| mask & !vars == 0).for_each(|(cond, _)| linear.add(cond));
        linear
    }

    pub(super) fn refutes_linearly(&self, cond: &Cond) -> bool {
        if let Some((_, answer)) = self.0.refuted.borrow().iter().find(|(asked, _)| asked == cond) {
            return *answer;
        }
        if work::is_exhausted() {
            return false;
        }
        let mut linear = self.bearing_on(cond.contents().vars);
        linear.add(cond);
        let answer = linear.has_no_solution();
        let mut refuted = self.0.refuted.borrow_mut();
        if refuted.len() < MAX_REMEMBERED && !work::is_exhausted() {
            refuted.push((cond.clone(), answer));
        }
        answer
    }

    /// Whether the condition holds wherever the facts do and its expressions are defined.
    pub fn proves(&self, cond: &Cond) -> bool {
        match cond {
            Cond::Const(holds) => *holds || self.is_contradictory(),
            _ if cond.contents().undefined => false,
            _ if self.conds().contains(cond) => true,
            Cond::And(parts) => parts.iter().all(|part| self.proves(part)),
            Cond::Or(parts) => {
                self.refutes_linearly(&self.sharpened(&cond.negated())) || parts.iter().any(|part| self.proves(part))
            }
            Cond::Is(expr, Relation::NonNegative) => self.is_non_negative(expr),
            Cond::Is(expr, Relation::Positive) => self.is_positive(expr),
            Cond::Is(expr, Relation::Zero) => self.is_non_negative(expr) && self.is_non_negative(&-expr),
            Cond::Is(expr, Relation::NonZero) => self.is_non_zero(expr),
        }
    }

    pub fn decide(&self, cond: &Cond) -> Option<bool> {
        match cond {
            Cond::Const(holds) => Some(*holds),
            _ if self.proves(cond) => Some(true),
            _ => self.proves(&cond.negated()).then_some(false),
        }
    }

    /// Constant bounds on a polynomial, ends included.
    pub fn range(&self, expr: &Expr) -> (Option<Rational>, Option<Rational>) {
        self.bearing_on(expr.contents().vars).range(expr)
    }

    /// The variables that the facts fix, each with its value in terms of the others. Later variables are fixed
    /// first: `i ≤ n` and `i ≥ n` give `i = n` if `n` was made before `i`.
    pub fn fixed(&self) -> Vec<(Var, Expr)> {
        let mut zeros = Vec::new();
        for cond in self.conds() {
            match cond {
                Cond::Is(expr, Relation::Zero) => zeros.push(expr.clone()),
                Cond::Is(expr, Relation::NonNegative) if self.refutes_linearly(&expr.above(&Expr::zero())) => {
                    zeros.push(expr.clone());
                }
                _ => {}
            }
        }
        let in_zeros = zeros.iter().flat_map(Expr::vars).filter(|var| var.sort().is_non_negative());
        let at_zero = in_zeros.map(|var| Expr::var(&var)).filter(|x| self.refutes_linearly(&x.above(&Expr::zero())));
        let zeros = [at_zero.collect(), zeros].concat();
        let mut values: Vec<(Var, Expr)> = Vec::new();
        for zero in zeros {
            let zero = zero.substitute(&values);
            let solve = |var: Var| {
                let (slope, offset) = zero.linear_in(&var)?;
                let value = -offset / Expr::rational(slope.as_rational()?);
                (!value.is_undefined() && (value.is_integer() || !var.sort().is_integer())).then_some((var, value))
            };
            if let Some((var, value)) = zero.vars().into_iter().rev().find_map(solve) {
                values.iter_mut().for_each(|(_, earlier)| *earlier = earlier.with(&var, &value));
                values.push((var, value));
            }
        }
        values
    }
}
