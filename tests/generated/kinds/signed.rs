//! Programs whose sizes are `int` or `real`, and whose results take either sign.

use crate::grammar::{Grammar, Helper, Sort};

pub const GRAMMAR: Grammar = Grammar {
    name: "signed",
    entries: &[
        "def main (i : int) = if i <= {wall} then {step i} else ({step i}; main {lower i})",
        "def main (i : int) = if i >= {wall} then i else ({step i}; main (i + 1 <+>_{bias} i + {stride}))",
        "def main (i : int) (j : int) = if i >= j then {int i j} else ({step i j}; main (i + {stride}) j)",
        "def main (i : int) = j <- {result i}; {step i j}; j",
        "def main (x : real) = if x <= {wall} then x else (charge 1; main (x - {pace}))",
        "def main (x : real) = if x < 1 then {real x} else (charge x; main (x / 2))",
        "def main (x : real) = i <- (floor x : int); {step i}; {real x}",
        "def main (n : nat) = j <- {result n}; {step j}; {int j}",
        "def main (n : nat) = i <- {result n}; j <- {result n}; {step i j}; i - j",
    ],
    sorts: &[SORTS],
    helpers: &[HELPERS],
};

const SORTS: &[Sort] = &[
    Sort { name: "nat", variables: &["n"], templates: &["2", "3"] },
    Sort {
        name: "int",
        variables: &["i", "j"],
        templates: &["-1", "2 : int", "1 <+> -1", "-{$int}", "{$int} - 2", "{$int} + {int}", "{$int} * {int}"],
    },
    Sort {
        name: "real",
        variables: &["x"],
        templates: &["-1/2", "uniform - 1/3", "{$real} * {$real}", "1 - {$real}", "{$real} <+>_{bias} -{$real}"],
    },
    Sort { name: "wall", variables: &[], templates: &["0", "0", "-2", "3"] },
    Sort { name: "stride", variables: &[], templates: &["1", "1", "2", "rand 3"] },
    Sort { name: "pace", variables: &[], templates: &["1", "1/2", "3/2", "1 <+> 2"] },
    // No mean at all, or a finite variance too. In between, no sample could confirm a mean.
    Sort { name: "tail", variables: &[], templates: &["1/2", "49/50"] },
    Sort { name: "bias", variables: &[], templates: &["1/2", "2/3", "3/4", "9/10"] },
    Sort {
        name: "lower",
        variables: &[],
        templates: &["i - 1", "i - {stride}", "i - 1 <+>_(2/3) i + 1", "i - 1 <+>_{bias} i - 2"],
    },
    Sort {
        name: "step",
        variables: &[],
        templates: &[
            "charge 1",
            "charge 2 <+> ()",
            "charge (abs {$int})",
            "charge (max {$int} 0)",
            "charge ({$int} ^ 2)",
            "if {$int} < 0 then charge 2 else charge 1",
        ],
    },
    Sort {
        name: "result",
        variables: &[],
        templates: &["drift {nat}", "shift {nat} {int}", "settle {$int}", "retry", "{int} <+>_{bias} retry"],
    },
];

const HELPERS: &[Helper] = &[
    Helper {
        names: &["drift"],
        variants: &[
            "def drift (n : nat) : int = if n then {int} else drift (n - 1) + (1 <+>_{bias} -1)",
            "def drift (n : nat) : int = if n then 1 else (charge 1; j <- drift (n - 1); 2 * j <+>_{bias} -j)",
            "def drift (n : nat) : int = if n then {int} else n - drift (rand n)",
        ],
    },
    Helper {
        names: &["shift"],
        variants: &[
            "def shift (n : nat) (i : int) : int = if n then i else ({step i}; shift (n - 1) (i + 1 <+>_{bias} i - 1))",
        ],
    },
    Helper {
        names: &["settle"],
        variants: &["def settle (i : int) : int = if i <= 0 then i else (charge 1; settle (i - {stride}))"],
    },
    Helper {
        names: &["retry"],
        variants: &[
            "def retry : int = {int} <+>_{bias} retry - 1",
            "def retry : int = 1 <+>_{tail} (charge 1; j <- retry; 3 * j <+> -3 * j)",
            "def retry : int = -1 <+>_{tail} 2 * retry",
        ],
    },
];
