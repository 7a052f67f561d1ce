//! What the interpreter knows of a value: numbers as expressions, lists by their lengths, closures by their code.
//!
//! `x :: range 0 n` has `x` in front of one part, which has `n` elements whose value is their position.

use std::rc::Rc;

use crate::algebra::{Expr, Var};
use crate::calculus::{CompId, ConId, Program, Type, TypeId};
use crate::extract::assumed::{Means, Orders};
use crate::extract::domains::keys::Record;
use crate::extract::precision::Origin;

/// A set of the bags of keys that a procedure was given, one bit for each.
pub type Given = u128;

#[derive(Clone, Debug, PartialEq)]
pub enum Val {
    /// Any value of its type.
    Top,
    Num(Expr),
    /// A bag of one key.
    Key(usize),
    /// In a procedure's result: some key out of these bags. As an element, it may be inside a record.
    Drawn(Given, Record),
    Node(Tag, Rc<[Val]>),
    /// A value of a recursive declared type, known by its size alone.
    Sized(TypeId, Expr),
    List(Rc<List>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    Tuple,
    /// Not of a list.
    Con(ConId),
    /// The fields are the values of the code's free variables.
    Closure(CompId),
    /// Its random choices are not drawn yet. The fields are the numbers and values that its recipe needs.
    Deferred(Deferred),
    /// A constructor, of a list too, around deferred values. It is never reduced to a size.
    Opened(ConId),
    /// A closure that surely ends. The fields are the coefficients of its expected cost, as a polynomial in the
    /// measure of its first argument, and then those of the measure of its result, which is affine in it. It is of
    /// this chain, unless it only stands for an argument.
    Summarised(Measures, Option<Origin>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Measures {
    pub argument: Measure,
    pub degree: usize,
    pub result: Measure,
}

impl Measures {
    /// One cost for every argument.
    pub const FLAT: Measures = Measures { argument: Measure::Nothing, degree: 0, result: Measure::Nothing };
}

/// What a summarised closure knows of its argument, or tells of its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Measure {
    Nothing,
    /// Of a nat.
    Value,
    Length,
    /// Of a function with a flat cost summary.
    Cost,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Deferred {
    pub recipe: Recipe,
    /// Equal for copies of one value.
    pub id: usize,
    /// Keys of one source are independent draws from one continuous law.
    pub source: usize,
    pub origin: Origin,
    /// Whether its keys are mirrored, so that an ordered structure starts with the largest.
    pub is_descending: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recipe {
    /// The result of this code on the fields, which are its captured values and its arguments.
    Call(CompId),
    Key,
    /// A list of so many keys.
    Shuffled(Record),
    /// A sorted list of so many keys, or their search tree after insertion in random order. `key` is the field of `node`
    /// that holds the record.
    Ordered {
        node: ConId,
        key: usize,
        record: Record,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct List {
    pub front: Vec<Val>,
    pub rest: Rest,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Rest {
    /// Interleaved in an unknown order. With no parts the list ends.
    Parts(Vec<Part>),
    /// A row of distinct keys.
    Keys(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub count: Expr,
    /// If this is the only part, it may mention [`World::position`].
    pub element: Val,
}

/// What every part of the interpreter may consult.
pub struct World<'a> {
    pub program: &'a Program,
    /// The index of an element in its list, from 0.
    pub position: Var,
    /// The `param`s that stay symbols.
    pub symbols: Vec<Var>,
    pub orders: Orders,
    pub means: Means,
}

impl Val {
    pub fn int(value: i64) -> Val {
        Val::Num(Expr::int(value))
    }

    pub fn truth(holds: bool) -> Val {
        Val::int(i64::from(!holds))
    }

    pub fn tuple(parts: Vec<Val>) -> Val {
        Val::Node(Tag::Tuple, parts.into())
    }

    pub fn list(front: Vec<Val>, rest: Rest) -> Val {
        Val::List(Rc::new(List { front, rest }))
    }

    pub fn parts(mut parts: Vec<Part>) -> Val {
        parts.retain(|part| !part.count.is_zero());
        Val::list(Vec::new(), Rest::Parts(parts))
    }

    pub fn opaque_list(count: Expr) -> Val {
        Val::parts(vec![Part { count, element: Val::Top }])
    }

    /// The value with each expression mapped. Whatever holds an expression that `map` drops becomes opaque.
    pub fn map_exprs(&self, map: &dyn Fn(&Expr) -> Option<Expr>) -> Val {
        let mapped = || match self {
            Val::Num(value) => map(value).map(Val::Num),
            Val::Sized(ty, size) => Some(Val::Sized(*ty, map(size)?)),
            Val::Node(tag, fields) => Some(Val::Node(*tag, fields.iter().map(|field| field.map_exprs(map)).collect())),
            Val::List(list) => {
                let part = |part: &Part| Some(Part { count: map(&part.count)?, element: part.element.map_exprs(map) });
                let rest = match &list.rest {
                    Rest::Parts(parts) => Rest::Parts(parts.iter().map(part).collect::<Option<_>>()?),
                    keys @ Rest::Keys(_) => keys.clone(),
                };
                Some(Val::list(list.front.iter().map(|item| item.map_exprs(map)).collect(), rest))
            }
            _ => Some(self.clone()),
        };
        mapped().unwrap_or(Val::Top)
    }

    /// The values directly inside this one.
    pub fn inside(&self) -> impl Iterator<Item = &Val> {
        let (fields, parts): (&[Val], &[Part]) = match self {
            Val::Node(_, fields) => (fields, &[]),
            Val::List(list) => (&list.front, if let Rest::Parts(parts) = &list.rest { parts } else { &[] }),
            _ => (&[], &[]),
        };
        fields.iter().chain(parts.iter().map(|part| &part.element))
    }

    /// Visits the value and all that it holds.
    pub fn visit(&self, visit: &mut dyn FnMut(&Val)) {
        let mut pending = vec![self];
        while let Some(part) = pending.pop() {
            visit(part);
            pending.extend(part.inside());
        }
    }

    /// Whether the value has at most `budget` nodes, which are then taken off it.
    pub fn fits(&self, budget: &mut usize) -> bool {
        *budget = budget.saturating_sub(1);
        *budget > 0
            && match self {
                Val::Node(_, fields) => fields.iter().all(|field| field.fits(budget)),
                Val::List(list) => list.front.iter().all(|item| item.fits(budget)),
                _ => true,
            }
    }
}

impl List {
    /// Whether every element is in front.
    pub fn is_explicit(&self) -> bool {
        matches!(&self.rest, Rest::Parts(parts) if parts.is_empty())
    }
}

impl World<'_> {
    /// The recursive type that this tag constructs.
    pub fn recursive_type(&self, tag: Tag) -> Option<TypeId> {
        let Tag::Con(con) = tag else { return None };
        Some(self.program.constructors[con.0].of).filter(|ty| self.program.is_recursive(*ty))
    }

    /// Whether the type holds itself only as a direct field, so that a size can be shared out among fields.
    pub fn is_measurable(&self, ty: TypeId) -> bool {
        let constructors = self.program.types[ty.0].constructors.iter();
        let mut fields = constructors.flat_map(|con| &self.program.constructors[con.0].fields);
        fields.all(|field| is_of(field, ty) || !self.program.can_hold(field, ty))
    }

    /// Which of the constructor's fields are of its own type.
    pub fn recursive_fields(&self, con: ConId) -> Vec<bool> {
        let constructor = &self.program.constructors[con.0];
        constructor.fields.iter().map(|field| is_of(field, constructor.of)).collect()
    }

    /// Whether the constructor has several fields of its own type.
    pub fn branches(&self, con: ConId) -> bool {
        self.recursive_fields(con).into_iter().filter(|is_own| *is_own).count() > 1
    }

    /// The only other constructor of the type, if that has no fields.
    pub fn empty_beside(&self, con: ConId) -> Option<ConId> {
        let ty = self.program.constructors[con.0].of;
        let [first, second] = self.program.types[ty.0].constructors[..] else { return None };
        let other = if first == con { second } else { first };
        (self.is_measurable(ty) && self.program.constructors[other.0].fields.is_empty()).then_some(other)
    }

    /// The type and the size of a value of a recursive declared type.
    pub fn size(&self, value: &Val) -> Option<(TypeId, Expr)> {
        match value {
            Val::Sized(ty, size) => Some((*ty, size.clone())),
            Val::Node(tag @ Tag::Con(con), fields) => {
                let ty = self.recursive_type(*tag).filter(|ty| self.is_measurable(*ty))?;
                let below = fields.iter().zip(self.recursive_fields(*con)).filter(|(_, is_own)| *is_own);
                let below = below.map(|(field, _)| Some(self.size(field)?.1)).sum::<Option<Expr>>()?;
                Some((ty, below + i64::from(self.program.counts_towards_size(*con))))
            }
            _ => None,
        }
    }
}

fn is_of(field: &Type, ty: TypeId) -> bool {
    matches!(field, Type::Data(id, _) if *id == ty)
}
