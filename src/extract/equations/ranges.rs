//! Turns what is assumed of a call's result into nested ranges for its open slots.
//!
//! From `a + b ≤ n` over nats, `b` runs from 0 to `n − a`. That range must not be empty, so `a` runs from 0 to `n`.

use crate::algebra::{Cond, Expr, PathCondition, Relation, Var};
use crate::extract::tree::{Call, Continuation};

const MAX_CONDITIONS: usize = 200;

pub struct Range {
    pub open: (usize, Var),
    /// Over the arguments and the earlier slots.
    pub low: Expr,
    pub high: Expr,
}

/// What the arguments must satisfy for the outcome to occur. A slot with `0 ≤ k ≤ n − 1` needs `n ≥ 1`, and what
/// follows the call may have relied on that.
pub fn precondition(facts: &PathCondition, continuation: &Continuation) -> Cond {
    let without = |conds: Vec<Cond>, (_, var): &(usize, Var)| match eliminate(facts, &conds, var) {
        Some(Eliminated { rest, .. }) => rest,
        None => conds.into_iter().filter(|cond| !cond.mentions(var)).collect(),
    };
    Cond::all(continuation.open.iter().rev().fold(continuation.assumed.clone(), without))
}

/// The value where the outcome can occur, and else 0.
pub fn where_possible(call: &Call, continuation: &Continuation, value: Expr) -> Expr {
    Expr::ite(call.facts.simplify_cond(&precondition(&call.facts, continuation)), value, Expr::zero())
}

struct Eliminated {
    lows: Vec<Expr>,
    highs: Vec<Expr>,
    /// The other conditions, and that there is room between the ends.
    rest: Vec<Cond>,
}

/// Takes a slot out of conditions that are linear in it.
fn eliminate(facts: &PathCondition, conds: &[Cond], var: &Var) -> Option<Eliminated> {
    let (own, mut rest): (Vec<_>, Vec<_>) = conds.iter().cloned().partition(|cond| cond.mentions(var));
    let (mut lows, mut highs) = (Vec::new(), Vec::new());
    for cond in own {
        let Cond::Is(expr, Relation::NonNegative | Relation::Positive) = cond else { return None };
        let (slope, offset) = expr.linear_in(var)?;
        let end = -offset / &slope;
        (if facts.is_positive(&slope) { &mut lows } else { &mut highs }).push(end);
    }
    let outer = facts.and(&Cond::all(rest.iter().cloned()));
    rest.extend(
        lows.iter().flat_map(|low| highs.iter().map(|high| low.at_most(high))).filter(|cond| !outer.proves(cond)),
    );
    (rest.len() <= MAX_CONDITIONS).then_some(Eliminated { lows, highs, rest })
}

/// A range for each open slot, outermost first. Every result lies within them.
pub fn ranges(facts: &PathCondition, continuation: &Continuation) -> Option<Vec<Range>> {
    let mut conds = continuation.assumed.clone();
    let mut found = Vec::new();
    for open @ (_, var) in continuation.open.iter().rev() {
        let Eliminated { lows, highs, rest } = eliminate(facts, &conds, var)?;
        conds = rest;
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
