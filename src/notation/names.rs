//! Gives each name of a report an ASCII spelling that no other name and no reserved word has.
//!
//! Names that are fit already keep their spelling, the user's before the unknowns'. The rest are transliterated and
//! numbered until they are free: beside `e`, the names `é`, `α`, `n'` and `lambda` become `e_2`, `alpha`, `n_prime`
//! and `lambda_2`.

use std::collections::{BTreeMap, HashSet};

use super::mentions::Mentions;

const FORMULA_WORDS: &str = "H factorial binomial floor ceil mod abs min max sqrt exp log log2 cos sin atan pi gamma \
    inf sum prod integral maximum minimum rootsum ite true false";
const PYTHON_KEYWORDS: &str = "False None True and as assert async await break class continue def del elif else \
    except finally for from global if import in is lambda nonlocal not or pass raise return try while with yield";

/// The names of the letters from `α` to `ω`, in the order of Unicode.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma \
    sigma tau upsilon phi chi psi omega";

#[derive(Default)]
pub struct Names {
    variables: BTreeMap<String, String>,
    unknowns: BTreeMap<String, String>,
}

impl Names {
    pub fn assign(mentions: &Mentions) -> Self {
        Names::default().extended(mentions)
    }

    pub fn extended(self, mentions: &Mentions) -> Self {
        let mut names = self;
        let reserved = FORMULA_WORDS.split_whitespace().chain(PYTHON_KEYWORDS.split_whitespace());
        let mut taken: HashSet<String> = reserved.map(String::from).collect();
        taken.extend(names.variables.values().chain(names.unknowns.values()).cloned());
        for may_respell in [false, true] {
            let groups = [(&mentions.variables, &mut names.variables), (&mentions.unknowns, &mut names.unknowns)];
            for (mentioned, spellings) in groups {
                for &name in mentioned {
                    if spellings.contains_key(name) {
                        continue;
                    }
                    let spelling = first_free(&transliterate(name), &taken);
                    if may_respell || spelling == name {
                        taken.insert(spelling.clone());
                        spellings.insert(name.to_owned(), spelling);
                    }
                }
            }
        }
        names
    }

    pub fn variable<'a>(&'a self, name: &'a str) -> &'a str {
        self.variables.get(name).map_or(name, String::as_str)
    }

    pub fn unknown<'a>(&'a self, name: &'a str) -> &'a str {
        self.unknowns.get(name).map_or(name, String::as_str)
    }

    /// The new and the original spelling of each variable that had to change.
    pub fn respelt(&self) -> impl Iterator<Item = (&str, &str)> {
        self.variables.iter().filter(|(old, new)| old != new).map(|(old, new)| (new.as_str(), old.as_str()))
    }
}

/// `alpha` for `α` and `Omega` for `Ω`.
pub fn greek_name(letter: char) -> Option<String> {
    let nth_after = |first: char| GREEK.split_whitespace().nth(letter as usize - first as usize);
    match letter {
        'α'..='ω' => nth_after('α').map(String::from),
        'Α'..='Ω' => nth_after('Α').map(|name| name[..1].to_uppercase() + &name[1..]),
        _ => None,
    }
}

fn first_free(stem: &str, taken: &HashSet<String>) -> String {
    let mut spelling = stem.to_owned();
    let mut number = 1;
    while taken.contains(&spelling) {
        number += 1;
        spelling = format!("{stem}_{number}");
    }
    spelling
}

fn transliterate(name: &str) -> String {
    let spell = |letter: char| match letter {
        '\'' => "_prime".to_owned(),
        ' ' => "_".to_owned(),
        _ => greek_name(letter).unwrap_or_else(|| deunicode::deunicode_char(letter).unwrap_or_default().to_owned()),
    };
    let mut ascii: String = name.chars().map(spell).collect();
    ascii.retain(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    if !ascii.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
        ascii.insert(0, 'x');
    }
    ascii
}
