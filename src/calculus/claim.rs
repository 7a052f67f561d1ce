//! What an `assume` declaration says about its subject.

use super::{Assumption, Comp, CompId, DefId, Program, Value, VarId};
use crate::base::number::Rational;

#[derive(Clone, Debug, PartialEq)]
pub enum Assumed {
    /// `E[subject] <= bound`
    MeanAtMost(Bound),
    /// `E[subject] = O(bound)`
    MeanGrowsAs(Bound),
    /// The subject's last two arguments, which follow its free names, are compared by a strict total order.
    Order,
}

/// A real function of the sizes of the subject's arguments.
#[derive(Clone, Debug, PartialEq)]
pub enum Bound {
    Number(Rational),
    /// An index into [`Program::params`](super::Program::params).
    Param(usize),
    /// The size of the subject's argument with this index.
    Size(usize),
    Apply(Operation, Vec<Bound>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Add,
    /// Does not stop at 0.
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Floor,
    Ceil,
    Sqrt,
    /// Natural.
    Log,
}

/// The subject of `assume order (f x 2)`: the definition `f`, and the arguments before the two that are compared.
#[derive(Clone, Debug)]
pub struct OrderCall {
    pub def: DefId,
    /// Each is a constant, or a variable that occurs once and stands for anything.
    pub fixed: Vec<Value>,
}

impl Program {
    /// The variables for the free names of the subject, and the computation under them.
    pub fn subject(&self, assumption: &Assumption) -> (Vec<VarId>, CompId) {
        let count = assumption.subject.arguments.iter().filter(|argument| argument.name.is_some()).count();
        let (mut names, mut code) = (Vec::new(), self.defs[assumption.subject.def.0].body);
        while let Comp::Lambda(var, body) = self.node(code).comp
            && names.len() < count
        {
            names.push(var);
            code = body;
        }
        (names, code)
    }

    /// `None` if the assumption is not of an order, or its subject has another form.
    pub fn order_call(&self, assumption: &Assumption) -> Option<OrderCall> {
        let (mut code, mut fixed) = (self.subject(assumption).1, Vec::new());
        while let Comp::Apply(callee, value) = &self.node(code).comp {
            let is_new_name = matches!(value, Value::Var(_)) && !fixed.contains(value);
            (is_new_name || self.is_same_constant(value, value)).then_some(())?;
            fixed.insert(0, value.clone());
            code = *callee;
        }
        let Comp::Def(def) = self.node(code).comp else { return None };
        (assumption.claim == Assumed::Order).then_some(OrderCall { def, fixed })
    }

    /// Whether both are the same number, `param` or definition, or the same tuple of such.
    pub fn is_same_constant(&self, a: &Value, b: &Value) -> bool {
        match (a, b) {
            (Value::Number(_) | Value::Param(_), _) => a == b,
            (Value::Thunk(a), Value::Thunk(b)) => {
                matches!(self.node(*a).comp, Comp::Def(_)) && self.node(*a).comp == self.node(*b).comp
            }
            (Value::Tuple(a), Value::Tuple(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| self.is_same_constant(a, b))
            }
            _ => false,
        }
    }
}
