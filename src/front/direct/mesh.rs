//! How finely the problem is discretised, for a wanted number of digits.
//!
//! Where the front has the slope f′, harmonic m meets the symbol Υ(q, m − qf′). That is singular at
//! q = m/(κ + f′), for the complex directions κ = k/q in which Ω/√(q² + k²) is a wave speed. These
//! points say where the solution has structure, so they place the poles and the nodes. They set
//! the rate of convergence and have no part in its limit.

use std::f64::consts::{FRAC_PI_2, LN_10, PI, TAU};

use num_complex::Complex64;
use rustfft::FftPlanner;

use super::steady::SteadyFront;
use crate::kernel::Crack;

/// The poles to each point of a [`Grading`].
const POLE_DENSITY: f64 = 1.25;
/// A harmonic of a sampled function is lost in rounding below this.
const NOISE: f64 = 1e-15;
/// The most harmonics in z.
const MAX_HARMONICS: usize = 4096;
/// The most points in a [`Grading`].
const MAX_NODES: f64 = 4000.0;
/// The most grid points over all nodes, at 24 bytes each.
const MAX_POINTS: usize = 4_000_000;

/// One discretisation.
pub(super) struct Mesh {
    /// The basis holds exp(imζ) for |m| up to this.
    pub(super) harmonics: usize,
    /// The decay rates λₙ of the basis behind the front, largest first.
    pub(super) poles: Vec<f64>,
    /// The rule for ∫₀^∞ dq.
    pub(super) nodes: Vec<Node>,
    /// A typical decay rate of the first harmonic.
    pub(super) rate: f64,
    /// The relative error aimed at.
    pub(super) accuracy: f64,
}

pub(super) struct Node {
    pub(super) q: f64,
    pub(super) weight: f64,
    /// The points in ζ that resolve exp(−iqf) times the basis.
    pub(super) points: usize,
}

/// What all the meshes of one problem are sized from.
pub(super) struct Scales<'a> {
    front: &'a SteadyFront,
    top_harmonic: usize,
    /// κ of the slowest wave.
    sonic: Complex64,
    /// The least Im κ.
    gap: f64,
    /// The least angle between κ + f′ and the real axis.
    angle: f64,
    /// The least |1/(κ + f′)|.
    slowest_rate: f64,
    /// The size of each harmonic of log(1 + f′/κ), which falls off as those of G do.
    spectrum: Vec<f64>,
}

impl<'a> Scales<'a> {
    /// `None` if the front is far too steep for any mesh.
    pub(super) fn new(crack: &Crack, front: &'a SteadyFront, top_harmonic: usize) -> Option<Self> {
        let (medium, speed, s) = (crack.medium(), crack.speed(), front.s);
        // The root of (sκ − V)² = η²(1 + κ²).
        let direction = |eta: f64| {
            let pace = speed.hypot(s);
            let root = ((eta - pace) * (eta + pace)).sqrt();
            Complex64::new(-s * speed, eta * root) / ((eta - s) * (eta + s))
        };
        let directions = [medium.slowest_speed(), 1.0, medium.a().unwrap_or(1.0)].map(direction);
        let sonic = directions[0];

        let slopes = front.samples(1, 32 * top_harmonic);
        let (mut gap, mut angle, mut reach) = (f64::INFINITY, FRAC_PI_2, 0.0_f64);
        let extremes = [f64::min, f64::max].map(|pick| slopes.iter().copied().fold(0.0, pick));
        for tilted in extremes
            .map(|slope| directions.map(|kappa| kappa + slope))
            .as_flattened()
        {
            gap = gap.min(tilted.im);
            angle = angle.min(tilted.im.atan2(tilted.re.abs()));
            reach = reach.max(tilted.norm());
        }
        if slopes.iter().any(|slope| !slope.is_finite()) || angle * MAX_NODES < 1.0 {
            return None;
        }
        Some(Self {
            front,
            top_harmonic,
            sonic,
            gap,
            angle,
            slowest_rate: reach.recip(),
            spectrum: spectrum(front, sonic, top_harmonic),
        })
    }

    /// The mesh for an error of about 10^−`digits`, or `None` if it is past the limits on size.
    ///
    /// `coarser` holds the harmonics of G on the mesh before, if there was one.
    pub(super) fn mesh(&self, digits: f64, coarser: &[Complex64]) -> Option<Mesh> {
        let (folds, accuracy) = (digits * LN_10, 10_f64.powf(-digits));
        let felt = self
            .spectrum
            .iter()
            .rposition(|size| *size > NOISE.max(0.003 * accuracy));
        let harmonics = felt
            .unwrap_or(0)
            .max(self.harmonics_after(coarser, accuracy));
        // The trapezoidal rule in log q errs by exp(−2π × density × angle to a singularity).
        let grading = Grading {
            core: folds / (TAU * self.angle),
            far: folds / (PI * PI),
            high: harmonics.max(2 * self.top_harmonic) as f64 * self.angle.sin() / self.gap,
            low: self.slowest_rate / 4.0,
        };
        let least = 0.01 * accuracy * grading.low;
        if harmonics > MAX_HARMONICS || grading.count(least).0 > MAX_NODES {
            return None;
        }
        let poles = grading.poles(grading.high / self.angle.sin(), folds);
        let node = |(q, weight)| Node {
            q,
            weight,
            points: fft_size(2 * (harmonics + self.bandwidth(q, folds)) + 1),
        };
        let nodes: Vec<Node> = grading.rule(&poles, least).into_iter().map(node).collect();
        let points = nodes.iter().map(|node| node.points).sum::<usize>();
        (points <= MAX_POINTS).then(|| Mesh {
            harmonics,
            poles,
            nodes,
            rate: self.sonic.norm().recip(),
            accuracy,
        })
    }

    /// Where the harmonics of G will have fallen below `accuracy`, at the rate seen so far.
    ///
    /// It always leaves room for one more interaction with the shortest wave.
    fn harmonics_after(&self, coarser: &[Complex64], accuracy: f64) -> usize {
        let last = coarser.len().saturating_sub(1);
        let largest_from = |first: usize| {
            coarser[first..]
                .iter()
                .map(|g| g.norm())
                .fold(0.0, f64::max)
        };
        let (peak, tail) = (
            largest_from(0),
            largest_from(last.saturating_sub(self.top_harmonic)),
        );
        let stretch = (peak / NOISE.max(accuracy)).ln() / (peak / tail).ln();
        ((last as f64 * stretch.min(2.0)) as usize).max(last + self.top_harmonic)
    }

    /// Past this harmonic exp(−iqf) has nothing above exp(−`folds`), by shifting ζ to ζ + iy.
    fn bandwidth(&self, q: f64, folds: f64) -> usize {
        let shifts = (-16..10).map(|step| 1.5_f64.powi(step) / self.top_harmonic as f64);
        let bounds = shifts.map(|y| q * self.front.growth(y) + folds / y);
        bounds.fold(MAX_POINTS as f64, f64::min).ceil() as usize
    }
}

/// Sampled until its upper half is lost in rounding, or it is longer than any mesh.
fn spectrum(front: &SteadyFront, sonic: Complex64, top_harmonic: usize) -> Vec<f64> {
    let mut planner = FftPlanner::new();
    let mut count = (32 * top_harmonic).next_power_of_two();
    loop {
        let slopes = front.samples(1, count).into_iter();
        let mut values: Vec<Complex64> = slopes.map(|slope| (1.0 + slope / sonic).ln()).collect();
        planner.plan_fft_forward(count).process(&mut values);
        let size =
            |m: usize| (values[m].norm() + values[(count - m) % count].norm()) / count as f64;
        let sizes: Vec<f64> = (0..count / 2).map(size).collect();
        if count > 2 * MAX_HARMONICS || sizes[count / 4..].iter().all(|size| *size < NOISE) {
            return sizes;
        }
        count *= 2;
    }
}

/// The next length of the form 2ᵃ, 3·2ᵃ or 5·2ᵃ.
fn fft_size(least: usize) -> usize {
    let sizes = [1, 3, 5].map(|odd| odd * least.div_ceil(odd).next_power_of_two());
    sizes.into_iter().fold(usize::MAX, usize::min)
}

/// Points on q > 0: even in 1/q above `high`, then `core` to each e-fold, and `far` below `low`.
///
/// Their count is odd in 1/q, and the integrands are even in it, so the midpoint rule in the count
/// converges exponentially although the integrands fall off only as q⁻².
struct Grading {
    core: f64,
    far: f64,
    high: f64,
    low: f64,
}

impl Grading {
    /// The points above q, and the points to an e-fold there.
    fn count(&self, q: f64) -> (f64, f64) {
        let steps = [(self.high, self.core), (self.low, self.far - self.core)];
        steps
            .into_iter()
            .fold((0.0, 0.0), |(count, density), (edge, rise)| {
                (
                    count + rise * (edge / q).asinh(),
                    density + rise * edge / edge.hypot(q),
                )
            })
    }

    /// None lies above `top`, where the nodes are too few to integrate it.
    ///
    /// The far field below q holds energy of order q², so the poles thin out there and then stop.
    fn poles(&self, top: f64, folds: f64) -> Vec<f64> {
        let (mut poles, mut pole) = (Vec::new(), top);
        loop {
            poles.push(pole);
            let share = 1.0 - 2.0 * (self.low / pole).ln().max(0.0) / folds;
            if share * self.far < 0.25 {
                return poles;
            }
            let next = self.count(pole).0 + (share * POLE_DENSITY).recip();
            pole = invert(|q| self.count(q), next, pole);
        }
    }

    /// Nodes and weights down to `least`, with one more for each turn in the phase of the basis.
    fn rule(&self, poles: &[f64], least: f64) -> Vec<(f64, f64)> {
        let count = |q: f64| {
            poles.iter().fold(self.count(q), |(count, density), pole| {
                let ratio = pole / q;
                (
                    count + ratio.atan() / PI,
                    density + ratio / (1.0 + ratio * ratio) / PI,
                )
            })
        };
        let (mut rule, mut q) = (Vec::new(), self.high * self.core);
        while q > least {
            q = invert(count, rule.len() as f64 + 0.5, q);
            rule.push((q, q / count(q).1));
        }
        rule
    }
}

/// The q at which a count takes the `wanted` value, by Newton's method in log q.
fn invert(count: impl Fn(f64) -> (f64, f64), wanted: f64, mut q: f64) -> f64 {
    for _ in 0..100 {
        let (count, density) = count(q);
        let step = (count - wanted) / density;
        q *= step.clamp(-1.0, 1.0).exp();
        if step.abs() < 1e-9 {
            break;
        }
    }
    q
}
