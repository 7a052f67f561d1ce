//! Sharpens a cost that has no closed form with the one-sided roots that the composition of bounds gives.
//!
//! Those roots may hold constants that nobody knows, from an assumed `O` or from a growth theorem. `n + c·√n·H(n)` is
//! then no formula to show, but it proves `O(n)`.

use std::cmp::Ordering;

use super::problem::Problem;
use crate::algebra::growth::Asymptote;
use crate::algebra::{Expr, Extreme, Facts, Function, Kind, Sort, Unknown, Var, work};
use crate::extract::{Composed, Source};
use crate::prove::{Side, extreme};
use crate::recurrence::{Growth, Role, Solution, System};
use crate::solve::Solver;

const METHOD: &str = "composition of bounds";
const SOLVING_STEPS: u64 = 10_000_000;

/// The expression, which grows with each of its calls, with a proved bound for each call and no alternatives.
pub fn bound(
    solver: &mut Solver,
    system: &System,
    expr: &Expr,
    facts: &Facts,
    side: Extreme,
    source: Source,
) -> Option<Expr> {
    let bounds = expr.unknowns().into_iter().map(|own| Some((own, bound_unknown(solver, system, own, side, source)?)));
    let bounds: Vec<_> = bounds.collect::<Option<_>>()?;
    super::equations::has_monotone_alternatives(expr).then_some(())?;
    let value = facts.simplify(&expr.replace_calls(&mut |unknown, arguments| {
        let (_, bound) = bounds.iter().find(|(own, _)| *own == unknown)?;
        Some(system.equation(unknown).instantiate(bound, arguments))
    }));
    let value =
        facts.simplify(&extreme(&value, facts, if side == Extreme::Largest { Side::Upper } else { Side::Lower })?);
    Some(value).filter(is_plain)
}

fn is_plain(formula: &Expr) -> bool {
    let contents = formula.contents();
    !(contents.calls || contents.infinity || contents.undefined) && contents.height == 0
}

fn bound_unknown(
    solver: &mut Solver,
    system: &System,
    unknown: Unknown,
    side: Extreme,
    source: Source,
) -> Option<Expr> {
    let equation = system.equation(unknown);
    let (call, facts) = (Expr::call(unknown, equation.params.iter().map(Expr::var).collect()), equation.facts());
    let solution = solver.quantity(system, &call, &facts);
    if !equation.role.is_least() {
        return solution.exact;
    }
    let trivial = match side {
        Extreme::Largest => (equation.role == Role::Probability).then(Expr::one),
        Extreme::Smallest => Some(Expr::zero()),
    };
    let formula = formula(&solution, side).filter(|formula| is_plain(formula)).cloned();
    let by_growth = || {
        let [size] = &equation.params[..] else { return None };
        let problem = Problem::in_one_size(system, size);
        let is_finite = solution.exact.as_ref().is_none_or(|exact| !exact.contents().infinity);
        let order = class(&problem.growth(&solution), side).filter(|_| is_finite && size.sort() == Sort::Nat)?;
        let is_needed = match &formula {
            // Taken term by term, its jumps leave no lower bound on a mean.
            Some(formula)
                if side == Extreme::Smallest && formula.any_atom(&mut |atom| atom.as_whole_logarithm().is_some()) =>
            {
                true
            }
            Some(formula) if source == Source::Formulas => problem.is_sharper(&order, formula, side),
            Some(formula) => formula.polynomial_in(size).is_none(),
            None => true,
        };
        Some(at_all_sizes(&order, side)).filter(|bound| is_needed && facts.is_defined(bound))
    };
    let bound = by_growth().or(formula).or(trivial)?;
    // A product of two negative lower bounds would be no lower bound.
    Some(if side == Extreme::Largest { bound } else { facts.simplify(&bound.larger(&Expr::zero())) })
}

/// A formula with new constants that bounds, at every size, what has this order at large ones.
fn at_all_sizes(order: &Expr, side: Extreme) -> Expr {
    fn shifted(expr: &Expr) -> Expr {
        expr.map_atoms(&mut |atom| match atom.kind() {
            Kind::Apply(Function::Log, inner) if !inner[0].vars().is_empty() && inner[0].is_integer() => {
                Some((&inner[0] + 1).log())
            }
            Kind::Apply(Function::Log, inner) if shifted(&inner[0]) != inner[0] => Some((shifted(&inner[0]) + 1).log()),
            _ => None,
        })
    }
    let constant = || Expr::var(&Var::fresh("c", Sort::Positive));
    constant() * shifted(order) + constant() * if side == Extreme::Largest { 1 } else { -1 }
}

fn formula(solution: &Solution, side: Extreme) -> Option<&Expr> {
    solution.exact.as_ref().or(if side == Extreme::Largest { &solution.upper } else { &solution.lower }.as_ref())
}

fn class(growth: &Growth, side: Extreme) -> Option<Expr> {
    growth.theta.clone().or(if side == Extreme::Largest { &growth.big_o } else { &growth.big_omega }.clone())
}

impl<'a> Problem<'a> {
    fn in_one_size(system: &'a System, size: &Var) -> Self {
        let sizes = vec![(size.clone(), String::new())];
        Problem { system, sizes, symbols: Vec::new(), subject: String::new(), domain: Vec::new(), extreme: None }
    }

    pub fn asymptote(&self, formula: &Expr) -> Option<Asymptote> {
        let sizes: Vec<_> = self.sizes.iter().map(|(var, _)| var.clone()).collect();
        Asymptote::of(formula, &sizes, &Facts::default())
    }

    fn compare_classes(&self, new: &Expr, old: &Expr, side: Extreme) -> Option<Ordering> {
        let order = self.asymptote(new)?.class.compare(&self.asymptote(old)?.class, &Facts::default())?;
        Some(if side == Extreme::Largest { order } else { order.reverse() })
    }

    /// Whether the new bound is of a better class.
    fn is_sharper(&self, new: &Expr, old: &Expr, side: Extreme) -> bool {
        self.compare_classes(new, old, side) == Some(Ordering::Less)
    }

    /// Whether the new bound is better at large sizes.
    fn is_tighter(&self, new: &Expr, old: &Expr, side: Extreme) -> bool {
        let (facts, sign) = (Facts::default(), if side == Extreme::Largest { 1 } else { -1 });
        let leading = |formula: &Expr| self.asymptote(formula)?.coefficient;
        match (self.compare_classes(new, old, side), leading(new).zip(leading(old))) {
            (Some(Ordering::Equal), Some((new, old))) if new != old => facts.is_positive(&((old - new) * sign)),
            (Some(order), _) if order.is_ne() => order.is_lt(),
            _ => !facts.is_zero(&(old - new)) && facts.is_non_negative(&facts.simplify(&((old - new) * sign))),
        }
    }

    fn is_free_of_constants(&self, formula: &Expr) -> bool {
        let is_named = |var: &Var| self.sizes.iter().chain(&self.symbols).any(|(own, _)| own == var);
        formula.vars().iter().all(|var| is_named(var) || *var == Var::pi())
    }

    /// Takes from each root what it improves, and gives the assumptions behind that.
    pub fn sharpen(&self, solver: &mut Solver, solution: &mut Solution, roots: &[Composed]) -> Vec<usize> {
        if roots.is_empty() {
            return Vec::new();
        }
        let (mut assumptions, before) = (Vec::new(), self.growth(solution));
        // Beside an exact formula, a report shows no bounds.
        let shows_bounds = solution.exact.is_none();
        let mut classes = [Extreme::Largest, Extreme::Smallest].map(|side| class(&before, side));
        let mut leading = [&solution.upper, &solution.lower].map(|own| self.asymptote(own.as_ref()?)?.leading());
        let mut has_gained = false;
        for Composed { side, cost, assumptions: own } in roots {
            let found = work::within(SOLVING_STEPS, || solver.quantity(self.system, cost, &Facts::of(&self.domain)));
            let (at, shown) =
                if *side == Extreme::Largest { (0, &mut solution.upper) } else { (1, &mut solution.lower) };
            let candidate = formula(&found, *side).filter(|new| is_plain(new) && !new.is_zero());
            let better = candidate.filter(|new| {
                shows_bounds
                    && self.is_free_of_constants(new)
                    && shown.as_ref().is_none_or(|old| self.is_tighter(new, old, *side))
            });
            let sharper = class(&self.growth(&found), *side).filter(|new| {
                self.is_free_of_constants(new)
                    && classes[at].as_ref().is_none_or(|old| self.is_sharper(new, old, *side))
            });
            if better.is_some() || sharper.is_some() {
                has_gained = true;
                assumptions.extend(own);
                leading[at] = candidate.and_then(|new| self.asymptote(new)?.leading());
            }
            *shown = better.cloned().or(shown.take());
            classes[at] = sharper.or(classes[at].take());
        }
        if has_gained {
            let ([big_o, big_omega], [upper, lower]) = (classes, leading);
            let met = upper.filter(|upper| Some(upper) == lower.as_ref() && self.is_free_of_constants(upper));
            solution.growth = Growth { big_o, big_omega, leading: before.leading.or(met), ..before };
            solution.method =
                Some(solution.method.take().map_or(METHOD.into(), |method| format!("{method}, {METHOD}")));
        }
        assumptions
    }
}
