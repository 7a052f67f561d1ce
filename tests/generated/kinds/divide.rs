//! Divide and conquer, mostly without a closed form, with late cutoffs, and with `param`s in guards and as sizes.

use crate::grammar::{Grammar, Helper, Sort};

pub const GRAMMAR: Grammar = Grammar {
    name: "divide",
    entries: &[
        "def main (n : nat) = split n",
        "def main (n : nat) = {run n}",
        "def main (n : nat) = if n < {cutoff} then {run n} else {run n}",
        "def main (n : nat) (m : nat) = split n; {run m}",
    ],
    sorts: &[SORTS],
    helpers: &[HELPERS],
};

pub const STEERED: Grammar = Grammar {
    name: "steered",
    entries: &[
        "def main (n : nat) = if {steers n} then {run n} else {run N}",
        "def main (n : nat) = if {steers n} then {toll n} else ({run n}; {run N})",
        "def main (n : nat) = if n < N then {toll n} else ({toll n N}; main (n - N - 1))",
        "def main (n : nat) = if n then () else ((if {steers n} then {toll n} else charge c); main (n - 1))",
        "def main (n : nat) = {run N}; {run n}",
    ],
    sorts: &[SORTS],
    helpers: &[HELPERS],
};

const SORTS: &[Sort] = &[
    Sort { name: "size", variables: &["n", "m", "N"], templates: &[] },
    Sort { name: "cutoff", variables: &[], templates: &["2", "2", "4", "9", "10", "16", "40"] },
    Sort {
        name: "part",
        variables: &[],
        templates: &["n div 2", "n div 2", "n div 3", "2 * n div 3", "n - n div 2", "n div 5"],
    },
    Sort {
        name: "steers",
        variables: &[],
        templates: &["N < 100", "N > 2", "N = 3", "n < N", "N mod 2 = 0", "c < 5", "p < 1/2", "flip p"],
    },
    Sort {
        name: "toll",
        variables: &[],
        templates: &[
            "charge 1",
            "charge {$size}",
            "charge {$size}",
            "charge ({$size} * {$size})",
            "charge (rand {$size})",
        ],
    },
    Sort { name: "run", variables: &[], templates: &["split {$size}", "split {$size}", "count {$size}", "{toll}"] },
];

const HELPERS: &[Helper] = &[
    Helper { names: &["N"], variants: &["param N : nat"] },
    Helper { names: &["c"], variants: &["param c : real"] },
    Helper { names: &["p"], variants: &["param p : prob"] },
    Helper {
        names: &["count"],
        variants: &[
            "def count (n : nat) = if n then () else ({toll n}; count (n - 1))",
            "def count (n : nat) = if n < {cutoff} then {toll n} else ({toll n}; count (n - 1 <+> n - 2))",
        ],
    },
    Helper {
        names: &["split"],
        variants: &[
            "def split (n : nat) = if n < {cutoff} then {toll n} else ({toll n}; split {part}; split {part})",
            "def split (n : nat) = if n < {cutoff} then count n else ({toll n}; split {part}; split {part})",
            "def split (n : nat) = if n < {cutoff} then () else ({toll n}; split {part}; split {part}; split {part})",
            "def split (n : nat) = if n < {cutoff} then {toll n} else ({toll n}; split {part} <+> split {part})",
            "def split (n : nat) = if n < {cutoff} then count n else (m <- rand n; {toll n}; split m; split (n - 1 - m))",
        ],
    },
];
