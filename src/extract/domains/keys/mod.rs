//! Distinct keys that the program only compares, described by ranks.
//!
//! Keys lie in *bags*. A *row* is a list that holds some bags whole. Taking a key out of a bag names it, as a bag
//! of one. A named key is *fair* while it is a uniform sample from its *pool*: the bag that it came from and the
//! other fair keys of that bag. That holds for the head of a shuffled row, and for a uniform index into any row.
//!
//! Two fair keys are compared by a draw of their order. Before a fair key meets its whole bag, the bag is *cut* at
//! it: its rank is drawn, and each comparison that follows is decided. For a row of `n` keys and a uniform index,
//! that leaves bags of `s` and `n − 1 − s` keys with `s` uniform. Every other comparison is a guess, and spoils the
//! uniformity of all that it may tell something about.

mod boundary;
mod domain;
mod indices;
mod operations;
mod records;
#[cfg(test)]
mod tests;

use std::rc::Rc;

pub use boundary::Export;
pub use domain::{Picks, Ranks};
pub use indices::{Indices, SharedIndices};
pub use records::{Record, records};

use super::values::{Given, List, Rest, Val, World};
use crate::algebra::Expr;

/// A set of bags, one bit for each.
pub type Bags = u128;
pub const MAX_BAGS: usize = Bags::BITS as usize;

pub fn bit(bag: usize) -> Bags {
    1_u128.checked_shl(bag as u32).unwrap_or(0)
}

pub fn members(bags: Bags) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(bags), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|rest| *rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

#[derive(Clone, Debug, PartialEq)]
pub struct Bag {
    count: Expr,
    is_named: bool,
    /// For a fair key, the bag of its pool.
    pool: Option<usize>,
    /// The bags whose keys are all larger, and those whose keys are all smaller.
    larger: Bags,
    smaller: Bags,
    /// The bags that may have a key in common with this one.
    shares: Bags,
    origins: Given,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Row {
    Whole(Contents),
    /// The head has been named.
    Cons(usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Contents {
    bags: Bags,
    /// The bags whose keys stand in a uniformly random order, whatever else is known. Named keys count among them.
    shuffled: Bags,
    /// Whether the bags are interleaved uniformly at random.
    is_mixed: bool,
    record: Record,
}

/// All that one path knows of keys. Cheap to clone.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Keys {
    bags: Rc<Vec<Bag>>,
    rows: Rc<Vec<Row>>,
    /// The bags that some untracked value may tell of.
    pub leaked: Given,
    /// Whether they stand for untracked elements, in an assumed order. Any untracked value may then tell of them.
    pub is_assumed: bool,
}

/// What a procedure may learn of the keys that it was given.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Effects {
    pub compared: Given,
    /// The bags whose inner order it looks at.
    pub observed: Given,
    /// The bags whose comparisons it had to guess; a cut at such a key may decide them.
    pub guessed: Given,
    /// Whether it looks at how bags are interleaved.
    pub sees_positions: bool,
    /// Whether it branches on data that is not tracked, which may depend on any key that has leaked.
    pub is_blind: bool,
}

impl Effects {
    pub fn joined(self, other: Effects) -> Effects {
        Effects {
            compared: self.compared | other.compared,
            observed: self.observed | other.observed,
            guessed: self.guessed | other.guessed,
            sees_positions: self.sees_positions || other.sees_positions,
            is_blind: self.is_blind || other.is_blind,
        }
    }
}

impl Keys {
    /// A list of new keys.
    pub fn input(&mut self, count: Expr, is_shuffled: bool, record: Record) -> Val {
        let bag = self.derive(0, count, false);
        self.bag_mut(bag).origins = bit(bag);
        let contents =
            Contents { bags: bit(bag), shuffled: if is_shuffled { bit(bag) } else { 0 }, is_mixed: true, record };
        Val::list(Vec::new(), Rest::Keys(self.add_row(contents)))
    }

    pub fn is_overfull(&self) -> bool {
        self.bags.len() + 8 > MAX_BAGS
    }

    fn bag_mut(&mut self, bag: usize) -> &mut Bag {
        &mut Rc::make_mut(&mut self.bags)[bag]
    }

    fn add_row(&mut self, contents: Contents) -> usize {
        Rc::make_mut(&mut self.rows).push(Row::Whole(contents));
        self.rows.len() - 1
    }

    fn set_row(&mut self, row: usize, value: Row) {
        Rc::make_mut(&mut self.rows)[row] = value;
    }

    fn update_rows(&mut self, mut update: impl FnMut(&mut Contents)) {
        for row in Rc::make_mut(&mut self.rows) {
            if let Row::Whole(contents) = row {
                update(contents);
            }
        }
    }

    fn union(&self, bags: Bags, field: impl Fn(&Bag) -> Bags) -> Bags {
        members(bags).fold(0, |all, bag| all | field(&self.bags[bag]))
    }

    fn intersection(&self, bags: Bags, field: impl Fn(&Bag) -> Bags) -> Bags {
        members(bags).map(|bag| field(&self.bags[bag])).reduce(|a, b| a & b).unwrap_or(0)
    }

    fn filter(&self, test: impl Fn(&Bag) -> bool) -> Bags {
        self.bags.iter().enumerate().filter(|(_, bag)| test(bag)).fold(0, |all, (at, _)| all | bit(at))
    }

    fn total(&self, bags: Bags) -> Expr {
        members(bags).map(|bag| self.bags[bag].count.clone()).sum()
    }

    /// A new bag of keys out of the sources. It has the order and the overlaps that they imply, and does not
    /// overlap the sources themselves until [`Keys::overlap`] says so.
    fn derive(&mut self, sources: Bags, count: Expr, is_named: bool) -> usize {
        let new = self.bags.len();
        let (larger, smaller) = (self.intersection(sources, |b| b.larger), self.intersection(sources, |b| b.smaller));
        let (shares, origins) = (self.union(sources, |b| b.shares), self.union(sources, |b| b.origins));
        Rc::make_mut(&mut self.bags).push(Bag { count, is_named, pool: None, larger, smaller, shares: 0, origins });
        members(larger).for_each(|bag| self.bag_mut(bag).smaller |= bit(new));
        members(smaller).for_each(|bag| self.bag_mut(bag).larger |= bit(new));
        self.overlap(new, shares);
        new
    }

    fn overlap(&mut self, bag: usize, others: Bags) {
        self.bag_mut(bag).shares |= others;
        members(others).for_each(|other| self.bag_mut(other).shares |= bit(bag));
    }

    /// Records that one bag lies below another, with all that follows.
    fn order(&mut self, low: usize, high: usize) {
        let (lows, highs) = (bit(low) | self.bags[low].smaller, bit(high) | self.bags[high].larger);
        members(lows).for_each(|bag| self.bag_mut(bag).larger |= highs);
        members(highs).for_each(|bag| self.bag_mut(bag).smaller |= lows);
    }

    fn fair_keys(&self, pool: usize) -> Bags {
        self.filter(|bag| bag.pool == Some(pool))
    }

    /// The fair keys of the pool that have been ordered among themselves, ascending.
    fn chain(&self, pool: usize) -> Vec<usize> {
        let fair = self.fair_keys(pool);
        let mut chain: Vec<_> =
            members(fair).filter(|key| (self.bags[*key].larger | self.bags[*key].smaller) & fair != 0).collect();
        chain.sort_by_key(|key| (self.bags[*key].smaller & fair).count_ones());
        chain
    }

    /// The bags with the rest of their pools.
    fn with_pools(&self, bags: Bags) -> Bags {
        let pools = members(bags).map(|bag| self.bags[bag].pool.unwrap_or(bag));
        pools.fold(bags, |all, pool| all | bit(pool) | self.fair_keys(pool))
    }

    /// Whether all orders of these bags' keys are equally likely, where `shuffled` are in random order themselves.
    fn are_exchangeable(&self, bags: Bags, shuffled: Bags) -> bool {
        let Some(first) = members(bags).next() else { return true };
        let pool = self.bags[first].pool.unwrap_or(first);
        let chain = self.chain(pool).into_iter().fold(0, |all, key| all | bit(key));
        let is_single = bags == bit(first) && self.bags[first].is_named;
        is_single || bags & !((self.fair_keys(pool) & !chain) | (bit(pool) & shuffled)) == 0
    }

    /// Forgets that these bags and their pools are uniform in any way.
    fn spoil(&mut self, bags: Bags) {
        let bags = self.with_pools(bags);
        let unnamed = bags & self.filter(|bag| !bag.is_named);
        members(bags).for_each(|bag| self.bag_mut(bag).pool = None);
        self.update_rows(|row| {
            row.shuffled &= !unnamed;
        });
    }

    /// Something has been learnt of the order within these bags, which stay as uniform as they were given that.
    /// Bags that overlap them do not.
    fn reveal(&mut self, bags: Bags, effects: &mut Effects) {
        let bags = self.with_pools(bags);
        let overlapping = self.union(bags, |bag| bag.shares);
        effects.observed |= self.union(bags | overlapping, |bag| bag.origins);
        self.spoil(overlapping);
        self.unmix(overlapping);
    }

    fn unmix(&mut self, bags: Bags) {
        self.update_rows(|row| row.is_mixed &= row.bags & bags == 0);
    }

    /// Something unknown has been learnt of these bags.
    fn expose(&mut self, bags: Bags, effects: &mut Effects) {
        self.reveal(bags, effects);
        self.unmix(self.with_pools(bags));
        self.spoil(bags);
    }

    /// A guess on untracked data may have told anything of the keys that have leaked.
    pub fn expose_leaked(&mut self, effects: &mut Effects) {
        effects.is_blind = true;
        let leaked = self.filter(|bag| self.is_assumed || bag.origins & self.leaked != 0);
        if leaked != 0 {
            self.expose(leaked, effects);
        }
    }

    /// The given bags that the key or the row in this one part of a value is from.
    fn given_in(&self, part: &Val) -> Given {
        let bags = match part {
            Val::Key(key) => bit(*key),
            Val::List(list) => {
                if let Rest::Keys(row) = list.rest {
                    self.whole(row).bags
                } else {
                    0
                }
            }
            _ => 0,
        };
        self.union(bags, |bag| bag.origins)
    }

    /// The list with every named head in front.
    pub fn unfolded(&self, list: &List) -> List {
        let mut list = list.clone();
        while let Rest::Keys(row) = list.rest
            && let Row::Cons(head, tail) = self.rows[row]
        {
            list.front.push(self.whole(tail).record.around(Val::Key(head)));
            list.rest = Rest::Keys(tail);
        }
        list
    }

    pub fn length(&self, list: &List) -> Expr {
        let list = self.unfolded(list);
        let rest = match &list.rest {
            Rest::Parts(parts) => parts.iter().map(|part| part.count.clone()).sum(),
            Rest::Keys(row) => self.total(self.whole(*row).bags),
        };
        rest + list.front.len() as i64
    }

    fn whole(&self, row: usize) -> Contents {
        match self.rows[row] {
            Row::Whole(contents) => contents,
            Row::Cons(head, tail) => {
                let tail = self.whole(tail);
                Contents { bags: tail.bags | bit(head), shuffled: tail.shuffled | bit(head), is_mixed: false, ..tail }
            }
        }
    }

    /// What the list holds, if that is some keys and no key twice.
    fn contents(&self, list: &List) -> Option<Contents> {
        let rest = match &list.rest {
            Rest::Keys(row) => self.whole(*row),
            Rest::Parts(_) if list.is_explicit() => {
                Contents { bags: 0, shuffled: 0, is_mixed: false, record: Record::of(list.front.first()?)?.1 }
            }
            Rest::Parts(_) => return None,
        };
        list.front.iter().try_fold(rest, |all, item| {
            let (key, record) = Record::of(item)?;
            let is_new = record == all.record && (bit(key) | self.bags[key].shares) & all.bags == 0;
            let (bags, shuffled) = (all.bags | bit(key), all.shuffled | bit(key));
            is_new.then_some(Contents { bags, shuffled, is_mixed: false, record })
        })
    }

    pub fn erased_in_trees(&self, world: &World, value: &Val) -> Val {
        match value {
            _ if self.bags.is_empty() => value.clone(),
            Val::Node(tag, _) if world.recursive_type(*tag).is_some() => self.erased(value),
            Val::Node(tag, fields) => {
                Val::Node(*tag, fields.iter().map(|field| self.erased_in_trees(world, field)).collect())
            }
            _ => value.clone(),
        }
    }

    /// The value with its keys forgotten.
    pub fn erased(&self, value: &Val) -> Val {
        match value {
            _ if self.bags.is_empty() => value.clone(),
            Val::Key(_) => Val::Top,
            Val::Node(tag, fields) => Val::Node(*tag, fields.iter().map(|field| self.erased(field)).collect()),
            Val::List(list) => match list.rest {
                Rest::Keys(_) => Val::opaque_list(self.length(list)),
                Rest::Parts(_) => {
                    Val::list(list.front.iter().map(|item| self.erased(item)).collect(), list.rest.clone())
                }
            },
            _ => value.clone(),
        }
    }
}
