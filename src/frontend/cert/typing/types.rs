//! The types of inference: value types and computation types in one arena.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::flow::{Constraint, Fault};
use super::numbers::{Number, NumberId, Numbers};
use crate::base::stack::with_stack;
use crate::base::work;
use crate::calculus::{LIST, TypeId};

/// The most parts that one type may have. Pairing a value with itself doubles them.
pub const MAX_TYPE_SIZE: usize = 50_000;
/// The steps that inference may take, and those it gains for each byte of the source.
const BASE_STEPS: usize = 2_000_000;
const STEPS_PER_BYTE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ty(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Former {
    Tuple,
    Data(TypeId),
    /// `U c`
    Thunk,
    /// `F a`
    Returns,
    Arrow,
}

#[derive(Clone)]
pub enum Shape {
    Unknown,
    Number(NumberId),
    Formed(Former, Rc<[Ty]>),
}

/// A type is past [`MAX_TYPE_SIZE`], or inference is out of steps.
pub struct TooLarge;

#[derive(Default)]
pub struct Types {
    shapes: Vec<Shape>,
    /// A union-find forest of the unknowns that must come to have one shape.
    classes: Vec<Ty>,
    pub numbers: Numbers,
    /// For each data type, whether a function in it may consume one of its parameters.
    pub invariant: Vec<bool>,
    /// Each is `None` once it is taken up again.
    pub(super) deferred: Vec<Option<Constraint>>,
    /// The indices of the deferred constraints that wait for an unknown.
    pub(super) waiting: HashMap<Ty, Vec<usize>>,
    pub(super) woken: Vec<usize>,
    pub faults: Vec<Fault>,
    pub steps_left: usize,
    size_left: usize,
}

impl Types {
    pub fn new(source_bytes: usize) -> Self {
        Types { steps_left: BASE_STEPS + STEPS_PER_BYTE * source_bytes, ..Types::default() }
    }

    pub fn add(&mut self, shape: Shape) -> Ty {
        let ty = Ty(self.shapes.len());
        self.shapes.push(shape);
        self.classes.push(ty);
        ty
    }

    pub fn unknown(&mut self) -> Ty {
        self.add(Shape::Unknown)
    }

    pub fn number(&mut self, number: Number) -> (Ty, NumberId) {
        let id = self.numbers.add(number);
        (self.add(Shape::Number(id)), id)
    }

    pub fn formed(&mut self, former: Former, parts: &[Ty]) -> Ty {
        self.add(Shape::Formed(former, parts.into()))
    }

    pub fn list(&mut self, element: Ty) -> Ty {
        self.formed(Former::Data(LIST), &[element])
    }

    pub fn returns(&mut self, value: Ty) -> Ty {
        self.formed(Former::Returns, &[value])
    }

    pub fn function(&mut self, parameters: &[Ty], result: Ty) -> Ty {
        parameters.iter().rfold(result, |result, &parameter| self.formed(Former::Arrow, &[parameter, result]))
    }

    pub fn shape(&self, ty: Ty) -> &Shape {
        &self.shapes[ty.0]
    }

    pub fn is_unknown(&self, ty: Ty) -> bool {
        matches!(self.shape(ty), Shape::Unknown)
    }

    /// The parts of a type that has this former.
    pub fn parts<const N: usize>(&self, ty: Ty, wanted: Former) -> Option<[Ty; N]> {
        match self.shape(ty) {
            Shape::Formed(former, parts) if *former == wanted => parts[..].try_into().ok(),
            _ => None,
        }
    }

    pub fn is_function(&self, ty: Ty) -> bool {
        matches!(self.shape(ty), Shape::Formed(Former::Arrow, _))
    }

    /// The parameters of a computation type, and what remains of it.
    pub fn uncurry(&self, mut ty: Ty) -> (Vec<Ty>, Ty) {
        let mut parameters = Vec::new();
        while let Some([parameter, result]) = self.parts(ty, Former::Arrow) {
            parameters.push(parameter);
            ty = result;
        }
        (parameters, ty)
    }

    /// Gives an unknown its shape, and wakes what waited for that.
    pub(super) fn resolve(&mut self, unknown: Ty, shape: Shape) {
        self.shapes[unknown.0] = shape;
        self.woken.extend(self.waiting.remove(&unknown).into_iter().flatten().rev());
    }

    /// The representative of an unknown's class: once its definition is checked, a type variable.
    pub fn class(&self, mut ty: Ty) -> Ty {
        while self.classes[ty.0] != ty {
            ty = self.classes[ty.0];
        }
        ty
    }

    /// The same, shortening the path for next time.
    pub(super) fn find_class(&mut self, mut ty: Ty) -> Ty {
        let root = self.class(ty);
        while ty != root {
            ty = std::mem::replace(&mut self.classes[ty.0], root);
        }
        root
    }

    pub(super) fn join_classes(&mut self, one: Ty, other: Ty) {
        let (one, other) = (self.find_class(one), self.find_class(other));
        self.classes[one.0.max(other.0)] = Ty(one.0.min(other.0));
    }

    /// Starts to count the parts of one type.
    pub(super) fn start_walk(&mut self) {
        self.size_left = MAX_TYPE_SIZE;
    }

    pub(super) fn step(&mut self) -> Result<(), TooLarge> {
        if self.size_left == 0 || self.steps_left == 0 || !work::goes_on() {
            self.steps_left = 0;
            return Err(TooLarge);
        }
        self.size_left -= 1;
        self.steps_left -= 1;
        Ok(())
    }

    /// A copy of a type, in which `leaf` replaces each unknown and each number.
    pub fn copy(&mut self, ty: Ty, leaf: &mut impl FnMut(&mut Self, Ty) -> Ty) -> Result<Ty, TooLarge> {
        self.step()?;
        let Shape::Formed(former, parts) = self.shape(ty).clone() else { return Ok(leaf(self, ty)) };
        let parts = with_stack(|| parts.iter().map(|&part| self.copy(part, leaf)).collect::<Result<_, _>>())?;
        Ok(self.add(Shape::Formed(former, parts)))
    }

    /// The numbers of a type, each once.
    pub fn numbers_in(&mut self, ty: Ty) -> Result<Vec<NumberId>, TooLarge> {
        let (mut found, mut seen, mut pending) = (Vec::new(), HashSet::default(), vec![ty]);
        self.start_walk();
        while let Some(ty) = pending.pop() {
            self.step()?;
            match self.shape(ty) {
                Shape::Unknown => _ = self.find_class(ty),
                Shape::Number(id) => found.extend(seen.insert(*id).then_some(*id)),
                Shape::Formed(_, parts) => pending.extend(parts.iter().rev()),
            }
        }
        Ok(found)
    }

    /// A copy of a checked definition's type, with fresh type variables and the given numbers.
    pub fn instantiate(&mut self, ty: Ty, numbers: &HashMap<NumberId, NumberId>) -> Result<Ty, TooLarge> {
        let mut variables = HashMap::default();
        self.start_walk();
        self.copy(ty, &mut |types, leaf| match *types.shape(leaf) {
            Shape::Number(id) => types.add(Shape::Number(numbers[&id])),
            _ => *variables.entry(types.class(leaf)).or_insert_with(|| types.unknown()),
        })
    }
}
