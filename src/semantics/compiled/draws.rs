//! The random numbers of one run, and how many it has drawn.

use dashu_int::UBig;
use rand::{Rng, RngExt};

use crate::base::number::{Rational, RationalExt};

const UNIFORM_BITS: u32 = 53;

pub struct Draws<'r, R> {
    pub rng: &'r mut R,
    pub count: u64,
}

impl<R: Rng> Draws<'_, R> {
    /// True with the given probability, clamped to [0, 1].
    pub fn toss(&mut self, bias: f64) -> bool {
        self.count += 1;
        self.rng.random::<f64>() < bias
    }

    /// A fraction strictly between 0 and 1, so that arithmetic on it stays exact.
    pub fn uniform(&mut self) -> Rational {
        self.count += 1;
        Rational::from_parts(self.rng.random_range(1..1_u64 << UNIFORM_BITS).into(), (1_u64 << UNIFORM_BITS).into())
    }

    pub fn below(&mut self, count: i64) -> i64 {
        if count <= 1 {
            return 0;
        }
        self.count += 1;
        self.rng.random_range(0..count)
    }

    /// As [`Self::below`], for a whole number of any size: it draws as many bits until they spell a smaller one.
    pub fn below_large(&mut self, count: &Rational) -> Rational {
        self.count += 1;
        let mut bytes = vec![0; count.bits().div_ceil(8)];
        let spare_bits = 8 * bytes.len() - count.bits();
        loop {
            self.rng.fill_bytes(&mut bytes);
            let drawn = Rational::from(UBig::from_le_bytes(&bytes) >> spare_bits);
            if drawn < *count {
                return drawn;
            }
        }
    }
}
