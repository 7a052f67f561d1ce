//! Turns any text into ASCII that `pdflatex` sets with its default fonts: `50% of é` becomes `50\% of \'{e}`.

use unicode_normalization::UnicodeNormalization;

use super::names::greek_name;

/// A combining mark, with its commands for text and for math.
const ACCENTS: [(char, &str, &str); 10] = [
    ('\u{300}', "`", "grave"),
    ('\u{301}', "'", "acute"),
    ('\u{302}', "^", "hat"),
    ('\u{303}', "~", "tilde"),
    ('\u{304}', "=", "bar"),
    ('\u{306}', "u", "breve"),
    ('\u{307}', ".", "dot"),
    ('\u{308}', "\"", "ddot"),
    ('\u{30a}', "r", "mathring"),
    ('\u{30c}', "v", "check"),
];

/// A name for math mode, or `None` if the default fonts lack one of its letters.
pub fn math_letters(name: &str) -> Option<String> {
    let spell = |letter: char| match letter {
        '_' => Some(r"\_".to_owned()),
        _ if letter == '\'' || letter.is_ascii_alphanumeric() => Some(letter.to_string()),
        _ => greek(letter).or_else(|| accented(letter).map(|(base, _, accent)| format!(r"\{accent}{{{base}}}"))),
    };
    name.chars().map(spell).collect()
}

/// Text for a paragraph, with what stands between backticks in typewriter type.
pub fn prose(text: &str) -> String {
    let escape = |part: &str| part.nfc().map(prose_letter).collect::<String>().replace("--", "-{}-");
    if text.matches('`').count() % 2 == 1 {
        return escape(text);
    }
    let set = |(place, part)| if place % 2 == 1 { format!(r"\texttt{{{}}}", escape(part)) } else { escape(part) };
    text.split('`').enumerate().map(set).collect()
}

/// Source text for typewriter type, whose font has every ASCII sign in its own place.
pub fn code(text: &str) -> String {
    let letter = |letter: char| match letter {
        '\\' | '{' | '}' | '$' | '&' | '#' | '%' | '_' | '^' | '~' | '"' | '`' | '<' | '>' | '|' => {
            format!(r"\symbol{{{}}}", letter as u32)
        }
        _ => prose_letter(letter),
    };
    text.nfc().map(letter).collect()
}

fn prose_letter(letter: char) -> String {
    if let Some(symbol) = math_symbol(letter).map(String::from).or_else(|| greek(letter)) {
        return format!(r"\({symbol}\)");
    }
    match letter {
        '&' | '#' | '%' | '_' => format!(r"\{letter}"),
        '^' | '~' | '`' => format!(r"\{letter}{{}}"),
        // After `\item` or `\\` these would start an option.
        '[' | ']' | '*' => format!("{{{letter}}}"),
        '"' => "''".to_owned(),
        _ if letter.is_control() || letter.is_whitespace() => " ".to_owned(),
        _ if letter.is_ascii() => letter.to_string(),
        _ => match accented(letter) {
            Some((base, accent, _)) => format!(r"\{accent}{{{base}}}"),
            None => deunicode::deunicode_char(letter).unwrap_or("?").trim_end().chars().map(prose_letter).collect(),
        },
    }
}

fn math_symbol(letter: char) -> Option<&'static str> {
    Some(match letter {
        '\\' => r"\backslash",
        '{' => r"\{",
        '}' => r"\}",
        '$' => r"\$",
        '<' => "<",
        '>' => ">",
        '|' => "|",
        '−' => "-",
        '≤' => r"\le",
        '≥' => r"\ge",
        '≠' => r"\ne",
        '≈' => r"\approx",
        '∞' => r"\infty",
        '·' => r"\cdot",
        '×' => r"\times",
        '√' => r"\surd",
        '→' => r"\to",
        '←' => r"\leftarrow",
        '⇒' => r"\Rightarrow",
        '⊕' => r"\oplus",
        '²' => "{}^2",
        '³' => "{}^3",
        'ⁿ' => "{}^n",
        _ => return None,
    })
}

/// LaTeX has no command for the Greek letters that look Latin.
fn greek(letter: char) -> Option<String> {
    let has_command = "ΓΔΘΛΞΠΣΥΦΨΩ".contains(letter) || (letter.is_lowercase() && letter != 'ο');
    greek_name(letter).filter(|_| has_command).map(|name| format!(r"\{name} "))
}

/// The Latin letter under one accent, and the accent's commands for text and for math.
fn accented(letter: char) -> Option<(char, &'static str, &'static str)> {
    let [base, mark] = std::iter::once(letter).nfd().collect::<Vec<_>>()[..] else { return None };
    let &(_, text, math) = ACCENTS.iter().find(|accent| accent.0 == mark)?;
    base.is_ascii_alphabetic().then_some((base, text, math))
}
