//! The flags that say which files a command reads, where it writes, and in what format.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};

use super::files;
use super::values::Misuse;
use crate::Format;
use crate::base::diagnostic::printable;

#[derive(Args)]
pub struct Files {
    /// Programs in the .cert language; - is standard input
    #[arg(id = "files", value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub inputs: Vec<PathBuf>,
    /// Write to this file, all at once or not at all
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ReportFormat {
    Text,
    Yaml,
    Json,
    Latex,
    Dot,
    Html,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ListingFormat {
    Text,
    Yaml,
    Json,
}

impl From<ListingFormat> for Format {
    fn from(format: ListingFormat) -> Self {
        match format {
            ListingFormat::Text => Format::Text,
            ListingFormat::Yaml => Format::Yaml,
            ListingFormat::Json => Format::Json,
        }
    }
}

impl Files {
    pub fn are_several(&self) -> bool {
        self.inputs.len() > 1
    }

    /// `None` for standard output.
    pub fn destination(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !files::is_standard_stream(path))
    }

    pub fn validate(&self) -> Result<(), Misuse> {
        if self.inputs.iter().filter(|path| files::is_standard_stream(path)).count() > 1 {
            return Err(Misuse("standard input can be read only once".into()));
        }
        let Some(output) = self.destination() else { return Ok(()) };
        let loss = if self.inputs.iter().any(|input| files::is_same_file(input, output)) {
            "an input"
        } else if files::would_replace_source(output) {
            "a source file; put the name of the report after -o, or remove that file first"
        } else {
            return Ok(());
        };
        Err(Misuse(format!("the output {} would overwrite {loss}", printable(&files::display_name(output)))))
    }

    fn guess_format(&self) -> ReportFormat {
        let extension = self.destination().and_then(Path::extension).unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("yaml" | "yml") => ReportFormat::Yaml,
            Some("json") => ReportFormat::Json,
            Some("tex") => ReportFormat::Latex,
            Some("dot" | "gv") => ReportFormat::Dot,
            Some("html" | "htm") => ReportFormat::Html,
            _ => ReportFormat::Text,
        }
    }
}

pub fn report_format(format: Option<ReportFormat>, standalone: bool, files: &Files) -> Result<Format, Misuse> {
    Ok(match (format.unwrap_or_else(|| files.guess_format()), standalone) {
        (ReportFormat::Latex, true) => Format::LatexDocument,
        (_, true) => {
            return Err(Misuse("--standalone needs --format latex, or an output ending in .tex".into()));
        }
        (ReportFormat::Text, _) => Format::Text,
        (ReportFormat::Yaml, _) => Format::Yaml,
        (ReportFormat::Json, _) => Format::Json,
        (ReportFormat::Latex, _) => Format::Latex,
        (ReportFormat::Dot, _) => Format::Dot,
        (ReportFormat::Html, _) => Format::Html,
    })
}

pub fn listing_format(subcommand: &str, format: Option<ListingFormat>, files: &Files) -> Result<ListingFormat, Misuse> {
    match (format, files.guess_format()) {
        (Some(format), _) => Ok(format),
        (None, ReportFormat::Text) => Ok(ListingFormat::Text),
        (None, ReportFormat::Yaml) => Ok(ListingFormat::Yaml),
        (None, ReportFormat::Json) => Ok(ListingFormat::Json),
        _ => {
            Err(Misuse(format!("{subcommand} writes only text, yaml and json; change the extension or give --format")))
        }
    }
}
