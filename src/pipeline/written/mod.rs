//! Takes a written recurrence or a saved report to the findings of a report.

#[cfg(test)]
mod tests;
mod witness;

use super::Options;
use crate::algebra::{Expr, Var};
use crate::base::clock::{Clock, Stage};
use crate::base::diagnostic::{Diagnostic, Note, quoted};
use crate::base::work;
use crate::explain;
use crate::frontend::literal::parse_number;
use crate::notation::arrange::number;
use crate::prove::Solution;
use crate::reader::{self, Origin, Recurrence, Request};
use crate::recurrence::{Stance, journal};
use crate::report::fill::echo;
use crate::report::model::{Findings, Subject, Symbol, SymbolRange};
use crate::solve::{Answer, Moments, Problem, named};
use crate::validate::{Validation, iteration};

pub fn analyse(text: &str, options: &Options) -> Result<Findings, Diagnostic> {
    let value = |(name, value): &(String, String)| match parse_number(value) {
        Some(number) => Ok((name.clone(), number)),
        None => Err(Diagnostic::new(format!("--set needs a number for {}, not {}", quoted(name), quoted(value)))),
    };
    let choices = options.choices();
    let set = choices.set.iter().map(value).collect::<Result<Vec<_>, _>>()?;
    let mut clock = Clock::new(options.deadline());
    let recurrence = clock.run(Stage::Reading, || reader::read(text, &Request { sizes: &choices.sizes, set: &set }))?;
    let mut findings = echo::blank_findings(&recurrence);
    findings.fixed.extend(set.iter().map(|(name, value)| (name.clone(), number(value))));

    let problem = problem(&recurrence);
    let solve = || {
        let new_solver =
            || if recurrence.invented.is_empty() { problem.solver() } else { problem.solver().for_class() };
        let mut solver = new_solver();
        let mut solved = problem.solve(&mut solver, &recurrence.root, recurrence.termination.as_ref());
        if let Origin::Program { moments, .. } = &recurrence.origin {
            let solve = || problem.solve_moments(&mut solver, &solved.cost, (**moments).clone());
            solved.moments = work::unless_cut_off(solve).unwrap_or_default();
        }
        let witness = work::unless_cut_off(|| witness::sharpen(&problem, &mut solved.cost, new_solver)).flatten();
        let general = recurrence.general.as_ref().map(|general| {
            let symbols = [&problem.symbols[..], &named(general.initial_values.iter().map(|(var, _)| var))].concat();
            let problem = Problem { system: &general.system, symbols, ..self::problem(&recurrence) };
            let (solved, entries) = journal::captured(|| problem.solve(&mut problem.solver(), &general.root, None));
            (solved.cost, problem, entries)
        });
        (solved, general, witness)
    };
    let ((solved, general, witness), entries) = journal::kept(options.explain, || clock.run(Stage::Solving, solve));
    if options.validate {
        let validate = || iteration::validate(&problem, &solved.cost);
        findings.validation = clock.attempt(Stage::Validating, validate).unwrap_or_else(Validation::out_of_time);
    }
    let judge =
        |solution: &Solution| options.expected_bound().map(|text| problem.judge(&text, Some(solution))).transpose();
    let plot = |answer: &Answer, findings: &Findings| {
        let plot = || crate::report::fill::plot::of_recurrence(&recurrence, &problem, answer, findings, options.upto);
        options.plot.then(|| work::in_time(plot))?
    };
    if let Origin::Program { .. } = recurrence.origin {
        findings.expectation = clock.run(Stage::Judging, || judge(&solved.cost.solution))?;
        let naming = clock.attempt(Stage::Writing, || problem.present(&solved, options.upto, &mut findings));
        if let Some(naming) = naming.filter(|_| options.explain) {
            let explain = || explain::of_program(&problem, &solved, &entries, naming, None, &findings);
            findings.derivation = clock.attempt(Stage::Explaining, explain).unwrap_or_default();
        }
        findings.plot = clock.run(Stage::Plotting, || plot(&solved.cost, &findings));
    } else {
        let general = general.filter(|(general, ..)| general.solution.exact.is_some());
        let (solution, expectation) = clock.run(Stage::Judging, || {
            let (own, general) = (&solved.cost.solution, general.as_ref().map(|(general, ..)| &general.solution));
            let solution = work::in_time(|| own.as_written(&recurrence, general)).unwrap_or_else(|| own.withdrawn());
            let expectation = judge(&solution);
            (solution, expectation)
        });
        findings.expectation = expectation?;
        let answer = Answer { root: recurrence.root.clone(), solution };
        clock.attempt(Stage::Writing, || {
            let written = general
                .as_ref()
                .map(|(own, problem, _)| problem.quantity(&own.solution, "general solution", &mut Vec::new()));
            present(&recurrence, &problem, &answer, options, &mut findings);
            findings.cost.general = written.unwrap_or_default().exact;
        });
        findings.plot = clock.run(Stage::Plotting, || plot(&answer, &findings));
        if let (Subject::Recurrence { conventions }, Some(general)) = (&mut findings.subject, &recurrence.general)
            && !findings.cost.general.is_empty()
        {
            let values = general.initial_values.iter().map(|(var, term)| format!("{} = {term}", var.name()));
            conventions.push(format!("the general solution is for any {}", values.collect::<Vec<_>>().join(", ")));
            let initial =
                |(var, _): &(Var, String)| Symbol { name: var.name().to_owned(), range: SymbolRange::Initial };
            findings.symbols.extend(general.initial_values.iter().map(initial));
        }
        if options.explain {
            let general = general.as_ref().map(|(answer, problem, entries)| (problem, answer, &entries[..]));
            let witness = witness.as_ref().map(|own| (&own.system, &own.answer, &own.entries[..]));
            let main = (&problem, &solved.cost, &entries[..]);
            let explain = || explain::of_written(&recurrence, main, general, witness, &findings);
            findings.derivation = clock.attempt(Stage::Explaining, explain).unwrap_or_default();
        }
    }
    findings.notes.extend(clock.notes());
    Ok(findings)
}

fn note(text: &str) -> Note {
    Note { text: text.to_owned(), place: None }
}

fn problem(recurrence: &Recurrence) -> Problem<'_> {
    Problem {
        system: &recurrence.system,
        sizes: named(&recurrence.sizes),
        symbols: named(&recurrence.symbols),
        subject: "the program".to_owned(),
        domain: recurrence.domain.clone(),
        extreme: if let Origin::Written { extreme, .. } = recurrence.origin { Some(extreme) } else { None },
    }
}

fn present(recurrence: &Recurrence, problem: &Problem, answer: &Answer, options: &Options, findings: &mut Findings) {
    let mut notes = Vec::new();
    findings.cost = problem.quantity(&answer.solution, "recurrence", &mut notes);
    // A size that is bounded above does not grow.
    let is_lower_bound = |(bound, _): &(&Expr, _)| {
        let rises =
            |size| bound.linear_in(size).is_some_and(|(slope, _)| slope.as_i64().is_some_and(|slope| slope >= 0));
        recurrence.sizes.iter().all(rises)
    };
    let is_unbounded =
        |cond: &crate::algebra::Cond| cond.relations().len() == 1 && cond.relations().iter().all(is_lower_bound);
    if recurrence.domain.iter().all(is_unbounded) {
        problem.add_growth(&answer.solution, &mut findings.cost);
    }
    match work::in_time(|| echo::equations(recurrence, problem)).flatten() {
        Some((equations, root)) => (findings.equations, findings.cost.root) = (equations, Some(root)),
        None => notes.push("the equations are too intricate to be written out".to_owned()),
    }
    if recurrence.side == Stance::Equal && recurrence.invented.is_empty() {
        let (rows, shortfall) = crate::report::fill::values::rows(problem, answer, &Moments::default(), options.upto);
        findings.values = rows;
        notes.extend(shortfall);
    } else if findings.cost.exact.is_empty() {
        notes.push(String::from(match recurrence.side {
            Stance::Equal => "there are no exact values, as they depend on constants that the input does not give",
            Stance::AtMost => "there are no exact values, as the input only bounds them from above",
            Stance::AtLeast => "there are no exact values, as the input only bounds them from below",
        }));
    }
    findings.notes.extend(notes.iter().map(|text| note(text)));
}
