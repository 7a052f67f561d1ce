//! Sums `T(x) = b(x) + a(x)·T(σx)` along the orbit `x, σx, σ²x, …` until it leaves its region.
//!
//! For `T(n, s) = s + 2·T(n−1, s+1)` on `n ≥ 1`, the orbit is `(n − j, s + j)`, it leaves after `n` steps, and
//! `T(n, s) = Σ 2ʲ(s + j) + 2ⁿ·T(0, s + n)`.

use crate::algebra::{Cond, Expr, PathCondition, Piece, Relation, Sort, Var};
use crate::recurrence::journal::{self, Move};
use crate::recurrence::{Equation, Role, Site, join};

/// The value on a region whose one moving call is `site`. `exit` gives the value at the first point outside.
pub fn summed(equation: &Equation, region: &Piece, site: &Site, exit: &dyn Fn(Vec<Expr>) -> Expr) -> Option<Expr> {
    let call = Expr::call(site.unknown, site.arguments.clone());
    let next = Var::fresh("y", Sort::Real);
    let marked = region.value.map_atoms(&mut |atom| (call.as_atom() == Some(atom)).then(|| Expr::var(&next)));
    let (rate, toll) = marked.linear_in(&next).filter(|(rate, _)| !rate.contents().calls)?;
    let orbit = Orbit::new(equation, &site.arguments, &region.facts)?;
    let length = orbit.length(region)?;
    journal::record(|| {
        Move::Orbit(Box::new(journal::Orbit {
            unknown: site.unknown,
            equation: equation.clone(),
            region: region.facts.conds().to_vec(),
            rate: rate.clone(),
            toll: toll.clone(),
            position: orbit.position.clone(),
            steps: orbit.steps.clone(),
            length: length.clone(),
        }))
    });
    let Some(length) = length else { return orbit.endless(&rate, &toll, &region.facts) };
    let mut pieces = region.facts.pieces(&length)?;
    for piece in &mut pieces {
        let facts = piece.facts.and(&piece.value.at_least(&Expr::one()));
        piece.value = orbit.total(&rate, &toll, &piece.value, &facts, exit);
    }
    Some(join(&pieces)).filter(|value| !value.contents().undefined)
}

struct Orbit<'a> {
    equation: &'a Equation,
    steps: Var,
    /// The arguments after that many steps.
    position: Vec<Expr>,
}

impl<'a> Orbit<'a> {
    /// Each argument must be a fixed multiple of its own parameter, plus terms in others that do not depend on it.
    fn new(equation: &'a Equation, arguments: &[Expr], facts: &PathCondition) -> Option<Orbit<'a>> {
        let steps = Var::fresh("j", Sort::Nat);
        let count = Expr::var(&steps);
        let mut open: Vec<_> = equation.params.iter().zip(arguments).collect();
        open.retain(|(param, argument)| !facts.proves(&argument.equals(&Expr::var(param))));
        let moving: Vec<_> = open.iter().map(|(param, _)| *param).collect();
        let mut known: Vec<(Var, Expr)> = Vec::new();
        while !open.is_empty() {
            let (at, scale, drift) = open.iter().enumerate().find_map(|(at, (param, argument))| {
                let (scale, drift) = argument.linear_in(param)?;
                let is_ready = open.iter().all(|(other, _)| !drift.mentions(other));
                let is_steady = !scale.is_zero() && moving.iter().all(|other| !scale.mentions(other));
                (is_ready && is_steady).then_some((at, scale, drift))
            })?;
            let param = open.remove(at).0;
            let drift = drift.substitute(&known);
            let gathered = if scale.is_one() && !drift.mentions(&steps) {
                drift * &count
            } else {
                let earlier = Var::fresh("l", Sort::Nat);
                let term = drift.with(&steps, &Expr::var(&earlier)) * scale.pow(&(&count - 1 - Expr::var(&earlier)));
                facts.sum(&earlier, &Expr::zero(), &(&count - 1), &term)
            };
            known.push((param.clone(), scale.pow(&count) * Expr::var(param) + gathered));
        }
        let position = equation.point().iter().map(|own| own.substitute(&known)).collect();
        Some(Orbit { equation, steps, position })
    }

    fn at(&self, steps: &Expr) -> Vec<Expr> {
        self.position.iter().map(|coordinate| coordinate.with(&self.steps, steps)).collect()
    }

    fn along(&self, expr: &Expr, steps: &Expr) -> Expr {
        self.equation.instantiate(expr, &self.at(steps))
    }

    /// The number of steps until a guard fails, or `Some(None)` if none ever does.
    fn length(&self, region: &Piece) -> Option<Option<Expr>> {
        let facts = &region.facts;
        let mut shortest: Option<Expr> = None;
        for cond in &region.when {
            let Cond::Is(guard, relation) = cond else { return None };
            let later = self.equation.instantiate(guard, &self.position);
            if !later.mentions(&self.steps) || facts.proves(&Cond::relation(&later, *relation)) {
                continue;
            }
            let fall = -later.linear_in(&self.steps)?.0;
            let length = match relation {
                Relation::NonNegative => (guard / &fall).floor() + 1,
                Relation::Positive => (guard / &fall).ceil(),
                Relation::Zero | Relation::NonZero => return None,
            };
            facts.is_positive(&fall).then_some(())?;
            shortest = Some(shortest.map_or_else(|| length.clone(), |other| other.smaller(&length)));
        }
        Some(shortest)
    }

    fn total(
        &self,
        rate: &Expr,
        toll: &Expr,
        length: &Expr,
        facts: &PathCondition,
        exit: &dyn Fn(Vec<Expr>) -> Expr,
    ) -> Expr {
        // Indices count the steps that remain, so that for `n → n − 1` they are the sizes themselves.
        let (outer, inner) = (Var::fresh("i", Sort::Nat), Var::fresh("l", Sort::Nat));
        let before = |expr: &Expr, index: &Var| self.along(expr, &(length - Expr::var(index)));
        let factor = before(rate, &inner);
        let weight = |facts: &PathCondition, remaining: &Expr| match () {
            () if factor.mentions(&inner) => facts.product(&inner, &(remaining + 1), length, &factor),
            () => factor.pow(&(length - remaining)),
        };
        let one = Expr::one();
        let term = weight(&facts.within(&outer, &one, length), &Expr::var(&outer)) * before(toll, &outer);
        facts.sum(&outer, &one, length, &term) + weight(facts, &Expr::zero()) * exit(self.at(length))
    }

    /// The sum of the tolls on an orbit that stays in its region, at a rate that does not change.
    fn endless(&self, rate: &Expr, toll: &Expr, facts: &PathCondition) -> Option<Expr> {
        let steps = Expr::var(&self.steps);
        if toll.is_zero() || self.equation.role == Role::Result {
            return Some(Expr::zero());
        }
        (self.along(rate, &steps) == *rate && self.equation.role.is_least()).then_some(())?;
        let term = rate.pow(&steps) * self.along(toll, &steps);
        let converges = facts.simplify_cond(&rate.below(&Expr::one()));
        let series = |facts: &PathCondition| facts.sum(&self.steps, &Expr::zero(), &Expr::infinity(), &term);
        let trapped = if self.along(toll, &steps) == *toll { toll * Expr::infinity() } else { Expr::infinity() };
        Some(if converges == Cond::FALSE { trapped } else { facts.branch(&converges, series, |_| trapped) })
    }
}
