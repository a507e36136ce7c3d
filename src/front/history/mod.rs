//! G on a sampled history f(z, t), through the time-domain kernels A₁ and A₂.
//!
//! Between samples the front is a trigonometric polynomial in z and a piecewise quintic in t. The
//! kernels are integrated against that interpolant, so they need not be resolved by the samples.

mod diagnosis;
mod fourier;
mod functionals;
mod operator;
mod profile;
mod stencil;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use rayon::prelude::*;

use crate::kernel::{self, Crack};
pub use diagnosis::HistoryWarning;
pub(super) use diagnosis::SLOPE_LIMIT;
pub(crate) use fourier::Line;
use functionals::Functionals;
pub(crate) use profile::{Profiles, wave_speeds};

/// How the front continues beyond the first and the last position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Boundary {
    /// It repeats, with a period of the number of positions times dz.
    #[default]
    Periodic,
    /// It is reflected in the first and the last position: … c b | a b c d | c b ….
    Mirror,
    /// It is reflected half a step beyond them, as suits cell-centred data: … b a | a b c d | d c ….
    MirrorOutside,
}

impl Boundary {
    /// The samples in one period.
    fn period(self, points: usize) -> usize {
        match self {
            Self::Periodic => points,
            Self::Mirror => (2 * points - 2).max(1),
            Self::MirrorOutside => 2 * points,
        }
    }

    /// One period of a row of samples.
    fn unfold(self, row: &[f64]) -> impl Iterator<Item = f64> {
        let reflection = row.iter().rev().skip(usize::from(self == Self::Mirror));
        let whole = row.iter().chain(reflection);
        whole.take(self.period(row.len())).copied()
    }
}

/// Why G cannot be found on a sampled history.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum HistoryError {
    /// The values do not fill a whole number of rows, or there are none.
    #[error("{values} values do not fill one or more rows of {points} positions")]
    #[non_exhaustive]
    Shape {
        /// The number of values.
        values: usize,
        /// The positions in a row.
        points: usize,
    },
    /// dz or dt is not positive and finite.
    #[error("{name} must be positive and finite, but it is {value:?}")]
    #[non_exhaustive]
    Spacing {
        /// The spacing.
        name: &'static str,
        /// Its value.
        value: f64,
    },
    /// A sample is NaN or infinite.
    #[error("the sample in row {row}, column {column} (from 0) is not finite")]
    #[non_exhaustive]
    NotFinite {
        /// The index of its time.
        row: usize,
        /// The index of its position.
        column: usize,
    },
    /// A speed was to be fitted to a single time.
    #[error("a speed cannot be fitted to a single time")]
    OneTime,
    /// A result is too large for floating point.
    #[error("G overflows: the front is far too steep or too fast for its spacings")]
    Overflow,
    /// A kernel has no value.
    #[error(transparent)]
    Kernel(#[from] kernel::Error),
}

/// A front x = Vt + f(z, t), with f sampled on an even grid. Before the first time it held its first shape.
///
/// ```
/// use crackfront::{front::History, kernel::Medium};
///
/// // A front that has always had the shape 0.01 cos z, at three times.
/// let dz = std::f64::consts::TAU / 16.0;
/// let f = (0..3 * 16).map(|i| 0.01 * (i as f64 * dz).cos()).collect();
/// let history = History::new(f, 16, dz, 0.1)?;
///
/// let crack = Medium::mode_one(0.3)?.at_speed(0.4)?;
/// assert!(history.warnings(&crack).is_empty());
/// let rate = history.release_rate(&crack)?;
/// assert!((rate.dg1()[0] + 0.02 * crack.p1(0.0)?.re).abs() < 1e-14);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct History {
    values: Vec<f64>,
    points: usize,
    dz: f64,
    dt: f64,
    boundary: Boundary,
}

/// The terms of G = G_r g(V)(1 + δG⁽¹⁾ + δG⁽²⁾) = G_r g(V⊥)(1 + H⁽¹⁾ + H⁽²⁾), each laid out as the history is.
#[derive(Clone, Debug, PartialEq)]
pub struct ReleaseRate {
    dg: [Vec<f64>; 2],
    h: [Vec<f64>; 2],
}

impl ReleaseRate {
    /// G to second order, in units of G_r g(V).
    pub fn g(&self) -> impl ExactSizeIterator<Item = f64> {
        (0..self.dg1().len()).map(|index| self.g_at(index, 2))
    }

    /// G to the first or the second order, at one sample.
    pub(crate) fn g_at(&self, index: usize, order: usize) -> f64 {
        1.0 + self.dg[..order].iter().map(|term| term[index]).sum::<f64>()
    }

    /// δG⁽¹⁾ = 2π₁f_t + H⁽¹⁾.
    pub fn dg1(&self) -> &[f64] {
        &self.dg[0]
    }

    /// δG⁽²⁾ = (2π₁² + Vπ₂)f_t² + 2π₁f_t H⁽¹⁾ − Vπ₁f_z² + H⁽²⁾, (B.82).
    pub fn dg2(&self) -> &[f64] {
        &self.dg[1]
    }

    /// H⁽¹⁾ of (1) and (10).
    pub fn h1(&self) -> &[f64] {
        &self.h[0]
    }

    /// H⁽²⁾ of (1) and (10).
    pub fn h2(&self) -> &[f64] {
        &self.h[1]
    }
}

impl History {
    /// A periodic front from one row of `points` values of f for each time, in units where b = 1.
    pub fn new(values: Vec<f64>, points: usize, dz: f64, dt: f64) -> Result<Self, HistoryError> {
        if values.is_empty() || !values.len().is_multiple_of(points) {
            let values = values.len();
            return Err(HistoryError::Shape { values, points });
        }
        for (name, value) in [("dz", dz), ("dt", dt)] {
            if !(value.is_normal() && value > 0.0) {
                return Err(HistoryError::Spacing { name, value });
            }
        }
        if let Some(index) = values.iter().position(|value| !value.is_finite()) {
            let (row, column) = (index / points, index % points);
            return Err(HistoryError::NotFinite { row, column });
        }
        Ok(Self {
            values,
            points,
            dz,
            dt,
            boundary: Boundary::Periodic,
        })
    }

    /// The same samples, continued in another way.
    pub fn with_boundary(self, boundary: Boundary) -> Self {
        Self { boundary, ..self }
    }

    /// Takes the samples as absolute positions: fits x = x₀ + Vt by least squares, leaves f, and gives V.
    pub fn remove_steady_motion(&mut self) -> Result<f64, HistoryError> {
        if self.times() < 2 {
            return Err(HistoryError::OneTime);
        }
        let (origin, middle) = (self.values[0], (self.times() - 1) as f64 / 2.0);
        let period = self.boundary.period(self.points) as f64;
        let mean = |row| self.boundary.unfold(row).map(|x| x - origin).sum::<f64>() / period;
        let means: Vec<f64> = self.rows().map(mean).collect();
        let (mut moment, mut spread) = (0.0, 0.0);
        for (time, mean) in means.iter().enumerate() {
            moment += (time as f64 - middle) * (mean - means[0]);
            spread += (time as f64 - middle).powi(2);
        }
        let (advance, start) = (moment / spread, origin + means[0]);
        if !(advance / self.dt).is_finite() {
            return Err(HistoryError::Overflow);
        }
        for (time, row) in self.values.chunks_mut(self.points).enumerate() {
            let steady = start + advance * time as f64;
            row.iter_mut().for_each(|x| *x -= steady);
        }
        Ok(advance / self.dt)
    }

    /// The terms of G at every sample. The cost is O(N log N) in each direction, on rayon's threads.
    pub fn release_rate(&self, crack: &Crack) -> Result<ReleaseRate, HistoryError> {
        self.release_rate_with(crack, &|| ())
    }

    /// How often [`release_rate_with`](Self::release_rate_with) calls its `tick`.
    pub(crate) fn ticks(&self) -> usize {
        let period = self.boundary.period(self.points);
        period / 2 + period
    }

    pub(crate) fn release_rate_with(
        &self,
        crack: &Crack,
        tick: &(dyn Fn() + Sync),
    ) -> Result<ReleaseRate, HistoryError> {
        let substeps = self.substeps(crack);
        let mut functionals = Functionals::of(&self.refined(substeps), crack, tick)?;
        if substeps > 1 {
            functionals.keep_every(substeps, self.points);
        }
        let Functionals { h1, h2, slope } = functionals;
        let (speed, pi1) = (crack.speed(), crack.pi1());
        let curvature = 2.0 * pi1 * pi1 + speed * crack.pi2();
        let (mut dg1, mut dg2) = (self.rates(), slope);
        let terms = (&mut dg1, &mut dg2, &h1, &h2).into_par_iter();
        let is_finite = terms.all(|(dg1, dg2, h1, h2)| {
            let (f_t, f_z) = (*dg1, *dg2);
            *dg1 = 2.0 * pi1 * f_t + h1;
            *dg2 = (curvature * f_t + 2.0 * pi1 * h1) * f_t - speed * pi1 * f_z * f_z + h2;
            (*dg1 + *dg2).is_finite()
        });
        let (dg, h) = ([dg1, dg2], [h1, h2]);
        is_finite
            .then_some(ReleaseRate { dg, h })
            .ok_or(HistoryError::Overflow)
    }

    fn times(&self) -> usize {
        self.values.len() / self.points
    }

    fn rows(&self) -> std::slice::Chunks<'_, f64> {
        self.values.chunks(self.points)
    }

    /// Σ weight × row, into `sum`. The weights add up to zero, so an offset in f costs no digits.
    fn combine(&self, (first, weights): (usize, Vec<f64>), sum: &mut [f64]) {
        let base = &self.values[first * self.points..];
        for (row, weight) in base.chunks(self.points).zip(weights) {
            for ((sum, value), base) in sum.iter_mut().zip(row).zip(base) {
                *sum += weight * (value - base);
            }
        }
    }

    /// f_t at every sample.
    fn rates(&self) -> Vec<f64> {
        let mut rates = vec![0.0; self.values.len()];
        let rows = rates.par_chunks_mut(self.points).enumerate();
        rows.for_each(|(time, row)| {
            self.combine(stencil::derivative(time, self.times()), row);
            row.iter_mut().for_each(|rate| *rate /= self.dt);
        });
        rates
    }

    /// The interpolant, sampled `substeps` times as often.
    fn refined(&self, substeps: usize) -> Cow<'_, Self> {
        if substeps == 1 {
            return Cow::Borrowed(self);
        }
        let mut values = vec![0.0; ((self.times() - 1) * substeps + 1) * self.points];
        for (index, row) in values.chunks_mut(self.points).enumerate() {
            let stencil = stencil::interpolation(index as f64 / substeps as f64, self.times());
            row.copy_from_slice(&self.values[stencil.0 * self.points..][..self.points]);
            self.combine(stencil, row);
        }
        Cow::Owned(Self {
            values,
            dt: self.dt / substeps as f64,
            ..*self
        })
    }
}
