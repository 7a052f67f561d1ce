//! The size up to which the constants of a system may hide how its solution grows.
//!
//! `n + n²/1000` looks like `n` at first. With no number above `c` in the equations, a term is taken to be at most `4c²`
//! times too small or too slow. A case that lasts for `t` steps, or a call at `t`, can build a constant as large as `cᵗ`,
//! which then takes the place of `c²`. Nothing bounds the size at which `log n > c` or `T(n) > n` first holds.

use std::collections::BTreeSet;

use crate::algebra::{Atom, Expr, Function, Kind, Poly, Side, Unknown};
use crate::base::number::{Rational, RationalExt, whole};
use crate::base::stack::with_stack;
use crate::base::work::{self, share};
use crate::recurrence::{At, Tables};
use crate::solve::Problem;

/// A floor of an unknown is looked at again after this many doublings for each unit of the largest constant.
const DOUBLINGS_PER_UNIT: f64 = 16.0;
const MOST_DOUBLINGS: f64 = 512.0;

/// Infinite if there is none. `exprs` are the root and what is claimed of it, and `size` is where the evidence begins.
pub fn horizon(problem: &Problem, exprs: &[&Expr], symbols: &At, size: &Rational) -> f64 {
    let values: Vec<_> = symbols.iter().map(|(var, value)| (var.clone(), Expr::rational(value.clone()))).collect();
    let mut scan = Scan { constant: 2.0, duration: 2.0, is_open: false, floors: BTreeSet::new(), called: Vec::new() };
    work::within(share::FORMULA, || {
        exprs.iter().for_each(|expr| scan.expr(&expr.substitute(&values), Place::Value));
        for (bound, _) in problem.domain.iter().flat_map(|cond| cond.relations()) {
            scan.expr(&bound.substitute(&values), Place::Guard);
        }
        let mut done = 0;
        while let Some(unknown) = scan.called.get(done) {
            scan.expr(&problem.system.equation(*unknown).body.substitute(&values), Place::Value);
            done += 1;
        }
        let doublings = DOUBLINGS_PER_UNIT * scan.constant;
        // An unknown that creeps towards a limit may take very long to pass a whole number.
        let stays = |floor: &Atom| {
            let floor = Expr::atom(floor);
            let mut tables = Tables::new(problem.system, [&floor]);
            let mut value = |size: &Rational| {
                let point: Vec<_> =
                    floor.vars().into_iter().map(|var| (var, size.clone())).chain(symbols.to_vec()).collect();
                tables
                    .enclosure(&floor, &point, problem.extreme.unwrap_or(Side::Upper))
                    .filter(|found| !found.from_below)
            };
            let far = (doublings <= MOST_DOUBLINGS).then(|| value(&(size * whole(2).pow(doublings as _)))).flatten();
            far.is_some() && far == value(size)
        };
        let is_bounded = !scan.is_open && scan.floors.iter().all(stays) && !work::is_exhausted();
        if is_bounded { 4.0 * scan.constant.powf(scan.duration) } else { f64::INFINITY }
    })
}

/// What an expression has a say in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Value,
    /// A divisor, a power or a logarithm: a large value there can make a slow term.
    Scale,
    /// Where a floor jumps.
    Floor,
    /// Which case applies.
    Guard,
}

struct Scan {
    /// The largest numerator, denominator or exponent, and the largest in a guard.
    constant: f64,
    duration: f64,
    /// Whether something may change at a size that the constants do not bound.
    is_open: bool,
    /// The floors of unknowns.
    floors: BTreeSet<Atom>,
    called: Vec<Unknown>,
}

impl Scan {
    fn expr(&mut self, expr: &Expr, place: Place) {
        self.poly(expr.numerator(), place);
        expr.denominator().iter().for_each(|(factor, _)| self.poly(factor, place.scaling()));
    }

    fn poly(&mut self, poly: &Poly, place: Place) {
        for (monomial, coefficient) in poly.terms().iter().take_while(|_| work::spend(2)) {
            let parts = [coefficient.numerator().clone(), coefficient.denominator().clone().into()];
            parts.into_iter().for_each(|part| self.number(Rational::from(part).as_f64(), place));
            for (atom, count) in monomial.factors() {
                self.number(f64::from(*count), place);
                with_stack(|| self.atom(atom, if *count < 0 { place.scaling() } else { place }));
            }
        }
    }

    fn number(&mut self, number: f64, place: Place) {
        self.constant = self.constant.max(number.abs());
        if place == Place::Guard {
            self.duration = self.duration.max(number.abs());
        }
    }

    fn atom(&mut self, atom: &Atom, place: Place) {
        let is_constant = Expr::atom(atom).vars().is_empty();
        let inner = match atom.kind() {
            // Its long fractions are digits of one small number.
            Kind::Apply(Function::Approximate, _) => return,
            Kind::Apply(Function::Floor, _) if atom.as_whole_logarithm().is_some() && place == Place::Value => {
                Place::Scale
            }
            Kind::Apply(Function::Floor, _) if place == Place::Value => {
                self.floors.extend(atom.contents().calls.then(|| atom.clone()));
                Place::Floor
            }
            Kind::Apply(Function::Floor, _) | Kind::Nondeterministic(_) => place,
            Kind::Ite(cond, yes, no) => {
                cond.relations().into_iter().for_each(|(compared, _)| self.expr(compared, Place::Guard));
                return [yes, no].into_iter().for_each(|branch| self.expr(branch, place));
            }
            Kind::Call(unknown, arguments) => {
                self.is_open |= matches!(place, Place::Scale | Place::Guard);
                if !self.called.contains(unknown) {
                    self.called.push(*unknown);
                }
                for argument in arguments {
                    self.is_open |= argument.contents().calls;
                    self.expr(argument, if argument.vars().is_empty() { Place::Guard } else { Place::Value });
                }
                return;
            }
            Kind::Fold(_) if is_constant => Place::Guard,
            Kind::Fold(_) | Kind::Var(_) | Kind::Infinity | Kind::Undefined => place,
            Kind::Apply(..) | Kind::Power(..) => {
                self.is_open |= !is_constant && matches!(place, Place::Floor | Place::Guard);
                place.scaling()
            }
        };
        // Which alternative is the extreme is a comparison too.
        let is_choice = matches!(atom.kind(), Kind::Nondeterministic(_));
        self.is_open |= is_choice
            && atom.any(&mut |inner| {
                matches!(inner.kind(), Kind::Apply(Function::Log | Function::Harmonic(_), _) | Kind::Power(..))
            });
        atom.kind().children().into_iter().for_each(|child| self.expr(child, inner));
    }
}

impl Place {
    fn scaling(self) -> Place {
        if self == Place::Guard { self } else { Place::Scale }
    }
}
