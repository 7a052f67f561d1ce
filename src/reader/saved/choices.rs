//! Tells a `max` that stands for alternatives from one that computes the larger of two numbers.
//!
//! A case says so under `choices`. Where it does not, the equation is held against its mirror: beside
//! `T_min >= max(n, 3) + min(0, 1)`, only the second `max` of `T <= max(n, 3) + max(0, 1)` is a choice. A wrong guess
//! can only weaken the answer, as the two equations are both kept unless they then turn out to be the same.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use super::written::{Case, Listing, Written, callees, in_formula};
use crate::base::diagnostic::{Diagnostic, Span, quoted};
use crate::reader::lower::{Choices, Lowered};
use crate::reader::token::Builtin;
use crate::reader::tree::{Node, Op};

/// A `max` or a `min` of several arguments.
struct Occurrence<'t> {
    node: &'t Node,
    function: Builtin,
    /// Equal for it and its mirror image.
    fingerprint: u64,
    /// Alternatives never stand in the argument of a call.
    is_in_argument: bool,
}

pub struct Chooser<'l, 'a> {
    listing: &'l Listing<'a>,
    /// For each equation of a largest value, that of the smallest.
    pub mirrors: BTreeMap<&'a str, &'l Written<'a>>,
    /// The other way round.
    pub originals: BTreeMap<&'a str, &'a str>,
    /// The unknowns but for results, whose larger one a program may compute, and the terms that call one.
    recursive: BTreeSet<&'a str>,
}

/// How the choices of one equation and its terms are found.
pub struct Rule {
    function: Builtin,
    /// The functions that the mirror image has with each fingerprint: the same, and the opposite.
    image: BTreeMap<u64, (bool, bool)>,
    is_result: bool,
}

impl<'l, 'a> Chooser<'l, 'a> {
    pub fn new(listing: &'l Listing<'a>) -> Lowered<Self> {
        let is_mean = |one: &&Written| !one.definition.is_term() && !one.definition.is_result();
        let mut recursive: BTreeSet<_> = listing.equations.iter().filter(is_mean).map(Written::name).collect();
        for term in listing.equations.iter().filter(|one| one.definition.is_term()) {
            if term.trees().flat_map(callees).any(|name| recursive.contains(name)) {
                recursive.insert(term.name());
            }
        }
        let mirrors = mirrors(listing)?;
        let originals = mirrors.iter().map(|(original, mirror)| (mirror.name(), *original)).collect();
        Ok(Chooser { listing, mirrors, originals, recursive })
    }

    /// Which of `max` and `min` the equations choose by, unless they use both or neither.
    pub fn function(&self, is_of_program: bool) -> Option<Builtin> {
        if !self.mirrors.is_empty() {
            return Some(Builtin::Max);
        }
        let cases = || self.listing.equations.iter().flat_map(|one| &one.cases);
        let is_folded = |function| {
            cases()
                .flat_map(|case| case.value.tree.all())
                .any(|node| matches!(node.op, Op::Fold(own, _) if own == function))
        };
        let is_chosen = |function| {
            let rule = Rule { function, image: BTreeMap::new(), is_result: false };
            cases().any(|case| self.in_case(case, &rule).is_ok_and(|own| own.marked != Some(Vec::new())))
        };
        let only = |test: &dyn Fn(Builtin) -> bool| match (test(Builtin::Max), test(Builtin::Min)) {
            (true, false) => Some(Builtin::Max),
            (false, true) => Some(Builtin::Min),
            _ => None,
        };
        only(&is_folded).or_else(|| if is_of_program { Some(Builtin::Max) } else { only(&is_chosen) })
    }

    /// For an equation that chooses by `function`, and its mirror image if it has one.
    pub fn rule(&self, own: &Written, function: Builtin, mirror: Option<&Written>) -> Rule {
        let mut image = BTreeMap::<_, (bool, bool)>::new();
        let terms = self.listing.terms_of(mirror.into_iter().flat_map(Written::trees));
        for other in mirror.into_iter().chain(terms).flat_map(|one| &one.cases).flat_map(|case| self.occurrences(case))
        {
            let (has_same, has_opposite) = image.entry(other.fingerprint).or_default();
            *(if other.function == function { has_same } else { has_opposite }) = true;
        }
        Rule { function, image, is_result: own.definition.is_result() }
    }

    pub fn in_case(&self, case: &Case, rule: &Rule) -> Lowered<Choices> {
        let (all, function) = (self.occurrences(case), rule.function);
        let is_choice = |own: &&Occurrence| match rule.image.get(&own.fingerprint) {
            _ if own.is_in_argument => false,
            Some((has_same, has_opposite)) if has_same != has_opposite => *has_opposite,
            _ => callees(own.node).any(|name| rule.is_result || self.recursive.contains(name)),
        };
        let at = |place: &usize| {
            let fault =
                || Diagnostic::new(format!("`choices` names the place {place}, where there is no `max` or `min`"));
            all.get(place.wrapping_sub(1)).ok_or_else(|| in_formula(fault(), case.value.text))
        };
        let chosen: Vec<_> = match case.choices {
            Some(places) => places.iter().map(at).collect::<Lowered<_>>()?,
            None => all.iter().filter(is_choice).collect(),
        };
        let spans: Vec<Span> = chosen.iter().filter(|own| own.function == function).map(|own| own.node.span).collect();
        Ok(Choices { function: Some(function), marked: Some(spans) })
    }

    /// From left to right.
    fn occurrences<'t>(&self, case: &'t Case) -> Vec<Occurrence<'t>> {
        let mut found = Vec::new();
        self.fingerprint(&case.value.tree, false, &mut found);
        found.sort_by_key(|own| own.node.span.start);
        found
    }

    /// A hash that ignores the order of operands, which term is called, and what tells a mirror image from its original.
    fn fingerprint<'t>(&self, node: &'t Node, is_in_argument: bool, found: &mut Vec<Occurrence<'t>>) -> u64 {
        let inner = |part| self.fingerprint(part, is_in_argument || node.is_call(), found);
        let mut parts: Vec<_> = node.parts.iter().map(inner).collect();
        if matches!(node.op, Op::Add | Op::Mul | Op::Apply(Builtin::Max | Builtin::Min)) {
            parts.sort_unstable();
        }
        let head = match &node.op {
            Op::Apply(Builtin::Max | Builtin::Min) | Op::Fold(Builtin::Max | Builtin::Min, _) => "extreme".to_owned(),
            Op::Call(name) if self.listing.named(name).is_some_and(|own| own.definition.is_term()) => "term".to_owned(),
            Op::Call(name) => format!("{}()", self.originals.get(name.as_str()).copied().unwrap_or(name)),
            other => format!("{other:?}"),
        };
        let fingerprint = FixedState::default().hash_one((head, parts));
        if let Op::Apply(function @ (Builtin::Max | Builtin::Min)) = node.op {
            found.push(Occurrence { node, function, fingerprint, is_in_argument });
        }
        fingerprint
    }
}

/// Whether the second equation mirrors the first.
type Pairing<'f, 'a> = dyn Fn(&Written<'a>, &Written<'a>) -> bool + 'f;

/// Pairs the equations under `>=` with those under `<=`: by the key `mirrors`, or else by the name with `_min`, or
/// else in the order in which they are listed.
fn mirrors<'l, 'a>(listing: &'l Listing<'a>) -> Lowered<BTreeMap<&'a str, &'l Written<'a>>> {
    let under = |relation| listing.equations.iter().filter(move |one| one.definition.has_relation(relation));
    let (mut uppers, mut lowers): (Vec<_>, Vec<_>) = (under("<=").collect(), under(">=").collect());
    let mut pairs = BTreeMap::new();
    if uppers.is_empty() && lowers.iter().all(|lower| lower.definition.mirrors.is_none()) {
        return Ok(pairs);
    }
    let stated = |lower: &Written<'a>| lower.definition.mirrors.as_ref().map(|name| name.0.as_str());
    let rules: [&Pairing<'_, 'a>; 3] = [
        &|upper, lower| stated(lower) == Some(upper.name()),
        &|upper, lower| stated(lower).is_none() && lower.name().strip_suffix("_min") == Some(upper.name()),
        &|upper, lower| stated(lower).is_none() && lower.name().contains("_min") && lower.params == upper.params,
    ];
    for rule in rules {
        lowers.retain(|lower| {
            let fits = |upper: &&Written<'a>| upper.params.len() == lower.params.len() && rule(upper, lower);
            uppers.iter().position(fits).map(|at| pairs.insert(uppers.remove(at).name(), *lower)).is_none()
        });
    }
    match lowers.first() {
        None => Ok(pairs),
        Some(lower) => {
            Err(Diagnostic::new("the bounds of the report point both ways, so nothing follows from them together")
                .hint(format!("{} mirrors no equation under `<=` that has as many `params`", quoted(lower.name()))))
        }
    }
}
