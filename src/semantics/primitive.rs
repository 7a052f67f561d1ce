//! The primitives that neither charge nor draw. Small whole numbers take a short cut past the fractions.

use std::borrow::Cow;
use std::cmp::Ordering;

use smallvec::SmallVec;

use super::budget::{Budget, Halt, arithmetic_steps};
use super::heap::{Heap, Word};
use crate::base::number::{MAX_BITS, Rational, RationalExt};
use crate::calculus::{CONS, Comparison, Prim};

/// Why a primitive gave no result.
pub enum Fault {
    /// A run-time error of the program, with its cause.
    Error(&'static str),
    Halt(Halt),
}

impl From<Halt> for Fault {
    fn from(halt: Halt) -> Self {
        Fault::Halt(halt)
    }
}

/// Applies a primitive; one with a single operand ignores `right`, which is then zero.
#[inline(always)]
pub fn apply(prim: Prim, left: Word, right: Word, heap: &mut Heap, budget: &mut Budget) -> Result<Word, Fault> {
    if let (Some(left), Some(right)) = (left.as_small(), right.as_small())
        && let Some(result) = on_small(prim, left, right).and_then(Word::small)
    {
        return Ok(result);
    }
    apply_in_general(prim, left, right, heap, budget)
}

#[inline(never)]
fn apply_in_general(prim: Prim, left: Word, right: Word, heap: &mut Heap, budget: &mut Budget) -> Result<Word, Fault> {
    if matches!(prim, Prim::Nth | Prim::NthDrop) {
        return index_list(prim, left, right, heap, budget);
    }
    let result = on_fractions(prim, &heap.number(left), &heap.number(right), budget)?;
    Ok(heap.store(Cow::Owned(result)))
}

/// `None` leaves the case to the fractions. The operands have two bits to spare, so sums cannot overflow.
#[inline(always)]
fn on_small(prim: Prim, left: i64, right: i64) -> Option<i64> {
    match prim {
        Prim::Add => Some(left + right),
        Prim::Subtract => Some(left - right),
        Prim::Monus => Some((left - right).max(0)),
        Prim::Multiply => left.checked_mul(right),
        Prim::Div if right > 0 => Some(left.div_euclid(right)),
        Prim::Mod if right > 0 => Some(left.rem_euclid(right)),
        Prim::Compare(comparison) => Some(i64::from(!holds(comparison, left.cmp(&right)))),
        _ => None,
    }
}

fn on_fractions(prim: Prim, left: &Rational, right: &Rational, budget: &mut Budget) -> Result<Rational, Fault> {
    budget.spend(arithmetic_steps(left, right))?;
    let result = match prim {
        Prim::Add => left + right,
        Prim::Subtract => left - right,
        Prim::Monus => (left - right).max(Rational::ZERO),
        Prim::Multiply => left * right,
        Prim::Divide | Prim::Div | Prim::Mod if right.is_zero() => return Err(Fault::Error("division by zero")),
        Prim::Divide => left / right,
        Prim::Div => (left / right).floor().into(),
        Prim::Mod => left - right * Rational::from((left / right).floor()),
        Prim::Power => power(left, right, budget)?,
        Prim::Negate => -left,
        Prim::Floor => left.floor().into(),
        Prim::Ceil => left.ceil().into(),
        Prim::ToNat if left.sign_number() < 0 => return Err(Fault::Error("a negative number where a nat is wanted")),
        Prim::ToNat => left.clone(),
        Prim::Compare(comparison) => Rational::from(u8::from(!holds(comparison, left.cmp(right)))),
        Prim::Charge | Prim::Uniform | Prim::Rand | Prim::Nth | Prim::NthDrop => unreachable!("not arithmetic"),
    };
    if result.bits() > MAX_BITS { Err(Halt::HugeNumber.into()) } else { Ok(result) }
}

fn power(base: &Rational, exponent: &Rational, budget: &mut Budget) -> Result<Rational, Fault> {
    if base.is_zero() && exponent.sign_number() < 0 {
        return Err(Fault::Error("a negative power of zero"));
    }
    let count = match exponent.as_i64() {
        Some(count) => count,
        // For 0, 1 and -1 only the parity of the exponent matters.
        None if base.bits() <= 1 => 2 + i64::from(!(exponent / Rational::from(2)).is_int()),
        None => return Err(Halt::HugeNumber.into()),
    };
    let bits = (base.bits() as u64 - 1).saturating_mul(count.unsigned_abs());
    if bits > MAX_BITS as u64 {
        return Err(Halt::HugeNumber.into());
    }
    budget.spend((bits / 64).pow(2) / if base.is_int() { 16 } else { 1 })?;
    Ok(base.checked_pow(count).ok_or(Halt::HugeNumber)?)
}

fn holds(comparison: Comparison, order: Ordering) -> bool {
    match comparison {
        Comparison::Equal => order.is_eq(),
        Comparison::NotEqual => order.is_ne(),
        Comparison::Less => order.is_lt(),
        Comparison::LessOrEqual => order.is_le(),
        Comparison::Greater => order.is_gt(),
        Comparison::GreaterOrEqual => order.is_ge(),
    }
}

fn index_list(prim: Prim, index: Word, list: Word, heap: &mut Heap, budget: &mut Budget) -> Result<Word, Fault> {
    const PAST_THE_END: Fault = Fault::Error("an index past the end of the list");
    let index = index.as_small().ok_or(PAST_THE_END)?;
    let mut passed = SmallVec::<[Word; 8]>::new();
    let mut rest = list;
    let element = loop {
        budget.spend(2)?;
        let &[head, tail] = heap.fields(rest) else { return Err(PAST_THE_END) };
        rest = tail;
        if passed.len() as i64 == index {
            break head;
        }
        passed.push(head);
    };
    if prim == Prim::Nth {
        return Ok(element);
    }
    let others = passed.into_iter().rev().fold(rest, |tail, head| heap.pair(CONS.0, head, tail));
    Ok(heap.object(0, &[element, others]))
}
