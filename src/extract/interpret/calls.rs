//! Finds or makes the procedure for a call, and runs recursive procedures until their summaries are stable.
//!
//! `loop 0 n` first makes a procedure with the constant 0. Its call `loop 1 n` does not fit, so the signature is
//! widened and the procedure starts again. Mutually recursive procedures are found as in Tarjan's algorithm: the
//! first of them to be entered repeats its body, and the others run once in each of its passes.

use super::built::Builds;
use super::priced::is_endless_chain;
use super::signature::{Signature, Site};
use super::summary::{Returned, Summary};
use super::{Env, Executor, Exits, Halt, Path};
use crate::algebra::{Cond, Expr, Facts, Sort, Var};
use crate::base::stack::with_stack;
use crate::calculus::{Comp, CompId};
use crate::extract::domains::keys::{Effects, Export, Keys};
use crate::extract::domains::values::{Shape, Tag, Val};
use crate::extract::tree::{Call, Continuation, Node, Procedure};

const MAX_ARGUMENT_NODES: usize = 600;
/// How many specialisations of one piece of code may run inside each other.
const MAX_NESTING: usize = 80;
/// The same, where a closure grows and nothing suggests that it will stop.
const MAX_LINKS: usize = 3;
const MAX_PASSES: usize = 200;
const GROWING_ARGUMENTS: &str = "the closures or structures that are passed here grow without a bound";

/// One pass over a body.
#[derive(Default)]
pub struct Frame {
    pub nodes: Vec<Node>,
    pub effects: Effects,
    /// Each `rand`, with its bound.
    pub uniform_indices: Vec<(Var, Expr)>,
    /// Each selection from a list, with its index; and those that took it for a uniform rank.
    pub indices: Vec<(CompId, Expr)>,
    pub claims: Vec<(CompId, Var)>,
    /// Whether the work that is being written has been paid for.
    pub is_free: bool,
    /// The numbers that tell of structures which were left unspent, each with the code that returned it.
    pub loose: Vec<(CompId, Var)>,
    /// The earliest visit to an unfinished procedure whose summary this pass used.
    rests_on: Option<usize>,
    /// Whether the summary of an unfinished procedure changed during the pass.
    has_changed: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    /// To be run when it is next called.
    Stale,
    Running(usize),
    /// Has run in the current pass of an earlier procedure, which may run it again.
    Open(usize),
    Finished,
}

pub struct Instance {
    pub procedure: Procedure,
    status: Status,
    layout: Keys,
    /// Those of the first call. Only a call with the same can reuse the procedure without losing precision.
    first_shapes: Vec<Shape>,
    sites: Vec<Site>,
    signature: Signature,
    summary: Summary,
    builds: Builds,
}

impl Executor<'_> {
    pub(super) fn is_running(&self, code: CompId) -> bool {
        self.by_code
            .get(&code)
            .is_some_and(|ids| ids.iter().any(|id| matches!(self.instances[*id].status, Status::Running(_))))
    }

    pub(super) fn is_finished(&self, id: usize) -> bool {
        self.instances[id].status == Status::Finished
    }

    pub(super) fn builds(&self, id: usize) -> Builds {
        self.instances[id].builds
    }

    /// Takes the procedures with ordered results to end, and gives those that put search trees together with the sizes
    /// of these; `None` if such a size is not a function of the arguments.
    pub(super) fn search_trees(&mut self) -> Option<Vec<(usize, Expr)>> {
        let mut trees = Vec::new();
        for (id, instance) in self.instances.iter().enumerate() {
            let (Status::Finished, Builds::Ordered { has_ranks, .. }) = (instance.status, instance.builds) else {
                continue;
            };
            self.trusted.insert(id);
            if has_ranks {
                let own: Vec<_> = instance.signature.vars().iter().map(Expr::var).collect();
                let result = self.returned(instance.summary.outcomes.first()?, &instance.signature.bind(&own));
                let Val::Node(_, fields) = &result.value else { return None };
                let ([Val::Num(size)], []) = (&fields[..], &result.open[..]) else { return None };
                trees.push((id, size.clone()));
            }
        }
        Some(trees)
    }

    pub(super) fn call(
        &mut self,
        code: CompId,
        captured: Vec<Val>,
        stack: Vec<Val>,
        path: Path,
    ) -> Result<Exits, Halt> {
        if self.setting.pricing.is_some() {
            return self.call_with_prices(code, &captured, &stack, path);
        }
        if self.setting.laziness.is_none() {
            return self.call_on(code, captured, stack, path);
        }
        let values: Vec<_> =
            captured.iter().chain(stack.iter().rev()).map(|value| path.deferred.resolved(self.world, value)).collect();
        let (mut seen, passed) = path
            .deferred
            .export(&values, self.draws_uniform(code, &values))
            .ok_or_else(|| self.stuck(GROWING_ARGUMENTS))?;
        let (node, stack) = (path.node, seen.split_off(captured.len()).into_iter().rev().collect());
        let exits = self.call_on(code, seen, stack, path)?;
        self.adopt(node, (code, values), &passed, exits)
    }

    pub(super) fn call_on(
        &mut self,
        code: CompId,
        captured: Vec<Val>,
        stack: Vec<Val>,
        path: Path,
    ) -> Result<Exits, Halt> {
        let values: Vec<_> = captured.iter().chain(stack.iter().rev()).cloned().collect();
        let mut budget = MAX_ARGUMENT_NODES;
        if !values.iter().all(|value| value.fits(&mut budget)) {
            return Err(self.stuck(GROWING_ARGUMENTS));
        }
        if let Some(exits) = self.call_on_keys(code, &captured, &stack, &path) {
            return exits;
        }
        // Each shape of a tree of keys would be a layout of its own.
        let values: Vec<_> = values.iter().map(|value| path.keys.erased_in_trees(self.world, value)).collect();
        let export = path.keys.export(&values);
        let counts = export.counts.iter().cloned().map(Val::Num);
        let site = Site { values: export.values.iter().cloned().chain(counts).collect(), facts: path.facts.clone() };
        let id = self.instance_for(code, &export.layout, &site)?;
        if self.instances[id].status == Status::Stale {
            // A signature that is widened must still fit this call.
            self.instances[id].sites.push(site.clone());
            with_stack(|| self.stabilise(id))?;
        }
        if let Status::Running(visit) | Status::Open(visit) = self.instances[id].status {
            self.frame.rests_on = Some(self.frame.rests_on.map_or(visit, |earlier| earlier.min(visit)));
        }
        if let Some(key) = export.key_to_cut(&path.keys, self.instances[id].summary.effects) {
            let mut exits = Vec::new();
            for path in self.cut(path, key) {
                exits.extend(self.call(code, captured.clone(), stack.clone(), path)?);
            }
            return Ok(exits);
        }
        let arguments = self.arguments(&self.instances[id].signature.shapes, &site);
        Ok(self.write_call(id, arguments, &export, path))
    }

    fn instance_for(&mut self, code: CompId, layout: &Keys, site: &Site) -> Result<usize, Halt> {
        let fitter = self.fitter(site);
        let shapes: Vec<_> = site.values.iter().map(|value| fitter.shape(value)).collect();
        let siblings = self.by_code.get(&code).map_or(&[][..], Vec::as_slice).iter().rev();
        let alike = siblings
            .map(|id| (*id, &self.instances[*id]))
            .filter(|(_, other)| other.layout == *layout && other.first_shapes.len() == shapes.len());
        let (running, idle): (Vec<_>, Vec<_>) =
            alike.partition(|(_, other)| matches!(other.status, Status::Running(_)));
        let pairs = |other: &'_ Instance, test: &dyn Fn(&Shape, &Val) -> bool| {
            other.signature.shapes.iter().zip(&site.values).filter(|(shape, value)| test(shape, value)).count()
        };
        let akin: Vec<_> =
            running.iter().filter(|(_, other)| pairs(other, &|s, v| fitter.is_akin(s, v)) == shapes.len()).collect();
        if let Some((id, _)) = akin.iter().find(|(_, other)| self.fits(&other.signature, site)) {
            return Ok(*id);
        }
        let unrolls =
            |other: &Instance| running.len() < MAX_NESTING - 10 && pairs(other, &|s, v| fitter.is_smaller(s, v)) > 0;
        if let Some(&&(id, _)) = akin.first().filter(|(_, other)| !unrolls(other)) {
            self.instances[id].sites.push(site.clone());
            return Err(Halt::Widen(id));
        }
        if let Some((id, _)) =
            idle.iter().find(|(_, other)| other.first_shapes == shapes && self.fits(&other.signature, site))
        {
            return Ok(*id);
        }
        let depth = self
            .by_code
            .get(&code)
            .map_or(0, |ids| ids.iter().filter(|id| matches!(self.instances[**id].status, Status::Running(_))).count());
        let is_endless =
            |(_, last): &(usize, &Instance)| is_endless_chain(&fitter, &last.signature.shapes, &site.values);
        if depth >= MAX_NESTING || (depth >= MAX_LINKS && running.first().is_some_and(is_endless)) {
            return Err(self.stuck(GROWING_ARGUMENTS));
        }
        let signature = self.signature(code, layout, shapes.clone(), std::slice::from_ref(site));
        let name = self.definitions.name(self.world.program, code);
        let procedure = Procedure {
            code,
            name,
            params: Vec::new(),
            prices: Vec::new(),
            domain: Vec::new(),
            nodes: Vec::new(),
            finished: 0,
        };
        let (status, layout, summary) = (Status::Stale, layout.clone(), Summary::default());
        self.instances.push(Instance {
            procedure,
            status,
            layout,
            first_shapes: shapes,
            sites: Vec::new(),
            signature,
            summary,
            builds: Builds::default(),
        });
        self.by_code.entry(code).or_default().push(self.instances.len() - 1);
        Ok(self.instances.len() - 1)
    }

    /// Runs the procedure until it is finished, or once if it rests on an earlier one that is not.
    fn stabilise(&mut self, id: usize) -> Result<(), Halt> {
        self.visits += 1;
        let (visit, mark) = (self.visits, self.open.len());
        self.instances[id].status = Status::Running(visit);
        let caller = std::mem::take(&mut self.frame);
        let outcome = self.repeat(id, visit, mark);
        let frame = std::mem::replace(&mut self.frame, caller);
        let status = match (&outcome, frame.rests_on) {
            (Err(_), _) => Status::Stale,
            (Ok(()), Some(earlier)) if earlier < visit => Status::Open(earlier),
            (Ok(()), _) => Status::Finished,
        };
        self.open.push(id);
        if let Status::Open(_) = status {
            self.instances[id].status = status;
            self.frame.has_changed |= frame.has_changed;
        } else {
            self.close(mark, status);
        }
        let Instance { procedure, signature, .. } = &mut self.instances[id];
        procedure.prices = signature.prices();
        (procedure.params, procedure.domain, procedure.nodes) =
            (signature.params.clone(), signature.domain.clone(), frame.nodes);
        outcome
    }

    fn close(&mut self, mark: usize, status: Status) {
        self.visits += 1;
        for id in self.open.drain(mark..) {
            (self.instances[id].status, self.instances[id].procedure.finished) = (status, self.visits);
        }
    }

    fn repeat(&mut self, id: usize, visit: usize, mark: usize) -> Result<(), Halt> {
        let mut has_changed = false;
        for _ in 0..MAX_PASSES {
            self.close(mark, Status::Stale);
            self.frame = Frame::default();
            let signature = self.instances[id].signature.clone();
            let exits = match self.run_body(self.instances[id].procedure.code, &signature) {
                Err(Halt::Widen(target)) if target == id => {
                    let Instance { procedure, layout, sites, .. } = &self.instances[id];
                    self.instances[id].signature = self.signature(procedure.code, layout, signature.shapes, sites);
                    self.instances[id].summary = Summary::default();
                    has_changed = true;
                    continue;
                }
                other => other?,
            };
            let is_recursive = self.frame.rests_on.is_some();
            let mut summary = std::mem::take(&mut self.instances[id].summary);
            let mut builds = self.instances[id].builds;
            let (exits, ranks) =
                if self.setting.laziness.is_some() { self.conclude(&mut builds, exits) } else { (exits, Vec::new()) };
            let is_ordered = |builds| matches!(builds, Builds::Ordered { .. });
            if is_ordered(builds) != is_ordered(std::mem::replace(&mut self.instances[id].builds, builds)) {
                summary = Summary::default();
            }
            self.frame.has_changed |= self.summarise(&mut summary, &signature, &exits, !is_recursive);
            for ((path, _), rank) in exits.iter().zip(ranks) {
                if let Node::Return { slots, .. } = &mut self.frame.nodes[path.node] {
                    slots.extend(rank);
                }
            }
            self.instances[id].summary = summary;
            has_changed |= self.frame.has_changed;
            let leads = self.frame.rests_on.is_some_and(|earliest| earliest >= visit);
            if !(self.has_shared_index() || self.has_correlated_result(false) || (leads && self.frame.has_changed)) {
                self.frame.has_changed = has_changed;
                return Ok(());
            }
        }
        Err(self.stuck("no stable description of this function's arguments and result was found"))
    }

    fn run_body(&mut self, code: CompId, signature: &Signature) -> Result<Exits, Halt> {
        let path = self.start(Facts::of(&signature.domain), signature.keys.clone());
        let exits = self.run_on(code, &signature.values, path)?;
        self.return_with_prices(code, exits)
    }

    /// Runs the code of a procedure in place, on its captured values and its arguments.
    pub(super) fn run_on(&mut self, code: CompId, values: &[Val], path: Path) -> Result<Exits, Halt> {
        let node = self.world.program.node(code);
        let (captured, arguments) = values.split_at(node.free.len());
        let env = Env::default().with_all(&node.free, captured.iter().cloned());
        let stack = arguments.iter().rev().cloned().collect();
        match &node.comp {
            Comp::Fix(own, body) => {
                self.run(*body, env.with(*own, Val::Node(Tag::Closure(code), captured.into())), stack, path)
            }
            _ => self.run(code, env, stack, path),
        }
    }

    fn write_call(&mut self, id: usize, arguments: Vec<Expr>, export: &Export, path: Path) -> Exits {
        let Instance { signature, summary, status, .. } = &self.instances[id];
        let (bound, effects) = (signature.bind(&arguments), summary.effects);
        let results: Vec<_> =
            summary.outcomes.iter().map(|outcome| (self.returned(outcome, &bound), outcome.is_disjoint)).collect();
        let tells =
            |(result, _): &(Returned, bool)| !result.open.is_empty() || export.tells_of_others(&result.value, effects);
        let is_telling = results.len() > 1
            || results.iter().any(tells)
            || *status != Status::Finished
            || !self.setting.trusts_ending;
        let mut keys = path.keys.clone();
        if keys.inherit(export, effects, is_telling, &mut self.frame.effects) && !is_telling {
            self.trusted.insert(id);
        }
        let (mut continuations, mut exits) = (Vec::new(), Vec::new());
        for (outcome, (Returned { value, open, assumed, cost }, is_disjoint)) in results.into_iter().enumerate() {
            let facts = path.facts.and(&Cond::all(assumed.iter().cloned()));
            if !assumed.is_empty() && facts.is_contradictory() {
                continue;
            }
            let mut keys = keys.clone();
            let value = keys.import(&value, export, effects, is_disjoint, &facts);
            let cost = if self.frame.is_free { Some(Expr::zero()) } else { cost };
            let spent = &path.spent + cost.clone().unwrap_or_else(|| Self::unknown_number(Sort::NonNegative));
            let next = self.blank();
            continuations.push(Continuation { outcome, open, assumed, cost, next });
            exits.push((
                Path {
                    node: next,
                    facts,
                    keys,
                    deferred: path.deferred.clone(),
                    spent,
                    copies: path.copies,
                    picks: path.picks.clone(),
                },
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
