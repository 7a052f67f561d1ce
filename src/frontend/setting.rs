//! Applies `--param` and `--set`: gives each size and each `param` of a program a name, and a variable or a number.
//!
//! For `def main k l`, with a number and a list, the sizes are `k` and `n`. With `--param m,k` the name `k` picks its
//! own argument, and `m` goes to the list.

use super::literal::{parse_list, parse_number, with_argument};
use crate::algebra::{Expr, Sort, Var};
use crate::base::diagnostic::{Diagnostic, quoted, shortened};
use crate::base::number::{Rational, RationalExt};
use crate::calculus::{LIST, NumberKind, ParamRange, Program, SizedArgument, Type, Value};
use crate::notation::arrange::{free_name, number};
use crate::notation::formula::Formula;

const SIZE_LETTERS: [&str; 4] = ["n", "m", "k", "r"];

/// What the user says of the sizes and the `param`s.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// The names of the sizes.
    pub sizes: Vec<String>,
    pub set: Vec<(String, String)>,
}

/// A size or a `param`.
pub struct Slot {
    pub name: String,
    pub var: Var,
    pub fixed: Option<Rational>,
}

pub struct Setting {
    /// With each list literal put in for its argument.
    pub program: Program,
    pub sizes: Vec<Slot>,
    pub params: Vec<Slot>,
    /// What was fixed, as the report shows it.
    pub fixed: Vec<(String, Formula)>,
}

impl Slot {
    fn new(name: String, sort: Sort) -> Slot {
        Slot { var: Var::fresh(&name, sort), name, fixed: None }
    }

    fn value(&self) -> Expr {
        self.fixed.clone().map_or_else(|| Expr::var(&self.var), Expr::rational)
    }
}

pub fn sort_of(ty: &Type) -> Sort {
    match ty {
        Type::Number(NumberKind::Int) => Sort::Int,
        Type::Number(NumberKind::Cost) => Sort::NonNegative,
        Type::Number(NumberKind::Real) => Sort::Real,
        _ => Sort::Nat,
    }
}

/// What a value of the sort must be, if this one is not.
fn misfit(value: &Rational, sort: Sort) -> Option<&'static str> {
    let sign = value.sign_number();
    let (fits, wanted) = match sort {
        Sort::Nat => (value.is_int() && sign >= 0, "a whole number that is not negative"),
        Sort::Int => (value.is_int(), "a whole number"),
        Sort::Real => (true, "a number"),
        Sort::NonNegative => (sign >= 0, "a number that is not negative"),
        Sort::Positive => (sign > 0, "a positive number"),
        Sort::Probability | Sort::Unit => (sign > 0 && *value < Rational::ONE, "strictly between 0 and 1"),
    };
    (!fits).then_some(wanted)
}

pub fn checked_number(name: &str, text: &str, sort: Sort) -> Result<Rational, Diagnostic> {
    let Some(value) = parse_number(text) else {
        let fault = Diagnostic::new(format!("cannot set `{name}`: {} is not a number", quoted(text)));
        return Err(fault.hint("write a number such as 5, 0.25 or 1/3"));
    };
    match misfit(&value, sort) {
        Some(wanted) => {
            Err(Diagnostic::new(format!("cannot set `{name}` to {}: it must be {wanted}", shortened(text))))
        }
        None => Ok(value),
    }
}

/// The program with a list literal in the place of one of its arguments.
fn with_literal(program: &Program, name: &str, text: &str) -> Result<Program, Diagnostic> {
    let fault = |cause: &str| Diagnostic::new(format!("cannot set `{name}` to a list: {cause}"));
    let mut arguments = program.entry.arguments.iter().enumerate();
    let (at, argument) = arguments
        .rfind(|(_, argument)| argument.name.as_deref() == Some(name))
        .ok_or_else(|| fault("it is not a whole argument of the entry").hint("give a length instead"))?;
    let sort = match &argument.ty {
        Type::Data(LIST, inner) if matches!(inner[..], [Type::Variable(_)]) => Sort::Real,
        Type::Data(LIST, inner) if matches!(inner[..], [Type::Number(_)]) => sort_of(&inner[0]),
        _ => return Err(fault("it is not a list of numbers")),
    };
    let items = parse_list(text).ok_or_else(|| fault("the bracket is not closed").hint("write it as [3, 1, 2]"))?;
    let element = |item| checked_number(&format!("an element of {name}"), item, sort).map(Value::Number);
    Ok(with_argument(program, at, Value::List(items.into_iter().map(element).collect::<Result<_, _>>()?)))
}

pub fn size_names(
    program: &Program,
    arguments: &[SizedArgument],
    options: &Choices,
) -> Result<Vec<String>, Diagnostic> {
    let is_param = |name: &str| program.params.iter().any(|param| param.name == name);
    let place_of = |name: &str| arguments.iter().rposition(|argument| argument.name.as_deref() == Some(name));
    let mut names: Vec<Option<String>> = vec![None; arguments.len()];
    if let Some(name) = options.sizes.iter().find(|name| is_param(name)) {
        let fault = Diagnostic::new(format!("cannot name a size `{name}`: the program has a `param` of that name"));
        return Err(fault.hint("choose another name"));
    }
    for name in &options.sizes {
        place_of(name).into_iter().for_each(|at| names[at] = Some(name.clone()));
    }
    let set_places: Vec<_> = options.set.iter().filter_map(|(name, _)| place_of(name)).collect();
    for name in options.sizes.iter().filter(|name| place_of(name).is_none()) {
        // An argument that is fixed under its own name is the last to need another.
        let unnamed = (0..names.len()).filter(|at| names[*at].is_none());
        let Some(at) = unnamed.min_by_key(|at| set_places.contains(at)) else {
            let (entry, count) = (&program.entry.name, arguments.len());
            let plural = if count == 1 { "" } else { "s" };
            let fault =
                Diagnostic::new(format!("no size is left to name `{name}`: `{entry}` has {count} size{plural}"));
            return Err(fault.hint("the sizes are the arguments that are numbers, lists or trees"));
        };
        names[at] = Some(name.clone());
    }
    for (at, argument) in arguments.iter().enumerate() {
        let own = argument.name.as_ref().filter(|name| !is_param(name) && place_of(name) == Some(at));
        if names[at].is_none() && matches!(argument.ty, Type::Number(_)) {
            names[at] = own.cloned();
        }
    }
    for at in 0..names.len() {
        let is_taken = |name: &str| {
            is_param(name) || place_of(name).is_some() || names.iter().flatten().any(|other| other == name)
        };
        let letter = SIZE_LETTERS.into_iter().find(|letter| !is_taken(letter)).unwrap_or(SIZE_LETTERS[0]);
        names[at] = names[at].clone().or_else(|| Some(free_name(letter, is_taken)));
    }
    Ok(names.into_iter().flatten().collect())
}

fn free(slots: &[Slot]) -> Vec<(Var, String)> {
    slots.iter().filter(|slot| slot.fixed.is_none()).map(|slot| (slot.var.clone(), slot.name.clone())).collect()
}

impl Setting {
    pub fn new(program: &Program, options: &Choices) -> Result<Setting, Diagnostic> {
        let (literals, numbers): (Vec<_>, Vec<_>) = options.set.iter().partition(|(_, text)| text.starts_with('['));
        let (mut program, mut fixed) = (program.clone(), Vec::new());
        for (name, text) in literals {
            program = with_literal(&program, name, text)?;
            fixed.push((name.clone(), Formula::Name(text.clone())));
        }
        let params = program.params.iter().map(|param| match param.range {
            ParamRange::Probability => Slot::new(param.name.clone(), Sort::Probability),
            ParamRange::Positive => Slot::new(param.name.clone(), Sort::Positive),
            ParamRange::Nat => Slot::new(param.name.clone(), Sort::Nat),
        });
        let params = params.collect();
        let arguments = program.sized_arguments();
        let names = size_names(&program, &arguments, options)?;
        let sizes =
            names.into_iter().zip(&arguments).map(|(name, sized)| Slot::new(name, sort_of(&sized.ty))).collect();
        let mut setting = Setting { program, sizes, params, fixed };
        numbers.into_iter().try_for_each(|(name, text)| setting.fix(name, text, &arguments))?;
        Ok(setting)
    }

    fn fix(&mut self, name: &str, text: &str, arguments: &[SizedArgument]) -> Result<(), Diagnostic> {
        let argument = arguments.iter().rposition(|argument| argument.name.as_deref() == Some(name));
        let mut slots: Vec<_> = self.sizes.iter_mut().chain(&mut self.params).collect();
        let Some(at) = slots.iter().position(|slot| slot.name == name).or(argument) else {
            let known: Vec<_> = slots.iter().map(|slot| format!("`{}`", slot.name)).collect();
            let fault = Diagnostic::new(format!("cannot set `{name}`: no `param` or size has that name"));
            return Err(if known.is_empty() { fault } else { fault.hint(format!("there is {}", known.join(", "))) });
        };
        let slot = &mut slots[at];
        let value = checked_number(name, text, slot.var.sort())?;
        let shown = match arguments.get(at).map(|argument| &argument.ty) {
            Some(Type::Data(LIST, _)) if argument == Some(at) => Formula::Name(format!("a list of length {value}")),
            Some(Type::Data(..)) if argument == Some(at) => Formula::Name(format!("a value of size {value}")),
            _ => number(&value),
        };
        if slot.fixed.replace(value).is_some() {
            return Err(Diagnostic::new(format!("cannot set `{name}`: it is already set under another name")));
        }
        self.fixed.push((name.to_owned(), shown));
        Ok(())
    }

    /// Those that are not fixed, with their names.
    pub fn free_sizes(&self) -> Vec<(Var, String)> {
        free(&self.sizes)
    }

    pub fn free_params(&self) -> Vec<(Var, String)> {
        free(&self.params)
    }

    pub fn size_values(&self) -> Vec<Expr> {
        self.sizes.iter().map(Slot::value).collect()
    }

    pub fn param_values(&self) -> Vec<Expr> {
        self.params.iter().map(Slot::value).collect()
    }
}
