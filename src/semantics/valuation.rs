//! Solves the equations of the goals that a search has visited, one strongly connected component at a time.
//!
//! Probabilities of results come first; with them as weights the costs are linear. A component that reaches only
//! closed goals is solved in fractions and closed. Any other is solved in floats, with the goals beyond the frontier
//! taken as free and without result, which gives lower bounds: a symmetric walk from 1 that is cut at 10 costs 9,
//! and 1/10 of its runs are cut.

use foldhash::fast::FixedState;
use hashbrown::HashMap;

use super::budget::{Budget, Halt};
use super::graph::{ChanceId, GoalId, Graph, Missing, Stage};
use super::linear::{Elimination, Row, add_entry};
use super::polynomial::{Monomial, Polynomial, components, least_solution};
use super::weight::{LEAK, Weight};

/// The steps that finding a goal's component costs.
const ORDERING_STEPS: u64 = 20;

/// Where each member of a list stands in it.
type Positions = HashMap<usize, usize, FixedState>;

fn positions(members: &[usize]) -> Positions {
    members.iter().enumerate().map(|(at, &member)| (member, at)).collect()
}

impl Graph {
    pub fn value_visited(&mut self, budget: &mut Budget) -> Result<(), Halt> {
        // A round that ran out of steps has left some closed, and they have no equations to be valued by again.
        self.visited.retain(|&id| self.goals[id].stage != Stage::Closed);
        budget.spend(ORDERING_STEPS * self.visited.len() as u64)?;
        // Most goals lead only to later ones, and those at the end need no search for components.
        while let Some(&last) = self.visited.last()
            && self.leads_to_closed_goals(last)
        {
            self.value_single(last, true, budget)?;
            self.visited.pop();
        }
        for (place, &id) in self.visited.iter().enumerate() {
            self.goals[id].place = place;
        }
        let (goals, visited) = (&self.goals, &self.visited);
        let place = |id: GoalId| Some(goals[id].place).filter(|&place| visited.get(place) == Some(&id));
        let edges = visited
            .iter()
            .enumerate()
            .flat_map(|(from, &id)| goals[id].successors().filter_map(place).map(move |to| (from, to)));
        for mut members in components(self.visited.len(), edges) {
            members.iter_mut().for_each(|member| *member = self.visited[*member]);
            match members[..] {
                [only] if self.goals[only].successors().all(|next| next != only) => {
                    self.value_single(only, self.leads_to_closed_goals(only), budget)?
                }
                _ => self.value_cycle(&members, budget)?,
            }
        }
        self.visited.retain(|&id| self.goals[id].stage != Stage::Closed);
        Ok(())
    }

    /// The goals whose costs enter that of `id`, each with its weight.
    fn weighted_successors(&self, id: GoalId) -> impl Iterator<Item = (&Weight, GoalId)> {
        self.goals[id].weighted_successors().map(|(weight, next)| (&self.chances[weight].probability, next))
    }

    fn leads_to_closed_goals(&self, id: GoalId) -> bool {
        self.goals[id].successors().all(|next| self.goals[next].stage == Stage::Closed)
    }

    fn value_single(&mut self, id: GoalId, closed: bool, budget: &mut Budget) -> Result<(), Halt> {
        // Fractions would only grow long in values that the next round replaces.
        let prepared = |weight: &Weight| if closed { weight.clone() } else { weight.rounded() };
        let goal = &self.goals[id];
        for &outcome in &goal.outcomes {
            self.chances[outcome].probability = Weight::ZERO;
        }
        for &[sum, left, right] in goal.products() {
            let product = prepared(&self.chances[left].probability).times(&self.chances[right].probability, budget)?;
            self.chances[sum].probability.add(product, budget)?;
        }
        let (mut cost, mut missing) = (goal.toll().clone(), Missing::default());
        for (weight, next) in self.weighted_successors(id) {
            cost.add_product(&prepared(weight), &self.goals[next].cost, budget)?;
            missing.add_scaled(weight, self.goals[next].missing);
        }
        let goal = &mut self.goals[id];
        (goal.cost, goal.missing) = (cost, missing);
        if closed {
            self.close(id);
        }
        Ok(())
    }

    fn value_cycle(&mut self, members: &[GoalId], budget: &mut Budget) -> Result<(), Halt> {
        self.has_cycle = true;
        let position = positions(members);
        let successors = members.iter().flat_map(|&id| self.goals[id].successors());
        let outside: Vec<_> = successors.filter(|next| !position.contains_key(next)).collect();
        let closed = outside.iter().all(|&next| self.goals[next].stage == Stage::Closed);
        let mut solved = false;
        if closed && outside.iter().all(|&next| self.goals[next].missing.leaked == 0.0) {
            // Keep half of the steps for floats, should the fractions grow too long.
            let mut half = *budget;
            half.allow(budget.left() / 2);
            solved = self.solve_cycle(members, &position, &Weight::ONE, &mut half).unwrap_or(false);
            budget.spent = half.spent;
        }
        if !solved && !self.solve_cycle(members, &position, &Weight::Rounded(1.0 - LEAK), budget)? {
            return Err(Halt::OutOfSteps);
        }
        if closed {
            members.iter().for_each(|&id| self.close(id));
        }
        Ok(())
    }

    /// Solves the component with each goal going on with probability `kept`; false if no exact root was found.
    fn solve_cycle(
        &mut self,
        members: &[GoalId],
        position: &Positions,
        kept: &Weight,
        budget: &mut Budget,
    ) -> Result<bool, Halt> {
        let outcomes: Vec<_> = members.iter().flat_map(|&id| &self.goals[id].outcomes).copied().collect();
        let equations = self.outcome_equations(members, &outcomes, kept, budget)?;
        let Some(probabilities) = least_solution(&equations, budget)? else { return Ok(false) };
        for (outcome, probability) in outcomes.into_iter().zip(probabilities) {
            self.chances[outcome].probability = probability;
        }

        let mut rows = vec![Row::new(); members.len()];
        let (mut costs, mut cuts, mut leaks) = (Vec::new(), Vec::new(), Vec::new());
        for (row, &id) in rows.iter_mut().zip(members) {
            let mut cost = self.goals[id].toll().times(kept, budget)?;
            let mut missing = Missing { cut: 0.0, leaked: 1.0 - kept.as_f64() };
            for (weight, next) in self.weighted_successors(id) {
                let weight = weight.times(kept, budget)?;
                if let Some(&column) = position.get(&next) {
                    add_entry(row, column, weight, budget)?;
                } else {
                    cost.add_product(&weight, &self.goals[next].cost, budget)?;
                    missing.add_scaled(&weight, self.goals[next].missing);
                }
            }
            costs.push(cost);
            cuts.push(Weight::Rounded(missing.cut));
            leaks.push(Weight::Rounded(missing.leaked));
        }
        let matrix = Elimination::new(rows, budget)?;
        let (cuts, leaks) = (matrix.solve(cuts, budget)?, matrix.solve(leaks, budget)?);
        for (at, cost) in matrix.solve(costs, budget)?.into_iter().enumerate() {
            let goal = &mut self.goals[members[at]];
            (goal.cost, goal.missing) = (cost, Missing { cut: cuts[at].as_f64(), leaked: leaks[at].as_f64() });
        }
        Ok(true)
    }

    fn outcome_equations(
        &self,
        members: &[GoalId],
        outcomes: &[ChanceId],
        kept: &Weight,
        budget: &mut Budget,
    ) -> Result<Vec<Polynomial>, Halt> {
        let position = positions(outcomes);
        let mut equations = vec![Polynomial::new(); outcomes.len()];
        for &[sum, left, right] in members.iter().flat_map(|&id| self.goals[id].products()) {
            budget.spend(6)?;
            let unknowns = [left, right].map(|factor| position.get(&factor).copied());
            let mut coefficient = kept.clone();
            for (factor, _) in [left, right].into_iter().zip(unknowns).filter(|(_, unknown)| unknown.is_none()) {
                coefficient = coefficient.times(&self.chances[factor].probability, budget)?;
            }
            equations[position[&sum]].push(Monomial { coefficient, unknowns });
        }
        Ok(equations)
    }
}

impl Missing {
    fn add_scaled(&mut self, weight: &Weight, other: Missing) {
        if other.cut > 0.0 || other.leaked > 0.0 {
            self.cut += weight.as_f64() * other.cut;
            // Never quite 0, which would mean that nothing on the way was rounded.
            self.leaked += (weight.as_f64() * other.leaked).max(other.leaked.min(f64::MIN_POSITIVE));
        }
    }
}
