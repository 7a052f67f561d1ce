//! A group of mutually recursive equations, and the substitution of formulas for calls.

use super::calls::{Site, map_sites};
use super::{Equation, Role};
use crate::algebra::{Atom, Cond, Expr, Function, Kind, PathCondition, Sort, Unknown, Var};

/// Equations that are solved together. A list of formulas for it is in the order of its members.
#[derive(Clone, Debug, PartialEq)]
pub struct Component {
    pub members: Vec<(Unknown, Equation)>,
}

impl Component {
    pub fn single(unknown: Unknown, equation: Equation) -> Component {
        Component { members: vec![(unknown, equation)] }
    }

    pub fn position(&self, unknown: Unknown) -> Option<usize> {
        self.members.iter().position(|(member, _)| *member == unknown)
    }

    pub fn equation(&self, member: usize) -> &Equation {
        &self.members[member].1
    }

    pub fn equations(&self) -> impl Iterator<Item = &Equation> {
        self.members.iter().map(|(_, equation)| equation)
    }

    /// Whether it calls only its own members.
    pub fn is_closed(&self) -> bool {
        self.equations().all(|equation| equation.body.unknowns().iter().all(|used| self.position(*used).is_some()))
    }

    /// The expression with the formulas in place of the calls of members.
    pub fn substitute(&self, expr: &Expr, facts: &PathCondition, forms: &[Expr]) -> Expr {
        map_sites(expr, facts, &mut |site| {
            self.position(site.unknown).map(|member| self.equation(member).value_at(&forms[member], &site))
        })
    }
}

impl Role {
    /// Whether the equation stands for its least solution in `[0, ∞]`.
    pub fn is_least(self) -> bool {
        matches!(self, Role::Expectation | Role::Probability)
    }
}

impl Equation {
    /// The parameters as arguments.
    pub fn point(&self) -> Vec<Expr> {
        self.params.iter().map(Expr::var).collect()
    }

    #[must_use]
    pub fn with_body(&self, body: Expr) -> Equation {
        Equation { body, ..self.clone() }
    }

    /// A condition over the parameters, at these arguments.
    pub fn holds_at(&self, cond: &Cond, arguments: &[Expr]) -> Cond {
        cond.map(&mut |expr| self.instantiate(expr, arguments))
    }

    /// That the arguments lie in the domain, and have the signs of the parameters.
    pub fn admits(&self, arguments: &[Expr]) -> Cond {
        let signed = self.params.iter().zip(arguments).filter(|(param, _)| param.sort().is_non_negative());
        let signs = signed.map(|(param, argument)| match param.sort() {
            Sort::Positive | Sort::Probability => argument.above(&Expr::zero()),
            _ => argument.at_least(&Expr::zero()),
        });
        Cond::all(signs.chain(self.domain.iter().map(|cond| self.holds_at(cond, arguments))))
    }

    /// The value of a call, given a formula that is right on the domain.
    ///
    /// A call outside the domain has weight 0. There the formula is kept from having a pole, which would cancel
    /// that weight: `n · T(n)` is 0 at `n = 0`, even if `T(n) = 1/n` from 1 on.
    pub fn value_at(&self, form: &Expr, site: &Site) -> Expr {
        let value = self.instantiate(form, &site.arguments);
        if form.is_polynomial() && form.atoms().iter().all(|atom| atom.as_var().is_some()) {
            return value;
        }
        let inside = self.admits(&site.arguments);
        if site.facts.proves(&inside) || site.facts.is_defined(&value) {
            return value;
        }
        Expr::ite(inside, value, Expr::zero())
    }

    /// Whether its one size is called at a rounded root or symbolic share, which no formula or template can follow.
    pub fn has_curved_calls(&self) -> bool {
        let [size] = &self.params[..] else { return false };
        let is_straight = |inner: &Expr| {
            inner.numerator().terms().iter().all(|(monomial, _)| monomial.degree() <= 1)
                && !inner.any_atom(&mut |atom| matches!(atom.kind(), Kind::Power(..)) && atom.mentions(size))
        };
        let mut is_curved =
            |atom: &Atom| matches!(atom.kind(), Kind::Apply(Function::Floor, of) if !is_straight(&of[0]));
        self.body.any_atom(&mut |atom| matches!(atom.kind(), Kind::Call(..)) && atom.any(&mut is_curved))
    }

    /// The parameters that some of these calls change.
    pub fn moved_by(&self, sites: &[Site]) -> Vec<Var> {
        let moves = |(position, param): &(usize, &Var)| {
            let keeps = |site: &Site| site.arguments.get(*position).and_then(Expr::as_var) == Some(param);
            !sites.iter().all(keeps)
        };
        self.params.iter().enumerate().filter(moves).map(|(_, param)| param.clone()).collect()
    }
}
