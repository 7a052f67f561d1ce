//! Lists the equations that the roots depend on, under names that are readable and all different.
//!
//! The cost is `T`, the probability of ending `M`, the second moment `S` and the mean result `R`.
//! An unknown with alternatives is listed twice: `T ≤ max(…)` for the largest value that an input
//! can have, and `T_min ≥ min(…)` for the smallest.

mod orientation;
pub mod reread;

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use self::orientation::{opposite, oriented};
use super::redundancy;
use crate::algebra::{Atom, Cond, Expr, Kind, PathCondition, Side, Sort, Unknown, Var};
use crate::notation::arrange::{Arranger, Helper, Helpers, free_name};
use crate::notation::formula::{Case, Condition, Formula};
use crate::recurrence::{self, ResultRoot, Role, Stance, System, bounded_unknowns, has_monotone_alternatives};
use crate::report::model::{Equation, Signature};
use crate::solve::Problem;

/// What the equations are listed for.
#[derive(Clone, Copy)]
pub struct Roots<'a> {
    pub cost: &'a Expr,
    pub termination: Option<&'a Expr>,
    pub second_moment: Option<&'a Expr>,
    pub result: Option<&'a ResultRoot>,
}

pub struct Listing {
    pub equations: Vec<Equation>,
    pub cost: Formula,
    pub termination: Option<Formula>,
    pub second_moment: Option<Formula>,
    pub result: Option<Formula>,
    pub naming: Naming,
}

/// What a report calls its unknowns.
#[derive(Default)]
pub struct Naming {
    pub names: BTreeMap<Unknown, String>,
    /// The same, but for the smallest values.
    pub lower_names: BTreeMap<Unknown, String>,
}

/// `None` if an equation cannot be written.
pub fn list(problem: &Problem, roots: Roots) -> Option<Listing> {
    let (mut system, subject) = (problem.system.clone(), &problem.subject);
    let mut call = |root: &Expr, role, meaning| as_call(problem, &mut system, root, role, meaning);
    let cost = call(roots.cost, Role::Expectation, format!("expected cost of {subject}"));
    let termination = roots.termination.filter(|root| root.contents().calls);
    let termination = termination.map(|root| call(root, Role::Probability, format!("probability that {subject} ends")));
    let second_moment =
        roots.second_moment.map(|root| call(root, Role::Expectation, format!("mean of the squared cost of {subject}")));
    let result = roots.result.map(|ResultRoot { root, measure, .. }| {
        let role = if PathCondition::default().is_non_negative(root) { Role::Expectation } else { Role::Signed };
        call(root, role, format!("mean {measure} of the result of {subject}"))
    });
    let lettered =
        [(Some(&cost), "T"), (termination.as_ref(), "M"), (second_moment.as_ref(), "S"), (result.as_ref(), "R")];
    let (roots, letters): (Vec<_>, Vec<_>) =
        lettered.into_iter().filter_map(|(root, letter)| Some((root?, letter))).unzip();
    let mut unknowns = reachable(&system, &roots);
    if second_moment.is_some() || result.is_some() {
        redundancy::remove(&mut system, &unknowns, &roots.iter().flat_map(|root| root.unknowns()).collect());
        unknowns = reachable(&system, &roots);
    }
    unknowns.iter().all(|unknown| has_monotone_alternatives(&system.equation(*unknown).body)).then_some(())?;

    let lister = Lister::new(problem, &system, &unknowns, &roots, &letters);
    let mut equations = Vec::new();
    for unknown in &unknowns {
        equations.extend(lister.equations(*unknown, Side::Upper)?);
    }
    for unknown in unknowns.iter().filter(|unknown| lister.bounded.contains(unknown)) {
        equations.extend(lister.equations(*unknown, Side::Lower)?);
    }
    let arranger = Arranger::new(&problem.symbols, &problem.sizes, PathCondition::default());
    let arranger = arranger.with_unknowns(&lister.names, Side::Upper);
    let [termination, second_moment, result] =
        [termination, second_moment, result].map(|root| arranger.formula(&root?));
    let cost = arranger.formula(&cost)?;
    let naming = Naming { names: lister.names, lower_names: lister.lower_names };
    Some(Listing { equations, cost, termination, second_moment, result, naming })
}

/// The root if it is one plain call, or else the call of a new equation for it.
fn as_call(problem: &Problem, system: &mut System, root: &Expr, role: Role, meaning: String) -> Expr {
    let is_plain = |argument: &Expr| argument.atoms().iter().all(|atom| atom.as_var().is_some());
    if let Some(Kind::Call(unknown, arguments)) = root.as_atom().map(Atom::kind)
        && system.equation(*unknown).role != Role::Result
        && arguments.iter().all(is_plain)
    {
        return root.clone();
    }
    let params: Vec<_> = problem.sizes.iter().map(|(var, _)| var.clone()).collect();
    let arguments = params.iter().map(Expr::var).collect();
    let equation =
        recurrence::Equation { name: String::new(), meaning, role, params, domain: Vec::new(), body: root.clone() };
    Expr::call(system.declare(equation, if role == Role::Signed { Sort::Real } else { Sort::NonNegative }), arguments)
}

/// Each root's unknown, and then those that it needs, nearest first.
fn reachable(system: &System, roots: &[&Expr]) -> Vec<Unknown> {
    let (mut found, mut seen, mut done) = (Vec::new(), BTreeSet::new(), 0);
    for root in roots {
        found.extend(root.unknowns().into_iter().filter(|unknown| seen.insert(*unknown)));
        while let Some(&next) = found.get(done) {
            found.extend(system.equation(next).body.unknowns().into_iter().filter(|unknown| seen.insert(*unknown)));
            done += 1;
        }
    }
    found
}

/// A hint as a name: `length l` becomes `length_l`.
pub fn identifier(hint: &str, fallback: &str) -> String {
    let words = hint.split(|letter: char| !letter.is_alphanumeric() && letter != '\'').filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("_");
    if name.starts_with(char::is_alphabetic) { name } else { fallback.to_owned() }
}

struct Lister<'a> {
    system: &'a System,
    /// The only variables beside its parameters that an equation can be written with.
    symbols: &'a [(Var, String)],
    /// The user's names for the parameters that the roots pass the sizes to.
    size_names: BTreeMap<(Unknown, Var), String>,
    bounded: BTreeSet<Unknown>,
    names: BTreeMap<Unknown, String>,
    /// The same, but for the smallest values.
    lower_names: BTreeMap<Unknown, String>,
    /// The values of `names`, to look them up.
    unknowns_named: BTreeSet<String>,
    helpers: RefCell<Helpers>,
}

impl<'a> Lister<'a> {
    fn new(problem: &'a Problem, system: &'a System, unknowns: &[Unknown], roots: &[&Expr], letters: &[&str]) -> Self {
        let mut size_names = BTreeMap::new();
        for root in roots {
            let Some(Kind::Call(unknown, arguments)) = root.as_atom().map(Atom::kind) else { continue };
            for (size, name) in &problem.sizes {
                let places = system.equation(*unknown).params.iter().zip(arguments);
                if let [(param, _)] = places.filter(|(_, value)| value.as_var() == Some(size)).collect::<Vec<_>>()[..] {
                    size_names.insert((*unknown, param.clone()), name.clone());
                }
            }
        }
        let mut taken: BTreeSet<_> = problem.symbols.iter().chain(&problem.sizes).map(|(_, n)| n.clone()).collect();
        taken.insert("H".to_owned());
        let mut claim = |stem: &str| {
            let name = free_name(stem, |name| taken.contains(name));
            taken.insert(name.clone());
            name
        };
        let mut names = BTreeMap::new();
        for (root, letter) in roots.iter().zip(letters) {
            for unknown in root.unknowns() {
                names.entry(unknown).or_insert_with(|| claim(letter));
            }
        }
        for unknown in unknowns {
            names.entry(*unknown).or_insert_with(|| claim(&identifier(&system.equation(*unknown).name, "T")));
        }
        let bounded = bounded_unknowns(system, &unknowns.iter().copied().collect());
        let mut lower_names = names.clone();
        lower_names.extend(bounded.iter().map(|unknown| (*unknown, claim(&format!("{}_min", names[unknown])))));
        let helpers = RefCell::new(Helpers { taken, made: Vec::new() });
        let unknowns_named = names.values().cloned().collect();
        Lister { system, symbols: &problem.symbols, size_names, bounded, names, lower_names, unknowns_named, helpers }
    }

    fn param_names(&self, unknown: Unknown) -> Vec<(Var, String)> {
        let params = &self.system.equation(unknown).params;
        let given = |param: &Var| self.size_names.get(&(unknown, param.clone()));
        let mut taken: Vec<_> = self.symbols.iter().map(|(_, name)| name.clone()).collect();
        let mut named = Vec::new();
        for param in params {
            let stem = given(param).cloned().unwrap_or_else(|| identifier(param.name(), "n"));
            let is_promised = |name: &str| params.iter().any(|p| p != param && given(p).is_some_and(|n| n == name));
            let is_taken = |name: &str| self.unknowns_named.contains(name) || taken.iter().any(|other| other == name);
            let name = free_name(&stem, |name| is_taken(name) || is_promised(name));
            taken.push(name.clone());
            named.push((param.clone(), name));
        }
        named
    }

    /// The equation of the unknown, and those of the helpers that writing it needs.
    fn equations(&self, unknown: Unknown, extreme: Side) -> Option<Vec<Equation>> {
        let (equation, params) = (self.system.equation(unknown), self.param_names(unknown));
        let (names, relation, side) = match extreme {
            _ if !self.bounded.contains(&unknown) => (&self.names, Stance::Equal, ""),
            Side::Upper => (&self.names, Stance::AtMost, "largest "),
            Side::Lower => (&self.lower_names, Stance::AtLeast, "smallest "),
        };
        // Only a signed equation can fall as a call rises.
        let (mut body, mut names) = (equation.body.clone(), Cow::Borrowed(names));
        if equation.role == Role::Signed && relation != Stance::Equal {
            let others = if extreme == Side::Upper { &self.lower_names } else { &self.names };
            body = oriented(&body, &equation.facts(), &self.bounded)?;
            names.to_mut().extend(others.iter().map(|(unknown, name)| (opposite(*unknown), name.clone())));
        }
        let arranger =
            |facts: PathCondition| Arranger::new(self.symbols, &params, facts).with_unknowns(&names, extreme);
        let known_helpers = self.helpers.borrow().made.len();
        let cases: Vec<Case> = arranger(equation.facts()).with_plain_conditions(&self.helpers).cases(&body)?;
        let meaning = format!("{side}{}", equation.meaning);
        let (signature, domain) = signature(unknown, equation, &arranger(PathCondition::default()))?;
        let name = &names[&unknown];
        let params = params.iter().map(|(_, name)| name.clone()).collect();
        let mirrors = (relation == Stance::AtLeast).then(|| self.names[&unknown].clone());
        let mut equations =
            vec![Equation { name: name.clone(), params, meaning, domain, relation, mirrors, signature, cases }];
        equations.extend(helper_equations(&self.helpers.borrow().made[known_helpers..], name));
        Some(equations)
    }
}

/// With the domain, where that is not everything.
pub fn signature(
    unknown: Unknown,
    equation: &recurrence::Equation,
    arranger: &Arranger,
) -> Option<(Signature, Option<Condition>)> {
    let domain = PathCondition::default().simplify_cond(&Cond::all(equation.domain.iter().cloned()));
    let domain = if domain == Cond::TRUE { None } else { Some(arranger.condition(&domain)?) };
    let sorts = equation.params.iter().map(Var::sort).collect();
    Some((Signature::Unknown { role: equation.role, sorts, sort: unknown.sort }, domain))
}

pub fn helper_equations(helpers: &[Helper], owner: &str) -> Vec<Equation> {
    let equation = |helper: &Helper| Equation {
        name: helper.name.clone(),
        params: helper.params.clone(),
        meaning: format!("a term of {owner}"),
        relation: Stance::Equal,
        mirrors: None,
        domain: None,
        signature: Signature::Term { sorts: helper.sorts.clone() },
        cases: helper.cases.clone(),
    };
    helpers.iter().map(equation).collect()
}
