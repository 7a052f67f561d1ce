//! Variables and unknown functions, each with the set that its values lie in.

use std::cell::Cell;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use crate::base::stack::finally;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Nat,
    Int,
    Real,
    NonNegative,
    Positive,
    /// Strictly between 0 and 1.
    Probability,
    /// From 0 to 1.
    Unit,
}

impl Sort {
    pub fn is_integer(self) -> bool {
        matches!(self, Sort::Nat | Sort::Int)
    }

    pub fn is_non_negative(self) -> bool {
        !matches!(self, Sort::Int | Sort::Real)
    }
}

/// A variable. Its name is only a hint for printing: two variables of one name differ.
#[derive(Clone)]
pub struct Var {
    serial: u32,
    name: Rc<str>,
    sort: Sort,
}

thread_local! {
    static NEXT_SERIAL: Cell<u32> = const { Cell::new(1) };
    static NEXT_ASIDE: Cell<u32> = const { Cell::new(FIRST_ASIDE) };
}

const FIRST_ASIDE: u32 = 1 << 31;

impl Var {
    pub fn fresh(name: &str, sort: Sort) -> Var {
        Var { serial: NEXT_SERIAL.replace(NEXT_SERIAL.get() + 1), name: name.into(), sort }
    }

    /// Runs a task that shares no variable with earlier ones, so that its results do not depend on them.
    pub fn numbered_afresh<T>(task: impl FnOnce() -> T) -> T {
        NEXT_SERIAL.set(1);
        NEXT_ASIDE.set(FIRST_ASIDE);
        task()
    }

    /// Runs a task that leaves the numbers of later variables as they would be without it. Such tasks do not nest.
    pub fn numbered_aside<T>(task: impl FnOnce() -> T) -> T {
        let outer = NEXT_SERIAL.replace(NEXT_ASIDE.get());
        finally(task, || NEXT_ASIDE.set(NEXT_SERIAL.replace(outer)))
    }

    /// The number π, which the algebra treats as any positive symbol.
    pub fn pi() -> Var {
        Var { serial: 0, name: "π".into(), sort: Sort::Positive }
    }

    /// The variable of every equation that defines a constant, so that equal equations are equal as data.
    pub fn root() -> Var {
        Var { serial: FIRST_ASIDE - 1, name: "x".into(), sort: Sort::Real }
    }

    /// The index of every fold of this height, so that equal folds are equal as data.
    pub(super) fn bound(height: u32, sort: Sort) -> Var {
        Var { serial: u32::MAX - 2 * height - u32::from(sort.is_integer()), name: "i".into(), sort }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn sort(&self) -> Sort {
        self.sort
    }

    /// One of 64 bits, for a quick test that an expression does not mention the variable.
    pub(super) fn bit(&self) -> u64 {
        1 << (self.serial % 64)
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Var) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Var {}

/// In order of creation.
impl Ord for Var {
    fn cmp(&self, other: &Var) -> Ordering {
        self.serial.cmp(&other.serial)
    }
}

impl PartialOrd for Var {
    fn partial_cmp(&self, other: &Var) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Var {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.serial.hash(state);
    }
}

/// A function that an equation defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Unknown {
    pub index: usize,
    pub sort: Sort,
}
