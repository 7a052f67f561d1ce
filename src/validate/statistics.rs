//! From sampled runs to ranges that hold the true values, erring towards saying less.
//!
//! The margin is `6 · standard error + 20 · spread / runs`, after the empirical Bernstein bound. 10,000 runs of a
//! retry that succeeds one time in four give about 4 ± 0.27. Costs are not negative, so the lower end holds whatever
//! the tail. The upper end is dropped on any sign of runs that are rare and dear: an unfinished run, a branch that
//! was hardly taken, or one run that makes up much of the variance. Even then it is only likely, and refutes nothing.

use super::range::Range;
use crate::semantics::Sample;

const STANDARD_ERRORS: f64 = 6.0;
/// An event of probability `UNSEEN_RUNS / runs` goes unseen about twice in 10⁹ samples.
const UNSEEN_RUNS: f64 = 20.0;
/// The fewest runs that say anything.
pub const FEWEST_RUNS: usize = 100;
/// A branch that was taken less often than this is rare.
pub const COMMON_BRANCH: u64 = 20;
/// The share of the variance above which one run shows a heavy tail.
const HEAVY_SHARE: f64 = 0.1;

pub fn margin(variance: f64, spread: f64, runs: f64) -> f64 {
    STANDARD_ERRORS * (variance / runs).sqrt() + UNSEEN_RUNS * spread / runs
}

pub fn cost_range(sample: &Sample) -> Range {
    let runs = sample.costs.len() as f64;
    let mean = sample.costs.iter().sum::<f64>() / runs;
    let squares: f64 = sample.costs.iter().map(|cost| (cost - mean).powi(2)).sum();
    let dearest = sample.costs.iter().copied().fold(0.0, f64::max);
    let margin = margin(squares / runs, dearest, runs);
    let has_rare_branch = sample.rarest_branch.is_some_and(|taken| taken < COMMON_BRANCH);
    let has_heavy_tail = (dearest - mean).powi(2) > HEAVY_SHARE * squares;
    // Runs that were all free give no scale for the margin.
    let may_hide_dear_runs = sample.unfinished > 0 || has_rare_branch || has_heavy_tail || dearest == 0.0;
    Range::between((mean - margin).max(0.0), if may_hide_dear_runs { f64::INFINITY } else { mean + margin })
}

/// An unfinished run may or may not end.
pub fn termination_range(sample: &Sample) -> Range {
    let runs = sample.costs.len() as f64;
    let end = |count: usize, direction: f64| {
        let share = count as f64 / runs;
        (share + direction * margin(share * (1.0 - share), 1.0, runs)).clamp(0.0, 1.0)
    };
    Range::between(end(sample.returned, -1.0), end(sample.returned + sample.unfinished, 1.0))
}
