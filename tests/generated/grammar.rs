//! Expands a grammar of typed templates into a program or a recurrence.
//!
//! In a template, `{nat}` is any expression of the sort `nat`, `{nat k}` is one that may also use the variable `k`,
//! and `{$nat}` is a variable of that sort. A name always has the same sort, so shadowing cannot break the types.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// How deep holes nest in the entry and in a helper.
const ENTRY_DEPTH: usize = 3;
const HELPER_DEPTH: usize = 1;

pub struct Sort {
    pub name: &'static str,
    pub variables: &'static [&'static str],
    /// One must be free of holes and helpers, unless a variable of the sort is always in scope.
    pub templates: &'static [&'static str],
}

/// A declaration that is added when one of its names is mentioned.
pub struct Helper {
    pub names: &'static [&'static str],
    pub variants: &'static [&'static str],
}

pub struct Grammar {
    pub name: &'static str,
    pub entries: &'static [&'static str],
    pub sorts: &'static [&'static [Sort]],
    /// A hole in a helper is filled only with earlier helpers, so that no recursion arises by accident.
    pub helpers: &'static [&'static [Helper]],
}

impl Grammar {
    pub fn program(&self, seed: u64) -> String {
        let helpers: Vec<_> = self.helpers.iter().copied().flatten().collect();
        let sorts = self.sorts.iter().copied().flatten().collect();
        let mut writer = Writer { rng: ChaCha8Rng::seed_from_u64(seed), sorts, forbidden: Vec::new() };
        let depth = writer.rng.random_range(2..=ENTRY_DEPTH);
        let mut source = writer.one_of(self.entries, depth) + "\n";
        for helper in helpers.iter().rev() {
            writer.forbidden.extend(helper.names);
            if mentions(&source, helper.names) {
                source = format!("{}\n{source}", writer.one_of(helper.variants, HELPER_DEPTH));
            }
        }
        source
    }
}

fn mentions(text: &str, names: &[&str]) -> bool {
    text.split(|letter: char| !letter.is_alphanumeric()).any(|word| names.contains(&word))
}

fn holes(template: &str) -> impl Iterator<Item = &str> {
    template.split(['{', '}']).skip(1).step_by(2)
}

struct Writer {
    rng: ChaCha8Rng,
    sorts: Vec<&'static Sort>,
    forbidden: Vec<&'static str>,
}

impl Writer {
    fn one_of(&mut self, templates: &[&'static str], depth: usize) -> String {
        let template = templates.choose(&mut self.rng).unwrap();
        self.expand(template, &[], depth)
    }

    fn expand(&mut self, template: &'static str, scope: &[&'static str], depth: usize) -> String {
        let piece = |(at, piece): (usize, &'static str)| match at % 2 {
            0 => piece.to_owned(),
            _ => self.fill(piece, scope, depth),
        };
        template.split(['{', '}']).enumerate().map(piece).collect()
    }

    fn fill(&mut self, hole: &'static str, scope: &[&'static str], depth: usize) -> String {
        let (sort, scope) = open(hole, scope);
        let variables = self.variables(sort.trim_start_matches('$'), &scope);
        let templates = self.templates(sort, &scope, depth);
        let variable_chance = if depth == 0 { 0.75 } else { 0.4 };
        if templates.is_empty() || (!variables.is_empty() && self.rng.random_bool(variable_chance)) {
            return variables.choose(&mut self.rng).unwrap_or_else(|| panic!("nothing fits {{{hole}}}")).to_string();
        }
        let template = templates.choose(&mut self.rng).unwrap();
        let text = self.expand(template, &scope, depth.saturating_sub(1));
        if text.chars().all(char::is_alphanumeric) { text } else { format!("({text})") }
    }

    fn variables(&self, sort: &str, scope: &[&'static str]) -> Vec<&'static str> {
        let own = self.sorts.iter().filter(|other| other.name == sort).flat_map(|sort| sort.variables);
        own.copied().filter(|name| scope.contains(name)).collect()
    }

    fn templates(&self, sort: &str, scope: &[&'static str], depth: usize) -> Vec<&'static str> {
        let can_fill = |hole: &'static str| {
            let (sort, scope) = open(hole, scope);
            sort.strip_prefix('$').map_or(depth > 0, |sort| !self.variables(sort, &scope).is_empty())
        };
        let all = self.sorts.iter().filter(|other| other.name == sort).flat_map(|sort| sort.templates).copied();
        all.filter(|template| holes(template).all(can_fill) && !mentions(template, &self.forbidden)).collect()
    }
}

/// The sort of a hole, and the variables that it can see.
fn open(hole: &'static str, scope: &[&'static str]) -> (&'static str, Vec<&'static str>) {
    let mut words = hole.split(' ');
    (words.next().unwrap(), words.chain(scope.iter().copied()).collect())
}
