//! The growth of a lone unknown of one size, by a theorem that needs no other unknown.

use super::{product, singularity};
use crate::base::work;
use crate::recurrence::journal::{self, Theorem};
use crate::recurrence::{Component, Growth};

pub struct Grown {
    pub(in crate::prove) component: Component,
    pub(in crate::prove) growth: Growth,
    theorem: &'static str,
}

impl Grown {
    pub fn of(component: &Component) -> Option<Grown> {
        let [(unknown, equation)] = &component.members[..] else { return None };
        (component.is_closed() && !equation.body.contents().alternatives).then_some(())?;
        let by_branch_point = journal::attempt(|| singularity::growth(*unknown, equation));
        let (growth, theorem) = match by_branch_point {
            Some(growth) => (growth, "singularity analysis"),
            None => (product::growth(*unknown, equation)?, "comparison with a product"),
        };
        let growth = work::complete(growth).ok()?;
        journal::record(|| Theorem::Gave(growth.clone()));
        Some(Grown { component: component.clone(), growth, theorem })
    }

    pub fn theorem(&self) -> &'static str {
        self.theorem
    }
}
