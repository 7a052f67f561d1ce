//! Looks for a point at which an equation of a saved report breaks a premise that could not be proved.
//!
//! With `T(n) = n - T(n - 1)`, the right side at `n = 1` falls from 1 to 0 as the call rises from 0 to 1, so the
//! report is refused. Finding nothing shows nothing: the premise stays open.

use std::cell::RefCell;

use super::premises::{admission, lies_in};
use crate::algebra::{Cond, Evaluator, Expr, Number, PathCondition, Real, Side, Unknown, Var};
use crate::base::diagnostic::{Diagnostic, quoted};
use crate::base::number::{Rational, ratio, whole};
use crate::base::work::{self, share};
use crate::reader::bases::sample;
use crate::reader::lower::Lowered;
use crate::recurrence::{Equation, Role, System, sites};

/// The values that each parameter takes if its sort has them, by their number, beside those near a comparison.
const TRIED: [&[i64]; 4] =
    [&[], &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, -1, -2, -7, 30, 5000, 1 << 40], &[0, 1, 2, 3, 5, -1], &[0, 1, 2, 5]];
/// How many of the calls at one point are raised in turn.
const MOST_RAISED: usize = 6;
const MOST_NEAR: usize = 24;
const TOLERANCE: f64 = 1e-9;

/// One equation at one point.
struct Trial<'a> {
    system: &'a System,
    equation: &'a Equation,
    point: Vec<(Var, Rational)>,
}

impl Trial<'_> {
    fn holds(&self, cond: &Cond) -> Option<bool> {
        Evaluator::new(&self.point, Side::Upper, &mut |_, _| None).holds(cond)
    }

    fn value(&self, extreme: Side, call: &dyn Fn(Unknown, &[Rational]) -> Rational) -> Option<Number> {
        let calls = &mut |callee, at: Vec<Rational>| Some(Number::Finite(Real::Exact(call(callee, &at))).into());
        work::within(share::QUESTION, || {
            Evaluator::new(&self.point, extreme, calls).value(&self.equation.body)?.number()
        })
    }

    /// Whether a call outside a domain counts.
    fn is_open(&self) -> Option<bool> {
        let with = |outside: i64| {
            self.value(Side::Upper, &|callee, arguments| {
                let arguments: Vec<_> = arguments.iter().cloned().map(Expr::rational).collect();
                let is_outside = self.holds(&admission(self.system.equation(callee), &arguments)) == Some(false);
                whole(if is_outside { outside } else { 1 })
            })
        };
        // So high that no other alternative hides it.
        Some(with(0)? != with(1 << 50)?)
    }

    /// Whether the right side is negative, or falls as one call rises and then the others.
    fn falls(&self) -> Option<bool> {
        let with = |call: &dyn Fn(Unknown, &[Rational]) -> Rational| match self.value(Side::Lower, call)? {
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

/// The values of a parameter: the usual ones, a fraction, and those around each number that a case compares it with.
fn tried(param: &Var, usual: &[i64], covered: &Cond) -> Vec<Rational> {
    let lines = covered.relations().into_iter().filter_map(|(compared, _)| compared.linear_in(param));
    let edges = lines.filter_map(|(slope, offset)| (-offset / slope).as_rational());
    let near = edges.flat_map(|edge| [-1, 0, 1].map(|step| &edge + whole(step)));
    let mut values = Vec::new();
    for value in usual.iter().copied().map(whole).chain([ratio(1, 2)]).chain(near.take(MOST_NEAR)) {
        if !values.contains(&value) && lies_in(&Expr::rational(value.clone()), param.sort()) == Cond::TRUE {
            values.push(value);
        }
    }
    values
}

/// `covered` is the condition that some case applies.
///
/// A domain may hold negative or fractional points that no root leads to, so those only need a case.
pub fn check(system: &System, equation: &Equation, covered: &Cond, symbols: &[Var]) -> Lowered<()> {
    let is_nat = |value: &Rational| value.is_int() && *value >= Rational::ZERO;
    let is_whole = equation.params.iter().all(|param| param.sort().is_integer());
    work::within(share::FORMULA, || search(system, equation, covered, symbols, &|at| is_whole && at.iter().all(is_nat)))
}

/// For a root, as an equation over the sizes.
pub fn check_root(system: &System, root: &Equation, symbols: &[Var]) -> Lowered<()> {
    work::within(share::FORMULA, || search(system, root, &Cond::TRUE, symbols, &|_| true))
}

fn search(
    system: &System,
    equation: &Equation,
    covered: &Cond,
    symbols: &[Var],
    is_needed: &dyn Fn(&[Rational]) -> bool,
) -> Lowered<()> {
    let calls = sites(&equation.body, &PathCondition::default());
    let is_nested = covered.contents().calls
        || calls.iter().flat_map(|site| &site.arguments).any(|argument| argument.contents().calls);
    let is_fit = !is_nested && equation.role != Role::Result;
    let Some(usual) = TRIED.get(equation.params.len()).filter(|_| is_fit) else { return Ok(()) };
    let is_least = equation.role.is_least() && calls.iter().all(|site| system.equation(site.unknown).role.is_least());
    let globals: Vec<_> = symbols.iter().map(|symbol| (symbol.clone(), sample(symbol, &equation.facts()))).collect();
    let mut points = vec![Vec::new()];
    for param in &equation.params {
        let values = tried(param, usual, covered);
        points = values
            .iter()
            .flat_map(|value| points.iter().map(|point| [&point[..], std::slice::from_ref(value)].concat()))
            .collect();
    }
    for values in points.into_iter().take_while(|_| !work::is_exhausted()) {
        let own = equation.params.iter().cloned().zip(values.iter().cloned());
        let trial = Trial { system, equation, point: globals.iter().cloned().chain(own).collect() };
        if trial.holds(&equation.admits(&equation.point())) != Some(true) {
            continue;
        }
        let arguments = values.iter().map(Rational::to_string).collect::<Vec<_>>().join(", ");
        let term = quoted(format!("{}({arguments})", equation.name).trim_end_matches("()"));
        if trial.holds(covered) == Some(false) {
            return Err(Diagnostic::new(format!("no case of the report covers {term}")));
        }
        match is_needed(&values).then(|| trial.is_open()).flatten() {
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
