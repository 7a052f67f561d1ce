//! Forgets the order of a list's elements, and keeps how many there are of each class and what they share.
//!
//! `One :: Zero :: One :: []` is two `One`s and a `Zero`. A list of one class keeps numbers that step evenly:
//! `a :: [a + 1 + position]` is `[a + position]`.

use super::{Given, List, Part, Rest, Tag, Val, World};
use crate::algebra::Expr;
use crate::extract::domains::keys::Record;

const MAX_CLASSES: usize = 4;
/// The highest power of the position in an element.
pub const MAX_DEGREE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ElementKind {
    Anything,
    /// 0 or 1, as truth values are.
    Bit(i64),
    Number,
    Node(Tag),
    /// A list, or a value known by its size.
    Container,
    Drawn(Given, Record),
}

impl ElementKind {
    pub fn of_number(value: &Expr) -> ElementKind {
        value.as_i64().filter(|bit| (0..=1).contains(bit)).map_or(ElementKind::Number, ElementKind::Bit)
    }

    pub fn covers(self, other: ElementKind) -> bool {
        match (self, other) {
            (ElementKind::Anything, _) | (ElementKind::Number, ElementKind::Bit(_)) => true,
            (ElementKind::Drawn(wide, record), ElementKind::Drawn(narrow, other)) => {
                record == other && narrow & !wide == 0
            }
            _ => self == other,
        }
    }

    /// The fewest classes that cover these and do not overlap, in order of first mention.
    pub fn cover(classes: impl IntoIterator<Item = ElementKind>) -> Vec<ElementKind> {
        let mut kept: Vec<ElementKind> = Vec::new();
        for mut class in classes {
            for other in &kept {
                let (ElementKind::Drawn(new, record), ElementKind::Drawn(old, other)) = (&mut class, other) else {
                    continue;
                };
                if record != other {
                    return vec![ElementKind::Anything];
                } else if *new & old != 0 {
                    *new |= old;
                }
            }
            if !kept.iter().any(|other| other.covers(class)) {
                kept.retain(|other| !class.covers(*other));
                kept.push(class);
            }
        }
        let drawn = kept.iter().filter(|class| matches!(class, ElementKind::Drawn(..))).count();
        let is_usable = if drawn > 0 { drawn == kept.len() } else { kept.len() <= MAX_CLASSES };
        if is_usable { kept } else { vec![ElementKind::Anything] }
    }
}

#[derive(Clone, Copy)]
pub struct Packer<'a> {
    pub world: &'a World<'a>,
    /// Whether to bend a progression so that it meets a new first element. That is a guess, to be checked.
    pub extrapolates: bool,
}

impl<'a> Packer<'a> {
    pub fn exact(world: &'a World<'a>) -> Self {
        Packer { world, extrapolates: false }
    }

    pub fn class(&self, element: &Val) -> ElementKind {
        match element {
            Val::Top | Val::Key(_) => ElementKind::Anything,
            Val::Num(value) => ElementKind::of_number(value),
            Val::Drawn(origins, record) => ElementKind::Drawn(*origins, *record),
            Val::Node(tag, _) if self.world.recursive_type(*tag).is_none() => ElementKind::Node(*tag),
            Val::Node(..) | Val::Sized(..) | Val::List(_) => ElementKind::Container,
        }
    }

    pub fn classes(&self, list: &List) -> Vec<ElementKind> {
        let rest = match &list.rest {
            Rest::Parts(parts) => parts.iter().map(|part| self.class(&part.element)).collect(),
            Rest::Keys(_) => vec![ElementKind::Anything],
        };
        ElementKind::cover(list.front.iter().map(|item| self.class(item)).chain(rest))
    }

    /// The list with nothing in front. Its rest is not a row of keys.
    pub fn pack(&self, list: &List) -> Vec<Part> {
        self.regroup(list, &self.classes(list)).into_iter().flatten().collect()
    }

    /// One part, or none, for each of the classes, which cover the list's own.
    pub fn regroup(&self, list: &List, classes: &[ElementKind]) -> Vec<Option<Part>> {
        let own: &[Part] = if let Rest::Parts(parts) = &list.rest { parts } else { &[] };
        let gather = |class: &ElementKind| {
            let belongs = |element: &Val| class.covers(self.class(element));
            let keeps_order = classes.len() == 1;
            let mut parts = own.iter().filter(|part| belongs(&part.element)).cloned();
            let first = parts.next().map(|part| if keeps_order { part } else { self.unordered(part) });
            let rest = parts.fold(first, |all, part| {
                all.map(|all| Part { element: self.common(&all.element, &part.element), count: all.count + part.count })
            });
            let whole = list.front.iter().rev().filter(|item| belongs(item)).fold(rest, |rest, item| {
                let item = self.as_element(item);
                Some(match rest {
                    None => Part { count: Expr::one(), element: item },
                    Some(Part { count, element }) if keeps_order => {
                        Part { element: self.extended(&item, &element, count.as_i64()), count: count + 1 }
                    }
                    Some(Part { count, element }) => Part { element: self.common(&item, &element), count: count + 1 },
                })
            });
            whole.map(|part| match class {
                ElementKind::Anything => Part { element: Val::Top, ..part },
                ElementKind::Drawn(origins, record) => Part { element: Val::Drawn(*origins, *record), ..part },
                _ => part,
            })
        };
        classes.iter().map(gather).collect()
    }

    /// The part without what depends on an element's position.
    pub fn unordered(&self, part: Part) -> Part {
        let element = part.element.map_exprs(&|expr| (!expr.mentions(&self.world.position)).then(|| expr.clone()));
        Part { element, ..part }
    }

    pub fn at(&self, element: &Val, position: &Expr) -> Val {
        element.map_exprs(&|expr| Some(expr.with(&self.world.position, position)))
    }

    /// The value in the form that an element has: inner lists packed, and no keys.
    fn as_element(&self, value: &Val) -> Val {
        match value {
            Val::Key(_) => Val::Top,
            Val::Node(tag, _) if self.world.recursive_type(*tag).is_some() => {
                self.world.size(value).map_or(Val::Top, |(ty, size)| Val::Sized(ty, size))
            }
            Val::Node(tag, fields) => Val::Node(*tag, fields.iter().map(|field| self.as_element(field)).collect()),
            Val::List(list) if matches!(list.rest, Rest::Keys(_)) => Val::Top,
            Val::List(list) => {
                Val::parts(Packer::exact(self.world).pack(list).into_iter().map(|part| self.unordered(part)).collect())
            }
            _ => value.clone(),
        }
    }

    fn common(&self, a: &Val, b: &Val) -> Val {
        zip(a, b, &|a, b| (a == b).then(|| a.clone()))
    }

    /// The element of a list that has `head` before `count` elements like `tail`.
    fn extended(&self, head: &Val, tail: &Val, count: Option<i64>) -> Val {
        let position = &self.world.position;
        zip(head, tail, &|head, tail| {
            let shifted = tail.with(position, &(Expr::var(position) - 1));
            let miss = head - shifted.with(position, &Expr::zero());
            if miss.is_zero() {
                return Some(shifted);
            }
            let kept = match count {
                Some(count @ 1..) if count as usize <= MAX_DEGREE => count as usize,
                _ => tail.polynomial_in(position).filter(|_| self.extrapolates)?.len(),
            };
            // 1 at position 0, and 0 at the positions that are kept.
            let bump = || (1..=kept as i64).map(|k| Expr::one() - Expr::var(position) / k).product::<Expr>();
            (kept <= MAX_DEGREE).then(|| shifted + miss * bump())
        })
    }
}

/// What two elements have in common, with their numbers combined.
fn zip(a: &Val, b: &Val, combine: &dyn Fn(&Expr, &Expr) -> Option<Expr>) -> Val {
    let merged = || match (a, b) {
        (Val::Num(a), Val::Num(b)) => combine(a, b).map(Val::Num),
        (Val::Sized(ty, a), Val::Sized(_, b)) => Some(Val::Sized(*ty, combine(a, b)?)),
        (Val::Node(tag, a), Val::Node(other, b)) if tag == other => {
            Some(Val::Node(*tag, a.iter().zip(b.iter()).map(|(a, b)| zip(a, b, combine)).collect()))
        }
        (Val::List(left), Val::List(right)) if left != right => {
            let (Rest::Parts(left), Rest::Parts(right)) = (&left.rest, &right.rest) else { return None };
            let length = |parts: &[Part]| parts.iter().map(|part| part.count.clone()).sum::<Expr>();
            let element = match (&left[..], &right[..]) {
                ([a], [b]) => zip(&a.element, &b.element, &|a, b| (a == b).then(|| a.clone())),
                ([only], []) | ([], [only]) => only.element.clone(),
                _ => Val::Top,
            };
            Some(Val::parts(vec![Part { count: combine(&length(left), &length(right))?, element }]))
        }
        (Val::List(_), Val::List(_)) if zip_keeps(a, combine) => Some(a.clone()),
        _ => None,
    };
    merged().unwrap_or(Val::Top)
}

/// Whether combining each number of the value with itself changes nothing.
fn zip_keeps(value: &Val, combine: &dyn Fn(&Expr, &Expr) -> Option<Expr>) -> bool {
    value.map_exprs(&|expr| combine(expr, expr)) == *value
}
