//! Finds the subject of an assumption in the program, whatever the names and however its statements are nested.
//!
//! `sieve (points n)` is found in `l <- points (m + 1); kept <- sieve l; scan kept`, after the sum, with `n` for it.

use crate::base::stack::with_stack;
use crate::calculus::{Comp, CompId, Program, Value, VarId};

/// Two computations that take more comparisons than this count as different.
const MAX_COMPARISONS: usize = 2_000;

/// The binds that wait for a statement's result, innermost last.
pub type Waiting = Vec<(Option<VarId>, CompId)>;

/// The first statements of a computation.
pub struct Prefix {
    /// Each with the name of its result. That of the last is left to `waiting`.
    pub statements: Vec<(CompId, Option<VarId>)>,
    pub waiting: Waiting,
}

impl Prefix {
    /// `None` if there are fewer statements, or what follows needs more than the last one's result.
    pub fn of(program: &Program, mut code: CompId, count: usize) -> Option<Prefix> {
        let (mut statements, mut waiting) = (Vec::new(), Waiting::new());
        for left in (0..count).rev() {
            while let Comp::Bind(first, var, rest) = program.node(code).comp {
                waiting.push((var, rest));
                code = first;
            }
            let (var, next) = if left == 0 { (None, code) } else { waiting.pop()? };
            statements.push((code, var));
            code = next;
        }
        let is_needed = |var: VarId| waiting.iter().any(|(_, rest)| program.node(*rest).free.contains(&var));
        (!statements.iter().filter_map(|(_, var)| *var).any(is_needed)).then_some(Prefix { statements, waiting })
    }

    /// The values for the names at which this is the same computation as the site.
    pub fn find(&self, program: &Program, names: &[VarId], site: &Prefix) -> Option<Vec<Value>> {
        let values = vec![None; names.len()];
        let mut matcher = Matcher { program, names, values, bound: Vec::new(), budget: MAX_COMPARISONS };
        let mut pairs = self.statements.iter().zip(&site.statements);
        pairs.all(|(own, other)| matcher.code(own.0, other.0) && matcher.bind(own.1, other.1)).then_some(())?;
        matcher.values.into_iter().collect()
    }
}

struct Matcher<'a> {
    program: &'a Program,
    names: &'a [VarId],
    values: Vec<Option<Value>>,
    /// The variables that are bound within the subject, each with its counterpart.
    bound: Vec<(VarId, VarId)>,
    budget: usize,
}

impl Matcher<'_> {
    fn bind(&mut self, own: Option<VarId>, other: Option<VarId>) -> bool {
        self.bound.extend(own.zip(other));
        own.is_some() == other.is_some()
    }

    fn bind_all(&mut self, own: &[VarId], other: &[VarId]) -> bool {
        self.bound.extend(own.iter().copied().zip(other.iter().copied()));
        own.len() == other.len()
    }

    fn code(&mut self, own: CompId, other: CompId) -> bool {
        self.budget = self.budget.saturating_sub(1);
        let program = self.program;
        self.budget > 0 && with_stack(|| self.comp(&program.node(own).comp, &program.node(other).comp))
    }

    fn comp(&mut self, own: &Comp, other: &Comp) -> bool {
        match (own, other) {
            (Comp::Def(a), Comp::Def(b)) => a == b,
            (Comp::Produce(v), Comp::Produce(w)) | (Comp::Force(v), Comp::Force(w)) => self.value(v, w),
            (Comp::Apply(a, v), Comp::Apply(b, w)) => self.code(*a, *b) && self.value(v, w),
            (Comp::Prim(p, v), Comp::Prim(q, w)) => p == q && self.all(v, w),
            (Comp::Bind(a, x, c), Comp::Bind(b, y, d)) => self.code(*a, *b) && self.bind(*x, *y) && self.code(*c, *d),
            (Comp::Lambda(x, a), Comp::Lambda(y, b)) | (Comp::Fix(x, a), Comp::Fix(y, b)) => {
                self.bind(Some(*x), Some(*y)) && self.code(*a, *b)
            }
            (Comp::IfZero(v, a, c), Comp::IfZero(w, b, d)) | (Comp::Choice(v, a, c), Comp::Choice(w, b, d)) => {
                self.value(v, w) && self.code(*a, *b) && self.code(*c, *d)
            }
            (Comp::Split(v, x, a), Comp::Split(w, y, b)) => {
                self.value(v, w) && self.bind_all(x, y) && self.code(*a, *b)
            }
            (Comp::Case(v, own), Comp::Case(w, other)) => {
                self.value(v, w)
                    && own.iter().zip(other).all(|(a, b)| {
                        a.constructor == b.constructor
                            && self.bind_all(&a.fields, &b.fields)
                            && self.code(a.body, b.body)
                    })
            }
            _ => false,
        }
    }

    fn all(&mut self, own: &[Value], other: &[Value]) -> bool {
        own.len() == other.len() && own.iter().zip(other).all(|(v, w)| with_stack(|| self.value(v, w)))
    }

    fn value(&mut self, own: &Value, other: &Value) -> bool {
        match (own, other) {
            (Value::Var(var), _) => match self.names.iter().position(|name| name == var) {
                Some(at) => self.is_outer(other) && self.values[at].get_or_insert_with(|| other.clone()) == other,
                None => self.bound.iter().any(|(x, y)| x == var && *other == Value::Var(*y)),
            },
            (Value::Thunk(a), Value::Thunk(b)) => self.code(*a, *b),
            (Value::Tuple(v), Value::Tuple(w)) | (Value::List(v), Value::List(w)) => self.all(v, w),
            (Value::Con(c, v), Value::Con(d, w)) => c == d && self.all(v, w),
            _ => own == other,
        }
    }

    /// Whether the value is known before the site runs.
    fn is_outer(&self, value: &Value) -> bool {
        match value {
            Value::Var(var) => self.bound.iter().all(|(_, inner)| inner != var),
            Value::Number(_) | Value::Param(_) => true,
            Value::Tuple(parts) | Value::Con(_, parts) | Value::List(parts) => {
                parts.iter().all(|part| with_stack(|| self.is_outer(part)))
            }
            Value::Thunk(code) => self.program.node(*code).free.iter().all(|var| self.is_outer(&Value::Var(*var))),
        }
    }
}
