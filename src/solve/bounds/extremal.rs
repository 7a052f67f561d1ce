//! Solves exactly the equations that have bounds in place of their helpers.
//!
//! Merging costs between `⌊n/2⌋` and `n − 1`. With the toll `n − 1`, merge sort has the closed form
//! `n⌈log₂ n⌉ − 2^⌈log₂ n⌉ + 1`, which is then an upper bound. For the lower one, `⌊n/2⌋` is lowered to `(n − 1)/2`.

use crate::algebra::{Expr, Function, Kind, Monomial, Piece, Side};
use crate::base::number::RationalExt;
use crate::prove::Bounded;
use crate::recurrence::{Component, Equation, join};
use crate::solve::search::Search;

/// `is_new` says that bounds were substituted. Otherwise the equations are only tried again if smoothing changes them.
pub fn solve(component: &Component, side: Side, mut is_new: bool) -> Option<Bounded> {
    let members =
        component.members.iter().map(|(unknown, equation)| Some((*unknown, smoothed(equation, side, &mut is_new)?)));
    let simpler = Some(Component { members: members.collect::<Option<_>>()? }).filter(|_| is_new)?;
    let proved = Search::new(&simpler, 1).outcome().answer?.proved;
    proved.forms().iter().all(|form| form.contents().height == 0).then_some(())?;
    Bounded::by_comparison(component, &proved, side)
}

/// The equation with each floor in a toll moved to one side. `None` if it has alternatives.
fn smoothed(equation: &Equation, side: Side, has_changed: &mut bool) -> Option<Equation> {
    let smooth = |piece: Piece| {
        let toll = piece.value.replace_calls(&mut |_, _| Some(Expr::zero()));
        let shift = |(monomial, weight): (Monomial, Expr)| {
            let Kind::Apply(Function::Floor, inner) = monomial.as_atom()?.kind() else { return None };
            let fraction = &inner[0] - Expr::monomial(&monomial);
            let unit = Expr::rational(fraction.numerator().content());
            let largest = if (&fraction / &unit).is_integer() { Expr::one() - unit } else { Expr::one() };
            let is_raised = i64::from(weight.as_rational()?.sign_number()) == side.sign();
            Some(weight * if is_raised { fraction } else { fraction - largest })
        };
        let change: Expr = toll.collect(|_| true).into_iter().filter_map(shift).sum();
        let is_safe = piece.value.contents().calls && piece.facts.is_non_negative(&(toll + &change));
        Piece { value: if is_safe { &piece.value + change } else { piece.value.clone() }, ..piece }
    };
    let pieces = (!equation.body.contents().alternatives).then(|| equation.facts().pieces(&equation.body))??;
    let mut smooth: Vec<_> = pieces.iter().cloned().map(smooth).collect();
    // Cases that differ by a constant, as for odd and even sizes, all take the outermost one.
    let values: Vec<_> =
        smooth.iter().map(|piece| piece.value.clone()).filter(|value| value.contents().calls).collect();
    for piece in &mut smooth {
        for other in &values {
            let is_further =
                ((other - &piece.value) * side.sign()).as_rational().is_some_and(|gap| gap.sign_number() > 0);
            if is_further && piece.facts.is_non_negative(&other.replace_calls(&mut |_, _| Some(Expr::zero()))) {
                piece.value = other.clone();
            }
        }
    }
    *has_changed |= smooth.iter().zip(&pieces).any(|(new, old)| new.value != old.value);
    // `join` needs no condition for its last value, so equal values go last.
    smooth.sort_by_key(|piece| piece.value.contents().calls);
    Some(equation.with_body(join(&smooth)))
}
