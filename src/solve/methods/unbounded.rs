//! Proposes that the cost is infinite wherever the equation recurses, as it is for `T(n) = Σ T(i)/n` with `T(0) = ∞`.

use super::halving::divides_only_size;
use crate::algebra::Expr;
use crate::recurrence::journal::{self, Move};
use crate::recurrence::{Equation, Role, join, sites};
use crate::solve::search::{Answer, Search};

pub fn solve(search: &mut Search) -> Option<Answer> {
    if search.single().is_some_and(|(_, equation)| plainly_ends(equation)) {
        return None;
    }
    let form = |equation: &Equation| {
        let mut pieces = (equation.role == Role::Expectation).then(|| equation.facts().pieces(&equation.body))??;
        pieces.iter_mut().filter(|piece| piece.value.contents().calls).for_each(|piece| piece.value = Expr::infinity());
        Some(join(&pieces))
    };
    let forms = search.component.equations().map(form).collect::<Option<Vec<_>>>()?;
    journal::record(|| Move::Divergent);
    search.offer(&forms, "divergence")
}

/// A finite toll with calls at fractions of the size is common, and never infinite.
fn plainly_ends(equation: &Equation) -> bool {
    let (contents, point) = (equation.body.contents(), equation.point());
    divides_only_size(equation)
        && !contents.infinity
        && sites(&equation.body, &equation.facts()).iter().all(|site| {
            matches!(&site.arguments[..], [size] if site.facts.proves(&size.below(&point[0])))
                && site.facts.is_non_negative(&site.arguments[0])
        })
}
