//! Work counted in steps, each about as dear as one transition of the machine.

use crate::base::number::Rational;
use crate::base::work;

/// The clock is looked at once in this many steps.
const LOOK_INTERVAL: u64 = 256;

/// Why a program could not be evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    #[error("it takes too many steps")]
    OutOfSteps,
    #[error("a number grows too large")]
    HugeNumber,
    #[error("a draw has too many outcomes")]
    WideDraw,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Budget {
    pub spent: u64,
    pub limit: u64,
    /// The count of steps at which to look at the clock again.
    next_look: u64,
}

impl Budget {
    pub fn of(limit: u64) -> Self {
        Budget { limit, ..Budget::default() }
    }

    /// Allows `steps` more steps from now on.
    pub fn allow(&mut self, steps: u64) {
        self.limit = self.spent.saturating_add(steps);
    }

    pub fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    /// Pays for work that is about to be done; work that is refused costs nothing.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Halt> {
        if steps > self.left() || (self.spent + steps >= self.next_look && self.is_late(steps)) {
            return Err(Halt::OutOfSteps);
        }
        self.spent += steps;
        Ok(())
    }

    #[cold]
    fn is_late(&mut self, steps: u64) -> bool {
        work::watch(steps.max(LOOK_INTERVAL) as usize);
        if !work::has_timed_out() {
            self.next_look = (self.spent + steps).saturating_add(LOOK_INTERVAL);
        }
        work::has_timed_out()
    }
}

/// The steps that one operation on two fractions takes: multiplication and gcd are quadratic.
pub fn arithmetic_steps(left: &Rational, right: &Rational) -> u64 {
    let words = |n: &Rational| (n.numerator().as_sign_words().1.len() + n.denominator().as_words().len()) as u64;
    steps_by_words(words(left), words(right), left.is_int() && right.is_int())
}

#[inline]
pub fn steps_by_words(left: u64, right: u64, are_whole: bool) -> u64 {
    let total = left + right;
    if are_whole { total + left * right / 8 } else { 3 * total + total * total / 8 }
}
