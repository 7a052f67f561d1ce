//! Takes a uniform index for a uniform rank, as long as the index plays no other part.
//!
//! After `i <- rand (length l); p <- nth i l`, the rank of `p` is uniform in any list. It is not so given `i`, and
//! `charge i` therefore has the body run again without that claim.

use std::collections::BTreeSet;

use crate::algebra::{Expr, Var};
use crate::calculus::CompId;
use crate::extract::interpret::{Executor, Path};
use crate::extract::tree::{Law, Node};

/// The selections whose index turned out to be used elsewhere too.
pub type SharedIndices = BTreeSet<CompId>;

#[derive(Clone, Default)]
pub struct Indices {
    /// Each selection from a list with its index, and each number that went into a call or an untracked value.
    uses: Vec<(Option<CompId>, Expr)>,
    /// The selections that took their index for a uniform rank.
    claims: Vec<(CompId, Var)>,
}

impl Indices {
    pub(super) fn note_use(&mut self, selection: Option<CompId>, number: &Expr) {
        if number.as_rational().is_none() {
            self.uses.push((selection, number.clone()));
        }
    }
}

impl Executor<'_> {
    /// Whether the index is a uniform draw over the whole list. That nothing else uses it is checked afterwards.
    pub(super) fn claim_uniform(&mut self, code: CompId, index: &Expr, length: &Expr, path: &Path) -> bool {
        let Some(var) = index.as_var().filter(|_| !self.memory.shared_indices.contains(&code)) else { return false };
        let covers = self.draw_of(var).is_some_and(|draw| {
            let bound = &draw.high + 1;
            let is_uniform = matches!(&draw.law, Law::Weight(weight) if *weight == bound.recip());
            is_uniform && !draw.is_rank && var.sort().is_integer() && path.facts.proves(&bound.equals(length))
        });
        self.frame.notes.indices.claims.extend(covers.then(|| (code, var.clone())));
        covers
    }

    pub(super) fn draw_of(&self, var: &Var) -> Option<&crate::extract::tree::Draw> {
        self.frame.nodes.iter().rev().find_map(|node| match node {
            Node::Draw(draw) if draw.var == *var => Some(&**draw),
            _ => None,
        })
    }

    /// Whether an index that was taken for a uniform rank also plays another part. It is not taken so again.
    pub(super) fn has_shared_index(&mut self) -> bool {
        let Indices { uses, claims } = &self.frame.notes.indices;
        let is_shared = |(code, var): &&(CompId, Var)| {
            self.frame.nodes.iter().any(|node| node.mentions(var))
                || uses.iter().any(|(other, number)| *other != Some(*code) && number.mentions(var))
                || claims.iter().filter(|(_, other)| other == var).count() > 1
        };
        let shared: Vec<_> = claims.iter().filter(is_shared).map(|(code, _)| *code).collect();
        self.memory.shared_indices.extend(&shared);
        !shared.is_empty()
    }
}
