//! Follows the flow of numbers to find truth values that are used as amounts, and subtractions that nobody asked to stop.
//!
//! In `foldl (\a b. a + b) 0 (map flip ps)`, the type of `flip` says that a truth value comes out, and those of `map` and
//! `foldl` that it is handed on unchanged, to an operand of `+`. Each definition is summarised once, and each call has its
//! own copy, so a function that is given both truth values and amounts does not mix them up.

use std::collections::hash_map::Entry;
use std::ops::Range;

use foldhash::HashMap;

use super::checker::{Checker, Group};
use super::numbers::{Level, Number, NumberId};
use super::types::{Former, Shape, Ty};
use crate::base::diagnostic::Span;
use crate::calculus::{Difference, NumberKind, Suspects, TruthAsNumber};

/// Past this, the summaries of definitions with huge types stay incomplete, and a warning may be missed.
const MAX_STEPS: usize = 2_000_000;
/// A field may be read before the definition that fills it is followed.
const MAX_PASSES: usize = 3;

/// `None` in the prelude, for which the place of the call stands.
type Place = Option<Span>;

/// What the checker saw the numbers of one group used for.
#[derive(Default)]
pub struct Uses {
    truths: Vec<(NumberId, Place)>,
    amounts: Vec<(NumberId, Place)>,
    /// The numbers in the fields of constructors, each with where its type is written.
    pub fields: Vec<(NumberId, usize)>,
    /// The mentions of a `param` that is declared a `nat`.
    pub nat_params: Vec<NumberId>,
    /// The whole and its left operand, each with its number.
    pub differences: Vec<[(NumberId, Span); 2]>,
}

/// What a definition does with the numbers in its type, by their positions.
struct Summary {
    truths: Vec<Option<Place>>,
    amounts: Vec<Option<Place>>,
    handed_on: Vec<(usize, usize)>,
}

/// What is known of the groups that have been followed.
struct Followed {
    summaries: HashMap<usize, Summary>,
    /// The fields into which a truth value is put.
    fields: HashMap<usize, Place>,
    steps_left: usize,
}

/// Edges among the numbers of one group.
struct Graph {
    first: NumberId,
    targets: Vec<Vec<NumberId>>,
}

impl Graph {
    fn new(numbers: &Range<NumberId>, edges: impl Iterator<Item = (NumberId, NumberId)>) -> Graph {
        let mut targets = vec![Vec::new(); numbers.len()];
        edges.for_each(|(from, to)| targets[from - numbers.start].push(to));
        Graph { first: numbers.start, targets }
    }

    /// Each number that a seed reaches, with the mark of the first seed that does.
    fn spread<T: Copy>(&self, seeds: impl IntoIterator<Item = (NumberId, T)>) -> HashMap<NumberId, T> {
        let mut marks = HashMap::default();
        for (seed, mark) in seeds {
            let mut pending = vec![seed];
            while let Some(id) = pending.pop() {
                if let Entry::Vacant(unmarked) = marks.entry(id) {
                    unmarked.insert(mark);
                    pending.extend(&self.targets[id - self.first]);
                }
            }
        }
        marks
    }

    /// The paths between these numbers that pass through none of them, by their positions.
    fn paths(&self, ends: &[NumberId], steps_left: &mut usize) -> Vec<(usize, usize)> {
        let positions: HashMap<_, _> = ends.iter().enumerate().map(|(position, &id)| (id, position)).collect();
        let mut paths = Vec::new();
        for (from, start) in ends.iter().enumerate() {
            let (mut seen, mut pending) = (foldhash::HashSet::default(), self.targets[start - self.first].clone());
            while let Some(id) = pending.pop().filter(|_| *steps_left > 0) {
                *steps_left -= 1;
                match positions.get(&id) {
                    _ if !seen.insert(id) => {}
                    Some(&to) => paths.push((from, to)),
                    None => pending.extend(&self.targets[id - self.first]),
                }
            }
        }
        paths
    }
}

impl Checker<'_> {
    pub fn place(&self, span: Span) -> Place {
        (!self.in_prelude).then_some(span)
    }

    /// The type of a truth value that arises here.
    pub fn truth_value(&mut self, origin: Span) -> Ty {
        let ((ty, number), place) = (self.types.number(Number::ANY), self.place(origin));
        self.group.uses.truths.push((number, place));
        ty
    }

    pub fn note_amount(&mut self, number: NumberId, operation: Span) {
        let place = self.place(operation);
        self.group.uses.amounts.push((number, place));
    }

    /// The suspects in the definitions that the entry reaches, in the order of the source.
    pub fn suspects(&self, entry: usize) -> Suspects {
        let mut members = vec![Vec::new(); self.groups.len()];
        (0..self.declared.definitions.len()).for_each(|each| members[self.typed(each).group].push(each));
        let mut is_reached = vec![false; self.groups.len()];
        is_reached[self.typed(entry).group] = true;
        for (at, group) in self.groups.iter().enumerate().rev() {
            if is_reached[at] {
                group.calls.iter().for_each(|call| is_reached[self.typed(call.callee).group] = true);
            }
        }
        let reached = || self.groups.iter().zip(&members).zip(&is_reached).filter(|(_, is)| **is).map(|(own, _)| own);
        let mut followed =
            Followed { summaries: HashMap::default(), fields: HashMap::default(), steps_left: MAX_STEPS };
        let mut found = Suspects::default();
        for _ in 0..MAX_PASSES {
            let known = followed.fields.len();
            found.truths =
                reached().flat_map(|(group, members)| self.follow_truths(group, members, &mut followed)).collect();
            if followed.fields.len() == known {
                break;
            }
        }
        found.differences = reached().flat_map(|(group, members)| self.unstated_differences(group, members)).collect();
        found.truths.sort_by_key(|each| (each.operation.start, each.operation.end));
        found.truths.dedup_by_key(|each| each.operation);
        found.differences.sort_by_key(|each| (each.span.start, each.span.end));
        found.truth_as_result = self.result_position(entry).and_then(|at| followed.summaries[&entry].truths[at]?);
        found
    }

    /// The position of a definition's result among the numbers of its type, if it is one.
    fn result_position(&self, definition: usize) -> Option<usize> {
        let typed = self.typed(definition);
        let [result] = self.types.parts(self.types.uncurry(typed.ty).1, Former::Returns)?;
        let Shape::Number(id) = self.types.shape(result) else { return None };
        typed.numbers.iter().position(|own| own == id)
    }

    /// Finds where the group lets a truth value meet an operation, and summarises its members.
    fn follow_truths(
        &self,
        group: &Group,
        members: &[usize],
        Followed { summaries, fields, steps_left }: &mut Followed,
    ) -> Vec<TruthAsNumber> {
        let (mut truths, mut amounts) = (group.uses.truths.clone(), group.uses.amounts.clone());
        truths.extend(group.uses.fields.iter().filter_map(|(id, field)| Some((*id, *fields.get(field)?))));
        let own = self.types.numbers.edges(group.numbers.clone()).filter(|(.., is_unchanged)| *is_unchanged);
        let mut edges: Vec<_> = own.map(|(from, to, _)| (from, to)).collect();
        for call in &group.calls {
            let summary = &summaries[&call.callee];
            for (marks, own) in [(&summary.truths, &mut truths), (&summary.amounts, &mut amounts)] {
                let copied = call.numbers.iter().zip(marks);
                own.extend(copied.filter_map(|(&id, mark)| Some((id, (*mark)?.or(call.place)))));
            }
            let affordable = &summary.handed_on[..summary.handed_on.len().min(*steps_left)];
            *steps_left -= affordable.len();
            edges.extend(affordable.iter().map(|&(from, to)| (call.numbers[from], call.numbers[to])));
        }
        let forwards = Graph::new(&group.numbers, edges.iter().copied());
        let backwards = Graph::new(&group.numbers, edges.iter().map(|&(from, to)| (to, from)));
        let (origins, operations) = (forwards.spread(truths), backwards.spread(amounts.iter().copied()));
        for (id, field) in &group.uses.fields {
            if let Some(origin) = origins.get(id) {
                fields.entry(*field).or_insert(*origin);
            }
        }
        for &member in members {
            let numbers = &self.typed(member).numbers;
            let [truths, amounts] =
                [&origins, &operations].map(|marks| numbers.iter().map(|id| marks.get(id).copied()).collect());
            summaries.insert(member, Summary { truths, amounts, handed_on: forwards.paths(numbers, steps_left) });
        }
        let meeting = |(id, operation): (NumberId, Place)| {
            Some(TruthAsNumber { origin: (*origins.get(&id)?)?, operation: operation? })
        };
        amounts.into_iter().filter_map(meeting).collect()
    }

    /// The author has asked for a `nat` if the result goes to a written one, or if the left operand comes from a written
    /// one and from no parameter without a type.
    fn unstated_differences(&self, group: &Group, members: &[usize]) -> Vec<Difference> {
        if group.uses.differences.is_empty() {
            return Vec::new();
        }
        let numbers = &self.types.numbers;
        let is_written = |id: &NumberId| numbers.all[*id].written == Some(NumberKind::Nat);
        let edges = || numbers.edges(group.numbers.clone()).map(|(from, to, _)| (from, to));
        let forwards = Graph::new(&group.numbers, edges().filter(|(_, to)| !is_written(to)));
        let backwards = Graph::new(&group.numbers, edges().map(|(from, to)| (to, from)));
        let written = || group.numbers.clone().filter(is_written).map(|id| (id, ()));
        let open = members.iter().flat_map(|&member| &self.typed(member).numbers).filter(|id| !is_written(id));
        let from_written = forwards.spread(written().chain(group.uses.nat_params.iter().map(|&id| (id, ()))));
        let (from_open, to_written) = (forwards.spread(open.map(|&id| (id, ()))), backwards.spread(written()));
        let unstated = group.uses.differences.iter().filter(|[(result, _), (left, _)]| {
            !to_written.contains_key(result) && (!from_written.contains_key(left) || from_open.contains_key(left))
        });
        let difference = |&[(result, span), (_, left)]: &[(NumberId, Span); 2]| Difference {
            span,
            left,
            may_be_signed: numbers.all[result].most > Level::Nat,
        };
        unstated.map(difference).collect()
    }
}
