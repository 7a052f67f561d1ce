//! The value of an expression, or the truth of a condition, at one point.
//!
//! At `n = 3`, `2(n + 1)Hₙ − 4n` is exactly 8/3, while `log n` is a float, or an interval where a proof needs one. The
//! caller answers the calls of unknowns. `None` means that the expression is undefined there, that the intervals are too
//! wide to go on, or that the steps ran out.

use std::cmp::Ordering;
use std::f64::consts::PI;

use super::value::{Number, Real, Value};
use super::{Atom, Cond, Expr, Fold, FoldKind, Function, Kind, Relation, Side, Unknown, Var, enclosure};
use crate::base::interval::Interval;
use crate::base::number::{Integer, Rational, RationalExt, whole};
use crate::base::work;

/// A float this near a whole number is that number, as `log 8 / log 2` is 3.
const NEARLY_WHOLE: f64 = 1e-12;
/// The precision of a float, for what is worked out in intervals either way.
const FLOAT_BITS: usize = 64;
/// A series has converged once this many terms in a row add nothing, and is given up after the larger number.
const NEGLIGIBLE_TERMS: u32 = 40;
const LONGEST_SERIES: i64 = 4000;
const INTEGRAL_PANELS: u32 = 7;
const INTEGRAL_TOLERANCE: f64 = 1e-11;
const DEEPEST_BISECTION: u32 = 45;

pub type Calls<'a> = dyn FnMut(Unknown, Vec<Rational>) -> Option<Value> + 'a;

pub struct Evaluator<'a, 'c> {
    /// A later entry hides an earlier one.
    point: Vec<(Var, Real)>,
    extreme: Side,
    calls: &'a mut Calls<'c>,
    /// The precision of intervals; without it, floats take their place.
    bits: Option<usize>,
}

impl Expr {
    /// The value of an expression that has no calls and no alternatives.
    pub fn number_at(&self, point: &[(Var, Rational)]) -> Option<Number> {
        (!self.contents().alternatives).then_some(())?;
        Evaluator::new(point, Side::Upper, &mut |_, _| None).value(self)?.number()
    }

    /// As [`Expr::number_at`], in intervals of this precision.
    pub fn enclosure_at(&self, point: &[(Var, Rational)], bits: usize) -> Option<Number> {
        (!self.contents().alternatives).then_some(())?;
        Evaluator::new(point, Side::Upper, &mut |_, _| None).enclosing(bits).value(self)?.number()
    }
}

impl<'a, 'c> Evaluator<'a, 'c> {
    pub fn new(point: &[(Var, Rational)], extreme: Side, calls: &'a mut Calls<'c>) -> Self {
        let point = point.iter().map(|(var, value)| (var.clone(), Real::Exact(value.clone()))).collect();
        Evaluator { point, extreme, calls, bits: None }
    }

    /// Gives intervals of this precision in place of floats. Only integrals and series are still rounded.
    #[must_use]
    pub fn enclosing(self, bits: usize) -> Self {
        Evaluator { bits: Some(bits), ..self }
    }

    pub fn value(&mut self, expr: &Expr) -> Option<Value> {
        let value = expr.evaluate(|atom| self.atom(atom))?;
        (work::spend(1) && value.is_sound()).then_some(value)
    }

    pub fn holds(&mut self, cond: &Cond) -> Option<bool> {
        self.truth(cond)?
    }

    /// The inner `None` is for a condition whose parts have values, but which they do not decide.
    fn truth(&mut self, cond: &Cond) -> Option<Option<bool>> {
        Some(match cond {
            Cond::Const(holds) => Some(*holds),
            Cond::Is(expr, relation) => self.sign(expr)?.map(|sign| match relation {
                Relation::NonNegative => sign.is_ge(),
                Relation::Positive => sign.is_gt(),
                Relation::Zero => sign.is_eq(),
                Relation::NonZero => sign.is_ne(),
            }),
            Cond::And(parts) | Cond::Or(parts) => {
                let decisive = matches!(cond, Cond::Or(_));
                for part in parts {
                    match self.truth(part)? {
                        Some(holds) if holds != decisive => {}
                        settled => return Some(settled),
                    }
                }
                Some(!decisive)
            }
        })
    }

    fn sign(&mut self, expr: &Expr) -> Option<Option<Ordering>> {
        Some(self.value(expr)?.sign().or_else(|| Some(self.by_algebra(expr)?.cmp(&Rational::ZERO))))
    }

    /// No interval shows that `log 8 / log 2` is 3, but the normal form does.
    fn by_algebra(&self, expr: &Expr) -> Option<Rational> {
        let exact = |(var, value): &(Var, Real)| match value {
            Real::Exact(number) => Some((var.clone(), Expr::rational(number.clone()))),
            _ => None,
        };
        (self.bits.is_some() && !expr.contents().calls).then_some(())?;
        expr.substitute(&self.point.iter().rev().map(exact).collect::<Option<Vec<_>>>()?).as_rational()
    }

    /// The number in the form in which it leaves the rationals.
    fn inexact(&self, real: Real) -> Real {
        self.bits.map_or_else(|| real.rounded(), |bits| real.enclosed(bits))
    }

    /// An interval around both, where it is not known which is meant.
    fn hull(&self, first: Value, second: Value) -> Option<Value> {
        let interval = |value: Value| value.finite()?.interval(self.bits?);
        Some(Real::Enclosed(interval(first)?.hull(&interval(second)?)).into())
    }

    fn power(&self, base: Real, exponent: &Real) -> Option<Real> {
        match base.pow(exponent) {
            Some(Real::Rounded(_)) | None if self.bits.is_some() => self.inexact(base).pow(exponent),
            power => power,
        }
    }

    fn atom(&mut self, atom: &Atom) -> Option<Value> {
        work::spend(2);
        match atom.kind() {
            Kind::Var(var) if *var == Var::pi() => {
                Some(self.bits.map_or(Real::Rounded(PI), |bits| Real::Enclosed(Interval::pi(bits))).into())
            }
            Kind::Var(var) => self.point.iter().rfind(|(other, _)| other == var).map(|(_, value)| value.clone().into()),
            Kind::Call(unknown, arguments) => {
                let arguments = arguments.iter().map(|argument| self.exact(argument)).collect::<Option<_>>()?;
                (self.calls)(*unknown, arguments)
            }
            Kind::Apply(function, arguments) => self.apply(*function, arguments).map(Value::from),
            Kind::Power(base, exponent) => {
                let (base, exponent) = (self.real(base)?, self.real(exponent)?);
                self.power(base, &exponent).map(Value::from)
            }
            Kind::Fold(fold) => self.fold(fold),
            Kind::Ite(cond, yes, no) => match self.truth(cond)? {
                Some(holds) => self.value(if holds { yes } else { no }),
                None => {
                    self.bits?;
                    let (yes, no) = (self.value(yes)?, self.value(no)?);
                    self.hull(yes, no)
                }
            },
            Kind::Nondeterministic(parts) => {
                let values = parts.iter().map(|part| self.value(part)).collect::<Option<_>>()?;
                self.extreme_of(values)
            }
            Kind::Infinity => Some(Number::Infinite.into()),
            Kind::Undefined => None,
        }
    }

    fn real(&mut self, expr: &Expr) -> Option<Real> {
        self.value(expr)?.finite()
    }

    fn exact(&mut self, expr: &Expr) -> Option<Rational> {
        if let Real::Exact(number) = self.real(expr)? { Some(number) } else { self.by_algebra(expr) }
    }

    fn extreme_of(&self, values: Vec<Value>) -> Option<Value> {
        let better = if self.extreme == Side::Upper { Ordering::Greater } else { Ordering::Less };
        let mut values = values.into_iter();
        let first = values.next()?;
        values.try_fold(first, |best, next| match next.compare(&best) {
            Some(order) => Some(if order == better { next } else { best }),
            None => self.hull(best, next),
        })
    }

    // This and `fold` stay apart, to keep the frames of a deep recursion through calls small.
    #[inline(never)]
    fn apply(&mut self, function: Function, arguments: &[Expr]) -> Option<Real> {
        if let (Function::Floor, [inner]) = (function, arguments)
            && let Some((of, base)) = inner.as_logarithm()
            && let Some(level) = self.exact(&of).and_then(|of| super::whole_logarithm(&of, &base))
        {
            return Some(Real::Exact(whole(level)));
        }
        match (function, arguments) {
            (Function::Floor, [inner]) => {
                let floor = floor(&self.real(inner)?).or_else(|| Some(self.by_algebra(inner)?.floor()));
                floor.map(|floor| Real::Exact(floor.into()))
            }
            (Function::Approximate, [low, high, _]) => {
                let [low, high] =
                    [low, high].map(|end| Some(Interval::of(&end.as_rational()?, self.bits.unwrap_or(FLOAT_BITS))));
                Some(self.inexact(Real::Enclosed(low?.hull(&high?))))
            }
            (Function::Log, [inner]) => match self.real(inner)? {
                one if one == Real::ONE => Some(Real::ZERO),
                other => self.inexact(other).ln(),
            },
            _ => {
                let numbers = arguments.iter().map(|argument| self.exact(argument)).collect::<Option<Vec<_>>>()?;
                let result = Expr::apply(function, numbers.iter().cloned().map(Expr::rational).collect());
                match (result.as_rational(), function, &numbers[..]) {
                    (Some(number), ..) => Some(Real::Exact(number)),
                    (_, Function::Harmonic(order), [n]) if n.is_int() && n.sign_number() > 0 => {
                        let sum = enclosure::large_harmonic(n, order, self.bits.unwrap_or(FLOAT_BITS))?;
                        Some(self.inexact(Real::Enclosed(sum)))
                    }
                    _ => None,
                }
            }
        }
    }

    fn body_at(&mut self, fold: &Fold, index: Real) -> Option<Value> {
        self.point.push((fold.index.clone(), index));
        let value = self.value(&fold.body);
        self.point.pop();
        value
    }

    #[inline(never)]
    fn fold(&mut self, fold: &Fold) -> Option<Value> {
        if fold.kind == FoldKind::Integral {
            return self.integral(fold);
        }
        fold.index.sort().is_integer().then_some(())?;
        let low = self.exact(&fold.low)?.ceil();
        let high = match self.value(&fold.high)?.number()? {
            Number::Finite(high) => floor(&high)?,
            Number::Infinite => return (fold.kind == FoldKind::Sum).then(|| self.series(fold, &low))?,
        };
        let count = i64::try_from((high - &low + 1_u8).max(Integer::ZERO)).ok()?;
        let mut terms = (0..count).map(|step| self.body_at(fold, Real::Exact((&low + step).into())));
        match fold.kind {
            FoldKind::Product => terms.try_fold(Value::from(Real::ONE), |product, term| product.times(&term?)),
            FoldKind::Any => {
                let values = terms.collect::<Option<_>>()?;
                self.extreme_of(values)
            }
            _ => terms.try_fold(Value::from(Real::ZERO), |sum, term| Some(sum.plus(&term?))),
        }
    }

    fn series(&mut self, fold: &Fold, low: &Integer) -> Option<Value> {
        let (mut sum, mut negligible) = (Value::from(Real::Rounded(0.0)), 0);
        for step in 0..LONGEST_SERIES {
            let term = self.body_at(fold, Real::Exact((low + step).into()))?.scaled(&Real::Rounded(1.0));
            sum = sum.plus(&term);
            negligible = if term.norm() <= f64::EPSILON * sum.norm() { negligible + 1 } else { 0 };
            if negligible >= NEGLIGIBLE_TERMS && (!sum.is_zero() || step + 1 == LONGEST_SERIES) {
                return Some(sum);
            }
        }
        None
    }

    fn integral(&mut self, fold: &Fold) -> Option<Value> {
        let (low, high) = (self.real(&fold.low)?.as_f64(), self.real(&fold.high)?.as_f64());
        (low <= high).then_some(())?;
        let even = (0..INTEGRAL_PANELS).map(|k| low + (high - low) * f64::from(k) / f64::from(INTEGRAL_PANELS));
        let jumps = self.jumps(fold).into_iter().filter(|at| (low..high).contains(at));
        let mut stops: Vec<_> = even.chain(jumps).chain([high]).collect();
        stops.sort_by(f64::total_cmp);
        stops.dedup();
        stops.windows(2).try_fold(Value::from(Real::Rounded(0.0)), |sum, ends| {
            let rough = self.panel(fold, ends[0], ends[1])?;
            let tolerance = INTEGRAL_TOLERANCE * rough.norm().max(1e-3);
            Some(sum.plus(&self.refine(fold, (ends[0], ends[1]), &rough, tolerance, DEEPEST_BISECTION)?))
        })
    }

    /// Where a condition of the body that is linear in the index changes, so that no narrow branch is missed.
    fn jumps(&mut self, fold: &Fold) -> Vec<f64> {
        let mut roots = Vec::new();
        fold.body.any_atom(&mut |atom| {
            if let Kind::Ite(cond, ..) = atom.kind() {
                let lines = cond.relations().into_iter().filter_map(|(compared, _)| compared.linear_in(&fold.index));
                roots.extend(lines.map(|(slope, offset)| -offset / slope));
            }
            false
        });
        roots.iter().filter(|root| !root.contents().calls).filter_map(|root| Some(self.real(root)?.as_f64())).collect()
    }

    fn refine(&mut self, fold: &Fold, ends: (f64, f64), rough: &Value, tolerance: f64, depth: u32) -> Option<Value> {
        let middle = ends.0.midpoint(ends.1);
        let (left, right) = (self.panel(fold, ends.0, middle)?, self.panel(fold, middle, ends.1)?);
        let finer = left.clone().plus(&right);
        if finer.clone().plus(&rough.scaled(&Real::Rounded(-1.0))).norm() <= tolerance {
            return Some(finer);
        }
        let left = self.refine(fold, (ends.0, middle), &left, tolerance, depth.checked_sub(1)?)?;
        Some(left.plus(&self.refine(fold, (middle, ends.1), &right, tolerance, depth - 1)?))
    }

    /// Lobatto's rule of four points. Its outer ones sit just inside the ends, where the body may be undefined.
    fn panel(&mut self, fold: &Fold, low: f64, high: f64) -> Option<Value> {
        const INSET: f64 = 1e-11;
        let offset = 0.05_f64.sqrt();
        let nodes = [(INSET, 1.0), (0.5 - offset, 5.0), (0.5 + offset, 5.0), (1.0 - INSET, 1.0)];
        nodes.into_iter().try_fold(Value::from(Real::Rounded(0.0)), |sum, (at, weight)| {
            let height = self.body_at(fold, Real::Rounded(low + at * (high - low)))?;
            Some(sum.plus(&height.scaled(&Real::Rounded(weight * (high - low) / 12.0))))
        })
    }
}

fn floor(real: &Real) -> Option<Integer> {
    match real {
        Real::Exact(number) => Some(number.floor()),
        Real::Enclosed(interval) => {
            let [low, high] = interval.ends()?.map(|end| end.floor());
            (low == high).then_some(low)
        }
        Real::Rounded(float) => (float.abs() < 1e9).then(|| {
            let nudged = float + NEARLY_WHOLE * float.abs();
            Integer::from(nudged.floor() as i64)
        }),
    }
}
