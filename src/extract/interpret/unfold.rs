//! Looks at lazy values: opens a structure by one constructor, and compares two independent keys.
//!
//! A random search tree of `n` keys opens as a leaf if `n = 0`, and else as a root of uniform rank between two more
//! such trees.

use std::cmp::Ordering;

use super::data::Match;
use super::numbers::select;
use super::{Executor, Exits, Halt, Path};
use crate::algebra::{Cond, Expr, Sort, Var};
use crate::calculus::{Arm, CONS, ConId, NIL};
use crate::extract::domains::deferred::{Interval, Standing, chained};
use crate::extract::domains::values::{Lazy, Recipe, Tag, Val};
use crate::extract::tree::{Node, NodeId};

/// How many builders may hand over to the next before one gives a constructor.
const MAX_HANDOVERS: usize = 4;

fn constructor(value: &Val) -> Option<ConId> {
    match value {
        Val::Node(Tag::Con(con) | Tag::Opened(con), _) => Some(*con),
        Val::List(list) if !list.front.is_empty() => Some(CONS),
        Val::List(list) => list.is_explicit().then_some(NIL),
        _ => None,
    }
}

impl Executor<'_> {
    /// A number that no other lazy value or source has.
    pub(super) fn serial(&mut self) -> usize {
        self.serials += 1;
        self.serials
    }

    pub(super) fn lazy(&mut self, recipe: Recipe, source: usize, fields: Vec<Val>) -> Val {
        Val::Node(Tag::Lazy(Lazy { recipe, id: self.serial(), source }), fields.into())
    }

    /// An ordered structure of so many keys in the interval.
    pub(super) fn ordered(&mut self, recipe: Recipe, size: Expr, interval: Interval, path: &mut Path) -> Val {
        let lazy = Lazy { recipe, id: self.serial(), source: interval.source };
        path.deferred.put(lazy, interval);
        Val::Node(Tag::Lazy(lazy), [Val::Num(size)].into())
    }

    /// A `case` on any value.
    pub(super) fn matches(&mut self, subject: &Val, arms: &[Arm], path: Path) -> Result<Vec<Match>, Halt> {
        let Val::Node(Tag::Lazy(_), _) = subject else { return Ok(self.inspect(subject, arms, path)) };
        let is_blind =
            |arm: &Arm| !arm.fields.iter().any(|field| self.world.program.node(arm.body).free.contains(field));
        let blind: Vec<_> = arms.iter().map(is_blind).collect();
        let may_spare = arms.iter().zip(&blind).any(|(arm, is_blind)| *is_blind && !arm.fields.is_empty());
        let known = if may_spare { self.peek(subject, arms, &path)? } else { None };
        let Some(conds) = known else { return self.open_and_inspect(subject, arms, path) };
        let (mut matches, mut later) = (Vec::new(), Some(path));
        for (at, cond) in conds.iter().enumerate() {
            let Some(path) = later else { break };
            let [here, beyond] = self.branch(path, if at + 1 == conds.len() { &Cond::TRUE } else { cond });
            match here {
                Some(path) if blind[at] => matches.push((path, at, Vec::new())),
                Some(path) => matches.extend(self.open_and_inspect(subject, arms, path)?),
                None => {}
            }
            later = beyond;
        }
        Ok(matches)
    }

    fn open_and_inspect(&mut self, subject: &Val, arms: &[Arm], path: Path) -> Result<Vec<Match>, Halt> {
        let opened = self.open(subject, path, MAX_HANDOVERS)?;
        Ok(opened.into_iter().flat_map(|(path, value)| self.inspect(&value, arms, path)).collect())
    }

    /// When each arm is taken, if no draw decides that. The structure can then stay closed.
    fn peek(&mut self, subject: &Val, arms: &[Arm], path: &Path) -> Result<Option<Vec<Cond>>, Halt> {
        let mark = self.frame.nodes.len();
        let exits = self.open(subject, path.clone(), MAX_HANDOVERS)?;
        let conds = arms.iter().map(|arm| self.gives(path.node, &exits, arm.constructor)).collect();
        self.frame.nodes.truncate(mark);
        self.frame.nodes[path.node] = Node::End;
        Ok(conds)
    }

    fn gives(&self, node: NodeId, exits: &Exits, wanted: ConId) -> Option<Cond> {
        if let Node::Branch(cond, yes, no) = &self.frame.nodes[node] {
            return Some(select(cond, self.gives(*yes, exits, wanted)?, self.gives(*no, exits, wanted)?));
        }
        let (mut pending, mut found) = (vec![node], Vec::new());
        while let Some(next) = pending.pop() {
            found.extend(exits.iter().filter(|(path, _)| path.node == next).map(|(_, value)| constructor(value)));
            pending.extend(self.frame.nodes[next].successors());
        }
        let first = (*found.first()?)?;
        found.iter().all(|other| *other == Some(first)).then_some(Cond::Const(first == wanted))
    }

    /// The paths on which the value is no longer lazy at its top.
    fn open(&mut self, value: &Val, path: Path, handovers: usize) -> Result<Exits, Halt> {
        let value = path.deferred.resolved(self.world, value);
        let Val::Node(Tag::Lazy(lazy), fields) = &value else { return Ok(vec![(path, value)]) };
        let exits = match (lazy.recipe, &fields[..]) {
            (Recipe::Call(code), _) if handovers > 0 => {
                let was_free = std::mem::replace(&mut self.frame.is_free, true);
                let exits = self.run_on(code, fields, path);
                self.frame.is_free = was_free;
                exits?
            }
            (Recipe::Shuffled, [Val::Num(size)]) => self.open_shuffled(*lazy, size, path),
            (Recipe::Ordered { node, key }, [Val::Num(size)]) => self.open_ordered(*lazy, node, key, size, path),
            _ => return Err(self.stuck("this structure is not built one constructor at a time")),
        };
        let mut opened = Vec::new();
        for (mut path, value) in exits {
            path.deferred.learn(*lazy, value.clone());
            opened.extend(self.open(&value, path, handovers.saturating_sub(1))?);
        }
        Ok(opened)
    }

    fn open_shuffled(&mut self, lazy: Lazy, size: &Expr, path: Path) -> Exits {
        let [empty, filled] = self.branch(path, &size.equals(&Expr::zero()));
        let head = self.lazy(Recipe::Key, lazy.source, Vec::new());
        let tail = self.lazy(Recipe::Shuffled, lazy.source, vec![Val::Num(size - 1)]);
        let values = [(empty, Val::parts(Vec::new())), (filled, chained(vec![head], tail))];
        values.into_iter().filter_map(|(path, value)| Some((path?, value))).collect()
    }

    fn open_ordered(&mut self, lazy: Lazy, node: ConId, key: usize, size: &Expr, path: Path) -> Exits {
        let [empty, filled] = self.branch(path, &size.equals(&Expr::zero()));
        let nothing = match self.world.empty_beside(node) {
            Some(NIL) | None => Val::parts(Vec::new()),
            Some(leaf) => Val::Node(Tag::Con(leaf), [].into()),
        };
        let mut exits: Exits = empty.map(|path| (path, nothing)).into_iter().collect();
        let Some(mut path) = filled else { return exits };
        let mut interval = path.deferred.interval(lazy);
        if path.deferred.is_split(&interval) {
            // How its keys lie to the other pivot is not drawn, so they may only meet each other.
            interval = Interval::whole(self.serial());
        }
        let (branches, var) = (self.world.branches(node), Var::fresh("i", Sort::Nat));
        if branches {
            self.draw_rank(&mut path, &var, size - 1, size.recip(), None);
        }
        let rank = if branches { Expr::var(&var) } else { Expr::zero() };
        let counts = [rank.clone(), size - 1 - rank];
        let root = Lazy { recipe: Recipe::Key, id: self.serial(), source: interval.source };
        path.deferred.split(interval.clone(), root, counts.clone());
        let (mut is_upper, own_fields) = (!branches, self.world.recursive_fields(node));
        let field = |(at, is_own): (usize, bool)| match is_own {
            true => {
                let side = std::mem::replace(&mut is_upper, true);
                self.ordered(lazy.recipe, counts[usize::from(side)].clone(), interval.side(side), &mut path)
            }
            false if at == key => Val::Node(Tag::Lazy(root), [].into()),
            false => Val::Top,
        };
        let fields = own_fields.into_iter().enumerate().map(field).collect();
        exits.push((path, Val::Node(Tag::Opened(node), fields)));
        exits
    }

    /// The order of two independent keys; `None` if the values are not such keys of one source.
    pub(super) fn compare_lazy(&mut self, a: &Val, b: &Val, mut path: Path) -> Option<Vec<(Path, Ordering)>> {
        let key = |value: &Val| match path.deferred.resolved(self.world, value) {
            Val::Node(Tag::Lazy(lazy), _) if lazy.recipe == Recipe::Key => Some(lazy),
            _ => None,
        };
        let (first, second) = (key(a)?, key(b)?);
        match path.deferred.standing(first, second) {
            Standing::Decided(order) => {
                let is_descending = self.setting.laziness.is_some_and(|laziness| laziness.is_descending);
                Some(vec![(path, if is_descending { order.reverse() } else { order })])
            }
            Standing::Unrelated => None,
            Standing::Together(interval) => {
                path.deferred.split(interval, second, [Expr::zero(), Expr::zero()]);
                self.compare_lazy(a, b, path)
            }
            Standing::Place(key, chance) => {
                let (mut below, mut above) = self.choice(path, chance);
                below.deferred.place(key, false);
                above.deferred.place(key, true);
                Some([self.compare_lazy(a, b, below)?, self.compare_lazy(a, b, above)?].concat())
            }
        }
    }
}
