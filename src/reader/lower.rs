//! Gives a tree its value in the algebra.
//!
//! `2T(n/2) + Θ(n)` becomes `2·T(⌊n/2⌋) + c·n`, with a new positive symbol `c`.

use std::collections::{BTreeMap, BTreeSet};

use super::token::Builtin;
use super::tree::{Conventions, Node, Op};
use crate::algebra::{Cond, Expr, FoldKind, Sort, Unknown, Var};
use crate::base::diagnostic::{Diagnostic, Span, quoted};
use crate::base::number::{MAX_BITS, MAX_DIGITS, RationalExt};
use crate::base::work;
use crate::notation::arrange::free_name;
use crate::notation::formula::Comparison;
use crate::recurrence::Stance;

pub type Lowered<T = Expr> = Result<T, Diagnostic>;

const HIGHEST_HARMONIC_ORDER: i64 = 100;

/// What a call stands for.
#[derive(Clone)]
pub enum Callee {
    Unknown(Unknown, usize),
    /// A formula over these parameters.
    Term(Vec<Var>, Expr),
}

/// Which of `max` and `min` stand for alternatives, which the solver bounds, and not for a comparison.
#[derive(Clone, Default)]
pub struct Choices {
    pub function: Option<Builtin>,
    /// The places of the choices, where they are known. Otherwise each that is taken of unknowns is one.
    pub marked: Option<Vec<Span>>,
}

#[derive(Default)]
pub struct Lowering {
    /// What the spans point into.
    pub text: String,
    pub callees: BTreeMap<String, Callee>,
    /// A later entry hides an earlier one.
    pub scope: Vec<(String, Expr)>,
    pub choices: Choices,
    pub rounds_arguments: bool,
    /// The constant of each `Θ`, `O` and `Ω`.
    pub orders: Vec<(Var, Stance, Span)>,
    /// The names that a new symbol must avoid.
    pub taken: BTreeSet<String>,
    pub conventions: Conventions,
}

impl Lowering {
    pub fn source(&self, span: Span) -> &str {
        self.text.get(span.start..span.end).unwrap_or_default()
    }

    pub fn invent(&mut self, stem: &str, sort: Sort) -> Var {
        let name = free_name(stem, |name| self.taken.contains(name));
        self.taken.insert(name.clone());
        Var::fresh(&name, sort)
    }

    pub fn with<T>(&mut self, bindings: Vec<(String, Expr)>, task: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        self.scope.extend(bindings);
        let result = task(self);
        self.scope.truncate(outer);
        result
    }

    pub fn all(&mut self, nodes: &[Node]) -> Lowered<Vec<Expr>> {
        nodes.iter().map(|node| self.expr(node)).collect()
    }

    pub fn expr(&mut self, node: &Node) -> Lowered {
        let value = self.unchecked(node)?;
        if !work::spend(1) {
            return Err(
                Diagnostic::new("the formula is too large to work with").label(node.span, "the limit is reached here")
            );
        }
        if value.is_undefined() {
            let fault = Diagnostic::new(format!("{} has no value", quoted(self.source(node.span))));
            return Err(
                fault.label(node.span, format!("undefined, too long once expanded, or past {MAX_DIGITS} digits"))
            );
        }
        Ok(value)
    }

    fn unchecked(&mut self, node: &Node) -> Lowered {
        let Node { op, parts, span } = node;
        Ok(match (op, &parts[..]) {
            (Op::Number(number), _) => Expr::rational(number.clone()),
            (Op::Name(name), _) => match self.scope.iter().rfind(|(bound, _)| bound == name) {
                Some((_, value)) => value.clone(),
                None => {
                    return Err(
                        Diagnostic::new(format!("{} has no meaning here", quoted(name))).label(*span, "this name")
                    );
                }
            },
            (Op::Infinity, _) => Expr::infinity(),
            (Op::Pi, _) => Expr::var(&Var::pi()),
            (Op::Add | Op::Mul, _) if parts.iter().any(|part| part.op == Op::Dots) => self.elided(node)?,
            (Op::Add, _) => self.all(parts)?.into_iter().sum(),
            (Op::Mul, _) => self.all(parts)?.into_iter().product(),
            (Op::Neg, [inner]) => -self.expr(inner)?,
            (Op::Inverse, [inner]) => match self.expr(inner)? {
                zero if zero.is_zero() => return Err(Diagnostic::new("division by zero").label(*span, "this is 0")),
                divisor => divisor.recip(),
            },
            (Op::Pow, [base, exponent]) => power(&self.expr(base)?, &self.expr(exponent)?),
            (Op::Call(name), _) => self.call(name, node)?,
            (Op::Apply(function), _) => self.apply(*function, node)?,
            (Op::Fold(function, index), [body, low, high]) => self.fold(*function, index, [body, low, high], *span)?,
            (Op::Cases, [.., last, otherwise]) if *last == Node::truth(*span) => {
                let rows = parts[..parts.len() - 2].chunks_exact(2).rev();
                rows.into_iter().try_fold(self.expr(otherwise)?, |rest, row| {
                    Ok::<_, Diagnostic>(Expr::ite(self.cond(&row[0])?, self.expr(&row[1])?, rest))
                })?
            }
            (Op::Cases, _) => {
                return Err(Diagnostic::new("cases inside a formula need an `otherwise`").label(*span, "here"));
            }
            (Op::Dots, _) => return Err(super::dots::uneven(*span)),
            _ => return Err(Diagnostic::new("a condition stands where a value should").label(*span, "here")),
        })
    }

    pub fn cond(&mut self, node: &Node) -> Lowered<Cond> {
        let mut inner = || node.parts.iter().map(|part| self.cond(part)).collect::<Lowered<Vec<_>>>();
        Ok(match (&node.op, &node.parts[..]) {
            (Op::And, _) => Cond::all(inner()?),
            (Op::Or, _) => Cond::any(inner()?),
            (Op::Not, _) => Cond::all(inner()?).negated(),
            (Op::Compare(comparison), [left, right]) => {
                let (left, right) = (self.expr(left)?, self.expr(right)?);
                match comparison {
                    Comparison::Less | Comparison::LessOrEqual if right.is_infinity() => Cond::TRUE,
                    Comparison::Equal => left.equals(&right),
                    Comparison::NotEqual => left.differs(&right),
                    Comparison::Less => left.below(&right),
                    Comparison::LessOrEqual => left.at_most(&right),
                    Comparison::Greater => left.above(&right),
                    Comparison::GreaterOrEqual => left.at_least(&right),
                }
            }
            _ => return Err(Diagnostic::new("a value stands where a condition should").label(node.span, "here")),
        })
    }

    fn rounded(&mut self, value: Expr, what: &str) -> Expr {
        if !self.rounds_arguments || value.is_whole() || value.contents().infinity {
            return value;
        }
        if !value.contents().calls {
            self.conventions.add(format!("{what} that is not whole rounds down"));
        }
        value.floor()
    }

    fn call(&mut self, name: &str, node: &Node) -> Lowered {
        let Some(callee) = self.callees.get(name).cloned() else {
            return Err(Diagnostic::new(format!("no equation defines {}", quoted(name))).label(node.span, "used here"));
        };
        let arity = match &callee {
            Callee::Unknown(_, arity) => *arity,
            Callee::Term(params, _) => params.len(),
        };
        if arity != node.parts.len() {
            let plural = if arity == 1 { "" } else { "s" };
            let fault =
                Diagnostic::new(format!("{} takes {arity} argument{plural} where it is first defined", quoted(name)));
            return Err(fault.label(node.span, format!("here it has {}", node.parts.len())));
        }
        let orders = self.orders.len();
        let arguments = self.all(&node.parts)?;
        if let Some((.., span)) = self.orders.get(orders) {
            let fault =
                Diagnostic::new("an argument must be exact").label(*span, "this is only known up to a constant");
            return Err(fault.hint("write a number in its place, as in `T(n/2 + 3)`"));
        }
        let arguments: Vec<_> = arguments.into_iter().map(|argument| self.rounded(argument, "an argument")).collect();
        Ok(match callee {
            Callee::Unknown(unknown, _) => Expr::call(unknown, arguments),
            Callee::Term(params, body) => body.substitute(&params.into_iter().zip(arguments).collect::<Vec<_>>()),
        })
    }

    fn is_choice(&self, function: Builtin, has_calls: bool, span: Span) -> bool {
        let Choices { function: chosen, marked } = &self.choices;
        *chosen == Some(function) && marked.as_ref().map_or(has_calls, |spans| spans.contains(&span))
    }

    fn apply(&mut self, function: Builtin, node: &Node) -> Lowered {
        let arguments = self.all(&node.parts)?;
        let has_calls = arguments.iter().any(|argument| argument.contents().calls);
        Ok(match (function, &arguments[..]) {
            (Builtin::Log, [x]) => x.log(),
            (Builtin::Log2, [x]) => x.log() / Expr::int(2).log(),
            (Builtin::Log10, [x]) => x.log() / Expr::int(10).log(),
            (Builtin::Floor, [x]) => x.floor(),
            (Builtin::Ceil, [x]) => x.ceil(),
            (Builtin::Abs, [x]) => x.larger(&-x),
            (Builtin::Mod, [x, modulus]) => x - modulus * (x / modulus).floor(),
            (Builtin::Power, [base, exponent]) => power(base, exponent),
            (Builtin::Factorial, [n]) => self.rounded(n.clone(), "an argument").factorial(),
            (Builtin::Binomial, [n, k]) => {
                self.rounded(n.clone(), "an argument").binomial(&self.rounded(k.clone(), "an argument"))
            }
            (Builtin::Harmonic, [n]) => self.rounded(n.clone(), "an argument").harmonic(1),
            (Builtin::Harmonic, [n, order]) => match order.as_i64() {
                Some(order @ 1..=HIGHEST_HARMONIC_ORDER) => {
                    self.rounded(n.clone(), "an argument").harmonic(order as u32)
                }
                _ => Expr::undefined(),
            },
            (Builtin::Max | Builtin::Min, [_, _, ..]) if self.is_choice(function, has_calls, node.span) => {
                Expr::either(arguments)
            }
            (Builtin::Max, [first, rest @ ..]) if !rest.is_empty() => {
                rest.iter().fold(first.clone(), |best, next| best.larger(next))
            }
            (Builtin::Min, [first, rest @ ..]) if !rest.is_empty() => {
                rest.iter().fold(first.clone(), |best, next| best.smaller(next))
            }
            (Builtin::Theta | Builtin::BigO | Builtin::Omega, [growth]) if !has_calls && self.rounds_arguments => {
                let side = match function {
                    Builtin::Theta => Stance::Equal,
                    Builtin::BigO => Stance::AtMost,
                    _ => Stance::AtLeast,
                };
                let constant = self.invent("c", Sort::Positive);
                let (whole, inner) = (quoted(self.source(node.span)), quoted(self.source(node.parts[0].span)));
                let name = constant.name();
                self.conventions.add(match growth.is_one() {
                    true => format!("{whole} stands for some constant {name} > 0"),
                    false => format!("{whole} stands for {inner} times some constant {name} > 0"),
                });
                self.orders.push((constant.clone(), side, node.span));
                Expr::var(&constant) * growth
            }
            _ => return Err(Diagnostic::new("a function has arguments that it cannot take").label(node.span, "here")),
        })
    }

    fn fold(&mut self, function: Builtin, name: &str, [body, low, high]: [&Node; 3], span: Span) -> Lowered {
        let is_real = function == Builtin::Integral;
        let index = Var::fresh(name, if is_real { Sort::Real } else { Sort::Int });
        let (mut low, mut high) = (self.expr(low)?, self.expr(high)?);
        if !is_real {
            (low, high) = (self.rounded(low, "a limit"), self.rounded(high, "a limit"));
        }
        let body = self.with(vec![(name.to_owned(), Expr::var(&index))], |inner| inner.expr(body))?;
        let kind = match function {
            Builtin::Sum => FoldKind::Sum,
            Builtin::Product => FoldKind::Product,
            Builtin::Integral => FoldKind::Integral,
            _ if self.choices.function == Some(function) => FoldKind::Any,
            _ => {
                let fault = Diagnostic::new("`max` and `min` cannot be mixed where one of them is over a range");
                return Err(fault.label(span, "this one is"));
            }
        };
        let fold = Expr::fold(kind, &index, &low, &high, &body);
        if kind != FoldKind::Any || body.contents().calls || (low.contents() | high.contents()).infinity {
            return Ok(fold);
        }
        // The rules take such a range not to be empty. A saved report may let it be so, and then means its first value.
        Ok(Expr::ite(low.at_most(&high), fold, body.with(&index, &low)))
    }
}

/// Undefined where a number in the exponent alone would take the value past the limit.
fn power(base: &Expr, exponent: &Expr) -> Expr {
    let is_huge = exponent.numerator().terms().iter().any(|(_, factor)| factor.as_f64().abs() > MAX_BITS as f64);
    if is_huge && !base.is_one() { Expr::undefined() } else { base.pow(exponent) }
}
