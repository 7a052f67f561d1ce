//! Tells which lines of the program gave which terms, from the places that the nodes of the size program carry.

use std::collections::{BTreeMap, BTreeSet};

use super::Explainer;
use super::gather::{contribution, gathering, mirrored, summed};
use super::printer::{FEW, Printer};
use super::quote::{self, code, excerpt};
use super::terms::{Event, Place, Term, Walker, below, call_of, cost_of};
use crate::algebra::{Cond, Expr, Kind, Unknown, Var};
use crate::base::diagnostic::Span;
use crate::extract::Provenance;
use crate::extract::tree::{Call, Law, Node};
use crate::notation::formula::Formula;
use crate::recurrence::Stance;
use crate::report::derivation::{Assertion, Excerpt, Phrase};
use crate::report::model::Findings;
use crate::solve::{Problem, Solved};

pub const TITLE: &str = "From the program to the equations";
const MAX_PROCEDURES: usize = 12;
const MAX_PLACES: usize = 24;

struct Reader<'a, 'e> {
    own: &'a mut Explainer<'e>,
    provenance: &'a Provenance,
    text: &'a str,
    /// The procedures whose costs have equations, in the order in which they were met.
    queue: Vec<usize>,
    helpers: BTreeSet<Unknown>,
    /// The place of the call that first led to each procedure. Code of the prelude has no place but that one.
    entered_at: BTreeMap<usize, Span>,
}

/// Gives the unknowns that the cost rests on, and those for the probabilities of ending.
pub fn tell(
    own: &mut Explainer,
    provenance: &Provenance,
    text: &str,
    problem: &Problem,
    solved: &Solved,
    findings: &Findings,
) -> (BTreeSet<Unknown>, BTreeSet<Unknown>) {
    own.printer.section(TITLE);
    let mut reader =
        Reader { own, provenance, text, queue: Vec::new(), helpers: BTreeSet::new(), entered_at: BTreeMap::new() };
    let sizes: Vec<_> = problem.sizes.iter().map(|(var, _)| var.clone()).collect();
    let (printer, total) = reader.places(&provenance.root, &sizes, &[], &format!("`{}`", problem.subject), None);
    if let Some(left) =
        findings.cost.root.as_ref().filter(|left| printer.formula(&solved.cost.root).as_ref() != Some(left))
    {
        let relation = if solved.cost.root.contents().alternatives { Stance::AtMost } else { Stance::Equal };
        let claim =
            printer.cases(&[], &solved.cost.root).map(|cases| Assertion { left: left.clone(), relation, cases });
        printer.show(gathering(total.is_some()), &[], [claim]);
    }
    let mut at = 0;
    while let Some(&next) = reader.queue.get(at).filter(|_| at < MAX_PROCEDURES) {
        reader.procedure(next);
        at += 1;
    }
    if reader.queue.len() > at {
        printer.say("The equations of the other functions are read in the same way.", &[]);
    }
    // Of the functions that cost nothing, only those that may not end are of interest.
    let traced = provenance.procedures.iter().enumerate();
    let traced = traced.filter(|(id, own)| !own.surely_ends || reader.queue.contains(id));
    let masses = traced.filter_map(|(_, own)| Some(own.mass.as_ref()?.unknown)).collect();
    (reader.helpers, masses)
}

impl Reader<'_, '_> {
    fn procedure(&mut self, id: usize) -> Option<()> {
        let traced = &self.provenance.procedures[id];
        let (procedure, posed) = (&traced.procedure, traced.cost.as_ref()?);
        let vars: Vec<_> = procedure.params.iter().map(|(var, _)| var.clone()).collect();
        let call = call_of(posed, &vars.iter().map(Expr::var).collect::<Vec<_>>());
        let name = if procedure.name.contains(' ') { procedure.name.clone() } else { format!("`{}`", procedure.name) };
        let (printer, total) = self.places(&procedure.nodes, &vars, &procedure.domain, &name, Some((id, &call)));
        let equation = self.own.system.equation(posed.unknown);
        let whole = printer.over(&equation.params).equation(posed.unknown, equation);
        let mentions_all = |own: &Term| vars.iter().all(|var| call.mentions(var) || !own.value.mentions(var));
        let is_exact = whole.as_ref().is_some_and(|own| own.relation == Stance::Equal);
        let is_sum = total.is_some();
        let terms = total.filter(|all| is_exact && all.iter().all(mentions_all));
        let Some((terms, sum)) = terms.as_ref().and_then(|all| Some((all, summed(&printer, &call, equation, all)?)))
        else {
            return printer.show(gathering(is_sum), &[], [whole]);
        };
        let total: Expr = terms.iter().map(|term| term.value.clone()).sum();
        let is_plain = total.unknowns().is_subset(&equation.body.unknowns())
            && !total.any_atom(&mut |atom| {
                matches!(atom.kind(), Kind::Fold(_)) && !equation.body.any_atom(&mut |own| own == atom)
            });
        if is_plain {
            return printer.show(gathering(true), &[], [whole]);
        }
        printer.show(gathering(true), &[], sum.into_iter().map(Some));
        let mut sums = Vec::new();
        total.any_atom(&mut |atom| {
            let is_gone = !equation.body.any_atom(&mut |own| own == atom);
            let is_free = || Expr::atom(atom).vars().is_subset(&total.vars());
            sums.extend(
                (is_gone && is_free()).then(|| mirrored(&printer, atom)).flatten().filter(|own| !sums.contains(own)),
            );
            false
        });
        if !sums.is_empty() {
            printer.show("By symmetry, a sum may be read backwards.", &[], sums.into_iter().map(Some));
        }
        let solved = total.unknowns().into_iter().filter(|own| !equation.body.unknowns().contains(own));
        let value = |unknown: Unknown| {
            let own = self.own.system.equation(unknown);
            printer.over(&own.params).equal(
                &Expr::call(unknown, own.point()),
                &own.domain,
                self.own.closed_form(unknown)?,
            )
        };
        let values: Vec<_> = solved.filter_map(value).map(Some).collect();
        if !values.is_empty() {
            printer.show("These are solved first, as is shown below, and their closed forms are put in.", &[], values);
        }
        printer.show("Collect the terms.", &[], [whole])
    }

    /// Tells the places of one body, and gives the sum of their terms if each has one.
    fn places(
        &mut self,
        nodes: &[Node],
        vars: &[Var],
        domain: &[Cond],
        name: &str,
        own: Option<(usize, &Expr)>,
    ) -> (Printer, Option<Vec<Term>>) {
        let walker = Walker::through(self.provenance, nodes);
        let is_told = |place: &&Place| place.events.iter().any(|event| self.matters(event, nodes));
        let places: Vec<_> = walker.places.iter().filter(is_told).collect();
        places.iter().take(MAX_PLACES).flat_map(|place| &place.events).for_each(|event| self.meet(event, nodes));
        let terms = places.iter().map(|place| self.terms(place)).collect::<Option<Vec<_>>>();
        let total: Option<Vec<_>> = terms.map(|all| all.into_iter().flatten().collect());
        self.own.name(&total.iter().flatten().flat_map(|term| term.value.unknowns()).collect());
        let total = total.filter(|_| walker.is_complete() && places.len() <= MAX_PLACES);
        let printer = self.own.printer.over(vars);
        match own {
            Some((id, call)) => {
                let params = self.provenance.procedures[id].procedure.params.iter();
                let measured =
                    params.filter(|(var, measure)| printer.call_it(var, &["n"]) != *measure && call.mentions(var));
                let measures =
                    printer.list(measured.map(|(var, own)| printer.sentence("{} is {}", &[&Expr::var(var), own])));
                let measures = printer.sentence(", where {}", &[&measures]).unwrap_or_default();
                printer.say("Let {} be the expected cost of {}{}.", &[call, &name.to_owned(), &measures])
            }
            None if places.is_empty() => printer.say("Nothing that {} runs is charged.", &[&name.to_owned()]),
            None if places.iter().all(|place| self.is_entry_itself(place, name)) => return (printer, total),
            None => printer.say("Start at {}.", &[&name.to_owned()]),
        };
        let scope = printer.clone();
        for place in places.iter().take(MAX_PLACES) {
            let is_within =
                own.is_some_and(|(id, _)| place.span.is_some() && self.entered_at.get(&id) == place.span.as_ref());
            self.place(&scope, &printer, place, nodes, domain, is_within);
        }
        if !walker.is_complete() || places.len() > MAX_PLACES {
            printer.say("The rest of {} is read in the same way.", &[&name.to_owned()]);
        }
        (printer, total)
    }

    /// Whether the place is just the start of an entry that has an equation of its own.
    fn is_entry_itself(&self, place: &Place, name: &str) -> bool {
        let [Event::Call(call)] = place.events[..] else { return false };
        let callee = &self.provenance.procedures[call.procedure];
        callee.cost.is_some() && name.trim_matches('`') == callee.procedure.name
    }

    /// Without those that are 0.
    fn terms(&self, place: &Place) -> Option<Vec<Term>> {
        let paid = |Term { when, value }: &Term| {
            let value = value.replace_calls(&mut |own, _| self.is_free(own).then(Expr::zero));
            (!value.is_zero()).then(|| Term { when: when.clone(), value })
        };
        Some(place.terms.as_ref()?.iter().filter_map(paid).collect())
    }

    fn is_free(&self, unknown: Unknown) -> bool {
        self.own.closed_form(unknown).is_some_and(Expr::is_zero)
    }

    /// The unknowns that describe the result of a call, if what follows depends on it.
    fn descriptions(&self, call: &Call, nodes: &[Node]) -> Option<Vec<Unknown>> {
        let is_used = |continuation: &crate::extract::tree::Continuation| {
            continuation.open.iter().any(|(_, var)| {
                below(nodes, continuation.next).any(|node| !matches!(node, Node::Return { .. }) && node.mentions(var))
            })
        };
        let callee = &self.provenance.procedures[call.procedure];
        let is_needed = call.continuations.len() > 1
            || call.continuations.iter().any(is_used)
            || !callee.procedure.coefficients.is_empty();
        let is_known = |own: &Unknown| self.own.closed_form(*own).is_some() || self.own.printer.names.contains_key(own);
        is_needed.then(|| callee.others.iter().copied().filter(is_known).collect())
    }

    fn matters(&self, event: &Event, nodes: &[Node]) -> bool {
        let Event::Call(call) = event else { return true };
        let is_free = |cost: Expr| {
            cost.is_zero() || (cost.contents().calls && cost.unknowns().iter().all(|own| self.is_free(*own)))
        };
        let callee = &self.provenance.procedures[call.procedure];
        !cost_of(self.provenance, call).is_some_and(is_free)
            || self.descriptions(call, nodes).is_some_and(|all| !all.is_empty())
            || (callee.mass.is_some() && !callee.surely_ends)
    }

    /// Takes note of the unknowns that a call brings in.
    fn meet(&mut self, event: &Event, nodes: &[Node]) {
        let Event::Call(call) = event else { return };
        let callee = &self.provenance.procedures[call.procedure];
        let mut met: BTreeSet<_> = self.descriptions(call, nodes).into_iter().flatten().collect();
        if let Some(cost) = callee.cost.as_ref().filter(|cost| !call.is_free && !self.is_free(cost.unknown)) {
            let is_known = |id: &usize| {
                self.provenance.procedures[*id].cost.as_ref().is_some_and(|own| own.unknown == cost.unknown)
            };
            if !self.queue.iter().any(is_known) {
                self.queue.push(call.procedure);
                self.entered_at.extend(call.span.map(|span| (call.procedure, span)));
            }
            met.insert(cost.unknown);
        }
        self.helpers.extend(&met);
        met.extend(callee.mass.iter().filter(|_| !callee.surely_ends).map(|mass| mass.unknown));
        self.own.name(&met);
    }

    /// The places of the charges that a procedure reaches.
    fn charges(&self, id: usize) -> Vec<Span> {
        let (mut pending, mut seen, mut spans) = (vec![id], BTreeSet::from([id]), Vec::new());
        while let Some(next) = pending.pop() {
            for node in below(&self.provenance.procedures[next].procedure.nodes, 0) {
                match node {
                    Node::Charge(_, _, Some(span)) if !spans.contains(span) => spans.push(*span),
                    Node::Call(call) if !call.is_free && seen.insert(call.procedure) => pending.push(call.procedure),
                    _ => {}
                }
            }
        }
        spans.truncate(FEW);
        spans
    }

    /// `inner` names the draws and the results, and `printer` does not, so that sums may use the same letters.
    /// `is_within` says that the place is just that of the call which led here.
    fn place(
        &self,
        inner: &Printer,
        printer: &Printer,
        place: &Place,
        nodes: &[Node],
        domain: &[Cond],
        is_within: bool,
    ) -> Option<()> {
        let mut spans: Vec<_> = place.span.into_iter().collect();
        let values = |value: &dyn Fn(&Event) -> Option<Expr>| {
            let mut all: Vec<Expr> = Vec::new();
            place.events.iter().filter_map(value).for_each(|own| all.extend((!all.contains(&own)).then_some(own)));
            let is_plain = all.len() <= FEW && all.iter().all(|own| !own.contents().conditions);
            let several = if all.len() > 1 { " on its different paths" } else { "" }.to_owned();
            inner.sentence("{}{}", &[&inner.list(all).filter(|_| is_plain), &several])
        };
        let or_else = |phrases: Option<Vec<Phrase>>, words: &str| {
            phrases.unwrap_or_else(|| vec![Phrase::Words(words.to_owned())])
        };
        let mut code = code(self.text, place.span);
        if is_within && matches!(place.events[0], Event::Call(_)) {
            code = format!("Within {}, the recursion", code.replace("Line ", "line "));
        }
        let mut rest = Vec::new();
        let mut text = match place.events[0] {
            Event::Charge(_) => {
                let amounts =
                    values(&|event| if let Event::Charge(amount) = event { Some((*amount).clone()) } else { None });
                inner.sentence("{} costs {}.", &[&code, &or_else(amounts, "an amount that depends on the path")])?
            }
            Event::Coin(_) => {
                let chances =
                    values(&|event| if let Event::Coin(chance) = event { Some((*chance).clone()) } else { None });
                let text = "{} goes one way with probability {}, and else the other. Each side is weighted by its probability.";
                inner.sentence(text, &[&code, &or_else(chances, "that depends on the path")])?
            }
            Event::Draw(draw) => {
                let Law::Weight(weight) = &draw.law else { return None };
                let (is_whole, one) = (draw.var.sort().is_integer(), Expr::var(&draw.var));
                inner.call_it(&draw.var, if is_whole { &["i", "j", "k", "l"] } else { &["u", "v", "w"] });
                let text = match is_whole {
                    true if draw.is_rank => {
                        "{} brings in a key of random rank. Its rank {} runs from {} to {}, each with probability {}. What follows is summed over it with that weight."
                    }
                    true => {
                        "{} draws a number {} from {} to {}, each with probability {}. What follows is summed over it with that weight."
                    }
                    false => {
                        "{} draws a real {} from {} to {}, with the density {}. What follows is integrated over it."
                    }
                };
                inner.sentence(text, &[&code, &one, &draw.low, &draw.high, weight])?
            }
            Event::Guess(remark, number) => {
                let text = "At {} the sizes do not decide what happens: {}.{} Where it matters, the equation takes the largest \
                            or the smallest of the possibilities.";
                let range = number.and_then(|draw| {
                    inner.call_it(&draw.var, &["i", "j", "k", "l"]);
                    inner.sentence(" It gives some {} from {} to {}.", &[&Expr::var(&draw.var), &draw.low, &draw.high])
                });
                inner.sentence(text, &[&code.replace("Line ", "line "), &remark.text, &range.unwrap_or_default()])?
            }
            Event::Failure(remark) => {
                inner.sentence("{} may stop the run, which then pays no more: {}.", &[&code, &remark.text])?
            }
            Event::Call(call) => {
                let costs =
                    values(&|event| if let Event::Call(call) = event { cost_of(self.provenance, call) } else { None });
                rest = self.continuation(inner, call, nodes)?;
                self.call(inner, &code, call, costs, &mut spans)?
            }
        };
        text.extend(
            self.terms(place)
                .and_then(|terms| contribution(printer, &terms, domain, &text, place.events.len()))
                .unwrap_or_default(),
        );
        text.extend(rest);
        let mut source: Vec<Excerpt> = Vec::new();
        for quoted in spans.into_iter().map(|span| excerpt(self.text, span)) {
            source.extend((!source.contains(&quoted)).then_some(quoted));
        }
        printer.quote(text, source)
    }

    fn call(
        &self,
        printer: &Printer,
        code: &String,
        call: &Call,
        costs: Option<Vec<Phrase>>,
        spans: &mut Vec<Span>,
    ) -> Option<Vec<Phrase>> {
        let callee = &self.provenance.procedures[call.procedure];
        let cost = cost_of(self.provenance, call);
        let is_free =
            cost.as_ref().is_some_and(|own| own.is_zero() || own.unknowns().iter().any(|own| self.is_free(*own)));
        match costs {
            _ if is_free => printer.sentence("{} costs nothing.", &[code]),
            Some(costs) if callee.cost.is_none() => {
                let charges = self.charges(call.procedure);
                let lines = printer.list(charges.iter().map(|span| quote::line(self.text, *span).to_string()));
                spans.extend(charges);
                let through = printer.sentence(", through the `charge` on line {}", &[&lines]).unwrap_or_default();
                printer.sentence("{} costs exactly {} on every run{}. ", &[code, &costs, &through])
            }
            Some(costs) if callee.procedure.name.contains(' ') => printer.sentence("{} costs {}.", &[code, &costs]),
            Some(costs) => printer
                .sentence("{} calls {}, which costs {}.", &[code, &format!("`{}`", callee.procedure.name), &costs]),
            None => printer
                .sentence("{} is a call whose cost depends on the path or on the closures that it is given.", &[code]),
        }
    }

    /// How what follows a call depends on it.
    fn continuation(&self, printer: &Printer, call: &Call, nodes: &[Node]) -> Option<Vec<Phrase>> {
        let (callee, mut text) = (&self.provenance.procedures[call.procedure], Vec::new());
        if let Some(mass) = callee.mass.as_ref().filter(|_| !callee.surely_ends) {
            let text_of_mass = " What follows counts only if it ends, which has the probability {}.";
            text.extend(printer.sentence(text_of_mass, &[&call_of(mass, &call.arguments)]).unwrap_or_default());
        }
        if let Some(unknowns) = self.descriptions(call, nodes) {
            let open = call
                .continuations
                .iter()
                .flat_map(|continuation| &continuation.open)
                .filter(|_| call.continuations.len() == 1);
            let named = open.map(|(_, var)| Formula::Name(printer.call_it(var, &["r", "s", "t"])));
            let results = printer.sentence(" {}", &[&printer.list(named)]).unwrap_or_default();
            let names = printer.list(
                unknowns.iter().map(|own| printer.names.get(own).map(|name| Formula::Call(name.clone(), Vec::new()))),
            );
            let described = printer.sentence(". See {} below", &[&names]).unwrap_or_default();
            let what = if callee.procedure.coefficients.is_empty() {
                " What follows depends on its result{}{}."
            } else {
                " It is linear in what these cost{}{}."
            };
            text.extend(printer.sentence(what, &[&results, &described])?);
        }
        Some(text)
    }
}
