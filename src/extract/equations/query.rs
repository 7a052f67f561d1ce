//! The questions that can be asked of a procedure, and how their unknowns are named.

use super::magnitude::at_least_magnitude;
use crate::algebra::{Cond, Expr, Sort, Var};
use crate::extract::tree::{Node, Procedure};
use crate::recurrence::{Equation, Role};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Query {
    Cost,
    /// What multiplies the parameter in the cost, which is linear in such coefficients; or what is left without them.
    Share(Option<usize>),
    /// The probability of ending.
    Mass,
    /// The expectation of a product over an outcome's slots, in which other outcomes count as 0.
    Moment(usize, Vec<Factor>),
    /// At least the expectation of the magnitude of such a product, by an equation in which nothing cancels.
    Magnitude(usize, Vec<Factor>),
    /// The probability of an outcome with these slots at given values. A slot with no value is asked at a
    /// further argument.
    Law(usize, Vec<(Slot, Option<i64>)>),
    /// The value of a slot, wherever the outcome occurs.
    Result(usize, Slot),
    /// A mass, a moment or a law in which each run is weighted by a power of its cost.
    Charged(usize, Box<Query>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub index: usize,
    pub sort: Sort,
}

/// `slot^power · base^slot`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Factor {
    pub slot: Slot,
    pub power: i32,
    pub base: Expr,
}

impl Factor {
    pub fn is_non_negative(&self) -> bool {
        self.slot.sort.is_non_negative() || self.power % 2 == 0
    }
}

impl Query {
    /// This question with each run weighted by a power of its cost. It is only asked where runs surely end.
    pub fn charged(self, power: usize) -> Query {
        match (power, self) {
            (0, plain) => plain,
            (1, Query::Mass) => Query::Cost,
            (_, plain) => Query::Charged(power, Box::new(plain)),
        }
    }

    pub(super) fn uncharged(&self) -> &Query {
        if let Query::Charged(_, plain) = self { plain } else { self }
    }

    /// Variables for the further arguments.
    pub(super) fn values(&self) -> Vec<Var> {
        let Query::Law(_, slots) = self.uncharged() else { return Vec::new() };
        slots.iter().filter(|(_, value)| value.is_none()).map(|(slot, _)| Var::fresh("k", slot.sort)).collect()
    }

    /// The answer on a path through these nodes that returns.
    pub(super) fn at_return(&self, nodes: &[Node], outcome: usize, slots: &[Expr], values: &[Var]) -> Expr {
        let mut values = values.iter().map(Expr::var);
        let value = |slot: &Slot| slots.get(slot.index).cloned().unwrap_or_else(Expr::undefined);
        match self {
            Query::Mass => Expr::one(),
            Query::Moment(wanted, factors) if *wanted == outcome => {
                factors.iter().map(|f| value(&f.slot).powi(f.power.into()) * f.base.pow(&value(&f.slot))).product()
            }
            Query::Magnitude(wanted, factors) if *wanted == outcome => {
                let most = |f: &Factor| at_least_magnitude(&value(&f.slot), nodes).powi(f.power.into());
                factors.iter().map(|f| most(f) * f.base.pow(&value(&f.slot))).product()
            }
            Query::Law(wanted, asked) if *wanted == outcome => {
                let mut target = |fixed: &Option<i64>| {
                    fixed.map(Expr::int).or_else(|| values.next()).unwrap_or_else(Expr::undefined)
                };
                Expr::indicator(Cond::all(asked.iter().map(|(slot, fixed)| value(slot).equals(&target(fixed)))))
            }
            Query::Result(wanted, slot) if *wanted == outcome => value(slot),
            _ => Expr::zero(),
        }
    }

    fn role(&self) -> Role {
        match self {
            Query::Charged(_, plain) if plain.role() == Role::Signed => Role::Signed,
            Query::Cost | Query::Share(_) | Query::Magnitude(..) | Query::Charged(..) => Role::Expectation,
            Query::Mass | Query::Law(..) => Role::Probability,
            Query::Moment(_, factors) if factors.is_empty() => Role::Probability,
            Query::Moment(_, factors) if factors.iter().all(Factor::is_non_negative) => Role::Expectation,
            Query::Moment(..) => Role::Signed,
            Query::Result(..) => Role::Result,
        }
    }

    pub(super) fn sort(&self) -> Sort {
        match (self, self.role()) {
            (Query::Result(_, slot), _) => slot.sort,
            (_, Role::Probability) => Sort::Unit,
            (_, Role::Expectation) => Sort::NonNegative,
            _ => Sort::Real,
        }
    }

    /// The letter of the unknown, and what it means for the procedure of this name.
    fn description(&self, procedure: &Procedure) -> (&'static str, String) {
        let name = &procedure.name;
        let part = |slot: &Slot| match slot.index {
            0 => format!("the result of {name}"),
            index => format!("number {} in the result of {name}", index + 1),
        };
        let factor = |factor: &Factor| match (factor.power, factor.base.is_one()) {
            (1, true) => part(&factor.slot),
            (2, true) => format!("the square of {}", part(&factor.slot)),
            (power, true) => format!("power {power} of {}", part(&factor.slot)),
            _ => format!("an exponential in {}", part(&factor.slot)),
        };
        let product = |factors: &[Factor]| factors.iter().map(factor).collect::<Vec<_>>().join(" times ");
        let asked = |(slot, value): &(Slot, Option<i64>)| {
            format!("{} is {}", part(slot), value.map_or_else(|| "the given value".into(), |value| value.to_string()))
        };
        match self {
            Query::Cost => ("T", format!("expected cost of {name}")),
            Query::Share(None) => ("T", format!("expected cost of {name}, without that of the closures it is given")),
            Query::Share(Some(at)) => ("W", format!("how often {name} pays {}", procedure.params[*at].1)),
            Query::Mass => ("M", format!("probability that {name} ends")),
            Query::Moment(outcome, factors) if factors.is_empty() => {
                ("P", format!("probability that {name} gives form {} of its result", outcome + 1))
            }
            Query::Moment(_, factors) => ("E", format!("mean of {}", product(factors))),
            Query::Magnitude(_, factors) => ("A", format!("bound on the mean magnitude of {}", product(factors))),
            Query::Law(_, slots) => {
                ("P", format!("probability that {}", slots.iter().map(asked).collect::<Vec<_>>().join(" and ")))
            }
            Query::Result(_, slot) => ("R", part(slot)),
            Query::Charged(power, plain) => {
                let cost = if *power == 1 { "cost" } else { "squared cost" };
                match **plain {
                    Query::Mass => ("S", format!("mean of the {cost} of {name}")),
                    _ => ("C", format!("{}, with each run weighted by its {cost}", plain.description(procedure).1)),
                }
            }
        }
    }

    /// The equation, with its body still to be set.
    pub(super) fn equation(&self, procedure: &Procedure, used: &[usize], values: &[Var]) -> Equation {
        let name = &procedure.name;
        let (letter, mut meaning) = self.description(procedure);
        let own: Vec<_> = used.iter().map(|at| &procedure.params[*at]).collect();
        if own.len() > 1 && own.iter().any(|(var, measure)| var.name() != measure) {
            meaning +=
                &format!(", by {}", own.iter().map(|(_, measure)| measure.as_str()).collect::<Vec<_>>().join(" and "));
        }
        let params: Vec<_> = own.iter().map(|(var, _)| var).chain(values).cloned().collect();
        let is_about_params =
            |cond: &&Cond| procedure.params.iter().all(|(var, _)| params.contains(var) || !cond.mentions(var));
        let domain = procedure.domain.iter().filter(is_about_params).cloned().collect();
        let name = if name.contains(' ') { format!("{letter}_step") } else { format!("{letter}_{name}") };
        Equation { name, meaning, role: self.role(), params, domain, body: Expr::undefined() }
    }
}
