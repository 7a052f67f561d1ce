//! Solves a system for a cost, a probability of ending and further moments. It knows no programs.

use crate::algebra::{Cond, Expr, PathCondition, Side, Var};
use crate::base::work::{self, share};
use crate::prove::{Solution, Spread, finite_domain};
use crate::recurrence::{Absence, MomentRoots, Precision, ResultRoot, System, precision};
use crate::solve::Solver;

/// A system, with the names of the variables that its roots are over.
#[derive(Clone)]
pub struct Problem<'a> {
    pub system: &'a System,
    pub sizes: Vec<(Var, String)>,
    pub symbols: Vec<(Var, String)>,
    /// Whose cost it is.
    pub subject: String,
    /// Where the roots have a value.
    pub domain: Vec<Cond>,
    /// Which alternative is taken, if that is known.
    pub extreme: Option<Side>,
}

/// An expression over the unknowns, and what is known of it.
pub struct Answer {
    pub root: Expr,
    pub solution: Solution,
}

pub struct Solved {
    pub cost: Answer,
    pub termination: Option<Answer>,
    pub moments: Moments,
}

/// Each part is there if it was asked for.
#[derive(Default)]
pub struct Moments {
    pub variance: Option<Result<Variance, Absence>>,
    pub result: Option<(Answer, ResultRoot)>,
    pub wants_tail: bool,
}

pub struct Variance {
    pub second_moment: Answer,
    /// Where the mean is not known to be infinite. The solution speaks only of there.
    pub domain: Cond,
    pub solution: Solution,
}

impl Moments {
    pub fn defined_variance(&self) -> Option<&Variance> {
        self.variance.as_ref()?.as_ref().ok()
    }
}

impl Solved {
    /// What the bound on the tail rests on, if it was asked for.
    pub fn spread(&self) -> Option<Spread<'_>> {
        let variance = self.moments.defined_variance().map(|own| &own.solution);
        Spread::of(&self.cost.solution, variance).filter(|_| self.moments.wants_tail)
    }
}

impl Problem<'_> {
    pub fn solver(&self) -> Solver {
        Solver::new(self.sizes.iter().map(|(var, _)| var.clone()).collect())
    }

    pub fn solve(&self, solver: &mut Solver, cost: &Expr, termination: Option<&Expr>) -> Solved {
        let cost = self.answer(solver, cost);
        let termination = termination.map(|root| self.answer(solver, root));
        let termination = termination.map(|end| Answer { solution: end.solution.of_probability(), ..end });
        Solved { cost, termination, moments: Moments::default() }
    }

    pub fn answer(&self, solver: &mut Solver, root: &Expr) -> Answer {
        let solve =
            || work::within(share::WHOLE, || solver.quantity(self.system, root, &PathCondition::of(&self.domain)));
        Answer { root: root.clone(), solution: work::unless_cut_off(solve).unwrap_or_else(|| Solution::open(root)) }
    }

    pub fn solve_moments(&self, solver: &mut Solver, cost: &Answer, roots: MomentRoots) -> Moments {
        let mut variance = |root: Expr| {
            let second_moment = self.answer(solver, &root);
            work::within(share::WHOLE, || {
                let solution = cost.solution.variance(&second_moment.solution);
                Variance { second_moment, domain: finite_domain(&cost.solution), solution }
            })
        };
        Moments {
            variance: roots.second_moment.map(|root| root.map(&mut variance)),
            result: roots.result.map(|result| (self.answer(solver, &result.root), result)),
            wants_tail: roots.wants_tail,
        }
    }

    /// Whether the equations give the values of the answer, and not just bounds on them.
    pub fn is_tabled(&self, answer: &Answer) -> bool {
        match precision(self.system, &answer.root) {
            Precision::Bounds | Precision::Chosen => self.extreme.is_some(),
            other => other == Precision::Exact,
        }
    }
}

/// Each under its own name.
pub fn named<'a>(vars: impl IntoIterator<Item = &'a Var>) -> Vec<(Var, String)> {
    vars.into_iter().map(|var| (var.clone(), var.name().to_owned())).collect()
}
