//! Fronts as they were traced, brought onto an even grid.

use super::smoother::{fit, transposed};
use super::{TraceError, unusable};
use crate::front::History;
use crate::front::history::{interpolation, trend};
use crate::table::{Axis, rounded};

/// A front's position on an even grid in z and t, in any units, with NaN where it was not seen.
#[derive(Clone, Debug)]
pub struct Traces {
    pub(super) z: Axis,
    pub(super) t: Axis,
    pub(super) values: Vec<f64>,
    /// How the samples were moved onto the grid, if they were.
    pub(super) notes: Vec<String>,
    /// Whether the values are positions x even when a speed is given.
    pub(crate) is_absolute: bool,
    /// The names of the units of length and time, for messages. Each may be empty.
    pub(crate) units: [&'static str; 2],
}

/// A coordinate, and the value there.
type Point = [f64; 2];

impl Traces {
    /// One row of `points` values for each time, from z = t = 0. NaN is a gap.
    pub fn from_grid(
        values: Vec<f64>,
        points: usize,
        dz: f64,
        dt: f64,
    ) -> Result<Self, TraceError> {
        check_matrix(&values, points, dz, dt)?;
        let (z, t) = (
            Axis::even(0.0, dz, points),
            Axis::even(0.0, dt, values.len() / points),
        );
        Ok(Self::new(z, t, values, Vec::new()))
    }

    /// Samples `[z, t, value]` in any order. Those of one frame share their t, and NaN is a gap.
    ///
    /// Frames may be missing or unevenly timed, and each may have its own set of z. `dz` and `dt`
    /// are the grid's steps, which even coordinates must agree with; `None` takes the usual ones.
    pub fn from_points(
        samples: &[[f64; 3]],
        dz: Option<f64>,
        dt: Option<f64>,
    ) -> Result<Self, TraceError> {
        let is_bad = |[z, t, f]: &[f64; 3]| !(z.is_finite() && t.is_finite()) || f.is_infinite();
        if let Some(index) = samples.iter().position(is_bad) {
            return unusable(format!("sample {index} (from 0) is not finite"));
        } else if samples.is_empty() {
            return unusable("there are no samples");
        }
        let stamps = Axis::distinct(&mut samples.iter().map(|sample| sample[1]));
        let positions = Axis::distinct(&mut samples.iter().map(|sample| sample[0]));
        let frames = frames(samples, &stamps, &positions)?;
        let mut notes = Vec::new();

        let spacings = frames
            .iter()
            .flat_map(|frame| frame.windows(2).map(|p| p[1][0] - p[0][0]));
        let spacing = median(spacings.collect());
        if spacing.is_none() && positions.len() > 1 {
            return unusable("no two samples have the same t, so they make no frames");
        }
        let shared = Axis::lattice(&positions).filter(|z| spacing.unwrap_or(0.0) < 1.5 * z.step());
        let is_shared = shared.is_some();
        let z = match shared {
            Some(axis) => axis.stepped("z", dz).or_else(unusable)?,
            None => {
                let usual = |of: fn(&Vec<Point>) -> f64| {
                    median(frames.iter().map(of).collect()).unwrap_or(0.0)
                };
                let ends = [usual(|f| f[0][0]), usual(|f| f[f.len() - 1][0])];
                let axis = grid(ends, dz, usual(|f| f.len() as f64), "z", samples.len())?;
                notes.push(format!("the positions are uneven, or differ from frame to frame, so they were interpolated onto {}", describe(&axis, "z")));
                axis
            }
        };
        let even = Axis::lattice(&stamps);
        let is_even = even.is_some();
        let t = match even {
            Some(axis) => axis.stepped("t", dt).or_else(unusable)?,
            None => {
                let ends = [stamps[0], stamps[stamps.len() - 1]];
                grid(ends, dt, count_with_lost(&stamps), "t", stamps.len())?
            }
        };
        if z.len() as f64 * t.len() as f64 > MOST_CELLS * samples.len() as f64 {
            let (count, z, t) = (samples.len(), z.len(), t.len());
            return unusable(format!(
                "{count} samples are too few for a grid of {z} positions × {t} times"
            ));
        }

        let rows: Vec<_> = frames
            .iter()
            .map(|frame| place(frame, &z, is_shared))
            .collect();
        let in_time = |is_on_axis: bool| {
            let mut columns = Vec::with_capacity(z.len() * t.len());
            for j in 0..z.len() {
                let column: Vec<_> = stamps
                    .iter()
                    .zip(&rows)
                    .map(|(t, row)| [*t, row[j]])
                    .collect();
                columns.extend(place(&column, &t, is_on_axis));
            }
            transposed(&columns, t.len())
        };
        let mut values = in_time(is_even);
        if !is_even {
            // A camera's stamps may jitter though its frames do not. The smoother motion tells which.
            let is_near =
                |stamp: &f64| (t.steps_to(*stamp) - t.steps_to(*stamp).round()).abs() < 0.1;
            let unmoved = stamps.iter().all(is_near).then(|| in_time(true));
            let mut what = "so the front was interpolated onto";
            if let Some(unmoved) =
                unmoved.filter(|unmoved| jerk(unmoved, z.len()) < jerk(&values, z.len()))
            {
                (values, what) = (
                    unmoved,
                    "but the front moves more smoothly if they are not, so the frames were put at",
                );
            }
            notes.push(format!(
                "the times are uneven, {what} {}",
                describe(&t, "t")
            ));
        }
        Ok(Self::new(z, t, values, notes))
    }

    /// The times at which the front reached each point: one row of `points` for each x, from x = 0.
    ///
    /// NaN is a point that was not reached or not seen. The record spans the times that every column
    /// does, in steps of `dt`, or else of the mean time between rows.
    pub fn from_arrivals(
        times: &[f64],
        points: usize,
        dz: f64,
        dx: f64,
        dt: Option<f64>,
    ) -> Result<Self, TraceError> {
        check_matrix(times, points, dz, dx)?;
        let rows = times.len() / points;
        let (mut span, mut paces) = ([f64::NEG_INFINITY, f64::INFINITY], Vec::new());
        let (mut columns, mut tick) = (Vec::new(), f64::INFINITY);
        for (j, column) in transposed(times, points).chunks(rows).enumerate() {
            let seen = column.iter().zip(0u32..).filter(|(t, _)| !t.is_nan());
            let column: Vec<Point> = seen.map(|(t, i)| [*t, f64::from(i) * dx]).collect();
            if let [first, .., last] = column[..] {
                let duration = last[0] - first[0];
                let steps = || column.windows(2).map(|pair| pair[1][0] - pair[0][0]);
                if duration <= 0.0 || steps().any(|step| step < -0.5 * duration) {
                    return unusable(format!(
                        "in column {}, the arrival times do not rise from row to row; x must grow downwards, and a point that was never reached must be NaN",
                        j + 1
                    ));
                }
                span = [span[0].max(first[0]), span[1].min(last[0])];
                paces.push(duration * dx / (last[1] - first[1]));
                tick = steps().filter(|step| *step > 0.0).fold(tick, f64::min);
            }
            columns.push(column);
        }
        // A camera's arrival times are whole frames, which may be longer than the mean step.
        let Some(pace) = median(paces).filter(|_| span[0] < span[1]) else {
            return unusable("there is no span of time in which every column has arrivals");
        };
        let t = grid(span, Some(dt.unwrap_or(pace.max(tick))), 0.0, "t", rows)?;
        let values: Vec<f64> = columns.iter().flat_map(|c| place(c, &t, false)).collect();
        let note = format!(
            "the arrival times were turned into positions at {}",
            describe(&t, "t")
        );
        let values = transposed(&values, t.len());
        Ok(Self {
            is_absolute: true,
            ..Self::new(Axis::even(0.0, dz, points), t, values, vec![note])
        })
    }

    fn new(z: Axis, t: Axis, values: Vec<f64>, notes: Vec<String>) -> Self {
        Self {
            z,
            t,
            values,
            notes,
            is_absolute: false,
            units: [""; 2],
        }
    }

    /// The positions along the front.
    pub fn z(&self) -> &[f64] {
        self.z.coordinates()
    }

    /// The times.
    pub fn t(&self) -> &[f64] {
        self.t.coordinates()
    }

    /// One row for each time. Every result is laid out in the same way.
    pub fn values(&self) -> &[f64] {
        &self.values
    }
}

/// The most cells of a grid for each sample that is given.
const MOST_CELLS: f64 = 20.0;

fn check_matrix(values: &[f64], points: usize, across: f64, down: f64) -> Result<(), TraceError> {
    History::check_shape(values.len(), points, across, down)?;
    if !(across * points as f64 + down * (values.len() / points) as f64).is_finite() {
        return unusable("a step is too large for so many samples");
    }
    let Some(index) = values.iter().position(|value| value.is_infinite()) else {
        return Ok(());
    };
    let (row, column) = (index / points, index % points);
    Err(crate::front::HistoryError::NotFinite { row, column }.into())
}

/// For each time stamp, its samples in the order of z.
fn frames(
    samples: &[[f64; 3]],
    stamps: &[f64],
    positions: &[f64],
) -> Result<Vec<Vec<Point>>, TraceError> {
    let rank = |among: &[f64], value: f64| among.partition_point(|other| *other <= value) - 1;
    let mut frames = vec![Vec::new(); stamps.len()];
    for (index, [z, t, _]) in samples.iter().enumerate() {
        frames[rank(stamps, *t)].push((rank(positions, *z), index));
    }
    let in_order = |mut frame: Vec<(usize, usize)>| {
        frame.sort_unstable();
        if let Some(pair) = frame.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let ([z, t, _], indices) = (samples[pair[0].1], [pair[0].1, pair[1].1]);
            return Err(TraceError::Repeated { z, t, indices });
        }
        Ok(frame
            .iter()
            .map(|&(j, index)| [positions[j], samples[index][2]])
            .collect())
    };
    frames.into_iter().map(in_order).collect()
}

/// How unevenly the front moves as a whole.
fn jerk(values: &[f64], points: usize) -> f64 {
    let change = |rows: &[f64]| {
        let changes = (0..points).map(|j| rows[j] - 2.0 * rows[points + j] + rows[2 * points + j]);
        changes
            .filter(|change| !change.is_nan())
            .sum::<f64>()
            .powi(2)
    };
    values.windows(3 * points).step_by(points).map(change).sum()
}

/// The frames that uneven time stamps stand for, with one for each step that was skipped.
fn count_with_lost(stamps: &[f64]) -> f64 {
    let steps = || stamps.windows(2).map(|pair| pair[1] - pair[0]);
    let usual = median(steps().collect()).unwrap_or(1.0);
    let frames = |step: f64| {
        if step < 1.65 * usual {
            1.0
        } else {
            (step / usual).round()
        }
    };
    1.0 + steps().map(frames).sum::<f64>()
}

/// An axis between two ends, by its `step` if that is given, or else of `count` points.
fn grid(
    [first, last]: [f64; 2],
    step: Option<f64>,
    count: f64,
    name: &str,
    samples: usize,
) -> Result<Axis, TraceError> {
    let step = step.unwrap_or((last - first) / (count.max(2.0) - 1.0));
    let count = ((last - first) / step + 1.25).floor();
    if !(step.is_normal() && (1.0..=MOST_CELLS * samples as f64).contains(&count)) {
        let step = rounded(step, 4);
        return unusable(format!(
            "the samples are too few, or too uneven in {name}, for a grid with a step of {step}"
        ));
    }
    Ok(Axis::even(first, step, count as usize))
}

fn describe(axis: &Axis, name: &str) -> String {
    let [first, step] = [axis.coordinates()[0], axis.step()].map(|value| rounded(value, 6));
    format!(
        "{} values of {name}, from {first} in steps of {step}",
        axis.len()
    )
}

pub(super) fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// The values on an axis, with NaN where no point is within half a step.
///
/// Points that are not on it slide to their nearest place along a lightly smoothed curve. Unlike
/// interpolation between them, that leaves their noise as it was, and independent.
fn place(points: &[Point], axis: &Axis, is_on_axis: bool) -> Vec<f64> {
    const SWEEPS: usize = 8;
    let count = axis.len();
    let in_steps = points.iter().map(|&[at, value]| [axis.steps_to(at), value]);
    let is_inside =
        |[at, value]: &Point| !value.is_nan() && (-0.5..count as f64 - 0.5).contains(at);
    let points: Vec<Point> = in_steps.filter(is_inside).collect();
    let cell = |at: f64| (at + 0.5) as usize;
    let gather = |values: &mut dyn Iterator<Item = f64>| {
        let mut cells = vec![[0.0; 2]; count];
        for ([at, _], value) in points.iter().zip(values) {
            let [mean, weight] = &mut cells[cell(*at)];
            *weight += 1.0;
            *mean += (value - *mean) / *weight;
        }
        cells
    };
    let mut cells = gather(&mut points.iter().map(|point| point[1]));
    if !is_on_axis && cells.iter().filter(|[_, weight]| *weight > 0.0).count() >= 3 {
        let [across, up] = [0, 1].map(|k| trend(&points.iter().map(|p| p[k]).collect::<Vec<_>>()));
        let slope = if across > 0.0 { up / across } else { 0.0 };
        let mut curve: Vec<f64> = (0..count).map(|j| slope * j as f64).collect();
        let stencils: Vec<_> = points.iter().map(|p| interpolation(p[0], count)).collect();
        for _ in 0..SWEEPS {
            let slide = |(&[at, value], (first, weights)): (&Point, &(usize, Vec<f64>))| {
                let there: f64 = weights
                    .iter()
                    .zip(&curve[*first..])
                    .map(|(w, f)| w * f)
                    .sum();
                value + curve[cell(at)] - there
            };
            cells = gather(&mut points.iter().zip(&stencils).map(slide));
            curve = fit(&cells, 1.0);
        }
    }
    let value = |[mean, weight]: Point| if weight > 0.0 { mean } else { f64::NAN };
    cells.into_iter().map(value).collect()
}
