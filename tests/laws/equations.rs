//! The equational theory of call-by-push-value with cost and probability. Both sides of a law are filled with the same
//! random terms, put in the same random context, and evaluated.

use crate::denotation::{Denotation, Semantics};
use crate::mixed_terms;

const BOTH: [Semantics; 2] = [Semantics::ExpectedCost, Semantics::CostDistribution];
const TRIES: u64 = 6;
/// A false law may well hold for some terms.
const TRIES_TO_REFUTE: u64 = 40;

fn counterexample(law: &str, semantics: &[Semantics], tries: u64) -> Option<String> {
    let (left, right) = law.split_once(" ≡ ").expect("a law has two sides");
    mixed_terms(law, tries).find_map(|terms| {
        let (left, right) = (Denotation::of(&terms.program(left)), Denotation::of(&terms.program(right)));
        let fails_in = semantics.iter().find(|&&semantics| !left.agrees_with(&right, semantics))?;
        Some(format!("{law} fails in {fails_in:?}:\n{left}\n{right}"))
    })
}

fn hold(semantics: &[Semantics], laws: &[&str]) {
    let faults: Vec<_> = laws.iter().filter_map(|law| counterexample(law, semantics, TRIES)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

fn fail(semantics: &[Semantics], laws: &[&str]) {
    for (law, &semantics) in laws.iter().flat_map(|law| semantics.iter().map(move |semantics| (law, semantics))) {
        assert!(counterexample(law, &[semantics], TRIES_TO_REFUTE).is_some(), "{law} survives in {semantics:?}");
    }
}

#[test]
fn beta() {
    hold(
        &BOTH,
        &[
            "(\\x. K) V ≡ K[V]",
            "let x = V in K ≡ K[V]",
            "x <- produce V; K ≡ K[V]",
            "force (thunk T) ≡ T",
            "if 0 then T else U ≡ T",
            "if V + 1 then T else U ≡ U",
            "let (x, y) = (V, Z) in M ≡ M[V, Z]",
            "case [] of | [] => T | x :: _ => K ≡ T",
            "case [V, Z] of | [] => T | x :: _ => K ≡ K[V]",
        ],
    );
}

#[test]
fn eta() {
    hold(
        &BOTH,
        &[
            "x <- T; produce x ≡ T",
            "let f = thunk (\\x. G x) in f V + f Z ≡ let f = thunk G in f V + f Z",
            "v <- thunk T; w <- thunk (force v); force w + force w ≡ w <- thunk T; force w + force w",
            "x <- T; if x then K[0] else K ≡ x <- T; K",
            "p <- (T, U); (x, y) <- p; q <- (x, y); charge (fst q); snd q ≡ p <- (T, U); charge (fst p); snd p",
            "l <- range 0 T; length (case l of | [] => [] | h :: t => h :: t) ≡ l <- range 0 T; length l",
        ],
    );
}

#[test]
fn sequencing() {
    hold(
        &BOTH,
        &[
            "y <- (x <- T; K); L ≡ x <- T; y <- K; L",
            "(x <- T; \\y. M) V ≡ (\\y. x <- T; M) V",
            "(x <- T; K; G) V ≡ x <- T; K; G V",
            "x <- (if V then T else U); K ≡ if V then (x <- T; K) else (x <- U; K)",
        ],
    );
}

#[test]
fn charge_is_a_monoid_action() {
    hold(
        &BOTH,
        &[
            "charge 0; T ≡ T",
            "charge C; charge D; T ≡ charge (C + D); T",
            "charge C; charge D; T ≡ charge D; charge C; T",
            "x <- (charge C; T); K ≡ charge C; x <- T; K",
            "(charge C; G) V ≡ charge C; G V",
        ],
    );
}

#[test]
fn choice_is_barycentric() {
    hold(
        &BOTH,
        &[
            "T <+>_1 U ≡ T",
            "T <+>_0 U ≡ U",
            "T <+>_P T ≡ T",
            "T <+>_P U ≡ U <+>_(1 - P) T",
            "(T <+>_P U) <+>_Q W ≡ T <+>_(P * Q) (U <+>_(Q * (1 - P) / (1 - P * Q)) W)",
        ],
    );
}

#[test]
fn choice_is_algebraic() {
    hold(
        &BOTH,
        &[
            "x <- (T <+>_P U); K ≡ (x <- T; K) <+>_P (x <- U; K)",
            "charge C; T <+>_P U ≡ (charge C; T) <+>_P (charge C; U)",
            "(G <+>_P (\\x. K)) V ≡ G V <+>_P K[V]",
            "if rand 4 then T else U ≡ T <+>_0.25 U",
        ],
    );
}

#[test]
fn fix_unfolds() {
    hold(
        &BOTH,
        &[
            "fix f. T ≡ T",
            "fix f. T <+>_0.95 (N; charge C; f) ≡ T <+>_0.95 (N; charge C; fix f. T <+>_0.95 (N; charge C; f))",
            "(fix f. \\x. if x then T else (K; f (x - 1))) V \
             ≡ (\\x. if x then T else (K; (fix f. \\x. if x then T else (K; f (x - 1))) (x - 1))) V",
            "U <+> (fix f. f) ≡ U <+> (x <- bottom; K)",
        ],
    );
}

#[test]
fn a_statement_that_is_free_and_surely_ends_commutes() {
    hold(&BOTH, &["x <- N; y <- T; M ≡ y <- T; x <- N; M", "N; T ≡ T"]);
}

#[test]
fn only_the_cost_distribution_lets_every_statement_commute() {
    let laws = [
        "charge C; bottom ≡ bottom; charge C; 0",
        // The first is free but may not end, and then the first surely ends but is not free.
        "x <- (N <+> bottom); y <- T; M ≡ y <- T; x <- (N <+> bottom); M",
        "x <- (charge C; N); y <- T; M ≡ y <- T; x <- (charge C; N); M",
        "x <- T; y <- U; M ≡ y <- U; x <- T; M",
    ];
    hold(&[Semantics::CostDistribution], &laws);
    fail(&[Semantics::ExpectedCost], &laws);
}

#[test]
fn only_the_expected_cost_averages_charges() {
    let law = ["(charge C <+>_P charge D); T ≡ charge (P * C + (1 - P) * D); T"];
    hold(&[Semantics::ExpectedCost], &law);
    fail(&[Semantics::CostDistribution], &law);
}

#[test]
fn false_laws_are_refuted() {
    fail(
        &BOTH,
        &[
            "T <+>_P U ≡ U <+>_P T",
            "(T <+> U) <+> W ≡ T <+> (U <+> W)",
            "charge C; charge D; T ≡ charge (C * D); T",
            "x <- T; M[x, x] ≡ x <- T; y <- T; M",
            "T; U ≡ U",
            "T <+>_0.999 bottom ≡ T",
        ],
    );
}
