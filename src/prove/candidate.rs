//! Formulas and equations cut into cells, on each of which both are free of cases.

use crate::algebra::{Atom, Cond, Expr, FoldKind, Kind, PathCondition, Piece, Var};
use crate::recurrence::{Component, Equation, Site, sites};

const MAX_BRANCHES: usize = 256;

pub struct Candidate<'a> {
    pub component: &'a Component,
    pub forms: &'a [Expr],
    pub is_least: bool,
    /// For each member they cover its domain.
    pub cells: Vec<Cell>,
}

pub struct Cell {
    pub member: usize,
    /// Within the domain, this describes the cell.
    pub when: Cond,
    pub facts: PathCondition,
    /// What is claimed: finite, or plainly `∞`.
    pub value: Expr,
    /// The right side, once for each alternative that is not under a sum.
    pub branches: Vec<Branch>,
}

pub struct Branch {
    pub facts: PathCondition,
    pub body: Expr,
    /// The indices of the `Any`s that were opened. The facts hold their ranges.
    pub choices: Vec<Var>,
}

impl<'a> Candidate<'a> {
    pub fn new(component: &'a Component, forms: &'a [Expr], is_least: bool) -> Option<Candidate<'a>> {
        let mut cells = Vec::new();
        for (member, equation) in component.equations().enumerate() {
            for claimed in equation.facts().pieces(&forms[member])? {
                if claimed.value.contents().infinity && !claimed.value.is_infinity() {
                    return None;
                }
                for region in equation.regions(&equation.body, &claimed.facts)? {
                    let when = Cond::all(claimed.when.iter().chain(&region.when).cloned());
                    let (facts, value) = (region.facts.clone(), claimed.value.clone());
                    cells.push(Cell { member, when, facts, value, branches: branches(equation, region)? });
                }
            }
        }
        Some(Candidate { component, forms, is_least, cells })
    }

    pub fn equation(&self, cell: &Cell) -> &'a Equation {
        self.component.equation(cell.member)
    }

    pub fn substitute(&self, expr: &Expr, facts: &PathCondition) -> Expr {
        self.component.substitute(expr, facts, self.forms)
    }

    /// What may differ between the points that these cells reach from one another: the parameters in a position that
    /// some call changes, and the choices.
    pub fn moving(&self, cells: &[&Cell]) -> Vec<Var> {
        let moved: Vec<_> = cells.iter().flat_map(|cell| self.equation(cell).moved_by(&cell.sites())).collect();
        let equations = || cells.iter().map(|cell| self.equation(cell));
        let is_moved = |at: usize| equations().any(|own| own.params.get(at).is_none_or(|param| moved.contains(param)));
        let params = equations().flat_map(|equation| equation.params.iter().enumerate());
        let choices = cells.iter().flat_map(|cell| &cell.branches).flat_map(|branch| &branch.choices);
        params.filter(|(at, _)| is_moved(*at)).map(|(_, param)| param).chain(choices).cloned().collect()
    }

    pub fn finite_cells(&self) -> impl Iterator<Item = &Cell> {
        self.cells.iter().filter(|cell| !cell.value.is_infinity())
    }
}

impl Cell {
    pub fn sites(&self) -> Vec<Site> {
        self.branches.iter().flat_map(|branch| sites(&branch.body, &branch.facts)).collect()
    }
}

fn branches(equation: &Equation, region: Piece) -> Option<Vec<Branch>> {
    let mut pending = vec![Branch { facts: region.facts, body: region.value, choices: Vec::new() }];
    let mut done = Vec::new();
    for _ in 0..MAX_BRANCHES {
        let Some(branch) = pending.pop() else { return Some(done) };
        let atoms = if branch.body.contents().alternatives { branch.body.atoms() } else { Vec::new() };
        let Some((choice, options)) = atoms.iter().find_map(|atom| Some((atom, options(atom, &branch)?))) else {
            done.push(branch);
            continue;
        };
        for Branch { facts, body: option, choices } in options {
            let body = branch.body.map_atoms(&mut |atom| (atom == choice).then(|| option.clone()));
            let open = |piece: Piece| Branch { facts: piece.facts, body: piece.value, choices: choices.clone() };
            pending.extend(equation.regions(&body, &facts)?.into_iter().map(open));
        }
    }
    None
}

/// What the atom may stand for, if it is a choice.
fn options(atom: &Atom, within: &Branch) -> Option<Vec<Branch>> {
    let Branch { facts, choices, .. } = within;
    match atom.kind() {
        Kind::Nondeterministic(parts) => {
            let option = |part: &Expr| Branch { facts: facts.clone(), body: part.clone(), choices: choices.clone() };
            Some(parts.iter().map(option).collect())
        }
        Kind::Fold(fold) if fold.kind == FoldKind::Any => {
            let (index, body) = fold.open();
            let facts = facts.within(&index, &fold.low, &fold.high);
            Some(vec![Branch { facts, body, choices: [&choices[..], &[index]].concat() }])
        }
        _ => None,
    }
}
