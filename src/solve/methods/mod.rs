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

pub struct Method {
    pub run: fn(&mut Search) -> Option<Answer>,
    /// Its budget of work, with the checking of what it proposes.
    pub steps: u64,
    /// Whether it is only for equations with no alternatives and no calls outside their component.
    pub needs_plain_equations: bool,
}

pub const METHODS: &[Method] = &[
    Method { run: direct::solve, steps: 5_000_000, needs_plain_equations: true },
    Method { run: constant::solve, steps: 500_000, needs_plain_equations: false },
    Method { run: alternatives::solve, steps: 2_000_000, needs_plain_equations: false },
    Method { run: finite::solve, steps: 2_000_000, needs_plain_equations: true },
    Method { run: halving::solve, steps: 2_000_000, needs_plain_equations: true },
    Method { run: walk::solve, steps: 3_000_000, needs_plain_equations: true },
    Method { run: linear::constant::solve, steps: 1_500_000, needs_plain_equations: true },
    Method { run: linear::residues::solve, steps: 1_500_000, needs_plain_equations: true },
    Method { run: linear::polynomial::solve, steps: 1_500_000, needs_plain_equations: true },
    Method { run: linear::convolution::solve, steps: 1_000_000, needs_plain_equations: true },
    Method { run: first_order::solve, steps: 2_000_000, needs_plain_equations: true },
    Method { run: accumulator::solve, steps: 3_000_000, needs_plain_equations: true },
    Method { run: history::solve, steps: 2_000_000, needs_plain_equations: true },
    Method { run: higher_order::solve, steps: 3_000_000, needs_plain_equations: true },
    Method { run: unfolding::solve, steps: 4_000_000, needs_plain_equations: true },
    Method { run: fit::solve, steps: 6_000_000, needs_plain_equations: true },
    Method { run: super::bounds::by_ranking, steps: 1_500_000, needs_plain_equations: false },
    Method { run: unbounded::solve, steps: 300_000, needs_plain_equations: false },
];

/// Steps that are not worth naming beside others.
pub const PLAIN: [&str; 2] = [direct::NAME, constant::NAME];
