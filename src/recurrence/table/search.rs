//! One depth-first search through the calls within a window, which values each cycle as it is completed.
//!
//! A call of a state that is still being evaluated is answered with 0, only so that the rest of the calls are found.
//! Once the first state of the cycle has seen them all, the whole cycle is evaluated again and solved.

use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use foldhash::fast::FixedState;
use hashbrown::HashMap;

use super::linear::least_solution;
use crate::algebra::{Calls, Evaluator, Expr, Number, Real, Side, Unknown, Value, Var};
use crate::base::number::{Rational, RationalExt};
use crate::base::stack::with_stack;
use crate::base::work::{self, share};
use crate::recurrence::{Role, System};

const MOST_OPEN_STATES: usize = 30_000;
const STATE_STEPS: usize = 10;
/// A limit on the iteration of one cycle that is not linear.
const MOST_SWEEPS: usize = 1000;
/// The relative change in a sweep below which an iteration has settled.
const SETTLED: f64 = 1e-13;
/// What a shaken float is multiplied by: about the error of quadrature.
const SHAKE: f64 = 1.0 + 1e-12;
const ZERO: Number = Number::Finite(Real::ZERO);

/// A call. It is looked up and copied several times, so it is hashed only once and shares its arguments.
#[derive(Clone, PartialEq, Eq)]
pub struct State {
    hash: u64,
    unknown: Unknown,
    arguments: Rc<Vec<Rational>>,
}

impl State {
    fn new(unknown: Unknown, arguments: Vec<Rational>) -> Self {
        State { hash: FixedState::default().hash_one((unknown, &arguments)), unknown, arguments: Rc::new(arguments) }
    }
}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.hash);
    }
}

pub type Entries = HashMap<State, Entry, FixedState>;

/// What stands for a number that is not a fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Floats,
    /// Floats, each value of an unknown put slightly off, to see how far rounding errors can grow.
    Shaken,
    /// Intervals of so many bits. Integrals, series and what is from below are still floats.
    Intervals(usize),
}

impl Arithmetic {
    fn applied<'a, 'c>(self, evaluator: Evaluator<'a, 'c>) -> Evaluator<'a, 'c> {
        if let Arithmetic::Intervals(bits) = self { evaluator.enclosing(bits) } else { evaluator }
    }
}

/// The arguments of at most so many bits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Window {
    pub bits: usize,
    /// Whether a call outside is given a large value instead of 0, to see whether it matters.
    pub is_generous: bool,
}

impl Window {
    fn large_value(self) -> f64 {
        16_f64.powf(self.bits as f64)
    }

    /// Whether the large value would show beside this number. If not, a generous search tells nothing.
    pub fn dwarfs(self, number: &Number) -> bool {
        let large = self.large_value();
        matches!(number, Number::Finite(real) if large.is_finite() && 16.0 * real.as_f64() <= large)
    }
}

#[derive(Clone)]
pub struct Entry {
    pub number: Number,
    pub doubt: Doubt,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Doubt {
    /// It depends on a call outside the window.
    pub is_cut: bool,
    /// It depends on an iteration.
    pub is_iterated: bool,
    /// It depends on one that had not settled.
    pub is_unsettled: bool,
}

/// What the calls of one evaluation have met.
#[derive(Default)]
struct Met {
    doubt: Doubt,
    /// The lowest place on the stack.
    earliest: Option<usize>,
}

impl Met {
    fn add(&mut self, doubt: Doubt, place: Option<usize>) {
        self.doubt.is_cut |= doubt.is_cut;
        self.doubt.is_iterated |= doubt.is_iterated;
        self.doubt.is_unsettled |= doubt.is_unsettled;
        self.earliest = self.earliest.into_iter().chain(place).min();
    }
}

pub struct Search<'a> {
    system: &'a System,
    symbols: &'a [(Var, Rational)],
    extreme: Side,
    arithmetic: Arithmetic,
    window: Window,
    /// Those that are not cut, and those that are.
    entries: [&'a mut Entries; 2],
    stack: Vec<State>,
    places: HashMap<State, usize, FixedState>,
}

impl<'a> Search<'a> {
    pub fn new(
        system: &'a System,
        symbols: &'a [(Var, Rational)],
        extreme: Side,
        arithmetic: Arithmetic,
        window: Window,
        entries: [&'a mut Entries; 2],
    ) -> Self {
        Search { system, symbols, extreme, arithmetic, window, entries, stack: Vec::new(), places: HashMap::default() }
    }

    pub fn run(mut self, root: &Expr, point: &[(Var, Rational)]) -> Option<Entry> {
        let mut met = Met::default();
        let number = self.explore(root, &[self.symbols, point].concat(), &mut met)?;
        Some(Entry { number, doubt: met.doubt })
    }

    fn explore(&mut self, expr: &Expr, point: &[(Var, Rational)], met: &mut Met) -> Option<Number> {
        let (extreme, arithmetic) = (self.extreme, self.arithmetic);
        let calls: &mut Calls =
            &mut |unknown, arguments| with_stack(|| self.visit(State::new(unknown, arguments), met)).map(Value::from);
        arithmetic.applied(Evaluator::new(point, extreme, calls)).value(expr)?.number()
    }

    fn point(&self, State { unknown, arguments, .. }: &State) -> Vec<(Var, Rational)> {
        let params = self.system.equation(*unknown).params.iter().cloned();
        self.symbols.iter().cloned().chain(params.zip(arguments.iter().cloned())).collect()
    }

    fn is_monotone(&self, state: &State) -> bool {
        matches!(self.system.equation(state.unknown).role, Role::Expectation | Role::Probability)
    }

    fn found(&self, state: &State) -> Option<&Entry> {
        self.entries.iter().find_map(|entries| entries.get(state))
    }

    fn record(&mut self, state: State, mut entry: Entry) {
        if let (Arithmetic::Shaken, Number::Finite(Real::Rounded(float))) = (self.arithmetic, &mut entry.number) {
            *float *= SHAKE;
        }
        self.entries[usize::from(entry.doubt.is_cut)].insert(state, entry);
    }

    fn visit(&mut self, state: State, caller: &mut Met) -> Option<Number> {
        if let Some(place) = self.places.get(&state) {
            caller.add(Doubt::default(), Some(*place));
            return Some(ZERO);
        }
        if self.found(&state).is_none() {
            let point = self.point(&state);
            (work::spend(STATE_STEPS) && self.stack.len() < MOST_OPEN_STATES).then_some(())?;
            let role = self.system.equation(state.unknown).role;
            if !self.is_in_domain(&state, &point)? {
                // Such a call has no weight, so any value serves.
                (role != Role::Signed).then_some(())?;
                self.record(state.clone(), Entry { number: ZERO, doubt: Doubt::default() });
            } else if self.is_monotone(&state)
                && state.arguments.iter().any(|argument| argument.bits() > self.window.bits)
            {
                self.record(state.clone(), self.beyond_window(role));
            } else if !self.evaluate(&state, &point, caller)? {
                return Some(ZERO);
            }
        }
        let entry = self.found(&state)?;
        caller.add(entry.doubt, None);
        Some(entry.number.clone())
    }

    fn is_in_domain(&self, state: &State, point: &[(Var, Rational)]) -> Option<bool> {
        let equation = self.system.equation(state.unknown);
        let fits = |(param, value): (&Var, &Rational)| {
            (value.is_int() || !param.sort().is_integer())
                && (value.sign_number() >= 0 || !param.sort().is_non_negative())
        };
        let holds = |cond| Evaluator::new(point, self.extreme, &mut |_, _| None).holds(cond);
        let is_inside = equation.params.iter().zip(state.arguments.iter()).all(fits)
            && equation.domain.iter().all(|cond| holds(cond) != Some(false));
        work::complete(is_inside).ok()
    }

    fn beyond_window(&self, role: Role) -> Entry {
        let value = match role {
            _ if !self.window.is_generous => 0.0,
            Role::Probability => 1.0,
            _ => self.window.large_value(),
        };
        Entry { number: Number::Finite(Real::Rounded(value)), doubt: Doubt { is_cut: true, ..Doubt::default() } }
    }

    /// Records the state and says so, unless it is part of a cycle that began earlier.
    fn evaluate(&mut self, state: &State, point: &[(Var, Rational)], caller: &mut Met) -> Option<bool> {
        let (place, equation) = (self.stack.len(), self.system.equation(state.unknown));
        self.stack.push(state.clone());
        self.places.insert(state.clone(), place);
        let mut met = Met::default();
        let number = self.explore(&equation.body, point, &mut met)?;
        let is_plain = met.earliest.is_none() && met.doubt == Doubt::default();
        (self.is_monotone(state) || (is_plain && !equation.body.contents().alternatives)).then_some(())?;
        let numbers = match met.earliest {
            None => vec![number],
            Some(earliest) if earliest < place => {
                caller.add(met.doubt, met.earliest);
                return Some(false);
            }
            Some(_) => self.solve_cycle(place, &mut met.doubt)?,
        };
        for (member, number) in self.stack.split_off(place).into_iter().zip(numbers) {
            self.places.remove(&member);
            self.record(member, Entry { number, doubt: met.doubt });
        }
        Some(true)
    }

    /// The right side of a member of the cycle that starts at `first`, given values for the members.
    fn right_side(&self, state: &State, first: usize, member: &dyn Fn(usize) -> Value) -> Option<Value> {
        let calls: &mut Calls = &mut |unknown, arguments| {
            let state = State::new(unknown, arguments);
            match self.places.get(&state) {
                Some(place) => Some(member(place.checked_sub(first)?)),
                None => Some(self.found(&state)?.number.clone().into()),
            }
        };
        let evaluator = Evaluator::new(&self.point(state), self.extreme, calls);
        self.arithmetic.applied(evaluator).value(&self.system.equation(state.unknown).body)
    }

    // Apart, to keep the frames of a deep search small: touching fresh pages of stack is dear.
    #[inline(never)]
    fn solve_cycle(&self, first: usize, doubt: &mut Doubt) -> Option<Vec<Number>> {
        let members = &self.stack[first..];
        match members.iter().map(|state| self.right_side(state, first, &Value::open)).collect() {
            // Fractions would only grow long in values that a wider window replaces.
            Some(rows) => least_solution(rows, doubt.is_cut),
            None => {
                let mut numbers = vec![ZERO; members.len()];
                let sweeps = || (0..MOST_SWEEPS).map_while(|_| self.sweep(first, &mut numbers)).any(|settled| settled);
                doubt.is_iterated = true;
                doubt.is_unsettled |= !work::within(share::QUESTION * 2, sweeps);
                work::complete(numbers).ok()
            }
        }
    }

    /// One step of the iteration from below; says whether nothing moved.
    fn sweep(&self, first: usize, numbers: &mut [Number]) -> Option<bool> {
        let mut is_settled = true;
        for (at, state) in self.stack[first..].iter().enumerate().rev() {
            let new = match self.right_side(state, first, &|member| numbers[member].clone().into())?.number()? {
                Number::Finite(real) => Number::Finite(real.rounded()),
                Number::Infinite => Number::Infinite,
            };
            is_settled &= match (&numbers[at], &new) {
                (Number::Finite(old), Number::Finite(new)) => {
                    (new.as_f64() - old.as_f64()).abs() <= SETTLED * new.as_f64()
                }
                (old, new) => old == new,
            };
            numbers[at] = new;
        }
        Some(is_settled)
    }
}
