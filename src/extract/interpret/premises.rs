//! What the size program of a procedure rests on, together with those that it calls.
//!
//! A procedure is kept as long as each origin that it asked about has the same description. So refining the tree in
//! `qsort l; spine (grow m)` does not run `qsort` again.

use std::collections::BTreeSet;

use super::{Executor, Halt};
use crate::extract::precision::{Description, Descriptions, Origin, Origins};

#[derive(Clone, Default)]
pub struct Premises {
    pub descriptions: Descriptions,
    /// The procedures that were taken to end, each with the origin to blame if it may not.
    pub trusted: BTreeSet<(usize, Origin)>,
    /// The same for those that were taken to give their trees a root of uniform rank.
    pub search_trees: BTreeSet<(usize, Origin)>,
    /// The origins whose keys were compared.
    pub compared: Origins,
    /// The assumed orders that decided a comparison.
    pub orders_used: BTreeSet<usize>,
    pub has_guessed: bool,
    pub compares_keys: bool,
    /// Whether a comparison was of untracked values, or of keys whose order or places are not known.
    pub guesses_an_order: bool,
    pub draws_ranks: bool,
    /// Whether an assumed order is ever given anything but two different keys.
    pub may_meet_equals: bool,
}

impl Premises {
    pub fn include(&mut self, other: &Premises) {
        self.descriptions.extend(&other.descriptions);
        self.trusted.extend(&other.trusted);
        self.search_trees.extend(&other.search_trees);
        self.compared.extend(&other.compared);
        self.orders_used.extend(&other.orders_used);
        self.has_guessed |= other.has_guessed;
        self.compares_keys |= other.compares_keys;
        self.guesses_an_order |= other.guesses_an_order;
        self.draws_ranks |= other.draws_ranks;
        self.may_meet_equals |= other.may_meet_equals;
    }

    /// The origins whose values are known by more than their sizes.
    pub fn refined(&self) -> impl Iterator<Item = (Origin, Description)> {
        self.descriptions.iter().map(|(origin, own)| (*origin, *own)).filter(|(_, own)| *own > Description::Trusted)
    }

    /// The chains of closures that have summaries.
    pub fn chains(&self) -> Origins {
        self.refined().map(|(origin, _)| origin).filter(|origin| matches!(origin, Origin::Chain(_))).collect()
    }

    /// The origins of keys that are never compared.
    pub fn idle(&self) -> Origins {
        let idle = self.refined().filter(|(origin, own)| own.is_of_keys() && !self.compared.contains(origin));
        idle.map(|(origin, _)| origin).collect()
    }
}

impl Executor<'_> {
    pub fn describe(&mut self, origin: Origin) -> Description {
        let description = self.precision.describe(origin, self.world.program);
        self.frame.premises.descriptions.insert(origin, description);
        description
    }

    pub fn may_trust(&mut self, procedure: usize) -> bool {
        self.describe(Origin::Ending(self.code_of(procedure))) == Description::Trusted
    }

    pub fn trust(&mut self, procedure: usize, origin: Origin) {
        self.frame.premises.trusted.insert((procedure, origin));
    }

    /// Takes the procedure to end, unless that is known not to be provable.
    pub fn trusts(&mut self, procedure: usize) -> bool {
        let may_trust = self.may_trust(procedure);
        if may_trust {
            self.trust(procedure, Origin::Ending(self.code_of(procedure)));
        }
        may_trust
    }

    /// Ends the execution, if one of these origins has a description that passes the test. That is then rejected.
    pub fn suspect(&mut self, origins: &Origins, test: impl Fn(Description) -> bool) {
        let is_suspect = |origin: &&Origin| test(self.precision.describe(**origin, self.world.program));
        let found: Vec<_> = origins.iter().filter(is_suspect).collect();
        self.wanted = self.wanted.filter(|_| found.is_empty());
        self.suspects.extend(found);
    }

    /// Blames these origins for a step that is stuck, unless something inside it was to blame.
    pub(super) fn suspect_for_stop(&mut self, origins: &Origins) {
        if self.suspects.is_empty() {
            let wanted = self.wanted;
            self.suspect(origins, |own| own.is_deferred() || matches!(own, Description::Summary(_)));
            self.wanted = wanted;
        }
    }

    pub fn suspecting<T>(&mut self, origins: Origins, step: Result<T, Halt>) -> Result<T, Halt> {
        if let Err(Halt::Stuck(_)) = step {
            self.suspect_for_stop(&origins);
        }
        step
    }
}
