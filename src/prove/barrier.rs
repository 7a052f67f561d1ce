//! A walk along a line with a barrier on one side: put a second barrier far out, and let it recede.
//!
//! If every point can step towards the barrier, a run that stays in the class for ever goes to infinity. So a
//! solution leaves nothing behind if it tends to 0 out there, as the mass `2⁻ⁿ` of a walk that drifts away does; or
//! is bounded, and the walk does not drift away; or grows polynomially, and the walk drifts home.

use super::candidate::{Branch, Cell};
use super::cell_class::CellClass;
use crate::algebra::{Cond, Expr, Kind, PathCondition, Relation, Sort, Var};
use crate::base::number::RationalExt;
use crate::recurrence::journal::{self, Reason};
use crate::recurrence::{Equation, Line, Site};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tail {
    Vanishes,
    Bounded,
    Polynomial,
}

/// The calls of one branch that may stay in the class: how far each goes along the line, and its weight.
struct Steps<'a> {
    cell: &'a Cell,
    facts: &'a PathCondition,
    steps: Vec<(i64, Expr)>,
    /// The weight that leaves.
    loss: Expr,
}

pub fn leaves_nothing(class: &CellClass) -> bool {
    let equation = class.candidate.equation(class.cells[0]);
    let staying = class.cells.iter().flat_map(|cell| cell.sites()).filter(|site| class.may_stay(site));
    let moves: Vec<_> = staying.map(|site| relative(equation, &site)).collect();
    let is_single = class.cells.iter().all(|cell| cell.member == class.cells[0].member);
    let Some(line) = Line::through(equation, &moves).filter(|_| is_single) else { return false };
    let Some(all) =
        class.branches().map(|(cell, branch)| steps(class, &line, cell, branch)).collect::<Option<Vec<_>>>()
    else {
        return false;
    };
    [-1, 1].into_iter().any(|home| {
        let can_go = |side: i64| {
            all.iter().all(|own| {
                let onward =
                    own.steps.iter().filter(|(step, _)| step.signum() == side).map(|(_, weight)| weight.clone());
                own.facts.is_positive(&(onward.sum::<Expr>() + &own.loss))
            })
        };
        let far: Vec<_> = all.iter().filter(|own| !has_barrier(equation, &line, own.cell, -home)).collect();
        let tail = far.iter().map(|own| tail(equation, &line, own.cell, -home)).collect::<Option<Vec<_>>>();
        let returns = |own: &&Steps, tail: Tail| {
            let drift: Expr = own.steps.iter().map(|(step, weight)| weight * (step * home)).sum();
            let holds = |amount: &Expr| match tail {
                Tail::Polynomial => class.is_uniformly_positive(own.facts, amount),
                _ => own.facts.is_non_negative(amount),
            };
            tail == Tail::Vanishes || holds(&drift) || class.is_uniformly_positive(own.facts, &own.loss)
        };
        let Some(tail) = tail.map(|tails| tails.into_iter().max()) else { return false };
        // What such a solution leaves behind has a largest value, which outward steps would carry to infinity.
        let peaks =
            || tail == Some(Tail::Vanishes) && class.candidate.cells.iter().all(|c| c.facts.is_non_negative(&c.value));
        let holds = all.iter().all(|own| has_barrier(equation, &line, own.cell, home))
            && (can_go(home) || (can_go(-home) && peaks()))
            && tail.is_none_or(|tail| class.candidate.is_least && far.iter().all(|own| returns(own, tail)));
        if holds {
            let drift = |own: &&Steps| own.steps.iter().map(|(step, weight)| weight * (step * home)).sum();
            let order = tail.map(|tail| tail.cmp(&Tail::Bounded));
            journal::record(|| Reason::Barrier { far: order, drifts: far.iter().map(drift).collect() });
        }
        holds
    })
}

fn steps<'a>(class: &CellClass, line: &Line, cell: &'a Cell, branch: &'a Branch) -> Option<Steps<'a>> {
    let mut steps = Vec::new();
    for (monomial, weight) in branch.body.collect(|atom| atom.contents().calls).into_iter().filter(|(m, _)| !m.is_one())
    {
        let Kind::Call(unknown, arguments) = monomial.as_atom()?.kind() else { return None };
        let site =
            Site { unknown: *unknown, arguments: arguments.clone(), facts: branch.facts.clone(), is_enclosed: false };
        let contents = weight.contents();
        if contents.calls || contents.infinity || contents.alternatives || !branch.facts.is_non_negative(&weight) {
            return None;
        }
        if class.may_stay(&site) {
            steps.push((
                line.distance(class.candidate.equation(cell), &relative(class.candidate.equation(cell), &site))?,
                weight,
            ));
        }
    }
    let loss = Expr::one() - steps.iter().map(|(_, weight)| weight.clone()).sum::<Expr>();
    (branch.choices.is_empty() && branch.facts.is_non_negative(&loss)).then_some(Steps {
        cell,
        facts: &branch.facts,
        steps,
        loss,
    })
}

/// The arguments as steps from the point: where `i = 0`, the call `T(1)` is `T(i + 1)`.
fn relative(equation: &Equation, site: &Site) -> Vec<Expr> {
    let fixed = site.facts.fixed();
    site.arguments
        .iter()
        .zip(equation.point())
        .map(|(argument, own)| (argument - &own).substitute(&fixed) + own)
        .collect()
}

/// Whether the cell ends somewhere on this side.
fn has_barrier(equation: &Equation, line: &Line, cell: &Cell, side: i64) -> bool {
    let ahead = line.at(equation, &Expr::int(side));
    let signs = equation.params.iter().filter(|param| param.sort().is_non_negative());
    let signs: Vec<_> = signs.map(|param| Cond::Is(Expr::var(param), Relation::NonNegative)).collect();
    cell.facts.conds().iter().chain(&signs).any(|cond| {
        let Cond::Is(gap, relation) = cond else { return false };
        match ((equation.instantiate(gap, &ahead) - gap).as_rational().map(|slope| slope.sign_number()), relation) {
            (_, Relation::NonZero) | (None | Some(0), _) => false,
            (Some(sign), _) => sign < 0 || *relation == Relation::Zero,
        }
    })
}

/// How the cell's value behaves far out on this side.
fn tail(equation: &Equation, line: &Line, cell: &Cell, side: i64) -> Option<Tail> {
    let distance = Var::fresh("t", Sort::Nat);
    let value = equation.instantiate(&cell.value, &line.at(equation, &(Expr::var(&distance) * side)));
    let degree = |expr: &Expr| Some(expr.polynomial_in(&distance)?.len() as i64 - 1);
    let divisors =
        value.divisors().into_iter().filter(|(divisor, _)| divisor.mentions(&distance) && degree(divisor).is_some());
    let (mut cleared, mut below) = (value.clone(), 0);
    for (divisor, count) in divisors {
        let rows = divisor.polynomial_in(&distance)?;
        below += degree(&divisor).filter(|_| rows.last().is_some_and(|lead| cell.facts.is_non_zero(lead)))?
            * i64::from(count);
        cleared = cleared * divisor.powi(count.into());
    }
    let term = |(monomial, weight): (crate::algebra::Monomial, Expr)| {
        let (power, exponential) = monomial.partition(|atom| atom.as_var().is_some());
        let exponential = Expr::monomial(&exponential);
        let ratio = exponential.with(&distance, &(Expr::var(&distance) + 1)) / &exponential;
        let margins = [Expr::one() - &ratio, Expr::one() + &ratio];
        match i64::from(power.degree()) - below {
            _ if weight.mentions(&distance) || ratio.mentions(&distance) => None,
            _ if margins.iter().all(|margin| cell.facts.is_positive(margin)) => Some(Tail::Vanishes),
            _ if !margins.iter().all(|margin| cell.facts.is_non_negative(margin)) => None,
            ..0 => Some(Tail::Vanishes),
            0 => Some(Tail::Bounded),
            _ => Some(Tail::Polynomial),
        }
    };
    cleared
        .collect(|atom| atom.mentions(&distance))
        .into_iter()
        .map(term)
        .try_fold(Tail::Vanishes, |worst, tail| Some(worst.max(tail?)))
}
