//! Exact forms, in `⌊log_b n⌋`, for recurrences that divide their argument by a whole number.
//!
//! In `T(n) = a·T(⌊n/2⌋) + c`, a jump `T(t) − T(t − 1)` among the first values comes back at `2ᴷt`, times `aᴷ`, and
//! there are no other jumps. So `T(n)` is a few geometric sums, each up to `K = ⌊log₂(n/t)⌋`. For a balanced split such
//! as merge sort's `T(⌊n/2⌋) + T(⌈n/2⌉) + n − 1`, the differences of `T` obey such a recurrence, and the jumps are kinks.

use std::collections::BTreeMap;

use super::fit::Table;
use super::self_reference;
use crate::algebra::{Expr, Function, Kind, Piece, Var};
use crate::base::number::{RationalExt, ratio, whole};
use crate::recurrence::journal::{self, Halving, Move};
use crate::recurrence::{Component, Equation, Measured, join};
use crate::solve::search::{Answer, Search};

const MAX_DIVISOR: i64 = 32;
/// The most first values that are looked at, and the most jumps among them that a formula may have.
const MAX_SEEDS: i64 = 256;
const MAX_JUMPS: usize = 8;

pub fn solve(search: &mut Search) -> Option<Answer> {
    let (unknown, original) = search.single().filter(|(_, equation)| divides(equation))?;
    let Measured { size, measure, equation } = Measured::new(unknown, original)?;
    if original.params.len() > 1 {
        journal::record(|| Move::Measured { measure: measure.clone(), equation: equation.clone() });
    }
    let (mut pieces, _) = self_reference::removed(unknown, &equation)?;
    let component = Component::single(unknown, equation);
    let mut table = Table::new(&component);
    let mut value = |at: i64| journal::muted(|| table.value(unknown, &[Expr::int(at)]));
    let n = Expr::var(&size);
    for Piece { facts, value: right, .. } in pieces.iter_mut().filter(|piece| piece.value.contents().calls) {
        let (low, high) = facts.range(&n);
        let low = low?.as_i64().filter(|low| low.abs() < 1 << 30)?;
        *right = match high {
            None => {
                let split = Split::of(right, &size)?;
                journal::record(|| {
                    let Split { ref weight, offset, divisor, is_balanced } = split;
                    let (call, size) = (Expr::call(unknown, vec![n.clone()]), size.clone());
                    let (right, weight) = (right.clone(), weight.clone());
                    Move::Halving(Box::new(Halving {
                        call,
                        size,
                        right,
                        start: low,
                        weight,
                        offset,
                        divisor,
                        is_balanced,
                    }))
                });
                split.formula(&n, low, &mut value)?
            }
            Some(high) => {
                let high = high.as_i64().filter(|high| high.saturating_sub(low) <= MAX_JUMPS as i64)?;
                let list = |rest, at| Some(Expr::ite(n.at_most(&Expr::int(at)), value(at)?, rest));
                (low..=high).rev().try_fold(Expr::zero(), list)?
            }
        };
    }
    search.offer(&[join(&pieces).with(&size, &measure)], "halving")
}

/// Such an equation has no sum for a solution, and is not worth a long search.
pub fn divides_only_size(equation: &Equation) -> bool {
    equation.params.len() == 1 && divides(equation)
}

/// Whether some call has a rounded argument.
fn divides(equation: &Equation) -> bool {
    let is_rounded = |expr: &Expr| expr.any_atom(&mut |atom| matches!(atom.kind(), Kind::Apply(Function::Floor, _)));
    equation.body.any_atom(&mut |atom| matches!(atom.kind(), Kind::Call(_, at) if at.iter().any(is_rounded)))
}

/// The values, or else their differences, obey `D(n) = weight·D(⌊(n + offset)/divisor⌋) + constant`.
struct Split {
    weight: Expr,
    offset: i64,
    divisor: i64,
    is_balanced: bool,
}

impl Split {
    fn of(right: &Expr, size: &Var) -> Option<Split> {
        let (mut weights, mut divisor, mut toll) = (BTreeMap::new(), None, Expr::zero());
        for (monomial, weight) in right.collect(|atom| atom.contents().calls) {
            if monomial.is_one() {
                toll = weight;
                continue;
            }
            let Kind::Call(_, arguments) = monomial.as_atom()?.kind() else { return None };
            let (offset, own) = quotient(arguments.first()?, size)?;
            (*divisor.get_or_insert(own) == own && !weight.mentions(size)).then_some(())?;
            let total = weights.entry(offset).or_insert_with(Expr::zero);
            *total = &*total + weight;
        }
        let (divisor, (first, weight), (last, _)) = (divisor?, weights.first_key_value()?, weights.last_key_value()?);
        let is_balanced = weights.len() as i64 == divisor
            && last - first + 1 == divisor
            && weights.values().all(|other| other == weight);
        let is_simple = toll.polynomial_in(size)?.len() <= 1 + usize::from(is_balanced);
        (is_simple && (is_balanced || weights.len() == 1)).then(|| Split {
            weight: weight.clone(),
            offset: *last,
            divisor,
            is_balanced,
        })
    }

    /// The values from `start` on, where the recurrence holds.
    fn formula(&self, n: &Expr, start: i64, value: &mut dyn FnMut(i64) -> Option<Expr>) -> Option<Expr> {
        let start = start + i64::from(self.is_balanced);
        let first = (start + self.offset).div_euclid(self.divisor);
        (0..=MAX_SEEDS).contains(&(start - first)).then_some(())?;
        let mut level = |at: i64| if self.is_balanced { Some(value(at)? - value(at - 1)?) } else { value(at) };
        let levels = (first..=start).map(&mut level).collect::<Option<Vec<_>>>()?;
        let jumps = levels.windows(2).zip(first + 1..).map(|(pair, at)| (at, &pair[1] - &pair[0]));
        let jumps: Vec<_> = jumps.filter(|(_, jump)| !jump.is_zero()).collect();
        (jumps.len() <= MAX_JUMPS).then_some(())?;
        let smooth = if self.is_balanced { value(first)? + &levels[0] * (n - first) } else { levels[0].clone() };
        Some(smooth + jumps.into_iter().map(|(at, jump)| &jump * self.echoes(n, at, &jump)).sum::<Expr>())
    }

    /// What a jump of 1 at `seed` and its returns add to the value at `n`.
    fn echoes(&self, n: &Expr, seed: i64, height: &Expr) -> Expr {
        // Distances from this point are multiplied by the divisor at each return.
        let centre = Expr::rational(ratio(self.offset, self.divisor - 1));
        let (radius, base) = (Expr::int(seed) - &centre, whole(self.divisor));
        let count = match centre.as_i64() {
            Some(1..) => ((n - &centre + 1) / &radius).log_to(&base).ceil(),
            _ => ((n - &centre) / &radius).log_to(&base).floor() + 1,
        };
        journal::record(|| Move::Jump { seed, height: height.clone(), count: count.clone() });
        let geometric =
            |ratio: &Expr| if ratio.is_one() { count.clone() } else { (ratio.pow(&count) - 1) / (ratio - 1) };
        if !self.is_balanced {
            return geometric(&self.weight);
        }
        (n - centre + 1) * geometric(&self.weight) - radius * geometric(&(&self.weight * self.divisor))
    }
}

/// `(c, b)` if the argument steps up as `⌊(n + c)/b⌋` does, however it is written.
fn quotient(argument: &Expr, size: &Var) -> Option<(i64, i64)> {
    let at = |point: i64| argument.with(size, &Expr::int(point)).as_i64().filter(|value| value.abs() < 1 << 30);
    let origin = at(0)?;
    let step = (1..=MAX_DIVISOR).find(|point| at(*point) != Some(origin))?;
    let divisor = (1..=MAX_DIVISOR).find(|width| at(step + width) != Some(origin + 1)).filter(|width| *width > 1)?;
    let offset = divisor * (origin + 1) - step;
    let far = MAX_DIVISOR.pow(2);
    (at(far)? == (far + offset).div_euclid(divisor)).then_some((offset, divisor))
}
