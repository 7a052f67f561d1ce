//! Writes a formula by cases as the least or the greatest of its cases' values, where that is what it is.
//!
//! `2n` for `m > n` and `2m` otherwise is `min(2m, 2n)`.

use super::Arranger;
use super::order::spelling;
use crate::algebra::{Cond, Expr, Piece, Sort, Var};
use crate::notation::formula::{Case, Formula, Function};

const MAX_VALUES: usize = 4;

impl Arranger<'_> {
    /// Sizes at which it is not so, such as 0, keep a case of their own.
    pub fn envelope(&self, expr: &Expr) -> Option<Vec<Case>> {
        let is_wide = |piece: &Piece| piece.facts.fixed().is_empty() && piece.value.as_rational().is_none();
        let mut values: Vec<_> =
            self.facts.pieces(expr)?.into_iter().filter(is_wide).map(|piece| piece.value).collect();
        values.sort();
        values.dedup();
        if !(2..=MAX_VALUES).contains(&values.len()) {
            return None;
        }
        let kinds = [(Function::Min, Expr::smaller as fn(&Expr, &Expr) -> Expr), (Function::Max, Expr::larger)];
        kinds.into_iter().find_map(|(function, pick)| {
            let gap = expr - values.iter().cloned().reduce(|a, b| pick(&a, &b))?;
            let mut exceptions = self.facts.pieces(&gap)?;
            exceptions.retain(|piece| !piece.facts.is_zero(&piece.value));
            exceptions.iter().all(|piece| !piece.facts.fixed().is_empty()).then_some(())?;
            let (mark, marked) = self.with_mark();
            let is_exception = Cond::any(exceptions.into_iter().map(|piece| Cond::all(piece.when)));
            let mut cases = marked.cases(&Expr::ite(is_exception, expr.clone(), Expr::var(&mark)))?;
            let mut parts: Vec<_> = values.iter().map(|value| self.formula(value)).collect::<Option<_>>()?;
            parts.sort_by_cached_key(spelling);
            cases.iter_mut().find(|case| case.value == Formula::Name(String::new()))?.value =
                Formula::Apply(function, parts);
            Some(cases)
        })
    }

    /// An arranger that also knows a variable with the empty name.
    pub(super) fn with_mark(&self) -> (Var, Self) {
        let (mark, mut marked) = (Var::fresh("", Sort::Real), self.clone());
        marked.variables.insert(0, (mark.clone(), String::new()));
        marked.symbol_count += 1;
        marked.free_count += 1;
        (mark, marked)
    }
}
