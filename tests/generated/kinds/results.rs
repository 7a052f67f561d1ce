//! Programs that look at the results of their own recursion: in guards, in a `max`, through `floor` and `ceil`.

use crate::grammar::{Grammar, Helper, Sort};

pub const GRAMMAR: Grammar = Grammar {
    name: "results",
    entries: &[
        "def main (n : nat) = k <- {result n}; {step n k}; k",
        "def main (n : nat) = k <- {result n}; if {test n k} then {step k} else {step n}",
        "def main (n : nat) (m : nat) = k <- {result n m}; {step k m}; k",
        "def main (n : nat) = k <- {rounded n}; charge (n * (k + 1)); k",
        "def main (n : nat) = if n then () else ({step n}; k <- {result n}; if {test n k} then main (n - 1) else ())",
    ],
    sorts: &[SORTS],
    helpers: &[HELPERS],
};

const SORTS: &[Sort] = &[
    Sort { name: "nat", variables: &["n", "m", "k", "j", "a"], templates: &["0", "1", "2", "3", "{$nat} + 1"] },
    Sort {
        name: "result",
        variables: &[],
        templates: &["climb {$nat} {nat}", "climb {$nat} {$nat}", "height {$nat}", "record {$nat}", "{rounded}"],
    },
    Sort {
        name: "rounded",
        variables: &[],
        templates: &[
            "floor (level {$nat})",
            "ceil (level {$nat})",
            "floor (2 * level {$nat})",
            "ceil (level {$nat} / 3)",
        ],
    },
    Sort { name: "smaller", variables: &[], templates: &["n - 1", "n - 1", "n - 1", "n - 2", "n div 2", "rand n"] },
    Sort { name: "passed", variables: &[], templates: &["0", "n", "a", "a + 1", "a + n", "2 * a", "a <+> a + 1"] },
    Sort {
        name: "test",
        variables: &[],
        templates: &["k < 3", "k = 0", "k >= 1", "k mod 2 = 0", "k < {$nat}", "k > {$nat}", "rand 4 < k"],
    },
    Sort {
        name: "step",
        variables: &[],
        templates: &["charge 1", "charge {$nat}", "charge {$nat}", "charge 1 <+> ()", "charge (1 / ({$nat} + 1))"],
    },
];

const HELPERS: &[Helper] = &[
    Helper {
        names: &["climb"],
        variants: &[
            "def climb (n : nat) (a : nat) =
  if n then a else (k <- climb {smaller} {passed}; if {test n k a} then ({step n k}; k + 1) else {nat k})",
            "def climb (n : nat) (a : nat) = if n then a else ({step n a}; max {nat n a} (climb {smaller} {passed}))",
            "def climb (n : nat) (a : nat) = if n then a else ({step n}; min {nat n} (climb {smaller} {passed} + 1))",
            "def climb (n : nat) (a : nat) = if n then a else ({step n}; {nat n a} - climb {smaller} {passed})",
            "def climb (n : nat) (a : nat) =
  if n then a else (k <- climb {smaller} {passed}; {step k}; if {test n k} then climb (n - 1) k else a)",
        ],
    },
    Helper {
        names: &["height"],
        variants: &[
            "def height (n : nat) = if n then 0 else ({step n}; 1 + max (height {smaller}) (height {smaller}))",
            "def height (n : nat) = if n then 0 else (j <- rand n; 1 + max (height j) (height (n - 1 - j)))",
        ],
    },
    Helper {
        names: &["record"],
        variants: &[
            "def record (n : nat) = if n then 0 else (k <- record {smaller}; j <- rand 3; if j > k then ({step n}; j) else k)",
            "def record (n : nat) = if n then {nat} else (k <- record (n - 1); if {test n k} then k + (0 <+> 1) else k)",
        ],
    },
    Helper {
        names: &["level"],
        variants: &[
            "def level (n : nat) : real = if n then 0 else 1/2 + level (n div 2) / 4 + level (n div 3) / 4",
            "def level (n : nat) : real = if n then {nat} else 1/2 + level {smaller} / 2",
            "def level (n : nat) : real = if n then 0 else level {smaller} + 1 / n",
            "def level (n : nat) : real = if n then 2 else 1 + level (n div 2) / 3 + level (n div 3) / 6",
        ],
    },
];
