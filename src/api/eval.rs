//! The concrete denotations at one input.

use super::{Error, Options, with_text};
use crate::Format;
use crate::base::number::RationalExt;
use crate::frontend::cert::typing;
use crate::pipeline::arguments::Arguments;
use crate::pipeline::evaluation::{Task, evaluate};
use crate::report::evaluation::Evaluated;

/// What [`eval`] is asked beyond the input. Start from `Query::default()` and assign to the fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Query {
    /// A function from the result to a number, in the language of the program. It asks for the pre-expectation: the
    /// expected cost plus the integral of this function.
    pub post: Option<String>,
    /// The work allowed for each part of the report. Thirty million by default.
    pub steps: u64,
}

impl Default for Query {
    fn default() -> Self {
        Query { post: None, steps: 30_000_000 }
    }
}

/// Finds the expected cost, the law of the result and the distribution of the cost on the input that [`Options::set`]
/// gives. A list that is given by its length stands for the average over all orders of its keys.
///
/// It reads its source as [`extract`](crate::extract()) does. Of the other options, only [`Options::entry`] and
/// [`Options::sizes`] count.
///
/// ```
/// let source = "def main = charge 2; (bottom <+> charge 4)";
/// let found = certrec::eval(source, &certrec::Options::default(), &certrec::Query::default())?;
/// assert!(found.is_exact());
/// assert_eq!((found.expected_cost(), found.termination()), (4.0, 0.5));
/// # Ok::<(), certrec::Error>(())
/// ```
///
/// # Errors
///
/// If the program or [`Query::post`] is malformed or ill typed, the options do not give one input, or the steps do not
/// suffice even for a lower bound.
pub fn eval(source: impl AsRef<[u8]>, options: &Options, query: &Query) -> Result<Evaluation, Error> {
    with_text(source.as_ref(), |text| {
        let program = typing::compile(text, options.entry.as_deref())?;
        let arguments = Arguments::read(&program, &options.choices()).map_err(|fault| vec![fault])?;
        let post = query.post.as_deref().map(crate::base::text::normalise);
        let composed = match post.as_deref() {
            None => None,
            Some(post) => match typing::compile_with_post(text, &program, post) {
                Ok(composed) => Some((post, composed)),
                Err(faults) => return Ok(Err(Error::in_flag("--post", faults, post))),
            },
        };
        let post = composed.as_ref().map(|(post, composed)| (*post, composed));
        let task = Task { program: &program, text, arguments: &arguments, post, steps: query.steps };
        evaluate(&task).map(|found| Ok(Evaluation(found))).map_err(|fault| vec![fault])
    })?
}

/// What [`eval`] found.
#[derive(Clone, Debug)]
pub struct Evaluation(Evaluated);

impl Evaluation {
    /// The report, ending in a newline. A format other than YAML or JSON gives the text.
    pub fn render(&self, format: Format) -> String {
        self.0.render(format)
    }

    /// Whether every number of the report is exact and no probability is missing from its tables.
    pub fn is_exact(&self) -> bool {
        self.0.is_exact()
    }

    /// The expected cost as a float, which may be infinite. The report says how it was found.
    pub fn expected_cost(&self) -> f64 {
        self.0.expected_cost.value.as_ref().map_or(f64::INFINITY, RationalExt::as_f64)
    }

    /// The probability of ending with a result, as a float.
    pub fn termination(&self) -> f64 {
        self.0.termination.value.as_ref().map_or(1.0, RationalExt::as_f64)
    }
}
