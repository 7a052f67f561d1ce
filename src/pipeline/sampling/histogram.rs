//! Groups costs into a screenful of bins with round edges: costs from 9,612 to 13,870 get bins of 500 from 9,500 on.

use super::tally::quantile;
use crate::report::run::Bin;

const MOST_BINS: usize = 20;
/// A tail that is this many times as long as the bulk below [`BULK`] gets one last bin, or the bulk would have only one.
const LONG_TAIL: f64 = 2.0;
const BULK: f64 = 0.99;

/// The costs rise, and each comes with its count.
pub fn bins(counts: &[(f64, u64)]) -> Vec<Bin> {
    if counts.len() <= MOST_BINS {
        return counts.iter().map(|&(cost, count)| Bin { from: cost, to: cost, count }).collect();
    }
    let (least, greatest) = (counts[0].0, counts[counts.len() - 1].0);
    let bulk = quantile(counts.iter().copied(), BULK);
    let last = if bulk > least && greatest - bulk > LONG_TAIL * (bulk - least) { bulk } else { greatest };
    let finest = if counts.iter().all(|(cost, _)| cost.fract() == 0.0) { 1.0 } else { f64::MIN_POSITIVE };
    let grid = Grid::at_least(((last - least) / MOST_BINS as f64).max(finest));
    let mut edges: Vec<_> = (grid.cell(least)..=grid.cell(last) + 1).map(|index| grid.edge(index)).collect();
    edges.push(grid.edge(grid.cell(greatest) + 1).max(greatest.next_up()));
    edges.dedup();
    let below = |edge: f64| counts.partition_point(|&(cost, _)| cost < edge);
    let bin = |edges: &[f64]| {
        let count = counts[below(edges[0])..below(edges[1])].iter().map(|(_, count)| count).sum();
        Bin { from: edges[0], to: edges[1], count }
    };
    edges.windows(2).map(bin).collect()
}

/// The multiples of `digit · 10^exponent`.
struct Grid {
    digit: i128,
    exponent: i32,
}

impl Grid {
    fn at_least(width: f64) -> Grid {
        let exponent = width.log10().floor() as i32;
        let mut grids = [1, 2, 5].into_iter().map(|digit| Grid { digit, exponent });
        grids.find(|grid| grid.edge(1) >= width).unwrap_or(Grid { digit: 1, exponent: exponent + 1 })
    }

    /// Read as a decimal, since `3.0 * 0.1` is not the float nearest to 0.3.
    fn edge(&self, index: i128) -> f64 {
        format!("{}e{}", index * self.digit, self.exponent).parse().expect("a decimal is a float")
    }

    /// The index of the last edge at or below the cost, which division alone may miss by rounding.
    fn cell(&self, cost: f64) -> i128 {
        let near = (cost / self.edge(1)).min(1e30) as i128;
        (0..=near + 1).rev().find(|&index| self.edge(index) <= cost).unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_cost_is_in_one_bin() {
        let scales = [(0.0, 1.0), (0.3, 0.1), (1e15, 1.0), (1e100, 1e85), (0.0, 1e-200), (7.0, 1e-15)];
        for ((start, step), outlier) in scales.into_iter().flat_map(|scale| [(scale, None), (scale, Some((1e120, 1)))])
        {
            let counts: Vec<_> = (0..50).map(|at| (start + step * f64::from(at), 10)).chain(outlier).collect();
            let bins = bins(&counts);
            assert!((5..=MOST_BINS + 2).contains(&bins.len()), "{start} {step}: {}", bins.len());
            assert_eq!(bins.iter().map(|bin| bin.count).sum::<u64>(), 500 + u64::from(outlier.is_some()));
        }
    }
}
