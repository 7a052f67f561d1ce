//! The equations of a report as trees, before they have a value.
//!
//! A term is a name for part of an equation. The first reports let one use a name of that equation without taking it
//! as a parameter, so `B(i)` with the case `n = 2` is read as `B(i, n)`.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::diagnostic::{Diagnostic, quoted};
use crate::reader::lexer::{Dialect, tokenise};
use crate::reader::lower::Lowered;
use crate::reader::parser::{Parsed, Parser};
use crate::reader::schema::{self, Definition, Report};
use crate::reader::token::{Builtin, Token, builtin, keyword};
use crate::reader::tree::{Node, Op};

/// A formula or a condition.
pub struct Phrase<'a> {
    pub text: &'a str,
    pub tree: Node,
}

pub struct Case<'a> {
    pub when: Phrase<'a>,
    pub value: Phrase<'a>,
    pub choices: Option<&'a [usize]>,
}

pub struct Written<'a> {
    pub definition: &'a Definition,
    pub params: Vec<String>,
    pub domain: Option<Phrase<'a>>,
    pub cases: Vec<Case<'a>>,
}

/// Names the formula, since a place in it is no place in the file.
pub fn in_formula(fault: Diagnostic, text: &str) -> Diagnostic {
    Diagnostic::new(fault.headline).hint(format!("in the formula {}", quoted(text)))
}

/// The words that a report gives a meaning. They hide the functions and keywords of typed recurrences.
#[derive(Clone, Default)]
pub struct Vocabulary<'a> {
    pub variables: BTreeSet<&'a str>,
    pub unknowns: BTreeSet<&'a str>,
}

impl<'a> Vocabulary<'a> {
    pub fn of(report: &'a Report) -> Self {
        let globals = report.params.iter().chain(report.symbols.iter().map(|symbol| &symbol.name));
        let params = report.equations.iter().flat_map(|one| &one.params);
        Vocabulary {
            variables: globals.chain(params).map(|name| name.0.as_str()).collect(),
            unknowns: report.equations.iter().map(|one| one.name.0.as_str()).collect(),
        }
    }

    pub fn formula<'t>(&self, text: &'t str) -> Lowered<Phrase<'t>> {
        self.phrase(text, |parser| parser.formula())
    }

    pub fn condition<'t>(&self, text: &'t str) -> Lowered<Phrase<'t>> {
        self.phrase(text, |parser| parser.condition())
    }

    fn phrase<'t>(&self, text: &'t str, parse: fn(&mut Parser) -> Parsed) -> Lowered<Phrase<'t>> {
        let attempt = || {
            let mut lexemes = tokenise(text, Dialect::Report)?;
            for lexeme in &mut lexemes {
                let Token::Word(word) = &lexeme.token else { continue };
                lexeme.token = match word.as_str() {
                    name if self.unknowns.contains(name) => Token::Unknown(word.clone()),
                    name if self.variables.contains(name) => Token::Name(word.clone()),
                    "H" => Token::Function(Builtin::Harmonic),
                    _ => builtin(word)
                        .map(Token::Function)
                        .or(keyword(word).map(Token::Key))
                        .unwrap_or(Token::Name(word.clone())),
                };
            }
            let mut parser = Parser::new(text, &lexemes);
            parser.is_report = true;
            let tree = parse(&mut parser)?;
            parser.expect(&Token::End, "the end of the formula")?;
            Ok(Phrase { text, tree })
        };
        attempt().map_err(|fault| in_formula(fault, text))
    }

    fn equation(&self, definition: &'a Definition) -> Lowered<Written<'a>> {
        let name = quoted(&definition.name.0);
        let params: Vec<_> = definition.params.iter().map(|param| param.0.clone()).collect();
        if self.variables.contains(definition.name.0.as_str()) {
            return Err(Diagnostic::new(format!("the report uses {name} for both an equation and a variable")));
        }
        if params.iter().collect::<BTreeSet<_>>().len() < params.len() {
            return Err(Diagnostic::new(format!("two `params` of {name} have the same name")));
        }
        if !definition.types.is_empty() && definition.types.len() != params.len() {
            return Err(Diagnostic::new(format!("the `types` of {name} are not as many as its `params`")));
        }
        if definition.cases.is_empty() {
            return Err(Diagnostic::new(format!("{name} has no cases")));
        }
        let case = |schema::Case { when, value, choices }: &'a schema::Case| {
            Ok(Case { when: self.condition(&when.0)?, value: self.formula(&value.0)?, choices: choices.as_deref() })
        };
        let domain = definition.domain.as_ref().map(|domain| self.condition(&domain.0)).transpose()?;
        Ok(Written { definition, params, domain, cases: definition.cases.iter().map(case).collect::<Lowered<_>>()? })
    }
}

impl<'a> Written<'a> {
    pub fn name(&self) -> &'a str {
        &self.definition.name.0
    }

    pub fn trees(&self) -> impl Iterator<Item = &Node> {
        self.cases.iter().flat_map(|case| [&case.when.tree, &case.value.tree])
    }
}

pub fn callees(tree: &Node) -> impl Iterator<Item = &str> {
    tree.all().filter_map(|node| if let Op::Call(name) = &node.op { Some(name.as_str()) } else { None })
}

/// The equations in the order of the report.
pub struct Listing<'a> {
    pub equations: Vec<Written<'a>>,
    places: BTreeMap<&'a str, usize>,
}

impl<'a> Listing<'a> {
    pub fn of(report: &'a Report, vocabulary: &Vocabulary<'a>) -> Lowered<Self> {
        let mut listing = Listing { equations: Vec::new(), places: BTreeMap::new() };
        for definition in &report.equations {
            if listing.places.insert(&definition.name.0, listing.equations.len()).is_some() {
                return Err(Diagnostic::new(format!("the report defines {} twice", quoted(&definition.name.0))));
            }
            listing.equations.push(vocabulary.equation(definition)?);
        }
        let is_symbol = |name: &str| report.symbols.iter().any(|symbol| symbol.name.0 == name);
        let (terms, unknowns): (Vec<_>, Vec<_>) =
            listing.equations.iter_mut().partition(|one| one.definition.is_term());
        let mut borrowed = BTreeMap::new();
        for term in terms {
            pass_on(term, &borrowed);
            let free = term.trees().flat_map(Node::free_names).filter_map(Node::name);
            let free = free.filter(|name| !is_symbol(name) && !term.params.iter().any(|param| param == name));
            let free: BTreeSet<_> = free.map(str::to_owned).collect();
            term.params.extend(free.iter().cloned());
            borrowed.insert(term.name(), free);
        }
        unknowns.into_iter().for_each(|unknown| pass_on(unknown, &borrowed));
        Ok(listing)
    }

    pub fn named(&self, name: &str) -> Option<&Written<'a>> {
        self.places.get(name).map(|place| &self.equations[*place])
    }

    /// The terms that these trees need, in the order of the report, which has each after those that it uses.
    pub fn terms_of<'t>(&'t self, trees: impl Iterator<Item = &'t Node>) -> Vec<&'t Written<'a>> {
        let (mut pending, mut found): (Vec<_>, _) = (trees.collect(), BTreeSet::new());
        while let Some(tree) = pending.pop() {
            for place in callees(tree).filter_map(|name| self.places.get(name)) {
                if self.equations[*place].definition.is_term() && found.insert(*place) {
                    pending.extend(self.equations[*place].trees());
                }
            }
        }
        found.into_iter().map(|place| &self.equations[place]).collect()
    }
}

/// Adds to each call of a term the names that the term borrows.
fn pass_on(caller: &mut Written, borrowed: &BTreeMap<&str, BTreeSet<String>>) {
    let mut pending: Vec<_> =
        caller.cases.iter_mut().flat_map(|case| [&mut case.when.tree, &mut case.value.tree]).collect();
    while let Some(Node { op, parts, span }) = pending.pop() {
        if let Op::Call(name) = op {
            let names = borrowed.get(name.as_str()).into_iter().flatten();
            parts.extend(names.map(|name| Node::leaf(Op::Name(name.clone()), *span)));
        }
        pending.extend(parts);
    }
}
