//! The methods, cheapest first. Each proposes formulas through [`Search::offer`], or gives up with `None`.

mod accumulator;
mod alternatives;
mod constant;
mod direct;
mod finite;
mod first_order;
mod fit;
mod halving;
mod higher_order;
mod history;
mod linear;
mod orbit;
mod self_reference;
mod unbounded;
mod unfolding;
mod walk;

use super::search::{Answer, Search};
use crate::base::work::share;

pub struct Method {
    pub run: fn(&mut Search) -> Option<Answer>,
    /// Its budget of work, with the checking of what it proposes.
    pub steps: u64,
    /// Whether it is only for equations with no alternatives and no calls outside their component.
    pub needs_plain_equations: bool,
}

pub const METHODS: &[Method] = &[
    Method { run: direct::solve, steps: share::SEARCH, needs_plain_equations: true },
    Method { run: constant::solve, steps: share::FORMULA, needs_plain_equations: false },
    Method { run: alternatives::solve, steps: share::METHOD, needs_plain_equations: false },
    Method { run: finite::solve, steps: share::METHOD, needs_plain_equations: true },
    Method { run: halving::solve, steps: share::METHOD, needs_plain_equations: true },
    Method { run: walk::solve, steps: share::SEARCH, needs_plain_equations: true },
    Method { run: linear::constant::solve, steps: share::METHOD, needs_plain_equations: true },
    Method { run: linear::residues::solve, steps: share::METHOD, needs_plain_equations: true },
    Method { run: linear::polynomial::solve, steps: share::METHOD, needs_plain_equations: true },
    Method { run: linear::convolution::solve, steps: share::FORMULA, needs_plain_equations: true },
    Method { run: first_order::solve, steps: share::METHOD, needs_plain_equations: true },
    Method { run: accumulator::solve, steps: share::SEARCH, needs_plain_equations: true },
    Method { run: history::solve, steps: share::METHOD, needs_plain_equations: true },
    Method { run: higher_order::solve, steps: share::SEARCH, needs_plain_equations: true },
    Method { run: unfolding::solve, steps: share::SEARCH, needs_plain_equations: true },
    Method { run: fit::solve, steps: share::SEARCH, needs_plain_equations: true },
    Method { run: super::bounds::by_ranking, steps: share::METHOD, needs_plain_equations: false },
    Method { run: unbounded::solve, steps: share::VALUE, needs_plain_equations: false },
];

/// Steps that are not worth naming beside others.
pub const PLAIN: [&str; 2] = [direct::NAME, constant::NAME];
