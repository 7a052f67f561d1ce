//! Checks patterns, and turns them into the tests from which a decision tree is built.

use super::checker::Checker;
use super::decision::{self, Failure};
use super::declarations::Global;
use super::messages;
use super::numbers::{Number, NumberId};
use super::scope::Mark;
use super::term::{LocalId, Operand, Term, TermKind};
use super::types::{Former, Ty};
use crate::base::diagnostic::{Diagnostic, Span, quoted};
use crate::base::number::Rational;
use crate::base::stack::with_stack;
use crate::calculus::{CONS, ConId, NIL};
use crate::frontend::cert::syntax::{Expr, ExprKind, Located, Name, Pattern, PatternKind};

pub type Test = Located<TestKind>;

pub enum TestKind {
    Anything,
    Variable(LocalId),
    Number(Rational),
    /// `false`, which like `else` takes all that is not `true`.
    NotZero,
    Tuple(Vec<Test>),
    Con(ConId, Vec<Test>),
}

impl<'a> Checker<'a> {
    pub fn case(&mut self, subject: Operand, ty: Ty, arms: &[(&'a Pattern, &'a Expr)], wanted: Ty, span: Span) -> Term {
        let (mut tests, mut bodies) = (Vec::new(), Vec::new());
        for &(pattern, body) in arms {
            let mark = self.scope.mark();
            tests.push(self.pattern(pattern, ty, mark));
            bodies.push(self.computation(body, wanted));
            self.scope.leave(mark);
        }
        let errors_before = self.errors.len();
        let term = self.matching(subject, &tests, bodies, span);
        if let (Some(error), Some((_, last))) = (self.errors.get_mut(errors_before), arms.last())
            && ends_in_case(last)
        {
            error.hints.push("a `case` inside an arm takes all later arms; put it in parentheses".to_owned());
        }
        term
    }

    pub fn matching(&mut self, subject: Operand, tests: &[Test], bodies: Vec<Term>, span: Span) -> Term {
        match decision::compile(tests, &self.declared, &mut self.match_steps_left) {
            Ok(matching) => return Term::new(span, TermKind::Match(subject, matching, bodies)),
            Err(Failure::Misses(example)) => {
                let what = if span.end <= subject.span.end { "pattern" } else { "`case`" };
                let error = Diagnostic::new(format!("this {what} can miss"));
                let place = Span { start: span.start, end: subject.span.end };
                self.report(|_| error.label(place, format!("nothing matches {}", quoted(&example))));
            }
            Err(Failure::TooLarge) => {
                let error = Diagnostic::new("these patterns need too many tests").label(span, "here");
                self.report(|_| error.hint("match a few parts at a time, in nested `case`s"));
            }
            // The clash of their types is reported.
            Err(Failure::IllTyped) => {}
        }
        self.erroneous(span).0
    }

    /// Checks a pattern against the type of what it matches, and brings its variables into scope.
    pub fn pattern(&mut self, pattern: &'a Pattern, ty: Ty, mark: Mark) -> Test {
        let span = pattern.span;
        let kind = match &**pattern {
            PatternKind::Annotated(inner, written) => {
                let annotation = self.value_annotation(written);
                self.types.flow(ty, annotation, span);
                return with_stack(|| self.pattern(inner, annotation, mark));
            }
            PatternKind::Wildcard => TestKind::Anything,
            PatternKind::Number(number) => {
                let subject = self.tested_number(ty, span);
                self.note_amount(subject, span);
                TestKind::Number(number.clone())
            }
            PatternKind::Name(name, fields) => self.named_pattern(name, fields, ty, mark, span),
            PatternKind::Cons(head, tail) => self.constructor_test(CONS, [head, tail], ty, mark, span),
            PatternKind::Tuple(parts) => {
                let types: Vec<_> = parts.iter().map(|_| self.types.unknown()).collect();
                let tuple = self.types.formed(Former::Tuple, &types);
                self.types.flow(ty, tuple, span);
                TestKind::Tuple(self.patterns(parts, types, mark))
            }
            PatternKind::List(elements) => {
                let element = self.types.unknown();
                let list = self.types.list(element);
                self.types.flow(ty, list, span);
                let tests = self.patterns(elements, vec![element; elements.len()], mark);
                let cell = |tail, head| TestKind::Con(CONS, vec![head, Test::new(span, tail)]);
                tests.into_iter().rfold(TestKind::Con(NIL, Vec::new()), cell)
            }
        };
        Test::new(span, kind)
    }

    fn patterns(&mut self, patterns: impl IntoIterator<Item = &'a Pattern>, types: Vec<Ty>, mark: Mark) -> Vec<Test> {
        with_stack(|| patterns.into_iter().zip(types).map(|(pattern, ty)| self.pattern(pattern, ty, mark)).collect())
    }

    fn tested_number(&mut self, ty: Ty, span: Span) -> NumberId {
        let (number, id) = self.types.number(Number::ANY);
        self.types.flow(ty, number, span);
        id
    }

    fn constructor_test(
        &mut self,
        id: ConId,
        fields: impl IntoIterator<Item = &'a Pattern>,
        ty: Ty,
        mark: Mark,
        span: Span,
    ) -> TestKind {
        let (types, built) = self.constructor_types(id);
        self.types.flow(ty, built, span);
        TestKind::Con(id, self.patterns(fields, types, mark))
    }

    fn named_pattern(&mut self, name: &'a Name, fields: &'a [Pattern], ty: Ty, mark: Mark, span: Span) -> TestKind {
        match self.declared.global(&name.text, self.in_prelude) {
            Some(Global::Constructor(id)) => {
                let count = self.declared.constructors[id.0].fields.len();
                if count == fields.len() {
                    return self.constructor_test(id, fields, ty, mark, span);
                }
                let headline = format!("{} has {}", quoted(&name.text), messages::counted(count, "field"));
                self.report(|_| Diagnostic::new(headline).label(span, format!("this pattern has {}", fields.len())));
            }
            Some(Global::Truth(truth)) if fields.is_empty() => {
                self.tested_number(ty, span);
                return if truth { TestKind::Number(Rational::ZERO) } else { TestKind::NotZero };
            }
            _ if !fields.is_empty() || messages::is_misspelt_constructor(self, &name.text) => {
                self.report(|checker| messages::unknown_constructor(checker, name));
            }
            _ => {
                if self.scope.is_bound_since(mark, &name.text) {
                    let error = Diagnostic::new(format!("{} is bound twice", quoted(&name.text)));
                    let hint = "give the second another name, and compare the two with `=`";
                    self.report(|_| error.label(span, "again here").hint(hint));
                }
                return TestKind::Variable(self.scope.bind(&name.text, ty, false));
            }
        }
        // The body may still use the variables.
        let types = fields.iter().map(|_| self.types.unknown()).collect();
        self.patterns(fields, types, mark);
        TestKind::Anything
    }
}

fn ends_in_case(mut body: &Expr) -> bool {
    loop {
        body = match &**body {
            ExprKind::Case(..) => return true,
            ExprKind::Then(_, rest) | ExprKind::Bind(_, _, rest) | ExprKind::Let(_, _, rest) => rest,
            ExprKind::If(_, _, other) => &other.body,
            _ => return false,
        };
    }
}
