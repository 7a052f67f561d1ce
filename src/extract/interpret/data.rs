//! Looks into lists and values of declared types: `case`, `nth` and `nthDrop`.

use super::{Executor, Exits, Halt, Path};
use crate::algebra::{Cond, Expr, Sort};
use crate::calculus::{Arm, CONS, CompId, ConId, NIL, TypeId};
use crate::extract::domains::values::{List, Packer, Part, Rest, Tag, Val};
use crate::extract::domains::{Blur, DOMAINS, Taken};

const UNKNOWN_CONSTRUCTOR: &str = "it is not known which constructor this is";
const UNKNOWN_ELEMENT: &str = "it is not known which element stands here";
const UNKNOWN_LENGTH: &str = "the length of this list is not tracked";
const UNKNOWN_SHAPE: &str = "it is not known how the size is shared among the fields";

/// A path, the arm that it takes, and the fields that are known.
pub type Match = (Path, usize, Vec<Val>);

impl Executor<'_> {
    pub fn inspect(&mut self, subject: &Val, arms: &[Arm], path: Path) -> Result<Vec<Match>, Halt> {
        let matches = DOMAINS.iter().find_map(|domain| domain.inspect(self, subject, arms, &path));
        matches.unwrap_or_else(|| Ok(self.inspect_by_size(subject, arms, path)))
    }

    fn inspect_by_size(&mut self, subject: &Val, arms: &[Arm], mut path: Path) -> Vec<Match> {
        match subject {
            Val::Node(Tag::Opened(con), fields) => self.inspect_node(*con, fields, arms, path),
            _ if arms.first().is_some_and(|arm| arm.constructor == NIL) => {
                let list = self.as_list(subject, &mut path);
                self.inspect_list(&list, &arms[CONS.0], path)
            }
            Val::Node(Tag::Con(con), fields) => self.inspect_node(*con, fields, arms, path),
            Val::Sized(ty, size) => self.inspect_sized(*ty, size, arms, path),
            _ => self
                .any_of(path, (0..arms.len()).collect())
                .into_iter()
                .map(|(path, at)| (path, at, Vec::new()))
                .collect(),
        }
    }

    fn inspect_node(&self, con: ConId, fields: &[Val], arms: &[Arm], path: Path) -> Vec<Match> {
        let at = arms.iter().position(|arm| arm.constructor == con);
        at.map(|at| (path, at, fields.to_vec())).into_iter().collect()
    }

    fn as_list(&mut self, value: &Val, path: &mut Path) -> List {
        if let Val::List(list) = value {
            return path.known.unfolded(list);
        }
        self.leak([value], path);
        let count = self.guess_number(path, Sort::Nat, [Expr::zero(), Expr::infinity()], UNKNOWN_LENGTH);
        List { front: Vec::new(), rest: Rest::Parts(vec![Part { count, element: Val::Top }]) }
    }

    fn any_of(&mut self, mut path: Path, mut arms: Vec<usize>) -> Vec<(Path, usize)> {
        let Some(last) = arms.pop() else { return Vec::new() };
        let mut taken = Vec::new();
        for at in arms {
            let (this, other) = self.guess(path, UNKNOWN_CONSTRUCTOR);
            taken.push((this, at));
            path = other;
        }
        taken.push((path, last));
        taken
    }

    fn inspect_sized(&mut self, ty: TypeId, size: &Expr, arms: &[Arm], path: Path) -> Vec<Match> {
        let program = self.world.program;
        let mut matches = Vec::new();
        for (side, is_inner) in self.branch(path, &size.equals(&Expr::zero())).into_iter().zip([false, true]) {
            let fitting = (0..arms.len()).filter(|at| program.counts_towards_size(arms[*at].constructor) == is_inner);
            for (mut path, at) in side.map(|path| self.any_of(path, fitting.collect())).unwrap_or_default() {
                let is_own = self.world.recursive_fields(arms[at].constructor);
                let last = is_own.iter().rposition(|own| *own);
                let mut left = size - 1;
                let mut field = |(index, own): (usize, &bool)| match own {
                    false => Val::Top,
                    true if Some(index) == last => Val::Sized(ty, left.clone()),
                    true => {
                        let share =
                            self.guess_number(&mut path, Sort::Nat, [Expr::zero(), left.clone()], UNKNOWN_SHAPE);
                        left = &left - &share;
                        Val::Sized(ty, share)
                    }
                };
                let fields = is_own.iter().enumerate().map(&mut field).collect();
                matches.push((path, at, fields));
            }
        }
        matches
    }

    fn inspect_list(&mut self, list: &List, cons: &Arm, path: Path) -> Vec<Match> {
        if let [head, others @ ..] = &list.front[..] {
            return vec![(path, CONS.0, vec![head.clone(), Val::list(others.to_vec(), list.rest.clone())])];
        }
        let is_empty = path.known.length(list).equals(&Expr::zero());
        let [empty, filled] = self.branch(path, &is_empty);
        let mut matches: Vec<_> = empty.map(|path| (path, NIL.0, Vec::new())).into_iter().collect();
        let free = &self.world.program.node(cons.body).free;
        let Some(path) = filled else { return matches };
        if !cons.fields.iter().any(|field| free.contains(field)) {
            matches.push((path, CONS.0, Vec::new()));
            return matches;
        }
        let taken = DOMAINS.iter().find_map(|domain| domain.head(self, list, &path));
        let parts: &[Part] = if let Rest::Parts(parts) = &list.rest { parts } else { &[] };
        let taken = taken.unwrap_or_else(|| self.take_element(parts, &Expr::zero(), path));
        matches.extend(taken.into_iter().map(|(path, head, tail)| (path, CONS.0, vec![head, tail])));
        matches
    }

    /// The element at an index that is in range, and the list of the others.
    fn take_element(&mut self, parts: &[Part], index: &Expr, mut path: Path) -> Vec<Taken> {
        let packer = Packer::exact(self.world);
        if parts.len() > 1 {
            self.note_guess(&mut path, Blur::Data);
        }
        let counts: Vec<_> = parts.iter().map(|part| part.count.clone()).collect();
        let take = |(path, at): (Path, usize)| {
            let Part { count, element } = &parts[at];
            let mut others = parts.to_vec();
            others[at] = match index.is_zero() {
                true => Part { count: count - 1, element: packer.at(element, &(Expr::var(&self.world.position) + 1)) },
                false => packer.unordered(Part { count: count - 1, element: element.clone() }),
            };
            (path, packer.at(element, index), Val::parts(others))
        };
        let picks = self.pick(path, &counts, Some(UNKNOWN_ELEMENT));
        picks.into_iter().map(take).collect()
    }

    /// `nth`, or `nthDrop` if the other elements are wanted too.
    pub(super) fn select(
        &mut self,
        code: CompId,
        index: &Val,
        list: &Val,
        wants_others: bool,
        mut path: Path,
    ) -> Exits {
        let original = list;
        let list = self.as_list(list, &mut path);
        let index = match index {
            Val::Num(index) => index.clone(),
            _ => {
                self.leak([index], &mut path);
                self.guess_number(&mut path, Sort::Nat, [Expr::zero(), Expr::infinity()], UNKNOWN_ELEMENT)
            }
        };
        let length = path.known.length(&list);
        let is_in_range = Cond::all([index.at_least(&Expr::zero()), index.below(&length)]);
        let Some(path) = self.require(path, &is_in_range, "an index can be past the end of its list here") else {
            return Vec::new();
        };
        let known = index.as_i64().and_then(|at| usize::try_from(at).ok()).filter(|at| *at < list.front.len());
        let subject = if let Val::List(original) = original { original } else { &list };
        let taken = if let Some(at) = known {
            let mut front = list.front.clone();
            vec![(path, front.remove(at), Val::list(front, list.rest.clone()))]
        } else {
            let taken = DOMAINS.iter().find_map(|domain| domain.element(self, code, subject, &index, &path));
            taken.unwrap_or_else(|| self.take_at(&list, &index, path))
        };
        let result =
            |(path, element, others)| (path, if wants_others { Val::tuple(vec![element, others]) } else { element });
        taken.into_iter().map(result).collect()
    }

    fn take_at(&mut self, list: &List, index: &Expr, mut path: Path) -> Vec<Taken> {
        let list = Val::list(list.front.clone(), list.rest.clone());
        self.leak([&list, &Val::Num(index.clone())], &mut path);
        let Val::List(list) = path.known.erased(self.world, &list) else { return Vec::new() };
        if !list.is_explicit() {
            return self.take_element(&Packer::exact(self.world).pack(&list), index, path);
        }
        let (mut taken, mut later) = (Vec::new(), Some(path));
        for at in 0..list.front.len() {
            let Some(path) = later else { break };
            let [here, beyond] = self.branch(path, &index.at_most(&Expr::int(at as i64)));
            let mut front = list.front.clone();
            taken.extend(here.map(|path| (path, front.remove(at), Val::list(front, list.rest.clone()))));
            later = beyond;
        }
        taken
    }
}
