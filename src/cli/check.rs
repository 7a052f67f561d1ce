//! The command `check` and its options.

use clap::Args;

use super::batch::{self, Batch};
use super::exit::{Exit, deliver};
use super::formats::{Files, ListingFormat, listing_format};
use super::listing::Listing;
use super::values::Misuse;
use crate::Checked;
use crate::report::summary;

pub const EXAMPLES: &str = "\
Examples:
  certrec check examples/*.cert
  echo 'def main n = charge (rand n)' | certrec check - --core";

#[derive(Args)]
pub struct Check {
    /// Print the program in the call-by-push-value core
    #[arg(long)]
    core: bool,
    /// The form of the output [default: by the extension of the output, or else text]
    #[arg(long)]
    format: Option<ListingFormat>,
    #[command(flatten)]
    files: Files,
}

impl Check {
    pub(super) fn run(&self) -> Result<Exit, Misuse> {
        let format = listing_format("check", self.format, &self.files)?;
        self.files.validate()?;
        let batch = Batch::of(&self.files, |source| crate::check(source));
        let (programs, mut exit) = (batch.results().collect::<Vec<_>>(), batch.exit());
        if !programs.is_empty() {
            let listing = Listing { format, with_core: self.core, with_files: self.files.are_several() };
            exit = exit.max(deliver(self.files.destination(), listing.render(&programs).as_bytes()));
        }
        if self.files.are_several() {
            let cells = |checked: &Checked| vec![checked.definitions().count().to_string(), "well typed".to_owned()];
            let rows = batch.outcomes().map(|(file, outcome)| (file, outcome.map(cells)));
            batch::show_aside(&summary::table(&["definitions", "types"], rows));
        }
        Ok(exit)
    }
}
