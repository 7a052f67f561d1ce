//! Looks at deferred values: opens a structure by one constructor, and compares two independent keys.
//!
//! A random search tree of `n` keys opens as a leaf if `n = 0`, and else as a root of uniform rank between two more
//! such trees.

use std::cmp::Ordering;

use super::{FIRST_LOCAL, Interval, Standing, chained};
use crate::algebra::{Cond, Expr, Sort, Var};
use crate::calculus::{Arm, CONS, ConId, NIL};
use crate::extract::domains::keys::Record;
use crate::extract::domains::values::{Deferred, Recipe, Tag, Val};
use crate::extract::interpret::{Executor, Exits, Halt, Match, Path, select};
use crate::extract::precision::Description;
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
    /// A number that no other deferred value or source has.
    pub(super) fn serial(&mut self) -> usize {
        self.memory.structures.serials += 1;
        FIRST_LOCAL + self.memory.structures.serials
    }

    /// A new value of this kind.
    pub(super) fn deferred(&mut self, kind: Deferred, fields: Vec<Val>) -> Val {
        Val::Node(Tag::Deferred(Deferred { id: self.serial(), ..kind }), fields.into())
    }

    /// An ordered structure of so many keys in the interval.
    pub(super) fn ordered(&mut self, kind: Deferred, size: Expr, interval: Interval, path: &mut Path) -> Val {
        let deferred = Deferred { id: self.serial(), source: interval.source, ..kind };
        path.known.inspected.put(deferred, interval);
        Val::Node(Tag::Deferred(deferred), [Val::Num(size)].into())
    }

    /// A `case` on a deferred value.
    pub(super) fn inspect_deferred(&mut self, subject: &Val, arms: &[Arm], path: Path) -> Result<Vec<Match>, Halt> {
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
        let mut matches = Vec::new();
        for (path, value) in opened {
            matches.extend(self.inspect(&value, arms, path)?);
        }
        Ok(matches)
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

    /// The value with all that has been seen put in. What is spent leaks, and so does a pivot that `is_passed`.
    pub(super) fn resolve(&mut self, value: &Val, is_passed: bool, path: &mut Path) -> Val {
        let known = &mut path.known;
        value.visit(&mut |part| {
            let Val::Node(Tag::Deferred(deferred), _) = part else { return };
            known.inspected.visit(*deferred, &mut |own, is_kept| {
                known.leaked.extend((!is_kept && (is_passed || !known.inspected.is_pivot(own))).then_some(own.origin));
            });
        });
        known.inspected.resolved(self.world, value)
    }

    /// The paths on which the value is no longer deferred at its top.
    fn open(&mut self, value: &Val, mut path: Path, handovers: usize) -> Result<Exits, Halt> {
        let value = self.resolve(value, false, &mut path);
        let Val::Node(Tag::Deferred(deferred), fields) = &value else { return Ok(vec![(path, value)]) };
        let exits = match (deferred.recipe, &fields[..]) {
            (Recipe::Call(code), _) if handovers > 0 => {
                let was_free = std::mem::replace(&mut self.frame.is_free, true);
                let exits = self.run_on(code, fields, path);
                self.frame.is_free = was_free;
                exits?
            }
            (Recipe::Shuffled(record), [Val::Num(size)]) => self.open_shuffled(*deferred, record, size, path),
            (Recipe::Ordered { node, key, record }, [Val::Num(size)]) => {
                self.open_ordered(*deferred, node, (key, record), size, path)
            }
            _ => return Err(self.stuck("this structure is not built one constructor at a time")),
        };
        let mut opened = Vec::new();
        for (mut path, value) in exits {
            path.known.inspected.learn(*deferred, value.clone());
            opened.extend(self.open(&value, path, handovers.saturating_sub(1))?);
        }
        Ok(opened)
    }

    fn open_shuffled(&mut self, deferred: Deferred, record: Record, size: &Expr, path: Path) -> Exits {
        let [empty, filled] = self.branch(path, &size.equals(&Expr::zero()));
        let head = self.deferred(Deferred { recipe: Recipe::Key, ..deferred }, Vec::new());
        let tail = self.deferred(deferred, vec![Val::Num(size - 1)]);
        let values = [(empty, Val::parts(Vec::new())), (filled, chained(vec![record.around(head)], tail))];
        values.into_iter().filter_map(|(path, value)| Some((path?, value))).collect()
    }

    fn open_ordered(
        &mut self,
        deferred: Deferred,
        node: ConId,
        (key, record): (usize, Record),
        size: &Expr,
        path: Path,
    ) -> Exits {
        let [empty, filled] = self.branch(path, &size.equals(&Expr::zero()));
        let nothing = match self.world.empty_beside(node) {
            Some(NIL) | None => Val::parts(Vec::new()),
            Some(leaf) => Val::Node(Tag::Con(leaf), [].into()),
        };
        let mut exits: Exits = empty.map(|path| (path, nothing)).into_iter().collect();
        let Some(mut path) = filled else { return exits };
        let mut interval = path.known.inspected.interval(deferred);
        if path.known.inspected.is_split(&interval) {
            // How its keys lie to the other pivot is not drawn, so they may only meet each other.
            interval = Interval::whole(self.serial());
        }
        let (branches, var) = (self.world.branches(node), Var::fresh("i", Sort::Nat));
        if branches {
            self.draw_rank(&mut path, &var, size - 1, size.recip(), None);
        }
        let rank = if branches { Expr::var(&var) } else { Expr::zero() };
        let counts = [rank.clone(), size - 1 - rank];
        let root = Deferred { recipe: Recipe::Key, id: self.serial(), source: interval.source, ..deferred };
        path.known.inspected.split(interval.clone(), root, counts.clone());
        let (mut is_upper, own_fields) = (!branches, self.world.recursive_fields(node));
        let field = |(at, is_own): (usize, bool)| match is_own {
            true => {
                let side = std::mem::replace(&mut is_upper, true);
                self.ordered(deferred, counts[usize::from(side)].clone(), interval.side(side), &mut path)
            }
            false if at == key => record.around(Val::Node(Tag::Deferred(root), [].into())),
            false => Val::Top,
        };
        let fields = own_fields.into_iter().enumerate().map(field).collect();
        exits.push((path, Val::Node(Tag::Opened(node), fields)));
        exits
    }

    /// The order of two independent keys; `None` if the values are not such keys of one source.
    pub(super) fn compare_deferred(&mut self, a: &Val, b: &Val, mut path: Path) -> Option<Vec<(Path, Ordering)>> {
        let key = |value: &Val| match path.known.inspected.resolved(self.world, value) {
            Val::Node(Tag::Deferred(deferred), _) if deferred.recipe == Recipe::Key => Some(deferred),
            _ => None,
        };
        let (first, second) = (key(a)?, key(b)?);
        let origins = [first.origin, second.origin];
        if first.is_descending != second.is_descending {
            self.suspect(&origins.into(), |own| own == Description::Independent { is_ascending: true });
            return None;
        }
        self.frame.premises.compared.extend(origins);
        match path.known.inspected.standing(first, second) {
            Standing::Decided(order) => Some(vec![(path, if first.is_descending { order.reverse() } else { order })]),
            Standing::Unrelated => None,
            Standing::Together(interval) => {
                path.known.inspected.split(interval, second, [Expr::zero(), Expr::zero()]);
                self.compare_deferred(a, b, path)
            }
            Standing::Place(key, chance) => {
                let (mut below, mut above) = self.choice(path, chance);
                below.known.inspected.place(key, false);
                above.known.inspected.place(key, true);
                Some([self.compare_deferred(a, b, below)?, self.compare_deferred(a, b, above)?].concat())
            }
        }
    }
}
