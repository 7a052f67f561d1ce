//! Quantities beside the expected cost, for the same inputs as an earlier extraction.
//!
//! A loop that pays 1 and stops on a fair coin has `T = 2`, and its squared cost has the mean `S = 1 + T + S/2`.

use super::assumed::{Means, Orders};
use super::chains::has_sure_prices;
use super::equations::{Factor, Query, Slot, Writer};
use super::execute::{Setting, SizeProgram};
use super::{Attempts, Extraction, Oracle, Question, Remark, has_holes, too_large, world};
use crate::algebra::{Expr, Sort, work};
use crate::recurrence::System;

/// The mean of the squared cost of a program that surely ends. Alternatives in it give bounds.
pub fn second_moment(
    question: &Question,
    extraction: &Extraction,
    system: &mut System,
    oracle: &mut dyn Oracle,
) -> Result<Expr, Remark> {
    // The cost of a call tells of its keys even if its result does not, and a product of costs is not linear.
    let setting = extraction.basis.setting.map(|setting| Setting { trusts_ending: false, ..setting });
    let choose = |sizes: &SizeProgram| {
        let text = "only the mean is known of the random cost of a chain of closures";
        has_sure_prices(sizes)
            .then(|| (Query::Mass.charged(2), ""))
            .ok_or_else(|| Remark { text: text.into(), span: None })
    };
    Ok(root(question, setting, system, oracle, choose)?.0)
}

/// The integral of the result's value, length or size over the runs that end, with the word for which it is.
pub fn mean_result(
    question: &Question,
    extraction: &Extraction,
    system: &mut System,
    oracle: &mut dyn Oracle,
) -> Result<(Expr, String), Remark> {
    root(question, extraction.basis.setting, system, oracle, |sizes| {
        let text = "the result is not a number, a list or a tree whose size is tracked";
        let word = sizes.measure.ok_or_else(|| Remark { text: text.into(), span: None })?;
        let factor = Factor { slot: Slot { index: 0, sort: Sort::Real }, power: 1, base: Expr::one() };
        Ok((Query::Moment(0, vec![factor]), word))
    })
}

fn root(
    question: &Question,
    setting: Option<Setting>,
    system: &mut System,
    oracle: &mut dyn Oracle,
    choose: impl FnOnce(&SizeProgram) -> Result<(Query, &'static str), Remark>,
) -> Result<(Expr, String), Remark> {
    let setting = setting.ok_or_else(too_large)?;
    let mut program = question.program.clone();
    let orders = if setting.assumes_orders { Orders::add_to(&mut program) } else { Orders::default() };
    let world = world(question, &program, orders, Means::default());
    let sizes = Attempts { question, world: &world, system, oracle }.execute(setting)?;
    let (query, word) = choose(&sizes)?;
    let mut writer = Writer::new(&sizes.procedures, &world.symbols, system, oracle);
    writer.shows_moments = true;
    let is_sound = writer.confirms(&sizes);
    let root = writer.root(&sizes.root, &query);
    if is_sound && !work::is_exhausted() && !has_holes(system, &root) {
        Ok((root, word.into()))
    } else {
        Err(too_large())
    }
}
