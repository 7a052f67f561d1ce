//! Gives a goal its equations, by running the machine from its state to the next draw, tail call or tabled bind.
//!
//! Binds start untabled: the machine just runs through them. Once the first half of one draws or runs long, that
//! bind is tabled for good and the goal starts again. So `length l` costs no table entries, while the two calls of
//! `hanoi (n - 1)` share one.

use super::budget::Halt;
use super::graph::{CERTAIN, GoalId, Graph, Stage};
use super::heap::Word;
use super::machine::{Driver, Event, Failure, Machine};
use super::weight::Weight;
use crate::base::number::{Rational, ratio};
use crate::calculus::CompId;

/// The steps after which a bind is worth tabling.
const LONG_RUN: u64 = 500;
/// The most outcomes of one draw that are followed one by one, and the steps that each costs.
const WIDEST_DRAW: i64 = 1 << 16;
const OUTCOME_STEPS: u64 = 8;

pub struct Unfolder {
    tabled: Vec<bool>,
    /// The first run-time error met.
    pub failure: Option<Failure>,
}

impl Driver for Unfolder {
    const KEEPS_TABLE: bool = true;

    fn stops_at_bind(&self, site: CompId) -> bool {
        self.tabled[site.0]
    }
}

impl Unfolder {
    pub fn new(computations: usize) -> Self {
        Unfolder { tabled: vec![false; computations], failure: None }
    }

    /// On an error the goal stays folded.
    pub fn unfold(&mut self, id: GoalId, graph: &mut Graph, machine: &mut Machine) -> Result<(), Halt> {
        machine.resume(graph.goals[id].state);
        let mut toll = Weight::ZERO;
        loop {
            let event = machine.run(machine.budget.spent + LONG_RUN, self)?;
            match (event, machine.outermost_bind()) {
                (Event::Bind, Some((_, name))) => {
                    let first = graph.goal(machine.suspend_first_half(), machine);
                    if let Some((result, cost)) = graph.sure_result(first) {
                        toll.add(cost.clone(), &mut machine.budget)?;
                        machine.give(result);
                        continue;
                    }
                    graph.goals[id].equations_mut().toll = with_paid(toll, machine)?;
                    machine.give(Word::BLANK);
                    graph.add_bind(id, first, name, machine.suspend());
                    break;
                }
                (Event::Failed(failure), _) => {
                    self.failure.get_or_insert(failure);
                    graph.end_with(id, with_paid(toll, machine)?, [], machine);
                    return Ok(());
                }
                (Event::Uniform, _) => return Err(Halt::WideDraw),
                (_, Some((site, _))) => {
                    self.tabled[site.0] = true;
                    machine.resume(graph.goals[id].state);
                    toll = Weight::ZERO;
                }
                (Event::Paused | Event::Bind, None) => {}
                (Event::Returned(result), None) => {
                    graph.end_with(id, with_paid(toll, machine)?, [(result, Weight::ONE)], machine);
                    return Ok(());
                }
                (Event::Rand(count), None) => {
                    let count = count.as_small().filter(|&count| count <= WIDEST_DRAW).ok_or(Halt::WideDraw)?;
                    machine.budget.spend(OUTCOME_STEPS * count.unsigned_abs())?;
                    let share = Weight::exact(ratio(1, count));
                    let law = (0..count).filter_map(Word::small).map(|result| (result, share.clone()));
                    graph.end_with(id, with_paid(toll, machine)?, law, machine);
                    return Ok(());
                }
                (Event::TailCall, None) => {
                    graph.goals[id].equations_mut().toll = with_paid(toll, machine)?;
                    let target = graph.goal(machine.suspend(), machine);
                    graph.add_edge(id, CERTAIN, target);
                    break;
                }
                (Event::Choice(bias, left, right), None) => {
                    graph.goals[id].equations_mut().toll = with_paid(toll, machine)?;
                    let bias = machine.heap.number(bias).into_owned();
                    for (branch, probability) in [(left, bias.clone()), (right, Rational::ONE - bias)] {
                        machine.at = branch;
                        let target = graph.goal(machine.suspend(), machine);
                        let weight = graph.chance(Word::BLANK, Weight::exact(probability));
                        graph.add_edge(id, weight, target);
                    }
                    break;
                }
            }
        }
        graph.goals[id].stage = Stage::Open;
        Ok(())
    }
}

fn with_paid(mut toll: Weight, machine: &mut Machine) -> Result<Weight, Halt> {
    toll.add(machine.toll(), &mut machine.budget)?;
    Ok(toll)
}
