//! Programs over a tree that is known by its size alone: descents, traversals, and tolls that depend on the split.

use crate::grammar::{Grammar, Helper, Sort};

pub const GRAMMAR: Grammar = Grammar {
    name: "shapes",
    entries: &[
        "type tree = Leaf | Node tree tree\n\
         def main t = case t of | Leaf => {toll} | Node l r => {toll}; {step l r}",
        "type tree = Leaf | Node tree tree\n\
         def main t = case t of | Leaf => () | Node l r => {work l r}; {step l r}",
        "type tree = Leaf | Node tree tree\n\
         def main a b = case a of | Leaf => {toll} | Node l r => charge 1; main l b <+>_{bias} main b r",
        "type tree = Leaf | Node tree tree | Fork tree tree tree\n\
         def main t = case t of | Leaf => () | Node l r => {toll}; {step l r}\n\
         | Fork l c r => {toll}; main c <+>_{bias} ({step l r})",
    ],
    sorts: &[SORTS],
    helpers: &[HELPERS],
};

const SORTS: &[Sort] = &[
    Sort { name: "tree", variables: &["l", "r"], templates: &["Leaf"] },
    Sort { name: "toll", variables: &[], templates: &["charge 1", "charge 3", "charge (rand 3)", "(charge 2 <+> ())"] },
    Sort { name: "bias", variables: &[], templates: &["1/2", "2/3", "1/4", "9/10"] },
    Sort {
        name: "step",
        variables: &[],
        templates: &[
            "main l <+>_{bias} main r",
            "main l; main r",
            "main {$tree}",
            "() <+>_{bias} (main l; main r)",
            "main {$tree} <+> (main l <+>_{bias} main r)",
        ],
    },
    Sort {
        name: "work",
        variables: &[],
        templates: &[
            "charge (size {$tree})",
            "charge (min (size l) (size r))",
            "charge (size l + size r)",
            "walk {$tree}",
        ],
    },
];

const HELPERS: &[Helper] = &[
    Helper { names: &["size"], variants: &["def size t = case t of | Leaf => 0 | Node a b => 1 + size a + size b"] },
    Helper {
        names: &["walk"],
        variants: &["def walk t = case t of | Leaf => () | Node a b => {toll}; walk a <+>_{bias} walk b"],
    },
];
