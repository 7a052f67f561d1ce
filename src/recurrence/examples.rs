//! Reads the example systems of the solver's and the checker's tests.
//!
//! A block opens with `# title`. Its lines are equations, `T(k, n) = body` with perhaps `where condition` after it,
//! and notes, `key: text`. An unknown's first letter gives its role: `M` or `P` for a probability, `R` for a result,
//! `S` for signed, else an expectation. Variables are nats, but `p`, `q` are probabilities, `z` is in `[0, 1]` and
//! `x`, `y` are integers.

use std::collections::BTreeMap;
use std::collections::VecDeque;

use super::{Equation, Role, System};
use crate::algebra::{Cond, Expr, FoldKind, Sort, Unknown, Var};

#[derive(Default)]
pub struct Example {
    pub title: String,
    pub system: System,
    /// In the order of their equations.
    pub unknowns: Vec<Unknown>,
    pub notes: Vec<(String, String)>,
    vars: BTreeMap<String, Var>,
    tokens: VecDeque<String>,
}

pub fn read(text: &str) -> Vec<Example> {
    text.split("# ").skip(1).map(Example::new).collect()
}

impl Example {
    fn new(block: &str) -> Example {
        let mut lines = block.lines().filter(|line| !line.is_empty());
        let mut example = Example { title: lines.next().unwrap().into(), ..Example::default() };
        let mut rights = Vec::new();
        for line in lines {
            if let Some((key, text)) = line.split_once(": ") {
                example.notes.push((key.into(), text.into()));
                continue;
            }
            let (head, right) = line.split_once(" = ").unwrap();
            let words: Vec<_> = head.split(['(', ',', ' ', ')']).filter(|word| !word.is_empty()).collect();
            let (role, sort) = match &head[..1] {
                "M" | "P" => (Role::Probability, Sort::Unit),
                "R" => (Role::Result, Sort::Nat),
                "S" => (Role::Signed, Sort::Real),
                _ => (Role::Expectation, Sort::NonNegative),
            };
            let params = words[1..].iter().map(|name| example.var(name)).collect();
            let (name, meaning) = (words[0].into(), String::new());
            let equation = Equation { name, meaning, role, params, domain: Vec::new(), body: Expr::zero() };
            example.unknowns.push(example.system.declare(equation, sort));
            rights.push(right);
        }
        for (unknown, right) in example.unknowns.clone().into_iter().zip(rights) {
            example.system.equation_mut(unknown).body = example.formula(right);
            if example.accept("where") {
                example.system.equation_mut(unknown).domain = vec![example.cond()];
            }
            assert!(example.tokens.is_empty(), "{}: {:?}", example.title, example.tokens);
        }
        example
    }

    pub fn formula(&mut self, text: &str) -> Expr {
        let class = |c: char| (c.is_alphanumeric(), "<>=!".contains(c));
        let chars: Vec<_> = text.chars().collect();
        let tokens = chars.chunk_by(|a, b| class(*a) == class(*b) && class(*a) != (false, false));
        self.tokens = tokens.map(String::from_iter).filter(|token| token != " ").collect();
        self.sum()
    }

    fn var(&mut self, name: &str) -> Var {
        let sort = match name {
            "p" | "q" => Sort::Probability,
            "z" => Sort::Unit,
            "x" | "y" => Sort::Int,
            _ => Sort::Nat,
        };
        self.vars.entry(name.into()).or_insert_with(|| Var::fresh(name, sort)).clone()
    }

    fn accept(&mut self, token: &str) -> bool {
        self.tokens.front().is_some_and(|next| next == token) && self.tokens.pop_front().is_some()
    }

    fn cond(&mut self) -> Cond {
        let (left, relation, right) = (self.sum(), self.tokens.pop_front().unwrap(), self.sum());
        let first = match relation.as_str() {
            "=" => left.equals(&right),
            "!=" => left.differs(&right),
            "<" => left.below(&right),
            "<=" => left.at_most(&right),
            ">" => left.above(&right),
            ">=" => left.at_least(&right),
            other => panic!("{}: {other} is no relation", self.title),
        };
        match () {
            () if self.accept("and") => Cond::all([first, self.cond()]),
            () if self.accept("or") => Cond::any([first, self.cond()]),
            () => first,
        }
    }

    fn sum(&mut self) -> Expr {
        let mut total = if self.accept("-") { -self.product() } else { self.product() };
        loop {
            total = match () {
                () if self.accept("+") => total + self.product(),
                () if self.accept("-") => total - self.product(),
                () => return total,
            };
        }
    }

    fn product(&mut self) -> Expr {
        let mut total = self.power();
        loop {
            total = match () {
                () if self.accept("*") => total * self.power(),
                () if self.accept("/") => total / self.power(),
                () => return total,
            };
        }
    }

    fn power(&mut self) -> Expr {
        let base = self.atom();
        if self.accept("^") { base.pow(&self.atom()) } else { base }
    }

    fn atom(&mut self) -> Expr {
        let word = self.tokens.pop_front().unwrap();
        let is_applied = word == "(" || self.accept("(");
        let cond = (word == "ite").then(|| self.cond());
        let mut parts = Vec::new();
        while is_applied && !self.accept(")") {
            self.accept(",");
            parts.push(self.sum());
        }
        let unknown = self.unknowns.iter().find(|unknown| self.system.equation(**unknown).name == word);
        match (word.as_str(), &parts[..]) {
            _ if unknown.is_some() => Expr::call(*unknown.unwrap(), parts),
            ("(", [inner]) => inner.clone(),
            ("inf", []) => Expr::infinity(),
            ("ite", [yes, no]) => Expr::ite(cond.unwrap(), yes.clone(), no.clone()),
            ("sum", [i, low, high, body]) => Expr::fold(FoldKind::Sum, i.as_var().unwrap(), low, high, body),
            ("any", [i, low, high, body]) => Expr::fold(FoldKind::Any, i.as_var().unwrap(), low, high, body),
            ("either", _) => Expr::either(parts),
            ("H", [n]) => n.harmonic(1),
            ("H2", [n]) => n.harmonic(2),
            ("factorial", [n]) => n.factorial(),
            ("binomial", [n, k]) => n.binomial(k),
            ("log", [x]) => x.log(),
            ("ceil", [x]) => x.ceil(),
            ("floor", [x]) => x.floor(),
            ("min", [a, b]) => a.smaller(b),
            ("monus", [a, b]) => (a - b).larger(&Expr::zero()),
            (_, []) => word.parse().map_or_else(|_| Expr::var(&self.var(&word)), Expr::int),
            _ => panic!("{}: {word} is no function", self.title),
        }
    }
}
