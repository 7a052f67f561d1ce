//! Recognises a result as a sorted list or a search tree of independent keys.
//!
//! Read from left to right, its parts must follow the splits of their interval, and hold every key that a split has
//! counted. Only ranks have then been seen, and those say nothing of the values. In `h :: insert x t`, the head is the
//! pivot, no key lies below it, and the tail holds all that lie above.

use super::{FIRST_LOCAL, Inspected, Interval, holds_deferred};
use crate::algebra::{Expr, PathCondition};
use crate::calculus::ConId;
use crate::extract::domains::keys::Record;
use crate::extract::domains::values::{Deferred, Recipe, Tag, Val, World};

/// A result that is ordered by its keys.
pub struct Folded {
    /// What it is, but for its number. An empty result has no kind, and fits any.
    pub kind: Option<Deferred>,
    pub size: Expr,
    /// For a tree that was put together here, the number of keys below its root. It is a search tree of a random order
    /// only if that number is uniform, which is not known until the equations are written.
    pub root_rank: Option<Expr>,
}

/// The keys and the whole ordered structures in a value, in order.
struct Reading<'a> {
    world: &'a World<'a>,
    recipe: Option<Recipe>,
    items: Vec<(Deferred, Expr)>,
}

impl Reading<'_> {
    fn agree(&mut self, recipe: Recipe) -> Option<()> {
        (*self.recipe.get_or_insert(recipe) == recipe).then_some(())
    }

    /// Gives the height of the part of the value that is spelt out.
    fn read(&mut self, value: &Val) -> Option<usize> {
        match value {
            Val::Node(Tag::Deferred(deferred @ Deferred { recipe: Recipe::Ordered { .. }, .. }), fields) => {
                let [Val::Num(size)] = &fields[..] else { return None };
                self.items.push((*deferred, size.clone()));
                self.agree(deferred.recipe).map(|()| 0)
            }
            Val::List(list) if list.is_explicit() && list.front.is_empty() => Some(0),
            Val::Node(Tag::Con(_), fields) if fields.is_empty() => Some(0),
            Val::Node(Tag::Con(con) | Tag::Opened(con), fields) => self.node(*con, fields),
            _ => None,
        }
    }

    fn node(&mut self, node: ConId, fields: &[Val]) -> Option<usize> {
        self.world.empty_beside(node)?;
        let is_own = self.world.recursive_fields(node);
        let (own, others): (Vec<_>, Vec<_>) = fields.iter().enumerate().partition(|(at, _)| is_own[*at]);
        let [(key, field)] = others.into_iter().filter(|(_, field)| holds_deferred(field)).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let (Val::Node(Tag::Deferred(deferred @ Deferred { recipe: Recipe::Key, .. }), _), record) =
            Record::find(field)?
        else {
            return None;
        };
        self.agree(Recipe::Ordered { node, key, record })?;
        let (lower, upper) = match own[..] {
            [(_, upper)] => (None, upper),
            [(_, lower), (_, upper)] => (Some(lower), upper),
            _ => return None,
        };
        let (first, mut heights) = (self.items.len(), [0, 0]);
        heights[0] = lower.map_or(Some(0), |lower| self.read(lower))?;
        let middle = self.items.len();
        self.items.push((*deferred, Expr::one()));
        heights[1] = self.read(upper)?;
        // The law of a deeper shape would need more than the rank of the root.
        let counts = [middle - first, self.items.len() - middle - 1];
        let is_plain = heights.iter().zip(counts).all(|(height, count)| *height == 0 || count == 1);
        (lower.is_none() || is_plain).then_some(1 + heights[0].max(heights[1]))
    }
}

impl Inspected {
    /// The resolved value as an ordered structure of one of the procedure's own sources.
    pub fn folded(&self, world: &World, facts: &PathCondition, value: &Val) -> Option<Folded> {
        let mut reading = Reading { world, recipe: None, items: Vec::new() };
        reading.read(value)?;
        let (Some(recipe), [(first, _), ..]) = (reading.recipe, &reading.items[..]) else {
            return Some(Folded { kind: None, size: Expr::zero(), root_rank: None });
        };
        let whole = Interval::whole(self.interval(*first).source);
        let size = match &reading.items[..] {
            [(only, size)] if self.interval(*only) == whole && !self.is_pivot(*only) => size.clone(),
            items => self.size_within(facts, items, &whole)?,
        };
        let root_rank = match value {
            Val::Node(Tag::Con(con) | Tag::Opened(con), fields) if reading.items.len() > 1 && world.branches(*con) => {
                let lower = fields.iter().zip(world.recursive_fields(*con)).find(|(_, is_own)| *is_own)?.0;
                let mut below = Reading { world, recipe: None, items: Vec::new() };
                below.read(lower)?;
                Some(below.items.into_iter().map(|(_, size)| size).sum())
            }
            _ => None,
        };
        let kind = Deferred { recipe, id: 0, source: whole.source, ..*first };
        let is_one_way = reading.items.iter().all(|(item, _)| item.is_descending == kind.is_descending);
        (is_one_way && whole.source < FIRST_LOCAL).then_some(Folded { kind: Some(kind), size, root_rank })
    }

    /// The number of keys in the items, if they are in order and are all that is known to lie in the interval.
    fn size_within(&self, facts: &PathCondition, items: &[(Deferred, Expr)], interval: &Interval) -> Option<Expr> {
        let Some(split) = self.split_of(interval) else {
            return match items {
                [] => Some(Expr::zero()),
                [(only, size)] => (self.interval(*only) == *interval).then(|| size.clone()),
                _ => None,
            };
        };
        let at = items.iter().position(|(deferred, _)| deferred.id == split.pivot)?;
        let mut total = Expr::one();
        for (is_upper, side) in [(false, &items[..at]), (true, &items[at + 1..])] {
            let size = self.size_within(facts, side, &interval.side(is_upper))?;
            facts.proves(&split.gaps[usize::from(is_upper)].equals(&(&size + 1))).then_some(())?;
            total = total + size;
        }
        Some(total)
    }
}
