//! Which description each origin ends up with, and what has to run again for that.

use super::*;
use crate::algebra::{PathCondition, Side, Unknown};
use crate::extract::assumed::{Means, Orders};
use crate::extract::equations::Query;
use crate::extract::{Source, world};
use crate::frontend::cert::typing::compile;
use crate::frontend::setting::{Choices, Setting};

const LIBRARY: &str = "
def qsort l = case l of | [] => [] | p :: r => (a, b) <- biFilter (\\x. charge 1; x < p) r; qsort a ++ [p] ++ qsort b
def insert x l = case l of | [] => [x] | h :: t => charge 1; if x <= h then x :: l else h :: insert x t
def isort l = case l of | [] => [] | h :: t => insert h (isort t)
type tree = Leaf | Node tree tree
def grow (n : nat) = if n = 0 then Leaf else (k <- rand n; Node (grow k) (grow (n - 1 - k)))
def spine t = case t of | Leaf => 0 | Node l r => charge 1; 1 + spine l
def count (n : nat) k = if n = 0 then k 0 else (charge 1; count (n - 1) (\\a. k (a + 1)))
def odd (l : list nat) = case l of | [] => false | h :: _ => h mod 2 = 1
";

/// Execution asks nothing of the solver.
struct NoOracle;

impl Oracle for NoOracle {
    fn closed_form(&mut self, _: &System, _: Unknown) -> Option<Expr> {
        None
    }

    fn bound(&mut self, _: &System, _: &Expr, _: &PathCondition, _: Side, _: Source) -> Option<Expr> {
        None
    }
}

/// Executions of one entry, each with more grants than the last.
fn runs(entry: &str, steps: &[&[Grant]]) -> Vec<Run> {
    let setting = Setting::new(&compile(&format!("{LIBRARY}{entry}"), None).unwrap(), &Choices::default()).unwrap();
    let (sizes, mut program) = (setting.size_values(), setting.program.clone());
    let question = Question { program: &setting.program, sizes: &sizes, params: &[], order: None };
    let world = world(&question, &mut program, Orders::default(), Means::default());
    let (mut system, mut oracle, mut precision) = (System::default(), NoOracle, Precision::default());
    let mut refiner = Refiner::new(&question, &world, &mut system, &mut oracle);
    let run = |grants: &&[Grant]| {
        let run = refiner.execute(precision.with(&grants.iter().copied().collect(), world.program)).unwrap();
        assert!(!refiner.writer(&run.sizes).root(&run.sizes.root, &Query::Cost).is_undefined());
        precision = run.precision.clone();
        run
    };
    steps.iter().map(run).collect()
}

/// The first word of each description that is not plain, by origin.
fn described(entry: &str, grants: &[Grant]) -> Vec<String> {
    let word = |text: String| text.split([' ', '(']).next().unwrap().to_owned();
    let run = runs(entry, &[grants]).remove(0);
    run.sizes
        .premises
        .refined()
        .map(|(origin, own)| word(format!("{origin:?}")) + " " + &word(format!("{own:?}")))
        .collect()
}

const RANKS: [Grant; 4] =
    [Grant::DistinctKeys, Grant::RandomOrder, Grant::IndependentArguments, Grant::DeferredStructures];

#[test]
fn one_execution_holds_values_of_every_domain() {
    let found = described("def main l s (m : nat) = qsort l; isort s; spine (grow m); count m (\\r. r)", &RANKS);
    assert_eq!(found, ["Input Ranked", "Input Ranked", "Structure Deferred", "Arguments Independent", "Chain Summary"]);
}

#[test]
fn a_description_is_rejected_for_its_own_origin_only() {
    let found = described(
        "def main l s = qsort l; isort s",
        &[Grant::DistinctKeys, Grant::RandomOrder, Grant::IndependentInputs],
    );
    assert_eq!(found, ["Input Ranked", "Input Independent"]);
}

#[test]
fn a_list_whose_elements_are_never_compared_has_no_keys() {
    assert_eq!(described("def main l s = qsort l; odd s", &RANKS), ["Input Ranked"]);
}

#[test]
fn a_guess_rejects_a_deferred_value_only_if_it_may_tell_of_it() {
    let with = |guard| format!("def main (m : nat) l = t <- grow m; if {guard} then spine t else 0");
    assert_eq!(described(&with("odd l"), &[Grant::DeferredStructures]), ["Structure Deferred"]);
    assert_eq!(described(&with("(k <- spine t; odd (map (\\x. x + k) l))"), &[Grant::DeferredStructures]), [""; 0]);
}

#[test]
fn a_refinement_runs_only_the_procedures_that_it_concerns() {
    let runs = runs("def main l (m : nat) = qsort l; spine (grow m)", &[&RANKS[..2], &[Grant::DeferredStructures]]);
    let [before, after] = [0, 1].map(|at| &runs[at].sizes.procedures);
    assert_eq!(after[before.len()..].iter().map(|procedure| &procedure.name).collect::<Vec<_>>(), ["spine"]);
}
