//! From core terms to instructions. Binds, `let`s and applications leave no trace but the slots that they name.
//!
//! `λn. x <- f n; add x n` becomes a function with `n` in slot 1:
//! `Call { to: 2, f, [1] }`, `Compute { to: 3, Add, 2, 1 }`, `Return(3)`.

use super::code::{Address, Callee, Code, Function, Instruction, Slot};
use crate::base::diagnostic::Span;
use crate::base::number::{Rational, RationalExt};
use crate::base::stack::with_stack;
use crate::calculus::{Arm, CONS, Comp, CompId, NIL, Prim, Program, Value, VarId};
use crate::semantics::heap::Word;

/// Compiles what the entry can reach, with the values of the `param`s built in.
pub fn compile(program: &Program, params: &[Rational]) -> Code {
    let mut compiler = Compiler {
        program,
        params,
        code: Code { instructions: Vec::new(), spans: Vec::new(), functions: Vec::new() },
        parents: count_parents(program),
        roots: Vec::new(),
        function_at: vec![None; program.nodes.len()],
        places: vec![Callee::Closure(0); program.var_names.len()],
        slots: 0,
        span: None,
    };
    compiler.function(program.defs[program.entry.def.0].body);
    while let Some(&root) = compiler.roots.get(compiler.code.functions.len()) {
        compiler.compile_function(root);
    }
    compiler.code
}

fn count_parents(program: &Program) -> Vec<usize> {
    let mut parents = vec![0; program.nodes.len()];
    let mut count = |child: &CompId| parents[child.0] += 1;
    for node in &program.nodes {
        match &node.comp {
            Comp::Bind(first, _, second) | Comp::IfZero(_, first, second) | Comp::Choice(_, first, second) => {
                [first, second].into_iter().for_each(&mut count);
            }
            Comp::Lambda(_, body) | Comp::Apply(body, _) | Comp::Fix(_, body) | Comp::Split(_, _, body) => count(body),
            Comp::Case(_, arms) => arms.iter().for_each(|arm| count(&arm.body)),
            Comp::Produce(_) | Comp::Force(_) | Comp::Def(_) | Comp::Prim(..) => {}
        }
    }
    parents
}

/// What surrounds a computation.
#[derive(Clone)]
struct Context {
    /// The first slot that is not in use.
    top: Slot,
    /// Arguments that are applied but not yet pushed; the next lambda takes the last.
    pending: Vec<Slot>,
    /// Where the result goes; `None` if the function returns it.
    result: Option<Slot>,
}

struct Compiler<'p> {
    program: &'p Program,
    params: &'p [Rational],
    code: Code,
    parents: Vec<usize>,
    /// The body of each function, compiled or still to be.
    roots: Vec<CompId>,
    function_at: Vec<Option<u32>>,
    /// Each variable in scope is in a slot, unless it names a `fix` that captures nothing.
    places: Vec<Callee>,
    /// The size of the current function's frame so far.
    slots: u32,
    span: Option<Span>,
}

impl Compiler<'_> {
    fn function(&mut self, root: CompId) -> u32 {
        *self.function_at[root.0].get_or_insert_with(|| {
            self.roots.push(root);
            self.roots.len() as u32 - 1
        })
    }

    fn compile_function(&mut self, root: CompId) {
        let (node, start) = (self.program.node(root), self.here());
        let mut context = Context { top: 1, pending: Vec::new(), result: None };
        self.slots = 1;
        self.name(&node.free, &mut context);
        let (mut body, mut arity) = (root, 0);
        if let Comp::Fix(name, inner) = node.comp {
            self.places[name.0] =
                if node.free.is_empty() { Callee::Known(self.function(root)) } else { Callee::Closure(0) };
            body = inner;
        }
        while let Comp::Lambda(name, inner) = self.program.node(body).comp
            && (body == root || !self.needs_own_function(body))
        {
            self.name(&[name], &mut context);
            (body, arity) = (inner, arity + 1);
        }
        let rest = if body == root { self.step(root, &mut context) } else { Some(body) };
        if let Some(rest) = rest {
            self.computation(rest, context);
        }
        self.code.functions.push(Function { start, arity, slots: self.slots });
    }

    /// Copies of a body that several arms share could multiply without end.
    fn needs_own_function(&self, id: CompId) -> bool {
        self.parents[id.0] > 1 || matches!(self.program.node(id).comp, Comp::Fix(..))
    }

    fn computation(&mut self, first: CompId, mut context: Context) {
        let mut next = Some(first);
        while let Some(id) = next {
            if self.needs_own_function(id) {
                let callee = self.suspended(id, &mut context);
                return self.call(callee, &mut context);
            }
            next = with_stack(|| self.step(id, &mut context));
        }
    }

    /// Compiles the head of a computation, and gives what follows it in the same context.
    fn step(&mut self, id: CompId, context: &mut Context) -> Option<CompId> {
        let program = self.program;
        self.span = program.node(id).span;
        match &program.node(id).comp {
            Comp::Bind(first, name, rest) => {
                self.computation(*first, Context { top: context.top, pending: Vec::new(), result: Some(context.top) });
                self.name(name.as_slice(), context);
                return Some(*rest);
            }
            Comp::Apply(callee, argument) => {
                let slot = self.value(argument, context);
                context.pending.push(slot);
                return Some(*callee);
            }
            Comp::Lambda(name, body) => {
                let slot = context.pending.pop().unwrap_or_else(|| self.define(context, |to| Instruction::Pop { to }));
                self.places[name.0] = Callee::Closure(slot);
                return Some(*body);
            }
            Comp::Split(tuple, names, body) => {
                if !names.is_empty() {
                    let tuple = self.value(tuple, context);
                    self.emit(Instruction::Split { to: context.top, tuple });
                    self.name(names, context);
                }
                return Some(*body);
            }
            Comp::Produce(value) => {
                let slot = self.value(value, context);
                self.produce(slot, context);
            }
            Comp::Prim(prim, operands) => self.primitive(*prim, operands, context),
            Comp::Force(thunk) => {
                let callee = match thunk {
                    Value::Var(name) => self.places[name.0],
                    _ => Callee::Closure(self.value(thunk, context)),
                };
                self.call(callee, context);
            }
            Comp::Def(def) => {
                let callee = Callee::Known(self.function(program.defs[def.0].body));
                self.call(callee, context);
            }
            Comp::Fix(..) => unreachable!("a fix starts a function"),
            Comp::IfZero(guard, zero, other) => {
                let guard = self.value(guard, context);
                self.branch([*zero, *other], context, |other| Instruction::IfZero { guard, other });
            }
            Comp::Choice(bias, left, right) => match self.constant(bias).map(RationalExt::as_f64) {
                Some(bias) => self.branch([*left, *right], context, |other| Instruction::Toss { bias, other }),
                None => {
                    let bias = self.value(bias, context);
                    self.branch([*left, *right], context, |other| Instruction::Choose { bias, other });
                }
            },
            Comp::Case(subject, arms) => self.case(subject, arms, context),
        }
        None
    }

    fn branch(&mut self, bodies: [CompId; 2], context: &Context, test: impl FnOnce(Address) -> Instruction) {
        self.ways(bodies.into_iter().map(|body| (&[][..], body)), context, |starts| test(starts[1]));
    }

    fn case(&mut self, subject: &Value, arms: &[Arm], context: &mut Context) {
        let subject = self.value(subject, context);
        let (to, first_tag) = (context.top, arms[0].constructor.0 as u32);
        let ways = arms.iter().map(|arm| (&arm.fields[..], arm.body));
        self.ways(ways, context, |starts| Instruction::Case { to, subject, first_tag, arms: starts.into() });
    }

    /// Lays out bodies, each with the names that it binds, behind a test that is made from their addresses.
    fn ways<'a>(
        &mut self,
        ways: impl ExactSizeIterator<Item = (&'a [VarId], CompId)>,
        context: &Context,
        test: impl FnOnce(Vec<Address>) -> Instruction,
    ) {
        let (test_at, count) = (self.emit(Instruction::Jump(0)), ways.len());
        let (mut starts, mut exits) = (Vec::new(), Vec::new());
        for (names, body) in ways {
            starts.push(self.here());
            let mut inner = context.clone();
            self.name(names, &mut inner);
            self.computation(body, inner);
            if context.result.is_some() && starts.len() < count {
                exits.push(self.emit(Instruction::Jump(0)));
            }
        }
        self.code.instructions[test_at] = test(starts);
        for exit in exits {
            self.code.instructions[exit] = Instruction::Jump(self.here());
        }
    }

    fn primitive(&mut self, prim: Prim, operands: &[Value], context: &mut Context) {
        let zero = Value::Number(Rational::ZERO);
        let to = context.result.unwrap_or(context.top);
        self.reserve(to + 1);
        let mut operand = |index: usize| self.value(operands.get(index).unwrap_or(&zero), context);
        let instruction = match prim {
            // Nothing reads a `()`, so whatever is in the slot will do for one.
            Prim::Charge => Instruction::Charge(operand(0)),
            Prim::Uniform => Instruction::Uniform { to },
            Prim::Rand => Instruction::Rand { to, count: operand(0) },
            _ => Instruction::Compute { to, prim, left: operand(0), right: operand(1) },
        };
        self.emit(instruction);
        self.produce(to, context);
    }

    fn produce(&mut self, from: Slot, context: &Context) {
        match context.result {
            Some(to) if to == from => {}
            Some(to) => {
                self.reserve(to + 1);
                self.emit(Instruction::Copy { to, from });
            }
            None => _ = self.emit(Instruction::Return(from)),
        }
    }

    fn call(&mut self, callee: Callee, context: &mut Context) {
        self.emit(Instruction::Call { to: context.result, callee, arguments: context.pending.drain(..).collect() });
    }

    fn suspended(&mut self, body: CompId, context: &mut Context) -> Callee {
        if self.program.node(body).free.is_empty() {
            Callee::Known(self.function(body))
        } else {
            Callee::Closure(self.value(&Value::Thunk(body), context))
        }
    }

    fn constant<'a>(&'a self, value: &'a Value) -> Option<&'a Rational> {
        match value {
            Value::Number(number) => Some(number),
            Value::Param(index) => Some(&self.params[*index]),
            _ => None,
        }
    }

    fn value(&mut self, value: &Value, context: &mut Context) -> Slot {
        match value {
            Value::Var(name) => match self.places[name.0] {
                Callee::Closure(slot) => slot,
                Callee::Known(function) => self.object(function as usize, &[], context),
            },
            Value::Number(number) => self.number(number, context),
            Value::Param(index) => self.number(&self.params[*index], context),
            Value::Tuple(parts) if parts.is_empty() => {
                self.define(context, |to| Instruction::Constant { to, word: Word::BLANK })
            }
            Value::Tuple(parts) => self.object(0, parts, context),
            Value::Con(constructor, fields) => self.object(constructor.0, fields, context),
            Value::Thunk(body) => {
                let captured: Vec<_> = self.program.node(*body).free.iter().map(|name| Value::Var(*name)).collect();
                let function = self.function(*body);
                self.object(function as usize, &captured, context)
            }
            Value::List(elements) => {
                let list = self.object(NIL.0, &[], context);
                for element in elements.iter().rev() {
                    let head = with_stack(|| self.value(element, context));
                    self.emit(Instruction::Pair { to: list, tag: CONS.0 as u32, fields: [head, list] });
                    context.top = list + 1;
                }
                list
            }
        }
    }

    fn number(&mut self, number: &Rational, context: &mut Context) -> Slot {
        self.define(context, |to| match number.as_i64().and_then(Word::small) {
            Some(word) => Instruction::Constant { to, word },
            None => Instruction::Number { to, number: Box::new(number.clone()) },
        })
    }

    fn object(&mut self, tag: usize, fields: &[Value], context: &mut Context) -> Slot {
        let (top, tag) = (context.top, tag as u32);
        let fields: Box<[Slot]> = fields.iter().map(|field| with_stack(|| self.value(field, context))).collect();
        context.top = top;
        self.define(context, |to| match *fields {
            [first, second] => Instruction::Pair { to, tag, fields: [first, second] },
            _ => Instruction::Build { to, tag, fields },
        })
    }

    /// Emits an instruction that fills the next slot.
    fn define(&mut self, context: &mut Context, instruction: impl FnOnce(Slot) -> Instruction) -> Slot {
        self.emit(instruction(context.top));
        self.next_slot(context)
    }

    /// Gives the next slots to these variables.
    fn name(&mut self, names: &[VarId], context: &mut Context) {
        for name in names {
            self.places[name.0] = Callee::Closure(self.next_slot(context));
        }
    }

    fn next_slot(&mut self, context: &mut Context) -> Slot {
        context.top += 1;
        self.reserve(context.top);
        context.top - 1
    }

    fn reserve(&mut self, slots: u32) {
        self.slots = self.slots.max(slots);
    }

    fn here(&self) -> Address {
        self.code.instructions.len() as Address
    }

    fn emit(&mut self, instruction: Instruction) -> usize {
        self.code.instructions.push(instruction);
        self.code.spans.push(self.span);
        self.code.instructions.len() - 1
    }
}
