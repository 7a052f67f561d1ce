//! Finds or makes the procedure for a call, and runs recursive procedures until their summaries are stable.
//!
//! `loop 0 n` first makes a procedure with the constant 0. Its call `loop 1 n` does not fit, so the signature is
//! widened and the procedure starts again. Mutually recursive procedures are found as in Tarjan's algorithm: the
//! first of them to be entered repeats its body, and the others run once in each of its passes.

use hashbrown::HashMap;

use super::calls::GROWING_ARGUMENTS;
use super::signature::{Signature, Site};
use super::summary::Summary;
use super::{Env, Executor, Exits, Halt, Path, Premises};
use crate::algebra::{Expr, PathCondition};
use crate::base::stack::with_stack;
use crate::calculus::{Comp, CompId};
use crate::extract::domains::closures::is_endless_chain;
use crate::extract::domains::keys::Keys;
use crate::extract::domains::values::{Shape, Tag, Val};
use crate::extract::domains::{DOMAINS, Knowledge, Notes};
use crate::extract::tree::{Node, Procedure};

/// How many specialisations of one piece of code may run inside each other.
const MAX_NESTING: usize = 80;
/// The same, where a closure grows and nothing suggests that it will stop.
const MAX_LINKS: usize = 3;
const MAX_PASSES: usize = 200;

/// One pass over a body.
#[derive(Default)]
pub struct Frame {
    pub nodes: Vec<Node>,
    pub notes: Notes,
    pub premises: Premises,
    /// Whether the work that is being written has been paid for.
    pub is_free: bool,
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
    procedure: Procedure,
    status: Status,
    layout: Keys,
    /// Those of the first call. Only a call with the same can reuse the procedure without losing precision.
    first_shapes: Vec<Shape>,
    sites: Vec<Site>,
    pub signature: Signature,
    pub summary: Summary,
    pub premises: Premises,
}

#[derive(Default)]
pub struct Procedures {
    pub instances: Vec<Instance>,
    /// The instances of each piece of code that may still be used.
    by_code: HashMap<CompId, Vec<usize>>,
    /// The instances that have run, and rest on one that is still running.
    open: Vec<usize>,
    visits: usize,
}

impl Procedures {
    /// Retires each instance that is not finished, or whose premises fail the test.
    pub fn keep(&mut self, test: impl Fn(&Premises) -> bool) {
        let is_kept = |instance: &Instance| instance.status == Status::Finished && test(&instance.premises);
        self.by_code.values_mut().for_each(|ids| ids.retain(|id| is_kept(&self.instances[*id])));
        self.open.clear();
    }

    /// All procedures by their numbers, with nodes only in these and in those that they or the root lead to.
    pub fn reached(&self, root: &[Node], others: impl Iterator<Item = usize>) -> Vec<Procedure> {
        let called = |node: &Node| if let Node::Call(call) = node { Some(call.procedure) } else { None };
        let mut all: Vec<_> =
            self.instances.iter().map(|own| Procedure::blank(own.procedure.code, String::new())).collect();
        let mut pending: Vec<_> = root.iter().filter_map(called).chain(others).collect();
        while let Some(id) = pending.pop() {
            if all[id].nodes.is_empty() {
                all[id] = self.instances[id].procedure.clone();
                pending.extend(all[id].nodes.iter().filter_map(called));
            }
        }
        all
    }
}

impl Executor<'_> {
    pub fn is_running(&self, code: CompId) -> bool {
        self.procedures
            .by_code
            .get(&code)
            .is_some_and(|ids| ids.iter().any(|id| matches!(self.procedures.instances[*id].status, Status::Running(_))))
    }

    pub fn is_finished(&self, id: usize) -> bool {
        self.procedures.instances[id].status == Status::Finished
    }

    pub fn code_of(&self, id: usize) -> CompId {
        self.procedures.instances[id].procedure.code
    }

    pub fn has_guessed(&self, id: usize) -> bool {
        self.procedures.instances[id].summary.has_guessed
    }

    /// Whether the procedure is finished, and could not decide some comparison.
    pub fn has_guessed_an_order(&self, id: usize) -> bool {
        self.is_finished(id) && self.procedures.instances[id].premises.guesses_an_order
    }

    pub fn forget_results(&mut self, id: usize) {
        self.procedures.instances[id].summary = Summary::default();
    }

    /// The one number in the result, if it is a function of the parameters.
    pub(super) fn size_of_result(&self, id: usize) -> Option<Expr> {
        let Instance { signature, summary, .. } = &self.procedures.instances[id];
        let own: Vec<_> = signature.vars().iter().map(Expr::var).collect();
        let result = self.returned(summary.outcomes.first()?, &signature.bind(&own));
        let Val::Node(_, fields) = &result.value else { return None };
        let ([Val::Num(size)], []) = (&fields[..], &result.open[..]) else { return None };
        Some(size.clone())
    }

    /// The procedure for a call, which has run as far as it can.
    pub(super) fn procedure_for(&mut self, code: CompId, layout: &Keys, site: &Site) -> Result<usize, Halt> {
        let id = self.instance_for(code, layout, site)?;
        if self.procedures.instances[id].status == Status::Stale {
            // A signature that is widened must still fit this call.
            self.procedures.instances[id].sites.push(site.clone());
            with_stack(|| self.stabilise(id))?;
        }
        if let Status::Running(visit) | Status::Open(visit) = self.procedures.instances[id].status {
            self.frame.rests_on = Some(self.frame.rests_on.map_or(visit, |earlier| earlier.min(visit)));
        }
        Ok(id)
    }

    fn instance_for(&mut self, code: CompId, layout: &Keys, site: &Site) -> Result<usize, Halt> {
        let fitter = self.fitter(site);
        let shapes: Vec<_> = site.values.iter().map(|value| fitter.shape(value)).collect();
        let siblings = self.procedures.by_code.get(&code).map_or(&[][..], Vec::as_slice).iter().rev();
        let alike = siblings
            .map(|id| (*id, &self.procedures.instances[*id]))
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
            self.procedures.instances[id].sites.push(site.clone());
            return Err(Halt::Widen(id));
        }
        if let Some((id, _)) =
            idle.iter().find(|(_, other)| other.first_shapes == shapes && self.fits(&other.signature, site))
        {
            return Ok(*id);
        }
        let depth = self.procedures.by_code.get(&code).map_or(0, |ids| {
            ids.iter().filter(|id| matches!(self.procedures.instances[**id].status, Status::Running(_))).count()
        });
        let is_endless =
            |(_, last): &(usize, &Instance)| is_endless_chain(&fitter, &last.signature.shapes, &site.values);
        if depth >= MAX_NESTING || (depth >= MAX_LINKS && running.first().is_some_and(is_endless)) {
            return Err(self.stuck(GROWING_ARGUMENTS));
        }
        let signature = self.signature(code, layout, shapes.clone(), std::slice::from_ref(site));
        let procedure = Procedure::blank(code, self.definitions.name(self.world.program, code));
        let (status, layout, summary) = (Status::Stale, layout.clone(), Summary::default());
        self.procedures.instances.push(Instance {
            procedure,
            status,
            layout,
            first_shapes: shapes,
            sites: Vec::new(),
            signature,
            summary,
            premises: Premises::default(),
        });
        self.procedures.by_code.entry(code).or_default().push(self.procedures.instances.len() - 1);
        Ok(self.procedures.instances.len() - 1)
    }

    /// Runs the procedure until it is finished, or once if it rests on an earlier one that is not.
    fn stabilise(&mut self, id: usize) -> Result<(), Halt> {
        self.procedures.visits += 1;
        let (visit, mark) = (self.procedures.visits, self.procedures.open.len());
        self.procedures.instances[id].status = Status::Running(visit);
        let caller = std::mem::take(&mut self.frame);
        let outcome = self.repeat(id, visit, mark);
        let frame = std::mem::replace(&mut self.frame, caller);
        let status = match (&outcome, frame.rests_on) {
            (Err(_), _) => Status::Stale,
            (Ok(()), Some(earlier)) if earlier < visit => Status::Open(earlier),
            (Ok(()), _) => Status::Finished,
        };
        self.procedures.open.push(id);
        if status == Status::Stale {
            self.frame.premises.descriptions.extend(&frame.premises.descriptions);
        }
        // Procedures that call each other rest on the same.
        for member in if status == Status::Finished { self.procedures.open[mark..].to_vec() } else { vec![id] } {
            self.procedures.instances[member].premises = frame.premises.clone();
        }
        if let Status::Open(_) = status {
            self.procedures.instances[id].status = status;
            self.frame.has_changed |= frame.has_changed;
        } else {
            self.close(mark, status);
        }
        let Instance { procedure, signature, .. } = &mut self.procedures.instances[id];
        procedure.coefficients = signature.coefficients();
        (procedure.params, procedure.domain, procedure.nodes) =
            (signature.params.clone(), signature.domain.clone(), frame.nodes);
        outcome
    }

    fn close(&mut self, mark: usize, status: Status) {
        self.procedures.visits += 1;
        for id in self.procedures.open.drain(mark..) {
            (self.procedures.instances[id].status, self.procedures.instances[id].procedure.finished) =
                (status, self.procedures.visits);
        }
    }

    fn repeat(&mut self, id: usize, visit: usize, mark: usize) -> Result<(), Halt> {
        let mut has_changed = false;
        for _ in 0..MAX_PASSES {
            self.close(mark, Status::Stale);
            self.frame = Frame::default();
            let signature = self.procedures.instances[id].signature.clone();
            let exits = match self.run_body(id, &signature) {
                Err(Halt::Widen(target)) if target == id => {
                    let Instance { procedure, layout, sites, .. } = &self.procedures.instances[id];
                    self.procedures.instances[id].signature =
                        self.signature(procedure.code, layout, signature.shapes, sites);
                    self.procedures.instances[id].summary = Summary::default();
                    has_changed = true;
                    continue;
                }
                other => other?,
            };
            let is_recursive = self.frame.rests_on.is_some();
            let mut summary = std::mem::take(&mut self.procedures.instances[id].summary);
            self.frame.has_changed |= self.summarise(&mut summary, &signature, &exits, !is_recursive);
            self.procedures.instances[id].summary = summary;
            has_changed |= self.frame.has_changed;
            self.check_progress()?;
            let leads = self.frame.rests_on.is_some_and(|earliest| earliest >= visit);
            if !(self.must_repeat(false) || (leads && self.frame.has_changed)) {
                self.frame.has_changed = has_changed;
                return Ok(());
            }
        }
        Err(self.stuck("no stable description of this function's arguments and result was found"))
    }

    pub(super) fn must_repeat(&mut self, is_entry: bool) -> bool {
        DOMAINS.iter().any(|domain| domain.retracts(self, is_entry))
    }

    fn run_body(&mut self, id: usize, signature: &Signature) -> Result<Exits, Halt> {
        let path = self.start(PathCondition::of(&signature.domain), Knowledge::of_keys(signature.keys.clone()));
        let exits = self.run_on(self.code_of(id), &signature.values, path)?;
        DOMAINS.iter().try_fold(exits, |exits, domain| domain.conclude(self, id, exits))
    }

    /// Runs the code of a procedure in place, on its captured values and its arguments.
    pub fn run_on(&mut self, code: CompId, values: &[Val], path: Path) -> Result<Exits, Halt> {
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
}
