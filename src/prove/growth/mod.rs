//! Growth by theorem, for unknowns that have no formula to read it from.
//!
//! `T(n) = T(⌊n/3⌋) + T(⌊2n/3⌋) + n` is first shown to be finite ([`conditions`]). Its one case at large sizes ([`cases`])
//! is parted into calls and a toll ([`kernel`]), the toll gets an order ([`estimate`]), and a theorem ([`master`],
//! [`subtractive`] or [`radical`]) gives `n log n`. An unknown in the toll, or in the root, stands for its own order.
//!
//! Each theorem compares the solution with a multiple of its order that the equation maps to something smaller, or
//! larger. The highest order among several cases does this for all of them, and so does the lowest from below.

mod cases;
mod conditions;
mod estimate;
mod kernel;
mod lone;
mod master;
mod order;
mod product;
mod radical;
mod several;
mod singularity;
mod subtractive;

use std::collections::{BTreeMap, BTreeSet};

use super::solution::Subject;
use super::{Ledger, Solution};
use crate::algebra::{Atom, Expr, Kind, PathCondition, Unknown, Var};
use crate::base::work;
use crate::recurrence::journal::{self, Entry};
use crate::recurrence::{Growth, Measured, System, substitute};
use cases::Case;
use conditions::Recursion;
use kernel::Kernel;
pub use lone::Grown;
use order::{Bounds, Limits, Order};

/// How many times equations are written out inside one another.
const MAX_UNFOLDINGS: usize = 4;

/// What a theorem says of a solution, given one bound on the toll.
#[derive(Clone)]
struct Verdict {
    order: Order,
    theorem: &'static str,
    /// The order comes from the first values, so as a lower bound it needs them to be positive.
    rests_on_start: bool,
}

#[derive(Clone)]
struct Known {
    size: Var,
    /// The size in terms of the parameters.
    measure: Expr,
    bounds: Bounds,
}

impl Ledger {
    /// Gives a quantity the growth that theorems prove, and names them.
    pub fn add_growth(&self, system: &System, solution: &mut Solution) -> Option<Vec<&'static str>> {
        self.covers(system, &solution.subject).then_some(())?;
        let theorems = Theorems { system, ledger: self, known: BTreeMap::new(), applied: Vec::new() };
        let by_theorem = self.keeps_symbols_fixed(&solution.subject).then(|| theorems.growth(&solution.subject));
        let by_bound = || {
            let big_o = several::upper_order(solution.upper.as_ref()?, &solution.subject)?;
            Some((Growth { big_o: Some(big_o), ..Growth::default() }, Vec::new()))
        };
        let (growth, applied) = work::complete(by_theorem.flatten().or_else(by_bound)?).ok()?;
        solution.by_theorem = growth;
        Some(applied)
    }

    /// Gives a quantity that is one call at a size the growth that was entered for it, unless it has a leading term.
    pub fn add_entered_growth(&self, system: &System, solution: &mut Solution) {
        let subject = &solution.subject;
        if let Some(Kind::Call(unknown, at)) = subject.root.as_atom().map(Atom::kind)
            && let Some(Growth { theta: Some(theta), leading, .. }) =
                self.entry(system, *unknown).map(|own| &own.growth)
            && at.iter().all(|size| size.as_var().is_some_and(|size| subject.sizes.contains(size)))
            && solution.by_theorem.leading.is_none()
            && self.covers(system, subject)
            && self.keeps_symbols_fixed(subject)
        {
            let renamed = |class: &Expr| system.equation(*unknown).instantiate(class, at);
            let (theta, leading) = (Some(renamed(theta)), leading.as_ref().map(renamed));
            solution.by_theorem = Growth { theta, leading, ..Growth::default() };
        }
    }

    /// A theorem's constants depend on the free variables of its equation, so none of those may grow.
    fn keeps_symbols_fixed(&self, subject: &Subject) -> bool {
        let sizes = || subject.sizes.iter().chain(&self.sizes);
        let mut equations = subject.equations.iter().map(|(_, equation)| equation);
        equations.all(|own| sizes().all(|size| own.params.contains(size) || !own.body.mentions(size)))
    }
}

struct Theorems<'a> {
    system: &'a System,
    ledger: &'a Ledger,
    /// `None` also while an unknown is being worked on.
    known: BTreeMap<Unknown, Option<Known>>,
    applied: Vec<&'static str>,
}

impl Theorems<'_> {
    /// The growth of a root that depends on just one of its sizes, and the theorems that gave it.
    fn growth(mut self, Subject { root, facts, sizes, .. }: &Subject) -> Option<(Growth, Vec<&'static str>)> {
        let root = self.prepared(root, facts, None)?;
        let used: BTreeSet<_> = sizes.iter().filter(|size| root.mentions(size)).collect();
        let size = *used.first().filter(|_| used.len() == 1)?;
        let limits = Limits { size: size.clone(), facts: facts.clone() };
        let bounds = self.estimate(&root, &limits);
        let class =
            |order: &Option<Order>| order.as_ref().filter(|order| !order.is_negligible()).map(|o| o.scale.expr(size));
        let growth = match bounds.tight(&limits).filter(|order| !order.is_negligible()) {
            Some(order) => {
                let leading = order.coefficient.as_ref().map(|coefficient| coefficient * order.scale.expr(size));
                Growth { theta: Some(order.scale.expr(size)), leading, ..Growth::default() }
            }
            None => Growth { big_o: class(&bounds.upper), big_omega: class(&bounds.lower), ..Growth::default() },
        };
        let claims = [&growth.theta, &growth.leading, &growth.big_o, &growth.big_omega];
        let claims: Vec<_> = claims.into_iter().flatten().collect();
        let is_proper = !claims.is_empty() && claims.iter().all(|claim| !claim.contents().undefined);
        is_proper.then_some((growth, self.applied))
    }

    /// With plain formulas substituted, and with the equations written out that only pass a call on.
    fn prepared(&self, expr: &Expr, facts: &PathCondition, own: Option<Unknown>) -> Option<Expr> {
        let components = self.system.components(&expr.unknowns());
        let passes_on = |unknown: Unknown| {
            let Some(known) = self.ledger.formulas(self.system, unknown) else { return false };
            // Bounds of its own say more than an equation with alternatives, but not within the cycle at hand.
            let is_near = |members: &Vec<Unknown>| {
                (members.len() == 1 && known.upper.is_none()) || own.is_some_and(|own| members.contains(&own))
            };
            Some(unknown) != own
                && known.exact.is_none()
                && !self.system.equation(unknown).body.unknowns().contains(&unknown)
                && components.iter().any(|members| members.contains(&unknown) && is_near(members))
        };
        let unfolded = (0..MAX_UNFOLDINGS).fold(expr.clone(), |expr, _| {
            expr.replace_calls(&mut |unknown, arguments| {
                let equation = self.system.equation(unknown);
                passes_on(unknown).then(|| equation.instantiate(&equation.body, arguments))
            })
        });
        let plain = |unknown| self.ledger.exact(self.system, unknown).filter(|form| !is_rough(form));
        substitute(self.system, &unfolded, facts, false, &plain)
    }

    fn known(&mut self, unknown: Unknown) -> Option<Known> {
        if let Some(known) = self.known.get(&unknown) {
            return known.clone();
        }
        self.known.insert(unknown, None);
        let known = self.by_theorem(unknown);
        self.known.insert(unknown, known.clone());
        known
    }

    /// Whether every value of the unknown is finite, at small arguments too.
    fn is_finite(&mut self, unknown: Unknown) -> bool {
        let mut formulas =
            self.ledger.formulas(self.system, unknown).into_iter().flat_map(|known| [&known.exact, &known.upper]);
        formulas.any(|form| form.as_ref().is_some_and(|form| !form.contents().infinity))
            || self.known(unknown).is_some()
    }

    fn by_theorem(&mut self, unknown: Unknown) -> Option<Known> {
        let original = self.system.equation(unknown);
        let body = self.prepared(&original.body, &original.facts(), Some(unknown))?;
        let Measured { size, measure, equation } = Measured::new(unknown, &original.with_body(body))?;
        let limits = Limits { size: size.clone(), facts: equation.facts() };
        let recursion = Recursion::finite(unknown, &equation, &limits)?;
        let cases = cases::of_equation(unknown, &equation, &limits)?;
        let read = |case: &Case| Kernel::read(unknown, &equation, case);
        let kernels = cases.iter().map(read).collect::<Option<Vec<_>>>()?;
        equation.body.unknowns().into_iter().all(|other| other == unknown || self.is_finite(other)).then_some(())?;

        let tolls: Vec<_> =
            cases.iter().zip(&kernels).map(|(case, own)| self.estimate(&own.toll, &case.limits)).collect();
        let is_non_negative = recursion.is_non_negative();
        let has_sign = |(kernel, toll): (&Kernel, &Bounds)| toll.lower.is_some() || kernel.toll.is_zero();
        (is_non_negative || kernels.iter().zip(&tolls).all(has_sign)).then_some(())?;
        let is_positive =
            || is_non_negative && (tolls.iter().all(|toll| toll.lower.is_some()) || recursion.is_positive());
        let (mut all, mut applied, mut verdicts) = (Vec::new(), Vec::new(), Vec::new());
        for ((case, kernel), toll) in cases.iter().zip(&kernels).zip(&tolls) {
            let (upper, above) = journal::captured(|| apply(kernel, toll.upper.as_ref()?, &case.limits));
            let (lower, below) =
                journal::captured(|| apply(kernel, toll.lower.as_ref().unwrap_or(&Order::negligible()), &case.limits));
            let lower = lower
                .filter(|verdict| !verdict.order.is_negligible())
                .filter(|verdict| (cases.len() == 1 && !verdict.rests_on_start) || is_positive());
            applied.extend(upper.iter().chain(&lower).map(|verdict| verdict.theorem));
            if journal::is_kept() {
                verdicts.push((kernel, [(upper.clone(), &toll.upper, above), (lower.clone(), &toll.lower, below)]));
            }
            let [upper, lower] = [upper, lower].map(|verdict| verdict.map(|verdict| verdict.order));
            all.push(Bounds { upper, lower }.without(&case.choices));
        }
        self.applied.extend(applied);
        let bounds = Bounds::hull(all, &limits);
        journal::record(|| {
            let class = |order: &Order| (!order.is_negligible()).then(|| order.scale.expr(&size));
            let case = |(kernel, sides): (&Kernel, [Judged; 2])| {
                sides.map(|(verdict, toll, entries)| {
                    let (Verdict { order, theorem, .. }, toll_class) = (verdict?, toll.as_ref().and_then(class));
                    Some(journal::Verdict {
                        theorem,
                        toll: kernel.toll.clone(),
                        toll_class,
                        class: class(&order)?,
                        entries,
                    })
                })
            };
            let classes = [&bounds.upper, &bounds.lower].map(|order| order.as_ref().and_then(class));
            let cases = verdicts.into_iter().map(case).collect();
            Entry::Grown { unknown, size: size.clone(), measure: measure.clone(), cases, classes }
        });
        Some(Known { size, measure, bounds })
    }
}

/// One side of a case: what a theorem says of it, the toll that it was given, and its working.
type Judged<'a> = (Option<Verdict>, &'a Option<Order>, Vec<Entry>);

fn apply(kernel: &Kernel, toll: &Order, limits: &Limits) -> Option<Verdict> {
    if kernel.points.is_empty() && kernel.sums.is_empty() {
        return Some(Verdict { order: toll.clone(), theorem: "", rests_on_start: false });
    }
    let theorems = [subtractive::apply, radical::apply, master::apply];
    theorems.into_iter().find_map(|theorem| journal::attempt(|| theorem(kernel, toll, limits)))
}

/// Whether a formula has an open sum or a rounded logarithm, either of which may hide its growth.
pub fn is_rough(form: &Expr) -> bool {
    form.any_atom(&mut |atom| matches!(atom.kind(), Kind::Fold(_)) || atom.as_whole_logarithm().is_some())
}
