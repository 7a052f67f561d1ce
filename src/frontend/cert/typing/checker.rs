//! Checks definitions group by group, and gives each call of an earlier definition its own copy of that type.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::decision::MAX_MATCH_STEPS;
use super::declarations::{Declarations, Source};
use super::numbers::{Number, NumberId, Summary};
use super::scope::Scope;
use super::suspects::Uses;
use super::term::{Term, TermKind};
use super::types::{TooLarge, Ty, Types};
use super::{dependencies, messages};
use crate::base::diagnostic::{Diagnostic, MAX_ERRORS, Span};
use crate::frontend::cert::syntax::{Declaration, Lines};

/// Later mismatches in a group mostly follow from the first.
const MAX_MISMATCHES_PER_GROUP: usize = 3;

/// Definitions that call each other. Within it, each has one type.
#[derive(Default)]
pub struct Group {
    pub numbers: Range<NumberId>,
    /// The numbers on whose being a nat some behaviour depends.
    pub switches: Vec<NumberId>,
    pub calls: Vec<Call>,
    pub uses: Uses,
}

pub struct Call {
    pub callee: usize,
    /// The caller's copies of the callee's [`Typed::numbers`].
    pub numbers: Vec<NumberId>,
    /// `None` in the prelude.
    pub place: Option<Span>,
}

/// A definition whose group has been started.
pub struct Typed {
    pub ty: Ty,
    pub group: usize,
    /// `None` until its group is checked, and after if that failed.
    pub term: Option<Term>,
    /// Those in its type.
    pub numbers: Vec<NumberId>,
    /// Found at the first call.
    summary: Option<Summary>,
}

pub struct Checker<'a> {
    pub text: &'a str,
    pub declared: Declarations<'a>,
    pub types: Types,
    pub groups: Vec<Group>,
    pub errors: Vec<Diagnostic>,
    pub scope: Scope<'a>,
    /// The group being checked.
    pub group: Group,
    pub in_prelude: bool,
    /// Those that the annotations of the present definition share.
    pub type_variables: HashMap<&'a str, Ty>,
    /// Mismatches that were found without the help of [`Types`].
    pub misuses: Vec<Diagnostic>,
    pub match_steps_left: usize,
    typed: Vec<Option<Typed>>,
    /// How many errors there were before the present definition.
    earlier_errors: usize,
    lines: Option<Lines<'a>>,
}

impl<'a> Checker<'a> {
    pub fn new(text: &'a str, program: &'a [Declaration], prelude: &'a [Declaration]) -> Self {
        let mut errors = Vec::new();
        let declared = Declarations::collect(program, prelude, &mut errors);
        Checker {
            text,
            typed: declared.definitions.iter().map(|_| None).collect(),
            declared,
            types: Types::new(text.len()),
            groups: Vec::new(),
            errors,
            scope: Scope::default(),
            group: Group::default(),
            in_prelude: false,
            type_variables: HashMap::default(),
            misuses: Vec::new(),
            match_steps_left: MAX_MATCH_STEPS,
            earlier_errors: 0,
            lines: None,
        }
    }

    pub fn typed(&self, definition: usize) -> &Typed {
        self.typed[definition].as_ref().expect("a callee is typed before its callers")
    }

    pub fn check_all(&mut self) {
        self.earlier_errors = self.errors.len();
        self.read_type_declarations();
        // Groups do not come in the order of the source, so any of them may hold the first error.
        for members in dependencies::groups(&self.declared) {
            if self.types.steps_left == 0 {
                break;
            }
            self.check_group(&members);
        }
    }

    fn check_group(&mut self, members: &[usize]) {
        let (first_number, errors_before) = (self.types.numbers.all.len(), self.errors.len());
        let mut type_variables = Vec::new();
        for &member in members {
            let ty = self.skeleton(self.declared.definitions[member].body);
            type_variables.push(std::mem::take(&mut self.type_variables));
            let group = self.groups.len();
            self.typed[member] = Some(Typed { ty, group, term: None, numbers: Vec::new(), summary: None });
        }
        let terms: Vec<_> = members.iter().zip(type_variables).map(|(&member, own)| self.body(member, own)).collect();
        self.types.finish_group();
        self.group.numbers = first_number..self.types.numbers.all.len();
        let numbers: Result<Vec<_>, _> =
            members.iter().map(|&each| self.types.numbers_in(self.typed(each).ty)).collect();
        self.report_faults(members, errors_before);
        self.groups.push(std::mem::take(&mut self.group));
        if let (Ok(numbers), true) = (numbers, self.errors.len() == errors_before) {
            for ((&member, term), numbers) in members.iter().zip(terms).zip(numbers) {
                let typed = self.typed[member].as_mut().expect("set above");
                (typed.term, typed.numbers) = (Some(term), numbers);
            }
        }
    }

    fn body(&mut self, member: usize, type_variables: HashMap<&'a str, Ty>) -> Term {
        let (definition, ty) = (self.declared.definitions[member], self.typed(member).ty);
        self.earlier_errors = self.errors.len();
        (self.in_prelude, self.type_variables) = (definition.is_in_prelude(), type_variables);
        let term = match definition.source {
            Source::Assumption(assume) => {
                let (term, ty) = self.assumed_subject(assume);
                self.typed[member].as_mut().expect("its group is started").ty = ty;
                term
            }
            Source::Prelude | Source::Program => self.computation(definition.body, ty),
        };
        self.type_variables = HashMap::default();
        term
    }

    /// Adds the faults of a group's types to its other errors, which start at `first_error`.
    fn report_faults(&mut self, members: &[usize], first_error: usize) {
        let faults = std::mem::take(&mut self.types.faults);
        let mut mismatches = std::mem::take(&mut self.misuses);
        if self.types.steps_left == 0 {
            return self.errors.push(messages::too_large(&self.declared.definitions[members[0]]));
        }
        let overflows = self.types.numbers.settle(self.group.numbers.clone());
        mismatches.extend(faults.iter().take(MAX_MISMATCHES_PER_GROUP).map(|fault| messages::mismatch(self, fault)));
        if mismatches.is_empty() {
            let mut origins = HashSet::default();
            let distinct = overflows.iter().filter(|each| origins.insert(each.origin.map(|(span, _)| span)));
            self.errors.extend(distinct.take(MAX_ERRORS + 1).map(messages::overflow));
            if self.errors.len() == first_error {
                return;
            }
        }
        let lines = self.lines.get_or_insert_with(|| Lines::new(self.text));
        let run_on = members.iter().find_map(|&member| lines.run_on_statement(self.declared.definitions[member].body));
        if let Some((cause, offsets)) = run_on {
            let is_explained = |error: &mut Diagnostic| error.place().is_some_and(|span| offsets.contains(&span.start));
            if self.errors.extract_if(first_error.., is_explained).count() + mismatches.len() > 0 {
                mismatches = vec![cause];
            }
        }
        self.errors.extend(mismatches.into_iter().take(MAX_MISMATCHES_PER_GROUP));
    }

    /// Records that some behaviour depends on whether this number is a nat, and gives the index of that switch.
    pub fn switch(&mut self, number: NumberId) -> usize {
        self.group.switches.push(number);
        self.group.switches.len() - 1
    }

    /// A mention of a definition, and its type there.
    pub fn mention(&mut self, callee: usize, span: Span) -> (Term, Ty) {
        let typed = self.typed(callee);
        if typed.group == self.groups.len() {
            return (Term::new(span, TermKind::Recur(callee)), typed.ty);
        }
        // A definition with an error fits anywhere, so that the error is reported once.
        let copy = if typed.term.is_some() { self.instantiate(callee, span).ok() } else { None };
        let Some((ty, numbers)) = copy else { return self.erroneous(span) };
        let place = self.place(span);
        self.group.calls.push(Call { callee, numbers, place });
        (Term::new(span, TermKind::Call(self.group.calls.len() - 1)), ty)
    }

    /// Stands for a term about which there is an error, and is never elaborated.
    pub fn erroneous(&mut self, span: Span) -> (Term, Ty) {
        (Term::new(span, TermKind::Recur(0)), self.types.unknown())
    }

    fn instantiate(&mut self, callee: usize, site: Span) -> Result<(Ty, Vec<NumberId>), TooLarge> {
        let (typed, types) = (self.typed[callee].as_mut().expect("it is checked"), &mut self.types);
        if typed.summary.is_none() {
            typed.summary = types.numbers.summarise(&typed.numbers, &mut types.steps_left);
        }
        let summary = typed.summary.as_ref().ok_or(TooLarge)?;
        types.steps_left = types.steps_left.saturating_sub(summary.len());
        if types.steps_left == 0 {
            return Err(TooLarge);
        }
        let copy = |&id: &NumberId| {
            let number = types.numbers.all[id];
            types.numbers.add(Number { origin: number.origin.map(|(_, cause)| (site, cause)), ..number })
        };
        let copies: Vec<_> = typed.numbers.iter().map(copy).collect();
        for &(from, to, transfer) in summary {
            types.numbers.connect(copies[from], copies[to], transfer, site);
        }
        let renaming = typed.numbers.iter().copied().zip(copies.iter().copied()).collect();
        Ok((types.instantiate(typed.ty, &renaming)?, copies))
    }

    /// Records an error, which is built only if there is still room for it in its definition.
    pub fn report(&mut self, error: impl FnOnce(&Self) -> Diagnostic) {
        if self.errors.len() <= self.earlier_errors + MAX_ERRORS {
            self.errors.push(error(self));
        }
    }
}
