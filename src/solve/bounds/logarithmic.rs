//! Bounds in `log n` and `n log n`, where a size is shared out in an unknown way or a toll has a logarithm.
//!
//! For `T(n) = 1 + max over i of (T(i) + T(n−1−i))/2` the template is `a + c·log₂(n + 1)`. With tangents in place of
//! the logarithms of the two parts, what is left asks for `c ≥ 1` and `a ≥ 0`. A split into `k` parts gets
//! `log_k((k − 1)n + 1)`, whose argument counts the leaves and so is the sum of those of the parts.

use super::template::{Coefficient, Template};
use super::{handelman, recorded, rounding};
use crate::algebra::tangents::{Contact, lowered};
use crate::algebra::{Atom, Expr, FoldKind, Function, Kind, Number, Side, Sort, Var};
use crate::base::number::{RationalExt, ratio, whole};
use crate::base::work::{self, share};
use crate::prove::{Bounded, check_bound, obligations};
use crate::recurrence::journal::{self, Move};
use crate::recurrence::{Component, Equation, sites};

/// The highest power of a size beside a logarithm.
const MAX_DEGREE: i32 = 2;
/// The optimum is often irrational, and must not be taken for a fraction that is merely close.
const LARGEST_DENOMINATOR: u32 = 60;
/// Where formulas are compared.
const LARGE: i64 = 6000;
/// What a logarithm counts for in the objective: enough that no lower term is bought with it.
const LOGARITHM_WEIGHT: f64 = 50.0;

type Forms = Option<Bounded>;

/// The upper and the lower bounds, each replaced if one with a logarithm is of a better order.
pub fn sharpened([above, below]: [Option<&Component>; 2], [mut upper, mut lower]: [Forms; 2]) -> [Forms; 2] {
    let [above, below] = [above, below].map(|component| component.filter(|own| own.equations().any(is_suited)));
    let Some(either) = above.or(below) else { return [upper, lower] };
    let rank_or =
        |forms: &Forms, otherwise| forms.as_ref().and_then(|forms| rank(either, forms.forms())).unwrap_or(otherwise);
    let least = rank_or(&lower, 0);
    if let Some(component) = above {
        let between = least..rank_or(&upper, i32::MAX);
        let mut degrees = (0..=MAX_DEGREE).filter(|degree| between.contains(&(2 * degree + 1)));
        upper = degrees.find_map(|degree| at_degree(component, degree, Side::Upper)).or(upper);
    }
    if let Some(component) = below {
        let between = least..rank_or(&upper, i32::MAX);
        let mut degrees = (0..MAX_DEGREE).rev().filter(|degree| between.contains(&(2 * degree)));
        lower = degrees.find_map(|degree| at_degree(component, degree, Side::Lower)).or(lower);
    }
    [upper, lower]
}

fn is_suited(equation: &Equation) -> bool {
    equation.body.any_atom(&mut |atom| is_split(atom) || matches!(atom.kind(), Kind::Apply(Function::Log, _)))
}

fn is_split(atom: &Atom) -> bool {
    matches!(atom.kind(), Kind::Fold(fold) if fold.kind == FoldKind::Any) && atom.contents().calls
}

/// Twice the degree in the divided sizes, and one more for a logarithm. It is read off two values, as it only steers.
fn rank(component: &Component, forms: &[Expr]) -> Option<i32> {
    let own = |(equation, form): (&Equation, &Expr)| {
        let sizes = divided(equation);
        let at = |large| value(form, |var| if sizes.contains(var) { large } else { 2 }).filter(|value| *value > 0.0);
        let degree = (at(2 * LARGE)? / at(LARGE)?).log2().min(100.0);
        let has_logarithm = form.any_atom(&mut |atom| {
            matches!(atom.kind(), Kind::Apply(Function::Log | Function::Harmonic(1), _))
                && sizes.iter().any(|size| atom.mentions(size))
        });
        Some(2 * degree.round() as i32 + i32::from(has_logarithm))
    };
    component.equations().zip(forms).filter_map(own).max()
}

fn value(form: &Expr, size: impl Fn(&Var) -> i64) -> Option<f64> {
    let at = |var: Var| (var.clone(), if var.sort() == Sort::Probability { ratio(1, 2) } else { whole(size(&var)) });
    let point: Vec<_> = form.vars().into_iter().map(at).collect();
    if let Number::Finite(real) = form.number_at(&point)? { Some(real.as_f64()) } else { None }
}

fn at_degree(component: &Component, degree: i32, side: Side) -> Forms {
    let (core, written_out) = reduced(component);
    let (template, objective) = template(&core, degree)?;
    let gaps = work::within(share::METHOD, || obligations(&core, &template.forms, side))?;
    let propose = |contact| {
        let flat = gaps.iter().map(|(facts, gap)| (facts.clone(), with_decimals(&lowered(facts, gap, contact))));
        let signed = template.variables().into_iter().filter(|var| var.sort().is_non_negative());
        let all: Vec<_> = flat.chain(signed.map(|var| (Default::default(), Expr::var(&var)))).collect();
        let program = handelman::Program::new(&all, &template.variables())?;
        let found = rounding::optimum(&program, &template, &objective, side, LARGEST_DENOMINATOR);
        // A lower bound that has lost its logarithm is no gain.
        let found = found.filter(|found| side == Side::Upper || rank(&core, found) > Some(2 * degree))?;
        Some((value(&found[0], |_| LARGE)? * side.sign() as f64, found))
    };
    let mut proposals: Vec<_> =
        Contact::ALL.into_iter().filter_map(|contact| work::within(share::METHOD, || propose(contact))).collect();
    proposals.sort_by(|a, b| a.0.total_cmp(&b.0));
    proposals.into_iter().find_map(|(_, found)| {
        let form = |(unknown, equation): &(_, Equation)| match core.position(*unknown) {
            Some(at) => Some(found[at].clone()),
            None => {
                let (body, facts) = (&written_out.equation(written_out.position(*unknown)?).body, equation.facts());
                Some(facts.simplify(&core.substitute(body, &facts, &found)))
            }
        };
        let forms: Vec<_> = component.members.iter().map(form).collect::<Option<_>>()?;
        recorded(component, side, || {
            journal::record(|| Move::Template(template.forms.clone(), template.variables()));
            work::within(share::METHOD, || check_bound(component, &forms, side))
        })
    })
}

/// The members that need a template, and the others, which only pass calls on. Both call the former alone.
fn reduced(component: &Component) -> (Component, Component) {
    let (mut core, mut others) = (component.members.clone(), Vec::new());
    let passes_on = |(unknown, own): &(_, Equation)| {
        let contents = own.body.contents();
        !own.body.unknowns().contains(unknown) && !contents.alternatives && contents.height == 0
    };
    while let Some(at) = core.iter().rposition(passes_on).filter(|_| core.len() > 1) {
        let (unknown, own) = core.remove(at);
        for (_, caller) in core.iter_mut().chain(&mut others) {
            caller.body = caller
                .body
                .replace_calls(&mut |called, at| (called == unknown).then(|| own.instantiate(&own.body, at)));
        }
        others.push((unknown, own));
    }
    (Component { members: core }, Component { members: others })
}

/// One formula for all the cases of each member, since the tangents need every part in the same form, and the objective.
fn template(component: &Component, degree: i32) -> Option<(Template, Vec<f64>)> {
    let parts = component.equations().map(|own| most_calls(&own.body, &own.point())).max()?.max(2);
    let (mut forms, mut coefficients, mut objective) = (Vec::new(), Vec::new(), Vec::new());
    for equation in component.equations() {
        let divided = divided(equation);
        let mut others = equation.body.vars();
        others.extend(equation.params.iter().cloned());
        // A bias near 0 or 1 lengthens a path without limit.
        let biases = others.iter().filter(|var| var.sort() == Sort::Probability).map(Expr::var);
        let stretch: Expr = biases.map(|bias| (&bias * (Expr::one() - &bias)).recip()).product();
        others.retain(|var| !divided.contains(var) && var.sort() != Sort::Probability);
        let mut form = Expr::zero();
        let mut add = |factor: Expr, logarithm: Option<Expr>, degree: i32| {
            let var = Var::fresh("c", if logarithm.is_some() { Sort::NonNegative } else { Sort::Real });
            objective.push(value(&factor, |_| 100)? * if logarithm.is_some() { LOGARITHM_WEIGHT } else { 1.0 });
            coefficients.push(Coefficient { var: var.clone(), rank: 2 * degree + i32::from(logarithm.is_some()) });
            form = &form + Expr::var(&var) * factor * logarithm.unwrap_or_else(Expr::one);
            Some(())
        };
        for (other, extra) in others.iter().map(|var| (Expr::var(var), 1)).chain([(Expr::one(), 0)]) {
            add(other.clone(), None, extra)?;
            for size in divided.iter().map(Expr::var) {
                (1..=degree).try_for_each(|power| add(&other * size.powi(power.into()), None, power + extra))?;
                let leaves = &size * (parts - 1) + 1;
                let mut factors = vec![leaves.powi(degree.into()), size.powi(degree.into())];
                factors.dedup();
                if !stretch.is_one() {
                    factors.push(&factors[0] * &stretch);
                }
                for factor in factors.iter().filter(|_| equation.facts().is_non_negative(&other)) {
                    add(&other * factor, Some(leaves.log_to(&whole(parts))), degree + extra)?;
                }
            }
        }
        forms.push(form);
    }
    Some((Template::of(forms, coefficients)?, objective))
}

/// The sizes that the calls share out, or failing those the ones that they change.
fn divided(equation: &Equation) -> Vec<Var> {
    let (facts, known) = (equation.facts(), equation.body.vars());
    let calls = sites(&equation.body, &facts);
    let is_chosen = |argument: &Expr| !argument.vars().is_subset(&known);
    let is_shared = |at: &usize| {
        let mut arguments = calls.iter().flat_map(|call| call.arguments.iter().enumerate());
        arguments
            .any(|(place, argument)| is_chosen(argument) && (place == *at || argument.mentions(&equation.params[*at])))
    };
    let shared: Vec<_> = (0..equation.params.len()).filter(is_shared).map(|at| equation.params[at].clone()).collect();
    let mut sizes = if shared.is_empty() { equation.moved_by(&calls) } else { shared };
    sizes.retain(|size| facts.is_non_negative(&Expr::var(size)));
    sizes
}

/// The most calls in one alternative that leave the point.
fn most_calls(expr: &Expr, point: &[Expr]) -> i64 {
    let within = |atom: &Atom| match atom.kind() {
        Kind::Call(_, at) => i64::from(at != point),
        other => other.children().into_iter().map(|child| most_calls(child, point)).max().unwrap_or(0),
    };
    expr.atoms().iter().map(within).sum()
}

/// With a decimal for each logarithm of a number, as the linear program computes in floats.
fn with_decimals(gap: &Expr) -> Expr {
    const SCALE: i64 = 1_000_000_000_000;
    gap.map_atoms(&mut |atom| {
        let Kind::Apply(Function::Log, of) = atom.kind() else { return None };
        Some(Expr::int((of[0].as_rational()?.as_f64().ln() * SCALE as f64).round() as i64) / SCALE)
    })
}
