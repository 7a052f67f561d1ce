//! The instances of a group: one for each way in which number types can change what it does.
//!
//! `def dec n = n - 1` has two: for a nat the subtraction stops at 0, and for an int or a real it does not. Levels that
//! lead to the same switches and the same instances of callees lead to the same instance.

use std::rc::Rc;

use foldhash::HashMap;

use super::checker::Checker;
use super::numbers::{Level, NumberId};
use crate::base::diagnostic::Diagnostic;
use crate::base::stack::with_stack;

/// A chain of definitions can call for exponentially many instances.
const MAX_STEPS: usize = 50_000_000;
/// What a choice of levels counts for, besides the numbers in its group.
const STEPS_PER_CHOICE: usize = 200;

pub type InstanceId = usize;

#[derive(PartialEq, Eq, Hash)]
pub struct Instance {
    group: usize,
    /// For each switch of the group, whether it is a nat.
    pub switches: Vec<bool>,
    /// For each call of the group, the definition and its instance.
    pub callees: Vec<(usize, InstanceId)>,
}

#[derive(Default)]
pub struct Instances {
    pub all: Vec<Rc<Instance>>,
    by_behaviour: HashMap<Rc<Instance>, InstanceId>,
    by_levels: HashMap<(usize, Vec<(NumberId, Level)>), InstanceId>,
    steps: usize,
}

impl Instances {
    /// The instance of a definition whose type has at least these levels.
    pub fn select(
        &mut self,
        checker: &Checker,
        definition: usize,
        levels: impl IntoIterator<Item = Level>,
    ) -> Result<InstanceId, Diagnostic> {
        let (typed, numbers) = (checker.typed(definition), &checker.types.numbers);
        let raised = typed.numbers.iter().copied().zip(levels).filter(|&(id, level)| level > numbers.all[id].least);
        let key = (typed.group, raised.collect::<Vec<_>>());
        if let Some(&known) = self.by_levels.get(&key) {
            return Ok(known);
        }
        let group = &checker.groups[typed.group];
        self.steps += STEPS_PER_CHOICE + group.numbers.len() + group.calls.len();
        if self.steps > MAX_STEPS {
            let error = Diagnostic::new("definitions are used at too many combinations of number types");
            return Err(error.hint("annotate some parameters, as in `(n : nat)`"));
        }
        let levels = numbers.levels(group.numbers.clone(), &key.1);
        let level = |&id: &NumberId| levels[id - group.numbers.start];
        let mut callees = Vec::new();
        for call in &group.calls {
            let levels: Vec<_> = call.numbers.iter().map(level).collect();
            callees.push((call.callee, with_stack(|| self.select(checker, call.callee, levels))?));
        }
        let switches = group.switches.iter().map(|id| level(id) == Level::Nat).collect();
        let instance = Rc::new(Instance { group: typed.group, switches, callees });
        let id = *self.by_behaviour.entry(Rc::clone(&instance)).or_insert_with(|| {
            self.all.push(instance);
            self.all.len() - 1
        });
        self.by_levels.insert(key, id);
        Ok(id)
    }
}
