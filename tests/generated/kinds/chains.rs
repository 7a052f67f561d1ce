//! Programs whose closures nest to a depth that depends on a size.

use super::numbers;
use crate::grammar::{Grammar, Helper, Sort};

pub const GRAMMAR: Grammar = Grammar {
    name: "chains",
    entries: &[
        "def main (n : nat) = f <- {chain n}; f {start n}",
        "def main (n : nat) = f <- {chain n}; charge (f {start n})",
        "def main (n : nat) = f <- {chain n}; f 1; f {start n}",
        "def main (l : list nat) = along l ({last})",
        "def main (n : nat) = onward n ({last n})",
        "def main (n : nat) = charge (onward n ({last n}))",
    ],
    sorts: &[numbers::SORTS, SORTS],
    helpers: &[numbers::HELPERS, HELPERS],
};

const SORTS: &[Sort] = &[
    Sort { name: "start", variables: &[], templates: &["0", "2", "n", "rand 3"] },
    Sort {
        name: "toll",
        variables: &[],
        templates: &[
            "()",
            "charge 1",
            "charge 1",
            "charge {$nat}",
            "charge ({$nat} * {$nat})",
            "charge (rand 3)",
            "(charge 2 <+> ())",
            "({step})",
        ],
    },
    Sort { name: "moved", variables: &[], templates: &["k", "k", "k + 1", "k + {$nat}", "2 * k", "0", "k + rand 2"] },
    Sort { name: "last", variables: &[], templates: &["\\(k : nat). {toll k}; {moved k}"] },
    // Used only where `f` is a function.
    Sort {
        name: "link",
        variables: &[],
        templates: &[
            "\\(k : nat). {toll k}; f ({moved k})",
            "\\(k : nat). {toll k}; f ({moved k})",
            "\\(k : nat). f (f k)",
            "\\(k : nat). f k; {toll k}; f ({moved k})",
            "\\(k : nat). k <- f k; {toll k}; {moved k}",
            "\\(k : nat). {toll k}; (f k <+> k)",
        ],
    },
    Sort { name: "chain", variables: &[], templates: &["wrap n ({last})"] },
];

const HELPERS: &[Helper] = &[
    Helper {
        names: &["along"],
        variants: &[
            "def along l f = case l of | [] => f 1 | h :: t => if h < 2 then along t ({link}) else along t ({link})",
            "def along l f = case l of | [] => f 1 | h :: t => along t (\\k. if h < 2 then ({link}) k else ({link}) k)",
        ],
    },
    Helper {
        names: &["wrap"],
        variants: &[
            "def wrap (n : nat) f = if n then produce f else wrap {smaller n} ({link n})",
            "def wrap (n : nat) f = if n then produce f else (f <- wrap (n - 1) f; produce ({link n}))",
            "def wrap (n : nat) f = if n then produce f else (wrap (n - 1) ({link n}) <+> wrap (n - 1) ({link n}))",
            "def wrap (n : nat) f = if n then produce f else (produce f <+> wrap (n - 1) ({link n}))",
        ],
    },
    Helper {
        names: &["onward"],
        variants: &[
            "def onward (n : nat) f = if n then f 1 else ({toll n}; onward {smaller n} ({link n}))",
            "def onward (n : nat) f = if n then f 0 else (f n <+> onward (n - 1) ({link n}))",
            "def onward (n : nat) f = if n < 2 then f n else onward (n - 1) (\\a. {toll n}; onward (n - 2) (\\k. f (a + k)))",
            "def onward (n : nat) f = if n then f 1 else (m <- rand n; onward m (\\a. onward (n - 1 - m) ({link n a})))",
        ],
    },
];
