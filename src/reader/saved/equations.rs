//! Gives the equations of a report their values, each together with its terms and its mirror.
//!
//! `T <= max(a, b)` and `T_min >= min(a, b)` both come out as a choice between `a` and `b`. Where the two differ, the
//! unknown is a choice between their right sides, and so lies between them as the report says.

use super::choices::{Chooser, Rule};
use super::premises::Coverage;
use super::variables::{sort, unknown_word};
use super::written::{Listing, Phrase, Written, in_formula};
use crate::algebra::{Cond, Expr, PathCondition, Sort, Unknown, Var};
use crate::base::diagnostic::{Diagnostic, quoted};
use crate::reader::lower::{Callee, Choices, Lowered, Lowering};
use crate::reader::schema::Text;
use crate::reader::shape::is_monotone;
use crate::reader::token::Builtin;
use crate::reader::tree::Node;
use crate::recurrence::schema::role_named;
use crate::recurrence::{Equation, Role, System, sites};

pub struct Reader<'l, 'a> {
    listing: &'l Listing<'a>,
    chooser: &'l Chooser<'l, 'a>,
    /// What the equations without a mirror choose by.
    function: Option<Builtin>,
    declared: Vec<(Unknown, &'l Written<'a>)>,
    pub lowering: Lowering,
    pub system: System,
}

/// Stands where no case of a term applies, so that the facts there can be found.
const GAP: Unknown = Unknown { index: usize::MAX, sort: Sort::Real };

type Cases = Vec<(Cond, Expr)>;

/// The last case is taken wherever no other is.
fn joined(cases: &Cases) -> Expr {
    let last = cases.last().map_or_else(Expr::undefined, |(_, value)| value.clone());
    cases.iter().rev().skip(1).fold(last, |rest, (when, value)| Expr::ite(when.clone(), value.clone(), rest))
}

fn coverage(cases: &Cases) -> Cond {
    Cond::any(cases.iter().map(|(when, _)| when.clone()))
}

/// A choice between two values. What they share stays outside it, unless the rest could then be negative.
fn either(largest: &Expr, smallest: &Expr, facts: &PathCondition) -> Expr {
    if facts.is_zero(&(largest - smallest)) {
        return largest.clone();
    }
    let others = smallest.collect(|_| true);
    let shared = largest.collect(|_| true).into_iter().filter_map(|(monomial, weight)| {
        let (_, other) = others.iter().find(|(other, _)| *other == monomial)?;
        Some(Expr::monomial(&monomial) * Expr::rational(weight.as_rational()?.min(other.as_rational()?)))
    });
    let (shared, whole): (Expr, _) = (shared.sum(), [largest.clone(), smallest.clone()]);
    let rests = whole.clone().map(|value| value - &shared);
    let is_safe = rests.iter().chain([&shared]).all(|part| is_monotone(part, facts, &[]));
    if is_safe { shared + Expr::either(rests.into()) } else { Expr::either(whole.into()) }
}

/// A choice between the two, case by case if they have the same cases.
fn between(largest: &Cases, smallest: &Cases, facts: &PathCondition) -> Expr {
    if !largest.iter().map(|(when, _)| when).eq(smallest.iter().map(|(when, _)| when)) {
        return either(&joined(largest), &joined(smallest), facts);
    }
    let case = |((when, largest), (_, smallest)): (&(Cond, Expr), &(Cond, Expr))| {
        (when.clone(), either(largest, smallest, &facts.and(when)))
    };
    joined(&largest.iter().zip(smallest).map(case).collect())
}

impl<'l, 'a> Reader<'l, 'a> {
    /// Declares the unknowns. The scope has the symbols.
    pub fn new(
        listing: &'l Listing<'a>,
        chooser: &'l Chooser<'l, 'a>,
        function: Option<Builtin>,
        scope: Vec<(String, Expr)>,
    ) -> Lowered<Self> {
        let (mut lowering, mut system, mut declared) =
            (Lowering { scope, ..Lowering::default() }, System::default(), Vec::new());
        let is_own = |one: &&Written| !one.definition.is_term() && !chooser.originals.contains_key(one.name());
        for one in listing.equations.iter().filter(is_own) {
            let (definition, mirror) = (one.definition, chooser.mirrors.get(one.name()));
            let named = |word: &str| role_named(word).ok_or_else(|| unknown_word("role", word));
            let role = definition.role.as_deref().map_or(Ok(Role::Expectation), named)?;
            let value_sort = definition.sort.as_deref().map_or(Ok(role.usual_sort()), sort)?;
            let param = |(at, name): (usize, &String)| {
                Ok(Var::fresh(name, definition.types.get(at).map_or(Ok(Sort::Nat), |word| sort(word))?))
            };
            let params = one.params.iter().enumerate().map(param).collect::<Lowered<_>>()?;
            let meaning = definition.meaning.as_ref().map_or("", |meaning| &meaning.0);
            let meaning = meaning.strip_prefix("largest ").filter(|_| mirror.is_some()).unwrap_or(meaning).to_owned();
            let equation =
                Equation { name: one.name().to_owned(), meaning, role, params, domain: Vec::new(), body: Expr::zero() };
            let unknown = system.declare(equation, value_sort);
            for name in [one].into_iter().chain(mirror.copied()).map(Written::name) {
                lowering.callees.insert(name.to_owned(), Callee::Unknown(unknown, one.params.len()));
            }
            declared.push((unknown, one));
        }
        Ok(Reader { listing, chooser, function, declared, lowering, system })
    }

    /// Fills in the equations, and says for each unknown where its cases apply.
    pub fn define(&mut self, sizes: &[Text]) -> Lowered<Vec<(Unknown, Coverage)>> {
        let (mut all, function) = (Vec::new(), self.function);
        for (unknown, one) in self.declared.clone() {
            let mirror = self.chooser.mirrors.get(one.name()).copied();
            for own in [one].into_iter().chain(mirror) {
                let is_stray = |name: &&str| {
                    !own.params.iter().any(|param| param == name) && sizes.iter().any(|size| size.0 == *name)
                };
                if let Some(size) = own.trees().flat_map(Node::free_names).filter_map(Node::name).find(is_stray) {
                    let (name, size) = (quoted(own.name()), quoted(size));
                    return Err(Diagnostic::new(format!(
                        "the equation of {name} uses {size}, which is not among its `params`"
                    )));
                }
            }
            let params = self.system.equation(unknown).params.clone();
            let domain = self.over(one, &params, |reader| {
                one.domain.as_ref().map_or(Ok(Cond::TRUE), |domain| reader.cond(domain))
            })?;
            let facts = PathCondition::of([&domain]);
            let mut gaps = Vec::new();
            let mut read = |own, function: Option<Builtin>, image| {
                let rule = function.map(|function| self.chooser.rule(own, function, image));
                gaps.extend(self.gaps(own, &params, rule.as_ref(), &facts)?);
                self.define_terms(own.trees(), rule.as_ref(), false)?;
                self.cases(own, &params, rule.as_ref())
            };
            let (body, cases) = match mirror {
                None => read(one, function, None).map(|cases| (joined(&cases), coverage(&cases)))?,
                Some(mirror) => {
                    let largest = read(one, Some(Builtin::Max), Some(mirror))?;
                    let smallest = read(mirror, Some(Builtin::Min), Some(one))?;
                    (between(&largest, &smallest, &facts), Cond::all([coverage(&largest), coverage(&smallest)]))
                }
            };
            let equation = self.system.equation_mut(unknown);
            (equation.body, equation.domain) = (body, facts.conds().to_vec());
            all.push((unknown, Coverage { cases, gaps }));
        }
        self.lowering.choices = Choices::default();
        Ok(all)
    }

    pub fn root(&mut self, root: &Phrase) -> Lowered {
        self.define_terms([&root.tree].into_iter(), None, false)?;
        self.expr(root, Choices::default())
    }

    /// The facts at each place where the equation may use a term outside its cases.
    fn gaps(
        &mut self,
        one: &Written,
        params: &[Var],
        rule: Option<&Rule>,
        facts: &PathCondition,
    ) -> Lowered<Vec<PathCondition>> {
        if self.listing.terms_of(one.trees()).is_empty() {
            return Ok(Vec::new());
        }
        self.define_terms(one.trees(), rule, true)?;
        let calls = sites(&joined(&self.cases(one, params, rule)?), facts);
        Ok(calls.into_iter().filter(|site| site.unknown == GAP).map(|site| site.facts).collect())
    }

    fn define_terms<'t>(
        &mut self,
        trees: impl Iterator<Item = &'t Node>,
        rule: Option<&Rule>,
        marks_gaps: bool,
    ) -> Lowered<()>
    where
        'l: 't,
    {
        for term in self.listing.terms_of(trees) {
            // Whatever it is called with takes their place, so nothing may be concluded from their sort.
            let params: Vec<_> = term.params.iter().map(|name| Var::fresh(name, Sort::Real)).collect();
            let mut cases = self.cases(term, &params, rule)?;
            cases.extend(marks_gaps.then(|| (Cond::TRUE, Expr::call(GAP, params.iter().map(Expr::var).collect()))));
            self.lowering.callees.insert(term.name().to_owned(), Callee::Term(params, joined(&cases)));
        }
        Ok(())
    }

    fn cases(&mut self, one: &Written, params: &[Var], rule: Option<&Rule>) -> Lowered<Cases> {
        self.over(one, params, |reader| {
            let cases = one.cases.iter().map(|case| {
                let choices = rule.map(|rule| reader.chooser.in_case(case, rule)).transpose()?;
                Ok((reader.cond(&case.when)?, reader.expr(&case.value, choices.unwrap_or_default())?))
            });
            cases.collect()
        })
    }

    /// Runs a task with these variables for the parameters of the equation.
    fn over<T>(&mut self, one: &Written, params: &[Var], task: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.lowering.scope.len();
        self.lowering.scope.extend(one.params.iter().cloned().zip(params.iter().map(Expr::var)));
        let result = task(self);
        self.lowering.scope.truncate(outer);
        result
    }

    fn expr(&mut self, phrase: &Phrase, choices: Choices) -> Lowered {
        (self.lowering.text, self.lowering.choices) = (phrase.text.to_owned(), choices);
        self.lowering.expr(&phrase.tree).map_err(|fault| in_formula(fault, phrase.text))
    }

    fn cond(&mut self, phrase: &Phrase) -> Lowered<Cond> {
        (self.lowering.text, self.lowering.choices) = (phrase.text.to_owned(), Choices::default());
        self.lowering.cond(&phrase.tree).map_err(|fault| in_formula(fault, phrase.text))
    }
}
