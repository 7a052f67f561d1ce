//! Fixes every choice of a system by one rule, which leaves a system without alternatives.
//!
//! `T(n) = n + max(T(k) + T(n−1−k))` becomes `U(n) = n + U(0) + U(n − 1)` when the first alternative is always taken.
//! The right sides are monotone, so `U` lies between the smallest and the largest solution.

use super::{Equation, System, has_monotone_alternatives, without_empty_choices};
use crate::algebra::{Expr, FoldKind, Kind};

#[derive(Clone, Copy, PartialEq)]
pub enum Policy {
    First,
    Last,
    Middle,
}

impl Policy {
    pub const ALL: [Policy; 3] = [Policy::First, Policy::Last, Policy::Middle];

    /// The system below the root with its choices fixed, if it is monotone and no range of choices can be empty.
    pub fn applied(self, system: &System, root: &Expr) -> Option<System> {
        let mut fixed = system.clone();
        for unknown in system.graph(&root.unknowns()).nodes() {
            *fixed.equation_mut(unknown) = self.fixed(system.equation(unknown))?;
        }
        Some(fixed)
    }

    pub fn fixed(self, equation: &Equation) -> Option<Equation> {
        (equation.role.is_least() && has_monotone_alternatives(&equation.body)).then_some(())?;
        let body = equation.facts().simplify(&self.pick(&without_empty_choices(&equation.body)));
        (!body.contents().undefined).then(|| equation.with_body(body))
    }

    /// Alternatives without calls come first, as they are sure to end.
    pub fn pick(self, expr: &Expr) -> Expr {
        expr.map_atoms(&mut |atom| match atom.kind() {
            _ if !atom.contents().alternatives => None,
            Kind::Nondeterministic(parts) => {
                let by_calls = |part: &&Expr| part.contents().calls;
                let part = match self {
                    Policy::First => parts.iter().min_by_key(by_calls),
                    Policy::Last => parts.iter().max_by_key(by_calls),
                    Policy::Middle => parts.get((parts.len() - 1) / 2),
                };
                part.map(|part| self.pick(part))
            }
            Kind::Fold(fold) if fold.kind == FoldKind::Any => {
                let ends = if self == Policy::Last { [&fold.high, &fold.low] } else { [&fold.low, &fold.high] };
                let finite: Vec<_> = ends.into_iter().filter(|end| !end.contents().infinity).collect();
                let at = match finite[..] {
                    [low, high] if self == Policy::Middle && fold.open().0.sort().is_integer() => {
                        ((low + high) / 2).floor()
                    }
                    _ => finite.first().map_or_else(Expr::zero, |end| (*end).clone()),
                };
                let (index, body) = fold.open();
                Some(self.pick(&body.with(&index, &at)))
            }
            _ => Some(atom.map_children(&mut |child| self.pick(child))),
        })
    }
}
