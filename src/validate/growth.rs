//! Judges a class or a leading term by the ratio of the values to it, at five sizes that each double the last.
//!
//! No finite table disproves a limit, so only two patterns count against a claim: the ratio grows like a power of the size
//! with no sign of slowing, or it has come to rest away from 1. `n` against `2n` is at rest at 1/2. `n·log n + 100n`
//! against `n·log n` is far from 1 too, but it still moves by about a part in `log n` at each doubling.

/// How many sizes are judged.
pub const SIZES: usize = 5;
/// A ratio beyond `e` to this power is as good as infinite.
const LARGEST_LOG: f64 = 700.0;
/// The least lasting rise of the logarithm in one doubling: that of `n` to the power 1/4.
const POWER_RISE: f64 = 0.17;
/// The logarithm of a ratio that is plainly not 1.
const LEAST_GAP: f64 = 0.01;
/// A ratio at rest moves by less than this share of its gap, and each move is at most the second share of the one before.
const RESTING_MOVE: f64 = 1e-3;
const FADING: f64 = 0.75;
/// What rounding does to a logarithm.
const NOISE: f64 = 1e-13;
/// A gap that closes like `1 / log log n` still closes this many times faster than one that drifts.
const SLOWEST_APPROACH: f64 = 8.0;

/// One side of a statement about growth.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    /// Whether the values are said not to exceed the formula, or else not to fall short of it.
    pub is_upper: bool,
    /// Whether that is so with the factor 1, or else with some factor.
    pub is_leading: bool,
}

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trend {
    Fits,
    /// Not what the claim leads one to expect, but a true claim can look so.
    Drifts,
    Departs,
}

/// The ratios end at the size `2^doublings`. Up to `horizon`, constants of the equations may still hide their growth:
/// a term may be that much smaller, or slower, than it will be in the end.
pub fn trend(limit: Limit, ratios: [f64; SIZES], doublings: usize, horizon: f64) -> Trend {
    let direction = if limit.is_upper { 1.0 } else { -1.0 };
    let excess = ratios.map(|ratio| direction * ratio.abs().ln().clamp(-LARGEST_LOG, LARGEST_LOG));
    let rise = |from: f64, to: f64| if to == LARGEST_LOG { to } else { to - from };
    let moves: [f64; SIZES - 1] = std::array::from_fn(|at| rise(excess[at], excess[at + 1]));
    let ([first_move, .., last_move], [first, second, .., former, last]) = (moves, excess);

    // Where a power of a logarithm makes the rise, it slows, and this takes it to below 0.
    let lasting_rise = last_move - (first_move - last_move).max(0.0) * doublings as f64;
    let runs_away = moves.iter().chain([&lasting_rise]).all(|rise| *rise >= POWER_RISE) && last > horizon.ln();
    let keeps_rising = (last > 0.0 || !limit.is_leading)
        && moves.iter().all(|rise| *rise >= 0.0)
        && (last == LARGEST_LOG
            || (last - first > 2.0 * LEAST_GAP && last.exp() - former.exp() >= 0.9 * (second.exp() - first.exp())));

    let gap = match ratios.iter().all(|ratio| *ratio < 0.0) {
        _ if !limit.is_leading => 0.0,
        true if limit.is_upper => 0.0,
        true => 1.0,
        false => last,
    };
    let resting_move = gap * RESTING_MOVE.min(1.0 / horizon);
    let fades = |pair: &[f64]| pair[1].abs() <= (FADING * pair[0].abs()).max(resting_move * RESTING_MOVE) + NOISE;
    let rests = gap > LEAST_GAP && last_move.abs() + NOISE < resting_move && moves.windows(2).all(fades);
    let lingers = gap > LEAST_GAP && last_move.abs() * SLOWEST_APPROACH * (doublings as f64) < gap;

    let is_past_horizon = ((doublings + 1 - SIZES) as f64).exp2() >= horizon;
    match (runs_away || rests, keeps_rising || lingers) {
        (true, _) if is_past_horizon => Trend::Departs,
        (false, false) => Trend::Fits,
        _ => Trend::Drifts,
    }
}
