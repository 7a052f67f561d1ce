//! Searching and rebuilding expressions: substitution, and the replacement of calls.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::{Atom, Cond, Expr, Function, Kind, Monomial, Poly, Unknown, Var};
use crate::base::number::{Rational, RationalExt};
use crate::base::work;

impl Atom {
    pub fn mentions(&self, var: &Var) -> bool {
        self.contents().vars & var.bit() != 0
            && match self.kind() {
                Kind::Var(own) => own == var,
                Kind::Fold(fold) if fold.index == *var => fold.low.mentions(var) || fold.high.mentions(var),
                other => other.children().into_iter().any(|child| child.mentions(var)),
            }
    }

    /// Whether this atom or one inside it passes the test. Atoms in a fold are seen with its bound index.
    pub fn any(&self, test: &mut dyn FnMut(&Atom) -> bool) -> bool {
        test(self) || self.kind().children().into_iter().any(|child| child.any_atom(test))
    }

    /// The atom rebuilt from its mapped parts. A fold's body is mapped over a fresh index, and a branch that the
    /// mapped condition rules out is left alone.
    pub fn map_children(&self, map: &mut dyn FnMut(&Expr) -> Expr) -> Expr {
        match self.kind() {
            Kind::Var(_) | Kind::Infinity | Kind::Undefined | Kind::Apply(Function::Approximate, _) => Expr::atom(self),
            Kind::Call(unknown, arguments) => Expr::call(*unknown, arguments.iter().map(map).collect()),
            Kind::Apply(function, arguments) => Expr::apply(*function, arguments.iter().map(map).collect()),
            Kind::Nondeterministic(parts) => Expr::either(parts.iter().map(map).collect()),
            Kind::Power(base, exponent) => map(base).pow(&map(exponent)),
            Kind::Fold(fold) => {
                let (index, body) = fold.open();
                Expr::fold(fold.kind, &index, &map(&fold.low), &map(&fold.high), &map(&body))
            }
            Kind::Ite(cond, yes, no) => match cond.map(map) {
                Cond::Const(holds) => map(if holds { yes } else { no }),
                cond => Expr::ite(cond, map(yes), map(no)),
            },
        }
    }
}

impl Expr {
    pub(super) fn factors(&self) -> impl Iterator<Item = &Atom> {
        let polys = std::iter::once(self.numerator()).chain(self.denominator().iter().map(|(poly, _)| poly));
        polys.flat_map(Poly::terms).flat_map(|(monomial, _)| monomial.factors()).map(|(atom, _)| atom)
    }

    /// The atoms at the top level, each once.
    pub fn atoms(&self) -> Vec<Atom> {
        self.distinct_atoms().into_iter().cloned().collect()
    }

    fn distinct_atoms(&self) -> SmallVec<[&Atom; 16]> {
        let mut atoms: SmallVec<_> = self.factors().collect();
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }

    /// As [`Atom::any`].
    pub fn any_atom(&self, test: &mut dyn FnMut(&Atom) -> bool) -> bool {
        self.distinct_atoms().iter().any(|atom| atom.any(test))
    }

    pub fn mentions(&self, var: &Var) -> bool {
        self.contents().vars & var.bit() != 0 && self.factors().any(|atom| atom.mentions(var))
    }

    /// The free variables, in order of creation.
    pub fn vars(&self) -> BTreeSet<Var> {
        let mut found = BTreeSet::new();
        self.any_atom(&mut |atom| {
            found.extend(atom.as_var().cloned());
            false
        });
        found.retain(|var| self.mentions(var));
        found
    }

    pub fn unknowns(&self) -> BTreeSet<Unknown> {
        let mut found = BTreeSet::new();
        if self.contents().calls {
            self.any_atom(&mut |atom| {
                if let Kind::Call(unknown, _) = atom.kind() {
                    found.insert(*unknown);
                }
                false
            });
        }
        found
    }

    /// Replaces each atom at the top level for which `map` gives a value.
    pub fn map_atoms(&self, map: &mut dyn FnMut(&Atom) -> Option<Expr>) -> Expr {
        let changed = |atom| map(atom).filter(|new| new.as_atom() != Some(atom)).map(|new| (atom, new));
        let changes: SmallVec<[_; 4]> = self.distinct_atoms().into_iter().filter_map(changed).collect();
        match &changes[..] {
            [] => return self.clone(),
            [(_, new)] if self.as_atom().is_some() => return new.clone(),
            _ => {}
        }
        let find = |atom: &Atom| changes.binary_search_by(|(other, _)| (*other).cmp(atom)).ok();
        let term = |(monomial, coefficient): &(Monomial, Rational)| {
            let (replaced, kept) = monomial.partition(|atom| find(atom).is_some());
            let power = |(atom, count): &(Atom, i32)| find(atom).map(|at| changes[at].1.powi((*count).into()));
            replaced
                .factors()
                .iter()
                .filter_map(power)
                .fold(Expr::poly(Poly::term(kept, coefficient.clone())), |a, b| a * b)
        };
        let rebuilt = |poly: &Poly| poly.terms().iter().map(term).sum::<Expr>();
        let below = self.denominator().iter().map(|(poly, count)| rebuilt(poly).powi(-i64::from(*count)));
        below.fold(rebuilt(self.numerator()), |product, factor| product * factor)
    }

    /// Replaces all the variables at once.
    pub fn substitute(&self, values: &[(Var, Expr)]) -> Expr {
        let bits = values.iter().fold(0, |bits, (var, _)| bits | var.bit());
        if self.contents().vars & bits == 0 {
            return self.clone();
        }
        if let Some(number) = self.number(values) {
            return Expr::rational(number);
        }
        self.map_atoms(&mut |atom| match atom.kind() {
            Kind::Var(var) => values.iter().find(|(other, _)| other == var).map(|(_, value)| value.clone()),
            _ if !values.iter().any(|(var, _)| atom.mentions(var)) => None,
            _ => Some(atom.map_children(&mut |child| child.substitute(values))),
        })
    }

    /// The value of a polynomial in variables that all get numbers. Tables ask for little else.
    fn number(&self, values: &[(Var, Expr)]) -> Option<Rational> {
        let is_plain = |(atom, count): &(Atom, i32)| atom.as_var().is_some() && (1..=8).contains(count);
        let terms = self.numerator().terms();
        if !self.denominator().is_empty() || !terms.iter().all(|(monomial, _)| monomial.factors().iter().all(is_plain))
        {
            return None;
        }
        let mut total = 0_i128;
        for (monomial, coefficient) in terms {
            let mut term = i128::from(coefficient.as_i64()?);
            for (atom, count) in monomial.factors() {
                let (_, value) = values.iter().find(|(var, _)| atom.as_var() == Some(var))?;
                term = term.checked_mul(i128::from(value.as_i64()?).checked_pow(count.unsigned_abs())?)?;
            }
            total = total.checked_add(term)?;
        }
        work::spend(1 + terms.len());
        Some(total.into())
    }

    /// Replaces one variable.
    pub fn with(&self, var: &Var, value: &Expr) -> Expr {
        self.substitute(&[(var.clone(), value.clone())])
    }

    /// Replaces each call for which `value` gives one, inner calls first.
    pub fn replace_calls(&self, value: &mut dyn FnMut(Unknown, &[Expr]) -> Option<Expr>) -> Expr {
        if !self.contents().calls {
            return self.clone();
        }
        self.map_atoms(&mut |atom| match atom.kind() {
            Kind::Call(unknown, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|argument| argument.replace_calls(value)).collect();
                Some(value(*unknown, &arguments).unwrap_or_else(|| Expr::call(*unknown, arguments)))
            }
            _ => atom.contents().calls.then(|| atom.map_children(&mut |child| child.replace_calls(value))),
        })
    }
}
