//! The transitions of the machine, one for each form of computation.

use super::{Driver, Event, Failure, Frame, Machine};
use crate::base::diagnostic::Span;
use crate::base::number::{Rational, RationalExt};
use crate::calculus::{Comp, CompId, Prim, Value};
use crate::semantics::budget::{Halt, arithmetic_steps};
use crate::semantics::heap::Word;
use crate::semantics::primitive::{self, Fault};
use crate::semantics::relevance::{Demand, is_silent};

impl Machine<'_> {
    /// Runs until something happens, or the steps spent reach `pause_at`.
    pub fn run<D: Driver>(&mut self, pause_at: u64, driver: &mut D) -> Result<Event, Halt> {
        let stop_at = pause_at.min(self.budget.limit);
        while self.budget.spent < stop_at {
            self.budget.spent += 1;
            match self.step(stop_at, driver) {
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
    fn step<D: Driver>(&mut self, stop_at: u64, driver: &mut D) -> Result<Option<Event>, Fault> {
        let (program, site) = (self.program, self.at);
        match &program.node(site).comp {
            Comp::Produce(value) => {
                let result = if self.demand == Demand::Result { self.value(value) } else { Word::BLANK };
                return Ok(self.finish::<D>(result));
            }
            Comp::Prim(prim, operands) => return self.run_primitive(*prim, operands, driver),
            Comp::Bind(first, name, rest) => {
                let needed = self.relevance.needs_operand(site, self.demand);
                self.at = *first;
                if let Comp::Prim(prim, operands) = &program.node(*first).comp
                    && !matches!(prim, Prim::Rand | Prim::Uniform)
                {
                    // Nothing overwrites a register meanwhile, so no frame is needed.
                    if needed || !is_silent(*prim) {
                        let result = self.compute(*prim, operands, driver)?;
                        self.assign(*name, result);
                    }
                    self.at = *rest;
                    return Ok(None);
                }
                self.save(self.relevance.live(*rest, self.demand));
                self.frames.push(Frame { site, demand: self.demand });
                self.demand = if needed { Demand::Result } else { Demand::Effects };
                if D::KEEPS_TABLE && self.frames.len() == 1 {
                    if driver.stops_at_bind(site) {
                        return Ok(Some(Event::Bind));
                    }
                    self.seek_shortcut(stop_at);
                }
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

    #[inline(always)]
    fn finish<D: Driver>(&mut self, result: Word) -> Option<Event> {
        if D::KEEPS_TABLE && self.frames.len() == 1 {
            self.note_shortcut(result);
        }
        (!self.give(result)).then(|| Event::Returned(if self.demand == Demand::Result { result } else { Word::BLANK }))
    }

    fn called<D: Driver>(&self) -> Option<Event> {
        (D::KEEPS_TABLE && self.frames.is_empty()).then_some(Event::TailCall)
    }

    #[inline]
    pub(super) fn push_argument(&mut self, callee: CompId, argument: &Value) {
        let word = if self.relevance.needs_operand(self.at, self.demand) { self.value(argument) } else { Word::BLANK };
        self.arguments.push(word);
        self.at = callee;
    }

    #[inline]
    pub(super) fn force(&mut self, thunk: &Value) {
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

    fn run_primitive<D: Driver>(
        &mut self,
        prim: Prim,
        operands: &[Value],
        driver: &mut D,
    ) -> Result<Option<Event>, Fault> {
        let result = match prim {
            _ if self.demand == Demand::Effects && is_silent(prim) => Word::BLANK,
            Prim::Uniform => return Ok(Some(Event::Uniform)),
            Prim::Rand => match self.value(&operands[0]) {
                count if count.as_small().is_some_and(|count| count <= 1) => Word::ZERO,
                count => return Ok(Some(Event::Rand(count))),
            },
            _ => self.compute(prim, operands, driver)?,
        };
        Ok(self.finish::<D>(result))
    }

    #[inline]
    fn compute(&mut self, prim: Prim, operands: &[Value], driver: &mut impl Driver) -> Result<Word, Fault> {
        let left = self.value(&operands[0]);
        if prim == Prim::Charge {
            return self.charge(left).map(|()| Word::BLANK);
        }
        let right = operands.get(1).map_or(Word::ZERO, |operand| self.value(operand));
        operands.iter().zip([left, right]).for_each(|(written, word)| driver.saw_operand(written, word, &self.heap));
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
}
