//! Turns what is assumed of a call's result into nested ranges for its open slots.
//!
//! From `a + b ≤ n` over nats, `b` runs from 0 to `n − a`. That range must not be empty, so `a` runs from 0 to `n`.

use crate::algebra::{Cond, Expr, Facts, Relation, Var};
use crate::extract::tree::Sequel;

const MAX_CONDITIONS: usize = 200;

pub struct Range {
    pub open: (usize, Var),
    /// Over the arguments and the earlier slots.
    pub low: Expr,
    pub high: Expr,
}

/// What the arguments must satisfy for the outcome to occur.
pub fn precondition(sequel: &Sequel) -> Cond {
    Cond::all(sequel.assumed.iter().filter(|cond| !sequel.open.iter().any(|(_, var)| cond.mentions(var))).cloned())
}

/// A range for each open slot, outermost first. Every result lies within them.
pub fn ranges(facts: &Facts, sequel: &Sequel) -> Option<Vec<Range>> {
    let mut conds = sequel.assumed.clone();
    let mut found = Vec::new();
    for open @ (_, var) in sequel.open.iter().rev() {
        let (own, others): (Vec<_>, Vec<_>) = conds.into_iter().partition(|cond| cond.mentions(var));
        let (mut lows, mut highs) = (Vec::new(), Vec::new());
        for cond in own {
            let Cond::Is(expr, Relation::NonNegative | Relation::Positive) = cond else { return None };
            let (slope, offset) = expr.linear_in(var)?;
            let end = -offset / &slope;
            (if facts.is_positive(&slope) { &mut lows } else { &mut highs }).push(end);
        }
        conds = others;
        let outer = facts.and(&Cond::all(conds.iter().cloned()));
        conds.extend(
            lows.iter().flat_map(|low| highs.iter().map(|high| low.at_most(high))).filter(|cond| !outer.proves(cond)),
        );
        if conds.len() > MAX_CONDITIONS {
            return None;
        }
        let outer = facts.and(&Cond::all(conds.iter().cloned()));
        let is_whole = var.sort().is_integer();
        let low = lows
            .into_iter()
            .reduce(|a, b| outer.simplify(&a.larger(&b)))
            .map(|low| if is_whole { low.ceil() } else { low });
        let high = highs
            .into_iter()
            .reduce(|a, b| outer.simplify(&a.smaller(&b)))
            .map(|high| if is_whole { high.floor() } else { high });
        found.push(Range {
            open: open.clone(),
            low: low.unwrap_or_else(|| -Expr::infinity()),
            high: high.unwrap_or_else(Expr::infinity),
        });
    }
    found.reverse();
    Some(found)
}
