//! G on a sampled history f(z, t), through the time-domain kernels A₁ and A₂.
//!
//! Between samples the front is a trigonometric polynomial in z and a piecewise quintic in t. The
//! kernels are integrated against that interpolant, so they need not be resolved by the samples.

mod diagnosis;
mod fourier;
mod functionals;
mod open;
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
pub(super) use open::{Continuation, trend};
pub(crate) use profile::{Profiles, wave_speeds};
pub(super) use stencil::interpolation;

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
    /// It goes on unseen, about its mean tilt, as smoothly as the part that is seen suggests.
    Open,
}

impl Boundary {
    /// The warning for ends that do not join as this says they do.
    pub(super) fn seam(self) -> Option<HistoryWarning> {
        match self {
            Self::Periodic => Some(HistoryWarning::EndsDoNotMeet),
            Self::Mirror | Self::MirrorOutside => Some(HistoryWarning::Kinked),
            Self::Open => None,
        }
    }

    /// The samples in one period, or all that there are of an open front.
    pub(super) fn period(self, points: usize) -> usize {
        match self {
            Self::Periodic | Self::Open => points,
            Self::Mirror => (2 * points - 2).max(1),
            Self::MirrorOutside => 2 * points,
        }
    }

    /// The period on which G is computed. An open front has at least as many samples unseen as seen.
    pub(super) fn extended_period(self, points: usize) -> usize {
        match self {
            Self::Open => 2 * crate::numerics::convolution::fast_length(points),
            _ => self.period(points),
        }
    }

    /// One period of a row of samples.
    pub(super) fn unfold(self, row: &[f64]) -> impl Iterator<Item = f64> {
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
        Self::check_shape(values.len(), points, dz, dt)?;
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

    pub(super) fn check_shape(
        values: usize,
        points: usize,
        dz: f64,
        dt: f64,
    ) -> Result<(), HistoryError> {
        if values == 0 || !values.is_multiple_of(points) {
            return Err(HistoryError::Shape { values, points });
        }
        for (name, value) in [("dz", dz), ("dt", dt)] {
            if !(value.is_normal() && value > 0.0) {
                return Err(HistoryError::Spacing { name, value });
            }
        }
        Ok(())
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.values
    }

    pub(super) fn boundary(&self) -> Boundary {
        self.boundary
    }

    /// Another front on the same grid.
    pub(super) fn with_values(&self, values: Vec<f64>) -> Self {
        Self { values, ..*self }
    }

    /// The same samples, continued in another way.
    pub fn with_boundary(self, boundary: Boundary) -> Self {
        Self { boundary, ..self }
    }

    /// Takes the samples as absolute positions: fits x = x₀ + Vt by least squares, leaves f, and gives V.
    pub fn remove_steady_motion(&mut self) -> Result<f64, HistoryError> {
        let steady = self.steady_motion()?;
        self.subtract(steady);
        Ok(steady[1] / self.dt)
    }

    /// The mean position at the first time, and the fitted advance in a step.
    pub(super) fn steady_motion(&self) -> Result<[f64; 2], HistoryError> {
        if self.times() < 2 {
            return Err(HistoryError::OneTime);
        }
        let (origin, period) = (self.values[0], self.boundary.period(self.points) as f64);
        let mean = |row| self.boundary.unfold(row).map(|x| x - origin).sum::<f64>() / period;
        let means: Vec<f64> = self.rows().map(mean).collect();
        let steady = [origin + means[0], trend(&means)];
        let is_finite = (steady[1] / self.dt).is_finite();
        is_finite.then_some(steady).ok_or(HistoryError::Overflow)
    }

    pub(super) fn subtract(&mut self, [start, advance]: [f64; 2]) {
        for (time, row) in self.values.chunks_mut(self.points).enumerate() {
            let steady = start + advance * time as f64;
            row.iter_mut().for_each(|x| *x -= steady);
        }
    }

    /// (V + f_t)/√(1 + f_z²) at every sample.
    pub(super) fn normal_speeds(&self, speed: f64) -> impl Iterator<Item = f64> {
        let stencils: Vec<_> = (0..self.points)
            .map(|j| stencil::derivative(j, self.points))
            .collect();
        self.rates()
            .into_iter()
            .enumerate()
            .map(move |(index, rate)| {
                let (first, weights) = &stencils[index % self.points];
                let row = &self.values[index - index % self.points + first..];
                let rise: f64 = weights.iter().zip(row).map(|(w, f)| w * f).sum();
                (speed + rate) / (rise / self.dz).hypot(1.0)
            })
    }

    /// δG⁽¹⁾ alone, on fronts that share a grid and are not open.
    pub(super) fn first_orders(
        histories: &[Self],
        crack: &Crack,
    ) -> Result<Vec<Vec<f64>>, HistoryError> {
        let mut terms = functionals::first_integrals(histories, crack)?;
        for (terms, history) in terms.iter_mut().zip(histories) {
            for (term, f_t) in terms.iter_mut().zip(history.rates()) {
                *term = 2.0 * (crack.pi1() * f_t + *term);
            }
        }
        Ok(terms)
    }

    /// The terms of G at every sample. The cost is O(N log N) in each direction, on rayon's threads.
    pub fn release_rate(&self, crack: &Crack) -> Result<ReleaseRate, HistoryError> {
        self.release_rate_with(crack, &|| ())
    }

    /// How often [`release_rate_with`](Self::release_rate_with) calls its `tick`.
    pub(super) fn ticks(&self) -> usize {
        let period = self.boundary.extended_period(self.points);
        period / 2 + period
    }

    pub(super) fn release_rate_with(
        &self,
        crack: &Crack,
        tick: &(dyn Fn() + Sync),
    ) -> Result<ReleaseRate, HistoryError> {
        if self.boundary == Boundary::Open {
            return self.open_release_rate(crack, tick);
        }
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

    pub(super) fn points(&self) -> usize {
        self.points
    }

    pub(super) fn dz(&self) -> f64 {
        self.dz
    }

    pub(super) fn times(&self) -> usize {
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
