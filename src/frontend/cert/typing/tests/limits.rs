//! Long programs compile on the small stack of a test; deep or explosive ones get an error.

use super::files::sources;
use crate::base::diagnostic::render;
use crate::frontend::cert::typing::{check, compile};

const LONG: usize = 10_000;

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// The core must be linear in the source too, counting the free variables of its nodes.
fn assert_linear(source: &str) {
    let program = compile(source, None).unwrap_or_else(|errors| panic!("{}", render(&errors, "", source, false)));
    let weight: usize = program.nodes.iter().map(|node| 1 + node.free.len()).sum();
    assert!(weight < 8 * source.len(), "{weight} for {} bytes", source.len());
    assert!(program.to_string().len() < 100 * source.len());
}

fn assert_refused(source: &str, headline: &str) {
    let errors = compile(source, None).map(|_| ()).unwrap_err();
    assert!(errors[0].headline.contains(headline), "{}", errors[0].headline);
    assert!(render(&errors, "", source, false).len() < 20_000);
}

#[test]
fn long_sequences() {
    assert_linear(&format!("def main = {}()", "charge 1;\n".repeat(LONG)));
    assert_linear(&format!("def main x = {}x", "x <- rand x;\n".repeat(LONG)));
    assert_linear(&format!("def main x = {}x", "let (x, _) = (x, 1) in\n".repeat(LONG)));
    assert_linear(&format!("def go f x = {}x\ndef main = go succ 1", "x <- f x;\n".repeat(LONG)));
}

#[test]
fn long_lists() {
    assert_linear(&format!("def main = [{}]", joined(LONG, ", ", |i| format!("-{i}/7"))));
    assert_linear(&format!("def main = [{}]", joined(LONG, ", ", |i| format!("(rand {i}, 0.5)"))));
    assert_linear(&format!("def main n = {}[]", "n :: rand n :: ".repeat(LONG)));
    assert_linear(&format!("def main n = {}[]", "n :: ".repeat(LONG)));
    assert_linear(&format!("def main l = {}l", "l ++ ".repeat(LONG)));
    assert_linear(&format!("def main l = case l of [{}0] => 1 | _ => 0", "_, ".repeat(LONG)));
}

#[test]
fn long_chains_of_operators() {
    for operator in ["+", "-", "/", "^", "and", "or", "<+>"] {
        assert_linear(&format!("def main n = if {}n then 0 else 1", format!("n {operator} ").repeat(LONG)));
    }
    assert_linear(&format!("def main n = {}n", "not ".repeat(LONG)));
}

#[test]
fn long_chains_of_branches() {
    assert_linear(&format!("def main n = {} 0", joined(LONG, "\n", |i| format!("if n = {i} then {i} else"))));
    assert_linear(&format!("def main n = case n of {} | _ => 0", joined(2000, "\n", |i| format!("| {i} => n"))));
}

#[test]
fn many_definitions() {
    let chain = joined(2000, "\n", |i| format!("def f{i} n = charge 1; f{} (n - 1)", i + 1));
    for last in ["n", "f0 n"] {
        let source = format!("{chain}\ndef f2000 n = {last}\ndef main n = f0 n; f7 (n / 2)");
        assert_linear(&source);
        assert_eq!(check(&source).unwrap().definitions.len(), 2002);
    }
}

#[test]
fn brackets_nest_256_deep_and_no_more() {
    for (open, close) in [("(", ")"), ("[", "]"), ("(1 + ", ")"), ("(1, ", ")")] {
        let nested = |depth| format!("def main = {}1{}", open.repeat(depth), close.repeat(depth));
        assert_linear(&nested(256));
        assert_refused(&nested(257), "nested more than 256");
        assert_refused(&nested(100_000), "nested more than 256");
    }
    assert_refused(&format!("def main (l : {}nat) = l", "list ".repeat(LONG)), "nested more than 256");
}

#[test]
fn huge_numbers_are_refused() {
    assert_refused(&format!("def main = {}", "9".repeat(1_000_001)), "more than 1000000 digits");
    assert_refused(&format!("def main = 0.{}", "3".repeat(100_000)), "decimal places");
}

#[test]
fn exponential_types_are_refused() {
    let squaring = joined(40, "\n", |i| format!("def f{} x = f{i} (f{i} x)", i + 1));
    assert_refused(&format!("def f0 x = (x, x)\n{squaring}"), "too large");
    assert_refused(&format!("def main x = {}x", "let x = (x, x) in ".repeat(100)), "too large");
}

#[test]
fn exponential_matches_are_refused() {
    let row = |i| joined(60, ", ", |j| if j % 30 == i { "0" } else { "_" }.to_owned());
    let arms = joined(30, "\n", |i| format!("| ({}) => 1", row(i)));
    assert_refused(&format!("def main t = case t of {arms} | _ => 0"), "too many tests");
}

#[test]
fn a_slip_under_many_open_bodies_is_found_at_once() {
    for opening in ["if 0 then 1 else 2; (", "case 0 of _ => case 0 of _ => 1 | _ => (", "1 <+> \\x. 1 <+> ("] {
        assert_refused(&format!("def main = {}+{}", opening.repeat(200), ")".repeat(200)), "expected an expression");
    }
}

#[test]
fn a_program_with_any_word_dropped_or_doubled_gives_a_core_or_an_error() {
    for (_, name, text) in ["tests/accepted", "tests/rejected"].into_iter().flat_map(sources) {
        let words: Vec<_> = text.split_inclusive([' ', '\n', '(', ')', ',']).collect();
        for (index, count) in (0..words.len()).flat_map(|index| [(index, 0), (index, 2)]) {
            let source = words[..index].concat() + &words[index].repeat(count) + &words[index + 1..].concat();
            match compile(&source, None) {
                Ok(program) => {
                    assert!(program.defs.iter().all(|def| program.node(def.body).free.is_empty()), "{source}")
                }
                Err(errors) => assert!(render(&errors, &name, &source, false).starts_with("error: "), "{source}"),
            }
        }
    }
}
