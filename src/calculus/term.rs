//! Core terms. Values are; computations do.
//!
//! `x <- rand n; charge (x + 1)` is
//! `Bind(Prim(Rand, [n]), x, Bind(Prim(Add, [x, 1]), t, Prim(Charge, [t])))`.
//!
//! Computations live in an arena, so a long sequence is no deep structure and a closure is an index with the
//! values of that computation's free variables. Terms carry no types: a definition is elaborated once for each
//! choice of number types that changes what it does.

use super::{Assumed, Entry, Suspects, Type};
use crate::base::diagnostic::Span;
use crate::base::number::Rational;

/// A local variable, unique in the program: an index into [`Program::var_names`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(pub usize);

/// An index into [`Program::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CompId(pub usize);

/// An index into [`Program::defs`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DefId(pub usize);

/// An index into [`Program::constructors`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConId(pub usize);

/// An index into [`Program::types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(pub usize);

/// The type of lists.
pub const LIST: TypeId = TypeId(0);
/// The empty list.
pub const NIL: ConId = ConId(0);
/// A head and a tail.
pub const CONS: ConId = ConId(1);

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Var(VarId),
    Number(Rational),
    /// A `param`: an index into [`Program::params`].
    Param(usize),
    /// `()` is the empty tuple.
    Tuple(Vec<Value>),
    Con(ConId, Vec<Value>),
    /// A whole list, kept flat so that a long literal is not deep.
    List(Vec<Value>),
    Thunk(CompId),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Comp {
    Produce(Value),
    /// Runs the first, names its result unless that is dropped, and runs the second.
    Bind(CompId, Option<VarId>, CompId),
    Force(Value),
    /// Pops an argument.
    Lambda(VarId, CompId),
    /// Pushes an argument.
    Apply(CompId, Value),
    /// Runs the body with the variable bound to a thunk of this very computation.
    Fix(VarId, CompId),
    /// Runs a definition's body.
    Def(DefId),
    /// The first branch is for zero.
    IfZero(Value, CompId, CompId),
    /// Names the parts of a tuple.
    Split(Value, Vec<VarId>, CompId),
    /// One arm for each constructor of the type, in the order of declaration. Arms may share a body.
    Case(Value, Vec<Arm>),
    /// The first branch has the given probability, clamped to [0, 1].
    Choice(Value, CompId, CompId),
    Prim(Prim, Vec<Value>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    pub constructor: ConId,
    pub fields: Vec<VarId>,
    pub body: CompId,
}

/// An operation with all its operands. One that *fails* is a run-time error: the run stops with no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Prim {
    /// Gives `()`; fails on a negative cost.
    Charge,
    Uniform,
    Rand,
    Add,
    Subtract,
    /// Subtraction that stops at 0.
    Monus,
    Multiply,
    /// Exact; fails on a zero divisor, as `Div` and `Mod` do.
    Divide,
    Div,
    Mod,
    /// The exponent is whole; fails on a negative power of 0.
    Power,
    Negate,
    Floor,
    Ceil,
    /// Gives its whole operand back; fails if that is negative.
    ToNat,
    /// Compares two numbers, and gives 0 for true and 1 for false.
    Compare(Comparison),
    /// Index, list; fails past the end, as `NthDrop` does.
    Nth,
    NthDrop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub comp: Comp,
    /// Sorted, without repeats.
    pub free: Vec<VarId>,
    /// `None` in the prelude.
    pub span: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Def {
    /// As written; the instances of one definition share it.
    pub name: String,
    /// Closed.
    pub body: CompId,
}

#[derive(Clone, Debug)]
pub struct DataType {
    pub name: String,
    pub constructors: Vec<ConId>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: String,
    pub of: TypeId,
    /// [`Type::Variable`] counts the type's own parameters.
    pub fields: Vec<Type>,
}

#[derive(Clone, Debug)]
pub struct Param {
    pub name: String,
    pub range: ParamRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParamRange {
    /// Strictly between 0 and 1.
    Probability,
    /// A real above 0.
    Positive,
    Nat,
}

/// An `assume` declaration.
#[derive(Clone, Debug)]
pub struct Assumption {
    /// As written, on one line, without the keyword.
    pub text: String,
    pub span: Span,
    /// The expression spoken of, as a function of its free names in the order of their first mention.
    pub subject: Entry,
    pub claim: Assumed,
}

/// An elaborated program: what its entry and its assumptions can reach.
#[derive(Clone, Debug)]
pub struct Program {
    pub nodes: Vec<Node>,
    pub defs: Vec<Def>,
    pub types: Vec<DataType>,
    pub constructors: Vec<Constructor>,
    pub params: Vec<Param>,
    /// As written; empty for a variable that elaboration made up.
    pub var_names: Vec<String>,
    pub assumptions: Vec<Assumption>,
    pub entry: Entry,
    pub suspects: Suspects,
}

impl Comp {
    /// The variables, numbers, `param`s and thunks in this node's own values, in no particular order.
    pub fn atoms(&self) -> impl Iterator<Item = &Value> {
        let mut pending: Vec<_> = match self {
            Comp::Produce(value) | Comp::Force(value) | Comp::Apply(_, value) | Comp::Case(value, _) => vec![value],
            Comp::IfZero(value, ..) | Comp::Split(value, ..) | Comp::Choice(value, ..) => vec![value],
            Comp::Prim(_, operands) => operands.iter().collect(),
            Comp::Bind(..) | Comp::Lambda(..) | Comp::Fix(..) | Comp::Def(_) => Vec::new(),
        };
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Value::Tuple(parts) | Value::Con(_, parts) | Value::List(parts) => pending.extend(parts),
                    atom => return Some(atom),
                }
            }
        })
    }
}

impl Program {
    pub fn node(&self, id: CompId) -> &Node {
        &self.nodes[id.0]
    }
}
