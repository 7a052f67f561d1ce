//! The entry followed by a function of its result.
//!
//! For `def main n` and `\x. x * x` it checks the program with one more definition, in effect
//! `def post n = r <- main n; (\x. x * x) r`, and moves the places of its errors back into the function's own text.

use super::compile;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::calculus::{Program, Type};
use crate::frontend::cert::syntax;

/// A program with the arguments of `program`, which was compiled from `text`, and the number `post r` as its result.
/// The spans of the errors are in `post`.
pub fn compile_with_post(text: &str, program: &Program, post: &str) -> Result<Program, Vec<Diagnostic>> {
    let mut name = "result".to_owned();
    while text.contains(&name) || post.contains(&name) {
        name = format!("{name}'{name}");
    }
    let alone = "def post = ";
    match syntax::parse(&format!("{alone}{post}")) {
        Err(faults) => return Err(moved(faults, alone.len(), post)),
        Ok(declarations) if declarations.len() > 1 => {
            return Err(vec![Diagnostic::new("`--post` takes one expression, without declarations")]);
        }
        Ok(_) => {}
    }
    let arguments: String = (0..program.entry.arguments.len()).map(|at| format!(" {name}{at}")).collect();
    let before = format!("{text}\ndef {name}'{arguments} = {name} <- {}{arguments}; (\n", program.entry.name);
    let hint = "`--post` is a function from the result to a number, such as '\\x. x * x' or 'length'";
    let composed = compile(&format!("{before}{post}\n) {name}"), Some(&format!("{name}'"))).map_err(|faults| {
        moved(faults, before.len(), post).into_iter().map(|fault| fault.hint(hint)).collect::<Vec<_>>()
    })?;
    let gives_number = matches!(composed.entry.result, Type::Number(_) | Type::Variable(_));
    if !gives_number || composed.entry.arguments.len() != program.entry.arguments.len() {
        let fault = Diagnostic::new("the function of `--post` does not give a number");
        return Err(vec![fault.label(Span { start: 0, end: post.len() }, "applied to the result").hint(hint)]);
    }
    Ok(composed)
}

/// A fault that lies outside the function is about the function as a whole.
fn moved(mut faults: Vec<Diagnostic>, offset: usize, post: &str) -> Vec<Diagnostic> {
    let is_inside = |span: &Span| offset <= span.start && span.start <= offset + post.len();
    for fault in &mut faults {
        let labels = std::mem::take(&mut fault.labels).into_iter().enumerate();
        for (_, (span, text)) in labels.filter(|(at, (span, _))| *at == 0 || is_inside(span)) {
            fault.labels.push(match is_inside(&span) {
                true => (Span { start: span.start - offset, end: (span.end - offset).min(post.len()) }, text),
                false => (Span { start: 0, end: post.len() }, format!("applied to the result: {text}")),
            });
        }
    }
    faults
}
