//! The history integrals Iₙ[f] = −∫ Aₙ(k, t − t′) f(t′) dt′ of one mode, at every time of a record.
//!
//! The first value, held for ever, gives the static multiplier. What is left is integrated piece by
//! piece against the interpolant, which is a convolution but for the first few samples.

use std::array::from_fn;
use std::f64::consts::PI;
use std::num::NonZeroUsize;
use std::sync::LazyLock;

use gauss_quad::GaussLegendre;
use multiversion::multiversion;
use num_complex::Complex64;

use super::profile::{Profiles, wave_speeds};
use super::stencil::{self, REACH, WIDTH};
use crate::kernel::{Crack, Error};
use crate::numerics::convolution::{Circular, fast_length};

/// The radians of the fastest wave in one panel of quadrature, and the nodes that so many need.
const PANEL_RADIANS: f64 = 16.0;
const MOST_NODES: usize = 16;

/// Gauss's nodes and weights on (−1, 1), by their number less one.
static RULES: LazyLock<[Vec<(f64, f64)>; MOST_NODES]> = LazyLock::new(|| {
    from_fn(|i| {
        GaussLegendre::new(NonZeroUsize::MIN.saturating_add(i))
            .into_iter()
            .collect()
    })
});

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

/// I₁ and I₂ of one mode at a time. It keeps its buffers from mode to mode.
pub(super) struct Operator<'a> {
    record: &'a Record,
    at_rest: [f64; 2],
    /// By the number of whole steps between a piece and the present.
    moments: Vec<Moments>,
    filters: [Vec<Complex64>; 2],
    spectrum: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl<'a> Operator<'a> {
    pub(super) fn new(record: &'a Record) -> Self {
        Self {
            record,
            at_rest: [0.0; 2],
            moments: Vec::new(),
            filters: Default::default(),
            spectrum: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// Turns to the wavenumber k > 0.
    pub(super) fn tune(&mut self, k: f64) {
        let record = self.record;
        self.at_rest = [k * record.at_rest[0], k * k * record.at_rest[1]];
        self.moments.clear();
        self.moments.resize(record.times - 1, Moments::default());
        integrate(&record.profiles, k, k * record.dt, &mut self.moments);
        for (n, filter) in self.filters.iter_mut().enumerate() {
            // The weight of the sample that lies `delay` − REACH steps before the present.
            let weight = |delay: usize| {
                let piece = |node: usize| self.moments.get((delay + node).checked_sub(WIDTH - 1)?);
                (0..WIDTH)
                    .filter_map(|node| Some(piece(node)?[node][n]))
                    .sum()
            };
            let weights = (0..record.times - 1).map(weight);
            record.circular.filter(weights, filter, &mut self.scratch);
        }
    }

    /// Puts the integral of `signal` at every time in `result`.
    pub(super) fn apply(
        &mut self,
        integral: Integral,
        signal: &[Complex64],
        result: &mut Vec<Complex64>,
    ) {
        let (n, times, circular) = (integral as usize, signal.len(), &self.record.circular);
        let change = |time: isize| match usize::try_from(time).ok().and_then(|t| signal.get(t)) {
            Some(value) => value - signal[0],
            None => {
                let (first, weights) = stencil::interpolation(time as f64, times);
                let terms = signal[first..].iter().zip(weights);
                terms.map(|(value, w)| (value - signal[0]) * w).sum()
            }
        };
        // Samples up to REACH lack some of their pieces, which would lie before the record.
        let regular = (REACH + 1..times + REACH).map(|time| change(time as isize));
        circular.transform(regular, &mut self.spectrum, &mut self.scratch);
        for (value, filter) in self.spectrum.iter_mut().zip(&self.filters[n]) {
            *value *= filter;
        }
        circular.restore(&mut self.spectrum, &mut self.scratch);

        let held = signal[0] * self.at_rest[n];
        result.clear();
        result.push(held);
        result.extend(self.spectrum[..times - 1].iter().map(|value| value + held));
        let early: [Complex64; WIDTH - 1] = from_fn(|i| change(i as isize - REACH as isize));
        for (time, value) in result.iter_mut().enumerate() {
            for piece in 0..time.min(WIDTH - 1) {
                let moments = &self.moments[time - 1 - piece];
                for (sample, weights) in early[piece..].iter().zip(moments) {
                    *value += sample * weights[n];
                }
            }
        }
    }
}

/// Fills in −∫ Aₙ × (Lagrange's polynomial) over each piece.
#[multiversion(targets("x86_64+avx2"))]
fn integrate(profiles: &Profiles, k: f64, k_dt: f64, moments: &mut [Moments]) {
    let horizon = horizon(profiles.crack(), k_dt).unwrap_or(f64::INFINITY);
    let nodes = nodes(profiles.crack(), k, k_dt, k_dt.min(horizon));
    for (lag, moments) in moments.iter_mut().enumerate() {
        let start = lag as f64 * k_dt;
        if start >= horizon {
            break;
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
fn nodes(crack: &Crack, k: f64, k_dt: f64, span: f64) -> Vec<(f64, Moments)> {
    let radians = span * wave_speeds(crack)[1];
    let panels = (radians / PANEL_RADIANS).ceil().max(1.0);
    let rule = &RULES[(3 + (0.7 * radians / panels).ceil() as usize).min(MOST_NODES - 1)];
    let half = 0.5 * span / panels;
    let node = |panel: usize, &(x, weight): &(f64, f64)| {
        let offset = half * (2.0 * panel as f64 + 1.0 + x);
        let position = (REACH + 1) as f64 - offset / k_dt;
        let weights = from_fn(|node| {
            let weight = -k * half * weight * stencil::basis(node, WIDTH, position);
            [weight, k * weight]
        });
        (offset, weights)
    };
    (0..panels as usize)
        .flat_map(|panel| rule.iter().map(move |point| node(panel, point)))
        .collect()
}
