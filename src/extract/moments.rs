//! Quantities beside the expected cost, for the same inputs as an earlier extraction.
//!
//! A loop that pays 1 and stops on a fair coin has `T = 2`, and its squared cost has the mean `S = 1 + T + S/2`.

use super::assumed::{Means, Orders};
use super::domains::closures::has_sure_prices;
use super::equations::{Factor, Query, Slot, Writer};
use super::interpret::Setting;
use super::{
    Attempts, Extraction, Oracle, Question, Remark, STEPS_PER_LAZY_RUN, has_holes, lazy_choices, too_large, world,
};
use crate::algebra::{Expr, Sort};
use crate::base::work;
use crate::calculus::Inputs;
use crate::recurrence::System;

/// The mean of the squared cost of a program that surely ends. Alternatives in it give bounds.
pub fn second_moment(
    question: &Question,
    extraction: &Extraction,
    system: &mut System,
    oracle: &mut dyn Oracle,
) -> Result<Expr, Remark> {
    Ok(best_answer(question, extraction, system, oracle, &Query::Mass.charged(2))?.root)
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
    let answer = best_answer(question, extraction, system, oracle, &Query::Moment(0, vec![factor]))?;
    Ok((answer.root, answer.measure.unwrap_or_default().into()))
}

struct Answer {
    root: Expr,
    measure: Option<&'static str>,
    is_definite: bool,
    compares_opaque: bool,
}

/// The quantity may need more of a structure than the mean cost did, or have only bounds where that was exact.
fn best_answer(
    question: &Question,
    extraction: &Extraction,
    system: &mut System,
    oracle: &mut dyn Oracle,
    query: &Query,
) -> Result<Answer, Remark> {
    let setting = extraction.basis.setting.ok_or_else(too_large)?;
    let mut program = question.program.clone();
    let orders = if setting.assumes_orders { Orders::add_to(&mut program) } else { Orders::default() };
    let world = world(question, &mut program, orders, Means::default());
    let mut attempts = Attempts { question, world: &world, system, oracle };
    match attempts.answer(setting, query) {
        Err(_) if setting.laziness.is_some() => attempts.answer(Setting::PLAIN, query),
        Ok(rough) if !rough.is_definite && setting.laziness.is_none() => {
            let compares = rough.compares_opaque || setting.keys.is_some();
            let choices = lazy_choices(question.program, compares, extraction.order == Inputs::Random);
            let mut answers =
                choices.into_iter().filter_map(|laziness| attempts.answer(Setting::lazy(laziness), query).ok());
            Ok(answers.find(|answer| answer.is_definite).unwrap_or(rough))
        }
        other => other,
    }
}

impl Attempts<'_> {
    fn answer(&mut self, mut setting: Setting, query: &Query) -> Result<Answer, Remark> {
        // The cost of a call tells of its keys even if its result does not, and a product of costs is not linear.
        let is_of_cost = matches!(query, Query::Charged(..));
        setting.trusts_ending &= !is_of_cost;
        let steps = if setting.laziness.is_some() { STEPS_PER_LAZY_RUN } else { u64::MAX };
        let sizes = work::within(steps, || self.execute(setting))?;
        if is_of_cost && !has_sure_prices(&sizes) {
            let text = "only the mean is known of the random cost of a chain of closures";
            return Err(Remark { text: text.into(), span: None });
        } else if !is_of_cost && sizes.measure.is_none() {
            let text = "the result is not a number, a list or a tree whose size is tracked";
            return Err(Remark { text: text.into(), span: None });
        }
        let mut writer = Writer::new(&sizes.procedures, &self.world.symbols, self.system, self.oracle);
        writer.shows_moments = true;
        writer.confirms(&sizes).then_some(()).ok_or_else(too_large)?;
        if let Query::Moment(_, factors) = query
            && sizes.measure.is_some_and(|measure| measure.may_be_negative)
            && !writer.has_mean(&sizes.root, factors)
        {
            let text = "it may be negative, and the mean of its magnitude is not proved finite";
            return Err(Remark { text: text.into(), span: None });
        }
        let root = writer.root(&sizes.root, query);
        let is_definite = writer.is_definite(&root);
        if work::is_exhausted() || has_holes(self.system, &root) {
            return Err(too_large());
        }
        Ok(Answer {
            root,
            measure: sizes.measure.map(|measure| measure.word),
            is_definite,
            compares_opaque: sizes.compares_opaque,
        })
    }
}
