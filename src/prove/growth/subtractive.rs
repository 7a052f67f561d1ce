//! The renewal theorem, for calls a fixed distance down with constant positive weights.
//!
//! Let `ρ` solve `Σ aⱼ·ρ⁻ʲ = 1`. The solution follows a toll that grows faster than `ρⁿ`. Else it is about
//! `ρⁿ·Σ f(k)/ρᵏ` over the mean distance `Σ j·aⱼ·ρ⁻ʲ`, or `Θ(ρⁿ)` if that sum converges. So `T(n − 1) + log n` gives
//! `n log n`, and `2T(n − 1) + log n` gives `Θ(2ⁿ)`.

use super::Verdict;
use super::kernel::{Kernel, Point};
use super::order::{Limits, Order, crossing};
use crate::algebra::growth::{Scale, Series};
use crate::algebra::{Expr, Sort, Var};
use crate::recurrence::journal::{self, Theorem};

const NAME: &str = "renewal theorem";
const MAX_DISTANCE: i64 = 1000;

pub fn apply(kernel: &Kernel, toll: &Order, limits: &Limits) -> Option<Verdict> {
    let step = |Point { weight, argument }: &Point| {
        let distance = (limits.n() - argument).as_i64().filter(|distance| (0..=MAX_DISTANCE).contains(distance))?;
        (!weight.mentions(&limits.size) && limits.is_positive(weight)).then(|| (distance, weight.clone()))
    };
    let steps = Steps(kernel.points.iter().map(step).collect::<Option<_>>().filter(|_| kernel.sums.is_empty())?);
    let verdict = |order, rests_on_start| Some(Verdict { order, theorem: NAME, rests_on_start });
    let slack = Expr::one() - steps.total(&toll.scale.base, |_| 1);
    if limits.sign(&toll.scale.factorial)?.is_gt() {
        steps.record(None);
        return verdict(toll.clone().over(&steps.leaving()), false);
    } else if toll.scale.factorial.is_zero() && limits.is_positive(&slack) {
        steps.record(None);
        return verdict(toll.clone().over(&slack), false);
    }
    let rate = if slack.is_zero() { toll.scale.base.clone() } else { steps.rate()? };
    steps.record(Some(&rate));
    match (Scale { base: &toll.scale.base / &rate, ..toll.scale.clone() }).summed(&limits.facts)? {
        Series::Converges => verdict(Order::of(Scale::exponential(rate)), true),
        Series::Grows(sum, divisor) => {
            let mean = steps.total(&rate, |distance| distance);
            verdict(toll.on(Scale { base: rate, ..sum }).over(&divisor).over(&mean), false).filter(|_| slack.is_zero())
        }
    }
}

/// Distances with their weights.
struct Steps(Vec<(i64, Expr)>);

impl Steps {
    fn total(&self, rate: &Expr, factor: fn(i64) -> i64) -> Expr {
        self.0.iter().map(|(distance, weight)| weight * factor(*distance) / rate.powi(*distance)).sum()
    }

    fn record(&self, rate: Option<&Expr>) {
        journal::record(|| {
            let variable = Var::fresh("ρ", Sort::Positive);
            Theorem::Renewal { total: self.total(&Expr::var(&variable), |_| 1), variable, rate: rate.cloned() }
        });
    }

    /// One less the weight of the call that stays put.
    fn leaving(&self) -> Expr {
        Expr::one() - self.total(&Expr::one(), |distance| i64::from(distance == 0))
    }

    fn rate(&self) -> Option<Expr> {
        let moving: Vec<_> = self.0.iter().filter(|(distance, _)| *distance > 0).collect();
        let weight =
            |of: i64| self.0.iter().filter(|(own, _)| *own == of).map(|(_, w)| w / self.leaving()).sum::<Expr>();
        match moving[..] {
            [] => None,
            [(distance, _)] => Some(weight(*distance).pow(&(Expr::one() / *distance))),
            _ if self.total(&Expr::one(), |_| 1).is_one() => Some(Expr::one()),
            [(1, _), (2, _)] | [(2, _), (1, _)] => Some((weight(1) + (weight(1).powi(2) + weight(2) * 4).sqrt()) / 2),
            _ => crossing(&self.total(&Expr::var(&Var::root()), |_| 1), 0),
        }
    }
}
