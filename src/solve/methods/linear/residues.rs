//! Splits a recurrence whose distances share a factor into one recurrence for each residue.
//!
//! `T(n) = n·T(n−2)` gives `E(m) = 2m·E(m−1)` for `n = 2m` and `O(m) = (2m + 1)·O(m−1)` for `n = 2m + 1`. Their
//! formulas, at `m = ⌊n/2⌋`, are the cases on `n mod 2`.

use super::{Sequence, Table};
use crate::algebra::{Expr, Function, Kind, Sort, Unknown, Var};
use crate::recurrence::journal::{self, Move};
use crate::recurrence::{Equation, Role};
use crate::solve::methods::first_order;
use crate::solve::search::{Answer, Search};

const MAX_PERIOD: i64 = 6;

pub fn solve(search: &mut Search) -> Option<Answer> {
    let sequence = Sequence::alone(search.component).filter(|own| own.equation.params.len() == 1 && own.first >= 0)?;
    let period = (2..=MAX_PERIOD).rev().find(|period| sequence.calls.iter().all(|call| call.1 % period == 0))?;
    if sequence.has_constant_weights() && (sequence.calls.len() > 1 || journal::muted(|| has_one_formula(&sequence))) {
        return None;
    }
    let mut table = Table::new(search.component);
    let (quotient, part) = (Var::fresh("m", Sort::Nat), Unknown { sort: Sort::Real, ..sequence.unknown });
    let (n, m) = (sequence.n(), Expr::var(&quotient));
    let whole = sequence.completed(&mut table, sequence.right(), sequence.start)?;
    let (mut form, mut methods) = (None, vec!["residues".to_owned()]);
    for residue in (0..period).rev() {
        let size = &m * period + residue;
        let body = whole.with(&sequence.size, &size);
        let body = body.replace_calls(&mut |_, at| Some(Expr::call(part, vec![(at.first()? - residue) / period])));
        let domain =
            sequence.equation.domain.iter().map(|cond| sequence.equation.holds_at(cond, std::slice::from_ref(&size)));
        let (role, params) = (Role::Signed, vec![quotient.clone()]);
        let equation = Equation { role, params, domain: domain.collect(), ..sequence.equation.with_body(body) };
        journal::record(|| Move::Residue { size });
        let (own, method) = search.auxiliary(part, equation)?;
        let own = own.with(&quotient, &(&n / period).floor());
        let is_here = (&n - (&n / period).floor() * period).equals(&Expr::int(residue));
        form = Some(form.map_or_else(|| own.clone(), |others| Expr::ite(is_here, own.clone(), others)));
        methods.push(method);
    }
    search.offer_final(&[form?], &methods.join(", "))
}

/// Whether following the one call gives a formula with no case on a residue.
fn has_one_formula(sequence: &Sequence) -> bool {
    let rounds = |expr: &Expr| expr.any_atom(&mut |atom| matches!(atom.kind(), Kind::Apply(Function::Floor, _)));
    first_order::summed(sequence.unknown, sequence.equation).is_some_and(|(form, _)| {
        !sequence.equation.facts().tidy(&form).any_atom(&mut |atom| match atom.kind() {
            Kind::Ite(cond, ..) => cond.relations().iter().any(|(compared, _)| rounds(compared)),
            _ => false,
        })
    })
}
