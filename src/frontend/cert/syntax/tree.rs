//! The surface tree: a program as it is written, with the place of each part.

use std::ops::Deref;

use crate::base::diagnostic::Span;
use crate::base::number::Rational;
use crate::base::stack::with_stack;
use crate::calculus::Comparison;

/// A boxed node of a tree, with its place. A chain of any length can be dropped without overflowing the stack.
pub struct Located<T> {
    pub span: Span,
    /// `None` only while it is dropped.
    node: Option<Box<T>>,
}

impl<T> Located<T> {
    pub fn new(span: Span, node: T) -> Self {
        Located { span, node: Some(Box::new(node)) }
    }
}

impl<T> Deref for Located<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.node.as_deref().expect("a node is there until it is dropped")
    }
}

impl<T> Drop for Located<T> {
    fn drop(&mut self) {
        with_stack(|| self.node = None);
    }
}

#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

pub enum Declaration {
    /// The parameters and the annotation of the result are folded into the body.
    Def(Name, Expr),
    /// The symbol and its range.
    Param(Name, Name),
    Type(TypeDeclaration),
    Assume(Assume),
}

pub struct TypeDeclaration {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub constructors: Vec<(Name, Vec<TypeExpr>)>,
}

pub struct Assume {
    /// Without the keyword.
    pub span: Span,
    pub subject: Expr,
    pub statement: Statement,
}

pub enum Statement {
    MeanAtMost(Expr),
    MeanGrowsAs(Expr),
    Order,
}

pub type Expr = Located<ExprKind>;

pub enum ExprKind {
    Name(String),
    Number(Rational),
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    /// Parentheses, which the check of layout must see.
    Group(Expr),
    Annotated(Expr, TypeExpr),
    Apply(Expr, Vec<Expr>),
    Unary(Unary, Expr),
    Binary(Binary, Expr, Expr),
    Lambda(Vec<Pattern>, Expr),
    Fix(Name, Option<TypeExpr>, Expr),
    /// `p <- e; t`
    Bind(Pattern, Expr, Expr),
    Let(Pattern, Expr, Expr),
    /// `t; u`
    Then(Expr, Expr),
    If(Expr, Expr, Branch),
    Case(Expr, Vec<(Pattern, Branch)>),
    /// The bias, unless it is fair, and the two sides.
    Choice(Option<Expr>, Expr, Expr),
}

/// A body that runs as far right as it can.
pub struct Branch {
    /// Its `else` or `=>`.
    pub keyword: Span,
    pub body: Expr,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unary {
    Not,
    Negate,
    Produce,
    Thunk,
    Force,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binary {
    Or,
    And,
    Compare(Comparison),
    Cons,
    Append,
    Arithmetic(Arithmetic),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Div,
    Mod,
    Power,
}

pub type Pattern = Located<PatternKind>;

pub enum PatternKind {
    Wildcard,
    /// A constructor with its fields, or a variable.
    Name(Name, Vec<Pattern>),
    Number(Rational),
    Tuple(Vec<Pattern>),
    List(Vec<Pattern>),
    Cons(Pattern, Pattern),
    Annotated(Pattern, TypeExpr),
}

pub type TypeExpr = Located<TypeKind>;

pub enum TypeKind {
    /// A type with its parameters, `U` and `F` among them, or a variable.
    Name(Name, Vec<TypeExpr>),
    Tuple(Vec<TypeExpr>),
    Arrow(TypeExpr, TypeExpr),
}

impl Expr {
    /// The expression inside any parentheses.
    pub fn ungrouped(&self) -> &Expr {
        let mut expr = self;
        while let ExprKind::Group(inner) = &**expr {
            expr = inner;
        }
        expr
    }

    /// The expressions directly inside this one, left to right.
    pub fn children(&self) -> Vec<&Expr> {
        use ExprKind::*;
        match &**self {
            Name(_) | Number(_) => Vec::new(),
            Tuple(parts) | List(parts) => parts.iter().collect(),
            Group(only) | Annotated(only, _) | Unary(_, only) | Lambda(_, only) | Fix(_, _, only) => vec![only],
            Binary(_, left, right) | Bind(_, left, right) | Let(_, left, right) | Then(left, right) => {
                vec![left, right]
            }
            Apply(head, arguments) => [head].into_iter().chain(arguments).collect(),
            If(guard, zero, other) => vec![guard, zero, &other.body],
            Case(subject, arms) => [subject].into_iter().chain(arms.iter().map(|(_, arm)| &arm.body)).collect(),
            Choice(bias, left, right) => [left].into_iter().chain(bias).chain([right]).collect(),
        }
    }

    /// This expression and all those inside it, outermost and leftmost first.
    pub fn descendants(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|expr| pending.extend(expr.children().into_iter().rev())))
    }
}

impl Pattern {
    /// The names that stand alone in the pattern: its variables, and its constructors without fields.
    pub fn names(&self) -> Vec<&Name> {
        let (mut names, mut pending) = (Vec::new(), vec![self]);
        while let Some(pattern) = pending.pop() {
            match &**pattern {
                PatternKind::Wildcard | PatternKind::Number(_) => {}
                PatternKind::Name(name, fields) if fields.is_empty() => names.push(name),
                PatternKind::Name(_, parts) | PatternKind::Tuple(parts) | PatternKind::List(parts) => {
                    pending.extend(parts.iter().rev());
                }
                PatternKind::Cons(head, tail) => pending.extend([tail, head]),
                PatternKind::Annotated(inner, _) => pending.push(inner),
            }
        }
        names
    }
}
