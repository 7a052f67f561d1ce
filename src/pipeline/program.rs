//! Takes a program through the stages of an analysis to the findings of a report.

use std::collections::HashSet;
use std::time::Instant;

use super::{Extractor, Options, moments, warnings};
use crate::algebra::{Sort, Var};
use crate::base::clock::{Clock, Stage};
use crate::base::diagnostic::{Diagnostic, Note, Places, Span};
use crate::base::work::{self, share};
use crate::calculus::{Assumed, Inputs, LIST, Program, SizedArgument, Type};
use crate::explain;
use crate::extract::{Extraction, Question, Remark, compose, limited, past_limit};
use crate::frontend::setting::{Setting, Slot};
use crate::recurrence::System;
use crate::recurrence::journal::{self, Entry};
use crate::report::fill::plot;
use crate::report::model::{Findings, Size, Subject, Symbol, SymbolRange};
use crate::solve::{Problem, Solved};
use crate::validate::{Evidence, Objection, Part, Status, Validation, Verdict, results};

const DISTINCT_ELEMENTS: &str = "the elements that this order meets in one list are taken to be distinct";

pub fn analyse(
    program: &Program,
    text: &str,
    options: &Options,
    deadline: Option<Instant>,
    extract: Extractor,
) -> Result<Findings, Diagnostic> {
    let setting = Setting::new(program, &options.choices())?;
    let stages = |parts| {
        let mut analysis = Analysis::new(&setting, text, options, deadline);
        analysis.warn();
        let (derived, journal) = analysis.extract_and_solve(extract);
        analysis.judge(derived.as_ref().ok())?;
        // Before the writing, where a long table may use up the time.
        let (verdict, objections) = analysis.validate(derived.as_ref().ok(), parts);
        match derived {
            Ok(derived) => analysis.write(derived, &journal),
            Err(remark) => analysis.write_failure(remark),
        }
        analysis.write_validation(verdict, objections);
        Ok(analysis.finish())
    };
    if options.validate { results::rehearsed(&setting, deadline, stages) } else { stages(Vec::new()) }
}

/// The equations of a program, and what is proved of them.
struct Derived {
    extraction: Extraction,
    solved: Solved,
}

struct Analysis<'a> {
    setting: &'a Setting,
    text: &'a str,
    places: Places<'a>,
    options: &'a Options,
    clock: Clock,
    system: System,
    findings: Findings,
}

impl<'a> Analysis<'a> {
    fn new(setting: &'a Setting, text: &'a str, options: &'a Options, deadline: Option<Instant>) -> Self {
        let (places, clock, findings) = (Places::new(text), Clock::new(deadline), blank_findings(setting, options));
        Analysis { setting, text, places, options, clock, system: System::default(), findings }
    }

    fn note(&mut self, text: String, span: Option<Span>) {
        self.findings.notes.push(Note { text, place: span.map(|span| self.places.at(span.start)) });
    }

    fn warn(&mut self) {
        let warn = || warnings::find(self.setting, self.text, self.options.result);
        self.findings.warnings = self.clock.attempt(Stage::Reading, warn).unwrap_or_default();
    }

    /// The two take turns, as extraction substitutes the closed forms of helpers.
    fn extract_and_solve(&mut self, extract: Extractor) -> (Result<Derived, Remark>, Vec<Entry>) {
        journal::kept(self.options.explain, || {
            let derive = || derive(self.setting, self.options, extract, &mut self.system);
            self.clock.attempt(Stage::Solving, derive).unwrap_or_else(|| Err(past_limit()))
        })
    }

    fn judge(&mut self, derived: Option<&Derived>) -> Result<(), Diagnostic> {
        let (problem, solution) = (self.setting.problem(&self.system), derived.map(|own| &own.solved.cost.solution));
        let judge = |text: &String| self.clock.run(Stage::Judging, || problem.judge(text, solution));
        self.findings.expectation = self.options.expected_bound().as_ref().map(judge).transpose()?;
        Ok(())
    }

    fn validate(&mut self, derived: Option<&Derived>, parts: Vec<Part>) -> (Option<Verdict>, Vec<Objection<'a>>) {
        if !self.options.validate {
            return (None, Vec::new());
        }
        self.findings.validation = Validation::out_of_time();
        let (setting, problem) = (self.setting, self.setting.problem(&self.system));
        self.clock.run(Stage::Validating, || {
            let verdict = derived.and_then(|Derived { extraction, solved }| {
                work::unless_cut_off(|| results::validate(setting, &problem, solved, extraction.order, parts))
            });
            let free_of_ties = derived.map_or(&[][..], |own| &own.extraction.basis.free_of_ties);
            (verdict, work::unless_cut_off(|| results::test_assumptions(setting, free_of_ties)).unwrap_or_default())
        })
    }

    fn write(&mut self, Derived { extraction, solved }: Derived, journal: &[Entry]) {
        self.findings.inputs = extraction.order;
        self.findings.has_keys = extraction.has_keys;
        extraction.remarks.into_iter().for_each(|remark| self.note(remark.text, remark.span));
        self.write_assumptions(&extraction.basis.assumptions);
        let Analysis { setting, text, options, clock, system, findings, .. } = self;
        let problem = setting.problem(system);
        let naming = clock.attempt(Stage::Writing, || problem.present(&solved, options.upto, findings));
        if let Some(naming) = naming.filter(|_| options.explain) {
            let source = extraction.provenance.map(|provenance| (provenance, *text));
            let explain = || explain::of_program(&problem, &solved, journal, naming, source, findings);
            findings.derivation = clock.attempt(Stage::Explaining, explain).unwrap_or_default();
        }
        if options.plot {
            let plot = || plot::of_program(setting, &problem, (&solved.cost, extraction.order), findings, options.upto);
            findings.plot = clock.run(Stage::Plotting, || work::in_time(plot));
        }
    }

    fn write_assumptions(&mut self, used: &[usize]) {
        for (at, assumption) in self.setting.program.assumptions.iter().enumerate() {
            if !used.contains(&at) {
                self.note("no result rests on this assumption".to_owned(), Some(assumption.span));
                continue;
            }
            self.findings.assumptions.push(assumption.text.clone());
            if assumption.claim == Assumed::Order {
                self.note(DISTINCT_ELEMENTS.to_owned(), Some(assumption.span));
            }
        }
    }

    fn write_failure(&mut self, Remark { text: cause, span }: Remark) {
        self.findings.validation = Validation::skipped("there is no claim to compare");
        self.findings.derivation.extend(self.options.explain.then(|| explain::of_failure(&cause, span, self.text)));
        self.note(format!("no recurrence was extracted: {cause}"), span);
    }

    fn write_validation(&mut self, verdict: Option<Verdict>, objections: Vec<Objection>) {
        if let Some(Verdict { validation, failure }) = verdict {
            self.findings.validation = validation;
            failure.into_iter().for_each(|(span, cause)| self.note(format!("a run fails: {cause}"), span));
        }
        for Objection { assumption, evidence, is_decisive } in objections {
            if !is_decisive {
                let doubt = format!("runs cast doubt on this assumption, but cannot refute it: {evidence}");
                self.note(doubt, Some(assumption.span));
                continue;
            }
            let (line, column) = self.places.at(assumption.span.start);
            let detail = format!("line {line}, column {column}: `{}` is false: {evidence}", assumption.text);
            let (method, points) = (Some(Evidence::Sampled), self.findings.validation.points.max(1));
            self.findings.validation = Validation { status: Status::Failed, method, points, detail };
        }
    }

    fn finish(mut self) -> Findings {
        self.findings.notes.extend(self.clock.notes());
        let mut seen = HashSet::new();
        self.findings.notes.retain(|note| seen.insert((note.text.clone(), note.place)));
        self.findings
    }
}

fn derive(setting: &Setting, options: &Options, extract: Extractor, system: &mut System) -> Result<Derived, Remark> {
    let (sizes, params) = (setting.size_values(), setting.param_values());
    let question = Question { program: &setting.program, sizes: &sizes, params: &params, order: options.inputs };
    let mut solver = setting.problem(system).solver();
    let mut extraction = limited(|| extract(&question, system, &mut solver))?;
    let problem: Problem = setting.problem(system);
    let mut solved = problem.solve(&mut solver, &extraction.cost, Some(&extraction.termination));
    let cost = &mut solved.cost.solution;
    if cost.exact.as_ref().is_none_or(|exact| exact.contents().height > 0) {
        let mut sharper = cost.clone();
        let sharpen = || {
            let roots = work::within(share::WHOLE, || compose(&question, &extraction.basis, system, &mut solver));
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
    Ok(Derived { extraction, solved })
}

/// A report that claims nothing.
fn blank_findings(setting: &Setting, options: &Options) -> Findings {
    let subject = Subject::Program { entry: setting.program.entry.name.clone() };
    Findings {
        fixed: setting.fixed.clone(),
        inputs: options.inputs.unwrap_or(Inputs::Every),
        ..Findings::blank(subject, setting.reported_sizes(), setting.reported_symbols())
    }
}

impl Setting {
    fn problem<'a>(&self, system: &'a System) -> Problem<'a> {
        let subject = self.program.entry.name.clone();
        Problem {
            domain: Vec::new(),
            extreme: None,
            system,
            sizes: self.free_sizes(),
            symbols: self.free_params(),
            subject,
        }
    }

    pub fn reported_sizes(&self) -> Vec<Size> {
        let size = |(at, (slot, argument)): (usize, (&Slot, SizedArgument))| {
            let position = if self.sizes.len() == 1 { "the argument".to_owned() } else { format!("input {}", at + 1) };
            let of = |measure: &str| match &argument.name {
                Some(name) => format!("{measure} {name}"),
                None => format!("{measure} of {position}"),
            };
            let meaning = match argument.ty {
                Type::Data(LIST, _) => Some(of("length")),
                Type::Data(..) => Some(of("size")),
                _ => argument.name.clone().filter(|own| *own != slot.name),
            };
            slot.fixed.is_none().then(|| Size { name: slot.name.clone(), sort: slot.var.sort(), meaning })
        };
        self.sizes.iter().zip(self.program.sized_arguments()).enumerate().filter_map(size).collect()
    }

    pub fn reported_symbols(&self) -> Vec<Symbol> {
        let symbol = |(var, name): (Var, String)| match var.sort() {
            Sort::Probability => Symbol { name, range: SymbolRange::Probability },
            Sort::Nat => Symbol { name, range: SymbolRange::Nat },
            _ => Symbol { name, range: SymbolRange::Positive },
        };
        self.free_params().into_iter().map(symbol).collect()
    }
}
