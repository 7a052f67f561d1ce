//! Tries the equations of a saved report at a few points, for the faults that an edit by hand brings in.
//!
//! The solver takes a report's word that each equation is closed, and monotone unless its role says otherwise. With
//! `T(n) = n - T(n - 1)`, the right side at `n = 1` falls from 1 to 0 as the call rises from 0 to 1, so it is refused.

use std::cell::RefCell;

use super::lower::Lowered;
use crate::algebra::{Cond, Evaluator, Expr, Extreme, Facts, Number, Real, Unknown, Var, work};
use crate::diagnostic::{Diagnostic, quoted};
use crate::number::{Rational, ratio, whole};
use crate::recurrence::{Equation, Role, System, sites};

/// The values that each parameter takes, by their number.
const TRIED: [&[i64]; 4] =
    [&[0], &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 30, 5000, 1 << 40], &[0, 1, 2, 3, 5], &[0, 1, 2, 5]];
const VALUE_STEPS: u64 = 20_000;
/// How many of the calls at one point are raised in turn.
const MOST_RAISED: usize = 6;
const TOLERANCE: f64 = 1e-9;

/// One equation at one point.
struct Trial<'a> {
    system: &'a System,
    equation: &'a Equation,
    point: Vec<(Var, Rational)>,
}

impl Trial<'_> {
    fn holds(&self, cond: &Cond) -> Option<bool> {
        Evaluator::new(&self.point, Extreme::Largest, &mut |_, _| None).holds(cond)
    }

    fn value(&self, extreme: Extreme, call: &dyn Fn(Unknown, &[Rational]) -> Rational) -> Option<Number> {
        let calls = &mut |callee, at: Vec<Rational>| Some(Number::Finite(Real::Exact(call(callee, &at))).into());
        work::within(VALUE_STEPS, || Evaluator::new(&self.point, extreme, calls).value(&self.equation.body)?.number())
    }

    /// Whether a call outside a domain counts.
    fn is_open(&self) -> Option<bool> {
        let with = |outside: i64| {
            self.value(Extreme::Largest, &|callee, arguments| {
                let callee = self.system.equation(callee);
                let is_misfit = |(param, at): (&Var, &Rational)| param.sort().is_integer() && !at.is_int();
                let admitted = callee.admits(&arguments.iter().cloned().map(Expr::rational).collect::<Vec<_>>());
                let is_outside =
                    callee.params.iter().zip(arguments).any(is_misfit) || self.holds(&admitted) == Some(false);
                whole(if is_outside { outside } else { 1 })
            })
        };
        // So high that no other alternative hides it.
        Some(with(0)? != with(1 << 50)?)
    }

    /// Whether the right side is negative, or falls as one call rises and then the others.
    fn falls(&self) -> Option<bool> {
        let with = |call: &dyn Fn(Unknown, &[Rational]) -> Rational| match self.value(Extreme::Smallest, call)? {
            Number::Finite(real) => Some(real.as_f64()),
            Number::Infinite => Some(f64::INFINITY),
        };
        let met = RefCell::new(Vec::new());
        let most = with(&|callee, arguments| {
            met.borrow_mut().push((callee, arguments.to_vec()));
            whole(1)
        })?;
        let least = with(&|_, _| whole(0))?;
        let mut steps = vec![(0.0, least)];
        for (raised, at) in met.take().iter().take(MOST_RAISED) {
            let between = with(&|callee, arguments| ratio((callee == *raised && arguments == at).into(), 2))?;
            steps.extend([(least, between), (between, most)]);
        }
        Some(steps.iter().any(|(before, after)| *after < before - TOLERANCE * (1.0 + before.abs())))
    }
}

/// `covered` is the condition that some case applies, and `globals` has a value for each symbol.
pub fn check(system: &System, equation: &Equation, covered: &Cond, globals: &[(Var, Rational)]) -> Lowered<()> {
    let calls = sites(&equation.body, &Facts::default());
    let is_nested = covered.contents().calls
        || calls.iter().flat_map(|site| &site.arguments).any(|argument| argument.contents().calls);
    let is_whole = equation.params.iter().all(|param| param.sort().is_integer());
    let is_fit = is_whole && !is_nested && equation.role != Role::Result;
    let Some(tried) = TRIED.get(equation.params.len()).filter(|_| is_fit) else { return Ok(()) };
    let is_least = equation.role.is_least() && calls.iter().all(|site| system.equation(site.unknown).role.is_least());
    let count = equation.params.len() as u32;
    for number in 0..tried.len().pow(count) {
        let values: Vec<_> = (0..count).map(|at| tried[number / tried.len().pow(at) % tried.len()]).collect();
        let own = equation.params.iter().cloned().zip(values.iter().copied().map(whole));
        let trial = Trial { system, equation, point: globals.iter().cloned().chain(own).collect() };
        if trial.holds(&equation.admits(&equation.point())) != Some(true) {
            continue;
        }
        let arguments = values.iter().map(i64::to_string).collect::<Vec<_>>().join(", ");
        let term = quoted(format!("{}({arguments})", equation.name).trim_end_matches("()"));
        if trial.holds(covered) == Some(false) {
            return Err(Diagnostic::new(format!("no case of the report covers {term}")));
        }
        match trial.is_open() {
            Some(true) => {
                let fault = Diagnostic::new(format!("{term} needs a value that the report does not define"));
                return Err(fault.hint("add a base case, and keep each argument whole and inside its domain"));
            }
            Some(false) if is_least && trial.falls() == Some(true) => {
                let fault = Diagnostic::new(format!("{term} has a negative term, which an expected cost cannot have"));
                return Err(fault.hint("give its equation `role: signed`, or type it as a recurrence"));
            }
            _ => {}
        }
    }
    Ok(())
}
