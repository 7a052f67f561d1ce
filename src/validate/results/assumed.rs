//! Has the assumptions tested, and analyses the subject of any that the runs speak against.
//!
//! The mean of `min (rand (n + 1)) 100000` grows with `n` in every sample. Its equations prove it `O(1)` all the same.

use std::cmp::Ordering;

use super::fixed;
use crate::algebra::growth::Asymptote;
use crate::algebra::{Expr, PathCondition, Var};
use crate::base::work::{self, share};
use crate::calculus::{Assumed, Assumption, Inputs, Program};
use crate::extract::{Question, extract, limited, mean_result};
use crate::frontend::setting::{Setting, sort_of};
use crate::recurrence::System;
use crate::solve::{Problem, Solver};
use crate::validate::{self, Objection, bound_formula};

/// Only the last objection can be decisive.
pub fn test_assumptions<'s>(setting: &'s Setting, free_of_ties: &[usize]) -> Vec<Objection<'s>> {
    let proof = |assumption: &Assumption| work::attempt(share::STAGE, || proof(setting, assumption)).ok().flatten();
    validate::test_assumptions(&setting.program, &fixed(&setting.sizes), &fixed(&setting.params), free_of_ties, &proof)
}

/// Whether the bound on the mean is true, if that is proved either way with nothing assumed.
fn proof(setting: &Setting, assumption: &Assumption) -> Option<bool> {
    let (Assumed::MeanAtMost(bound) | Assumed::MeanGrowsAs(bound)) = &assumption.claim else { return None };
    let program = Program { entry: assumption.subject.clone(), assumptions: Vec::new(), ..setting.program.clone() };
    let arguments = program.sized_arguments();
    let vars: Vec<_> = arguments.iter().map(|argument| Var::fresh("n", sort_of(&argument.ty))).collect();
    let (sizes, params): (Vec<_>, _) = (vars.iter().map(Expr::var).collect(), setting.param_values());
    let size_of = |name| Some(sizes[arguments.iter().position(|sized| sized.name.as_ref() == Some(name))?].clone());
    let named: Vec<_> = program.entry.arguments.iter().map(|argument| size_of(argument.name.as_ref()?)).collect();
    let bound = bound_formula(bound, &named, &params)?;

    let question = Question { program: &program, sizes: &sizes, params: &params, order: Some(Inputs::Every) };
    let (mut system, mut solver) = (System::default(), Solver::new(vars.clone()));
    let extraction = limited(|| extract(&question, &mut system, &mut solver)).ok()?;
    let (root, _) = limited(|| mean_result(&question, &extraction, &mut system, &mut solver)).ok()?;
    let sizes = vars.iter().map(|var| (var.clone(), var.name().to_owned())).collect();
    let subject = program.entry.name.clone();
    let problem =
        Problem { system: &system, sizes, symbols: setting.free_params(), subject, domain: Vec::new(), extreme: None };
    let (answer, facts) = (problem.answer(&mut solver, &root), PathCondition::default());
    let solution = &answer.solution;

    let slack = solution.exact.as_ref().or(solution.upper.as_ref()).and_then(|mean| facts.pieces(&(&bound - mean)));
    if slack.is_some_and(|pieces| pieces.iter().all(|piece| piece.facts.is_non_negative(&piece.value))) {
        return Some(true);
    }
    matches!(assumption.claim, Assumed::MeanGrowsAs(_)).then_some(())?;
    let class = |formula: &Expr| Asymptote::of(formula, &vars, &facts).map(|found| found.class);
    // An assumed `O` always allows a constant.
    let (allowed, growth) = (class(&(bound + 1))?, solution.growth());
    let order = |side: &Option<Expr>| class(growth.theta.as_ref().or(side.as_ref())?)?.compare(&allowed, &facts);
    if order(&growth.big_o).is_some_and(Ordering::is_le) {
        return Some(true);
    }
    order(&growth.big_omega).is_some_and(Ordering::is_gt).then_some(false)
}
