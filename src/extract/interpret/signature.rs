//! What a procedure may assume of its arguments: their shapes, and the simple inequalities that hold at every call.
//!
//! `collect n n` and its recursive call `collect n (missing − 1)` leave `missing ≤ n`.

use super::Executor;
use crate::algebra::{Cond, Expr, PathCondition, Sort, Var};
use crate::calculus::{Comp, CompId, VarId};
use crate::extract::domains::closures::coefficients_in;
use crate::extract::domains::keys::Keys;
use crate::extract::domains::values::{Fitter, Policy, Shape, Tag, Val};

/// Inequalities are sought among at most this many numbers.
const MAX_TERMS: usize = 10;

/// One call: the captured values, the arguments and the counts of the bags of keys, in that order.
#[derive(Clone)]
pub struct Site {
    pub values: Vec<Val>,
    pub facts: PathCondition,
}

#[derive(Clone, Default)]
pub struct Signature {
    pub shapes: Vec<Shape>,
    pub params: Vec<(Var, String)>,
    pub domain: Vec<Cond>,
    /// The values over the parameters, without the counts.
    pub values: Vec<Val>,
    pub keys: Keys,
    /// The parameters and the lengths of lists of several parts.
    pub terms: Vec<Expr>,
}

impl Signature {
    pub fn vars(&self) -> Vec<Var> {
        self.params.iter().map(|(var, _)| var.clone()).collect()
    }

    /// Which of the parameters are coefficients in the cost summaries of closures.
    pub fn coefficients(&self) -> Vec<usize> {
        let coefficients: Vec<_> = self.values.iter().flat_map(coefficients_in).collect();
        (0..self.params.len()).filter(|at| coefficients.contains(&self.params[*at].0)).collect()
    }

    pub fn bind(&self, arguments: &[Expr]) -> Vec<(Var, Expr)> {
        self.vars().into_iter().zip(arguments.iter().cloned()).collect()
    }
}

impl Executor<'_> {
    pub(super) fn fitter<'a>(&'a self, site: &'a Site) -> Fitter<'a> {
        Fitter::new(self.world, &site.facts, Policy::Argument)
    }

    pub(super) fn arguments(&self, shapes: &[Shape], site: &Site) -> Vec<Expr> {
        let mut slots = Vec::new();
        shapes.iter().zip(&site.values).for_each(|(shape, value)| self.fitter(site).fill(shape, value, &mut slots));
        slots
    }

    pub(super) fn fits(&self, signature: &Signature, site: &Site) -> bool {
        let fitter = self.fitter(site);
        signature.shapes.iter().zip(&site.values).all(|(shape, value)| fitter.join(shape, value) == *shape) && {
            let bound = signature.bind(&self.arguments(&signature.shapes, site));
            signature.domain.iter().all(|cond| site.facts.proves(&cond.substitute(&bound)))
        }
    }

    /// The narrowest signature, no narrower than these shapes, that all the calls fit.
    pub(super) fn signature(&self, code: CompId, layout: &Keys, mut shapes: Vec<Shape>, sites: &[Site]) -> Signature {
        loop {
            let before = shapes.clone();
            for site in sites.iter().rev() {
                shapes = shapes
                    .iter()
                    .zip(&site.values)
                    .map(|(shape, value)| self.fitter(site).join(shape, value))
                    .collect();
            }
            if shapes == before || !crate::base::work::spend(10) {
                break;
            }
        }
        let mut signature = self.instantiate(code, layout, shapes);
        let bindings: Vec<_> =
            sites.iter().map(|site| signature.bind(&self.arguments(&signature.shapes, site))).collect();
        let always = |cond: &Cond| {
            sites.iter().zip(&bindings).rev().all(|(site, bound)| site.facts.proves(&cond.substitute(bound)))
        };
        let terms = &signature.terms[..signature.terms.len().min(MAX_TERMS)];
        let mut known = PathCondition::default();
        for cond in candidates(terms) {
            if always(&cond) && !known.proves(&cond) {
                known = known.and(&cond);
            }
        }
        signature.domain = known.conds().to_vec();
        signature
    }

    fn instantiate(&self, code: CompId, layout: &Keys, shapes: Vec<Shape>) -> Signature {
        let mut labels = self.labels(code, &shapes);
        let plain = shapes.len() - layout.bag_count();
        labels.resize(plain, String::new());
        labels.extend(
            (0..layout.bag_count())
                .map(|bag| self.bag_label(bag, layout, &shapes, &labels[..plain]))
                .collect::<Vec<_>>(),
        );
        let mut params: Vec<(Var, String)> = Vec::new();
        let mut values = Vec::new();
        for (at, (shape, label)) in shapes.iter().zip(&labels).enumerate() {
            let mut meanings =
                shape.meanings(self.world, if label.is_empty() { "an argument" } else { label }).into_iter();
            let mut slot = |sort: Sort, is_size: bool| {
                let is_size = is_size || at >= plain;
                let is_taken =
                    |name: &str| params.iter().any(|(var, _)| var.name() == name) || labels.iter().any(|l| l == name);
                let is_named = !is_size && matches!(shape, Shape::Num(_)) && !label.is_empty();
                let letters = if is_size { ["n", "m", "k", "j"] } else { ["x", "y", "z", "w"] };
                let name = if is_named {
                    label
                } else {
                    letters.into_iter().find(|name| !is_taken(name)).unwrap_or(letters[0])
                };
                let meaning = if is_named || at >= plain { label.clone() } else { meanings.next().unwrap_or_default() };
                let var = Var::fresh(name, if at >= plain { Sort::Nat } else { sort });
                params.push((var.clone(), meaning));
                Expr::var(&var)
            };
            values.push(shape.build(self.world, &[], &mut slot));
        }
        let counts = values
            .split_off(plain)
            .into_iter()
            .map(|count| if let Val::Num(count) = count { count } else { Expr::undefined() });
        let keys = layout.with_counts(counts);
        let coefficients: Vec<_> = values.iter().flat_map(coefficients_in).collect();
        let mut terms: Vec<_> =
            params.iter().filter(|(var, _)| !coefficients.contains(var)).map(|(var, _)| Expr::var(var)).collect();
        values.iter().for_each(|value| add_lengths(value, &keys, &mut terms));
        Signature { shapes, params, domain: Vec::new(), values, keys, terms }
    }

    /// The user's names for the captured values and the arguments, as far as there are any.
    fn labels(&self, mut code: CompId, shapes: &[Shape]) -> Vec<String> {
        let program = self.world.program;
        let mut vars: Vec<VarId> = program.node(code).free.clone();
        while vars.len() < shapes.len() {
            code = match &program.node(code).comp {
                Comp::Fix(_, body) | Comp::Split(_, _, body) => *body,
                Comp::Lambda(var, body) => {
                    vars.push(*var);
                    *body
                }
                _ => break,
            };
        }
        vars.iter().map(|var| program.var_names[var.0].clone()).collect()
    }

    fn bag_label(&self, bag: usize, layout: &Keys, shapes: &[Shape], labels: &[String]) -> String {
        let holder = shapes.iter().zip(labels).find_map(|(shape, label)| match shape {
            Shape::Keys(row) if !label.is_empty() => Some((layout.part_of(*row, bag)?, label)),
            _ => None,
        });
        holder.map_or_else(|| "a number of keys".into(), |(part, label)| format!("{part} {label}"))
    }
}

fn add_lengths(value: &Val, keys: &Keys, terms: &mut Vec<Expr>) {
    match value {
        Val::Node(Tag::Tuple | Tag::Closure(_) | Tag::Con(_), fields) => {
            fields.iter().for_each(|field| add_lengths(field, keys, terms))
        }
        Val::List(list) => {
            let length = keys.length(list);
            if length.vars().len() > 1 && !terms.contains(&length) {
                terms.push(length);
            }
        }
        _ => {}
    }
}

/// Stronger conditions come before those that they imply.
fn candidates(terms: &[Expr]) -> Vec<Cond> {
    let (zero, one) = (Expr::zero(), Expr::one());
    let alone = terms.iter().flat_map(|term| {
        let fraction = (!term.is_integer()).then(|| [term.above(&zero), term.below(&one)]);
        [term.at_least(&one), term.at_most(&one)].into_iter().chain(fraction.into_iter().flatten())
    });
    let pairs =
        terms.iter().flat_map(|a| terms.iter().filter(move |b| a != *b).flat_map(move |b| [a.below(b), a.at_most(b)]));
    alone.chain(pairs).collect()
}
