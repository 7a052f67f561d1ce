//! What validation is asked, and what it answers.

use super::Part;
use crate::base::number::Rational;
use crate::calculus::Inputs;
use crate::recurrence::Stance;

/// A number that may be inexact or infinite.
#[derive(Clone, Debug, PartialEq)]
pub enum Amount {
    Exact(Rational),
    /// Proved to lie between these.
    Between([Rational; 2]),
    /// From quadrature or a series: very likely right to a relative error of 10⁻⁷, but with no guarantee.
    Approximate(f64),
    /// The latest step of an iteration from below that has stopped moving. The true number may still be larger.
    Settled(f64),
    /// The latest step of one that is still rising.
    AtLeast(f64),
    Infinite,
}

/// Values for the sizes, in the order of `Program::sized_arguments`, and for the program's `param`s.
#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    pub sizes: Vec<Rational>,
    pub params: Vec<Rational>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Measure {
    Cost,
    Termination,
    /// The mean of the squared cost.
    SecondMoment,
    Variance,
    /// The probability that the cost is at least this.
    Tail(Rational),
    /// The integral of the result's value, length or size over the runs that end.
    Result,
}

/// One statement about one point.
#[derive(Clone, Debug)]
pub struct PointClaim {
    pub measure: Measure,
    pub stance: Stance,
    pub amount: Amount,
    /// What makes the claim, such as "the closed form" or "the equations".
    pub source: &'static str,
}

/// A place where the results pass from one case to another.
#[derive(Clone, Debug)]
pub struct Threshold<P = Point> {
    /// The first point of the new case. Where a point this far out has been compared, the threshold needs no more.
    pub first: P,
    /// Further points worth comparing, if that one was.
    pub others: Vec<P>,
}

/// The results to validate.
pub struct Request<'a> {
    /// What the report calls each size.
    pub size_names: Vec<String>,
    /// The value of each size that the user fixed.
    pub fixed_sizes: Vec<Option<Rational>>,
    /// The value of each `param` that the user fixed.
    pub fixed_params: Vec<Option<Rational>>,
    pub coverage: Inputs,
    pub thresholds: &'a [Threshold],
    /// Everything that the results say of a point.
    pub claims: &'a mut dyn FnMut(&Point) -> Vec<PointClaim>,
    /// For each setting of the `param`s, if there is a rehearsal.
    pub parts: Vec<Part>,
}
