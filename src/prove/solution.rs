//! What is proved of one quantity. Others may read it, and only the rules here can make or change it.
//!
//! Bounds that meet are exact. The growth is the sharpest that the formulas and the theorems give together: an upper
//! bound `3n² + n` and the theorem `Ω(n²)` make `Θ(n²)`.

use std::cmp::Ordering;
use std::ops::Deref;
use std::rc::Rc;

use crate::algebra::growth::{Asymptote, ends_false};
use crate::algebra::{Expr, PathCondition, Side, Unknown, Var};
use crate::base::work;
use crate::recurrence::{Equation, Growth, System};

/// What a claim is about.
#[derive(Clone)]
pub(super) struct Subject {
    pub root: Expr,
    /// Where the root has a value.
    pub facts: PathCondition,
    /// The variables that grow. Every other is a symbol, which stays fixed meanwhile.
    pub sizes: Vec<Var>,
    /// All that the root depends on.
    pub equations: Rc<[(Unknown, Equation)]>,
    /// The root of the mean, if this is a variance.
    pub variance_of: Option<Expr>,
}

impl Subject {
    pub fn new(system: &System, root: &Expr, facts: &PathCondition, sizes: &[Var]) -> Subject {
        let graph = system.graph(&root.unknowns());
        let equations = graph.nodes().map(|unknown| (unknown, system.equation(unknown).clone())).collect();
        Subject { root: root.clone(), facts: facts.clone(), sizes: sizes.to_vec(), equations, variance_of: None }
    }

    pub fn is_in(&self, system: &System) -> bool {
        let is_listed = |unknown: &Unknown| self.equations.iter().any(|(own, _)| own == unknown);
        self.root.unknowns().iter().all(is_listed)
            && self.equations.iter().all(|(unknown, own)| system.has(*unknown) && system.equation(*unknown) == own)
    }

    pub fn asymptote(&self, formula: &Expr) -> Option<Asymptote> {
        Asymptote::of(formula, &self.sizes, &PathCondition::default())
    }

    /// How the classes of two formulas compare.
    pub fn order(&self, left: &Expr, right: &Expr) -> Option<Ordering> {
        self.asymptote(left)?.class.compare(&self.asymptote(right)?.class, &PathCondition::default())
    }
}

/// They are free of unknowns and alternatives, and hold on the whole domain, by an `ite` where they need cases.
#[derive(Clone, Debug, Default)]
pub struct Formulas {
    pub exact: Option<Expr>,
    /// No smaller, whatever the alternatives.
    pub upper: Option<Expr>,
    /// No larger, whatever the alternatives.
    pub lower: Option<Expr>,
}

impl Formulas {
    /// The best formula on this side.
    pub fn on(&self, side: Side) -> Option<&Expr> {
        self.exact.as_ref().or(if side == Side::Upper { &self.upper } else { &self.lower }.as_ref())
    }

    pub(super) fn bound_mut(&mut self, side: Side) -> &mut Option<Expr> {
        if side == Side::Upper { &mut self.upper } else { &mut self.lower }
    }
}

impl Growth {
    /// The best class on this side.
    pub fn on(&self, side: Side) -> Option<&Expr> {
        self.theta.as_ref().or(if side == Side::Upper { &self.big_o } else { &self.big_omega }.as_ref())
    }

    pub(super) fn bound_mut(&mut self, side: Side) -> &mut Option<Expr> {
        if side == Side::Upper { &mut self.big_o } else { &mut self.big_omega }
    }
}

/// It derefs to its [`Formulas`], for reading only. Its public fields claim nothing.
#[derive(Clone)]
pub struct Solution {
    pub(super) subject: Subject,
    pub(super) formulas: Formulas,
    /// What no formula need show.
    pub(super) by_theorem: Growth,
    /// Fits the first values, and was not proved.
    pub conjecture: Option<Expr>,
    /// The steps that led to the result, such as "full history, summation factor".
    pub method: Option<String>,
    /// Why there is no exact formula, as a sentence for the report.
    pub obstacle: Option<String>,
}

impl Deref for Solution {
    type Target = Formulas;

    fn deref(&self) -> &Formulas {
        &self.formulas
    }
}

impl Solution {
    pub(super) fn blank(subject: Subject) -> Solution {
        let (formulas, by_theorem) = Default::default();
        Solution { subject, formulas, by_theorem, conjecture: None, method: None, obstacle: None }
    }

    /// Of a root that there was no time to look at.
    pub fn open(root: &Expr) -> Solution {
        let (facts, sizes, equations) = Default::default();
        Solution::blank(Subject { root: root.clone(), facts, sizes, equations, variance_of: None })
    }

    /// Of the same quantity, with nothing claimed.
    pub fn withdrawn(&self) -> Solution {
        Solution::blank(self.subject.clone())
    }

    pub(super) fn add_method(&mut self, step: &str) {
        self.method = Some(self.method.iter().map(|method| format!("{method}, ")).collect::<String>() + step);
    }

    /// Bounds that meet become the exact formula.
    pub(super) fn close_gap(&mut self) {
        let Formulas { upper: Some(upper), lower: Some(lower), .. } = &self.formulas else { return };
        if self.subject.facts.is_zero(&(upper - lower)) {
            self.formulas = Formulas { exact: Some(upper.clone()), ..Formulas::default() };
            (self.conjecture, self.obstacle) = (None, None);
        }
    }

    /// For a quantity that is a probability, and so at most 1.
    #[must_use]
    pub fn of_probability(mut self) -> Solution {
        let facts = &self.subject.facts;
        if let Some(upper) =
            self.formulas.upper.as_mut().filter(|upper| !facts.is_non_negative(&(Expr::one() - &**upper)))
        {
            *upper =
                Some(facts.simplify(&Expr::one().smaller(upper))).filter(Expr::is_formula).unwrap_or_else(Expr::one);
            self.close_gap();
        }
        self
    }

    /// Nothing is claimed where the domain keeps the sizes from growing.
    pub fn growth(&self) -> Growth {
        let Subject { facts, sizes, .. } = &self.subject;
        let can_grow = || !facts.conds().iter().any(|cond| ends_false(cond, sizes, &PathCondition::default()));
        work::in_time(|| can_grow().then(|| self.sharpest_growth())).flatten().unwrap_or_default()
    }

    fn sharpest_growth(&self) -> Growth {
        let of = |expr: &Option<Expr>| self.subject.asymptote(expr.as_ref()?);
        if let Some(exact) = of(&self.exact) {
            return Growth { theta: Some(exact.class.expr()), leading: exact.leading(), ..Growth::default() };
        }
        let (proved, upper, lower) = (&self.by_theorem, of(&self.upper), of(&self.lower));
        let shared = upper
            .as_ref()
            .and_then(Asymptote::leading)
            .filter(|upper| lower.as_ref().and_then(Asymptote::leading).is_some_and(|lower| lower == *upper));
        let sharper = |theorem: &Option<Expr>, bound: Option<Asymptote>, better: Ordering| {
            let classes = theorem.clone().into_iter().chain(bound.map(|bound| bound.class.expr()));
            classes.reduce(
                |first, second| if self.subject.order(&second, &first) == Some(better) { second } else { first },
            )
        };
        let big_o = sharper(&proved.big_o, upper, Ordering::Less);
        let big_omega = sharper(&proved.big_omega, lower, Ordering::Greater);
        let met = big_o.clone().filter(|_| big_o == big_omega);
        let leading = proved.leading.clone().or(shared);
        match proved.theta.clone().or(met).or_else(|| Some(of(&leading)?.class.expr())) {
            Some(theta) => Growth { theta: Some(theta), leading, ..Growth::default() },
            None => Growth { theta: None, leading, big_o, big_omega },
        }
    }
}
