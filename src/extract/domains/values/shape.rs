//! A shape is a value with slots for its numbers. A procedure is specialised to the shape of its arguments.
//!
//! `(0, [x])` has the shape `(0, [_])`.

use super::elements::ElementKind;
use super::{Deferred, Given, Part, Recipe, Rest, Tag, Val, World};
use crate::algebra::{Expr, Sort, Var};
use crate::calculus::TypeId;
use crate::extract::domains::keys::Record;

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Top,
    Num(Leaf),
    Key(usize),
    Drawn(Given, Record),
    Node(Tag, Vec<Shape>),
    Sized(TypeId, Leaf),
    /// A list with every element known.
    Items(Vec<Shape>),
    Parts(Vec<(Leaf, Shape)>),
    Keys(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Leaf {
    Fixed(Expr),
    /// One slot for each power of the position, which only an element can mention.
    Slots(Vec<Sort>),
}

impl Shape {
    pub(super) fn class(&self) -> ElementKind {
        match self {
            Shape::Top | Shape::Key(_) => ElementKind::Anything,
            Shape::Num(Leaf::Fixed(number)) => ElementKind::of_number(number),
            Shape::Num(Leaf::Slots(_)) => ElementKind::Number,
            Shape::Drawn(origins, record) => ElementKind::Drawn(*origins, *record),
            Shape::Node(tag, _) => ElementKind::Node(*tag),
            Shape::Sized(..) | Shape::Items(_) | Shape::Parts(_) | Shape::Keys(_) => ElementKind::Container,
        }
    }

    pub(super) fn nodes(&self) -> usize {
        if let Shape::Node(_, fields) = self { 1 + fields.iter().map(Shape::nodes).sum::<usize>() } else { 1 }
    }

    /// Whether an element of this shape depends on its position.
    pub(super) fn is_ordered(&self, world: &World) -> bool {
        let value = self.build(world, &[], &mut |_, _| Expr::one());
        value.map_exprs(&|expr| (!expr.mentions(&world.position)).then(|| expr.clone())) != value
    }

    /// What each slot measures, in a value that is called `whole`.
    pub fn meanings(&self, world: &World, whole: &str) -> Vec<String> {
        let each = |leaf: &Leaf, meaning: String| {
            if let Leaf::Slots(sorts) = leaf { vec![meaning; sorts.len()] } else { vec![] }
        };
        match self {
            Shape::Num(leaf) => each(leaf, whole.to_owned()),
            Shape::Sized(_, leaf) => each(leaf, format!("the size of {whole}")),
            Shape::Node(Tag::Closure(code), fields) => {
                let names = world.program.node(*code).free.iter().map(|var| &world.program.var_names[var.0]);
                fields
                    .iter()
                    .zip(names)
                    .flat_map(|(field, name)| field.meanings(world, &format!("{name} in {whole}")))
                    .collect()
            }
            Shape::Node(Tag::Summarised(measures, _), fields) => {
                let meaning = |at: usize| match at.checked_sub(measures.degree + 1) {
                    None if measures.degree == 0 => format!("the cost of {whole}"),
                    None if at == 0 => format!("the fixed cost of {whole}"),
                    None if at == 1 => format!("the cost of {whole} per unit of its argument"),
                    None => format!("the cost of {whole} per unit of power {at} of its argument"),
                    Some(0) => format!("the result of {whole} at 0"),
                    Some(_) => format!("the slope of the result of {whole}"),
                };
                fields.iter().enumerate().flat_map(|(at, field)| field.meanings(world, &meaning(at))).collect()
            }
            Shape::Node(Tag::Deferred(Deferred { recipe: Recipe::Call(_), .. }), fields) => fields
                .iter()
                .flat_map(|field| field.meanings(world, &format!("a number that {whole} was built from")))
                .collect(),
            Shape::Node(Tag::Deferred(_), fields) => fields
                .iter()
                .flat_map(|field| field.meanings(world, &format!("the number of keys in {whole}")))
                .collect(),
            Shape::Node(_, fields) | Shape::Items(fields) => (1..)
                .zip(fields)
                .flat_map(|(at, field)| field.meanings(world, &format!("part {at} of {whole}")))
                .collect(),
            Shape::Parts(parts) => {
                let counted = |element: &Shape| match element {
                    _ if parts.len() == 1 => format!("the length of {whole}"),
                    Shape::Node(Tag::Con(con), _) => {
                        format!("the count of {} in {whole}", world.program.constructors[con.0].name)
                    }
                    Shape::Num(Leaf::Fixed(bit)) => format!("the count of {} in {whole}", i32::from(bit.is_one())),
                    _ => format!("a count in {whole}"),
                };
                let own = |(count, element): &(Leaf, Shape)| {
                    [each(count, counted(element)), element.meanings(world, &format!("each element of {whole}"))]
                        .concat()
                };
                parts.iter().flat_map(own).collect()
            }
            _ => Vec::new(),
        }
    }

    /// A value of this shape. `slot` gives each slot's number from its sort and from whether it is a size, and
    /// `arguments` are substituted into what is fixed.
    pub fn build(&self, world: &World, arguments: &[(Var, Expr)], slot: &mut dyn FnMut(Sort, bool) -> Expr) -> Val {
        let number = |leaf: &Leaf, is_size, slot: &mut dyn FnMut(Sort, bool) -> Expr| match leaf {
            Leaf::Fixed(fixed) => fixed.substitute(arguments),
            Leaf::Slots(sorts) => (0..)
                .zip(sorts)
                .map(|(power, sort)| slot(*sort, is_size) * Expr::var(&world.position).powi(power))
                .sum(),
        };
        match self {
            Shape::Top => Val::Top,
            Shape::Num(leaf) => Val::Num(number(leaf, false, slot)),
            Shape::Key(bag) => Val::Key(*bag),
            Shape::Drawn(origins, record) => Val::Drawn(*origins, *record),
            Shape::Node(tag, fields) => {
                let mut slot = |sort, is_size| slot(sort, is_size || matches!(tag, Tag::Deferred(_)));
                Val::Node(*tag, fields.iter().map(|f| f.build(world, arguments, &mut slot)).collect())
            }
            Shape::Sized(ty, leaf) => Val::Sized(*ty, number(leaf, true, slot)),
            Shape::Items(items) => Val::list(
                items.iter().map(|item| item.build(world, arguments, slot)).collect(),
                Rest::Parts(Vec::new()),
            ),
            Shape::Parts(parts) => {
                let part = |(count, element): &(Leaf, Shape)| Part {
                    count: number(count, true, slot),
                    element: element.build(world, arguments, slot),
                };
                Val::parts(parts.iter().map(part).collect())
            }
            Shape::Keys(row) => Val::list(Vec::new(), Rest::Keys(*row)),
        }
    }
}
