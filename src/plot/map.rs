//! A value on a grid, as colours.

use std::fmt::Write;

use super::frame::{Frame, Panel, Size, widest};
use super::scale::{Axis, Scale, extent};
use super::{label, png};

/// The most cells across and up. Finer grids are averaged, so a file stays under 200 kB.
const MOST_CELLS: [usize; 2] = [480, 300];

/// Points along viridis (van der Walt and Smith, CC0), whose lightness rises evenly.
const VIRIDIS: [[u8; 3]; 9] = [
    [68, 1, 84],
    [71, 45, 123],
    [59, 82, 139],
    [44, 114, 142],
    [33, 145, 140],
    [40, 174, 128],
    [94, 201, 98],
    [173, 220, 48],
    [253, 231, 37],
];

/// Evenly spaced samples along one side of a map.
pub(crate) struct Span {
    label: String,
    /// The outer edges of the first and the last cell.
    edges: [f64; 2],
    count: usize,
}

impl Span {
    /// `count` samples with both `ends` included, in either order.
    pub(crate) fn new(label: impl Into<String>, ends: [f64; 2], count: usize) -> Self {
        let [low, high] = extent(ends).unwrap_or_default();
        let half_step = (high / 2.0 - low / 2.0) / (count.max(2) - 1) as f64;
        Self {
            label: label.into(),
            edges: [low - half_step, high + half_step],
            count: count.max(1),
        }
    }

    fn scale(&self) -> Scale {
        Axis::linear("").fit(self.edges.into_iter(), 0.0)
    }
}

/// Takes samples one at a time, and its memory does not grow with their number.
pub(crate) struct ColourMap {
    title: String,
    /// Of x, y and the value.
    labels: [String; 3],
    scales: [Scale; 2],
    counts: [usize; 2],
    /// The mean and the number of the samples in each cell, in rows from the bottom.
    cells: Vec<(f64, u32)>,
}

impl ColourMap {
    /// `value` labels the colour bar.
    pub(crate) fn new(title: impl ToString, x: Span, y: Span, value: impl ToString) -> Self {
        let counts = [x.count.min(MOST_CELLS[0]), y.count.min(MOST_CELLS[1])];
        Self {
            title: title.to_string(),
            scales: [x.scale(), y.scale()],
            labels: [x.label, y.label, value.to_string()],
            counts,
            cells: vec![(0.0, 0); counts[0] * counts[1]],
        }
    }

    /// Adds a sample, in any order. A cell that gets no finite value stays blank.
    pub(crate) fn add(&mut self, x: f64, y: f64, value: f64) {
        let index = |side: usize, place: f64| {
            let (share, count) = (self.scales[side].share(place)?, self.counts[side]);
            let is_inside = (0.0..=1.0).contains(&share);
            is_inside.then(|| ((share * count as f64) as usize).min(count - 1))
        };
        if let (Some(column), Some(row), true) = (index(0, x), index(1, y), value.is_finite()) {
            let (mean, samples) = &mut self.cells[row * self.counts[0] + column];
            *samples += 1;
            *mean += value / f64::from(*samples) - *mean / f64::from(*samples);
        }
    }

    pub(crate) fn draw(&self, size: Size) -> Panel {
        let filled = self.cells.iter().filter(|cell| cell.1 > 0);
        let colours = Axis::linear("").fit(filled.map(|cell| cell.0), 0.0);
        let ticks = colours.ticks(7);
        let [x, y] = &self.scales;
        let frame = Frame::new(size, &self.title, [x, y], 66.0 + widest(&ticks));

        let level = |&(mean, samples): &(f64, u32)| match colours.share(mean) {
            Some(share) if samples > 0 => 1 + (share.clamp(0.0, 1.0) * 254.0).round() as u8,
            _ => 0,
        };
        let rows = self.cells.chunks(self.counts[0]).rev();
        let pixels: Vec<u8> = rows.flatten().map(level).collect();
        let palette: Vec<[u8; 3]> = (0..=255).map(colour).collect();
        let image = |left: f64, width: f64, pixels: &[u8], columns: usize| {
            format!(
                r#"<image x="{left}" y="{}" width="{width}" height="{}" preserveAspectRatio="none" style="image-rendering:pixelated" href="{}"/>"#,
                frame.top,
                frame.height,
                png::data_address(pixels, columns, &palette)
            )
        };
        let mut body = image(frame.left, frame.width, &pixels, self.counts[0]);

        let bar = frame.left + frame.width + 14.0;
        body += &image(bar, 14.0, &(1..=255).rev().collect::<Vec<u8>>(), 1);
        let mut marks = format!("M{bar} {}h14v{}h-14z", frame.top, frame.height);
        for tick in &ticks {
            let _ = write!(marks, "M{} {:.1}h4", bar + 14.0, frame.y(tick));
            let place = (bar + 21.0, frame.y(tick) + 5.0);
            label::put(&mut body, place, "", &tick.label);
        }
        let _ = write!(
            body,
            r#"<path fill="none" stroke="currentColor" opacity=".7" d="{marks}"/>"#
        );
        let [x, y, value] = &self.labels;
        frame.put_upright(&mut body, size.width() - 10.0, value);
        frame.finish(body, &self.title, [x, y])
    }
}

/// The colour of a level from 1 to 255.
fn colour(level: u8) -> [u8; 3] {
    let place = f64::from(level.saturating_sub(1)) / 254.0 * (VIRIDIS.len() - 1) as f64;
    let index = (place as usize).min(VIRIDIS.len() - 2);
    std::array::from_fn(|channel| {
        let [from, to] = [index, index + 1].map(|stop| f64::from(VIRIDIS[stop][channel]));
        (from + (place - index as f64) * (to - from)).round() as u8
    })
}
