//! The wording of type errors, and the guesses at what was meant.

use super::annotation::BUILT_IN_TYPES;
use super::checker::Checker;
use super::declarations::{BUILT_INS, Definition};
use super::display::{TypePrinter, number_name};
use super::flow::{Clash, Fault};
use super::numbers::{Cause, Level, Overflow};
use super::types::{Former, Shape, Ty};
use crate::base::diagnostic::{Diagnostic, Span, quoted};
use crate::calculus::{LIST, prelude};
use crate::frontend::cert::syntax::{Expr, ExprKind, Name};

/// No guess is made at a longer name.
const MAX_GUESSED_LENGTH: usize = 40;
/// A guess looks at every name, so guesses stop where the errors times the bytes of the source pass this.
const GUESSING_BUDGET: usize = 10_000_000;
const MAX_LISTED_NAMES: usize = 12;

/// Words from other languages, and what to write here.
const FOREIGN_WORDS: [(&[&str], &str); 8] = [
    (&["return", "ret", "pure"], "the last expression is the result; `produce v` says so explicitly"),
    (&["tick", "cost", "pay"], "a cost is added by `charge c`"),
    (&["skip", "unit", "pass"], "`()` does nothing"),
    (&["random", "randint", "sample"], "`rand n` draws from 0 .. n-1, and `uniform` from [0, 1]"),
    (&["bernoulli", "coin"], "`flip p` is true with probability `p`"),
    (&["len", "size"], "`length l` counts the elements of a list"),
    (&["head", "tail", "hd", "tl", "null"], "take a list apart with `case l of | [] => ... | h :: t => ...`"),
    (&["sqrt", "log"], "`sqrt` and `log` can stand only in the bound of an `assume`"),
];

pub fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

/// The edits, swaps of neighbours among them, that turn one word into the other, whatever their case.
fn distance(one: &str, other: &str) -> usize {
    let [one, other] = [one, other].map(|word| word.to_lowercase().chars().collect::<Vec<_>>());
    let mut table = vec![(0..=other.len()).collect::<Vec<_>>()];
    for (i, letter) in one.iter().enumerate() {
        let mut row = vec![i + 1];
        for (j, against) in other.iter().enumerate() {
            let mut best = (table[i][j] + usize::from(letter != against)).min(table[i][j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && *letter == other[j - 1] && one[i - 1] == *against {
                best = best.min(table[i - 1][j - 1] + 1);
            }
            row.push(best);
        }
        table.push(row);
    }
    table[one.len()][other.len()]
}

fn closest<'n>(name: &str, candidates: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    let allowed = name.chars().count() / 3;
    let near = candidates.filter(|each| name.len() <= MAX_GUESSED_LENGTH && each.len().abs_diff(name.len()) <= allowed);
    near.map(|each| (distance(name, each), each)).filter(|(edits, _)| *edits <= allowed).min().map(|(_, each)| each)
}

fn may_guess(checker: &Checker) -> bool {
    checker.errors.len().saturating_mul(checker.text.len()) <= GUESSING_BUDGET
}

fn guessing(error: Diagnostic, guess: Option<&str>, otherwise: Option<&str>) -> Diagnostic {
    let hint = guess.map(|guess| format!("did you mean {}?", quoted(guess))).or(otherwise.map(str::to_owned));
    hint.into_iter().fold(error, Diagnostic::hint)
}

fn foreign_word(name: &str) -> Option<&'static str> {
    FOREIGN_WORDS.iter().find(|(words, _)| words.contains(&name)).map(|(_, hint)| *hint)
}

pub fn unknown_name(checker: &Checker, name: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::new(format!("unknown name {}", quoted(name))).label(span, "not defined here");
    let (before, after) = (checker.text[..span.start].trim_end(), checker.text[span.end..].trim_start());
    if before.ends_with([';', '=']) && after.starts_with("= ") {
        return error.hint("`=` compares; to name a result, write `x <- e;`");
    }
    if !may_guess(checker) {
        return error;
    }
    let keywords = ["produce", "force", "thunk"];
    let mut known: Vec<_> = checker.scope.visible_names().chain(checker.declared.program_names()).collect();
    known.extend(prelude::names().chain(BUILT_INS.map(|(name, _)| name)).chain(keywords).collect::<Vec<&str>>());
    let symbol = (name.chars().count() == 1)
        .then(|| format!("to use it as a symbol, declare `param {name} : prob`, `real` or `nat`"));
    guessing(error, closest(name, known.into_iter()), foreign_word(name).or(symbol.as_deref()))
}

pub fn unknown_type(checker: &Checker, name: &Name, is_letter: bool) -> Diagnostic {
    let known = checker.declared.type_names.keys().copied().chain(BUILT_IN_TYPES);
    let otherwise = match name.text.to_lowercase().as_str() {
        _ if is_letter => "list a type's parameters after its name, as in `type tree a = ...`",
        "bool" | "boolean" => "a truth value is a `nat`: `true` is 0 and `false` is 1",
        _ => "the number types are `nat`, `int`, `real` and `cost`; declare other types with `type`",
    };
    let error = Diagnostic::new(format!("unknown type {}", quoted(&name.text))).label(name.span, "not declared");
    guessing(error, may_guess(checker).then(|| closest(&name.text, known)).flatten(), Some(otherwise))
}

fn closest_constructor<'c>(checker: &'c Checker, name: &str) -> Option<&'c str> {
    closest(name, checker.declared.constructors.iter().map(|each| each.name.as_str()))
}

/// As a variable, a misspelt constructor would silently match everything.
pub fn is_misspelt_constructor(checker: &Checker, name: &str) -> bool {
    name.starts_with(char::is_uppercase) && name.chars().count() > 2 && closest_constructor(checker, name).is_some()
}

pub fn unknown_constructor(checker: &Checker, name: &Name) -> Diagnostic {
    let error = Diagnostic::new(format!("unknown constructor {}", quoted(&name.text))).label(name.span, "not declared");
    let otherwise = "declare it with `type`; a local function is written `let f = \\x. ... in`";
    guessing(error, may_guess(checker).then(|| closest_constructor(checker, &name.text)).flatten(), Some(otherwise))
}

pub fn unknown_entry(name: &str, defined: Vec<&str>) -> Diagnostic {
    let listed: Vec<_> = defined.iter().take(MAX_LISTED_NAMES).map(|name| quoted(name)).collect();
    let more = if defined.len() > listed.len() { ", …" } else { "" };
    let all = (!defined.is_empty()).then(|| format!("the definitions are {}{more}", listed.join(", ")));
    let error = Diagnostic::new(format!("there is no definition {}", quoted(name)));
    guessing(error, closest(name, defined.into_iter()), all.as_deref())
}

pub fn too_large(definition: &Definition) -> Diagnostic {
    Diagnostic::new(format!("the types in {} are too large", quoted(definition.name)))
        .label(definition.span, "in this definition")
        .hint("a type doubles each time a value is paired with itself; use a list or a declared type")
}

/// The type as a reader thinks of it: without the `F` of a result or the `U` of a function.
fn bare(checker: &Checker, ty: Ty) -> Ty {
    let ty = checker.types.parts(ty, Former::Returns).map_or(ty, |[value]| value);
    let suspended = checker.types.parts(ty, Former::Thunk).map(|[suspended]| suspended);
    suspended.filter(|&suspended| checker.types.is_function(suspended)).unwrap_or(ty)
}

fn describe(checker: &Checker, ty: Ty) -> String {
    match checker.types.shape(ty) {
        Shape::Unknown => "a result".to_owned(),
        Shape::Number(_) => "a number".to_owned(),
        Shape::Formed(Former::Tuple, parts) => match parts.len() {
            0 => "`()`".to_owned(),
            2 => "a pair".to_owned(),
            count => format!("a tuple of {count}"),
        },
        Shape::Formed(Former::Data(LIST), _) => "a list".to_owned(),
        Shape::Formed(Former::Data(id), _) => format!("a {}", quoted(&checker.declared.types[id.0].name)),
        Shape::Formed(Former::Arrow, _) => "a function".to_owned(),
        Shape::Formed(Former::Thunk | Former::Returns, _) => "a thunk".to_owned(),
    }
}

pub fn mismatch(checker: &Checker, fault: &Fault) -> Diagnostic {
    let (found, wanted) = (bare(checker, fault.found), bare(checker, fault.wanted));
    let Clash::Mismatch(inner_found, inner_wanted) = fault.clash else {
        return Diagnostic::new("this would need an infinite type")
            .label(fault.site, "its type would have to contain itself")
            .hint("look for a missing or extra argument, or for `::` in place of `++`");
    };
    let mut printer = TypePrinter::new(checker);
    let (found_text, wanted_text) = (printer.brief(found), printer.brief(wanted));
    let (is, should_be) = (describe(checker, found), describe(checker, wanted));
    let error = if is == should_be || checker.types.is_unknown(found) {
        Diagnostic::new(format!("expected `{wanted_text}`, found `{found_text}`"))
            .label(fault.site, "the types differ here")
    } else {
        Diagnostic::new(format!("expected {should_be}, found {is}"))
            .label(fault.site, format!("the type here is `{found_text}`"))
    };
    let is_outermost = is != should_be;
    mismatch_hint(checker, inner_found, inner_wanted, is_outermost).into_iter().fold(error, Diagnostic::hint)
}

fn mismatch_hint(checker: &Checker, found: Ty, wanted: Ty, is_outermost: bool) -> Option<&'static str> {
    let shape = |ty| checker.types.shape(bare(checker, ty));
    Some(match (shape(found), shape(wanted)) {
        (Shape::Formed(Former::Arrow, _), Shape::Number(_)) if is_outermost => {
            "is an argument missing, or its parentheses, as in `f (g x)` and `f (-1)`?"
        }
        (Shape::Formed(Former::Arrow, _), _) if is_outermost => "is an argument missing?",
        (Shape::Formed(Former::Arrow, _), _) => {
            "this takes more arguments than it will be given; to return a function, write `produce (\\x. ...)`"
        }
        (_, Shape::Formed(Former::Arrow, _)) if !is_outermost => "this takes fewer arguments than it will be given",
        (Shape::Formed(Former::Tuple, parts), Shape::Number(_)) if parts.is_empty() => {
            "all branches give one type; and `charge n - 1` is `(charge n) - 1`, not `charge (n - 1)`"
        }
        (Shape::Number(_), Shape::Formed(Former::Tuple, parts)) if parts.is_empty() => {
            "all branches give one type; end one with `; ()` to drop its result"
        }
        (Shape::Formed(Former::Tuple, _), Shape::Number(_)) => {
            "arguments are separated by spaces: `f a b`, not `f(a, b)`"
        }
        (Shape::Formed(Former::Data(_), _), Shape::Number(_)) if is_outermost => {
            "all branches give one type, and only numbers can be compared; look inside other values with `case`"
        }
        (Shape::Number(_), Shape::Formed(Former::Data(LIST), _)) => {
            "`x :: l` adds an element, and `a ++ b` joins two lists"
        }
        (Shape::Formed(Former::Thunk, _), _) => "run a thunk with `force`",
        (_, Shape::Formed(Former::Thunk, _)) => "suspend a computation with `thunk (...)`",
        _ => return None,
    })
}

/// `head` has had `taken` arguments and gives a `result` that takes no more.
pub fn extra_argument(checker: &Checker, head: &Expr, taken: usize, result: Ty, extra: Span) -> Diagnostic {
    let name = if let ExprKind::Name(name) = &**head.ungrouped() { quoted(name) } else { "this".to_owned() };
    let gives = describe(checker, result);
    let (headline, label, hint) = if taken == 0 {
        (format!("{name} is not a function"), format!("this is {gives}"), "is an operator or a `;` missing?")
    } else {
        let hint = "is a `;` missing, or the parentheses around an argument, as in `f (g x)`?";
        (format!("too many arguments for {name}"), format!("this takes {}", counted(taken, "argument")), hint)
    };
    Diagnostic::new(headline).label(extra, "nothing takes this argument").label(head.span, label).hint(hint)
}

pub fn overflow(overflow: &Overflow) -> Diagnostic {
    let named =
        |level: Level| format!("{} `{}`", if level == Level::Int { "an" } else { "a" }, number_name(level.kind()));
    let (found, wanted) = (named(overflow.found), named(overflow.wanted));
    let mut error =
        Diagnostic::new(format!("expected {wanted}, found {found}")).label(overflow.site, format!("this is {found}"));
    let is_inside = |span: &Span| overflow.site.start <= span.start && span.end <= overflow.site.end;
    if let Some(origin) = overflow.origin.map(|(span, _)| span).filter(|span| !is_inside(span)) {
        error = error.label(origin, "because of this");
    }
    error.hint(match overflow.origin {
        Some((_, Cause::Division)) => "`/` is exact; `a div b` rounds down to a whole number",
        _ if overflow.found == Level::Real => "round it with `floor` or `ceil`",
        _ => "`floor x` makes a `nat` of an `int`, and fails at run time if it is negative",
    })
}
