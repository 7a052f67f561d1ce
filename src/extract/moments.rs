//! Quantities beside the expected cost, for the same inputs as an earlier extraction.
//!
//! A loop that pays 1 and stops on a fair coin has `T = 2`, and its squared cost has the mean `S = 1 + T + S/2`.

use super::assumed::{Means, Orders};
use super::domains::closures::has_sure_summaries;
use super::equations::{Factor, Query, Slot, Writer};
use super::interpret::SizeProgram;
use super::precision::{Grant, Precision};
use super::refine::{Attempt, Goal, Refiner};
use super::{Extraction, Oracle, Question, Remark, world};
use crate::algebra::{Expr, Sort};
use crate::recurrence::System;

/// The mean of the squared cost of a program that surely ends. Alternatives in it give bounds.
pub fn second_moment(
    question: &Question,
    extraction: &Extraction,
    system: &mut System,
    oracle: &mut dyn Oracle,
) -> Result<Expr, Remark> {
    let goal = |writer: &mut Writer, sizes: &SizeProgram| {
        if !has_sure_summaries(sizes) {
            return Err(refusal("only the mean is known of the random cost of a chain of closures"));
        }
        writer.shows_moments = true;
        Ok(vec![writer.root(&sizes.root, &Query::Mass.charged(2))])
    };
    // The cost of a call tells of its keys even if its result does not, and a product of costs is not linear.
    Ok(best_answer(question, extraction, &[Grant::Trust], system, oracle, &goal)?.roots.remove(0))
}

/// The integral of the result's value, length or size over the runs that end, with the word for which it is. A value
/// that may be negative has one only if its magnitude has a finite one.
pub fn mean_result(
    question: &Question,
    extraction: &Extraction,
    system: &mut System,
    oracle: &mut dyn Oracle,
) -> Result<(Expr, String), Remark> {
    let factor = Factor { slot: Slot { index: 0, sort: Sort::Real }, power: 1, base: Expr::one() };
    let factors = vec![factor];
    let goal = |writer: &mut Writer, sizes: &SizeProgram| {
        let untracked = || refusal("the result is not a number, a list or a tree whose size is tracked");
        writer.shows_moments = true;
        if sizes.measure.ok_or_else(untracked)?.may_be_negative && !writer.has_mean(&sizes.root, &factors) {
            return Err(refusal("it may be negative, and the mean of its magnitude is not proved finite"));
        }
        Ok(vec![writer.root(&sizes.root, &Query::Moment(0, factors.clone()))])
    };
    let Attempt { mut roots, run, .. } = best_answer(question, extraction, &[], system, oracle, &goal)?;
    Ok((roots.remove(0), run.sizes.measure.map_or("", |measure| measure.word).into()))
}

fn refusal(text: &str) -> Remark {
    Remark { text: text.into(), span: None }
}

/// The quantity may need more of a structure than the mean cost did, or have only bounds where that was exact. It must
/// presume no more of the inputs.
fn best_answer(
    question: &Question,
    extraction: &Extraction,
    withdrawn: &[Grant],
    system: &mut System,
    oracle: &mut dyn Oracle,
    goal: Goal,
) -> Result<Attempt, Remark> {
    let mut program = question.program.clone();
    let orders = Orders::add_to(&mut program);
    let world = world(question, &mut program, orders, Means::default());
    let mut refiner = Refiner::new(question, &world, system, oracle);
    let (basis, barred) =
        (&extraction.basis, [Grant::DistinctKeys, Grant::RandomOrder, Grant::KeysOverNumbers, Grant::AssumedOrders]);
    let mut from = |start: &Precision| refiner.refine(start.without(withdrawn), Some(extraction.order), &barred, goal);
    from(&basis.precision).or_else(|refusal| if basis.defers { from(&basis.by_sizes()) } else { Err(refusal) })
}
