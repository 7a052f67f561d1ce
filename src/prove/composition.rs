//! Sharpens a cost that has no closed form with the one-sided roots that the composition of bounds gives.
//!
//! Those roots may hold constants that nobody knows, from an assumed `O` or from a growth theorem. `n + c·√n·H(n)` is
//! then no formula to show, but it proves `O(n)`.

use std::cmp::Ordering;

use super::Solution;
use super::inequality::extreme;
use super::solution::Subject;
use crate::algebra::{Expr, Function, Kind, PathCondition, Side, Sort, Unknown, Var};
use crate::recurrence::{Equation, Growth, Role, System, has_monotone_alternatives};

const METHOD: &str = "composition of bounds";

/// The expression, which grows with each of its calls, with a proved bound for each call and no alternatives. `solve`
/// is asked about each unknown at its parameters, which are then the sizes.
pub fn bound_by_parts(
    system: &System,
    (expr, facts): (&Expr, &PathCondition),
    side: Side,
    prefers_growth: bool,
    solve: &mut dyn FnMut(&Expr, &Equation) -> Solution,
) -> Option<Expr> {
    let bound = |unknown: Unknown| {
        let equation = system.equation(unknown);
        let call = Expr::call(unknown, equation.point());
        let solution = solve(&call, equation);
        let Subject { root, facts, sizes, .. } = &solution.subject;
        let is_its_own = *root == call && *sizes == equation.params && facts.conds() == equation.facts().conds();
        (is_its_own && solution.subject.is_in(system)).then_some(())?;
        Some((unknown, bound_unknown(&solution, equation, side, prefers_growth)?))
    };
    let bounds: Vec<_> = expr.unknowns().into_iter().map(bound).collect::<Option<_>>()?;
    has_monotone_alternatives(expr).then_some(())?;
    let value = facts.simplify(&expr.replace_calls(&mut |unknown, arguments| {
        let (_, bound) = bounds.iter().find(|(own, _)| *own == unknown)?;
        Some(system.equation(unknown).instantiate(bound, arguments))
    }));
    Some(facts.simplify(&extreme(&value, facts, side)?)).filter(is_plain)
}

fn is_plain(formula: &Expr) -> bool {
    let contents = formula.contents();
    !(contents.calls || contents.infinity || contents.undefined) && contents.height == 0
}

fn bound_unknown(solution: &Solution, equation: &Equation, side: Side, prefers_growth: bool) -> Option<Expr> {
    let facts = &solution.subject.facts;
    if !equation.role.is_least() {
        return solution.exact.clone();
    }
    let trivial = match side {
        Side::Upper => (equation.role == Role::Probability).then(Expr::one),
        Side::Lower => Some(Expr::zero()),
    };
    let formula = solution.on(side).filter(|formula| is_plain(formula)).cloned();
    let by_growth = || {
        let [size] = &equation.params[..] else { return None };
        let is_finite = solution.exact.as_ref().is_none_or(|exact| !exact.contents().infinity);
        let order = solution.growth().on(side).cloned().filter(|_| is_finite && size.sort() == Sort::Nat)?;
        let is_needed = match &formula {
            // Taken term by term, its jumps leave no lower bound on a mean.
            Some(formula)
                if side == Side::Lower && formula.any_atom(&mut |atom| atom.as_whole_logarithm().is_some()) =>
            {
                true
            }
            Some(formula) if !prefers_growth => solution.subject.is_sharper(&order, formula, side),
            Some(formula) => formula.polynomial_in(size).is_none(),
            None => true,
        };
        Some(at_all_sizes(&order, side)).filter(|bound| is_needed && facts.is_defined(bound))
    };
    let bound = by_growth().or(formula).or(trivial)?;
    // A product of two negative lower bounds would be no lower bound.
    Some(if side == Side::Upper { bound } else { facts.simplify(&bound.larger(&Expr::zero())) })
}

/// A formula with new constants that bounds, at every size, what has this order at large ones.
fn at_all_sizes(order: &Expr, side: Side) -> Expr {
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
    constant() * shifted(order) + constant() * side.sign()
}

impl Subject {
    fn compare_classes(&self, new: &Expr, old: &Expr, side: Side) -> Option<Ordering> {
        let order = self.order(new, old)?;
        Some(if side == Side::Upper { order } else { order.reverse() })
    }

    /// Whether the new bound is of a better class.
    fn is_sharper(&self, new: &Expr, old: &Expr, side: Side) -> bool {
        self.compare_classes(new, old, side) == Some(Ordering::Less)
    }

    /// Whether the new bound is better at large sizes.
    fn is_tighter(&self, new: &Expr, old: &Expr, side: Side) -> bool {
        let (facts, sign) = (PathCondition::default(), side.sign());
        let leading = |formula: &Expr| self.asymptote(formula)?.coefficient;
        match (self.compare_classes(new, old, side), leading(new).zip(leading(old))) {
            (Some(Ordering::Equal), Some((new, old))) if new != old => facts.is_positive(&((old - new) * sign)),
            (Some(order), _) if order.is_ne() => order.is_lt(),
            _ => !facts.is_zero(&(old - new)) && facts.is_non_negative(&facts.simplify(&((old - new) * sign))),
        }
    }
}

impl Solution {
    /// Takes what it can from quantities that the extraction gave as bounds on this one, and says which of them helped.
    /// Any variable but the sizes and these symbols is a constant that nobody knows.
    pub fn sharpen(&mut self, bounds: &[(Side, Solution)], symbols: &[Var]) -> Vec<bool> {
        let (subject, before) = (&self.subject, self.growth());
        let is_named = |var: &Var| subject.sizes.contains(var) || symbols.contains(var) || *var == Var::pi();
        let is_known = |formula: &Expr| formula.vars().iter().all(is_named);
        // Beside an exact formula, a report shows no bounds.
        let shows_bounds = self.exact.is_none();
        let [big_o, big_omega] = [Side::Upper, Side::Lower].map(|side| before.on(side).cloned());
        let mut growth = Growth { big_o, big_omega, ..before };
        let mut leading = [&self.upper, &self.lower].map(|own| subject.asymptote(own.as_ref()?)?.leading());
        let mut gains = Vec::new();
        for (side, found) in bounds {
            let (shown, class) = (self.formulas.bound_mut(*side), growth.bound_mut(*side));
            let is_alike = found.subject.sizes == subject.sizes && found.subject.facts.conds() == subject.facts.conds();
            let candidate = found.on(*side).filter(|new| is_alike && is_plain(new) && !new.is_zero());
            let better = candidate.filter(|new| {
                shows_bounds && is_known(new) && shown.as_ref().is_none_or(|old| subject.is_tighter(new, old, *side))
            });
            let sharper = found.growth().on(*side).cloned().filter(|new| {
                is_alike && is_known(new) && class.as_ref().is_none_or(|old| subject.is_sharper(new, old, *side))
            });
            let gains_here = better.is_some() || sharper.is_some();
            if gains_here {
                leading[usize::from(*side == Side::Lower)] =
                    candidate.and_then(|new| subject.asymptote(new)?.leading());
            }
            gains.push(gains_here);
            *shown = better.cloned().or(shown.take());
            *class = sharper.or(class.take());
        }
        if gains.contains(&true) {
            let [upper, lower] = leading;
            let met = upper.filter(|upper| Some(upper) == lower.as_ref() && is_known(upper));
            self.by_theorem = Growth { leading: growth.leading.take().or(met), ..growth };
            self.add_method(METHOD);
        }
        gains
    }
}
