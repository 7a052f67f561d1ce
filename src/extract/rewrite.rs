//! Adds code to the copy of a program that extraction prepares for itself.

use crate::calculus::{Comp, CompId, Node, Program, VarId};

pub fn add_node(program: &mut Program, comp: Comp, mut free: Vec<VarId>) -> CompId {
    free.sort();
    free.dedup();
    program.nodes.push(Node { comp, free, span: None });
    CompId(program.nodes.len() - 1)
}

pub fn bind(program: &mut Program, first: CompId, var: Option<VarId>, rest: CompId) -> CompId {
    let later = program.node(rest).free.iter().filter(|free| Some(**free) != var);
    let free = program.node(first).free.iter().chain(later).copied().collect();
    add_node(program, Comp::Bind(first, var, rest), free)
}
