//! The words by which a saved report names roles and sorts.

use super::Role;
use crate::algebra::Sort;

pub const ROLE_WORDS: [(Role, &str); 4] = [
    (Role::Expectation, "least"),
    (Role::Probability, "probability"),
    (Role::Result, "result"),
    (Role::Signed, "signed"),
];

const SORT_WORDS: [(Sort, &str); 7] = [
    (Sort::Nat, "nat"),
    (Sort::Int, "int"),
    (Sort::Real, "real"),
    (Sort::NonNegative, "nonnegative"),
    (Sort::Positive, "positive"),
    (Sort::Probability, "prob"),
    (Sort::Unit, "unit"),
];

pub fn role_named(word: &str) -> Option<Role> {
    ROLE_WORDS.iter().find(|(_, own)| *own == word).map(|(role, _)| *role)
}

pub fn sort_word(sort: Sort) -> &'static str {
    SORT_WORDS.iter().find(|(own, _)| *own == sort).map_or("real", |(_, word)| word)
}

pub fn sort_named(word: &str) -> Option<Sort> {
    SORT_WORDS.iter().find(|(_, own)| *own == word).map(|(sort, _)| *sort)
}
