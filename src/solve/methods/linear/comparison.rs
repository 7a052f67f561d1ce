//! The growth class of a linear recurrence with positive weights, by comparison with a product.
//!
//! Let `Σ wⱼ(n)·h(n − j)/h(n) = 1 + O(1/n²)`. Then `T/h` is nearly a mean of its earlier values, plus `toll/h`. So if
//! it is positive at enough sizes in a row, and `Σ toll/h` converges, it stays between two positive constants. For
//! `T(n) = (n − 2)·T(n−1) + T(n−2)`, that holds with `h = n!/n²`. A toll that outgrows `h` by a power is itself the class.

use std::cmp::Ordering;

use super::{Sequence, Table};
use crate::algebra::dense::Dense;
use crate::algebra::growth::{Asymptote, Expansion};
use crate::algebra::{Expr, Facts, approximate, complex};
use crate::number::{Rational, RationalExt};
use crate::recurrence::journal::{self, Theorem};
use crate::recurrence::{Component, Growth};

/// How far past the start the weights and values may turn positive.
const PATIENCE: i64 = 12;

pub fn growth(component: &Component) -> Option<Growth> {
    let sequence = journal::muted(|| Sequence::alone(component)).filter(|own| own.equation.params.len() == 1)?;
    let (sizes, anywhere) = (std::slice::from_ref(&sequence.size), Facts::default());
    let product = comparison(&sequence)?;
    journal::record(|| Theorem::Product(product.clone()));
    let theta = if sequence.toll.is_zero() {
        product
    } else {
        let toll = Asymptote::of(&sequence.toll, sizes, &anywhere)?.class;
        let relative = toll.over(&Asymptote::of(&product, sizes, &anywhere)?.class);
        match () {
            () if relative.is_summable(&sequence.size, &anywhere) => product,
            () => (relative.steepness(&sequence.size, &anywhere)? == Ordering::Greater).then(|| toll.expr())?,
        }
    };
    let (mut table, right) = (Table::new(component), sequence.right());
    let mut stays_positive = |from: i64| {
        let facts = sequence.facts_from(from);
        facts.is_defined(&right)
            && sequence.weights().iter().chain([&sequence.toll]).all(|part| facts.is_non_negative(part))
            && sequence.weights().iter().any(|weight| facts.is_positive(weight))
            && (from - sequence.order()..from)
                .all(|size| sequence.value(&mut table, size).is_some_and(|value| anywhere.is_positive(&value)))
    };
    let is_defined = sequence.facts_from(sequence.start).is_defined(&right);
    (is_defined && (sequence.start..=sequence.start + PATIENCE + sequence.order()).any(&mut stays_positive))
        .then(|| Growth { theta: Some(theta), ..Growth::default() })
}

/// `h = n!ᵈ·rⁿ·nᵃ`, for which `h(n − j)/h(n)` is `r⁻ʲ·n⁻ʲᵈ·(1 + (d·j(j − 1)/2 − j·a)/n + O(1/n²))`.
fn comparison(sequence: &Sequence) -> Option<Expr> {
    let expand = |(_, distance, weight): &(usize, i64, Expr)| Some((*distance, Expansion::of(weight, &sequence.size)?));
    let weights = sequence.calls.iter().map(expand).collect::<Option<Vec<_>>>()?;
    let power = weights.iter().map(|(j, weight)| weight.degree.checked_div_euclid(*j)).max()??;
    let at_depth = |depth: i64| weights.iter().filter(move |(j, weight)| j * power - weight.degree == depth);
    weights.iter().all(|(j, weight)| weight.degree <= j * power).then_some(())?;
    let mut leads = vec![Rational::ZERO; usize::try_from(at_depth(0).map(|(j, _)| *j).max()?).ok()?];
    for (j, weight) in at_depth(0) {
        leads[*j as usize - 1] = weight.lead.as_rational().filter(|lead| lead.sign_number() > 0)?;
    }
    // By Descartes' rule there is one positive root.
    let characteristic = Dense::characteristic(&leads);
    let positive = complex::roots(&characteristic)?.into_iter().find(|root| root.is_real() && root.re > 0.0)?;
    let rate = approximate::root(&characteristic, positive.re)?;
    (rate.sign_of_number()? == Ordering::Greater).then_some(())?;
    let share = |(j, weight): &(i64, Expansion)| &weight.lead / rate.powi(*j);
    let drift = at_depth(0).map(|call @ (j, weight)| share(call) * (&weight.next + power * j * (j - 1) / 2));
    let drift: Expr = drift.chain(at_depth(1).map(share)).sum();
    let degree = drift / at_depth(0).map(|call| share(call) * call.0).sum::<Expr>();
    let n = sequence.n();
    Some(n.factorial().powi(power) * rate.pow(&n) * n.pow(&approximate::gathered(&degree)))
        .filter(|h| !h.contents().undefined)
}
