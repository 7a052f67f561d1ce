//! Says where a program very likely does not mean what its author did. The results are still those of the text.
//!
//! `hits (n - 1) + flip (1/10)` counts the misses, as true is 0. A walk from `x = 0` never gets below it by `x - 1`, as
//! nothing makes `x` more than a `nat`.

mod stops;

use crate::base::diagnostic::{Note, Places, Span, quoted};
use crate::calculus::TruthAsNumber;
use crate::frontend::setting::Setting;

/// More of one kind would bury the answer.
const MOST_OF_A_KIND: usize = 10;
const TRUTH_REMEDY: &str = "true is 0 and false is 1; `indicator b` is 1 where `b` is true, and else 0";

/// The warnings in the order of the source. `wants_result` says that the mean of the result is reported.
pub fn find(setting: &Setting, text: &str, wants_result: bool) -> Vec<Note> {
    let suspects = &setting.program.suspects;
    let source = |span: Span| &text[span.start..span.end];
    let (places, mut found) = (Places::new(text), Vec::new());
    for &TruthAsNumber { origin, operation } in suspects.truths.iter().take(MOST_OF_A_KIND) {
        let is_inside = operation.start <= origin.start && origin.end <= operation.end;
        let line = if is_inside { String::new() } else { format!(" on line {}", places.at(origin.start).0) };
        let (value, user) = (quoted(source(origin)), quoted(source(operation)));
        found.push((operation, format!("{user} takes the truth value of {value}{line} as a number: {TRUTH_REMEDY}")));
    }
    if let Some(origin) = suspects.truth_as_result.filter(|_| wants_result) {
        let value = quoted(source(origin));
        found.push((origin, format!("the mean result takes the truth value of {value} as a number: {TRUTH_REMEDY}")));
    }
    for stops::Stop { difference, operands: [left, right], run } in stops::find(setting, MOST_OF_A_KIND) {
        let written = |ty: &str| match source(difference.left) {
            short if quoted(short).contains(short) => format!("`({short} : {ty})`"),
            _ => format!("`(… : {ty})` around its left side"),
        };
        let remedy = match difference.may_be_signed {
            true => format!("write {} to go below 0", written("int")),
            false => "write a guard against it".to_owned(),
        };
        let (whole, stated) = (quoted(source(difference.span)), written("nat"));
        let cause = format!("{whole} stops at 0, as its numbers were inferred to be `nat`s");
        let witness = format!("in a run of {run}, {left} - {right} gives 0");
        found.push((difference.span, format!("{cause}: {witness}; {remedy}, or {stated} if that is meant")));
    }
    found.sort_by_key(|(span, _)| span.start);
    found.into_iter().map(|(span, words)| Note { text: words, place: Some(places.at(span.start)) }).collect()
}

#[cfg(test)]
mod tests {
    use crate::{Format, Options, extract};

    #[test]
    fn every_format_for_people_has_a_warning_before_the_answer() {
        let options = Options { validate: false, ..Options::default() };
        let report = extract("def main n = charge (n < 1); charge (9 - n)", &options).unwrap();
        for (format, label) in [(Format::Text, "WARNING"), (Format::Latex, "Warning:"), (Format::Html, "Warning:")] {
            let page = report.render(format);
            let before = &page[..page.find("closed form").unwrap()];
            assert_eq!(before.matches(label).count(), 2, "{page}");
            assert!(before.contains("line 1, column 14") && before.contains("stops at 0"), "{page}");
        }
        assert!(!report.render(Format::Html).contains("n < 1"));
    }
}
