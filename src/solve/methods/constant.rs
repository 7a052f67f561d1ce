//! The two commonest answers: 0 where there is no toll, and 1 for a mass such as `M(n) = M(n−1)·(1/2 + M(n)/2)`.

use crate::algebra::Expr;
use crate::recurrence::{Equation, Role};
use crate::solve::search::{Answer, Search};

pub const NAME: &str = "constant solution";

pub fn solve(search: &mut Search) -> Option<Answer> {
    let component = search.component;
    let is_mass = component.equations().all(|equation| equation.role == Role::Probability);
    [Some(Expr::zero()), is_mass.then(Expr::one)].into_iter().flatten().find_map(|value| {
        let may_hold = |equation: &Equation| {
            let right =
                equation.body.replace_calls(&mut |unknown, _| component.position(unknown).map(|_| value.clone()));
            // Any toll is taken to refute 0, which spares the checker; a mass may yet add up to 1.
            right == value || (value.is_one() && right.as_rational().is_none())
        };
        component.equations().all(may_hold).then(|| search.offer(&vec![value; component.members.len()], NAME))?
    })
}
