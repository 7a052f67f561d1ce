//! Reads the values of `--set`, and puts a literal in the place of an argument.
//!
//! With `l` set to `[3, 1]`, the entry `main k l` is replaced by `λk. main k [3, 1]`.

use crate::base::number::{Integer, Rational};
use crate::calculus::{Comp, CompId, Def, DefId, Node, Program, Value, VarId};

/// Such as `5`, `-0.25` or `1/3`.
pub fn parse_number(text: &str) -> Option<Rational> {
    let text = text.trim();
    let unsigned = text.strip_prefix(['-', '−']);
    let size = unsigned.unwrap_or(text);
    let (above, below) = size.split_once('/').unwrap_or((size, "1"));
    let size = parse_decimal(above)? / parse_decimal(below).filter(|below| !below.is_zero())?;
    Some(if unsigned.is_some() { -size } else { size })
}

fn parse_decimal(text: &str) -> Option<Rational> {
    let (whole, fraction) = text.trim().split_once('.').unwrap_or((text.trim(), ""));
    let digits = Some(format!("{whole}{fraction}")).filter(|digits| digits.bytes().all(|c| c.is_ascii_digit()))?;
    Some(Rational::from(digits.parse::<Integer>().ok()?) / Rational::from(Integer::from(10).pow(fraction.len())))
}

/// The items of `[3, 1, 2]`.
pub fn parse_list(text: &str) -> Option<Vec<&str>> {
    let inner = text.strip_prefix('[')?.strip_suffix(']')?.trim();
    Some(if inner.is_empty() { Vec::new() } else { inner.split(',').map(str::trim).collect() })
}

/// The program whose entry takes one argument fewer. The value is closed.
pub fn with_argument(program: &Program, place: usize, value: Value) -> Program {
    let mut program = program.clone();
    let mut add = |comp: Comp, free: &[VarId]| {
        program.nodes.push(Node { comp, free: free.to_vec(), span: None });
        CompId(program.nodes.len() - 1)
    };
    // The arguments after the fixed one stay on the stack.
    let earlier: Vec<_> = (0..place).map(|at| VarId(program.var_names.len() + at)).collect();
    let mut body = add(Comp::Def(program.entry.def), &[]);
    for (at, var) in earlier.iter().enumerate() {
        body = add(Comp::Apply(body, Value::Var(*var)), &earlier[..=at]);
    }
    body = add(Comp::Apply(body, value), &earlier);
    for (at, var) in earlier.iter().enumerate().rev() {
        body = add(Comp::Lambda(*var, body), &earlier[..at]);
    }
    let names = program.entry.arguments[..place].iter().map(|argument| argument.name.clone().unwrap_or_default());
    program.var_names.extend(names);
    program.defs.push(Def { name: program.entry.name.clone(), body });
    program.entry.def = DefId(program.defs.len() - 1);
    program.entry.arguments.remove(place);
    program
}
