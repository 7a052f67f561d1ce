//! Brackets a long row of statements into blocks, so that a name is forgotten once nothing needs it.
//!
//! `a ← flip; use a; b ← flip; use b; …` becomes `(a ← flip; use a); (b ← flip; use b); …`. The paths out of each block
//! can then be joined. By the associativity of `←`, the program does the same.

use hashbrown::HashSet;

use super::rewrite::bind;
use crate::calculus::{Comp, CompId, Node, Program, VarId};

/// A shorter row is left as it is: its few paths cost little, and each knows more than their join.
pub const LONG_ROW: usize = 16;

struct Statement {
    /// The `Bind` that holds it.
    at: CompId,
    code: CompId,
    name: Option<VarId>,
    rest: CompId,
}

fn statements(program: &Program, start: CompId) -> impl Iterator<Item = Statement> {
    let statement = |at: CompId| match program.node(at).comp {
        Comp::Bind(code, name, rest) => Some(Statement { at, code, name, rest }),
        _ => None,
    };
    std::iter::successors(statement(start), move |last| statement(last.rest))
}

pub fn is_long_row(program: &Program, start: CompId) -> bool {
    statements(program, start).nth(LONG_ROW - 1).is_some()
}

pub fn bracket_long_rows(program: &mut Program) {
    let continues = |node: &Node| if let Comp::Bind(.., rest) = node.comp { Some(rest) } else { None };
    let inner: HashSet<_> = program.nodes.iter().filter_map(continues).collect();
    for start in (0..program.nodes.len()).map(CompId).filter(|start| !inner.contains(start)) {
        if is_long_row(program, start) {
            let row: Vec<_> = statements(program, start).collect();
            let mut left = &row[..];
            while !left.is_empty() {
                let (block, later) = left.split_at(block_length(program, left));
                bracket(program, block);
                left = later;
            }
        }
    }
}

/// The length of the shortest start of the row, of two or more statements, that hands on only its last result; or 1.
fn block_length(program: &Program, row: &[Statement]) -> usize {
    let mut needed: Vec<VarId> = Vec::new();
    for (count, statement) in row.iter().take(LONG_ROW).enumerate() {
        needed.retain(|name| program.node(statement.rest).free.binary_search(name).is_ok());
        if needed.is_empty() && (count > 0 || statement.name.is_none()) {
            return count + 1;
        }
        needed.extend(statement.name);
    }
    1
}

fn bracket(program: &mut Program, block: &[Statement]) {
    let (Some(first), Some((last, earlier))) = (block.first(), block.split_last()) else { return };
    let code = earlier.iter().rfold(last.code, |rest, statement| bind(program, statement.code, statement.name, rest));
    program.nodes[first.at.0].comp = Comp::Bind(code, last.name, last.rest);
}
