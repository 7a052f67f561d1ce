//! A result of the entry, taken out of the heap: as a program would write it, and its size.

use foldhash::HashMap;

use super::heap::{Heap, Word};
use super::relevance::with_stack;
use crate::base::number::{Integer, Rational, RationalExt};
use crate::calculus::{CONS, ConId, LIST, Program, Type, TypeId};

/// In bytes. A value with shared parts can be far larger than the heap.
const LONGEST_TEXT: usize = 2000;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Returned {
    /// A number itself, the length of a list, or the size of a tree; `None` for anything else.
    pub size: Option<Rational>,
    /// Such as `(1/2, [3, 1])`. A very long one ends in `…`.
    pub text: String,
}

impl Returned {
    pub(super) fn new(word: Word, program: &Program, heap: &Heap) -> Self {
        let mut reader = Reader { program, heap, text: String::new(), sizes: HashMap::default() };
        let ty = &program.entry.result;
        reader.write(word, ty, false);
        if word.is_object() && reader.text.len() > LONGEST_TEXT {
            reader.text.push('…');
        }
        let size = match ty {
            _ if word == Word::BLANK => None,
            _ if !word.is_object() => Some(heap.number(word).into_owned()),
            Type::Data(LIST, _) => Some(elements(word, heap).count().into()),
            Type::Data(id, _) if program.is_recursive(*id) => Some(reader.size(word, *id, ty).into()),
            _ => None,
        };
        Returned { size, text: reader.text }
    }
}

fn elements(mut list: Word, heap: &Heap) -> impl Iterator<Item = Word> {
    std::iter::from_fn(move || {
        let &[head, tail] = heap.fields(list) else { return None };
        list = tail;
        Some(head)
    })
}

struct Reader<'a> {
    program: &'a Program,
    heap: &'a Heap,
    text: String,
    sizes: HashMap<Word, Integer>,
}

impl Reader<'_> {
    /// The constructors with a recursive field in a tree, given the type of its root.
    fn size(&mut self, word: Word, tree: TypeId, root: &Type) -> Integer {
        if let Some(size) = self.sizes.get(&word) {
            return size.clone();
        }
        let (id, mut size) = (ConId(self.heap.tag(word)), Integer::ZERO);
        let constructor = &self.program.constructors[id.0];
        let types: Vec<_> = match root {
            Type::Tuple(parts) => parts.clone(),
            // The parameters of the tree itself are its elements, which do not count.
            _ if constructor.of == tree => {
                size += u8::from(self.program.counts_towards_size(id));
                constructor.fields.clone()
            }
            Type::Data(_, parameters) => constructor.fields.iter().map(|field| field.instantiate(parameters)).collect(),
            _ => Vec::new(),
        };
        for (&field, ty) in self.heap.fields(word).iter().zip(&types) {
            if self.program.can_hold(ty, tree) {
                size += with_stack(|| self.size(field, tree, ty));
            }
        }
        self.sizes.insert(word, size.clone());
        size
    }

    /// A value of a variable type came from the arguments, so it is no function and its tag says what it is.
    fn write(&mut self, word: Word, ty: &Type, as_atom: bool) {
        let (heap, any) = (self.heap, Type::Variable(usize::MAX));
        if word == Word::BLANK || *ty == Type::Thunk {
            return self.text += if *ty == Type::Thunk { "<function>" } else { "()" };
        }
        if !word.is_object() {
            let number = heap.number(word);
            let is_plain = !as_atom || (number.is_int() && number.sign_number() >= 0);
            return self.text += &if is_plain { number.to_string() } else { format!("({number})") };
        }
        let inner = if let Type::Tuple(inner) | Type::Data(_, inner) = ty { &inner[..] } else { &[] };
        let inner_at = |at: usize| inner.get(at).unwrap_or(&any).clone();
        let (tag, fields) = (heap.tag(word), heap.fields(word));
        if tag == 0 && !fields.is_empty() {
            self.joined(["(", ", ", ")"], fields.iter().enumerate().map(|(at, &part)| (part, inner_at(at))));
        } else if tag <= CONS.0 {
            self.joined(["[", ", ", "]"], elements(word, heap).map(|element| (element, inner_at(0))));
        } else if fields.is_empty() {
            self.text += &self.program.constructors[tag].name;
        } else {
            let constructor = &self.program.constructors[tag];
            let (open, close) = if as_atom { ("(", ")") } else { ("", "") };
            let types = constructor.fields.iter().map(|field| field.instantiate(inner));
            self.joined([&format!("{open}{} ", constructor.name), " ", close], fields.iter().copied().zip(types));
        }
    }

    fn joined(&mut self, [open, between, close]: [&str; 3], parts: impl Iterator<Item = (Word, Type)>) {
        self.text += open;
        for (at, (word, ty)) in parts.enumerate() {
            if self.text.len() > LONGEST_TEXT {
                return;
            }
            self.text += if at == 0 { "" } else { between };
            with_stack(|| self.write(word, &ty, between == " "));
        }
        if self.text.len() <= LONGEST_TEXT {
            self.text += close;
        }
    }
}
