//! Constructors of the other atoms. Each evaluates what it can without knowing any facts.

use std::cell::RefCell;

use super::{Atom, Cond, Expr, Fold, FoldKind, Function, Kind, Monomial, Poly, Sort, Unknown, Var};
use crate::base::number::{Integer, Rational, whole};
use crate::base::work;

/// `H(n)`, `n!` and binomials are left as they are beyond this argument.
const LARGEST_EVALUATED: i64 = 5000;

const LARGEST_TABLED: i64 = 300;

thread_local!(static HARMONIC: RefCell<Vec<Rational>> = const { RefCell::new(Vec::new()) });

impl Expr {
    pub fn call(unknown: Unknown, arguments: Vec<Expr>) -> Expr {
        if arguments.iter().any(Expr::is_undefined) {
            return Expr::undefined();
        }
        Expr::of_kind(Kind::Call(unknown, arguments))
    }

    pub fn apply(function: Function, arguments: Vec<Expr>) -> Expr {
        match (function, &arguments[..]) {
            _ if arguments.iter().any(Expr::is_undefined) => Expr::undefined(),
            (Function::Harmonic(order), [n]) => n.harmonic(order),
            (Function::Factorial, [n]) => n.factorial(),
            (Function::Binomial, [n, k]) => n.binomial(k),
            (Function::Floor, [x]) => x.floor(),
            (Function::Log, [x]) => x.log(),
            (Function::PowerSum, [n, weights @ ..]) => n.power_sum(weights),
            (Function::Approximate, [_, _, _]) => Expr::of_kind(Kind::Apply(function, arguments)),
            _ => Expr::undefined(),
        }
    }

    fn applied(&self, function: Function) -> Expr {
        if self.is_undefined() { self.clone() } else { Expr::of_kind(Kind::Apply(function, vec![self.clone()])) }
    }

    /// `Σ 1/i^order` for `i` from 1 to `self`, which is whole and not negative.
    pub fn harmonic(&self, order: u32) -> Expr {
        match self.as_i64() {
            Some(..0) => Expr::undefined(),
            Some(n @ ..=LARGEST_TABLED) if order == 1 => HARMONIC.with_borrow_mut(|table| {
                while table.len() <= n as usize {
                    table.push(
                        table.last().map_or(Rational::ZERO, |last| last + Rational::ONE / whole(table.len() as i64)),
                    );
                }
                work::spend(2);
                Expr::rational(table[n as usize].clone())
            }),
            Some(n @ ..=LARGEST_EVALUATED) => {
                work::spend((n * (1 + n / 100)) as usize);
                let term = |i| Rational::ONE / Rational::from(Integer::from(i).pow(order as usize));
                Expr::rational((1..=n).map(term).fold(Rational::ZERO, |sum, term| sum + term))
            }
            _ => self.applied(Function::Harmonic(order)),
        }
    }

    pub fn factorial(&self) -> Expr {
        match self.as_i64() {
            Some(..0) => Expr::undefined(),
            Some(n @ ..=LARGEST_EVALUATED) => Expr::rational(product_of(1, n).into()),
            _ => self.applied(Function::Factorial),
        }
    }

    pub fn binomial(&self, k: &Expr) -> Expr {
        match (self.as_i64(), k.as_i64()) {
            _ if self.is_undefined() || k.is_undefined() => Expr::undefined(),
            (Some(..0), _) | (_, Some(..0)) => Expr::zero(),
            (Some(n), Some(k)) if k > n => Expr::zero(),
            (Some(n), Some(k)) if k.min(n - k) <= LARGEST_EVALUATED => {
                let k = k.min(n - k);
                Expr::rational(if k == 0 {
                    Rational::ONE
                } else {
                    (product_of(n - k + 1, n) / product_of(1, k)).into()
                })
            }
            _ => Expr::of_kind(Kind::Apply(Function::Binomial, vec![self.clone(), k.clone()])),
        }
    }

    /// Whole terms move out, so `⌊(3n + 5)/2⌋` is `n + 2 + ⌊(n + 1)/2⌋`.
    pub fn floor(&self) -> Expr {
        if let Some(level) =
            self.as_logarithm().and_then(|(of, base)| super::whole_logarithm(&of.as_rational()?, &base))
        {
            return Expr::int(level);
        }
        if !self.denominator().is_empty() || self.is_undefined() {
            return self.applied(Function::Floor);
        }
        let is_whole = |m: &Monomial| m.factors().iter().all(|(atom, exponent)| *exponent > 0 && atom.is_integer());
        let terms = self.numerator().terms().iter().filter(|(monomial, _)| is_whole(monomial));
        let outside = Expr::poly(Poly::from_terms(terms.map(|(m, c)| (m.clone(), c.floor().into())).collect()));
        let inside = self - &outside;
        if inside.as_rational().is_some() { outside } else { outside + inside.applied(Function::Floor) }
    }

    pub fn ceil(&self) -> Expr {
        -(-self).floor()
    }

    pub fn ite(cond: Cond, yes: Expr, no: Expr) -> Expr {
        match cond {
            Cond::Const(true) => yes,
            Cond::Const(false) => no,
            _ if cond.relations().iter().any(|(expr, _)| expr.is_undefined()) => Expr::undefined(),
            _ if yes == no => yes,
            _ => Expr::of_kind(Kind::Ite(cond, yes, no)),
        }
    }

    /// 1 where the condition holds, else 0.
    pub fn indicator(cond: Cond) -> Expr {
        Expr::ite(cond, Expr::one(), Expr::zero())
    }

    pub fn larger(&self, other: &Expr) -> Expr {
        Expr::ite(self.at_least(other), self.clone(), other.clone())
    }

    pub fn smaller(&self, other: &Expr) -> Expr {
        Expr::ite(other.at_least(self), self.clone(), other.clone())
    }

    /// One of the alternatives, of which there is at least one.
    pub fn either(alternatives: Vec<Expr>) -> Expr {
        let flatten = |part: Expr| match part.as_atom().map(Atom::kind) {
            Some(Kind::Nondeterministic(inner)) => inner.clone(),
            _ => vec![part],
        };
        let mut all: Vec<_> = alternatives.into_iter().flat_map(flatten).collect();
        all.sort();
        all.dedup();
        match &all[..] {
            _ if all.is_empty() || all.iter().any(Expr::is_undefined) => Expr::undefined(),
            [only] => only.clone(),
            _ => Expr::of_kind(Kind::Nondeterministic(all)),
        }
    }

    /// A fold as it stands, but for linearity: `Σ (n − i)·T(i)` is stored as `n·Σ T(i) − Σ i·T(i)`.
    /// [`PathCondition::simplify`](super::PathCondition::simplify) looks for closed forms.
    pub fn fold(kind: FoldKind, index: &Var, low: &Expr, high: &Expr, body: &Expr) -> Expr {
        if low.is_undefined() || high.is_undefined() {
            return Expr::undefined();
        }
        let is_empty = (low - high).as_rational().is_some_and(|excess| excess > Rational::ZERO);
        let close = |body: &Expr| {
            let sort = if index.sort().is_integer() { Sort::Int } else { Sort::Real };
            let bound = Var::bound(body.contents().height, sort);
            let body = body.with(index, &Expr::var(&bound));
            Expr::of_kind(Kind::Fold(Fold { kind, low: low.clone(), high: high.clone(), index: bound, body }))
        };
        match kind {
            FoldKind::Sum if is_empty => Expr::zero(),
            FoldKind::Product if is_empty => Expr::one(),
            _ if body.is_undefined() => body.clone(),
            FoldKind::Any if !body.mentions(index) => body.clone(),
            FoldKind::Any | FoldKind::Product => close(body),
            // The terms of a series may diverge apart and converge together.
            _ if (low.contents() | high.contents()).infinity && !body.is_zero() => close(body),
            FoldKind::Sum | FoldKind::Integral => {
                let moves = |(poly, _): &&(Poly, u32)| poly.atoms().iter().any(|atom| atom.mentions(index));
                let moving = body.denominator().iter().filter(moves).cloned().collect();
                let moving = Expr::fraction(Poly::constant(Rational::ONE), moving);
                let terms = (body / &moving).collect(|atom| atom.mentions(index));
                terms.into_iter().map(|(term, weight)| weight * close(&(Expr::monomial(&term) * &moving))).sum()
            }
        }
    }
}

/// Of the whole numbers from `low` to `high`. Halves keep the factors of like length, which is far faster than a fold.
fn product_of(low: i64, high: i64) -> Integer {
    if high - low < 8 {
        return (low..=high).map(Integer::from).product();
    }
    let middle = low.midpoint(high);
    product_of(low, middle) * product_of(middle + 1, high)
}
