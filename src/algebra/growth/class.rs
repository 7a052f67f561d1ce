//! Classes of growth in several sizes, as products of one [`Scale`] for each.
//!
//! One is above another if it is so in each size: `mn²` is above `mn`, and neither of `m` and `n` is above the other.

use std::cmp::Ordering;

use super::scale::Scale;
use crate::algebra::{Expr, PathCondition, Var};

#[derive(Clone, Debug)]
pub struct Class(Vec<(Var, Scale)>);

impl Class {
    pub fn constant(sizes: &[Var]) -> Class {
        Class(sizes.iter().map(|size| (size.clone(), Scale::one())).collect())
    }

    pub fn scale(&self, size: &Var) -> Option<&Scale> {
        self.0.iter().find(|(other, _)| other == size).map(|(_, scale)| scale)
    }

    /// This class with the scale of one size replaced.
    pub(super) fn with(mut self, size: &Var, scale: Scale) -> Class {
        if let Some((_, own)) = self.0.iter_mut().find(|(other, _)| other == size) {
            *own = scale;
        }
        self
    }

    /// The size and its scale, if only one has a part in the class.
    pub(super) fn sole(&self) -> Option<&(Var, Scale)> {
        let mut parts = self.0.iter().filter(|(_, scale)| *scale != Scale::one());
        parts.next().filter(|_| parts.next().is_none())
    }

    #[must_use]
    pub fn over(&self, other: &Class) -> Class {
        self.times(&other.pow(&Expr::int(-1)))
    }

    pub(super) fn times(&self, other: &Class) -> Class {
        Class(self.0.iter().zip(&other.0).map(|((size, own), (_, other))| (size.clone(), own.times(other))).collect())
    }

    pub(super) fn pow(&self, exponent: &Expr) -> Class {
        Class(self.0.iter().map(|(size, scale)| (size.clone(), scale.pow(exponent))).collect())
    }

    /// How the two compare as all sizes grow; `None` if the facts or the sizes leave it open.
    pub fn compare(&self, other: &Class, facts: &PathCondition) -> Option<Ordering> {
        self.0.iter().zip(&other.0).try_fold(Ordering::Equal, |so_far, ((_, left), (_, right))| {
            let order = left.compare(right, facts)?;
            (order.is_eq() || order != so_far.reverse()).then_some(so_far.then(order))
        })
    }

    pub fn expr(&self) -> Expr {
        self.0.iter().map(|(size, scale)| scale.expr(size)).product()
    }
}
