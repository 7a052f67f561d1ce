//! Takes a program through extraction, solving and validation to the findings of a report.
//!
//! [`setting`] and [`claims`] know about programs. [`problem`], [`equations`] and [`values`] take any system of
//! equations to its part of a report.

pub mod arguments;
mod claims;
mod clock;
mod composition;
mod equations;
pub mod evaluation;
mod expectation;
mod explain;
mod literal;
mod moments;
mod plot;
mod problem;
mod redundancy;
pub mod sampling;
mod setting;
mod tail;
#[cfg(test)]
mod tests;
pub mod typed;
mod values;
mod variance;
mod warnings;

use std::collections::HashSet;
use std::time::Instant;

pub use self::clock::read_in_time;
use self::clock::{Clock, Stage};
pub use self::moments::MomentExtractors;
use self::problem::{Problem, Solved};
use self::setting::Setting;
use crate::algebra::{Expr, Extreme, Facts, Unknown, work};
use crate::calculus::{Claim, Program};
use crate::diagnostic::{Diagnostic, Places, Span};
use crate::extract::{Extraction, Oracle, Order, Question, Remark, Source, compose};
use crate::recurrence::System;
use crate::recurrence::journal;
use crate::report::model::{Evidence, Findings, Inputs, Note, Quantity, Status, Subject, Validation};
use crate::solve::Solver;
use crate::validate::Objection;

const EXTRACTION_STEPS: u64 = 30_000_000;
const COMPOSITION_STEPS: u64 = 30_000_000;
const DISTINCT_ELEMENTS: &str = "the elements that this order meets in one list are taken to be distinct";

#[derive(Clone, Debug)]
pub struct Options {
    /// The names of the sizes.
    pub sizes: Vec<String>,
    pub set: Vec<(String, String)>,
    pub inputs: Option<Inputs>,
    pub upto: Option<usize>,
    pub expect: Option<String>,
    pub variance: bool,
    pub tail: bool,
    pub result: bool,
    pub explain: bool,
    pub plot: bool,
    pub extractors: MomentExtractors,
    pub validate: bool,
    pub deadline: Option<Instant>,
}

/// [`extract`](crate::extract::extract), or what a test puts in its place.
pub type Extractor = fn(&Question, &mut System, &mut dyn Oracle) -> Result<Extraction, Remark>;

impl Oracle for Solver {
    fn closed_form(&mut self, system: &System, unknown: Unknown) -> Option<Expr> {
        self.exact(system, unknown).cloned()
    }

    fn bound(&mut self, system: &System, expr: &Expr, facts: &Facts, side: Extreme, source: Source) -> Option<Expr> {
        composition::bound(self, system, expr, facts, side, source)
    }
}

pub fn analyse(program: &Program, text: &str, options: &Options, extract: Extractor) -> Result<Findings, Diagnostic> {
    let setting = Setting::new(program, options)?;
    let mut findings = blank_findings(&setting, options);
    let places = Places::new(text);
    let note = |text_of_note: String, span: Option<Span>| Note {
        text: text_of_note,
        place: span.map(|span| places.at(span.start)),
    };
    let mut system = System::default();
    let mut clock = Clock::new(options.deadline);
    let warn = || warnings::find(&setting, text, options.result);
    findings.warnings = clock.attempt(Stage::Reading, warn).unwrap_or_default();
    let (outcome, entries) = journal::kept(options.explain, || {
        let derived = clock.attempt(Stage::Solving, || derive(&setting, options, extract, &mut system));
        derived.unwrap_or_else(|| Err(moments::past_limit()))
    });
    let solution = outcome.as_ref().ok().map(|(_, solved)| &solved.cost.solution);
    let judge = |text: &String| clock.run(Stage::Judging, || setting.problem(&system).judge(text, solution));
    findings.expectation = options.expect.as_ref().map(judge).transpose()?;
    // Before the writing, where a long table may use up the time.
    let (verdict, objections) = clock.run(Stage::Validating, || {
        let derived = outcome.as_ref().ok().filter(|_| options.validate);
        let verdict = derived.and_then(|(own, solved)| {
            work::unless_cut_off(|| claims::validate(&setting, &setting.problem(&system), solved, own.order))
        });
        let free_of_ties = derived.map_or(&[][..], |(extraction, _)| &extraction.basis.free_of_ties);
        let test = || work::unless_cut_off(|| claims::test_assumptions(&setting, free_of_ties));
        (verdict, options.validate.then(test).flatten().unwrap_or_default())
    });
    if options.validate {
        findings.validation = out_of_time();
    }
    match outcome {
        Ok((extraction, solved)) => {
            findings.inputs = if extraction.order == Order::Every { Inputs::Every } else { Inputs::Random };
            findings.has_keys = extraction.has_keys;
            findings.notes.extend(extraction.remarks.into_iter().map(|remark| note(remark.text, remark.span)));
            for (at, assumption) in program.assumptions.iter().enumerate() {
                let is_used = extraction.basis.assumptions.contains(&at);
                findings.assumptions.extend(is_used.then(|| assumption.text.clone()));
                let remark = match is_used {
                    true => (assumption.claim == Claim::Order).then_some(DISTINCT_ELEMENTS),
                    false => Some("no result rests on this assumption"),
                };
                findings.notes.extend(remark.map(|remark| note(remark.to_owned(), Some(assumption.span))));
            }
            let problem = setting.problem(&system);
            let naming = clock.attempt(Stage::Writing, || problem.present(&solved, options.upto, &mut findings));
            if let Some(naming) = naming.filter(|_| options.explain) {
                let source = extraction.provenance.map(|provenance| (provenance, text));
                let explain = || explain::of_program(&problem, &solved, &entries, naming, source, &findings);
                findings.derivation = clock.attempt(Stage::Explaining, explain).unwrap_or_default();
            }
            if options.plot {
                let cost = (&solved.cost, extraction.order);
                let plot = || plot::of_program(&setting, &problem, cost, &findings, options.upto);
                findings.plot = clock.run(Stage::Plotting, || work::in_time(plot));
            }
            if let Some(verdict) = verdict {
                findings.validation = verdict.validation;
                findings.notes.extend(verdict.failure.map(|(span, cause)| note(format!("a run fails: {cause}"), span)));
            }
        }
        Err(Remark { text: cause, span }) => {
            findings.validation.detail = "there is no claim to compare".to_owned();
            findings.derivation.extend(options.explain.then(|| explain::of_failure(&cause, span, text)));
            findings.notes.push(note(format!("no recurrence was extracted: {cause}"), span));
        }
    }
    for Objection { assumption, evidence, is_decisive } in objections {
        if !is_decisive {
            let doubt = format!("runs cast doubt on this assumption, but cannot refute it: {evidence}");
            findings.notes.push(note(doubt, Some(assumption.span)));
            continue;
        }
        let (line, column) = places.at(assumption.span.start);
        let detail = format!("line {line}, column {column}: `{}` is false: {evidence}", assumption.text);
        let points = findings.validation.points.max(1);
        findings.validation = Validation { status: Status::Failed, method: Some(Evidence::Sampled), points, detail };
    }
    findings.notes.extend(clock.notes());
    let mut seen = HashSet::new();
    findings.notes.retain(|note| seen.insert((note.text.clone(), note.place)));
    Ok(findings)
}

fn derive(
    setting: &Setting,
    options: &Options,
    extract: Extractor,
    system: &mut System,
) -> Result<(Extraction, Solved), Remark> {
    let (sizes, params) = (setting.size_values(), setting.param_values());
    let order = options.inputs.map(|inputs| if inputs == Inputs::Every { Order::Every } else { Order::Random });
    let question = Question { program: &setting.program, sizes: &sizes, params: &params, order };
    let mut solver = setting.problem(system).solver();
    let mut extraction = moments::limited(|| extract(&question, system, &mut solver))?;
    let problem: Problem = setting.problem(system);
    let mut solved = problem.solve(&mut solver, &extraction.cost, Some(&extraction.termination));
    let cost = &mut solved.cost.solution;
    if cost.exact.as_ref().is_none_or(|exact| exact.contents().height > 0) {
        let mut sharper = cost.clone();
        let sharpen = || {
            let roots = work::within(COMPOSITION_STEPS, || compose(&question, &extraction.basis, system, &mut solver));
            setting.problem(system).sharpen(&mut solver, &mut sharper, &roots)
        };
        if let Some(assumptions) = work::unless_cut_off(sharpen) {
            *cost = sharper;
            extraction.basis.assumptions.extend(assumptions);
        }
    }
    let roots = moments::extract(&question, &mut extraction, &solved, options, system, &mut solver);
    let solve = || setting.problem(system).solve_moments(&mut solver, &solved.cost, roots);
    solved.moments = work::unless_cut_off(solve).unwrap_or_default();
    Ok((extraction, solved))
}

fn out_of_time() -> Validation {
    Validation { status: Status::Skipped, method: None, points: 0, detail: "the time ran out".to_owned() }
}

/// A report that claims nothing.
fn blank_findings(setting: &Setting, options: &Options) -> Findings {
    Findings {
        subject: Subject::Program { entry: setting.program.entry.name.clone() },
        sizes: setting.reported_sizes(),
        symbols: setting.reported_symbols(),
        fixed: setting.fixed.clone(),
        inputs: options.inputs.unwrap_or(Inputs::Every),
        has_keys: false,
        assumptions: Vec::new(),
        equations: Vec::new(),
        cost: Quantity::default(),
        termination: None,
        variance: None,
        tail: None,
        result: None,
        values: Vec::new(),
        validation: Validation { status: Status::Skipped, method: None, points: 0, detail: "on request".to_owned() },
        expectation: None,
        notes: Vec::new(),
        warnings: Vec::new(),
        derivation: Vec::new(),
        plot: None,
    }
}
