//! Orders of growth in one size, bounds by them, and the limits that the theorems' conditions ask for.
//!
//! An order is a [`Scale`] with a coefficient. It names no size, so it passes from a callee to its caller as it is.

use std::cmp::Ordering;
use std::slice::from_ref;

use crate::algebra::growth::{Asymptote, Class, Scale, constant_sign};
use crate::algebra::{Expr, Function, Kind, Number, PathCondition, Sort, Var, approximate};

#[derive(Clone, Debug)]
pub struct Order {
    pub scale: Scale,
    /// `None` for some positive constant.
    pub coefficient: Option<Expr>,
}

impl Order {
    pub fn of(scale: Scale) -> Order {
        Order { scale, coefficient: None }
    }

    pub fn constant() -> Order {
        Order::of(Scale::one())
    }

    /// Stands for zero: it is below whatever a recursion makes of its first values.
    pub fn negligible() -> Order {
        Order::of(Scale { factorial: Expr::int(i32::MIN.into()), ..Scale::one() })
    }

    pub fn is_negligible(&self) -> bool {
        self.scale.factorial == Order::negligible().scale.factorial
    }

    /// The same coefficient on another scale.
    pub fn on(&self, scale: Scale) -> Order {
        Order { scale, coefficient: self.coefficient.clone() }
    }

    pub fn over(self, divisor: &Expr) -> Order {
        Order { coefficient: self.coefficient.map(|own| own / divisor).filter(|own| !own.is_undefined()), ..self }
    }

    /// The order whatever these variables are, if only its coefficient depends on them.
    pub fn without(mut self, vars: &[Var]) -> Option<Order> {
        let depends = |expr: &Expr| vars.iter().any(|var| expr.mentions(var));
        self.coefficient.take_if(|coefficient| depends(coefficient));
        Some(self).filter(|order| !order.scale.parts().into_iter().any(depends))
    }
}

/// At all large sizes a value is at most `upper` in magnitude and at least `lower`, up to a factor that tends to 1.
#[derive(Clone, Debug, Default)]
pub struct Bounds {
    pub upper: Option<Order>,
    pub lower: Option<Order>,
}

impl Bounds {
    pub fn both(order: Option<Order>) -> Bounds {
        Bounds { upper: order.clone(), lower: order }
    }

    pub fn map(self, mut map: impl FnMut(Order) -> Option<Order>) -> Bounds {
        Bounds { upper: self.upper.and_then(&mut map), lower: self.lower.and_then(map) }
    }

    pub fn without(self, vars: &[Var]) -> Bounds {
        self.map(|order| order.without(vars))
    }

    /// The order where the two meet.
    pub fn tight(&self, limits: &Limits) -> Option<Order> {
        let (upper, lower) = (self.upper.as_ref()?, self.lower.as_ref()?);
        limits.compare(upper, lower)?.is_eq().then(|| limits.extreme(upper.clone(), lower.clone(), Ordering::Less))?
    }

    /// The better of two bounds on one value, on each side.
    pub fn sharpened(self, other: Bounds, limits: &Limits) -> Bounds {
        let better = |own: Option<Order>, other: Option<Order>, side| match (own, other) {
            (Some(own), Some(other)) if limits.compare(&other, &own) == Some(side) => Some(other),
            (own, other) => own.or(other),
        };
        Bounds {
            upper: better(self.upper, other.upper, Ordering::Less),
            lower: better(self.lower, other.lower, Ordering::Greater),
        }
    }

    /// Bounds on whatever is within one of these at each size.
    pub fn hull(all: Vec<Bounds>, limits: &Limits) -> Bounds {
        let join = |left: Option<Order>, right: Option<Order>, side| limits.extreme(left?, right?, side);
        let both = |left: Bounds, right: Bounds| Bounds {
            upper: join(left.upper, right.upper, Ordering::Greater),
            lower: join(left.lower, right.lower, Ordering::Less),
        };
        all.into_iter().reduce(both).unwrap_or_default()
    }
}

/// The size that grows, and what holds meanwhile.
#[derive(Clone)]
pub struct Limits {
    pub size: Var,
    pub facts: PathCondition,
}

impl Limits {
    pub fn n(&self) -> Expr {
        Expr::var(&self.size)
    }

    /// Of a constant.
    pub fn sign(&self, constant: &Expr) -> Option<Ordering> {
        constant_sign(constant, &self.facts)
    }

    pub fn is_positive(&self, constant: &Expr) -> bool {
        self.sign(constant) == Some(Ordering::Greater)
    }

    fn compare(&self, left: &Order, right: &Order) -> Option<Ordering> {
        left.scale.compare(&right.scale, &self.facts)
    }

    fn extreme(&self, left: Order, right: Order, side: Ordering) -> Option<Order> {
        Some(match self.compare(&left, &right)? {
            Ordering::Equal if left.coefficient != right.coefficient => Order { coefficient: None, ..left },
            order if order == side => left,
            _ => right,
        })
    }

    /// Of a formula that ends up positive.
    pub fn order(&self, expr: &Expr) -> Option<Order> {
        self.order_with_drift(expr, &[])
    }

    /// See [`Asymptote::with_drift`].
    pub fn order_with_drift(&self, expr: &Expr, drifting: &[Var]) -> Option<Order> {
        let Asymptote { class, coefficient } =
            Asymptote::with_drift(expr, from_ref(&self.size), drifting, &self.facts)?;
        Some(Order { scale: class.scale(&self.size)?.clone(), coefficient })
    }

    pub fn tends_to_infinity(&self, expr: &Expr) -> bool {
        self.order(expr).and_then(|order| self.compare(&order, &Order::constant())) == Some(Ordering::Greater)
    }

    /// The constant `c` with `expr = c + O(n^−δ)` for some `δ > 0`. Slower convergence would change the theorems.
    pub fn limit(&self, expr: &Expr) -> Option<Expr> {
        let mut roundings = Vec::new();
        let smooth = unrounded(expr, &mut roundings);
        let moving = |expr: &Expr| {
            let terms = expr.collect(|atom| atom.mentions(&self.size)).into_iter();
            terms.map(|(monomial, weight)| Expr::monomial(&monomial) * weight).collect::<Vec<_>>()
        };
        let of_term = |term: Expr| {
            if !term.mentions(&self.size) {
                return Some(term);
            } else if self.is_small(&term) {
                return Some(Expr::zero());
            }
            let limit = |term: &Expr| self.order(term)?.coefficient;
            let limit = limit(&term).or_else(|| Some(-limit(&-&term)?))?;
            moving(&(term - &limit)).iter().all(|rest| self.is_small(rest)).then_some(limit)
        };
        let limit: Expr = moving(&smooth).into_iter().map(of_term).sum::<Option<_>>()?;
        let contents = limit.contents();
        let is_plain = !(contents.calls || contents.alternatives || contents.undefined || contents.infinity);
        (is_plain && !roundings.iter().any(|var| limit.mentions(var))).then_some(limit)
    }

    /// The limit of `expr / n`.
    pub fn share(&self, expr: &Expr) -> Option<Expr> {
        self.limit(&(expr / self.n()))
    }

    fn is_small(&self, term: &Expr) -> bool {
        let class = Class::bounding(term, from_ref(&self.size), &self.facts);
        class.as_ref().and_then(|class| class.scale(&self.size)).is_some_and(|scale| {
            let steepness = scale.steepness(&self.facts);
            steepness.is_some_and(|sign| sign.is_lt() || (sign.is_eq() && self.is_positive(&-&scale.degree)))
        })
    }
}

/// With `x − θ` for each `⌊x⌋` at the top level, where each `θ` is a new variable from 0 to 1.
pub fn unrounded(expr: &Expr, roundings: &mut Vec<Var>) -> Expr {
    expr.map_atoms(&mut |atom| {
        let Kind::Apply(Function::Floor, inner) = atom.kind() else { return None };
        let rounding = Var::fresh("θ", Sort::Unit);
        roundings.push(rounding.clone());
        Some(unrounded(&inner[0], roundings) - Expr::var(&rounding))
    })
}

/// The point above `least` at which a function of [`Var::root`] passes 1, given that it falls there. Floats find the place.
/// It is then a simple fraction if the normal form confirms one, and else a decimal with a proved change of sign.
pub fn crossing(function: &Expr, least: i64) -> Option<Expr> {
    const MAX_DENOMINATOR: i64 = 12;
    let at = |x: f64| match function.number_at(&[(Var::root(), x.try_into().ok()?)])? {
        Number::Finite(real) => Some(real.as_f64()),
        Number::Infinite => None,
    };
    // Off the whole numbers, at which the formula for a density may divide by zero.
    let mut low = least as f64 + 0.001;
    let mut high = (0..40).map(|power| low + 2_f64.powi(power)).find(|high| at(*high).is_some_and(|at| at < 1.0))?;
    at(low).is_none_or(|at| at > 1.0).then_some(())?;
    for _ in 0..48 {
        let middle = low.midpoint(high);
        *if at(middle).is_none_or(|at| at > 1.0) { &mut low } else { &mut high } = middle;
    }
    let fractions = (1..=MAX_DENOMINATOR).map(|below| (low * below as f64, below));
    let near =
        fractions.filter(|(x, _)| (x - x.round()).abs() < 1e-9).map(|(x, below)| Expr::int(x.round() as i64) / below);
    let exact = near.take(1).find(|x| function.with(&Var::root(), x).is_one());
    let root = exact.or_else(|| approximate::zero_near(&(function - 1), low))?;
    ((&root - least).sign_of_number() == Some(Ordering::Greater)).then_some(root)
}
