//! Values of a given type and size, with a blank for each key.
//!
//! A tree of size 3 is a constructor that counts, with the other 2 spread over its fields: all to the left, all to
//! the right, evenly or at random. A spread that leads nowhere is undone, so sizes that no value has yield nothing.

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

use crate::base::number::{Rational, RationalExt};
use crate::calculus::{ConId, LIST, Program, Type};

/// The longest list and the largest value of a declared type that is built.
const LONGEST_LIST: usize = 10_000;
const LARGEST_TREE: usize = 100;
/// The largest size of a list or a tree that is an element of another, or has no size of its own.
const LARGEST_ELEMENT: usize = 2;
/// Limits on the search for one value.
const ATTEMPTS: usize = 50_000;
const DEEPEST: usize = 3 * LARGEST_TREE;

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Key,
    Number(Rational),
    Tuple(Vec<Shape>),
    Con(ConId, Vec<Shape>),
    List(Vec<Shape>),
}

/// How a size is spread over the fields of a constructor.
#[derive(Clone, Copy)]
enum Lean {
    Left,
    Right,
    Even,
    Random,
}

/// Why there is no input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoInput {
    #[error("the size is too large")]
    TooLarge,
    #[error("no input of this size can be built")]
    NoValue,
}

/// A handful of different argument lists of these sizes.
pub fn argument_shapes(program: &Program, sizes: &[Rational], rng: &mut impl Rng) -> Result<Vec<Vec<Shape>>, NoInput> {
    let mut found = Vec::new();
    for lean in [Lean::Even, Lean::Left, Lean::Right, Lean::Random, Lean::Random] {
        let mut builder = Builder { program, rng, lean, attempts: ATTEMPTS, depth: 0 };
        let mut sizes = sizes.iter();
        let arguments = program.entry.arguments.iter().map(|argument| builder.argument(&argument.ty, &mut sizes));
        match arguments.collect::<Result<Vec<_>, _>>() {
            Ok(shapes) if !found.contains(&shapes) => found.push(shapes),
            Err(reason) if found.is_empty() => return Err(reason),
            _ => {}
        }
    }
    Ok(found)
}

struct Builder<'a, R> {
    program: &'a Program,
    rng: &'a mut R,
    lean: Lean,
    attempts: usize,
    depth: usize,
}

impl<R: Rng> Builder<'_, R> {
    fn argument(&mut self, ty: &Type, sizes: &mut std::slice::Iter<Rational>) -> Result<Shape, NoInput> {
        if let Type::Tuple(parts) = ty {
            return parts.iter().map(|part| self.argument(part, sizes)).collect::<Result<_, _>>().map(Shape::Tuple);
        }
        if !self.program.has_size(ty) {
            return self.element(ty).ok_or(NoInput::NoValue);
        }
        let size = sizes.next().ok_or(NoInput::NoValue)?;
        let Type::Data(id, _) = ty else { return Ok(Shape::Number(size.clone())) };
        if *size > Rational::from(if *id == LIST { LONGEST_LIST } else { LARGEST_TREE }) {
            return Err(NoInput::TooLarge);
        }
        let size = size.as_i64().and_then(|size| usize::try_from(size).ok());
        size.and_then(|size| self.sized(ty, size)).ok_or(NoInput::NoValue)
    }

    /// A value whose size does not count.
    fn element(&mut self, ty: &Type) -> Option<Shape> {
        match ty {
            Type::Number(_) => Some(Shape::Key),
            // The program never looks inside, so one value serves for all.
            Type::Variable(_) => Some(Shape::Tuple(Vec::new())),
            Type::Thunk => None,
            Type::Tuple(parts) => parts.iter().map(|part| self.element(part)).collect::<Option<_>>().map(Shape::Tuple),
            Type::Data(id, _) if self.program.is_recursive(*id) => {
                let start = self.rng.random_range(0..=LARGEST_ELEMENT);
                (start..=LARGEST_ELEMENT).chain(0..start).find_map(|size| self.sized(ty, size))
            }
            Type::Data(..) => self.part(ty, ty, 0),
        }
    }

    fn sized(&mut self, ty: &Type, size: usize) -> Option<Shape> {
        match ty {
            Type::Data(LIST, inner) => {
                (0..size).map(|_| self.element(&inner[0])).collect::<Option<_>>().map(Shape::List)
            }
            _ => self.part(ty, ty, size),
        }
    }

    /// A value of type `ty` that holds `size` counted constructors of the type `whole`.
    fn part(&mut self, whole: &Type, ty: &Type, size: usize) -> Option<Shape> {
        self.attempts = self.attempts.checked_sub(1)?;
        if !self.adds_to_size(whole, ty) {
            return if size == 0 { self.element(ty) } else { None };
        }
        if self.depth == DEEPEST {
            return None;
        }
        self.depth += 1;
        let shape = match ty {
            Type::Tuple(parts) => self.spread(whole, parts, size).map(Shape::Tuple),
            Type::Data(id, parameters) => {
                let program = self.program;
                let mut constructors = program.types[id.0].constructors.clone();
                constructors.shuffle(self.rng);
                constructors.into_iter().find_map(|con| {
                    let counts = matches!(whole, Type::Data(own, _) if own == id) && program.counts_towards_size(con);
                    let fields = program.constructors[con.0].fields.iter().map(|field| field.instantiate(parameters));
                    let fields = self.spread(whole, &fields.collect::<Vec<_>>(), size.checked_sub(counts.into())?)?;
                    Some(Shape::Con(con, fields))
                })
            }
            _ => None,
        };
        self.depth -= 1;
        shape
    }

    fn spread(&mut self, whole: &Type, fields: &[Type], mut size: usize) -> Option<Vec<Shape>> {
        let mut sharers = fields.iter().filter(|field| self.adds_to_size(whole, field)).count();
        let mut shapes = Vec::new();
        for (index, field) in fields.iter().enumerate() {
            if !self.adds_to_size(whole, field) {
                shapes.push(self.element(field)?);
            } else if sharers == 1 {
                shapes.push(self.part(whole, field, std::mem::take(&mut size))?);
                sharers = 0;
            } else {
                let preferred = match self.lean {
                    Lean::Left => size,
                    Lean::Right => 0,
                    Lean::Even => size / sharers,
                    Lean::Random => self.rng.random_range(0..=size),
                };
                let mut shares: Vec<_> = (0..=size).collect();
                shares.sort_by_key(|share| share.abs_diff(preferred));
                let (shape, others) = shares.into_iter().find_map(|share| {
                    Some((self.part(whole, field, share)?, self.spread(whole, &fields[index + 1..], size - share)?))
                })?;
                shapes.push(shape);
                shapes.extend(others);
                return Some(shapes);
            }
        }
        (size == 0).then_some(shapes)
    }

    /// Whether a part of this type can add to the size of `whole`. Its elements do not, even if they are trees too.
    fn adds_to_size(&self, whole: &Type, ty: &Type) -> bool {
        let Type::Data(id, elements) = whole else { return false };
        self.program.can_hold(ty, *id) && !elements.iter().any(|element| mentions(element, ty))
    }
}

fn mentions(outer: &Type, inner: &Type) -> bool {
    outer == inner
        || matches!(outer, Type::Tuple(parts) | Type::Data(_, parts) if parts.iter().any(|part| mentions(part, inner)))
}
