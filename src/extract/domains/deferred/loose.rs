//! Lets a structure be walked again after a walk has returned a number that tells of it.
//!
//! In `a <- spine t; b <- leaves t; charge (a + b)` each walk draws its own `t`. That gives `a` and `b` the right laws
//! and a wrong joint law, which does no harm as the cost only adds them. For `charge (a * b)` the check here fails, and
//! the body runs again with `t` spent by the first walk.

use crate::algebra::{Expr, Var};
use crate::base::number::Rational;
use crate::base::stack::with_stack;
use crate::calculus::CompId;
use crate::extract::interpret::Executor;
use crate::extract::tree::{Node, NodeId};

/// The numbers that tell of structures which were left unspent, each with the code that returned it.
pub type Loose = Vec<(CompId, Var)>;

/// What one unit of a number adds to the cost and to the entry's result.
type Slopes = [Rational; 2];

const FLAT: Slopes = [Rational::ZERO; 2];

fn slope(expr: &Expr, var: &Var) -> Option<Rational> {
    expr.linear_in(var)?.0.as_rational()
}

impl Executor<'_> {
    /// Whether a result that left its structures unspent is used other than by adding it. Its code spends them from now on.
    pub(super) fn has_correlated_result(&mut self, is_entry: bool) -> bool {
        let mut found = false;
        for (code, var) in self.frame.notes.loose.clone() {
            let calls =
                self.frame.nodes.iter().filter_map(|node| if let Node::Call(call) = node { Some(call) } else { None });
            let continuation = calls
                .flat_map(|call| &call.continuations)
                .find(|continuation| continuation.open.iter().any(|(_, own)| *own == var));
            let mut passed = Vec::new();
            if continuation
                .is_none_or(|continuation| self.slopes(continuation.next, &var, is_entry, &mut passed).is_some())
                && passed.into_iter().all(|id| self.trusts(id))
            {
                continue;
            }
            // A later call may have marked the code already, after this use of it was let through.
            self.memory.structures.correlated.insert(code);
            found = true;
        }
        found
    }

    /// `None` unless they are the same on every path. `passed` gathers the procedures that must end for that.
    fn slopes(&self, node: NodeId, var: &Var, is_entry: bool, passed: &mut Vec<usize>) -> Option<Slopes> {
        let node = &self.frame.nodes[node];
        let later = node.successors().into_iter().map(|next| with_stack(|| self.slopes(next, var, is_entry, passed)));
        let later: Vec<_> = later.collect::<Option<_>>()?;
        let [cost, result] = later.first().cloned().unwrap_or(FLAT);
        match node {
            Node::Return { slots, .. } if is_entry => Some([cost, slope(slots.first()?, var)?]),
            Node::Charge(amount, ..) => Some([cost + slope(amount, var)?, result]),
            // The first half may fail or run for ever.
            Node::Then(first, _) => {
                let mut pending = vec![*first];
                while let Some(next) = pending.pop().filter(|_| later[1] != FLAT) {
                    match &self.frame.nodes[next] {
                        Node::Fail(_) => return None,
                        Node::Call(call) => passed.push(call.procedure),
                        _ => {}
                    }
                    pending.extend(self.frame.nodes[next].successors());
                }
                Some([cost + &later[1][0], later[1][1].clone()])
            }
            _ if node.mentions(var) || later.iter().any(|other| *other != later[0]) => None,
            Node::Call(call) => {
                passed.extend(later.iter().any(|own| *own != FLAT).then_some(call.procedure));
                Some([cost, result])
            }
            _ => Some([cost, result]),
        }
    }
}
