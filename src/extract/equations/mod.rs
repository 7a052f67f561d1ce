//! From the size program to equations.
//!
//! Each question about a procedure (its cost, its chance of ending, a moment or the law of its result) is an
//! unknown, made when it is first needed. Its equation is the procedure's tree folded from the leaves. An unknown
//! takes only the parameters that it turns out to depend on, and once it is solved its closed form stands in for it.

mod absorb;
mod charged;
mod closures;
mod compose;
mod domains;
mod envelope;
mod families;
mod fold;
mod magnitude;
mod provenance;
mod query;
mod ranges;
mod results;

use std::collections::BTreeSet;

use hashbrown::HashMap;
pub use provenance::{Posed, Provenance};
pub use query::{Factor, Query, Slot};

use super::interpret::SizeProgram;
use super::precision::{Origin, Origins};
use super::tree::{Node, Procedure};
use super::{Oracle, Remark};
use crate::algebra::{Expr, PathCondition, Side, Sort, Unknown, Var};
use crate::base::stack::with_stack;
use crate::calculus::CompId;
use crate::recurrence::{Equation, Role, System};

type Key = (usize, Query);

#[derive(Clone)]
struct Entry {
    unknown: Unknown,
    /// Which of the procedure's parameters the unknown takes. The values that a law is asked at come after them.
    used: Vec<usize>,
    state: State,
    /// Whether the equation only bounds the answer, on the side that is being written.
    is_one_sided: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Its equation is being written at this depth, or rests on one that is.
    Open(usize),
    Final,
}

/// An equation that is being written.
struct Writing {
    key: Key,
    rests_on: usize,
    /// Whether an unknown of the same recursion has a weight that may be negative.
    is_signed: bool,
}

pub struct Writer<'a> {
    procedures: &'a [Procedure],
    /// The `param`s that stay symbols.
    symbols: &'a [Var],
    system: &'a mut System,
    oracle: &'a mut dyn Oracle,
    /// The specialisations of each piece of code.
    by_code: HashMap<CompId, Vec<usize>>,
    entries: HashMap<Key, Entry>,
    /// The parameters that each unknown is known to depend on. This survives when an equation is written again.
    relevant: HashMap<Key, BTreeSet<usize>>,
    writing: Vec<Writing>,
    open: Vec<Key>,
    closed_forms: HashMap<Unknown, Option<Expr>>,
    /// The unknowns of recursions with weights of either sign, which may have a finite solution where the mean is
    /// infinite. A result that is 2, or else `3r − 2` of the next, has `E = 3E/2`.
    cancelling: BTreeSet<Unknown>,
    /// The variable of generating functions.
    marker: Var,
    /// The guesses that left a trace, each with the unknown whose equation was being written.
    guesses: Vec<(Option<Unknown>, Remark)>,
    /// The run-time errors that were met.
    pub failures: Vec<Remark>,
    /// The chains of closures whose summaries could not be written.
    pub unsummarised: Origins,
    /// Whether a cost has depended on a result in a way that bounds on its mean might clarify.
    pub may_compose: bool,
    /// Whether the entry keeps the moments of results as calls, for the report to show.
    pub shows_moments: bool,
    /// The side on which costs are bounded through the means of results, if they are.
    side: Option<Side>,
    /// How often that was done, or such a bound was used, and the assumptions behind it.
    compositions: usize,
    means_used: BTreeSet<usize>,
}

impl<'a> Writer<'a> {
    pub fn new(
        procedures: &'a [Procedure],
        symbols: &'a [Var],
        system: &'a mut System,
        oracle: &'a mut dyn Oracle,
    ) -> Self {
        let mut by_code: HashMap<_, Vec<_>> = HashMap::new();
        procedures.iter().enumerate().for_each(|(at, procedure)| by_code.entry(procedure.code).or_default().push(at));
        Writer {
            procedures,
            by_code,
            symbols,
            system,
            oracle,
            entries: HashMap::new(),
            relevant: HashMap::new(),
            writing: Vec::new(),
            open: Vec::new(),
            closed_forms: HashMap::new(),
            cancelling: BTreeSet::new(),
            marker: Var::fresh("z", Sort::Probability),
            guesses: Vec::new(),
            failures: Vec::new(),
            unsummarised: Origins::new(),
            may_compose: false,
            shows_moments: false,
            side: None,
            compositions: 0,
            means_used: BTreeSet::new(),
        }
    }

    /// The answer for the entry. Calls of the costs and masses that it rests on stay, for the report to show.
    pub fn root(&mut self, nodes: &[Node], query: &Query) -> Expr {
        let value = self.fold(nodes, 0, query, &[]);
        self.within_domains(&PathCondition::default().simplify(&value), &PathCondition::default())
    }

    fn surely_ends(&mut self, procedure: usize) -> bool {
        let arguments: Vec<_> = self.procedures[procedure].params.iter().map(|(var, _)| Expr::var(var)).collect();
        self.ask(procedure, &Query::Mass, &arguments).is_one()
    }

    /// The origin of a description that took something on trust which cannot be proved.
    pub fn unconfirmed(&mut self, sizes: &SizeProgram) -> Option<Origin> {
        let mut trees = sizes.procedures.iter().map(|procedure| &procedure.nodes).chain([&sizes.root]);
        let endless = sizes.premises.trusted.iter().find(|(procedure, _)| !self.surely_ends(*procedure));
        endless
            .map(|(_, origin)| *origin)
            .or_else(|| Some(sizes.search_trees.iter().find(|(id, size, _)| !self.has_uniform_root(*id, size))?.2))
            .or_else(|| trees.find_map(|nodes| self.endless_chain(nodes)))
    }

    fn note_guess(&mut self, remark: &Remark) {
        let guess = (self.writing.last().map(|writing| self.entries[&writing.key].unknown), remark.clone());
        if !self.guesses.contains(&guess) {
            self.guesses.push(guess);
        }
    }

    /// The guesses that these roots still rest on. One in a helper that has a closed form did no harm.
    pub fn guesses_behind(&mut self, roots: &[Expr]) -> Vec<Remark> {
        let unknowns = roots.iter().flat_map(|root| self.resolved(root).unknowns()).collect();
        let reached = self.system.graph(&unknowns);
        let is_reached = |own: &Option<Unknown>| own.is_none_or(|own| reached.contains_node(own));
        let is_any_reached = self.guesses.iter().any(|(own, _)| is_reached(own));
        let matters = |remark: &Remark| self.guesses.iter().any(|(own, other)| other == remark && is_reached(own));
        let mut remarks = Vec::new();
        for (_, remark) in self.guesses.iter().filter(|(_, remark)| !is_any_reached || matters(remark)) {
            fold::note(&mut remarks, remark);
        }
        remarks
    }

    /// Whether the second slot of the result is uniform below the size.
    fn has_uniform_root(&mut self, procedure: usize, size: &Expr) -> bool {
        let (own, rank) = (&self.procedures[procedure], Var::fresh("k", Sort::Nat));
        let arguments: Vec<_> = own.params.iter().map(|(var, _)| var).chain([&rank]).map(Expr::var).collect();
        let law = self.ask(procedure, &Query::Law(0, vec![(Slot { index: 1, sort: Sort::Nat }, None)]), &arguments);
        !law.contents().calls
            && PathCondition::of(&own.domain).within(&rank, &Expr::zero(), &(size - 1)).is_zero(&(law - size.recip()))
    }

    /// Whether the expression is one value, not a range between a worst and a best case.
    pub fn is_definite(&mut self, expr: &Expr) -> bool {
        let expr = self.resolved(expr);
        let reached = self.system.graph(&expr.unknowns());
        let is_open = |writer: &mut Self, unknown| {
            let body = writer.system.equation(unknown).body.clone();
            body.contents().alternatives && writer.closed_form(unknown).is_none()
        };
        !expr.contents().alternatives && !reached.nodes().any(|unknown| is_open(self, unknown))
    }

    /// The answer at these arguments: a closed form if there is one, else a call.
    fn ask(&mut self, procedure: usize, query: &Query, arguments: &[Expr]) -> Expr {
        let call = self.mention(procedure, query, arguments);
        self.resolved(&call)
    }

    /// A call of the unknown for this question.
    fn mention(&mut self, procedure: usize, query: &Query, arguments: &[Expr]) -> Expr {
        if *query == Query::Cost && !self.procedures[procedure].coefficients.is_empty() {
            return self.by_shares(procedure, arguments);
        }
        let key = (procedure, query.clone());
        if !self.entries.contains_key(&key) {
            with_stack(|| self.write(&key));
        }
        let Entry { unknown, used, state, is_one_sided } = &self.entries[&key];
        self.compositions += usize::from(*is_one_sided);
        if let (State::Open(depth), Some(writing)) = (state, self.writing.last_mut()) {
            writing.rests_on = writing.rests_on.min(*depth);
        }
        let values = &arguments[self.procedures[procedure].params.len()..];
        Expr::call(*unknown, used.iter().map(|at| &arguments[*at]).chain(values).cloned().collect())
    }

    pub fn resolved(&mut self, expr: &Expr) -> Expr {
        expr.replace_calls(&mut |unknown, arguments| {
            let closed = self.closed_form(unknown)?;
            Some(self.system.equation(unknown).instantiate(&closed, arguments))
        })
    }

    fn closed_form(&mut self, unknown: Unknown) -> Option<Expr> {
        if self.is_open(unknown) {
            return None;
        }
        let (system, oracle) = (&*self.system, &mut *self.oracle);
        // Cosines and sums over roots stay out of equations, as `solve` could not read them back from a report.
        let found = || oracle.closed_form(system, unknown).filter(|form| !form.has_power_sums());
        self.closed_forms.entry(unknown).or_insert_with(found).clone()
    }

    /// Whether the variable means the same in every equation.
    fn is_global(&self, var: &Var) -> bool {
        *var == self.marker || self.symbols.contains(var)
    }

    fn is_open(&self, unknown: Unknown) -> bool {
        self.open.iter().any(|key| self.entries[key].unknown == unknown)
    }

    fn write(&mut self, key: &Key) {
        let (procedure, query) = (&self.procedures[key.0], &key.1);
        let (depth, mark) = (self.writing.len(), self.open.len());
        let (values, compositions) = (query.values(), self.compositions);
        let (unknown, body, written) = loop {
            let used: Vec<_> = self.relevant.get(key).into_iter().flatten().copied().collect();
            let unknown = self.system.declare(query.equation(procedure, &used, &values), query.sort());
            self.entries.insert(
                key.clone(),
                Entry { unknown, used: used.clone(), state: State::Open(depth), is_one_sided: false },
            );
            self.open.push(key.clone());
            self.writing.push(Writing { key: key.clone(), rests_on: depth, is_signed: false });
            let body = match query {
                Query::Share(share) => self.share(procedure, *share),
                _ => self.fold(&procedure.nodes, 0, query, &values),
            };
            let body = PathCondition::of(&procedure.domain).simplify(&body);
            let written = self.writing.pop();
            let mentioned = (0..procedure.params.len()).filter(|at| body.mentions(&procedure.params[*at].0));
            let relevant = self.relevant.entry(key.clone()).or_default();
            relevant.extend(mentioned);
            if relevant.len() == used.len() {
                break (unknown, body, written);
            }
            // All that was written with too few parameters is void.
            self.open.drain(mark..).for_each(|void| drop(self.entries.remove(&void)));
        };
        let own = self.system.equation(unknown);
        debug_assert!(
            self.side.is_some() || body.vars().iter().all(|var| own.params.contains(var) || self.is_global(var))
        );
        // A result with alternatives is only ever used through its closed form, and 0 would be one more alternative.
        let is_deferred = own.role == Role::Result && body.contents().alternatives;
        let body = if is_deferred { body } else { self.closed(unknown, &body) };
        let equation = self.system.equation_mut(unknown);
        equation.body = body;
        let (rests_on, is_signed) = written.map_or((depth, false), |written| (written.rests_on, written.is_signed));
        if is_signed && equation.role != Role::Result {
            equation.role = Role::Signed;
        }
        let state = if rests_on < depth { State::Open(rests_on) } else { State::Final };
        if let Some(outer) = self.writing.last_mut().filter(|_| state != State::Final) {
            outer.is_signed |= is_signed;
        } else if is_signed {
            self.cancelling.extend(self.open[mark..].iter().map(|key| self.entries[key].unknown));
        }
        let is_alone = self.open.len() == mark + 1;
        let is_one_sided = self.compositions > compositions;
        for key in &self.open[mark..] {
            self.entries
                .entry(key.clone())
                .and_modify(|entry| (entry.state, entry.is_one_sided) = (state, is_one_sided));
        }
        if state == State::Final {
            self.open.truncate(mark);
            if is_alone {
                self.merge_with_specialisation(key);
            }
        }
    }

    /// Takes another specialisation's unknown if it has the same equation. A recursion that starts with an empty
    /// accumulator then has one equation, not a special one for its first round.
    fn merge_with_specialisation(&mut self, key: &Key) {
        let own = self.entries[key].unknown;
        let equation = self.system.equation(own);
        let asked = |sibling: &usize| self.entries.get(&(*sibling, key.1.clone()));
        let entries = self.by_code[&self.procedures[key.0].code].iter().filter_map(asked);
        let finished = entries.filter(|entry| entry.state == State::Final && entry.unknown != own);
        let siblings: BTreeSet<_> = finished.map(|entry| entry.unknown).collect();
        let is_specialisation = |specialisation: &Unknown| {
            let other: &Equation = self.system.equation(*specialisation);
            let sorts = |equation: &Equation| equation.params.iter().map(Var::sort).collect::<Vec<_>>();
            if sorts(other) != sorts(equation) || other.role != equation.role || equation.role == Role::Signed {
                return false;
            }
            let renaming: Vec<_> = other.params.iter().cloned().zip(equation.params.iter().map(Expr::var)).collect();
            let renamed = |body: &Expr| {
                body.replace_calls(&mut |used, at| (used == own).then(|| Expr::call(*specialisation, at.to_vec())))
            };
            other.domain.iter().all(|cond| equation.facts().proves(&cond.substitute(&renaming)))
                && renamed(&equation.body) == other.body.substitute(&renaming)
        };
        if let Some(specialisation) = siblings.into_iter().find(is_specialisation) {
            self.entries.entry(key.clone()).and_modify(|entry| entry.unknown = specialisation);
        }
    }
}
