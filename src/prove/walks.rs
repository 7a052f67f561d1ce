//! Singles out the least solution of a linear recursion that may go on without bound, as a walk does.
//!
//! Write it as `T = c + A·T`. A finite solution `f` is the least one, `Σ Aᵏc`, exactly when `Aᵏf` tends to 0. That is
//! shown for one class of mutually reachable cells at a time, by [`stopping`] or by [`barrier`]. For the walk from `i`
//! to `j`, the classes are `i < j` and `i > j`.

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use super::candidate::Candidate;
use super::cell_class::{CellClass, may_enter, one_sided};
use super::{barrier, stopping};

pub fn applies(candidate: &Candidate) -> bool {
    let Some(cells) = one_sided(candidate.finite_cells()) else { return false };
    let mut graph = DiGraphMap::<usize, ()>::new();
    for (from, cell) in cells.iter().enumerate() {
        for site in cell.sites() {
            if candidate.component.position(site.unknown).is_none() {
                return false;
            }
            let targets = (0..cells.len()).filter(|to| may_enter(candidate, &[&cells[*to]], &site));
            graph.extend(targets.map(|to| (from, to)));
        }
    }
    let is_cyclic = |group: &Vec<usize>| group.len() > 1 || graph.contains_edge(group[0], group[0]);
    tarjan_scc(&graph).into_iter().filter(is_cyclic).all(|group| {
        let class = CellClass::new(candidate, group.iter().map(|at| &cells[*at]).collect());
        barrier::leaves_nothing(&class) || (candidate.is_least && stopping::leaves_nothing(&class))
    })
}
