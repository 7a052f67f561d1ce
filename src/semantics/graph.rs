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
use hashbrown::{HashMap, HashTable};
use smallvec::SmallVec;

use super::budget::Halt;
use super::heap::Word;
use super::machine::Machine;
use super::tally::Tally;
use super::weight::Weight;
use crate::calculus::VarId;

/// The steps that a new goal costs, and a result that is passed on.
const GOAL_STEPS: u64 = 30;
const NEWS_STEPS: u64 = 12;
/// The first outcomes of a goal are searched one by one, and have no index.
const UNINDEXED_OUTCOMES: usize = 4;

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
    /// Where it stands in [`Graph::visited`] while those are valued.
    pub place: usize,
    /// The results known to be possible.
    pub outcomes: SmallVec<[ChanceId; 2]>,
    pub cost: Weight,
    pub missing: Missing,
    /// Held apart, as most goals are closed and need them no more.
    equations: Option<Box<Equations>>,
}

#[derive(Default)]
pub struct Equations {
    pub toll: Weight,
    pub first: Option<GoalId>,
    pub edges: SmallVec<[(ChanceId, GoalId); 2]>,
    /// Each `[sum, left, right]` adds `left · right` to the probability `sum` of an outcome.
    pub products: SmallVec<[[ChanceId; 3]; 1]>,
    listeners: SmallVec<[Listener; 1]>,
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
    /// Each goal with half of the hash of its state, so that the table grows without reading them.
    by_state: HashTable<(u32, u32)>,
    by_result: HashMap<(GoalId, Word), ChanceId, FixedState>,
    /// Results that a listener has not heard of yet.
    news: Vec<(Listener, ChanceId)>,
    search: u32,
    /// The frontier of the current search. Breadth first, so that no infinite branch starves the others.
    pub queue: VecDeque<GoalId>,
    /// The goals that the current search has visited, less those found closed.
    pub visited: Vec<GoalId>,
}

fn successors(equations: Option<&Equations>) -> impl Iterator<Item = (ChanceId, GoalId)> {
    let (first, edges) = equations.map_or((None, &[][..]), |own| (own.first, &own.edges));
    first.map(|first| (CERTAIN, first)).into_iter().chain(edges.iter().copied())
}

impl Goal {
    fn equations(&self) -> Option<&Equations> {
        self.equations.as_deref()
    }

    pub fn equations_mut(&mut self) -> &mut Equations {
        self.equations.get_or_insert_default()
    }

    /// Each goal whose cost enters this one's, with its weight.
    pub fn weighted_successors(&self) -> impl Iterator<Item = (ChanceId, GoalId)> {
        successors(self.equations())
    }

    pub fn successors(&self) -> impl Iterator<Item = GoalId> {
        self.weighted_successors().map(|(_, next)| next)
    }

    pub fn toll(&self) -> &Weight {
        self.equations().map_or(const { &Weight::ZERO }, |own| &own.toll)
    }

    pub fn products(&self) -> &[[ChanceId; 3]] {
        self.equations().map_or(&[], |own| &own.products)
    }
}

impl Graph {
    pub fn new(tally: Tally) -> Self {
        Graph {
            tally,
            has_cycle: false,
            goals: Vec::new(),
            chances: vec![Chance { result: Word::BLANK, probability: Weight::ONE }],
            by_state: HashTable::new(),
            by_result: HashMap::default(),
            news: Vec::new(),
            search: 0,
            queue: VecDeque::new(),
            visited: Vec::new(),
        }
    }

    /// The goal of the state that the machine has just suspended, new if need be.
    pub fn goal(&mut self, state: Word, machine: &mut Machine) -> GoalId {
        let (half, heap) = (machine.heap.hash(state) as u32, &mut machine.heap);
        let spread = |half: u32| u64::from(half) << 32 | u64::from(half);
        let is_same = |&(id, own): &(u32, u32)| own == half && heap.are_alike(self.goals[id as usize].state, state);
        if let Some(&(id, _)) = self.by_state.find(spread(half), is_same) {
            heap.discard(state);
            return id as usize;
        }
        let id = self.unlisted_goal(state, machine);
        let entry = (u32::try_from(id).expect("no memory holds so many goals"), half);
        self.by_state.insert_unique(spread(half), entry, |&(_, half)| spread(half));
        id
    }

    /// A goal that no state leads to.
    pub fn unlisted_goal(&mut self, state: Word, machine: &mut Machine) -> GoalId {
        machine.budget.spent += GOAL_STEPS;
        self.goals.push(Goal {
            state,
            stage: Stage::Folded,
            queued_in: 0,
            visited_in: 0,
            place: 0,
            outcomes: SmallVec::new(),
            cost: Weight::ZERO,
            missing: Missing::default(),
            equations: None,
        });
        self.goals.len() - 1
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
            let equations = self.goals[id].equations.take();
            successors(equations.as_deref()).for_each(|(_, next)| self.enqueue(next));
            self.goals[id].equations = equations;
        }
    }

    /// Makes the values of a goal final, and frees the equations behind them.
    pub fn close(&mut self, id: GoalId) {
        let goal = &mut self.goals[id];
        goal.stage = Stage::Closed;
        if self.tally == Tally::Moments {
            let own = goal.equations_mut();
            (own.edges, own.listeners) = Default::default();
        } else {
            goal.equations = None;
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
        if self.tally == Tally::Moments {
            goal.equations_mut().toll = toll.clone();
        }
        (goal.cost, goal.missing) = (toll, Missing::default());
        self.close(id);
    }

    pub fn add_edge(&mut self, goal: GoalId, weight: ChanceId, target: GoalId) {
        self.goals[goal].equations_mut().edges.push((weight, target));
        self.listen(target, Listener::Edge { goal, weight });
        if self.goals[goal].visited_in == self.search {
            self.enqueue(target);
        }
    }

    pub fn add_bind(&mut self, goal: GoalId, first: GoalId, name: Option<VarId>, rest: Word) {
        self.goals[goal].equations_mut().first = Some(first);
        self.listen(first, Listener::Bind { goal, name, rest });
    }

    fn listen(&mut self, source: GoalId, listener: Listener) {
        let source = &mut self.goals[source];
        self.news.extend(source.outcomes.iter().map(|&outcome| (listener, outcome)));
        if source.stage != Stage::Closed {
            source.equations_mut().listeners.push(listener);
        }
    }

    fn announce(&mut self, id: GoalId, outcome: ChanceId) {
        let goal = &mut self.goals[id];
        goal.outcomes.push(outcome);
        self.news.extend(goal.equations_mut().listeners.iter().map(|&listener| (listener, outcome)));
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
                        self.tally.sequence(self.goals[goal].toll(), self.chances[weight].result, result, machine);
                    let sum = self.outcome(goal, result);
                    self.goals[goal].equations_mut().products.push([sum, weight, heard]);
                }
            }
        }
        Ok(())
    }

    /// The outcome of an open goal that has this result, new if need be.
    fn outcome(&mut self, goal: GoalId, result: Word) -> ChanceId {
        let (known, fresh) = (&self.goals[goal].outcomes, self.chances.len());
        let outcome = match known.iter().take(UNINDEXED_OUTCOMES).find(|&&own| self.chances[own].result == result) {
            Some(&early) => early,
            None if known.len() < UNINDEXED_OUTCOMES => fresh,
            None => *self.by_result.entry((goal, result)).or_insert(fresh),
        };
        if outcome == fresh {
            self.chance(result, Weight::ZERO);
            self.announce(goal, outcome);
        }
        outcome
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
