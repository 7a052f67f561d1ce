//! Which ratios count against a class or a leading term.

use crate::validate::growth::{Limit, SIZES, Trend, trend};

type Ratio = fn(f64) -> f64;

/// The worse of the two sides, for the sizes up to `2^doublings`.
fn judged(is_leading: bool, doublings: usize, horizon: f64, ratio: Ratio) -> Trend {
    let ratios = std::array::from_fn(|at| ratio(((doublings + 1 - SIZES + at) as f64).exp2()));
    let side = |is_upper| trend(Limit { is_upper, is_leading }, ratios, doublings, horizon);
    side(true).max(side(false))
}

#[test]
fn a_wrong_power_or_factor_departs_once_past_the_horizon() {
    let wrong: [(bool, Ratio); 7] = [
        (false, |n| n),
        (false, |n| 1.0 / n.sqrt()),
        (false, |n| n * n.ln()),
        (false, |_| 0.0),
        (true, |_| 0.5),
        (true, |n| 1.1 + 3.0 / n),
        (true, |_| -1.0),
    ];
    for (at, (is_leading, ratio)) in wrong.into_iter().enumerate() {
        assert_eq!(judged(is_leading, 24, 64.0, ratio), Trend::Departs, "{at}");
        assert_ne!(judged(is_leading, 24, 1e7, ratio), Trend::Departs, "{at}");
    }
}

#[test]
fn a_wrong_logarithm_only_drifts() {
    assert_eq!(judged(false, 64, 16.0, f64::ln), Trend::Drifts);
    assert_eq!(judged(true, 64, 16.0, |n| 1.5 + 1.0 / n.ln()), Trend::Drifts);
}

#[test]
fn no_ratio_that_tends_to_1_departs() {
    let slow: [Ratio; 6] = [
        |n| 1.0 - 1.4 / n.ln(),
        |n| 1.0 + 3.0 / n.ln().ln(),
        |n| 1.0 - n.powf(-0.001),
        |n| 1.0 + n.ln().powi(9) / n.powf(0.05),
        |n| 1.0 + 4.0 / n + 4.0 / n.ln().sqrt(),
        |n| 1.0 - 2.0 * n.ln() / n.powf(0.01),
    ];
    for (at, ratio) in slow.into_iter().enumerate() {
        for doublings in 8..=64 {
            assert_ne!(judged(true, doublings, 16.0, ratio), Trend::Departs, "{at} at 2^{doublings}");
        }
    }
    assert_eq!(judged(true, 64, 16.0, slow[0]), Trend::Fits);
    assert_eq!(judged(true, 64, 16.0, |n| 1.0 + 79.0 / n.ln()), Trend::Fits);
}
