//! The checks that make the summaries of closures sound.
//!
//! A summary stands for a closure that surely ends, and that is shown by induction. So a closure may call the recursion
//! that made it only on something smaller, as `\a. fib (n − 2) …` does inside `fib n`.

use std::collections::BTreeSet;

use crate::algebra::{Expr, PathCondition, Sort};
use crate::extract::interpret::SizeProgram;
use crate::extract::tree::{Call, Node, NodeId, Procedure};

/// How many choices of a falling parameter are tried for one recursion.
const MAX_RANKINGS: usize = 256;

/// The nodes that are run aside for a cost summary.
fn summarised_nodes(nodes: &[Node]) -> BTreeSet<NodeId> {
    let bodies =
        nodes.iter().filter_map(|node| if let Node::CostSummary(summary) = node { Some(summary.body) } else { None });
    let (mut pending, mut found): (Vec<_>, _) = (bodies.collect(), BTreeSet::new());
    while let Some(node) = pending.pop() {
        if found.insert(node) {
            pending.extend(nodes[node].successors());
        }
    }
    found
}

/// Whether each summarised closure costs the same on every run, so that its cost summary serves for more than the mean.
pub fn has_sure_summaries(sizes: &SizeProgram) -> bool {
    let trees = sizes.procedures.iter().map(|procedure| &procedure.nodes).chain([&sizes.root]);
    let mut pending: Vec<_> =
        trees.flat_map(|nodes| summarised_nodes(nodes).into_iter().map(|at| &nodes[at])).collect();
    let mut seen = BTreeSet::new();
    while let Some(node) = pending.pop() {
        match node {
            Node::Choice(..) | Node::Draw(_) | Node::Nondeterministic(..) => return false,
            Node::Call(call) if seen.insert(call.procedure) => pending.extend(&sizes.procedures[call.procedure].nodes),
            _ => {}
        }
    }
    true
}

pub fn is_well_founded(sizes: &SizeProgram) -> bool {
    let has_summaries =
        |procedure: &&Procedure| procedure.nodes.iter().any(|node| matches!(node, Node::CostSummary(_)));
    let recursions: BTreeSet<_> =
        sizes.procedures.iter().filter(has_summaries).map(|procedure| procedure.finished).collect();
    recursions.into_iter().all(|recursion| has_ranking(&sizes.procedures, recursion))
}

/// Whether each procedure of the recursion has a measure that no call raises, and that each call by a summarised
/// closure lowers. A measure is a whole parameter, or by how much one exceeds another.
fn has_ranking(procedures: &[Procedure], recursion: usize) -> bool {
    let members: Vec<_> = (0..procedures.len()).filter(|id| procedures[*id].finished == recursion).collect();
    let mut calls: Vec<(usize, usize, &Call, bool)> = Vec::new();
    for (caller, id) in members.iter().enumerate() {
        let aside = summarised_nodes(&procedures[*id].nodes);
        for (at, node) in procedures[*id].nodes.iter().enumerate() {
            let Node::Call(call) = node else { continue };
            let callee = members.iter().position(|id| *id == call.procedure);
            calls.extend(callee.map(|callee| (caller, callee, &**call, aside.contains(&at))));
        }
    }
    if !calls.iter().any(|(.., is_aside)| *is_aside) {
        return true;
    }
    let measures: Vec<_> = members.iter().map(|id| measures(&procedures[*id])).collect();
    let count = measures.iter().fold(1_usize, |count, own| count.saturating_mul(own.len()));
    (0..count.min(MAX_RANKINGS)).any(|mut choice| {
        let mut chosen = Vec::new();
        for own in &measures {
            chosen.push(&own[choice % own.len()]);
            choice /= own.len();
        }
        calls.iter().all(|(caller, callee, call, is_aside)| {
            let params = procedures[call.procedure].params.iter().map(|(var, _)| var.clone());
            let after = chosen[*callee].substitute(&params.zip(call.arguments.iter().cloned()).collect::<Vec<_>>());
            call.facts.proves(&(after + i64::from(*is_aside)).at_most(chosen[*caller]))
        })
    })
}

fn measures(procedure: &Procedure) -> Vec<Expr> {
    let facts = PathCondition::of(&procedure.domain);
    let whole = procedure.params.iter().filter(|(var, _)| var.sort() == Sort::Nat);
    let whole: Vec<_> = whole.map(|(var, _)| Expr::var(var)).collect();
    let gaps = whole.iter().flat_map(|a| whole.iter().filter(move |b| a != *b).map(move |b| a - b));
    whole.iter().cloned().chain(gaps.filter(|gap| facts.is_non_negative(gap))).collect()
}
