//! What the journal can hold. It is data only: the words are put to it elsewhere.

use std::cmp::Ordering;

use crate::algebra::{Cond, Expr, Piece, Side, Unknown, Var};
use crate::recurrence::{Component, Equation, Growth};

pub enum Entry {
    /// The search for the closed form of a component.
    Solved(Working),
    /// Equations that a method handed on.
    Auxiliary(Working),
    /// Bounds for a component, which has those of its helpers in place of their calls.
    Bounded(Side, Working),
    /// What theorems gave for an unknown, in a size that is this measure of its parameters.
    Grown {
        unknown: Unknown,
        size: Var,
        measure: Expr,
        cases: Vec<[Option<Verdict>; 2]>,
        classes: [Option<Expr>; 2],
    },
    Move(Move),
    Reason(Reason),
    Theorem(Theorem),
}

pub struct Working {
    pub component: Component,
    /// One for each member, or why there are none.
    pub forms: Result<Vec<Expr>, &'static str>,
    pub entries: Vec<Entry>,
}

/// One transformation by a method.
pub enum Move {
    /// `call = right` was solved for the call, where the conditions hold.
    Isolated {
        call: Expr,
        when: Vec<Cond>,
        right: Expr,
        value: Expr,
    },
    Orbit(Box<Orbit>),
    /// The right side on some regions, once a sum is closed or an exit is put in.
    Rewritten {
        call: Expr,
        pieces: Vec<Piece>,
        is_exit: bool,
    },
    History(Box<History>),
    Characteristic(Box<Characteristic>),
    /// The formula has a case of its own where this holds of the symbols.
    Coincidence(Cond),
    /// The solution is a combination of these terms.
    Hypergeometric {
        size: Var,
        terms: Vec<Expr>,
        from: i64,
    },
    /// The next auxiliary unknown is `T − ratio·T(previous)` where the condition holds.
    Lowered {
        ratio: Expr,
        previous: Vec<Expr>,
        inside: Cond,
        is_root: bool,
    },
    /// The next auxiliary unknown is the sequence at these sizes.
    Residue {
        size: Expr,
    },
    /// The coefficients of the discriminant of the generating function's equation.
    Convolution(Vec<Expr>),
    /// The unknown in terms of the others of its component.
    Unfolded(Unknown, Equation),
    /// The shape of the solution, over the unknowns of an auxiliary system.
    Coefficients {
        ansatz: Expr,
        passive: Vec<Var>,
    },
    /// The unknown depends only on this measure of its parameters, and obeys this equation in it.
    Measured {
        measure: Expr,
        equation: Equation,
    },
    Halving(Box<Halving>),
    /// A jump at a seed, and how many times it has occurred up to the size.
    Jump {
        seed: i64,
        height: Expr,
        count: Expr,
    },
    /// The position on a line and what stays the same along it, in terms of the parameters.
    Walk(Vec<(Var, Expr)>),
    /// The characteristic polynomial of a walk, in this variable, and its roots.
    Roots(Expr, Var, Vec<Expr>),
    Stretch(Box<Stretch>),
    /// The next auxiliary equations have one alternative picked from each choice.
    Picked,
    Fitted,
    /// Infinite wherever the equation recurses.
    Divergent,
    /// The equations for the expected number of calls, and upper bounds on it.
    Counted(Component, Vec<Expr>),
    /// Formulas with open coefficients.
    Template(Vec<Expr>, Vec<Var>),
}

/// `T = toll + rate·T(next)` on a region.
pub struct Orbit {
    pub unknown: Unknown,
    pub equation: Equation,
    pub region: Vec<Cond>,
    pub rate: Expr,
    pub toll: Expr,
    /// The arguments after so many steps.
    pub position: Vec<Expr>,
    pub steps: Var,
    /// How many steps lead out of the region, if any do.
    pub length: Option<Expr>,
}

/// `T(n) = toll + outer·Σ inner·T(index)` from `low` to `n − 1`.
pub struct History {
    pub size: Var,
    pub index: Var,
    pub low: Expr,
    pub inner: Expr,
    /// For each region its conditions, its toll and its outer factor.
    pub regions: Vec<(Vec<Cond>, Expr, Expr)>,
}

/// Polynomials as their factors, each the weights of its recurrence with a multiplicity.
pub struct Characteristic {
    pub own: Vec<(Vec<Expr>, usize)>,
    pub of_tolls: Vec<(Vec<Expr>, usize)>,
    pub size: Var,
    /// What spans the solutions from this size on.
    pub terms: Vec<Expr>,
    pub from: i64,
}

/// From `start` on the values, or else their differences, obey `D(n) = weight·D(⌊(n + offset)/divisor⌋) + constant`.
pub struct Halving {
    pub call: Expr,
    pub size: Var,
    pub right: Expr,
    pub start: i64,
    pub weight: Expr,
    pub offset: i64,
    pub divisor: i64,
    pub is_balanced: bool,
}

/// A walk between barriers.
pub struct Stretch {
    pub position: Var,
    pub ends: [Option<Expr>; 2],
    pub when: Vec<Cond>,
    /// The general solution, and the value of each of its constants; `None` where the cost is taken to be infinite.
    pub solution: Option<(Expr, Vec<(Var, Expr)>)>,
}

/// A condition that the checker has verified.
pub enum Reason {
    /// 0 solves equations whose solutions are not negative.
    Zero,
    /// The formulas were put into the linear equivalent of a convolution.
    Linearised,
    Identity,
    /// The equations are of results, which any solution gives.
    Result,
    Induction,
    /// The zeros of the formulas were left out of the induction, as they are right anyway.
    Zeros,
    /// A measure for each of some members, which no call among them raises and some lower.
    Measure(Vec<(usize, Expr)>),
    /// A pivot in the elimination of the calls at one point, over the parameters of a member.
    Pivot {
        pivot: Expr,
        when: Vec<Cond>,
        is_linear: bool,
        is_critical: bool,
    },
    /// The total weight of the calls in one case, which is below 1.
    Contraction(Expr),
    Absorption {
        has_light_weights: bool,
    },
    /// The formula vanishes far from the barrier, or else stays bounded or grows like a polynomial; `None` between two barriers.
    Barrier {
        far: Option<Ordering>,
        drifts: Vec<Expr>,
    },
    /// With the measure that falls on average, unless each case loses weight.
    Stopping(Option<Expr>),
    LeadsToInfinity,
    Recurrent,
    /// A height that does not fall on average.
    Endless(Expr),
}

/// The data of a theorem on growth.
pub enum Theorem {
    /// `φ` in its variable, the root of `φ = 1`, and how the toll's degree compares with that.
    Master {
        transform: Expr,
        variable: Var,
        root: Option<Expr>,
        side: Ordering,
    },
    /// The toll outgrows every power of the size.
    Steep,
    /// The power of the size that was divided out, before its logarithm became the size.
    Radical(Expr),
    /// `Σ aⱼ·ρ⁻ʲ` in its variable, and where that is 1 if the toll does not outgrow it.
    Renewal {
        total: Expr,
        variable: Var,
        rate: Option<Expr>,
    },
    Singularity {
        discriminant: Vec<Expr>,
        rate: Expr,
    },
    /// The product that the solution was compared with.
    Product(Expr),
    /// What the two last gave.
    Gave(Growth),
}

/// What a theorem made of one bound on the toll of one case.
pub struct Verdict {
    pub theorem: &'static str,
    pub toll: Expr,
    /// `None` if the toll was taken as 0.
    pub toll_class: Option<Expr>,
    pub class: Expr,
    pub entries: Vec<Entry>,
}

impl From<Move> for Entry {
    fn from(own: Move) -> Entry {
        Entry::Move(own)
    }
}

impl From<Reason> for Entry {
    fn from(own: Reason) -> Entry {
        Entry::Reason(own)
    }
}

impl From<Theorem> for Entry {
    fn from(own: Theorem) -> Entry {
        Entry::Theorem(own)
    }
}
