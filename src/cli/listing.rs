//! The output of `check`: `name : type` for each definition, or the elaborated core.

use serde::Serialize;
use serde_saphyr::DoubleQuoted;

use super::formats::ListingFormat;
use crate::Checked;
use crate::base::diagnostic::printable;

/// The version of the keys, as in a report.
const FORMAT_VERSION: u32 = 1;

pub struct Listing {
    pub format: ListingFormat,
    pub with_core: bool,
    /// Whether several files were asked for, so that each result names its own.
    pub with_files: bool,
}

#[derive(Serialize)]
struct Document<'a> {
    format: u32,
    /// Readers of YAML take a bare `1:30`, `2024-01-01` or `=` for something other than a string.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<DoubleQuoted<&'a str>>,
    definitions: Vec<Definition<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    core: Option<&'a str>,
}

#[derive(Serialize)]
struct Definition<'a> {
    name: &'a str,
    r#type: &'a str,
}

impl Listing {
    pub fn render(&self, programs: &[(&str, &Checked)]) -> String {
        let documents: Vec<_> = programs.iter().map(|(file, checked)| self.document(file, checked)).collect();
        let yaml = |document| serde_saphyr::to_string(document).expect("strings and numbers are valid YAML");
        match (self.format, &documents[..]) {
            (ListingFormat::Text, _) => documents.iter().map(text).collect::<Vec<_>>().join("\n"),
            (ListingFormat::Json, [only]) if !self.with_files => format!("{:#}\n", serde_json::json!(only)),
            (ListingFormat::Json, _) => format!("{:#}\n", serde_json::json!(documents)),
            (ListingFormat::Yaml, [only]) if !self.with_files => yaml(only),
            (ListingFormat::Yaml, _) => documents.iter().map(|document| format!("---\n{}", yaml(document))).collect(),
        }
    }

    fn document<'a>(&self, file: &'a str, checked: &'a Checked) -> Document<'a> {
        Document {
            format: FORMAT_VERSION,
            file: self.with_files.then_some(DoubleQuoted(file)),
            definitions: checked.definitions().map(|(name, r#type)| Definition { name, r#type }).collect(),
            core: self.with_core.then(|| checked.core()),
        }
    }
}

fn text(document: &Document) -> String {
    let mut text = document.file.as_ref().map(|file| format!("-- {}\n", printable(file.0))).unwrap_or_default();
    match document.core {
        Some(core) => text += &format!("{}\n", core.trim_end()),
        None => text.extend(document.definitions.iter().map(|each| format!("{} : {}\n", each.name, each.r#type))),
    }
    text
}
