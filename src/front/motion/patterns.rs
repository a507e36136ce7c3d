//! The built-in toughness maps.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::error::{MotionError, Outcome, positive, require_room};
use super::{Schedule, Simulation, Toughness};
use crate::front::history::Line;
use crate::kernel::Crack;
use crate::table::Shortest;

/// A Gaussian is cut off at this many widths, where it is 10⁻¹¹.
const REACH: f64 = 5.0;
/// The most values in a built-in map, as in a file.
const VALUE_LIMIT: f64 = 1e8;

/// A built-in map, of contrast ε and size w, centred on the middle z₀ of the front.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Shape {
    /// 1 + ε exp(−(z − z₀)²/w²).
    Stripe,
    /// 1 + ε exp(−((z − z₀)² + (x − 3w)²)/w²).
    Asperity,
    /// exp(εξ − ε²/2), for noise ξ of variance 1 and correlation exp(−r²/2w²).
    Random,
}

/// A built-in map, and the grid to put it on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pattern {
    /// Which map it is.
    pub shape: Shape,
    /// ε, by default 0.05.
    pub contrast: f64,
    /// w, by default 4 dz.
    pub size: f64,
    /// The random map's seed, by default 0.
    pub seed: u64,
    /// A factor on the whole map, by default 1.
    pub scale: f64,
    /// The positions along the front.
    pub points: usize,
    /// Their spacing.
    pub dz: f64,
    /// The spacing of the map's rows, by default dz/2.
    pub dx: f64,
}

impl Pattern {
    /// The default map of a shape.
    pub fn new(shape: Shape, points: usize, dz: f64) -> Self {
        Self {
            shape,
            contrast: 0.05,
            size: 4.0 * dz,
            seed: 0,
            scale: 1.0,
            points,
            dz,
            dx: 0.5 * dz,
        }
    }

    /// A run through the map, which is made only if the run can be.
    pub fn start(&self, crack: &Crack, schedule: Schedule) -> Result<Simulation, MotionError> {
        let timing = schedule.steps(crack, self.points, self.dz)?;
        let length = schedule.duration * crack.medium().slowest_speed();
        // A random map is smoothed from as much noise, which is gone before the run starts.
        let map = 8.0 * (self.rows(length)? * self.points) as f64;
        require_room(map + Simulation::bytes(&schedule, self.points, timing).max(map))?;
        Simulation::new(crack, self.map(length)?.scaled(self.scale)?, schedule)
    }

    /// The rows that [`map`](Self::map) works through.
    fn rows(&self, length: f64) -> Outcome<usize> {
        positive("the number of points", self.points as f64)?;
        positive("the size", self.size)?;
        positive("dx", self.dx)?;
        let length = match self.shape {
            Shape::Stripe => 0.0,
            Shape::Asperity => (3.0 + REACH) * self.size,
            Shape::Random => length + 2.0 * REACH * self.size,
        };
        let rows = (length / self.dx).ceil() + 1.0;
        if self.contrast <= -1.0 && self.shape != Shape::Random {
            return Err(MotionError::Pattern(format!(
                "--contrast {}: the toughness must stay positive, so the contrast must be above -1",
                Shortest(self.contrast)
            )));
        } else if rows * self.points as f64 > VALUE_LIMIT {
            return Err(MotionError::Pattern(format!(
                "the built-in map is past the limit of {VALUE_LIMIT:e} values: raise --dx, or lower --points, --size or --duration"
            )));
        }
        Ok(rows as usize)
    }

    /// The map, for a front that goes no farther than `length`.
    pub(super) fn map(&self, length: f64) -> Outcome<Toughness> {
        let (rows, middle) = (self.rows(length)?, (self.points / 2) as f64 * self.dz);
        let bump = |distance: f64| libm::exp(-(distance / self.size).powi(2));
        let (counts, steps) = ([self.points, rows], [self.dz, self.dx]);
        match self.shape {
            Shape::Stripe => {
                Toughness::from_fn(counts, steps, |z, _| 1.0 + self.contrast * bump(z - middle))
            }
            Shape::Asperity => Toughness::from_fn(counts, steps, |z, x| {
                1.0 + self.contrast * bump(z - middle) * bump(x - 3.0 * self.size)
            }),
            Shape::Random => Toughness::new(self.random(rows), self.points, self.dz, self.dx),
        }
    }

    /// A longer map of the same seed starts with the same rows.
    fn random(&self, rows: usize) -> Vec<f64> {
        let (points, reach) = (self.points, (REACH * self.size / self.dx) as usize);
        let gaussian = |u: f64| libm::exp(-u * u);
        let dk = TAU / (points as f64 * self.dz);
        let along = |m: usize| gaussian(0.5 * self.size * dk * m.min(points - m) as f64);
        let along: Vec<f64> = (0..points).map(along).collect();
        let across = |i: usize| gaussian(i.abs_diff(reach) as f64 * self.dx / self.size);
        let across: Vec<f64> = (0..=2 * reach).map(across).collect();
        let power = |weights: &[f64]| weights.iter().map(|w| w * w).sum::<f64>();
        let scale = self.contrast / (power(&along) / points as f64 * power(&across)).sqrt();

        let mut noise = vec![0.0; rows * points];
        let noisy_rows = noise.par_chunks_mut(points).enumerate();
        noisy_rows.for_each_with(Line::new(points), |line, (row, values)| {
            let white = (0..points).map(|point| white_noise(self.seed, row * points + point));
            let modes = line.analyse(white).iter().zip(&along);
            let modes: Vec<_> = modes.map(|(mode, weight)| mode * weight).collect();
            values.copy_from_slice(line.synthesise(modes));
        });
        let mut map = vec![0.0; (rows - 2 * reach) * points];
        let smooth_rows = map.par_chunks_mut(points).enumerate();
        smooth_rows.for_each(|(row, values)| {
            for (noise, weight) in noise[row * points..].chunks(points).zip(&across) {
                for (sum, noise) in values.iter_mut().zip(noise) {
                    *sum += weight * noise;
                }
            }
            for value in values {
                *value = libm::exp(scale * *value - 0.5 * self.contrast * self.contrast);
            }
        });
        map
    }
}

/// Uniform, of mean 0 and variance 1, from SplitMix64. No crate's generator is used, since a seed
/// must give the same map in every release.
fn white_noise(seed: u64, index: usize) -> f64 {
    let mix = |mut bits: u64| {
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    };
    let bits = mix(mix(seed).wrapping_add((index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15)));
    12f64.sqrt() * (bits as f64 / u64::MAX as f64 - 0.5)
}
