//! The least solution of equations of degree 2 with non-negative coefficients, which probabilities of results obey.
//!
//! Components are solved bottom up, and most turn out linear. For the others, such as `m = 1/3 + 2/3 m²`, Newton's
//! method climbs from 0 to about 0.5. The simplest fraction nearby, 1/2, solves the equation exactly, and it is the
//! least solution because the slope there, 2/3, is at most 1.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::budget::{Budget, Halt};
use super::linear::{Elimination, Row, add_entry};
use super::weight::{LEAK, Weight};
use crate::base::number::Rational;

/// Newton's method gains at least a bit a round once it is close.
const NEWTON_ROUNDS: usize = 200;
/// Relative distances at which to look for a fraction; a double root is only found to about `√LEAK`.
const GUESS_WIDTHS: [f64; 3] = [1e-4, 1e-7, 1e-11];

/// A coefficient times up to two unknowns.
#[derive(Clone)]
pub struct Monomial {
    pub coefficient: Weight,
    pub unknowns: [Option<usize>; 2],
}

/// The right side of one equation.
pub type Polynomial = Vec<Monomial>;

/// The strongly connected components of a graph on `0..count`, each after those that it points to.
pub fn components(count: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(count, 2 * count);
    let nodes: Vec<_> = (0..count).map(|_| graph.add_node(())).collect();
    edges.for_each(|(from, to)| _ = graph.add_edge(nodes[from], nodes[to], ()));
    kosaraju_scc(&graph).into_iter().map(|members| members.into_iter().map(|node| node.index()).collect()).collect()
}

/// With exact coefficients the solution is exact, or `None` where no fraction was found to solve the equations.
pub fn least_solution(equations: &[Polynomial], budget: &mut Budget) -> Result<Option<Vec<Weight>>, Halt> {
    budget.spend(20 * equations.len() as u64)?;
    let mentions = equations.iter().enumerate().flat_map(|(index, equation)| {
        equation.iter().flat_map(|monomial| monomial.unknowns).flatten().map(move |unknown| (index, unknown))
    });
    let mut solved: Vec<Option<Weight>> = vec![None; equations.len()];
    let mut position = vec![0; equations.len()];
    for members in components(equations.len(), mentions) {
        for (at, &member) in members.iter().enumerate() {
            position[member] = at;
        }
        let mut local: Vec<Polynomial> = members.iter().map(|&member| equations[member].clone()).collect();
        for Monomial { coefficient, unknowns } in local.iter_mut().flatten() {
            for slot in unknowns {
                let Some(unknown) = slot.take() else { continue };
                match &solved[unknown] {
                    Some(value) => *coefficient = coefficient.times(value, budget)?,
                    None => *slot = Some(position[unknown]),
                }
            }
        }
        let Some(values) = solve_component(&local, budget)? else { return Ok(None) };
        for (member, value) in members.into_iter().zip(values) {
            solved[member] = Some(value);
        }
    }
    Ok(solved.into_iter().collect())
}

fn solve_component(equations: &[Polynomial], budget: &mut Budget) -> Result<Option<Vec<Weight>>, Halt> {
    let monomials = || equations.iter().flatten();
    let origin = vec![Weight::ZERO; equations.len()];
    match monomials().map(|monomial| monomial.unknowns.iter().flatten().count()).max() {
        None | Some(0) => evaluate(equations, &origin, budget).map(Some),
        Some(1) => slopes(equations, &origin, budget)?.solve(evaluate(equations, &origin, budget)?, budget).map(Some),
        _ if monomials().any(|monomial| monomial.coefficient.is_rounded()) => newton(equations, budget).map(Some),
        _ => exact_root(equations, budget),
    }
}

fn evaluate(equations: &[Polynomial], point: &[Weight], budget: &mut Budget) -> Result<Vec<Weight>, Halt> {
    let mut values = vec![Weight::ZERO; equations.len()];
    for (value, equation) in values.iter_mut().zip(equations) {
        for monomial in equation {
            let mut product = monomial.coefficient.clone();
            for &unknown in monomial.unknowns.iter().flatten() {
                product = product.times(&point[unknown], budget)?;
            }
            value.add(product, budget)?;
        }
    }
    Ok(values)
}

/// The Jacobian matrix at a point.
fn slopes(equations: &[Polynomial], point: &[Weight], budget: &mut Budget) -> Result<Elimination, Halt> {
    let mut rows = vec![Row::new(); equations.len()];
    for (row, equation) in rows.iter_mut().zip(equations) {
        for Monomial { coefficient, unknowns: [left, right] } in equation {
            for (varied, fixed) in [(left, right), (right, left)] {
                let Some(varied) = *varied else { continue };
                let slope = coefficient.times(fixed.map_or(&Weight::ONE, |fixed| &point[fixed]), budget)?;
                add_entry(row, varied, slope, budget)?;
            }
        }
    }
    Elimination::new(rows, budget)
}

fn newton(equations: &[Polynomial], budget: &mut Budget) -> Result<Vec<Weight>, Halt> {
    let mut point = vec![Weight::ZERO; equations.len()];
    for _ in 0..NEWTON_ROUNDS {
        let shortfall = |(image, value): (&Weight, &Weight)| {
            let gap = image.as_f64() - value.as_f64();
            Weight::Rounded(if gap > 8.0 * f64::EPSILON * value.as_f64() { gap } else { 0.0 })
        };
        let gaps: Vec<_> = evaluate(equations, &point, budget)?.iter().zip(&point).map(shortfall).collect();
        if gaps.iter().all(Weight::is_zero) {
            return Ok(point);
        }
        let rises = slopes(equations, &point, budget)?.solve(gaps, budget)?;
        for (value, rise) in point.iter_mut().zip(rises) {
            value.add(rise, budget)?;
        }
    }
    Err(Halt::OutOfSteps)
}

fn exact_root(equations: &[Polynomial], budget: &mut Budget) -> Result<Option<Vec<Weight>>, Halt> {
    let mut leaking = equations.to_vec();
    for monomial in leaking.iter_mut().flatten() {
        monomial.coefficient = Weight::Rounded(monomial.coefficient.as_f64() * (1.0 - LEAK));
    }
    let root = newton(&leaking, budget)?;
    for width in GUESS_WIDTHS {
        budget.spend(200 * root.len() as u64)?;
        let nearby = |value: &Weight| {
            let end = |factor: f64| Rational::try_from(value.as_f64() * factor).ok();
            Some(Weight::exact(Rational::simplest_in(end(1.0 - width)?, end(1.0 + width)?)))
        };
        if let Some(guess) = root.iter().map(nearby).collect::<Option<Vec<_>>>()
            && evaluate(equations, &guess, budget)? == guess
            && slopes(equations, &guess, budget)?.is_at_most_critical()
        {
            return Ok(Some(guess));
        }
    }
    Ok(None)
}
