//! The families of terms that a fit may combine, smallest first.
//!
//! On `0 ≤ k < n` the linear forms are `k`, `n` and `n − k − 1`, and the first harmonic family is `1`, `k` and `n`
//! times `1`, `H(k)`, `H(n)` and `H(n − k − 1)`, with the reciprocals that shifting a harmonic number brings.

use crate::algebra::{Cond, Expr, Kind, PathCondition, Relation, Var};
use crate::base::number::RationalExt;

const MAX_SIZE: usize = 60;
const MAX_BASES: usize = 6;

/// Families over these sizes for a formula that holds where any of the facts do. `body` suggests exponentials.
pub fn families(sizes: &[Var], regions: &[&PathCondition], body: &Expr) -> Vec<Vec<Expr>> {
    let forms = linear_forms(sizes, regions);
    let times = |factors: &[Expr], degree| -> Vec<Expr> {
        let monomials = monomials(sizes, degree);
        factors.iter().flat_map(|factor| monomials.iter().map(move |monomial| factor * monomial)).collect()
    };
    let harmonic: Vec<_> = forms.iter().map(|form| form.harmonic(1)).collect();
    // With one size the first few values are set apart anyway, so poles among them do no harm.
    let shifts = if sizes.len() == 1 { -1..=2 } else { 0..=1 };
    let shifted = forms.iter().flat_map(|form| shifts.clone().map(move |shift| form + shift));
    let is_safe = |divisor: &Expr| sizes.len() == 1 || regions.iter().all(|facts| facts.is_positive(divisor));
    let poles: Vec<_> = shifted.filter(is_safe).map(|divisor| divisor.recip()).collect();
    let bases = bases(body);
    let powers: Vec<_> = forms.iter().flat_map(|form| bases.iter().map(move |base| base.pow(form))).collect();
    let second_order: Vec<_> = forms.iter().flat_map(|form| [form.harmonic(1).powi(2), form.harmonic(2)]).collect();
    let mut all = if let [only] = &forms[..] {
        let first = [monomials(sizes, 3), times(&harmonic, 2), poles.clone()].concat();
        let quotients = [only, &(only + 1)].map(|divisor| only.harmonic(1) / divisor).to_vec();
        let second = times(&second_order, 2);
        let exponential = [monomials(sizes, 2), times(&powers, 1)].concat();
        vec![monomials(sizes, 4), first.clone(), exponential, [first, quotients, second].concat()]
    } else {
        vec![
            [monomials(sizes, 1), harmonic.clone()].concat(),
            monomials(sizes, 2),
            [monomials(sizes, 1), times(&harmonic, 1), times(&poles, 1)].concat(),
            [monomials(sizes, 1), harmonic.clone(), second_order].concat(),
            monomials(sizes, 4),
            [monomials(sizes, 2), times(&harmonic, 2), times(&poles, 2)].concat(),
            [monomials(sizes, 2), times(&powers, 1)].concat(),
            [monomials(sizes, 2), times(&own_poles(body, sizes), 2)].concat(),
        ]
    };
    all.retain(|family| family.len() <= MAX_SIZE);
    all
}

/// The reciprocals of what the body divides by, as the total of an urn.
fn own_poles(body: &Expr, sizes: &[Var]) -> Vec<Expr> {
    let pieces = PathCondition::default().pieces(body).unwrap_or_default();
    let divisors = pieces.iter().flat_map(|piece| piece.value.divisors()).map(|(divisor, _)| divisor);
    let mut poles: Vec<_> = divisors
        .filter(|divisor| divisor.vars().iter().all(|var| sizes.contains(var)))
        .map(|divisor| divisor.recip())
        .collect();
    poles.sort();
    poles.dedup();
    poles
}

fn monomials(sizes: &[Var], degree: i64) -> Vec<Expr> {
    let Some((first, rest)) = sizes.split_first() else { return vec![Expr::one()] };
    let with_power = |power| monomials(rest, degree - power).into_iter().map(move |m| m * Expr::var(first).powi(power));
    (0..=degree).flat_map(with_power).collect()
}

/// The sizes, and the guards that relate several of them, as far as they are never negative.
fn linear_forms(sizes: &[Var], regions: &[&PathCondition]) -> Vec<Expr> {
    let guards = regions.iter().flat_map(|facts| facts.conds()).filter_map(|cond| match cond {
        Cond::Is(guard, Relation::NonNegative) if guard.is_integer() && guard.vars().len() > 1 => Some(guard.clone()),
        _ => None,
    });
    let mut forms: Vec<Expr> = Vec::new();
    for form in sizes.iter().map(Expr::var).chain(guards) {
        let is_new = forms.iter().all(|known| (known - &form).as_rational().is_none());
        let is_over_sizes = form.vars().iter().all(|var| sizes.contains(var));
        if is_new && is_over_sizes && (sizes.len() == 1 || regions.iter().all(|facts| facts.is_non_negative(&form))) {
            forms.push(form);
        }
    }
    forms
}

/// The rates at which the body's powers change, and those of doubling, halving and alternating.
fn bases(body: &Expr) -> Vec<Expr> {
    let mut found = vec![Expr::int(2), Expr::one() / 2, Expr::int(-1)];
    body.any_atom(&mut |atom| {
        if let Kind::Power(base, _) = atom.kind()
            && base.as_rational().is_some_and(|base| base.sign_number() > 0)
            && !found.contains(base)
        {
            found.extend([base.clone(), base.recip()]);
        }
        false
    });
    found.truncate(MAX_BASES);
    found
}
