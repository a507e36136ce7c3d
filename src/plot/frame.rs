//! What every figure has: a title, a box with its ticks and labels, and the SVG around them.

use std::fmt::Write;
use std::io::{self, Write as _};

use super::label::{self, escape};
use super::scale::{Scale, Tick};
use crate::table::{AtomicFile, FileError};

/// The light colours are attributes, which every viewer honours. These are the dark ones.
const DARK_STYLE: &str = include_str!("plot.css");

pub(super) const LINE_HEIGHT: f64 = 19.0;

/// The room that a panel takes. Text is 14 pixels high in either.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Size {
    /// For a file of its own.
    Page,
    /// For half of a page, or the whole of a phone.
    Column,
}

impl Size {
    pub(super) fn width(self) -> f64 {
        match self {
            Self::Page => 720.0,
            Self::Column => 440.0,
        }
    }

    fn box_height(self) -> f64 {
        match self {
            Self::Page => 320.0,
            Self::Column => 250.0,
        }
    }
}

/// A plot that has been drawn.
pub(crate) struct Panel {
    width: f64,
    height: f64,
    description: String,
    body: String,
}

/// The panels one above another, as a file's text or an element of a page.
pub(crate) fn svg(panels: &[Panel]) -> String {
    let width = panels.iter().map(|panel| panel.width).fold(0.0, f64::max);
    let height: f64 = panels.iter().map(|panel| panel.height).sum();
    let descriptions: Vec<&str> = panels.iter().map(|panel| &*panel.description).collect();
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" class="plot" role="img" aria-label="{}" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica,Arial,sans-serif" font-size="14" color="#1c1f24" fill="currentColor"><style>{}</style><rect class="paper" width="{width}" height="{height}" fill="#fff"/>"##,
        escape(&descriptions.join(". ")),
        DARK_STYLE.trim_end(),
    );
    let mut top = 0.0;
    for panel in panels {
        let _ = write!(
            svg,
            "\n<g transform=\"translate(0 {top})\">{}</g>",
            panel.body
        );
        top += panel.height;
    }
    svg + "\n</svg>\n"
}

/// A file that appears only at [`save`](Self::save).
pub(crate) struct PlotFile(AtomicFile);

impl PlotFile {
    pub(crate) fn create(path: &std::path::Path) -> Result<Self, FileError> {
        AtomicFile::create(path).map(Self)
    }

    pub(crate) fn save(mut self, panels: &[Panel]) -> io::Result<()> {
        self.0.write_all(svg(panels).as_bytes())?;
        self.0.finish().map_err(io::Error::other)
    }
}

/// The box that holds the data, in pixels.
pub(super) struct Frame {
    size: Size,
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) width: f64,
    pub(super) height: f64,
    x_ticks: Vec<Tick>,
    y_ticks: Vec<Tick>,
}

pub(super) fn widest(ticks: &[Tick]) -> f64 {
    let widths = ticks.iter().map(|tick| label::width(&tick.label));
    widths.fold(0.0, f64::max).ceil()
}

impl Frame {
    /// Leaves room for the title, and `right` pixels beside the box.
    pub(super) fn new(size: Size, title: &str, [x, y]: [&Scale; 2], right: f64) -> Self {
        let y_ticks = y.ticks(8);
        let left = 34.0 + widest(&y_ticks).max(30.0);
        let room = size.width() - left - right;
        let fits = |ticks: &Vec<Tick>| ticks.len() as f64 * (widest(ticks) + 16.0) <= room;
        let x_ticks = (3..=(room / 45.0) as usize)
            .rev()
            .map(|most| x.ticks(most))
            .find(fits)
            .unwrap_or_else(|| x.ticks(2));
        let overhang = (widest(&x_ticks) / 2.0 + 2.0 - right).max(0.0).ceil();
        Self {
            size,
            left,
            top: if title.is_empty() { 12.0 } else { 32.0 },
            width: room - overhang,
            height: size.box_height(),
            x_ticks,
            y_ticks,
        }
    }

    fn bottom(&self) -> f64 {
        self.top + self.height
    }

    fn x(&self, tick: &Tick) -> f64 {
        self.left + tick.share * self.width
    }

    pub(super) fn y(&self, tick: &Tick) -> f64 {
        self.bottom() - tick.share * self.height
    }

    /// Faint lines at the ticks, and a firmer one at zero.
    pub(super) fn grid(&self) -> String {
        let (mut faint, mut zero) = (String::new(), String::new());
        for tick in &self.x_ticks {
            let _ = write!(faint, "M{:.1} {}v{}", self.x(tick), self.top, self.height);
        }
        for tick in &self.y_ticks {
            let path = if tick.label == "0" {
                &mut zero
            } else {
                &mut faint
            };
            let _ = write!(path, "M{} {:.1}h{}", self.left, self.y(tick), self.width);
        }
        format!(
            r#"<g stroke="currentColor"><path opacity=".1" d="{faint}"/><path opacity=".4" d="{zero}"/></g>"#
        )
    }

    /// Appends a label that reads upwards, centred on the box, with its baseline at `x`.
    pub(super) fn put_upright(&self, body: &mut String, x: f64, text: &str) {
        let place = (-(self.top + self.height / 2.0), x);
        let turned = r#" transform="rotate(-90)" text-anchor="middle""#;
        label::put(body, place, turned, text);
    }

    /// Draws the box, the ticks and the labels over `body`.
    pub(super) fn finish(self, mut body: String, title: &str, [x, y]: [&str; 2]) -> Panel {
        let (left, top, width, height) = (self.left, self.top, self.width, self.height);
        let bottom = self.bottom();
        let mut outline = format!("M{left} {top}h{width}v{height}h-{width}z");
        body.push_str(r#"<g text-anchor="middle">"#);
        for tick in &self.x_ticks {
            let _ = write!(outline, "M{:.1} {bottom}v4", self.x(tick));
            label::put(&mut body, (self.x(tick), bottom + 20.0), "", &tick.label);
        }
        label::put(&mut body, (left + width / 2.0, bottom + 41.0), "", x);
        body.push_str(r#"</g><g text-anchor="end">"#);
        for tick in &self.y_ticks {
            let _ = write!(outline, "M{left} {:.1}h-4", self.y(tick));
            label::put(&mut body, (left - 7.0, self.y(tick) + 5.0), "", &tick.label);
        }
        let _ = write!(
            body,
            r#"</g><path fill="none" stroke="currentColor" opacity=".7" d="{outline}"/>"#
        );
        self.put_upright(&mut body, 17.0, y);
        let mut description = format!("{} against {}", label::plain(y), label::plain(x));
        if !title.is_empty() {
            let room = self.size.width() - 12.0;
            let wanted = 1.05 * label::width(title);
            let start = left.min(room - wanted).max(6.0);
            let font_size = (14.0 * room / wanted).min(14.0);
            let style = format!(r#" font-weight="600" font-size="{font_size:.1}""#);
            label::put(&mut body, (start, 20.0), &style, title);
            description = format!("{}: {description}", label::plain(title));
        }
        Panel {
            width: self.size.width(),
            height: bottom + 52.0,
            description,
            body,
        }
    }
}
