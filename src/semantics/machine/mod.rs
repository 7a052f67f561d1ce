//! The abstract machine: runs deterministic steps, and hands each draw to its driver.
//!
//! Every variable has one register. A bind saves the registers that its second half needs on an explicit stack, and
//! a closure copies those of its free variables, so there are no environments. On `x <- f 1; charge (x + y)` the
//! machine saves `y`, pushes 1 and enters `f`; when that produces a value it restores `y` and sets `x`.

mod objects;
mod shortcuts;
mod step;

use self::shortcuts::Shortcuts;
use super::budget::Budget;
use super::fraction::Fraction;
use super::heap::{Heap, Word};
use super::relevance::{Demand, Relevance};
use super::weight::Weight;
use crate::base::diagnostic::Span;
use crate::base::number::Rational;
use crate::calculus::{Comp, CompId, DefId, Program, Value, VarId};

/// A run-time error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failure {
    /// In the prelude, the place of the nearest call in the program that is still waiting, if any.
    pub span: Option<Span>,
    pub cause: &'static str,
}

/// Why the machine stopped.
pub enum Event {
    Returned(Word),
    Failed(Failure),
    /// The probability, strictly between 0 and 1, of the first of two branches.
    Choice(Word, CompId, CompId),
    /// A draw from `0 .. n - 1` with `n > 1`, to be answered by [`Machine::give`].
    Rand(Word),
    Uniform,
    /// It entered a call with no bind waiting.
    TailCall,
    /// It entered the first half of an outermost bind at which the driver stops.
    Bind,
    Paused,
}

/// What the driver of a machine wants to see.
pub trait Driver {
    /// Whether it keeps a table of states. The machine then stops at tail calls, and takes shortcuts, so its heap must
    /// share and it must start anew after a draw within a bind.
    const KEEPS_TABLE: bool;
    fn stops_at_bind(&self, _site: CompId) -> bool {
        false
    }
    fn saw_branch(&mut self, _site: CompId, _taken: CompId) {}
    /// An operand of arithmetic or of a comparison, as it is written and as it is.
    fn saw_operand(&mut self, _written: &Value, _word: Word, _heap: &Heap) {}
    /// The definition's first argument is the last on the stack.
    fn saw_call(&mut self, _def: DefId, _stack: &[Word]) {}
}

/// A bind that waits for the result of its first half.
struct Frame {
    site: CompId,
    demand: Demand,
}

pub struct Machine<'p> {
    program: &'p Program,
    relevance: &'p Relevance<'p>,
    params: Vec<Rational>,
    pub heap: Heap,
    pub budget: Budget,
    /// The computation to run next.
    pub at: CompId,
    demand: Demand,
    /// Only the registers that are live at `at` mean anything.
    registers: Vec<Word>,
    frames: Vec<Frame>,
    /// The registers of the frames, and above them the fields of objects being built.
    saved: Vec<Word>,
    arguments: Vec<Word>,
    /// The cost so far is the sum of these two.
    paid_small: u128,
    paid: Rational,
    shortcuts: Shortcuts,
}

impl<'p> Machine<'p> {
    pub fn new(relevance: &'p Relevance<'p>, params: &[Rational], heap: Heap) -> Self {
        let program = relevance.program;
        Machine {
            program,
            relevance,
            params: params.to_vec(),
            heap,
            budget: Budget::default(),
            at: program.defs[program.entry.def.0].body,
            demand: Demand::Effects,
            registers: vec![Word::BLANK; program.var_names.len()],
            frames: Vec::new(),
            saved: Vec::new(),
            arguments: Vec::new(),
            paid_small: 0,
            paid: Rational::ZERO,
            shortcuts: Shortcuts::default(),
        }
    }

    /// Starts the entry on closed arguments.
    pub fn start(&mut self, arguments: &[Value], demand: Demand) {
        self.reset(self.program.defs[self.program.entry.def.0].body, demand);
        for argument in arguments.iter().rev() {
            let word = self.value(argument);
            self.arguments.push(word);
        }
    }

    /// Starts a definition on values that are in the heap.
    pub fn start_call(&mut self, def: DefId, arguments: impl DoubleEndedIterator<Item = Word>) {
        self.reset(self.program.defs[def.0].body, Demand::Result);
        self.arguments.extend(arguments.rev());
    }

    fn reset(&mut self, at: CompId, demand: Demand) {
        (self.at, self.demand) = (at, demand);
        (self.paid_small, self.paid) = (0, Rational::ZERO);
        self.shortcuts.running = None;
        self.frames.clear();
        self.saved.clear();
        self.arguments.clear();
    }

    /// The cost paid since the machine was started or resumed.
    pub fn paid(&self) -> Rational {
        let small = Rational::from(self.paid_small);
        if self.paid.is_zero() { small } else { small + &self.paid }
    }

    /// The same, as a weight.
    pub fn toll(&self) -> Weight {
        match u64::try_from(self.paid_small) {
            Ok(small) if self.paid.is_zero() => Weight::Exact(Fraction::whole(small)),
            _ => Weight::exact(self.paid()),
        }
    }

    /// The outermost bind that is waiting, and the name that it gives to its result.
    pub fn outermost_bind(&self) -> Option<(CompId, Option<VarId>)> {
        self.frames.first().map(|frame| (frame.site, self.second_half(frame.site).0))
    }

    /// The current computation with its live registers and its arguments, as a fresh object.
    pub fn suspend(&mut self) -> Word {
        self.suspend_above(0)
    }

    /// Suspends the first half of the bind just entered: as the call that it is, if it is one, so that calls from
    /// different places are alike.
    pub fn suspend_first_half(&mut self) -> Word {
        let base = self.arguments.len();
        while let Comp::Apply(callee, argument) = &self.program.node(self.at).comp {
            self.push_argument(*callee, argument);
        }
        match &self.program.node(self.at).comp {
            Comp::Def(def) => self.at = self.program.defs[def.0].body,
            Comp::Force(thunk) => self.force(thunk),
            _ => {}
        }
        let state = self.suspend_above(base);
        self.arguments.truncate(base);
        state
    }

    fn suspend_above(&mut self, first_argument: usize) -> Word {
        let base = self.saved.len();
        self.save(self.relevance.live(self.at, self.demand));
        self.saved.extend(&self.arguments[first_argument..]);
        self.pay_for_object(base);
        let state = self.heap.fresh(self.place_tag(), self.saved[base..].iter().copied());
        self.saved.truncate(base);
        state
    }

    /// The current computation and its demand, as one number.
    fn place_tag(&self) -> usize {
        self.at.0 * 2 + self.demand as usize
    }

    /// Takes up a suspended state, with no bind waiting and nothing paid.
    pub fn resume(&mut self, state: Word) {
        let tag = self.heap.tag(state);
        self.reset(CompId(tag / 2), if tag % 2 == Demand::Result as usize { Demand::Result } else { Demand::Effects });
        let live = self.relevance.live(self.at, self.demand);
        self.unpack(state, live);
        self.arguments.extend(&self.heap.fields(state)[live.len()..]);
    }

    pub fn assign(&mut self, name: Option<VarId>, word: Word) {
        if let Some(name) = name {
            self.registers[name.0] = word;
        }
    }

    /// Hands a result to the innermost waiting bind; false if there is none.
    #[inline]
    pub fn give(&mut self, result: Word) -> bool {
        let Some(Frame { site, demand }) = self.frames.pop() else { return false };
        let (name, rest) = self.second_half(site);
        let live = self.relevance.live(rest, demand);
        let base = self.saved.len() - live.len();
        for (name, word) in live.iter().zip(&self.saved[base..]) {
            self.registers[name.0] = *word;
        }
        self.saved.truncate(base);
        self.assign(name, result);
        (self.at, self.demand) = (rest, demand);
        true
    }

    fn second_half(&self, site: CompId) -> (Option<VarId>, CompId) {
        let Comp::Bind(_, name, rest) = self.program.node(site).comp else { unreachable!("a frame is a bind") };
        (name, rest)
    }
}
