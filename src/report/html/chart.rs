//! Draws a [`Plot`] as SVG with `plotters`, under a legend and over a caption in HTML.
//!
//! It is drawn twice, as the text of a wide picture would be too small on a phone. The style sheet shows one of the
//! two, and finds each series by its colour to give it dashes and dark colours.

use maud::{Markup, PreEscaped, html};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::prose::math;
use crate::notation::formula::Formula;
use crate::notation::print::{MathMl, Notation, Textbook, Typeset};
use crate::report::plot::{Axis, CurveKind, Mean, Plot, Witness};

/// `plotters` rounds to whole units, so a pixel has several.
const UNITS: u32 = 8;
/// The class, the width and height in pixels, and the most labels across.
const CANVASES: [(&str, (u32, u32), usize); 2] = [("wide", (760, 340), 10), ("narrow", (340, 270), 6)];
/// An error bar reaches this many standard errors to each side.
const STANDARD_ERRORS: f64 = 2.0;
/// The scale is logarithmic if the values grow by this factor over the second half of the axis, as `n⁶` does not.
const STEEP: f64 = 100.0;

// The style sheet knows these colours.
const INK: RGBColor = RGBColor(0x5b, 0x64, 0x70);
const GRID: RGBColor = RGBColor(0xe2, 0xe5, 0xe9);
const DOTS: RGBColor = RGBColor(0x1c, 0x21, 0x28);
const SAMPLES: RGBColor = RGBColor(0xc8, 0x55, 0x0f);

/// The class and the words of its key in the legend, and its colour.
fn look(kind: CurveKind) -> (&'static str, &'static str, RGBColor) {
    match kind {
        CurveKind::Exact => ("exact", "closed form", RGBColor(0x1f, 0x63, 0xc6)),
        CurveKind::Equations => ("exact", "values of the equations", RGBColor(0x1f, 0x63, 0xc6)),
        CurveKind::Upper => ("upper", "upper bound", RGBColor(0x8a, 0x45, 0xc4)),
        CurveKind::Lower => ("lower", "lower bound", RGBColor(0x0e, 0x83, 0x6c)),
        CurveKind::Conjecture => ("guess", "conjecture, not proved", RGBColor(0x7a, 0x84, 0x91)),
        CurveKind::Leading => ("guess", "leading term", RGBColor(0x7a, 0x84, 0x91)),
    }
}

pub fn figure(plot: &Plot, is_typed: bool) -> Markup {
    let remarks = html! { @for remark in &plot.remarks { (remark) " " } };
    let Some(scale) = Scale::of(plot) else { return html! { p.remark { "There is nothing to draw. " (remarks) } } };
    let notation = MathMl::default();
    let quantity = if is_typed { "The solution" } else { "The expected cost" };
    let held = |(name, value): &(String, Formula)| {
        math(&format!("{} = {}", notation.variable(name).text, notation.formula(value)))
    };
    html! {
        figure.plot {
            (legend(plot))
            @for (class, size, labels) in CANVASES {
                @if let Some(svg) = draw(plot, &scale, size, labels) {
                    div class=(class) role="img" aria-label={ (quantity) ", as the caption describes" } { (PreEscaped(svg)) }
                }
            }
            figcaption {
                @match &plot.axis {
                    Axis::Variable(name) => { (quantity) " against " (math(&notation.variable(name).text)) }
                    Axis::Runs => "The mean cost so far, as more and more runs are made",
                }
                @for (place, one) in plot.held.iter().enumerate() { @if place == 0 { ", with " } @else { ", " } (held(one)) }
                @if scale.is_logarithmic { ", on a logarithmic scale that leaves out 0" }
                ". " (remarks)
            }
        }
    }
}

fn legend(plot: &Plot) -> Markup {
    let dots = match plot.witness {
        Witness::Semantics => "exact, by the concrete semantics",
        Witness::SettledSemantics => "iterated, by the concrete semantics",
        Witness::Equations => "by iterating the equations",
    };
    let runs = || plot.samples.iter().map(|sample| sample.runs);
    html! {
        ul.legend {
            @for (class, words, _) in plot.curves.iter().map(|curve| look(curve.kind)) { li class=(class) { (words) } }
            @if !plot.dots.is_empty() { li.dots { (dots) } }
            @if let (Some(fewest), Some(most)) = (runs().min(), runs().max()) {
                li.samples {
                    "mean of " (fewest) @if fewest < most { " to " (most) } " runs ± " (STANDARD_ERRORS) " standard errors"
                }
            }
        }
    }
}

fn bar(sample: &Mean) -> [f64; 2] {
    [-1.0, 1.0].map(|side| sample.mean + side * STANDARD_ERRORS * sample.std_error)
}

/// The extent of a plot. On a logarithmic scale the heights are exponents of ten.
struct Scale {
    across: (f64, f64),
    up: (f64, f64),
    is_logarithmic: bool,
}

fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values.map(|value| (value, value)).reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
}

impl Scale {
    /// `None` unless there are values at two places.
    fn of(plot: &Plot) -> Option<Scale> {
        let across = extent(plot.points().map(|(at, _)| at)).filter(|(left, right)| left < right)?;
        let (lowest, highest) = extent(plot.points().map(|(_, value)| value))?;
        let first_half = plot.points().filter(|(at, _)| *at <= f64::midpoint(across.0, across.1));
        let early = extent(first_half.map(|(_, value)| value))?.1;
        let is_logarithmic = lowest >= 0.0 && early > 0.0 && highest > STEEP * early;
        let mut scale = Scale { across, up: (0.0, 0.0), is_logarithmic };
        let values = plot.points().map(|(_, value)| value).chain(plot.samples.iter().flat_map(bar));
        let (low, high) = extent(values.filter_map(|value| scale.height(value)))?;
        // Means that settle on one number are seen only from close by.
        let low = if matches!(plot.axis, Axis::Runs) { low - 0.2 * (high - low) } else { low.min(0.0) };
        let (low, high) = if is_logarithmic { (low.floor(), high.max(low.floor() + 3.0)) } else { (low, high) };
        let is_flat = high - low <= 1e-9 * high.abs().max(1e-200);
        scale.up = if is_flat { (low.min(0.0), 1.2 * high.abs() + 1.0) } else { (low, high + 0.05 * (high - low)) };
        Some(scale)
    }

    fn height(&self, value: f64) -> Option<f64> {
        if self.is_logarithmic { (value > 0.0).then(|| value.log10()) } else { Some(value) }
    }

    fn label(&self, height: f64) -> String {
        match self.is_logarithmic {
            true if (height - height.round()).abs() > 1e-6 => String::new(),
            true => format!("10{}", Textbook::default().superscript(&Formula::Number((height.round() as i64).into()))),
            // Steps that should add up to 0 may just miss it.
            false if height.abs() < 1e-9 * (self.up.1 - self.up.0) => "0".to_owned(),
            false => number(height),
        }
    }
}

fn number(value: f64) -> String {
    Textbook::default().decimal(value, 6).text
}

type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

fn draw(plot: &Plot, scale: &Scale, (width, height): (u32, u32), labels: usize) -> Option<String> {
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (width * UNITS, height * UNITS)).into_drawing_area();
        let ((left, right), (low, high)) = (scale.across, scale.up);
        let letters = if !scale.is_logarithmic && !(0.1..1e4).contains(&high.max(-low)) { 8 } else { 5 };
        let mut chart = ChartBuilder::on(&area)
            .margin_top(8 * UNITS)
            .margin_right(16 * UNITS)
            .x_label_area_size(42 * UNITS)
            .y_label_area_size((8 * letters + 4) * UNITS)
            .build_cartesian_2d(left..right + 0.01 * (right - left), low..high)
            .ok()?;
        let name = match &plot.axis {
            Axis::Variable(name) => name,
            Axis::Runs => "runs",
        };
        // Whole sizes get no labels between them.
        let labels = if right - left >= 1.0 { labels.min((right - left) as usize + 1) } else { labels };
        chart
            .configure_mesh()
            .x_labels(labels)
            .y_labels(8)
            .max_light_lines(0)
            .disable_x_mesh()
            .set_all_tick_mark_size(4 * UNITS)
            .bold_line_style(GRID.stroke_width(UNITS))
            .axis_style(INK.stroke_width(UNITS))
            .label_style(("sans-serif", 16 * UNITS, &INK))
            .axis_desc_style(("serif", 21 * UNITS, FontStyle::Italic, &INK))
            .x_desc(name)
            .x_label_formatter(&|&at| number(at))
            .y_label_formatter(&|&height| scale.label(height))
            .draw()
            .ok()?;
        draw_series(&mut chart, plot, scale, if width < height * 2 { 2 * UNITS + UNITS / 3 } else { 3 * UNITS })?;
        area.present().ok()?;
    }
    Some(svg)
}

fn draw_series(chart: &mut Chart, plot: &Plot, scale: &Scale, radius: u32) -> Option<()> {
    let placed = |&(at, value): &(f64, f64)| Some((at, scale.height(value)?));
    for curve in &plot.curves {
        let style = look(curve.kind).2.stroke_width(2 * UNITS);
        for piece in &curve.pieces {
            let points: Vec<_> = piece.iter().map(placed).collect();
            let stretches = points.split(Option::is_none).map(|run| run.iter().flatten().copied().collect::<Vec<_>>());
            chart.draw_series(stretches.map(|stretch| PathElement::new(stretch, style))).ok()?;
        }
    }
    chart.draw_series(plot.dots.iter().filter_map(placed).map(|dot| Circle::new(dot, radius, DOTS.filled()))).ok()?;
    let (style, cap) = (SAMPLES.stroke_width(3 * UNITS / 2), radius as i32 * 4 / 3);
    for sample in &plot.samples {
        let Some(centre) = placed(&(sample.at, sample.mean)) else { continue };
        let ends = bar(sample).map(|end| (sample.at, scale.height(end).unwrap_or(scale.up.0)));
        chart.draw_series([PathElement::new(ends, style)]).ok()?;
        chart
            .draw_series(ends.map(|end| EmptyElement::at(end) + PathElement::new([(-cap, 0), (cap, 0)], style)))
            .ok()?;
        chart.draw_series([Circle::new(centre, radius, style)]).ok()?;
    }
    Some(())
}
