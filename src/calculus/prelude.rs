//! The text of the prelude, cut into definitions so that a program pays only for those that it mentions.

const SOURCE: &str = include_str!("prelude.cert");

/// The name of each definition, and its text after `def`.
fn definitions() -> impl Iterator<Item = (&'static str, &'static str)> {
    SOURCE.split("\ndef ").skip(1).filter_map(|text| Some((text.split_once(' ')?.0, text)))
}

pub fn names() -> impl Iterator<Item = &'static str> {
    definitions().map(|(name, _)| name)
}

/// The source of the wanted definitions and of all that they mention.
pub fn source_of(is_wanted: impl Fn(&str) -> bool) -> String {
    let (mut pending, mut others): (Vec<_>, Vec<_>) = definitions().partition(|(name, _)| is_wanted(name));
    let mut source = String::new();
    while let Some((_, text)) = pending.pop() {
        source.extend(["def ", text, "\n"]);
        for word in text.split(|character: char| !character.is_alphabetic()) {
            pending.extend(others.extract_if(.., |(name, _)| *name == word));
        }
    }
    source
}
