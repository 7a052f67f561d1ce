//! Plain iteration from 0 in floating point, which shares no reasoning with the solver or the checker.

use std::collections::BTreeMap;

use crate::algebra::dense::Dense;
use crate::algebra::{Atom, Cond, Expr, FoldKind, Function, Kind, Poly, Relation, Unknown, Var, complex};
use crate::base::number::RationalExt;
use crate::recurrence::System;

const SWEEPS: usize = 1500;
/// A call with a larger first argument counts as 0, so that a walk has finitely many states.
const BARRIER: f64 = 400.0;

pub struct Iteration<'a> {
    system: &'a System,
    /// Later entries hide earlier ones.
    scope: Vec<(Var, f64)>,
    values: BTreeMap<(Unknown, Vec<u64>), f64>,
    /// The calls, in the order in which they were first met.
    states: Vec<(Unknown, Vec<u64>)>,
}

impl<'a> Iteration<'a> {
    pub fn new(system: &'a System, scope: Vec<(Var, f64)>) -> Iteration<'a> {
        Iteration { system, scope, values: BTreeMap::new(), states: Vec::new() }
    }

    /// The value of an expression over unknowns, and whether the iteration came to rest.
    pub fn limit(&mut self, expr: &Expr) -> (f64, bool) {
        self.value(expr);
        for _ in 0..SWEEPS {
            let (states, mut has_moved) = (self.states.clone(), false);
            for state in states.iter().rev() {
                let (equation, outer) = (self.system.equation(state.0), self.scope.len());
                self.scope.extend(equation.params.iter().cloned().zip(state.1.iter().map(|x| f64::from_bits(*x))));
                let new = self.value(&equation.body);
                self.scope.truncate(outer);
                let old = self.values.insert(state.clone(), new).unwrap();
                has_moved |= (new - old).abs() > 1e-13 * new.abs();
            }
            let value = self.value(expr);
            if !has_moved && states.len() == self.states.len() {
                return (value, true);
            }
        }
        (self.value(expr), false)
    }

    pub fn holds(&mut self, cond: &Cond) -> bool {
        match cond {
            Cond::Const(holds) => *holds,
            Cond::And(parts) => parts.iter().all(|part| self.holds(part)),
            Cond::Or(parts) => parts.iter().any(|part| self.holds(part)),
            Cond::Is(expr, Relation::NonNegative) => self.value(expr) >= 0.0,
            Cond::Is(expr, Relation::Positive) => self.value(expr) > 0.0,
            Cond::Is(expr, Relation::Zero) => self.value(expr) == 0.0,
            Cond::Is(expr, Relation::NonZero) => self.value(expr) != 0.0,
        }
    }

    pub fn value(&mut self, expr: &Expr) -> f64 {
        let below: f64 = expr.denominator().iter().map(|(poly, count)| self.poly(poly).powi(*count as i32)).product();
        self.poly(expr.numerator()) / below
    }

    fn poly(&mut self, poly: &Poly) -> f64 {
        let mut total = 0.0;
        for (monomial, coefficient) in poly.terms() {
            let factors: Vec<_> = monomial.factors().iter().map(|(atom, count)| self.atom(atom).powi(*count)).collect();
            if !factors.contains(&0.0) || factors.iter().any(|factor| factor.is_nan()) {
                total += coefficient.as_f64() * factors.iter().product::<f64>();
            }
        }
        total
    }

    fn atom(&mut self, atom: &Atom) -> f64 {
        let factorial = |n: f64| if n < 0.0 { f64::NAN } else { (1..=n as i64).map(|i| i as f64).product() };
        match atom.kind() {
            Kind::Var(var) => self.scope.iter().rfind(|(own, _)| own == var).unwrap().1,
            Kind::Call(unknown, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|argument| self.value(argument) + 0.0).collect();
                if arguments.first().is_some_and(|first| first.abs() > BARRIER) {
                    return 0.0;
                }
                let state = (*unknown, arguments.into_iter().map(f64::to_bits).collect::<Vec<_>>());
                *self.values.entry(state.clone()).or_insert_with(|| {
                    self.states.push(state);
                    0.0
                })
            }
            Kind::Apply(function, arguments) => {
                let (x, k) = (self.value(&arguments[0]), arguments.get(1).map_or(0.0, |k| self.value(k)));
                match function {
                    Function::Harmonic(order) => (1..=x as i64).map(|i| (i as f64).powi(-(*order as i32))).sum(),
                    Function::Factorial => factorial(x),
                    Function::Binomial if k < 0.0 || k > x => 0.0,
                    Function::Binomial => factorial(x) / factorial(k) / factorial(x - k),
                    Function::Floor => (x + 1e-9).floor(),
                    Function::Log => x.ln(),
                    Function::Approximate => x,
                    Function::PowerSum => {
                        let weights = arguments[1..].iter().map(|weight| weight.as_rational().unwrap());
                        let roots = complex::roots(&Dense::characteristic(&weights.collect::<Vec<_>>())).unwrap();
                        roots.iter().map(|root| root.norm().powf(x) * (root.im.atan2(root.re) * x).cos()).sum()
                    }
                }
            }
            Kind::Power(base, exponent) => self.value(base).powf(self.value(exponent)),
            Kind::Ite(cond, yes, no) => {
                let holds = self.holds(cond);
                self.value(if holds { yes } else { no })
            }
            Kind::Nondeterministic(parts) => parts.iter().map(|part| self.value(part)).fold(f64::MIN, f64::max),
            Kind::Fold(fold) => {
                let (index, body) = fold.open();
                let terms = (self.value(&fold.low) as i64..=self.value(&fold.high).min(BARRIER) as i64).map(|at| {
                    self.scope.push((index.clone(), at as f64));
                    let term = self.value(&body);
                    self.scope.pop();
                    term
                });
                match fold.kind {
                    FoldKind::Sum => terms.sum(),
                    FoldKind::Product => terms.product(),
                    FoldKind::Any => terms.fold(f64::MIN, f64::max),
                    FoldKind::Integral => f64::NAN,
                }
            }
            Kind::Infinity => f64::INFINITY,
            Kind::Undefined => f64::NAN,
        }
    }
}
