//! Random terms to put in the place of the capital letters of a law.
//!
//! In `x <- T; K`, `T` becomes a closed computation and `K` one that may use `x`. `K[2]` is `K` with 2 for `x`.

use crate::grammar::{Grammar, Sort};

/// | Letter | Stands for |
/// |---|---|
/// | `T`, `U`, `W` | closed computations of a number |
/// | `K`, `L`, `M` | the same with `x` free, with `y` free, and with both |
/// | `G` | a computation of a function on numbers |
/// | `N` | a computation that is free and surely ends |
/// | `V`, `Z` | numbers |
/// | `C`, `D` | costs |
/// | `P`, `Q` | probabilities, strictly between 0 and 1 |
/// | `X` | a context, with `HOLE` for its hole |
const LETTERS: &str = "TUWKLMGNVZCDPQX";
const ENTRIES: &[&str] =
    &["{run}@{run}@{run}@{uses x}@{uses y}@{uses x y}@{function}@{free}@{literal}@{literal}@{cost}@\
                            {cost}@{chance}@{chance}@{context}"];

pub const FINITE: Grammar = Grammar { name: "finite", entries: ENTRIES, sorts: &[SORTS], helpers: &[] };
pub const RECURSIVE: Grammar = Grammar { name: "recursive", entries: ENTRIES, sorts: &[SORTS, LOOPS], helpers: &[] };

/// No template binds `x` or `y`, so putting a value for one of them captures nothing.
const SORTS: &[Sort] = &[
    Sort { name: "literal", variables: &[], templates: &["0", "1", "2", "3"] },
    Sort { name: "number", variables: &["x", "y", "a", "b"], templates: &["0", "1", "2"] },
    Sort { name: "cost", variables: &[], templates: &["1", "2", "5", "0.5", "0.25"] },
    Sort { name: "chance", variables: &[], templates: &["0.5", "0.25", "0.8", "0.6"] },
    Sort {
        name: "run",
        variables: &[],
        templates: &[
            "produce 1",
            "charge 1; rand 2",
            "(charge 2; 0) <+> 2",
            "charge {$number}; {$number} + 1",
            "charge {cost}; {run}",
            "a <- {run}; {uses a}",
            "{run} <+>_{chance} {run}",
            "if {run} then {run} else {run}",
            "{function} {run}",
            "case (range 0 {number}) of | [] => {run} | b :: _ => {uses b}",
            "let w = thunk {run} in force w + force w",
        ],
    },
    Sort {
        name: "uses",
        variables: &[],
        templates: &[
            "charge {$number}; rand ({$number} + 1)",
            "charge ({$number} * {$number}); {run}",
            "if {$number} then {run} else {run}",
            "{run} + {$number}",
        ],
    },
    Sort {
        name: "function",
        variables: &[],
        templates: &[
            "\\(a : nat). charge a; a + 1",
            "\\(a : nat). {uses a}",
            "b <- {run}; \\(a : nat). {uses a b}",
            "{function} <+>_{chance} {function}",
        ],
    },
    Sort {
        name: "free",
        variables: &[],
        templates: &["rand 3", "{free} <+>_{chance} {literal}", "a <- {free}; if a then {free} else a + 1"],
    },
    Sort {
        name: "context",
        variables: &[],
        templates: &[
            "HOLE",
            "a <- HOLE; {uses a}",
            "{run} <+>_{chance} HOLE",
            "let h = thunk HOLE in (charge (force h); force h)",
        ],
    },
];

const LOOPS: &[Sort] = &[
    Sort {
        name: "run",
        variables: &[],
        templates: &[
            "1 <+>_0.75 (charge 3; bottom)",
            "{run} <+>_{chance} bottom",
            "fix again. {free} <+>_{chance} again",
            "fix again. charge {cost}; {literal} <+>_0.9 again",
            "(fix down. \\(a : nat). if a then {run} else (charge {cost}; down (rand a))) {literal}",
        ],
    },
    Sort { name: "free", variables: &[], templates: &["fix again. a <- rand 3; if a then again else a"] },
];

pub struct Terms(Vec<String>);

impl Terms {
    pub fn new(grammar: &Grammar, seed: u64) -> Terms {
        Terms(grammar.program(seed).trim().split('@').map(|term| format!("({term})")).collect())
    }

    /// The program that runs this side of a law in the context `X`, and then charges a little for its result.
    pub fn program(&self, side: &str) -> String {
        let filled = self.fill("X").replace("HOLE", &format!("({})", self.fill(side)));
        format!("def main : F nat = result <- {filled}; charge (result / 64); result")
    }

    fn fill(&self, text: &str) -> String {
        let Some(at) = text.find(|letter| LETTERS.contains(letter)) else { return text.to_owned() };
        let (mut term, mut rest) = (self.0[LETTERS.find(&text[at..=at]).unwrap()].clone(), &text[at + 1..]);
        if let Some((values, after)) = rest.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            for (name, value) in ["x", "y"].into_iter().zip(values.split(", ")) {
                term = substitute(&term, name, &self.fill(value));
            }
            rest = after;
        }
        format!("{}{term}{}", &text[..at], self.fill(rest))
    }
}

fn substitute(term: &str, name: &str, value: &str) -> String {
    let is_outside_words = |letter: char| !letter.is_alphabetic();
    let replace = |piece: &str| match piece.trim_end_matches(is_outside_words) {
        word if word == name => piece.replacen(name, value, 1),
        _ => piece.to_owned(),
    };
    term.split_inclusive(is_outside_words).map(replace).collect()
}
