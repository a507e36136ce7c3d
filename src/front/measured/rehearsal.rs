//! The error bar, by rehearsal on random fronts that resemble the measured one.
//!
//! Each has the measured spectrum, is lively where the measured front is, and has a past and a
//! continuation, so its δG⁽¹⁾ is known exactly. It is cut to the window, given the noise and the
//! gaps, and treated as the data were. The root mean square of what then goes wrong is the error.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rayon::prelude::*;

use super::smoother::{Smoother, transposed};
use super::spectrum::{Plane, Spectrum, averaged, taper};
use crate::front::history::Continuation;
use crate::front::{Boundary, History, HistoryError};
use crate::kernel::Crack;

/// The samples of the fronts that are held at once, which share the work on the kernels.
const BATCH_SAMPLES: usize = 2_000_000;

pub(super) struct Rehearsal<'a> {
    pub(super) plane: &'a Plane,
    pub(super) spectrum: &'a Spectrum,
    pub(super) gains: &'a [Complex64],
    pub(super) smoother: Smoother,
    /// The data, for their gaps.
    pub(super) raw: &'a [f64],
    /// The smoothed front.
    pub(super) history: &'a History,
}

impl Rehearsal<'_> {
    /// The random fronts for a record of so many samples. They fix the error bar to 13–18%.
    pub(super) fn count(samples: usize) -> usize {
        (BATCH_SAMPLES / samples).clamp(16, 32)
    }

    /// One standard deviation at each sample. `dg1` is the measured front's; `tick` counts fronts.
    pub(super) fn errors(
        &self,
        crack: &Crack,
        dg1: &[f64],
        tick: &(dyn Fn() + Sync),
    ) -> Result<Vec<f64>, HistoryError> {
        let (count, envelope) = (Self::count(dg1.len()), self.envelope(dg1));
        let is_open = self.plane.boundary == Boundary::Open;
        let continuation = is_open.then(|| Continuation::of(self.history));
        let rehearse = |seed: &u64| {
            let (measured, truth) = self.draw(*seed, &envelope);
            let mut history = self.history.with_values(self.smoother.apply(&measured));
            if let Some(continuation) = &continuation {
                history = continuation.extend(&history);
            }
            tick();
            (history, truth)
        };
        let mut squares = super::slow::squared_errors(self.history, crack)?;
        let seeds: Vec<u64> = (0..count as u64).collect();
        for seeds in seeds.chunks((BATCH_SAMPLES / dg1.len()).max(1)) {
            let (histories, truths): (Vec<_>, Vec<_>) = seeds.par_iter().map(rehearse).unzip();
            for (found, truth) in History::first_orders(&histories, crack)?.iter().zip(truths) {
                let rows = found.chunks(found.len() / self.plane.seen[1]);
                let found = rows.flat_map(|row| &row[..self.plane.seen[0]]);
                for ((square, found), truth) in squares.iter_mut().zip(found).zip(truth) {
                    *square += (found - truth).powi(2) / count as f64;
                }
            }
        }
        let is_finite = squares.iter().all(|square| square.is_finite());
        let errors = is_finite.then(|| squares.into_iter().map(f64::sqrt).collect());
        errors.ok_or(HistoryError::Overflow)
    }

    /// A random front as it would be measured, and its true δG⁽¹⁾.
    fn draw(&self, seed: u64, envelope: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (plane, spectrum) = (self.plane, self.spectrum);
        let [period, duration] = plane.size;
        let mut random = fastrand::Rng::with_seed(seed);
        // Only variances matter in the end, so any distribution will do.
        let mut unit = || 12f64.sqrt() * (random.f64() - 0.5);

        let is_mirrored = !matches!(plane.boundary, Boundary::Open | Boundary::Periodic);
        let points = if is_mirrored { plane.seen[0] } else { period };
        let mut source = Vec::with_capacity(period * duration);
        for time in 0..duration {
            let sizes = &envelope[self.nearest(1, time) * plane.seen[0]..];
            let row: Vec<f64> = (0..points)
                .map(|j| sizes[self.nearest(0, j)] * unit())
                .collect();
            source.extend(plane.boundary.unfold(&row));
        }
        let mut modes = plane.analyse(&source, period);
        drop(source);
        for (cell, mode) in modes.iter_mut().enumerate() {
            // A mirror sends every wave back.
            let back = || cell - cell % duration + (duration - cell % duration) % duration;
            let other = if is_mirrored { back() } else { cell };
            *mode *= (0.5 * (spectrum.signal[cell] + spectrum.signal[other])).sqrt();
        }
        let truth = plane.synthesise(modes.iter().zip(self.gains).map(|(f, g)| f * g).collect());

        for (m, (row, power)) in modes.chunks_mut(duration).zip(&spectrum.shared).enumerate() {
            // Of the mean, only the real part survives.
            let parts = if m == 0 { 1 } else { 2 };
            let size = (power / (parts * period * duration) as f64).sqrt();
            for mode in row.iter_mut().filter(|_| size > 0.0) {
                *mode += Complex64::new(unit(), unit()) * size;
            }
        }
        let mut measured = plane.synthesise(modes);
        for (value, raw) in measured.iter_mut().zip(self.raw) {
            *value += if raw.is_nan() {
                f64::NAN
            } else {
                spectrum.white * unit()
            };
        }
        (measured, truth)
    }

    /// The nearest index that was seen, along an axis of the periodic plane.
    fn nearest(&self, axis: usize, index: usize) -> usize {
        let (seen, size) = (self.plane.seen[axis], self.plane.size[axis]);
        if 2 * index < seen + size {
            index.min(seen - 1)
        } else {
            0
        }
    }

    /// How lively the front is about each sample, against what the tapered spectrum saw of it.
    fn envelope(&self, dg1: &[f64]) -> Vec<f64> {
        /// A quiet stretch may still hide a little.
        const LEAST: f64 = 0.02;
        let [points, times] = self.plane.seen;
        let (mut total, mut moments) = (f64::MIN_POSITIVE, [0.0; 2]);
        for (cell, (power, gain)) in self.spectrum.signal.iter().zip(self.gains).enumerate() {
            let (power, angles) = (power * gain.norm_sqr(), self.plane.angles(cell));
            total += power;
            moments = [0, 1].map(|axis| moments[axis] + power * angles[axis].powi(2));
        }
        // Half of a typical wave evens out its square.
        let reach = moments.map(|moment| (0.25 * TAU * (total / moment).sqrt()).min(1e9) as usize);
        let squares: Vec<f64> = dg1.iter().map(|term| term * term).collect();
        let columns = transposed(&averaged(&squares, points, reach[0]), points);
        let local = transposed(&averaged(&columns, times, reach[1]), times);

        let [across, along] = self.plane.seen.map(taper);
        let (mut sum, mut weights) = (f64::MIN_POSITIVE, 0.0);
        for (index, square) in local.iter().enumerate() {
            let weight = (across[index % points] * along[index / points]).powi(2);
            (sum, weights) = (sum + weight * square, weights + weight);
        }
        local
            .iter()
            .map(|square| (square * weights / sum).max(LEAST).sqrt())
            .collect()
    }
}
