//! Takes out of a system the equations that tell a reader nothing: those of 0, and second copies.
//!
//! In `S = 2C + E` with `C = ⅔C`, the least solution of `C` is 0, which leaves `S = E`. Each moment is extracted by
//! itself, so it may also repeat an equation of the cost under another name.

use std::collections::BTreeSet;

use crate::algebra::{Expr, Unknown, Var};
use crate::recurrence::{Equation, System};

/// Rewrites the equations of `unknowns` so that none calls a redundant one. Of two copies the earlier stays.
pub fn remove(system: &mut System, unknowns: &[Unknown], roots: &BTreeSet<Unknown>) {
    let mut kept = unknowns.to_vec();
    for component in system.components(roots) {
        if !component.iter().any(|member| roots.contains(member)) && is_zero(system, &component) {
            kept.retain(|unknown| !component.contains(unknown));
            rewrite(system, &kept, &component, |_| Expr::zero());
        }
    }
    while let Some((original, copy)) = first_copy(system, &kept, roots) {
        kept.retain(|unknown| *unknown != copy);
        rewrite(system, &kept, &[copy], |arguments| Expr::call(original, arguments.to_vec()));
    }
}

/// Whether 0 solves these equations, and they stand for their least solution.
fn is_zero(system: &System, component: &[Unknown]) -> bool {
    component.iter().map(|member| system.equation(*member)).all(|equation| {
        let rest = equation.body.replace_calls(&mut |used, _| component.contains(&used).then(Expr::zero));
        equation.role.is_least() && rest.is_zero()
    })
}

fn first_copy(system: &System, kept: &[Unknown], roots: &BTreeSet<Unknown>) -> Option<(Unknown, Unknown)> {
    kept.iter().enumerate().filter(|(_, copy)| !roots.contains(copy)).find_map(|(at, &copy)| {
        kept[..at].iter().find(|original| repeats(system, copy, **original)).map(|original| (*original, copy))
    })
}

fn repeats(system: &System, copy: Unknown, original: Unknown) -> bool {
    let (own, other) = (system.equation(copy), system.equation(original));
    let sorts = |equation: &Equation| equation.params.iter().map(Var::sort).collect::<Vec<_>>();
    if own.meaning != other.meaning || own.role != other.role || sorts(own) != sorts(other) {
        return false;
    }
    let point = other.point();
    let body = own.body.replace_calls(&mut |used, at| (used == copy).then(|| Expr::call(original, at.to_vec())));
    own.domain.iter().map(|cond| own.holds_at(cond, &point)).eq(other.domain.iter().cloned())
        && own.instantiate(&body, &point) == other.body
}

fn rewrite(system: &mut System, callers: &[Unknown], callees: &[Unknown], value: impl Fn(&[Expr]) -> Expr) {
    for caller in callers {
        let body = &mut system.equation_mut(*caller).body;
        *body = body.replace_calls(&mut |used, arguments| callees.contains(&used).then(|| value(arguments)));
    }
}

#[cfg(test)]
mod tests {
    use crate::{Format, Options};

    fn names(source: &str) -> Vec<String> {
        let options = Options { variance: true, ..Options::default() };
        let report = crate::extract(source, &options).unwrap().render(Format::Json);
        let report: serde_json::Value = serde_json::from_str(&report).unwrap();
        report["equations"].as_array().unwrap().iter().map(|one| one["name"].as_str().unwrap().to_owned()).collect()
    }

    #[test]
    fn neither_zeros_nor_copies_are_listed() {
        assert_eq!(names("def g = 0 <+>_(1/3) 1 + g\ndef main = charge g"), ["T", "S", "E_g"]);
        let twice = "def g n = if n = 0 then () else (charge 1; g (rand n))\ndef main n = charge 1; g n";
        assert_eq!(names(twice), ["T", "T_g", "S", "S_g"]);
    }
}
