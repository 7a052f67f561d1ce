//! Formulas with open coefficients, and the directions in which to optimise them.
//!
//! Where an equation does not recurse, its template is its own value. Elsewhere it is a polynomial in the parameters,
//! one for all those regions or one for each, perhaps with terms `H(n)`, `2ⁿ` or `min(n, m)`.

use crate::algebra::{Cond, Expr, Function, Kind, Monomial, Piece, Relation, Side, Sort, Var};
use crate::base::number::{RationalExt, ratio};
use crate::recurrence::{Component, Equation, join};

const MAX_COEFFICIENTS: usize = 90;
const MAX_SAMPLES: usize = 300;

#[derive(Clone, Copy, PartialEq)]
pub enum Level {
    Polynomial(i32),
    /// A polynomial of this degree, and its terms times `H` of a size.
    Harmonic(i32),
    /// A line, and this many halves to the power of a size.
    Exponential(i64),
}

impl Level {
    pub const FOR_LOWER_ALONE: [Level; 2] = [Level::Polynomial(2), Level::Polynomial(1)];
    pub const FOR_RANKING: [Level; 2] = [Level::Polynomial(1), Level::Polynomial(2)];

    /// The levels that are worth trying for an upper bound, by growth.
    pub fn ascending(component: &Component) -> Vec<Level> {
        let divides = |own: &Equation| {
            own.body.any_atom(&mut |atom| matches!(atom.kind(), Kind::Fold(_)))
                || own.facts().pieces(&own.body).is_some_and(|all| all.iter().any(|piece| !piece.value.is_polynomial()))
        };
        let mut levels = vec![Level::Polynomial(1), Level::Polynomial(2), Level::Polynomial(3)];
        if component.equations().any(divides) {
            levels.insert(1, Level::Harmonic(1));
            levels.splice(0..0, [Level::Polynomial(0), Level::Harmonic(0)]);
        }
        // What divides its argument grows like a power.
        let rounds =
            |own: &Equation| own.body.any_atom(&mut |atom| matches!(atom.kind(), Kind::Apply(Function::Floor, _)));
        if !component.equations().any(rounds) {
            levels.extend([3, 4, 6, 8].map(Level::Exponential));
        }
        levels
    }

    /// The levels for a lower bound, given that of the upper one.
    pub fn for_lower(self) -> Vec<Level> {
        match self {
            Level::Polynomial(degree @ 2..) => vec![self, Level::Polynomial(degree - 1)],
            Level::Polynomial(_) => vec![self],
            Level::Harmonic(degree) => vec![self, Level::Polynomial(degree)],
            Level::Exponential(_) => vec![self, Level::Polynomial(2), Level::Polynomial(1)],
        }
    }
}

pub struct Coefficient {
    pub var: Var,
    /// Terms of higher rank grow faster.
    pub rank: i32,
}

pub struct Template {
    pub forms: Vec<Expr>,
    pub coefficients: Vec<Coefficient>,
    /// For each member, the parameters and the symbols that its terms are over.
    sizes: Vec<Vec<Var>>,
}

impl Template {
    /// `None` if it is too large, or if `is_piecewise` would make no difference.
    pub fn new(component: &Component, level: Level, side: Side, is_piecewise: bool) -> Option<Template> {
        let mut template = Template { forms: Vec::new(), coefficients: Vec::new(), sizes: Vec::new() };
        let mut differs = false;
        for equation in component.equations() {
            let is_open = |piece: &Piece| {
                piece.value.contents().calls || piece.value.contents().alternatives || piece.value.contents().height > 0
            };
            let (mut open, closed): (Vec<_>, Vec<_>) =
                equation.facts().pieces(&equation.body)?.into_iter().partition(is_open);
            let symbols = equation
                .body
                .vars()
                .into_iter()
                .filter(|var| !equation.params.contains(var) && var.sort() != Sort::Probability);
            let sizes: Vec<_> = equation.params.iter().cloned().chain(symbols).collect();
            let terms = terms(&sizes, &open, level, side);
            differs |= open.len() > 1;
            open.truncate(if is_piecewise { open.len() } else { 1 });
            if template.coefficients.len() + terms.len() * open.len() > MAX_COEFFICIENTS {
                return None;
            }
            for piece in &mut open {
                let fixed = if is_piecewise { piece.facts.fixed() } else { Vec::new() };
                let mut term = |(term, rank): &(Expr, i32)| {
                    let var = Var::fresh("c", Sort::Real);
                    template.coefficients.push(Coefficient { var: var.clone(), rank: *rank });
                    Expr::var(&var) * term
                };
                piece.value = terms
                    .iter()
                    .filter(|(term, _)| !fixed.iter().any(|(var, _)| term.mentions(var)))
                    .map(&mut term)
                    .sum();
            }
            template.forms.push(join(&[closed, open].concat()));
            template.sizes.push(sizes);
        }
        (differs || !is_piecewise).then_some(template)
    }

    /// Of given formulas, which come with their own objective. `None` if it is too large.
    pub fn of(forms: Vec<Expr>, coefficients: Vec<Coefficient>) -> Option<Template> {
        (coefficients.len() <= MAX_COEFFICIENTS).then_some(Template { forms, coefficients, sizes: Vec::new() })
    }

    pub fn variables(&self) -> Vec<Var> {
        self.coefficients.iter().map(|coefficient| coefficient.var.clone()).collect()
    }

    /// Weights for the coefficients: the sum of the values at some points where all sizes are large, and then at
    /// those where just one is.
    pub fn objectives(&self, component: &Component) -> Vec<Vec<f64>> {
        let width = self.sizes.iter().map(Vec::len).max().unwrap_or(0);
        let mut objectives = vec![vec![0.0; self.coefficients.len()]; if width > 1 { width + 1 } else { 1 }];
        let variables = self.variables();
        for ((equation, form), sizes) in component.equations().zip(&self.forms).zip(&self.sizes) {
            let Some(pieces) = equation.facts().pieces(form) else { continue };
            let (small, large) = scales(equation, form);
            let steps: &[i64] =
                if sizes.len() > 3 { &[small, large, 3 * large] } else { &[0, small, large, 3 * large] };
            let count = steps.len().checked_pow(sizes.len() as u32).unwrap_or(usize::MAX);
            for number in (0..count).step_by(count.div_ceil(MAX_SAMPLES)) {
                let point: Vec<_> = (0..sizes.len() as u32)
                    .map(|at| steps[number / steps.len().saturating_pow(at) % steps.len()])
                    .collect();
                let values: Vec<_> = sizes.iter().cloned().zip(point.iter().map(|value| Expr::int(*value))).collect();
                let holds =
                    |piece: &&Piece| piece.facts.conds().iter().all(|cond| cond.substitute(&values) != Cond::FALSE);
                let Some(piece) = pieces.iter().find(holds) else { continue };
                let larger: Vec<_> = (0..point.len()).filter(|at| point[*at] >= large).collect();
                for (monomial, weight) in piece.value.substitute(&values).numerator().terms() {
                    let Some(at) =
                        monomial.as_atom().and_then(|atom| variables.iter().position(|var| atom.as_var() == Some(var)))
                    else {
                        continue;
                    };
                    objectives[0][at] += weight.as_f64();
                    if let ([only], true) = (&larger[..], width > 1) {
                        objectives[only + 1][at] += weight.as_f64();
                    }
                }
            }
        }
        objectives.retain(|objective| objective.iter().any(|weight| *weight != 0.0));
        objectives
    }
}

/// A size that is past the small cases, and one that dwarfs it. Exponentials and `H` are kept affordable.
fn scales(equation: &Equation, form: &Expr) -> (i64, i64) {
    let guards = equation.facts().pieces(&equation.body).unwrap_or_default();
    let constants = guards.iter().flat_map(|piece| &piece.when).flat_map(Cond::relations);
    let small = constants
        .filter_map(|(gap, _)| gap.numerator().constant_term().magnitude().as_i64())
        .max()
        .unwrap_or(0)
        .min(1 << 20)
        + 2;
    let has = |test: fn(&Kind) -> bool| form.any_atom(&mut |atom| test(atom.kind()));
    match () {
        () if has(|kind| matches!(kind, Kind::Power(..))) => (small, small + 10),
        () if has(|kind| matches!(kind, Kind::Apply(..))) => (small, small + 40),
        () => (small, 200 * small),
    }
}

fn terms(sizes: &[Var], open: &[Piece], level: Level, side: Side) -> Vec<(Expr, i32)> {
    let degree = match level {
        Level::Polynomial(degree) | Level::Harmonic(degree) => degree,
        Level::Exponential(_) => 1,
    };
    let mut powers = vec![(Expr::one(), 0)];
    for size in sizes {
        let raised = |(term, rank): &(Expr, i32)| {
            (0..=degree - rank / 2).map(|k| (term * Expr::var(size).powi(k.into()), rank + 2 * k)).collect::<Vec<_>>()
        };
        powers = powers.iter().flat_map(raised).collect();
        powers.truncate(MAX_COEFFICIENTS + 1);
    }
    let distances = distances(sizes, open);
    let whole = distances
        .iter()
        .filter(|distance| distance.is_integer() && open.iter().all(|piece| piece.facts.is_non_negative(distance)));
    let further: Vec<_> = match level {
        Level::Harmonic(_) => {
            whole.flat_map(|size| powers.iter().map(|(term, rank)| (term * size.harmonic(1), rank + 1))).collect()
        }
        Level::Exponential(halves) => whole.map(|size| (Expr::rational(ratio(halves, 2)).pow(size), 10)).collect(),
        // A run that stops at the nearer of two barriers has no better bound from below.
        Level::Polynomial(1..) if side == Side::Lower => {
            let barriers: Vec<_> =
                whole.filter(|distance| open.iter().all(|piece| piece.facts.is_positive(distance))).collect();
            let pairs =
                barriers.iter().enumerate().flat_map(|(at, a)| barriers[..at].iter().map(move |b| (a.smaller(b), 2)));
            pairs
                .filter(|(least, _)| open.iter().any(|piece| piece.facts.simplify(least).contents().conditions))
                .take(2)
                .collect()
        }
        Level::Polynomial(_) => Vec::new(),
    };
    [powers, further].concat()
}

/// The linear forms that the guards compare with a constant.
fn distances(sizes: &[Var], open: &[Piece]) -> Vec<Expr> {
    let guards = open.iter().flat_map(|piece| piece.facts.conds()).filter_map(|cond| match cond {
        Cond::Is(gap, Relation::NonNegative | Relation::Positive) => {
            Some(gap - Expr::rational(gap.numerator().constant_term()))
        }
        _ => None,
    });
    let is_linear = |gap: &Expr| {
        let is_size = |monomial: &Monomial| {
            monomial.as_atom().and_then(|atom| atom.as_var()).is_some_and(|var| sizes.contains(var))
        };
        gap.denominator().is_empty() && gap.numerator().terms().iter().all(|(monomial, _)| is_size(monomial))
    };
    let mut found = Vec::new();
    for gap in guards.filter(is_linear) {
        if !found.contains(&gap) {
            found.push(gap);
        }
    }
    if found.is_empty() { sizes.iter().map(Expr::var).collect() } else { found }
}
