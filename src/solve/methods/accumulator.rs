//! Separates the parameters that steer nothing, by comparing coefficients.
//!
//! Let `T(0, a) = a²` and `T(n, a) = T(n−1, a)/2 + T(n−1, a+1)/2`. The calls turn `a²` into `a²`, `a` and `1`, and
//! those into nothing new. So `T = A(n)·a² + B(n)·a + C(n)`, with a triangular system for `A`, `B` and `C`.

use crate::algebra::{Atom, Cond, Expr, Kind, Monomial, Piece, Sort, Unknown, Var};
use crate::recurrence::journal::{self, Move};
use crate::recurrence::{Equation, Role, System, join, sites};
use crate::solve::search::{Answer, Search, steps};

const MAX_TERMS: usize = 15;

pub fn solve(search: &mut Search) -> Option<Answer> {
    let (_, equation) = search.single().filter(|(_, equation)| !equation.body.contents().infinity)?;
    let mut pieces = equation.facts().pieces(&equation.body)?;
    let passive = accumulators(equation, &pieces);
    if passive.is_empty() {
        return None;
    }
    let is_passive = |expr: &Expr| passive.iter().any(|param| expr.mentions(param));
    let mut active = equation.clone();
    active.params.retain(|param| !passive.contains(param));
    active.domain.retain(|cond| !passive.iter().any(|param| cond.mentions(param)));
    active.role = Role::Signed;
    let mut system = System::default();
    let mut terms: Vec<(Monomial, Unknown)> = Vec::new();
    let ansatz = |terms: &[(Monomial, Unknown)]| -> Expr {
        terms.iter().map(|(monomial, unknown)| Expr::monomial(monomial) * Expr::call(*unknown, active.point())).sum()
    };
    let by_ansatz =
        |expr: &Expr, form: &Expr| expr.replace_calls(&mut |_, arguments| Some(equation.instantiate(form, arguments)));
    let rows = loop {
        let (form, count) = (ansatz(&terms), terms.len());
        let collect = |piece: &Piece| by_ansatz(&piece.value, &form).collect(|atom| is_passive(&Expr::atom(atom)));
        let rows: Vec<_> = pieces.iter().map(collect).collect();
        for (monomial, coefficient) in rows.iter().flatten() {
            if is_passive(coefficient) || Expr::monomial(monomial).contents().calls || terms.len() > MAX_TERMS {
                return None;
            }
            if terms.iter().all(|(known, _)| known != monomial) {
                terms.push((monomial.clone(), system.declare(active.clone(), Sort::Real)));
            }
        }
        if terms.len() == count {
            break rows;
        }
    };
    // A guard may look at the unknown, which means nothing in the new system.
    let form = ansatz(&terms);
    for cond in pieces.iter_mut().flat_map(|piece| &mut piece.when) {
        *cond = cond.map(&mut |compared| by_ansatz(compared, &form));
        if passive.iter().any(|param| cond.mentions(param)) {
            return None;
        }
    }
    for (monomial, unknown) in &terms {
        let part = |(piece, row): (&Piece, &Vec<(Monomial, Expr)>)| {
            let value = row.iter().find(|(own, _)| own == monomial).map_or_else(Expr::zero, |(_, part)| part.clone());
            Piece { value, ..piece.clone() }
        };
        system.equation_mut(*unknown).body = join(&pieces.iter().zip(&rows).map(part).collect::<Vec<_>>());
    }
    journal::record(|| Move::Coefficients { ansatz: form.clone(), passive: passive.clone() });
    let solution = search.auxiliary_solver().quantity(&system, &form, &equation.facts());
    let method = steps(["comparing coefficients"].into_iter().chain(solution.method.as_deref()));
    search.offer(&[solution.exact.clone()?], &method)
}

/// The moving parameters on which no guard, range or other argument depends.
fn accumulators(equation: &Equation, pieces: &[Piece]) -> Vec<Var> {
    let calls_in = |piece: &Piece| {
        let guards = piece.when.iter().flat_map(Cond::relations).map(|(compared, _)| compared);
        guards.chain([&piece.value]).flat_map(|expr| sites(expr, &piece.facts)).collect::<Vec<_>>()
    };
    let calls: Vec<_> = pieces.iter().flat_map(calls_in).collect();
    let mut passive = equation.moved_by(&calls);
    passive.retain(|param| !equation.body.any_atom(&mut |atom| steers(atom, param)));
    for _ in 0..equation.params.len() {
        let arguments = calls.iter().flat_map(|site| equation.params.iter().zip(&site.arguments));
        let active: Vec<_> = arguments.filter(|(param, _)| !passive.contains(param)).map(|(_, value)| value).collect();
        passive.retain(|param| !active.iter().any(|argument| argument.mentions(param)));
    }
    passive
}

/// Whether the atom is a case or a range that depends on the parameter.
pub fn steers(atom: &Atom, param: &Var) -> bool {
    match atom.kind() {
        Kind::Ite(cond, ..) => cond.mentions(param),
        Kind::Fold(fold) => fold.low.mentions(param) || fold.high.mentions(param),
        _ => false,
    }
}
