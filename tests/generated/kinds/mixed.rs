//! Programs in which the domains share values, and in which guesses may or may not tell of those.

use crate::grammar::{Grammar, Helper, Sort};

pub const GRAMMAR: Grammar = Grammar {
    name: "mixed",
    entries: &[
        "def main (l : list nat) = {step l}; {step l}",
        "def main (l : list nat) = case l of | [] => () | x :: r => {step x r}; {step x r l}",
        "def main (l : list nat) = case l of | x :: y :: r => {step x y r}; {step x y r} | _ => ()",
        "def main (l : list nat) = case l of | x :: y :: r => d <- {hint x y r}; {step x y r d} | _ => ()",
        "def main (l : list nat) = case l of | x :: r => t <- {tree r}; d <- {hint x r t}; {step x r t d} | _ => ()",
        "def main (l : list nat) = case l of | x :: y :: r => t <- {tree r}; {step x y r t}; {step x y r t} | _ => ()",
        "def main (l : list nat) = case l of | [] => () | _ =>
  ((x, r) <- nthDrop (rand (length l)) l; {step x r}; main r)",
        "def main (l : list nat) = case l of | [] => () | x :: r => main r; {step x r}",
    ],
    sorts: &[SORTS],
    helpers: &[HELPERS],
};

const SORTS: &[Sort] = &[
    Sort { name: "key", variables: &["x", "y"], templates: &[] },
    Sort {
        name: "list",
        variables: &["l", "r", "s"],
        templates: &[
            "isort {list}",
            "{$key} :: {$list}",
            "filter (\\y. y < {$key}) {$list}",
            "drop 1 {$list}",
            "take 2 {$list}",
        ],
    },
    Sort {
        name: "tree",
        variables: &["t"],
        templates: &["foldl add Leaf {$list}", "foldl add Leaf {list}", "grow (length {$list})"],
    },
    // A number that is not tracked.
    Sort {
        name: "hint",
        variables: &["d"],
        templates: &[
            "({$key} : int) - {$key}",
            "(total {$list} : int) - 2 * {$key}",
            "(first {list} : int) - 1",
            "(root {$tree} : int) - 1",
            "(left {$tree} : int) - 1 + 0 * total {$list}",
            "first (map (\\(a, _). a) (records {$list})) - (1 : int)",
            "(rank {$key} {$list} : int) - 1 + 0 * {$key}",
        ],
    },
    Sort {
        name: "step",
        variables: &[],
        templates: &[
            "qsort {$list}; ()",
            "isort {$list}; ()",
            "byKey (records {$list})",
            "charge (left {tree})",
            "find {$tree} {$key}",
            "find {tree} {$key}",
            "charge (rank {$key} {list})",
            "if {$key} < {$key} then charge 3 else ()",
            "case {$list} of | x :: y :: _ => (if x < y then charge 3 else ()) | _ => ()",
            "if {hint} < 0 then {step} else ()",
            "if {$hint} < 0 then {step} else {step}",
            "when {hint} (thunk ({step}))",
            "d <- {hint}; {step}; if d < 0 then {step} else ()",
            "s <- {list}; {step s}",
            "s <- {list}; again s {$list} (\\s r. d <- {hint s}; when d (thunk ({step r})))",
            "s <- turned {tree} {$list}; {step s}; {step s}",
            "t <- {tree}; {step t}; {step t}",
            "onward (length {$list}) (\\k. charge k; {step})",
        ],
    },
];

const HELPERS: &[Helper] = &[
    Helper { names: &["Leaf", "Node"], variants: &["type tree = Leaf | Node tree nat tree"] },
    Helper {
        names: &["qsort"],
        variants: &["def qsort l = case l of | [] => [] | p :: r =>
  ((a, b) <- biFilter (\\x. charge 1; x < p) r; qsort a ++ p :: qsort b)"],
    },
    Helper {
        names: &["insert"],
        variants: &[
            "def insert x l = case l of | [] => [x] | h :: r => charge 1; if x < h then x :: l else h :: insert x r",
            "def insert x l = case l of | [] => [x] | h :: r => charge 1; if x > h then x :: l else h :: insert x r",
        ],
    },
    Helper { names: &["isort"], variants: &["def isort l = foldr insert [] l"] },
    Helper {
        names: &["records"],
        variants: &["def records l = map (\\x. (2 * x, x)) l", "def records l = map (\\x. (length l, x)) l"],
    },
    Helper {
        names: &["byKey"],
        variants: &[
            "def byKey l = case l of | [] => () | (_, p) :: r => byKey (filter (\\(_, x). charge 1; x < p) r)",
            "def byKey l = case l of | (a, x) :: (b, y) :: r => (if a < b and x < y then charge 4 else ()) | _ => ()",
        ],
    },
    Helper {
        names: &["add"],
        variants: &["def add t x = case t of | Leaf => Node Leaf x Leaf
  | Node a k b => charge 1; if x < k then Node (add a x) k b else Node a k (add b x)"],
    },
    Helper {
        names: &["grow"],
        variants: &["def grow (n : nat) = if n then Leaf else (k <- rand n; Node (grow k) k (grow (n - 1 - k)))"],
    },
    Helper {
        names: &["find"],
        variants: &[
            "def find t x = case t of | Leaf => () | Node a k b => charge 1; if x < k then find a x else find b x",
        ],
    },
    Helper { names: &["left"], variants: &["def left t = case t of | Leaf => 0 | Node a _ _ => 1 + left a"] },
    Helper { names: &["root"], variants: &["def root t = case t of | Leaf => 0 | Node _ k _ => k"] },
    Helper { names: &["first"], variants: &["def first (l : list nat) = case l of | [] => 0 | h :: _ => h"] },
    Helper { names: &["total"], variants: &["def total (l : list nat) = foldl (\\a h. a + h) 0 (take 2 l)"] },
    Helper { names: &["rank"], variants: &["def rank x l = length (filter (\\y. y < x) l)"] },
    Helper { names: &["again"], variants: &["def again s r f = f s r <+> again s r f"] },
    Helper {
        names: &["turned"],
        variants: &["def turned t l = case t of | Leaf => l | Node a _ _ => turned a (reverse l)"],
    },
    Helper { names: &["when"], variants: &["def when (d : int) w = if d < 0 then force w else (() <+> when d w)"] },
    Helper {
        names: &["onward"],
        variants: &["def onward (n : nat) f = if n then f 0 else onward (n - 1) (\\(k : nat). f (k + 1))"],
    },
];
