//! What validation covered, in a phrase such as `equal to the concrete semantics for n = 0..6`.

use super::range::number_text;
use super::{Amount, Evidence, Measure, Point, PointClaim, Status, Validation};
use crate::base::number::Rational;
use crate::recurrence::Stance;

const MOST_LISTED: usize = 8;

/// The names of the sizes and of the `param`s.
pub struct Names {
    pub sizes: Vec<String>,
    pub params: Vec<String>,
}

impl Names {
    /// Such as `at n = 3, p = 1/2`; `None` where there are no sizes and no `param`s.
    pub fn place(&self, point: &Point) -> Option<String> {
        let named = self.sizes.iter().zip(&point.sizes).chain(self.params.iter().zip(&point.params));
        let parts: Vec<_> = named.map(|(name, value)| format!("{name} = {}", number_text(value))).collect();
        (!parts.is_empty()).then(|| format!("at {}", parts.join(", ")))
    }

    /// Such as `n = 9, 10, 21` or `(n, m) = (9, 1), (9, 9)`. Of many points, the middle ones are left out.
    pub fn listing<'p>(&self, points: impl IntoIterator<Item = &'p Point>) -> String {
        let tuple =
            |parts: Vec<String>| if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) };
        let mut rows: Vec<Vec<_>> =
            points.into_iter().map(|one| one.sizes.iter().chain(&one.params).collect()).collect();
        rows.sort();
        let mut rows: Vec<_> = rows.into_iter().map(|row| tuple(row.into_iter().map(number_text).collect())).collect();
        if rows.len() > MOST_LISTED {
            rows.splice(MOST_LISTED / 2..rows.len() + 1 - MOST_LISTED / 2, ["...".to_owned()]);
        }
        format!("{} = {}", tuple([&self.sizes[..], &self.params].concat()), rows.join(", "))
    }

    /// The end of a detail, for the first points of the cases that were not compared.
    pub fn shortfall(&self, unreached: &[Point]) -> String {
        match unreached {
            [] => String::new(),
            _ => format!("; could not reach the change of case at {}", self.listing(unreached)),
        }
    }
}

/// A point at which all claims held.
pub struct Compared {
    pub point: Point,
    pub claims: Vec<PointClaim>,
    pub evidence: Evidence,
    /// Whether the true cost was only known from below.
    pub is_one_sided: bool,
}

/// For a disagreement that refutes nothing.
pub fn unconfirmed(disagreement: &str) -> Validation {
    let detail = format!("not confirmed: {disagreement}; that refutes nothing, as an estimate may miss what is rare");
    Validation { status: Status::Skipped, method: None, points: 0, detail }
}

/// `far` are the points past thresholds.
pub fn passed(near: &[Compared], far: &[Compared], unreached: &[Point], names: &Names) -> Validation {
    let mut detail = phrase(near).to_owned() + &extent(near, names);
    if !far.is_empty() {
        let how = if phrase(far) == phrase(near) { String::new() } else { format!("{} ", phrase(far)) };
        detail += &format!(", and {how}at {}", names.listing(far.iter().map(|one| &one.point)));
    }
    let method = near.iter().chain(far).map(|one| one.evidence).max();
    Validation {
        status: Status::Passed,
        method,
        points: near.len() + far.len(),
        detail: detail + &names.shortfall(unreached),
    }
}

fn phrase(compared: &[Compared]) -> &'static str {
    let method = compared.iter().map(|one| one.evidence).max();
    let claims = || compared.iter().flat_map(|one| &one.claims).filter(|claim| claim.measure != Measure::Termination);
    let states_cost = |claim: &PointClaim| claim.stance == Stance::Equal && !matches!(claim.amount, Amount::AtLeast(_));
    let mostly_one_sided = 2 * compared.iter().filter(|one| one.is_one_sided).count() > compared.len();
    match method {
        _ if claims().any(|claim| claim.stance != Stance::Equal) && !claims().any(states_cost) => "within the bounds",
        Some(Evidence::Sampled) if mostly_one_sided => "consistent with sampled runs",
        Some(Evidence::Sampled) => "agrees with sampled runs",
        Some(Evidence::Exact) if claims().any(states_cost) => "equal to the concrete semantics",
        _ if compared.iter().any(|one| one.is_one_sided) || !claims().any(states_cost) => {
            "consistent with the concrete semantics"
        }
        _ => "agrees with the concrete semantics",
    }
}

fn extent(compared: &[Compared], names: &Names) -> String {
    let distinct = |value: &dyn Fn(&Point) -> &Rational| {
        let mut values: Vec<_> = compared.iter().map(|one| value(&one.point).clone()).collect();
        values.sort();
        values.dedup();
        values
    };
    let mut parts = Vec::new();
    let mut grid_points = 1_usize;
    let mut has_gaps = false;
    for (index, name) in names.sizes.iter().enumerate() {
        let values = distinct(&|point| &point.sizes[index]);
        grid_points = grid_points.saturating_mul(values.len());
        has_gaps |= values.windows(2).any(|pair| !pair[0].is_int() || !(&pair[1] - &pair[0]).is_one());
        parts.push(match &values[..] {
            [least, .., most] => format!("{name} = {least}..{most}"),
            _ => format!("{name} = {}", listed(&values)),
        });
    }
    let mut settings: Vec<_> = compared.iter().map(|one| &one.point.params).collect();
    settings.dedup();
    let mut parts = if parts.is_empty() { parts } else { vec![parts.join(", ")] };
    for (index, name) in names.params.iter().enumerate() {
        parts.push(format!("{name} = {}", listed(&distinct(&|point| &point.params[index]))));
    }
    if parts.is_empty() {
        String::new()
    } else if has_gaps || grid_points.saturating_mul(settings.len()) != compared.len() {
        format!(" at {} points with {}", compared.len(), parts.join(" and "))
    } else {
        format!(" for {}", parts.join(" and "))
    }
}

fn listed(values: &[Rational]) -> String {
    values.iter().map(number_text).collect::<Vec<_>>().join(", ")
}
