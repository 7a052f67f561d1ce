//! Programs over lists whose lengths matter: the prelude, own recursions, nested lists, pairs, literals and ranges.

use super::numbers;
use crate::grammar::{Grammar, Helper, Sort};

pub const GRAMMAR: Grammar = Grammar {
    name: "lists",
    entries: &[
        "def main (l : list nat) = visit {list l}",
        "def main (l : list nat) = {walk l}; {walk l}",
        "def main (l : list nat) (n : nat) = {walk l n}",
        "def main (l : list nat) (t : list nat) = {walk l t}",
        "def main (n : nat) = l <- {made n}; {walk l}",
        "def main (n : nat) = l <- {made n}; {walk l n}; {walk l}",
        "def main (l : list nat) = case l of | [] => () | _ :: t => ({walk t}; main t)",
    ],
    sorts: &[numbers::SORTS, SORTS],
    helpers: &[numbers::HELPERS, HELPERS],
};

pub const SORTS: &[Sort] = &[
    Sort { name: "nat", variables: &[], templates: &["length {$list}", "length {$list}", "length {list}"] },
    Sort {
        name: "made",
        variables: &[],
        templates: &["[1, 0, 2]", "range 0 {$nat}", "range {nat} {nat}", "replicate {nat} {nat}", "build {nat}"],
    },
    Sort {
        name: "list",
        variables: &["l", "t", "s"],
        templates: &[
            "[]",
            "[2, 1]",
            "{made}",
            "{nat} :: {list}",
            "{list} ++ {list}",
            "reverse {list}",
            "take {nat} {list}",
            "drop {nat} {list}",
            "map (\\k. {nat k}) {list}",
            "filter (\\_. flip {chance}) {list}",
            "filter (\\k. {test k}) {list}",
            "fst (halves {list})",
            "snd (nthDrop {nat} {list})",
            "{list} <+>_{chance} {list}",
            "thin {list}",
            "flatten {nested}",
        ],
    },
    Sort {
        name: "nested",
        variables: &[],
        templates: &["[[1], []]", "[{list}, {list}]", "tails {list}", "replicate {nat} {list}", "map (range 0) {list}"],
    },
    Sort {
        name: "walk",
        variables: &[],
        templates: &[
            "visit {$list}",
            "charge (length {$list})",
            "visit {list}",
            "charge (length {list} * length {list})",
            "charge (nth {nat} {list})",
            "charge (foldl (\\a k. a + k) 0 {list})",
            "map (\\k. {step k}) {list}; ()",
            "map (\\s. {walk s}) {nested}; ()",
            "map (\\(k, a). {step k a}) (zip {list} {list}); ()",
            "(s, t) <- halves {list}; {walk s t}",
            "(s, t) <- biFilter (\\_. flip {chance}) {list}; {walk s t}; {walk s t}",
            "s <- {list}; {walk s}; {walk s}",
            "case {list} of | [] => {step} | k :: t => {walk k t}",
            "case {list} of | [k, _] => {step k} | _ :: _ :: t => {walk t} | _ => {step}",
        ],
    },
];

pub const HELPERS: &[Helper] = &[
    Helper {
        names: &["build"],
        variants: &[
            "def build (n : nat) = if n then [] else {nat n} :: build {smaller n}",
            "def build (n : nat) = if n then [0] else build (n - 1) ++ build {smaller n}",
        ],
    },
    Helper {
        names: &["halves"],
        variants: &["def halves l = case l of | [] => ([], []) | h :: t => ((s, u) <- halves t; (h :: u, s))"],
    },
    Helper {
        names: &["thin"],
        variants: &[
            "def thin l = case l of | h :: _ :: t => h :: thin t | _ => l",
            "def thin l = case l of | [] => [] | h :: t => (charge 1; h :: thin t <+>_{chance} [])",
            "def thin l = case l of | [] => [] | h :: t => (h :: h :: thin t <+>_{chance} thin t)",
        ],
    },
    Helper { names: &["flatten"], variants: &["def flatten all = foldr append [] all"] },
    Helper { names: &["tails"], variants: &["def tails l = case l of | [] => [[]] | _ :: t => l :: tails t"] },
    Helper {
        names: &["zip"],
        variants: &["def zip l s = case (l, s) of | (h :: t, g :: u) => (h, g) :: zip t u | _ => []"],
    },
    Helper {
        names: &["visit"],
        variants: &[
            "def visit l = case l of | [] => () | _ :: t => (charge 1; visit t)",
            "def visit l = case l of | [] => {step} | _ :: t => ({step t}; visit t)",
            "def visit l = case l of | [] => () | k :: t => ({step k}; visit t)",
            "def visit l = case l of | [] => () | _ :: t => (charge 1; visit (filter (\\_. flip {chance}) t))",
        ],
    },
];
