//! The table of machine states, called goals, and the equations between them.
//!
//! A goal pays a toll, perhaps runs a `first` goal, and then moves along an edge. The weight of an edge is a
//! constant, or the probability of the result of `first` that leads there:
//!
//! ```text
//! cost(g) = toll + cost(first) + Σ weight · cost(target)        P(g gives v) = Σ weight · P(target gives v)
//! ```
//!
//! Results are found as goals unfold, and each is passed on to the goals that listen for it. With
//! `geom = 0 <+> 1 + geom`, the result 0 gives the bind an edge to `1 + 0`; that yields 1, which gives it another.

use std::collections::VecDeque;

use foldhash::fast::FixedState;
use hashbrown::HashMap;

use super::budget::Halt;
use super::heap::Word;
use super::machine::Machine;
use super::tally::Tally;
use super::weight::Weight;
use crate::calculus::VarId;

/// The steps that a new goal costs, and a result that is passed on.
const GOAL_STEPS: u64 = 30;
const NEWS_STEPS: u64 = 12;

/// An index into [`Graph::goals`].
pub type GoalId = usize;
/// An index into [`Graph::chances`].
pub type ChanceId = usize;

/// The constant 1.
pub const CERTAIN: ChanceId = 0;

/// What rounding and exploration left out, as probabilities.
#[derive(Clone, Copy, Debug, Default)]
pub struct Missing {
    /// Of reaching a goal that was not explored.
    pub cut: f64,
    /// Of being abandoned by a rounded loop.
    pub leaked: f64,
}

pub struct Goal {
    pub state: Word,
    pub stage: Stage,
    /// The latest search that queued this goal, and the latest that took it from the queue.
    pub queued_in: u32,
    pub visited_in: u32,
    pub toll: Weight,
    pub first: Option<GoalId>,
    pub edges: Vec<(ChanceId, GoalId)>,
    /// The results known to be possible.
    pub outcomes: Vec<ChanceId>,
    /// Each `[sum, left, right]` adds `left · right` to the probability `sum` of an outcome.
    pub products: Vec<[ChanceId; 3]>,
    listeners: Vec<Listener>,
    pub cost: Weight,
    pub missing: Missing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Folded,
    /// Its values are at best lower bounds from the latest search.
    Open,
    /// Everything that it can reach is known, and its values are final.
    Closed,
}

/// The probability of one result of one goal, or a constant.
pub struct Chance {
    pub result: Word,
    pub probability: Weight,
}

#[derive(Clone, Copy)]
enum Listener {
    /// A bind that goes on, for each result, as `rest` with `name` set to it.
    Bind { goal: GoalId, name: Option<VarId>, rest: Word },
    /// The source of an edge, which has the results of its target.
    Edge { goal: GoalId, weight: ChanceId },
}

pub struct Graph {
    pub tally: Tally,
    /// Whether some goal was found to reach itself.
    pub has_cycle: bool,
    pub goals: Vec<Goal>,
    pub chances: Vec<Chance>,
    by_state: HashMap<Word, GoalId, FixedState>,
    by_result: HashMap<(GoalId, Word), ChanceId, FixedState>,
    /// Results that a listener has not heard of yet.
    news: Vec<(Listener, ChanceId)>,
    search: u32,
    /// The frontier of the current search. Breadth first, so that no infinite branch starves the others.
    pub queue: VecDeque<GoalId>,
    /// The goals that the current search has visited, less those found closed.
    pub visited: Vec<GoalId>,
}

impl Goal {
    pub fn successors(&self) -> impl Iterator<Item = GoalId> {
        self.first.into_iter().chain(self.edges.iter().map(|edge| edge.1))
    }
}

impl Graph {
    pub fn new(tally: Tally) -> Self {
        Graph {
            tally,
            has_cycle: false,
            goals: Vec::new(),
            chances: vec![Chance { result: Word::BLANK, probability: Weight::ONE }],
            by_state: HashMap::default(),
            by_result: HashMap::default(),
            news: Vec::new(),
            search: 0,
            queue: VecDeque::new(),
            visited: Vec::new(),
        }
    }

    /// The goal of a suspended state, new if need be.
    pub fn goal(&mut self, state: Word, machine: &mut Machine) -> GoalId {
        *self.by_state.entry(state).or_insert_with(|| {
            machine.budget.spent += GOAL_STEPS;
            self.goals.push(Goal {
                state,
                stage: Stage::Folded,
                queued_in: 0,
                visited_in: 0,
                toll: Weight::ZERO,
                first: None,
                edges: Vec::new(),
                outcomes: Vec::new(),
                products: Vec::new(),
                listeners: Vec::new(),
                cost: Weight::ZERO,
                missing: Missing::default(),
            });
            self.goals.len() - 1
        })
    }

    pub fn chance(&mut self, result: Word, probability: Weight) -> ChanceId {
        self.chances.push(Chance { result, probability });
        self.chances.len() - 1
    }

    pub fn begin_search(&mut self, root: GoalId) {
        self.search += 1;
        self.queue.clear();
        self.visited.clear();
        self.enqueue(root);
    }

    /// Until it is visited, a goal counts as a free run that gives no result.
    fn enqueue(&mut self, id: GoalId) {
        let goal = &mut self.goals[id];
        if goal.stage != Stage::Closed && goal.queued_in != self.search {
            goal.queued_in = self.search;
            (goal.cost, goal.missing) = (Weight::ZERO, Missing { cut: 1.0, leaked: 0.0 });
            for &outcome in &goal.outcomes {
                self.chances[outcome].probability = Weight::ZERO;
            }
            self.queue.push_back(id);
        }
    }

    /// Takes the goal at the head of the queue, which is unfolded, into the search.
    pub fn visit_next(&mut self) {
        let Some(id) = self.queue.pop_front() else { return };
        if self.goals[id].stage == Stage::Open {
            self.goals[id].visited_in = self.search;
            self.visited.push(id);
            if let Some(first) = self.goals[id].first {
                self.enqueue(first);
            }
            for edge in 0..self.goals[id].edges.len() {
                self.enqueue(self.goals[id].edges[edge].1);
            }
        }
    }

    /// Makes the values of a goal final, and frees the equations behind them.
    pub fn close(&mut self, id: GoalId) {
        let goal = &mut self.goals[id];
        goal.stage = Stage::Closed;
        (goal.edges, goal.listeners) = Default::default();
        if self.tally != Tally::Moments {
            goal.products = Vec::new();
        }
    }

    /// Closes a goal that runs nothing further and has this law.
    pub fn end_with(
        &mut self,
        id: GoalId,
        toll: Weight,
        law: impl IntoIterator<Item = (Word, Weight)>,
        machine: &mut Machine,
    ) {
        for (value, probability) in law {
            let result = self.tally.outcome(&toll, value, machine);
            let outcome = self.chance(result, probability);
            self.announce(id, outcome);
        }
        let goal = &mut self.goals[id];
        (goal.toll, goal.cost, goal.missing) = (toll.clone(), toll, Missing::default());
        self.close(id);
    }

    pub fn add_edge(&mut self, goal: GoalId, weight: ChanceId, target: GoalId) {
        self.goals[goal].edges.push((weight, target));
        self.listen(target, Listener::Edge { goal, weight });
        if self.goals[goal].visited_in == self.search {
            self.enqueue(target);
        }
    }

    pub fn add_bind(&mut self, goal: GoalId, first: GoalId, name: Option<VarId>, rest: Word) {
        self.goals[goal].first = Some(first);
        self.listen(first, Listener::Bind { goal, name, rest });
    }

    fn listen(&mut self, source: GoalId, listener: Listener) {
        let source = &mut self.goals[source];
        self.news.extend(source.outcomes.iter().map(|&outcome| (listener, outcome)));
        if source.stage != Stage::Closed {
            source.listeners.push(listener);
        }
    }

    fn announce(&mut self, id: GoalId, outcome: ChanceId) {
        let goal = &mut self.goals[id];
        goal.outcomes.push(outcome);
        self.news.extend(goal.listeners.iter().map(|&listener| (listener, outcome)));
    }

    /// Passes on every new result. The equations are whole only after this succeeds.
    pub fn spread_news(&mut self, machine: &mut Machine) -> Result<(), Halt> {
        while let Some(&(listener, heard)) = self.news.last() {
            machine.budget.spend(NEWS_STEPS)?;
            self.news.pop();
            let result = self.chances[heard].result;
            match listener {
                Listener::Bind { goal, name, rest } => {
                    machine.resume(rest);
                    machine.assign(name, self.tally.value(result, &machine.heap));
                    let target = self.goal(machine.suspend(), machine);
                    self.add_edge(goal, heard, target);
                }
                Listener::Edge { goal, weight } => {
                    let result =
                        self.tally.sequence(&self.goals[goal].toll, self.chances[weight].result, result, machine);
                    let fresh = self.chances.len();
                    let sum = *self.by_result.entry((goal, result)).or_insert(fresh);
                    if sum == fresh {
                        self.chance(result, Weight::ZERO);
                        self.announce(goal, sum);
                    }
                    self.goals[goal].products.push([sum, weight, heard]);
                }
            }
        }
        Ok(())
    }

    /// The result and the cost of a closed goal that surely gives one result, if its mean cost is all that counts.
    pub fn sure_result(&self, id: GoalId) -> Option<(Word, &Weight)> {
        let goal = &self.goals[id];
        let &[only] = &goal.outcomes[..] else { return None };
        let Chance { result, probability } = &self.chances[only];
        let is_sure = goal.stage == Stage::Closed && *probability == Weight::ONE && goal.missing.leaked == 0.0;
        (is_sure && self.tally == Tally::Mean).then_some((*result, &goal.cost))
    }
}
