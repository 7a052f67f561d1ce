//! The theorem of Akra and Bazzi, Roura's continuous master theorem and binomial splitting, as one theorem.
//!
//! As `n` grows, the weights of the calls `T(z·n)` tend to a measure on `0 ≤ z ≤ 1`. A single call is an atom of it, a sum
//! with polynomial weights a density, and a sum with binomial weights an atom at its mean. The equation then maps `nˢ` to
//! about `φ(s)·nˢ`, where `φ(s)` is the integral of `zˢ`. With `φ(p) = 1` and a toll `f` of degree `a`:
//!
//! - if `a > p`, then `T ~ f/(1 − φ(a))`;
//! - if `a = p`, then `T ~ nᵖ·Σ f(k)/kᵖ⁺¹ / −φ′(p)`, provided that this sum diverges;
//! - else `T = Θ(nᵖ)`.
//!
//! `T(n) = n + (2/n)·Σ T(k)` from `k = n/2` has the density 2 on `[1/2, 1]`, so `φ(1) = 3/4` and `T ~ 4n`.

use std::cmp::Ordering;

use super::Verdict;
use super::kernel::{Kernel, Point, Sum};
use super::order::{Limits, Order, crossing, unrounded};
use crate::algebra::growth::{Scale, Series};
use crate::algebra::{Expr, Function, Kind, Sort, Var};
use crate::recurrence::journal::{self, Theorem};

const AKRA_BAZZI: &str = "Akra–Bazzi theorem";
const ROURA: &str = "Roura's continuous master theorem";
/// The three theorems all ask for a toll of at most polynomial growth.
const STEEP: &str = "dominant toll";
const BINOMIAL: &str = "binomial splitting";

/// `weight·z^power` from `low` to `high`.
struct Density {
    weight: Expr,
    power: i64,
    low: Expr,
    high: Expr,
}

pub struct Measure<'a> {
    limits: &'a Limits,
    /// Weights and their places, strictly between 0 and 1.
    atoms: Vec<(Expr, Expr)>,
    densities: Vec<Density>,
    /// The weight at `z = 1`.
    stay: Expr,
    /// Calls near `z = 0` can be neglected only in a solution of higher degree than this.
    least_degree: Option<i64>,
    theorem: &'static str,
}

pub fn apply(kernel: &Kernel, toll: &Order, limits: &Limits) -> Option<Verdict> {
    let mut measure = Measure::new(limits);
    for Point { weight, argument } in &kernel.points {
        measure.add_atom(limits.limit(weight)?, limits.share(argument)?)?;
    }
    for sum in &kernel.sums {
        measure.add_sum(sum, &kernel.index)?;
    }
    measure.verdict(toll)
}

impl<'a> Measure<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        let (atoms, densities) = Default::default();
        Measure { limits, atoms, densities, stay: Expr::zero(), least_degree: None, theorem: AKRA_BAZZI }
    }

    pub fn add_atom(&mut self, weight: Expr, place: Expr) -> Option<()> {
        let is_positive = |constant: &Expr| self.limits.is_positive(constant);
        if place.is_zero() {
            self.least_degree = self.least_degree.max(Some(0));
        } else if place.is_one() {
            self.stay = &self.stay + weight;
        } else if !is_positive(&place) || !is_positive(&(Expr::one() - &place)) {
            return None;
        } else if let Some((total, _)) = self.atoms.iter_mut().find(|(_, other)| *other == place) {
            *total = &*total + weight;
        } else if !weight.is_zero() {
            self.atoms.push((weight, place));
        }
        Some(())
    }

    /// With the index at `x·n`, the call is at `z = slope·x + offset`.
    fn add_sum(&mut self, Sum { low, high, term }: &Sum, index: &Var) -> Option<()> {
        let limits = self.limits;
        let mut roundings = Vec::new();
        let (slope, offset) = unrounded(&term.argument, &mut roundings).linear_in(index)?;
        let (offset, low, high) = (limits.share(&offset)?, limits.share(low)?, limits.share(high)?);
        (!roundings.iter().any(|rounding| offset.mentions(rounding))).then_some(())?;
        (slope.as_rational().is_some() && !slope.is_zero() && limits.is_positive(&(&high - &low))).then_some(())?;
        let place = |x: &Expr| &slope * x + &offset;
        if let Some((weight, mean)) = binomial(&term.weight, index, limits) {
            (limits.is_positive(&(&mean - low)) && limits.is_positive(&(high - &mean))).then_some(())?;
            self.theorem = BINOMIAL;
            return self.add_atom(weight, place(&mean));
        }
        let z = Var::fresh("z", Sort::Real);
        let x = (Expr::var(&z) - &offset) / &slope;
        let scaled =
            |(row, power): (Expr, i64)| Some(limits.limit(&(row * limits.n().powi(power + 1)))? * x.powi(power));
        let density = term.weight.polynomial_in(index)?.into_iter().zip(0..).map(scaled).sum::<Option<Expr>>()?;
        let is_rising = limits.is_positive(&slope);
        let (low, high) = if is_rising { (place(&low), place(&high)) } else { (place(&high), place(&low)) };
        let density = density / if is_rising { slope } else { -slope };
        (limits.sign(&low)?.is_ge() && limits.sign(&(&high - 1))?.is_le()).then_some(())?;
        self.least_degree = self.least_degree.max(low.is_zero().then_some(-1));
        let terms = density.polynomial_in(&z)?.into_iter().zip(0..).filter(|(weight, _)| !weight.is_zero());
        self.densities.extend(terms.map(|(weight, power)| Density {
            weight,
            power,
            low: low.clone(),
            high: high.clone(),
        }));
        self.theorem = ROURA;
        Some(())
    }

    pub fn verdict(&self, toll: &Order) -> Option<Verdict> {
        let limits = self.limits;
        limits.is_positive(&(Expr::one() - &self.stay)).then_some(())?;
        let verdict = |order, rests_on_start| Some(Verdict { order, theorem: self.theorem, rests_on_start });
        let (steepness, root) = (toll.scale.steepness(&limits.facts)?, self.root());
        let slack = || Expr::one() - self.transform(&toll.scale.degree);
        let side = match (steepness, &root) {
            (Ordering::Greater, _) => {
                journal::record(|| Theorem::Steep);
                return self.stay.is_zero().then(|| Verdict {
                    order: toll.clone(),
                    theorem: STEEP,
                    rests_on_start: false,
                });
            }
            (Ordering::Less, _) => Ordering::Less,
            (_, Some(root)) => limits.sign(&(&toll.scale.degree - root))?,
            (_, None) => {
                (self.admits(&toll.scale.degree) && limits.is_positive(&slack())).then_some(Ordering::Greater)?
            }
        };
        self.record(&root, side);
        if side.is_gt() {
            return verdict(toll.clone().over(&slack()), false);
        }
        let root = root?;
        if side.is_eq()
            && let Series::Grows(sum, divisor) =
                (Scale { degree: Expr::int(-1), ..toll.scale.clone() }).summed(&limits.facts)?
        {
            return verdict(
                toll.on(Scale { degree: root.clone(), ..sum }).over(&divisor).over(&self.entropy(&root)),
                false,
            );
        }
        verdict(Order::of(Scale::power(root)), true)
    }

    fn record(&self, root: &Option<Expr>, side: Ordering) {
        journal::record(|| {
            let variable = Var::fresh("s", Sort::Real);
            Theorem::Master { transform: self.transform(&Expr::var(&variable)), variable, root: root.clone(), side }
        });
    }

    fn admits(&self, degree: &Expr) -> bool {
        self.least_degree.is_none_or(|least| self.limits.is_positive(&(degree - least)))
    }

    /// `φ(s)`.
    fn transform(&self, s: &Expr) -> Expr {
        let atoms = self.atoms.iter().map(|(weight, place)| weight * place.pow(s));
        atoms.sum::<Expr>() + &self.stay + self.integrated(s, |end, power| end.pow(power) / power)
    }

    /// `−φ′(s)`.
    fn entropy(&self, s: &Expr) -> Expr {
        let atoms = self.atoms.iter().map(|(weight, place)| weight * place.pow(s) * place.log());
        -atoms.sum::<Expr>() - self.integrated(s, |end, power| end.pow(power) * (end.log() - power.recip()) / power)
    }

    /// The total over the densities, given an antiderivative in terms of the end and of `s + power + 1`.
    fn integrated(&self, s: &Expr, antiderivative: impl Fn(&Expr, &Expr) -> Expr) -> Expr {
        let part = |Density { weight, power, low, high }: &Density| {
            let at = |end: &Expr| if end.is_zero() { Expr::zero() } else { antiderivative(end, &(s + (power + 1))) };
            weight * (at(high) - at(low))
        };
        self.densities.iter().map(part).sum()
    }

    /// The `p` with `φ(p) = 1`. There is at most one, as `φ` falls.
    fn root(&self) -> Option<Expr> {
        let is_root = |s: &Expr| self.admits(s) && self.transform(s).is_one();
        if let ([(weight, place)], []) = (&self.atoms[..], &self.densities[..]) {
            let root = (weight / (Expr::one() - &self.stay)).log() / place.recip().log();
            return (self.limits.is_positive(weight) && self.admits(&root)).then_some(root);
        } else if let Some(root) = (0..=2).map(Expr::int).find(is_root) {
            return Some(root);
        }
        crossing(&self.transform(&Expr::var(&Var::root())), self.least_degree.unwrap_or(-32))
    }
}

/// `(a, x)` if the weight tends to `a` times a binomial law under which the index has the mean `x·n`.
fn binomial(weight: &Expr, index: &Var, limits: &Limits) -> Option<(Expr, Expr)> {
    let ways = weight.atoms().into_iter().find(|atom| matches!(atom.kind(), Kind::Apply(Function::Binomial, _)))?;
    let Kind::Apply(_, arguments) = ways.kind() else { return None };
    let [trials, successes] = &arguments[..] else { return None };
    let (direction, start) = successes.linear_in(index)?;
    let direction = direction.as_i64().filter(|direction| direction.unsigned_abs() == 1)?;
    let rest = weight / Expr::atom(&ways);
    let odds = rest.with(index, &(Expr::var(index) + direction)) / &rest;
    let is_constant = !odds.mentions(index) && !odds.mentions(&limits.size) && limits.is_positive(&odds);
    (is_constant && (trials - limits.n()).as_i64().is_some()).then_some(())?;
    let bias = &odds / (&odds + 1);
    let factor = rest / bias.pow(successes) / (Expr::one() - &bias).pow(&(trials - successes));
    (!factor.mentions(index)).then_some(())?;
    Some((limits.limit(&factor)?, (bias - limits.share(&start)?) * direction))
}
