//! The names that a program and the prelude declare, and what each stands for.

use foldhash::HashMap;

use super::annotation::BUILT_IN_TYPES;
use crate::base::diagnostic::{Diagnostic, Span, quoted};
use crate::calculus::{CONS, ConId, Constructor, DataType, LIST, NIL, Param, ParamRange, Prim, Type, TypeId};
use crate::frontend::cert::syntax::{Assume, Declaration, Expr, Name, TypeDeclaration, TypeExpr};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Global {
    Definition(usize),
    Param(usize),
    Constructor(ConId),
    Primitive(Prim),
    Truth(bool),
}

/// `nil`, `cons`, `true` and `false` are here, not in the prelude, so that they are values and patterns.
pub const BUILT_INS: [(&str, Global); 11] = [
    ("charge", Global::Primitive(Prim::Charge)),
    ("uniform", Global::Primitive(Prim::Uniform)),
    ("rand", Global::Primitive(Prim::Rand)),
    ("floor", Global::Primitive(Prim::Floor)),
    ("ceil", Global::Primitive(Prim::Ceil)),
    ("nth", Global::Primitive(Prim::Nth)),
    ("nthDrop", Global::Primitive(Prim::NthDrop)),
    ("nil", Global::Constructor(NIL)),
    ("cons", Global::Constructor(CONS)),
    ("true", Global::Truth(true)),
    ("false", Global::Truth(false)),
];

#[derive(Clone, Copy)]
pub enum Source<'a> {
    Prelude,
    Program,
    /// The subject of an assumption is checked as a definition that nothing can call.
    Assumption(&'a Assume),
}

#[derive(Clone, Copy)]
pub struct Definition<'a> {
    pub name: &'a str,
    pub span: Span,
    pub body: &'a Expr,
    pub source: Source<'a>,
}

impl Definition<'_> {
    pub fn is_in_prelude(&self) -> bool {
        matches!(self.source, Source::Prelude)
    }
}

#[derive(Default)]
pub struct Declarations<'a> {
    /// Those of the prelude come first.
    pub definitions: Vec<Definition<'a>>,
    pub params: Vec<Param>,
    pub types: Vec<DataType>,
    /// The fields of a declared constructor hold placeholders until the checker has read them.
    pub constructors: Vec<Constructor>,
    /// The declaration of each type but `list`.
    pub written_types: Vec<&'a TypeDeclaration>,
    pub type_names: HashMap<&'a str, TypeId>,
    program: HashMap<&'a str, (Global, Span)>,
    prelude: HashMap<&'a str, Global>,
}

impl<'a> Declarations<'a> {
    pub fn collect(program: &'a [Declaration], prelude: &'a [Declaration], errors: &mut Vec<Diagnostic>) -> Self {
        let mut declared = Declarations { prelude: BUILT_INS.into_iter().collect(), ..Default::default() };
        let cell = vec![Type::Variable(0), Type::Data(LIST, vec![Type::Variable(0)])];
        let constructor = |name: &str, fields| Constructor { name: name.to_owned(), of: LIST, fields };
        declared.types.push(DataType { name: "list".to_owned(), constructors: vec![NIL, CONS] });
        declared.constructors = vec![constructor("nil", Vec::new()), constructor("cons", cell)];
        declared.type_names.insert("list", LIST);
        for declaration in prelude {
            if let Declaration::Def(name, body) = declaration {
                let global = declared.define(&name.text, name.span, body, Source::Prelude);
                declared.prelude.insert(&name.text, global);
            }
        }
        for declaration in program {
            errors.extend(declared.declare(declaration).err());
        }
        declared
    }

    /// What a name that is not local means; the prelude does not see the program's names.
    pub fn global(&self, name: &str, from_prelude: bool) -> Option<Global> {
        let own = self.program.get(name).filter(|_| !from_prelude).map(|(global, _)| global);
        own.or_else(|| self.prelude.get(name)).copied()
    }

    pub fn program_names(&self) -> impl Iterator<Item = &'a str> {
        self.program.keys().copied()
    }

    pub fn parameter_count(&self, id: TypeId) -> usize {
        if id == LIST { 1 } else { self.written_types[id.0 - 1].parameters.len() }
    }

    /// The parameters of a declared constructor's type, and its fields.
    pub fn written_fields(&self, id: ConId) -> Option<(&'a [Name], &'a [TypeExpr])> {
        let of = self.constructors[id.0].of;
        let declaration = self.written_types[of.0.checked_sub(1)?];
        Some((&declaration.parameters, &declaration.constructors[id.0 - self.types[of.0].constructors[0].0].1))
    }

    fn define(&mut self, name: &'a str, span: Span, body: &'a Expr, source: Source<'a>) -> Global {
        self.definitions.push(Definition { name, span, body, source });
        Global::Definition(self.definitions.len() - 1)
    }

    fn declare(&mut self, declaration: &'a Declaration) -> Result<(), Diagnostic> {
        match declaration {
            Declaration::Def(name, body) => {
                let global = self.define(&name.text, name.span, body, Source::Program);
                let hint = "a function has one definition; tell its cases apart with `if` or `case`";
                self.name(name, global).map_err(|error| error.hint(hint))
            }
            Declaration::Assume(assume) => {
                self.define("assumed", assume.span, &assume.subject, Source::Assumption(assume));
                Ok(())
            }
            Declaration::Param(name, written) => {
                let range = match written.text.as_str() {
                    "prob" => Some(ParamRange::Probability),
                    "real" => Some(ParamRange::Positive),
                    "nat" => Some(ParamRange::Nat),
                    _ => None,
                };
                self.params.push(Param { name: name.text.clone(), range: range.unwrap_or(ParamRange::Nat) });
                self.name(name, Global::Param(self.params.len() - 1))?;
                let error = || Diagnostic::new(format!("a `param` cannot be a {}", quoted(&written.text)));
                range.map(|_| ()).ok_or_else(|| error().label(written.span, "write `prob`, `real` or `nat`"))
            }
            Declaration::Type(declaration) => self.declare_type(declaration),
        }
    }

    fn declare_type(&mut self, declaration: &'a TypeDeclaration) -> Result<(), Diagnostic> {
        let (of, name) = (TypeId(self.types.len()), &declaration.name);
        let mut outcome = Ok(());
        if BUILT_IN_TYPES.contains(&name.text.as_str()) || *self.type_names.entry(&name.text).or_insert(of) != of {
            let error = Diagnostic::new(format!("there is already a type {}", quoted(&name.text)));
            outcome = Err(error.label(name.span, "choose another name"));
        }
        let mut seen = HashMap::default();
        for parameter in &declaration.parameters {
            if let Some(first) = seen.insert(&parameter.text, parameter.span) {
                outcome = outcome.and(Err(twice(parameter, first)));
            }
        }
        let mut constructors = Vec::new();
        for (name, fields) in &declaration.constructors {
            let id = ConId(self.constructors.len());
            constructors.push(id);
            self.constructors.push(Constructor {
                name: name.text.clone(),
                of,
                fields: vec![Type::Thunk; fields.len()],
            });
            outcome = outcome.and(self.name(name, Global::Constructor(id)));
        }
        self.types.push(DataType { name: name.text.clone(), constructors });
        self.written_types.push(declaration);
        outcome
    }

    fn name(&mut self, name: &'a Name, global: Global) -> Result<(), Diagnostic> {
        let (_, first) = *self.program.entry(&name.text).or_insert((global, name.span));
        if first == name.span { Ok(()) } else { Err(twice(name, first)) }
    }
}

fn twice(name: &Name, first: Span) -> Diagnostic {
    Diagnostic::new(format!("{} is declared twice", quoted(&name.text)))
        .label(name.span, "again here")
        .label(first, "first here")
}
