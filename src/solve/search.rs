//! Runs the methods on one component, and hands what they propose to the checker.

use super::Solver;
use super::methods::METHODS;
use crate::algebra::{Expr, Function, Kind, Unknown};
use crate::base::work::{self, share};
use crate::prove::{Grown, Proved, Rejection, check};
use crate::recurrence::journal::{self, Entry, Working};
use crate::recurrence::{Component, Equation, resolve_infinity};

/// How deeply methods may hand auxiliary equations to each other.
const MAX_DEPTH: u32 = 5;

pub const ALTERNATIVES_DIFFER: &str = "The equations have alternatives, and no one formula was found to satisfy all.";

pub struct Answer {
    pub proved: Proved,
    pub method: String,
}

pub struct Outcome {
    pub answer: Option<Answer>,
    pub grown: Option<Grown>,
    /// Formulas that agree with the first values.
    pub conjecture: Option<Vec<Expr>>,
    /// Why there is no answer, if there is none.
    pub obstacle: &'static str,
}

pub struct Search<'a> {
    pub component: &'a Component,
    depth: u32,
    /// Formulas that agree with the first values.
    conjecture: Option<Vec<Expr>>,
    /// Whether a proposal satisfied the equations, and was still not proved.
    has_solution: bool,
    is_out_of_work: bool,
    /// Whether a method has vouched that no later one would find a neater formula.
    is_final: bool,
}

impl<'a> Search<'a> {
    pub fn new(component: &'a Component, depth: u32) -> Search<'a> {
        Search { component, depth, conjecture: None, has_solution: false, is_out_of_work: false, is_final: false }
    }

    pub fn outcome(mut self) -> Outcome {
        let (answer, mut entries) = journal::captured(|| self.run());
        let is_closed =
            answer.as_ref().is_some_and(|answer| answer.proved.forms().iter().all(|form| form.contents().height == 0));
        let needs_theorem = !is_closed && self.component.is_closed() && !self.has_alternatives();
        let theorem = || journal::attempt(|| work::within(share::VALUE, || Grown::of(self.component)));
        let (grown, of_theorem) = journal::captured(|| needs_theorem.then(theorem).flatten());
        entries.extend(of_theorem);
        journal::record(|| Entry::Solved(self.working(answer.as_ref(), entries)));
        Outcome { answer, grown, obstacle: self.obstacle(), conjecture: self.conjecture }
    }

    fn working(&self, answer: Option<&Answer>, entries: Vec<Entry>) -> Working {
        let forms = answer.map(|answer| answer.proved.forms().to_vec()).ok_or_else(|| self.obstacle());
        Working { component: self.component.clone(), forms, entries }
    }

    fn run(&mut self) -> Option<Answer> {
        if self.depth > MAX_DEPTH {
            return None;
        }
        let is_plain = self.component.is_closed() && !self.has_alternatives();
        let is_recursive = self.component.equations().any(|equation| equation.body.contents().calls);
        let is_curved = self.component.equations().any(Equation::has_curved_calls);
        let mut best: Option<(Roughness, Answer)> = None;
        let mut of_best = Vec::new();
        for method in METHODS.iter().filter(|method| is_plain || !method.needs_plain_equations) {
            if best.as_ref().is_some_and(|(_, answer)| answer.proved.forms().iter().any(has_whole_logarithm)) {
                break;
            }
            if work::is_late() {
                self.is_out_of_work = true;
                break;
            }
            // A method could then only make the closed form neater.
            let is_polishing = matches!(best, Some((Roughness::Parity, _)));
            let (answer, entries) =
                work::within(if is_polishing || is_curved { share::QUESTION } else { method.steps }, || {
                    let answer = journal::captured(|| (method.run)(self));
                    self.is_out_of_work |= work::is_exhausted();
                    answer
                });
            let Some(answer) = answer else { continue };
            let rough = answer.proved.forms().iter().map(Roughness::of).max().unwrap_or(Roughness::Smooth);
            // A later method may do without the sum or the floor.
            if rough == Roughness::Smooth || self.depth > 0 || self.is_final || !is_recursive {
                journal::extend(entries);
                return Some(answer);
            } else if best.as_ref().is_none_or(|(known, _)| rough < *known) {
                (best, of_best) = (Some((rough, answer)), entries);
            }
        }
        journal::extend(of_best);
        best.map(|(_, answer)| answer)
    }

    /// The unknown and its equation, if the component has just one.
    pub fn single(&self) -> Option<(Unknown, &'a Equation)> {
        if let [(unknown, equation)] = &self.component.members[..] { Some((*unknown, equation)) } else { None }
    }

    pub fn has_alternatives(&self) -> bool {
        self.component.equations().any(|equation| equation.body.contents().alternatives)
    }

    /// Has the formulas checked in their tidy form, which is the one that is reported.
    pub fn offer(&mut self, forms: &[Expr], method: &str) -> Option<Answer> {
        let tidied = self.tidied(forms)?;
        self.submit(&tidied, method)
    }

    /// As [`Search::offer`], from a method that finds every closed form of its class of equations.
    pub fn offer_final(&mut self, forms: &[Expr], method: &str) -> Option<Answer> {
        let answer = self.offer(forms, method);
        self.is_final |= answer.is_some();
        answer
    }

    /// As [`Search::offer`], for formulas that are worth reporting even if they cannot be proved.
    pub fn offer_fit(&mut self, forms: &[Expr], method: &str) -> Option<Answer> {
        let tidied = self.tidied(forms)?;
        let answer = self.submit(&tidied, method);
        self.conjecture.get_or_insert(tidied);
        answer
    }

    fn tidied(&self, forms: &[Expr]) -> Option<Vec<Expr>> {
        let tidy = |(equation, form): (&Equation, &Expr)| {
            if form.as_rational().is_some() {
                return Some(form.clone());
            }
            let facts = equation.facts();
            Some(facts.tidy(&resolve_infinity(&facts.simplify(form), &facts)?)).filter(Expr::is_formula)
        };
        self.component.equations().zip(forms).map(tidy).collect()
    }

    fn submit(&mut self, forms: &[Expr], method: &str) -> Option<Answer> {
        let (verdict, reasons) = journal::captured(|| check(self.component, forms));
        journal::extend(reasons.into_iter().filter(|_| verdict.is_ok()));
        self.has_solution |= matches!(verdict, Err(Rejection::NotSingledOut));
        verdict.ok().map(|proved| Answer { proved, method: steps(method.split(", ")) })
    }

    /// Solves one auxiliary equation, and gives its formula and method.
    pub fn auxiliary(&self, unknown: Unknown, equation: Equation) -> Option<(Expr, String)> {
        let Answer { proved, method } = self.auxiliary_component(&Component::single(unknown, equation))?;
        Some((proved.forms().first()?.clone(), method))
    }

    pub fn auxiliary_component(&self, component: &Component) -> Option<Answer> {
        let mut search = Search::new(component, self.depth + 1);
        let (answer, entries) = journal::captured(|| search.run());
        answer.inspect(|answer| journal::record(|| Entry::Auxiliary(search.working(Some(answer), entries))))
    }

    /// A solver for a whole auxiliary system.
    pub fn auxiliary_solver(&self) -> Solver {
        Solver { depth: self.depth + 1, ..Solver::default() }
    }

    fn obstacle(&self) -> &'static str {
        match () {
            () if !self.component.is_closed() => {
                "The equation uses a value that could not be put into it as a formula."
            }
            () if self.has_solution => "A formula satisfies the equation, but was not proved to be the right solution.",
            () if self.conjecture.is_some() => "A formula fits the first values, but could not be proved.",
            () if self.has_alternatives() => ALTERNATIVES_DIFFER,
            () if self.is_out_of_work => "The search for a closed form reached its limit of work.",
            () => "No method applies to the recurrence, and no formula in powers and harmonic numbers fits its values.",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Roughness {
    Smooth,
    /// With a floor or an alternating sign.
    Parity,
    /// With a sum or a product that was not closed.
    Open,
}

impl Roughness {
    fn of(form: &Expr) -> Roughness {
        let has_parity = form.any_atom(&mut |atom| match atom.kind() {
            Kind::Power(base, _) => base.as_i64() == Some(-1),
            other => matches!(other, Kind::Apply(Function::Floor, _)),
        });
        match () {
            () if form.contents().height > 0 => Roughness::Open,
            () if has_parity => Roughness::Parity,
            () => Roughness::Smooth,
        }
    }
}

/// The names of steps as one phrase, each once.
pub fn steps<'s>(names: impl Iterator<Item = &'s str>) -> String {
    let mut seen = Vec::new();
    for name in names {
        if !name.is_empty() && !seen.contains(&name) {
            seen.push(name);
        }
    }
    seen.join(", ")
}

/// Such a formula jumps at each power of its base, so no smooth one equals it.
fn has_whole_logarithm(form: &Expr) -> bool {
    form.any_atom(&mut |atom| atom.as_whole_logarithm().is_some())
}
