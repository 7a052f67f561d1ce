//! Notes on a call what is assumed of the mean of its result.
//!
//! Under `assume E[length (sieve n)] = O(sqrt n)`, the call of `sieve` carries the length of its result, and `c·√n`.

use super::{Env, Executor, Exits, Halt, Invocation, Path};
use crate::algebra::Expr;
use crate::calculus::CompId;
use crate::extract::assumed::Wrapper;
use crate::extract::domains::Knowledge;
use crate::extract::domains::values::Val;
use crate::extract::precision::Origin;
use crate::extract::tree::{AssumedMean, Node};

impl Executor<'_> {
    /// Calls a wrapper, and notes on the call what is assumed of its result.
    pub(super) fn run_wrapper(
        &mut self,
        wrapper: &Wrapper,
        body: CompId,
        stack: Vec<Val>,
        path: Path,
    ) -> Result<Exits, Halt> {
        let sizes: Vec<_> = stack.iter().rev().map(|value| Some(self.size_of(value, &path)?.0)).collect();
        let (node, bound) = (path.node, wrapper.bound(self.world.program, &sizes, self.question.params, &path.facts));
        let env = Env::default()
            .with_all(&wrapper.names, stack.iter().rev().map(|value| path.known.erased(self.world, value)));
        let exits = self.call(Invocation::new(body, Vec::new(), stack), path)?;
        if let ([(path, value)], Some(bound)) = (&exits[..], bound)
            && let Some(measure) =
                self.measured(wrapper, env.with(wrapper.result, path.known.erased(self.world, value)), path)
            && let Node::Call(call) = &mut self.frame.nodes[node]
        {
            call.assumed_mean = Some(AssumedMean { assumption: wrapper.assumption, measure, bound });
        }
        Ok(exits)
    }

    /// The measure of a result, if the result determines it. The run that finds this leaves no node behind.
    fn measured(&mut self, wrapper: &Wrapper, env: Env, path: &Path) -> Option<Expr> {
        let caller = std::mem::take(&mut self.frame);
        let start = self.start(path.facts.clone(), Knowledge::default());
        let exits = self.run(wrapper.measure, env, Vec::new(), start);
        let mut called = Vec::new();
        let aside = std::mem::replace(&mut self.frame, caller);
        for node in aside.nodes {
            match node {
                Node::End | Node::Charge(..) => {}
                Node::Call(call) if call.continuations.iter().all(|continuation| continuation.open.is_empty()) => {
                    called.push(Some(call.procedure).filter(|id| self.is_finished(*id))?);
                }
                _ => return None,
            }
        }
        let [(_, Val::Num(measure))] = &exits.ok()?[..] else { return None };
        self.frame.premises.include(&aside.premises);
        called.into_iter().for_each(|id| self.trust(id, Origin::Ending(self.code_of(id))));
        Some(measure.clone())
    }
}
