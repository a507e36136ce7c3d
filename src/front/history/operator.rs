//! The history integrals Iₙ[f] = −∫ Aₙ(k, t − t′) f(t′) dt′ of one mode, at every time of a record.
//!
//! The first value, held for ever, gives the static multiplier. What is left is integrated piece by
//! piece against the interpolant, which is a convolution but for the first few samples.

use std::array::from_fn;
use std::f64::consts::PI;

use multiversion::multiversion;
use num_complex::Complex64;

use super::profile::{Profiles, wave_speeds};
use super::stencil::{self, REACH, WIDTH};
use crate::kernel::{Crack, Error};
use crate::numerics::convolution::{Circular, fast_length};
use crate::numerics::gauss;

/// The radians of the fastest wave in one panel of quadrature, which the largest rule resolves.
const PANEL_RADIANS: f64 = 16.0;

/// The y = |k|t by which a mode's kernel has been faded out, if it ever is.
///
/// When even the slowest wave turns twice in a step, nothing in the record can resonate with the
/// kernel's tail. Fading it over thousands of turns then bounds the cost, however coarse dt is.
fn horizon(crack: &Crack, k_dt: f64) -> Option<f64> {
    let [slowest, fastest] = wave_speeds(crack);
    let radians = (2e6 * slowest / fastest).clamp(500.0, 2e4);
    (k_dt * slowest > 4.0 * PI).then_some(radians / slowest)
}

/// The greatest y at which a mode reads the profiles.
pub(super) fn extent(crack: &Crack, k_dt: f64, times: usize) -> f64 {
    (k_dt * (times - 1) as f64).min(horizon(crack, k_dt).unwrap_or(f64::INFINITY))
}

/// What the modes of one record share.
pub(super) struct Record {
    profiles: Profiles,
    circular: Circular,
    times: usize,
    dt: f64,
    /// The multipliers of I₁ and I₂ at k = 1, ω = 0.
    at_rest: [f64; 2],
}

impl Record {
    pub(super) fn new(crack: &Crack, times: usize, dt: f64, extent: f64) -> Result<Self, Error> {
        Ok(Self {
            profiles: Profiles::new(crack, extent)?,
            circular: Circular::new(fast_length(2 * times + WIDTH)),
            times,
            dt,
            at_rest: [crack.i1(1.0, 0.0)?.re, crack.i2(1.0, 0.0)?.re],
        })
    }
}

/// For each of the samples that one piece passes through, its weight in I₁ and in I₂.
type Moments = [f64; 2 * WIDTH];

/// The samples about the first, which lack those of their pieces that would lie before the record.
const EARLY: usize = 2 * REACH + 1;

/// A signal as the convolution needs it.
#[derive(Default)]
struct Signal {
    /// Its first value.
    held: Complex64,
    /// Of its change since then, the early samples, and the transform of the rest.
    early: [Complex64; EARLY],
    spectrum: Vec<Complex64>,
}

/// I₁ and I₂ of one mode at a time. It keeps its buffers from mode to mode.
pub(super) struct Operator<'a> {
    record: &'a Record,
    k: f64,
    /// For each time but the first, the weights of the early samples in I₁/k and I₂/k².
    early_weights: Vec<[f64; 2 * EARLY]>,
    /// Both kernels are real, so one transform holds the weights of I₁/k + iI₂/k².
    filter: Vec<Complex64>,
    /// That of [`first`](Self::first), and that of [`again`](Self::again), where the work is done.
    signals: [Signal; 2],
    scratch: Vec<Complex64>,
}

impl<'a> Operator<'a> {
    pub(super) fn new(record: &'a Record) -> Self {
        Self {
            record,
            k: 0.0,
            early_weights: vec![[0.0; 2 * EARLY]; record.times - 1],
            filter: vec![Complex64::ZERO; record.circular.len()],
            signals: Default::default(),
            scratch: Vec::new(),
        }
    }

    /// Turns to the wavenumber k > 0.
    pub(super) fn tune(&mut self, k: f64) {
        let record = self.record;
        self.k = k;
        self.filter[record.times - 1..].fill(Complex64::ZERO);
        integrate(
            &record.profiles,
            k * record.dt,
            &mut self.filter,
            &mut self.early_weights,
        );
        record.circular.forward(&mut self.filter, &mut self.scratch);
    }

    /// Replaces f with I₁[f].
    pub(super) fn first(&mut self, values: &mut [Complex64]) {
        self.load(0, values);
        self.signals[1]
            .spectrum
            .resize(self.filter.len(), Complex64::ZERO);
        self.integrate(values, 0, 0.0);
    }

    /// Replaces u with I₁[u] + `share` × I₂[f], where f is what [`first`](Self::first) was last given.
    pub(super) fn again(&mut self, values: &mut [Complex64], share: f64) {
        self.load(1, values);
        self.integrate(values, 1, share);
    }

    fn load(&mut self, which: usize, values: &[Complex64]) {
        let (signal, times, held) = (&mut self.signals[which], values.len(), values[0]);
        let interpolated = |time: f64| {
            let (first, weights) = stencil::interpolation(time, times);
            let terms = values[first..].iter().zip(weights);
            terms.map(|(value, w)| (value - held) * w).sum()
        };
        signal.held = held;
        signal.early = from_fn(|sample| interpolated(sample as f64 - REACH as f64));
        let recorded = values[times.min(REACH + 1)..]
            .iter()
            .map(|value| value - held);
        let beyond = (times.max(REACH + 1)..times + REACH).map(|time| interpolated(time as f64));
        let circular = &self.record.circular;
        circular.transform(
            recorded.chain(beyond),
            &mut signal.spectrum,
            &mut self.scratch,
        );
    }

    /// I₁ of one signal plus a `share` of I₂ of the first, by one inverse transform.
    fn integrate(&mut self, result: &mut [Complex64], which: usize, share: f64) {
        let (record, sizes) = (self.record, [self.k, share * self.k * self.k]);
        let pair = [&self.signals[which], &self.signals[0]];
        let held = pair[0].held * (sizes[0] * record.at_rest[0])
            + pair[1].held * (sizes[1] * record.at_rest[1]);
        let early = from_fn(|i| pair[i % 2].early[i / 2] * sizes[i % 2]);

        let [first, work] = &mut self.signals;
        let scales = sizes.map(|size| 0.5 * size / self.filter.len() as f64);
        multiply(
            &self.filter,
            &first.spectrum,
            &mut work.spectrum,
            (which == 1).then_some(scales[1]),
            scales[0],
        );
        record
            .circular
            .restore(&mut work.spectrum, &mut self.scratch);
        result[0] = held;
        add_early(
            &mut result[1..],
            &work.spectrum,
            held,
            &early,
            &self.early_weights,
        );
    }
}

/// With no scale for the second kernel, `work` becomes the first kernel on `signal`. With one, it
/// becomes the first kernel on itself plus the second on `signal`.
#[multiversion(targets("x86_64+avx2"))]
fn multiply(
    filter: &[Complex64],
    signal: &[Complex64],
    work: &mut [Complex64],
    second: Option<f64>,
    first: f64,
) {
    let run = |filter: &[Complex64], signal: &[Complex64], work: &mut [Complex64]| {
        let pairs = filter.iter().zip(filter.iter().rev());
        let cells = work.iter_mut().zip(signal).zip(pairs);
        if let Some(second) = second {
            for ((work, signal), (own, opposite)) in cells {
                let odd = Complex64::new(own.im + opposite.im, opposite.re - own.re);
                *work = *work * ((own + opposite.conj()) * first) + signal * (odd * second);
            }
        } else {
            for ((work, signal), (own, opposite)) in cells {
                *work = signal * ((own + opposite.conj()) * first);
            }
        }
    };
    // The mean is its own opposite, and the other frequencies run back from the end.
    for part in [0..1, 1..filter.len()] {
        run(
            &filter[part.clone()],
            &signal[part.clone()],
            &mut work[part],
        );
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_early(
    result: &mut [Complex64],
    convolved: &[Complex64],
    held: Complex64,
    early: &[Complex64; 2 * EARLY],
    weights: &[[f64; 2 * EARLY]],
) {
    for ((result, value), weights) in result.iter_mut().zip(convolved).zip(weights) {
        let mut sums = [*value, held];
        for i in 0..2 * EARLY {
            sums[i % 2] += early[i] * weights[i];
        }
        *result = sums[0] + sums[1];
    }
}

/// Integrates −Aₙ(1, y) × (Lagrange's polynomial) over each piece, from the latest, and gathers by sample.
///
/// A sample is the first node of one piece, the second of the piece before, and so on. After six
/// pieces its sum is a weight of the `filter`; the sums before that are those of the early samples.
#[multiversion(targets("x86_64+avx2"))]
fn integrate(
    profiles: &Profiles,
    k_dt: f64,
    filter: &mut [Complex64],
    early: &mut [[f64; 2 * EARLY]],
) {
    let horizon = horizon(profiles.crack(), k_dt).unwrap_or(f64::INFINITY);
    let nodes = nodes(profiles.crack(), k_dt, k_dt.min(horizon));
    let mut unfinished = [0.0; 2 * EARLY];
    for (lag, (weight, early)) in filter.iter_mut().zip(early).enumerate() {
        let start = lag as f64 * k_dt;
        let mut sums = Moments::default();
        for (offset, weights) in if start < horizon { &nodes[..] } else { &[] } {
            let y = start + offset;
            let mut values = profiles.at(y);
            if y > 0.5 * horizon {
                let left = (2.0 - 2.0 * y / horizon).max(0.0);
                let fade = left.powi(3) * (10.0 - left * (15.0 - 6.0 * left));
                values = [values[0] * fade, values[1] * fade];
            }
            for i in 0..2 * WIDTH {
                sums[i] += weights[i] * values[i % 2];
            }
        }
        for i in 0..2 * EARLY {
            sums[i + 2] += unfinished[i];
        }
        unfinished.copy_from_slice(&sums[..2 * EARLY]);
        (*early, *weight) = (
            unfinished,
            Complex64::new(sums[2 * EARLY], sums[2 * EARLY + 1]),
        );
    }
}

/// A rule for the most recent `span` of y in a piece: offsets in y, and weights for the profiles.
fn nodes(crack: &Crack, k_dt: f64, span: f64) -> Vec<(f64, Moments)> {
    let radians = span * wave_speeds(crack)[1];
    let panels = (radians / PANEL_RADIANS).ceil().max(1.0);
    let rule = gauss::doubles((3.4 + 0.75 * radians / panels) as usize + 1);
    let half = 0.5 * span / panels;
    let node = |panel: usize, &(x, weight): &(f64, f64)| {
        let offset = half * (2.0 * panel as f64 + 1.0 + x);
        let position = (REACH + 1) as f64 - offset / k_dt;
        let weights = from_fn(|i| -half * weight * stencil::basis(i / 2, WIDTH, position));
        (offset, weights)
    };
    (0..panels as usize)
        .flat_map(|panel| rule.iter().map(move |point| node(panel, point)))
        .collect()
}
