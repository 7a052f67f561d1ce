//! Sums rational functions times harmonic numbers, by parts.
//!
//! The weight of the highest power is summed first, and the difference of that guess leaves lower powers. For `H(i)`
//! the guess `i·H(i)` has the difference `H(i) + 1 − 1/i`, and `1/i − 1` then adds `H(i) − i`.

use super::Span;
use super::rational::{Pole, antidifference, partial_fractions, polynomial};
use crate::algebra::shifts::{MAX_SHIFT, shifted};
use crate::algebra::{Atom, Expr, Function, Kind, Monomial, PathCondition};

const MAX_STEPS: usize = 64;

/// One harmonic number for each order and class of arguments. Others are written in terms of it.
struct Generators<'a> {
    span: &'a Span,
    inside: PathCondition,
    known: Vec<(u32, Expr)>,
}

impl Generators<'_> {
    fn harmonic(&mut self, order: u32, argument: &Expr) -> Expr {
        let near = |(known_order, base): &(u32, Expr)| {
            let gap = (argument - base).as_i64().filter(|gap| *known_order == order && gap.abs() <= MAX_SHIFT)?;
            Some(shifted(Function::Harmonic(order), base, gap))
        };
        self.known.iter().find_map(near).unwrap_or_else(|| {
            self.known.push((order, argument.clone()));
            argument.harmonic(order)
        })
    }

    fn rewritten(&mut self, expr: &Expr) -> Expr {
        expr.map_atoms(&mut |atom| {
            let (order, argument) = parts(atom).filter(|_| self.span.moves(atom))?;
            Some(self.harmonic(order, argument))
        })
    }

    fn difference(&mut self, expr: &Expr) -> Expr {
        expr - self.rewritten(&self.span.at(expr, &(self.span.point() - 1)))
    }

    /// Of a rational function. A pole to the right of the range counts down.
    fn antidifference(&mut self, weight: &Expr) -> Option<Expr> {
        let (coefficients, poles) = partial_fractions(weight, &self.span.index)?;
        let mut total = polynomial(&antidifference(&coefficients, &Expr::one()), &self.span.point());
        for Pole { offset, order, weight } in poles {
            let distance = self.span.point() + offset;
            let part = if self.inside.is_non_negative(&-&distance) {
                -self.harmonic(order, &(-distance - 1)) * Expr::int(-1).powi(order.into())
            } else {
                self.harmonic(order, &distance)
            };
            total = total + part * weight;
        }
        Some(total)
    }
}

impl Span {
    pub(super) fn harmonic_sum(&self, body: &Expr) -> Option<Expr> {
        let is_linear = |atom: &Atom| parts(atom).is_some_and(|(_, of)| of.linear_in(&self.index).is_some());
        if !body.atoms().iter().all(|atom| !self.moves(atom) || is_linear(atom)) {
            return None;
        }
        let mut generators = Generators { span: self, inside: self.inside(), known: Vec::new() };
        let mut left = generators.rewritten(body);
        let (mut total, mut convolved) = (Expr::zero(), Expr::zero());
        for _ in 0..MAX_STEPS {
            let terms = left.collect(|atom| self.moves(atom));
            let Some((power, weight)) = terms.into_iter().max_by_key(|(power, _)| power.degree()) else {
                let total = total.map_atoms(&mut |atom| self.moves(atom).then(|| without_halves(atom))?);
                return self.vetted(body, &[&total, &convolved], &(self.telescoped(body, &total) + &convolved));
            };
            let mut guess = Expr::zero();
            for (new, factor) in generators.antidifference(&weight)?.collect(|atom| self.moves(atom)) {
                let product = Expr::monomial(&new.times(&power)) * &factor;
                match new.as_atom() {
                    None => guess = guess + product,
                    Some(atom) if power.exponent_of(atom) == power.degree() => {
                        guess = guess + product / i64::from(power.degree() + 1);
                    }
                    Some(atom) => {
                        let step = generators.difference(&Expr::atom(atom));
                        convolved = convolved + self.convolution(&power, &step)? * &factor;
                        left = left - Expr::monomial(&power) * step * factor;
                    }
                }
            }
            left = left - generators.difference(&guess);
            total = total + guess;
        }
        None
    }

    /// `Σ power · step` without the first term, by `Σ H(n − k)/k = H(n)² − H(n, 2)` over `1 … n`.
    fn convolution(&self, power: &Monomial, step: &Expr) -> Option<Expr> {
        let (_, argument) = parts(power.as_atom()?).filter(|(order, _)| *order == 1)?;
        let sign = step.recip().linear_in(&self.index)?.0.as_i64().filter(|slope| slope.abs() == 1)?;
        let direction = -argument.linear_in(&self.index)?.0.as_i64().filter(|slope| slope.abs() == 1)?;
        let k = step.recip() * (sign * direction);
        let n = argument + &k;
        let ends = [self.at(&k, &(&self.low + 1)), self.at(&k, &self.high)];
        let range = if direction > 0 { self.over(&ends[0], &ends[1]) } else { self.over(&ends[1], &ends[0]) };
        let missing = range.missing(&Expr::one(), &n, &((&n - self.point()).harmonic(1) / self.point()))?;
        Some((n.harmonic(1).powi(2) - n.harmonic(2) - missing) * (sign * direction))
    }
}

fn parts(atom: &Atom) -> Option<(u32, &Expr)> {
    let Kind::Apply(Function::Harmonic(order), arguments) = atom.kind() else { return None };
    Some((*order, arguments.first()?))
}

/// For `H(x)` half way between whole numbers, true harmonic numbers that have the same differences.
fn without_halves(atom: &Atom) -> Option<Expr> {
    let (order, argument) = parts(atom)?;
    let below = argument - Expr::one() / 2;
    below.is_whole().then(|| (argument * 2).harmonic(order) * Expr::int(2).powi(order.into()) - below.harmonic(order))
}
