//! What the program does with keys: it takes them out of rows and compares them.
//!
//! The median of three fair keys is cut at rank `s` among `m` others with probability `6(s+1)(m−s+1)` over
//! `(m+1)(m+2)(m+3)`. The least of the three is then a fair key of the lower bag.

use std::cmp::Ordering;

use super::{Contents, Keys, Row, bit, members};
use crate::algebra::{Expr, Sort, Var};
use crate::extract::domains::values::{List, Rest, Val};
use crate::extract::interpret::{Executor, Path};

const UNKNOWN_ORDER: &str = "the order of these keys is not known";
const UNKNOWN_POSITION: &str = "it is not known which key stands here";

impl Keys {
    /// Names a key of one of the row's bags, and gives it with the row of the others.
    pub(super) fn take(&mut self, contents: Contents, bag: usize, is_fair: bool) -> (usize, usize) {
        let key = if self.bags[bag].is_named {
            bag
        } else {
            let key = self.derive(bit(bag), Expr::one(), true);
            self.bag_mut(bag).count = &self.bags[bag].count - 1;
            self.bag_mut(key).pool = Some(bag);
            self.update_rows(|row| {
                if row.bags & bit(bag) != 0 {
                    (row.bags, row.shuffled) = (row.bags | bit(key), row.shuffled | bit(key));
                }
            });
            if !is_fair {
                self.spoil(bit(bag));
            }
            key
        };
        self.unmix(contents.bags);
        (key, self.add_row(Contents { bags: contents.bags & !bit(key), ..contents }))
    }

    /// Whether the bags lie on different sides of some other key, which fusing them would forget.
    fn is_cut(&self, bags: super::Bags) -> bool {
        let unnamed = bags & self.filter(|bag| !bag.is_named);
        unnamed == bags && self.union(bags, |bag| bag.larger) & self.union(bags, |bag| bag.smaller) != 0
    }

    /// The same keys as one new bag.
    fn fused(&mut self, contents: Contents) -> Contents {
        if contents.bags.count_ones() == 1 {
            return Contents { is_mixed: true, ..contents };
        }
        let is_shuffled = self.are_exchangeable(contents.bags, contents.shuffled);
        let bag = self.derive(contents.bags, self.total(contents.bags), false);
        self.overlap(bag, contents.bags);
        Contents { bags: bit(bag), shuffled: if is_shuffled { bit(bag) } else { 0 }, is_mixed: true, ..contents }
    }

    /// Splits the pool of a key that is ordered against its other fair keys, with `rank` keys of the bag below it.
    pub(super) fn split(&mut self, key: usize, pool: usize, rank: Expr) {
        let fair = self.fair_keys(pool);
        let upper = self.derive(bit(pool), &self.bags[pool].count - &rank, false);
        self.bag_mut(pool).count = rank;
        members(fair & self.bags[key].larger).for_each(|other| self.bag_mut(other).pool = Some(upper));
        self.bag_mut(key).pool = None;
        self.order(pool, key);
        self.order(key, upper);
        self.update_rows(|row| {
            if row.bags & bit(pool) != 0 {
                let is_shuffled = row.shuffled & bit(pool) != 0;
                row.is_mixed = is_shuffled && (row.is_mixed || row.bags == bit(pool));
                row.bags |= bit(upper);
                row.shuffled |= if is_shuffled { bit(upper) } else { 0 };
            }
        });
    }

    pub fn is_fair(&self, key: usize) -> bool {
        self.bags[key].pool.is_some()
    }
}

impl Executor<'_> {
    fn effects(&mut self) -> &mut super::Effects {
        &mut self.frame.notes.effects
    }

    /// The head and the tail of a row that is not empty.
    pub fn key_head(&mut self, mut path: Path, row: usize) -> Vec<(Path, Val, Val)> {
        let mut contents = path.known.keys.whole(row);
        // A key that is not drawn fairly would leave the fair keys of its bag with no law, so cut at them first.
        let unshuffled = members(contents.bags & !contents.shuffled);
        if let Some(key) = unshuffled.flat_map(|bag| members(path.known.keys.fair_keys(bag))).next() {
            return self.cut(path, key).into_iter().flat_map(|path| self.key_head(path, row)).collect();
        }
        if !contents.is_mixed && path.known.keys.are_exchangeable(contents.bags, contents.shuffled) {
            contents = path.known.keys.fused(contents);
        }
        let taken = self.take_key(path, contents);
        let name = |(mut path, key, tail): (Path, usize, usize)| {
            self.note_pick(&mut path, &Val::Key(key), None);
            path.known.keys.set_row(row, Row::Cons(key, tail));
            (path, contents.record.around(Val::Key(key)), Val::list(Vec::new(), Rest::Keys(tail)))
        };
        taken.into_iter().map(name).collect()
    }

    /// A key at a position that is independent of the order, with the row of the others.
    fn take_key(&mut self, mut path: Path, contents: Contents) -> Vec<(Path, usize, usize)> {
        let bags: Vec<_> = members(contents.bags).collect();
        if bags.len() > 1 {
            self.effects().sees_positions = true;
            if !contents.is_mixed && contents.bags & !contents.shuffled != 0 {
                path.known.keys.expose(contents.bags & !contents.shuffled, self.effects());
            }
        }
        let counts: Vec<_> = bags.iter().map(|bag| path.known.keys.bags[*bag].count.clone()).collect();
        let picks = self.pick(path, &counts, (!contents.is_mixed).then_some(UNKNOWN_POSITION));
        let take = |(mut path, at): (Path, usize)| {
            let (key, rest) = path.known.keys.take(contents, bags[at], contents.shuffled & bit(bags[at]) != 0);
            (path, key, rest)
        };
        picks.into_iter().map(take).collect()
    }

    /// The key at an index and the list of the others, or `None` if the list is not of distinct keys.
    /// `is_uniform` says whether the index is a fresh uniform draw, and is asked only where that matters.
    pub fn key_at(
        &mut self,
        path: &Path,
        list: &List,
        is_uniform: impl Fn(&mut Self) -> bool,
    ) -> Option<Vec<(Path, Val, Val)>> {
        let mut path = path.clone();
        let contents = path.known.keys.contents(list)?;
        let is_random = contents.is_mixed && contents.bags & !contents.shuffled == 0;
        let taken = if is_random {
            let mut taken = self.take_key(path, contents);
            // A key from a uniform index stands anywhere in its row, equally often.
            if let (Rest::Keys(row), []) = (&list.rest, &list.front[..])
                && contents.bags.count_ones() == 1
                && is_uniform(self)
            {
                for (path, ..) in &mut taken {
                    path.known
                        .keys
                        .set_row(*row, Row::Whole(Contents { is_mixed: true, ..path.known.keys.whole(*row) }));
                }
            }
            taken
        } else if path.known.keys.is_cut(contents.bags) && is_uniform(self) {
            let bags: Vec<_> = members(contents.bags).collect();
            let counts: Vec<_> = bags.iter().map(|bag| path.known.keys.bags[*bag].count.clone()).collect();
            let take = |(mut path, at): (Path, usize)| {
                let (key, rest) = path.known.keys.take(contents, bags[at], true);
                (path, key, rest)
            };
            self.pick(path, &counts, None).into_iter().map(take).collect()
        } else {
            let contents = path.known.keys.fused(contents);
            if let (Rest::Keys(row), []) = (&list.rest, &list.front[..]) {
                path.known.keys.set_row(*row, Row::Whole(contents));
            }
            let bag = members(contents.bags).next()?;
            let (key, rest) =
                path.known.keys.take(contents, bag, contents.shuffled & bit(bag) != 0 || is_uniform(self));
            vec![(path, key, rest)]
        };
        Some(
            taken
                .into_iter()
                .map(|(path, key, rest)| {
                    (path, contents.record.around(Val::Key(key)), Val::list(Vec::new(), Rest::Keys(rest)))
                })
                .collect(),
        )
    }

    /// Whether two keys are the same, if that is known.
    pub fn keys_coincide(&mut self, path: &Path, a: usize, b: usize) -> Option<bool> {
        self.frame.premises.compares_keys = true;
        self.effects().compared |= path.known.keys.union(bit(a) | bit(b), |bag| bag.origins);
        let bag = &path.known.keys.bags[a];
        (a == b || bag.shares & !(bag.larger | bag.smaller) & bit(b) == 0).then_some(a == b)
    }

    pub fn compare_keys(&mut self, mut path: Path, a: usize, b: usize) -> Vec<(Path, Ordering)> {
        let coincide = self.keys_coincide(&path, a, b);
        let (first, second) = (&path.known.keys.bags[a], &path.known.keys.bags[b]);
        match first.pool {
            _ if a == b => vec![(path, Ordering::Equal)],
            _ if first.larger & bit(b) != 0 => vec![(path, Ordering::Less)],
            _ if first.smaller & bit(b) != 0 => vec![(path, Ordering::Greater)],
            Some(pool) if second.pool == Some(pool) => {
                let placed = self.place(path, pool, bit(a) | bit(b));
                placed.into_iter().flat_map(|path| self.compare_keys(path, a, b)).collect()
            }
            _ => {
                self.effects().guessed |= first.origins | second.origins;
                path.known.keys.expose(bit(a) | bit(b), self.effects());
                let mut outcomes = Vec::new();
                if coincide.is_none() {
                    let (equal, unequal) = self.either(path, UNKNOWN_ORDER);
                    outcomes.push((equal, Ordering::Equal));
                    path = unequal;
                }
                let (mut less, mut greater) = self.either(path, UNKNOWN_ORDER);
                less.known.keys.order(a, b);
                greater.known.keys.order(b, a);
                outcomes.extend([(less, Ordering::Less), (greater, Ordering::Greater)]);
                outcomes
            }
        }
    }

    /// Draws the order of these fair keys among the pool's ordered ones: each falls into each gap equally often.
    fn place(&mut self, mut path: Path, pool: usize, keys: super::Bags) -> Vec<Path> {
        self.frame.premises.draws_ranks = true;
        path.known.keys.reveal(bit(pool), self.effects());
        let mut chain = path.known.keys.chain(pool);
        if chain.is_empty() {
            chain.extend(members(keys).next());
        }
        let Some(key) = members(keys).find(|key| !chain.contains(key)) else { return vec![path] };
        let gaps = self.pick(path, &vec![Expr::one(); chain.len() + 1], None);
        let insert = |(mut path, gap): (Path, usize)| {
            chain[..gap].iter().for_each(|lower| path.known.keys.order(*lower, key));
            chain[gap..].iter().for_each(|higher| path.known.keys.order(key, *higher));
            self.place(path, pool, keys)
        };
        gaps.into_iter().flat_map(insert).collect()
    }

    /// Draws the rank of a fair key in its pool.
    pub fn cut(&mut self, path: Path, key: usize) -> Vec<Path> {
        let Some(pool) = path.known.keys.bags[key].pool else { return vec![path] };
        let fair = path.known.keys.fair_keys(pool);
        let placed = self.place(path, pool, fair);
        let draw_rank = |mut path: Path| {
            let count = path.known.keys.bags[pool].count.clone();
            let among = |side: super::Bags| i64::from((side & fair).count_ones());
            let (below, above) = (among(path.known.keys.bags[key].smaller), among(path.known.keys.bags[key].larger));
            let var = Var::fresh("i", Sort::Nat);
            let rank = Expr::var(&var);
            let weight = interleavings(&rank, below) * interleavings(&(&count - &rank), above)
                / interleavings(&count, below + above + 1);
            let pick = path.known.picks.iter().rfind(|(own, _)| *own == key).map(|(_, span)| *span);
            self.draw_rank(&mut path, &var, count, weight, pick.or(self.site));
            path.known.keys.split(key, pool, rank);
            path
        };
        placed.into_iter().map(draw_rank).collect()
    }
}

/// `binomial(count + named, named)`, as a polynomial.
fn interleavings(count: &Expr, named: i64) -> Expr {
    (1..=named).map(|k| (count + k) / k).product()
}
