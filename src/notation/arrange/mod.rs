//! Arranges expressions as a textbook prints them.
//!
//! The stored `2·n·Hₙ + 2·Hₙ − 4·n` becomes `2(n + 1)Hₙ − 4n`. [`sum`] picks the shortest grouping of terms,
//! [`product`] orders and joins factors, and [`cases`] lifts conditions out. No order depends on how atoms are stored.
//! The result is `None` for an expression that is undefined somewhere, or too large for the steps that are left.

mod cases;
mod condition;
mod envelope;
mod helper;
mod order;
mod product;
#[cfg(test)]
mod random_tests;
mod roots;
mod sum;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::collections::BTreeMap;

pub use helper::{Helper, Helpers};

use super::formula::{self, Formula};
use crate::algebra::{Atom, Cond, Expr, Fold, FoldKind, Function, Kind, PathCondition, Relation, Side, Unknown, Var};
use crate::base::number::{Rational, RationalExt, whole};
use crate::base::work;

const WHOLE_INDICES: [&str; 4] = ["i", "j", "k", "l"];
const REAL_INDICES: [&str; 3] = ["u", "v", "w"];
const ATOM_STEPS: usize = 20;

#[derive(Clone)]
pub struct Arranger<'a> {
    /// The symbols, the parameters and the indices of the enclosing folds, in that order.
    variables: Vec<(Var, String)>,
    symbol_count: usize,
    free_count: usize,
    unknowns: Option<&'a BTreeMap<Unknown, String>>,
    extreme: Side,
    helpers: Option<&'a RefCell<Helpers>>,
    facts: PathCondition,
    uses_log2: bool,
    /// Whether the condition of a case may call an unknown.
    compares_calls: bool,
}

/// The stem, or else the first of `stem_2`, `stem_3`, … that is free.
pub fn free_name(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..usize::MAX).map(|number| format!("{stem}_{number}"));
    std::iter::once(stem.to_owned()).chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}

impl<'a> Arranger<'a> {
    /// For expressions without calls. What is written is equal to the expression wherever the facts hold.
    pub fn new(symbols: &[(Var, String)], params: &[(Var, String)], facts: PathCondition) -> Self {
        let variables = [symbols, params].concat();
        let (symbol_count, free_count, extreme) = (symbols.len(), variables.len(), Side::Upper);
        Arranger {
            variables,
            symbol_count,
            free_count,
            unknowns: None,
            extreme,
            helpers: None,
            facts,
            uses_log2: true,
            compares_calls: true,
        }
    }

    /// For equations, whose alternatives are written as that extreme.
    pub fn with_unknowns(self, names: &'a BTreeMap<Unknown, String>, extreme: Side) -> Self {
        Arranger { unknowns: Some(names), extreme, ..self }
    }

    pub fn with_helpers(self, helpers: &'a RefCell<Helpers>) -> Self {
        Arranger { helpers: Some(helpers), ..self }
    }

    /// With helpers that take the calls in a condition as arguments, so that the arguments alone pick a case.
    pub fn with_plain_conditions(self, helpers: &'a RefCell<Helpers>) -> Self {
        Arranger { compares_calls: false, ..self.with_helpers(helpers) }
    }

    /// A growth class or a leading term: one product, in natural logarithms.
    pub fn growth(&self, expr: &Expr) -> Option<Formula> {
        let (constant, factors) = crate::algebra::approximate::gathered(expr).factored();
        Arranger { uses_log2: false, ..self.clone() }.product(constant, factors)
    }

    fn under(&self, facts: PathCondition) -> Self {
        Arranger { facts, ..self.clone() }
    }

    fn name(&self, var: &Var) -> Option<&str> {
        self.variables.iter().rfind(|(other, _)| other == var).map(|(_, name)| name.as_str())
    }

    fn is_index(&self, var: &Var) -> bool {
        self.variables[self.free_count..].iter().any(|(index, _)| index == var)
    }

    fn all(&self, exprs: &[Expr]) -> Option<Vec<Formula>> {
        exprs.iter().map(|expr| self.formula(expr)).collect()
    }

    fn atom(&self, atom: &Atom) -> Option<Formula> {
        work::spend(ATOM_STEPS).then_some(())?;
        Some(match atom.kind() {
            Kind::Var(var) if *var == Var::pi() => Formula::Pi,
            Kind::Var(var) => Formula::Name(self.name(var)?.to_owned()),
            Kind::Call(unknown, arguments) => Formula::Call(self.unknowns?.get(unknown)?.clone(), self.all(arguments)?),
            Kind::Apply(function, arguments) => self.apply(*function, arguments)?,
            Kind::Power(..) => self.product(Rational::ONE, vec![(Expr::atom(atom), 1)])?,
            Kind::Fold(fold) => {
                let (index, body) = fold.open();
                self.fold(fold, &index, &body)?
            }
            Kind::Ite(cond, yes, no) => self.branching(atom, cond, yes, no)?,
            Kind::Nondeterministic(parts) => {
                let mut parts = self.all(parts)?;
                parts.sort_by_cached_key(order::spelling);
                match self.extreme {
                    Side::Upper => Formula::Apply(formula::Function::MaxChoice, parts),
                    Side::Lower => Formula::Apply(formula::Function::MinChoice, parts),
                }
            }
            Kind::Infinity => Formula::Infinity,
            Kind::Undefined => return None,
        })
    }

    fn apply(&self, function: Function, arguments: &[Expr]) -> Option<Formula> {
        if function == Function::Floor
            && let Some((of, base)) = arguments[0].as_logarithm()
        {
            return self.whole_logarithm(&of, &base);
        }
        if function == Function::Approximate {
            return Some(Formula::Decimal(arguments[0].as_rational()?.as_f64()));
        }
        let mut written = self.all(arguments)?;
        let function = match function {
            Function::Harmonic(order) => {
                written.extend((order != 1).then(|| Formula::Number(whole(order.into()))));
                formula::Function::Harmonic
            }
            Function::Floor => match &written[..] {
                [Formula::Neg(inner)] => return Some(negated(applied(formula::Function::Ceil, [(**inner).clone()]))),
                _ => formula::Function::Floor,
            },
            Function::Factorial => formula::Function::Factorial,
            Function::Binomial => formula::Function::Binomial,
            Function::Log => formula::Function::Log,
            Function::PowerSum => return self.with_power_sums(&Expr::apply(function, arguments.to_vec())),
            Function::Approximate => return None,
        };
        Some(Formula::Apply(function, written))
    }

    /// As one logarithm, `⌊log₂(n/3)⌋`, where the normal form has a difference of two.
    fn whole_logarithm(&self, of: &Expr, base: &Rational) -> Option<Formula> {
        let is_ceiling = !of.is_polynomial();
        let of = self.formula(&if is_ceiling { of.recip() } else { of.clone() })?;
        let natural = |of| Box::new(applied(formula::Function::Log, [of]));
        let logarithm = match base.as_i64() {
            Some(2) => applied(formula::Function::Log2, [of]),
            _ => Formula::Div(natural(of), natural(number(base))),
        };
        let rounded = |function| applied(function, [logarithm]);
        Some(if is_ceiling { negated(rounded(formula::Function::Ceil)) } else { rounded(formula::Function::Floor) })
    }

    /// A fold of the same kind and range as `like`.
    fn fold(&self, like: &Fold, index: &Var, body: &Expr) -> Option<Formula> {
        let letters: &[&str] = if index.sort().is_integer() { &WHOLE_INDICES } else { &REAL_INDICES };
        let is_taken = |name: &str| self.variables.iter().any(|(_, other)| other == name);
        let name = free_name(letters.iter().find(|letter| !is_taken(letter)).unwrap_or(&letters[0]), is_taken);
        let mut inside = self.under(self.facts.within(index, &like.low, &like.high));
        inside.variables.push((index.clone(), name.clone()));
        let kind = match like.kind {
            FoldKind::Sum => formula::FoldKind::Sum,
            FoldKind::Product => formula::FoldKind::Product,
            FoldKind::Integral => formula::FoldKind::Integral,
            FoldKind::Any if self.extreme == Side::Upper => formula::FoldKind::Maximum,
            FoldKind::Any => formula::FoldKind::Minimum,
        };
        let (body, low, high) = (inside.formula(body)?, self.formula(&like.low)?, self.formula(&like.high)?);
        Some(Formula::Fold(Box::new(formula::Fold { kind, body, index: name, low, high })))
    }

    /// Whether an `ite` is the larger or the smaller of its branches.
    fn extreme_taken(&self, cond: &Cond, yes: &Expr, no: &Expr) -> Option<Side> {
        let excess = yes - no;
        let is_ordering = matches!(cond, Cond::Is(_, Relation::NonNegative | Relation::Positive));
        // Both branches get evaluated, so neither may be undefined, or recurse, where it is not taken.
        let is_safe = |branch: &Expr| self.facts.is_defined(branch);
        (is_ordering && !excess.contents().calls && is_safe(yes) && is_safe(no)).then_some(())?;
        let (holds, fails) = (self.facts.and(cond), self.facts.and(&cond.negated()));
        let changes_sign = |excess: &Expr| holds.is_non_negative(excess) && fails.is_non_negative(&-excess);
        [(Side::Upper, excess.clone()), (Side::Lower, -excess)]
            .into_iter()
            .find_map(|(extreme, excess)| changes_sign(&excess).then_some(extreme))
    }

    fn branching(&self, atom: &Atom, cond: &Cond, yes: &Expr, no: &Expr) -> Option<Formula> {
        let Some(extreme) = self.extreme_taken(cond, yes, no) else {
            return match self.helpers {
                Some(helpers) => self.helper(atom, cond, helpers),
                None => self.by_indicator(cond, yes, no),
            };
        };
        let mut parts = [self.formula(yes)?, self.formula(no)?];
        parts.sort_by_cached_key(|part| (matches!(part, Formula::Number(_) | Formula::Neg(_)), order::spelling(part)));
        Some(match (extreme, parts) {
            (Side::Upper, [first, _]) if (yes + no).is_zero() => applied(formula::Function::Abs, [first]),
            (Side::Upper, parts) => applied(formula::Function::Max, parts),
            (Side::Lower, parts) => applied(formula::Function::Min, parts),
        })
    }

    fn by_indicator(&self, cond: &Cond, yes: &Expr, no: &Expr) -> Option<Formula> {
        let compared = cond.relations().into_iter().map(|(expr, _)| expr);
        compared.chain([yes, no]).all(|part| self.facts.is_defined(part)).then_some(())?;
        let branches = [(cond.clone(), yes), (cond.negated(), no)].into_iter().filter(|(_, value)| !value.is_zero());
        let term = |(when, value): (Cond, &Expr)| Some(multiplied(self.formula(value)?, self.indicator(&when)?));
        Some(added(branches.map(term).collect::<Option<_>>()?))
    }
}

/// A number of either sign.
pub fn number(value: &Rational) -> Formula {
    let magnitude = Formula::literal(value.magnitude());
    if value.sign_number() < 0 { negated(magnitude) } else { magnitude }
}

fn applied<const N: usize>(function: formula::Function, arguments: [Formula; N]) -> Formula {
    Formula::Apply(function, arguments.into())
}

fn negated(formula: Formula) -> Formula {
    match formula {
        Formula::Neg(inner) => *inner,
        other => Formula::Neg(Box::new(other)),
    }
}

fn multiplied(left: Formula, right: Formula) -> Formula {
    match (left, right) {
        (Formula::Neg(left), right) => negated(multiplied(*left, right)),
        (left, Formula::Neg(right)) => negated(multiplied(left, *right)),
        (Formula::Number(one), other) | (other, Formula::Number(one)) if one.is_one() => other,
        (left, right) => Formula::Mul(vec![left, right]),
    }
}

/// The terms in their order, except that a sum does not start with a minus if it can help it.
fn added(parts: Vec<Formula>) -> Formula {
    let flatten = |part| if let Formula::Add(inner) = part { inner } else { vec![part] };
    let mut terms: Vec<_> = parts.into_iter().flat_map(flatten).collect();
    if let Some(positive) = terms.iter().position(|term| !matches!(term, Formula::Neg(_))) {
        terms[..=positive].rotate_right(1);
    }
    match terms.len() {
        0 => Formula::Number(Rational::ZERO),
        1 => terms.remove(0),
        _ => Formula::Add(terms),
    }
}
