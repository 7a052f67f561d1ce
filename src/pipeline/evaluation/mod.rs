//! Both denotations of a program at one input, each part by the best method that its steps allow.
//!
//! The geometric loop has two states, so its expected cost and its moments are exact. Its results are infinitely
//! many, so their law is iterated. Its costs are exact up to a cap, and so is the probability of the rest.

mod sampled;

use super::arguments::Arguments;
use crate::base::diagnostic::{Diagnostic, Note, line_and_column};
use crate::base::number::{Rational, RationalExt};
use crate::calculus::{Program, Value};
use crate::report::evaluation::{Evaluated, Figure, Method, Table};
use crate::semantics::{CostSemantics, Demand, Evaluator, Failure, Halt, Precision, Relevance, Weight, discretise};

/// The most keys over whose orders an average is taken.
const MOST_KEYS: usize = 8;
/// Where the expected cost leaves more probability than this unexplored, a report would say nothing.
const HARDLY_BEGUN: f64 = 0.999;
/// Memory grows with the steps, by several bytes each.
pub const MOST_STEPS: u64 = 300_000_000;
const SAMPLE_INSTEAD: &str = "`certrec run` samples the same input, and `certrec extract` gives a formula";

pub struct Task<'a> {
    pub program: &'a Program,
    pub text: &'a str,
    pub arguments: &'a Arguments,
    /// The function of `--post`, and the program that applies it to the result.
    pub post: Option<(&'a str, &'a Program)>,
    /// For each part of the report.
    pub steps: u64,
}

struct Evaluation<'a> {
    task: &'a Task<'a>,
    inputs: Vec<Vec<Value>>,
    /// At most the probability of ending.
    most_mass: Rational,
    report: Evaluated,
}

pub fn evaluate(task: &Task) -> Result<Evaluated, Diagnostic> {
    let Arguments { params, input, shown } = task.arguments;
    if input.keys > MOST_KEYS {
        let headline = format!("{} keys have too many orders to average over; the most is {MOST_KEYS}", input.keys);
        return Err(Diagnostic::new(headline).hint("give one list, such as [3,1,2]").hint(SAMPLE_INSTEAD));
    }
    let program = discretise(task.program, params);
    let semantics = CostSemantics { relevance: &Relevance::new(&program), params };
    let report = Evaluated {
        entry: program.entry.name.clone(),
        set: shown.clone(),
        expected_cost: figure(&Weight::ZERO, Precision::Unsettled),
        termination: figure(&Weight::ZERO, Precision::Unsettled),
        distribution_mean: None,
        variance: None,
        post: task.post.map(|(text, _)| text.to_owned()),
        post_mean: None,
        pre_expectation: None,
        results: None,
        costs: None,
        notes: Vec::new(),
    };
    let inputs = input.all_orders().iter().map(|order| input.arguments(order)).collect();
    let mut evaluation = Evaluation { task, inputs, most_mass: Rational::ONE, report };
    evaluation.fill(semantics).map_err(|halt| {
        let fault = Diagnostic::new(format!("cannot evaluate `{}` on this input: {halt}", program.entry.name));
        if halt == Halt::OutOfSteps {
            fault.hint(format!("--steps allows up to {MOST_STEPS}")).hint(SAMPLE_INSTEAD)
        } else {
            fault
        }
    })?;
    Ok(evaluation.report)
}

fn method(precision: Precision) -> Method {
    match precision {
        Precision::Exact => Method::Exact,
        Precision::Settled => Method::Iterated,
        Precision::Unsettled => Method::LowerBound,
    }
}

fn finite(weight: &Weight) -> Option<Rational> {
    match weight {
        Weight::Exact(exact) => Some(exact.rational().into_owned()),
        _ => Rational::try_from(weight.as_f64()).ok(),
    }
}

fn figure(weight: &Weight, precision: Precision) -> Figure {
    let value = finite(weight);
    // An infinite lower bound is the value itself.
    Figure { method: if value.is_some() { method(precision) } else { Method::Exact }, value, std_error: None }
}

impl Evaluation<'_> {
    fn note(&mut self, text: impl Into<String>) {
        self.report.notes.push(Note { text: text.into(), place: None });
    }

    fn note_failure(&mut self, Failure { span, cause }: Failure) {
        let text = format!("a run fails: {cause}; such a run keeps what it paid and has no result");
        self.report.notes.push(Note { text, place: span.map(|span| line_and_column(self.task.text, span.start)) });
    }

    fn unless_halted<T>(&mut self, part: &str, outcome: Result<T, Halt>) -> Option<T> {
        let remedy = |halt| if halt == Halt::OutOfSteps { "; --steps allows more" } else { "" };
        outcome.map_err(|halt| self.note(format!("{part} is left out: {halt}{}", remedy(halt)))).ok()
    }

    fn fill(&mut self, semantics: CostSemantics) -> Result<(), Halt> {
        let mut evaluator = Evaluator::new(semantics.relevance, semantics.params);
        let (found, failure) = (evaluator.average(&self.inputs, Demand::Effects, self.task.steps), evaluator.failure());
        drop(evaluator);
        match found {
            Err(Halt::WideDraw) => self.sample_all(semantics)?,
            Err(halt) => return Err(halt),
            Ok(found) => {
                self.report.expected_cost = figure(&found.cost, found.precision);
                self.report.termination = figure(&found.mass, found.precision);
                let slack = Rational::try_from(found.unaccounted).unwrap_or(Rational::ONE);
                self.most_mass = (finite(&found.mass).unwrap_or_default() + slack).min(Rational::ONE);
                failure.into_iter().for_each(|failure| self.note_failure(failure));
                if found.precision == Precision::Unsettled {
                    if found.unaccounted > HARDLY_BEGUN && found.cost != Weight::Infinite {
                        return Err(Halt::OutOfSteps);
                    }
                    self.note(format!(
                        "runs of probability {:.2e} were not followed to an end, and may have none; \
                         more --steps may raise the lower bounds",
                        found.unaccounted
                    ));
                }
                self.add_moments(semantics);
                self.add_results(semantics);
                self.add_costs(semantics);
            }
        }
        self.explain_gap();
        if let Some((_, program)) = self.task.post {
            let program = discretise(program, semantics.params);
            self.add_post(CostSemantics { relevance: &Relevance::new(&program), ..semantics });
        }
        Ok(())
    }

    fn surely_ends(&self) -> bool {
        self.report.termination.method == Method::Exact && self.most_mass.is_one()
    }

    /// Moments and distributions take several passes, which are worth more steps where they can end exactly.
    fn detailed_steps(&self) -> u64 {
        self.task.steps.saturating_mul(if self.report.termination.method == Method::Exact { 4 } else { 1 })
    }

    fn add_moments(&mut self, semantics: CostSemantics) {
        let surely_ends = self.surely_ends();
        if surely_ends {
            self.report.distribution_mean = Some(self.report.expected_cost.clone());
        }
        let part = if surely_ends { "the variance" } else { "the mean of the distribution" };
        let Some(moments) = self.unless_halted(part, semantics.moments(&self.inputs, self.detailed_steps())) else {
            return;
        };
        if surely_ends && moments.precision != Precision::Exact {
            return self.note("the variance is left out: it takes too many steps; --steps allows more");
        }
        self.report.distribution_mean.get_or_insert(figure(&moments.first, moments.precision));
        let all_but_surely_ends = moments.precision == Precision::Settled && moments.mass.as_f64() > 1.0 - 1e-8;
        if let Some(mean) = finite(&moments.first)
            && (all_but_surely_ends || surely_ends)
        {
            let mut variance = figure(&moments.second, moments.precision);
            variance.value = variance.value.map(|second| (second - &mean * &mean).max(Rational::ZERO));
            self.report.variance = Some(variance);
        }
    }

    fn table<'w>(&self, rows: impl Iterator<Item = (String, &'w Weight)>, precision: Precision) -> Table {
        let rows: Vec<_> = rows.filter_map(|(value, chance)| Some((value, finite(chance)?))).collect();
        let listed = rows.iter().fold(Rational::ZERO, |listed, (_, chance)| listed + chance);
        Table { rows, missing: (&self.most_mass - listed).max(Rational::ZERO), method: method(precision) }
    }

    fn add_results(&mut self, semantics: CostSemantics) {
        let table = match semantics.law(&self.inputs, self.task.steps) {
            Err(Halt::WideDraw) => self.sample_results(semantics),
            law => law.map(|law| {
                self.table(law.results.iter().map(|(result, chance)| (result.text.clone(), chance)), law.precision)
            }),
        };
        self.report.results = self.unless_halted("the law of the result", table);
    }

    fn add_costs(&mut self, semantics: CostSemantics) {
        let found = semantics.distribution(&self.inputs, Demand::Effects, self.detailed_steps());
        self.report.costs = self.unless_halted("the distribution of the cost", found).map(|found| {
            self.table(found.atoms.iter().map(|(cost, _, chance)| (cost.to_string(), chance)), found.precision)
        });
    }

    fn explain_gap(&mut self) {
        let Evaluated { expected_cost, distribution_mean: Some(mean), .. } = &self.report else { return };
        let gap = match (&expected_cost.value, &mean.value) {
            _ if [expected_cost.method, mean.method].contains(&Method::LowerBound) => return,
            (None, Some(_)) => "∞".to_owned(),
            (Some(cost), Some(mean))
                if cost > mean && expected_cost.method == Method::Exact && (cost - mean).bits() < 100 =>
            {
                (cost - mean).to_string()
            }
            (Some(cost), Some(mean)) if cost.as_f64() > mean.as_f64() * (1.0 + 1e-6) => {
                format!("about {:.4}", (cost - mean).as_f64())
            }
            _ => return,
        };
        self.note(format!(
            "the two means differ by {gap}: the expected cost counts what a run pays even if it never ends with a result, \
             while the distribution holds only the runs that do"
        ));
    }

    fn add_post(&mut self, semantics: CostSemantics) {
        let found = match semantics.law(&self.inputs, self.task.steps) {
            Err(Halt::WideDraw) => self.sample_post(semantics),
            law => law.map(|law| {
                let mean = law.mean(|result| result.size.clone()).map(|(mean, precision)| {
                    let is_signed = law.results.iter().any(|(result, _)| result.size < Some(Rational::ZERO));
                    let is_partial = is_signed && precision == Precision::Unsettled;
                    let method = if is_partial { Method::Partial } else { method(precision) };
                    Figure { value: Some(mean), method, std_error: None }
                });
                let lost = self.table(law.results.iter().map(|(_, chance)| (String::new(), chance)), law.precision);
                (mean, lost.method != Method::LowerBound && lost.missing.as_f64() > 1e-7, law.failure)
            }),
        };
        let Some((mean, loses_runs, failure)) = self.unless_halted("the pre-expectation", found) else { return };
        let failure = failure.filter(|failure| failure.span.is_some_and(|span| span.start > self.task.text.len()));
        if failure.is_some() || (loses_runs && self.report.termination.method == Method::Exact) || mean.is_none() {
            let cause = failure.map_or(String::new(), |failure| format!(" ({})", failure.cause));
            return self
                .note(format!("the pre-expectation is left out: --post gives no number for some result{cause}"));
        }
        self.report.pre_expectation = mean.as_ref().map(|mean| sum(&self.report.expected_cost, mean));
        self.report.post_mean = mean;
    }
}

fn sum(one: &Figure, other: &Figure) -> Figure {
    let weakest_first = [Method::Partial, Method::LowerBound, Method::Sampled, Method::Iterated];
    let method = weakest_first.into_iter().find(|method| [one.method, other.method].contains(method));
    // Whatever the link between the two, the error of a sum is at most the sum of the errors.
    let std_error = [one.std_error, other.std_error].into_iter().flatten().reduce(|one, other| one + other);
    let method = match method {
        Some(Method::LowerBound) if std_error.is_some() => Some(Method::Partial),
        _ => method,
    };
    let value = one.value.as_ref().zip(other.value.as_ref()).map(|(one, other)| one + other);
    Figure { value, method: method.unwrap_or(Method::Exact), std_error }
}
