//! Gives each call whose mean is assumed a definition of its own, which execution makes a procedure.
//!
//! The subject `length (sieve (points n))` parts into a *call*, its longest beginning that the program has too, and a
//! *measure* of the call's result: here `sieve (points n)` and `length`.

use hashbrown::HashMap;

use super::matching::{Prefix, Waiting};
use super::{add_node, reachable};
use crate::algebra::{Sort, Var};
use crate::calculus::{Assumed, Comp, CompId, Def, DefId, Program, Value, VarId};
use crate::extract::rewrite::bind;

/// The most statements in a call.
const MAX_STATEMENTS: usize = 12;

/// A definition that takes the free names of a subject and makes its call.
pub struct Wrapper {
    pub assumption: usize,
    pub names: Vec<VarId>,
    /// Over the names and `result`.
    pub measure: CompId,
    pub result: VarId,
    /// The constant of an `O`.
    pub constant: Var,
}

#[derive(Default)]
pub struct Means {
    pub wrappers: HashMap<DefId, Wrapper>,
}

impl Means {
    pub fn add_to(program: &mut Program) -> Means {
        let mut means = Means::default();
        for at in 0..program.assumptions.len() {
            if program.assumptions[at].claim != Assumed::Order {
                means.wrappers.extend((1..=MAX_STATEMENTS).rev().find_map(|count| wrap(program, at, count)));
            }
        }
        means
    }
}

/// Puts a wrapper in the place of the subject's first statements, if the program has them anywhere.
fn wrap(program: &mut Program, assumption: usize, count: usize) -> Option<(DefId, Wrapper)> {
    let (names, subject) = program.subject(&program.assumptions[assumption]);
    let call = Prefix::of(program, subject, count)?;
    // A call within the subject's own recursion stays as it is.
    let (used, inside) = (reachable(program, program.defs[program.entry.def.0].body), reachable(program, subject));
    let site = |code: &CompId| {
        let site = Prefix::of(program, *code, count)?;
        Some((*code, call.find(program, &names, &site)?, site.waiting))
    };
    let mut sites: Vec<_> = used.difference(&inside).filter_map(site).collect();
    sites.sort_by_key(|(code, ..)| *code);
    let ((last, _), earlier) = call.statements.split_last().filter(|_| !sites.is_empty())?;

    let mut body = earlier.iter().rfold(*last, |rest, (first, var)| bind(program, *first, *var, rest));
    for name in names.iter().rev() {
        let free = program.node(body).free.iter().copied().filter(|var| var != name).collect();
        body = add_node(program, Comp::Lambda(*name, body), free);
    }
    let def = DefId(program.defs.len());
    program.defs.push(Def { name: "assumed".into(), body });
    for (code, values, waiting) in sites {
        let free = program.node(code).free.clone();
        let callee = add_node(program, Comp::Def(def), Vec::new());
        let apply = |callee, value| add_node(program, Comp::Apply(callee, value), free.clone());
        let applied = values.into_iter().fold(callee, apply);
        let whole = resume(program, applied, &waiting);
        program.nodes[code.0].comp = program.node(whole).comp.clone();
    }
    let result = VarId(program.var_names.len());
    program.var_names.push(String::new());
    let produced = add_node(program, Comp::Produce(Value::Var(result)), vec![result]);
    let measure = resume(program, produced, &call.waiting);
    Some((def, Wrapper { assumption, names, measure, result, constant: Var::fresh("c", Sort::Positive) }))
}

fn resume(program: &mut Program, first: CompId, waiting: &Waiting) -> CompId {
    waiting.iter().rfold(first, |first, (var, rest)| bind(program, first, *var, *rest))
}
