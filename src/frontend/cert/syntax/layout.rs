//! Layout means nothing, but it may not mislead. Here the last line looks as if it ran after either branch:
//!
//! ```text
//! if n then () else f (n - 1);
//! charge 1
//! ```

use super::tree::{Branch, Declaration, Expr, ExprKind, PatternKind};
use crate::base::diagnostic::{Diagnostic, Span};

const TAB_WIDTH: usize = 4;

struct Line {
    start: usize,
    /// The offset of its first character that is not blank.
    content: usize,
    indent: usize,
}

/// The lines of a text and their indentation.
pub struct Lines<'s> {
    text: &'s str,
    lines: Vec<Line>,
}

impl<'s> Lines<'s> {
    pub fn new(text: &'s str) -> Self {
        let advance = |column, blank| if blank == '\t' { (column / TAB_WIDTH + 1) * TAB_WIDTH } else { column + 1 };
        let mut start = 0;
        let mut lines = Vec::new();
        for line in text.split('\n') {
            let blanks = &line[..line.len() - line.trim_start().len()];
            lines.push(Line { start, content: start + blanks.len(), indent: blanks.chars().fold(0, advance) });
            start += line.len() + 1;
        }
        Lines { text, lines }
    }

    pub fn text_of(&self, span: Span) -> &'s str {
        &self.text[span.start..span.end]
    }

    fn line(&self, offset: usize) -> &Line {
        &self.lines[self.lines.partition_point(|line| line.start <= offset) - 1]
    }

    pub fn starts_line(&self, offset: usize) -> bool {
        self.line(offset).content == offset
    }

    pub fn indent(&self, offset: usize) -> usize {
        self.line(offset).indent
    }

    /// Whether `later` starts a line, no further right than the line of `earlier` starts.
    fn is_outdented(&self, later: Span, earlier: Span) -> bool {
        self.starts_line(later.start) && self.indent(later.start) <= self.indent(earlier.start)
    }

    pub fn missing_semicolon(before: Span) -> Diagnostic {
        Diagnostic::new("missing `;` between statements")
            .label(before, "add `;` after this")
            .hint("a line break does not end a statement, so the next line was read as part of this one")
    }

    /// The likely cause of an error in a body: an argument that is laid out like the next statement or definition.
    /// With it come the offsets at which it explains other errors away.
    pub fn run_on_statement(&self, body: &Expr) -> Option<(Diagnostic, [usize; 2])> {
        body.descendants().find_map(|expr| {
            let (head, arguments): (Span, Vec<Span>) = match &**expr {
                ExprKind::Apply(head, arguments) => (head.span, arguments.iter().map(|each| each.span).collect()),
                // `charge 1` and then `x <- e` read as the pattern `charge 1 x`.
                ExprKind::Bind(pattern, ..) => match &**pattern {
                    PatternKind::Name(name, fields) => (name.span, fields.iter().map(|each| each.span).collect()),
                    _ => return None,
                },
                _ => return None,
            };
            let column = head.start - self.line(head.start).start;
            let is_aligned = |next: Span| self.starts_line(next.start) && self.indent(next.start) == column;
            let mut neighbours = [&head].into_iter().chain(&arguments).zip(&arguments);
            let (before, next) = neighbours.find(|(_, next)| self.is_outdented(**next, head) || is_aligned(**next))?;
            let mut error = Lines::missing_semicolon(*before);
            if self.indent(next.start) == 0 {
                error = error.hint("if the next line is a new definition, start it with `def`");
            }
            Some((error, [head.start, next.start]))
        })
    }

    fn misleading_branch(&self, branch: &Branch) -> Option<Diagnostic> {
        let on_keyword_line = |expr: &Expr| self.line(expr.span.start).start == self.line(branch.keyword.start).start;
        let mut rest = Some(&branch.body).filter(|body| on_keyword_line(body))?;
        loop {
            rest = match &**rest {
                ExprKind::Let(_, _, body) => body,
                ExprKind::Then(_, next) | ExprKind::Bind(_, _, next)
                    if !self.is_outdented(next.span, branch.keyword) =>
                {
                    next
                }
                ExprKind::Then(_, next) | ExprKind::Bind(_, _, next) => return Some(self.misleading(branch, next)),
                _ => return None,
            };
        }
    }

    fn misleading(&self, branch: &Branch, statement: &Expr) -> Diagnostic {
        let keyword = self.text_of(branch.keyword);
        let first_line = self.text_of(statement.span).lines().next().unwrap_or_default().trim_end();
        let span = Span { start: statement.span.start, end: statement.span.start + first_line.len() };
        let whole = if keyword == "else" { "if ... else" } else { "case ... =>" };
        Diagnostic::new("misleading layout")
            .label(span, "but is laid out as if it ran after every branch")
            .label(branch.keyword, format!("the statement below belongs to this `{keyword}`"))
            .hint(format!("to run it after every branch, write `({whole} a); b`"))
            .hint(format!("to run it in this branch only, write `{keyword} (a; b)` or indent it"))
    }
}

/// The first body of the declaration that reaches further than its layout suggests.
pub fn misleading_body(declaration: &Declaration, lines: &Lines) -> Option<Diagnostic> {
    let Declaration::Def(_, body) = declaration else { return None };
    body.descendants().find_map(|expr| match &**expr {
        ExprKind::If(_, _, other) => lines.misleading_branch(other),
        ExprKind::Case(_, arms) => arms.iter().find_map(|(_, arm)| lines.misleading_branch(arm)),
        _ => None,
    })
}
