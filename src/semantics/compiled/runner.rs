//! Runs compiled code from its entry to its end. A step is one instruction, or its worth of arithmetic on fractions.

use std::borrow::Cow;

use rand::Rng;

use super::code::{Address, Callee, Code, Instruction, Slot};
use super::draws::Draws;
use super::upkeep::{Limit, Memory, Moment, Upkeep};
use crate::base::number::{Rational, RationalExt};
use crate::base::stack::with_stack;
use crate::calculus::{CONS, NIL, Value};
use crate::semantics::budget::{Budget, Halt, arithmetic_steps};
use crate::semantics::heap::{Heap, Word};
use crate::semantics::primitive::{self, Fault};
use crate::semantics::{Failure, Weight};

/// A sum of fractional costs is exact up to this length, so that ten charges of 0.1 cost just what one of 1 does.
const EXACT_COST_BITS: usize = 128;
/// The steps that making a fraction takes.
const FRACTION_STEPS: u64 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Returned,
    Failed(Failure),
    Unfinished(Limit),
}

/// What one run did.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    /// All that it paid, however it ended.
    pub cost: f64,
    pub ending: Ending,
    /// If not, every run on these arguments is the same.
    pub has_drawn: bool,
}

/// Keeps its buffers from one run to the next, and nothing else.
pub struct Runner<'c> {
    code: &'c Code,
    memory: Memory,
}

/// The cost so far is the sum of these.
#[derive(Default)]
struct Paid {
    whole: u128,
    fraction: Rational,
    rounded: f64,
}

impl<'c> Runner<'c> {
    pub fn new(code: &'c Code) -> Self {
        Runner { code, memory: Memory::default() }
    }

    /// Runs the entry on closed, first-order arguments for about `fuel` steps at most.
    pub fn run(&mut self, arguments: &[Value], fuel: u64, rng: &mut impl Rng) -> Run {
        self.memory.clear();
        let heap = &mut self.memory.heap;
        self.memory.arguments.extend(arguments.iter().rev().map(|argument| load(argument, heap)));
        let (mut paid, mut draws) = (Paid::default(), Draws { rng, count: 0 });
        let ending = self.execute(Budget::of(fuel), &mut paid, &mut draws);
        Run { cost: paid.total(), ending, has_drawn: draws.count > 0 }
    }

    fn execute(&mut self, mut budget: Budget, paid: &mut Paid, draws: &mut Draws<impl Rng>) -> Ending {
        let (code, memory) = (self.code, &mut self.memory);
        let mut upkeep = Upkeep::default();
        let (mut base, mut callee, mut given) = (0, Callee::Known(0), &[][..]);
        let mut callers_base = 0;
        'calls: loop {
            let (mut at, in_use) = enter(code, memory, callee, given, callers_base, base);
            if budget.spent >= upkeep.due {
                let moment = Moment { address: at, draws: draws.count, cost: paid.total() };
                if let Err(limit) = upkeep.attend(memory, budget, moment, in_use) {
                    return Ending::Unfinished(limit);
                }
            }
            let Memory { heap, stack, arguments, returns } = &mut *memory;
            let mut frame = &mut stack[base..];
            let mut steps = 0;
            let fault = loop {
                let instruction = &code.instructions[at as usize];
                (at, steps) = (at + 1, steps + 1);
                match *instruction {
                    Instruction::Constant { to, word } => frame[to as usize] = word,
                    Instruction::Number { to, ref number } => {
                        steps += FRACTION_STEPS + number.bits() as u64 / 64;
                        frame[to as usize] = heap.store(Cow::Borrowed(number));
                    }
                    Instruction::Copy { to, from } => frame[to as usize] = frame[from as usize],
                    Instruction::Build { to, tag, ref fields } => {
                        frame[to as usize] = heap.fresh(tag as usize, fields.iter().map(|&slot| frame[slot as usize]));
                    }
                    Instruction::Pair { to, tag, fields: [first, second] } => {
                        frame[to as usize] = heap.pair(tag as usize, frame[first as usize], frame[second as usize]);
                    }
                    Instruction::Split { to, tuple } => unpack(heap.fields(frame[tuple as usize]), frame, to as usize),
                    Instruction::Case { to, subject, first_tag, ref arms } => {
                        let subject = frame[subject as usize];
                        unpack(heap.fields(subject), frame, to as usize);
                        at = arms[heap.tag(subject) - first_tag as usize];
                    }
                    Instruction::IfZero { guard, other } if frame[guard as usize] != Word::ZERO => at = other,
                    Instruction::IfZero { .. } => {}
                    Instruction::Toss { bias, other } => at = if draws.toss(bias) { at } else { other },
                    Instruction::Choose { bias, other } => {
                        let bias = Weight::exact(heap.number(frame[bias as usize]).into_owned()).as_f64();
                        at = if draws.toss(bias) { at } else { other };
                    }
                    Instruction::Jump(target) => at = target,
                    Instruction::Pop { to } => frame[to as usize] = pop(arguments),
                    Instruction::Call { to, callee: next, arguments: ref slots } => {
                        (callee, given, callers_base) = (next, slots, base);
                        if let Some(to) = to {
                            returns.push((at, to));
                            base += to as usize;
                        }
                        budget.spent += steps;
                        continue 'calls;
                    }
                    Instruction::Return(result) => {
                        let Some((address, offset)) = returns.pop() else { return Ending::Returned };
                        frame[0] = frame[result as usize];
                        (at, base) = (address, base - offset as usize);
                        frame = &mut stack[base..];
                    }
                    Instruction::Charge(cost) => match frame[cost as usize].as_small() {
                        Some(small) if small >= 0 => paid.whole += small as u128,
                        _ => match paid.add(&heap.number(frame[cost as usize]), &mut budget) {
                            Ok(()) => {}
                            Err(fault) => break fault,
                        },
                    },
                    Instruction::Uniform { to } => {
                        steps += FRACTION_STEPS;
                        frame[to as usize] = heap.store(Cow::Owned(draws.uniform()));
                    }
                    Instruction::Rand { to, count } => {
                        let count = frame[count as usize];
                        frame[to as usize] = match count.as_small().and_then(|count| Word::small(draws.below(count))) {
                            Some(drawn) => drawn,
                            None => {
                                steps += arithmetic_steps(&heap.number(count), &Rational::ONE);
                                heap.store(Cow::Owned(draws.below_large(&heap.number(count))))
                            }
                        };
                    }
                    Instruction::Compute { to, prim, left, right } => {
                        match primitive::apply(prim, frame[left as usize], frame[right as usize], heap, &mut budget) {
                            Ok(result) => frame[to as usize] = result,
                            Err(fault) => break fault,
                        }
                    }
                }
            };
            return ending_of(&fault, code, at, returns);
        }
    }
}

/// Fills the frame at `base` for a call whose operands are in the frame at `from`. Gives the address to go to, and how
/// much of the stack is in use.
#[inline(always)]
fn enter(
    code: &Code,
    memory: &mut Memory,
    callee: Callee,
    given: &[Slot],
    from: usize,
    base: usize,
) -> (Address, usize) {
    let Memory { heap, stack, arguments, .. } = memory;
    let (closure, function, captured) = match callee {
        Callee::Known(function) => (Word::BLANK, function as usize, &[][..]),
        Callee::Closure(slot) => {
            let closure = stack[from + slot as usize];
            (closure, heap.tag(closure), heap.fields(closure))
        }
    };
    let function = code.functions[function];
    if stack.len() < base + function.slots as usize {
        stack.resize(base + function.slots as usize, Word::BLANK);
    }
    let first = base + 1 + captured.len();
    let end = first + function.arity as usize;
    // The frames overlap, so every operand is read before any is written.
    match (given, function.arity) {
        (&[only], 1) => stack[first] = stack[from + only as usize],
        (&[two, one], 2) => (stack[first], stack[first + 1]) = (stack[from + one as usize], stack[from + two as usize]),
        _ => {
            for &slot in given {
                arguments.push(stack[from + slot as usize]);
            }
            stack[first..end].fill_with(|| pop(arguments));
        }
    }
    stack[base] = closure;
    unpack(captured, stack, base + 1);
    (function.start, end)
}

/// A call of `memcpy` would take longer than the few words that most objects have.
#[inline(always)]
fn unpack(fields: &[Word], frame: &mut [Word], to: usize) {
    match *fields {
        [] => {}
        [only] => frame[to] = only,
        [first, second] => (frame[to], frame[to + 1]) = (first, second),
        _ => frame[to..to + fields.len()].copy_from_slice(fields),
    }
}

#[inline(always)]
fn pop(arguments: &mut Vec<Word>) -> Word {
    arguments.pop().expect("a typed function has its argument")
}

fn ending_of(fault: &Fault, code: &Code, next: Address, returns: &[(Address, Slot)]) -> Ending {
    match *fault {
        Fault::Error(cause) => {
            let waiting = returns.iter().rev().map(|&(address, _)| address);
            let span = std::iter::once(next).chain(waiting).find_map(|after| code.spans[after as usize - 1]);
            Ending::Failed(Failure { span, cause })
        }
        Fault::Halt(Halt::OutOfSteps) => Ending::Unfinished(Limit::Fuel),
        Fault::Halt(_) => Ending::Unfinished(Limit::Digits),
    }
}

fn load(value: &Value, heap: &mut Heap) -> Word {
    let (tag, fields) = match value {
        Value::Number(number) => return heap.store(Cow::Borrowed(number)),
        Value::List(elements) => {
            let empty = heap.object(NIL.0, &[]);
            return elements.iter().rev().fold(empty, |tail, element| {
                let head = load(element, heap);
                heap.pair(CONS.0, head, tail)
            });
        }
        Value::Tuple(parts) => (0, parts),
        Value::Con(constructor, fields) => (constructor.0, fields),
        Value::Var(_) | Value::Param(_) | Value::Thunk(_) => unreachable!("an argument is plain data"),
    };
    let fields: Vec<_> = with_stack(|| fields.iter().map(|field| load(field, heap)).collect());
    heap.object(tag, &fields)
}

impl Paid {
    fn add(&mut self, cost: &Rational, budget: &mut Budget) -> Result<(), Fault> {
        if cost.sign_number() < 0 {
            return Err(Fault::Error("a negative cost"));
        }
        budget.spend(arithmetic_steps(&self.fraction, cost))?;
        self.fraction += cost;
        if self.fraction.bits() > EXACT_COST_BITS {
            self.rounded += std::mem::take(&mut self.fraction).as_f64();
        }
        Ok(())
    }

    fn total(&self) -> f64 {
        let exact = if self.fraction.is_zero() {
            self.whole as f64
        } else {
            (&self.fraction + Rational::from(self.whole)).as_f64()
        };
        exact + self.rounded
    }
}
