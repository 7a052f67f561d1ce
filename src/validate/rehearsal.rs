//! Starts on the concrete semantics on another core, while the claims are still being derived.
//!
//! The rehearsal is a validation whose one claim always holds, and it passes each observation on. An observer answers
//! from the questions put to it so far and from nothing else. So the real one may take those answers for as long as it
//! is asked the very same, and where it is not, it makes them all itself. No report can tell whether there was one.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Instant;

use super::observe::Observation;
use super::{Amount, Measure, PointClaim, Request, param_settings, validate};
use crate::base::number::Rational;
use crate::base::stack::threads_that_fit;
use crate::base::work;
use crate::calculus::{Inputs, Program, Value};
use crate::recurrence::Stance;
use crate::semantics::{Failure, Halt};

/// Waking a thread costs as much as a small observation, so those of about this many steps are sent together.
const BATCH_STEPS: u64 = 50_000;
/// Room for an argument that is nested as deeply as the limits allow.
const STACK_BYTES: usize = 16 << 20;

/// One question to an observer, its answer, and the observer's state after it.
pub struct Scene {
    pub arguments: Vec<Value>,
    pub steps: u64,
    pub observed: Result<Observation, Halt>,
    pub spent: u64,
    pub failure: Option<Failure>,
}

/// What the observer of one setting of the `param`s has to do with a rehearsal.
#[derive(Default)]
pub enum Part {
    #[default]
    Alone,
    Leads(Leader),
    Follows(Follower),
    /// It led, but the follower has gone or the time is up.
    Dismissed,
}

pub struct Leader {
    sender: Sender<Vec<Scene>>,
    batch: Vec<Scene>,
    /// The steps up to the latest batch.
    sent: u64,
}

impl Leader {
    /// Says whether it is worth going on.
    pub fn pass_on(&mut self, scene: Scene) -> bool {
        // What the clock has cut short is not what the follower would have found.
        if work::has_timed_out() {
            return false;
        }
        let spent = scene.spent;
        self.batch.push(scene);
        if spent - self.sent < BATCH_STEPS {
            return true;
        }
        self.sent = spent;
        self.sender.send(std::mem::take(&mut self.batch)).is_ok()
    }
}

impl Drop for Leader {
    fn drop(&mut self) {
        _ = self.sender.send(std::mem::take(&mut self.batch));
    }
}

pub struct Follower {
    scenes: std::iter::Flatten<mpsc::IntoIter<Vec<Scene>>>,
    taken: Vec<Scene>,
}

impl Follower {
    fn new(receiver: Receiver<Vec<Scene>>) -> Self {
        Follower { scenes: receiver.into_iter().flatten(), taken: Vec::new() }
    }

    /// The next answer, if it is to this question.
    pub fn take(&mut self, arguments: &[Value], steps: u64) -> Option<Result<Observation, Halt>> {
        let scene = self.scenes.next().filter(|scene| scene.steps == steps && scene.arguments == arguments)?;
        self.taken.push(scene);
        self.latest().map(|scene| scene.observed.clone())
    }

    pub fn latest(&self) -> Option<&Scene> {
        self.taken.last()
    }

    /// Dismisses the leader, and gives all that was taken.
    pub fn leave(self) -> Vec<Scene> {
        self.taken
    }
}

/// Gives the task a part for each setting, or none where there is no core or no memory to spare.
pub fn rehearsed<T>(
    program: &Program,
    [fixed_sizes, fixed_params]: [Vec<Option<Rational>>; 2],
    deadline: Option<Instant>,
    task: impl FnOnce(Vec<Part>) -> T,
) -> T {
    // In a pool, the other cores have work of their own.
    let is_pooled = rayon::current_thread_index().is_some();
    if is_pooled || thread::available_parallelism().is_ok_and(|cores| cores.get() == 1) || threads_that_fit(2) < 2 {
        return task(Vec::new());
    }
    let channels = param_settings(&program.params, &fixed_params).into_iter().map(|_| mpsc::channel());
    let pair = |(sender, receiver)| {
        (Part::Leads(Leader { sender, batch: Vec::new(), sent: 0 }), Part::Follows(Follower::new(receiver)))
    };
    let (parts, followers) = channels.map(pair).unzip();
    let rehearse = move || {
        let amount = Amount::Exact(Rational::ZERO);
        let claim = PointClaim { measure: Measure::Cost, stance: Stance::AtLeast, amount, source: "" };
        let (size_names, claims) = (vec![String::new(); fixed_sizes.len()], &mut |_: &_| vec![claim.clone()]);
        let (coverage, thresholds) = (Inputs::Every, &[]);
        let request = Request { size_names, fixed_sizes, fixed_params, coverage, thresholds, claims, parts };
        work::until(deadline, || drop(validate(program, request)));
    };
    thread::scope(|scope| {
        // If it cannot start, or panics, its channels close and the followers go on alone.
        let leader = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, rehearse);
        let result = task(followers);
        _ = leader.map(|leader| leader.join());
        result
    })
}
