//! Reads one whole argument of `eval` or `run`, as it is written in a program.

use crate::base::diagnostic::{Diagnostic, quoted};
use crate::calculus::{LIST, Program, Type};
use crate::frontend::cert::syntax::{self, Declaration, Expr, ExprKind};
use crate::frontend::literal::parse_number;
use crate::frontend::setting::{checked_number, sort_of};
use crate::validate::Shape;

/// A value of the given type, written as in a program: `(2, [1/2, -1])` or `Node Leaf 3 Leaf`.
pub fn parse_value(program: &Program, name: &str, text: &str, ty: &Type) -> Result<Shape, Diagnostic> {
    if matches!(ty, Type::Number(_)) && !matches!(text, "true" | "false") {
        return checked_number(name, text, sort_of(ty)).map(Shape::Number);
    }
    let source = format!("def value = {text}");
    let literal = Literal { program, name, source: &source };
    let hint = "write it as in a program, such as [3, 1, 2], (1, 2) or Node Leaf 1 Leaf";
    match syntax::parse(&source).as_deref() {
        Ok([Declaration::Def(_, expr)]) => literal.value(expr, ty),
        Err(faults) if !faults.is_empty() => Err(literal.fault(&faults[0].headline).hint(hint)),
        _ => Err(literal.fault("it is not one value").hint(hint)),
    }
}

struct Literal<'a> {
    program: &'a Program,
    name: &'a str,
    source: &'a str,
}

impl Literal<'_> {
    fn fault(&self, cause: &str) -> Diagnostic {
        Diagnostic::new(format!("cannot set `{}`: {cause}", self.name))
    }

    fn all(&self, parts: &[Expr], type_at: impl Fn(usize) -> Type) -> Result<Vec<Shape>, Diagnostic> {
        parts.iter().enumerate().map(|(at, part)| self.value(part, &type_at(at))).collect()
    }

    fn value(&self, expr: &Expr, ty: &Type) -> Result<Shape, Diagnostic> {
        let expr = expr.ungrouped();
        let text = &self.source[expr.span.start..expr.span.end];
        let is_not = |wanted: &str| self.fault(&format!("{} is not {wanted}", quoted(text)));
        match (&**expr, ty) {
            (_, Type::Number(_) | Type::Variable(_)) if matches!(text, "true" | "false") => {
                Ok(Shape::Number(u8::from(text == "false").into()))
            }
            (_, Type::Number(_)) => {
                parse_number(text).ok_or_else(|| is_not("a number"))?;
                checked_number(&format!("a part of {}", self.name), text, sort_of(ty)).map(Shape::Number)
            }
            (ExprKind::List(items), Type::Variable(_)) => self.all(items, |_| ty.clone()).map(Shape::List),
            (ExprKind::Tuple(parts), Type::Variable(_)) => self.all(parts, |_| ty.clone()).map(Shape::Tuple),
            (_, Type::Variable(_) | Type::Thunk) => {
                parse_number(text).map(Shape::Number).ok_or_else(|| is_not("a number, a list or a tuple"))
            }
            (ExprKind::Tuple(parts), Type::Tuple(types)) if parts.len() == types.len() => {
                self.all(parts, |at| types[at].clone()).map(Shape::Tuple)
            }
            (_, Type::Tuple(types)) => Err(is_not(&format!("a tuple of {} parts", types.len()))),
            (ExprKind::List(items), Type::Data(LIST, inner)) => self.all(items, |_| inner[0].clone()).map(Shape::List),
            (_, Type::Data(LIST, _)) if text == "nil" => Ok(Shape::List(Vec::new())),
            (_, Type::Data(LIST, _)) => Err(is_not("a list").hint("write it as [3, 1, 2]")),
            (kind, Type::Data(id, parameters)) => {
                let (head, fields) = match kind {
                    ExprKind::Apply(head, fields) => (head, &fields[..]),
                    _ => (expr, &[][..]),
                };
                let data = &self.program.types[id.0];
                let all = data.constructors.iter().map(|&id| (id, &self.program.constructors[id.0]));
                let found = all.clone().find(|(_, each)| matches!(&**head, ExprKind::Name(name) if *name == each.name));
                let Some((id, constructor)) = found.filter(|(_, each)| each.fields.len() == fields.len()) else {
                    let forms: Vec<_> =
                        all.map(|(_, each)| quoted(&(each.name.clone() + &" _".repeat(each.fields.len())))).collect();
                    let fault = is_not(&format!("a value of the type {}", quoted(&data.name)));
                    return Err(fault.hint(format!("its forms are {}", forms.join(", "))));
                };
                Ok(Shape::Con(id, self.all(fields, |at| constructor.fields[at].instantiate(parameters))?))
            }
        }
    }
}
