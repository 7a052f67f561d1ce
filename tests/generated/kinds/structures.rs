//! Programs that build a structure at random or from keys, and then look at it, often more than once. Some variants
//! are subtly wrong as sorts or search trees, so that the textbook answer would be false.

use crate::grammar::{Grammar, Helper, Sort};

pub const BUILT: Grammar = Grammar {
    name: "built",
    entries: &["def main (n : nat) = t <- grow n; {walk t}", "def main (n : nat) = t <- grow n; {walk t}; {count t}"],
    sorts: &[TOLLS, TREES],
    helpers: &[TREE_HELPERS],
};

pub const ORDERED: Grammar = Grammar {
    name: "ordered",
    entries: &[
        "def main (l : list nat) = s <- {sorted l}; {use s}",
        "def main (l : list nat) = case l of | [] => () | x :: l => s <- {sorted l}; {use s x}",
        "def main (l : list nat) = t <- {search l}; {visit t}",
        "def main (l : list nat) = case l of | [] => () | x :: l => t <- {search l}; {visit t x}",
        "def main (l : list nat) = case l of | x :: y :: l => t <- {search l}; {visit t x y} | _ => ()",
    ],
    sorts: &[TOLLS, KEYS],
    helpers: &[KEY_HELPERS],
};

const TOLLS: &[Sort] =
    &[Sort { name: "toll", variables: &[], templates: &["charge 1", "charge 1", "charge 2 <+> ()", "()"] }];

const TREES: &[Sort] = &[
    Sort {
        name: "tree",
        variables: &["t", "u", "l", "r"],
        templates: &["Leaf", "mirror {tree}", "Node {tree} {tree}", "child {tree}", "grow 2"],
    },
    Sort { name: "nat", variables: &["a", "b"], templates: &["1", "{nat} + {nat}", "{$nat} * {$nat}"] },
    Sort {
        name: "count",
        variables: &[],
        templates: &["spine {$tree}", "tips {$tree}", "size {$tree}", "spine {tree}"],
    },
    Sort {
        name: "walk",
        variables: &[],
        templates: &[
            "descend {$tree}",
            "visit {$tree}",
            "descend {tree}",
            "charge {count}",
            "both {$tree} {tree}",
            "{walk}; {walk}",
            "a <- {count}; b <- {count}; charge {nat a b}",
            "a <- {count}; {walk}; charge a",
            "if {count} > 1 then {walk} else ()",
            "case {$tree} of | Leaf => {toll} | Node l r => {walk l r}",
            "case {$tree} of | Node Leaf _ => {walk} | _ => {toll}",
            "u <- {tree}; {walk u}",
        ],
    },
];

const TREE_HELPERS: &[Helper] = &[
    Helper { names: &["Leaf", "Node"], variants: &["type tree = Leaf | Node tree tree"] },
    Helper {
        names: &["grow"],
        variants: &[
            "def grow (n : nat) = if n then Leaf else ({toll}; k <- rand n; Node (grow k) (grow (n - 1 - k)))",
            "def grow (n : nat) = if n then Leaf else (k <- rand n; charge k; Node (grow k) (grow (n - 1 - k)))",
            "def grow (n : nat) = if n then Leaf else (Node (grow (n - 1)) Leaf <+>_(1/3) Node Leaf (grow (n - 1)))",
            "def grow (n : nat) = if n then Leaf else (Leaf <+> ({toll}; Node (grow (n - 1)) (grow (n - 1))))",
            "def grow (n : nat) = if n then Leaf else (t <- grow (rand n); Node t t)",
        ],
    },
    Helper { names: &["size"], variants: &["def size t = case t of | Leaf => 0 | Node l r => 1 + size l + size r"] },
    Helper {
        names: &["spine"],
        variants: &[
            "def spine t = case t of | Leaf => 0 | Node l _ => {toll}; 1 + spine l",
            "def spine t = case t of | Leaf => 0 | Node l r => 1 + (spine l <+> spine r)",
        ],
    },
    Helper {
        names: &["tips"],
        variants: &["def tips t = case t of | Leaf => 0 | Node Leaf Leaf => 1 | Node l r => tips l + tips r"],
    },
    Helper {
        names: &["mirror"],
        variants: &[
            "def mirror t = case t of | Leaf => Leaf | Node l r => {toll}; Node (mirror r) (mirror l)",
            "def mirror t = case t of | Leaf => Leaf | Node l r => Node r (mirror l) <+> t",
        ],
    },
    Helper { names: &["child"], variants: &["def child t = case t of | Leaf => t | Node l r => l <+> r"] },
    Helper {
        names: &["descend"],
        variants: &[
            "def descend t = case t of | Leaf => () | Node l r => charge 1; descend r",
            "def descend t = case t of | Leaf => () | Node Leaf r => charge 1; descend r | Node l _ => descend l",
        ],
    },
    Helper {
        names: &["visit"],
        variants: &[
            "def visit t = case t of | Leaf => () | Node l r => charge {count l r}; visit l; visit r",
            "def visit t = case t of | Leaf => charge 1 | Node l r => a <- {count l}; visit l; charge a",
        ],
    },
    Helper {
        names: &["both"],
        variants: &["def both t u = case (t, u) of | (Node l _, Node r _) => charge 1; both l r | _ => ()"],
    },
];

const KEYS: &[Sort] = &[
    Sort { name: "keys", variables: &["l"], templates: &["[]"] },
    Sort { name: "key", variables: &["x", "y"], templates: &[] },
    Sort { name: "list", variables: &["s"], templates: &["[]", "insert {$key} {list}"] },
    Sort { name: "tree", variables: &["t"], templates: &["Leaf", "add {tree} {$key}"] },
    Sort { name: "less", variables: &[], templates: &["x < k", "x <= k", "k > x", "x > k"] },
    Sort {
        name: "sorted",
        variables: &[],
        templates: &["foldr insert [] {$keys}", "foldl (\\s x. insert x s) [] {$keys}"],
    },
    Sort {
        name: "search",
        variables: &[],
        templates: &["foldl add Leaf {$keys}", "foldr (\\x t. add t x) Leaf {$keys}"],
    },
    Sort {
        name: "use",
        variables: &[],
        templates: &[
            "()",
            "charge (rank {$key} {$list})",
            "charge (rank {$key} {list})",
            "{use}; {use}",
            "if rank {$key} {list} > 1 then {use} else ()",
            "case {list} of | [] => () | y :: s => {use y s}",
        ],
    },
    Sort {
        name: "visit",
        variables: &[],
        templates: &[
            "charge (least {$tree})",
            "charge (least {tree})",
            "charge (depth {$tree} {$key})",
            "charge (depth {tree} {$key})",
            "{visit}; {visit}",
            "charge (depth {$tree} {$key} * depth {$tree} {$key})",
            "if {$key} < {$key} then {visit} else ()",
            "case {$tree} of | Leaf => () | Node t y _ => {visit t y}",
        ],
    },
];

const KEY_HELPERS: &[Helper] = &[
    Helper { names: &["Leaf", "Node"], variants: &["type tree = Leaf | Node tree nat tree"] },
    Helper {
        names: &["insert"],
        variants: &[
            "def insert x s = case s of | [] => [x] | k :: t => {toll}; if {less} then x :: s else k :: insert x t",
            "def insert x s = case s of | [] => [x] | k :: t => if {less} then x :: k :: t else (charge 1; k :: insert x t)",
            "def insert x s = case s of | [] => [x] | k :: t => charge 1; if {less} then s else k :: insert x t",
            "def insert x s = case s of | [] => [x] | k :: t => charge 1; if {less} then x :: t else k :: insert x t",
            "def insert x s = case s of | [] => [x] | k :: t => charge 1; if {less} then x :: insert k t else k :: insert x t",
        ],
    },
    Helper {
        names: &["rank"],
        variants: &["def rank x s = case s of | [] => 0 | k :: t => if {less} then 0 else 1 + rank x t"],
    },
    Helper {
        names: &["add"],
        variants: &[
            "def add t x = case t of | Leaf => Node Leaf x Leaf\n\
             | Node l k r => {toll}; if {less} then Node (add l x) k r else Node l k (add r x)",
            "def add t x = case t of | Leaf => Node t x t\n\
             | Node l k r => if {less} then (charge 1; Node (add l x) k r) else Node l k (add r x)",
            "def add t x = case t of | Leaf => Node Leaf x Leaf\n\
             | Node Leaf k r => charge 1; if x < k then Node Leaf x t else Node Leaf k (add r x)\n\
             | Node l k r => charge 1; if x < k then Node (add l x) k r else Node l k (add r x)",
            "def add t x = case t of | Leaf => Node Leaf x Leaf\n\
             | Node Leaf k Leaf => charge 1; if x < k then Node Leaf x t else Node Leaf k (Node Leaf x Leaf)\n\
             | Node l k r => charge 1; if x < k then Node (add l x) k r else Node l k (add r x)",
            "def add t x = case t of | Leaf => Node Leaf x Leaf\n\
             | Node l k r => charge 1; if {less} then Node (add l x) k r else t",
        ],
    },
    Helper { names: &["least"], variants: &["def least t = case t of | Leaf => 0 | Node l _ _ => 1 + least l"] },
    Helper {
        names: &["depth"],
        variants: &[
            "def depth t x = case t of | Leaf => 0 | Node l k r => 1 + (if {less} then depth l x else depth r x)",
        ],
    },
];
