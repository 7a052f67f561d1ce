//! What a plot of the cost shows, before it is drawn.

use crate::notation::formula::Formula;

/// All its numbers are finite.
#[derive(Clone, Debug, Default)]
pub struct Plot {
    pub axis: Axis,
    /// What each other size and symbol is taken to be.
    pub held: Vec<(String, Formula)>,
    pub curves: Vec<Curve>,
    /// Values that were found without the solver.
    pub dots: Vec<(f64, f64)>,
    pub witness: Witness,
    pub samples: Vec<Mean>,
    /// Sentences on what is taken for granted and what is left out.
    pub remarks: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub enum Axis {
    /// A size or a symbol.
    Variable(String),
    /// The cost is one number, which the mean of more and more runs approaches.
    #[default]
    Runs,
}

#[derive(Clone, Debug)]
pub struct Curve {
    pub kind: CurveKind,
    /// The stretches on which it has values.
    pub pieces: Vec<Vec<(f64, f64)>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CurveKind {
    Exact,
    Upper,
    Lower,
    Conjecture,
    Leading,
    /// The values of the equations, where no formula gives them.
    Equations,
}

/// What gave the dots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Witness {
    #[default]
    Semantics,
    /// The same, approached from below until the value settled.
    SettledSemantics,
    Equations,
}

/// Of seeded runs.
#[derive(Clone, Copy, Debug)]
pub struct Mean {
    pub at: f64,
    pub mean: f64,
    pub std_error: f64,
    pub runs: usize,
}

impl Plot {
    /// Every place that a line or a mark passes through.
    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        let on_curves = self.curves.iter().flat_map(|curve| curve.pieces.iter().flatten());
        on_curves.chain(&self.dots).copied().chain(self.samples.iter().map(|sample| (sample.at, sample.mean)))
    }
}
