//! The sizes and symbols of a report, each with the set that it ranges over, and what `--set` and `--param` make of them.
//!
//! The first reports do not state the types of their sizes. A size then ranges as widely as the roots allow: in
//! `T(n)`, where `T` takes an `int`, `n` is an `int`. What is proved there is true of any narrower type too.

use super::premises::{admission, lies_in};
use super::written::{Phrase, Vocabulary, in_formula};
use crate::algebra::{Cond, Expr, PathCondition, Sort, Var};
use crate::base::diagnostic::{Diagnostic, quoted};
use crate::reader::Request;
use crate::reader::lower::{Lowered, Lowering};
use crate::reader::schema::{Report, Symbol};
use crate::recurrence::schema::sort_named;
use crate::recurrence::{Equation, Site, System, sites};

/// From the narrowest to the widest.
const REAL_SORTS: [Sort; 5] = [Sort::Probability, Sort::Positive, Sort::Unit, Sort::NonNegative, Sort::Real];

pub fn unknown_word(key: &str, word: &str) -> Diagnostic {
    Diagnostic::new(format!("{} is not a {key} that a report can have", quoted(word)))
}

pub fn sort(word: &str) -> Lowered<Sort> {
    sort_named(word).ok_or_else(|| unknown_word("type", word))
}

/// The narrowest sort that holds all of the symbol's range.
fn symbol_sort(symbol: &Symbol, vocabulary: &Vocabulary) -> Lowered<Sort> {
    let stated = sort(&symbol.sort)?;
    let Some(range) = &symbol.range else {
        // As for a `param`.
        return Ok(if stated == Sort::Real { Sort::Positive } else { stated });
    };
    let value = Expr::var(&Var::fresh(&symbol.name.0, if stated.is_integer() { Sort::Int } else { Sort::Real }));
    let mut lowering = Lowering { text: range.0.clone(), ..Lowering::default() };
    lowering.scope.push((symbol.name.0.clone(), value.clone()));
    let range = lowering.cond(&vocabulary.condition(&range.0)?.tree).map_err(|fault| in_formula(fault, &range.0))?;
    let (facts, sorts) =
        (PathCondition::of([&range]), if stated.is_integer() { &[Sort::Nat, Sort::Int][..] } else { &REAL_SORTS });
    let narrowest = sorts.iter().copied().find(|sort| *sort != Sort::Unit && facts.proves(&lies_in(&value, *sort)));
    Ok(narrowest.unwrap_or(Sort::Real))
}

#[derive(Default)]
pub struct Variables {
    pub sizes: Vec<Var>,
    pub symbols: Vec<Var>,
    pub invented: Vec<Var>,
    /// Each name with its variable, or with the number that it is set to.
    pub scope: Vec<(String, Expr)>,
    set: Vec<(String, Expr)>,
}

impl Variables {
    /// The symbols. The sizes are added once the equations are declared.
    pub fn new(report: &Report, vocabulary: &Vocabulary, request: &Request) -> Lowered<Self> {
        let declared: Vec<_> = report.params.iter().chain(report.symbols.iter().map(|symbol| &symbol.name)).collect();
        if let Some((_, twice)) =
            declared.iter().enumerate().find(|(at, name)| declared[..*at].iter().any(|other| other.0 == name.0))
        {
            return Err(Diagnostic::new(format!("the report declares {} twice", quoted(&twice.0))));
        }
        for name in request.set.iter().map(|(name, _)| name).chain(request.sizes) {
            let own = spelling(report, name);
            if report.set.contains_key(own) && !declared.iter().any(|other| other.0 == own) {
                let fault = Diagnostic::new(format!("{} was fixed when the report was made", quoted(name)));
                return Err(fault.hint("make the report again without that `--set`"));
            } else if !declared.iter().any(|other| other.0 == own) {
                return Err(Diagnostic::new(format!("the report has no size or symbol {}", quoted(name))));
            }
        }
        let set =
            request.set.iter().map(|(name, value)| (spelling(report, name).to_owned(), Expr::rational(value.clone())));
        let mut variables = Variables { set: set.collect(), ..Variables::default() };
        for symbol in &report.symbols {
            let var = variables.declare(&symbol.name.0, symbol_sort(symbol, vocabulary)?)?;
            variables.invented.extend(var.clone().filter(|_| symbol.invented));
            variables.symbols.extend(var);
        }
        Ok(variables)
    }

    /// A size that `--param` leaves out joins the symbols.
    pub fn add_sizes(&mut self, report: &Report, sorts: &[Sort], request: &Request) -> Lowered<()> {
        let is_named = |size: &str| request.sizes.iter().any(|name| spelling(report, name) == size);
        let is_any_named = report.params.iter().any(|size| is_named(&size.0));
        for (name, sort) in report.params.iter().zip(sorts) {
            let var = self.declare(&name.0, *sort)?;
            if is_named(&name.0) || !is_any_named { &mut self.sizes } else { &mut self.symbols }.extend(var);
        }
        Ok(())
    }

    /// The variable, unless it is set.
    fn declare(&mut self, name: &str, sort: Sort) -> Lowered<Option<Var>> {
        let (var, fixed) = (Var::fresh(name, sort), self.set.iter().find(|(other, _)| other == name));
        if fixed.is_some_and(|(_, value)| lies_in(value, sort) != Cond::TRUE) {
            return Err(Diagnostic::new(format!("--set gives {} a value outside its range", quoted(name))));
        }
        self.scope.push((name.to_owned(), fixed.map_or_else(|| Expr::var(&var), |(_, value)| value.clone())));
        Ok(fixed.is_none().then_some(var))
    }
}

/// How the report spells a name that the program may have spelt otherwise.
fn spelling<'a>(report: &'a Report, name: &'a str) -> &'a str {
    report.names.iter().find(|(_, old)| old.0 == name).map_or(name, |(new, _)| new)
}

/// The roots of a program are inside the domains at every size. Those of a recurrence have a value only where they are.
pub fn size_sorts(
    report: &Report,
    roots: &[&Phrase],
    is_of_program: bool,
    system: &System,
    lowering: &mut Lowering,
) -> Lowered<Vec<Sort>> {
    match &report.types {
        Some(types) if types.len() == report.params.len() => return types.iter().map(|word| sort(word)).collect(),
        Some(_) => return Err(Diagnostic::new("the `types` of the report are not as many as its `params`")),
        None => {}
    }
    let is_admitted = |site: &Site| {
        let callee = system.equation(site.unknown);
        let domain = if is_of_program { callee.domain.clone() } else { Vec::new() };
        site.facts.proves(&admission(&Equation { domain, ..callee.clone() }, &site.arguments))
    };
    let mut sorts = vec![Sort::Nat; report.params.len()];
    for (at, size) in report.params.iter().enumerate() {
        let is_used = roots.iter().any(|root| root.tree.mentions(&size.0));
        let mut fits = |candidate: &Sort| {
            let sort = |place: usize| if place == at { *candidate } else { sorts[place] };
            let sizes = report.params.iter().enumerate();
            let sizes = sizes.map(|(place, name)| (name.0.clone(), Expr::var(&Var::fresh(&name.0, sort(place)))));
            let values = lowering.with(sizes.collect(), |inner| {
                roots.iter().map(|root| inner.expr(&root.tree)).collect::<Lowered<Vec<_>>>()
            });
            values.is_ok_and(|values| {
                values.iter().flat_map(|value| sites(value, &PathCondition::default())).all(|site| is_admitted(&site))
            })
        };
        sorts[at] = [Sort::Real, Sort::NonNegative, Sort::Int]
            .into_iter()
            .find(|sort| is_used && fits(sort))
            .unwrap_or(Sort::Nat);
    }
    Ok(sorts)
}
