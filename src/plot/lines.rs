//! Curves against one axis.

use std::fmt::Write;

use super::frame::{Frame, LINE_HEIGHT, Panel, Size};
use super::label;
use super::scale::{Axis, Scale};

/// The most curves that look different from each other.
pub(crate) const STYLES: usize = 8;

/// After Okabe and Ito, with the palest darkened. Each has its own dashes, for print in grey.
const COLOURS: [&str; STYLES] = [
    "#0072b2", "#d55e00", "#009e73", "#c2609a", "#b98300", "#5b45b0", "#757b85", "#1c1f24",
];
const DASHES: [&str; STYLES] = [
    "none",
    "8 4",
    "9 3 2 3",
    "4 3",
    "14 4",
    "9 3 2 3 2 3",
    "2 5",
    "1.5 3",
];

/// A circle, a square, a triangle and a diamond, each drawn from its centre.
const MARKERS: [&str; 4] = [
    "m-3.2 0a3.2 3.2 0 1 0 6.4 0 3.2 3.2 0 1 0-6.4 0",
    "m-3-3h6v6h-6z",
    "m0-4 4 7h-8z",
    "m0-4.2 4.2 4.2-4.2 4.2-4.2-4.2z",
];

/// Points in the order in which they are joined. One that is not finite leaves a gap.
pub(crate) struct Curve {
    label: String,
    points: Vec<(f64, f64)>,
    poles: Vec<f64>,
    style: Option<usize>,
    has_markers: bool,
    has_line: bool,
    is_solid: bool,
    is_faint: bool,
}

type Pixel = (f64, f64);

impl Curve {
    /// An empty `label` keeps the curve out of the legend.
    pub(crate) fn new(
        label: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        Self {
            label: label.into(),
            points: points.into_iter().collect(),
            poles: Vec::new(),
            style: None,
            has_markers: false,
            has_line: true,
            is_solid: false,
            is_faint: false,
        }
    }

    /// No line is drawn across this x.
    pub(crate) fn pole(mut self, x: f64) -> Self {
        self.poles.push(x);
        self
    }

    /// Dotted, in the colour of the text: for something that the other curves are compared with.
    pub(crate) fn guide(mut self) -> Self {
        self.style = Some(STYLES - 1);
        self
    }

    /// Marks every point, where each one is a measurement.
    pub(crate) fn markers(mut self) -> Self {
        self.has_markers = true;
        self
    }

    /// Marks the points, and does not join them.
    pub(crate) fn dots(mut self) -> Self {
        self.has_line = false;
        self.markers()
    }

    /// Small faint dots, for points that are too many to mark.
    pub(crate) fn specks(mut self) -> Self {
        self.is_faint = true;
        self.dots()
    }

    /// Without the dashes of its style, where no other line could be taken for it.
    pub(crate) fn solid(mut self) -> Self {
        self.is_solid = true;
        self
    }

    /// The unbroken stretches, in the pixels of the box.
    fn stretches(&self, [x_scale, y_scale]: [&Scale; 2], frame: &Frame) -> Vec<Vec<Pixel>> {
        // Far enough outside the box for a line to leave it at the right place.
        let near = |share: f64| share.clamp(-100.0, 100.0);
        let mut stretches: Vec<Vec<Pixel>> = Vec::new();
        let mut previous = None;
        for &(x, y) in &self.points {
            let Some((across, up)) = x_scale.share(x).zip(y_scale.share(y)) else {
                previous = None;
                continue;
            };
            let pixel = (near(across) * frame.width, near(1.0 - up) * frame.height);
            let is_joined = previous.is_some_and(|before: f64| {
                let between = before.min(x)..=before.max(x);
                !self.poles.iter().any(|pole| between.contains(pole))
            });
            match stretches.last_mut() {
                Some(stretch) if is_joined => stretch.push(pixel),
                _ => stretches.push(vec![pixel]),
            }
            previous = Some(x);
        }
        stretches
    }

    fn draw(&self, svg: &mut String, style: usize, stretches: &[Vec<Pixel>]) {
        let (mut line, mut dots) = (String::new(), String::new());
        let (marker, marker_style) = match self.is_faint {
            true => (
                "h0",
                r#"stroke-opacity=".5" stroke-linecap="round" stroke-width="3""#,
            ),
            false => (
                MARKERS[style % MARKERS.len()],
                r#"fill="currentColor" fill-opacity=".45" stroke-width="1.3""#,
            ),
        };
        for stretch in stretches {
            let pixels = self.has_line.then(|| thinned(stretch));
            for (index, (x, y)) in pixels.iter().flatten().enumerate() {
                let _ = write!(line, "{}{x:.1} {y:.1}", if index == 0 { 'M' } else { ' ' });
            }
            // A point between two gaps would otherwise be invisible.
            if self.has_markers || stretch.len() == 1 {
                for (x, y) in stretch {
                    let _ = write!(dots, "M{x:.1} {y:.1}{marker}");
                }
            }
        }
        let _ = write!(
            svg,
            r#"<g class="c{style}" color="{}" stroke="currentColor" fill="none"><path stroke-width="2" stroke-linejoin="round" stroke-dasharray="{}" d="{line}"/>"#,
            COLOURS[style],
            DASHES[if self.is_solid { 0 } else { style }]
        );
        if !dots.is_empty() {
            let _ = write!(svg, r#"<path {marker_style} d="{dots}"/>"#);
        }
        svg.push_str("</g>");
    }
}

/// Drops the points that make no visible difference. Each column of pixels keeps its extremes.
fn thinned(pixels: &[Pixel]) -> Vec<Pixel> {
    let mut outline = Vec::new();
    for column in pixels.chunk_by(|a, b| a.0.floor() == b.0.floor()) {
        let by_height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let all = 0..column.len();
        let extremes = [all.clone().min_by(by_height), all.max_by(by_height)];
        let mut kept: Vec<usize> = extremes.into_iter().flatten().collect();
        kept.extend([0, column.len() - 1]);
        kept.sort_unstable();
        kept.dedup();
        outline.extend(kept.into_iter().map(|index| column[index]));
    }
    let mut kept = vec![outline[0]];
    let mut anchor = 0;
    for next in 1..outline.len() {
        let is_straight = outline.get(next + 1).is_some_and(|end| {
            let skipped = &outline[anchor + 1..=next];
            skipped
                .iter()
                .all(|pixel| is_on_chord(*pixel, outline[anchor], *end))
        });
        if !is_straight {
            kept.push(outline[next]);
            anchor = next;
        }
    }
    kept
}

fn is_on_chord(point: Pixel, start: Pixel, end: Pixel) -> bool {
    const TOLERANCE: f64 = 0.08;
    let (dx, dy) = (end.0 - start.0, end.1 - start.1);
    let (px, py) = (point.0 - start.0, point.1 - start.1);
    let along = ((px * dx + py * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
    (px - along * dx).hypot(py - along * dy) < TOLERANCE
}

/// Curves on shared axes, with a legend above them.
pub(crate) struct LinePlot {
    title: String,
    x: Axis,
    y: Axis,
    curves: Vec<Curve>,
}

impl LinePlot {
    pub(crate) fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            curves: Vec::new(),
        }
    }

    pub(crate) fn with(mut self, curves: impl IntoIterator<Item = Curve>) -> Self {
        self.curves.extend(curves);
        self
    }

    pub(crate) fn draw(&self, size: Size) -> Panel {
        let points = || self.curves.iter().flat_map(|curve| &curve.points);
        let has_markers = self.curves.iter().any(|curve| curve.has_markers);
        let x_margin = if has_markers { 0.03 } else { 0.0 };
        let x = self.x.fit(points().map(|point| point.0), x_margin);
        let y = self.y.fit(points().map(|point| point.1), 0.05);
        let mut frame = Frame::new(size, &self.title, [&x, &y], 14.0);
        let mut body = String::new();
        frame.top += self.legend(&mut body, &frame);
        body += &frame.grid();
        // An inner `svg` clips without an id, which could clash with another figure's in a page.
        let _ = write!(
            body,
            r#"<svg x="{}" y="{}" width="{}" height="{}">"#,
            frame.left, frame.top, frame.width, frame.height
        );
        for (style, curve) in self.styled() {
            curve.draw(&mut body, style, &curve.stretches([&x, &y], &frame));
        }
        body.push_str("</svg>");
        frame.finish(body, &self.title, [&self.x.label, &self.y.label])
    }

    fn styled(&self) -> impl Iterator<Item = (usize, &Curve)> {
        let mut unused = (0..STYLES).cycle();
        let style = move |curve: &Curve| curve.style.or_else(|| unused.next()).unwrap_or(0);
        self.curves.iter().map(style).zip(&self.curves)
    }

    /// Draws the legend in rows from the top of the frame, and gives its height.
    fn legend(&self, body: &mut String, frame: &Frame) -> f64 {
        let (mut x, mut rows) = (f64::INFINITY, 0.0);
        for (style, curve) in self.styled().filter(|(_, curve)| !curve.label.is_empty()) {
            let sample = if curve.has_line { 26.0 } else { 8.0 };
            let width = sample + 5.0 + label::width(&curve.label);
            if x + width > frame.left + frame.width + 8.0 {
                (x, rows) = (frame.left, rows + 1.0);
            }
            let y = frame.top + rows * LINE_HEIGHT - 13.0;
            let mut strokes = Vec::new();
            strokes.extend(curve.has_line.then(|| vec![(x, y), (x + sample, y)]));
            strokes.extend(curve.has_markers.then(|| vec![(x + sample / 2.0, y)]));
            let sample_of = Curve {
                is_solid: curve.is_solid,
                is_faint: curve.is_faint,
                ..Curve::new("", [])
            };
            sample_of.draw(body, style, &strokes);
            label::put(body, (x + sample + 5.0, y + 5.0), "", &curve.label);
            x += width + 14.0;
        }
        rows * LINE_HEIGHT + rows.min(1.0) * 2.0
    }
}
