//! Differences away a sum over all smaller sizes whose weight is a product `u(n)·v(k)`.
//!
//! In `T(n) = n − 1 + (1/n)·Σ (T(k) + T(n−1−k))` the second sum is the first one backwards. With `S(n) = Σ T(k)` for
//! `k < n`, it says `T(n) = n − 1 + 2S(n)/n`, and `S(n+1) = S(n) + T(n)` is of first order in `S`.

use super::self_reference;
use crate::algebra::{Atom, Expr, FoldKind, Kind, Sort, Unknown, Var};
use crate::recurrence::journal::{self, History, Move};
use crate::recurrence::{Equation, Role, join, sites};
use crate::solve::search::{Answer, Search};

pub fn solve(search: &mut Search) -> Option<Answer> {
    let (unknown, equation) = search.single()?;
    let calls = sites(&equation.body, &equation.facts());
    let [size] = &equation.moved_by(&calls)[..] else { return None };
    if !equation.body.any_atom(&mut |atom| is_history(atom)) || equation.body.contents().infinity {
        return None;
    }
    let (mut pieces, _) = self_reference::removed(unknown, equation)?;
    let past = Past { unknown, equation, size, index: Var::fresh("k", Sort::Nat) };
    let total = Unknown { sort: Sort::Real, ..unknown };
    let (mut shared, mut regions) = (None, Vec::new());
    for piece in pieces.iter_mut().filter(|piece| piece.value.contents().calls) {
        let (toll, low, kernel) = past.merged(&piece.value)?;
        let factors = kernel.factored().1.into_iter().filter(|(factor, _)| factor.mentions(&past.index));
        let inner: Expr = factors.map(|(factor, count)| factor.powi(count.into())).product();
        let own = (low, inner.clone());
        if inner.mentions(size) || *shared.get_or_insert_with(|| own.clone()) != own {
            return None;
        }
        let outer = kernel / inner;
        regions.extend(journal::is_kept().then(|| (piece.facts.conds().to_vec(), toll.clone(), outer.clone())));
        piece.value = toll + outer * Expr::call(total, equation.point());
    }
    let (low, inner) = shared?;
    journal::record(|| {
        let (size, index) = (size.clone(), past.index.clone());
        Move::History(Box::new(History { size, index, low: low.clone(), inner: inner.clone(), regions }))
    });
    let (n, in_totals) = (Expr::var(size), join(&pieces));
    let step = Expr::call(total, equation.point()) + inner.with(&past.index, &n) * &in_totals;
    let totals = Equation {
        role: Role::Signed,
        domain: equation.domain.iter().filter(|cond| !cond.mentions(size)).cloned().collect(),
        ..equation.with_body(Expr::ite(n.above(&low), step.with(size, &(&n - 1)), Expr::zero()))
    };
    let (form, method) = search.auxiliary(total, totals)?;
    search.offer(&[in_totals.replace_calls(&mut |_, _| Some(form.clone()))], &format!("full history, {method}"))
}

fn is_history(atom: &Atom) -> bool {
    atom.contents().calls && matches!(atom.kind(), Kind::Fold(fold) if fold.kind == FoldKind::Sum)
}

struct Past<'a> {
    unknown: Unknown,
    equation: &'a Equation,
    size: &'a Var,
    /// The size at which the unknown is called.
    index: Var,
}

impl Past<'_> {
    /// `(a, low, w)` with `value = a + Σ w·T(k)` for `k` from `low` to `n − 1`.
    fn merged(&self, value: &Expr) -> Option<(Expr, Expr, Expr)> {
        let (mut toll, mut start, mut kernel) = (Expr::zero(), None, Expr::zero());
        for (monomial, weight) in value.collect(|atom| atom.contents().calls) {
            if weight.contents().calls {
                return None;
            } else if monomial.is_one() {
                toll = weight;
                continue;
            }
            let (low, inner) = self.by_size(monomial.as_atom().filter(|atom| is_history(atom))?)?;
            (*start.get_or_insert_with(|| low.clone()) == low).then_some(())?;
            kernel = kernel + weight * inner;
        }
        Some((toll, start?, kernel))
    }

    /// The lower end and the weight of one sum, once its index is the size that is called.
    fn by_size(&self, sum: &Atom) -> Option<(Expr, Expr)> {
        let Kind::Fold(fold) = sum.kind() else { return None };
        let (own, body) = fold.open();
        let call = body.atoms().into_iter().find(|atom| atom.contents().calls)?;
        let Kind::Call(_, arguments) = call.kind() else { return None };
        let argument = arguments.get(self.equation.params.iter().position(|param| param == self.size)?)?;
        let (slope, offset) = argument.linear_in(&own)?;
        let (low, high) = match slope.as_i64()? {
            1 => (&fold.low, &fold.high),
            -1 => (&fold.high, &fold.low),
            _ => return None,
        };
        let (low, high, k) = (argument.with(&own, low), argument.with(&own, high), Expr::var(&self.index));
        let called = Expr::call(self.unknown, self.equation.point()).with(self.size, &k);
        let weight = body.with(&own, &((&k - offset) * slope)) / called;
        (high == Expr::var(self.size) - 1 && !low.mentions(self.size) && !weight.contents().calls)
            .then_some((low, weight))
    }
}
