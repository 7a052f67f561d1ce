//! Checks upper and lower bounds on a least solution, whatever the alternatives.
//!
//! A formula that is not negative, and that the right side does not exceed, is an upper bound. The reversed
//! inequality is not enough for a lower bound: `3n + 2ⁿ − 1` solves `T(n) = 1 + 2T(n−1)/3 + T(n+1)/3`, whose least
//! solution is `3n`. So the recursion must also be well founded, or meet the conditions of optional stopping.

use super::candidate::Candidate;
use super::cell_class::{CellClass, throughout};
use super::{Proved, identity, induction, walks};
use crate::algebra::{Atom, Expr, FoldKind, Function, Kind, PathCondition, Side, Sort, Unknown, Var, tangents};
use crate::recurrence::{Component, Equation, Role, join};

const MAX_SPLITS: u32 = 2;
const MAX_PERIOD: i64 = 4;

/// An expression that must not be negative where the facts hold.
pub type Obligation = (PathCondition, Expr);

/// One formula for each member of a component, which the checker has accepted as a bound on its least solution.
#[derive(Clone, Debug)]
pub struct Bounded {
    pub(super) component: Component,
    pub(super) side: Side,
    pub(super) forms: Vec<Expr>,
}

impl Bounded {
    pub fn forms(&self) -> &[Expr] {
        &self.forms
    }

    /// At each point, the better of two bounds on the same side of the same component.
    #[must_use]
    pub fn tightened(self, other: &Bounded) -> Bounded {
        if self.side != other.side || self.component != other.component {
            return self;
        }
        let better = |facts: &PathCondition, a: &Expr, b: &Expr| {
            let mut pieces = facts.pieces(b)?;
            for piece in &mut pieces {
                piece.value = piece.facts.simplify(&self.side.opposite().outer(&piece.facts.simplify(a), &piece.value));
            }
            Some(join(&pieces)).filter(Expr::is_formula)
        };
        let both = self.component.equations().zip(self.forms.iter().zip(&other.forms));
        let forms = both.map(|(own, (a, b))| better(&own.facts(), a, b).unwrap_or_else(|| a.clone())).collect();
        Bounded { forms, ..self }
    }
}

pub fn check_bound(component: &Component, forms: &[Expr], side: Side) -> Option<Bounded> {
    is_bound(component, forms, side).then(|| Bounded { component: component.clone(), side, forms: forms.to_vec() })
}

fn is_bound(component: &Component, forms: &[Expr], side: Side) -> bool {
    let is_formula = |form: &Expr| {
        let contents = form.contents();
        !(contents.calls || contents.alternatives || contents.infinity)
    };
    let is_proper = forms.len() == component.members.len()
        && component.is_closed()
        && component
            .equations()
            .zip(forms)
            .all(|(own, form)| own.role.is_least() && is_formula(form) && own.facts().is_defined(form));
    let Some(candidate) = is_proper.then(|| Candidate::new(component, forms, true)).flatten() else { return false };
    candidate.cells.iter().flat_map(|cell| &cell.branches).all(|branch| branch.facts.is_defined(&branch.body))
        && gaps(&candidate, side).is_some_and(|gaps| gaps.iter().all(holds))
        && (side == Side::Upper || leaves_nothing(&candidate))
}

fn holds((facts, gap): &Obligation) -> bool {
    tangents::is_non_negative(facts, gap) || facts.is_non_negative(gap) || identity::vanishes(facts, gap)
}

/// Whether an expression without cases is never negative, whatever its floors round off.
pub(super) fn is_never_negative(facts: &PathCondition, gap: &Expr) -> bool {
    let mut gaps = Vec::new();
    by_residues(facts.clone(), gap.clone(), MAX_SPLITS, &mut gaps);
    facts.is_non_negative(gap) || gaps.iter().all(holds)
}

/// The inequalities of a bound, without its side conditions. The formulas may have open coefficients.
pub fn obligations(component: &Component, forms: &[Expr], side: Side) -> Option<Vec<Obligation>> {
    gaps(&Candidate::new(component, forms, true)?, side)
}

fn gaps(candidate: &Candidate, side: Side) -> Option<Vec<Obligation>> {
    let mut gaps = Vec::new();
    for cell in &candidate.cells {
        if side == Side::Upper {
            gaps.push((cell.facts.clone(), cell.value.clone()));
        }
        for branch in &cell.branches {
            let right = extreme(&candidate.substitute(&branch.body, &branch.facts), &branch.facts, side)?;
            for piece in branch.facts.pieces(&((&cell.value - right) * side.sign()))? {
                let pinned = Some(piece.value.substitute(&piece.facts.fixed())).filter(|gap| !gap.contents().undefined);
                let gap = piece.facts.normalise(&pinned.unwrap_or(piece.value));
                by_residues(piece.facts, gap, MAX_SPLITS, &mut gaps);
            }
        }
    }
    gaps.iter().all(|(_, gap)| !gap.contents().infinity).then_some(gaps)
}

/// Removes floors by cases: with `n = 2q` and `n = 2q + 1`, `⌊n/2⌋` is `q`.
fn by_residues(facts: PathCondition, gap: Expr, splits: u32, gaps: &mut Vec<Obligation>) {
    let period = |atom: &Atom| {
        let Kind::Apply(Function::Floor, inner) = atom.kind() else { return None };
        inner[0].vars().into_iter().filter(|var| var.sort().is_integer()).find_map(|var| {
            let period = i64::try_from(inner[0].linear_in(&var)?.0.as_rational()?.denominator()).ok()?;
            (2..=MAX_PERIOD).contains(&period).then_some((var, period))
        })
    };
    let Some((var, period)) = gap.atoms().iter().find_map(period).filter(|_| splits > 0) else {
        return gaps.push((facts, gap));
    };
    let quotient = Expr::var(&Var::fresh("q", var.sort()));
    for residue in 0..period {
        let value = [(var.clone(), &quotient * period + residue)];
        let narrowed =
            facts.conds().iter().fold(PathCondition::default(), |all, cond| all.and(&cond.substitute(&value)));
        if !narrowed.is_contradictory() {
            let gap = narrowed.normalise(&gap.substitute(&value));
            by_residues(narrowed, gap, splits - 1, gaps);
        }
    }
}

fn leaves_nothing(candidate: &Candidate) -> bool {
    let all = CellClass::new(candidate, candidate.cells.iter().collect());
    // A product of two negative lower bounds is no lower bound.
    let is_monotone = candidate.cells.iter().all(|cell| cell.facts.is_non_negative(&cell.value))
        || all.branches().all(|(_, branch)| all.mean(branch, &|_| Expr::one()).is_some());
    is_monotone && (induction::is_well_founded(candidate) || walks::applies(candidate))
}

/// The expression with each choice made to one side. A range of choices must be monotone, or bend the right way.
pub(super) fn extreme(expr: &Expr, facts: &PathCondition, side: Side) -> Option<Expr> {
    if !expr.contents().alternatives {
        return Some(expr.clone());
    }
    let or_undefined = |value: Option<Expr>| value.unwrap_or_else(Expr::undefined);
    let chosen = expr.map_atoms(&mut |atom| match atom.kind() {
        _ if !atom.contents().alternatives => None,
        Kind::Nondeterministic(parts) => {
            let parts = parts.iter().map(|part| or_undefined(extreme(part, facts, side)));
            parts.reduce(|a, b| facts.simplify(&side.outer(&a, &b)))
        }
        Kind::Ite(cond, yes, no) => {
            Some(facts.branch(cond, |f| or_undefined(extreme(yes, f, side)), |f| or_undefined(extreme(no, f, side))))
        }
        Kind::Fold(fold) => {
            let (index, body) = fold.open();
            let inside = facts.within(&index, &fold.low, &fold.high);
            let body = inside.simplify(&or_undefined(extreme(&body, &inside, side)));
            Some(match fold.kind {
                FoldKind::Any => or_undefined(at_an_end(&index, [&fold.low, &fold.high], &body, facts, side)),
                kind => Expr::fold(kind, &index, &fold.low, &fold.high, &body),
            })
        }
        _ => Some(Expr::undefined()),
    });
    (!chosen.contents().undefined && !chosen.contents().alternatives).then_some(chosen)
}

fn at_an_end(index: &Var, [low, high]: [&Expr; 2], body: &Expr, facts: &PathCondition, side: Side) -> Option<Expr> {
    if !body.mentions(index) {
        return Some(body.clone());
    }
    let at = |point: &Expr| (!point.contents().infinity).then(|| body.with(index, point));
    let shifted = |by: i64| body.with(index, &(Expr::var(index) + by));
    let holds_up_to = |last: Expr, value: Expr| {
        let inside = facts.within(index, low, &last);
        throughout(&inside, &value, |facts, value| facts.is_non_negative(&facts.normalise(value)))
    };
    if !index.sort().is_integer() && body.linear_in(index).is_none() {
        return None;
    }
    let rise = (shifted(1) - body) * side.sign();
    match () {
        () if !index.sort().is_integer() => Some(facts.simplify(&side.outer(&at(low)?, &at(high)?))),
        () if holds_up_to(high - 1, rise.clone()) => at(high),
        () if holds_up_to(high - 1, -&rise) => at(low),
        () if holds_up_to(high - 2, (shifted(2) - shifted(1) * 2 + body) * side.sign()) => {
            Some(facts.simplify(&side.outer(&at(low)?, &at(high)?)))
        }
        () => None,
    }
}

/// The equations for the expected number of calls that a component of masses makes, if every run ends.
///
/// They are its Jacobian at 1, with a toll of 1. `None` if they cannot be written.
pub fn call_counts(masses: &Component) -> Option<Component> {
    let mark = Var::fresh("t", Sort::Real);
    let counter = |unknown: Unknown| Unknown { sort: Sort::NonNegative, ..unknown };
    let count = |(unknown, equation): &(Unknown, Equation)| {
        let mut pieces = equation.facts().pieces(&equation.body)?;
        for piece in &mut pieces {
            let counted = |unknown, arguments: &[Expr]| Expr::call(counter(unknown), arguments.to_vec());
            let calls = if piece.value.contents().alternatives {
                let is_product =
                    |expr: &Expr| expr.collect(|atom| atom.contents().calls).iter().any(|(m, _)| m.degree() > 1);
                let mut is_linear = !is_product(&piece.value);
                piece.value.any_atom(&mut |atom| {
                    is_linear &= atom
                        .map_children(&mut |child| if is_product(child) { Expr::undefined() } else { child.clone() })
                        == Expr::atom(atom);
                    false
                });
                is_linear.then(|| piece.value.replace_calls(&mut |unknown, at| Some(counted(unknown, at))))?
            } else {
                let perturbed =
                    piece.value.replace_calls(&mut |unknown, at| Some(Expr::var(&mark) * counted(unknown, at) + 1));
                perturbed.polynomial_in(&mark)?.get(1).cloned().unwrap_or_else(Expr::zero)
            };
            piece.value = if calls.contents().calls { calls + 1 } else { Expr::zero() };
        }
        let body = join(&pieces);
        Some((counter(*unknown), Equation { role: Role::Expectation, ..equation.with_body(body) }))
    };
    let is_masses = masses.is_closed() && masses.equations().all(|equation| equation.role == Role::Probability);
    Some(Component { members: is_masses.then(|| masses.members.iter().map(count).collect::<Option<_>>())?? })
}

/// Proves that the masses are 1, from finite upper bounds on their [`call_counts`].
pub fn surely_ends(masses: &Component, counts: &[Expr]) -> Option<Proved> {
    let ones = vec![Expr::one(); masses.members.len()];
    identity::check(&Candidate::new(masses, &ones, true)?).ok()?;
    is_bound(&call_counts(masses)?, counts, Side::Upper).then(|| Proved::new(masses, &ones))
}
