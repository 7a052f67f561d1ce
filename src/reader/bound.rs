//! Reads a bound that a cost is expected to meet, such as `O(n log n)` or `<= 3n`.

use super::lexer::{Dialect, tokenise};
use super::lower::Lowering;
use super::names;
use super::parser::Parser;
use super::token::Token;
use crate::algebra::{Expr, Var};
use crate::base::diagnostic::{Diagnostic, quoted};
use crate::base::work::{self, share};

pub struct Bound {
    pub formula: Expr,
    /// Whether it holds up to a constant factor at large sizes, rather than everywhere.
    pub is_asymptotic: bool,
    pub is_above: bool,
    pub is_below: bool,
}

/// Each opening, with whether it is asymptotic, above the cost and below it.
const OPENINGS: [(&[&str], [bool; 3]); 6] = [
    (&["Theta", "theta", "\\Theta", "Θ", "θ"], [true, true, true]),
    (&["Omega", "\u{2126}", "\\Omega", "Ω"], [true, false, true]),
    (&["O", "\\mathcal{O}"], [true, true, false]),
    (&["<=", "≤"], [false, true, false]),
    (&[">=", "≥"], [false, false, true]),
    (&["==", "="], [false, true, true]),
];

/// These say that a ratio tends to 0 or to infinity, which is more than any opening above.
const STRICT_ORDERS: [&str; 4] = ["o", "omega", "\\omega", "ω"];

/// Whether one pair of brackets holds all of the text.
fn is_bracketed(text: &str) -> bool {
    let mut depth = 0;
    let mut closes = |letter: char| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth == 0
    };
    text.starts_with('(') && text.find(&mut closes) == Some(text.len() - 1)
}

/// `names` are the sizes and symbols that the formula may mention.
pub fn read_bound(text: &str, names: &[(Var, String)]) -> Result<Bound, Diagnostic> {
    if text.split_once('(').is_some_and(|(name, _)| STRICT_ORDERS.contains(&name.trim())) {
        let fault = Diagnostic::new(format!("--expect cannot read {}: strict orders are not supported", quoted(text)));
        return Err(fault.hint("write O(n) or Omega(n), with a capital, for a bound that the cost may meet"));
    }
    let opening = OPENINGS.iter().find_map(|(spellings, meaning)| {
        let rest = spellings.iter().find_map(|spelling| text.trim().strip_prefix(spelling))?.trim_start();
        (!meaning[0] || is_bracketed(rest)).then_some((rest, *meaning))
    });
    let Some((rest, [is_asymptotic, is_above, is_below])) = opening else {
        return Err(Diagnostic::new(format!("--expect cannot read {}", quoted(text)))
            .hint("write O(n log n), Theta(n), Omega(n), <= 3n, >= n or = 2n"));
    };
    let formula = work::within(share::WHOLE, || formula(rest, is_asymptotic, names)).map_err(|fault| {
        let known: Vec<_> = names.iter().map(|(_, name)| name.as_str()).collect();
        let hint = if known.is_empty() {
            "there are no sizes".to_owned()
        } else {
            format!("the names are {}", known.join(", "))
        };
        Diagnostic::new(format!("--expect cannot read {}: {}", quoted(text), fault.headline)).hint(hint)
    })?;
    Ok(Bound { formula, is_asymptotic, is_above, is_below })
}

fn formula(text: &str, is_asymptotic: bool, names: &[(Var, String)]) -> Result<Expr, Diagnostic> {
    let given: Vec<_> = names.iter().map(|(_, name)| name.as_str()).collect();
    let lexemes = names::resolve(&tokenise(text, Dialect::Written)?, &given)?;
    let mut parser = Parser::new(text, &lexemes);
    parser.is_order = is_asymptotic;
    let node = parser.formula()?;
    parser.expect(&Token::End, "the end of the formula")?;
    let mut lowering = Lowering { text: text.to_owned(), ..Lowering::default() };
    lowering.scope.extend(names.iter().map(|(var, name)| (name.clone(), Expr::var(var))));
    lowering.expr(&node)
}
