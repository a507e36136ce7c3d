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

/// I₁ or I₂.
#[derive(Clone, Copy)]
pub(super) enum Integral {
    First,
    Second,
}

/// For both kernels, the weight of each of the samples that one piece passes through.
type Moments = [[f64; 2]; WIDTH];

/// The samples about the first, which lack those of their pieces that would lie before the record.
const EARLY: usize = 2 * REACH + 1;

/// I₁ and I₂ of one mode at a time. It keeps its buffers from mode to mode.
pub(super) struct Operator<'a> {
    record: &'a Record,
    at_rest: [f64; 2],
    /// By the number of whole steps between a piece and the present, after EARLY that are zero.
    moments: Vec<Moments>,
    /// For each kernel and each time but the first, the weights of the early samples.
    early_weights: [Vec<[f64; EARLY]>; 2],
    filters: [Vec<Complex64>; 2],
    /// The signal's first value, and of its change since then the early samples and the rest's transform.
    held: Complex64,
    early: [Complex64; EARLY],
    spectrum: Vec<Complex64>,
    product: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl<'a> Operator<'a> {
    pub(super) fn new(record: &'a Record) -> Self {
        Self {
            record,
            at_rest: [0.0; 2],
            moments: vec![Moments::default(); EARLY + record.times - 1],
            early_weights: [(); 2].map(|()| vec![[0.0; EARLY]; record.times - 1]),
            filters: [(); 2].map(|()| vec![Complex64::ZERO; record.circular.len()]),
            held: Complex64::ZERO,
            early: Default::default(),
            spectrum: Vec::new(),
            product: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// Turns to the wavenumber k > 0.
    pub(super) fn tune(&mut self, k: f64) {
        let record = self.record;
        self.at_rest = [k * record.at_rest[0], k * k * record.at_rest[1]];
        integrate(&record.profiles, k * record.dt, &mut self.moments[EARLY..]);

        // A window holds the pieces that share one sample, from the latest to the earliest.
        let [first, second] = &mut self.early_weights;
        let scale = 0.5 / record.circular.len() as f64;
        self.product.clear();
        for ((pieces, first), second) in
            self.moments.array_windows::<WIDTH>().zip(first).zip(second)
        {
            let pair = |piece: usize, node: usize| {
                let [first, second] = pieces[piece][node];
                Complex64::new(first, second)
            };
            let mut weight = Complex64::ZERO;
            for node in 0..WIDTH {
                weight += pair(node, node);
            }
            self.product.push(weight * scale);
            for sample in 0..EARLY {
                let mut weight = Complex64::ZERO;
                for piece in 0..=sample {
                    weight += pair(EARLY - piece, sample - piece);
                }
                (first[sample], second[sample]) = (k * weight.re, k * k * weight.im);
            }
        }
        // Both kernels are real, so one transform holds the two.
        record.circular.transform(
            self.product.iter().copied(),
            &mut self.spectrum,
            &mut self.scratch,
        );
        let opposites = self.spectrum[..1]
            .iter()
            .chain(self.spectrum[1..].iter().rev());
        let [first, second] = &mut self.filters;
        opposites
            .zip(&self.spectrum)
            .zip(first.iter_mut().zip(second))
            .for_each(|((opposite, value), (first, second))| {
                let difference = value - opposite.conj();
                *first = (value + opposite.conj()) * k;
                *second = Complex64::new(difference.im, -difference.re) * (k * k);
            });
    }

    /// Takes the signal to be integrated.
    pub(super) fn load(&mut self, signal: &[Complex64]) {
        let (times, held) = (signal.len(), signal[0]);
        let interpolated = |time: f64| {
            let (first, weights) = stencil::interpolation(time, times);
            let terms = signal[first..].iter().zip(weights);
            terms.map(|(value, w)| (value - held) * w).sum()
        };
        self.held = held;
        self.early = from_fn(|sample| interpolated(sample as f64 - REACH as f64));
        let recorded = signal.iter().skip(REACH + 1).map(|value| value - held);
        let beyond = (times.max(REACH + 1)..times + REACH).map(|time| interpolated(time as f64));
        self.record.circular.transform(
            recorded.chain(beyond),
            &mut self.spectrum,
            &mut self.scratch,
        );
    }

    /// Puts the signal's integral at every time in `result`.
    pub(super) fn apply(&mut self, integral: Integral, result: &mut Vec<Complex64>) {
        let n = integral as usize;
        let factors = self.spectrum.iter().zip(&self.filters[n]);
        self.product.clear();
        self.product
            .extend(factors.map(|(value, filter)| value * filter));
        self.record
            .circular
            .restore(&mut self.product, &mut self.scratch);

        let (held, early) = (self.held * self.at_rest[n], self.early);
        result.clear();
        result.push(held);
        result.extend(
            self.product
                .iter()
                .zip(&self.early_weights[n])
                .map(|(value, weights)| {
                    let mut sum = value + held;
                    for sample in 0..EARLY {
                        sum += early[sample] * weights[sample];
                    }
                    sum
                }),
        );
    }
}

/// Fills in −∫ Aₙ(1, y) × (Lagrange's polynomial) dy over each piece.
#[multiversion(targets("x86_64+avx2"))]
fn integrate(profiles: &Profiles, k_dt: f64, moments: &mut [Moments]) {
    let horizon = horizon(profiles.crack(), k_dt).unwrap_or(f64::INFINITY);
    let nodes = nodes(profiles.crack(), k_dt, k_dt.min(horizon));
    for (lag, moments) in moments.iter_mut().enumerate() {
        let start = lag as f64 * k_dt;
        if start >= horizon {
            *moments = Moments::default();
            continue;
        }
        let mut sums = Moments::default();
        for (offset, weights) in &nodes {
            let y = start + offset;
            let mut values = profiles.at(y);
            if y > 0.5 * horizon {
                let left = (2.0 - 2.0 * y / horizon).max(0.0);
                let fade = left.powi(3) * (10.0 - left * (15.0 - 6.0 * left));
                values = values.map(|value| value * fade);
            }
            for (sum, weight) in sums.iter_mut().zip(weights) {
                *sum = [
                    sum[0] + weight[0] * values[0],
                    sum[1] + weight[1] * values[1],
                ];
            }
        }
        *moments = sums;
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
        let weights = from_fn(|node| {
            let weight = -half * weight * stencil::basis(node, WIDTH, position);
            [weight; 2]
        });
        (offset, weights)
    };
    (0..panels as usize)
        .flat_map(|panel| rule.iter().map(move |point| node(panel, point)))
        .collect()
}
