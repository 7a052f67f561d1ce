//! Work counted in steps, each about as dear as one transition of the machine.

use crate::base::number::Rational;
use crate::base::work;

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
}

impl Budget {
    pub fn unlimited() -> Self {
        Budget { spent: 0, limit: u64::MAX }
    }

    /// Allows `steps` more steps from now on.
    pub fn allow(&mut self, steps: u64) {
        self.limit = self.spent.saturating_add(steps);
    }

    pub fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    /// Pays for work that is about to be done; work that is refused costs nothing.
    pub fn spend(&mut self, steps: u64) -> Result<(), Halt> {
        work::watch(steps as usize);
        if steps > self.left() || work::has_timed_out() {
            return Err(Halt::OutOfSteps);
        }
        self.spent += steps;
        Ok(())
    }
}

/// The steps that one operation on two fractions takes: multiplication and gcd are quadratic.
pub fn arithmetic_steps(left: &Rational, right: &Rational) -> u64 {
    let words = |n: &Rational| (n.numerator().as_sign_words().1.len() + n.denominator().as_words().len()) as u64;
    let total = words(left) + words(right);
    if left.is_int() && right.is_int() { total + words(left) * words(right) / 8 } else { 3 * total + total * total / 8 }
}
