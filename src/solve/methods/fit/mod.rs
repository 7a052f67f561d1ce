//! Fits a combination of powers, harmonic numbers and exponentials to exact values, for the checker to prove.
//!
//! `T(n) = n + Σ C(n,k)·2⁻ⁿ·T(k)` has the values 0, 2, 4, 6, …, which `2n` fits. With one size, the first values may
//! be exceptions. With several, the recursive regions get one formula, or else one each.

mod basis;
mod modular;
pub(super) mod table;

use super::accumulator::steers;
use super::halving::divides_only_size;
use crate::algebra::{Atom, Cond, Expr, Function, Kind, PathCondition, Piece, Sort, Unknown, Var, linear_system};
use crate::base::number::RationalExt;
use crate::base::work::{self, share};
use crate::recurrence::journal::{self, Move};
use crate::recurrence::{Component, Equation, join, sites};
use crate::solve::search::{Answer, Search};
pub use table::Table;

/// How many values past the last guard may be exceptions.
const EXCEPTIONS: i64 = 5;
/// How many more values than terms a fit must match.
const SPARE: usize = 4;
/// The most values that are listed one by one.
const MAX_LISTED: i64 = 40;
const MAX_SIZES: usize = 4;
/// The most points that are looked at for the samples of one region.
const MAX_GRID: usize = 3000;

pub fn solve(search: &mut Search) -> Option<Answer> {
    let is_dividing = search.component.equations().any(divides_only_size);
    if search.component.equations().any(has_irrational_values) || journal::muted(|| fails_at_one_bias(search.component))
    {
        return None;
    }
    // Where an argument is divided, the values are a polynomial, which is found at once, or else fit nothing.
    let forms = work::within(if is_dividing { share::QUESTION } else { u64::MAX }, || {
        journal::muted(|| formulas(search.component))
    })?;
    journal::record(|| Move::Fitted);
    search.offer_fit(&forms, "fit and proof")
}

/// No family has a logarithm or a root of a size.
fn has_irrational_values(equation: &Equation) -> bool {
    let is_irrational = |atom: &Atom| match atom.kind() {
        Kind::Apply(Function::Log, _) => true,
        Kind::Power(_, exponent) => exponent.as_rational().is_some(),
        _ => false,
    };
    let moves = |atom: &Atom| equation.params.iter().any(|param| param.sort().is_integer() && atom.mentions(param));
    equation.params.len() == 1 && equation.body.any_atom(&mut |atom| is_irrational(atom) && moves(atom))
}

/// Binomial sums in a symbolic bias have huge values, so one number is tried for the bias first.
fn fails_at_one_bias(component: &Component) -> bool {
    let [(unknown, equation)] = &component.members[..] else { return false };
    let biases = equation
        .body
        .vars()
        .into_iter()
        .filter(|var| var.sort() == Sort::Probability && !equation.params.contains(var));
    let biases: Vec<_> = biases.zip(3..).map(|(bias, count)| (bias, Expr::int(2) / (2 * count + 1))).collect();
    !biases.is_empty()
        && equation.body.any_atom(&mut |atom| matches!(atom.kind(), Kind::Apply(Function::Binomial, _)))
        && formulas(&Component::single(*unknown, equation.with_body(equation.body.substitute(&biases)))).is_none()
}

fn formulas(component: &Component) -> Option<Vec<Expr>> {
    let mut table = Table::with_cycles(component);
    let fit = |(unknown, equation): &(Unknown, Equation)| {
        let sizes = sizes(equation, component.members.len() == 1)?;
        Fit { unknown: *unknown, equation, sizes, table: &mut table }.formula()
    };
    component.members.iter().map(fit).collect()
}

/// The parameters that must be given numbers. One that is only carried along stays a symbol.
pub(super) fn sizes(equation: &Equation, is_alone: bool) -> Option<Vec<Var>> {
    let calls = sites(&equation.body, &equation.facts());
    let moving = equation.moved_by(&calls);
    let feeds = |param: &Var| {
        let mut arguments = calls.iter().flat_map(|site| equation.params.iter().zip(&site.arguments));
        arguments.any(|(own, argument)| own != param && argument.mentions(param))
    };
    let is_size = |param: &&Var| {
        param.sort().is_integer()
            && (!is_alone
                || moving.contains(param)
                || feeds(param)
                || equation.body.any_atom(&mut |atom| steers(atom, param)))
    };
    let sizes: Vec<_> = equation.params.iter().filter(is_size).cloned().collect();
    (1..=MAX_SIZES).contains(&sizes.len()).then_some(sizes)
}

struct Fit<'a, 't> {
    unknown: Unknown,
    equation: &'a Equation,
    sizes: Vec<Var>,
    table: &'a mut Table<'t>,
}

/// A value for each size.
type Point = Vec<(Var, Expr)>;

impl Fit<'_, '_> {
    fn formula(&mut self) -> Option<Expr> {
        let mut pieces = self.equation.facts().pieces(&self.equation.body)?;
        let recursive: Vec<_> = pieces.iter().filter(|piece| piece.value.contents().calls).cloned().collect();
        let shared = match &self.sizes.clone()[..] {
            [size] => Some(self.sequence(size, &recursive)?),
            _ => self.on_regions(&recursive),
        };
        for piece in pieces.iter_mut().filter(|piece| piece.value.contents().calls) {
            piece.value = match &shared {
                Some(form) => form.clone(),
                None => (recursive.len() > 1).then(|| self.on_regions(std::slice::from_ref(piece)))??,
            };
        }
        Some(join(&pieces))
    }

    /// A formula from some size on, and the values before it.
    fn sequence(&mut self, size: &Var, regions: &[Piece]) -> Option<Expr> {
        let n = Expr::var(size);
        let ranges: Vec<_> = regions.iter().map(|region| region.facts.range(&n)).collect();
        let lows = ranges.iter().map(|(low, _)| low.as_ref()?.as_i64()).collect::<Option<Vec<_>>>()?;
        let (first, start) = (*lows.iter().min()?, lows.iter().max()?.checked_add(EXCEPTIONS)?.max(EXCEPTIONS));
        if start.checked_sub(first)? > MAX_LISTED || ranges.iter().all(|(_, high)| high.is_some()) {
            return None;
        }
        let point = |at: i64| vec![(size.clone(), Expr::int(at))];
        let facts: Vec<_> = regions.iter().map(|region| &region.facts).collect();
        let mut form = basis::families(&self.sizes, &facts, &self.equation.body).iter().find_map(|family| {
            self.interpolate(family, &(start..).take(family.len() + SPARE).map(point).collect::<Vec<_>>())
        })?;
        let mut is_listing = false;
        for at in (first..start).rev() {
            let value = self.value(&point(at))?;
            is_listing |= form.substitute(&point(at)) != value;
            if is_listing {
                form = Expr::ite(n.at_most(&Expr::int(at)), value, form);
            }
        }
        Some(form)
    }

    fn on_regions(&mut self, regions: &[Piece]) -> Option<Expr> {
        let facts: Vec<_> = regions.iter().map(|region| &region.facts).collect();
        let families = basis::families(&self.sizes, &facts, &self.equation.body);
        let needed = |family: &Vec<Expr>| 2 * (family.len() + SPARE);
        let most = families.iter().map(needed).max()?;
        let all: Vec<_> = facts.iter().map(|facts| self.samples(facts, most)).collect();
        families.iter().find_map(|family| {
            let count = needed(family) - SPARE;
            // Points on a line get far out at once, where their values are dear.
            let wanted = |points: &[Point]| if is_line(points) { family.len() + SPARE } else { needed(family) };
            let samples: Vec<_> = all.iter().map(|points| &points[..points.len().min(wanted(points))]).collect();
            // The largest region alone refutes most families, at a fraction of the work.
            let widest = samples.iter().rev().max_by_key(|points| points.len())?;
            if samples.len() > 1 {
                self.interpolate(family, &widest[..widest.len().min(family.len() + SPARE)])?;
            }
            let near: Vec<_> = samples.iter().flat_map(|points| points.iter().take(count)).cloned().collect();
            let form = self.interpolate(family, &near)?;
            // A small grid leaves high powers free, so the fit must also hold well outside it.
            let spread = |point: &Point| point.iter().map(|(size, at)| (size.clone(), at * 2 + 1)).collect::<Point>();
            let grids = samples.iter().filter(|points| !is_line(points));
            let far = grids.flat_map(|points| points.iter().rev().take(2)).map(spread);
            let checks = far.filter(|point| facts.iter().any(|facts| contains(facts, point)));
            let mut checks = checks.chain(samples.iter().flat_map(|points| points.iter().skip(count).cloned()));
            checks.all(|point| self.value(&point) == Some(form.substitute(&point))).then_some(form)
        })
    }

    /// The points of a region that are nearest to its lowest corner.
    fn samples(&self, facts: &PathCondition, count: usize) -> Vec<Point> {
        let lowest = |size: &Var| facts.range(&Expr::var(size)).0.and_then(|low| low.as_i64()).unwrap_or(0);
        let corner: Vec<_> = self.sizes.iter().map(|size| (size, Expr::int(lowest(size)))).collect();
        let place = |offsets: Vec<i64>| -> Point {
            corner.iter().zip(offsets).map(|((size, low), offset)| ((*size).clone(), low + offset)).collect()
        };
        // A size that the region fixes has no axis of its own.
        let is_free: Vec<_> = corner.iter().map(|(size, low)| !facts.proves(&Expr::var(size).at_most(low))).collect();
        let free = is_free.iter().filter(|free| **free).count();
        let widen = |offsets: Vec<i64>| {
            let mut offsets = offsets.into_iter();
            is_free.iter().map(|free| free.then(|| offsets.next()).flatten().unwrap_or(0)).collect::<Vec<_>>()
        };
        let grid = (0..).flat_map(|distance| compositions(distance, free)).take(if free == 0 { 1 } else { MAX_GRID });
        grid.map(widen).map(place).filter(|point| contains(facts, point)).take(count).collect()
    }

    fn interpolate(&mut self, family: &[Expr], points: &[Point]) -> Option<Expr> {
        let values = points.iter().map(|point| self.value(point)).collect::<Option<Vec<_>>>()?;
        if modular::is_hopeless(family, points, &values) {
            return None;
        }
        let rows = points.iter().map(|point| family.iter().map(|term| term.substitute(point)).collect()).collect();
        let coefficients = linear_system::solve(rows, values).filter(|_| !points.is_empty())?;
        Some(family.iter().zip(coefficients).map(|(term, coefficient)| term * coefficient).sum())
    }

    fn value(&mut self, point: &Point) -> Option<Expr> {
        let arguments: Vec<_> = self.equation.point().iter().map(|own| own.substitute(point)).collect();
        self.table.value(self.unknown, &arguments)
    }
}

fn contains(facts: &PathCondition, point: &Point) -> bool {
    facts.conds().iter().all(|cond| cond.substitute(point) != Cond::FALSE)
}

/// Whether the points follow each other at equal steps.
fn is_line(points: &[Point]) -> bool {
    let is_straight = |three: &[Point]| {
        (0..three[0].len()).all(|axis| &three[0][axis].1 + &three[2][axis].1 == &three[1][axis].1 * 2)
    };
    points.windows(3).all(is_straight)
}

/// The ways to write a number as a sum of so many parts that are not negative.
fn compositions(total: i64, parts: usize) -> Vec<Vec<i64>> {
    if parts <= 1 {
        return vec![vec![total]];
    }
    let starting =
        |first| compositions(total - first, parts - 1).into_iter().map(move |rest| [vec![first], rest].concat());
    (0..=total).flat_map(starting).collect()
}
