//! Real inputs: a shape with distinct keys filled in, in some order.
//!
//! Two lists of lengths 2 and 1 hold the keys 0, 1 and 2 between them, in six orders from `[0, 1] [2]` to
//! `[2, 1] [0]`.

use rand::Rng;
use rand::seq::SliceRandom;

use super::range::number_text;
use super::shapes::Shape;
use crate::base::number::Rational;
use crate::calculus::{CONS, NIL, Program, Value};

/// The most keys whose orders are all tried.
pub const MOST_KEYS_IN_ALL_ORDERS: usize = 6;
/// The most elements of a list that a message shows.
const LONGEST_SHOWN: usize = 12;

/// The arguments of the entry, but for the order of their keys.
pub struct Input {
    shapes: Vec<Shape>,
    pub keys: usize,
}

impl Input {
    pub fn new(shapes: Vec<Shape>) -> Self {
        Input { keys: count_keys(&shapes), shapes }
    }

    /// The arguments with these keys, from left to right.
    pub fn arguments(&self, order: &[usize]) -> Vec<Value> {
        fill(&self.shapes, &mut order.iter().copied())
    }

    pub fn all_orders(&self) -> Vec<Vec<usize>> {
        (0..self.keys).fold(vec![Vec::new()], |orders, key| {
            let inserted = |order: &[usize], at: usize| [&order[..at], &[key], &order[at..]].concat();
            orders.iter().flat_map(|order| (0..=key).rev().map(move |at| inserted(order, at))).collect()
        })
    }

    /// Rising, falling and two at random.
    pub fn some_orders(&self, rng: &mut impl Rng) -> Vec<Vec<usize>> {
        let rising = (0..self.keys).collect();
        let mut orders = vec![rising, (0..self.keys).rev().collect(), self.random_order(rng), self.random_order(rng)];
        orders.sort();
        orders.dedup();
        orders
    }

    pub fn random_order(&self, rng: &mut impl Rng) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.keys).collect();
        order.shuffle(rng);
        order
    }
}

fn count_keys(shapes: &[Shape]) -> usize {
    let keys = |shape: &Shape| match shape {
        Shape::Key => 1,
        Shape::Number(_) => 0,
        Shape::Tuple(parts) | Shape::Con(_, parts) | Shape::List(parts) => count_keys(parts),
    };
    shapes.iter().map(keys).sum()
}

fn fill(shapes: &[Shape], keys: &mut impl Iterator<Item = usize>) -> Vec<Value> {
    let value = |shape: &Shape| match shape {
        Shape::Key => Value::Number(Rational::from(keys.next().unwrap_or_default())),
        Shape::Number(number) => Value::Number(number.clone()),
        Shape::Tuple(parts) => Value::Tuple(fill(parts, keys)),
        Shape::Con(constructor, fields) => Value::Con(*constructor, fill(fields, keys)),
        Shape::List(elements) => Value::List(fill(elements, keys)),
    };
    shapes.iter().map(value).collect()
}

/// The call of the entry on these arguments, as one would write it; `None` if they are only the sizes over again.
pub fn call_text(program: &Program, arguments: &[Value]) -> Option<String> {
    let has_structure = arguments.iter().any(|argument| !matches!(argument, Value::Number(_)));
    has_structure.then(|| applied_text(program, &program.entry.name, arguments))
}

fn applied_text(program: &Program, head: &str, arguments: &[Value]) -> String {
    arguments.iter().fold(head.to_owned(), |text, argument| format!("{text} {}", atom_text(program, argument)))
}

fn atom_text(program: &Program, value: &Value) -> String {
    let listed = |values: &[Value]| {
        let shown = values.iter().take(LONGEST_SHOWN).map(|value| atom_text(program, value));
        shown.chain((values.len() > LONGEST_SHOWN).then(|| "...".to_owned())).collect::<Vec<_>>().join(", ")
    };
    match value {
        Value::Number(number) if number.is_int() && *number >= Rational::ZERO => number_text(number),
        Value::Number(number) => format!("({})", number_text(number)),
        Value::Tuple(parts) => format!("({})", listed(parts)),
        Value::List(elements) => format!("[{}]", listed(elements)),
        Value::Con(NIL, _) => "[]".to_owned(),
        Value::Con(CONS, fields) => format!("({})", applied_text(program, "cons", fields)),
        Value::Con(id, fields) if fields.is_empty() => program.constructors[id.0].name.clone(),
        Value::Con(id, fields) => format!("({})", applied_text(program, &program.constructors[id.0].name, fields)),
        Value::Var(_) | Value::Param(_) | Value::Thunk(_) => "_".to_owned(),
    }
}
