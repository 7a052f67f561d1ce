//! Chooses, among equal forms, the shortest that is still defined.
//!
//! `ite(n = 0, 0, n·H(n − 1) + 1)` is `n·H(n)`: that form of the second case is defined at 0 and gives the first.

use super::cases::{MANY_CONDITIONAL_TERMS, assuming, conditional_terms, find_test};
use super::shifts::{Family, MAX_SHIFT, rising};
use super::sums::anchored;
use super::{Atom, Cond, Expr, FoldKind, Function, Kind, Monomial, PathCondition, Poly, Relation};
use crate::base::work::{self, share};

/// How many conditions may be lifted above one another.
const MAX_LIFTED: u32 = 8;
/// How many terms a sum may take in at its start.
const MAX_ABSORBED: i64 = 3;

impl PathCondition {
    /// The shortest equal form that was found, with as few cases as possible.
    pub fn tidy(&self, expr: &Expr) -> Expr {
        let expr = self.simplify(expr);
        let attempt = |form: &dyn Fn() -> Expr| work::attempt(share::FORMULA, form).ok();
        let may_lift = expr.contents().conditions && conditional_terms(&expr) < MANY_CONDITIONAL_TERMS;
        let lifted = may_lift.then(|| attempt(&|| self.lifted(&expr, MAX_LIFTED))).flatten();
        lifted.into_iter().chain(attempt(&|| self.in_place(&expr))).min_by_key(size).unwrap_or(expr)
    }

    /// With the conditions where they are.
    fn in_place(&self, expr: &Expr) -> Expr {
        if work::is_exhausted() {
            return expr.clone();
        }
        self.shortest(&self.with_whole_sums(&expr.map_atoms(&mut |atom| match atom.kind() {
            Kind::Ite(cond, yes, no) => {
                Some(self.joined(cond, self.and(cond).in_place(yes), self.and(&cond.negated()).in_place(no)))
            }
            Kind::Nondeterministic(_) => Some(atom.map_children(&mut |choice| self.in_place(choice))),
            _ => None,
        })))
    }

    /// With each open sum over its natural index, and started earlier if that takes in the terms beside it.
    fn with_whole_sums(&self, expr: &Expr) -> Expr {
        if expr.contents().height == 0 || expr.contents().calls {
            return expr.clone();
        }
        expr.atoms().iter().fold(expr.clone(), |current, atom| {
            let Kind::Fold(fold) = atom.kind() else { return current };
            if fold.kind != FoldKind::Sum || fold.low.as_i64().is_none() || fold.high.contents().infinity {
                return current;
            }
            let started = |earlier: i64| {
                anchored(fold).map_atoms(&mut |sum| {
                    let Kind::Fold(sum) = sum.kind() else { return None };
                    let ((index, body), low) = (sum.open(), &sum.low - earlier);
                    let added: Expr = (0..earlier).map(|step| body.with(&index, &(&low + step))).sum();
                    let is_there = earlier == 0 || self.is_non_negative(&(&sum.high - &sum.low + 1));
                    Some(if is_there {
                        Expr::fold(sum.kind, &index, &low, &sum.high, &body) - added
                    } else {
                        Expr::undefined()
                    })
                })
            };
            let sums = (0..=MAX_ABSORBED).map(started).filter(|sum| self.is_defined(sum));
            let forms = sums.map(|sum| current.map_atoms(&mut |other| (other == atom).then(|| sum.clone())));
            forms.min_by_key(size).filter(|form| size(form) < size(&current)).unwrap_or(current)
        })
    }

    /// With the conditions outermost.
    fn lifted(&self, expr: &Expr, depth: u32) -> Expr {
        let Some(test) = find_test(expr, &[], &|_| depth > 0 && !work::is_exhausted()) else {
            return self.in_place(expr);
        };
        let case = |cond: &Cond, holds| {
            let facts = self.and(cond);
            facts.lifted(&facts.simplify(&assuming(expr, &test, holds)), depth - 1)
        };
        self.joined(&test, case(&test, true), case(&test.negated(), false))
    }

    /// `ite(cond, yes, no)`, without the case that another one covers.
    fn joined(&self, cond: &Cond, yes: Expr, no: Expr) -> Expr {
        let negated = cond.negated();
        let sides = [(&yes, &negated, &no), (&no, cond, &yes)];
        let widened = sides.iter().filter_map(|(formula, region, value)| {
            let other = self.and(region);
            [(*formula).clone(), self.shortest(formula)].into_iter().find(|form| other.gives(form, value))
        });
        let regrouped = || sides.iter().find_map(|(cases, region, value)| self.regrouped(cases, region, value));
        widened.min_by_key(size).or_else(regrouped).unwrap_or_else(|| {
            let pinned = |value: &Expr, region: &Cond| {
                let facts = self.and(region);
                let special = facts.simplify(&value.substitute(&facts.fixed()));
                if size(&special) < size(value) && !special.contents().undefined { special } else { value.clone() }
            };
            Expr::ite(cond.clone(), pinned(&yes, cond), pinned(&no, &negated))
        })
    }

    /// Adds a region to the one of two cases that gives its value, if one comparison still tells them apart.
    fn regrouped(&self, cases: &Expr, region: &Cond, value: &Expr) -> Option<Expr> {
        let Kind::Ite(cond, yes, no) = cases.as_atom()?.kind() else { return None };
        [(cond.clone(), yes, no), (cond.negated(), no, yes)].into_iter().find_map(|(when, formula, other)| {
            self.and(region).gives(formula, value).then_some(())?;
            let union = Cond::any([region.clone(), when]);
            let compared = union.relations().into_iter().flat_map(|(expr, _)| [expr.clone(), -expr]);
            let mut tests =
                compared.flat_map(|expr| [Relation::NonNegative, Relation::Positive].map(|r| Cond::relation(&expr, r)));
            let is_same = |test: &Cond| {
                self.and(test).proves(&union)
                    && self.and(&union).proves(test)
                    && self.is_defined(&Expr::indicator(test.clone()))
            };
            tests.find(is_same).map(|test| Expr::ite(test, formula.clone(), other.clone()))
        })
    }

    /// Whether a formula may stand for a value. A call must not spread to arguments that it did not have.
    fn gives(&self, formula: &Expr, value: &Expr) -> bool {
        let contents = formula.contents();
        formula == value
            || (!contents.calls
                && !contents.alternatives
                && self.is_defined(formula)
                && self.is_zero(&(formula - value)))
    }

    /// The shortest way to write the harmonic numbers, factorials, binomials and floors at the top level. A form
    /// that is defined on all the facts wins over one that is not.
    pub(super) fn shortest(&self, expr: &Expr) -> Expr {
        let has_forms = |atom: &Atom| matches!(atom.kind(), Kind::Apply(function, _) if !matches!(function, Function::Log | Function::PowerSum));
        if !expr.atoms().iter().any(has_forms) {
            return expr.clone();
        }
        work::attempt(share::VALUE, || self.shortest_form(expr)).unwrap_or_else(|_| expr.clone())
    }

    fn shortest_form(&self, expr: &Expr) -> Expr {
        let best = |current: &Expr, forms: Vec<Expr>| {
            let mut forms: Vec<_> = std::iter::once(current.clone()).chain(forms).collect();
            forms.retain(|form| form == current || !form.is_undefined());
            forms.sort_by_cached_key(size);
            forms.dedup();
            let defined = || forms.iter().find(|form| self.is_defined(form));
            let no_worse = || forms.iter().find(|form| *form == current || self.is_as_defined(form, current));
            if forms.len() == 1 { current } else { defined().or_else(no_worse).unwrap_or(current) }.clone()
        };
        let best_shifts = |start: &Expr| {
            Family::all(start).iter().fold(start.clone(), |current, family| {
                let mut targets: Vec<_> = family.offsets.iter().flat_map(|at| [0, *at, at + 1, at - 1]).collect();
                targets.sort_by_key(|target| (target.abs(), *target));
                targets.dedup();
                best(&current, targets.into_iter().map(|target| family.moved(&current, target)).collect())
            })
        };
        let mut forms = vec![best_shifts(expr)];
        let has_other_forms = |atom: &Atom| {
            matches!(atom.kind(), Kind::Apply(Function::Factorial | Function::Binomial | Function::Floor, _))
        };
        if expr.atoms().iter().any(has_other_forms) && expr.contents().height == 0 {
            let normal = self.normal(expr);
            forms.extend([with_binomials(&normal), with_binomials(&forms[0]), best_shifts(&normal)]);
        }
        best(expr, forms)
    }
}

/// `a!/(b!·c!)` and its reciprocal by a binomial, where `a` is near `b + c`.
fn with_binomials(expr: &Expr) -> Expr {
    let is_factorial = |atom: &Atom| matches!(atom.kind(), Kind::Apply(Function::Factorial, _));
    let binomial = |product: &Monomial, sign: i32| {
        let side = |sign: i32| {
            let factors = product.factors().iter().filter(move |(_, count)| count.signum() == sign);
            factors.flat_map(|(atom, count)| atom.kind().children().repeat(count.unsigned_abs().min(2) as usize))
        };
        let below: Vec<_> = side(-sign).collect();
        let mut pairs = below.iter().enumerate().flat_map(|(at, b)| below[..at].iter().map(move |c| (*b, *c)));
        pairs.find_map(|(b, c)| {
            let top = b + c;
            let near = |a: &Expr| {
                Some((a.clone(), (a - &top).as_i64().filter(|gap| gap.unsigned_abs() <= MAX_SHIFT.unsigned_abs())?))
            };
            let (a, gap) = side(sign).find_map(near)?;
            let ways = top.binomial(if size(b) < size(c) { b } else { c }) * rising(&top, gap);
            Some((ways * b.factorial() * c.factorial() / a.factorial()).powi(sign.into()))
        })
    };
    let term = |(product, weight): (Monomial, Expr)| {
        let change = binomial(&product, 1).or_else(|| binomial(&product, -1)).unwrap_or_else(Expr::one);
        Expr::monomial(&product) * change * weight
    };
    expr.collect(is_factorial).into_iter().map(term).sum()
}

/// About how many symbols it takes to write the expression, with one weight for each product of functions.
fn size(expr: &Expr) -> usize {
    let of_atom = |atom: &Atom| match atom.kind() {
        Kind::Var(_) => 1,
        Kind::Apply(Function::Binomial, of) => of.iter().map(size).sum::<usize>(),
        other => 2 + other.children().into_iter().map(size).sum::<usize>(),
    };
    let of_monomial = |monomial: &Monomial| {
        monomial.factors().iter().map(|(atom, count)| of_atom(atom) + usize::from(*count != 1)).sum::<usize>()
    };
    let of_poly = |poly: &Poly| poly.terms().iter().map(|(monomial, _)| 1 + of_monomial(monomial)).sum::<usize>();
    let of_term = |(functions, weight): &(Monomial, Expr)| {
        let below = weight.denominator().iter().map(|(poly, _)| 1 + of_poly(poly)).sum::<usize>();
        of_monomial(functions) + of_poly(weight.numerator()) + below
    };
    expr.collect(|atom| atom.as_var().is_none()).iter().map(of_term).sum()
}
