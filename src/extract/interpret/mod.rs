//! Symbolic execution of the core into the size program.
//!
//! A computation is run on a *path*, which holds the facts so far and the node that is still to be written. It
//! gives the paths on which it returns, each with its value. Small definitions run in place; a recursive one
//! becomes a procedure, specialised to the closures and shapes of its arguments.

mod assumed;
mod calls;
mod data;
mod definitions;
mod entry;
mod forks;
mod numbers;
mod premises;
mod procedures;
mod sequence;
mod signature;
mod summary;

use std::rc::Rc;

pub use calls::{GROWING_ARGUMENTS, Invocation};
pub use data::Match;
use definitions::Definitions;
pub use entry::{SizeProgram, Stop};
pub use numbers::{answers, select};
pub use premises::Premises;
use procedures::{Frame, Procedures};

use super::domains::deferred::{chained, holds_deferred};
use super::domains::values::{Packer, Rest, Tag, Val, World};
use super::domains::{Callee, DOMAINS, Knowledge, Memory};
use super::precision::{Grant, Origins, Precision};
use super::tree::NodeId;
use super::{Question, Remark};
use crate::algebra::{Expr, PathCondition, Sort, Var};
use crate::base::diagnostic::Span;
use crate::base::stack::with_stack;
use crate::base::work;
use crate::calculus::{CONS, Comp, CompId, NIL, Value, VarId};

/// A list has at most this many elements that are known one by one.
const MAX_FRONT: usize = 64;
const TOO_MANY_PATHS: &str = "the program has too many paths to follow";

#[derive(Clone)]
pub struct Path {
    pub node: NodeId,
    pub facts: PathCondition,
    pub known: Knowledge,
    /// The cost since the procedure began.
    pub spent: Expr,
    /// How many paths, this one included, run the same code next.
    copies: usize,
    /// What its `Return` gives after the slots of the result, for a premise to speak of.
    pub further_slots: Vec<Expr>,
}

pub type Exits = Vec<(Path, Val)>;

pub enum Halt {
    /// A recursive call does not fit this procedure's signature, which has to be widened.
    Widen(usize),
    /// The call is to be made again, once the rank of this key is drawn.
    Cut(usize),
    /// A domain has learnt something that changes the procedures which it has written.
    Restart,
    Stuck(Remark),
}

#[derive(Clone, Default)]
pub struct Env(Option<Rc<(VarId, Val, Env)>>);

impl Env {
    fn with(&self, var: VarId, value: Val) -> Env {
        Env(Some(Rc::new((var, value, self.clone()))))
    }

    pub fn with_all(&self, vars: &[VarId], values: impl IntoIterator<Item = Val>) -> Env {
        let values = values.into_iter().chain(std::iter::repeat(Val::Top));
        vars.iter().zip(values).fold(self.clone(), |env, (var, value)| env.with(*var, value))
    }

    fn get(&self, var: VarId) -> Val {
        let mut entries = std::iter::successors(self.0.as_deref(), |(_, _, outer)| outer.0.as_deref());
        entries.find(|(name, ..)| *name == var).map_or(Val::Top, |(_, value, _)| value.clone())
    }
}

pub struct Executor<'a> {
    question: &'a Question<'a>,
    pub world: &'a World<'a>,
    pub definitions: Definitions,
    pub precision: Precision,
    procedures: Procedures,
    pub frame: Frame,
    pub memory: Memory,
    /// The latest place in the user's own code.
    pub span: Option<Span>,
    /// The application there that is being run, since `span` moves on to the code that is called.
    pub site: Option<Span>,
    /// The origins whose descriptions have failed, which ends the execution.
    suspects: Origins,
    /// What would help if execution got stuck now.
    pub wanted: Option<Grant>,
}

impl<'a> Executor<'a> {
    pub fn new(question: &'a Question, world: &'a World) -> Self {
        let definitions = Definitions::of(world.program);
        let (precision, procedures, frame, memory, span, site, suspects, wanted) = Default::default();
        Executor { question, world, definitions, precision, procedures, frame, memory, span, site, suspects, wanted }
    }

    fn remark(&self, text: &str) -> Remark {
        Remark { text: text.into(), span: self.span }
    }

    pub fn stuck(&self, text: &str) -> Halt {
        Halt::Stuck(self.remark(text))
    }

    /// Nothing that is written after the steps ran out, or after a description failed, may be kept.
    pub fn check_progress(&self) -> Result<(), Halt> {
        let goes_on = !work::is_exhausted() && self.suspects.is_empty();
        goes_on.then_some(()).ok_or_else(|| self.stuck(TOO_MANY_PATHS))
    }

    fn values(&mut self, values: &[Value], env: &Env, path: &mut Path) -> Vec<Val> {
        values.iter().map(|value| self.value(value, env, path)).collect()
    }

    fn value(&mut self, value: &Value, env: &Env, path: &mut Path) -> Val {
        match value {
            Value::Var(var) => env.get(*var),
            Value::Number(number) => Val::Num(Expr::rational(number.clone())),
            Value::Param(index) => Val::Num(self.question.params[*index].clone()),
            Value::Tuple(parts) => Val::tuple(self.values(parts, env, path)),
            Value::Con(NIL, _) => Val::parts(Vec::new()),
            Value::Con(CONS, fields) => {
                let mut fields = with_stack(|| self.values(fields, env, path));
                let tail = fields.pop().unwrap_or(Val::Top);
                self.prepend(fields, &tail, path)
            }
            Value::Con(con, fields) => weighed(Val::Node(Tag::Con(*con), self.values(fields, env, path).into())),
            Value::List(items) => {
                let items = self.values(items, env, path);
                self.prepend(items, &Val::parts(Vec::new()), path)
            }
            Value::Thunk(code) => weighed(Val::Node(Tag::Closure(*code), self.captured(*code, env).into())),
        }
    }

    fn prepend(&mut self, mut front: Vec<Val>, tail: &Val, path: &mut Path) -> Val {
        front.iter_mut().for_each(|element| DOMAINS.iter().for_each(|domain| domain.store(self, element, path)));
        let tail = match tail {
            Val::List(_) if front.iter().any(holds_deferred) => return chained(front, tail.clone()),
            Val::Node(Tag::Deferred(_) | Tag::Opened(_), _) => return chained(front, tail.clone()),
            Val::List(tail) => tail,
            _ => {
                self.leak(front.iter().chain([tail]), path);
                return Val::Top;
            }
        };
        front.extend(tail.front.iter().cloned());
        let list = Val::list(front, tail.rest.clone());
        match &list {
            Val::List(long) if long.front.len() > MAX_FRONT => {
                self.leak([&list], path);
                match long.rest {
                    Rest::Keys(_) => path.known.erased(self.world, &list),
                    Rest::Parts(_) => Val::parts(Packer::exact(self.world).pack(long)),
                }
            }
            _ => list,
        }
    }

    /// The first domain that can run this does.
    fn apply(&mut self, callee: Callee, stack: &[Val], path: &Path) -> Option<Result<Exits, Halt>> {
        DOMAINS.iter().find_map(|domain| domain.apply(self, callee, stack, path))
    }

    fn captured(&self, code: CompId, env: &Env) -> Vec<Val> {
        self.world.program.node(code).free.iter().map(|var| env.get(*var)).collect()
    }

    /// Runs a computation with a stack of arguments, the next one last.
    pub fn run(&mut self, code: CompId, env: Env, stack: Vec<Val>, path: Path) -> Result<Exits, Halt> {
        let outer = (self.span, self.site);
        let exits = with_stack(|| self.run_here(code, env, stack, path));
        (self.span, self.site) = outer;
        exits
    }

    fn run_here(&mut self, mut code: CompId, mut env: Env, mut stack: Vec<Val>, mut path: Path) -> Result<Exits, Halt> {
        let program = self.world.program;
        loop {
            let node = program.node(code);
            self.span = node.span.or(self.span);
            match node.comp {
                _ if node.span.is_none() => {}
                Comp::Apply(..) | Comp::Force(_) | Comp::Def(_) if stack.is_empty() || self.site.is_none() => {
                    self.site = node.span;
                }
                Comp::Bind(..) => self.site = None,
                _ => {}
            }
            if !work::spend(5) || path.known.keys.is_overfull() || !self.suspects.is_empty() {
                return Err(self.stuck(TOO_MANY_PATHS));
            }
            let mut branches = match &node.comp {
                Comp::Produce(value) => {
                    let value = self.value(value, &env, &mut path);
                    return Ok(vec![(path, value)]);
                }
                Comp::Prim(prim, operands) => {
                    let operands = self.values(operands, &env, &mut path);
                    return Ok(self.primitive(code, *prim, &operands, path));
                }
                Comp::Def(def) => {
                    let exits = self.apply(Callee::Definition(*def, code), &stack, &path);
                    return exits.unwrap_or_else(|| self.run_definition(*def, stack, path));
                }
                Comp::Fix(..) => return self.call(Invocation::new(code, self.captured(code, &env), stack), path),
                Comp::Apply(function, argument) => {
                    stack.push(self.value(argument, &env, &mut path));
                    code = *function;
                    continue;
                }
                Comp::Lambda(var, body) => vec![(*body, env.with(*var, stack.pop().unwrap_or(Val::Top)), path)],
                Comp::Force(value) => match self.value(value, &env, &mut path) {
                    Val::Node(Tag::Closure(body), captured) => {
                        vec![(body, Env::default().with_all(&program.node(body).free, captured.iter().cloned()), path)]
                    }
                    other => {
                        let unknown = self.stuck("it is not known which function runs here");
                        let exits = self.apply(Callee::Value(&other), &stack, &path).unwrap_or(Err(unknown));
                        return self.suspecting(path.known.leaked, exits);
                    }
                },
                Comp::Split(value, vars, body) => match self.value(value, &env, &mut path) {
                    Val::Node(Tag::Tuple, fields) => vec![(*body, env.with_all(vars, fields.iter().cloned()), path)],
                    _ => vec![(*body, env.with_all(vars, []), path)],
                },
                Comp::Bind(first, var, rest) => {
                    let bound =
                        |(path, value)| (*rest, var.map_or_else(|| env.clone(), |var| env.with(var, value)), path);
                    self.run_first(*first, var.is_some(), *rest, &env, path)?.into_iter().map(bound).collect()
                }
                Comp::IfZero(value, yes, no) => {
                    let guard = self.value(value, &env, &mut path);
                    let sides = self.test_zero(&guard, path).into_iter().zip([*yes, *no]);
                    sides.filter_map(|(path, side)| Some((side, env.clone(), path?))).collect()
                }
                Comp::Choice(value, yes, no) => {
                    let chance = self.value(value, &env, &mut path);
                    let sides = self.toss(&chance, path).into_iter();
                    sides.map(|(path, is_first)| (if is_first { *yes } else { *no }, env.clone(), path)).collect()
                }
                Comp::Case(value, arms) => {
                    let subject = self.value(value, &env, &mut path);
                    let arm = |(path, at, fields): (Path, usize, Vec<Val>)| {
                        (arms[at].body, env.with_all(&arms[at].fields, fields), path)
                    };
                    self.inspect(&subject, arms, path)?.into_iter().map(arm).collect()
                }
            };
            if branches.len() != 1 {
                let mut exits = Vec::new();
                for (code, env, path) in branches {
                    exits.extend(self.run(code, env, stack.clone(), path)?);
                }
                return Ok(exits);
            }
            (code, env, path) = branches.remove(0);
        }
    }

    /// A number of which nothing is known.
    pub fn unknown_number(sort: Sort) -> Expr {
        Expr::var(&Var::fresh("x", sort))
    }
}

/// Pays for a new value by its size as a tree. Sharing makes `x <- Node x x` cheap to build, but each doubles every walk.
fn weighed(value: Val) -> Val {
    const MOST_NODES: usize = 1 << 19;
    const NODES_PER_STEP: usize = 64;
    let mut left = MOST_NODES;
    if !value.fits(&mut left) {
        work::give_up();
        return Val::Top;
    }
    work::spend((MOST_NODES - left) / NODES_PER_STEP);
    value
}
