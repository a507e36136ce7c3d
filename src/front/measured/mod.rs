//! From traced fronts to G with an error bar. `docs/computing/release-rate.md` has the method.
//!
//! [`Traces`] puts the samples on a grid. An [`Analysis`] removes the steady motion, reads the
//! [`spectrum`], runs the [`smoother`], hands the front to [`History`], and holds a [`rehearsal`].

mod outcome;
mod picture;
mod rehearsal;
mod slow;
mod smoother;
mod source;
mod spectrum;
#[cfg(test)]
mod tests;
mod traces;
mod trouble;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{Boundary, History, HistoryError};
use crate::kernel::{Crack, Medium};
use crate::table::Shortest;
pub use outcome::MeasuredFront;
use rehearsal::Rehearsal;
use smoother::Smoother;
pub(crate) use source::{Reading, Source, files_of};
use spectrum::{Plane, Spectrum};
pub use traces::Traces;
use trouble::unusable;
pub use trouble::{TraceError, TraceWarning};

/// How traces are smoothed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Smoothing {
    /// By the widths that leave G the least error, given the noise that is found.
    Auto,
    /// By these widths in z and in t, in the data's units. Either may be zero.
    ///
    /// A wave that is 5.3 widths long is halved, as by a Gaussian of that standard deviation.
    Widths(f64, f64),
}

/// The way from [`Traces`] to G.
///
/// ```
/// use crackfront::front::{Analysis, Boundary, Smoothing, Traces};
/// use crackfront::kernel::Medium;
///
/// // A tilted straight front at 2 pixels a frame, traced to the nearest tenth of a pixel.
/// let x = |i: usize| 2.0 * (i / 40) as f64 + (0.37 * (i % 40) as f64).round() / 10.0;
/// let traces = Traces::from_grid((0..40 * 30).map(x).collect(), 40, 1.0, 1.0)?;
/// let front = Analysis::new(Medium::mode_one(0.3)?)
///     .with_shear_speed(5.0)
///     .with_boundary(Boundary::Open)
///     .with_smoothing(Smoothing::Widths(6.0, 2.0))
///     .run(&traces)?;
/// assert!((front.speed() - 2.0).abs() < 1e-9);
/// assert!(front.rate().g().all(|g| (g - 1.0).abs() < 0.02));
/// assert_eq!(front.g_error().map(<[f64]>::len), Some(40 * 30));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Analysis {
    medium: Medium,
    shear_speed: f64,
    speed: Option<f64>,
    boundary: Boundary,
    smoothing: Option<Smoothing>,
}

impl Analysis {
    /// Takes the values as positions x of a periodic front, in units where b = 1, and smooths nothing.
    pub fn new(medium: Medium) -> Self {
        Self {
            medium,
            shear_speed: 1.0,
            speed: None,
            boundary: Boundary::Periodic,
            smoothing: None,
        }
    }

    /// The shear wave speed b, in the data's units.
    pub fn with_shear_speed(self, shear_speed: f64) -> Self {
        Self {
            shear_speed,
            ..self
        }
    }

    /// V in the data's units, in place of a fit. The values are then f, unless they came from arrivals.
    pub fn with_speed(self, speed: f64) -> Self {
        let speed = Some(speed);
        Self { speed, ..self }
    }

    /// [`Boundary::Open`] adds an error bar. [`Boundary::Mirror`] moves outside if the data are level there.
    pub fn with_boundary(self, boundary: Boundary) -> Self {
        Self { boundary, ..self }
    }

    /// Smooths, fills the gaps, and adds an error bar.
    pub fn with_smoothing(self, smoothing: Smoothing) -> Self {
        let smoothing = Some(smoothing);
        Self { smoothing, ..self }
    }

    /// G at every sample. The same traces always give the same result.
    pub fn run(&self, traces: &Traces) -> Result<MeasuredFront, TraceError> {
        self.run_with(traces, &|_| ())
    }

    /// As [`run`](Self::run), and tells `progress` the share that is done, from any thread.
    pub fn run_with(
        &self,
        traces: &Traces,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<MeasuredFront, TraceError> {
        let (points, times) = (traces.z.len(), traces.t.len());
        let steps = [traces.z.step(), traces.t.step() * self.shear_speed];
        let mut smoother = self.first_smoother(traces)?;
        let has_gaps = self.admit(traces)?;
        let fill = |raw: &[f64], smoother: &Smoother| {
            let mut filled = if has_gaps {
                smoother.apply(raw)
            } else {
                raw.to_vec()
            };
            let seen = filled.iter_mut().zip(raw).filter(|(_, raw)| !raw.is_nan());
            seen.for_each(|(filled, raw)| *filled = *raw);
            filled
        };
        let mut history =
            History::new(fill(&traces.values, &smoother), points, steps[0], steps[1])?;
        if self.boundary == Boundary::Mirror {
            smoother.boundary = history.smoother_mirror();
        }
        history = history.with_boundary(smoother.boundary);
        let (crack, steady) = self.crack(traces, &history)?;
        history.subtract(steady);

        let mut study = None;
        if self.has_error_bar() {
            let steady_at = |index: usize| steady[0] + steady[1] * (index / points) as f64;
            let raw: Vec<f64> = traces
                .values
                .iter()
                .enumerate()
                .map(|(i, x)| x - steady_at(i))
                .collect();
            let plane = Plane::new([points, times], smoother.boundary);
            let gains = plane.gains(&crack, steps).map_err(HistoryError::from)?;
            let mut spectrum = Spectrum::of(&plane, &raw, history.values());
            if self.smoothing == Some(Smoothing::Auto) {
                // The spectrum depends on how the gaps are filled, and that on the widths.
                for _ in 0..if has_gaps { 2 } else { 0 } {
                    smoother.widths = spectrum.best_widths(&plane, &gains);
                    spectrum = Spectrum::of(&plane, &raw, &fill(&raw, &smoother));
                }
                smoother.widths = spectrum.best_widths(&plane, &gains);
            }
            history = history.with_values(smoother.apply(&raw));
            study = Some((raw, plane, gains, spectrum));
        }

        // A rehearsal costs about half of what G itself does.
        let (modes, done) = (history.ticks(), AtomicUsize::new(0));
        let rehearsals = study
            .as_ref()
            .map_or(0, |_| Rehearsal::count(points * times));
        let advance = |work: usize| {
            let done = done.fetch_add(work, Relaxed) + work;
            progress(done as f64 / (modes * (2 + rehearsals)) as f64);
        };
        let rate = history.release_rate_with(&crack, &|| advance(2))?;
        let mut front = MeasuredFront {
            crack,
            rate,
            history,
            steady,
            shear_speed: self.shear_speed,
            g_error: None,
            noise: None,
            widths: self.smoothing.map(|_| {
                [
                    smoother.widths[0] * steps[0],
                    smoother.widths[1] * traces.t.step(),
                ]
            }),
            notes: Vec::new(),
            warnings: Vec::new(),
        };
        if let Some((raw, plane, gains, spectrum)) = &study {
            let rehearsal = Rehearsal {
                plane,
                spectrum,
                gains,
                smoother,
                raw,
                history: &front.history,
            };
            front.g_error =
                Some(rehearsal.errors(&front.crack, front.rate.dg1(), &|| advance(modes))?);
            front.noise = Some(spectrum.noise(plane));
        }
        front.review(traces, self.speed.is_none());
        Ok(front)
    }

    /// The most memory that a run holds, estimated from its arrays, with the traces' own.
    pub(crate) fn bytes_per_sample(boundary: Boundary, is_smoothed: bool) -> f64 {
        match (boundary, is_smoothed) {
            (Boundary::Periodic, false) => 85.0,
            (Boundary::Periodic, true) => 190.0,
            (Boundary::Open, _) | (_, true) => 300.0,
            (_, false) => 135.0,
        }
    }

    pub(crate) fn has_error_bar(&self) -> bool {
        self.smoothing.is_some() || self.boundary == Boundary::Open
    }

    /// The smoother that was asked for, or a mild one to fill the gaps until the widths are known.
    fn first_smoother(&self, traces: &Traces) -> Result<Smoother, TraceError> {
        let widths = match self.smoothing {
            None => [0.0; 2],
            Some(Smoothing::Auto) => [2.0, 1.0],
            Some(Smoothing::Widths(across, along)) => {
                for (name, width, axis) in [("z", across, &traces.z), ("t", along, &traces.t)] {
                    let span = axis.step() * axis.len() as f64;
                    if !(width >= 0.0 && (width <= span || axis.len() == 1)) {
                        let (span, width) = (crate::table::rounded(span, 6), Shortest(width));
                        return unusable(format!(
                            "the width of smoothing in {name} must be from 0 to the record's {span}, in the data's units, but it is {width}"
                        ));
                    }
                }
                [(across, &traces.z), (along, &traces.t)]
                    .map(|(width, axis)| (width / axis.step()).min(axis.len() as f64))
            }
        };
        Ok(Smoother {
            points: traces.z.len(),
            boundary: self.boundary,
            widths,
        })
    }

    /// Refuses what cannot be done, before any work, and says whether there are gaps to fill.
    fn admit(&self, traces: &Traces) -> Result<bool, TraceError> {
        if !(self.shear_speed.is_normal() && self.shear_speed > 0.0) {
            let speed = Shortest(self.shear_speed);
            return unusable(format!(
                "the shear wave speed must be positive, not {speed}"
            ));
        }
        let (points, total) = (traces.z.len(), traces.values.len());
        let count = traces.values.iter().filter(|f| f.is_nan()).count();
        if let Some(first) = traces.values.iter().position(|f| f.is_nan()) {
            // Moving samples onto a grid may leave a cell empty, and has already been announced.
            if self.smoothing.is_none() && traces.notes.is_empty() {
                let (z, t) = (traces.z()[first % points], traces.t()[first / points]);
                return Err(TraceError::Gap { z, t, count, total });
            }
            let is_traced =
                |row: &&[f64]| row.iter().filter(|f| !f.is_nan()).count() >= points.min(3);
            let traced = traces.values.chunks(points).filter(is_traced).count();
            if traced < traces.t.len().min(3) {
                return unusable(format!(
                    "only {traced} of {} frames hold enough samples to fill the gaps from",
                    traces.t.len()
                ));
            }
        }
        let bytes = Self::bytes_per_sample(self.boundary, self.smoothing.is_some()) - 8.0;
        let batch = if self.has_error_bar() {
            100.0 * (32.0 * total as f64).min(2e6)
        } else {
            0.0
        };
        crate::memory::require(bytes * total as f64 + batch).or_else(|shortfall| {
            unusable(format!("a front of {} times × {points} positions {shortfall}; thin it, or take a part at a time", traces.t.len()))
        })?;
        Ok(count > 0)
    }

    /// The crack, and the steady motion in the values: its start, and its advance in a step.
    fn crack(&self, traces: &Traces, history: &History) -> Result<(Crack, [f64; 2]), TraceError> {
        if let Some(speed) = self.speed {
            let crack = self.medium.at_speed(speed / self.shear_speed);
            let steady = match traces.is_absolute {
                true => [history.values()[0], speed * traces.t.step()],
                false => [0.0; 2],
            };
            return Ok((crack.map_err(TraceError::GivenSpeed)?, steady));
        }
        let steady = history.steady_motion()?;
        if steady[1].abs() * (traces.t.len() - 1) as f64 <= history.wander(steady[1]) {
            return Err(TraceError::NoAdvance);
        }
        let speed = steady[1] / (traces.t.step() * self.shear_speed);
        let crack = self.medium.at_speed(speed);
        Ok((
            crack.map_err(|error| TraceError::FittedSpeed(speed, error))?,
            steady,
        ))
    }
}
