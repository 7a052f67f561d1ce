//! The definition under analysis: which it is, and the names and types of its arguments.
//!
//! The names are looked for where the arguments are taken. `def main = walk 0` has those of `walk` after its first.

use foldhash::{HashMap, HashSet};

use super::checker::Checker;
use super::declarations::{Global, Source};
use super::messages;
use super::numbers::{Level, NumberId};
use super::types::{Former, Shape, Ty};
use crate::base::diagnostic::{Diagnostic, Span, quoted};
use crate::base::stack::with_stack;
use crate::calculus::{Argument, DefId, Entry, NumberKind, Type};
use crate::frontend::cert::syntax::{ExprKind, Pattern, PatternKind, Unary};

/// Turns the types of inference into those of the core.
struct Export<'c> {
    checker: &'c Checker<'c>,
    variables: HashMap<Ty, usize>,
    raised: HashMap<NumberId, Level>,
}

impl Export<'_> {
    fn ty(&mut self, ty: Ty) -> Type {
        let types = &self.checker.types;
        let mut all = |parts: &[Ty]| with_stack(|| parts.iter().map(|&part| self.ty(part)).collect());
        match types.shape(ty) {
            Shape::Formed(Former::Tuple, parts) => Type::Tuple(all(parts)),
            Shape::Formed(Former::Data(id), parts) => Type::Data(*id, all(parts)),
            Shape::Formed(Former::Returns, parts) => self.ty(parts[0]),
            Shape::Formed(Former::Thunk | Former::Arrow, _) => Type::Thunk,
            Shape::Number(id) => {
                let number = types.numbers.all[*id];
                let level = self.raised.get(id).map_or(number.least, |&level| level.max(number.least));
                Type::Number(number.written.unwrap_or(level.kind()))
            }
            Shape::Unknown => {
                let next = self.variables.len();
                Type::Variable(*self.variables.entry(types.class(ty)).or_insert(next))
            }
        }
    }
}

impl Level {
    pub fn kind(self) -> NumberKind {
        match self {
            Level::Nat => NumberKind::Nat,
            Level::Int => NumberKind::Int,
            Level::Real => NumberKind::Real,
        }
    }
}

impl<'a> Checker<'a> {
    pub fn find_entry(&self, wanted: Option<&str>) -> Result<usize, Diagnostic> {
        let all = self.declared.definitions.iter().enumerate();
        let mut written = all.filter(|(_, each)| matches!(each.source, Source::Program));
        let named = written.clone().find(|(_, each)| each.name == wanted.unwrap_or("main"));
        match (named, wanted) {
            (Some((index, _)), _) => Ok(index),
            (None, Some(name)) => Err(messages::unknown_entry(name, written.map(|(_, each)| each.name).collect())),
            (None, None) => written.next_back().map(|(index, _)| index).ok_or_else(|| {
                Diagnostic::new("the program has no definitions").hint("write one, such as `def main n = charge n`")
            }),
        }
    }

    /// The types of a constructor's fields, in terms of the parameters of the type that it builds.
    pub fn field_types(&self, fields: &[Ty], built: Ty) -> Vec<Type> {
        let mut export = Export { checker: self, variables: HashMap::default(), raised: HashMap::default() };
        export.ty(built);
        fields.iter().map(|&field| export.ty(field)).collect()
    }

    /// `levels`, unless empty, widens the numbers in the definition's type.
    pub fn entry(&self, index: usize, def: DefId, levels: &[Level]) -> Entry {
        let (typed, definition) = (self.typed(index), &self.declared.definitions[index]);
        let raised = typed.numbers.iter().copied().zip(levels.iter().copied()).collect();
        let mut export = Export { checker: self, variables: HashMap::default(), raised };
        let (parameters, result) = self.types.uncurry(typed.ty);
        let mut patterns = self.parameters(index).into_iter();
        let mut arguments: Vec<_> = parameters.iter().map(|&ty| argument(patterns.next(), export.ty(ty))).collect();
        if let Source::Assumption(assume) = definition.source {
            let mut names = self.free_names(assume).into_iter().map(str::to_owned);
            arguments.iter_mut().for_each(|each| (each.name, each.parts) = (names.next(), Vec::new()));
        }
        Entry { def, name: definition.name.to_owned(), arguments, result: export.ty(result) }
    }

    /// An argument that is a function has no size, and no known cost.
    pub fn require_data_arguments(&self, index: usize) -> Result<(), Diagnostic> {
        let Entry { name, arguments, .. } = self.entry(index, DefId(0), &[]);
        let Some(position) = arguments.iter().position(|each| self.holds_function(&each.ty)) else { return Ok(()) };
        let definition = &self.declared.definitions[index];
        let own = self.parameters(index).get(position).map(|pattern| pattern.span);
        let is_own = |span: &Span| definition.span.end <= span.start && span.end <= definition.body.span.end;
        let label = format!("argument {} is or holds a function, whose cost is not known", position + 1);
        let error = Diagnostic::new(format!("the entry {} takes a function", quoted(&name)))
            .label(own.filter(is_own).unwrap_or(definition.span), label);
        Err(error.hint("add a `def main` that passes a particular function, or choose another entry with `--entry`"))
    }

    fn holds_function(&self, ty: &Type) -> bool {
        with_stack(|| match ty {
            Type::Thunk => true,
            Type::Data(id, _) if self.types.invariant[id.0] => true,
            Type::Tuple(parts) | Type::Data(_, parts) => parts.iter().any(|part| self.holds_function(part)),
            Type::Number(_) | Type::Variable(_) => false,
        })
    }

    /// The patterns that take a definition's first arguments.
    fn parameters(&self, index: usize) -> Vec<&'a Pattern> {
        let mut definition = &self.declared.definitions[index];
        let (mut expr, mut patterns) = (definition.body, Vec::<&Pattern>::new());
        // Arguments that the body pushes itself, and the names that may hide a definition.
        let (mut pushed, mut locals) = (0, Vec::new());
        let mut visited = HashSet::from_iter([index]);
        loop {
            expr = match &**expr {
                ExprKind::Group(inner) | ExprKind::Annotated(inner, _) | ExprKind::Then(_, inner) => inner,
                ExprKind::Unary(Unary::Force, inner) => inner,
                ExprKind::Fix(name, _, body) => {
                    locals.push(name);
                    body
                }
                ExprKind::Bind(pattern, _, body) | ExprKind::Let(pattern, _, body) => {
                    locals.extend(pattern.names());
                    body
                }
                ExprKind::Lambda(parameters, body) => {
                    locals.extend(parameters.iter().flat_map(Pattern::names));
                    patterns.extend(parameters.iter().skip(pushed));
                    pushed = pushed.saturating_sub(parameters.len());
                    body
                }
                ExprKind::Apply(head, arguments) => {
                    pushed += arguments.len();
                    head
                }
                ExprKind::Name(name) if locals.iter().all(|local| local.text != *name) => {
                    match self.declared.global(name, definition.is_in_prelude()) {
                        Some(Global::Definition(next)) if visited.insert(next) => {
                            locals.clear();
                            definition = &self.declared.definitions[next];
                            definition.body
                        }
                        _ => return patterns,
                    }
                }
                _ => return patterns,
            };
        }
    }
}

fn argument(pattern: Option<&Pattern>, ty: Type) -> Argument {
    match (pattern.map(|pattern| &**pattern), &ty) {
        (Some(PatternKind::Annotated(inner, _)), _) => argument(Some(inner), ty),
        (Some(PatternKind::Name(name, fields)), _) if fields.is_empty() => {
            Argument { name: Some(name.text.clone()), parts: Vec::new(), ty }
        }
        (Some(PatternKind::Tuple(patterns)), Type::Tuple(types)) => {
            let parts = patterns.iter().zip(types).map(|(pattern, ty)| argument(Some(pattern), ty.clone())).collect();
            Argument { name: None, parts, ty }
        }
        _ => Argument { name: None, parts: Vec::new(), ty },
    }
}
