//! Compiles patterns into a decision tree, which looks at each part of the subject at most once.
//!
//! The first test of the first row that can still match comes next (Jacobs, after Maranget). For the rows
//! `([], _)`, `(_, [])` and `(x :: xs, y :: ys)` the tree splits the pair, asks about its first part, and only under
//! `cons` about its second. A part has the same [`Place`] on every path, so all paths to an arm can share its body.
//! A path on which no row is left is an example of what the patterns miss.

use std::ops::Range;

use foldhash::HashMap;

use super::declarations::Declarations;
use super::pattern::{Test, TestKind};
use super::term::LocalId;
use crate::base::diagnostic::Span;
use crate::base::number::{Rational, whole};
use crate::base::stack::with_stack;
use crate::calculus::{CONS, ConId, NIL};
use crate::frontend::cert::syntax::Located;

/// For all the patterns of a program. A tree can be exponentially larger than its rows.
pub const MAX_MATCH_STEPS: usize = 60_000_000;
/// What a node of the tree counts for, against a look at one row.
const STEPS_PER_NODE: usize = 40;
/// An example shows no parts below this depth.
const MAX_EXAMPLE_DEPTH: usize = 12;

/// A part of the subject; 0 is the whole.
pub type Place = usize;

pub type Decision = Located<DecisionKind>;

pub enum DecisionKind {
    Arm(usize),
    Split(Place, Range<Place>, Decision),
    Case(Place, Vec<(ConId, Range<Place>, Decision)>),
    /// The first branch is for the number.
    Equals(Place, Rational, Decision, Decision),
}

pub struct Matching {
    pub tree: Decision,
    pub place_count: usize,
    /// The places that are tuples, and their parts; a whole comes before its parts.
    pub tuples: Vec<(Place, Range<Place>)>,
    /// The variables of each arm.
    pub bindings: Vec<Vec<(LocalId, Place)>>,
}

pub enum Failure {
    Misses(String),
    TooLarge,
    IllTyped,
}

#[derive(Clone)]
struct Row<'t> {
    /// Only tests that look at their place.
    tests: Vec<(Place, &'t Test)>,
    arm: usize,
}

/// What a path of the tree has learnt about a place.
enum Fact<'t> {
    Parts(Option<ConId>, Range<Place>),
    Is(&'t Rational),
    IsNot(&'t Rational),
}

struct Compiler<'t> {
    declared: &'t Declarations<'t>,
    steps_left: &'t mut usize,
    parts: HashMap<(Place, Option<ConId>), Range<Place>>,
    place_count: usize,
    tuples: Vec<(Place, Range<Place>)>,
    path: Vec<(Place, Fact<'t>)>,
}

pub fn compile(tests: &[Test], declared: &Declarations, steps_left: &mut usize) -> Result<Matching, Failure> {
    let (parts, tuples, path) = Default::default();
    let mut compiler = Compiler { declared, steps_left, parts, place_count: 1, tuples, path };
    let bindings = tests.iter().map(|test| compiler.bindings(test)).collect::<Result<_, _>>()?;
    let rows = tests.iter().enumerate().map(|(arm, test)| Row { tests: probing([(0, test)]).collect(), arm });
    let tree = compiler.decide(rows.collect(), tests[0].span)?;
    Ok(Matching { tree, place_count: compiler.place_count, tuples: compiler.tuples, bindings })
}

fn probing<'t>(tests: impl IntoIterator<Item = (Place, &'t Test)>) -> impl Iterator<Item = (Place, &'t Test)> {
    tests.into_iter().filter(|(_, test)| !matches!(***test, TestKind::Anything | TestKind::Variable(_)))
}

impl<'t> Compiler<'t> {
    fn spend(&mut self, steps: usize) -> Result<(), Failure> {
        *self.steps_left = self.steps_left.checked_sub(steps).ok_or(Failure::TooLarge)?;
        Ok(())
    }

    /// The places of the fields of a constructor, or of the parts of a tuple.
    fn parts_of(&mut self, place: Place, constructor: Option<ConId>, count: usize) -> Result<Range<Place>, Failure> {
        let parts = self.parts.entry((place, constructor)).or_insert_with(|| {
            let parts = self.place_count..self.place_count + count;
            self.place_count = parts.end;
            self.tuples.extend(constructor.is_none().then(|| (place, parts.clone())));
            parts
        });
        if parts.len() == count { Ok(parts.clone()) } else { Err(Failure::IllTyped) }
    }

    fn bindings(&mut self, test: &Test) -> Result<Vec<(LocalId, Place)>, Failure> {
        let (mut bindings, mut pending) = (Vec::new(), vec![(0, test)]);
        while let Some((place, test)) = pending.pop() {
            match &**test {
                TestKind::Variable(local) => bindings.push((*local, place)),
                TestKind::Tuple(parts) => pending.extend(self.parts_of(place, None, parts.len())?.zip(parts)),
                TestKind::Con(id, parts) => pending.extend(self.parts_of(place, Some(*id), parts.len())?.zip(parts)),
                TestKind::Anything | TestKind::Number(_) | TestKind::NotZero => {}
            }
        }
        Ok(bindings)
    }

    fn decide(&mut self, rows: Vec<Row<'t>>, span: Span) -> Result<Decision, Failure> {
        self.spend(STEPS_PER_NODE)?;
        let Some(first) = rows.first() else { return Err(Failure::Misses(self.example(0, 0, false))) };
        let Some(&(place, test)) = first.tests.first() else {
            return Ok(Decision::new(span, DecisionKind::Arm(first.arm)));
        };
        let kind = with_stack(|| match &**test {
            TestKind::Tuple(parts) => {
                let (parts, next) = self.open(&rows, place, None, parts.len(), span)?;
                Ok(DecisionKind::Split(place, parts, next))
            }
            TestKind::Con(id, _) => {
                let declared = self.declared;
                let branches = declared.types[declared.constructors[id.0].of.0].constructors.iter().map(|&id| {
                    let count = declared.constructors[id.0].fields.len();
                    self.open(&rows, place, Some(id), count, span).map(|(fields, next)| (id, fields, next))
                });
                Ok(DecisionKind::Case(place, branches.collect::<Result<_, _>>()?))
            }
            TestKind::Number(number) => self.compare(rows, place, number, span),
            _ => self.compare(rows, place, &ZERO, span),
        })?;
        Ok(Decision::new(test.span, kind))
    }

    fn knowing(&mut self, place: Place, fact: Fact<'t>, rows: Vec<Row<'t>>, span: Span) -> Result<Decision, Failure> {
        self.path.push((place, fact));
        let decision = self.decide(rows, span);
        self.path.pop();
        decision
    }

    /// Goes on where the place is a tuple, or has the given constructor.
    fn open(
        &mut self,
        rows: &[Row<'t>],
        place: Place,
        constructor: Option<ConId>,
        count: usize,
        span: Span,
    ) -> Result<(Range<Place>, Decision), Failure> {
        let places = self.parts_of(place, constructor, count)?;
        let family = |id: ConId| self.declared.constructors[id.0].of;
        let mut kept = Vec::new();
        let mut steps = count;
        for row in rows {
            steps += 1 + row.tests.len();
            let Some(at) = row.tests.iter().position(|(tested, _)| *tested == place) else {
                kept.push(row.clone());
                continue;
            };
            let parts = match (&**row.tests[at].1, constructor) {
                (TestKind::Tuple(parts), None) => parts,
                (TestKind::Con(id, fields), Some(known)) if *id == known => fields,
                (TestKind::Con(id, _), Some(known)) if family(*id) == family(known) => continue,
                _ => return Err(Failure::IllTyped),
            };
            let mut row = row.clone();
            row.tests.splice(at..=at, probing(places.clone().zip(parts)));
            kept.push(row);
        }
        self.spend(steps + STEPS_PER_NODE / 8 * kept.len())?;
        Ok((places.clone(), self.knowing(place, Fact::Parts(constructor, places), kept, span)?))
    }

    fn compare(
        &mut self,
        rows: Vec<Row<'t>>,
        place: Place,
        number: &'t Rational,
        span: Span,
    ) -> Result<DecisionKind, Failure> {
        self.spend(rows.iter().map(|row| row.tests.len().max(1)).sum())?;
        let (mut equal, mut other) = (Vec::new(), Vec::new());
        for mut row in rows {
            let Some(at) = row.tests.iter().position(|(tested, _)| *tested == place) else {
                equal.push(row.clone());
                other.push(row);
                continue;
            };
            let passed = |row: &mut Row<'t>| _ = row.tests.remove(at);
            match &**row.tests[at].1 {
                TestKind::Number(own) if own == number => {
                    passed(&mut row);
                    equal.push(row);
                }
                TestKind::Number(_) => other.push(row),
                TestKind::NotZero if number.is_zero() => {
                    passed(&mut row);
                    other.push(row);
                }
                TestKind::NotZero => {
                    other.push(row.clone());
                    passed(&mut row);
                    equal.push(row);
                }
                _ => return Err(Failure::IllTyped),
            }
        }
        let equal = self.knowing(place, Fact::Is(number), equal, span)?;
        Ok(DecisionKind::Equals(place, number.clone(), equal, self.knowing(place, Fact::IsNot(number), other, span)?))
    }

    /// A pattern for the values at a place that take the present path.
    fn example(&self, place: Place, depth: usize, is_field: bool) -> String {
        let facts: Vec<_> = self.path.iter().filter(|(known, _)| *known == place).map(|(_, fact)| fact).collect();
        let part = |place, is_field| self.example(place, depth + 1, is_field);
        let compound = match facts.last() {
            None => return "_".to_owned(),
            Some(_) if depth > MAX_EXAMPLE_DEPTH => return "…".to_owned(),
            Some(Fact::Is(number)) => return number.to_string(),
            Some(Fact::IsNot(_)) => {
                let is_excluded =
                    |n| facts.iter().any(|fact| matches!(fact, Fact::IsNot(other) if **other == whole(n)));
                return (0..).find(|&n| !is_excluded(n)).unwrap_or_default().to_string();
            }
            Some(Fact::Parts(None, parts)) => {
                return format!("({})", parts.clone().map(|each| part(each, false)).collect::<Vec<_>>().join(", "));
            }
            Some(Fact::Parts(Some(NIL), _)) => return "[]".to_owned(),
            Some(Fact::Parts(Some(CONS), cell)) => {
                format!("{} :: {}", part(cell.start, true), part(cell.start + 1, false))
            }
            Some(Fact::Parts(Some(id), fields)) => {
                let name = self.declared.constructors[id.0].name.clone();
                if fields.is_empty() {
                    return name;
                }
                fields.clone().fold(name, |text, field| text + " " + &part(field, true))
            }
        };
        if is_field { format!("({compound})") } else { compound }
    }
}

static ZERO: Rational = Rational::ZERO;
