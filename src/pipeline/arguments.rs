//! Reads `--set` into one concrete input: a number for each `param` and a value for each argument of the entry.
//!
//! For `def main k l`, `--set k=2 --set l=[3,1]` gives the call `main 2 [3, 1]`. With `--set n=3` or `--set l=3` in
//! the place of the literal, the list holds the keys 0, 1 and 2 in an order that is left open.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::value::parse_value;
use crate::algebra::Sort;
use crate::base::diagnostic::{Diagnostic, quoted, shortened};
use crate::base::number::{Rational, RationalExt, ratio};
use crate::calculus::{Argument, LIST, ParamRange, Program, SizedArgument, Type, Value};
use crate::frontend::literal::parse_number;
use crate::frontend::setting::{Choices, checked_number, size_names, sort_of};
use crate::validate::{Input, Shape, argument_shapes};

/// The most numbers in a list that is given by its length.
const MOST_ELEMENTS: usize = 1_000_000;

/// All that a run needs but its draws.
pub struct Arguments {
    /// One for each of [`Program::params`].
    pub params: Vec<Rational>,
    /// The arguments of the entry. Where `input.keys > 1`, a run takes `input.arguments(&input.random_order(rng))`.
    pub input: Input,
    /// Each name that was set with its value in words, such as `("l", "3 distinct keys in random order")`.
    pub shown: Vec<(String, String)>,
}

/// An argument of the entry, or a part of one that is a tuple.
struct Place<'p> {
    /// The position among the arguments, then within each tuple.
    path: Vec<usize>,
    own_name: Option<&'p str>,
    size_name: Option<String>,
    ty: &'p Type,
    value: Option<Shape>,
}

impl Place<'_> {
    /// Such as `arg2`, or `arg2_1` for the first part of that argument.
    fn positional_name(&self) -> String {
        format!("arg{}", self.path.iter().map(|at| (at + 1).to_string()).collect::<Vec<_>>().join("_"))
    }

    fn overlaps(&self, other: &Place) -> bool {
        self.path.starts_with(&other.path) || other.path.starts_with(&self.path)
    }
}

/// Appends the place and, after it, its parts.
fn collect<'p>(path: Vec<usize>, pattern: Option<&'p Argument>, ty: &'p Type, places: &mut Vec<Place<'p>>) {
    let own_name = pattern.and_then(|pattern| pattern.name.as_deref());
    places.push(Place { path: path.clone(), own_name, size_name: None, ty, value: None });
    if let Type::Tuple(parts) = ty {
        for (at, part) in parts.iter().enumerate() {
            collect([&path[..], &[at]].concat(), pattern.and_then(|pattern| pattern.parts.get(at)), part, places);
        }
    }
}

struct Reader<'p> {
    program: &'p Program,
    places: Vec<Place<'p>>,
    params: Vec<Option<Rational>>,
    shown: Vec<(String, String)>,
}

impl Arguments {
    /// Reads [`Choices::set`], under the names of [`Choices::sizes`] or those that `extract` gives by default.
    pub fn read(program: &Program, options: &Choices) -> Result<Arguments, Diagnostic> {
        let params = vec![None; program.params.len()];
        let mut reader = Reader { program, places: Vec::new(), params, shown: Vec::new() };
        for (at, argument) in program.entry.arguments.iter().enumerate() {
            collect(vec![at], Some(argument), &argument.ty, &mut reader.places);
        }
        reader.name_sizes(options)?;
        options.set.iter().try_for_each(|(name, text)| reader.set(name, text))?;
        reader.finish()
    }
}

impl Reader<'_> {
    fn own_place(&self, name: &str) -> Option<usize> {
        self.places.iter().rposition(|place| place.own_name == Some(name))
    }

    /// As in `extract`, an argument that is given as a literal under its own name takes no name of a size.
    fn name_sizes(&mut self, options: &Choices) -> Result<(), Diagnostic> {
        let literals =
            options.set.iter().filter(|(name, text)| parse_number(text).is_none() && !options.sizes.contains(name));
        let given: Vec<_> = literals.filter_map(|(name, _)| self.own_place(name)).collect();
        let is_open = |place: &Place| given.iter().all(|&at| !self.places[at].overlaps(place));
        let sized: Vec<_> = (0..self.places.len())
            .filter(|&at| self.program.has_size(self.places[at].ty) && is_open(&self.places[at]))
            .collect();
        let argument = |place: &Place| SizedArgument { name: place.own_name.map(str::to_owned), ty: place.ty.clone() };
        let arguments: Vec<_> = sized.iter().map(|&at| argument(&self.places[at])).collect();
        for (at, name) in sized.into_iter().zip(size_names(self.program, &arguments, options)?) {
            self.places[at].size_name = Some(name);
        }
        Ok(())
    }

    fn set(&mut self, name: &str, text: &str) -> Result<(), Diagnostic> {
        let twice = || Diagnostic::new(format!("cannot set `{name}`: it is already set under another name"));
        if let Some(at) = self.program.params.iter().position(|param| param.name == name) {
            let sort = match self.program.params[at].range {
                ParamRange::Probability => Sort::Probability,
                ParamRange::Positive => Sort::Positive,
                ParamRange::Nat => Sort::Nat,
            };
            self.shown.push((name.to_owned(), text.to_owned()));
            return self.params[at].replace(checked_number(name, text, sort)?).map_or(Ok(()), |_| Err(twice()));
        }
        let own = self.own_place(name);
        let at = own
            .or_else(|| self.places.iter().position(|place| place.size_name.as_deref() == Some(name)))
            .or_else(|| self.places.iter().position(|place| place.positional_name() == name))
            .ok_or_else(|| self.unknown(name))?;
        let place = &self.places[at];
        if self.places.iter().any(|other| other.value.is_some() && other.overlaps(place)) {
            return Err(twice());
        }
        let (value, words) = match place.ty {
            Type::Data(..) if self.program.has_size(place.ty) && parse_number(text).is_some() => {
                let (value, words) = self.of_size(name, place.ty, &checked_number(name, text, sort_of(place.ty))?)?;
                self.shown.extend(own.is_none().then(|| (name.to_owned(), text.to_owned())));
                (value, (place.own_name.map_or_else(|| place.positional_name(), str::to_owned), words))
            }
            _ => (parse_value(self.program, name, text, place.ty)?, (name.to_owned(), text.to_owned())),
        };
        self.shown.push(words);
        self.places[at].value = Some(value);
        Ok(())
    }

    fn unknown(&self, name: &str) -> Diagnostic {
        let places = self.places.iter().flat_map(|place| [place.own_name, place.size_name.as_deref()]).flatten();
        let mut known: Vec<_> =
            places.chain(self.program.params.iter().map(|param| &*param.name)).map(quoted).collect();
        known.dedup();
        let fault = Diagnostic::new(format!("cannot set `{name}`: no `param`, argument or size has that name"));
        if known.is_empty() { fault } else { fault.hint(format!("there is {}", known.join(", "))) }
    }

    /// A list or a tree that is given by its size, and what it is in words.
    fn of_size(&self, name: &str, ty: &Type, size: &Rational) -> Result<(Shape, String), Diagnostic> {
        let fault =
            |cause: &str| Diagnostic::new(format!("cannot set `{name}` to {}: {cause}", shortened(&size.to_string())));
        if let Type::Data(LIST, inner) = ty
            && let Some((_, width)) = plain_element(&inner[0], 0)
        {
            let length = size.as_i64().and_then(|size| usize::try_from(size).ok());
            let length = length
                .filter(|length| length.saturating_mul(width.max(1)) <= MOST_ELEMENTS)
                .ok_or_else(|| fault(&format!("a list may hold at most {MOST_ELEMENTS} numbers")))?;
            let elements = (0..length).filter_map(|at| Some(plain_element(&inner[0], at)?.0)).collect();
            let words = match (&inner[0], length) {
                (_, 0) => "[]".to_owned(),
                (Type::Number(_), 1) => "[0]".to_owned(),
                (Type::Number(_), _) => format!("the keys 0..{} in random order", length - 1),
                _ if width == 0 => format!("a list of length {length}"),
                _ => format!("{length} tuples that hold the keys 0..{} in random order", length * width - 1),
            };
            return Ok((Shape::List(elements), words));
        }
        let mut alone = self.program.clone();
        alone.entry.arguments = vec![Argument { name: None, parts: Vec::new(), ty: ty.clone() }];
        let found = argument_shapes(&alone, std::slice::from_ref(size), &mut ChaCha8Rng::seed_from_u64(0));
        let found = found.map_err(|cause| fault(&cause.to_string()).hint("write the value itself instead"))?;
        let words = match ty {
            Type::Data(LIST, _) => format!("one of the lists of length {size}, with any keys in random order"),
            _ => format!("one balanced value of size {size}, with any keys in random order"),
        };
        Ok((found[0][0].clone(), words))
    }

    /// The value at a place, or else the settings that it lacks.
    fn assemble(&mut self, path: &[usize], missing: &mut Vec<(String, &'static str)>) -> Shape {
        let unit = Shape::Tuple(Vec::new());
        let Some(place) = self.places.iter_mut().find(|place| place.path == path) else { return unit };
        let example = match (place.value.take(), place.ty) {
            (Some(value), _) => return value,
            (None, Type::Tuple(parts)) => {
                let parts = (0..parts.len()).map(|at| self.assemble(&[path, &[at]].concat(), missing));
                return Shape::Tuple(parts.collect());
            }
            // The program never looks inside.
            (None, Type::Variable(_) | Type::Thunk) => return unit,
            (None, ty) if self.program.has_size(ty) => "5",
            (None, _) => "VALUE",
        };
        let is_free = |name: &&str| self.program.params.iter().all(|param| param.name != *name);
        let name = place.own_name.filter(is_free).map(str::to_owned).or_else(|| place.size_name.clone());
        missing.push((name.unwrap_or_else(|| place.positional_name()), example));
        unit
    }

    fn finish(mut self) -> Result<Arguments, Diagnostic> {
        let (program, mut missing) = (self.program, Vec::new());
        let shapes = (0..program.entry.arguments.len()).map(|at| self.assemble(&[at], &mut missing)).collect();
        for (at, param) in program.params.iter().enumerate() {
            if self.params[at].is_none() && mentions_param(program, at) {
                missing.push((param.name.clone(), if param.range == ParamRange::Probability { "1/3" } else { "2" }));
            }
        }
        if !missing.is_empty() {
            let names: Vec<_> = missing.iter().map(|(name, _)| quoted(name)).collect();
            let flags: Vec<_> = missing.iter().map(|(name, example)| format!("--set {name}={example}")).collect();
            let headline = format!("{} needs a value for {}", quoted(&program.entry.name), names.join(", "));
            let fault = Diagnostic::new(headline).hint(format!("add {}", flags.join(" ")));
            let has_list = self.places.iter().any(|place| matches!(place.ty, Type::Data(LIST, _)));
            return Err(if has_list {
                fault.hint("a list takes a length, or a literal such as [3,1,2]")
            } else {
                fault
            });
        }
        // Nothing reads a `param` that is still without a value.
        let params = self.params.into_iter().map(|value| value.unwrap_or_else(|| ratio(1, 2))).collect();
        Ok(Arguments { params, input: Input::new(shapes), shown: self.shown })
    }
}

/// The element at a position of a list whose length says all about it, and how many keys that element holds.
fn plain_element(ty: &Type, position: usize) -> Option<(Shape, usize)> {
    match ty {
        Type::Number(_) => Some((Shape::Key, 1)),
        // The program never looks at it, so its order is of no account; a number tells it apart in a result.
        Type::Variable(_) => Some((Shape::Number(position.into()), 0)),
        Type::Tuple(parts) => {
            let parts = parts.iter().map(|part| plain_element(part, position));
            let (shapes, keys): (Vec<_>, Vec<_>) = parts.collect::<Option<_>>()?;
            Some((Shape::Tuple(shapes), keys.into_iter().sum()))
        }
        Type::Data(..) | Type::Thunk => None,
    }
}

fn mentions_param(program: &Program, index: usize) -> bool {
    program.nodes.iter().flat_map(|node| node.comp.atoms()).any(|atom| *atom == Value::Param(index))
}
