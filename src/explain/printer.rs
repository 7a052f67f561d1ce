//! Writes steps: puts formulas into sentences, and expressions into claims, under the names that the report uses.
//!
//! A step of which some part cannot be written is left out whole.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use crate::algebra::{Cond, Expr, Function, Kind, PathCondition, Side, Unknown, Var};
use crate::base::work::{self, share};
use crate::notation::arrange::{Arranger, Helper, Helpers, free_name};
use crate::notation::formula::{Case, Condition, Fold, FoldKind, Formula};
use crate::notation::print::Landau;
use crate::recurrence::{Equation, Role, Stance};
use crate::report::derivation::{Assertion, Excerpt, Phrase, Section, Step};
use crate::report::fill::equations::{Naming, identifier};
use crate::report::model::{Findings, Signature};
use crate::solve::Problem;

/// The most values, cases or lines that one sentence lists.
pub const FEW: usize = 4;
/// Letters for open constants.
pub const CONSTANTS: [&str; 10] = ["a", "b", "c", "d", "h", "p", "q", "u", "v", "w"];

/// What all pens of one derivation share.
#[derive(Default)]
struct Paper {
    sections: RefCell<Vec<Section>>,
    helpers: RefCell<Helpers>,
    /// How many of the helpers have been defined.
    defined: RefCell<usize>,
    /// The names that the report has for variables.
    preferred: BTreeMap<Var, String>,
}

#[derive(Clone)]
pub struct Printer {
    paper: Rc<Paper>,
    symbols: Vec<(Var, String)>,
    /// Each other variable gets a name when it is first written.
    variables: RefCell<Vec<(Var, String)>>,
    pub names: BTreeMap<Unknown, String>,
    lower_names: BTreeMap<Unknown, String>,
    extreme: Side,
    /// Whether the input says which alternative is taken.
    is_written: bool,
}

/// What can stand for a `{}` in a sentence.
pub trait Say {
    fn phrases(&self, printer: &Printer) -> Option<Vec<Phrase>>;
}

impl Say for Expr {
    fn phrases(&self, printer: &Printer) -> Option<Vec<Phrase>> {
        printer.formula(self)?.phrases(printer)
    }
}

impl Say for Formula {
    fn phrases(&self, _: &Printer) -> Option<Vec<Phrase>> {
        Some(vec![Phrase::Formula(self.clone())])
    }
}

impl Say for Cond {
    fn phrases(&self, printer: &Printer) -> Option<Vec<Phrase>> {
        Some(vec![Phrase::Condition(printer.condition(std::slice::from_ref(self))?)])
    }
}

impl Say for String {
    fn phrases(&self, _: &Printer) -> Option<Vec<Phrase>> {
        Some(vec![Phrase::Words(self.clone())])
    }
}

impl Say for (Landau, &Expr) {
    fn phrases(&self, printer: &Printer) -> Option<Vec<Phrase>> {
        Some(vec![Phrase::Class(self.0, printer.arranged(self.1.vars(), |own| own.growth(self.1))?)])
    }
}

impl Say for Vec<Phrase> {
    fn phrases(&self, _: &Printer) -> Option<Vec<Phrase>> {
        Some(self.clone())
    }
}

impl<T: Say> Say for Option<T> {
    fn phrases(&self, printer: &Printer) -> Option<Vec<Phrase>> {
        self.as_ref()?.phrases(printer)
    }
}

impl Printer {
    pub fn new(problem: &Problem, naming: Naming, findings: &Findings) -> Printer {
        let mut preferred: BTreeMap<_, _> = problem.sizes.iter().cloned().collect();
        let mut helpers = Helpers::default();
        for equation in &findings.equations {
            helpers.taken.insert(equation.name.clone());
            if let Signature::Term { sorts } = &equation.signature {
                let (name, params, cases) = (equation.name.clone(), equation.params.clone(), equation.cases.clone());
                helpers.made.push(Helper { name, params, sorts: sorts.clone(), cases });
            }
        }
        let mut listed = naming.names.iter().filter(|(unknown, _)| problem.system.has(**unknown));
        for (unknown, name) in &mut listed {
            let written = findings.equations.iter().filter(|own| own.name == *name).flat_map(|own| &own.params);
            for (param, name) in problem.system.equation(*unknown).params.iter().zip(written) {
                preferred.entry(param.clone()).or_insert_with(|| name.clone());
            }
        }
        helpers.taken.extend(naming.names.values().chain(preferred.values()).cloned());
        helpers.taken.extend(findings.symbols.iter().map(|symbol| symbol.name.clone()).chain(["H".to_owned()]));
        let paper =
            Paper { defined: helpers.made.len().into(), helpers: helpers.into(), preferred, ..Paper::default() };
        Printer {
            paper: Rc::new(paper),
            symbols: problem.symbols.clone(),
            variables: RefCell::default(),
            names: naming.names,
            lower_names: naming.lower_names,
            extreme: problem.extreme.unwrap_or(Side::Upper),
            is_written: problem.extreme.is_some(),
        }
    }

    /// Writes one unknown as another that has the same equation.
    pub fn alias(&mut self, unknown: Unknown, twin: Unknown) {
        for names in [&mut self.names, &mut self.lower_names] {
            names.extend(names.get(&twin).cloned().map(|name| (unknown, name)));
        }
    }

    pub fn finish(self) -> Vec<Section> {
        let mut sections = self.paper.sections.take();
        sections.retain(|section| !section.steps.is_empty());
        sections
    }

    /// A printer for expressions over these variables, which keep the names that they have.
    pub fn over(&self, vars: &[Var]) -> Printer {
        let printer = self.clone();
        printer.variables.borrow_mut().retain(|(var, _)| vars.contains(var));
        printer.learn(vars.iter().cloned());
        printer
    }

    pub fn with_symbols(&self, symbols: &[(Var, String)]) -> Printer {
        Printer { symbols: symbols.to_vec(), ..self.clone() }
    }

    /// A printer for the largest or the smallest values, where the two have equations of their own.
    pub fn toward(&self, extreme: Side) -> Printer {
        let mut printer = Printer { extreme, ..self.clone() };
        printer.names.extend(self.lower_names.clone().into_iter().filter(|_| extreme == Side::Lower));
        printer
    }

    /// The first of these names that is free, or else the first with a number.
    pub fn fresh(&self, stems: &[&str]) -> String {
        let (taken, variables) = (&mut self.paper.helpers.borrow_mut().taken, self.variables.borrow());
        let is_taken = |name: &str| taken.contains(name) || variables.iter().any(|(_, own)| own == name);
        let name = free_name(stems.iter().find(|stem| !is_taken(stem)).unwrap_or(&stems[0]), is_taken);
        taken.insert(name.clone());
        name
    }

    /// Gives a variable the first of these names that is free.
    pub fn call_it(&self, var: &Var, stems: &[&str]) -> String {
        let variables = &mut *self.variables.borrow_mut();
        if let Some((_, name)) = self.symbols.iter().chain(&*variables).find(|(own, _)| own == var) {
            return name.clone();
        }
        let mut taken: Vec<_> = self.symbols.iter().chain(&*variables).map(|(_, name)| name.as_str()).collect();
        taken.extend(self.names.values().map(String::as_str));
        let is_taken = |name: &str| taken.contains(&name);
        let name = free_name(stems.iter().find(|stem| !is_taken(stem)).unwrap_or(&stems[0]), is_taken);
        variables.push((var.clone(), name.clone()));
        name
    }

    /// Frees the name of a variable.
    pub fn forget(&self, var: &Var) {
        self.variables.borrow_mut().retain(|(own, _)| own != var);
    }

    fn learn(&self, vars: impl IntoIterator<Item = Var>) {
        for var in vars.into_iter().filter(|var| *var != Var::pi()) {
            let stem = self.paper.preferred.get(&var).cloned().unwrap_or_else(|| identifier(var.name(), "n"));
            self.call_it(&var, &[&stem]);
        }
    }

    fn arranged<T>(
        &self,
        vars: impl IntoIterator<Item = Var>,
        write: impl FnOnce(&Arranger) -> Option<T>,
    ) -> Option<T> {
        self.learn(vars);
        let arranger = Arranger::new(&self.symbols, &self.variables.borrow(), PathCondition::default());
        let arranger = arranger.with_unknowns(&self.names, self.extreme);
        work::attempt(share::FORMULA, || write(&arranger)).ok()?
    }

    pub fn formula(&self, expr: &Expr) -> Option<Formula> {
        self.arranged(expr.vars(), |arranger| arranger.formula(expr))
    }

    /// As one product or quotient.
    pub fn product(&self, expr: &Expr) -> Option<Formula> {
        let is_plain =
            !expr.is_zero() && !expr.any_atom(&mut |atom| matches!(atom.kind(), Kind::Apply(Function::Log, _)));
        self.arranged(expr.vars(), |arranger| if is_plain { arranger.growth(expr) } else { arranger.formula(expr) })
    }

    /// Without the comparisons that follow from the others.
    pub fn condition(&self, conds: &[Cond]) -> Option<Condition> {
        let flat = |cond: &Cond| if let Cond::And(parts) = cond { parts.clone() } else { vec![cond.clone()] };
        let mut kept: Vec<_> = conds.iter().flat_map(flat).collect();
        for at in (0..kept.len()).rev() {
            let cond = kept.remove(at);
            if !PathCondition::of(&kept).proves(&cond) {
                kept.insert(at, cond);
            }
        }
        if let [low, high] = &kept[..]
            && let [(var, value)] = &PathCondition::of([low, high]).fixed()[..]
            && kept.iter().all(|own| PathCondition::of([&Expr::var(var).equals(value)]).proves(own))
        {
            kept = vec![Expr::var(var).equals(value)];
        }
        let all = Cond::all(kept);
        self.arranged(vars_of(std::slice::from_ref(&all)), |arranger| arranger.condition(&all))
    }

    /// ", where n ≥ 1", or nothing.
    pub fn wherever(&self, conds: &[Cond]) -> Option<Vec<Phrase>> {
        Some(match self.condition(conds)? {
            Condition::True => Vec::new(),
            condition => vec![Phrase::Words(", where ".to_owned()), Phrase::Condition(condition)],
        })
    }

    pub fn cases(&self, when: &[Cond], expr: &Expr) -> Option<Vec<Case>> {
        let write = |arranger: &Arranger| {
            let named = expr.contents().calls.then(|| arranger.clone().with_helpers(&self.paper.helpers));
            named.as_ref().unwrap_or(arranger).cases_within(when, expr)
        };
        self.arranged(expr.vars().into_iter().chain(vars_of(when)), write).filter(|cases| !cases.is_empty())
    }

    /// A sum as it stands, where the normal form would take it apart.
    pub fn sum(&self, index: &Var, low: &Expr, high: &Expr, body: &Expr) -> Option<Formula> {
        let (low, high, inner) = (self.formula(low)?, self.formula(high)?, self.clone());
        inner.learn(body.vars().into_iter().filter(|var| var != index));
        let index = inner.call_it(index, &["i", "j", "k"]);
        Some(Formula::Fold(Box::new(Fold { kind: FoldKind::Sum, body: inner.formula(body)?, index, low, high })))
    }

    pub fn claim(&self, left: &Expr, relation: Stance, when: &[Cond], right: &Expr) -> Option<Assertion> {
        Some(Assertion { left: self.formula(left)?, relation, cases: self.cases(when, right)? })
    }

    pub fn equal(&self, left: &Expr, when: &[Cond], right: &Expr) -> Option<Assertion> {
        self.claim(left, Stance::Equal, when, right)
    }

    /// An equation whose sides are written already.
    pub fn written(&self, left: Option<Formula>, when: &[Cond], right: Option<Formula>) -> Option<Assertion> {
        let cases = vec![Case { when: self.condition(when)?, value: right? }];
        Some(Assertion { left: left?, relation: Stance::Equal, cases })
    }

    /// The equation of an unknown, which is an inequality if the report has one for each side.
    pub fn equation(&self, unknown: Unknown, equation: &Equation) -> Option<Assertion> {
        let name = self.names.get(&unknown)?;
        let relation = match self.lower_names.get(&unknown) {
            Some(lower) if lower != name && *lower == format!("{name}_min") => Stance::AtMost,
            Some(lower) if lower == name && name.ends_with("_min") => Stance::AtLeast,
            None if equation.body.contents().alternatives && equation.role != Role::Result && !self.is_written => {
                Stance::AtMost
            }
            _ => Stance::Equal,
        };
        self.claim(&Expr::call(unknown, equation.point()), relation, &equation.domain, &equation.body)
    }

    pub fn sentence(&self, template: &str, parts: &[&dyn Say]) -> Option<Vec<Phrase>> {
        let mut phrases = Vec::new();
        for (at, words) in template.split("{}").enumerate() {
            phrases.push(Phrase::Words(words.to_owned()));
            if let Some(part) = parts.get(at) {
                phrases.extend(part.phrases(self)?);
            }
        }
        Some(phrases)
    }

    /// `a`, `a and b`, or `a, b and c`.
    pub fn list<T: Say>(&self, items: impl IntoIterator<Item = T>) -> Option<Vec<Phrase>> {
        let mut written: Vec<Vec<Phrase>> = Vec::new();
        for item in items {
            let phrases = item.phrases(self)?;
            if !written.contains(&phrases) {
                written.push(phrases);
            }
        }
        let count = written.len();
        let linked = |(at, phrases): (usize, Vec<Phrase>)| {
            let link = (at > 0).then(|| Phrase::Words(if at + 1 == count { " and " } else { ", " }.to_owned()));
            link.into_iter().chain(phrases)
        };
        (count > 0).then(|| written.into_iter().enumerate().flat_map(linked).collect())
    }

    pub fn section(&self, title: impl Into<String>) {
        self.paper.sections.borrow_mut().push(Section { title: title.into(), steps: Vec::new() });
    }

    pub fn has_shown(&self, claim: &Assertion) -> bool {
        let sections = self.paper.sections.borrow();
        sections.iter().flat_map(|section| &section.steps).any(|step| step.claims.contains(claim))
    }

    pub fn has_just_shown(&self, claim: &Assertion) -> bool {
        let sections = self.paper.sections.borrow();
        sections.last().and_then(|section| section.steps.last()).is_some_and(|step| step.claims.contains(claim))
    }

    pub fn say(&self, template: &str, parts: &[&dyn Say]) -> Option<()> {
        self.show(template, parts, [])
    }

    pub fn show(
        &self,
        template: &str,
        parts: &[&dyn Say],
        claims: impl IntoIterator<Item = Option<Assertion>>,
    ) -> Option<()> {
        let claims = claims.into_iter().collect::<Option<_>>()?;
        self.add(Step { text: self.sentence(template, parts)?, source: Vec::new(), claims })
    }

    pub fn quote(&self, text: Vec<Phrase>, source: Vec<Excerpt>) -> Option<()> {
        self.add(Step { text, source, claims: Vec::new() })
    }

    fn add(&self, mut step: Step) -> Option<()> {
        let made = &self.paper.helpers.borrow().made;
        let definition = |helper: &Helper| Assertion {
            left: Formula::Call(helper.name.clone(), helper.params.iter().cloned().map(Formula::Name).collect()),
            relation: Stance::Equal,
            cases: helper.cases.clone(),
        };
        if !step.claims.is_empty() {
            step.claims.extend(made[self.paper.defined.replace(made.len())..].iter().map(definition));
        }
        let mut sections = self.paper.sections.borrow_mut();
        let steps = &mut sections.last_mut()?.steps;
        // The checker may have verified one condition for several cases or formulas in a row.
        let recent = steps.iter().rev().take_while(|own| own.claims.is_empty()).chain(steps.last());
        if !recent.into_iter().any(|own| *own == step) {
            steps.push(step);
        }
        Some(())
    }
}

/// A sum of written terms, without its zeros.
pub fn added(terms: impl IntoIterator<Item = Option<Formula>>) -> Option<Formula> {
    let mut terms: Vec<_> = terms.into_iter().collect::<Option<_>>()?;
    terms.retain(|term| *term != Formula::Number(0.into()));
    Some(match terms.len() {
        0 => Formula::Number(0.into()),
        1 => terms.remove(0),
        _ => Formula::Add(terms),
    })
}

fn vars_of(conds: &[Cond]) -> Vec<Var> {
    conds.iter().flat_map(Cond::relations).flat_map(|(compared, _)| compared.vars()).collect()
}
