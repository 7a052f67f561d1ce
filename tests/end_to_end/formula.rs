//! Evaluates the formulas of a JSON report in floats, sharing no code with the crate. A condition is 1 or 0.

use std::collections::BTreeMap;

pub type Point = BTreeMap<String, f64>;
/// The value of an unknown, or `None` if the name is not one.
pub type Unknowns<'a> = dyn FnMut(&str, &[f64]) -> Option<f64> + 'a;

/// Operators by how tightly they bind, loosest first.
const LEVELS: [&[&str]; 5] = [&["or"], &["and"], &["<=", ">=", "!=", "=", "<", ">"], &["+", "-"], &["*", "/"]];
const INTEGRAL_STEPS: i32 = 2000;

/// A number, a name, or an operator or function with its operands.
#[derive(Debug)]
pub struct Formula(pub String, pub Vec<Formula>);

struct Parser<'a>(&'a str);

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.0.trim_start().strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    fn level(&mut self, level: usize) -> Formula {
        let Some(operators) = LEVELS.get(level) else { return self.power() };
        let mut left = self.level(level + 1);
        while let Some(operator) = operators.iter().find(|operator| self.eat(operator)) {
            left = Formula(operator.to_string(), vec![left, self.level(level + 1)]);
        }
        left
    }

    fn power(&mut self) -> Formula {
        if self.eat("-") {
            return Formula("-".into(), vec![self.power()]);
        }
        let base = self.atom();
        if self.eat("^") { Formula("^".into(), vec![base, self.power()]) } else { base }
    }

    fn atom(&mut self) -> Formula {
        let text = self.0.trim_start();
        let is_number = text.starts_with(|first: char| first.is_ascii_digit());
        let ends = |&(at, c): &(usize, char)| {
            !(c.is_alphanumeric() || "_.".contains(c) || (is_number && c == '-' && text[..at].ends_with('e')))
        };
        let (word, rest) = text.split_at(text.char_indices().find(ends).map_or(text.len(), |(at, _)| at));
        self.0 = rest;
        let mut operands = Vec::new();
        if self.eat("(") {
            while operands.is_empty() || self.eat(",") {
                operands.push(self.level(0));
            }
            assert!(self.eat(")"), "expected `)` at `{}`", self.0);
        }
        Formula(word.to_owned(), operands)
    }
}

fn factorial(n: f64) -> f64 {
    assert!(n >= 0.0, "the factorial of {n}");
    (1..=n as u32).map(f64::from).product()
}

impl Formula {
    pub fn parse(text: &str) -> Formula {
        let mut parser = Parser(text);
        let formula = parser.level(0);
        assert_eq!(parser.0.trim(), "", "in `{text}`");
        formula
    }

    pub fn at(&self, point: &Point) -> f64 {
        self.value(point, &mut |_, _| None)
    }

    pub fn value(&self, point: &Point, unknowns: &mut Unknowns) -> f64 {
        let Formula(head, operands) = self;
        match (head.as_str(), &operands[..]) {
            ("ite", [test, yes, no]) => {
                (if test.value(point, unknowns) == 1.0 { yes } else { no }).value(point, unknowns)
            }
            ("and", [first, _]) if first.value(point, unknowns) == 0.0 => 0.0,
            ("or", [first, _]) if first.value(point, unknowns) == 1.0 => 1.0,
            ("and" | "or", [_, second]) => second.value(point, unknowns),
            ("sum" | "prod" | "maximum" | "minimum" | "integral", [body, index, low, high]) => {
                let (low, high) = (low.value(point, unknowns), high.value(point, unknowns));
                let mut body =
                    |at: f64| body.value(&point.clone().into_iter().chain([(index.0.clone(), at)]).collect(), unknowns);
                if head == "integral" {
                    let step = (high - low) / f64::from(INTEGRAL_STEPS);
                    return (0..INTEGRAL_STEPS).map(|k| step * body(low + (f64::from(k) + 0.5) * step)).sum();
                }
                let terms = (low as i32..=high.min(low + 500.0) as i32).map(|at| body(at.into()));
                match head.as_str() {
                    "sum" => terms.sum(),
                    "prod" => terms.product(),
                    "maximum" => terms.fold(f64::MIN, f64::max),
                    _ => terms.fold(f64::MAX, f64::min),
                }
            }
            (name, []) if point.contains_key(name) => point[name],
            _ => {
                let values: Vec<_> = operands.iter().map(|operand| operand.value(point, unknowns)).collect();
                unknowns(head, &values).unwrap_or_else(|| apply(head, &values))
            }
        }
    }
}

fn apply(head: &str, values: &[f64]) -> f64 {
    match (head, values) {
        ("", &[x]) => x,
        ("true", []) => 1.0,
        ("pi", []) => std::f64::consts::PI,
        (number, []) => number.parse().unwrap_or_else(|_| panic!("`{number}` is not defined")),
        ("-", &[x]) => -x,
        ("+", &[x, y]) => x + y,
        ("-", &[x, y]) => x - y,
        ("*", &[x, y]) if x == 0.0 || y == 0.0 => 0.0,
        ("*", &[x, y]) => x * y,
        ("/", &[x, y]) if y != 0.0 => x / y,
        ("^", &[x, y]) => x.powf(y),
        ("=", [x, y]) => (x == y).into(),
        ("!=", [x, y]) => (x != y).into(),
        ("<", [x, y]) | (">", [y, x]) => (x < y).into(),
        ("<=", [x, y]) | (">=", [y, x]) => (x <= y).into(),
        ("max", _) => values.iter().copied().fold(f64::MIN, f64::max),
        ("min", _) => values.iter().copied().fold(f64::INFINITY, f64::min),
        ("H", &[n]) => apply("H", &[n, 1.0]),
        ("H", &[n, order]) => (1..=n as u32).map(|k| f64::from(k).powf(-order)).sum(),
        ("factorial", &[n]) => factorial(n),
        ("binomial", &[n, k]) if k < 0.0 || k > n => 0.0,
        ("binomial", &[n, k]) => factorial(n) / factorial(k) / factorial(n - k),
        ("floor", &[x]) => (x + 1e-9).floor(),
        ("ceil", &[x]) => (x - 1e-9).ceil(),
        ("mod", &[x, y]) => x.rem_euclid(y),
        ("abs", &[x]) => x.abs(),
        ("sqrt", &[x]) => x.sqrt(),
        ("log", &[x]) => x.ln(),
        ("log2", &[x]) => x.log2(),
        ("cos", &[x]) => x.cos(),
        ("sin", &[x]) => x.sin(),
        ("atan", &[x]) => x.atan(),
        _ => panic!("`{head}` is not defined at {values:?}"),
    }
}
