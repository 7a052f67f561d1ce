//! The grammar, as chumsky combinators over tokens.
//!
//! Only a binding is found by backtracking: `(a, b) <- e` is tried as a pattern first. Everywhere else one token
//! decides, and [`after`] commits to that decision, so that a slip deep in a program costs linear time.

use chumsky::input::MappedInput;
use chumsky::prelude::*;

use super::slips::{Unexpected, Wanted};
use super::token::{Lexeme, Token, Word};
use super::tree::*;
use crate::base::diagnostic::Span;
use crate::base::number::{Integer, Rational};
use crate::base::work;
use crate::calculus::Comparison;

type Tokens<'t> = MappedInput<'t, Token<'t>, SimpleSpan, &'t [Lexeme<'t>]>;
type Extra = extra::Err<Unexpected>;
type Rule<'t, T> = Boxed<'t, 't, Tokens<'t>, T, Extra>;

pub struct Grammar<'t>(Rule<'t, Declaration>);

impl<'t> Grammar<'t> {
    pub fn new() -> Self {
        Grammar(declaration())
    }

    pub fn declaration(&self, tokens: &'t [Lexeme<'t>]) -> Result<Declaration, Unexpected> {
        let end = tokens.last().map_or(0, |(_, span)| span.end);
        self.0.parse(tokens.split_token_span((end..end).into())).into_result().map_err(|errors| errors[0])
    }
}

fn place(span: SimpleSpan) -> Span {
    Span { start: span.start, end: span.end }
}

fn word<'t>(word: Word) -> impl Parser<'t, Tokens<'t>, Span, Extra> + Clone {
    // Once the time is up no word matches, and the parser soon fails.
    just(Token::Word(word)).filter(|_| work::goes_on()).map_with(|_, extra| place(extra.span()))
}

fn name<'t>() -> Rule<'t, Name> {
    select! { Token::Name(text) => text }
        .map_with(|text: &str, extra| Name { text: text.to_owned(), span: place(extra.span()) })
        .labelled(Wanted::Name)
        .boxed()
}

fn number<'t>() -> Rule<'t, Rational> {
    let exact = |literal: &str| {
        let (whole, places) = literal.split_once('.').unwrap_or((literal, ""));
        let digits: Integer = format!("{whole}{places}").parse().expect("the lexer passes only digits");
        Rational::from_parts_signed(digits, Integer::from(10).pow(places.len()))
    };
    select! { Token::Number(literal) => literal }.map(exact).boxed()
}

fn located<'t, T: 't>(node: impl Parser<'t, Tokens<'t>, T, Extra> + 't) -> Rule<'t, Located<T>> {
    node.map_with(|node, extra| Located::new(place(extra.span()), node)).boxed()
}

/// An optional part that must be whole once its first word is there.
fn after<'t, T: 't>(first: Word, rest: Rule<'t, T>) -> Rule<'t, Option<T>> {
    word(first).ignore_then(rest).map(Some).or(word(first).not().map(|()| None)).boxed()
}

fn many<'t, T: 't>(at_least: usize, item: &Rule<'t, T>) -> Rule<'t, Vec<T>> {
    item.clone().repeated().at_least(at_least).collect().boxed()
}

fn bracketed<'t, T: 't>(open: Word, item: Rule<'t, T>, close: Word) -> Rule<'t, Vec<T>> {
    item.separated_by(word(Word::Comma)).collect().delimited_by(word(open), word(close)).boxed()
}

/// `[|] item | item | ...`, which takes every `|` that follows.
fn alternatives<'t, T: 't>(item: Rule<'t, T>) -> Rule<'t, Vec<T>> {
    item.separated_by(word(Word::Bar)).allow_leading().at_least(1).collect().then_ignore(word(Word::Bar).not()).boxed()
}

fn annotate<T>(inner: Located<T>, ty: Option<TypeExpr>, wrap: fn(Located<T>, TypeExpr) -> T) -> Located<T> {
    match ty {
        Some(ty) => Located::new(inner.span, wrap(inner, ty)),
        None => inner,
    }
}

/// The only item, or `several` of them.
fn one_or<T>(items: Vec<Located<T>>, span: SimpleSpan, several: fn(Vec<Located<T>>) -> T) -> Located<T> {
    match <[_; 1]>::try_from(items) {
        Ok([only]) => only,
        Err(items) => Located::new(place(span), several(items)),
    }
}

/// A type, and a type that needs no parentheses as a parameter.
fn types<'t>() -> (Rule<'t, TypeExpr>, Rule<'t, TypeExpr>) {
    let atom = |whole: Rule<'t, TypeExpr>| {
        let unit = located(just(Token::Number("1")).map(|_| TypeKind::Tuple(Vec::new())));
        let named = located(name().map(|name| TypeKind::Name(name, Vec::new())));
        let group = bracketed(Word::Open, whole, Word::Close)
            .map_with(|parts, extra| one_or(parts, extra.span(), TypeKind::Tuple));
        choice((unit, named, group)).labelled(Wanted::Type).boxed()
    };
    let whole = recursive(|whole| {
        let whole = whole.boxed();
        let atom = atom(whole.clone());
        let applied = recursive(|applied| {
            let prefix = name().filter(|name| matches!(name.text.as_str(), "U" | "F" | "list"));
            let prefixed = prefix.then(applied).map(|(name, inner)| TypeKind::Name(name, vec![inner]));
            let other = name().filter(|name| !matches!(name.text.as_str(), "U" | "F" | "list"));
            let named = other.then(many(0, &atom)).map(|(name, parameters)| TypeKind::Name(name, parameters));
            located(prefixed.or(named)).or(atom).labelled(Wanted::Type).boxed()
        });
        let product = applied.separated_by(word(Word::Star)).at_least(1).collect();
        let product = product.map_with(|parts, extra| one_or(parts, extra.span(), TypeKind::Tuple));
        product.then(after(Word::Arrow, whole)).map(|(from, to): (TypeExpr, Option<TypeExpr>)| match to {
            Some(to) => Located::new(from.span.to(to.span), TypeKind::Arrow(from, to)),
            None => from,
        })
    })
    .boxed();
    (whole.clone(), atom(whole))
}

/// The rules that expressions and declarations share.
#[derive(Clone)]
struct Parts<'t> {
    annotation: Rule<'t, Option<TypeExpr>>,
    pattern: Rule<'t, Pattern>,
    parameter: Rule<'t, Pattern>,
}

fn parts<'t>(ty: Rule<'t, TypeExpr>) -> Parts<'t> {
    let annotation = after(Word::Colon, ty);
    let atom = |whole: Rule<'t, Pattern>| {
        let item = whole.then(annotation.clone()).map(|(inner, ty)| annotate(inner, ty, PatternKind::Annotated));
        let group = bracketed(Word::Open, item.clone().boxed(), Word::Close)
            .map_with(|parts, extra| one_or(parts, extra.span(), PatternKind::Tuple));
        let plain = located(choice((
            name().map(|name| PatternKind::Name(name, Vec::new())),
            word(Word::Wildcard).map(|_| PatternKind::Wildcard),
            number().map(PatternKind::Number),
            bracketed(Word::OpenList, item.boxed(), Word::CloseList).map(PatternKind::List),
        )));
        plain.or(group).labelled(Wanted::Pattern).boxed()
    };
    let pattern = recursive(|whole| {
        let whole = whole.boxed();
        let atom = atom(whole.clone());
        let applied = located(name().then(many(0, &atom)).map(|(name, fields)| PatternKind::Name(name, fields)));
        let head = applied.or(atom).labelled(Wanted::Pattern);
        head.then(after(Word::Cons, whole)).map(|(head, tail): (Pattern, Option<Pattern>)| match tail {
            Some(tail) => Located::new(head.span.to(tail.span), PatternKind::Cons(head, tail)),
            None => head,
        })
    })
    .boxed();
    Parts { parameter: atom(pattern.clone()), pattern, annotation }
}

fn atom<'t>(parts: &Parts<'t>, sequence: &Rule<'t, Expr>) -> Rule<'t, Expr> {
    let item = sequence.clone().then(parts.annotation.clone());
    let item = item.map(|(inner, ty)| annotate(inner, ty, ExprKind::Annotated)).boxed();
    let group = bracketed(Word::Open, item.clone(), Word::Close).map(|items| match <[_; 1]>::try_from(items) {
        Ok([only]) => ExprKind::Group(only),
        Err(items) => ExprKind::Tuple(items),
    });
    let list = bracketed(Word::OpenList, item, Word::CloseList).map(ExprKind::List);
    let name = select! { Token::Name(text) => ExprKind::Name(text.to_owned()) };
    located(choice((name, number().map(ExprKind::Number), group, list)).labelled(Wanted::Expression))
}

fn binary(operator: Binary, left: Expr, right: Expr) -> Expr {
    Located::new(left.span.to(right.span), ExprKind::Binary(operator, left, right))
}

fn operator<'t, T: Copy + 't>(table: &'static [(Word, T)]) -> Rule<'t, T> {
    let meaning = |token| table.iter().find(|(word, _)| Token::Word(*word) == token).map(|(_, meaning)| *meaning);
    chumsky::primitive::select(move |token, _| meaning(token)).boxed()
}

fn leftwards<'t>(table: &'static [(Word, Binary)], operand: Rule<'t, Expr>) -> Rule<'t, Expr> {
    let rest = operator(table).then(operand.clone()).repeated();
    operand.foldl(rest, |left, (operator, right)| binary(operator, left, right)).boxed()
}

/// `left`, with at most one operator and `right` after it.
fn once<'t>(left: Rule<'t, Expr>, table: &'static [(Word, Binary)], right: Rule<'t, Expr>) -> Rule<'t, Expr> {
    let join = |(left, rest)| match rest {
        Some((operator, right)) => binary(operator, left, right),
        None => left,
    };
    left.then(operator(table).then(right).or_not()).map(join).boxed()
}

fn prefixed<'t>(table: &'static [(Word, Unary)], operand: Rule<'t, Expr>, plain: Rule<'t, Expr>) -> Rule<'t, Expr> {
    let applied = operator(table).then(operand).map(|(operator, operand)| ExprKind::Unary(operator, operand));
    located(applied).or(plain).labelled(Wanted::Expression).boxed()
}

const KEYWORD_OPERATORS: &[(Word, Unary)] =
    &[(Word::Produce, Unary::Produce), (Word::Thunk, Unary::Thunk), (Word::Force, Unary::Force)];
const POWERS: &[(Word, Binary)] = &[(Word::Caret, Binary::Arithmetic(Arithmetic::Power))];
const PRODUCTS: &[(Word, Binary)] = &[
    (Word::Star, Binary::Arithmetic(Arithmetic::Multiply)),
    (Word::Slash, Binary::Arithmetic(Arithmetic::Divide)),
    (Word::Div, Binary::Arithmetic(Arithmetic::Div)),
    (Word::Mod, Binary::Arithmetic(Arithmetic::Mod)),
];
const SUMS: &[(Word, Binary)] =
    &[(Word::Plus, Binary::Arithmetic(Arithmetic::Add)), (Word::Minus, Binary::Arithmetic(Arithmetic::Subtract))];
const LISTS: &[(Word, Binary)] = &[(Word::Cons, Binary::Cons), (Word::Append, Binary::Append)];
pub const COMPARISONS: &[(Word, Binary)] = &[
    (Word::Equal, Binary::Compare(Comparison::Equal)),
    (Word::NotEqual, Binary::Compare(Comparison::NotEqual)),
    (Word::Less, Binary::Compare(Comparison::Less)),
    (Word::LessOrEqual, Binary::Compare(Comparison::LessOrEqual)),
    (Word::Greater, Binary::Compare(Comparison::Greater)),
    (Word::GreaterOrEqual, Binary::Compare(Comparison::GreaterOrEqual)),
];

/// Everything from application, the tightest, to `or`.
fn operators<'t>(atom: &Rule<'t, Expr>) -> Rule<'t, Expr> {
    let head = prefixed(KEYWORD_OPERATORS, atom.clone(), atom.clone());
    let application = head.then(many(0, atom)).map(|(head, arguments)| match arguments.last() {
        Some(last) => Located::new(head.span.to(last.span), ExprKind::Apply(head, arguments)),
        None => head,
    });
    let signed = recursive(|signed| {
        let signed = signed.boxed();
        prefixed(&[(Word::Minus, Unary::Negate)], signed.clone(), once(application.boxed(), POWERS, signed))
    });
    let sum = leftwards(SUMS, leftwards(PRODUCTS, signed.boxed()));
    let list = recursive(|list| once(sum, LISTS, list.boxed())).boxed();
    let comparison = once(list.clone(), COMPARISONS, list);
    let negation = recursive(|negation| prefixed(&[(Word::Not, Unary::Not)], negation.boxed(), comparison));
    leftwards(&[(Word::Or, Binary::Or)], leftwards(&[(Word::And, Binary::And)], negation.boxed()))
}

/// An expression. Its last body takes in any `;` that follows, unless `stops_at_semicolon`.
fn expression<'t>(parts: &Parts<'t>, sequence: &Rule<'t, Expr>, stops_at_semicolon: bool) -> Rule<'t, Expr> {
    let atom = atom(parts, sequence);
    recursive(|expression| {
        let expression = expression.boxed();
        let body = if stops_at_semicolon { expression.clone() } else { sequence.clone() };
        let branch = |keyword| word(keyword).then(body.clone()).map(|(keyword, body)| Branch { keyword, body });
        let annotated_body = parts.annotation.clone().then_ignore(word(Word::Dot)).then(body.clone()).boxed();

        let lambda = word(Word::Lambda).ignore_then(many(1, &parts.parameter)).then(annotated_body.clone());
        let lambda = lambda.map(|(mut parameters, (ty, body))| {
            let last = parameters.pop().map(|last| annotate(last, ty, PatternKind::Annotated));
            parameters.extend(last);
            ExprKind::Lambda(parameters, body)
        });
        let fix = word(Word::Fix).ignore_then(name()).then(annotated_body);
        let fix = fix.map(|(name, (ty, body))| ExprKind::Fix(name, ty, body));
        let named = word(Word::Let).ignore_then(parts.pattern.clone()).then_ignore(word(Word::Equal));
        let named = named.then(sequence.clone()).then_ignore(word(Word::In)).then(body.clone());
        let named = named.map(|((pattern, value), body)| ExprKind::Let(pattern, value, body));
        let test = word(Word::If).ignore_then(expression.clone()).then_ignore(word(Word::Then));
        let test = test.then(sequence.clone()).then(branch(Word::Else));
        let test = test.map(|((guard, zero), other)| ExprKind::If(guard, zero, other));
        let arms = alternatives(parts.pattern.clone().then(branch(Word::Yields)).boxed());
        let case = word(Word::Case).ignore_then(expression.clone()).then_ignore(word(Word::Of)).then(arms);
        let case = case.map(|(subject, arms)| ExprKind::Case(subject, arms));

        let bias = word(Word::Choice).map(|_| None).or(word(Word::BiasedChoice).ignore_then(atom.clone()).map(Some));
        let plain = operators(&atom).then(bias.then(expression).or_not()).map(|(left, rest)| match rest {
            Some((bias, right)) => Located::new(left.span.to(right.span), ExprKind::Choice(bias, left, right)),
            None => left,
        });
        let keyword = located(choice((lambda.boxed(), fix.boxed(), named.boxed(), test.boxed(), case.boxed())));
        plain.or(keyword).labelled(Wanted::Expression).boxed()
    })
    .boxed()
}

fn sequence<'t>(parts: &Parts<'t>) -> Rule<'t, Expr> {
    recursive(|sequence| {
        let sequence = sequence.boxed();
        let binding = parts.pattern.clone().then_ignore(word(Word::Bind)).then(expression(parts, &sequence, true));
        let binding = binding.then_ignore(word(Word::Semicolon)).then(sequence.clone());
        let binding = located(binding.map(|((pattern, value), rest)| ExprKind::Bind(pattern, value, rest)));
        let statement = expression(parts, &sequence, false).then(after(Word::Semicolon, sequence));
        let statement = statement.map(|(first, rest)| match rest {
            Some(rest) => Located::new(first.span.to(rest.span), ExprKind::Then(first, rest)),
            None => first,
        });
        binding.or(statement).labelled(Wanted::Expression).boxed()
    })
    .boxed()
}

fn assumption<'t>(atom: Rule<'t, Expr>, sequence: Rule<'t, Expr>) -> Rule<'t, Assume> {
    let subject = sequence.clone().delimited_by(word(Word::OpenList), word(Word::CloseList));
    let at_most = word(Word::LessOrEqual).ignore_then(sequence).map(Statement::MeanAtMost);
    let growth = word(Word::Equal).then(just(Token::Name("O"))).ignore_then(atom.clone()).map(Statement::MeanGrowsAs);
    let mean = just(Token::Name("E")).ignore_then(subject).then(at_most.or(growth));
    let order = just(Token::Name("order")).ignore_then(atom).map(|subject| (subject, Statement::Order));
    mean.or(order)
        .map_with(|(subject, statement), extra| Assume { span: place(extra.span()), subject, statement })
        .boxed()
}

fn declaration<'t>() -> Rule<'t, Declaration> {
    let (ty, field) = types();
    let parts = parts(ty);
    let sequence = sequence(&parts);

    let head = word(Word::Def).ignore_then(name()).then(many(0, &parts.parameter)).then(parts.annotation.clone());
    let def = head.then_ignore(word(Word::Equal)).then(sequence.clone()).map(|(((name, parameters), ty), body)| {
        let mut body = annotate(body, ty, ExprKind::Annotated);
        if !parameters.is_empty() {
            body = Located::new(name.span.to(body.span), ExprKind::Lambda(parameters, body));
        }
        Declaration::Def(name, body)
    });
    let param = word(Word::Param).ignore_then(name()).then_ignore(word(Word::Colon)).then(name());
    let param = param.map(|(name, range)| Declaration::Param(name, range));
    let constructors = alternatives(name().then(many(0, &field)).boxed());
    let data = word(Word::Type).ignore_then(name()).then(many(0, &name())).then_ignore(word(Word::Equal));
    let data = data.then(constructors).map(|((name, parameters), constructors)| {
        Declaration::Type(TypeDeclaration { name, parameters, constructors })
    });
    let assume = word(Word::Assume).ignore_then(assumption(atom(&parts, &sequence), sequence)).map(Declaration::Assume);
    choice((def.boxed(), param.boxed(), data.boxed(), assume.boxed())).boxed()
}
