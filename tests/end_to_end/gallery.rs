//! Draws `docs/gallery.md` from the reports of the examples and their `-- textbook:` lines.

use serde_json::Value;

use crate::directives;
use crate::expectation::{list, text};

const HEADING: &str = "\
# Gallery

Every program in `examples/`, with what `certrec extract` reports for it. `make gallery` writes this page, and a test
keeps it current.

The recurrence is shown by its recursive cases; the link has it whole. Where the cost depends on a shape or on an
undecided guard, it is that of the worst case. `H(n)` is the harmonic number. The last column is the `-- textbook:` line
of the example.

| Example | Recurrence | Expected cost | Textbook |
|---|---|---|---|
";
/// Any further cases are left to the link.
const MOST_CASES: usize = 3;

/// An example's name, source and report.
pub type Entry = (String, String, Value);

pub fn page(entries: &[Entry]) -> String {
    let row = |(name, source, report): &Entry| {
        let textbook = directives(source, "-- textbook:").next().map_or("–", str::trim);
        let recurrence = format!("{} ([all](../recurrences/{name}.yaml))", recurrence(report));
        let cells = [format!("[{name}](../examples/{name}.cert)"), recurrence, cost(report), textbook.to_owned()];
        format!("| {} |\n", cells.map(|cell| cell.replace('|', "\\|")).join(" | "))
    };
    entries.iter().map(row).fold(HEADING.to_owned(), |page, row| page + &row)
}

fn line(start: &str, case: &Value) -> String {
    let formula = format!("`{start}{}`", text(&case["value"]));
    if case["when"] == "true" { formula } else { format!("{formula} if `{}`", text(&case["when"])) }
}

fn recurrence(report: &Value) -> String {
    let equations = list(&report["equations"]);
    let named = |name: &str| equations.iter().find(|equation| equation["name"] == name);
    let calls = |formula: &Value| -> Vec<_> {
        text(formula).split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter_map(named).collect()
    };
    let mut reached = report["cost"].get("root").map(calls).unwrap_or_default();
    let (mut recursive, mut plain, mut next) = (Vec::new(), Vec::new(), 0);
    while let Some(equation) = reached.get(next).copied() {
        next += 1;
        if reached[..next - 1].contains(&equation) {
            continue;
        }
        let params: Vec<_> = list(&equation["params"]).iter().map(text).collect();
        let arguments = if params.is_empty() { String::new() } else { format!("({})", params.join(", ")) };
        let start = format!("{}{arguments} {} ", text(&equation["name"]), text(&equation["relation"]));
        for case in list(&equation["cases"]) {
            let called = calls(&case["value"]);
            if called.is_empty() { &mut plain } else { &mut recursive }.push(line(&start, case));
            reached.extend(called);
        }
    }
    let mut lines = if recursive.is_empty() { plain } else { recursive };
    if lines.len() > MOST_CASES {
        lines.splice(MOST_CASES.., ["…".to_owned()]);
    }
    lines.join("<br>")
}

fn cost(report: &Value) -> String {
    let (cost, mut lines) = (&report["cost"], Vec::new());
    for (key, start) in [("exact", ""), ("upper", "<= "), ("lower", ">= ")] {
        lines.extend(list(&cost[key]).iter().map(|case| line(start, case)));
    }
    if cost.get("exact").is_none() {
        let classes = [("theta", "Θ"), ("big_o", "O"), ("big_omega", "Ω")].into_iter();
        lines.extend(classes.filter_map(|(key, sign)| Some(format!("`{sign}({})`", text(cost.get(key)?)))));
    }
    lines.extend(lines.is_empty().then(|| "not solved".to_owned()));
    lines.extend((report["inputs"] == "random").then(|| "on random inputs".to_owned()));
    lines.extend(report.get("assumptions").map(|_| "under the example's assumptions".to_owned()));
    lines.join("<br>")
}
