//! What the solution of an exact system proves of a recurrence that was written with an inequality, an `O` or no base
//! case.
//!
//! The reader makes every system exact by inventing symbols, so only part of its solution holds. Of
//! `T(n) = c·n·H(n) + b·n`, found for a toll `Θ(n)` and no base case, that part is `Θ(n log n)`.

use super::Solution;
use super::solution::Formulas;
use crate::algebra::{Expr, Side};
use crate::reader::Recurrence;
use crate::recurrence::{Growth, Stance};

impl Solution {
    /// The general solution, with a symbol for each missing initial value, may have a class where this has none.
    #[must_use]
    pub fn as_written(&self, recurrence: &Recurrence, general: Option<&Solution>) -> Solution {
        if self.subject.root != recurrence.root || !self.subject.is_in(&recurrence.system) {
            return self.withdrawn();
        }
        let mut solution = self.surviving(recurrence);
        if let (Some(general), Some(own)) = (general, &recurrence.general)
            && recurrence.side == Stance::Equal
            && general.subject.root == own.root
            && general.subject.is_in(&own.system)
            && solution.by_theorem.theta.is_none()
        {
            let growth = general.growth();
            if growth.theta.is_some() {
                solution.by_theorem = growth;
            }
            solution.method.clone_from(&general.method);
        }
        solution
    }

    fn surviving(&self, recurrence: &Recurrence) -> Solution {
        if recurrence.side == Stance::Equal && recurrence.invented.is_empty() {
            return self.clone();
        }
        if let Some(obstacle) = recurrence.obstacle() {
            return Solution { obstacle: Some(obstacle.to_owned()), ..self.withdrawn() };
        }
        let kept =
            |expr: Option<&Expr>| expr.filter(|own| !recurrence.invented.iter().any(|var| own.mentions(var))).cloned();
        let Growth { theta, leading, big_o, big_omega } = self.growth();
        let theta = kept(theta.as_ref());
        let (big_o, big_omega) = (theta.clone().or(kept(big_o.as_ref())), theta.clone().or(kept(big_omega.as_ref())));
        let [upper, lower] = [Side::Upper, Side::Lower].map(|side| kept(self.on(side)));
        let is_known = self.exact.is_some() || big_o.is_some() || big_omega.is_some();
        let (formulas, by_theorem) = match recurrence.side {
            Stance::Equal => (
                Formulas { exact: kept(self.exact.as_ref()), upper, lower },
                Growth { theta, leading: kept(leading.as_ref()), big_o, big_omega },
            ),
            Stance::AtMost => (Formulas { upper, ..Formulas::default() }, Growth { big_o, ..Growth::default() }),
            Stance::AtLeast => (Formulas { lower, ..Formulas::default() }, Growth { big_omega, ..Growth::default() }),
        };
        let obstacle = self.obstacle.clone().filter(|_| !is_known);
        Solution { formulas, by_theorem, method: self.method.clone(), obstacle, ..self.withdrawn() }
    }
}
