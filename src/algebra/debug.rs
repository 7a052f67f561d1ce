//! The stored form of expressions, for test failures. Reports are arranged elsewhere.

use std::fmt::{Debug, Formatter, Result};

use super::{Atom, Cond, Expr, Kind, Monomial, PathCondition, Poly, Relation, Var};

impl Debug for Var {
    fn fmt(&self, out: &mut Formatter) -> Result {
        out.write_str(self.name())
    }
}

impl Debug for Atom {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self.kind() {
            Kind::Var(var) => var.fmt(out),
            Kind::Call(unknown, arguments) => write!(out, "U{}{arguments:?}", unknown.index),
            Kind::Apply(function, arguments) => write!(out, "{function:?}{arguments:?}"),
            Kind::Power(base, exponent) => write!(out, "({base:?})^({exponent:?})"),
            Kind::Fold(fold) => write!(out, "{:?}[{:?}; {:?}..{:?}]", fold.kind, fold.body, fold.low, fold.high),
            Kind::Ite(cond, yes, no) => write!(out, "ite({cond:?}, {yes:?}, {no:?})"),
            Kind::Nondeterministic(parts) => write!(out, "either{parts:?}"),
            Kind::Infinity => out.write_str("inf"),
            Kind::Undefined => out.write_str("undefined"),
        }
    }
}

impl Debug for Monomial {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let power =
            |(atom, count): &(Atom, i32)| if *count == 1 { format!("{atom:?}") } else { format!("{atom:?}^{count}") };
        out.write_str(&self.factors().iter().map(power).collect::<Vec<_>>().join("*"))
    }
}

impl Debug for Poly {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let terms = self.terms().iter().rev().map(|(monomial, coefficient)| match () {
            () if monomial.is_one() => coefficient.to_string(),
            () if coefficient.is_one() => format!("{monomial:?}"),
            () => format!("{coefficient}*{monomial:?}"),
        });
        out.write_str(&if self.is_zero() { "0".into() } else { terms.collect::<Vec<_>>().join(" + ") })
    }
}

impl Debug for Expr {
    fn fmt(&self, out: &mut Formatter) -> Result {
        if self.denominator().is_empty() {
            return self.numerator().fmt(out);
        }
        write!(out, "({:?})", self.numerator())?;
        self.denominator().iter().try_for_each(|(poly, count)| write!(out, "/({poly:?})^{count}"))
    }
}

impl Debug for Cond {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Cond::Const(value) => value.fmt(out),
            Cond::Is(expr, Relation::NonNegative) => write!(out, "{expr:?} >= 0"),
            Cond::Is(expr, Relation::Positive) => write!(out, "{expr:?} > 0"),
            Cond::Is(expr, Relation::Zero) => write!(out, "{expr:?} = 0"),
            Cond::Is(expr, Relation::NonZero) => write!(out, "{expr:?} != 0"),
            Cond::And(parts) => write!(out, "all{parts:?}"),
            Cond::Or(parts) => write!(out, "any{parts:?}"),
        }
    }
}

impl Debug for PathCondition {
    fn fmt(&self, out: &mut Formatter) -> Result {
        self.conds().fmt(out)
    }
}
