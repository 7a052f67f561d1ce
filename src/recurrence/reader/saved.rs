//! Reads the equations of a YAML or JSON report back into a system.
//!
//! `T <= max(a, b)` with its twin `T_min >= min(a, b)` becomes one unknown with the alternatives `a` and `b` again,
//! and an equation that only names a term goes back into the sum that it came from.

use std::collections::BTreeMap;

use super::bases::sample;
use super::edited;
use super::lexer::{Dialect, tokenise};
use super::lower::{Callee, Choices, Lowered, Lowering};
use super::parser::{Parsed, Parser};
use super::schema::{Definition, MeanResult, Quantity, Report, Symbol, Text, parse};
use super::token::{Builtin, Token, builtin, keyword};
use super::tree::Node;
use super::{Origin, Recurrence, Request, Side};
use crate::algebra::{Cond, Expr, Extreme, Facts, Sort, Var};
use crate::diagnostic::{Diagnostic, quoted};
use crate::recurrence::{Equation, Role, System, sites};
use crate::report::model::{Absence, role_named, sort_named};

/// What is asked of a system beyond the mean.
#[derive(Clone)]
pub struct MomentRoots {
    /// There is one only if the program ends with probability 1.
    pub second_moment: Option<Result<Expr, Absence>>,
    pub result: Option<ResultRoot>,
    pub wants_tail: bool,
}

#[derive(Clone)]
pub struct ResultRoot {
    pub root: Expr,
    /// "value", "length" or "size".
    pub measure: String,
    /// Whether some runs may not end.
    pub is_partial: bool,
}

fn unknown_word(key: &str, word: &str) -> Diagnostic {
    Diagnostic::new(format!("{} is not a {key} that a report can have", quoted(word)))
}

fn sort(word: &str) -> Lowered<Sort> {
    sort_named(word).ok_or_else(|| unknown_word("type", word))
}

struct Reader<'a> {
    report: &'a Report,
    lowering: Lowering,
}

impl Reader<'_> {
    /// Faults name the formula, since a place in it is no place in the file.
    fn read<T>(
        &mut self,
        text: &str,
        parse: fn(&mut Parser) -> Parsed,
        lower: fn(&mut Lowering, &Node) -> Lowered<T>,
    ) -> Lowered<T> {
        let mut attempt = || {
            let mut lexemes = tokenise(text, Dialect::Report)?;
            for lexeme in &mut lexemes {
                let Token::Word(word) = &lexeme.token else { continue };
                lexeme.token = match word.as_str() {
                    _ if self.lowering.scope.iter().any(|(name, _)| name == word) => Token::Name(word.clone()),
                    _ if self.lowering.callees.contains_key(word) => Token::Unknown(word.clone()),
                    "H" => Token::Function(Builtin::Harmonic),
                    _ => builtin(word)
                        .map(Token::Function)
                        .or(keyword(word).map(Token::Key))
                        .unwrap_or(Token::Name(word.clone())),
                };
            }
            let mut parser = Parser::new(text, &lexemes);
            parser.is_report = true;
            let node = parse(&mut parser)?;
            parser.expect(&Token::End, "the end of the formula")?;
            self.lowering.text = text.to_owned();
            lower(&mut self.lowering, &node)
        };
        attempt().map_err(|fault| Diagnostic::new(fault.headline).hint(format!("in the formula {}", quoted(text))))
    }

    fn expr(&mut self, text: &str) -> Lowered {
        self.read(text, |parser| parser.formula(), Lowering::expr)
    }

    fn cond(&mut self, text: &str) -> Lowered<Cond> {
        self.read(text, |parser| parser.condition(), Lowering::cond)
    }

    fn moments(&mut self) -> Lowered<MomentRoots> {
        let Report { variance, result, tail, .. } = self.report;
        let mut roots = MomentRoots { second_moment: None, result: None, wants_tail: tail.is_some() };
        if let Some(variance) = variance {
            let reason =
                variance.reason.as_ref().map_or("the report has no `second_moment`", |reason| &reason.0).to_owned();
            let root = variance.second_moment.as_ref().map(|root| self.expr(&root.0)).transpose()?;
            roots.second_moment = Some(root.ok_or(Absence { is_undefined: variance.defined == Some(false), reason }));
        }
        if let Some(MeanResult { root: Some(root), measure, partial }) = result {
            let measure = measure.as_deref().unwrap_or("value").to_owned();
            if !["value", "length", "size"].contains(&measure.as_str()) {
                return Err(unknown_word("measure", &measure));
            }
            roots.result = Some(ResultRoot { root: self.expr(&root.0)?, measure, is_partial: *partial });
        }
        Ok(roots)
    }

    fn params(definition: &Definition, usual: Sort) -> Lowered<Vec<Var>> {
        let param = |(at, name): (usize, &Text)| {
            Ok(Var::fresh(&name.0, definition.types.get(at).map_or(Ok(usual), |word| sort(word))?))
        };
        definition.params.iter().enumerate().map(param).collect()
    }

    /// The right side, the domain, and the condition that some case applies.
    fn body(&mut self, definition: &Definition, params: &[Var]) -> Lowered<(Expr, Cond, Cond)> {
        let outer = self.lowering.scope.len();
        self.lowering.scope.extend(params.iter().map(|param| (param.name().to_owned(), Expr::var(param))));
        let domain = definition.domain.as_ref().map_or(Ok(Cond::TRUE), |domain| self.cond(&domain.0))?;
        let cases = definition.cases.iter().map(|case| Ok((self.cond(&case.when.0)?, self.expr(&case.value.0)?)));
        let mut cases = cases.collect::<Lowered<Vec<_>>>()?;
        self.lowering.scope.truncate(outer);
        let covered = Cond::any(cases.iter().map(|(when, _)| when.clone()));
        let (_, last) =
            cases.pop().ok_or_else(|| Diagnostic::new(format!("{} has no cases", quoted(&definition.name.0))))?;
        Ok((cases.into_iter().rev().fold(last, |rest, (when, value)| Expr::ite(when, value, rest)), domain, covered))
    }

    /// In a report on a program, `max` under `<=` is a choice unless the twin under `>=` has the same `max`.
    fn choices(&self, definition: &Definition, extreme: Extreme) -> Choices {
        let twin_name = format!("{}_min", definition.name.0);
        let twin = self
            .report
            .equations
            .iter()
            .find(|other| other.name.0 == twin_name && other.relation.as_deref() == Some(">="));
        let unless_in = twin.map(|twin| {
            twin.cases.iter().flat_map(|case| [&*case.when.0, &*case.value.0]).collect::<Vec<_>>().join(" ")
        });
        Choices { function: Some(if extreme == Extreme::Largest { Builtin::Max } else { Builtin::Min }), unless_in }
    }
}

pub fn read(text: &str, request: &Request) -> Lowered<Recurrence> {
    let report = parse(text)?;
    let respelt =
        |name: &String| report.names.iter().find(|(_, old)| old.0 == *name).map_or(name, |(new, _)| new).clone();
    let set: Vec<_> = request.set.iter().map(|(name, value)| (respelt(name), value.clone())).collect();
    let request = Request { sizes: request.sizes, set: &set };
    let mut reader = Reader { report: &report, lowering: Lowering::default() };
    let (mut sizes, mut symbols, mut invented) = (Vec::new(), Vec::new(), Vec::new());
    let declared = report.params.iter().map(|name| Ok((&name.0, Sort::Nat, None)));
    let declared =
        declared.chain(report.symbols.iter().map(|symbol| Ok((&symbol.name.0, symbol_sort(symbol)?, Some(symbol)))));
    for (name, sort, symbol) in declared.collect::<Lowered<Vec<_>>>()? {
        let var = Var::fresh(name, sort);
        let fixed = request.set.iter().find(|(other, _)| other == name).map(|(_, value)| Expr::rational(value.clone()));
        if let Some(value) = &fixed
            && !fits(value, sort)
        {
            return Err(Diagnostic::new(format!("--set gives {} a value outside its range", quoted(name))));
        }
        reader.lowering.scope.push((name.clone(), fixed.clone().unwrap_or_else(|| Expr::var(&var))));
        invented.extend(symbol.filter(|symbol| symbol.invented && fixed.is_none()).map(|_| var.clone()));
        if symbol.is_some() { &mut symbols } else { &mut sizes }.extend(fixed.is_none().then_some(var));
    }
    let is_declared = |name: &String| reader.lowering.scope.iter().any(|(other, _)| other == name);
    if let Some(name) = request.set.iter().map(|(name, _)| name).chain(request.sizes).find(|name| !is_declared(name)) {
        return Err(Diagnostic::new(format!("the report has no size or symbol {}", quoted(name))));
    }

    // `solve` repeats the twins of a report on a program.
    let has_relation = |relation| report.equations.iter().any(|one| one.relation.as_deref() == Some(relation));
    let is_typed = report.solution.is_some() && !(has_relation("<=") && has_relation(">="));
    let has = |word: &str| report.equations.iter().flat_map(|one| &one.cases).any(|case| case.value.0.contains(word));
    let extreme = if is_typed && (has("min(") || has("minimum(")) && !has("max(") && !has("maximum(") {
        Extreme::Smallest
    } else {
        Extreme::Largest
    };
    let (mut system, mut declared) = (System::default(), Vec::new());
    let (terms, definitions): (Vec<_>, Vec<_>) =
        report.equations.iter().partition(|one| one.role.as_deref() == Some("term"));
    for definition in definitions {
        let role = definition
            .role
            .as_deref()
            .map_or(Ok(Role::Expectation), |word| role_named(word).ok_or_else(|| unknown_word("role", word)))?;
        let value_sort = definition.sort.as_deref().map_or(Ok(role.usual_sort()), sort)?;
        let (name, params) = (definition.name.0.clone(), Reader::params(definition, Sort::Nat)?);
        let meaning =
            definition.meaning.as_ref().map_or("", |meaning| meaning.0.trim_start_matches("largest ")).to_owned();
        let equation = Equation { name: name.clone(), meaning, role, params, domain: Vec::new(), body: Expr::zero() };
        let unknown = system.declare(equation, value_sort);
        if reader.lowering.callees.insert(name, Callee::Unknown(unknown, definition.params.len())).is_some() {
            return Err(Diagnostic::new(format!("the report defines {} twice", quoted(&definition.name.0))));
        }
        declared.push((unknown, definition));
    }
    for definition in terms {
        reader.lowering.choices = Choices { function: Some(Builtin::Max), unless_in: None };
        let params = Reader::params(definition, Sort::Int)?;
        // A term of a twin may take a `minimum`, and is not needed.
        if let Ok((body, ..)) = reader.body(definition, &params) {
            reader.lowering.callees.insert(definition.name.0.clone(), Callee::Term(params, body));
        }
    }
    let is_twin = |one: &Definition| !is_typed && one.relation.as_deref() == Some(">=") && one.name.0.contains("_min");
    declared.retain(|(_, definition)| !is_twin(definition));
    let (mut coverage, mut sides) = (BTreeMap::new(), Vec::new());
    for (unknown, definition) in &declared {
        reader.lowering.choices = reader.choices(definition, extreme);
        match definition.relation.as_deref() {
            None | Some("=") => {}
            Some("<=") if reader.lowering.choices.unless_in.is_some() => {}
            Some("<=") => sides.push(Side::Upper),
            Some(">=") => sides.push(Side::Lower),
            Some(other) => return Err(unknown_word("relation", other)),
        }
        let (body, domain, covered) = reader.body(definition, &system.equation(*unknown).params.clone())?;
        if let Some(size) = sizes.iter().find(|size| body.mentions(size)) {
            let (name, size) = (quoted(&definition.name.0), quoted(size.name()));
            return Err(Diagnostic::new(format!(
                "the equation of {name} uses {size}, which is not among its `params`"
            )));
        }
        let equation = system.equation_mut(*unknown);
        (equation.body, equation.domain) = (body, Facts::of([&domain]).conds().to_vec());
        coverage.insert(*unknown, covered);
    }
    let side = sides.first().copied().unwrap_or(Side::Both);
    if sides.iter().any(|other| *other != side) {
        return Err(Diagnostic::new("the bounds of the report point both ways, so nothing follows from them together"));
    }

    reader.lowering.choices = Choices::default();
    let root_of = |quantity: &Option<Quantity>| quantity.as_ref()?.root.as_ref().map(|root| root.0.clone());
    let root = root_of(&report.solution).or(root_of(&report.cost));
    let root =
        reader.expr(&root.ok_or_else(|| Diagnostic::new("the report has no `root` under `cost` or `solution`"))?)?;
    let termination = root_of(&report.termination).map(|root| reader.expr(&root)).transpose()?;
    let moments = Box::new(reader.moments()?);
    let beyond = moments.second_moment.iter().flatten().chain(moments.result.iter().map(|result| &result.root));
    let roots = [&root].into_iter().chain(&termination).chain(beyond).flat_map(Expr::unknowns).collect();
    let point: Vec<_> = symbols.iter().chain(&sizes).map(|var| (var.clone(), sample(var, &Facts::default()))).collect();
    for unknown in system.graph(&roots).nodes() {
        let fault = || {
            Diagnostic::new(format!("the root depends on the lower bound {}", quoted(&system.equation(unknown).name)))
        };
        edited::check(&system, system.equation(unknown), coverage.get(&unknown).ok_or_else(fault)?, &point)?;
    }
    let admitted =
        sites(&root, &Facts::default()).into_iter().map(|site| system.equation(site.unknown).admits(&site.arguments));
    let domain = if is_typed { Facts::default().simplify_cond(&Cond::all(admitted)) } else { Cond::TRUE };
    let origin = match is_typed || side != Side::Both {
        true => Origin::Typed { unknowns: declared.iter().map(|(unknown, _)| *unknown).collect(), extreme },
        false => Origin::Program {
            is_average: report.inputs.as_deref() == Some("random"),
            assumptions: report.assumptions.iter().map(|text| text.0.clone()).collect(),
            moments,
        },
    };
    let domain = Facts::of([&domain]).conds().to_vec();
    let (name, meaning, params) = ("root".to_owned(), String::new(), sizes.clone());
    let asked = Equation { name, meaning, role: Role::Signed, params, domain: domain.clone(), body: root.clone() };
    edited::check(&system, &asked, &Cond::TRUE, &point)?;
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
        conventions: Vec::new(),
    })
}

fn symbol_sort(symbol: &Symbol) -> Lowered<Sort> {
    let range = symbol.range.as_ref().map(|range| range.0.as_str());
    match symbol.sort.as_str() {
        "real" if range == Some("true") => Ok(Sort::Real),
        "real" if range.is_some_and(|range| range.ends_with(">= 0")) => Ok(Sort::NonNegative),
        "real" => Ok(Sort::Positive),
        other => sort(other),
    }
}

fn fits(value: &Expr, sort: Sort) -> bool {
    let facts = Facts::default();
    match sort {
        Sort::Nat => value.is_integer() && facts.is_non_negative(value),
        Sort::Probability => facts.is_positive(value) && facts.is_positive(&(Expr::one() - value)),
        Sort::Positive => facts.is_positive(value),
        other => !other.is_non_negative() || facts.is_non_negative(value),
    }
}
