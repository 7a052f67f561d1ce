//! Written types: annotations, and the fields of constructors.
//!
//! `U` and `F` may be left out: `(nat -> nat) -> nat` is `U (nat -> F nat) -> F nat`.

use super::checker::Checker;
use super::messages;
use super::numbers::{Cause, Level, Number};
use super::types::{Former, Shape, Ty};
use crate::base::diagnostic::{Diagnostic, quoted};
use crate::base::stack::with_stack;
use crate::base::text::MAX_NESTING;
use crate::calculus::{CONS, ConId, NumberKind, Type, TypeId};
use crate::frontend::cert::syntax::{Expr, ExprKind, Name, Pattern, PatternKind, TypeExpr, TypeKind};

pub const BUILT_IN_TYPES: [&str; 8] = ["unit", "nat", "int", "real", "cost", "list", "U", "F"];

#[derive(Clone, Copy)]
struct Context {
    depth: usize,
    /// In an annotation, a new letter is a new variable. A field may use only its type's parameters.
    may_add_variables: bool,
}

const ANNOTATION: Context = Context { depth: 0, may_add_variables: true };

/// `a`, `b2` or `a'`; a longer word is more likely a misspelt type.
fn looks_like_variable(name: &str) -> bool {
    name.chars().skip(1).all(|character| !character.is_alphabetic())
}

impl<'a> Checker<'a> {
    pub fn value_annotation(&mut self, written: &'a TypeExpr) -> Ty {
        self.written_value(written, ANNOTATION)
    }

    pub fn computation_annotation(&mut self, written: &'a TypeExpr) -> Ty {
        self.written_computation(written, ANNOTATION)
    }

    /// The type of a definition as far as its parameters and annotations show it, before its body is checked.
    pub fn skeleton(&mut self, body: &'a Expr) -> Ty {
        with_stack(|| match &**body.ungrouped() {
            ExprKind::Annotated(_, written) | ExprKind::Fix(_, Some(written), _) => {
                self.computation_annotation(written)
            }
            ExprKind::Fix(_, None, body) => self.skeleton(body),
            ExprKind::Lambda(parameters, body) => {
                let parameters: Vec<_> = parameters.iter().map(|each| self.pattern_skeleton(each)).collect();
                let result = self.skeleton(body);
                self.types.function(&parameters, result)
            }
            _ => self.types.unknown(),
        })
    }

    fn pattern_skeleton(&mut self, pattern: &'a Pattern) -> Ty {
        match &**pattern {
            PatternKind::Annotated(_, written) => self.value_annotation(written),
            PatternKind::Tuple(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| with_stack(|| self.pattern_skeleton(part))).collect();
                self.types.formed(Former::Tuple, &parts)
            }
            _ => self.types.unknown(),
        }
    }

    /// Fresh types for the fields of a constructor, and for the value that it builds.
    pub fn constructor_types(&mut self, id: ConId) -> (Vec<Ty>, Ty) {
        let of = self.declared.constructors[id.0].of;
        let parameters: Vec<_> = (0..self.declared.parameter_count(of)).map(|_| self.types.unknown()).collect();
        let built = self.types.formed(Former::Data(of), &parameters);
        let Some((names, fields)) = self.declared.written_fields(id) else {
            return (if id == CONS { vec![parameters[0], built] } else { Vec::new() }, built);
        };
        if self.types.steps_left == 0 {
            return (vec![built; fields.len()], built);
        }
        let own = names.iter().map(|name| name.text.as_str()).zip(parameters).collect();
        let outer = std::mem::replace(&mut self.type_variables, own);
        let context = Context { depth: 0, may_add_variables: false };
        let fields = fields.iter().map(|field| self.written_value(field, context)).collect();
        self.type_variables = outer;
        (fields, built)
    }

    /// Checks the declared types, fills in their fields and finds their variance.
    pub fn read_type_declarations(&mut self) {
        for id in (CONS.0 + 1..self.declared.constructors.len()).map(ConId) {
            let (fields, built) = self.constructor_types(id);
            self.declared.constructors[id.0].fields = self.field_types(&fields, built);
        }
        self.group = Default::default();
        let mut holders = vec![Vec::new(); self.declared.types.len()];
        let mut with_functions = Vec::new();
        for constructor in &self.declared.constructors {
            let mut pending: Vec<_> = constructor.fields.iter().collect();
            while let Some(field) = pending.pop() {
                match field {
                    Type::Thunk => with_functions.push(constructor.of),
                    Type::Tuple(parts) => pending.extend(parts),
                    Type::Data(held, parts) => {
                        holders[held.0].push(constructor.of);
                        pending.extend(parts);
                    }
                    Type::Number(_) | Type::Variable(_) => {}
                }
            }
        }
        self.types.invariant = vec![false; holders.len()];
        while let Some(TypeId(index)) = with_functions.pop() {
            self.types.invariant[index] = true;
            with_functions.append(&mut holders[index]);
        }
    }

    fn written_computation(&mut self, written: &'a TypeExpr, context: Context) -> Ty {
        match self.written_type(written, context) {
            (ty, true) => ty,
            (ty, false) => self.types.returns(ty),
        }
    }

    fn written_value(&mut self, written: &'a TypeExpr, context: Context) -> Ty {
        match self.written_type(written, context) {
            (ty, true) => self.types.formed(Former::Thunk, &[ty]),
            (ty, false) => ty,
        }
    }

    /// The type, and whether it is a computation's.
    fn written_type(&mut self, written: &'a TypeExpr, context: Context) -> (Ty, bool) {
        if context.depth > MAX_NESTING {
            let error = Diagnostic::new(format!("a type is nested more than {MAX_NESTING} deep"));
            self.report(|_| error.label(written.span, "here"));
            return (self.types.unknown(), false);
        }
        // The fields of a constructor are read anew at each use, which must count as work.
        self.types.steps_left = self.types.steps_left.saturating_sub(1);
        let inner = Context { depth: context.depth + 1, ..context };
        with_stack(|| match &**written {
            TypeKind::Tuple(parts) => (self.written_parts(Former::Tuple, parts, inner), false),
            TypeKind::Arrow(from, to) => {
                let parts = [self.written_value(from, inner), self.written_computation(to, inner)];
                (self.types.formed(Former::Arrow, &parts), true)
            }
            TypeKind::Name(name, parameters) => match (name.text.as_str(), &parameters[..]) {
                ("F", [_]) => (self.written_parts(Former::Returns, parameters, inner), true),
                ("U", [only]) => {
                    let suspended = self.written_computation(only, inner);
                    (self.types.formed(Former::Thunk, &[suspended]), false)
                }
                _ => (self.named_type(name, parameters, inner), false),
            },
        })
    }

    fn written_parts(&mut self, former: Former, parts: &'a [TypeExpr], context: Context) -> Ty {
        let parts: Vec<_> = parts.iter().map(|part| self.written_value(part, context)).collect();
        self.types.formed(former, &parts)
    }

    fn named_type(&mut self, name: &'a Name, parameters: &'a [TypeExpr], context: Context) -> Ty {
        let text = name.text.as_str();
        let mut number = |kind| {
            let level = Level::of(kind);
            let number =
                Number { most: level, written: Some(kind), ..Number::at_least(level, name.span, Cause::Other) };
            self.types.number(number).0
        };
        let (ty, count) = match (text, self.declared.type_names.get(text)) {
            _ if self.type_variables.contains_key(text) => (self.type_variables[text], 0),
            ("nat", _) => (number(NumberKind::Nat), 0),
            ("int", _) => (number(NumberKind::Int), 0),
            ("real", _) => (number(NumberKind::Real), 0),
            ("cost", _) => (number(NumberKind::Cost), 0),
            ("unit", _) => (self.types.formed(Former::Tuple, &[]), 0),
            ("U" | "F", _) => (self.types.unknown(), 1),
            (_, Some(&id)) => {
                (self.written_parts(Former::Data(id), parameters, context), self.declared.parameter_count(id))
            }
            _ if context.may_add_variables && looks_like_variable(text) => {
                (*self.type_variables.entry(text).or_insert(self.types.unknown()), 0)
            }
            _ => {
                self.report(|checker| messages::unknown_type(checker, name, looks_like_variable(text)));
                return self.types.unknown();
            }
        };
        if let (&Shape::Number(id), false) = (self.types.shape(ty), context.may_add_variables) {
            self.group.uses.fields.push((id, name.span.start));
        }
        if parameters.len() == count {
            return ty;
        }
        let headline = format!("the type {} takes {}", quoted(text), messages::counted(count, "parameter"));
        let error = Diagnostic::new(headline).label(name.span, format!("here it has {}", parameters.len()));
        let hint = "a type with parameters needs parentheses as a field, as in `Node (tree a) a`";
        self.report(|_| if context.may_add_variables || count == 0 { error } else { error.hint(hint) });
        self.types.unknown()
    }
}
