//! The dependency graph of the equations as SVG. `layout` places the boxes and routes the arrows; they are drawn here,
//! so that they take the colours of the page.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

use crate::notation::print::{Notation, Textbook};
use crate::report::model::Findings;
use crate::report::outline::at_params;
use crate::report::walk::dependencies;

/// More would be unreadable, and slow to lay out.
const MOST_BOXES: usize = 40;
const MOST_ARROWS: usize = 120;
/// In pixels. No font is at hand, so the width of a letter is an estimate.
const LETTER_WIDTH: f64 = 6.6;
const LINE_HEIGHT: f64 = 16.0;
const PADDING: f64 = 12.0;
const ARROW_HEAD: f64 = 9.0;
const LETTERS_PER_LINE: usize = 26;

/// The unknown, then its meaning on as many lines as it takes.
struct Label(Vec<String>);

impl Label {
    fn new(unknown: String, meaning: &str) -> Label {
        let mut lines = vec![unknown];
        for word in meaning.split_whitespace() {
            match &mut lines[..] {
                [_, .., line] if line.width() + word.width() < LETTERS_PER_LINE => *line += &format!(" {word}"),
                _ => lines.push(word.to_owned()),
            }
        }
        Label(lines)
    }

    fn size(&self) -> Point {
        // The first line is larger.
        let letters = self.0.iter().map(|line| line.width()).chain([self.0[0].width() * 4 / 3]).max().unwrap_or(0);
        Point::new(letters as f64 * LETTER_WIDTH + 2.0 * PADDING, self.0.len() as f64 * LINE_HEIGHT + 1.5 * PADDING)
    }

    /// An arrow back to the box itself, which stays within the margin that `layout` leaves on its right.
    fn loop_at(&self, centre: Point) -> Vec<(Point, Point)> {
        let at = |out: f64, down: f64| Point::new(centre.x + self.size().x / 2.0 + out, centre.y + down);
        vec![(at(0.0, -8.0), at(32.0, -20.0)), (at(32.0, 20.0), at(0.0, 8.0))]
    }

    fn drawn(&self, centre: Point) -> Markup {
        let size = self.size();
        let (left, top) = (centre.x - size.x / 2.0, centre.y - size.y / 2.0);
        html! {
            rect x=(left.round()) y=(top.round()) width=(size.x.round()) height=(size.y) rx="7" {}
            @for (place, line) in self.0.iter().enumerate() {
                @let drop = (place + 1) as f64 * LINE_HEIGHT + if place == 0 { 6.0 } else { 8.0 };
                text.unknown[place == 0] x=(centre.x.round()) y=((top + drop).round()) { (line) }
            }
        }
    }
}

/// The points that an arrow passes through, each with a control point, and whether its head is at the start.
#[derive(Default)]
struct Arrows(Vec<(Vec<(Point, Point)>, bool)>);

impl RenderBackend for Arrows {
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        heads: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        self.0.push((path.to_vec(), heads.0));
    }
    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}
    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}
    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}
    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}
    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}

fn arrow(path: &[(Point, Point)], is_reversed: bool) -> Markup {
    let [(start, exit), (entry, next), rest @ ..] = path else { return html! {} };
    let pair = |point: &Point| format!("{:.1} {:.1}", point.x, point.y);
    let mut curve = format!("M{} C{} {} {}", pair(start), pair(exit), pair(entry), pair(next));
    curve.extend(rest.iter().map(|(control, point)| format!(" S{} {}", pair(control), pair(point))));
    let (from, tip) = if is_reversed { (*exit, *start) } else { path[path.len() - 1] };
    let side = |turn: f64| {
        let angle = (from.y - tip.y).atan2(from.x - tip.x) + turn;
        pair(&Point::new(tip.x + ARROW_HEAD * angle.cos(), tip.y + ARROW_HEAD * angle.sin()))
    };
    html! { path d=(curve) {} polygon points={ (pair(&tip)) " " (side(0.4)) " " (side(-0.4)) } {} }
}

/// `None` if no equation mentions an unknown.
pub fn figure(findings: &Findings, has_root: bool) -> Option<Markup> {
    let edges = dependencies(findings, has_root);
    edges.first()?;
    if findings.equations.len() > MOST_BOXES || edges.len() > MOST_ARROWS {
        return Some(
            html! { p.remark { "The graph is too large for this page; " code { "--format dot" } " gives it." } },
        );
    }
    let of_equations = findings
        .equations
        .iter()
        .map(|equation| Label::new(Textbook::default().formula(&at_params(equation)), &equation.meaning));
    let labels: Vec<_> = has_root.then(|| Label::new("cost".to_owned(), "")).into_iter().chain(of_equations).collect();

    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    let element = |label: &Label| {
        Element::create(ShapeKind::new_box(""), StyleAttr::simple(), Orientation::TopToBottom, label.size())
    };
    let nodes: Vec<_> = labels.iter().map(|label| graph.add_node(element(label))).collect();
    let (loops, edges): (Vec<_>, Vec<_>) = edges.into_iter().partition(|(from, to)| from == to);
    edges.iter().for_each(|&(from, to)| graph.add_edge(Arrow::simple(""), nodes[from], nodes[to]));
    let mut arrows = Arrows::default();
    graph.do_it(false, false, false, &mut arrows);

    let centres: Vec<_> = nodes.iter().map(|&node| graph.pos(node).center()).collect();
    arrows.0.extend(loops.iter().map(|&(place, _)| (labels[place].loop_at(centres[place]), false)));
    let corners = centres
        .iter()
        .zip(&labels)
        .flat_map(|(centre, label)| [0.5, -0.5].map(|half| centre.add(label.size().scale(half))));
    let bends = arrows.0.iter().flat_map(|(path, _)| path).flat_map(|&(one, other)| [one, other]);
    let points: Vec<_> = corners.chain(bends).collect();
    let extent = |of: fn(&Point) -> f64| {
        let (low, high) =
            points.iter().map(of).fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)));
        ((low - PADDING).round(), (high - low + 2.0 * PADDING).round())
    };
    let ((left, width), (top, height)) = (extent(|point| point.x), extent(|point| point.y));
    Some(html! {
        figure {
            div.scroll {
                // It shrinks with the page as long as it stays legible, and then scrolls.
                svg.graph role="img" aria-label="The dependency graph of the equations"
                    viewBox=(format!("{left} {top} {width} {height}"))
                    style=(format!("max-width:{width}px;min-width:{}px", (width * 0.7).round())) {
                    @for (label, &centre) in labels.iter().zip(&centres) { (label.drawn(centre)) }
                    @for (path, is_reversed) in &arrows.0 { (arrow(path, *is_reversed)) }
                }
            }
            figcaption { "An arrow leads from each equation to each unknown that it mentions." }
        }
    })
}
