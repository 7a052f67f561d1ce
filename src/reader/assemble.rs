//! Puts the statements of a text together into a system.
//!
//! `T(n) = 2T(n/2) + n; T(1) = 0` becomes `T(n) = ite(n = 1, 0, 2T(⌊n/2⌋) + n)` on the domain `n ≥ 1`.

use std::collections::BTreeSet;

use super::bases::{self, Gap};
use super::clause::{self, Relation};
use super::domain::{self, Draft};
use super::lower::{Callee, Lowered, Lowering};
use super::shape::{self, Descent};
use super::statements::Text;
use super::symbols::{self, Vocabulary};
use super::token::Builtin;
use super::tree::{Node, Op, Statement};
use super::{General, Origin, Recurrence, Request};
use crate::algebra::{Cond, Expr, Kind, PathCondition, Side, Sort, Unknown, Var};
use crate::base::diagnostic::{Diagnostic, Span, quoted};
use crate::notation::arrange::free_name;
use crate::recurrence::{Equation, Role, Site, Stance, System, sites};

/// A general solution in more initial values than these would say little.
const MOST_INITIAL_VALUES: usize = 8;
const MAX_ARGUMENTS: usize = 16;

pub fn assemble(mut text: Text, request: &Request, mut lowering: Lowering) -> Lowered<Recurrence> {
    if text.statements.is_empty() {
        let fault = Diagnostic::new("there is no equation with an unknown on its left");
        return Err(fault.hint("write one such as `T(n) = 2T(n/2) + n`"));
    }
    let vocabulary = symbols::declare(&mut text, request, &mut lowering)?;
    let extreme = choose_extreme(&text.statements, &mut lowering);
    let mut drafts = drafts(&text.statements, &vocabulary, &mut lowering)?;
    let side = side(&drafts, &lowering)?;
    domain::settle(&mut drafts);
    check_lists(&drafts)?;
    let mut invented: Vec<_> = lowering.orders.iter().map(|(constant, ..)| constant.clone()).collect();
    let (given, has_orders) = (drafts.clone(), !invented.is_empty());
    let constant = lowering.invent("b", Sort::Positive);
    let gaps = bases::complete(&mut drafts, has_orders, &Expr::var(&constant))?;

    // The first unknown that is more than a formula for another's toll.
    let first =
        drafts.iter().position(|draft| draft.clauses.iter().any(|clause| clause.value.contents().calls)).unwrap_or(0);
    let (mut system, mut unknowns) = build(&drafts, Role::Signed);
    let used: BTreeSet<_> = system.graph(&BTreeSet::from([unknowns[first]])).nodes().collect();
    invented.push(constant.clone());
    invented.retain(|symbol| unknowns.iter().any(|unknown| system.equation(*unknown).body.mentions(symbol)));
    let is_monotone = used.iter().all(|unknown| {
        let equation = system.equation(*unknown);
        shape::is_monotone(&equation.body, &equation.facts(), &invented)
    });
    let descent = shape::descent(&system, &used);
    if is_monotone {
        (system, unknowns) = build(&drafts, Role::Expectation);
        if descent != Descent::Strict {
            lowering
                .conventions
                .add("where the equations leave a value open, the least non-negative solution is meant");
        } else if side == Stance::AtMost
            && used.iter().any(|unknown| shape::multiplies_calls(&system.equation(*unknown).body))
        {
            lowering.conventions.add("the unknowns in a product are taken not to be negative");
        }
    } else {
        let is_inequality = drafts.iter().flat_map(|draft| &draft.clauses).any(|clause| clause.side != Stance::Equal);
        let may_divide = if is_inequality { PathCondition::is_positive } else { PathCondition::is_non_zero };
        unknowns.iter().for_each(|unknown| solve_for_itself(*unknown, system.equation_mut(*unknown), may_divide));
    }
    for (draft, gap) in drafts.iter().zip(&gaps).filter(|(_, gap)| gap.when != Cond::FALSE) {
        lowering.conventions.add(describe_gap(draft, gap, constant.name()));
    }
    if drafts.len() > 1 {
        lowering.conventions.add(format!("the answer is for {}", quoted(&drafts[first].name)));
    }

    let mut symbols = [vocabulary.symbols, invented.clone()].concat();
    let Root { sizes, arguments, domain } =
        root(&drafts[first], system.equation(unknowns[first]), request, &mut symbols)?;
    let wants_general = side == Stance::Equal && !has_orders && descent != Descent::Open;
    let general = wants_general.then(|| general(given, &gaps, first, &arguments, &mut lowering)).flatten();
    unknowns.swap(0, first);
    Ok(Recurrence {
        root: Expr::call(unknowns[0], arguments),
        termination: None,
        origin: Origin::Written { unknowns, extreme },
        system,
        sizes,
        symbols,
        domain,
        invented,
        side,
        general,
        conventions: lowering.conventions.0,
        context: Default::default(),
    })
}

/// An unknown that is only given at single points must be of use to another, and have every point that is called.
fn check_lists(drafts: &[Draft]) -> Lowered<()> {
    let is_list =
        |draft: &&Draft| draft.clauses.iter().all(|clause| clause.pins.iter().any(|(_, pin)| pin.as_i64().is_some()));
    for draft in drafts.iter().filter(is_list) {
        let (name, Some(first)) = (quoted(&draft.name), draft.clauses.first()) else { continue };
        let callers = drafts.iter().flat_map(|caller| caller.regions().0);
        let callers: Vec<_> = callers.filter(|(clause, _)| clause.value.unknowns().contains(&draft.unknown)).collect();
        if callers.is_empty() && drafts.len() > 1 && draft.clauses.iter().all(|clause| !clause.value.contents().calls) {
            let fault =
                Diagnostic::new(format!("{name} has a base case, but no equation uses it")).label(first.span, "here");
            return Err(fault.hint("check the spelling of its name"));
        }
        let listed = Cond::any(draft.clauses.iter().map(|clause| clause.when.clone()));
        let is_missing = |site: &Site| {
            let values: Vec<_> = draft.params.iter().cloned().zip(site.arguments.iter().cloned()).collect();
            site.unknown == draft.unknown && !site.facts.proves(&listed.substitute(&values))
        };
        if let Some((clause, _)) =
            callers.iter().find(|(clause, facts)| sites(&clause.value, facts).iter().any(is_missing))
        {
            let fault = Diagnostic::new(format!("{name} is needed at an index that has no equation"))
                .label(clause.span, "here");
            return Err(fault.label(first.span, "it is only given at single points, such as this"));
        }
    }
    Ok(())
}

/// Makes alternatives of `max`, or of `min`, if only that one is taken of unknowns or over a range.
fn choose_extreme(statements: &[Statement], lowering: &mut Lowering) -> Side {
    let uses = |function: Builtin| {
        let mut nodes = statements.iter().flat_map(Statement::nodes).flat_map(Node::all);
        nodes.any(|node| {
            matches!(node.op, Op::Fold(own, _) if own == function)
                || (node.op == Op::Apply(function) && node.has_call())
        })
    };
    lowering.choices.function = match (uses(Builtin::Max), uses(Builtin::Min)) {
        (true, false) => Some(Builtin::Max),
        (false, true) => Some(Builtin::Min),
        _ => None,
    };
    if lowering.choices.function == Some(Builtin::Min) { Side::Lower } else { Side::Upper }
}

fn drafts(statements: &[Statement], vocabulary: &Vocabulary, lowering: &mut Lowering) -> Lowered<Vec<Draft>> {
    let mut heads: Vec<(&str, usize, Span)> = Vec::new();
    for call in statements.iter().flat_map(|statement| statement.left.all()) {
        let Op::Call(name) = &call.op else { continue };
        if call.parts.len() > MAX_ARGUMENTS {
            return Err(Diagnostic::new(format!("an unknown has more than {MAX_ARGUMENTS} arguments"))
                .label(call.span, "this one"));
        }
        if !lowering.callees.contains_key(name) {
            let unknown = Unknown { index: heads.len(), sort: Sort::Real };
            lowering.callees.insert(name.clone(), Callee::Unknown(unknown, call.parts.len()));
            lowering.taken.insert(name.clone());
            heads.push((name, call.parts.len(), call.span));
        }
    }
    let relations = statements
        .iter()
        .zip(&vocabulary.patterns)
        .map(|(statement, patterns)| Relation::new(statement, patterns, lowering));
    let relations = relations.collect::<Lowered<Vec<_>>>()?;
    let points: Vec<_> = relations.iter().filter_map(Relation::point).collect();
    let targets = relations.iter().map(|relation| relation.target(&points)).collect::<Lowered<Vec<_>>>()?;
    let from_zero = !relations.iter().any(Relation::has_negative_index);
    let (known, mut drafts) = (PathCondition::of(&vocabulary.facts), Vec::new());
    for (index, (name, arity, span)) in heads.into_iter().enumerate() {
        let own = relations
            .iter()
            .zip(&targets)
            .filter(|(_, target)| matches!(target.kind(), Kind::Call(unknown, _) if unknown.index == index));
        let mut namings: Vec<_> =
            own.clone().map(|(relation, target)| (!relation.is_recursive(), relation.names(target))).collect();
        // The most general equation names the parameters.
        namings.sort_by_key(|(is_base, names)| {
            (std::cmp::Reverse(names.iter().flatten().collect::<BTreeSet<_>>().len()), *is_base)
        });
        let mut params: Vec<Var> = Vec::new();
        for position in 0..arity {
            let is_used = |name: &str| params.iter().any(|param| param.name() == name);
            let written = namings.iter().filter_map(|(_, names)| names[position].clone()).find(|name| !is_used(name));
            let name = written.unwrap_or_else(|| free_name("n", |name| is_used(name) || lowering.taken.contains(name)));
            params.push(Var::fresh(&name, Sort::Int));
        }
        let mut clauses = own
            .map(|(relation, target)| relation.clause(target, &params, from_zero, &known, lowering))
            .collect::<Lowered<Vec<_>>>()?;
        if clauses.is_empty() {
            let fault = Diagnostic::new(format!("no equation defines {}", quoted(name)))
                .label(span, "it is only a lower term here");
            return Err(fault.hint(format!("add an equation for it, or write `{name}*(…)` for a product")));
        }
        clause::rank(&mut clauses, name)?;
        let (unknown, starts) = (Unknown { index, sort: Sort::Real }, vec![Some(0); arity]);
        let mut walls = vocabulary.facts.clone();
        // A symbol must not make the whole equation vanish.
        let constant = clauses
            .iter()
            .map(|clause| &clause.coefficient)
            .filter(|factor| !params.iter().any(|param| factor.mentions(param)));
        walls.extend(constant.filter(|factor| !known.is_non_zero(factor)).map(|factor| factor.differs(&Expr::zero())));
        drafts.push(Draft { unknown, name: name.to_owned(), params, clauses, starts, walls });
    }
    Ok(drafts)
}

/// Which way the inequalities and the orders of growth point. In a base case, `O(1)` is just a constant.
fn side(drafts: &[Draft], lowering: &Lowering) -> Lowered<Stance> {
    let clauses = || drafts.iter().flat_map(|draft| draft.clauses.iter().map(move |clause| (draft, clause)));
    let is_base_constant =
        |constant: &Var| clauses().any(|(draft, clause)| draft.calls_itself() && clause.value == Expr::var(constant));
    let orders = lowering
        .orders
        .iter()
        .filter(|(constant, ..)| !is_base_constant(constant))
        .map(|(_, side, span)| (*side, *span));
    let sides: Vec<_> = clauses().map(|(_, clause)| (clause.side, clause.span)).chain(orders).collect();
    let find = |wanted: Stance| sides.iter().find(|(side, _)| *side == wanted).map(|(_, span)| *span);
    match (find(Stance::AtMost), find(Stance::AtLeast)) {
        (Some(upper), Some(lower)) => {
            Err(Diagnostic::new("the bounds point both ways, so nothing follows from them together")
                .label(upper, "this bounds from above")
                .label(lower, "and this from below")
                .hint("solve for one bound at a time"))
        }
        (Some(_), None) => Ok(Stance::AtMost),
        (None, Some(_)) => Ok(Stance::AtLeast),
        (None, None) => Ok(Stance::Equal),
    }
}

/// The system of drafts that are closed, with nats for the parameters that are never negative.
fn build(drafts: &[Draft], role: Role) -> (System, Vec<Unknown>) {
    let sort = if role == Role::Signed { Sort::Real } else { Sort::NonNegative };
    let mut system = System::default();
    let mut declare = |draft: &Draft| {
        let sorted = |(param, start): (&Var, &Option<i64>)| {
            Var::fresh(param.name(), if *start >= Some(0) { Sort::Nat } else { Sort::Int })
        };
        let params: Vec<_> = draft.params.iter().zip(&draft.starts).map(sorted).collect();
        let values: Vec<_> = draft.params.iter().cloned().zip(params.iter().map(Expr::var)).collect();
        let mut regions = draft.regions().0.into_iter().rev();
        let last = regions.next().map_or_else(Expr::undefined, |(clause, _)| clause.value.clone());
        let known = PathCondition::of(&draft.domain());
        let body = regions
            .fold(last, |rest, (clause, _)| Expr::ite(known.simplify_cond(&clause.when), clause.value.clone(), rest));
        let body = body
            .substitute(&values)
            .replace_calls(&mut |callee, arguments| Some(Expr::call(Unknown { sort, ..callee }, arguments.to_vec())));
        let domain = draft
            .domain()
            .into_iter()
            .map(|cond| cond.substitute(&values))
            .filter(|cond| !PathCondition::default().proves(cond))
            .collect();
        system.declare(Equation { name: draft.name.clone(), meaning: String::new(), role, params, domain, body }, sort)
    };
    let unknowns = drafts.iter().map(&mut declare).collect();
    (system, unknowns)
}

/// Without a least solution to mean, `T(n) = a + w·T(n)` is `a/(1 − w)`, where `1 − w` passes the test. A negative
/// one would turn an inequality round.
fn solve_for_itself(unknown: Unknown, equation: &mut Equation, may_divide: fn(&PathCondition, &Expr) -> bool) {
    fn solved(value: &Expr, own: &Expr, facts: &PathCondition, may_divide: fn(&PathCondition, &Expr) -> bool) -> Expr {
        if let Some(Kind::Ite(cond, yes, no)) = value.as_atom().map(|atom| atom.kind()) {
            return facts.branch(
                cond,
                |facts| solved(yes, own, facts, may_divide),
                |facts| solved(no, own, facts, may_divide),
            );
        }
        let marker = Var::fresh("y", Sort::Real);
        let marked = value.map_atoms(&mut |atom| (own.as_atom() == Some(atom)).then(|| Expr::var(&marker)));
        let parts = marked.linear_in(&marker).map(|(weight, rest)| (Expr::one() - weight, rest));
        parts
            .filter(|(gap, _)| !gap.contents().calls && may_divide(facts, gap))
            .map_or_else(|| value.clone(), |(gap, rest)| rest / gap)
    }
    equation.body = solved(&equation.body, &Expr::call(unknown, equation.point()), &equation.facts(), may_divide);
}

fn describe_gap(draft: &Draft, gap: &Gap, constant: &str) -> String {
    let name = &draft.name;
    let place = match (&gap.points[..], &draft.params[..]) {
        ([only], _) => format!("{name}({only}) has no base case, and is"),
        ([.., last], [param]) => format!("where {name} has no base case for {} ≤ {last}, it is", param.name()),
        _ => format!("where the equations give {name} no value, it is"),
    };
    format!("{place} taken as some constant {constant} > 0")
}

struct Root {
    sizes: Vec<Var>,
    arguments: Vec<Expr>,
    domain: Vec<Cond>,
}

/// The call that is asked for. A parameter that `--param` leaves out joins the symbols.
fn root(draft: &Draft, equation: &Equation, request: &Request, symbols: &mut Vec<Var>) -> Lowered<Root> {
    let (mut sizes, mut arguments) = (Vec::new(), Vec::new());
    let is_listed = draft.clauses.iter().all(|clause| clause.pins.len() == draft.params.len())
        && draft.clauses.iter().any(|clause| clause.value.contents().calls);
    let first = draft.clauses.iter().min_by_key(|clause| clause.span.start).filter(|_| is_listed);
    for (position, param) in equation.params.iter().enumerate() {
        let fixed =
            request.set.iter().find(|(name, _)| name == param.name()).map(|(_, value)| Expr::rational(value.clone()));
        let pinned =
            first.and_then(|clause| clause.pins.iter().find(|(at, _)| *at == position)).map(|(_, value)| value.clone());
        let is_negative = draft
            .clauses
            .iter()
            .flat_map(|clause| &clause.pins)
            .any(|(at, value)| *at == position && value.as_i64().is_some_and(|value| value < 0));
        arguments.push(fixed.or(pinned).unwrap_or_else(|| {
            let var = Var::fresh(param.name(), if is_negative { Sort::Int } else { Sort::Nat });
            let is_size = request.sizes.is_empty() || request.sizes.iter().any(|name| name == param.name());
            if is_size { &mut sizes } else { &mut *symbols }.push(var.clone());
            Expr::var(&var)
        }));
    }
    let domain = PathCondition::default().simplify_cond(&equation.admits(&arguments));
    if domain == Cond::FALSE || !arguments.iter().all(Expr::is_whole) {
        return Err(Diagnostic::new(format!(
            "the equations give {} no value at the arguments that are asked for",
            quoted(&draft.name)
        )));
    }
    Ok(Root { sizes, arguments, domain: PathCondition::of([&domain]).conds().to_vec() })
}

/// The system with a symbol for each missing value, if it is linear and its arguments are not rounded.
fn general(
    mut drafts: Vec<Draft>,
    gaps: &[Gap],
    first: usize,
    arguments: &[Expr],
    lowering: &mut Lowering,
) -> Option<General> {
    let is_linear = |value: &Expr| {
        let terms = value.collect(|atom| atom.contents().calls);
        let calls = sites(value, &PathCondition::default());
        terms.iter().all(|(term, weight)| !weight.contents().calls && (term.is_one() || term.as_atom().is_some()))
            && !value.contents().alternatives
            && calls
                .iter()
                .flat_map(|site| &site.arguments)
                .all(|argument| argument.atoms().iter().all(|atom| atom.as_var().is_some()))
    };
    let count: usize = gaps.iter().map(|gap| gap.needed.len()).sum();
    let are_listed = gaps.iter().all(|gap| gap.points.is_empty() == (gap.when == Cond::FALSE));
    let is_fit = are_listed
        && (1..=MOST_INITIAL_VALUES).contains(&count)
        && drafts.iter().flat_map(|draft| &draft.clauses).all(|clause| is_linear(&clause.value));
    is_fit.then_some(())?;
    let mut initial_values = Vec::new();
    for (draft, gap) in drafts.iter_mut().zip(gaps) {
        for (at, point) in gap.needed.iter().enumerate() {
            let symbol =
                lowering.invent(&format!("{}_{}", draft.name, point.to_string().replace('-', "minus")), Sort::Real);
            let when = Expr::var(&draft.params[0]).equals(&Expr::int(*point));
            let given = clause::Clause { when, value: Expr::var(&symbol), ..draft.clauses.first()?.clone() };
            let bases = draft
                .clauses
                .iter()
                .take_while(|clause| {
                    clause.pins.first().and_then(|(_, pin)| pin.as_i64()).is_some_and(|pin| pin < *point)
                })
                .count();
            draft.clauses.insert(bases.max(at), given);
            initial_values.push((symbol, format!("{}({point})", draft.name)));
        }
    }
    drafts.iter().all(|draft| domain::is_closed(draft, &drafts)).then_some(())?;
    let (mut system, unknowns) = build(&drafts, Role::Signed);
    unknowns
        .iter()
        .for_each(|unknown| solve_for_itself(*unknown, system.equation_mut(*unknown), PathCondition::is_non_zero));
    Some(General { root: Expr::call(unknowns[first], arguments.to_vec()), system, initial_values })
}
