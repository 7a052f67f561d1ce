//! Solves an equation region by region, where each region calls itself in at most one way.
//!
//! In `T(n) = T(n−1) + ite(n > 5, 2, 1)`, the region `n > 5` is summed up to its exit, `2(n − 5) + T(5)`, and the
//! region `1 ≤ n ≤ 5` gives `n + T(0)`. Then each exit is replaced by the formula of the region that it lies in.
//! Calls at fixed points, such as a restart at `T(0)`, are constants until the end, where they form a finite system.

use super::halving::divides_only_size;
use super::{finite, orbit, self_reference};
use crate::algebra::{Atom, Cond, Expr, Kind, Piece, Relation, Unknown, Var};
use crate::base::number::RationalExt;
use crate::base::work;
use crate::recurrence::journal::{self, Move};
use crate::recurrence::{Component, Equation, Site, join, map_sites, refine, sites};
use crate::solve::search::{Answer, Search};

const MAX_ROUNDS: usize = 10;
const MAX_REGIONS: usize = 48;
/// A region with no more points than this may be taken point by point.
const MAX_POINTS: i64 = 32;
/// How often a region may be unfolded into others that are not solved yet.
const MAX_UNFOLDINGS: u32 = 2;

pub fn solve(search: &mut Search) -> Option<Answer> {
    let (unknown, equation) = search.single().filter(|(_, equation)| !divides_only_size(equation))?;
    let (mut form, method) = summed(unknown, equation)?;
    if form.contents().calls {
        let component = Component::single(unknown, equation.with_body(form));
        form = finite::values(&component, &[Expr::call(unknown, equation.point())], &equation.facts())?.pop()?;
    }
    search.offer(&[form], &method)
}

/// A right side that calls the unknown only at fixed points, and the steps to it. Other unknowns count as tolls.
pub fn summed(unknown: Unknown, equation: &Equation) -> Option<(Expr, String)> {
    let encloses = |atom: &Atom| match atom.kind() {
        Kind::Fold(_) => atom.contents().calls && Expr::atom(atom).unknowns().contains(&unknown),
        Kind::Call(_, arguments) => arguments.iter().any(|argument| argument.contents().calls),
        _ => false,
    };
    if equation.body.any_atom(&mut |atom| encloses(atom)) {
        return None;
    }
    let (pieces, has_self_reference) = self_reference::removed(unknown, equation)?;
    let calls = pieces.iter().flat_map(|piece| sites(&piece.value, &piece.facts));
    let moving = equation.moved_by(&calls.filter(|site| site.unknown == unknown).collect::<Vec<_>>());
    let mut regions = Regions { unknown, equation, moving, pieces, has_summed: false };
    regions.close()?;
    let main = if regions.has_summed { "summation factor" } else { "finite system" };
    let before = if has_self_reference { self_reference::NAME } else { "" };
    Some((join(&regions.pieces), format!("{before}, {main}")))
}

struct Regions<'a> {
    unknown: Unknown,
    equation: &'a Equation,
    moving: Vec<Var>,
    pieces: Vec<Piece>,
    has_summed: bool,
}

impl Regions<'_> {
    /// Rewrites the regions until they call only fixed points.
    fn close(&mut self) -> Option<()> {
        let mut unfoldings = 0;
        for _ in 0..MAX_ROUNDS {
            if self.pieces.iter().all(|piece| self.is_closed(&piece.value)) {
                return Some(());
            }
            if self.pieces.len() > MAX_REGIONS || work::is_exhausted() {
                return None;
            }
            let has_advanced =
                self.rewrite(Self::convex)? | self.rewrite(Self::summed)? | self.rewrite(Self::exited)?;
            if !has_advanced && !self.rewrite(Self::pointwise)? {
                unfoldings += 1;
                (unfoldings <= MAX_UNFOLDINGS && self.rewrite(Self::unfolded)?).then_some(())?;
            }
        }
        None
    }

    /// Applies a step to each open region, and says whether any changed.
    fn rewrite(&mut self, step: fn(&mut Self, &Piece) -> Option<Vec<Piece>>) -> Option<bool> {
        let mut has_changed = false;
        for at in (0..self.pieces.len()).rev() {
            let piece = self.pieces[at].clone();
            if !self.is_closed(&piece.value)
                && let Some(parts) = journal::attempt(|| step(self, &piece))
            {
                self.pieces.splice(at..=at, parts);
                has_changed = true;
            }
        }
        work::complete(has_changed).ok()
    }

    fn moves(&self, expr: &Expr) -> bool {
        self.moving.iter().any(|param| expr.mentions(param))
    }

    fn is_open(&self, callee: Unknown, arguments: &[Expr]) -> bool {
        callee == self.unknown && arguments.iter().any(|argument| self.moves(argument))
    }

    fn is_closed(&self, value: &Expr) -> bool {
        !value.contents().calls
            || !value.any_atom(&mut |atom| matches!(atom.kind(), Kind::Call(callee, at) if self.is_open(*callee, at)))
    }

    fn lands_in(&self, piece: &Piece, arguments: &[Expr]) -> Cond {
        self.equation.holds_at(&Cond::all(piece.when.iter().cloned()), arguments)
    }

    fn may_land_in(&self, piece: &Piece, site: &Site) -> bool {
        !site.facts.and(&self.lands_in(piece, &site.arguments)).is_contradictory()
    }

    fn open_sites(&self, piece: &Piece) -> Vec<Site> {
        sites(&piece.value, &piece.facts)
            .into_iter()
            .filter(|site| self.is_open(site.unknown, &site.arguments))
            .collect()
    }

    /// Splits a region `i ≠ n` into its two sides.
    fn convex(&mut self, piece: &Piece) -> Option<Vec<Piece>> {
        let (at, gap) = piece.when.iter().enumerate().find_map(|(at, cond)| match cond {
            Cond::Is(gap, Relation::NonZero) if self.moves(gap) => Some((at, gap)),
            _ => None,
        })?;
        let mut rest = piece.clone();
        rest.when.remove(at);
        Some(split(&rest, [gap.above(&Expr::zero()), gap.below(&Expr::zero())]))
    }

    /// Follows the one call of a region until it leaves.
    fn summed(&mut self, piece: &Piece) -> Option<Vec<Piece>> {
        let [site] = &self.open_sites(piece)[..] else { return None };
        if site.is_enclosed || !self.may_land_in(piece, site) {
            return None;
        }
        let others: Vec<_> = self.pieces.iter().filter(|other| other.when != piece.when).cloned().collect();
        // That the exit lies outside the region is known here, and may be hard to see later.
        let outside = others.iter().all(|other| self.is_closed(&other.value)).then(|| join(&others));
        let exit = |arguments: Vec<Expr>| match &outside {
            Some(form) => self.equation.instantiate(form, &arguments),
            None => Expr::call(self.unknown, arguments),
        };
        let parts = refine(piece, &orbit::summed(self.equation, piece, site, &exit)?)?;
        self.has_summed = true;
        self.record(&parts, false);
        Some(parts)
    }

    /// Replaces the calls that can only land in closed regions.
    fn exited(&mut self, piece: &Piece) -> Option<Vec<Piece>> {
        let value = map_sites(&piece.value, &piece.facts, &mut |site| {
            let targets: Vec<_> = self.pieces.iter().filter(|other| self.may_land_in(other, &site)).cloned().collect();
            let is_known =
                self.is_open(site.unknown, &site.arguments) && targets.iter().all(|other| self.is_closed(&other.value));
            is_known.then(|| self.equation.instantiate(&join(&targets), &site.arguments))
        });
        (value != piece.value).then(|| refine(piece, &value))?.inspect(|parts| self.record(parts, true))
    }

    fn record(&self, parts: &[Piece], is_exit: bool) {
        let call = || Expr::call(self.unknown, self.equation.point());
        journal::record(|| Move::Rewritten { call: call(), pieces: parts.to_vec(), is_exit });
    }

    /// Takes a short range point by point.
    fn pointwise(&mut self, piece: &Piece) -> Option<Vec<Piece>> {
        let mut whole = self.moving.iter().filter(|param| param.sort().is_integer() && piece.value.mentions(param));
        whole.find_map(|param| {
            let (low, high) = piece.facts.range(&Expr::var(param));
            let (low, high) = (low?.as_i64()?, high?.as_i64()?);
            let at = |value: Expr| {
                let there = Piece { value: piece.value.with(param, &value), ..piece.clone() };
                split(&there, [Expr::var(param).equals(&value)])
            };
            (high.checked_sub(low)? < MAX_POINTS).then(|| (low..=high).map(Expr::int).flat_map(at).collect())
        })
    }

    /// Replaces a lone call wherever it leaves its region, so that an outer loop takes in the inner one.
    fn unfolded(&mut self, piece: &Piece) -> Option<Vec<Piece>> {
        let [site] = &self.open_sites(piece)[..] else { return None };
        let call = Expr::call(self.unknown, site.arguments.clone());
        let elsewhere = self.equation.instantiate(&join(&self.pieces), &site.arguments);
        let unfolded = Expr::ite(self.lands_in(piece, &site.arguments), call.clone(), elsewhere);
        let parts = refine(
            piece,
            &piece.value.map_atoms(&mut |atom| (call.as_atom() == Some(atom)).then(|| unfolded.clone())),
        )?;
        parts.iter().any(|part| part.value != piece.value).then_some(parts)
    }
}

fn split<const N: usize>(piece: &Piece, sides: [Cond; N]) -> Vec<Piece> {
    let side = |cond: Cond| Piece {
        facts: piece.facts.and(&cond),
        when: [&piece.when[..], &[cond]].concat(),
        value: piece.value.clone(),
    };
    sides.into_iter().map(side).filter(|part| !part.facts.is_contradictory()).collect()
}
