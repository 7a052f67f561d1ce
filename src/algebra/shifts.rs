//! The shift normal form: terms whose arguments differ by a whole number are written in terms of one of them.
//!
//! `H(n + 1) − H(n − 1)` is `1/(n + 1) + 1/n`, and `Σ T(i)` up to `n` less the same sum up to `n − 1` is `T(n)`. The
//! representative is chosen so that the result is defined wherever the input is.

use super::sums::anchored;
use super::{Atom, Expr, Fold, FoldKind, Function, Kind, PathCondition};
use crate::base::number::{Rational, RationalExt};

/// Terms further apart than this are left unrelated.
pub(super) const MAX_SHIFT: i64 = 40;

/// `(base + gap)!/base!`.
pub(super) fn rising(base: &Expr, gap: i64) -> Expr {
    steps(base, gap).map(|factor| factor.powi(gap.signum())).product()
}

/// A harmonic number or factorial at `base + gap`, in terms of that at `base`.
pub(super) fn shifted(function: Function, base: &Expr, gap: i64) -> Expr {
    match function {
        Function::Harmonic(order) => {
            base.harmonic(order)
                + steps(base, gap).map(|step| step.powi(-i64::from(order))).sum::<Expr>() * gap.signum()
        }
        _ => base.factorial() * rising(base, gap),
    }
}

/// The numbers above the smaller of `base` and `base + gap`, up to the larger.
fn steps(base: &Expr, gap: i64) -> impl Iterator<Item = Expr> {
    (gap.min(0) + 1..=gap.max(0)).map(move |step| base + step)
}

/// `C(n, k)` as a polynomial, for `n ≥ 0`.
pub(super) fn falling_binomial(n: &Expr, k: i64) -> Expr {
    (0..k).map(|step| (n - step) / (step + 1)).product()
}

/// The harmonic numbers of one order, or the factorials, at `base + offset`.
pub(super) struct Family {
    function: Function,
    base: Expr,
    pub offsets: Vec<i64>,
}

impl Family {
    pub fn all(expr: &Expr) -> Vec<Family> {
        let mut families: Vec<Family> = Vec::new();
        for (function, base, offset) in expr.atoms().iter().filter_map(Family::of) {
            match families.iter_mut().find(|family| family.function == function && family.base == base) {
                Some(family) => family.offsets.push(offset),
                None => families.push(Family { function, base, offsets: vec![offset] }),
            }
        }
        families
    }

    fn of(atom: &Atom) -> Option<(Function, Expr, i64)> {
        let Kind::Apply(function @ (Function::Harmonic(_) | Function::Factorial), of) = atom.kind() else {
            return None;
        };
        let offset = Rational::from(of[0].numerator().constant_term().floor()).as_i64()?;
        let is_near = offset.unsigned_abs() <= MAX_SHIFT.unsigned_abs();
        (is_near && of[0].denominator().is_empty()).then(|| (*function, &of[0] - offset, offset))
    }

    /// The expression with every member written by the one at `target`: equal wherever both forms are defined.
    pub fn moved(&self, expr: &Expr, target: i64) -> Expr {
        expr.map_atoms(&mut |atom| {
            let (function, base, offset) = Family::of(atom)?;
            (function == self.function && base == self.base)
                .then(|| shifted(function, &(base + target), offset - target))
        })
    }
}

impl PathCondition {
    /// An equal expression with one representative for each family of shifted terms: `H(n)` and `n!` where they are
    /// defined, factorials for binomials that are not zero, and the common part of ranges.
    pub fn normalise(&self, expr: &Expr) -> Expr {
        self.normal(&self.simplify(expr))
    }

    /// Of a simplified expression.
    pub(super) fn normal(&self, expr: &Expr) -> Expr {
        let mut expr = self.with_normal_atoms(expr);
        if expr.contents().height > 0 {
            let aligned = self.aligned(&expr, |left, right| left.body == right.body);
            if aligned != expr {
                expr = self.with_normal_atoms(&aligned);
            }
        }
        let expr = with_related_floors(&expr);
        Family::all(&expr).iter().fold(expr, |expr, family| {
            let least = family.offsets.iter().copied().min().unwrap_or(0);
            family.moved(&expr, if least <= 0 || self.is_non_negative(&family.base) { 0 } else { least })
        })
    }

    fn with_normal_atoms(&self, expr: &Expr) -> Expr {
        let expr = expr.map_atoms(&mut |atom| match atom.kind() {
            Kind::Var(_) => None,
            Kind::Ite(cond, yes, no) => Some(self.branch(cond, |facts| facts.normal(yes), |facts| facts.normal(no))),
            Kind::Fold(fold) => self.normal_fold(atom, fold),
            _ => Some(atom.map_children(&mut |child| self.normal(child))),
        });
        self.without_short_binomials(&expr).map_atoms(&mut |atom| {
            let Kind::Apply(Function::Binomial, of) = atom.kind() else { return None };
            let (k, rest) = (&of[1], &of[0] - &of[1]);
            let is_inside = self.is_non_negative(k) && self.is_non_negative(&rest);
            is_inside.then(|| of[0].factorial() / k.factorial() / rest.factorial())
        })
    }

    fn normal_fold(&self, atom: &Atom, fold: &Fold) -> Option<Expr> {
        let is_finite = !(fold.low.contents() | fold.high.contents()).infinity;
        let is_movable = fold.kind == FoldKind::Sum && is_finite && !atom.contents().calls;
        let moved = if is_movable { anchored(fold) } else { Expr::atom(atom) };
        let normal = moved.map_atoms(&mut |atom| {
            let Kind::Fold(fold) = atom.kind() else { return None };
            let (index, body) = fold.open();
            let body = self.within(&index, &fold.low, &fold.high).normal(&body);
            Some(Expr::fold(fold.kind, &index, &self.normal(&fold.low), &self.normal(&fold.high), &body))
        });
        // A factor that moves out of the fold has to be defined where the range is empty, too.
        (normal.as_atom().is_some_and(|new| matches!(new.kind(), Kind::Fold(_))) || self.is_defined(&normal))
            .then_some(normal)
    }

    /// Binomials such as `C(n, 2)` and `C(n, n − 1)` as polynomials.
    pub(super) fn without_short_binomials(&self, expr: &Expr) -> Expr {
        expr.map_atoms(&mut |atom| {
            let Kind::Apply(Function::Binomial, of) = atom.kind() else { return None };
            let k = of[1].as_i64().or_else(|| (&of[0] - &of[1]).as_i64()).filter(|k| *k <= MAX_SHIFT)?;
            if k < 0 { Some(Expr::zero()) } else { self.is_non_negative(&of[0]).then(|| falling_binomial(&of[0], k)) }
        })
    }

    /// Related sums and products, cut down to the range that they share.
    pub(super) fn aligned(&self, expr: &Expr, are_related: impl Fn(&Fold, &Fold) -> bool) -> Expr {
        fn discrete(atom: &Atom) -> Option<&Fold> {
            let Kind::Fold(fold) = atom.kind() else { return None };
            matches!(fold.kind, FoldKind::Sum | FoldKind::Product).then_some(fold)
        }
        let atoms = expr.atoms();
        expr.map_atoms(&mut |atom| {
            let fold = discrete(atom)?;
            let gaps = |other: &Fold| {
                let near = |gap: Expr| gap.as_i64().filter(|gap| gap.unsigned_abs() <= MAX_SHIFT.unsigned_abs());
                (other.kind == fold.kind && are_related(fold, other)).then_some(())?;
                near(&other.low - &fold.low).zip(near(&fold.high - &other.high))
            };
            let all = atoms.iter().filter_map(discrete).filter_map(gaps);
            let (front, back) = all.fold((0, 0), |most, gaps| (most.0.max(gaps.0), most.1.max(gaps.1)));
            (front + back > 0).then(|| self.peeled(fold, front, back))
        })
    }

    /// The fold with some terms at each end written out, each under the condition that it is there.
    fn peeled(&self, fold: &Fold, front: i64, back: i64) -> Expr {
        let (index, body) = fold.open();
        let is_product = fold.kind == FoldKind::Product;
        let low = &fold.low + front;
        let term = |point: Expr, first: &Expr| {
            let ends = [point.at_least(first), point.at_most(&fold.high)];
            let is_there = super::Cond::all(ends.into_iter().filter(|end| !end.contents().infinity));
            self.simplify(&Expr::ite(is_there, body.with(&index, &point), Expr::int(is_product.into())))
        };
        let first = (0..front).map(|step| term(&fold.low + step, &fold.low));
        let last = (0..back).map(|step| term(&fold.high - step, &low));
        let parts = first.chain(last).chain([Expr::fold(fold.kind, &index, &low, &(&fold.high - back), &body)]);
        if is_product { parts.product() } else { parts.sum() }
    }
}

/// Uses Hermite's identity `Σ ⌊(x + r)/q⌋ = x` over `r = 0 … q − 1`, and `⌊x/2⌋ = x/2 − (1 − (−1)ˣ)/4` where that
/// sign occurs.
fn with_related_floors(expr: &Expr) -> Expr {
    let atoms = expr.atoms();
    let occurs = |part: &Expr| part.atoms().iter().all(|atom| atoms.contains(atom));
    expr.map_atoms(&mut |atom| {
        let Kind::Apply(Function::Floor, of) = atom.kind() else { return None };
        let modulus = (2..=MAX_SHIFT).find(|modulus| (&of[0] * *modulus).is_integer())?;
        let top = &of[0] * modulus;
        if modulus == 2 {
            let sign = Expr::int(-1).pow(&top);
            if occurs(&sign) {
                return Some(&of[0] - (Expr::one() - sign) / 4);
            }
        }
        let first = top - (modulus - 1);
        first.numerator().constant_term().is_zero().then_some(())?;
        let others: Expr = (0..modulus - 1).map(|residue| ((&first + residue) / modulus).floor()).sum();
        (modulus == 2 || occurs(&others)).then(|| first - others)
    })
}
