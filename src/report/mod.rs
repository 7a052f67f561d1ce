//! One model of a report, and each format drawn from it. Nothing here analyses anything.
//!
//! People read [`text`], [`latex`] and [`html`], which lay out the same [`outline`]. Programs read [`data`] and [`dot`].

mod chapters;
mod data;
pub mod derivation;
mod dot;
pub mod evaluation;
pub mod fill;
mod html;
mod latex;
pub mod model;
mod moments;
mod outline;
pub mod plot;
pub mod run;
pub mod summary;
#[cfg(test)]
mod tests;
mod text;
mod walk;

pub use data::spelt;
pub use model::Page;

/// A way to write a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// For people, with formulas as a textbook prints them. The layout may change between versions.
    Text,
    /// The data of the report, with formulas in plain infix.
    Yaml,
    /// The same data as [`Format::Yaml`].
    Json,
    /// A fragment to paste into a document that loads `amsmath`.
    Latex,
    /// A whole document for `pdflatex`.
    LatexDocument,
    /// The dependency graph of the equations, for Graphviz.
    Dot,
    /// A web page that needs no network. It has the derivation and the plot if [`Options::explain`](crate::Options::explain)
    /// and [`Options::plot`](crate::Options::plot) asked for them.
    Html,
}

/// One report by itself.
pub fn render(page: Page, format: Format) -> String {
    match format {
        Format::Text => text::render(page),
        Format::Yaml => data::yaml(&data::tree(page)),
        Format::Json => format!("{:#}\n", data::tree(page)),
        Format::Latex => latex::fragment(page),
        Format::LatexDocument => latex::document(&latex::fragment(page)),
        Format::Dot => dot::render(page),
        Format::Html => html::render(page),
    }
}

/// Several reports as one output that is valid in its format.
pub fn render_all(pages: &[Page], format: Format) -> String {
    let each = pages.iter().map(|&page| render(page, format));
    match format {
        Format::Text | Format::Latex | Format::Dot => each.collect::<Vec<_>>().join("\n"),
        Format::Yaml => each.map(|document| format!("---\n{document}")).collect(),
        Format::Json => format!("{:#}\n", pages.iter().map(|&page| data::tree(page)).collect::<serde_json::Value>()),
        Format::LatexDocument => latex::document(&render_all(pages, Format::Latex)),
        Format::Html => {
            html::document(&pages.iter().map(|&page| (page.file.unwrap_or_default(), Ok(page))).collect::<Vec<_>>())
        }
    }
}

/// The same, where some files gave no report. Only a web page has a place for those.
pub fn render_batch(outcomes: &[summary::Outcome<Page>], format: Format) -> String {
    match format {
        Format::Html => html::document(outcomes),
        _ => render_all(&outcomes.iter().filter_map(|(_, page)| page.ok()).collect::<Vec<_>>(), format),
    }
}
