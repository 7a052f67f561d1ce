//! Programs over numbers: arithmetic, draws, choice, divergence, errors, recursion, options and enums.

use crate::grammar::{Grammar, Helper, Sort};

pub const GRAMMAR: Grammar = Grammar {
    name: "numbers",
    entries: &[
        "def main (n : nat) = {run n}",
        "def main (n : nat) = {run n}; {run n}",
        "def main (n : nat) (m : nat) = {run n m}",
        "def main (n : nat) = k <- {result n}; {run k}",
        "def main (n : nat) = k <- {result n}; if {test n k} then {run k} else {run n}",
        "def main (n : nat) = if n then {step} else ({step n}; main {smaller n})",
        "def main (n : nat) = if n then () else ({step n}; main {smaller n}; main {smaller n})",
        "def main (n : nat) = if n then () else ({step n}; main {smaller n} <+>_{chance n} main n)",
        "def main (n : nat) (m : nat) = if n then {step m} else ({step n m}; main {smaller n} {nat m})",
    ],
    sorts: &[SORTS],
    helpers: &[HELPERS],
};

pub const SORTS: &[Sort] = &[
    Sort {
        name: "nat",
        variables: &["n", "m", "k", "a"],
        templates: &[
            "0",
            "1",
            "2",
            "3",
            "{$nat} + 1",
            "{$nat} - 1",
            "{nat} + {nat}",
            "{nat} - {nat}",
            "{nat} * {$nat}",
            "{nat} div 2",
            "{nat} mod 3",
            "{nat} div {nat}",
            "min {nat} {nat}",
            "rand {nat}",
            "{nat} <+>_{chance} {nat}",
            "if {test} then {nat} else {nat}",
            "{result}",
        ],
    },
    Sort {
        name: "result",
        variables: &[],
        templates: &[
            "rand 3",
            "count {nat}",
            "gather {nat} {nat}",
            "tries",
            "floor (3 * uniform)",
            "case find {nat} of | None => {nat} | Some k => {nat k}",
            "(k, a) <- share {nat}; {nat k a}",
        ],
    },
    // Used only where `n` is at least 1.
    Sort { name: "smaller", variables: &[], templates: &["n - 1", "n - 1", "n - 1", "n - 2", "n div 2", "rand n"] },
    Sort {
        name: "chance",
        variables: &[],
        templates: &["1/2", "1/3", "3/4", "p", "1 - p", "1 / ({$nat} + 1)", "{$nat} / ({$nat} + 2)", "{$nat} / 3"],
    },
    Sort {
        name: "test",
        variables: &[],
        templates: &[
            "flip (1/3)",
            "uniform < 1/4",
            "{$nat} < 2",
            "{$nat} mod 2 = 0",
            "flip {chance}",
            "{nat} < {nat}",
            "{nat} = {nat}",
            "{nat} >= {nat}",
            "{test} and {test}",
            "{test} or not {test}",
            "even {nat}",
        ],
    },
    Sort {
        name: "step",
        variables: &[],
        templates: &[
            "charge 1",
            "charge 2",
            "charge {$nat}",
            "charge {nat}",
            "charge {nat}",
            "charge (uniform * {nat})",
            "charge 1 <+>_{chance} ()",
            "if {test} then charge 1 else ()",
            "charge 1 <+>_{chance} bottom",
        ],
    },
    Sort {
        name: "run",
        variables: &[],
        templates: &[
            "charge 1",
            "charge {$nat}",
            "{step}",
            "charge {result}",
            "{run}; {run}",
            "{run} <+>_{chance} {run}",
            "if {test} then {run} else {run}",
            "if {test} then {run} else bottom",
            "k <- {nat}; {run k}",
            "down {$nat}",
            "down {nat}",
            "up {nat} {nat}",
            "race {nat} {nat}",
            "ping {nat}",
            "signal Red {nat}",
        ],
    },
];

pub const HELPERS: &[Helper] = &[
    Helper { names: &["p"], variants: &["param p : prob"] },
    Helper { names: &["None", "Some"], variants: &["type option a = None | Some a"] },
    Helper { names: &["Red", "Amber", "Green"], variants: &["type light = Red | Amber | Green"] },
    Helper {
        names: &["even"],
        variants: &["def even (n : nat) = if n then true else odd (n - 1)
def odd (n : nat) = if n then false else (charge 1; even (n - 1))"],
    },
    Helper {
        names: &["tries"],
        variants: &[
            "def tries = 0 <+>_{chance} 1 + tries",
            "def tries = charge 1; k <- rand 3; if k then tries else k",
        ],
    },
    Helper {
        names: &["count"],
        variants: &[
            "def count (n : nat) = if n then {nat} else {nat n} + count {smaller n}",
            "def count (n : nat) = if n then 0 else (k <- count (n - 1); if {test n k} then k + 1 else k)",
            "def count (n : nat) = if n then 1 else ({step n}; 2 * count (n - 1) <+>_{chance} count (n - 1))",
        ],
    },
    Helper {
        names: &["gather"],
        variants: &["def gather (n : nat) (a : nat) = if n then a else gather {smaller n} (a + {nat n})"],
    },
    Helper {
        names: &["find"],
        variants: &["def find (n : nat) = if n then None else if {test n} then Some n else (charge 1; find (n - 1))"],
    },
    Helper {
        names: &["share"],
        variants: &[
            "def share (n : nat) = if n then (0, 0) else ((k, a) <- share (n - 1); (k + 1, a) <+>_{chance n} (k, a + 1))",
        ],
    },
    Helper {
        names: &["down"],
        variants: &[
            "def down (n : nat) = if n then {step} else ({step n}; down {smaller n})",
            "def down (n : nat) = if n then () else (down {smaller n}; {step n}; down {smaller n})",
            "def down (n : nat) = if n then () else (charge 1; down (n - 1) <+>_{chance} down (n + 1))",
            "def down (n : nat) = if n then () else (k <- rand n; {step n k}; down k; down (n - 1 - k))",
        ],
    },
    Helper {
        names: &["up"],
        variants: &[
            "def up (k : nat) (n : nat) = if k < n then ({step k n}; up (k + {nat}) n) else ()",
            "def up (k : nat) (n : nat) = if k = n then () else (charge 1; up (k + 1) n)",
        ],
    },
    Helper {
        names: &["race"],
        variants: &["def race (n : nat) (m : nat) =
  if n = 0 or m = 0 then {step n m} else (charge 1; race (n - 1) m <+>_{chance n m} race n (m - 1))"],
    },
    Helper {
        names: &["ping"],
        variants: &["def ping (n : nat) = if n then () else ({step n}; pong {smaller n})
def pong (n : nat) = {step n}; ping n <+>_{chance} pong (n - 1)"],
    },
    Helper {
        names: &["signal"],
        variants: &["def signal c (n : nat) =
  if n then () else case c of
  | Red => ({step n}; signal (Green <+>_{chance} Amber) n)
  | Amber => signal Red (n - 1)
  | Green => ({step n}; signal (Green <+> Red) {smaller n})"],
    },
];
