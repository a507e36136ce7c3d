//! Convolution of whole sequences by the fast Fourier transform.

use std::sync::Arc;

use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

/// Circular convolutions of one length.
pub(crate) struct Circular {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
}

/// The least length of the form 2ᵃ3ᵇ, b ≤ 3, that is at least `least`. Transforms of these are fast.
pub(crate) fn fast_length(least: usize) -> usize {
    [1, 3, 9, 27]
        .into_iter()
        .map(|odd| odd * least.div_ceil(odd).next_power_of_two())
        .fold(usize::MAX, usize::min)
}

impl Circular {
    pub(crate) fn new(length: usize) -> Self {
        let mut planner = FftPlanner::new();
        Self {
            forward: planner.plan_fft_forward(length),
            inverse: planner.plan_fft_inverse(length),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.forward.len()
    }

    /// Puts the transform of a sequence, padded with zeros, in `spectrum`.
    pub(crate) fn transform(
        &self,
        sequence: impl IntoIterator<Item = Complex64>,
        spectrum: &mut Vec<Complex64>,
        scratch: &mut Vec<Complex64>,
    ) {
        spectrum.clear();
        spectrum.extend(sequence);
        debug_assert!(spectrum.len() <= self.len());
        spectrum.resize(self.len(), Complex64::ZERO);
        run(&*self.forward, spectrum, scratch);
    }

    /// Puts the transform of real weights in `spectrum`, scaled so that a signal's transform times it
    /// [`restore`](Self::restore)s to their convolution.
    pub(crate) fn filter(
        &self,
        weights: impl IntoIterator<Item = f64>,
        spectrum: &mut Vec<Complex64>,
        scratch: &mut Vec<Complex64>,
    ) {
        let scale = 1.0 / self.len() as f64;
        let scaled = weights.into_iter().map(|weight| (weight * scale).into());
        self.transform(scaled, spectrum, scratch);
    }

    /// The transform, in place, of one sequence or of several end to end.
    pub(crate) fn forward(&self, values: &mut [Complex64], scratch: &mut Vec<Complex64>) {
        run(&*self.forward, values, scratch);
    }

    /// The inverse transform, unscaled.
    pub(crate) fn restore(&self, spectrum: &mut [Complex64], scratch: &mut Vec<Complex64>) {
        run(&*self.inverse, spectrum, scratch);
    }
}

fn run(plan: &dyn Fft<f64>, values: &mut [Complex64], scratch: &mut Vec<Complex64>) {
    if scratch.len() < plan.get_inplace_scratch_len() {
        scratch.resize(plan.get_inplace_scratch_len(), Complex64::ZERO);
    }
    plan.process_with_scratch(values, scratch);
}
