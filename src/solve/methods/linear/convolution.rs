//! Convolutions of the Catalan kind, by the linear recurrence that their generating function gives.
//!
//! `T(n) = Σ T(k)·T(n−1−k)` turns into `T(n) = (4n − 2)/(n + 1)·T(n−1)`.

use crate::recurrence::Convolution;
use crate::recurrence::journal::{self, Move};
use crate::solve::search::{Answer, Search};

pub fn solve(search: &mut Search) -> Option<Answer> {
    let (unknown, equation) = search.single()?;
    let convolution = Convolution::of(unknown, equation)?;
    journal::record(|| Move::Convolution(convolution.discriminant.clone()));
    let (form, method) = search.auxiliary(unknown, convolution.linear()?)?;
    search.offer_final(&[form], &format!("generating function, {method}"))
}
