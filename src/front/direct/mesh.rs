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
/// The nodes to each point. They must outnumber the poles, or the rule cannot tell the basis functions apart.
const NODE_DENSITY: f64 = 1.45;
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
    /// It has room for one more interaction with the shortest wave than `coarser` harmonics give.
    pub(super) fn mesh(&self, digits: f64, coarser: usize) -> Option<Mesh> {
        let (folds, accuracy) = (digits * LN_10, 10_f64.powf(-digits));
        let felt = self
            .spectrum
            .iter()
            .rposition(|size| *size > accuracy * 0.003);
        let harmonics = felt.unwrap_or(0).max(coarser + self.top_harmonic);
        // The trapezoidal rule in log q errs by exp(−2π × density × angle to a singularity).
        let grading = Grading {
            core: folds / (TAU * self.angle),
            far: folds / (PI * PI),
            high: harmonics.max(2 * self.top_harmonic) as f64 * self.angle.sin() / self.gap,
            low: self.slowest_rate / 4.0,
        };
        let end = grading.count(grading.low * accuracy * 0.01);
        if harmonics > MAX_HARMONICS || end > MAX_NODES {
            return None;
        }
        let node = |index: usize| {
            let q = grading.place((index as f64 + 0.5) / NODE_DENSITY);
            Node {
                q,
                weight: q / grading.density(q) / NODE_DENSITY,
                points: fft_size(2 * (harmonics + self.bandwidth(q, folds)) + 1),
            }
        };
        let nodes: Vec<Node> = (0..(end * NODE_DENSITY) as usize).map(node).collect();
        let points = nodes.iter().map(|node| node.points).sum::<usize>();
        (points <= MAX_POINTS).then(|| Mesh {
            harmonics,
            poles: grading.poles(grading.high / self.angle.sin(), folds),
            nodes,
            rate: self.sonic.norm().recip(),
            accuracy,
        })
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
        if count > 2 * MAX_HARMONICS || sizes[count / 4..].iter().all(|size| *size < 1e-15) {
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
    /// The points above q.
    fn count(&self, q: f64) -> f64 {
        self.core * (self.high / q).asinh() - (self.core - self.far) * (self.low / q).asinh()
    }

    /// The points to an e-fold at q.
    fn density(&self, q: f64) -> f64 {
        let below = |edge: f64| edge / edge.hypot(q);
        self.core * below(self.high) - (self.core - self.far) * below(self.low)
    }

    /// The inverse of [`count`](Self::count).
    fn place(&self, count: f64) -> f64 {
        let mut q = self.high / (count / self.core).sinh();
        for _ in 0..100 {
            let step = (self.count(q) - count) / self.density(q);
            q *= step.clamp(-1.0, 1.0).exp();
            if step.abs() < 1e-10 {
                break;
            }
        }
        q
    }

    /// None lies above `top`, where the nodes are too few to integrate it.
    ///
    /// The far field below q holds energy of order q², so the poles thin out there and then stop.
    fn poles(&self, top: f64, folds: f64) -> Vec<f64> {
        let (mut poles, mut count) = (Vec::new(), self.count(top));
        loop {
            let pole = self.place(count);
            poles.push(pole);
            let share = 1.0 - 2.0 * (self.low / pole).ln().max(0.0) / folds;
            if share * self.far < 0.25 {
                return poles;
            }
            count += (share * POLE_DENSITY).recip();
        }
    }
}
