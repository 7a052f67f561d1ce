//! Rewrites an equation in the one number that it depends on: a parameter, or the difference of two.
//!
//! `T(lo, hi) = 1 + T(lo, ⌊(lo + hi)/2⌋)` is `T(d) = 1 + T(⌊d/2⌋)` for `d = hi − lo`.

use super::Equation;
use crate::algebra::{Expr, Piece, Sort, Unknown, Var};

pub struct Measured {
    pub size: Var,
    /// The size in terms of the original parameters.
    pub measure: Expr,
    /// Its only parameter is the size.
    pub equation: Equation,
}

impl Measured {
    pub fn new(unknown: Unknown, equation: &Equation) -> Option<Measured> {
        let whole = || equation.params.iter().filter(|param| param.sort().is_integer());
        let differences = whole().flat_map(|high| whole().filter(move |low| *low != high).map(move |low| (high, low)));
        let singles = whole().map(|param| (param, Expr::zero()));
        let mut options = singles.chain(differences.map(|(high, low)| (high, Expr::var(low))));
        options.find_map(|(high, low)| Measured::by(unknown, equation, high, &low))
    }

    fn by(unknown: Unknown, equation: &Equation, high: &Var, low: &Expr) -> Option<Measured> {
        let measure = Expr::var(high) - low;
        if equation.params.len() == 1 {
            return Some(Measured { size: high.clone(), measure, equation: equation.clone() });
        }
        let size = Var::fresh("n", if equation.facts().is_non_negative(&measure) { Sort::Nat } else { Sort::Int });
        let change = [(high.clone(), Expr::var(&size) + low)];
        let body = equation.body.replace_calls(&mut |callee, arguments| {
            (callee == unknown).then(|| Expr::call(unknown, vec![equation.instantiate(&measure, arguments)]))
        });
        let body = body.substitute(&change);
        if equation.params.iter().any(|param| body.mentions(param)) {
            return None;
        }
        let domain = equation.domain.iter().map(|cond| cond.substitute(&change));
        let domain = domain.filter(|cond| !equation.params.iter().any(|param| cond.mentions(param))).collect();
        let equation = Equation { params: vec![size.clone()], domain, ..equation.with_body(body) };
        // Of a difference and its negative, the size is the one that is bounded below where it recurses.
        let is_bounded = |piece: &Piece| {
            !piece.value.unknowns().contains(&unknown) || piece.facts.range(&Expr::var(&size)).0.is_some()
        };
        equation.facts().pieces(&equation.body)?.iter().all(is_bounded).then_some(Measured { size, measure, equation })
    }
}
