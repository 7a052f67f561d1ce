//! Lays an outline out for LaTeX: the equations in `align*`, the answers in a `description`, the values in a table.

use super::Page;
use super::chapters::{Chapter, Passage, chapters};
use super::derivation::Excerpt;
use super::outline::{Definition, Entry, Line, Piece, Statement, outline};
use crate::notation::escape;
use crate::notation::escape::prose;
use crate::notation::names::Names;
use crate::notation::print::Latex;

/// About as many symbols as fit on a displayed line beside its left side and its condition.
const SYMBOLS_PER_LINE: usize = 42;
/// And as many with those two.
const SYMBOLS_PER_ROW: usize = 64;
/// A `tabular` cannot break across pages, so a long table is cut into several.
const ROWS_PER_TABLE: usize = 20;

pub fn document(body: &str) -> String {
    let preamble = "\\documentclass{article}\n\\usepackage{amsmath}\n\\allowdisplaybreaks\n\\pagestyle{empty}\n";
    format!("{preamble}\\begin{{document}}\n\n{body}\n\\end{{document}}\n")
}

pub fn fragment(page: Page) -> String {
    let names = Names::of(page.findings);
    let outline = outline(page, &Latex::new(&names));
    let file = page.file.map(|file| format!(r"\textbf{{{}}}: ", prose(file))).unwrap_or_default();
    let scope = outline.scope.map(|scope| format!(", {scope}")).unwrap_or_default();
    let mut latex = format!("\\noindent {file}{}{scope}.\n", sentence(&outline.heading));
    latex.extend(outline.warnings.iter().map(|pieces| warning(pieces)));
    latex.extend(outline.definitions.iter().map(definition));
    latex += &environment("description", &outline.entries.iter().map(entry).collect::<Vec<_>>().join("\n"));
    if let Some((header, rows)) = outline.table.split_first() {
        latex.extend(rows.chunks(ROWS_PER_TABLE).map(|rows| table(header, rows)));
    }
    latex.extend(chapters(page.findings, &Latex::new(&names)).iter().map(chapter));
    latex
}

fn warning(pieces: &[Piece]) -> String {
    environment("quote", &format!(r"\raggedright\textbf{{Warning:}} {}.", sentence(pieces)))
}

fn chapter(Chapter { title, passages }: &Chapter) -> String {
    let items: Vec<_> = passages.iter().map(passage).collect();
    let heading = format!("\\par\\medskip\\noindent\\textbf{{{}}}\\nopagebreak\n", prose(title));
    heading + &environment("enumerate", &format!("\\raggedright\n{}", items.concat().trim_end()))
}

fn passage(Passage { sentence: pieces, source, statements }: &Passage) -> String {
    let mut item = format!("\\item {}\n", sentence(pieces));
    for Excerpt { line, text } in *source {
        item += &format!("  \\\\* {{\\footnotesize line {line}:\\quad\\texttt{{{}}}}}\n", escape::code(text));
    }
    item + &displayed(statements, SYMBOLS_PER_LINE)
}

/// Aligned, if the sides, the longest term and the conditions fit beside each other in so many symbols.
fn displayed(statements: &[Statement], room: usize) -> String {
    let widest = |width: fn(&Statement) -> usize| statements.iter().map(width).max().unwrap_or(0);
    let right = |own: &Statement| {
        let terms = own.terms.iter().map(|term| count_symbols(term));
        terms.clone().sum::<usize>().min(SYMBOLS_PER_LINE).max(terms.max().unwrap_or(0))
    };
    let condition = widest(|own| own.condition.as_deref().map_or(0, count_symbols));
    match statements {
        [] => String::new(),
        _ if widest(|own| count_symbols(&own.left)) + widest(right) + condition > room => {
            statements.iter().map(flowing).collect()
        }
        _ => environment("align*", &statements.iter().map(statement).collect::<Vec<_>>().join(" \\\\\n")),
    }
}

/// With each long numerator beside its fraction, where a line may break inside it.
fn unstacked(math: &str) -> String {
    let (mut depth, mut start) = (0, None);
    for (at, letter) in math.char_indices() {
        match letter {
            '{' if depth == 0 => (depth, start) = (1, math[..at].strip_suffix(r"\frac").map(|before| (before, at))),
            '{' => depth += 1,
            '}' => depth -= 1,
            _ => {}
        }
        if let Some((before, open)) = start.filter(|(_, open)| depth == 0 && letter == '}' && *open < at) {
            let (above, after) = (&math[open + 1..at], &math[at + 1..]);
            if count_symbols(above) > SYMBOLS_PER_LINE * 3 / 4 {
                return format!(r"{before}\bigl({}\bigr)\cdot\frac{{1}}{}", unstacked(above), unstacked(after));
            }
        }
    }
    math.to_owned()
}

/// A statement as a paragraph, which LaTeX breaks by itself. It cannot do that between brackets that stretch.
fn flowing(Statement { left, relation, terms, condition }: &Statement) -> String {
    let math = unstacked(&format!("{left} {relation} {}", terms.join(" ")))
        .replace(r"\left", r"\bigl")
        .replace(r"\right", r"\bigr");
    let condition = condition.as_ref().map(|condition| format!(r" \qquad ${condition}$")).unwrap_or_default();
    let layout = r"\raggedright \leftskip=3em \parindent=-2em \lineskip=4pt \lineskiplimit=4pt";
    format!("  \\par\\smallskip{{{layout} \\indent$\\displaystyle {math}${condition}\\par}}\n")
}

fn environment(name: &str, body: &str) -> String {
    format!("\\begin{{{name}}}\n{body}\n\\end{{{name}}}\n")
}

fn sentence(pieces: &[Piece]) -> String {
    let set = |piece: &Piece| match piece {
        Piece::Words(text) => prose(text),
        Piece::Math(math) => format!("${math}$"),
    };
    pieces.iter().map(set).collect()
}

fn definition(definition: &Definition) -> String {
    let meaning = definition
        .meaning
        .as_ref()
        .map(|(unknown, meaning)| format!("\\par\\noindent ${unknown}$: {}.\n", sentence(meaning)));
    meaning.unwrap_or_default() + &displayed(&definition.statements, SYMBOLS_PER_ROW)
}

fn statement(Statement { left, relation, terms, condition }: &Statement) -> String {
    let mut row = format!("  {left} &{relation}");
    let mut used = 0;
    for term in terms {
        let symbols = count_symbols(term);
        if used > 0 && used + symbols > SYMBOLS_PER_LINE {
            row += " \\\\\n    &\\quad";
            used = 0;
        }
        row += &format!(" {term}");
        used += symbols;
    }
    row + &condition.as_ref().map(|condition| format!(" && {condition}")).unwrap_or_default()
}

/// Estimates the printed width: markup counts nothing, and a command counts as one symbol.
fn count_symbols(math: &str) -> usize {
    let visible = |text: &str| text.chars().filter(|letter| !"{}^_ ".contains(*letter)).count();
    let mut parts = math.split('\\');
    let before_commands = parts.next().map_or(0, visible);
    before_commands + parts.map(|part| 1 + visible(part.trim_start_matches(char::is_alphabetic))).sum::<usize>()
}

/// Answers are set in the paragraph, where LaTeX breaks a long formula by itself.
fn entry(Entry { label, lines, verdict }: &Entry) -> String {
    let set = |Line { sentence: pieces, condition }: &Line| {
        let condition = condition.as_ref().map(|condition| format!(r" \quad ${condition}$")).unwrap_or_default();
        let verdict = verdict.map(|verdict| format!(r" \quad ({verdict})")).unwrap_or_default();
        sentence(pieces) + &condition + &verdict
    };
    // Several cases start below the label, so that they line up.
    let start = if lines.len() > 1 { "\\mbox{} \\\\*\n    " } else { "" };
    format!(r"  \item[{label}] {start}{}", lines.iter().map(set).collect::<Vec<_>>().join(" \\par\n    "))
}

fn table(header: &[String], rows: &[Vec<String>]) -> String {
    let row = |cells: &[String]| cells.iter().map(|cell| format!("${cell}$")).collect::<Vec<_>>().join(" & ");
    let body: Vec<_> = rows.iter().map(|cells| row(cells)).collect();
    let tabular = format!(
        "\\begin{{tabular}}{{{}l}}\n  {} \\\\ \\hline\n  {}\n\\end{{tabular}}",
        "r".repeat(header.len() - 1),
        row(header),
        body.join(" \\\\[2pt]\n  "),
    );
    environment("center", &tabular)
}
