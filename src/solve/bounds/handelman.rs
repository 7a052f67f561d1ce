//! Turns "this polynomial is not negative on this region" into linear constraints on its open coefficients.
//!
//! By Handelman's theorem it is enough that the polynomial be a sum, with weights that are not negative, of products
//! of the region's own inequalities. On `n − 1 ≥ 0`, `a·n + b = λ₀ + λ₁(n − 1)` asks for `a ≥ 0` and `a + b ≥ 0`.

use std::collections::BTreeMap;
use std::time::Duration;

use microlp::{ComparisonOp, LinearExpr, OptimizationDirection, Problem};

use crate::algebra::{Atom, Cond, Expr, Function, Kind, Monomial, PathCondition, Relation, Var};
use crate::base::number::RationalExt;
use crate::base::work;
use crate::prove::Obligation;

const MAX_PRODUCTS: usize = 300;
const MAX_COLUMNS: usize = 6000;
/// The largest programs take milliseconds, so one that takes this long is going round in a cycle.
const STALLED: Duration = Duration::from_secs(1);

/// The first columns are the coefficients, which have either sign. The others are weights.
pub struct Program {
    coefficients: usize,
    columns: usize,
    /// `Σ entry · column + constant = 0`.
    rows: Vec<Row>,
}

#[derive(Default)]
struct Row {
    entries: BTreeMap<usize, f64>,
    constant: f64,
}

impl Program {
    pub fn new(obligations: &[Obligation], coefficients: &[Var]) -> Option<Program> {
        let mut program = Program { coefficients: coefficients.len(), columns: coefficients.len(), rows: Vec::new() };
        let column = |atom: &Atom| coefficients.iter().position(|var| atom.as_var() == Some(var));
        for (facts, gap) in obligations {
            if !coefficients.iter().any(|var| gap.mentions(var)) {
                continue;
            }
            let fixed = facts.fixed();
            let gap = cleared(facts, &gap.substitute(&fixed))?;
            let mut rows: BTreeMap<Monomial, Row> = BTreeMap::new();
            for (monomial, value) in gap.numerator().terms() {
                let (open, rest) = monomial.partition(|atom| column(atom).is_some());
                if rest.factors().iter().any(|(atom, _)| coefficients.iter().any(|var| atom.mentions(var))) {
                    return None;
                }
                let row = rows.entry(rest).or_default();
                if open.is_one() {
                    row.constant = value.as_f64();
                } else {
                    row.entries.insert(column(open.as_atom()?)?, value.as_f64());
                }
            }
            let degree = rows.keys().map(Monomial::degree).max().unwrap_or(0);
            let atoms: Vec<_> = gap.atoms().into_iter().filter(|atom| column(atom).is_none()).collect();
            for product in products(&inequalities(facts, &fixed, atoms), degree) {
                for (monomial, value) in product.numerator().terms() {
                    rows.entry(monomial.clone()).or_default().entries.insert(program.columns, -value.as_f64());
                }
                program.columns += 1;
            }
            program.rows.extend(rows.into_values());
        }
        (program.columns <= MAX_COLUMNS && !work::is_exhausted()).then_some(program)
    }

    /// The coefficients at which the objective is least, with some of them fixed.
    pub fn minimise(&self, objective: &[f64], fixed: &[Option<f64>]) -> Option<Vec<f64>> {
        if !work::spend(200 + self.rows.len() * (20 + self.columns / 8)) {
            return None;
        }
        let open = objective.iter().zip(fixed).filter(|(_, fixed)| fixed.is_none());
        let scale = open.map(|(weight, _)| weight.abs()).fold(f64::MIN_POSITIVE, f64::max);
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let add = |column: usize| match fixed.get(column) {
            Some(Some(value)) => problem.add_var(0.0, (*value, *value)),
            Some(None) => problem.add_var(objective[column] / scale, (f64::NEG_INFINITY, f64::INFINITY)),
            None => problem.add_var(0.0, (0.0, f64::INFINITY)),
        };
        let variables: Vec<_> = (0..self.columns).map(add).collect();
        for row in &self.rows {
            let entries: LinearExpr = row.entries.iter().map(|(column, entry)| (variables[*column], *entry)).collect();
            problem.add_constraint(entries, ComparisonOp::Eq, -row.constant);
        }
        // The simplex method may stall on coefficients of very different sizes, and it counts no steps.
        problem.set_time_limit(work::time_left().map_or(STALLED, |left| left.min(STALLED)));
        let outcome = problem.solve();
        let solution = outcome.ok().filter(|_| !work::is_late())?.into_solution().ok()?;
        Some(variables[..self.coefficients].iter().map(|variable| solution.var_value(*variable)).collect())
    }
}

/// A polynomial of the same sign.
fn cleared(facts: &PathCondition, gap: &Expr) -> Option<Expr> {
    let clear = |product: Expr, (divisor, count): (Expr, u32)| {
        let sign = if facts.is_non_negative(&divisor) { 1 } else { facts.is_non_negative(&-&divisor).then_some(-1)? };
        Some(product * (divisor * sign).powi(count.into()))
    };
    gap.divisors().into_iter().try_fold(gap.clone(), clear).filter(|gap| !gap.contents().undefined)
}

/// Polynomials that are not negative on the region.
fn inequalities(facts: &PathCondition, fixed: &[(Var, Expr)], mut atoms: Vec<Atom>) -> Vec<Expr> {
    let mut found = Vec::new();
    for cond in facts.conds() {
        if let Cond::Is(gap, relation) = cond
            && *relation != Relation::NonZero
        {
            let gap = gap.substitute(fixed);
            found.extend((*relation == Relation::Zero).then(|| -&gap));
            found.push(gap);
        }
    }
    found.extend(fixed.iter().filter(|(var, _)| var.sort().is_non_negative()).map(|(_, value)| value.clone()));
    atoms.extend(found.iter().flat_map(Expr::atoms));
    atoms.sort();
    atoms.dedup();
    for atom in &atoms {
        let value = Expr::atom(atom);
        let (low, high) = facts.range(&value);
        let least = || [1, 0].into_iter().map(Expr::int).find(|low| facts.is_non_negative(&(&value - low)));
        let low = if atom.as_var().is_some() {
            low.map(Expr::rational)
        } else {
            least().into_iter().chain(low.map(Expr::rational)).max_by_key(Expr::as_rational)
        };
        found.extend(low.map(|low| &value - low).into_iter().chain(high.map(|high| Expr::rational(high) - &value)));
        match atom.kind() {
            Kind::Apply(Function::Floor, inner) => {
                let fraction = &inner[0] - &value;
                let unit = Expr::rational(fraction.numerator().content());
                let last = if (&fraction / &unit).is_integer() { Expr::one() - unit } else { Expr::one() };
                found.extend([last - &fraction, fraction]);
            }
            Kind::Apply(Function::Harmonic(_), inner) => found.push(&inner[0] - &value),
            Kind::Apply(Function::Log, inner) => found.push(&inner[0] - 1 - &value),
            Kind::Power(base, exponent) if base.as_i64().is_some_and(|base| base > 1) => {
                found.push(&value - 1 - exponent * (base - 1))
            }
            _ => {}
        }
    }
    found.retain(|gap| gap.is_polynomial() && gap.as_rational().is_none());
    found.sort();
    found.dedup();
    found
}

/// The products up to a degree, lowest first.
fn products(factors: &[Expr], degree: i32) -> Vec<Expr> {
    let degree_of =
        |expr: &Expr| expr.numerator().terms().iter().map(|(monomial, _)| monomial.degree()).max().unwrap_or(0);
    let mut found = vec![(Expr::one(), 0)];
    let mut next = 0;
    while let Some((product, first)) = found.get(next).cloned().filter(|_| found.len() < MAX_PRODUCTS) {
        let fitting = factors
            .iter()
            .enumerate()
            .skip(first)
            .filter(|(_, factor)| degree_of(&product) + degree_of(factor) <= degree);
        found.extend(fitting.map(|(at, factor)| (&product * factor, at)));
        next += 1;
    }
    found.into_iter().map(|(product, _)| product).collect()
}
