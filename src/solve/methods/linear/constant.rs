//! Constant coefficients of any order, alone or coupled, with tolls that are polynomials times powers.
//!
//! `T(n) = 2T(n−1) − 2T(n−2) + n` has the characteristic polynomial `x² − 2x + 2`, and `(x − 1)²` annihilates its toll.
//! So `T` is a combination of `1`, `n`, and `p(n)` and `p(n + 1)`, the power sums of `1 ± i`. A root that both
//! polynomials share just has a higher multiplicity, which is all there is to resonance.

use super::{Sequence, Table};
use crate::algebra::dense::Dense;
use crate::algebra::power_sum::PowerSum;
use crate::algebra::{Atom, Expr, Function, Kind, Monomial, PathCondition, Sort, Var};
use crate::recurrence::Component;
use crate::recurrence::journal::{self, Characteristic, Move};
use crate::solve::search::{Answer, Search};

const MAX_MEMBERS: usize = 8;
const MAX_TERMS: usize = 40;
/// How many special values of symbols may be stacked.
const MAX_COINCIDENCES: u32 = 2;

/// A polynomial with no repeated root, as the weights of its recurrence, and its multiplicity.
type Factor = (Vec<Expr>, usize);

pub fn solve(search: &mut Search) -> Option<Answer> {
    let component = search.component;
    if component.members.len() > 1 && component.equations().any(|equation| equation.params.len() != 1) {
        return None;
    }
    let sequences = sequences(component)?;
    if let [only] = &sequences[..]
        && let [(_, distance, weight)] = &only.calls[..]
        && !only.toll.any_atom(&mut |atom| PowerSum::of(atom).is_some())
        && (*distance != 2 || weight.sqrt().as_rational().is_none() && weight.as_i64() != Some(-1))
    {
        // One call is followed more simply along its orbit or its residues.
        return None;
    }
    let forms = by_cases(component, &sequences, MAX_COINCIDENCES)?;
    search.offer_final(&forms, "characteristic polynomial")
}

fn sequences(component: &Component) -> Option<Vec<Sequence<'_>>> {
    let count = Some(component.members.len()).filter(|count| *count <= MAX_MEMBERS)?;
    (0..count).map(|member| Sequence::of(component, member).filter(Sequence::has_constant_weights)).collect()
}

/// The formulas, with a case for each value of a symbol at which they would divide by zero.
fn by_cases(component: &Component, sequences: &[Sequence], depth: u32) -> Option<Vec<Expr>> {
    let mut table = Table::new(component);
    let (factors, from) = annihilator(sequences)?;
    let (mut forms, mut doubts) = (Vec::new(), Vec::new());
    for sequence in sequences {
        let (terms, facts) = (basis(&factors, &sequence.n()), sequence.equation.facts());
        let form = (terms.len() <= MAX_TERMS).then(|| sequence.fitted(&mut table, &terms, from, terms.len()))??;
        let lasts = factors.iter().filter_map(|(weights, _)| weights.last()).flat_map(|last| last.factored().1);
        for divisor in form.divisors().into_iter().map(|(divisor, _)| divisor).chain(lasts.map(|(factor, _)| factor)) {
            if !divisor.mentions(&sequence.size) && !doubts.contains(&divisor) && !facts.is_non_zero(&divisor) {
                doubts.push(divisor);
            }
        }
        let reach = sequence.reach(&mut table, &form, from);
        forms.push(sequence.completed(&mut table, with_floor(&with_surds(&form, &facts), &sequence.n()), reach)?);
    }
    for divisor in doubts {
        let is_special = divisor.equals(&Expr::zero());
        let values = Some(PathCondition::of([&is_special]).fixed()).filter(|values| !values.is_empty())?;
        let mut special = component.clone();
        special.members.iter_mut().for_each(|(_, equation)| equation.body = equation.body.substitute(&values));
        let there = journal::muted(|| by_cases(&special, &self::sequences(&special)?, depth.checked_sub(1)?))?;
        journal::record(|| Move::Coincidence(is_special.clone()));
        forms = there.into_iter().zip(forms).map(|(there, form)| Expr::ite(is_special.clone(), there, form)).collect();
    }
    Some(forms)
}

/// The factors of a polynomial whose recurrence every member obeys, and a size from which the solutions follow it.
fn annihilator(sequences: &[Sequence]) -> Option<(Vec<Factor>, i64)> {
    let x = Var::fresh("x", Sort::Real);
    let entry = |row: usize, column: usize| {
        let calls = sequences[row].calls.iter().filter(|(callee, ..)| *callee == column);
        let own = Expr::var(&x).powi(sequences[row].order());
        let called: Expr = calls.map(|(_, distance, weight)| weight * Expr::var(&x).powi(-distance)).sum();
        own * (Expr::int((row == column).into()) - called)
    };
    let members: Vec<_> = (0..sequences.len()).collect();
    let matrix: Vec<Vec<_>> =
        members.iter().map(|row| members.iter().map(|column| entry(*row, *column)).collect()).collect();
    let mut factors = factored(&determinant(&matrix, &members), &x)?;
    let degree: usize = factors.iter().map(|(weights, count)| weights.len() * count).sum();
    let mut of_tolls: Vec<Factor> = Vec::new();
    for sequence in sequences {
        let moves = |atom: &Atom| atom.as_var().is_none() && atom.mentions(&sequence.size);
        for (kernel, weight) in with_signs(&sequence.toll).collect(moves) {
            let count = weight.polynomial_in(&sequence.size)?.len();
            for (weights, _) in factored(&kernel_polynomial(&kernel, &sequence.size, &Expr::var(&x))?, &x)? {
                add(&mut of_tolls, (weights, count), usize::max);
            }
        }
    }
    let own = if journal::is_kept() { factors.clone() } else { Default::default() };
    of_tolls.iter().cloned().for_each(|factor| add(&mut factors, factor, usize::saturating_add));
    // Each root 0 stands for one more step before the sequences settle.
    let orders = || sequences.iter().map(Sequence::order);
    let start = sequences.iter().map(|sequence| sequence.start).max()?;
    let from = start - orders().min()? + orders().sum::<i64>() - degree as i64;
    let from = if sequences.len() == 1 { from.max(start.min(0)) } else { from.max(start) };
    journal::record(|| {
        let (size, terms) = (sequences[0].size.clone(), basis(&factors, &sequences[0].n()));
        Move::Characteristic(Box::new(Characteristic { own, of_tolls, size, terms, from }))
    });
    Some((factors, from))
}

fn add(factors: &mut Vec<Factor>, (weights, count): Factor, combine: fn(usize, usize) -> usize) {
    match factors.iter_mut().find(|(other, _)| *other == weights) {
        Some((_, known)) => *known = combine(*known, count),
        None => factors.push((weights, count)),
    }
}

/// By expansion along the first row, of the last rows and these columns.
fn determinant(rows: &[Vec<Expr>], columns: &[usize]) -> Expr {
    let Some((row, below)) = rows.split_first() else { return Expr::one() };
    let used = columns.iter().enumerate().filter(|(_, column)| !row[**column].is_zero());
    let term = |(at, column): (usize, &usize)| {
        &row[*column]
            * determinant(below, &[&columns[..at], &columns[at + 1..]].concat())
            * if at % 2 == 0 { 1 } else { -1 }
    };
    used.map(term).sum()
}

/// The factors other than `x`.
fn factored(polynomial: &Expr, x: &Var) -> Option<Vec<Factor>> {
    let mut factors = Vec::new();
    for (part, count) in
        polynomial.factored().1.into_iter().filter(|(part, _)| part.mentions(x) && part.as_var().is_none())
    {
        let count = usize::try_from(count).ok()?;
        let finer =
            Dense::of(&part, x).map(|dense| dense.factors().iter().map(|(f, k)| (f.expr(&Expr::var(x)), *k)).collect());
        for (factor, times) in finer.unwrap_or_else(|| vec![(part, 1)]) {
            let mut rows = factor.polynomial_in(x)?;
            let lead = rows.pop()?;
            add(
                &mut factors,
                (rows.iter().rev().map(|row| -row / &lead).collect(), count * times),
                usize::saturating_add,
            );
        }
    }
    (!polynomial.is_zero() && !polynomial.is_undefined()).then_some(factors)
}

/// The polynomial in `x` whose recurrence a product of powers and at most one power sum obeys.
fn kernel_polynomial(kernel: &Monomial, size: &Var, x: &Expr) -> Option<Expr> {
    let (sums, powers) = kernel.partition(|atom| PowerSum::of(atom).is_some());
    let step = |(atom, count): &(Atom, i32)| {
        let Kind::Power(base, exponent) = atom.kind() else { return None };
        Some(base.pow(&exponent.linear_in(size)?.0).powi((*count).into())).filter(|step| !step.mentions(size))
    };
    let scaled = x / powers.factors().iter().map(step).product::<Option<Expr>>()?;
    let weights = if sums.is_one() { &[Expr::one()] } else { PowerSum::of(sums.as_atom()?)?.weights };
    let polynomial = weights.iter().fold(Expr::one(), |all, weight| all * &scaled - weight);
    // The conjugate of a surd joins it, so that the polynomial is found again among those with rational weights.
    let conjugate = polynomial.map_atoms(&mut |atom| match atom.kind() {
        Kind::Power(base, exponent) if base.as_rational().is_some() && (exponent * 2).is_one() => {
            Some(-Expr::atom(atom))
        }
        _ => None,
    });
    Some(if conjugate == polynomial { polynomial } else { polynomial * conjugate })
}

/// The terms that span the solutions of a polynomial's recurrence.
fn basis(factors: &[Factor], n: &Expr) -> Vec<Expr> {
    let terms = |(weights, count): &Factor| {
        let sums: Vec<_> = (0..weights.len() as i64).map(|offset| (n + offset).power_sum(weights)).collect();
        (0..*count as i64).flat_map(|degree| sums.iter().map(move |sum| sum * n.powi(degree))).collect::<Vec<_>>()
    };
    factors.iter().flat_map(terms).collect()
}

pub(super) fn solutions_of(characteristic: &Dense, size: &Var) -> Option<Vec<Expr>> {
    let n = Expr::var(size);
    Some(basis(&factored(&characteristic.expr(&n), size)?, &n))
}

/// Binet's form for each pair of real roots.
pub(super) fn with_surds(form: &Expr, facts: &PathCondition) -> Expr {
    form.map_atoms(&mut |atom| {
        let sum = PowerSum::of(atom)?;
        let (centre, square) = sum.centre_and_square().filter(|(_, square)| facts.is_positive(square))?;
        let roots = [1, -1].map(|sign| &centre + square.sqrt() * sign);
        Some(roots.iter().map(|root| root.pow(&sum.base) * root.powi(sum.offset)).sum())
    })
}

/// With `⌊m/2⌋` as `m/2 − (1 − (−1)ᵐ)/4`.
fn with_signs(toll: &Expr) -> Expr {
    toll.map_atoms(&mut |atom| {
        let Kind::Apply(Function::Floor, of) = atom.kind() else { return None };
        let top = Some(&of[0] * 2).filter(Expr::is_integer)?;
        Some(&of[0] - (Expr::one() - Expr::int(-1).pow(&top)) / 4)
    })
}

/// With `⌊n/2⌋` in place of `(−1)ⁿ`, if that saves a term.
fn with_floor(form: &Expr, n: &Expr) -> Expr {
    let sign = Expr::int(-1).pow(n);
    let other = form.map_atoms(&mut |atom| (sign.as_atom() == Some(atom)).then(|| (n / 2).floor() * 4 - n * 2 + 1));
    if other.numerator().terms().len() < form.numerator().terms().len() { other } else { form.clone() }
}
