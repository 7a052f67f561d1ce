//! How often each cost was met, in bounded memory.
//!
//! Costs are counted exactly until there are too many different ones. Then the last bit of every float is dropped, and
//! the next, as often as it takes. The least cost of each class stands for it.

use std::collections::BTreeMap;

const MOST_CLASSES: usize = 1 << 16;

#[derive(Default)]
pub struct Tally {
    /// By the leading bits of the cost, whose order is that of the costs since none is negative.
    classes: BTreeMap<u64, Bucket>,
    dropped_bits: u32,
}

#[derive(Clone, Copy)]
struct Bucket {
    least: f64,
    runs: u64,
    finished: u64,
}

impl Tally {
    pub fn add(&mut self, cost: f64, has_finished: bool, times: u64) {
        self.merge(Bucket { least: cost, runs: times, finished: if has_finished { times } else { 0 } });
        while self.classes.len() > MOST_CLASSES {
            self.dropped_bits += 1;
            std::mem::take(&mut self.classes).into_values().for_each(|class| self.merge(class));
        }
    }

    fn merge(&mut self, new: Bucket) {
        let join = |old: &mut Bucket| {
            *old = Bucket {
                least: old.least.min(new.least),
                runs: old.runs + new.runs,
                finished: old.finished + new.finished,
            };
        };
        self.classes.entry(new.least.to_bits() >> self.dropped_bits).and_modify(join).or_insert(new);
    }

    /// Each cost with its count, rising.
    pub fn all(&self) -> impl Iterator<Item = (f64, u64)> + Clone {
        self.classes.values().map(|class| (class.least, class.runs))
    }

    /// Likewise, of the runs that gave a result.
    pub fn finished(&self) -> impl Iterator<Item = (f64, u64)> {
        self.classes.values().filter(|class| class.finished > 0).map(|class| (class.least, class.finished))
    }

    /// How far apart the costs of one class can be, if any are merged.
    pub fn relative_error(&self) -> Option<f64> {
        (self.dropped_bits > 0).then(|| f64::EPSILON * (1_u64 << self.dropped_bits) as f64)
    }
}

/// The least of these rising costs that at least this share of the runs does not exceed.
pub fn quantile(counts: impl Iterator<Item = (f64, u64)> + Clone, level: f64) -> f64 {
    let total: u64 = counts.clone().map(|(_, count)| count).sum();
    let mut so_far = 0;
    let mut reached = counts.filter(|(_, count)| {
        so_far += count;
        so_far as f64 / total as f64 >= level
    });
    reached.next().map_or(0.0, |(cost, _)| cost)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_different_costs_take_bounded_room_and_keep_their_quantiles() {
        let mut tally = Tally::default();
        (1..=100_000).for_each(|step| tally.add(f64::from(step) / 7.0, true, 1));
        assert!(tally.classes.len() <= MOST_CLASSES);
        assert_eq!(tally.finished().map(|(_, count)| count).sum::<u64>(), 100_000);
        let (median, error) = (quantile(tally.all(), 0.5), tally.relative_error().unwrap());
        assert!(error < 1e-3 && (1.0..=1.0 + error).contains(&(50_000.0 / 7.0 / median)), "{median} {error}");
    }
}
