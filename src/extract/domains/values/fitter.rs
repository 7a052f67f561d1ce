//! Fits values to shapes, and widens a shape that a value does not fit.
//!
//! `(0, [_])` joined with `(1, x :: l)` is `(_, a list of length _)`. A value fits a shape exactly when joining it
//! changes nothing.

use super::elements::{ElementKind, MAX_DEGREE};
use super::shape::Leaf;
use super::{List, Packer, Part, Rest, Shape, Tag, Val, World};
use crate::algebra::{Expr, PathCondition, Sort, Var};

#[derive(Clone, Copy)]
pub enum Policy<'a> {
    /// A constant stays fixed until it varies.
    Argument,
    /// Every number is a slot, but those of elements are fixed in terms of these parameters: an empty list could
    /// not fill their slots, and the relations among slots would be lost.
    Result(&'a [Var]),
}

/// Fits values to shapes on one path.
#[derive(Clone, Copy)]
pub struct Fitter<'a> {
    world: &'a World<'a>,
    facts: &'a PathCondition,
    policy: Policy<'a>,
    is_in_element: bool,
    /// The length of the list whose element this is, if it is a constant.
    extent: Option<i64>,
}

impl<'a> Fitter<'a> {
    pub fn new(world: &'a World<'a>, facts: &'a PathCondition, policy: Policy<'a>) -> Self {
        Fitter { world, facts, policy, is_in_element: false, extent: None }
    }

    fn inside(&self, count: &Expr) -> Self {
        Fitter { is_in_element: true, extent: if self.is_in_element { self.extent } else { count.as_i64() }, ..*self }
    }

    pub fn shape(&self, value: &Val) -> Shape {
        let shape = || match value {
            Val::Top => None,
            Val::Num(number) => self.leaf(number).map(Shape::Num),
            Val::Key(bag) => Some(Shape::Key(*bag)),
            Val::Drawn(origins, record) => Some(Shape::Drawn(*origins, *record)),
            Val::Node(tag, fields) => Some(Shape::Node(*tag, fields.iter().map(|field| self.shape(field)).collect())),
            Val::Sized(ty, size) => Some(Shape::Sized(*ty, self.count(None, size)?)),
            Val::List(list) => match &list.rest {
                Rest::Keys(row) => Some(Shape::Keys(*row)),
                _ if list.is_explicit() && !self.is_in_element && !holds_keys(list) => {
                    Some(Shape::Items(list.front.iter().map(|item| self.shape(item)).collect()))
                }
                Rest::Parts(_) => self.join_parts(&[], list),
            },
        };
        shape().unwrap_or(Shape::Top)
    }

    fn leaf(&self, number: &Expr) -> Option<Leaf> {
        let is_over = |own: &[Var]| {
            let is_known =
                |var: &Var| *var == self.world.position || self.world.symbols.contains(var) || own.contains(var);
            number.vars().iter().all(is_known).then(|| Leaf::Fixed(number.clone()))
        };
        match self.policy {
            Policy::Argument => is_over(&[]).or_else(|| self.join_slots(&[], number)),
            Policy::Result(params) if self.is_in_element => is_over(params),
            Policy::Result(_) => self.join_slots(&[], number),
        }
    }

    /// The leaf for a length or a size, which is a nat whatever the facts can show.
    fn count(&self, old: Option<&Leaf>, count: &Expr) -> Option<Leaf> {
        match old.map_or_else(|| self.leaf(count), |old| self.join_leaf(old, count))? {
            Leaf::Slots(sorts) if sorts.len() == 1 => Some(Leaf::Slots(vec![Sort::Nat])),
            other => Some(other),
        }
    }

    fn join_slots(&self, old: &[Sort], number: &Expr) -> Option<Leaf> {
        let powers = number.polynomial_in(&self.world.position).filter(|powers| powers.len() <= MAX_DEGREE + 1)?;
        let sort = |at: usize| {
            let old = old.get(at).copied().unwrap_or(Sort::Nat);
            let Some(power) = powers.get(at) else { return old };
            match (old.is_integer() && power.is_integer(), old.is_non_negative() && self.facts.is_non_negative(power)) {
                (true, true) => Sort::Nat,
                (true, false) => Sort::Int,
                (false, true) => Sort::NonNegative,
                (false, false) => Sort::Real,
            }
        };
        Some(Leaf::Slots((0..old.len().max(powers.len())).map(sort).collect()))
    }

    fn join_leaf(&self, old: &Leaf, number: &Expr) -> Option<Leaf> {
        let position = &self.world.position;
        // A first path may have fixed a special case, such as 1 for `n + 1` at `n = 0`.
        let generality =
            |expr: &Expr| (expr.polynomial_in(position).map_or(0, |powers| powers.len()), expr.vars().len());
        match (old, self.policy) {
            (Leaf::Slots(sorts), _) => self.join_slots(sorts, number),
            (Leaf::Fixed(fixed), _) if self.agree(fixed, number) => Some(old.clone()),
            (Leaf::Fixed(_), Policy::Argument) => self.join_slots(&[], number),
            (Leaf::Fixed(fixed), Policy::Result(_)) => {
                self.leaf(number).filter(|_| generality(number) > generality(fixed))
            }
        }
    }

    fn agree(&self, fixed: &Expr, number: &Expr) -> bool {
        let gap = fixed - number;
        let vanishes = |gap: &Expr| {
            gap.is_zero() || (matches!(self.policy, Policy::Result(_)) && self.facts.proves(&gap.equals(&Expr::zero())))
        };
        match self.extent {
            Some(extent @ ..=4) => (0..extent).all(|at| vanishes(&gap.with(&self.world.position, &Expr::int(at)))),
            _ => vanishes(&gap),
        }
    }

    /// A shape at least as wide that is closer to fitting the value. A few joins make it fit.
    pub fn join(&self, shape: &Shape, value: &Val) -> Shape {
        let each = |shapes: &[Shape], values: &[Val]| shapes.iter().zip(values).map(|(s, v)| self.join(s, v)).collect();
        let joined = || match (shape, value) {
            (Shape::Num(leaf), Val::Num(number)) => self.join_leaf(leaf, number).map(Shape::Num),
            (Shape::Key(a), Val::Key(b)) if a == b => Some(shape.clone()),
            (Shape::Drawn(a, record), Val::Drawn(b, other)) if record == other => Some(Shape::Drawn(a | b, *record)),
            (Shape::Node(tag, shapes), Val::Node(other, fields)) if tag == other => match each(shapes, fields) {
                same if same == *shapes || self.world.recursive_type(*tag).is_none() => Some(Shape::Node(*tag, same)),
                _ => self.as_sized(value),
            },
            (Shape::Node(tag, _), _) => self.world.recursive_type(*tag).and_then(|_| self.as_sized(value)),
            (Shape::Sized(ty, leaf), _) => Some(Shape::Sized(*ty, self.count(Some(leaf), &self.world.size(value)?.1)?)),
            (Shape::Keys(row), Val::List(list)) => (list.rest == Rest::Keys(*row)).then(|| shape.clone()),
            (_, Val::List(list)) if matches!(list.rest, Rest::Keys(_)) => None,
            (Shape::Items(shapes), Val::List(list)) if list.is_explicit() && shapes.len() == list.front.len() => {
                Some(Shape::Items(each(shapes, &list.front)))
            }
            (Shape::Items(_), Val::List(list)) => self.join_parts(&[], list),
            (Shape::Parts(parts), Val::List(list)) => self.join_parts(parts, list),
            _ => None,
        };
        joined().unwrap_or(Shape::Top)
    }

    fn as_sized(&self, value: &Val) -> Option<Shape> {
        self.world.size(value).map(|(ty, _)| Shape::Sized(ty, Leaf::Slots(vec![Sort::Nat])))
    }

    fn join_parts(&self, old: &[(Leaf, Shape)], list: &List) -> Option<Shape> {
        let exact = Packer::exact(self.world);
        let classes = ElementKind::cover(old.iter().map(|(_, element)| element.class()).chain(exact.classes(list)));
        let join_part = |(class, part): (&ElementKind, Option<Part>)| {
            let old = old.iter().find(|(_, element)| element.class() == *class);
            let count = part.as_ref().map_or_else(Expr::zero, |part| part.count.clone());
            let inside = self.inside(&count);
            let element = match (old, part) {
                (Some((_, element)), Some(part)) => inside.join_element(element, &part.element, list, &classes),
                (Some((_, element)), None) => element.clone(),
                (None, part) => part.map_or(Shape::Top, |part| inside.shape(&part.element)),
            };
            let element = if classes.len() > 1 && element.is_ordered(self.world) { Shape::Top } else { element };
            Some((self.count(old.map(|(count, _)| count), &count)?, element))
        };
        let parts: Vec<_> = classes.iter().zip(exact.regroup(list, &classes)).map(join_part).collect::<Option<_>>()?;
        if parts.len() > 1 && parts.iter().any(|(_, element)| element.class() == ElementKind::Anything) {
            return self.join_parts(&[(parts[0].0.clone(), Shape::Top)], list);
        }
        Some(Shape::Parts(parts))
    }

    /// A result's element that does not fit may still be the start of a progression.
    fn join_element(&self, old: &Shape, element: &Val, list: &List, classes: &[ElementKind]) -> Shape {
        let joined = self.join(old, element);
        if joined != *old && matches!(self.policy, Policy::Result(_)) {
            let guessed = Packer { world: self.world, extrapolates: true }.regroup(list, classes);
            if let [Some(part)] = &guessed[..] {
                return Some(self.join(old, &part.element)).filter(|guess| guess != old).unwrap_or(joined);
            }
        }
        joined
    }

    /// The numbers that the value puts in the shape's slots. One that it lacks counts as 0.
    pub fn fill(&self, shape: &Shape, value: &Val, slots: &mut Vec<Expr>) {
        let mut fill_leaf = |leaf: &Leaf, number: Option<&Expr>| {
            if let Leaf::Slots(sorts) = leaf {
                let powers = number.and_then(|number| number.polynomial_in(&self.world.position)).unwrap_or_default();
                slots.extend(powers.into_iter().chain(std::iter::repeat_with(Expr::zero)).take(sorts.len()));
            }
        };
        match (shape, value) {
            (Shape::Num(leaf), _) => fill_leaf(leaf, if let Val::Num(number) = value { Some(number) } else { None }),
            (Shape::Sized(_, leaf), _) => fill_leaf(leaf, self.world.size(value).map(|(_, size)| size).as_ref()),
            (Shape::Node(_, shapes) | Shape::Items(shapes), _) => {
                let fields: &[Val] = match value {
                    Val::Node(_, fields) => fields,
                    Val::List(list) => &list.front,
                    _ => &[],
                };
                for (at, shape) in shapes.iter().enumerate() {
                    self.fill(shape, fields.get(at).unwrap_or(&Val::Top), slots);
                }
            }
            (Shape::Parts(parts), _) => {
                let classes: Vec<_> = parts.iter().map(|(_, element)| element.class()).collect();
                let found = if let Val::List(list) = value {
                    Packer::exact(self.world).regroup(list, &classes)
                } else {
                    vec![]
                };
                for (at, (count, element)) in parts.iter().enumerate() {
                    let part = found.get(at).cloned().flatten();
                    let part = part.unwrap_or(Part { count: Expr::zero(), element: Val::Top });
                    self.fill(&Shape::Num(count.clone()), &Val::Num(part.count), slots);
                    self.fill(element, &part.element, slots);
                }
            }
            _ => {}
        }
    }

    /// Whether joining keeps the closures, constructors and keys that are worth specialising to.
    pub fn is_akin(&self, shape: &Shape, value: &Val) -> bool {
        let is_recursive = |tag: &Tag| self.world.recursive_type(*tag).is_some();
        match (shape, value) {
            (Shape::Node(tag, shapes), Val::Node(other, fields)) if !is_recursive(tag) => {
                tag == other && shapes.iter().zip(fields.iter()).all(|(shape, field)| self.is_akin(shape, field))
            }
            _ if matches!(self.policy, Policy::Result(_)) => true,
            (Shape::Node(Tag::Deferred(_) | Tag::Opened(_), _), _)
            | (_, Val::Node(Tag::Deferred(_) | Tag::Opened(_), _)) => false,
            (Shape::Top | Shape::Num(_), Val::Top | Val::Num(_)) => true,
            (Shape::Top, Val::Node(tag, _)) => is_recursive(tag) && self.world.size(value).is_none(),
            (Shape::Node(..) | Shape::Sized(..), Val::Node(..) | Val::Sized(..)) => true,
            (Shape::Key(a), Val::Key(b)) => a == b,
            (Shape::Keys(row), Val::List(list)) => list.rest == Rest::Keys(*row),
            (Shape::Items(_) | Shape::Parts(_), Val::List(list)) => matches!(list.rest, Rest::Parts(_)),
            _ => false,
        }
    }

    /// Whether the value has a literal list or tree that is smaller than the shape's, so that unrolling will end.
    pub fn is_smaller(&self, shape: &Shape, value: &Val) -> bool {
        match (shape, value) {
            (Shape::Items(items), Val::List(list)) => list.is_explicit() && list.front.len() < items.len(),
            (Shape::Node(tag, _), Val::Node(..)) if self.world.recursive_type(*tag).is_some() => {
                self.shape(value).nodes() < shape.nodes()
            }
            (Shape::Node(_, shapes), Val::Node(_, fields)) => {
                shapes.iter().zip(fields.iter()).any(|(shape, field)| self.is_smaller(shape, field))
            }
            _ => false,
        }
    }
}

fn holds_keys(list: &List) -> bool {
    list.front.iter().any(|item| matches!(item, Val::Drawn(..)))
}
