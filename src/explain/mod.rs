//! Puts words to the journal of an analysis, once that is over: where the equations came from, each move that solved
//! them, and the conditions under which the checker accepted the result.
//!
//! Nothing here feeds back into a result. Every equation shown follows from what a method recorded.

mod answer;
mod bounds;
mod gather;
mod growth;
mod linear;
mod moves;
mod printer;
mod proof;
mod quote;
mod source;
mod sums;
mod teller;
mod terms;

use std::collections::{BTreeMap, BTreeSet};

use self::printer::Printer;
use crate::algebra::{Expr, Unknown, Var};
use crate::base::diagnostic::Span;
use crate::base::work::{self, share};
use crate::extract::Provenance;
use crate::reader::{Origin, Recurrence};
use crate::recurrence::journal::{Entry, Working};
use crate::recurrence::{Stance, System};
use crate::report::derivation::{Phrase, Section, Step};
use crate::report::fill::equations::{Naming, identifier};
use crate::report::model::Findings;
use crate::solve::{Answer, Problem, Solved};

/// The most groups of equations that are worked out for one quantity.
const MAX_COMPONENTS: usize = 16;

/// Whether each group of equations has a section of its own.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Sections,
    Together,
}

/// A system with its journal, and the unknowns that have been dealt with.
struct Explainer<'a> {
    system: &'a System,
    entries: &'a [Entry],
    printer: Printer,
    done: BTreeSet<Unknown>,
    twins: BTreeMap<Unknown, Unknown>,
}

/// The findings must hold the equations and the quantities. A saved report has no source.
pub fn of_program(
    problem: &Problem,
    solved: &Solved,
    entries: &[Entry],
    naming: Naming,
    source: Option<(Provenance, &str)>,
    findings: &Findings,
) -> Vec<Section> {
    let mut own = Explainer::new(problem.system, entries, Printer::new(problem, naming, findings));
    let is_whole = apart(|| {
        let used = source.map(|(mut provenance, text)| {
            for traced in &mut provenance.procedures {
                traced.surely_ends =
                    traced.mass.as_ref().and_then(|mass| own.closed_form(mass.unknown)).is_some_and(Expr::is_one);
            }
            source::tell(&mut own, &provenance, text, problem, solved, findings)
        });
        let (helpers, masses) = used.unwrap_or_default();
        own.solve(&solved.cost, helpers, Layout::Sections);
        answer::cost(&own.printer, findings);
        if let (Some(end), Some(quantity)) = (&solved.termination, &findings.termination) {
            own.printer.section("Termination");
            answer::meaning_of_ending(&own.printer, masses.is_empty() && !end.root.contents().calls, quantity);
            own.solve(end, masses, Layout::Together);
            answer::ending(&own.printer, quantity);
        }
        if let Some(variance) = &findings.variance {
            own.printer.section("Variance");
            if let Some(found) = solved.moments.defined_variance() {
                answer::meaning_of_variance(&own.printer, variance);
                own.solve(&found.second_moment, BTreeSet::new(), Layout::Together);
            }
            answer::variance(&own.printer, variance, findings);
        }
        findings.tail.iter().for_each(|tail| answer::tail(&own.printer, tail));
        if let (Some((mean, _)), Some(result)) = (&solved.moments.result, &findings.result) {
            own.printer.section("The result");
            answer::meaning_of_result(&own.printer, result);
            own.solve(mean, BTreeSet::new(), Layout::Together);
            answer::quantity(&own.printer, &format!("the mean {}", result.measure), &result.quantity);
        }
    });
    own.finish(is_whole)
}

/// Runs a task within its steps and its time, and says whether they sufficed. It leaves no trace for the work that
/// follows it.
fn apart(task: impl FnOnce()) -> bool {
    let whole = || work::attempt(share::WHOLE, || work::unless_cut_off(task)) == Ok(Some(()));
    Var::numbered_aside(|| work::aside(whole))
}

/// A system, what was found for its root, and how.
pub type Attempt<'a> = (&'a Problem<'a>, &'a Answer, &'a [Entry]);

/// `general` is the same recurrence with symbols for its missing initial values, and `witness` has its choices fixed.
pub fn of_written(
    recurrence: &Recurrence,
    main: Attempt,
    general: Option<Attempt>,
    witness: Option<(&System, &Answer, &[Entry])>,
    findings: &Findings,
) -> Vec<Section> {
    let Origin::Written { unknowns, .. } = &recurrence.origin else { return Vec::new() };
    let names = unknowns.iter().map(|unknown| (*unknown, recurrence.system.equation(*unknown).name.clone())).collect();
    let mut printer = Printer::new(main.0, Naming { names, ..Naming::default() }, findings);
    printer.section("Reading the input");
    if let Some(obstacle) = recurrence.obstacle().filter(|_| general.is_none()) {
        printer.say("{}", &[&obstacle.to_owned()]);
        return printer.finish();
    }
    let (problem, answer, entries) = general.unwrap_or(main);
    if general.is_some() || recurrence.side != Stance::Equal {
        printer = printer.with_symbols(&problem.symbols);
        printer.names.clear();
        for unknown in problem.system.graph(&answer.root.unknowns()).nodes() {
            let name = printer.fresh(&["U", "V", "W"]);
            printer.names.insert(unknown, name);
        }
    }
    answer::reading(&printer, recurrence, general.is_some(), &answer.root);
    let mut own = Explainer::new(problem.system, entries, printer);
    let is_whole = apart(|| {
        own.solve(answer, BTreeSet::new(), Layout::Sections);
        if general.is_some() && findings.cost.theta.is_some() {
            own.printer.say("For the growth class, the missing initial values are taken to be positive.", &[]);
        }
        if let Some((system, fixed, entries)) = witness.filter(|_| general.is_none()) {
            let mut inner = Explainer::new(system, entries, own.printer.clone());
            for unknown in system.graph(&fixed.root.unknowns()).nodes() {
                inner.printer.names.insert(unknown, own.printer.fresh(&["U", "V", "W"]));
            }
            answer::witness(&inner.printer, &fixed.root, problem.extreme);
            inner.solve(fixed, BTreeSet::new(), Layout::Together);
        }
        answer::cost(&own.printer, findings);
    });
    own.finish(is_whole)
}

pub fn of_failure(cause: &str, span: Option<Span>, text: &str) -> Section {
    let words = format!("No recurrence was extracted, so there is nothing to solve: {cause}.");
    let source = span.map(|span| quote::excerpt(text, span)).into_iter().collect();
    let steps = vec![Step { text: vec![Phrase::Words(words)], source, claims: Vec::new() }];
    Section { title: source::TITLE.to_owned(), steps }
}

impl<'a> Explainer<'a> {
    fn new(system: &'a System, entries: &'a [Entry], printer: Printer) -> Self {
        Explainer { system, entries, printer, done: BTreeSet::new(), twins: BTreeMap::new() }
    }

    fn finish(self, is_whole: bool) -> Vec<Section> {
        if !is_whole {
            self.printer.section("Steps that are missing");
            self.printer.say("The work for the derivation reached its limit, so some steps are not shown.", &[]);
        }
        self.printer.finish()
    }

    fn working(&self, unknown: Unknown) -> Option<&'a Working> {
        self.entries.iter().find_map(|entry| match entry {
            Entry::Solved(working) if working.component.position(unknown).is_some() => Some(working),
            _ => None,
        })
    }

    fn closed_form(&self, unknown: Unknown) -> Option<&'a Expr> {
        let working = self.working(unknown)?;
        working.forms.as_ref().ok()?.get(working.component.position(unknown)?)
    }

    /// Gives names to these unknowns and to all that they use.
    fn name(&mut self, unknowns: &BTreeSet<Unknown>) {
        for unknown in self.system.graph(unknowns).nodes() {
            if !self.printer.names.contains_key(&unknown) {
                let name = self.printer.fresh(&[&identifier(&self.system.equation(unknown).name, "T")]);
                self.printer.names.insert(unknown, name);
            }
        }
    }

    /// Whether this is a lone unknown with the equation of one that has been dealt with, whose name it then takes. A
    /// further quantity is extracted afresh, and so repeats the costs that it uses.
    fn is_repeated(&mut self, members: &[Unknown]) -> bool {
        let [unknown] = *members else { return false };
        let own = self.system.equation(unknown);
        let is_twin = |twin: &&Unknown| {
            let other = self.system.equation(**twin);
            let renamed = own.body.replace_calls(&mut |called, at| {
                let same = if called == unknown { *twin } else { self.twins.get(&called)? };
                Some(Expr::call(*same, at.to_vec()))
            });
            other.meaning == own.meaning
                && other.params.iter().map(Var::sort).eq(own.params.iter().map(Var::sort))
                && other.domain.iter().all(|cond| own.facts().proves(&other.holds_at(cond, &own.point())))
                && other.instantiate(&other.body, &own.point()) == renamed
        };
        let twin = self.done.iter().filter(|_| !self.printer.names.contains_key(&unknown)).find(is_twin).copied();
        twin.inspect(|twin| {
            self.twins.insert(unknown, *twin);
            self.printer.alias(unknown, *twin);
        })
        .is_some()
    }

    /// Works out the helpers and what the root rests on, each group after those that it uses.
    fn solve(&mut self, answer: &Answer, mut unknowns: BTreeSet<Unknown>, layout: Layout) {
        unknowns.extend(answer.root.unknowns());
        let mut components = self.system.components(&unknowns);
        components.retain(|members| !self.done.contains(&members[0]) && !self.is_repeated(members));
        // The equation of a caller no longer mentions a helper that was solved, but that was solved first.
        let solved_at = |members: &Vec<Unknown>| {
            let has =
                |entry: &Entry| matches!(entry, Entry::Solved(own) if own.component.position(members[0]).is_some());
            self.entries.iter().position(has).unwrap_or(usize::MAX)
        };
        components.sort_by_cached_key(solved_at);
        let left_out = components.len().saturating_sub(MAX_COMPONENTS);
        self.name(&components[left_out..].iter().flatten().copied().collect());
        if left_out > 0 {
            if layout == Layout::Sections {
                self.printer.section("Further helpers");
            }
            self.printer.say("The first {} groups of equations are not worked out here.", &[&left_out.to_string()]);
        }
        let method = answer.solution.method.as_deref().unwrap_or_default();
        for members in &components[left_out..] {
            self.done.extend(members);
            let Some(working) = self.working(members[0]) else { continue };
            if layout == Layout::Sections {
                let names: Vec<_> = members.iter().map(|member| self.printer.names[member].as_str()).collect();
                self.printer.section(format!("Solving for {}", names.join(", ")));
            }
            let printer = self.printer.over(&working.component.equation(0).params);
            moves::solved(&printer, self.system, working);
            let has_class = growth::of_sequence(&printer, working);
            if working.forms.is_err() {
                bounds::tell(&printer, self.system, self.entries, members[0]);
            }
            if !has_class {
                growth::tell(&printer, self.entries, &working.component, working.forms.is_err(), method);
            }
        }
    }
}
