//! Naming and fixing the sizes.

use crate::base::number::{ratio, whole};
use crate::calculus::Inputs;
use crate::frontend::cert::typing::compile;
use crate::frontend::setting::{Choices, Setting};
use crate::notation::formula::Formula;
use crate::recurrence::Stance;
use crate::validate::{Amount, Evidence, Measure, Point, PointClaim, Request, Status, Validation, validate};

const SOURCE: &str = "param p : prob
def total l = case l of | [] => 0 | x :: rest => x + total rest
def main k l j = charge (100 * k + total l + 10 * rand j) <+>_p ()";

fn setting(sizes: &[&str], set: &[(&str, &str)]) -> Result<Setting, String> {
    let options = Choices {
        sizes: sizes.iter().map(ToString::to_string).collect(),
        set: set.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect(),
    };
    Setting::new(&compile(SOURCE, None).unwrap(), &options).map_err(|fault| fault.headline)
}

fn names(sizes: &[&str], set: &[(&str, &str)]) -> Vec<String> {
    setting(sizes, set).unwrap().reported_sizes().into_iter().map(|size| size.name).collect()
}

#[test]
fn a_name_picks_its_own_argument_and_the_others_go_in_order() {
    assert_eq!(names(&[], &[]), ["k", "n", "j"]);
    assert_eq!(names(&["n"], &[]), ["n", "m", "j"]);
    assert_eq!(names(&["a", "k"], &[]), ["k", "a", "j"]);
    assert_eq!(names(&["a"], &[("k", "1")]), ["a", "j"]);
    assert_eq!(names(&[], &[("n", "3")]), ["k", "j"]);
}

#[test]
fn values_are_exact() {
    let setting = setting(&[], &[("p", "0.25"), ("l", "4")]).unwrap();
    assert_eq!((setting.params[0].fixed.clone(), setting.sizes[1].fixed.clone()), (Some(ratio(1, 4)), Some(whole(4))));
    assert_eq!(setting.fixed[1], ("l".to_owned(), Formula::Name("a list of length 4".to_owned())));
}

#[test]
fn options_that_do_not_fit_the_program_are_refused() {
    assert!(setting(&["p"], &[]).is_err_and(|fault| fault.contains("has a `param`")));
    assert!(setting(&["a", "b", "c", "d"], &[]).is_err_and(|fault| fault.contains("has 3 sizes")));
    assert!(setting(&[], &[("l", "1"), ("n", "2")]).is_err_and(|fault| fault.contains("already set")));
    for (name, value, cause) in [
        ("q", "1", "no `param` or size"),
        ("p", "1", "strictly between"),
        ("p", "1/0", "not a number"),
        ("p", ".", "not a number"),
        ("j", "-1", "not negative"),
        ("l", "1.5", "whole"),
        ("l", "[1, x]", "not a number"),
        ("l", "[1, 2", "not closed"),
        ("k", "[1]", "not a list"),
    ] {
        let fault = setting(&[], &[(name, value)]).err();
        assert!(fault.as_ref().is_some_and(|fault| fault.contains(cause)), "{name}={value}: {fault:?}");
    }
}

#[test]
fn a_list_literal_takes_the_place_of_its_argument() {
    let setting = setting(&[], &[("l", "[3, 1, 2]")]).unwrap();
    let claims = &mut |Point { sizes, params }: &Point| {
        let drawn = (&sizes[1] - whole(1)).max(whole(0)) * whole(5);
        let amount = Amount::Exact(&params[0] * (whole(100) * &sizes[0] + whole(6) + drawn));
        vec![PointClaim { measure: Measure::Cost, stance: Stance::Equal, amount, source: "the test" }]
    };
    let (size_names, fixed_sizes) = (vec!["k".into(), "j".into()], vec![None, Some(whole(3))]);
    let request = Request {
        size_names,
        fixed_sizes,
        fixed_params: vec![None],
        coverage: Inputs::Every,
        thresholds: &[],
        claims,
        parts: Vec::new(),
    };
    let Validation { status, method, detail, .. } = validate(&setting.program, request).validation;
    assert_eq!((status, method), (Status::Passed, Some(Evidence::Exact)), "{detail}");
}
