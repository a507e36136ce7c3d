//! How finely the problem is discretised, for a wanted number of digits.
//!
//! Where the front has the slope f′, harmonic m meets the symbol Υ(q, m − qf′). That is singular at
//! q = m/(κ + f′), for the complex directions κ = k/q in which Ω/√(q² + k²) is a wave speed. These
//! points say where the solution has structure, so they place the poles and the nodes. They set
//! the rate of convergence and have no part in its limit.

use std::f64::consts::{FRAC_PI_2, LN_10, PI, TAU};

use num_complex::Complex64;
use rustfft::FftPlanner;

use super::grading::Grading;
use super::steady::SteadyFront;
use crate::kernel::Crack;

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
        let directions = singular_directions(crack, front.s);
        let slopes = front.samples(1, 32 * top_harmonic);
        let (mut gap, mut angle, mut reach) = (f64::INFINITY, FRAC_PI_2, 0.0_f64);
        for extreme in [f64::min, f64::max] {
            let slope = slopes.iter().copied().fold(0.0, extreme);
            for tilted in directions.map(|kappa| kappa + slope) {
                gap = gap.min(tilted.im);
                angle = angle.min(tilted.im.atan2(tilted.re.abs()));
                reach = reach.max(tilted.norm());
            }
        }
        let is_tame = slopes.iter().all(|slope| slope.is_finite()) && angle * MAX_NODES >= 1.0;
        is_tame.then(|| Self {
            front,
            top_harmonic,
            sonic: directions[0],
            gap,
            angle,
            slowest_rate: reach.recip(),
            spectrum: spectrum(front, directions[0], top_harmonic),
        })
    }

    /// The mesh for an error of about 10^−`digits`, or `None` if it is past the limits on size.
    ///
    /// `coarser` holds the harmonics of G on the mesh before, if there was one.
    pub(super) fn mesh(&self, digits: f64, coarser: &[Complex64]) -> Option<Mesh> {
        let (folds, accuracy) = (digits * LN_10, 10_f64.powf(-digits));
        // Along the front: the harmonics that its shape suggests, or that the last mesh showed.
        let harmonics = self.predicted(accuracy).max(self.seen(coarser, accuracy));

        // Across it: the trapezoidal rule in log q errs by exp(−2π × density × angle to a singularity).
        let grading = Grading {
            core: folds / (TAU * self.angle),
            far: folds / (PI * PI),
            high: harmonics.max(2 * self.top_harmonic) as f64 * self.angle.sin() / self.gap,
            low: self.slowest_rate / 4.0,
        };
        let least_q = 0.01 * accuracy * grading.low;
        if harmonics > MAX_HARMONICS || grading.count(least_q).above > MAX_NODES {
            return None;
        }
        let poles = grading.poles(grading.high / self.angle.sin(), folds);

        // At each node: a grid along the front that holds the basis times exp(−iqf).
        let mut nodes = Vec::new();
        for (q, weight) in grading.rule(&poles, least_q) {
            let points = fft_size(2 * (harmonics + self.bandwidth(q, folds)) + 1);
            nodes.push(Node { q, weight, points });
        }
        let points = nodes.iter().map(|node| node.points).sum::<usize>();
        (points <= MAX_POINTS).then(|| Mesh {
            harmonics,
            poles,
            nodes,
            rate: self.sonic.norm().recip(),
            accuracy,
        })
    }

    /// The last harmonic of the spectrum that matters at this `accuracy`.
    fn predicted(&self, accuracy: f64) -> usize {
        let matters = |size: &f64| *size > NOISE.max(0.003 * accuracy);
        self.spectrum.iter().rposition(matters).unwrap_or(0)
    }

    /// Where the harmonics of G will have fallen below `accuracy`, at the rate seen so far.
    ///
    /// It always leaves room for one more interaction with the shortest wave.
    fn seen(&self, coarser: &[Complex64], accuracy: f64) -> usize {
        let last = coarser.len().saturating_sub(1);
        let largest = |part: &[Complex64]| part.iter().map(|g| g.norm()).fold(0.0, f64::max);
        let peak = largest(coarser);
        let tail = largest(&coarser[last.saturating_sub(self.top_harmonic)..]);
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

/// The root κ of (sκ − V)² = η²(1 + κ²) for each wave speed η, from the slowest.
fn singular_directions(crack: &Crack, s: f64) -> [Complex64; 3] {
    let (medium, speed) = (crack.medium(), crack.speed());
    let pace = speed.hypot(s);
    [medium.slowest_speed(), 1.0, medium.a().unwrap_or(1.0)].map(|eta| {
        let root = ((eta - pace) * (eta + pace)).sqrt();
        Complex64::new(-s * speed, eta * root) / ((eta - s) * (eta + s))
    })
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
