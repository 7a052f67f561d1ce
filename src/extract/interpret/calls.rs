//! Makes a call: through the domains, to its procedure, and back with one path for each outcome.
//!
//! `filter p l` becomes a `Call` on the length of `l`. Its continuation has a list of a new length `k ≤ n`.

use super::procedures::Instance;
use super::signature::Site;
use super::summary::Returned;
use super::{Executor, Exits, Halt, Path};
use crate::algebra::{Cond, Expr, Sort};
use crate::calculus::CompId;
use crate::extract::domains::keys::Export;
use crate::extract::domains::values::Val;
use crate::extract::domains::{Blur, DOMAINS, Next};
use crate::extract::precision::Origin;
use crate::extract::tree::{Call, Continuation, Node};

const MAX_ARGUMENT_NODES: usize = 600;
pub const GROWING_ARGUMENTS: &str = "the closures or structures that are passed here grow without a bound";

#[derive(Clone)]
pub struct Invocation {
    pub code: CompId,
    /// The captured values, and then the arguments.
    pub values: Vec<Val>,
}

impl Invocation {
    pub fn new(code: CompId, mut values: Vec<Val>, stack: Vec<Val>) -> Invocation {
        values.extend(stack.into_iter().rev());
        Invocation { code, values }
    }
}

impl Executor<'_> {
    pub(super) fn call(&mut self, call: Invocation, path: Path) -> Result<Exits, Halt> {
        let mut secrets = self.secrets(&call.values, &path);
        let earlier = std::mem::take(&mut self.frame.premises.descriptions);
        let exits = Next(DOMAINS).call(self, call, path);
        // An untracked result may tell of the arguments, and of whatever the callee made.
        let made = self.frame.premises.refined().map(|(origin, _)| origin);
        secrets.origins.extend(made.filter(|origin| !matches!(origin, Origin::Arguments(_))));
        let own = std::mem::replace(&mut self.frame.premises.descriptions, earlier);
        self.frame.premises.descriptions.extend(own);
        let mut exits = self.suspecting(secrets.origins.clone(), exits)?;
        for (path, value) in &mut exits {
            let blur = self.blur([&*value], path);
            path.known.leak(&secrets, blur);
            if blur == Blur::Data {
                let held = self.secrets([&*value], path).origins;
                path.known.leaked.extend(held);
            }
        }
        Ok(exits)
    }

    /// The call as it leaves the last domain.
    pub fn call_procedure(&mut self, Invocation { code, values }: Invocation, mut path: Path) -> Result<Exits, Halt> {
        let mut budget = MAX_ARGUMENT_NODES;
        if !values.iter().all(|value| value.fits(&mut budget)) {
            return Err(self.stuck(GROWING_ARGUMENTS));
        }
        let blur = self.blur(&values, &path);
        let export = path.known.keys.export(self.world, &values, blur);
        let counts = export.counts.iter().cloned().map(Val::Num);
        let site = Site { values: export.values.iter().cloned().chain(counts).collect(), facts: path.facts.clone() };
        let id = self.procedure_for(code, &export.layout, &site)?;
        let Instance { signature, summary, premises, .. } = &self.procedures.instances[id];
        if let Some(key) = export.key_to_cut(&path.known.keys, summary.effects) {
            return Err(Halt::Cut(key));
        }
        self.frame.premises.include(premises);
        let arguments = self.arguments(&signature.shapes, &site);
        if summary.has_guessed {
            // What its guesses tell of keys is among its effects.
            self.note_guess(&mut path, export.blur.min(Blur::Arrangement));
        }
        Ok(self.write_call(id, arguments, &export, path))
    }

    fn write_call(&mut self, id: usize, arguments: Vec<Expr>, export: &Export, path: Path) -> Exits {
        let Instance { signature, summary, .. } = &self.procedures.instances[id];
        let (bound, effects) = (signature.bind(&arguments), summary.effects);
        let results: Vec<_> =
            summary.outcomes.iter().map(|outcome| (self.returned(outcome, &bound), outcome.is_disjoint)).collect();
        let tells =
            |(result, _): &(Returned, bool)| !result.open.is_empty() || export.tells_of_others(&result.value, effects);
        let is_telling = results.len() > 1 || results.iter().any(tells);
        let mut known = path.known.clone();
        // That it ends at all would tell of the keys, unless it surely does.
        if known.keys.inherit(export, effects, is_telling, &mut self.frame.notes.effects)
            && !is_telling
            && !self.trusts(id)
        {
            known.keys.inherit(export, effects, true, &mut self.frame.notes.effects);
        }
        let (mut continuations, mut exits) = (Vec::new(), Vec::new());
        for (outcome, (Returned { value, open, assumed, cost }, is_disjoint)) in results.into_iter().enumerate() {
            let facts = path.facts.and(&Cond::all(assumed.iter().cloned()));
            if !assumed.is_empty() && facts.is_contradictory() {
                continue;
            }
            let mut known = known.clone();
            let value = known.keys.import(&value, export, effects, is_disjoint, &facts);
            let cost = if self.frame.is_free { Some(Expr::zero()) } else { cost };
            let spent = &path.spent + cost.clone().unwrap_or_else(|| Self::unknown_number(Sort::NonNegative));
            let next = self.blank();
            continuations.push(Continuation { outcome, open, assumed, cost, next });
            exits.push((
                Path { node: next, facts, known, spent, copies: path.copies, further_slots: Vec::new() },
                value,
            ));
        }
        self.frame.nodes[path.node] = Node::Call(Box::new(Call {
            procedure: id,
            arguments,
            facts: path.facts,
            continuations,
            assumed_mean: None,
            is_free: self.frame.is_free,
            span: self.site.or(self.span),
        }));
        exits
    }
}
