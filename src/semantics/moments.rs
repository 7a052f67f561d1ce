//! The first two moments of the cost of each outcome, from the equations that gave its probability.
//!
//! Write `Mₖ` for the mean of `costᵏ` over the runs with one outcome, so that `M₀` is its probability. Running `X`
//! and then `Y` gives `M₁ = X₁Y₀ + X₀Y₁` and `M₂ = X₂Y₀ + 2X₁Y₁ + X₀Y₂`, each linear once the lower moments are known.
//! For `g = charge 1; (() <+> g)`, `M₁ = 1 + M₁/2 = 2` and `M₂ = 1 + M₁ + M₂/2 = 6`.

use super::budget::{Budget, Halt};
use super::graph::{GoalId, Graph, Stage};
use super::polynomial::{Monomial, Polynomial, least_solution};
use super::weight::{LEAK, Weight};
use crate::base::number::whole;

const BINOMIALS: [[i64; 3]; 3] = [[1, 0, 0], [1, 1, 0], [1, 2, 1]];

impl Graph {
    /// `M₁` and `M₂` over all runs of the root that end. The graph has kept its equations.
    pub fn moments(&self, root: GoalId, budget: &mut Budget) -> Result<[Weight; 2], Halt> {
        let mut known = vec![self.chances.iter().map(|chance| chance.probability.clone()).collect()];
        let mut totals = [Weight::ZERO, Weight::ZERO];
        for total in &mut totals {
            let equations = self.next_moment(&known, budget)?;
            let moments = least_solution(&equations, budget)?.ok_or(Halt::OutOfSteps)?;
            self.goals[root].outcomes.iter().try_for_each(|&outcome| total.add(moments[outcome].clone(), budget))?;
            known.push(moments);
        }
        Ok(totals)
    }

    /// One equation for each chance. That of a constant is empty, since a draw is free.
    fn next_moment(&self, known: &[Vec<Weight>], budget: &mut Budget) -> Result<Vec<Polynomial>, Halt> {
        let order = known.len();
        let choose = |n: usize, k: usize| Weight::exact(whole(BINOMIALS[n][k]));
        let mut equations = vec![Polynomial::new(); self.chances.len()];
        for goal in &self.goals {
            let is_exact = goal.stage == Stage::Closed && goal.missing.leaked == 0.0;
            let kept = if is_exact { Weight::ONE } else { Weight::Rounded(1.0 - LEAK) };
            let tolls = [Weight::ONE, goal.toll().clone(), goal.toll().times(goal.toll(), budget)?];
            let constant = |coefficient| Monomial { coefficient, unknowns: [None, None] };
            if goal.products().is_empty() {
                for &outcome in &goal.outcomes {
                    equations[outcome].push(constant(tolls[order].times(&known[0][outcome], budget)?));
                }
            }
            for &[sum, left, right] in goal.products() {
                // The terms of `(toll + X + Y)^order` but `X^order` and `Y^order`, which are the unknowns.
                let mut rest = Weight::ZERO;
                for (x, y) in (0..order).flat_map(|x| (0..order).map(move |y| (x, y))).filter(|(x, y)| x + y <= order) {
                    let factors = [&known[x][left], &known[y][right], &choose(order, x + y), &choose(x + y, x), &kept];
                    let mut term = tolls[order - x - y].clone();
                    for factor in factors {
                        term = term.times(factor, budget)?;
                    }
                    rest.add(term, budget)?;
                }
                equations[sum].push(constant(rest));
                for (unknown, other) in [(left, right), (right, left)] {
                    let coefficient = kept.times(&known[0][other], budget)?;
                    equations[sum].push(Monomial { coefficient, unknowns: [Some(unknown), None] });
                }
            }
        }
        Ok(equations)
    }
}
