//! The command `eval` and its options.

use clap::{Args, value_parser};

use super::batch::Batch;
use super::exit::{Exit, deliver};
use super::formats::{Files, ListingFormat, listing_format};
use super::values::{self, Misuse};
use crate::pipeline::evaluation::MOST_STEPS;
use crate::{Options, Query};

pub const EXAMPLES: &str = "\
Examples:
  certrec eval examples/half_diverges.cert
  certrec eval examples/qsort.cert --set n=5
  certrec eval examples/qsort_first_pivot.cert --set 'l=[3,1,4,2]' --format json
  certrec eval examples/geometric.cert --post '\\x. x * x'";

#[derive(Args)]
#[command(mut_arg("files", |input| {
    input.num_args(1).action(clap::ArgAction::Set).help("A program in the .cert language; - is standard input")
}))]
pub struct Eval {
    /// Give a param or an argument its value; a list takes a literal, or a length for the average over all orders
    #[arg(long, value_name = "NAME=VALUE", value_parser = values::setting)]
    set: Vec<(String, String)>,
    /// A function from the result to a number, as in '\x. x * x'; adds the expected cost plus its integral
    #[arg(long, value_name = "EXPR")]
    post: Option<String>,
    /// Name the sizes: an argument's own name picks it, other names go to the rest in order
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = values::name)]
    param: Vec<String>,
    /// The definition to evaluate [default: main, or else the last]
    #[arg(long, value_name = "NAME")]
    entry: Option<String>,
    /// The work allowed for each part of the report
    #[arg(long, value_name = "N", default_value_t = Query::default().steps, value_parser = value_parser!(u64).range(1..=MOST_STEPS))]
    steps: u64,
    /// The form of the report [default: by the extension of the output, or else text]
    #[arg(long)]
    format: Option<ListingFormat>,
    #[command(flatten)]
    files: Files,
}

impl Eval {
    pub(super) fn run(&self) -> Result<Exit, Misuse> {
        let format = listing_format("eval", self.format, &self.files)?.into();
        values::check_repeats(&self.param, &self.set)?;
        self.files.validate()?;
        let options = Options {
            entry: self.entry.clone(),
            sizes: self.param.clone(),
            set: self.set.clone(),
            ..Options::default()
        };
        let query = Query { post: self.post.clone(), steps: self.steps };
        let batch = Batch::of(&self.files, |source| crate::eval(source, &options, &query));
        let found = batch.results().next();
        Ok(found.map_or(batch.exit(), |(_, found)| deliver(self.files.destination(), found.render(format).as_bytes())))
    }
}
