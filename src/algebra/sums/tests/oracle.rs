//! Values at concrete points, straight from the definitions, and random expressions to compare at them.

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::algebra::{Atom, Cond, Expr, FoldKind, Function, Kind, Poly, Relation, Sort, Unknown, Var};
use crate::base::number::{Rational, RationalExt, ratio, whole};

pub type Point = Vec<(Var, Rational)>;

/// `None` where it is undefined. An unknown is an arbitrary fixed function.
pub fn value(expr: &Expr, point: &Point) -> Option<Rational> {
    let of_poly = |poly: &Poly| {
        poly.terms().iter().try_fold(Rational::ZERO, |sum, (monomial, coefficient)| {
            // `2^(n²/2)` and `2^(n/2)` are only rational together.
            let (mut product, mut roots) = (coefficient.clone(), BTreeMap::new());
            for (atom, count) in monomial.factors() {
                match atom.kind() {
                    Kind::Power(base, exponent) if base.as_rational().is_some() => {
                        *roots.entry(base).or_insert(Rational::ZERO) +=
                            value(exponent, point)? * whole((*count).into());
                    }
                    _ => product *= atom_value(atom, point)?.checked_pow((*count).into())?,
                }
            }
            for (base, exponent) in roots {
                product *= base.as_rational()?.checked_pow(exponent.as_i64()?)?;
            }
            Some(sum + product)
        })
    };
    let divide =
        |all: Rational, (poly, count): &(Poly, u32)| Some(all * of_poly(poly)?.checked_pow(-i64::from(*count))?);
    expr.denominator().iter().try_fold(of_poly(expr.numerator())?, divide)
}

fn atom_value(atom: &Atom, point: &Point) -> Option<Rational> {
    let int = |expr: &Expr| value(expr, point)?.as_i64();
    let factorial = |n: i64| (1..=n).fold(Rational::ONE, |product, i| product * whole(i));
    match atom.kind() {
        Kind::Var(var) => Some(point.iter().find(|(other, _)| other == var).expect("a free variable").1.clone()),
        Kind::Call(unknown, of) => {
            of.iter().try_fold(unknown.index as i64 + 7, |h, x| Some((h * 31 + int(x)? + 50).pow(2) % 1009)).map(whole)
        }
        Kind::Apply(Function::Harmonic(order), of) => {
            let n = int(&of[0]).filter(|n| *n >= 0)?;
            Some((1..=n).fold(Rational::ZERO, |sum, i| sum + ratio(1, i.pow(*order))))
        }
        Kind::Apply(Function::Factorial, of) => int(&of[0]).filter(|n| *n >= 0).map(factorial),
        Kind::Apply(Function::Binomial, of) => {
            let (n, k) = (int(&of[0])?, int(&of[1])?);
            Some(if (0..=n).contains(&k) { factorial(n) / factorial(k) / factorial(n - k) } else { Rational::ZERO })
        }
        Kind::Apply(Function::Floor, of) => Some(value(&of[0], point)?.floor().into()),
        Kind::Power(base, exponent) => value(base, point)?.checked_pow(int(exponent)?),
        Kind::Ite(cond, yes, no) => value(if holds(cond, point)? { yes } else { no }, point),
        Kind::Fold(fold) => {
            let (index, body) = fold.open();
            written_out(fold.kind, &index, &fold.low, &fold.high, &body, point)
        }
        _ => None,
    }
}

pub fn written_out(kind: FoldKind, index: &Var, low: &Expr, high: &Expr, body: &Expr, at: &Point) -> Option<Rational> {
    let mut terms = (value(low, at)?.as_i64()?..=value(high, at)?.as_i64()?)
        .map(|i| value(body, &[&[(index.clone(), whole(i))], &at[..]].concat()));
    match kind {
        FoldKind::Sum => terms.try_fold(Rational::ZERO, |sum, term| Some(sum + term?)),
        FoldKind::Product => terms.try_fold(Rational::ONE, |product, term| Some(product * term?)),
        _ => None,
    }
}

pub fn holds(cond: &Cond, point: &Point) -> Option<bool> {
    match cond {
        Cond::Const(holds) => Some(*holds),
        Cond::Is(expr, relation) => value(expr, point).map(|value| match relation {
            Relation::NonNegative => value.sign_number() >= 0,
            Relation::Positive => value.sign_number() > 0,
            Relation::Zero => value.is_zero(),
            Relation::NonZero => !value.is_zero(),
        }),
        Cond::And(parts) => parts.iter().try_fold(true, |all, part| Some(all && holds(part, point)?)),
        Cond::Or(parts) => parts.iter().try_fold(false, |any, part| Some(any || holds(part, point)?)),
    }
}

pub fn call(argument: &Expr) -> Expr {
    Expr::call(Unknown { index: 0, sort: Sort::NonNegative }, vec![argument.clone()])
}

/// Two sizes, a number from 0 to 1, and an index.
pub struct World {
    pub n: Expr,
    pub m: Expr,
    pub p: Expr,
    pub i: Expr,
    pub index: Var,
    random: ChaCha8Rng,
}

impl World {
    pub fn new(seed: u64) -> World {
        let symbol = |name, sort| Expr::var(&Var::fresh(name, sort));
        let (n, m, p) = (symbol("n", Sort::Nat), symbol("m", Sort::Nat), symbol("p", Sort::Unit));
        let index = Var::fresh("i", Sort::Int);
        World { n, m, p, i: Expr::var(&index), index, random: ChaCha8Rng::seed_from_u64(seed) }
    }

    /// A grid over the variables that occur.
    pub fn points(&self, exprs: &[&Expr]) -> Vec<Point> {
        let sizes = |most: i64| (0..=most).map(whole).collect::<Vec<_>>();
        let shares = vec![whole(0), ratio(1, 3), ratio(1, 2), whole(1)];
        let mut points = vec![Point::new()];
        for (symbol, values) in [(&self.n, sizes(6)), (&self.m, sizes(4)), (&self.p, shares)] {
            let var = symbol.as_var().unwrap();
            if exprs.iter().any(|expr| expr.mentions(var)) {
                let extend = |point: &Point, x: &Rational| [&point[..], &[(var.clone(), x.clone())]].concat();
                points = points.iter().flat_map(|point| values.iter().map(|x| extend(point, x))).collect();
            }
        }
        points
    }

    pub fn int(&mut self, low: i64, high: i64) -> i64 {
        self.random.random_range(low..=high)
    }

    fn pick<const N: usize>(&mut self, choices: [Expr; N]) -> Expr {
        choices[self.random.random_range(0..N)].clone()
    }

    pub fn range(&mut self) -> (Expr, Expr) {
        let (n, m) = (self.n.clone(), self.m.clone());
        let low = self.pick([
            Expr::zero(),
            Expr::zero(),
            Expr::one(),
            Expr::one(),
            Expr::int(2),
            m.clone(),
            (&n / 2).floor(),
        ]);
        (low, self.pick([n.clone(), n.clone(), &n - 1, &n - 1, &n - 2, &n + 1, &n + &m, n.smaller(&m), Expr::int(11)]))
    }

    pub fn linear(&mut self, x: &Expr) -> Expr {
        let (n, m) = (self.n.clone(), self.m.clone());
        self.pick([x.clone(), x.clone(), x.clone(), &n - x, &n - x, x + &m, x * 2, x - &m]) + self.int(-1, 2)
    }

    pub fn cond(&mut self, x: &Expr) -> Cond {
        let left = self.linear(x);
        let right = self.pick([self.m.clone(), self.n.clone(), Expr::one(), &self.n * &self.p, (x / 2).floor() * 2]);
        match self.int(0, 6) {
            0 => left.equals(&right),
            1 => left.differs(&right),
            2 | 3 => left.below(&right),
            4 => Cond::any([left.above(&right), self.cond(x)]),
            _ => left.at_least(&right),
        }
    }

    pub fn factor(&mut self, x: &Expr) -> Expr {
        let (linear, p) = (self.linear(x), self.p.clone());
        match self.int(0, 15) {
            0..=2 => linear,
            3 | 4 => linear.recip(),
            5 => self.pick([Expr::int(2), Expr::int(-1), Expr::one() / 2, p.clone(), (Expr::one() - p) * 2]).pow(x),
            6 | 7 => linear.harmonic(self.int(2, 4) as u32 / 2),
            8 => linear.factorial().powi(self.int(0, 1) * 2 - 1),
            9 => (&self.n + 0).binomial(&linear),
            10 => (linear / self.int(2, 3)).floor(),
            11 => call(&linear),
            12 => self.pick([self.n.recip(), &self.m - &self.n, p - 1]),
            _ => Expr::ite(self.cond(x), self.factor(x), self.pick([Expr::zero(), Expr::one(), x.clone()])),
        }
    }

    pub fn term(&mut self, x: &Expr) -> Expr {
        (0..self.int(1, 3)).map(|_| self.factor(x)).product()
    }
}
