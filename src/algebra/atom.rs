//! The parts of an expression that arithmetic does not look into.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::BitOr;
use std::rc::Rc;

use foldhash::quality::FixedState;
use smallvec::{SmallVec, smallvec};

use super::{Cond, Expr, Sort, Unknown, Var};

/// Made only by the constructors of [`Expr`], which keep it normal.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Var(Var),
    Call(Unknown, Vec<Expr>),
    Apply(Function, Vec<Expr>),
    /// Base and exponent. `6^(n+1)` is `6 · 2^n · 3^n`, and `√5` is `5^(1/2)`.
    Power(Expr, Expr),
    Fold(Fold),
    Ite(Cond, Expr, Expr),
    /// One of these, or a mixture of them, and it is not known which.
    Nondeterministic(Vec<Expr>),
    /// A formal symbol with `∞ · ∞ = ∞`: `a + b∞` is `a` where `b = 0`, and infinite where `b > 0`.
    Infinity,
    /// A division by zero, or what is too large. It absorbs all arithmetic. It also fills the holes of work that is
    /// [`Exhausted`](crate::base::work::Exhausted), so it never proves that there is no value.
    Undefined,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Function {
    /// With its order.
    Harmonic(u32),
    Factorial,
    /// Zero unless `0 ≤ k ≤ n`.
    Binomial,
    Floor,
    /// Natural.
    Log,
    /// Of `n, w₁, …, w_d`: the sum of `rⁿ` over the roots of `xᵈ = w₁xᵈ⁻¹ + … + w_d`, where `w_d ≠ 0`.
    PowerSum,
    /// Of `low, high, definition`: the positive constant between two near fractions that the definition singles out.
    /// The definition only tells constants apart, so nothing looks into it. For growth alone.
    Approximate,
}

/// A body folded over a range, ends included. A sum over an empty range is 0.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Fold {
    pub kind: FoldKind,
    pub low: Expr,
    pub high: Expr,
    pub(super) index: Var,
    pub(super) body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum FoldKind {
    Sum,
    Product,
    Integral,
    /// As [`Kind::Nondeterministic`], over the values of the body. The range is not empty, and its ends may be infinite.
    Any,
}

impl Fold {
    /// The body over a fresh index.
    pub fn open(&self) -> (Var, Expr) {
        let index = Var::fresh(self.index.name(), self.index.sort());
        let body = self.body.with(&self.index, &Expr::var(&index));
        (index, body)
    }
}

/// A summary of what occurs in an expression at any depth.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Contents {
    /// The union of [`Var::bit`].
    pub vars: u64,
    /// How deeply folds nest.
    pub height: u32,
    pub calls: bool,
    pub conditions: bool,
    /// A `Nondeterministic` or an `Any`.
    pub alternatives: bool,
    pub infinity: bool,
    pub undefined: bool,
}

impl BitOr for Contents {
    type Output = Contents;

    fn bitor(self, other: Contents) -> Contents {
        Contents {
            vars: self.vars | other.vars,
            height: self.height.max(other.height),
            calls: self.calls || other.calls,
            conditions: self.conditions || other.conditions,
            alternatives: self.alternatives || other.alternatives,
            infinity: self.infinity || other.infinity,
            undefined: self.undefined || other.undefined,
        }
    }
}

/// Parts are shared, so `max(max(a, b), c)` is cheap to nest further, but each level doubles every walk over it.
const MAX_WEIGHT: u32 = 1 << 18;
/// Walks over a formula recurse freely, and [`stack`](crate::base::stack) keeps room for this many levels.
const MAX_DEPTH: u32 = 4096;

/// Atoms are ordered by their form: variables from the newest, then the others from the smallest. The hash only speeds
/// up the test for equality, so no result depends on it.
#[derive(Clone)]
pub struct Atom(Rc<Shared>);

struct Shared {
    hash: u64,
    contents: Contents,
    /// The atoms in it, each as often as it occurs.
    weight: u32,
    depth: u32,
    kind: Kind,
}

impl Atom {
    pub(super) fn new(kind: Kind) -> Atom {
        let (mut contents, mut weight, mut depth) = (Contents::default(), 1_u32, 1);
        for child in kind.children() {
            contents = contents | child.contents();
            for atom in child.factors() {
                (weight, depth) = (weight.saturating_add(atom.0.weight), depth.max(atom.0.depth + 1));
            }
        }
        if weight > MAX_WEIGHT || depth > MAX_DEPTH {
            return Atom::new(Kind::Undefined);
        }
        match &kind {
            Kind::Var(var) => contents.vars = var.bit(),
            Kind::Call(..) => contents.calls = true,
            Kind::Fold(fold) => {
                contents.height += 1;
                contents.alternatives |= fold.kind == FoldKind::Any;
            }
            Kind::Ite(..) => contents.conditions = true,
            Kind::Nondeterministic(_) => contents.alternatives = true,
            Kind::Infinity => contents.infinity = true,
            Kind::Undefined => contents.undefined = true,
            Kind::Apply(..) | Kind::Power(..) => {}
        }
        Atom(Rc::new(Shared { hash: FixedState::default().hash_one(&kind), contents, weight, depth, kind }))
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub fn contents(&self) -> Contents {
        self.0.contents
    }

    pub fn as_var(&self) -> Option<&Var> {
        if let Kind::Var(var) = self.kind() { Some(var) } else { None }
    }

    pub fn is_integer(&self) -> bool {
        match self.kind() {
            Kind::Var(var) => var.sort().is_integer(),
            Kind::Call(unknown, _) => unknown.sort.is_integer(),
            Kind::Apply(function, _) => matches!(function, Function::Factorial | Function::Binomial | Function::Floor),
            Kind::Power(base, exponent) => {
                let is_nat = |atom: &Atom| atom.as_var().is_some_and(|var| var.sort() == Sort::Nat);
                let counts_up = exponent.atoms().iter().all(is_nat)
                    && exponent.numerator().terms().iter().all(|(_, c)| *c > crate::base::number::Rational::ZERO);
                base.is_integer() && exponent.is_integer() && (counts_up || base.as_i64() == Some(-1))
            }
            Kind::Fold(fold) => matches!(fold.kind, FoldKind::Sum | FoldKind::Product) && fold.body.is_integer(),
            Kind::Ite(_, yes, no) => yes.is_integer() && no.is_integer(),
            Kind::Nondeterministic(_) | Kind::Infinity | Kind::Undefined => false,
        }
    }
}

impl Kind {
    /// The body of a fold is among them, with its bound index.
    pub fn children(&self) -> SmallVec<[&Expr; 4]> {
        match self {
            Kind::Var(_) | Kind::Infinity | Kind::Undefined | Kind::Apply(Function::Approximate, _) => SmallVec::new(),
            Kind::Call(_, parts) | Kind::Apply(_, parts) | Kind::Nondeterministic(parts) => parts.iter().collect(),
            Kind::Power(base, exponent) => smallvec![base, exponent],
            Kind::Fold(fold) => smallvec![&fold.low, &fold.high, &fold.body],
            Kind::Ite(cond, yes, no) => cond.relations().into_iter().map(|(e, _)| e).chain([yes, no]).collect(),
        }
    }
}

impl Ord for Atom {
    fn cmp(&self, other: &Atom) -> Ordering {
        if Rc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        match (self.kind(), other.kind()) {
            (Kind::Var(own), Kind::Var(other)) => other.cmp(own),
            (own, kind) => self.0.weight.cmp(&other.0.weight).then_with(|| own.cmp(kind)),
        }
    }
}

impl PartialOrd for Atom {
    fn partial_cmp(&self, other: &Atom) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Atom {
    fn eq(&self, other: &Atom) -> bool {
        Rc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && self.kind() == other.kind())
    }
}

impl Eq for Atom {}

impl Hash for Atom {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
