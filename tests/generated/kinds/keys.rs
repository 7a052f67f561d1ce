//! Programs that compare the keys of their lists, and go on to use lists and keys that they have looked at.

use crate::grammar::{Grammar, Helper, Sort};

pub const GRAMMAR: Grammar = Grammar {
    name: "keys",
    entries: &[
        "def main (l : list nat) = {glance l}",
        "def main (l : list nat) = {glance l}; {glance l}",
        "def main (l : list nat) = s <- {rearranged l}; {glance s}",
        "def main (l : list nat) = case l of | [] => () | _ => ((x, t) <- {pivot l}; {glance x t})",
        "def main (l : list nat) = case l of | [] => () | _ => ((x, t) <- {pivot l}; {glance x t}; {glance x t l})",
        "def main (l : list nat) = case l of | [] => () | _ => ((x, t) <- {pivot l}; (s, u) <- {parts x t}; {glance s u})",
        "def main (l : list nat) = {look l}",
        "def main (l : list nat) = {look l}; {look l}",
        "def main (l : list nat) = s <- {rearranged l}; {look s}",
        "def main (l : list nat) = s <- {rearranged l}; {look s l}",
        "def main (l : list nat) (s : list nat) = {look l s}",
        "def main (l : list nat) = case l of | [] => () | x :: t => {look x t l}",
        "def main (l : list nat) = case l of | x :: y :: t => {look x y t} | _ => ()",
        "def main (l : list nat) = case l of | x :: y :: t => (if x < y then {look x y t l} else {look x t}) | _ => ()",
        "def main (l : list nat) = case l of | [] => () | _ => ((x, t) <- {pivot l}; {look x t l})",
        "def main (l : list nat) = case l of | [] => () | _ => ((x, t) <- {pivot l}; s <- {keys x t}; {look x s})",
        "def main (l : list nat) = case l of | [] => () | _ => ((x, t) <- {pivot l}; {look x t}; main t)",
        "def main (l : list nat) = case l of | [] => () | _ =>
  ((x, t) <- {pivot l}; (s, u) <- {parts x t}; main s; main u)",
        "def main (l : list nat) = case l of | [] => () | _ =>
  ((x, t) <- {pivot l}; (s, u) <- {parts x t}; {look x s u t}; main s <+> main u)",
    ],
    sorts: &[SORTS],
    helpers: &[HELPERS],
};

const SORTS: &[Sort] = &[
    Sort {
        name: "key",
        variables: &["x", "y", "z"],
        templates: &[
            "min {$key} {$key}",
            "max {$key} {$key}",
            "{$key} <+> {$key}",
            "best {$key} {$keys}",
            "case {$keys} of | [] => {$key} | y :: _ => y",
        ],
    },
    Sort { name: "cheap", variables: &[], templates: &["charge 1", "charge 2", "()"] },
    // Used only where `l` is not empty. It gives a key and the others.
    Sort {
        name: "pivot",
        variables: &[],
        templates: &[
            "case l of | [] => bottom | h :: r => (h, r)",
            "case l of | [] => bottom | h :: r => (h, r)",
            "nthDrop (rand (length l)) l",
            "nthDrop (rand (length l)) l",
            "nthDrop (length l div 2) l",
            "nthDrop (rand (rand (length l))) l",
            "i <- rand (length l); charge i; nthDrop i l",
            "i <- rand (length l); (nth i l, snd (nthDrop i l))",
            "(nth (rand (length l)) l, snd (nthDrop 0 l))",
            "pick l",
        ],
    },
    // Used only where `x` and `t` are in scope.
    Sort {
        name: "parts",
        variables: &[],
        templates: &[
            "biFilter (\\y. charge 1; y < x) t",
            "biFilter (\\y. charge 1; x <= y) t",
            "(filter (\\y. charge 1; y < x) t, filter (\\y. y > x) t)",
            "divide x t",
            "biFilter (\\y. charge 1; {order x y}) t",
        ],
    },
    Sort {
        name: "order",
        variables: &["b"],
        templates: &[
            "{$key} < {$key}",
            "x < y",
            "y < x",
            "y <= {$key}",
            "{$key} = y",
            "{key} < {key}",
            "{order} and {order}",
            "{order} or flip (1/3)",
        ],
    },
    Sort {
        name: "rearranged",
        variables: &[],
        templates: &[
            "reverse {$keys}",
            "sort {$keys}",
            "bubble {$keys}",
            "shuffle {keys}",
            "sort {keys}",
            "{keys} ++ {keys}",
            "drop 1 {keys}",
            "take 2 {keys}",
            "filter (\\_. flip (1/2)) {keys}",
            "case {keys} of | [] => [] | x :: t => {keys x t}",
            "case {keys} of | x :: y :: t => (if x < y then {keys x y t} else {keys x y t}) | _ => []",
        ],
    },
    Sort {
        name: "keys",
        variables: &["l", "t", "s", "u"],
        templates: &[
            "{rearranged}",
            "{rearranged}",
            "{$key} :: {$keys}",
            "{$keys} ++ [{$key}]",
            "[{$key}, {$key}]",
            "{keys} <+> {keys}",
            "x <- {$key}; filter (\\y. {order x y}) {keys}",
            "x <- {$key}; t <- {keys}; (s, u) <- {parts x t}; s ++ x :: u",
            "x <- {$key}; t <- {keys}; (s, u) <- {parts x t}; s ++ u",
            "insert {$key} {keys}",
            "skip {$key} {keys}",
        ],
    },
    // A look with no rearranging of its own, so that many programs have an exact answer that could be wrong.
    Sort {
        name: "glance",
        variables: &[],
        templates: &[
            "first {$keys}",
            "records {$keys}",
            "sort {$keys}; ()",
            "charge (rank {$key} {$keys})",
            "case {$keys} of | x :: y :: _ => (if {order x y} then charge 1 else ()) | _ => ()",
        ],
    },
    Sort {
        name: "look",
        variables: &[],
        templates: &[
            "first {$keys}",
            "records {$keys}",
            "scan {$key} {$keys}",
            "if {$key} < {$key} then charge 1 else ()",
            "first {keys}",
            "records {keys}",
            "sort {keys}; ()",
            "scan {$key} {keys}",
            "charge (rank {$key} {keys})",
            "charge (rank {$key} {$keys} * rank {$key} {$keys})",
            "charge (length {keys})",
            "{look}; {look}",
            "s <- {keys}; {look s}",
            "z <- {$key}; z <- {key z}; {look z}",
            "case {keys} of | [] => () | x :: t => {look x t}",
            "case {keys} of | x :: y :: t => (if {order x y} then {look x y t} else {cheap}) | _ => ()",
            "case {keys} of | x :: y :: t => (b <- x < y; {look x y t b}; if b then {look x y} else ()) | _ => ()",
            "case {keys} of | x :: y :: _ => ((if x < y then () else bottom); {look x y}) | _ => ()",
            "l <- {keys}; case l of | [] => () | _ => ((y, u) <- {pivot l}; {look y u})",
            "x <- {$key}; t <- {keys}; (s, u) <- {parts x t}; {look x s u}",
            "(y, z) <- swap {$key} {$keys} {$key} {$key}; if y < z then {look y z} else {look}",
            "if rising {keys} then {look} else {cheap}",
            "if rank {$key} {$keys} = 0 then {look} else {cheap}",
        ],
    },
];

const HELPERS: &[Helper] = &[
    Helper {
        names: &["pick"],
        variants: &[
            "def pick l = case l of | [] => bottom | [x] => (x, []) | x :: y :: t => if x < y then (x, y :: t) else (y, x :: t)",
            "def pick l = case l of
  | x :: y :: z :: t =>
    (if x < y then (if y < z then (y, x :: z :: t) else if x < z then (z, x :: y :: t) else (x, y :: z :: t))
     else if x < z then (x, y :: z :: t) else if y < z then (z, x :: y :: t) else (y, x :: z :: t))
  | _ => nthDrop 0 l",
            "def pick l = case l of | [] => bottom | [x] => (x, []) | x :: t => ((y, u) <- pick t; (y, x :: u))",
            "def pick l = case l of | [] => bottom | [x] => (x, []) | x :: t =>
  ((y, u) <- pick t; if x < y then (x, y :: u) else (y, x :: u))",
        ],
    },
    Helper {
        names: &["divide"],
        variants: &[
            "def divide x t = foldl (\\(s, u) y. charge 1; if y < x then (y :: s, u) else (s, y :: u)) ([], []) t",
            "def divide x t = case t of | [] => ([], []) | y :: r =>
  ((s, u) <- divide x r; charge 1; if y < x then (y :: u, s) else (u, y :: s))",
            "def divide x t = case t of | [] => ([], []) | y :: r =>
  (charge 1; if y < x then ((s, u) <- divide x r; (y :: s, u)) else ([], t))",
        ],
    },
    Helper {
        names: &["best"],
        variants: &[
            "def best x l = foldl max x l",
            "def best x l = case l of | [] => x | y :: t => if y < x then y else best x t",
            "def best x l = case l of | [] => x | y :: t => best y t",
        ],
    },
    Helper {
        names: &["swap"],
        variants: &[
            "def swap x l y z = case l of | [] => (y, z) | h :: t => if h < x then (z, y) else swap x t y z",
            "def swap x l y z = case l of | [] => (y, z) | [h] => (if h - x then (z, y) else (y, z)) | _ :: t => swap x t y z",
        ],
    },
    Helper {
        names: &["insert"],
        variants: &[
            "def insert x l = case l of | [] => [x] | y :: t => (charge 1; if x < y then x :: l else y :: insert x t)",
        ],
    },
    Helper {
        names: &["skip"],
        variants: &["def skip x l = case l of | [] => [] | y :: t => if {order x y} then skip x t else t <+> l"],
    },
    Helper {
        names: &["bubble"],
        variants: &[
            "def bubble l = case l of | x :: y :: t => (if x < y then x :: bubble (y :: t) else y :: bubble (x :: t)) | _ => l",
            "def bubble l = case l of | x :: y :: t => min x y :: max x y :: bubble t | _ => l",
            "def bubble l = case l of | x :: y :: t => y :: x :: bubble t | _ => l",
        ],
    },
    Helper {
        names: &["shuffle"],
        variants: &["def shuffle l = case l of | [] => [] | _ => ((x, t) <- {pivot l}; x :: shuffle t)"],
    },
    Helper {
        names: &["sort"],
        variants: &[
            "def sort l = case l of | [] => [] | _ => ((x, t) <- {pivot l}; (s, u) <- {parts x t}; sort s ++ x :: sort u)",
            "def sort l = into l []
def into l done = case l of | [] => done | x :: t =>
  ((s, u) <- biFilter (\\y. charge 1; y < x) t; into s (x :: into u done))",
            "def sort l = foldr insert [] l",
        ],
    },
    Helper {
        names: &["rank"],
        variants: &[
            "def rank x l = length (filter (\\y. y < x) l)",
            "def rank x l = case l of | [] => 0 | y :: t => if y < x then 1 + rank x t else 0",
        ],
    },
    Helper {
        names: &["rising"],
        variants: &[
            "def rising l = case l of | x :: y :: t => x < y and rising (y :: t) | _ => true",
            "def rising l = case l of | x :: y :: t => x < y and rising t | _ => true",
        ],
    },
    Helper {
        names: &["scan"],
        variants: &[
            "def scan x l = case l of | [] => () | y :: t => (charge 1; if {order x y} then scan x t else ())",
            "def scan x l = case l of | [] => () | y :: t => (if y < x then (charge (length t); scan x t) else scan x t)",
            "def scan x l = case l of | [] => () | y :: t => (if y < x then (charge 1; scan x t) else bottom)",
            "def scan x l = case l of | [] => () | y :: t => (if x < y then (charge 1; scan y t) else scan x t)",
        ],
    },
    Helper {
        names: &["first"],
        variants: &[
            "def first l = case l of | x :: y :: _ => (if x < y then charge 1 else ()) | _ => ()",
            "def first l = case l of | [] => () | x :: t => charge (rank x t)",
            "def first l = case l of | [] => () | _ => (k <- rank (nth (rand (length l)) l) l; charge (k * k))",
        ],
    },
    Helper {
        names: &["records"],
        variants: &[
            "def records l = case l of | [] => () | x :: t => (charge 1; records (filter (\\y. y > x) t))",
            "def records l = case l of | x :: y :: t => ((if x < y then charge 1 else ()); records (y :: t)) | _ => ()",
            "def records l = case l of | x :: y :: t => (if x < y then (charge 1; records t) else ()) | _ => ()",
        ],
    },
];
