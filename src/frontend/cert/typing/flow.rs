//! Constraints between types: a value flows to where it is used, and changes role between value and computation.
//!
//! Types differ under subtyping only in their numbers. So when `list n₁` flows to an unknown, that becomes `list n₂`
//! with an edge from `n₁` to `n₂` (Mitchell's matching). A constraint that needs the shape of an unknown waits for it.
//! In `twice f x = f (f x)` nothing ever says whether `f x` is a function; at the end it is taken to be none.

use super::numbers::Number;
use super::types::{Former, Shape, TooLarge, Ty, Types};
use crate::base::diagnostic::Span;
use crate::base::stack::with_stack;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Subtype,
    /// A computation in a value's place: suspended if it is a function, else run.
    AsValue,
    /// A value in a computation's place: forced if it is a suspended function, else produced.
    AsComputation,
}

#[derive(Clone, Copy)]
pub struct Constraint {
    relation: Relation,
    found: Ty,
    wanted: Ty,
    site: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Clash {
    /// The innermost parts that differ.
    Mismatch(Ty, Ty),
    Infinite,
    TooLarge,
}

impl From<TooLarge> for Clash {
    fn from(_: TooLarge) -> Self {
        Clash::TooLarge
    }
}

/// A constraint that cannot hold.
pub struct Fault {
    pub clash: Clash,
    pub found: Ty,
    pub wanted: Ty,
    pub site: Span,
}

impl Types {
    /// Requires that what has the type `found` can be used as a `wanted`.
    pub fn flow(&mut self, found: Ty, wanted: Ty, site: Span) {
        self.require(Relation::Subtype, found, wanted, site);
    }

    pub fn require(&mut self, relation: Relation, found: Ty, wanted: Ty, site: Span) {
        self.solve(Constraint { relation, found, wanted, site }, false);
    }

    /// The type that a computation has in a value's place.
    pub fn value_type(&mut self, computation: Ty, site: Span) -> Ty {
        if let Some([value]) = self.parts(computation, Former::Returns) {
            return value;
        }
        if self.is_function(computation) {
            return self.formed(Former::Thunk, &[computation]);
        }
        let value = self.unknown();
        self.require(Relation::AsValue, computation, value, site);
        value
    }

    /// Decides the roles that are still open, those that must give a function first.
    pub fn finish_group(&mut self) {
        for only_functions in [true, false] {
            let mut index = 0;
            while let Some(&slot) = self.deferred.get(index) {
                if let Some(constraint) = slot.filter(|constraint| constraint.relation != Relation::Subtype)
                    && (!only_functions || self.suspended_function(constraint.wanted).is_some())
                {
                    self.deferred[index] = None;
                    self.solve(constraint, true);
                }
                index += 1;
            }
        }
        self.deferred.clear();
        self.waiting = Default::default();
    }

    fn suspended_function(&self, value: Ty) -> Option<Ty> {
        self.parts(value, Former::Thunk).map(|[inner]| inner).filter(|&inner| self.is_function(inner))
    }

    /// Solves a constraint and all that it wakes. Between unknowns nothing could clash, so a woken subtyping that
    /// fails is the fault of the constraint that woke it.
    fn solve(&mut self, constraint: Constraint, must_decide: bool) {
        self.attempt(constraint, constraint, must_decide);
        while let Some(index) = self.woken.pop() {
            if let Some(woken) = self.deferred[index].take() {
                self.attempt(woken, if woken.relation == Relation::Subtype { constraint } else { woken }, false);
            }
        }
    }

    fn attempt(&mut self, constraint: Constraint, blamed: Constraint, must_decide: bool) {
        let Constraint { relation, found, wanted, site } = constraint;
        self.start_walk();
        let outcome = match relation {
            Relation::Subtype => self.subtype(found, wanted, site),
            Relation::AsValue => self.computation_as_value(constraint, must_decide),
            Relation::AsComputation => self.value_as_computation(constraint, must_decide),
        };
        if let Err(clash) = outcome {
            self.faults.push(Fault { clash, found: blamed.found, wanted: blamed.wanted, site: blamed.site });
        }
    }

    fn defer(&mut self, constraint: Constraint, watched: [Ty; 2]) {
        for ty in watched {
            if self.is_unknown(ty) {
                self.waiting.entry(ty).or_default().push(self.deferred.len());
            }
        }
        self.deferred.push(Some(constraint));
    }

    /// The unknown, if any, that keeps it open whether a value is a suspended function.
    fn undecided_part(&self, value: Ty) -> Option<Ty> {
        let inner = self.parts(value, Former::Thunk).map_or(value, |[inner]| inner);
        self.is_unknown(inner).then_some(inner)
    }

    fn computation_as_value(&mut self, constraint: Constraint, must_decide: bool) -> Result<(), Clash> {
        let Constraint { found, wanted, site, .. } = constraint;
        if self.is_function(found) {
            let suspended = self.formed(Former::Thunk, &[found]);
            return self.subtype(suspended, wanted, site);
        }
        let function = self.suspended_function(wanted);
        let is_open = self.is_unknown(found) && (function.is_some() || self.undecided_part(wanted).is_some());
        if is_open && !must_decide {
            self.defer(constraint, [found, self.undecided_part(wanted).unwrap_or(wanted)]);
            return Ok(());
        }
        let wanted = function.filter(|_| is_open).unwrap_or_else(|| self.returns(wanted));
        self.subtype(found, wanted, site)
    }

    fn value_as_computation(&mut self, constraint: Constraint, must_decide: bool) -> Result<(), Clash> {
        let Constraint { found, wanted, site, .. } = constraint;
        if let Some(function) = self.suspended_function(found) {
            return self.subtype(function, wanted, site);
        }
        if self.is_function(wanted) {
            let suspended = self.formed(Former::Thunk, &[wanted]);
            return self.subtype(found, suspended, site);
        }
        if let Some(undecided) = self.undecided_part(found).filter(|_| self.is_unknown(wanted) && !must_decide) {
            self.defer(constraint, [undecided, wanted]);
            return Ok(());
        }
        let produced = self.returns(found);
        self.subtype(produced, wanted, site)
    }

    fn subtype(&mut self, found: Ty, wanted: Ty, site: Span) -> Result<(), Clash> {
        self.step()?;
        match (self.shape(found).clone(), self.shape(wanted).clone()) {
            _ if found == wanted => {}
            (Shape::Unknown, Shape::Unknown) => {
                self.join_classes(found, wanted);
                self.defer(Constraint { relation: Relation::Subtype, found, wanted, site }, [found, wanted]);
            }
            (Shape::Unknown, _) => self.match_shape(found, wanted).and_then(|()| self.subtype(found, wanted, site))?,
            (_, Shape::Unknown) => self.match_shape(wanted, found).and_then(|()| self.subtype(found, wanted, site))?,
            (Shape::Number(from), Shape::Number(to)) => self.numbers.hand_on(from, to, site),
            (Shape::Formed(former, parts), Shape::Formed(other, others))
                if former == other && parts.len() == others.len() =>
            {
                let is_invariant = matches!(former, Former::Data(id) if self.invariant[id.0]);
                for (index, (&part, &other)) in parts.iter().zip(others.iter()).enumerate() {
                    let is_parameter = former == Former::Arrow && index == 0;
                    if !is_parameter {
                        with_stack(|| self.subtype(part, other, site))?;
                    }
                    if is_parameter || is_invariant {
                        with_stack(|| self.subtype(other, part, site))?;
                    }
                }
            }
            _ => return Err(Clash::Mismatch(found, wanted)),
        }
        Ok(())
    }

    /// Gives an unknown the shape of `model`, with leaves of its own.
    fn match_shape(&mut self, unknown: Ty, model: Ty) -> Result<(), Clash> {
        let class = self.find_class(unknown);
        let mut occurs = false;
        let copy = self.copy(model, &mut |types, leaf| {
            if !types.is_unknown(leaf) {
                return types.number(Number::ANY).0;
            }
            occurs |= types.find_class(leaf) == class;
            types.unknown()
        })?;
        if occurs {
            return Err(Clash::Infinite);
        }
        self.resolve(unknown, self.shape(copy).clone());
        Ok(())
    }
}
