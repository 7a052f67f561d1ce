//! Programs that pass, return and capture functions and thunks.

use super::numbers;
use crate::grammar::{Grammar, Helper, Sort};

pub const GRAMMAR: Grammar = Grammar {
    name: "closures",
    entries: &[
        "def main (n : nat) = {use n}",
        "def main (n : nat) (m : nat) = {use n m}",
        "def main (n : nat) = let f = {function n} in {use n f}; {use n f}",
        "def main (n : nat) = w <- {thunk n}; {use n w}; {use n w}",
    ],
    sorts: &[numbers::SORTS, SORTS],
    helpers: &[numbers::HELPERS, HELPERS],
};

const SORTS: &[Sort] = &[
    Sort { name: "nat", variables: &[], templates: &["{$function} {nat}", "force {$thunk}"] },
    Sort {
        name: "function",
        variables: &["f", "g"],
        templates: &[
            "\\(k : nat). charge 1; k + 1",
            "\\(k : nat). charge k; k - 1",
            "\\(k : nat). {step k}; {nat k}",
            "compose {function} {function}",
            "iterate {nat} {function}",
            "{step}; {function}",
            "{function} <+>_{chance} {function}",
            "if {test} then {function} else {function}",
            "fix again. \\(n : nat). if n then {nat} else ({step n}; again {smaller n})",
        ],
    },
    Sort {
        name: "thunk",
        variables: &["w"],
        templates: &[
            "thunk (charge 1; rand 2)",
            "thunk ({step}; {nat})",
            "k <- {nat}; thunk (charge k; k)",
            "{thunk} <+>_{chance} {thunk}",
            "delay {nat} {thunk}",
        ],
    },
    Sort {
        name: "use",
        variables: &[],
        templates: &[
            "charge 1",
            "charge ({$function} {$nat})",
            "charge (force {$thunk})",
            "charge ({function} {nat})",
            "charge (iterate {nat} {function} {nat})",
            "repeat {nat} {thunk}",
            "while (\\k. k > {nat}) (\\k. {step k}; k - {nat}) {nat}; ()",
            "map {function} (range 0 {nat}); ()",
            "foldl (\\a g. g a) {nat} [{function}, {function}]; ()",
            "let g = {function} in {use g}",
            "w <- {thunk}; charge (force w * force w)",
            "onward {nat} (\\k. {step k})",
        ],
    },
];

const HELPERS: &[Helper] = &[
    Helper { names: &["compose"], variants: &["def compose f g (k : nat) = f (g k)"] },
    Helper {
        names: &["iterate"],
        variants: &[
            "def iterate (n : nat) f (k : nat) = if n then k else iterate {smaller n} f (f k)",
            "def iterate (n : nat) f (k : nat) = if n then k else f (iterate (n - 1) f k)",
        ],
    },
    Helper {
        names: &["repeat"],
        variants: &["def repeat (n : nat) w = if n then () else (force w; repeat {smaller n} w)"],
    },
    Helper { names: &["while"], variants: &["def while holds f k = if holds k then while holds f (f k) else k"] },
    Helper {
        names: &["delay"],
        variants: &["def delay (n : nat) w = if n then produce w else delay (n - 1) (thunk (charge 1; force w))"],
    },
    Helper {
        names: &["onward"],
        variants: &["def onward (n : nat) next = if n then next 0 else ({step n}; onward {smaller n} next <+> next n)"],
    },
];
