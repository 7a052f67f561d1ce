//! Prints a type as it would be annotated: `U (a -> F b) -> list a -> F (list b)`.

use foldhash::HashMap;

use super::checker::Checker;
use super::types::{Former, Shape, Ty};
use crate::base::stack::with_stack;
use crate::calculus::NumberKind;

/// A type in a message shows at most this many parts.
const MAX_PARTS_IN_MESSAGE: usize = 24;

/// From the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Arrow,
    Product,
    Application,
    Atom,
}

/// Names the variables of several types alike.
pub struct TypePrinter<'c> {
    checker: &'c Checker<'c>,
    variables: HashMap<Ty, usize>,
    parts_left: usize,
    text: String,
}

/// The whole type of a definition, at its least numbers.
pub fn signature(checker: &Checker, ty: Ty) -> String {
    TypePrinter::new(checker).at_most(usize::MAX, ty)
}

pub fn number_name(kind: NumberKind) -> &'static str {
    match kind {
        NumberKind::Nat => "nat",
        NumberKind::Int => "int",
        NumberKind::Cost => "cost",
        NumberKind::Real => "real",
    }
}

impl<'c> TypePrinter<'c> {
    pub fn new(checker: &'c Checker<'c>) -> Self {
        TypePrinter { checker, variables: HashMap::default(), parts_left: 0, text: String::new() }
    }

    pub fn brief(&mut self, ty: Ty) -> String {
        self.at_most(MAX_PARTS_IN_MESSAGE, ty)
    }

    fn at_most(&mut self, parts: usize, ty: Ty) -> String {
        self.parts_left = parts;
        self.write(ty, Binding::Arrow);
        std::mem::take(&mut self.text)
    }

    fn write(&mut self, ty: Ty, context: Binding) {
        let (types, declared) = (&self.checker.types, &self.checker.declared);
        match types.shape(ty) {
            _ if self.parts_left == 0 => self.text.push('…'),
            Shape::Unknown => {
                let next = self.variables.len();
                let index = *self.variables.entry(types.class(ty)).or_insert(next);
                self.text.push(char::from(b'a' + (index % 26) as u8));
                self.text.extend((index >= 26).then(|| (index / 26).to_string()));
            }
            Shape::Number(id) => {
                let number = types.numbers.all[*id];
                self.text += number_name(number.written.unwrap_or(number.least.kind()));
            }
            Shape::Formed(Former::Tuple, parts) if parts.is_empty() => self.text += "unit",
            Shape::Formed(former, parts) => {
                let (head, separator, binding) = match former {
                    Former::Arrow => ("", " -> ", Binding::Arrow),
                    Former::Tuple => ("", " * ", Binding::Product),
                    Former::Thunk => ("U", " ", Binding::Application),
                    Former::Returns => ("F", " ", Binding::Application),
                    Former::Data(id) => (declared.types[id.0].name.as_str(), " ", Binding::Application),
                };
                let is_enclosed = binding < context && !parts.is_empty();
                self.text.extend([if is_enclosed { "(" } else { "" }, head]);
                self.write_parts(parts, separator, binding);
                self.text += if is_enclosed { ")" } else { "" };
            }
        }
    }

    fn write_parts(&mut self, parts: &[Ty], separator: &str, binding: Binding) {
        for (index, &part) in parts.iter().enumerate() {
            if index > 0 || binding == Binding::Application {
                self.text += separator;
            }
            let context = match binding {
                Binding::Arrow if index == 0 => Binding::Product,
                Binding::Arrow => Binding::Arrow,
                Binding::Product => Binding::Application,
                Binding::Application | Binding::Atom => Binding::Atom,
            };
            self.parts_left = self.parts_left.saturating_sub(1);
            with_stack(|| self.write(part, context));
            if self.parts_left == 0 {
                return;
            }
        }
    }
}
