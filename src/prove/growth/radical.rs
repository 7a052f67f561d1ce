//! Recurrences that take a root of their argument, by a change of variable.
//!
//! With `m = log n`, `T(n) = 2T(√n) + log n` is `S(m) = 2S(m/2) + m`, so `T` grows as `log n · log log n`. Weights that
//! are powers of `n` are divided out first: in `T(n) = √n·T(√n) + n`, the quotient `T(n)/n` has the weight 1.

use std::cmp::Ordering;

use super::Verdict;
use super::kernel::{Kernel, Point};
use super::master::Measure;
use super::order::{Limits, Order};
use crate::algebra::Expr;
use crate::algebra::growth::Scale;
use crate::recurrence::journal::{self, Theorem};

const NAME: &str = "change of variable, Akra–Bazzi theorem";

pub fn apply(kernel: &Kernel, toll: &Order, limits: &Limits) -> Option<Verdict> {
    kernel.sums.is_empty().then_some(())?;
    // `(c, d)` for what tends to `c·n^d`.
    let as_power = |expr: &Expr| {
        let degree = limits.order(expr)?.scale.degree;
        Some((limits.limit(&(expr / limits.n().pow(&degree))).filter(|factor| limits.is_positive(factor))?, degree))
    };
    let (mut measure, mut shared) = (Measure::new(limits), None);
    for Point { weight, argument } in &kernel.points {
        let (factor, place) = as_power(argument).filter(|(_, place)| !place.is_one() && !place.is_zero())?;
        let (weight, degree) = as_power(weight)?;
        let divided = degree / (Expr::one() - &place);
        measure.add_atom(weight * factor.pow(&divided), place)?;
        (*shared.get_or_insert_with(|| divided.clone()) == divided).then_some(())?;
    }
    let degree = shared?;
    journal::record(|| Theorem::Radical(degree.clone()));
    let side = match toll.scale.steepness(&limits.facts)? {
        Ordering::Equal => limits.sign(&(&toll.scale.degree - &degree))?,
        steep => steep,
    };
    let in_logarithms = match side {
        Ordering::Greater => return Some(Verdict { order: toll.clone(), theorem: NAME, rests_on_start: false }),
        Ordering::Less => Order::negligible(),
        Ordering::Equal => {
            toll.on(Scale { logs: toll.scale.double_logs.clone(), ..Scale::power(toll.scale.logs.clone()) })
        }
    };
    let Verdict { order, rests_on_start, .. } = measure.verdict(&in_logarithms)?;
    let inner = order.scale.clone();
    inner.double_logs.is_zero().then_some(())?;
    let order = order.on(Scale { degree, logs: inner.degree, double_logs: inner.logs, ..inner });
    Some(Verdict { order, theorem: NAME, rests_on_start })
}
