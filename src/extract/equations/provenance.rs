//! Ties the unknowns to the size program that they were read from, whose nodes know their places in the source.

use super::{Query, Writer};
use crate::algebra::Unknown;
use crate::extract::tree::{Node, Procedure};

pub struct Provenance {
    /// The nodes of the entry, over its sizes.
    pub root: Vec<Node>,
    pub procedures: Vec<Traced>,
}

/// A procedure with the questions that were asked of it.
pub struct Traced {
    pub procedure: Procedure,
    pub cost: Option<Posed>,
    pub mass: Option<Posed>,
    /// Whether the mass is proved to be 1. That is for the reader of the journal to fill in.
    pub surely_ends: bool,
    /// About its result, or its cost by the cost summaries of its closures.
    pub others: Vec<Unknown>,
}

pub struct Posed {
    pub unknown: Unknown,
    /// Which of the procedure's parameters the unknown takes.
    pub used: Vec<usize>,
}

impl Writer<'_> {
    pub fn provenance(&self, root: &[Node]) -> Provenance {
        let blank = |procedure: &Procedure| Traced {
            procedure: procedure.clone(),
            cost: None,
            mass: None,
            surely_ends: false,
            others: Vec::new(),
        };
        let mut procedures: Vec<_> = self.procedures.iter().map(blank).collect();
        for ((procedure, query), entry) in &self.entries {
            let (own, asked) =
                (&mut procedures[*procedure], Posed { unknown: entry.unknown, used: entry.used.clone() });
            match query {
                Query::Cost => own.cost = Some(asked),
                Query::Mass => own.mass = Some(asked),
                _ => own.others.push(asked.unknown),
            }
        }
        procedures.iter_mut().for_each(|own| own.others.sort());
        Provenance { root: root.to_vec(), procedures }
    }
}
