//! Prints the core for people to read.
//!
//! `def f n = charge (n + 1)` prints as `λn.`, `t ← add n 1;`, `charge t`. A body that several branches share is
//! printed once, under a label such as `@1:`, and is `goto @1` elsewhere.

use std::fmt::{self, Write};

use foldhash::{HashMap, HashSet};

use super::*;
use crate::base::stack::with_stack;

/// Deeper levels are not indented further, which keeps the output linear in size.
const MAX_INDENT: usize = 40;

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut def_names = Names::default();
        let defs = self.defs.iter().map(|def| def_names.fresh(&def.name)).collect();
        let (shared, labels) = (shared_nodes(self), HashMap::default());
        let (variables, names) = Default::default();
        Printer { program: self, out, defs, shared, labels, variables, names }.program()
    }
}

/// Tells apart things of one name: `x`, `x#2`, `x#3`.
#[derive(Default)]
struct Names<'p>(HashMap<&'p str, usize>);

impl<'p> Names<'p> {
    fn fresh(&mut self, name: &'p str) -> String {
        let count = self.0.entry(name).or_default();
        *count += 1;
        if *count == 1 { name.to_owned() } else { format!("{name}#{count}") }
    }
}

fn is_simple(comp: &Comp) -> bool {
    matches!(comp, Comp::Produce(_) | Comp::Force(_) | Comp::Def(_) | Comp::Prim(..) | Comp::Apply(..))
}

fn shared_nodes(program: &Program) -> HashSet<CompId> {
    let mut seen = HashSet::default();
    program.nodes.iter().flat_map(|node| node.comp.children()).filter(|&child| !seen.insert(child)).collect()
}

impl Comp {
    /// The computations directly inside this one, leaving out those that its values suspend.
    pub fn children(&self) -> Vec<CompId> {
        match self {
            Comp::Produce(_) | Comp::Force(_) | Comp::Def(_) | Comp::Prim(..) => Vec::new(),
            Comp::Lambda(_, only) | Comp::Apply(only, _) | Comp::Fix(_, only) | Comp::Split(_, _, only) => vec![*only],
            Comp::Bind(first, _, second) | Comp::IfZero(_, first, second) | Comp::Choice(_, first, second) => {
                vec![*first, *second]
            }
            Comp::Case(_, arms) => arms.iter().map(|arm| arm.body).collect(),
        }
    }
}

struct Printer<'p, W> {
    program: &'p Program,
    out: W,
    defs: Vec<String>,
    shared: HashSet<CompId>,
    labels: HashMap<CompId, usize>,
    variables: HashMap<VarId, String>,
    names: Names<'p>,
}

impl<W: Write> Printer<'_, W> {
    fn program(&mut self) -> fmt::Result {
        for (index, def) in self.program.defs.iter().enumerate() {
            self.names = Names::default();
            write!(self.out, "{}def {} =", if index == 0 { "" } else { "\n" }, self.defs[index])?;
            self.block(def.body, 1)?;
            self.text("\n")?;
        }
        for Assumption { subject, claim, .. } in &self.program.assumptions {
            let name = &self.defs[subject.def.0];
            let bound = |bound| bound_text(self.program, subject, bound);
            match claim {
                Assumed::MeanAtMost(limit) => writeln!(self.out, "\nassume E[{name}] ≤ {}", bound(limit))?,
                Assumed::MeanGrowsAs(growth) => writeln!(self.out, "\nassume E[{name}] = O({})", bound(growth))?,
                Assumed::Order => writeln!(self.out, "\nassume order {name}")?,
            }
        }
        Ok(())
    }

    fn text(&mut self, text: &str) -> fmt::Result {
        self.out.write_str(text)
    }

    fn line(&mut self, depth: usize) -> fmt::Result {
        write!(self.out, "\n{:1$}", "", 2 * depth.min(MAX_INDENT))
    }

    fn variable(&mut self, id: VarId) -> fmt::Result {
        let written = self.program.var_names[id.0].as_str();
        let fresh = || self.names.fresh(if written.is_empty() { "t" } else { written });
        self.out.write_str(self.variables.entry(id).or_insert_with(fresh))
    }

    /// A body: on the same line if it is simple, else on lines of its own.
    fn block(&mut self, id: CompId, depth: usize) -> fmt::Result {
        let comp = &self.program.node(id).comp;
        if matches!(comp, Comp::Lambda(..) | Comp::Fix(..)) || is_simple(comp) || self.labels.contains_key(&id) {
            self.text(" ")?;
        } else {
            self.line(depth)?;
        }
        self.comp(id, depth)
    }

    /// A computation that something follows.
    fn enclosed(&mut self, id: CompId, depth: usize) -> fmt::Result {
        if is_simple(&self.program.node(id).comp) {
            return self.comp(id, depth);
        }
        self.text("(")?;
        self.comp(id, depth + 1)?;
        self.text(")")
    }

    fn comp(&mut self, id: CompId, depth: usize) -> fmt::Result {
        let comp = &self.program.node(id).comp;
        if let Some(label) = self.labels.get(&id) {
            return write!(self.out, "goto @{label}");
        }
        let is_short = matches!(comp, Comp::Def(_) | Comp::Produce(Value::Var(_)));
        if self.shared.contains(&id) && !is_short {
            self.labels.insert(id, self.labels.len() + 1);
            write!(self.out, "@{}: ", self.labels.len())?;
        }
        with_stack(|| self.unlabelled(comp, depth))
    }

    fn unlabelled(&mut self, comp: &Comp, depth: usize) -> fmt::Result {
        match comp {
            Comp::Produce(value) => self.applied("produce", std::slice::from_ref(value), depth),
            Comp::Force(value) => self.applied("force", std::slice::from_ref(value), depth),
            Comp::Prim(prim, operands) => self.applied(prim_name(*prim), operands, depth),
            Comp::Def(def) => self.out.write_str(&self.defs[def.0]),
            Comp::Apply(callee, argument) => {
                self.enclosed(*callee, depth)?;
                self.applied("", std::slice::from_ref(argument), depth)
            }
            Comp::Lambda(name, body) | Comp::Fix(name, body) => {
                self.text(if matches!(comp, Comp::Lambda(..)) { "λ" } else { "fix " })?;
                self.variable(*name)?;
                self.text(".")?;
                self.block(*body, depth)
            }
            Comp::Bind(first, name, rest) => {
                if let Some(name) = name {
                    self.variable(*name)?;
                    self.text(" ← ")?;
                }
                self.enclosed(*first, depth)?;
                self.text(";")?;
                self.line(depth)?;
                self.comp(*rest, depth)
            }
            Comp::Split(tuple, names, body) => {
                self.text("let ")?;
                self.value(&Value::Tuple(names.iter().copied().map(Value::Var).collect()), depth)?;
                self.applied(" =", std::slice::from_ref(tuple), depth)?;
                self.text(" in")?;
                self.line(depth)?;
                self.comp(*body, depth)
            }
            Comp::IfZero(guard, zero, other) => self.fork(["ifZero", " then", "else"], guard, [*zero, *other], depth),
            Comp::Choice(bias, left, right) => self.fork(["with chance", " do", "else"], bias, [*left, *right], depth),
            Comp::Case(subject, arms) => {
                self.applied("case", std::slice::from_ref(subject), depth)?;
                self.text(" of")?;
                arms.iter().try_for_each(|arm| {
                    self.line(depth)?;
                    let fields: Vec<_> = arm.fields.iter().copied().map(Value::Var).collect();
                    self.applied(&format!("| {}", self.program.constructors[arm.constructor.0].name), &fields, depth)?;
                    self.text(" ⇒")?;
                    self.block(arm.body, depth + 1)
                })
            }
        }
    }

    fn fork(&mut self, words: [&str; 3], subject: &Value, branches: [CompId; 2], depth: usize) -> fmt::Result {
        self.applied(words[0], std::slice::from_ref(subject), depth)?;
        self.text(words[1])?;
        self.block(branches[0], depth + 1)?;
        self.line(depth)?;
        self.text(words[2])?;
        self.block(branches[1], depth + 1)
    }

    fn applied(&mut self, head: &str, operands: &[Value], depth: usize) -> fmt::Result {
        self.text(head)?;
        operands.iter().try_for_each(|operand| self.text(" ").and_then(|()| self.value(operand, depth)))
    }

    fn separated(&mut self, open: &str, values: &[Value], close: &str, depth: usize) -> fmt::Result {
        self.text(open)?;
        for (index, value) in values.iter().enumerate() {
            self.text(if index == 0 { "" } else { ", " })?;
            self.value(value, depth)?;
        }
        self.text(close)
    }

    fn value(&mut self, value: &Value, depth: usize) -> fmt::Result {
        let program = self.program;
        with_stack(|| match value {
            Value::Var(id) => self.variable(*id),
            Value::Number(number) if number.is_int() && *number >= 0.into() => write!(self.out, "{number}"),
            Value::Number(number) => write!(self.out, "({number})"),
            Value::Param(index) => self.text(&program.params[*index].name),
            Value::Tuple(parts) => self.separated("(", parts, ")", depth),
            Value::List(elements) => self.separated("[", elements, "]", depth),
            Value::Con(id, fields) if fields.is_empty() => self.text(&program.constructors[id.0].name),
            Value::Con(id, fields) => {
                self.applied(&format!("({}", program.constructors[id.0].name), fields, depth)?;
                self.text(")")
            }
            Value::Thunk(body) => {
                self.text("{")?;
                self.comp(*body, depth + 1)?;
                self.text("}")
            }
        })
    }
}

fn bound_text(program: &Program, subject: &Entry, bound: &Bound) -> String {
    match bound {
        Bound::Number(number) => number.to_string(),
        Bound::Param(index) => program.params[*index].name.clone(),
        Bound::Size(index) => format!("|{}|", subject.arguments[*index].name.as_deref().unwrap_or("_")),
        Bound::Apply(operation, operands) => {
            let operands: Vec<_> = operands.iter().map(|operand| bound_text(program, subject, operand)).collect();
            format!("{}({})", format!("{operation:?}").to_lowercase(), operands.join(", "))
        }
    }
}

fn prim_name(prim: Prim) -> &'static str {
    match prim {
        Prim::Charge => "charge",
        Prim::Uniform => "uniform",
        Prim::Rand => "rand",
        Prim::Add => "add",
        Prim::Subtract => "subtract",
        Prim::Monus => "monus",
        Prim::Multiply => "multiply",
        Prim::Divide => "divide",
        Prim::Div => "div",
        Prim::Mod => "mod",
        Prim::Power => "power",
        Prim::Negate => "negate",
        Prim::Floor => "floor",
        Prim::Ceil => "ceil",
        Prim::ToNat => "toNat",
        Prim::Compare(Comparison::Equal) => "equal",
        Prim::Compare(Comparison::NotEqual) => "notEqual",
        Prim::Compare(Comparison::Less) => "less",
        Prim::Compare(Comparison::LessOrEqual) => "lessOrEqual",
        Prim::Compare(Comparison::Greater) => "greater",
        Prim::Compare(Comparison::GreaterOrEqual) => "greaterOrEqual",
        Prim::Nth => "nth",
        Prim::NthDrop => "nthDrop",
    }
}
