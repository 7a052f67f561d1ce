//! Proposes that the cost is infinite wherever the equation recurses, as it is for `T(n) = Σ T(i)/n` with `T(0) = ∞`.

use crate::algebra::Expr;
use crate::recurrence::{Equation, Role, join};
use crate::solve::search::{Answer, Search};

pub fn solve(search: &mut Search) -> Option<Answer> {
    let form = |equation: &Equation| {
        let mut pieces = (equation.role == Role::Expectation).then(|| equation.facts().pieces(&equation.body))??;
        pieces.iter_mut().filter(|piece| piece.value.contents().calls).for_each(|piece| piece.value = Expr::infinity());
        Some(join(&pieces))
    };
    let forms = search.component.equations().map(form).collect::<Option<Vec<_>>>()?;
    search.offer(&forms, "divergence")
}
