//! Instructions over the slots of a frame.
//!
//! A function starts with its own closure in slot 0, then what that closure captured, then the arguments of its leading
//! lambdas. It leaves its result in slot 0. Frames overlap: a callee's starts at the slot where its caller wants the
//! result, since every slot from there on is a temporary.

use crate::base::diagnostic::Span;
use crate::base::number::Rational;
use crate::calculus::Prim;
use crate::semantics::heap::Word;

/// A place in the current frame.
pub type Slot = u32;
/// An index into [`Code::instructions`].
pub type Address = u32;

pub struct Code {
    pub(super) instructions: Vec<Instruction>,
    /// The source of each instruction.
    pub(super) spans: Vec<Option<Span>>,
    /// The first is the entry. The tag of a closure is an index into these.
    pub(super) functions: Vec<Function>,
}

#[derive(Clone, Copy)]
pub struct Function {
    pub start: Address,
    pub arity: u32,
    pub slots: u32,
}

#[derive(Clone, Copy)]
pub enum Callee {
    /// A function that captures nothing.
    Known(u32),
    Closure(Slot),
}

/// A branch goes on to the next instruction on its first way, and to `other` on its second.
#[rustfmt::skip]
#[repr(u8)]
pub enum Instruction {
    Constant { to: Slot, word: Word },
    /// A number that does not fit in a word.
    Number { to: Slot, number: Box<Rational> },
    Copy { to: Slot, from: Slot },
    Build { to: Slot, tag: u32, fields: Box<[Slot]> },
    /// [`Instruction::Build`] with two fields, as most objects have.
    Pair { to: Slot, tag: u32, fields: [Slot; 2] },
    /// Copies the fields of a tuple to the slots from `to` on.
    Split { to: Slot, tuple: Slot },
    /// Splits the subject likewise, and goes to the arm of its constructor.
    Case { to: Slot, subject: Slot, first_tag: u32, arms: Box<[Address]> },
    IfZero { guard: Slot, other: Address },
    /// A choice whose bias is known beforehand.
    Toss { bias: f64, other: Address },
    Choose { bias: Slot, other: Address },
    Jump(Address),
    Pop { to: Slot },
    /// Pushes the arguments in order. With no slot for its result, it is a tail call.
    Call { to: Option<Slot>, callee: Callee, arguments: Box<[Slot]> },
    Return(Slot),
    Charge(Slot),
    Uniform { to: Slot },
    Rand { to: Slot, count: Slot },
    Compute { to: Slot, prim: Prim, left: Slot, right: Slot },
}
