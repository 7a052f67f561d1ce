//! Writes an expression by cases that are few and simple, base cases first.
//!
//! The pieces `n ≤ 0 ↦ 0`, `n ≥ 1 and n ≤ 1 ↦ n − 1` and `n ≥ 2 ↦ T(n − 2)` become `n ≤ 1 ↦ 0` and
//! `n ≥ 2 ↦ T(n − 2)`. Each condition is right by itself, except that the last may be "otherwise".

use super::Arranger;
use super::order::spelling;
use crate::algebra::{
    Cond, Expr, Kind, MANY_CONDITIONAL_TERMS, PathCondition, Piece, Relation, Sort, Var, conditional_terms,
};
use crate::base::number::RationalExt;
use crate::notation::formula::{Case, Condition, Formula};

/// With more cases than this, a maximum or minimum is rather left inside a formula.
const FEW_CASES: usize = 3;
/// A sum of more conditional terms is never listed by cases.
const MAX_LISTED_TERMS: usize = 12;
/// A region with more comparisons comes from a chain of guards, of which the last imply most of the others.
const MANY_COMPARISONS: usize = 8;
/// A last condition with more comparisons than this is written as "otherwise".
const FEW_COMPARISONS: usize = 2;

/// Pieces on all of which one expression is right.
struct Group {
    value: Expr,
    pieces: Vec<Piece>,
}

/// The value with the variables that the facts fix put in.
fn pinned(value: &Expr, facts: &PathCondition) -> Expr {
    facts.simplify(&value.substitute(&facts.fixed()))
}

/// Whether the value is right on the piece too. A call is never moved to where its arguments may be out of range, nor
/// a choice over a range to where that may be empty.
fn covers(value: &Expr, piece: &Piece) -> bool {
    let agrees = || {
        let there = pinned(value, &piece.facts);
        !there.contents().undefined && there == pinned(&piece.value, &piece.facts) && piece.facts.is_defined(value)
    };
    let contents = value.contents();
    let is_bound_to_its_place = contents.calls || (contents.alternatives && contents.height > 0);
    *value == piece.value || (!is_bound_to_its_place && agrees())
}

fn grouped(mut pieces: Vec<Piece>) -> Vec<Group> {
    // The widest go first, so that a single point can join the formula around it.
    pieces.sort_by_cached_key(|piece| piece.facts.fixed().len());
    let mut groups: Vec<Group> = Vec::new();
    for piece in pieces {
        match groups.iter_mut().find(|group| covers(&group.value, &piece)) {
            Some(group) => group.pieces.push(piece),
            None => groups.push(Group { value: pinned_to_numbers(&piece), pieces: vec![piece] }),
        }
    }
    groups
}

fn pinned_to_numbers(piece: &Piece) -> Expr {
    let mut fixed = piece.facts.fixed();
    fixed.retain(|(_, value)| value.as_rational().is_some());
    piece.facts.simplify(&piece.value.substitute(&fixed))
}

impl Arranger<'_> {
    pub fn cases(&self, expr: &Expr) -> Option<Vec<Case>> {
        if let Some(value) = self.with_conditions_inline(expr) {
            return Some(vec![Case { when: Condition::True, value }]);
        }
        let lifted = self.pieces(expr).map(grouped);
        if lifted.as_ref().is_some_and(|groups| groups.len() <= FEW_CASES) {
            return self.written(&lifted?);
        }
        let inline = self.pieces_around_extremes(expr).map(grouped);
        self.written(&lifted.into_iter().chain(inline).min_by_key(Vec::len)?)
    }

    fn pieces(&self, expr: &Expr) -> Option<Vec<Piece>> {
        if self.compares_calls { self.facts.pieces(expr) } else { self.facts.pieces_around_calls(expr) }
    }

    /// One formula for a sum of many conditional terms whose cases would multiply, as those of `[2 | n] + [3 | n] + …`.
    fn with_conditions_inline(&self, expr: &Expr) -> Option<Formula> {
        let terms = conditional_terms(expr);
        let has_few_pieces = || terms <= MAX_LISTED_TERMS && self.facts.pieces_below(2 * terms + 2, expr).is_some();
        (terms >= MANY_CONDITIONAL_TERMS && !has_few_pieces()).then(|| self.formula(expr)).flatten()
    }

    /// Cases of which none holds outside the domain.
    pub fn cases_within(&self, domain: &[Cond], expr: &Expr) -> Option<Vec<Case>> {
        if domain.is_empty() {
            return self.cases(expr);
        }
        let ((outside, marked), domain) = (self.with_mark(), Cond::all(domain.iter().cloned()));
        let mut cases = marked.cases(&Expr::ite(domain.clone(), expr.clone(), Expr::var(&outside)))?;
        cases.retain(|case| case.value != Formula::Name(String::new()));
        if let Some(otherwise) = cases.last_mut().filter(|last| last.when == Condition::True) {
            otherwise.when = self.condition(&domain)?;
        }
        Some(cases)
    }

    /// With every condition lifted that can be.
    pub(super) fn lifted(&self, expr: &Expr) -> Option<Vec<Case>> {
        self.written(&grouped(self.pieces(expr)?))
    }

    fn pieces_around_extremes(&self, expr: &Expr) -> Option<Vec<Piece>> {
        let mut hidden = Vec::new();
        let pieces = self.pieces(&self.hide_extremes(expr, &mut hidden))?;
        let restore = |piece: Piece| {
            let when: Vec<_> = piece.when.iter().map(|cond| cond.substitute(&hidden)).collect();
            let facts = self.with_all(&when);
            Piece { value: facts.simplify(&piece.value.substitute(&hidden)), when, facts }
        };
        Some(pieces.into_iter().map(restore).filter(|piece| !piece.facts.is_contradictory()).collect())
    }

    /// Puts a fresh variable in the place of each maximum and minimum.
    fn hide_extremes(&self, expr: &Expr, hidden: &mut Vec<(Var, Expr)>) -> Expr {
        expr.map_atoms(&mut |atom| {
            let whole = Expr::atom(atom);
            let is_free = || whole.vars().iter().all(|var| self.name(var).is_some());
            match atom.kind() {
                _ if !atom.contents().conditions => None,
                Kind::Ite(cond, yes, no) if is_free() && self.extreme_taken(cond, yes, no).is_some() => {
                    if !hidden.iter().any(|(_, other)| *other == whole) {
                        let sort = if atom.is_integer() { Sort::Int } else { Sort::Real };
                        hidden.push((Var::fresh("", sort), whole.clone()));
                    }
                    hidden.iter().find(|(_, other)| *other == whole).map(|(var, _)| Expr::var(var))
                }
                _ => Some(atom.map_children(&mut |child| self.hide_extremes(child, hidden))),
            }
        })
    }

    fn with_all(&self, conds: &[Cond]) -> PathCondition {
        conds.iter().fold(self.facts.clone(), |facts, cond| facts.and(cond))
    }

    fn written(&self, groups: &[Group]) -> Option<Vec<Case>> {
        let mut cases = Vec::new();
        for (at, group) in groups.iter().enumerate() {
            let others = groups.iter().enumerate().filter(|(other, _)| *other != at);
            let others: Vec<_> = others.flat_map(|(_, other)| &other.pieces).collect();
            let region = if others.is_empty() { Cond::TRUE } else { self.region(group, &others) };
            let facts = self.facts.and(&region);
            let value = self.under(facts.clone()).formula(&group.value)?;
            let least = |(var, _): &(Var, String)| facts.range(&Expr::var(var)).0.map(|least| least.as_f64() as i64);
            let corner: Vec<_> = self.variables.iter().map(least).collect();
            let is_open = facts.fixed().is_empty();
            let key =
                (group.value.contents().calls, is_open, group.value.contents().infinity, corner, spelling(&value));
            cases.push((key, region.relations().len(), Case { when: self.condition(&region)?, value }));
        }
        cases.sort_by(|left, right| left.0.cmp(&right.0));
        if let Some((_, comparisons, last)) = cases.last_mut()
            && *comparisons > FEW_COMPARISONS
        {
            last.when = Condition::True;
        }
        (!cases.is_empty()).then(|| cases.into_iter().map(|(_, _, case)| case).collect())
    }

    /// A short condition that holds on the group's pieces and on no others.
    fn region(&self, group: &Group, others: &[&Piece]) -> Cond {
        if group.pieces.len() > 1 {
            let own = group.pieces.iter().flat_map(|piece| piece.when.iter().cloned());
            let candidates = own.chain(others.iter().flat_map(|other| other.when.iter().map(Cond::negated)));
            let mut shared = Vec::new();
            // Leaving out many points one by one is no shorter than listing the pieces.
            let is_short =
                |cond: &Cond| others.len() <= MANY_COMPARISONS || !matches!(cond, Cond::Is(_, Relation::NonZero));
            for cond in candidates.filter(is_short) {
                let is_shared = || group.pieces.iter().all(|piece| piece.facts.proves(&cond));
                if !shared.contains(&cond) && is_shared() && self.can_test(&cond, &shared) {
                    shared.push(cond);
                }
            }
            if others.iter().all(|other| other.facts.and(&Cond::all(shared.clone())).is_contradictory()) {
                return self.with_equalities(self.widened(shared, others));
            }
        }
        let mut regions: Vec<Vec<Cond>> = Vec::new();
        for piece in &group.pieces {
            if !regions.iter().any(|region| region.iter().all(|cond| piece.facts.proves(cond))) {
                let wide = self.widened(piece.when.clone(), others);
                regions.retain(|region| !self.with_all(region).proves(&Cond::all(wide.clone())));
                regions.push(wide);
            }
        }
        // An `or` tests the parts that need no guard first, and their failing may be the guard of the others.
        let needs_guard = |region: &Vec<Cond>| !region.iter().all(|cond| self.can_test(cond, &[]));
        if regions.len() > 1 && regions.iter().any(needs_guard) {
            let first = regions.iter().filter(|region| !needs_guard(region)).map(|region| Cond::all(region.clone()));
            let beyond = self.facts.and(&Cond::any(first).negated());
            let guarded = regions.iter_mut().filter(|region| needs_guard(region));
            guarded.for_each(|region| region.retain(|cond| !(self.can_test(cond, &[]) && beyond.proves(cond))));
        }
        let mut regions: Vec<_> = regions.into_iter().map(|region| self.with_equalities(region)).collect();
        regions.sort_by_key(|region| self.first_variable(region));
        Cond::any(regions)
    }

    /// Whether the comparison has a value wherever the earlier ones hold, as `2/n < p` has after `n ≥ 1`.
    fn can_test(&self, cond: &Cond, earlier: &[Cond]) -> bool {
        let is_defined = |facts: &PathCondition| cond.relations().iter().all(|(expr, _)| facts.is_defined(expr));
        is_defined(&self.facts) || (!earlier.is_empty() && is_defined(&self.with_all(earlier)))
    }

    /// Without the comparisons that are needed neither to keep the other pieces out nor to guard a later one.
    fn widened(&self, mut conds: Vec<Cond>, others: &[&Piece]) -> Vec<Cond> {
        if conds.len() > MANY_COMPARISONS && conds.iter().all(|cond| self.can_test(cond, &[])) {
            conds = self.without_implied(conds);
        }
        let mut at = 0;
        while at < conds.len() {
            let dropped = conds.remove(at);
            let rest = Cond::all(conds.clone());
            let excludes = |other: &&Piece| other.facts.and(&rest).is_contradictory();
            let is_guard = || (at..conds.len()).any(|later| !self.can_test(&conds[later], &conds[..later]));
            if (!others.iter().all(excludes) && !self.facts.and(&rest).proves(&dropped)) || is_guard() {
                conds.insert(at, dropped);
                at += 1;
            }
        }
        conds
    }

    fn without_implied(&self, conds: Vec<Cond>) -> Vec<Cond> {
        let (mut kept, mut facts) = (Vec::new(), self.facts.clone());
        for cond in conds.into_iter().rev() {
            if !facts.proves(&cond) {
                facts = facts.and(&cond);
                kept.insert(0, cond);
            }
        }
        kept
    }

    /// With what is fixed in front: `n = 0 and m ≥ 1` for `m + n ≥ 1 and n ≤ 0`, where neither can be negative.
    fn with_equalities(&self, conds: Vec<Cond>) -> Cond {
        let facts = self.with_all(&conds);
        let mut fixed = facts.fixed();
        fixed.retain(|(_, value)| value.as_rational().is_some());
        fixed.sort_by_key(|(var, _)| self.variables.iter().position(|(other, _)| other == var));
        let equalities = fixed.iter().map(|(var, value)| Expr::var(var).equals(value));
        let equalities: Vec<_> = equalities.filter(|cond| !self.facts.proves(cond)).collect();
        let pinned = self.with_all(&equalities);
        let rest = conds.iter().map(|cond| pinned.simplify_cond(&cond.substitute(&fixed))).map(|cond| match &cond {
            Cond::Is(expr, Relation::NonNegative) if facts.is_non_negative(&-expr) => expr.equals(&Expr::zero()),
            _ => cond,
        });
        Cond::all(equalities.into_iter().chain(rest))
    }

    /// The place of the first variable that the condition mentions.
    fn first_variable(&self, cond: &Cond) -> Option<usize> {
        self.variables.iter().position(|(var, _)| cond.mentions(var))
    }
}
