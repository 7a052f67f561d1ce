//! Keys across a call. The callee sees as few bags as it could tell apart, and its result names the bags that its
//! keys came from.
//!
//! `filter (< p) rest` is given `p` and the bags below and above it. Its result has keys from the lower bag, none
//! twice, and as many as that bag has: so it is that bag.

use std::rc::Rc;

use super::{Bag, Bags, Contents, Effects, Keys, Record, Row, bit, members};
use crate::algebra::{Expr, PathCondition};
use crate::extract::domains::Blur;
use crate::extract::domains::values::{Given, List, Part, Rest, Val, World};

/// The keys of one call.
pub struct Export {
    /// The arguments, in the callee's numbering.
    pub values: Vec<Val>,
    /// What the callee knows, with every count 0.
    pub layout: Keys,
    /// For each of the callee's bags, its count and the caller's bags in it.
    pub counts: Vec<Expr>,
    sources: Vec<Bags>,
    /// The caller's bags that are shuffled in every row that was passed.
    shuffled: Bags,
    /// What the callee is given that is not tracked.
    pub blur: Blur,
}

impl Export {
    fn sources(&self, origins: Given) -> Bags {
        members(origins).filter_map(|bag| self.sources.get(bag)).fold(0, |all, bags| all | bags)
    }

    /// A fair key of the caller whose comparisons the callee had to guess.
    pub fn key_to_cut(&self, keys: &Keys, callee: Effects) -> Option<usize> {
        members(self.sources(callee.guessed & self.layout.filter(|bag| bag.is_named))).find(|key| keys.is_fair(*key))
    }

    /// Whether a result has keys whose arrangement may tell of a bag that they are not from, of how a row without
    /// them is interleaved, or of data that is not tracked.
    pub fn tells_of_others(&self, result: &Val, callee: Effects) -> bool {
        let origins = |element: &Val| if let Val::Drawn(origins, _) = element { *origins } else { 0 };
        let own = match result {
            Val::Node(_, fields) => return fields.iter().any(|field| self.tells_of_others(field, callee)),
            Val::List(list) => match &list.rest {
                Rest::Parts(parts) => parts.iter().fold(0, |all, part| all | origins(&part.element)),
                Rest::Keys(_) => 0,
            },
            other => origins(other),
        };
        let mut rows = (0..self.layout.rows.len()).map(|row| self.layout.whole(row).bags);
        let sees_other_row = callee.sees_positions && rows.any(|bags| bags.count_ones() > 1 && bags & own == 0);
        own != 0 && (callee.observed & !own != 0 || callee.is_blind || sees_other_row)
    }
}

impl Keys {
    pub fn with_counts(&self, counts: impl IntoIterator<Item = Expr>) -> Keys {
        let mut keys = self.clone();
        counts.into_iter().enumerate().for_each(|(bag, count)| keys.bag_mut(bag).count = count);
        keys
    }

    pub fn bag_count(&self) -> usize {
        self.bags.len()
    }

    /// How the bag's count is described before the name of a row, if the row holds it.
    pub fn part_of(&self, row: usize, bag: usize) -> Option<&'static str> {
        let (bags, own) = (self.whole(row).bags, &self.bags[bag]);
        (bags & bit(bag) != 0).then_some(match (own.larger != 0, own.smaller != 0) {
            _ if bags == bit(bag) => "the length of",
            (true, false) => "the number of smaller keys in",
            (false, true) => "the number of larger keys in",
            _ => "a number of keys in",
        })
    }

    /// The value with its keys and rows replaced. Keys inside the elements of other lists are forgotten.
    fn map_keys(&self, value: &Val, map: &mut dyn FnMut(Contents, bool) -> Val) -> Val {
        match value {
            Val::Key(key) => {
                map(Contents { bags: bit(*key), shuffled: bit(*key), is_mixed: true, record: Record::default() }, false)
            }
            Val::Node(tag, fields) => Val::Node(*tag, fields.iter().map(|field| self.map_keys(field, map)).collect()),
            Val::List(list) => self.contents(list).map_or_else(|| self.erased(value), |contents| map(contents, true)),
            _ => value.clone(),
        }
    }

    /// The given bags with a key that a callee would not see as one, or would see in a list that fails the test.
    fn lost_in(&self, world: &World, value: &Val, is_whole: fn(Contents) -> bool) -> Given {
        let is_kept = match value {
            Val::Node(tag, fields) if world.recursive_type(*tag).is_none() => {
                return fields.iter().fold(0, |all, field| all | self.lost_in(world, field, is_whole));
            }
            Val::List(list) => self.contents(list).is_some_and(is_whole),
            other => matches!(other, Val::Key(_)),
        };
        let mut lost = 0;
        if !is_kept && !self.bags.is_empty() {
            value.visit(&mut |part| lost |= self.given_in(part));
        }
        lost
    }

    /// If the keys in the values are all different and in uniformly random order: their bags, and the other named keys
    /// that are in random order with them.
    pub fn exchangeable(&self, world: &World, values: &[Val]) -> Option<(Bags, Vec<usize>)> {
        values.iter().all(|value| self.lost_in(world, value, |_| true) == 0).then_some(())?;
        let (mut bags, mut shuffled, mut is_disjoint) = (0, 0, true);
        let mut gather = |contents: Contents, _| {
            is_disjoint &= (contents.bags | self.union(contents.bags, |bag| bag.shares)) & bags == 0;
            (bags, shuffled) = (bags | contents.bags, shuffled | contents.shuffled);
            Val::Top
        };
        values.iter().for_each(|value| _ = self.map_keys(value, &mut gather));
        (bags != 0 && is_disjoint && self.are_exchangeable(bags, shuffled)).then_some(())?;
        let is_alike = |key: &usize| self.bags[*key].is_named && self.are_exchangeable(bags | bit(*key), shuffled);
        Some((bags, members(self.with_pools(bags) & !bags).filter(is_alike).collect()))
    }

    /// The value with each key and row replaced. `map` is given the length and the records of a row.
    pub fn replaced(&self, value: &Val, map: &mut dyn FnMut(Option<(Expr, Record)>) -> Val) -> Val {
        self.map_keys(value, &mut |Contents { bags, record, .. }, is_row| {
            map(is_row.then(|| (self.total(bags), record)))
        })
    }

    /// Another domain compares these keys from now on, and what it learns is not known here.
    pub fn give_up(&mut self, bags: Bags, effects: &mut Effects) {
        effects.compared |= self.union(bags, |bag| bag.origins);
        self.expose(bags, effects);
    }

    /// Whether untracked data may tell of these bags, or of others that have keys in common with them.
    fn may_have_leaked(&self, bags: Bags) -> bool {
        let bags = self.with_pools(bags);
        let overlapping = self.with_pools(self.union(bags, |bag| bag.shares));
        self.union(bags | overlapping, |bag| bag.origins) & self.leaked != 0
    }

    /// `blur` is that of the values as the caller knows them.
    pub fn export(&mut self, world: &World, values: &[Val], blur: Blur) -> Export {
        // The other fields of a record are forgotten, and may tell of its key.
        let lost = values.iter().fold(0, |all, value| all | self.lost_in(world, value, |own| own.record.is_bare()));
        self.leaked |= lost;
        let blur = if lost == 0 { blur } else { Blur::Data };
        // Each shape of a tree of keys would be a layout of its own.
        let values: Vec<_> = values.iter().map(|value| self.erased_in_trees(world, value)).collect();
        let (mut named, mut rows) = (Vec::new(), Vec::new());
        let mut renumber = |contents: Contents, is_row| {
            if is_row {
                rows.push(contents);
                return Val::list(Vec::new(), Rest::Keys(rows.len() - 1));
            }
            Val::Key(named.iter().position(|key| *key == contents.bags).unwrap_or_else(|| {
                named.push(contents.bags);
                named.len() - 1
            }))
        };
        let renumbered =
            |value: &Val| if self.bags.is_empty() { value.clone() } else { self.map_keys(value, &mut renumber) };
        let values = values.iter().map(renumbered).collect();
        let sources = [named.clone(), self.groups(&named, &rows)].concat();
        let image = |test: &dyn Fn(Bags) -> bool| {
            sources.iter().enumerate().filter(|(_, group)| test(**group)).fold(0, |all, (at, _)| all | bit(at))
        };
        let bag = |(at, group): (usize, &Bags)| Bag {
            count: Expr::zero(),
            is_named: at < named.len(),
            pool: None,
            larger: image(&|other| {
                other & !self.intersection(*group, |bag| bag.larger) == 0
                    && (at < named.len() || named.contains(&other))
            }),
            smaller: image(&|other| {
                other & !self.intersection(*group, |bag| bag.smaller) == 0
                    && (at < named.len() || named.contains(&other))
            }),
            shares: image(&|other| other & self.union(*group, |bag| bag.shares) != 0) & !bit(at),
            origins: bit(at),
        };
        let row = |row: &Contents| {
            let bags = image(&|group| group & row.bags != 0);
            let shuffled = bags & image(&|group| self.are_exchangeable(group, row.shuffled));
            Row::Whole(Contents {
                bags,
                shuffled,
                is_mixed: row.is_mixed || bags.count_ones() == 1,
                record: row.record,
            })
        };
        let mut layout = Keys {
            bags: Rc::new(sources.iter().enumerate().map(bag).collect()),
            rows: Rc::new(rows.iter().map(row).collect()),
            leaked: image(&|group| blur == Blur::Data && self.may_have_leaked(group)),
            is_assumed: self.is_assumed && !sources.is_empty(),
        };
        for low in 0..sources.len() {
            members(layout.bags[low].larger).for_each(|high| layout.order(low, high));
        }
        let counts = sources.iter().map(|group| self.total(*group)).collect();
        let shuffled = rows.iter().fold(Bags::MAX, |all, row| all & (row.shuffled | !row.bags));
        Export { values, layout, counts, sources, shuffled, blur }
    }

    /// The rows' other bags, grouped by the rows that hold them and by how they stand to the named keys.
    fn groups(&self, named: &[Bags], rows: &[Contents]) -> Vec<Bags> {
        let held = rows.iter().fold(0, |all, row| all | row.bags) & !named.iter().fold(0, |all, key| all | key);
        let mut groups = std::collections::BTreeMap::new();
        for at in members(held) {
            let bag = &self.bags[at];
            let places: Vec<_> = rows.iter().map(|row| row.bags & bit(at) == 0).collect();
            let sides: Vec<_> = named.iter().map(|key| (bag.larger & key == 0, bag.smaller & key != 0)).collect();
            *groups.entry((places, sides)).or_insert(0) |= bit(at);
        }
        groups.into_values().collect()
    }

    /// A result in terms of the procedure's own bags, and whether it holds no key twice.
    pub fn describe(&self, value: &Val) -> (Val, bool) {
        let (mut seen, mut is_disjoint) = (0, true);
        if self.bags.is_empty() {
            return (value.clone(), true);
        }
        let described = self.map_keys(value, &mut |contents, is_row| {
            is_disjoint &= (contents.bags | self.union(contents.bags, |bag| bag.shares)) & seen == 0;
            seen |= contents.bags;
            let part = |bag: usize| Part {
                count: self.bags[bag].count.clone(),
                element: Val::Drawn(self.bags[bag].origins, contents.record),
            };
            match is_row {
                true => Val::parts(members(contents.bags).map(part).collect()),
                false => Val::Drawn(self.union(contents.bags, |bag| bag.origins), contents.record),
            }
        });
        (described, is_disjoint)
    }

    /// Accounts for what the callee learnt. If its result or its ending can tell that, uniformity is lost.
    /// Gives whether there was anything to tell.
    pub fn inherit(&mut self, export: &Export, callee: Effects, is_telling: bool, own: &mut Effects) -> bool {
        let (passed, observed) = (export.sources(Given::MAX), export.sources(callee.observed));
        own.compared |= self.union(export.sources(callee.compared), |bag| bag.origins);
        own.guessed |= self.union(export.sources(callee.guessed), |bag| bag.origins);
        own.observed |= self.union(observed | self.union(observed, |bag| bag.shares), |bag| bag.origins);
        own.sees_positions |= callee.sees_positions;
        own.is_blind |= callee.is_blind;
        if is_telling {
            if callee.is_blind && export.blur == Blur::Data {
                self.expose_leaked(own);
            }
            if observed != 0 {
                self.expose(observed, own);
            }
            if callee.sees_positions {
                self.unmix(passed);
            }
        }
        let has_leaks = self.is_assumed || self.leaked != 0;
        !self.bags.is_empty() && ((callee.is_blind && has_leaks) || callee.sees_positions || observed != 0)
    }

    /// The caller's view of a result.
    pub fn import(
        &mut self,
        value: &Val,
        export: &Export,
        callee: Effects,
        is_disjoint: bool,
        facts: &PathCondition,
    ) -> Val {
        let observed = if callee.is_blind { Given::MAX } else { callee.observed };
        let mut import =
            Import { keys: self, export, observed, is_disjoint, facts, fair: Vec::new(), pools: Vec::new(), made: 0 };
        let value = import.value(value);
        let Import { fair, pools, .. } = import;
        // A key and a list that the callee took from one exchangeable set, and kept apart, are a pool again.
        for (key, origins) in fair.into_iter().filter(|_| is_disjoint) {
            self.bag_mut(key).pool = pools.iter().find(|(_, other)| *other == origins).map(|(bag, _)| *bag);
        }
        value
    }
}

struct Import<'a> {
    keys: &'a mut Keys,
    export: &'a Export,
    observed: Given,
    is_disjoint: bool,
    facts: &'a PathCondition,
    /// The new keys and the new bags that are uniform, with their origins.
    fair: Vec<(usize, Given)>,
    pools: Vec<(usize, Given)>,
    made: Bags,
}

impl Import<'_> {
    fn value(&mut self, value: &Val) -> Val {
        match value {
            Val::Drawn(origins, _) => match self.export.sources(*origins) {
                only if only.count_ones() == 1 && only & self.keys.filter(|bag| bag.is_named) != 0 => {
                    Val::Key(only.trailing_zeros() as usize)
                }
                _ => Val::Key(self.subset(*origins, Expr::one(), true).0),
            },
            Val::Node(tag, fields) => Val::Node(*tag, fields.iter().map(|field| self.value(field)).collect()),
            Val::List(list) => self.row(list).unwrap_or_else(|| value.clone()),
            _ => value.clone(),
        }
    }

    fn row(&mut self, list: &List) -> Option<Val> {
        let Rest::Parts(parts) = &list.rest else { return None };
        let mut contents = Contents { bags: 0, shuffled: 0, is_mixed: false, record: Record::default() };
        let mut made = 0;
        for Part { count, element } in parts {
            let Val::Drawn(origins, record) = *element else { return None };
            contents.record = record;
            let sources = self.export.sources(origins);
            let is_whole = sources & self.keys.union(sources, |bag| bag.shares) == 0
                && self.facts.proves(&count.equals(&self.keys.total(sources)));
            if is_whole {
                let unobserved = self.export.sources(origins & !self.observed) & self.export.shuffled;
                contents.bags |= sources;
                contents.shuffled |= sources & (unobserved | self.keys.filter(|bag| bag.is_named));
            } else {
                let (bag, is_uniform) = self.subset(origins, count.clone(), false);
                // The parts of one list have no key in common.
                self.keys.bag_mut(bag).shares &= !made;
                members(made).for_each(|other| self.keys.bag_mut(other).shares &= !bit(bag));
                made |= bit(bag);
                contents.bags |= bit(bag);
                contents.shuffled |= if is_uniform { bit(bag) } else { 0 };
            }
        }
        // Where a named key stands may now depend on its rank, which no flag of a row records.
        let placed = contents.bags & self.export.sources(self.observed) & self.keys.filter(|bag| bag.pool.is_some());
        if placed != 0 {
            self.keys.spoil(placed);
        }
        contents.is_mixed = contents.bags.count_ones() == 1;
        (contents.bags != 0).then(|| Val::list(Vec::new(), Rest::Keys(self.keys.add_row(contents))))
    }

    /// A new bag of some of the keys of these origins, and whether their order is uniform.
    fn subset(&mut self, origins: Given, count: Expr, is_named: bool) -> (usize, bool) {
        let sources = self.export.sources(origins);
        let is_uniform = origins & self.observed == 0 && self.keys.are_exchangeable(sources, self.export.shuffled);
        let bag = self.keys.derive(sources, count, is_named);
        self.keys.overlap(bag, sources);
        if self.is_disjoint {
            self.keys.bag_mut(bag).shares &= !self.made;
            members(self.made).for_each(|other| self.keys.bag_mut(other).shares &= !bit(bag));
        }
        self.made |= bit(bag);
        if is_uniform {
            (if is_named { &mut self.fair } else { &mut self.pools }).push((bag, origins));
        }
        (bag, is_uniform)
    }
}
