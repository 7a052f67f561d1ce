//! The definition under analysis, and the sizes of its arguments.
//!
//! `def main (k, l) t` with a number, a list and a tree has three sizes, in that order.

use super::{ConId, DefId, Program, TypeId};

/// A value type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Number(NumberKind),
    /// `unit` is the empty tuple.
    Tuple(Vec<Type>),
    /// A list or a declared type, with its parameters.
    Data(TypeId, Vec<Type>),
    /// A suspended computation or a function.
    Thunk,
    /// Any type: the program never looks inside.
    Variable(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum NumberKind {
    Nat,
    Int,
    /// A real that is not negative.
    Cost,
    Real,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub def: DefId,
    pub name: String,
    /// With all of these pushed, the definition produces a value.
    pub arguments: Vec<Argument>,
    /// The type of that value.
    pub result: Type,
}

#[derive(Clone, Debug)]
pub struct Argument {
    /// Where the pattern is a variable.
    pub name: Option<String>,
    /// Where the pattern is a tuple, its parts; else empty.
    pub parts: Vec<Argument>,
    pub ty: Type,
}

/// A part of the entry's arguments that has a size.
#[derive(Clone, Debug)]
pub struct SizedArgument {
    pub name: Option<String>,
    /// A number, a list or a recursive declared type.
    pub ty: Type,
}

impl Type {
    /// This type with each variable replaced by the parameter of its index.
    pub fn instantiate(&self, parameters: &[Type]) -> Type {
        let all = |types: &[Type]| types.iter().map(|ty| ty.instantiate(parameters)).collect();
        match self {
            Type::Variable(index) => parameters.get(*index).unwrap_or(self).clone(),
            Type::Tuple(parts) => Type::Tuple(all(parts)),
            Type::Data(id, inner) => Type::Data(*id, all(inner)),
            Type::Number(_) | Type::Thunk => self.clone(),
        }
    }
}

impl Program {
    /// The sized parts of the entry's arguments, left to right through tuples.
    pub fn sized_arguments(&self) -> Vec<SizedArgument> {
        let mut found = Vec::new();
        for argument in &self.entry.arguments {
            self.collect_sized(Some(argument), &argument.ty, &mut found);
        }
        found
    }

    fn collect_sized(&self, pattern: Option<&Argument>, ty: &Type, found: &mut Vec<SizedArgument>) {
        if let Type::Tuple(parts) = ty {
            for (index, part) in parts.iter().enumerate() {
                self.collect_sized(pattern.and_then(|p| p.parts.get(index)), part, found);
            }
        } else if self.has_size(ty) {
            found.push(SizedArgument { name: pattern.and_then(|p| p.name.clone()), ty: ty.clone() });
        }
    }

    /// Whether a value of this type is a number or can be of any size.
    pub fn has_size(&self, ty: &Type) -> bool {
        match ty {
            Type::Number(_) => true,
            Type::Data(id, _) => self.is_recursive(*id),
            _ => false,
        }
    }

    pub fn is_recursive(&self, id: TypeId) -> bool {
        self.types[id.0].constructors.iter().any(|&con| self.counts_towards_size(con))
    }

    /// Whether the constructor has a field that can hold its own type.
    pub fn counts_towards_size(&self, id: ConId) -> bool {
        let constructor = &self.constructors[id.0];
        constructor.fields.iter().any(|field| self.can_hold(field, constructor.of))
    }

    /// Whether a value of type `outer` can be or contain one of the type `inner`.
    pub fn can_hold(&self, outer: &Type, inner: TypeId) -> bool {
        let mut seen = Vec::new();
        let mut pending = vec![outer];
        while let Some(ty) = pending.pop() {
            match ty {
                Type::Data(id, _) if *id == inner => return true,
                Type::Data(id, parameters) => {
                    pending.extend(parameters);
                    if !seen.contains(id) {
                        seen.push(*id);
                        let constructors = self.types[id.0].constructors.iter();
                        pending.extend(constructors.flat_map(|con| &self.constructors[con.0].fields));
                    }
                }
                Type::Tuple(parts) => pending.extend(parts),
                _ => {}
            }
        }
        false
    }
}

/// Which inputs of a size a result speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Inputs {
    /// Each of them.
    Every,
    /// The average over the orders of their keys.
    Random,
}
