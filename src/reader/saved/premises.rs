//! Proves of a saved equation what the solver takes for granted, since anyone may have edited it.
//!
//! `T(n) = ite(n = 0, 0, n + T(n − 1)/2)` calls `T` only at nats, is never negative and grows with its call, so it has
//! a least solution. With `20 − n` for `n`, that last premise stays open.

use crate::algebra::{Cond, Expr, FoldKind, Kind, PathCondition, Sort, Unknown, Var, onward};
use crate::base::diagnostic::quoted;
use crate::base::work::{self, share};
use crate::reader::shape;
use crate::recurrence::schema::sort_word;
use crate::recurrence::{Equation, Role, System, map_sites};

/// Where an equation has a value.
pub struct Coverage {
    /// That one of its own cases applies.
    pub cases: Cond,
    /// What holds where it would use a term outside the cases of that term.
    pub gaps: Vec<PathCondition>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Premise {
    /// Some case applies, and each call that counts is inside its domain.
    Closed,
    /// The right side of a least solution is not negative, and grows with the unknowns.
    Monotone,
    /// The values lie in their sort.
    Written(Sort),
}

impl Premise {
    pub fn sentence(self, name: &str) -> String {
        let name = quoted(name);
        match self {
            Premise::Closed => format!("wherever {name} is needed, it has a case and calls nothing outside a domain"),
            Premise::Monotone => format!("wherever {name} is needed, it is not negative and grows with the unknowns"),
            Premise::Written(sort) => format!("the values of {name} have the type `{}`", sort_word(sort)),
        }
    }
}

/// That a value lies in a sort, whole or not.
pub fn lies_in(value: &Expr, sort: Sort) -> Cond {
    let (zero, one) = (Expr::zero(), Expr::one());
    let is_whole = if !sort.is_integer() || value.is_whole() { Cond::TRUE } else { value.equals(&value.floor()) };
    let range = match sort {
        Sort::Int | Sort::Real => Cond::TRUE,
        Sort::Nat | Sort::NonNegative => value.at_least(&zero),
        Sort::Positive => value.above(&zero),
        Sort::Probability => Cond::all([value.above(&zero), value.below(&one)]),
        Sort::Unit => Cond::all([value.at_least(&zero), value.at_most(&one)]),
    };
    Cond::all([is_whole, range])
}

/// That the arguments have the sorts of the parameters, and lie in the domain.
pub fn admission(equation: &Equation, arguments: &[Expr]) -> Cond {
    let sorts = equation.params.iter().zip(arguments).map(|(param, argument)| lies_in(argument, param.sort()));
    Cond::all(sorts.chain(equation.domain.iter().map(|cond| equation.holds_at(cond, arguments))))
}

fn is_proved(proof: impl FnOnce() -> bool) -> bool {
    work::attempt(share::VALUE, proof) == Ok(true)
}

/// Whether the condition holds, if need be case by case.
fn holds(facts: &PathCondition, cond: &Cond) -> bool {
    facts.proves(cond) || facts.is_zero(&Expr::indicator(cond.negated()))
}

pub fn is_closed(system: &System, equation: &Equation, Coverage { cases, gaps }: &Coverage) -> bool {
    let facts = equation.facts();
    let with = |outside: &Expr| {
        map_sites(&equation.body, &facts, &mut |site| {
            let inside = admission(system.equation(site.unknown), &site.arguments);
            (!holds(&site.facts, &inside))
                .then(|| Expr::ite(inside, Expr::call(site.unknown, site.arguments), outside.clone()))
        })
    };
    let outside = Var::fresh("y", Sort::Real);
    is_proved(|| {
        let marked = with(&Expr::var(&outside));
        let is_empty = |gap: &PathCondition| {
            gap.is_contradictory() || holds(&PathCondition::default(), &Cond::all(gap.conds().to_vec()).negated())
        };
        holds(&facts, cases)
            && gaps.iter().all(is_empty)
            && facts.is_zero(&(&marked - marked.with(&outside, &Expr::zero())))
    })
}

/// Those that could not be proved.
pub fn open(system: &System, unknown: Unknown, coverage: &Coverage) -> Vec<Premise> {
    let equation = system.equation(unknown);
    let premises = [
        (Premise::Closed, is_closed(system, equation, coverage)),
        (Premise::Monotone, !equation.role.is_least() || is_proved(|| is_monotone(system, equation))),
        (Premise::Written(unknown.sort), is_proved(|| keeps_sort(equation, unknown.sort))),
    ];
    premises.into_iter().filter(|(_, is_proved)| !is_proved).map(|(premise, _)| premise).collect()
}

fn is_monotone(system: &System, equation: &Equation) -> bool {
    let (facts, callees) = (equation.facts(), equation.body.unknowns());
    let is_fixed = |callee: &Unknown| !system.equation(*callee).role.is_least();
    let is_unsigned = |callee: &Unknown| callee.sort.is_non_negative() || !is_fixed(callee);
    let with_named_tolls = || {
        let mut tolls = Vec::new();
        shape::is_monotone(&name_tolls(&equation.body, &facts, &mut tolls), &facts, &tolls)
    };
    (callees.iter().all(is_unsigned) && (shape::is_monotone(&equation.body, &facts, &[]) || with_named_tolls()))
        || (callees.iter().all(is_fixed) && facts.is_non_negative(&equation.body))
}

/// With a new variable for each part without calls that is proved not to be negative.
fn name_tolls(expr: &Expr, facts: &PathCondition, tolls: &mut Vec<Var>) -> Expr {
    let terms = expr.collect(|atom| atom.contents().calls || atom.contents().alternatives).into_iter();
    let mut toll = terms.filter(|(term, _)| term.is_one()).map(|(_, toll)| toll).sum::<Expr>();
    let rest = (expr - &toll).map_atoms(&mut |atom| match atom.kind() {
        _ if !atom.contents().calls && !atom.contents().alternatives => None,
        Kind::Ite(cond, yes, no) => {
            let yes = name_tolls(yes, &facts.and(cond), tolls);
            Some(Expr::ite(cond.clone(), yes, name_tolls(no, &facts.and(&cond.negated()), tolls)))
        }
        Kind::Nondeterministic(_) => Some(atom.map_children(&mut |part| name_tolls(part, facts, tolls))),
        Kind::Fold(fold) if fold.kind == FoldKind::Any => {
            let (index, body) = fold.open();
            let body = name_tolls(&body, &facts.within(&index, &fold.low, &fold.high), tolls);
            Some(Expr::fold(fold.kind, &index, &fold.low, &fold.high, &body))
        }
        _ => None,
    });
    let is_fixed = !toll.contents().calls && !toll.contents().alternatives;
    if is_fixed && toll.as_rational().is_none() && onward::is_non_negative(facts, &toll) {
        let name = Var::fresh("c", Sort::NonNegative);
        toll = Expr::var(&name);
        tolls.push(name);
    }
    rest + toll
}

/// Whether the right side lies in the sort while the calls lie in theirs. A least solution is not negative anyway.
fn keeps_sort(equation: &Equation, sort: Sort) -> bool {
    let (facts, body) = (equation.facts(), &equation.body);
    let is_capped = || {
        let largest = body.replace_calls(&mut |callee, _| (callee.sort == Sort::Unit).then(Expr::one));
        facts.is_non_negative(&facts.simplify(&(Expr::one() - largest)))
    };
    match sort {
        _ if equation.role == Role::Probability && !is_capped() => false,
        Sort::NonNegative if equation.role.is_least() => true,
        Sort::Unit if equation.role.is_least() => is_capped(),
        _ => holds(&facts, &lies_in(body, sort)),
    }
}
