//! What intervals prove of constants.
//!
//! `√(10²⁰ + 1) − 10¹⁰` is 0 in floats, and still undecided with 64 bits. With 256 it is seen to be positive. No
//! precision shows that a number is 0: only the normal form does.

use std::cell::RefCell;
use std::cmp::Ordering;

use super::{Atom, Expr, Number, Var};
use crate::base::interval::Interval;
use crate::base::number::{Integer, Rational, RationalExt, ratio, whole};
use crate::base::work;

/// The precisions that are tried in turn.
const PRECISIONS: [usize; 3] = [64, 256, 1024];
const MAX_REMEMBERED: usize = 64;
/// Euler's constant to 40 places, rounded down.
const EULER_GAMMA: &str = "5772156649015328606065120900824024310421";
/// How many terms of a large harmonic number of higher order are added up.
const HEAD: i64 = 2000;

impl Expr {
    /// Whether it is one real number, such as `π + log 2`.
    pub fn is_number(&self) -> bool {
        let contents = self.contents();
        !(contents.calls || contents.alternatives || contents.infinity || contents.undefined)
            && contents.vars & !Var::pi().bit() == 0
            && self.vars().iter().all(|var| *var == Var::pi())
    }

    /// Fractions on either side of a number, each about this many bits from it unless its terms cancel.
    pub fn ends(&self, bits: usize) -> Option<[Rational; 2]> {
        if let Number::Finite(real) = self.enclosure_at(&[], bits)? { real.ends() } else { None }
    }

    /// The sign of a number, if intervals decide it.
    pub fn sign_of_number(&self) -> Option<Ordering> {
        self.is_number().then_some(())?;
        PRECISIONS.into_iter().find_map(|bits| match self.enclosure_at(&[], bits)? {
            Number::Finite(real) => real.sure_sign(),
            Number::Infinite => None,
        })
    }
}

impl Atom {
    /// The ends of a root or a logarithm of a number. The same few are asked for again and again.
    pub(super) fn rough_ends(&self) -> Option<[Rational; 2]> {
        type Memory = Vec<(Atom, Option<[Rational; 2]>)>;
        thread_local!(static KNOWN: RefCell<Memory> = const { RefCell::new(Vec::new()) });
        let recalled =
            KNOWN.with_borrow(|known| known.iter().find(|(own, _)| own == self).map(|(_, ends)| ends.clone()));
        recalled.unwrap_or_else(|| {
            // No steps are counted, or they would depend on what was asked before.
            let ends = work::aside(|| work::until(None, || Expr::atom(self).ends(PRECISIONS[0])));
            KNOWN.with_borrow_mut(|known| {
                known.truncate(MAX_REMEMBERED - 1);
                known.insert(0, (self.clone(), ends.clone()));
            });
            ends
        })
    }
}

/// `Σ 1/i^order` up to an `n` beyond [`HEAD`].
pub(super) fn large_harmonic(n: &Rational, order: u32, bits: usize) -> Option<Interval> {
    let (of, order) = (|number: &Rational| Interval::of(number, bits), i64::from(order));
    if order == 1 {
        // The expansion's error has the sign of the next term, `1/(120n⁴)`, and is smaller.
        let place = Rational::from_parts(Integer::ONE, 10_u128.pow(20).into()).checked_pow(2)?;
        let gamma = Rational::from(EULER_GAMMA.parse::<Integer>().ok()?) * &place;
        let low = gamma + n.checked_pow(-1)? / whole(2) - n.checked_pow(-2)? / whole(12);
        let high = &low + place + n.checked_pow(-4)? / whole(120);
        return of(n).ln()?.plus(&of(&low).hull(&of(&high)));
    }
    // The terms are convex, so the rest lies between its trapezoid rule and its midpoint rule.
    let (first, half) = (whole(HEAD + 1), ratio(1, 2));
    let term = |at: &Rational| of(at).powi(-order);
    let integral = |from: &Rational, to: &Rational| {
        of(from).powi(1 - order)?.plus(&of(to).powi(1 - order)?.negated())?.times(&of(&ratio(1, order - 1)))
    };
    let low = integral(&first, n)?.plus(&term(&first)?.plus(&term(n)?)?.times(&of(&half))?)?;
    let rest = low.hull(&integral(&(&first - &half), &(n + &half))?);
    (1..=HEAD).try_fold(rest, |sum, at| sum.plus(&term(&whole(at))?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Sort;

    #[test]
    fn signs_are_found_where_floats_lose_them() {
        let large = Expr::int(10).powi(10);
        assert_eq!(((large.powi(2) + 1).sqrt() - &large).sign_of_number(), Some(Ordering::Greater));
        let pell = Expr::int(1_855_077_841) - Expr::int(2).sqrt() * 1_311_738_121;
        assert_eq!(pell.sign_of_number(), Some(Ordering::Less));
        // Trial division does not reach these primes, so this is 0 in disguise.
        let zero = Expr::int(1009 * 1013).log() - Expr::int(1009).log() - Expr::int(1013).log();
        assert_eq!((zero.is_zero(), zero.sign_of_number()), (false, None));
    }

    #[test]
    fn a_floor_at_a_whole_number_is_exact_and_one_just_below_it_is_not_rounded_up() {
        let n = Var::fresh("n", Sort::Nat);
        let root = |at: i64| Expr::var(&n).sqrt().floor().with(&n, &Expr::int(at)).ends(128).map(|[low, _]| low);
        assert_eq!(root(999_999_999_999_999_999), Some(whole(999_999_999)));
        let cube_root = Expr::var(&n).pow(&(Expr::one() / 3)).floor().enclosure_at(&[(n, whole(27))], 64);
        assert_eq!(cube_root, Some(Number::Finite(crate::algebra::Real::Exact(whole(3)))));
    }

    #[test]
    fn large_harmonic_numbers_are_enclosed() {
        for order in [1, 2, 3] {
            let truth = Expr::int(2500).harmonic(order).as_rational().unwrap();
            let [low, high] = large_harmonic(&whole(2500), order, 128).unwrap().ends().unwrap();
            assert!(low < truth && truth < high && high - low < ratio(1, 10_000_000_000), "order {order}");
        }
    }
}
