//! Elements that hold a key beside other data, which is not tracked.
//!
//! After `map (\x. (7, x)) l`, each element is a pair with a key in its second field.

use crate::calculus::{ConId, LIST, Type};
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

    /// The one key in an element, and where it stands. A size or a closure beside it is worth more than the key.
    pub fn of(element: &Val) -> Option<(usize, Record)> {
        let (constructor, fields) = match element {
            Val::Key(key) => return Some((*key, Record::default())),
            Val::Node(Tag::Tuple, fields) => (None, fields),
            Val::Node(Tag::Con(con), fields) => (Some(*con), fields),
            _ => return None,
        };
        let mut others = fields.iter().enumerate().filter(|(_, field)| !is_payload(field));
        let ((at, inner), None) = (others.next()?, others.next()) else { return None };
        let (key, record) = Record::of(inner)?;
        Some((key, record.within(constructor, fields.len(), at)?))
    }

    pub fn around(self, key: usize) -> Val {
        self.0.into_iter().flatten().fold(Val::Key(key), |inner, Field { constructor, arity, at }| {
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
pub fn records(input: &Type) -> Vec<Record> {
    match input {
        Type::Data(LIST, inner) if matches!(inner[..], [Type::Variable(_)]) => vec![Record::default()],
        Type::Data(LIST, inner) => inner.iter().flat_map(numbers_in).collect(),
        _ => Vec::new(),
    }
}

fn numbers_in(element: &Type) -> Vec<Record> {
    match element {
        Type::Number(_) => vec![Record::default()],
        Type::Tuple(fields) => {
            let inner =
                fields.iter().enumerate().flat_map(|(at, ty)| numbers_in(ty).into_iter().map(move |own| (at, own)));
            inner.filter_map(|(at, record)| record.within(None, fields.len(), at)).collect()
        }
        _ => Vec::new(),
    }
}
