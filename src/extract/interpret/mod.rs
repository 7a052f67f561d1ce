//! Symbolic execution of the core into the size program.
//!
//! A computation is run on a *path*, which holds the facts so far and the node that is still to be written. It
//! gives the paths on which it returns, each with its value. Small definitions run in place; a recursive one
//! becomes a procedure, specialised to the closures and shapes of its arguments.

mod assumed;
mod built;
mod calls;
mod data;
mod definitions;
mod entry;
mod forks;
mod loose;
mod numbers;
mod priced;
mod sequence;
mod setting;
mod signature;
mod summary;
mod unfold;

use std::collections::BTreeSet;
use std::rc::Rc;

use calls::{Frame, Instance};
use definitions::Definitions;
pub use entry::{SizeProgram, execute, holds_keys, key_field};
use priced::Chains;
pub use setting::{Laziness, Setting};

use super::Remark;
use super::domains::deferred::{Deferred, chained, holds_lazy};
use super::domains::keys::{Effects, Keys};
use super::domains::values::{Packer, Rest, Tag, Val, World};
use super::tree::NodeId;
use crate::algebra::{Expr, Facts, Sort, Var};
use crate::base::diagnostic::Span;
use crate::base::stack::with_stack;
use crate::base::work;
use crate::calculus::{CONS, Comp, CompId, NIL, Value, VarId};

/// A list has at most this many elements that are known one by one.
const MAX_FRONT: usize = 64;

#[derive(Clone)]
pub struct Path {
    node: NodeId,
    pub facts: Facts,
    pub keys: Keys,
    deferred: Deferred,
    /// The cost since the procedure began.
    spent: Expr,
    /// How many paths, this one included, run the same code next.
    copies: usize,
    /// The place that chose each key, while a journal is kept.
    picks: Vec<(usize, Span)>,
}

type Exits = Vec<(Path, Val)>;

enum Halt {
    /// A recursive call does not fit this procedure's signature, which has to be widened.
    Widen(usize),
    Stuck(Remark),
}

#[derive(Clone, Default)]
struct Env(Option<Rc<(VarId, Val, Env)>>);

impl Env {
    fn with(&self, var: VarId, value: Val) -> Env {
        Env(Some(Rc::new((var, value, self.clone()))))
    }

    fn with_all(&self, vars: &[VarId], values: impl IntoIterator<Item = Val>) -> Env {
        let values = values.into_iter().chain(std::iter::repeat(Val::Top));
        vars.iter().zip(values).fold(self.clone(), |env, (var, value)| env.with(*var, value))
    }

    fn get(&self, var: VarId) -> Val {
        let mut entries = std::iter::successors(self.0.as_deref(), |(_, _, outer)| outer.0.as_deref());
        entries.find(|(name, ..)| *name == var).map_or(Val::Top, |(_, value, _)| value.clone())
    }
}

pub struct Executor<'a> {
    world: &'a World<'a>,
    params: &'a [Expr],
    setting: Setting,
    definitions: Definitions,
    /// A record of which only this field is known, and is a key, is taken for that key.
    key_field: Option<usize>,
    instances: Vec<Instance>,
    /// The instances of each piece of code.
    by_code: hashbrown::HashMap<CompId, Vec<usize>>,
    /// The instances that have run, and rest on one that is still running.
    open: Vec<usize>,
    visits: usize,
    frame: Frame,
    /// The latest place in the user's own code.
    span: Option<Span>,
    /// The application there that is being run, since `span` moves on to the code that is called.
    site: Option<Span>,
    /// The selections whose index turned out to be used elsewhere too.
    shared_indices: BTreeSet<CompId>,
    /// The code whose results are not just added up, and so spend the structures that they tell of.
    correlated: BTreeSet<CompId>,
    trusted: BTreeSet<usize>,
    pub compares_keys: bool,
    compares_opaque: bool,
    pub draws_ranks: bool,
    may_meet_equals: bool,
    orders_used: BTreeSet<usize>,
    has_guessed: bool,
    /// The latest number of a lazy value or a source.
    serials: usize,
    chains: Chains,
}

impl Executor<'_> {
    fn is_misled(&self) -> bool {
        self.has_guessed && (self.setting.laziness.is_some() || self.setting.shuns_guesses)
    }

    pub fn effects(&mut self) -> &mut Effects {
        &mut self.frame.effects
    }

    fn remark(&self, text: &str) -> Remark {
        Remark { text: text.into(), span: self.span }
    }

    fn stuck(&self, text: &str) -> Halt {
        Halt::Stuck(self.remark(text))
    }

    fn value(&self, value: &Value, env: &Env, path: &Path) -> Val {
        let all = |values: &[Value]| values.iter().map(|value| self.value(value, env, path)).collect::<Vec<_>>();
        match value {
            Value::Var(var) => env.get(*var),
            Value::Number(number) => Val::Num(Expr::rational(number.clone())),
            Value::Param(index) => Val::Num(self.params[*index].clone()),
            Value::Tuple(parts) => {
                let parts = all(parts);
                let is_record =
                    |at: &usize| parts.iter().enumerate().all(|(other, part)| other == *at || *part == Val::Top);
                match self.key_field.filter(is_record).and_then(|at| parts.get(at)) {
                    Some(key @ Val::Key(_)) => key.clone(),
                    _ => Val::tuple(parts),
                }
            }
            Value::Con(NIL, _) => Val::parts(Vec::new()),
            Value::Con(CONS, fields) => {
                let mut fields = with_stack(|| all(fields));
                let tail = fields.pop().unwrap_or(Val::Top);
                self.prepend(fields, &tail, path)
            }
            Value::Con(con, fields) => weighed(Val::Node(Tag::Con(*con), all(fields).into())),
            Value::List(items) => self.prepend(all(items), &Val::parts(Vec::new()), path),
            Value::Thunk(code) => weighed(Val::Node(Tag::Closure(*code), self.captured(*code, env).into())),
        }
    }

    fn prepend(&self, mut front: Vec<Val>, tail: &Val, path: &Path) -> Val {
        let tail = match tail {
            Val::List(_) if front.iter().any(holds_lazy) => return chained(front, tail.clone()),
            Val::Node(Tag::Lazy(_) | Tag::Opened(_), _) => return chained(front, tail.clone()),
            Val::List(tail) => tail,
            _ => return Val::Top,
        };
        front.extend(tail.front.iter().cloned());
        let list = Val::list(front, tail.rest.clone());
        match &list {
            Val::List(long) if long.front.len() > MAX_FRONT => match long.rest {
                Rest::Keys(_) => path.keys.erased(&list),
                Rest::Parts(_) => Val::parts(Packer::exact(self.world).pack(long)),
            },
            _ => list,
        }
    }

    fn captured(&self, code: CompId, env: &Env) -> Vec<Val> {
        self.world.program.node(code).free.iter().map(|var| env.get(*var)).collect()
    }

    /// Runs a computation with a stack of arguments, the next one last.
    fn run(&mut self, code: CompId, env: Env, stack: Vec<Val>, path: Path) -> Result<Exits, Halt> {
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
            if !work::spend(5) || path.keys.is_overfull() || self.is_misled() {
                return Err(self.stuck("the program has too many paths to follow"));
            }
            let mut branches = match &node.comp {
                Comp::Produce(value) => {
                    let value = self.value(value, &env, &path);
                    return Ok(vec![(path, value)]);
                }
                Comp::Prim(prim, operands) => {
                    let operands: Vec<_> = operands.iter().map(|operand| self.value(operand, &env, &path)).collect();
                    return Ok(self.primitive(code, *prim, &operands, path));
                }
                Comp::Def(def) => {
                    return match self.world.orders.sites.get(&code) {
                        Some(site) => self.run_order(*site, *def, stack, path),
                        None => {
                            self.may_meet_equals |= self.world.orders.defs.contains(def);
                            self.run_definition(*def, stack, path)
                        }
                    };
                }
                Comp::Fix(..) => return self.call(code, self.captured(code, &env), stack, path),
                Comp::Apply(function, argument) => {
                    stack.push(self.value(argument, &env, &path));
                    code = *function;
                    continue;
                }
                Comp::Lambda(var, body) => vec![(*body, env.with(*var, stack.pop().unwrap_or(Val::Top)), path)],
                Comp::Force(value) => match self.value(value, &env, &path) {
                    Val::Node(Tag::Closure(body), captured) => {
                        vec![(body, Env::default().with_all(&program.node(body).free, captured.iter().cloned()), path)]
                    }
                    Val::Node(Tag::Priced(pricing), fields) => return self.run_priced(pricing, &fields, &stack, path),
                    _ => return Err(self.stuck("it is not known which function runs here")),
                },
                Comp::Split(value, vars, body) => match self.value(value, &env, &path) {
                    Val::Node(Tag::Tuple, fields) => vec![(*body, env.with_all(vars, fields.iter().cloned()), path)],
                    record => {
                        let field = |at| {
                            if Some(at) == self.key_field && matches!(record, Val::Key(_)) {
                                record.clone()
                            } else {
                                Val::Top
                            }
                        };
                        vec![(*body, env.with_all(vars, (0..vars.len()).map(field)), path)]
                    }
                },
                Comp::Bind(first, var, rest) => {
                    let bound =
                        |(path, value)| (*rest, var.map_or_else(|| env.clone(), |var| env.with(var, value)), path);
                    self.run_first(*first, var.is_some(), *rest, &env, path)?.into_iter().map(bound).collect()
                }
                Comp::IfZero(value, yes, no) => {
                    let guard = self.value(value, &env, &path);
                    let sides = self.test_zero(&guard, path).into_iter().zip([*yes, *no]);
                    sides.filter_map(|(path, side)| Some((side, env.clone(), path?))).collect()
                }
                Comp::Choice(value, yes, no) => {
                    let chance = self.value(value, &env, &path);
                    let sides = self.toss(&chance, path).into_iter();
                    sides.map(|(path, is_first)| (if is_first { *yes } else { *no }, env.clone(), path)).collect()
                }
                Comp::Case(value, arms) => {
                    let subject = self.value(value, &env, &path);
                    let arm = |(path, at, fields): (Path, usize, Vec<Val>)| {
                        (arms[at].body, env.with_all(&arms[at].fields, fields), path)
                    };
                    self.matches(&subject, arms, path)?.into_iter().map(arm).collect()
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
    fn unknown_number(sort: Sort) -> Expr {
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
