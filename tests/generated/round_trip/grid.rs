//! Points of the types that a report states, and what it claims at each.

use serde_json::Value;

use super::formula::Formula;
pub use super::formula::Point;

/// With more points than this, each further variable takes only some of its values beside each point.
const MOST_POINTS: usize = 150;
const TOLERANCE: f64 = 1e-6;

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("expected a string, found {value}"))
}

pub fn has_type(value: f64, word: &str) -> bool {
    match word {
        "nat" => value >= 0.0 && value.fract() == 0.0,
        "int" => value.fract() == 0.0,
        "real" => true,
        "nonnegative" => value >= 0.0,
        "positive" => value > 0.0,
        "prob" => value > 0.0 && value < 1.0,
        "unit" => (0.0..=1.0).contains(&value),
        other => panic!("`{other}` is not a type"),
    }
}

/// Each is exact as a float.
fn values(word: &str) -> Vec<f64> {
    let all = [0.0, 1.0, 2.0, 3.0, 4.0, 7.0, 12.0, -1.0, -2.0, -5.0, 0.25, 0.5, 0.875, 2.5, -1.5];
    all.into_iter().filter(|value| has_type(*value, word)).collect()
}

fn extended(points: Vec<Point>, name: &str, word: &str) -> Vec<Point> {
    let values = values(word);
    let each = (MOST_POINTS / points.len().max(1)).clamp(1, values.len());
    let with = |(at, point): (usize, &Point)| {
        let some = values.iter().cycle().skip(at * 7 + at / 5).take(each);
        some.map(|value| point.clone().into_iter().chain([(name.to_owned(), *value)]).collect()).collect::<Vec<Point>>()
    };
    points.iter().enumerate().flat_map(with).collect()
}

/// Over the symbols of the report, and the `params` of the report or of one of its equations.
pub fn of(report: &Value, owner: &Value) -> Vec<Point> {
    let mut points = vec![Point::new()];
    for (at, name) in list(&owner["params"]).iter().enumerate() {
        points = extended(points, text(name), owner["types"][at].as_str().unwrap_or("nat"));
    }
    for symbol in list(&report["symbols"]) {
        let (word, is_positive) = (text(&symbol["type"]), text(&symbol["range"]).ends_with("> 0"));
        let is_non_negative = word == "real" && text(&symbol["range"]).ends_with(">= 0");
        let word = [(is_positive, "positive"), (is_non_negative, "nonnegative")]
            .iter()
            .find(|own| own.0)
            .map_or(word, |own| own.1);
        points = extended(points, text(&symbol["name"]), word);
    }
    points
}

pub fn of_report(report: &Value) -> Vec<Point> {
    of(report, report)
}

/// The point and the value of a row of the table, which holds for all values of the symbols.
pub fn of_row(report: &Value, row: &Value) -> (Point, Range) {
    let mut point = of(report, &Value::Null).swap_remove(0);
    point.extend(row["at"].as_object().unwrap().iter().map(|(name, size)| (name.clone(), size.as_f64().unwrap())));
    let value = Formula::parse(text(&row["cost"])).at(&point);
    (point, Range(value, value))
}

pub fn has_part(formula: &Formula, test: &dyn Fn(&Formula) -> bool) -> bool {
    test(formula) || formula.1.iter().any(|operand| has_part(operand, test))
}

/// Floats give no complex roots, and too few digits of an integral or a series.
fn is_out_of_reach(Formula(head, operands): &Formula) -> bool {
    let is_endless = || operands.iter().skip(2).any(|end| has_part(end, &|part| part.0 == "inf"));
    head == "rootsum" || head == "integral" || (operands.len() == 4 && is_endless())
}

#[derive(Debug)]
pub struct Range(pub f64, pub f64);

impl Range {
    /// All that the formulas of a quantity leave open at a point.
    pub fn claimed(quantity: &Value, point: &Point) -> Range {
        let value = |key: &str| {
            let case = list(&quantity[key]).iter().find(|case| Formula::parse(text(&case["when"])).at(point) == 1.0)?;
            Some(Formula::parse(text(&case["value"])))
                .filter(|value| !has_part(value, &is_out_of_reach))
                .map(|value| value.at(point))
        };
        let exact = value("exact");
        Range(
            exact.or_else(|| value("lower")).unwrap_or(f64::NEG_INFINITY),
            exact.or_else(|| value("upper")).unwrap_or(f64::INFINITY),
        )
    }

    pub fn meets(&self, other: &Range) -> bool {
        is_at_most(self.0, other.1) && is_at_most(other.0, self.1)
    }
}

pub fn is_at_most(left: f64, right: f64) -> bool {
    left <= right || (left.is_finite() && right.is_finite() && left - right <= TOLERANCE * (1.0 + right.abs()))
}

/// Whether two formulas are the same, or have the same values at large sizes, as one that is factored further has.
pub fn are_equal(report: &Value, first: &Value, second: &Value) -> bool {
    let agree = |(mut point, size): (Point, f64)| {
        let sizes =
            list(&report["params"]).iter().zip(1..).map(|(name, at)| (text(name).to_owned(), size + f64::from(at)));
        point.extend(sizes);
        let [first, second] = [first, second].map(|formula| Formula::parse(text(formula)).at(&point));
        (first - second).abs() <= TOLERANCE * second.abs()
    };
    first == second
        || of(report, &Value::Null).into_iter().flat_map(|point| [(point.clone(), 20.0), (point, 57.0)]).all(agree)
}
