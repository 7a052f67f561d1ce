//! Elements that hold a key beside other data, which is not tracked.
//!
//! After `map (\x. (7, x)) l`, each element is a pair with a key in its second field. The 7 is forgotten only if
//! that removes a guess.

use crate::calculus::{CONS, ConId, LIST, Program, Type};
use crate::extract::domains::values::{Tag, Val};

const MAX_DEPTH: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Field {
    /// `None` in a tuple.
    constructor: Option<u16>,
    arity: u8,
    at: u8,
}

/// The way from a key out to the element that holds it. The default is the bare key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Record([Option<Field>; MAX_DEPTH]);

impl Record {
    pub fn is_bare(self) -> bool {
        self == Record::default()
    }

    fn within(mut self, constructor: Option<ConId>, arity: usize, at: usize) -> Option<Record> {
        let constructor = constructor.map(|con| con.0.try_into()).transpose().ok()?;
        let field = Field { constructor, arity: arity.try_into().ok()?, at: at.try_into().ok()? };
        *self.0.iter_mut().find(|level| level.is_none())? = Some(field);
        Some(self)
    }

    /// The one key in an element of which nothing else is known, and where it stands.
    pub fn of(element: &Val) -> Option<(usize, Record)> {
        let (Val::Key(key), record) = Record::find(element)? else { return None };
        let mut has_numbers = false;
        element.visit(&mut |part| has_numbers |= matches!(part, Val::Num(_)));
        (!has_numbers).then_some((*key, record))
    }

    /// The one part of an element that is neither a number nor untracked.
    pub fn find(element: &Val) -> Option<(&Val, Record)> {
        let (constructor, fields) = match element {
            Val::Node(Tag::Tuple, fields) => (None, fields),
            Val::Node(Tag::Con(con) | Tag::Opened(con), fields) => (Some(*con), fields),
            other => return Some((other, Record::default())),
        };
        let mut others = fields.iter().enumerate().filter(|(_, field)| !is_payload(field));
        let ((at, inner), None) = (others.next()?, others.next()) else { return None };
        let (key, record) = Record::find(inner).filter(|_| constructor != Some(CONS))?;
        Some((key, record.within(constructor, fields.len(), at)?))
    }

    /// The fields that lead to the key, from the outside in, each counted from 1.
    pub fn fields(self) -> impl Iterator<Item = u8> {
        self.0.into_iter().rev().flatten().map(|field| field.at + 1)
    }

    pub fn around(self, key: Val) -> Val {
        self.0.into_iter().flatten().fold(key, |inner, Field { constructor, arity, at }| {
            let tag = constructor.map_or(Tag::Tuple, |con| Tag::Con(ConId(con.into())));
            Val::Node(tag, (0..arity).map(|own| if own == at { inner.clone() } else { Val::Top }).collect())
        })
    }
}

fn is_payload(value: &Val) -> bool {
    match value {
        Val::Node(Tag::Tuple, fields) => fields.iter().all(is_payload),
        other => matches!(other, Val::Top | Val::Num(_)),
    }
}

/// The places where the elements of an input of this type may have their keys.
pub fn records(input: &Type, program: &Program) -> Vec<Record> {
    match input {
        Type::Data(LIST, inner) if matches!(inner[..], [Type::Variable(_)]) => vec![Record::default()],
        Type::Data(LIST, inner) => inner.iter().flat_map(|element| numbers_in(element, program, MAX_DEPTH)).collect(),
        _ => Vec::new(),
    }
}

fn numbers_in(element: &Type, program: &Program, depth: usize) -> Vec<Record> {
    let (constructor, fields): (_, Vec<_>) = match element {
        Type::Number(_) => return vec![Record::default()],
        Type::Tuple(fields) if depth > 0 => (None, fields.clone()),
        Type::Data(id, parameters) if depth > 0 && !program.is_recursive(*id) => {
            let [only] = program.types[id.0].constructors[..] else { return Vec::new() };
            (Some(only), program.constructors[only.0].fields.iter().map(|own| own.instantiate(parameters)).collect())
        }
        _ => return Vec::new(),
    };
    let inner = |(at, ty)| numbers_in(ty, program, depth - 1).into_iter().map(move |record| (at, record));
    let found = fields.iter().enumerate().flat_map(inner);
    found.filter_map(|(at, record)| record.within(constructor, fields.len(), at)).collect()
}
