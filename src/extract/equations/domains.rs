//! Keeps every call inside the domain of its unknown.
//!
//! `if rand m < n then probe (n − 1)` sums to `(n/m)·T(n − 1)`, which has lost the guard: at `n = 0` it calls `T(−1)`,
//! with weight 0. The call gets the condition `n ≥ 1` back. No run makes a call outside a domain, so that changes no
//! value.
//!
//! A domain may also hold points that no run reaches, from which a call does leave it. For inner lists of the lengths
//! `m, m + k, …`, the condition `k ≤ m` is kept only while `m ≥ 0`. Such a condition is dropped: the values at the
//! points that are reached depend on no others.

use super::Writer;
use crate::algebra::{Cond, Expr, Function, Kind, PathCondition, Sort, Unknown, Var};
use crate::base::work;
use crate::recurrence::{Site, map_sites, sites};

/// At how many points a condition that is not linear is tried.
const MAX_POINTS: usize = 125;

impl Writer<'_> {
    /// The body of the unknown's equation, which is closed once its domain has been widened to fit.
    pub(super) fn closed(&mut self, unknown: Unknown, body: &Expr) -> Expr {
        loop {
            let (own, facts) = (self.system.equation(unknown), self.system.equation(unknown).facts());
            let guarded = self.within_domains(body, &facts);
            if guarded == *body || own.domain.is_empty() || facts.is_zero(&(&guarded - body)) {
                return guarded;
            }
            let calls: Vec<_> = sites(body, &facts).into_iter().filter(|site| site.unknown == unknown).collect();
            let is_kept =
                |cond: &&Cond| !calls.iter().any(|at| may_fail(&own.holds_at(cond, &at.arguments), &at.facts));
            let kept: Vec<_> = own.domain.iter().filter(is_kept).cloned().collect();
            if kept.len() == own.domain.len() || !PathCondition::of(&kept).is_defined(body) {
                return guarded;
            }
            self.system.equation_mut(unknown).domain = kept;
        }
    }

    /// The expression with 0 for each call where it is outside its domain.
    pub(super) fn within_domains(&self, expr: &Expr, facts: &PathCondition) -> Expr {
        let mut has_strayed = false;
        let guarded = map_sites(expr, facts, &mut |Site { unknown, arguments, facts, .. }| {
            let inside = self.system.equation(unknown).admits(&arguments).map_relations(&mut |compared, relation| {
                Some(Cond::Is(compared.clone(), relation)).filter(|cond| may_fail(cond, &facts)).unwrap_or(Cond::TRUE)
            });
            has_strayed |= inside != Cond::TRUE;
            Some(Expr::ite(inside, Expr::call(unknown, arguments), Expr::zero()))
        });
        if has_strayed { facts.simplify(&guarded) } else { expr.clone() }
    }
}

/// That a Fibonacci number is not negative has no proof from its closed form, and a case for it would keep the
/// equation from being solved. So a condition that is not linear counts only where it is seen to fail.
fn may_fail(cond: &Cond, facts: &PathCondition) -> bool {
    !facts.proves(cond) && (cond.relations().iter().all(|(expr, _)| is_linear(expr)) || fails_early(cond, facts))
}

fn is_linear(expr: &Expr) -> bool {
    let is_plain = |kind: &Kind| match kind {
        Kind::Var(_) | Kind::Call(..) => true,
        Kind::Apply(Function::Floor, _) | Kind::Ite(..) => kind.children().into_iter().all(is_linear),
        _ => false,
    };
    expr.is_polynomial()
        && expr
            .numerator()
            .terms()
            .iter()
            .all(|(monomial, _)| monomial.is_one() || monomial.as_atom().is_some_and(|atom| is_plain(atom.kind())))
}

/// Whether the condition fails at a small point that the facts allow.
fn fails_early(cond: &Cond, facts: &PathCondition) -> bool {
    let mut points: Vec<Vec<(Var, Expr)>> = vec![Vec::new()];
    for var in cond.relations().iter().flat_map(|(expr, _)| expr.vars()) {
        let least = facts.range(&Expr::var(&var)).0.map_or(Expr::int(-2), |least| Expr::rational(least).ceil());
        let values: Vec<_> = match var.sort() {
            Sort::Probability | Sort::Unit | Sort::Positive => vec![Expr::one() / 2],
            _ => (0..5).map(|step| &least + step).collect(),
        };
        let extended = |point: &Vec<_>, value: &Expr| [&point[..], &[(var.clone(), value.clone())]].concat();
        points = values.iter().flat_map(|value| points.iter().map(|point| extended(point, value))).collect();
        points.truncate(MAX_POINTS);
    }
    points.iter().any(|point| {
        work::spend(10)
            && PathCondition::default().decide(&cond.substitute(point)) == Some(false)
            && !PathCondition::default()
                .and(&Cond::all(facts.conds().iter().map(|fact| fact.substitute(point))))
                .is_contradictory()
    })
}
