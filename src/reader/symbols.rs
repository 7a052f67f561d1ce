//! Sorts the names of a text into sizes, abbreviations and symbols, and gives each symbol its range.
//!
//! In `T(n) = 1 + pT(n+1) + qT(n-1); T(N) = 0; q = 1 - p`, the size is `n`, `q` is an abbreviation, `N` is a whole
//! number and `0 < p < 1`.

use std::collections::{BTreeMap, BTreeSet};

use super::Request;
use super::lower::{Lowered, Lowering};
use super::parser::ambiguous;
use super::statements::Text;
use super::token::Builtin;
use super::tree::{Aside, Node, Op, Statement};
use crate::algebra::{Cond, Expr, PathCondition, Sort, Var};
use crate::base::diagnostic::{Diagnostic, quoted};
use crate::notation::formula::Comparison;

pub struct Vocabulary {
    /// For each statement, the names on its left that range over all whole numbers.
    pub patterns: Vec<BTreeSet<String>>,
    pub symbols: Vec<Var>,
    /// What the text says of the symbols, beyond their sorts.
    pub facts: Vec<Cond>,
}

/// The names in the indices of a left side, each with its unknown and its position.
fn indices(statement: &Statement) -> Vec<(&str, (&str, usize))> {
    let free: Vec<_> = statement.left.free_names().into_iter().filter_map(Node::name).collect();
    let mut found = Vec::new();
    for call in statement.left.all() {
        let Op::Call(unknown) = &call.op else { continue };
        for (position, argument) in call.parts.iter().enumerate() {
            let names = argument.free_names().into_iter().filter_map(Node::name).filter(|name| free.contains(name));
            found.extend(names.map(|name| (name, (unknown.as_str(), position))));
        }
    }
    found
}

/// The names that index a recursive equation. Of two in one position, a capital is a wall, as in `T(N) = T(N-1) + 1`.
fn sizes(statements: &[Statement], request: &Request) -> Lowered<BTreeSet<String>> {
    let is_recursive = |statement: &&Statement| statement.right.has_call() || !statement.left.is_call();
    let recursive: BTreeSet<_> = statements.iter().filter(is_recursive).flat_map(indices).collect();
    let all: BTreeSet<_> = statements.iter().flat_map(indices).collect();
    if let Some(name) = request.sizes.iter().find(|name| !all.iter().any(|(other, _)| other == name)) {
        return Err(Diagnostic::new(format!("--param names {}, which is no index on a left side", quoted(name))));
    }
    let rank = |name: &str| (request.sizes.iter().any(|size| size == name), name.starts_with(char::is_lowercase));
    let is_wall = |name: &str| {
        let mut places = recursive.iter().filter(|(other, _)| *other == name);
        places.all(|(_, place)| recursive.iter().any(|(rival, at)| at == place && rank(rival) > rank(name)))
    };
    let mut sizes: BTreeSet<_> = recursive.iter().map(|(name, _)| *name).filter(|name| !is_wall(name)).collect();
    sizes.extend(request.sizes.iter().map(String::as_str));
    // A position that no size indexes belongs to a plain definition, such as `f(x) = x^2`.
    let is_plain = |place: &(&str, usize)| !all.iter().any(|(name, at)| at == place && sizes.contains(name));
    let plain: Vec<_> = all.iter().filter(|(_, place)| is_plain(place)).map(|(name, _)| *name).collect();
    Ok(sizes.into_iter().chain(plain).map(String::from).collect())
}

/// The name and the value of `q = 1 - p`, or of `p + q = 1`.
fn abbreviation(condition: &Node) -> Option<(String, Node)> {
    let (Op::Compare(Comparison::Equal), [left, right]) = (&condition.op, &condition.parts[..]) else { return None };
    let (name, value) = match (&left.op, &left.parts[..]) {
        (Op::Add, [others @ .., last]) => {
            let others = others.iter().map(|other| Node::of(Op::Neg, vec![other.clone()]));
            (last.name()?, Node::of(Op::Add, [right.clone()].into_iter().chain(others).collect()))
        }
        _ => (left.name()?, right.clone()),
    };
    (!value.mentions(name)).then(|| (name.to_owned(), value))
}

/// Says whether the tree has stayed within the budget of new nodes.
fn expand(node: &mut Node, name: &str, value: &Node, budget: &mut usize) -> bool {
    if node.name() == Some(name) {
        let Some(left) = budget.checked_sub(value.all().count()) else { return false };
        (*budget, *node) = (left, Node { span: node.span, ..value.clone() });
        return true;
    }
    let skipped = usize::from(matches!(&node.op, Op::Fold(_, index) if index == name));
    node.parts.iter_mut().skip(skipped).all(|part| expand(part, name, value, budget))
}

/// Drops `n = 2^k` beside an equation. Read at every size, the equation still says the same at the powers.
fn drop_powers(text: &mut Text, sizes: &BTreeSet<String>, lowering: &mut Lowering) -> Lowered<()> {
    let is_power = |node: &Node| {
        let (Op::Compare(Comparison::Equal), [size, power]) = (&node.op, &node.parts[..]) else { return false };
        size.name().is_some_and(|size| sizes.contains(size))
            && power.op == Op::Pow
            && power.parts[1].name().is_some_and(|exponent| !sizes.contains(exponent))
    };
    if let Some(guard) =
        text.statements.iter().flat_map(|one| &one.guards).flat_map(Node::all).find(|node| is_power(node))
    {
        return Err(Diagnostic::new("a case cannot be for the powers of a number").label(guard.span, "here"));
    }
    while let Some(at) = text.asides.iter().position(|aside| is_power(&aside.condition)) {
        let condition = text.asides.remove(at).condition;
        let exponent = condition.parts[1].parts[1].name().unwrap_or_default();
        if text.statements.iter().flat_map(Statement::nodes).any(|node| node.mentions(exponent)) {
            let fault =
                Diagnostic::new(format!("{} depends on the size", quoted(exponent))).label(condition.span, "by this");
            return Err(fault.hint("write a logarithm in its place"));
        }
        text.asides.retain(|aside| !aside.condition.mentions(exponent));
        let written = quoted(lowering.source(condition.span));
        lowering.conventions.add(format!("{written} is not needed, as the equation is read at every size"));
    }
    Ok(())
}

/// Ties each aside about an index to its equations, and gives the others.
fn attach(text: &mut Text, sizes: &BTreeSet<String>) -> Lowered<Vec<Node>> {
    let mut others = Vec::new();
    let unguarded: Vec<_> = text.statements.iter().map(|statement| statement.guards.is_empty()).collect();
    let mut is_claimed = vec![false; unguarded.len()];
    for Aside { condition, beside } in std::mem::take(&mut text.asides) {
        let is_about = |at: &usize, is_size: &dyn Fn(&str) -> bool| {
            indices(&text.statements[*at]).iter().any(|(name, _)| is_size(name) && condition.mentions(name))
        };
        let is_size = |name: &str| sizes.contains(name);
        // `T(k) = 1 for k < 2` has an index of its own.
        let is_local = |name: &str| {
            let mut elsewhere = text.statements.iter().enumerate().filter(|(at, _)| !beside.contains(at));
            let is_bounded = matches!(condition.op, Op::Compare(Comparison::Less | Comparison::LessOrEqual) | Op::Or);
            is_size(name)
                || (is_bounded
                    && name.starts_with(char::is_lowercase)
                    && !elsewhere.any(|(_, other)| other.nodes().any(|node| node.mentions(name))))
        };
        let mut owners: Vec<_> = beside.clone().filter(|at| is_about(at, &is_local)).collect();
        owners.iter().for_each(|at| is_claimed[*at] = true);
        if owners.is_empty() {
            owners = (0..unguarded.len())
                .filter(|at| unguarded[*at] && !is_claimed[*at] && is_about(at, &is_size))
                .collect();
        }
        if owners.is_empty() && sizes.iter().any(|size| condition.mentions(size)) {
            return Err(Diagnostic::new("a condition belongs to no equation").label(condition.span, "this one"));
        }
        owners.iter().for_each(|at| text.statements[*at].guards.push(condition.clone()));
        others.extend(owners.is_empty().then_some(condition));
    }
    Ok(others)
}

/// Puts each abbreviation in place, and gives the conditions that are left. `--set` overrides one.
fn abbreviate(statements: &mut [Statement], mut asides: Vec<Node>, request: &Request) -> Lowered<Vec<Node>> {
    let mut budget = 200_000;
    while let Some((at, (name, value))) =
        asides.iter().enumerate().find_map(|(at, aside)| Some((at, abbreviation(aside)?)))
    {
        let span = asides.remove(at).span;
        if request.set.iter().any(|(fixed, _)| *fixed == name) {
            continue;
        }
        let sides =
            statements.iter_mut().flat_map(|one| [&mut one.left, &mut one.right].into_iter().chain(&mut one.guards));
        let mut nodes: Vec<_> = sides.chain(&mut asides).collect();
        if !nodes.iter().any(|node| node.mentions(&name)) {
            let fault = Diagnostic::new(format!("{} is given a value, but no equation uses it", quoted(&name)));
            return Err(fault.label(span, "here").hint("a base case has an index, as in `T(0) = 1`"));
        }
        if !nodes.iter_mut().all(|node| expand(node, &name, &value, &mut budget)) {
            return Err(
                Diagnostic::new("the abbreviations are too large once written out").label(span, "with this one")
            );
        }
    }
    Ok(asides)
}

/// Whether the name is a term, perhaps negated, of the sum or all of it.
fn is_term(node: &Node, name: &str) -> bool {
    node.name() == Some(name)
        || (matches!(node.op, Op::Add | Op::Neg) && node.parts.iter().any(|part| is_term(part, name)))
}

fn is_complement(node: &Node, name: &str) -> bool {
    let subtracts = |part: &Node| part.op == Op::Neg && is_term(part, name);
    node.op == Op::Add && node.parts.contains(&Node::int(1, node.span)) && node.parts.iter().any(subtracts)
}

fn has_outside_complement(node: &Node, name: &str) -> bool {
    node.name() == Some(name)
        || (!is_complement(node, name) && node.parts.iter().any(|part| has_outside_complement(part, name)))
}

fn sort(name: &str, statements: &[Statement]) -> Sort {
    let nodes = || statements.iter().flat_map(Statement::nodes).flat_map(Node::all);
    let counts = |node: &Node| match node.op {
        Op::Call(_) | Op::Apply(Builtin::Factorial | Builtin::Binomial | Builtin::Harmonic) => {
            node.parts.iter().any(|part| is_term(part, name))
        }
        Op::Fold(function, _) => function != Builtin::Integral && node.parts[1..].iter().any(|end| is_term(end, name)),
        _ => false,
    };
    let is_wall = statements.iter().flat_map(indices).any(|(other, _)| other == name);
    let bounds = |node: &Node| {
        matches!(node.op, Op::Compare(_))
            && node.parts.iter().any(|side| is_term(side, name))
            && node.free_names().len() > 1
    };
    if is_wall || nodes().any(|node| counts(node) || bounds(node)) {
        return Sort::Nat;
    }
    let products = nodes().filter(|node| node.op == Op::Mul && node.has_call());
    let factors = products.flat_map(|product| &product.parts).filter(|factor| !factor.has_call());
    let weights: Vec<_> = factors.chain(nodes().filter(|node| node.is_call()).flat_map(|call| &call.parts)).collect();
    // In `x = 1 - p + p x²`, the toll is the weight of having no children.
    let scalar_sides =
        statements.iter().filter(|one| one.left.is_call() && one.left.parts.is_empty()).map(|one| &one.right);
    let has_complement =
        weights.iter().copied().chain(scalar_sides).flat_map(Node::all).any(|node| is_complement(node, name));
    if has_complement && weights.iter().any(|weight| has_outside_complement(weight, name)) {
        Sort::Probability
    } else {
        Sort::Positive
    }
}

/// The sort that holds just the values that the conditions on this one name allow, if there is one.
fn stated_sort(name: &str, conditions: &[Node], lowering: &mut Lowering) -> Option<Sort> {
    let var = Var::fresh(name, Sort::Real);
    let own = conditions.iter().filter(|node| node.free_names().iter().all(|other| other.name() == Some(name)));
    let conds: Vec<_> = lowering
        .with(vec![(name.to_owned(), Expr::var(&var))], |inner| own.filter_map(|node| inner.cond(node).ok()).collect());
    let (facts, value) = (PathCondition::of(&conds), Expr::var(&var));
    match () {
        () if facts.is_positive(&value) && facts.is_positive(&(Expr::one() - &value)) => Some(Sort::Probability),
        () if facts.is_positive(&value) => None,
        () if facts.is_non_negative(&value) => Some(Sort::NonNegative),
        () => facts.proves(&value.at_most(&Expr::zero())).then_some(Sort::Real),
    }
}

/// Rewrites the statements, and binds each symbol and each name of `--set` in the scope.
pub fn declare(text: &mut Text, request: &Request, lowering: &mut Lowering) -> Lowered<Vocabulary> {
    let sizes = sizes(&text.statements, request)?;
    drop_powers(text, &sizes, lowering)?;
    let asides = attach(text, &sizes)?;
    let statements = &mut text.statements;
    let conditions = abbreviate(statements, asides, request)?;
    let own = |statement: &Statement| {
        let is_pattern = |name: &&str| {
            sizes.contains(*name)
                || statement
                    .guards
                    .iter()
                    .any(|guard| guard.mentions(name) && !sizes.iter().any(|size| guard.mentions(size)))
        };
        indices(statement).into_iter().map(|(name, _)| name).filter(is_pattern).map(String::from).collect()
    };
    let patterns: Vec<BTreeSet<String>> = statements.iter().map(own).collect();

    let (mut order, mut places) = (Vec::new(), BTreeMap::new());
    for (statement, patterns) in statements.iter().zip(&patterns) {
        let indices = statement
            .nodes()
            .flat_map(Node::all)
            .filter_map(|node| if let Op::Fold(_, index) = &node.op { Some(index.as_str()) } else { None });
        let indices: BTreeSet<_> = indices.collect();
        for node in statement.nodes().flat_map(Node::free_names) {
            let Some(name) = node.name().filter(|name| !patterns.contains(*name)) else { continue };
            if indices.contains(name) {
                let fault = Diagnostic::new(format!("the index {} is used outside its sum", quoted(name)));
                return Err(fault
                    .label(node.span, "here")
                    .hint("a sum ends at the next `+` or `-`; put its term in brackets"));
            }
            if sizes.contains(name) {
                let fault = Diagnostic::new(format!("the size {} is not on the left of this equation", quoted(name)));
                return Err(fault
                    .label(node.span, "so it has no value here")
                    .label(statement.left.span, "the left side"));
            }
            if places.insert(name, node.span).is_none() {
                order.push(name);
            }
        }
    }
    lowering.taken.extend(order.iter().map(|name| (*name).to_owned()).chain(patterns.iter().flatten().cloned()));
    if let Some((name, _)) = request.set.iter().find(|(name, _)| !lowering.taken.contains(name)) {
        return Err(Diagnostic::new(format!("--set fixes {}, which the recurrence does not have", quoted(name))));
    }
    let mut symbols = Vec::new();
    for name in order {
        let sort = match sort(name, statements) {
            Sort::Nat => Sort::Nat,
            usual => stated_sort(name, &conditions, lowering).unwrap_or(usual),
        };
        let value = match request.set.iter().find(|(fixed, _)| fixed == name) {
            Some((_, value)) if sort == Sort::Nat && !value.is_int() => {
                let fault = Diagnostic::new(format!("--set gives {} a value that is not whole", quoted(name)));
                return Err(fault.label(places[name], "it counts or indexes here"));
            }
            Some((_, value)) => Expr::rational(value.clone()),
            None => {
                let symbol = Var::fresh(name, sort);
                symbols.push(symbol.clone());
                Expr::var(&symbol)
            }
        };
        if let Some(size) = sizes.iter().find(|size| size.eq_ignore_ascii_case(name)).filter(|_| sort != Sort::Nat) {
            let (symbol, size) = (quoted(name), quoted(size));
            let mut calls = statements.iter().flat_map(|one| one.right.all()).filter(|node| node.is_call());
            if let Some(call) = calls.find(|call| call.mentions(name) && !sizes.iter().any(|size| call.mentions(size)))
            {
                let fault = Diagnostic::new(format!("{symbol} is not the size {size}"))
                    .label(call.span, "but stands for it here");
                return Err(fault.hint("spell the size in one way, or give the symbol another letter"));
            }
            lowering.conventions.add(format!("{symbol} is a constant, and not the size {size}"));
        }
        if name == "e" && value.as_var().is_some() {
            lowering.conventions.add("`e` is a symbol like any other, so the results hold for Euler's number too");
        }
        lowering.scope.push((name.to_owned(), value));
    }
    let mut facts = Vec::new();
    for condition in &conditions {
        let written = lowering.source(condition.span);
        if condition.op == Op::Or
            && condition.parts.len() == 2
            && written.contains(',')
            && !written.contains('{')
            && !written.contains(", ")
        {
            return Err(ambiguous(
                written,
                condition.span,
                "write `1.5` with a point, or a space after the comma of a list",
            ));
        }
        let cond = PathCondition::default().simplify_cond(&lowering.cond(condition)?);
        facts.extend((cond != Cond::TRUE).then_some(cond));
        if PathCondition::of(&facts).is_contradictory() {
            let fault = Diagnostic::new("a condition on the symbols cannot hold");
            return Err(fault.label(condition.span, "this contradicts a value or a range that they have"));
        }
    }
    Ok(Vocabulary { patterns, symbols, facts })
}
