//! Splits the right side of an equation into regions, in which a call either stays at the same point or never does.
//!
//! `Σ w(k)·T(k)` up to `k = n` becomes `w(n)·T(n) + Σ w(k)·T(k)` up to `n − 1`, and `T(⌊n/2⌋)` becomes `T(n)` in a
//! region `n = 0` of its own.

use super::Equation;
use crate::algebra::{Atom, Cond, Expr, FoldKind, Kind, PathCondition, Piece};

/// The pieces of a new value on the region of a piece.
pub fn refine(piece: &Piece, value: &Expr) -> Option<Vec<Piece>> {
    let mut parts = piece.facts.pieces(value)?;
    parts.iter_mut().for_each(|part| part.when = [&piece.when[..], &part.when[..]].concat());
    Some(parts)
}

/// One expression for pieces that cover everything of interest.
pub fn join(pieces: &[Piece]) -> Expr {
    let Some((last, others)) = pieces.split_last() else { return Expr::zero() };
    let case = |rest, piece: &Piece| Expr::ite(Cond::all(piece.when.iter().cloned()), piece.value.clone(), rest);
    others.iter().rev().fold(last.value.clone(), case)
}

impl Equation {
    /// The pieces of a right side, with the parameters themselves as the arguments of each call that stays put.
    pub fn regions(&self, body: &Expr, facts: &PathCondition) -> Option<Vec<Piece>> {
        let point = self.point();
        let mut regions = Vec::new();
        for piece in facts.pieces(body)? {
            let exposed = piece.value.map_atoms(&mut |atom| match atom.kind() {
                Kind::Fold(_) => peeled(atom, &point),
                Kind::Call(unknown, arguments) if *arguments != point => {
                    let stays = piece.facts.simplify_cond(&coincide(arguments, &point));
                    Some(Expr::ite(stays, Expr::call(*unknown, point.clone()), Expr::atom(atom)))
                }
                _ => None,
            });
            if exposed == piece.value {
                regions.push(piece);
            } else {
                regions.extend(refine(&piece, &exposed)?);
            }
        }
        Some(regions)
    }
}

fn coincide(arguments: &[Expr], point: &[Expr]) -> Cond {
    if arguments.len() != point.len() || arguments.iter().any(|argument| argument.contents().calls) {
        return Cond::FALSE;
    }
    Cond::all(arguments.iter().zip(point).map(|(argument, own)| argument.equals(own)))
}

/// A sum with an end term set apart, if that term has a call at the point.
fn peeled(atom: &Atom, point: &[Expr]) -> Option<Expr> {
    let Kind::Fold(fold) = atom.kind() else { return None };
    if fold.kind != FoldKind::Sum || !atom.contents().calls {
        return None;
    }
    let (index, body) = fold.open();
    let ends = [(&fold.high, fold.low.clone(), &fold.high - 1), (&fold.low, &fold.low + 1, fold.high.clone())];
    ends.into_iter().filter(|(end, ..)| !end.contents().infinity).find_map(|(end, low, high)| {
        let term = body.with(&index, end);
        let stays = term.any_atom(&mut |atom| matches!(atom.kind(), Kind::Call(_, arguments) if arguments == point));
        stays.then(|| {
            let rest = Expr::fold(FoldKind::Sum, &index, &low, &high, &body);
            Expr::ite(fold.high.at_least(&fold.low), term + rest, Expr::zero())
        })
    })
}
