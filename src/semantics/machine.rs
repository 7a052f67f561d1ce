//! The abstract machine: runs deterministic steps, and hands each draw to its driver.
//!
//! Every variable has one register. A bind saves the registers that its second half needs on an explicit stack, and
//! a closure copies those of its free variables, so there are no environments. On `x <- f 1; charge (x + y)` the
//! machine saves `y`, pushes 1 and enters `f`; when that produces a value it restores `y` and sets `x`.

use std::borrow::Cow;

use super::budget::{Budget, Halt, arithmetic_steps};
use super::heap::{Heap, Word};
use super::primitive::{self, Fault};
use super::relevance::{Demand, Relevance, is_silent, with_stack};
use crate::calculus::{CONS, Comp, CompId, DefId, NIL, Prim, Program, Value, VarId};
use crate::diagnostic::Span;
use crate::number::{Rational, RationalExt};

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
    const STOPS_AT_TAIL_CALLS: bool;
    fn stops_at_bind(&self, _site: CompId) -> bool {
        false
    }
    fn saw_branch(&mut self, _site: CompId, _taken: CompId) {}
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
        self.frames.clear();
        self.saved.clear();
        self.arguments.clear();
    }

    /// The cost paid since the machine was started or resumed.
    pub fn paid(&self) -> Rational {
        let small = Rational::from(self.paid_small);
        if self.paid.is_zero() { small } else { small + &self.paid }
    }

    /// The outermost bind that is waiting, and the name that it gives to its result.
    pub fn outermost_bind(&self) -> Option<(CompId, Option<VarId>)> {
        self.frames.first().map(|frame| (frame.site, self.second_half(frame.site).0))
    }

    /// The current computation with its live registers and its arguments, as one object.
    pub fn suspend(&mut self) -> Word {
        self.suspend_above(0)
    }

    /// Suspends the first half of the bind just entered: as the call that it is, if it is one, so that calls from
    /// different places are the same object.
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
        self.build(self.at.0 * 2 + self.demand as usize, base)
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

    /// Runs until something happens, or the steps spent reach `pause_at`.
    pub fn run<D: Driver>(&mut self, pause_at: u64, driver: &mut D) -> Result<Event, Halt> {
        let stop_at = pause_at.min(self.budget.limit);
        while self.budget.spent < stop_at {
            self.budget.spent += 1;
            match self.step(driver) {
                Ok(None) => {}
                Ok(Some(event)) => return Ok(event),
                Err(Fault::Error(cause)) => return Ok(Event::Failed(Failure { span: self.place(), cause })),
                Err(Fault::Halt(halt)) => return Err(halt),
            }
        }
        if self.budget.left() == 0 { Err(Halt::OutOfSteps) } else { Ok(Event::Paused) }
    }

    fn place(&self) -> Option<Span> {
        let waiting = self.frames.iter().rev().map(|frame| frame.site);
        std::iter::once(self.at).chain(waiting).find_map(|id| self.program.node(id).span)
    }

    #[inline(always)]
    fn step<D: Driver>(&mut self, driver: &mut D) -> Result<Option<Event>, Fault> {
        let (program, site) = (self.program, self.at);
        match &program.node(site).comp {
            Comp::Produce(value) => {
                let result = if self.demand == Demand::Result { self.value(value) } else { Word::BLANK };
                return Ok(self.finish(result));
            }
            Comp::Prim(prim, operands) => return self.run_primitive(*prim, operands),
            Comp::Bind(first, name, rest) => {
                let needed = self.relevance.needs_operand(site, self.demand);
                self.at = *first;
                if let Comp::Prim(prim, operands) = &program.node(*first).comp
                    && !matches!(prim, Prim::Rand | Prim::Uniform)
                {
                    // Nothing overwrites a register meanwhile, so no frame is needed.
                    if needed || !is_silent(*prim) {
                        let result = self.compute(*prim, operands)?;
                        self.assign(*name, result);
                    }
                    self.at = *rest;
                    return Ok(None);
                }
                self.save(self.relevance.live(*rest, self.demand));
                self.frames.push(Frame { site, demand: self.demand });
                self.demand = if needed { Demand::Result } else { Demand::Effects };
                return Ok((self.frames.len() == 1 && driver.stops_at_bind(site)).then_some(Event::Bind));
            }
            Comp::Force(thunk) => {
                self.force(thunk);
                return Ok(self.called::<D>());
            }
            Comp::Def(def) => {
                driver.saw_call(*def, &self.arguments);
                self.at = program.defs[def.0].body;
                return Ok(self.called::<D>());
            }
            Comp::Lambda(name, body) => {
                self.registers[name.0] = self.arguments.pop().expect("a typed function has its argument");
                self.at = *body;
            }
            Comp::Apply(callee, argument) => self.push_argument(*callee, argument),
            Comp::Fix(name, body) => {
                self.registers[name.0] = self.closure(site);
                self.at = *body;
            }
            Comp::IfZero(guard, zero, other) => {
                self.at = if self.value(guard) == Word::ZERO { *zero } else { *other };
                driver.saw_branch(site, self.at);
            }
            Comp::Split(tuple, names, body) => {
                if !names.is_empty() && self.relevance.needs_operand(site, self.demand) {
                    let tuple = self.value(tuple);
                    self.unpack(tuple, names);
                }
                self.at = *body;
            }
            Comp::Case(subject, arms) => {
                let subject = self.value(subject);
                let tag = self.heap.tag(subject);
                let arm = arms.iter().find(|arm| arm.constructor.0 == tag).expect("a case has every arm");
                self.unpack(subject, &arm.fields);
                self.at = arm.body;
                driver.saw_branch(site, self.at);
            }
            Comp::Choice(bias, left, right) => {
                let word = self.value(bias);
                let bias = self.heap.number(word);
                if bias.sign_number() > 0 && *bias < Rational::ONE {
                    return Ok(Some(Event::Choice(word, *left, *right)));
                }
                self.at = if bias.sign_number() > 0 { *left } else { *right };
                driver.saw_branch(site, self.at);
            }
        }
        Ok(None)
    }

    fn finish(&mut self, result: Word) -> Option<Event> {
        (!self.give(result)).then(|| Event::Returned(if self.demand == Demand::Result { result } else { Word::BLANK }))
    }

    fn called<D: Driver>(&self) -> Option<Event> {
        (D::STOPS_AT_TAIL_CALLS && self.frames.is_empty()).then_some(Event::TailCall)
    }

    #[inline]
    fn push_argument(&mut self, callee: CompId, argument: &Value) {
        let word = if self.relevance.needs_operand(self.at, self.demand) { self.value(argument) } else { Word::BLANK };
        self.arguments.push(word);
        self.at = callee;
    }

    #[inline]
    fn force(&mut self, thunk: &Value) {
        let closure = self.value(thunk);
        self.at = CompId(self.heap.tag(closure));
        let node = self.program.node(self.at);
        self.unpack(closure, &node.free);
        if let Comp::Fix(name, body) = node.comp {
            // This is the closure that the `fix` would build.
            self.registers[name.0] = closure;
            self.at = body;
        }
    }

    fn run_primitive(&mut self, prim: Prim, operands: &[Value]) -> Result<Option<Event>, Fault> {
        let result = match prim {
            _ if self.demand == Demand::Effects && is_silent(prim) => Word::BLANK,
            Prim::Uniform => return Ok(Some(Event::Uniform)),
            Prim::Rand => match self.value(&operands[0]) {
                count if count.as_small().is_some_and(|count| count <= 1) => Word::ZERO,
                count => return Ok(Some(Event::Rand(count))),
            },
            _ => self.compute(prim, operands)?,
        };
        Ok(self.finish(result))
    }

    #[inline]
    fn compute(&mut self, prim: Prim, operands: &[Value]) -> Result<Word, Fault> {
        let left = self.value(&operands[0]);
        if prim == Prim::Charge {
            return self.charge(left).map(|()| Word::BLANK);
        }
        let right = operands.get(1).map_or(Word::ZERO, |operand| self.value(operand));
        primitive::apply(prim, left, right, &mut self.heap, &mut self.budget)
    }

    fn charge(&mut self, cost: Word) -> Result<(), Fault> {
        if let Some(small) = cost.as_small().and_then(|small| u128::try_from(small).ok()) {
            self.paid_small += small;
            return Ok(());
        }
        let cost = self.heap.number(cost);
        if cost.sign_number() < 0 {
            return Err(Fault::Error("a negative cost"));
        }
        self.budget.spend(arithmetic_steps(&self.paid, &cost))?;
        self.paid += &*cost;
        Ok(())
    }

    #[inline(always)]
    fn value(&mut self, value: &Value) -> Word {
        if let Value::Var(name) = value { self.registers[name.0] } else { self.allocate(value) }
    }

    fn allocate(&mut self, value: &Value) -> Word {
        match value {
            Value::Var(name) => self.registers[name.0],
            Value::Number(number) => self.heap.store(Cow::Borrowed(number)),
            Value::Param(index) => self.heap.store(Cow::Borrowed(&self.params[*index])),
            Value::Thunk(body) => self.closure(*body),
            Value::Tuple(parts) if parts.is_empty() => Word::BLANK,
            Value::Tuple(parts) => self.construct(0, parts),
            Value::Con(constructor, fields) => self.construct(constructor.0, fields),
            Value::List(elements) => with_stack(|| {
                self.budget.spent += 6 * elements.len() as u64;
                let empty = self.heap.object(NIL.0, &[]);
                elements.iter().rev().fold(empty, |tail, element| {
                    let head = self.value(element);
                    self.heap.object(CONS.0, &[head, tail])
                })
            }),
        }
    }

    fn construct(&mut self, tag: usize, fields: &[Value]) -> Word {
        let base = self.saved.len();
        for field in fields {
            let word =
                if let Value::Var(name) = field { self.registers[name.0] } else { with_stack(|| self.allocate(field)) };
            self.saved.push(word);
        }
        self.build(tag, base)
    }

    fn closure(&mut self, body: CompId) -> Word {
        let base = self.saved.len();
        self.save(&self.program.node(body).free);
        self.build(body.0, base)
    }

    /// Moves the saved words from `base` on into a new object.
    fn build(&mut self, tag: usize, base: usize) -> Word {
        self.budget.spent += 2 + (self.saved.len() - base) as u64 / 4;
        let object = self.heap.object(tag, &self.saved[base..]);
        self.saved.truncate(base);
        object
    }

    #[inline]
    fn save(&mut self, names: &[VarId]) {
        self.budget.spent += names.len() as u64 / 4;
        self.saved.extend(names.iter().map(|name| self.registers[name.0]));
    }

    #[inline]
    fn unpack(&mut self, object: Word, names: &[VarId]) {
        self.budget.spent += names.len() as u64 / 4;
        for (name, word) in names.iter().zip(self.heap.fields(object)) {
            self.registers[name.0] = *word;
        }
    }
}
