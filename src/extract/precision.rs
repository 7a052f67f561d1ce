//! Which domain describes each value.
//!
//! A value gets its domain where it arises, at its *origin*. In `qsort l; spine (grow m)` the input `l` may be described
//! by ranks, and the result of `grow` as deferred. Each domain lists the descriptions that it has for an origin, given
//! what has been *granted*, and the origin takes the first that has not been rejected.

use std::collections::{BTreeMap, BTreeSet};

use super::domains::DOMAINS;
use super::domains::closures::SummaryForm;
use super::domains::keys::Record;
use crate::calculus::{CompId, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// One of the entry's sized arguments.
    Input(usize),
    /// A `uniform` in the code.
    Uniform(CompId),
    /// The result of a procedure, where that is a list.
    List(CompId),
    /// The same, where it is a tree, or has deferred parts already.
    Structure(CompId),
    /// The keys that a procedure is given.
    Arguments(CompId),
    /// The closures of one definition that nest inside themselves.
    Chain(CompId),
    /// The records that the program makes of a key and some numbers.
    Records,
    /// The elements that the assumed orders meet.
    Orders,
    /// Whether a procedure ends, which may tell of the values that it was given.
    Ending(CompId),
}

/// A later one presumes more, and is the first to be given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Description {
    /// By sizes alone.
    Plain,
    /// As sure, which is proved afterwards.
    Trusted,
    Assumed,
    /// Without its numbers.
    KeyAlone,
    Ranked {
        record: Record,
        is_shuffled: bool,
    },
    Summary(SummaryForm),
    Deferred,
    /// As independent keys, of which an ordered structure starts with the least, or else with the largest.
    Independent {
        is_ascending: bool,
    },
}

impl Description {
    /// Whether it is only right if no guess can tell of the value.
    pub fn shuns_guesses(self) -> bool {
        match self {
            Description::Summary(form) => form.shuns_guesses(),
            other => other.is_deferred(),
        }
    }

    pub fn is_deferred(self) -> bool {
        matches!(self, Description::Deferred | Description::Independent { .. })
    }

    /// Whether it is of no use unless the values are compared.
    pub fn is_of_keys(self) -> bool {
        matches!(self, Description::Ranked { .. } | Description::Independent { .. })
    }

    pub fn needs_random_inputs(self) -> bool {
        matches!(self, Description::Ranked { is_shuffled: true, .. } | Description::Independent { .. })
    }

    fn stands_level_with(self, other: Description) -> bool {
        let is_same_kind = std::mem::discriminant(&self) == std::mem::discriminant(&other);
        is_same_kind && (self == other || !self.is_deferred())
    }
}

/// What the domains may take for granted, or spend work on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grant {
    /// A call whose result says nothing may be taken to end, and then tells nothing of its arguments.
    Trust,
    DistinctKeys,
    RandomOrder,
    /// A list can hold either the keys of its records or their numbers, and is to hold the keys.
    KeysOverNumbers,
    AssumedOrders,
    DeferredStructures,
    DeferredLists,
    IndependentDraws,
    IndependentInputs,
    IndependentArguments,
    Summary(Origin),
}

pub type Grants = BTreeSet<Grant>;
pub type Origins = BTreeSet<Origin>;
pub type Descriptions = BTreeMap<Origin, Description>;

#[derive(Clone)]
pub struct Precision {
    grants: Grants,
    rejected: BTreeSet<(Origin, Description)>,
}

impl Default for Precision {
    fn default() -> Self {
        Precision { grants: [Grant::Trust].into(), rejected: BTreeSet::new() }
    }
}

fn descriptions(origin: Origin, grants: &Grants, program: &Program) -> impl Iterator<Item = Description> {
    let ending =
        (matches!(origin, Origin::Ending(_)) && grants.contains(&Grant::Trust)).then_some(Description::Trusted);
    DOMAINS.iter().rev().flat_map(move |domain| domain.descriptions(origin, grants, program)).chain(ending)
}

impl Precision {
    pub fn grants(&self) -> &Grants {
        &self.grants
    }

    /// Whether any value may be known by more than its sizes.
    pub fn is_refined(&self) -> bool {
        self.grants.iter().any(|grant| *grant != Grant::Trust)
    }

    pub fn describe(&self, origin: Origin, program: &Program) -> Description {
        let is_open = |description: &Description| !self.rejected.contains(&(origin, *description));
        descriptions(origin, &self.grants, program).find(is_open).unwrap_or(Description::Plain)
    }

    /// Whether these origins would still be described so.
    pub fn agrees_with(&self, used: &Descriptions, program: &Program) -> bool {
        used.iter().all(|(origin, description)| self.describe(*origin, program) == *description)
    }

    /// With more grants. What they offer gets a new chance, as it may have failed for want of one of the others.
    pub fn with(&self, more: &Grants, program: &Program) -> Precision {
        let mut rejected = self.rejected.clone();
        rejected.retain(|(origin, description)| {
            *description != Description::Trusted && !descriptions(*origin, more, program).any(|own| own == *description)
        });
        Precision { grants: &self.grants | more, rejected }
    }

    pub fn without(&self, fewer: &[Grant]) -> Precision {
        let grants = self.grants.iter().copied().filter(|grant| !fewer.contains(grant)).collect();
        Precision { grants, rejected: self.rejected.clone() }
    }

    pub fn grant(&mut self, grant: Grant) -> bool {
        self.grants.insert(grant)
    }

    /// Gives up the descriptions of those suspects that presume most, with the variants that `shares_fault` picks.
    /// Says whether there was one to give up.
    pub fn reject(
        &mut self,
        suspects: &Origins,
        shares_fault: fn(Description, Description) -> bool,
        program: &Program,
    ) -> bool {
        let described: Vec<_> = suspects.iter().map(|origin| (*origin, self.describe(*origin, program))).collect();
        let most = described.iter().map(|(_, description)| *description).max().unwrap_or(Description::Plain);
        for (origin, faulty) in described.into_iter().filter(|(_, own)| own.stands_level_with(most)) {
            let all = descriptions(origin, &self.grants, program);
            self.rejected
                .extend(all.filter(|own| *own == faulty || shares_fault(faulty, *own)).map(|own| (origin, own)));
        }
        if let Description::Ranked { .. } = most {
            // Another field may be the key, and what failed for this one may work for that.
            self.rejected.retain(|(origin, _)| !matches!(origin, Origin::Arguments(_)));
        }
        most != Description::Plain
    }
}
