//! Reads the equations of a YAML or JSON report back into a system.
//!
//! `T <= max(a, b)` with its mirror `T_min >= min(a, b)` becomes one unknown with the alternatives `a` and `b` again,
//! and an equation that only names a term goes back into the sum that it came from.

mod choices;
mod edited;
mod equations;
mod premises;
mod variables;
mod written;

use std::collections::BTreeSet;

use self::choices::Chooser;
use self::equations::Reader;
use self::premises::{Coverage, Premise};
use self::variables::{Variables, size_sorts, unknown_word};
use self::written::{Listing, Phrase, Vocabulary};
use super::lower::{Lowered, Lowering};
use super::schema::{MeanResult, Quantity, Report, Text, Warning, parse};
use super::shape::{self, Descent};
use super::token::Builtin;
use super::{Origin, Recurrence, Request};
use crate::algebra::{Cond, Expr, PathCondition, Side, Sort, Unknown, Var};
use crate::base::diagnostic::{Diagnostic, Note};
use crate::base::work::{self, share};
use crate::recurrence::{Absence, Equation, MomentRoots, ResultRoot, Role, Stance, System, sites};

/// What the equations of a saved report speak of and rest on.
#[derive(Default)]
pub struct Context {
    pub is_average: bool,
    pub has_keys: bool,
    pub assumptions: Vec<String>,
    /// Each name that was set before the equations were written, with its value.
    pub fixed: Vec<(String, String)>,
    /// What a size is, such as `length l`.
    pub measures: Vec<(String, String)>,
    pub warnings: Vec<Note>,
}

impl Context {
    fn of(report: &Report) -> Lowered<Context> {
        let is_average = match report.inputs.as_deref() {
            None | Some("every") => false,
            Some("random") => true,
            Some(other) => return Err(unknown_word("kind of inputs", other)),
        };
        let fixed = |(name, value): (&String, &serde_json::Value)| {
            (Text::from(serde_json::json!(name)).0, Text::from(value.clone()).0)
        };
        let warning = |own: &Warning| Note { text: own.text.0.clone(), place: own.line.zip(own.column) };
        Ok(Context {
            warnings: report.warnings.iter().map(warning).collect(),
            is_average,
            // A report without `types` is from before this key, and only distinct keys have random orders.
            has_keys: report.distinct_keys.unwrap_or(is_average && report.types.is_none()),
            assumptions: report.assumptions.iter().map(|text| text.0.clone()).collect(),
            fixed: report.set.iter().map(fixed).collect(),
            measures: report.measures.iter().map(|(name, measure)| (name.clone(), measure.0.clone())).collect(),
        })
    }
}

/// Each quantity in terms of the equations.
struct Roots<T> {
    answer: T,
    termination: Option<T>,
    second_moment: Option<T>,
    result: Option<T>,
}

impl<T> Roots<T> {
    fn all(&self) -> impl Iterator<Item = &T> {
        [&self.answer].into_iter().chain(&self.termination).chain(&self.second_moment).chain(&self.result)
    }

    fn map<U>(&self, mut map: impl FnMut(&T) -> Lowered<U>) -> Lowered<Roots<U>> {
        Ok(Roots {
            answer: map(&self.answer)?,
            termination: self.termination.as_ref().map(&mut map).transpose()?,
            second_moment: self.second_moment.as_ref().map(&mut map).transpose()?,
            result: self.result.as_ref().map(&mut map).transpose()?,
        })
    }
}

fn roots<'a>(report: &'a Report, vocabulary: &Vocabulary) -> Lowered<Roots<Phrase<'a>>> {
    let of = |quantity: &'a Option<Quantity>| quantity.as_ref()?.root.as_ref();
    let answer = of(&report.solution).or(of(&report.cost));
    let texts = Roots {
        answer: answer.ok_or_else(|| Diagnostic::new("the report has no `root` under `cost` or `solution`"))?,
        termination: of(&report.termination),
        second_moment: report.variance.as_ref().and_then(|variance| variance.second_moment.as_ref()),
        result: report.result.as_ref().and_then(|result| result.root.as_ref()),
    };
    texts.map(|text| vocabulary.formula(&text.0))
}

fn moments(report: &Report, roots: &Roots<Expr>) -> Lowered<MomentRoots> {
    let second_moment = report.variance.as_ref().map(|variance| {
        let reason =
            variance.reason.as_ref().map_or("the report has no `second_moment`", |reason| &reason.0).to_owned();
        roots.second_moment.clone().ok_or(Absence { is_undefined: variance.defined == Some(false), reason })
    });
    let result =
        report.result.as_ref().zip(roots.result.clone()).map(
            |(MeanResult { measure, partial, .. }, root)| match measure.as_deref().unwrap_or("value") {
                known @ ("value" | "length" | "size") => {
                    Ok(ResultRoot { root, measure: known.to_owned(), is_partial: *partial })
                }
                other => Err(unknown_word("measure", other)),
            },
        );
    Ok(MomentRoots { second_moment, result: result.transpose()?, wants_tail: report.tail.is_some() })
}

/// From which side the equations that have no mirror bound their unknowns.
fn side(listing: &Listing, chooser: &Chooser) -> Lowered<Stance> {
    let mut side = Stance::Equal;
    for one in &listing.equations {
        match one.definition.relation.as_deref() {
            None | Some("=") => {}
            _ if chooser.mirrors.contains_key(one.name()) || chooser.originals.contains_key(one.name()) => {}
            // Beside a `<=`, every `>=` is a mirror.
            Some("<=") => side = Stance::AtMost,
            Some(">=") => side = Stance::AtLeast,
            Some(other) => return Err(unknown_word("relation", other)),
        }
    }
    Ok(side)
}

/// Whether the equations came from a program, even if `solve` has repeated them. Only those have a meaning.
fn is_of_program(report: &Report) -> bool {
    let has_meaning = report.equations.iter().any(|one| !one.is_term() && one.meaning.is_some());
    report.solution.is_none() || has_meaning && report.conventions.is_empty()
}

pub fn read(text: &str, request: &Request) -> Lowered<Recurrence> {
    let report = parse(text)?;
    let vocabulary = Vocabulary::of(&report);
    let listing = Listing::of(&report, &vocabulary)?;
    let chooser = Chooser::new(&listing)?;
    let is_of_program = is_of_program(&report) || !chooser.mirrors.is_empty();
    let (side, function) = (side(&listing, &chooser)?, chooser.function(is_of_program));

    let mut variables = Variables::new(&report, &vocabulary, request)?;
    let mut reader = Reader::new(&listing, &chooser, function, variables.scope.clone())?;
    let coverage = reader.define(&report.params)?;
    let roots = roots(&report, &vocabulary)?;
    let sorts =
        size_sorts(&report, &roots.all().collect::<Vec<_>>(), is_of_program, &reader.system, &mut reader.lowering)?;
    variables.add_sizes(&report, &sorts, request)?;
    reader.lowering.scope.clone_from(&variables.scope);
    let mut roots = roots.map(|root| reader.root(root))?;
    let (mut system, Variables { sizes, mut symbols, mut invented, .. }) = (reader.system, variables);

    let admitted = sites(&roots.answer, &PathCondition::default()).into_iter();
    let admitted = admitted.map(|site| system.equation(site.unknown).admits(&site.arguments));
    let domain = if is_of_program { Cond::TRUE } else { PathCondition::default().simplify_cond(&Cond::all(admitted)) };
    if domain == Cond::FALSE {
        return Err(Diagnostic::new("the equations give the root no value at the arguments that are asked for"));
    }
    let domain = PathCondition::of([&domain]).conds().to_vec();

    let used: BTreeSet<_> = system.graph(&roots.all().flat_map(Expr::unknowns).collect()).nodes().collect();
    let asked = |root: &Expr| {
        let (name, meaning, params) = ("root".to_owned(), String::new(), sizes.clone());
        Equation { name, meaning, role: Role::Signed, params, domain: domain.clone(), body: root.clone() }
    };
    let needed = coverage.iter().filter(|(unknown, _)| used.contains(unknown));
    let mut open = work::within(share::STAGE, || open_premises(&system, needed, roots.all().map(asked), &symbols))?;
    let mut unknowns: Vec<_> = coverage.iter().map(|(unknown, _)| *unknown).collect();
    if open.iter().any(|(_, premise)| *premise != Premise::Closed) && needs_no_roles(&system, &used) {
        (system, unknowns) = signed(&system, &unknowns);
        roots = roots.map(|root| Ok(with_signed_calls(root)))?;
        open.retain(|(_, premise)| *premise == Premise::Closed);
    }
    let mut context = Context::of(&report)?;
    for sentence in open.into_iter().map(|(name, premise)| premise.sentence(&name)) {
        if !context.assumptions.contains(&sentence) {
            context.assumptions.push(sentence);
        }
    }

    // The initial values of a general solution are in no equation, so neither they nor what is said of them is kept.
    let is_used = |var: &Var| unknowns.iter().any(|unknown| system.equation(*unknown).body.mentions(var));
    let unused: Vec<_> =
        invented.extract_if(.., |var| !is_used(var) && !roots.all().any(|root| root.mentions(var))).collect();
    symbols.retain(|symbol| !unused.contains(symbol));
    let is_kept = |sentence: &&Text| !sentence.0.split(' ').any(|word| unused.iter().any(|var| var.name() == word));
    let conventions = report.conventions.iter().filter(is_kept).map(|sentence| sentence.0.clone()).collect();

    let is_smallest = function == Some(Builtin::Min);
    let origin = match is_of_program && side == Stance::Equal && invented.is_empty() && !is_smallest {
        true => Origin::Program { moments: Box::new(moments(&report, &roots)?) },
        false if side == Stance::Equal && !chooser.mirrors.is_empty() => {
            return Err(Diagnostic::new("a report with mirrored equations cannot have an invented symbol"));
        }
        false => Origin::Written { unknowns, extreme: if is_smallest { Side::Lower } else { Side::Upper } },
    };
    let Roots { answer: root, termination, .. } = roots;
    Ok(Recurrence {
        system,
        root,
        termination,
        sizes,
        symbols,
        domain,
        invented,
        side,
        origin,
        general: None,
        conventions,
        context,
    })
}

/// What could not be proved of each equation or root, by its name. One that a trial refutes is an error.
fn open_premises<'a>(
    system: &System,
    equations: impl Iterator<Item = &'a (Unknown, Coverage)>,
    roots: impl Iterator<Item = Equation>,
    symbols: &[Var],
) -> Lowered<Vec<(String, Premise)>> {
    let mut open = Vec::new();
    for (unknown, coverage) in equations {
        let (equation, own) = (system.equation(*unknown), premises::open(system, *unknown, coverage));
        if !own.is_empty() {
            edited::check(system, equation, &coverage.cases, symbols)?;
        }
        open.extend(own.into_iter().map(|premise| (equation.name.clone(), premise)));
    }
    let everywhere = Coverage { cases: Cond::TRUE, gaps: Vec::new() };
    for root in roots.filter(|root| !premises::is_closed(system, root, &everywhere)) {
        edited::check_root(system, &root, symbols)?;
        open.push((root.name, Premise::Closed));
    }
    Ok(open)
}

/// Whether the equations have just one solution, which can be sought without their roles and types. The theorems on
/// rounded arguments need the roles.
fn needs_no_roles(system: &System, unknowns: &BTreeSet<Unknown>) -> bool {
    let is_plain = |unknown: &Unknown| {
        let Equation { body, role, params, .. } = system.equation(*unknown);
        let mut arguments = sites(body, &PathCondition::default()).into_iter().flat_map(|site| site.arguments);
        params.iter().all(|param| param.sort().is_integer())
            && arguments.all(|argument| argument.atoms().iter().all(|atom| atom.as_var().is_some()))
            && *role != Role::Result
            && !(unknown.sort.is_integer() || body.contents().infinity || body.contents().alternatives)
    };
    unknowns.iter().all(is_plain) && shape::descent(system, unknowns) == Descent::Strict
}

fn with_signed_calls(expr: &Expr) -> Expr {
    expr.replace_calls(&mut |callee, at| Some(Expr::call(Unknown { sort: Sort::Real, ..callee }, at.to_vec())))
}

/// The same equations, with nothing said of their values.
fn signed(system: &System, unknowns: &[Unknown]) -> (System, Vec<Unknown>) {
    let mut all = System::default();
    let mut declare = |unknown: &Unknown| {
        let equation = system.equation(*unknown);
        all.declare(
            Equation { role: Role::Signed, body: with_signed_calls(&equation.body), ..equation.clone() },
            Sort::Real,
        )
    };
    let unknowns = unknowns.iter().map(&mut declare).collect();
    (all, unknowns)
}

/// Reads one case as those of a report are read, over these variables.
pub fn read_case(when: &str, value: &str, scope: &[(String, Expr)]) -> Lowered<(Cond, Expr)> {
    let vocabulary =
        Vocabulary { variables: scope.iter().map(|(name, _)| name.as_str()).collect(), ..Vocabulary::default() };
    let mut lowering = Lowering { scope: scope.to_vec(), ..Lowering::default() };
    Ok((lowering.cond(&vocabulary.condition(when)?.tree)?, lowering.expr(&vocabulary.formula(value)?.tree)?))
}
