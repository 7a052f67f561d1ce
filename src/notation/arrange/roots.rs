//! Writes power sums by their roots: a complex pair by cosine and sine, and any others as a sum over the roots.
//!
//! For the roots `1 ± i`, the stored `p(n + 1)/2` becomes `2^(n/2)·(cos(πn/4) − sin(πn/4))`.

use super::order::spelling;
use super::{Arranger, added, applied, free_name, multiplied, negated};
use crate::algebra::power_sum::PowerSum;
use crate::algebra::{Atom, Expr, Sort, Var};
use crate::base::number::{Rational, ratio};
use crate::notation::formula::{Formula, Function};

impl Arranger<'_> {
    /// An expression whose numerator has power sums.
    pub(super) fn with_power_sums(&self, expr: &Expr) -> Option<Formula> {
        let root = Var::fresh("r", Sort::Real);
        // One atom of each family, and the polynomial in the root that multiplies its power.
        let mut families: Vec<(Atom, Expr)> = Vec::new();
        let (mut plain, mut terms) = (Vec::new(), Vec::new());
        for (monomial, weight) in expr.collect(|atom| PowerSum::of(atom).is_some()) {
            if monomial.is_one() {
                plain.push(self.formula(&weight)?);
            } else if let Some(atom) = monomial.as_atom() {
                let own = PowerSum::of(atom)?;
                let term = weight * Expr::var(&root).powi(own.offset);
                let is_alike = |other: PowerSum| other.base == own.base && other.weights == own.weights;
                match families.iter_mut().find(|(other, _)| PowerSum::of(other).is_some_and(is_alike)) {
                    Some((_, sum)) => *sum = &*sum + term,
                    None => families.push((atom.clone(), term)),
                }
            } else {
                let factors = monomial.factors().iter().map(|(atom, count)| (Expr::atom(atom), *count)).collect();
                terms.push(multiplied(self.formula(&weight)?, self.product(Rational::ONE, factors)?));
            }
        }
        for (atom, weight) in &families {
            let sum = PowerSum::of(atom)?;
            terms.push(self.waves(&sum, weight, &root).or_else(|| self.root_sum(&sum, weight, &root))?);
        }
        terms.sort_by_cached_key(spelling);
        Some(added([plain, terms].concat()))
    }

    fn waves(&self, sum: &PowerSum, weight: &Expr, root: &Var) -> Option<Formula> {
        let (real, square) = sum.centre_and_square().filter(|(_, square)| self.facts.is_positive(&-square))?;
        let (imaginary, norm) = ((-square).sqrt(), -&sum.weights[1]);
        let (slope, offset) = weight.linear_in(root)?;
        let angle = self.angle(&real, &imaginary, &norm, &sum.base)?;
        let parts = [(Function::Cos, (offset + &slope * real) * 2), (Function::Sin, slope * imaginary * -2)];
        let parts: Vec<_> = parts.into_iter().filter(|(_, amplitude)| !amplitude.is_zero()).collect();
        let wave =
            |function, amplitude: &Expr| Some(multiplied(self.formula(amplitude)?, applied(function, [angle.clone()])));
        let size = norm.pow(&(&sum.base / 2));
        if let [(function, amplitude)] = &parts[..] {
            return wave(*function, &(amplitude * size));
        }
        let waves = parts.iter().map(|(function, amplitude)| wave(*function, amplitude)).collect::<Option<_>>()?;
        Some(multiplied(self.formula(&size)?, added(waves)))
    }

    /// A multiple of the argument of a number in the upper half plane, the square of whose size is `norm`.
    fn angle(&self, real: &Expr, imaginary: &Expr, norm: &Expr, multiple: &Expr) -> Option<Formula> {
        let is_obtuse = self.sign_of(real)? < 0;
        let cosine_squared = (real * real / norm).as_rational();
        let mut known = [(0, 2), (1, 3), (2, 4), (3, 6)].into_iter();
        if let Some((_, parts)) = known.find(|(quarters, _)| cosine_squared == Some(ratio(*quarters, 4))) {
            let turned = if is_obtuse { parts - 1 } else { 1 };
            return self.formula(&(Expr::var(&Var::pi()) * multiple * turned / parts));
        }
        self.facts.is_non_zero(real).then_some(())?;
        let acute = applied(Function::Atan, [self.formula(&(imaginary / real * if is_obtuse { -1 } else { 1 }))?]);
        Some(multiplied(
            self.formula(multiple)?,
            if is_obtuse { added(vec![Formula::Pi, negated(acute)]) } else { acute },
        ))
    }

    fn root_sum(&self, sum: &PowerSum, weight: &Expr, root: &Var) -> Option<Formula> {
        let name = free_name("r", |name| self.variables.iter().any(|(_, other)| other == name));
        let mut inside = self.clone();
        inside.variables.insert(0, (root.clone(), name.clone()));
        (inside.symbol_count, inside.free_count) = (self.symbol_count + 1, self.free_count + 1);
        let monic = sum.weights.iter().fold(Expr::one(), |all, weight| all * Expr::var(root) - weight);
        let cleared = Expr::poly(monic.numerator().clone()) / Expr::rational(monic.numerator().content());
        let power = Formula::Pow(Box::new(Formula::Name(name.clone())), Box::new(self.formula(&sum.base)?));
        let body = multiplied(inside.formula(weight)?, power);
        Some(Formula::RootSum { body: Box::new(body), root: name, polynomial: Box::new(inside.expanded(&cleared)?) })
    }
}
