//! Programs that seldom have a closed form: walks with uneven steps, several counters, guards on data, and stacks.

use crate::grammar::{Grammar, Sort};

pub const GRAMMAR: Grammar = Grammar {
    name: "bounds",
    entries: &[
        "def main (n : nat) = if n then () else ({toll n}; main ({move n} <+>_{bias} n + {stride}))",
        "def walk (n : int) (m : int) = if n >= m then () else (charge 1; walk (n + {stride} <+>_{bias} n - 1) m)\n\
         def main (m : nat) = walk 0 m",
        "def main (n : nat) (m : nat) = if n = 0 or m = 0 then () else ({toll n m}; main {move n} m <+>_{bias} main n {move m})",
        "def main (n : nat) (m : nat) = if n then () else ({toll m}; if m then main {move n} {stride} else main n {move m})",
        "def walk (x : real) = if x < 0 then () else (charge 1; walk (x + {stride} * uniform - 2))\n\
         def main (n : nat) = walk n",
        "def main l = case l of | [] => () | h :: t => charge 1; if {guess h} then {rest t} else ({rest t}; {toll})",
        "def scan l s = case (l, s) of | ([], _) => () | (h :: t, []) => scan t [h]\n\
         | (h :: t, _ :: u) => {toll}; if {guess h} then scan l u else (scan t (h :: s) <+>_{bias} scan t s)\n\
         def main l = scan l []",
        "def pop (k : nat) s = if k then s else case s of | [] => [] | _ :: t => charge 1; pop (k - 1) t\n\
         def run (n : nat) s = if n then () else ({toll}; run (n - 1) (0 :: s <+>_{bias} pop {stride} s))\n\
         def main n = run n []",
    ],
    sorts: &[SORTS],
    helpers: &[],
};

const SORTS: &[Sort] = &[
    Sort { name: "nat", variables: &["n", "m"], templates: &["1", "2"] },
    Sort { name: "element", variables: &["h"], templates: &["0"] },
    Sort { name: "list", variables: &["t"], templates: &["[]"] },
    Sort {
        name: "toll",
        variables: &[],
        templates: &["charge 1", "charge {nat}", "charge (rand 3)", "charge 2 <+> ()"],
    },
    Sort {
        name: "move",
        variables: &[],
        templates: &["{$nat} - 1", "{$nat} - {stride}", "{$nat} - rand 4", "{$nat} - 3"],
    },
    Sort { name: "stride", variables: &[], templates: &["1", "2", "3", "rand 3", "1 + rand 2"] },
    Sort { name: "bias", variables: &[], templates: &["1/2", "2/3", "3/4", "1/3", "9/10"] },
    Sort {
        name: "guess",
        variables: &[],
        templates: &["{$element} mod 2", "{$element} > 2", "{$element} mod 3 and flip 0.5"],
    },
    Sort {
        name: "rest",
        variables: &[],
        templates: &["()", "main {$list}", "main (drop 1 {$list})", "main (filter (\\h. {guess h}) {$list})"],
    },
];
