//! Decides which definitions run in place and which become procedures, and finds names for procedures.

use std::cell::RefCell;

use hashbrown::{HashMap, HashSet};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use super::{Env, Executor, Exits, Halt, Invocation, Path};
use crate::calculus::{Comp, CompId, DefId, Prim, Program, Value};
use crate::extract::domains::values::Val;

/// A definition that is larger with all that it inlines is a procedure, so that inlining stays linear.
const MAX_INLINED_NODES: usize = 400;

pub struct Definitions {
    is_procedure: Vec<bool>,
    /// The definition that each computation is part of.
    owners: HashMap<CompId, DefId>,
    draws_uniform: RefCell<HashMap<CompId, bool>>,
}

/// The computations directly inside one, with those that its values suspend.
fn inner(comp: &Comp) -> impl Iterator<Item = CompId> {
    let suspended = comp.atoms().filter_map(|atom| if let Value::Thunk(body) = atom { Some(*body) } else { None });
    comp.children().into_iter().chain(suspended)
}

impl Definitions {
    pub fn of(program: &Program) -> Definitions {
        let mut graph = DiGraphMap::<usize, usize>::new();
        let mut owners = HashMap::new();
        let mut sizes = vec![0_usize; program.defs.len()];
        for (at, def) in program.defs.iter().enumerate() {
            graph.add_node(at);
            let mut pending = vec![def.body];
            while let Some(code) = pending.pop() {
                if owners.insert(code, DefId(at)) == Some(DefId(at)) {
                    continue;
                }
                sizes[at] += 1;
                let comp = &program.node(code).comp;
                if let Comp::Def(used) = comp {
                    graph.add_edge(at, used.0, graph.edge_weight(at, used.0).unwrap_or(&0) + 1);
                }
                pending.extend(inner(comp));
            }
        }
        let mut is_procedure = vec![false; program.defs.len()];
        for component in kosaraju_scc(&graph) {
            for &at in &component {
                let inlined = graph.edges(at).filter(|(_, used, _)| !is_procedure[*used]);
                sizes[at] += inlined.map(|(_, used, count)| sizes[used] * count).sum::<usize>();
                let is_large = sizes[at] > MAX_INLINED_NODES && DefId(at) != program.entry.def;
                is_procedure[at] = component.len() > 1 || graph.contains_edge(at, at) || is_large;
            }
        }
        Definitions { is_procedure, owners, draws_uniform: RefCell::default() }
    }

    /// Whether `uniform` occurs in the code or in a definition that it can reach.
    pub fn draws_uniform(&self, program: &Program, code: CompId) -> bool {
        *self.draws_uniform.borrow_mut().entry(code).or_insert_with(|| {
            let (mut pending, mut seen) = (vec![code], HashSet::new());
            while let Some(next) = pending.pop() {
                match &program.node(next).comp {
                    _ if !seen.insert(next) => {}
                    Comp::Prim(Prim::Uniform, _) => return true,
                    Comp::Def(def) => pending.push(program.defs[def.0].body),
                    other => pending.extend(inner(other)),
                }
            }
            false
        })
    }

    /// The body of the definition that the code is part of.
    pub fn body_around(&self, program: &Program, code: CompId) -> CompId {
        self.owners.get(&code).map_or(code, |def| program.defs[def.0].body)
    }

    pub fn name(&self, program: &Program, code: CompId) -> String {
        let owner = self.owners.get(&code).map(|def| &program.defs[def.0]);
        match (&program.node(code).comp, owner) {
            (_, Some(def)) if def.body == code => def.name.clone(),
            (Comp::Fix(var, _), _) => program.var_names[var.0].clone(),
            _ => format!("a step of {}", owner.map_or(&program.entry.name, |def| &def.name)),
        }
    }
}

impl Executor<'_> {
    pub fn run_definition(&mut self, def: DefId, stack: Vec<Val>, path: Path) -> Result<Exits, Halt> {
        let body = self.world.program.defs[def.0].body;
        if let Some(wrapper) = self.world.means.wrappers.get(&def) {
            self.run_wrapper(wrapper, body, stack, path)
        } else if self.definitions.is_procedure[def.0] {
            self.call(Invocation::new(body, Vec::new(), stack), path)
        } else {
            self.run(body, Env::default(), stack, path)
        }
    }
}
