//! What a report says, before any format.

use super::derivation::Section;
use super::plot::Plot;
use crate::algebra::Sort;
use crate::base::diagnostic::Note;
use crate::base::number::Rational;
use crate::calculus::Inputs;
use crate::notation::formula::{Case, Condition, Formula};
use crate::recurrence::{Absence, Role, Stance};
use crate::validate::Validation;

#[derive(Clone, Debug)]
pub struct Findings {
    pub subject: Subject,
    pub sizes: Vec<Size>,
    /// The `param`s that stay symbols.
    pub symbols: Vec<Symbol>,
    /// What `--set` fixed.
    pub fixed: Vec<(String, Formula)>,
    pub inputs: Inputs,
    /// Whether the arguments hold keys, so that it matters to say "distinct keys".
    pub has_keys: bool,
    pub assumptions: Vec<String>,
    /// Closed: every unknown that a root or an equation mentions is defined. The cost's come first.
    pub equations: Vec<Equation>,
    /// The `solution`, where the subject is a typed recurrence.
    pub cost: Quantity,
    pub termination: Option<Quantity>,
    pub variance: Option<Variance>,
    pub tail: Option<Tail>,
    pub result: Option<MeanResult>,
    pub values: Vec<Row>,
    pub validation: Validation,
    pub expectation: Option<Expectation>,
    pub notes: Vec<Note>,
    /// Where the program very likely does not say what its author meant.
    pub warnings: Vec<Note>,
    /// Empty unless it was asked for.
    pub derivation: Vec<Section>,
    /// Only on request.
    pub plot: Option<Plot>,
}

impl Findings {
    /// With nothing found yet.
    pub fn blank(subject: Subject, sizes: Vec<Size>, symbols: Vec<Symbol>) -> Findings {
        Findings {
            subject,
            sizes,
            symbols,
            fixed: Vec::new(),
            inputs: Inputs::Every,
            has_keys: false,
            assumptions: Vec::new(),
            equations: Vec::new(),
            cost: Quantity::default(),
            termination: None,
            variance: None,
            tail: None,
            result: None,
            values: Vec::new(),
            validation: Validation::skipped("on request"),
            expectation: None,
            notes: Vec::new(),
            warnings: Vec::new(),
            derivation: Vec::new(),
            plot: None,
        }
    }
}

/// A bound that the user asked to have proved.
#[derive(Clone, Debug)]
pub struct Expectation {
    /// As it was typed.
    pub bound: String,
    pub is_proved: bool,
}

#[derive(Clone, Debug)]
pub enum Subject {
    Program {
        entry: String,
    },
    /// With the rules of reading that were applied, as sentences.
    Recurrence {
        conventions: Vec<String>,
    },
}

#[derive(Clone, Debug)]
pub struct Size {
    pub name: String,
    pub sort: Sort,
    /// Such as `length l`; `None` where the size is the number of that name.
    pub meaning: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    pub range: SymbolRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolRange {
    Probability,
    Positive,
    Nat,
    Int,
    NonNegative,
    Real,
    /// A positive constant that the input leaves open, as that of a `Θ`.
    Invented,
    /// A real number that a general solution starts from.
    Initial,
}

#[derive(Clone, Debug)]
pub struct Equation {
    /// A letter, then perhaps `_` and a subscript: `T`, `T_partition`, `M_2`.
    pub name: String,
    pub params: Vec<String>,
    pub meaning: String,
    /// The arguments that the cases speak of, where that is not all of them.
    pub domain: Option<Condition>,
    pub relation: Stance,
    /// The equation of the largest value of the unknown whose smallest value this one is for.
    pub mirrors: Option<String>,
    pub signature: Signature,
    pub cases: Vec<Case>,
}

/// What a reader needs, beside the cases, to take an equation as it was meant.
#[derive(Clone, Debug)]
pub enum Signature {
    /// With the sorts of its parameters and of its values.
    Unknown { role: Role, sorts: Vec<Sort>, sort: Sort },
    /// A name for a part of another equation.
    Term { sorts: Vec<Sort> },
}

/// All but the conjecture is proved. An empty list of cases says nothing.
#[derive(Clone, Debug, Default)]
pub struct Quantity {
    /// The quantity in terms of the equations.
    pub root: Option<Formula>,
    pub exact: Vec<Case>,
    /// In terms of the initial values that a typed recurrence lacks.
    pub general: Vec<Case>,
    pub upper: Vec<Case>,
    pub lower: Vec<Case>,
    pub theta: Option<Formula>,
    pub leading: Option<Formula>,
    pub big_o: Option<Formula>,
    pub big_omega: Option<Formula>,
    pub conjecture: Vec<Case>,
    pub method: Option<String>,
}

/// The variance of the cost.
#[derive(Clone, Debug, Default)]
pub struct Variance {
    /// It has a root only where the equations give both moments exactly.
    pub quantity: Quantity,
    /// The mean of the squared cost, in terms of the equations.
    pub second_moment: Option<Formula>,
    /// Where it is defined, if the mean is infinite elsewhere.
    pub domain: Option<Condition>,
    pub absence: Option<Absence>,
}

/// A proved bound on the probability that the cost reaches a threshold.
#[derive(Clone, Debug, Default)]
pub struct Tail {
    /// The name of the threshold.
    pub threshold: String,
    pub upper: Vec<Case>,
    /// The bound for people, with letters for long formulas.
    pub brief: Option<Case>,
    /// What each of those letters stands for.
    pub legend: Vec<(Formula, &'static str)>,
    pub method: &'static str,
    pub levels: Vec<Level>,
    /// Why there is no bound, as a clause.
    pub absence: Option<String>,
}

/// A cost that a run stays within, with at least this probability.
#[derive(Clone, Debug)]
pub struct Level {
    pub probability: Rational,
    pub percent: &'static str,
    pub cost: Vec<Case>,
    /// In the letters of [`Tail::legend`].
    pub brief: Formula,
    /// At some sizes, rounded up.
    pub values: Vec<(Vec<(String, i64)>, f64)>,
}

/// The integral of the result over the runs that end.
#[derive(Clone, Debug)]
pub struct MeanResult {
    pub quantity: Quantity,
    /// "value", "length" or "size".
    pub measure: String,
    /// Whether some runs may not end, and so count as 0.
    pub is_partial: bool,
}

/// One line of the table of values.
#[derive(Clone, Debug)]
pub struct Row {
    pub at: Vec<(String, i64)>,
    pub cost: Formula,
    pub variance: Option<Formula>,
    pub result: Option<Formula>,
    /// Set where an iteration had not settled, so that the true cost may be larger.
    pub from_below: bool,
}

/// Findings, with the choices that bear on how they are shown.
#[derive(Clone, Copy)]
pub struct Page<'a> {
    pub findings: &'a Findings,
    /// The text that was analysed, or nothing.
    pub source: &'a str,
    /// Tells the reports of several files apart.
    pub file: Option<&'a str>,
    /// Whether people get the table of values even beside a closed form.
    pub wants_table: bool,
}
