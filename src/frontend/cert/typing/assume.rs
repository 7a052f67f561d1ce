//! `assume` declarations. The subject is checked as a function of its free names, and a bound as a formula in them.
//!
//! `assume E[length (f n)] = O(sqrt n)` has the subject `\n. length (f n)` and the bound `sqrt` of its first size.

use foldhash::HashSet;

use super::checker::Checker;
use super::declarations::Global;
use super::dependencies::FreeNames;
use super::numbers::Number;
use super::term::{Term, TermKind};
use super::types::Ty;
use crate::base::diagnostic::{Diagnostic, quoted};
use crate::base::number::Rational;
use crate::base::text::MAX_NESTING;
use crate::calculus::{Assumed, Bound, Entry, LIST, Operation, Type};
use crate::frontend::cert::syntax::{Arithmetic, Assume, Binary, Expr, ExprKind, Statement, Unary};

const FUNCTIONS: [(&str, Operation, usize); 6] = [
    ("sqrt", Operation::Sqrt, 1),
    ("log", Operation::Log, 1),
    ("floor", Operation::Floor, 1),
    ("ceil", Operation::Ceil, 1),
    ("min", Operation::Min, 2),
    ("max", Operation::Max, 2),
];

fn name_of(expr: &Expr) -> Option<&str> {
    if let ExprKind::Name(name) = &**expr.ungrouped() { Some(name) } else { None }
}

impl<'a> Checker<'a> {
    /// The names that stand for any value. An unknown name that is called is a slip, and is not among them.
    pub fn free_names(&self, assume: &'a Assume) -> Vec<&'a str> {
        let called = |expr: &'a Expr| if let ExprKind::Apply(head, _) = &**expr { name_of(head) } else { None };
        let mut excluded: HashSet<_> = assume.subject.descendants().filter_map(called).collect();
        excluded.extend(name_of(&assume.subject));
        let mut names = FreeNames::of(&assume.subject).names;
        names.retain(|name| self.declared.global(name, false).is_none() && excluded.insert(name));
        names
    }

    /// The subject as a function of its free names, and the type of that function.
    pub fn assumed_subject(&mut self, assume: &'a Assume) -> (Term, Ty) {
        let (mark, names) = (self.scope.mark(), self.free_names(assume));
        let types: Vec<_> = names.iter().map(|_| self.types.unknown()).collect();
        let locals = names.iter().zip(&types).map(|(name, &ty)| self.scope.bind(name, ty, false)).collect();
        let (number, _) = self.types.number(Number::ANY);
        let mut wanted = self.types.returns(number);
        if matches!(assume.statement, Statement::Order) {
            let compared = self.types.unknown();
            wanted = self.types.function(&[compared, compared], wanted);
        }
        let body = self.computation(&assume.subject, wanted);
        self.scope.leave(mark);
        (Term::new(assume.span, TermKind::Lambda(locals, body)), self.types.function(&types, wanted))
    }

    pub fn claim(&self, assume: &Assume, subject: &Entry) -> Result<Assumed, Diagnostic> {
        Ok(match &assume.statement {
            Statement::MeanAtMost(bound) => Assumed::MeanAtMost(self.bound(bound, subject, 0)?),
            Statement::MeanGrowsAs(bound) => Assumed::MeanGrowsAs(self.bound(bound, subject, 0)?),
            Statement::Order => Assumed::Order,
        })
    }

    fn bound(&self, expr: &Expr, subject: &Entry, depth: usize) -> Result<Bound, Diagnostic> {
        let refusal = |headline: &str| Diagnostic::new(headline).label(expr.span, "here");
        let unsupported = || {
            let hint = "a bound may use sizes, params, arithmetic, `sqrt`, `log`, `floor`, `ceil`, `min` and `max`";
            refusal("this cannot stand in a bound").hint(hint)
        };
        if depth > MAX_NESTING {
            return Err(refusal(&format!("a bound is nested more than {MAX_NESTING} deep")));
        }
        let inner = |expr| self.bound(expr, subject, depth + 1);
        let position = |name| subject.arguments.iter().position(|each| each.name.as_deref() == Some(name));
        match &**expr.ungrouped() {
            ExprKind::Number(number) => Ok(Bound::Number(number.clone())),
            ExprKind::Name(name) => match (position(name), self.declared.global(name, false)) {
                (Some(index), _) if matches!(subject.arguments[index].ty, Type::Tuple(_) | Type::Thunk) => {
                    Err(refusal(&format!("{} has no size", quoted(name))))
                }
                (Some(index), _) => Ok(Bound::Size(index)),
                (None, Some(Global::Param(index))) => Ok(Bound::Param(index)),
                _ => Err(refusal(&format!("{} is not a size in `E[...]`, nor a `param`", quoted(name)))),
            },
            ExprKind::Unary(Unary::Negate, operand) => {
                Ok(Bound::Apply(Operation::Subtract, vec![Bound::Number(Rational::ZERO), inner(operand)?]))
            }
            ExprKind::Binary(Binary::Arithmetic(operator), left, right) => {
                let operands = vec![inner(left)?, inner(right)?];
                let operation = match operator {
                    Arithmetic::Add => Operation::Add,
                    Arithmetic::Subtract => Operation::Subtract,
                    Arithmetic::Multiply => Operation::Multiply,
                    Arithmetic::Divide => Operation::Divide,
                    Arithmetic::Power => Operation::Power,
                    Arithmetic::Div => {
                        return Ok(Bound::Apply(Operation::Floor, vec![Bound::Apply(Operation::Divide, operands)]));
                    }
                    Arithmetic::Mod => return Err(unsupported()),
                };
                Ok(Bound::Apply(operation, operands))
            }
            ExprKind::Apply(head, arguments) if name_of(head) == Some("length") && arguments.len() == 1 => {
                let is_list = |&index: &usize| matches!(subject.arguments[index].ty, Type::Data(LIST, _));
                name_of(&arguments[0]).and_then(position).filter(is_list).map(Bound::Size).ok_or_else(unsupported)
            }
            ExprKind::Apply(head, arguments) => {
                let fits =
                    |(name, _, count): &(&str, _, usize)| name_of(head) == Some(name) && *count == arguments.len();
                let (_, operation, _) = FUNCTIONS.into_iter().find(fits).ok_or_else(unsupported)?;
                Ok(Bound::Apply(operation, arguments.iter().map(inner).collect::<Result<_, _>>()?))
            }
            _ => Err(unsupported()),
        }
    }
}
