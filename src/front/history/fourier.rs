//! Fourier series along the front, and their storage over time.

use std::sync::Arc;

use num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

/// One period of samples, and the coefficients cₘ, m ≥ 0, of f = Σ cₘ exp(imθ) with c₋ₘ = c̄ₘ.
///
/// The shortest wave of an even number of samples is a cosine, shared between m and −m. So
/// coefficients pass unchanged between lines of different lengths.
#[derive(Clone)]
pub(crate) struct Line {
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    samples: Vec<f64>,
    modes: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl Line {
    pub(crate) fn new(length: usize) -> Self {
        let mut planner = RealFftPlanner::new();
        let forward = planner.plan_fft_forward(length);
        let inverse = planner.plan_fft_inverse(length);
        let scratch = forward.get_scratch_len().max(inverse.get_scratch_len());
        Self {
            samples: vec![0.0; length],
            modes: vec![Complex64::ZERO; length / 2 + 1],
            scratch: vec![Complex64::ZERO; scratch],
            forward,
            inverse,
        }
    }

    /// The coefficients of one period of samples.
    pub(crate) fn analyse(&mut self, samples: impl IntoIterator<Item = f64>) -> &[Complex64] {
        let scale = 1.0 / self.samples.len() as f64;
        for (slot, sample) in self.samples.iter_mut().zip(samples) {
            *slot = sample * scale;
        }
        self.forward
            .process_with_scratch(&mut self.samples, &mut self.modes, &mut self.scratch)
            .expect("the buffers were made for this plan");
        if let Some(shortest) = self.shortest_cosine() {
            *shortest *= 0.5;
        }
        &self.modes
    }

    /// The samples of a series. Coefficients that are not given are zero.
    pub(crate) fn synthesise(&mut self, modes: impl IntoIterator<Item = Complex64>) -> &[f64] {
        self.modes.fill(Complex64::ZERO);
        for (slot, mode) in self.modes.iter_mut().zip(modes) {
            *slot = mode;
        }
        self.modes[0].im = 0.0;
        if let Some(shortest) = self.shortest_cosine() {
            *shortest = (2.0 * shortest.re).into();
        }
        self.inverse
            .process_with_scratch(&mut self.modes, &mut self.samples, &mut self.scratch)
            .expect("the buffers were made for this plan, and the end modes are real");
        &self.samples
    }

    /// The samples of the derivative of a series whose first wavenumber is `dk`.
    pub(crate) fn slope(&mut self, modes: impl IntoIterator<Item = Complex64>, dk: f64) -> &[f64] {
        let derivative =
            |(m, mode): (usize, Complex64)| Complex64::new(-mode.im, mode.re) * (m as f64 * dk);
        self.synthesise(modes.into_iter().enumerate().map(derivative))
    }

    fn shortest_cosine(&mut self) -> Option<&mut Complex64> {
        let is_even = self.samples.len().is_multiple_of(2);
        self.modes.last_mut().filter(|_| is_even)
    }
}

/// The times in one [`Tile`].
pub(super) const TILE_TIMES: usize = 62;

/// All modes at a few consecutive times. It fits in cache, so it can be read by time or by mode.
pub(super) struct Tile {
    times: usize,
    by_mode: Vec<Complex64>,
}

impl Tile {
    pub(super) fn zero(modes: usize, times: usize) -> Self {
        let by_mode = vec![Complex64::ZERO; modes * times];
        Self { times, by_mode }
    }

    pub(super) fn zero_like(&self) -> Self {
        Self::zero(self.by_mode.len() / self.times, self.times)
    }

    /// Drops the mean, and adds each mode above half of the `period` to the one that it aliases to.
    pub(super) fn fold(&mut self, period: usize) {
        let (lower, upper) = self.by_mode.split_at_mut((period / 2 + 1) * self.times);
        lower[..self.times].fill(Complex64::ZERO);
        let pairs = lower
            .chunks_mut(self.times)
            .zip(upper.chunks(self.times).rev());
        for (m, (lower, upper)) in pairs.enumerate() {
            // The mean has no opposite to bring it the other half.
            let share = if m == 0 { 2.0 } else { 1.0 };
            lower
                .iter_mut()
                .zip(upper)
                .for_each(|(lower, upper)| *lower += upper.conj() * share);
        }
    }

    pub(super) fn at(&self, time: usize) -> impl Iterator<Item = Complex64> {
        self.by_mode[time..].iter().step_by(self.times).copied()
    }

    pub(super) fn set(&mut self, time: usize, modes: &[Complex64]) {
        let slots = self.by_mode[time..].iter_mut().step_by(self.times);
        slots.zip(modes).for_each(|(slot, mode)| *slot = *mode);
    }
}

/// The whole record of one mode, which has a piece in every tile.
#[derive(Default)]
pub(super) struct Track<'a>(Vec<&'a mut [Complex64]>);

impl<'a> Track<'a> {
    /// One track for each mode.
    pub(super) fn all(tiles: &'a mut [Tile]) -> Vec<Self> {
        let mut tracks = Vec::new();
        for tile in tiles {
            tracks.resize_with(tile.by_mode.len() / tile.times, Self::default);
            for (track, piece) in tracks.iter_mut().zip(tile.by_mode.chunks_mut(tile.times)) {
                track.0.push(piece);
            }
        }
        tracks
    }

    pub(super) fn read(&self, values: &mut Vec<Complex64>) {
        values.clear();
        for piece in &self.0 {
            values.extend_from_slice(piece);
        }
    }

    pub(super) fn write(&mut self, values: &[Complex64]) {
        for (piece, values) in self.0.iter_mut().zip(values.chunks(TILE_TIMES)) {
            piece.copy_from_slice(values);
        }
    }
}
