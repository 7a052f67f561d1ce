//! Proves identities in `⌊log_b n⌋` and `⌈log_b n⌉`, by the residue of `n` and the two powers of `b` that it lies between.
//!
//! `⌊log₂ n⌋ − ⌊log₂ ⌊n/2⌋⌋ − 1` at `n = 2m + 1` has the logarithms of `2m + 1` and of `m`. With `2ᴷ ≤ m < 2ᴷ⁺¹` they
//! are `K + 1` and `K`. In general each logarithm steps up where `m` is within a fixed distance of a mark `q·bᴷ`. So there
//! is one case for each stretch between marks, one for each point near a mark, and one for each small `m`.

use std::collections::BTreeSet;

use crate::algebra::{Atom, Expr, Function, Kind, PathCondition, Sort, Var, whole_logarithm};
use crate::base::number::{Rational, RationalExt, whole};
use crate::base::work;

/// How many splits by residue may be stacked.
const DEPTH: u32 = 3;
const MAX_MODULUS: i64 = 64;
/// The most values of the size that are tried one by one.
const MAX_POINTS: i64 = 1024;

/// Whether an expression with such logarithms is 0 wherever the facts hold.
pub fn vanishes(facts: &PathCondition, expr: &Expr) -> bool {
    let contents = expr.contents();
    if contents.height > 0 || contents.conditions || contents.alternatives {
        return false;
    }
    match &sizes(expr)[..] {
        [size] => by_residues(facts, expr, size, DEPTH),
        [first, second] if first.sort().is_integer() && second.sort().is_integer() => {
            [(first, second), (second, first)].into_iter().any(|(high, low)| {
                let width = Var::fresh("d", Sort::Int);
                let (facts, expr) = changed(facts, expr, high, &(Expr::var(&width) + Expr::var(low)));
                sizes(&expr) == [width.clone()] && by_residues(&facts, &expr, &width, DEPTH)
            })
        }
        _ => false,
    }
}

fn logarithms(expr: &Expr) -> BTreeSet<Atom> {
    let mut found = BTreeSet::new();
    expr.any_atom(&mut |atom| {
        found.extend(atom.as_whole_logarithm().map(|_| atom.clone()));
        false
    });
    found
}

fn sizes(expr: &Expr) -> Vec<Var> {
    Vec::from_iter(logarithms(expr).iter().flat_map(|atom| Expr::atom(atom).vars()).collect::<BTreeSet<_>>())
}

fn changed(facts: &PathCondition, expr: &Expr, var: &Var, value: &Expr) -> (PathCondition, Expr) {
    let change = [(var.clone(), value.clone())];
    let conds: Vec<_> = facts.conds().iter().map(|cond| cond.substitute(&change)).collect();
    (PathCondition::of(&conds), expr.substitute(&change))
}

fn by_residues(facts: &PathCondition, expr: &Expr, size: &Var, depth: u32) -> bool {
    if expr.is_zero() || facts.is_contradictory() {
        return true;
    } else if !size.sort().is_integer() {
        return false;
    }
    let mut modulus = None;
    expr.any_atom(&mut |atom| {
        modulus = period(atom, size);
        modulus.is_some()
    });
    let Some(modulus) = modulus else {
        return Brackets::new(facts, expr, size).and_then(|brackets| brackets.all_vanish()) == Some(true);
    };
    let quotient = Var::fresh(size.name(), size.sort());
    depth > 0
        && (0..modulus).all(|residue| {
            let (facts, expr) = changed(facts, expr, size, &(Expr::var(&quotient) * modulus + residue));
            by_residues(&facts, &expr, &quotient, depth - 1)
        })
}

fn period(atom: &Atom, size: &Var) -> Option<i64> {
    let Kind::Apply(Function::Floor, inner) = atom.kind() else { return None };
    let slope = inner[0].linear_in(size)?.0.as_rational()?;
    i64::try_from(slope.denominator()).ok().filter(|modulus| (2..=MAX_MODULUS).contains(modulus))
}

/// A logarithm whose floor is `level + K` for the largest `K` with `m + offset ≥ mark·bᴷ`, where `1 ≤ mark < b`.
struct Staircase {
    atom: Atom,
    mark: Rational,
    offset: Rational,
    level: i64,
    /// The atom is minus a ceiling, which steps up only past the mark.
    is_ceiling: bool,
}

impl Staircase {
    fn new(atom: Atom, size: &Var, base: &Rational) -> Option<Staircase> {
        let (argument, _) = atom.as_whole_logarithm().filter(|(_, own)| own == base)?;
        let is_ceiling = !argument.is_polynomial();
        let (slope, constant) = if is_ceiling { argument.recip() } else { argument }.linear_in(size)?;
        let stride = Rational::ONE / slope.as_rational().filter(|slope| slope.sign_number() > 0)?;
        let power = whole_logarithm(&stride, base)?;
        let (mark, offset) = (&stride / base.checked_pow(power)?, constant.as_rational()? * stride);
        Some(Staircase { atom, mark, offset, level: -power, is_ceiling })
    }

    /// Whether it has stepped up at this distance from its mark.
    fn has_stepped(&self, distance: &Rational) -> bool {
        (distance + &self.offset).sign_number() >= i32::from(self.is_ceiling)
    }
}

struct Brackets<'a> {
    facts: &'a PathCondition,
    expr: &'a Expr,
    size: &'a Var,
    base: Rational,
    stairs: Vec<Staircase>,
    /// The `K` of the marks.
    exponent: Expr,
}

impl<'a> Brackets<'a> {
    fn new(facts: &'a PathCondition, expr: &'a Expr, size: &'a Var) -> Option<Self> {
        let atoms = logarithms(expr);
        let (_, base) = atoms.first()?.as_whole_logarithm().filter(|(_, base)| base.is_int())?;
        let stairs = atoms.into_iter().map(|atom| Staircase::new(atom, size, &base)).collect::<Option<_>>()?;
        Some(Brackets { facts, expr, size, base, stairs, exponent: Expr::var(&Var::fresh("K", Sort::Int)) })
    }

    fn all_vanish(&self) -> Option<bool> {
        let last = self.facts.range(&Expr::var(self.size)).1;
        if let Some(verdict) = last.and_then(|last| self.vanishes_below(&(last + Rational::ONE))) {
            return Some(verdict);
        }
        let marks = Vec::from_iter(self.stairs.iter().map(|stair| stair.mark.clone()).collect::<BTreeSet<_>>());
        let reach = self.stairs.iter().map(|stair| stair.offset.magnitude()).max()?;
        let next = marks.iter().skip(1).cloned().chain([marks.first()? * &self.base]);
        let gap = marks.iter().zip(next).map(|(mark, next)| next - mark).min()?;
        // From this power on, no point is near two marks, and no mark loses any more of its denominator.
        let is_settled = |mark: Rational| (&mark * &self.base).denominator() == mark.denominator();
        let is_far = |power: &Rational| &gap * power > &reach * whole(2) * &self.base;
        let mut powers = (0..16).filter_map(|exponent| self.base.checked_pow(exponent));
        let power = powers.find(|power| is_far(power) && marks.iter().all(|mark| is_settled(mark * power)))?;
        let stretches = || marks.iter().all(|mark| self.facts.is_zero(&self.at_levels(|stair| stair.mark <= *mark)));
        let near = || marks.iter().all(|mark| self.vanishes_near(mark, &power, &reach) == Some(true));
        Some(stretches() && near() && self.vanishes_below(&(marks.first()? * &power))?)
    }

    /// The expression where these logarithms have passed their `K`-th mark, and the others only the one before.
    fn at_levels(&self, has_passed: impl Fn(&Staircase) -> bool) -> Expr {
        let value = |stair: &Staircase| {
            let floor = &self.exponent + stair.level - i64::from(!has_passed(stair));
            (stair.atom.clone(), if stair.is_ceiling { -floor - 1 } else { floor })
        };
        replaced(self.expr, &self.stairs.iter().map(value).collect::<Vec<_>>())
    }

    /// Tries each distance from the mark at which some of its logarithms have stepped up and some have not.
    fn vanishes_near(&self, mark: &Rational, power: &Rational, reach: &Rational) -> Option<bool> {
        // A mark need not be whole, and its fractional part goes round in a cycle.
        let fraction = |value: Rational| &value - Rational::from(value.floor());
        let (mut fractions, mut latest) = (BTreeSet::new(), fraction(mark * power));
        while fractions.insert(latest.clone()) {
            (fractions.len() as i64 <= MAX_MODULUS).then_some(())?;
            latest = fraction(latest * &self.base);
        }
        let reach = Rational::from(reach.ceil()).as_i64().filter(|reach| *reach < MAX_POINTS)? + 1;
        let mut distances = fractions.iter().flat_map(|part| (-reach..=reach).map(move |step| whole(step) - part));
        let position = Expr::rational(mark.clone()) * Expr::rational(self.base.clone()).pow(&self.exponent);
        Some(distances.all(|distance| {
            let own = self.stairs.iter().filter(|stair| stair.mark == *mark);
            own.map(|stair| stair.has_stepped(&distance)).collect::<BTreeSet<_>>().len() < 2 || {
                let value = self.at_levels(|s| s.mark < *mark || (s.mark == *mark && s.has_stepped(&distance)));
                self.facts.is_zero(&value.with(self.size, &(&position + Expr::rational(distance))))
            }
        }))
    }

    fn vanishes_below(&self, end: &Rational) -> Option<bool> {
        let size = Expr::var(self.size);
        let low = Rational::from(self.facts.range(&size).0?.ceil()).as_i64()?;
        let high = Rational::from(end.ceil()).as_i64().filter(|high| high.saturating_sub(low) < MAX_POINTS)?;
        Some((low..high).map(Expr::int).all(|point| {
            let value = self.expr.with(self.size, &point);
            work::spend(20) && (value.is_zero() || self.facts.and(&size.equals(&point)).is_zero(&value))
        }))
    }
}

fn replaced(expr: &Expr, values: &[(Atom, Expr)]) -> Expr {
    expr.map_atoms(&mut |atom| match values.iter().find(|(other, _)| other == atom) {
        Some((_, value)) => Some(value.clone()),
        None => Some(atom.map_children(&mut |child| replaced(child, values))),
    })
}
