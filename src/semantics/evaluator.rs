//! The denotation of the entry at given arguments: exact where the states are finitely many, else from below.
//!
//! The search visits 256 goals and solves their equations, then twice as many, and so on. If it runs out of goals,
//! the answer is final. For a walk that steps down with probability 2/3 it never does, but soon the chance of
//! reaching the frontier is negligible and the cost no longer moves: it has settled.

use super::budget::{Budget, Halt};
use super::graph::{GoalId, Graph, Missing, Stage};
use super::heap::{Heap, Word};
use super::machine::{Failure, Machine};
use super::relevance::{Demand, Relevance};
use super::returned::Returned;
use super::tally::Tally;
use super::unfold::Unfolder;
use super::weight::Weight;
use crate::base::number::Rational;
use crate::calculus::{Program, Value};

const FIRST_ROUND: usize = 256;
/// An iteration has settled when at most this much probability is cut off at the frontier,
const SETTLED_CUT: f64 = 1e-15;
/// and both the probability that leaked and the relative rise of the cost in the last round are at most this.
const SETTLED_DRIFT: f64 = 1e-8;
const NEARLY_CLIPPED: f64 = 1e280;

#[derive(Clone, Debug)]
pub struct Denotation {
    pub cost: Weight,
    /// The probability of ending with a result.
    pub mass: Weight,
    /// Under [`Demand::Effects`], all results are one blank value.
    pub law: Vec<(Word, Weight)>,
    /// The probability of the runs that were not followed to their end.
    pub unaccounted: f64,
    pub precision: Precision,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Exact,
    /// Lower bounds that have stopped moving.
    Settled,
    /// Lower bounds only.
    Unsettled,
}

/// Evaluates one program at one setting of its `param`s, and keeps its table from call to call.
pub struct Evaluator<'p> {
    program: &'p Program,
    machine: Machine<'p>,
    graph: Graph,
    /// The goal of the latest evaluation.
    root: GoalId,
    unfolder: Unfolder,
}

impl<'p> Evaluator<'p> {
    pub fn new(relevance: &'p Relevance<'p>, params: &[Rational]) -> Self {
        Self::with_tally(relevance, params, Tally::Mean)
    }

    pub(super) fn with_tally(relevance: &'p Relevance<'p>, params: &[Rational], tally: Tally) -> Self {
        Evaluator {
            program: relevance.program,
            root: 0,
            machine: Machine::new(relevance, params, Heap::sharing()),
            graph: Graph::new(tally),
            unfolder: Unfolder::new(relevance.program.nodes.len()),
        }
    }

    /// The steps taken so far, over all calls.
    pub fn steps_spent(&self) -> u64 {
        self.machine.budget.spent
    }

    /// The first run-time error met so far. Some run reaches it with a probability above 0.
    pub fn failure(&self) -> Option<Failure> {
        self.unfolder.failure
    }

    /// Evaluates the entry on closed arguments, in about `steps` steps at most.
    pub fn evaluate(&mut self, arguments: &[Value], demand: Demand, steps: u64) -> Result<Denotation, Halt> {
        self.machine.budget.allow(steps);
        let root = self.call(arguments, demand);
        self.search(root)
    }

    /// Evaluates the entry on one of the inputs, drawn evenly. It must be the first evaluation.
    pub fn average(&mut self, inputs: &[Vec<Value>], demand: Demand, steps: u64) -> Result<Denotation, Halt> {
        if let [only] = inputs {
            return self.evaluate(only, demand, steps);
        }
        self.machine.budget.allow(steps);
        let root = self.graph.unlisted_goal(Word::BLANK, &mut self.machine);
        self.graph.goals[root].stage = Stage::Open;
        // Not the search that no goal has seen yet, in which an edge would queue its target.
        self.graph.goals[root].visited_in = u32::MAX;
        let share = Weight::exact(Rational::ONE / Rational::from(inputs.len().max(1)));
        let share = self.graph.chance(Word::BLANK, share);
        for arguments in inputs {
            self.machine.budget.spend(1)?;
            let target = self.call(arguments, demand);
            self.graph.add_edge(root, share, target);
        }
        self.search(root)
    }

    fn call(&mut self, arguments: &[Value], demand: Demand) -> GoalId {
        self.machine.start(arguments, demand);
        self.graph.goal(self.machine.suspend(), &mut self.machine)
    }

    pub(super) fn heap(&self) -> &Heap {
        &self.machine.heap
    }

    pub(super) fn returned(&self, result: Word) -> Returned {
        Returned::new(result, self.program, self.heap())
    }

    pub(super) fn has_cycle(&self) -> bool {
        self.graph.has_cycle
    }

    /// The first two moments of the cost in the latest evaluation, under [`Tally::Moments`].
    pub(super) fn moments(&mut self, steps: u64) -> Result<[Weight; 2], Halt> {
        self.machine.budget.allow(steps);
        self.graph.moments(self.root, &mut self.machine.budget)
    }

    /// Takes the latest evaluation one round further.
    pub(super) fn deepen(&mut self, steps: u64) -> Result<(), Halt> {
        self.machine.budget.allow(steps);
        self.round(self.root, None).map(drop)
    }

    /// Goes on with the latest evaluation while the steps last, though it may have settled.
    pub fn exhaust(&mut self, steps: u64) -> Option<Denotation> {
        self.machine.budget.allow(steps);
        let mut latest = None;
        while !self.graph.queue.is_empty()
            && let Ok(found) = self.round(self.root, latest.as_ref())
        {
            latest = Some(found);
        }
        latest
    }

    fn search(&mut self, root: GoalId) -> Result<Denotation, Halt> {
        self.root = root;
        self.graph.begin_search(root);
        let mut latest: Option<Denotation> = None;
        loop {
            match self.round(root, latest.as_ref()) {
                Ok(found) if found.precision != Precision::Unsettled || self.graph.queue.is_empty() => {
                    return Ok(found);
                }
                Ok(found) => latest = Some(found),
                Err(Halt::WideDraw) => return Err(Halt::WideDraw),
                Err(halt) => return latest.ok_or(halt),
            }
        }
    }

    fn round(&mut self, root: GoalId, previous: Option<&Denotation>) -> Result<Denotation, Halt> {
        self.graph.spread_news(&mut self.machine)?;
        for _ in 0..FIRST_ROUND.max(self.graph.visited.len()) {
            let Some(&next) = self.graph.queue.front() else { break };
            self.machine.budget.spend(2)?;
            if self.graph.goals[next].stage == Stage::Folded {
                self.unfolder.unfold(next, &mut self.graph, &mut self.machine)?;
            }
            self.graph.visit_next();
            self.graph.spread_news(&mut self.machine)?;
        }
        self.graph.value_visited(&mut self.machine.budget)?;
        read_off(&self.graph, root, previous, &mut self.machine.budget)
    }
}

fn read_off(
    graph: &Graph,
    root: GoalId,
    previous: Option<&Denotation>,
    budget: &mut Budget,
) -> Result<Denotation, Halt> {
    let goal = &graph.goals[root];
    let outcomes = goal.outcomes.iter().map(|&outcome| &graph.chances[outcome]);
    let Missing { cut, leaked } = goal.missing;
    let mut found = Denotation {
        cost: goal.cost.clone(),
        mass: Weight::ZERO,
        law: outcomes.map(|chance| (chance.result, chance.probability.clone())).collect(),
        unaccounted: (cut + leaked).min(1.0),
        precision: Precision::Unsettled,
    };
    for (_, probability) in &found.law {
        found.mass.add(probability.clone(), budget)?;
    }
    let closed = goal.stage == Stage::Closed;
    let cost = goal.cost.as_f64();
    let steady = previous.is_some_and(|previous| previous.cost.as_f64() >= cost * (1.0 - SETTLED_DRIFT));
    // A cost that floats cannot hold is clipped, and then stops rising although it should not. That of a closed goal
    // is exact, but is clipped all the same where an open goal reads it.
    let is_clipped = |cost: &Weight| *cost != Weight::Infinite && cost.as_f64() > NEARLY_CLIPPED;
    let mut read = graph.visited.iter().flat_map(|&id| graph.goals[id].successors().chain([id]));
    let steady = steady && !read.any(|id| is_clipped(&graph.goals[id].cost));
    if closed && leaked == 0.0 {
        found.precision = Precision::Exact;
    } else if (closed || steady) && cut <= SETTLED_CUT && leaked <= SETTLED_DRIFT && cost != f64::MAX {
        found.precision = Precision::Settled;
    }
    Ok(found)
}
