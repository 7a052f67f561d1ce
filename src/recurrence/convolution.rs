//! Rewrites a recurrence with a convolution as a linear one that has the same solution.
//!
//! For `T(n) = Σ bⱼ·T(n − j) + c·Σ T(i)·T(n − k − i)`, the generating function obeys `F = A + B·F + c·xᵏ·F²`, where the
//! polynomial `A` makes up for the first values. Then `G = 1 − B − 2c·xᵏ·F` has the square `Δ = (1 − B)² − 4c·xᵏ·A`,
//! so `2Δ·G′ = Δ′·G`, and the coefficients of `G` obey `Σ δⱼ·(2m − 3j)·g(m − j) = 0`. All this holds of formal series.
//! For the Catalan numbers `Δ = 1 − 4x`, which gives `(n + 1)·T(n) = (4n − 2)·T(n − 1)`.

use super::{Equation, Role};
use crate::algebra::{Atom, Cond, Expr, FoldKind, Kind, PathCondition, Unknown, Var};
use crate::base::number::RationalExt;

/// The longest distance, and the most values that are listed.
const LIMIT: i64 = 24;

pub struct Convolution<'a> {
    unknown: Unknown,
    equation: &'a Equation,
    pub size: Var,
    /// The least size of the domain.
    least: i64,
    /// `c`, which is not zero.
    pub weight: Expr,
    /// `T(n)` is `−g(n + offset)/2c` for `n ≥ regular`.
    pub offset: i64,
    regular: i64,
    /// The coefficients of `Δ`, lowest first. The first is 1.
    pub discriminant: Vec<Expr>,
}

impl<'a> Convolution<'a> {
    pub fn of(unknown: Unknown, equation: &'a Equation) -> Option<Convolution<'a>> {
        let [size] = &equation.params[..] else { return None };
        let contents = equation.body.contents();
        let is_plain = size.sort().is_integer() && !contents.alternatives && !contents.infinity;
        (is_plain && equation.body.any_atom(&mut |atom| pairs(atom, unknown, size).is_some())).then_some(())?;
        let (n, facts) = (Expr::var(size), equation.facts());
        let lowest = |facts: &PathCondition| facts.range(&n).0?.as_i64().filter(|low| low.abs() <= LIMIT);
        let from = |low: i64| n.at_least(&Expr::int(low));
        let least = lowest(&facts)
            .filter(|least| PathCondition::of([&from(*least)]).proves(&Cond::all(equation.domain.clone())))?;
        let tail = facts.pieces(&equation.body)?.into_iter().find(|piece| piece.facts.range(&n).1.is_none())?;
        let start =
            lowest(&tail.facts).filter(|start| facts.and(&from(*start)).proves(&Cond::all(tail.when.clone())))?;
        let (mut b, mut found) = (vec![Expr::one()], None);
        for (monomial, weight) in tail.value.collect(|atom| atom.contents().calls) {
            let is_constant = !weight.mentions(size) && !weight.contents().calls && facts.is_defined(&weight);
            let atom = monomial.as_atom().filter(|_| is_constant)?;
            if let Some(at) = argument(atom, unknown) {
                let distance = (&n - at).as_i64().filter(|distance| (1..=LIMIT).contains(distance))? as usize;
                b.resize(b.len().max(distance + 1), Expr::zero());
                b[distance] = -weight;
            } else if found.replace((pairs(atom, unknown, size)?, weight)).is_some() {
                return None;
            }
        }
        // The series starts at the size `low`, and `b` holds `1 − B`.
        let ((low, k), weight) = found.filter(|((low, _), weight)| *low >= least && facts.is_non_zero(weight))?;
        let (offset, degree) = (k as i64 - low, b.len() as i64 - 1);
        let regular = low + (degree + 1 - k as i64).max(0);
        let mut own = Convolution {
            unknown,
            equation,
            size: size.clone(),
            least,
            weight,
            offset,
            regular,
            discriminant: Vec::new(),
        };
        let series = own.values(start.max(low + degree).max(low))?.split_off((low - least) as usize);
        let raised = |factor: i64, rows: &[Expr]| -> Vec<Expr> {
            std::iter::repeat_n(Expr::zero(), k).chain(rows.iter().map(|row| row * &own.weight * factor)).collect()
        };
        let mut a = plus(&times(&b, &series), &raised(-1, &times(&series, &series)));
        a.truncate(series.len());
        let mut discriminant = plus(&times(&b, &b), &raised(-4, &a));
        discriminant.truncate(discriminant.iter().rposition(|row| !row.is_zero())? + 1);
        own.discriminant = discriminant;
        Some(own)
    }

    /// An equation without the convolution. The one solution of each is the same.
    pub fn linear(&self) -> Option<Equation> {
        let n = Expr::var(&self.size);
        let m = &n + self.offset;
        let term = |(row, j): (&Expr, i64)| row * (-&m * 2 + 3 * j) / (&m * 2) * Expr::call(self.unknown, vec![&n - j]);
        let right = self.discriminant.iter().zip(0..).skip(1).map(term).sum();
        let start = self.regular + self.discriminant.len() as i64 - 1;
        let listed = self.values(start)?.into_iter().enumerate().rev();
        let body = listed
            .fold(right, |later, (at, value)| Expr::ite(n.at_most(&Expr::int(self.least + at as i64)), value, later));
        Some(Equation { role: Role::Signed, ..self.equation.with_body(body) })
    }

    /// The values from the least size up to just below `end`, if each follows from earlier ones.
    fn values(&self, end: i64) -> Option<Vec<Expr>> {
        let (facts, mut values) = (PathCondition::default(), Vec::<Expr>::new());
        for size in self.least..end {
            let right = facts.simplify(&self.equation.body.with(&self.size, &Expr::int(size)));
            let value = right.replace_calls(&mut |callee, at| {
                let at = usize::try_from(at.first()?.as_i64()?.checked_sub(self.least)?).ok()?;
                values.get(at).filter(|_| callee == self.unknown).cloned()
            });
            (!value.contents().calls && facts.is_defined(&value)).then_some(())?;
            values.push(value);
        }
        Some(values)
    }
}

fn argument(atom: &Atom, unknown: Unknown) -> Option<&Expr> {
    match atom.kind() {
        Kind::Call(callee, arguments) if *callee == unknown => arguments.first(),
        _ => None,
    }
}

/// `(low, k)` if the atom sums `T(low + a)·T(low + b)` over all `a, b ≥ 0` with `a + b = n − low − k`, where `k ≥ 1`.
fn pairs(atom: &Atom, unknown: Unknown, size: &Var) -> Option<(i64, usize)> {
    let Kind::Fold(fold) = atom.kind() else { return None };
    (fold.kind == FoldKind::Sum && atom.contents().calls).then_some(())?;
    let (index, body) = fold.open();
    let [left, right] = &body.atoms()[..] else { return None };
    (body == Expr::atom(left) * Expr::atom(right)).then_some(())?;
    let mut sides = [argument(left, unknown)?, argument(right, unknown)?];
    if !sides[0].linear_in(&index)?.0.is_one() {
        sides.reverse();
    }
    let [rising, falling] = sides;
    let low = rising.with(&index, &fold.low).as_i64().filter(|low| low.abs() <= LIMIT)?;
    let k = (Expr::var(size) - rising - falling + low).as_i64().filter(|k| (1..=LIMIT).contains(k))?;
    let is_whole = rising.linear_in(&index)?.0.is_one() && falling.with(&index, &fold.high).as_i64() == Some(low);
    is_whole.then_some((low, k as usize))
}

fn plus(left: &[Expr], right: &[Expr]) -> Vec<Expr> {
    (0..left.len().max(right.len())).map(|at| left.get(at).into_iter().chain(right.get(at)).cloned().sum()).collect()
}

fn times(left: &[Expr], right: &[Expr]) -> Vec<Expr> {
    let row = |total: usize| {
        left.iter().take(total + 1).enumerate().filter_map(|(at, a)| Some(a * right.get(total - at)?)).sum()
    };
    (0..(left.len() + right.len()).saturating_sub(1)).map(row).collect()
}
