//! What the printed core does not show: the entry, and the instances that it reaches.

use crate::calculus::{Comp, LIST, NumberKind, Prim, Program, Type};
use crate::frontend::cert::typing::{check, compile};

fn arguments(source: &str) -> Vec<(String, Type)> {
    let sized = compile(source, None).unwrap().sized_arguments();
    sized.into_iter().map(|each| (each.name.unwrap_or_default(), each.ty)).collect()
}

fn number(name: &str, kind: NumberKind) -> (String, Type) {
    (name.to_owned(), Type::Number(kind))
}

fn uses(program: &Program, prim: Prim) -> bool {
    program.nodes.iter().any(|node| matches!(node.comp, Comp::Prim(own, _) if own == prim))
}

#[test]
fn the_entry_is_the_named_one_else_main_else_the_last() {
    let entry = |source, name| compile(source, name).map(|program| program.entry.name);
    assert_eq!(entry("def main = 1 def other = 2", Some("other")).unwrap(), "other");
    assert_eq!(entry("def main = 1 def other = 2", None).unwrap(), "main");
    assert_eq!(entry("def one = 1 def other = 2", None).unwrap(), "other");
    assert_eq!(entry("def other = 2", Some("otehr")).unwrap_err()[0].hints, ["did you mean `other`?"]);
    assert_eq!(entry("-- nothing", None).unwrap_err()[0].headline, "the program has no definitions");
}

#[test]
fn arguments_keep_their_names() {
    let expected = [number("i", NumberKind::Nat), number("j", NumberKind::Nat)];
    for source in [
        "def f i j = i + j",
        "def f = fix g : nat -> nat -> F nat. \\i. \\j : nat. i + j",
        "def f (i, (j, ())) = i + j",
        "def f k i j = i + j + k def main = charge 1; f 0",
    ] {
        assert_eq!(arguments(source), expected, "{source}");
    }
}

#[test]
fn an_argument_has_its_least_number_type() {
    assert_eq!(arguments("def f n = flip (1 / n)"), [number("n", NumberKind::Nat)]);
    assert_eq!(arguments("def f n = if n < 0 then () else f (n - 0.5)"), [number("n", NumberKind::Real)]);
    let annotated = [number("k", NumberKind::Int), number("c", NumberKind::Cost)];
    assert_eq!(arguments("def f (k : int) (c : cost) = charge c"), annotated);
    let list = Type::Data(LIST, vec![Type::Number(NumberKind::Nat)]);
    assert_eq!(arguments("def f l = 0.5 :: l"), [("l".to_owned(), list)]);
}

#[test]
fn subtraction_follows_its_operands_and_not_its_use() {
    let stops_at_zero = |source| {
        let program = compile(source, None).unwrap();
        assert_ne!(uses(&program, Prim::Monus), uses(&program, Prim::Subtract), "{source}");
        uses(&program, Prim::Monus)
    };
    assert!(stops_at_zero("def f (k : int) = k def main n = f (n - 1)"));
    assert!(stops_at_zero("def main n = l <- [n, 0.5]; n - 1"));
    assert!(!stops_at_zero("def race (lead : int) = race (lead + 1 - rand 11) def main n = race n"));
    assert!(!stops_at_zero("def main l = foldl (\\sum x. sum - x) (-1) l"));
    assert!(!stops_at_zero("def main n = map pred [n, 0.5]"));
    assert!(!stops_at_zero("type sink a = Sink (a -> a) def main = case Sink pred of Sink f => f 0.5"));
}

#[test]
fn only_what_the_entry_reaches_is_kept() {
    let program = compile("def unused l = map succ l def used = 1 def main = used", None).unwrap();
    assert_eq!(program.defs.iter().map(|def| def.name.as_str()).collect::<Vec<_>>(), ["main", "used"]);
    assert!(program.nodes.iter().all(|node| node.span.is_some()));
}

#[test]
fn a_program_shadows_the_prelude_without_changing_it() {
    let checked = check("def append = 1 def foldl = 2 def true = [] def main l = reverse l ++ true").unwrap();
    assert_eq!(checked.definitions[3].1, "list a -> F (list a)");
}

#[test]
fn a_local_that_hides_a_definition_is_no_recursion() {
    let checked = check("def id main = main def main = (id 1, id [])").unwrap();
    assert_eq!(checked.definitions[0].1, "a -> F a");
}

#[test]
fn an_assumption_keeps_its_text_and_free_names() {
    let program = compile("def f a b = a + b\nassume E[f m n] -- why\n  <= m + n", None).unwrap();
    let [assumption] = &program.assumptions[..] else { panic!("there is one assumption") };
    assert_eq!(assumption.text, "E[f m n] <= m + n");
    let names: Vec<_> = assumption.subject.arguments.iter().map(|each| each.name.as_deref()).collect();
    assert_eq!(names, [Some("m"), Some("n")]);
}
