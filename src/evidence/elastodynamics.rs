//! The simulator against three runs of full elastodynamics.
//!
//! The files in `cracklet/` are output of cRacklet (Roch, Barras, Geubelle and Molinari, Journal of
//! Open Source Software, 2022), a spectral boundary integral solver that makes no expansion in f.
//! Each is a Mode I crack at ν = 0.35 under a constant G_r, with a linear cohesive law on a grid of
//! spacing 1. f is the front's lead over the same run in a uniform solid, whose measured speed is V.

use std::f64::consts::TAU;
use std::iter::zip;

use super::motion::{Measured, amplitude};
use crate::front::{MotionLaw, Schedule, Simulation, Toughness};
use crate::kernel::Crack;

/// One column of a file.
fn column(file: &str, index: usize) -> Measured<Vec<f64>> {
    let cell = |line: &str| line.split(',').nth(index).unwrap_or_default().parse();
    Ok(file.lines().skip(1).map(cell).collect::<Result<_, _>>()?)
}

/// The L² norm of the difference, over that of the reference.
fn relative_error(ours: &[f64], reference: &[f64]) -> f64 {
    assert_eq!(ours.len(), reference.len());
    let gap: f64 = zip(ours, reference).map(|(a, b)| (a - b).powi(2)).sum();
    (gap / reference.iter().map(|b| b * b).sum::<f64>()).sqrt()
}

/// f every 20 up to t = 400, past a Gaussian bump that is three radii ahead.
fn past_a_bump(
    crack: &Crack,
    points: usize,
    period: f64,
    contrast: f64,
    radius: f64,
) -> Measured<Vec<f64>> {
    let steps = [period / points as f64, radius / 16.0];
    let map = Toughness::from_fn([points, 7 * 16], steps, |z, x| {
        let distance = (z - 0.5 * period).hypot(x - 3.0 * radius);
        1.0 + contrast * (-(distance / radius).powi(2)).exp()
    })?;
    let schedule = Schedule::new(400.0, 20.0).with_step(0.2 * steps[0]);
    let run = Simulation::finished(crack, map, schedule)?;
    Ok(run.frames().flat_map(|(_, f)| f).copied().collect())
}

/// The relative error of f past an asperity of 10%. cRacklet's V is 0.4834.
pub(super) fn asperity(crack: &Crack) -> Measured<Vec<f64>> {
    let reference = column(include_str!("cracklet/asperity.csv"), 2)?;
    let ours = past_a_bump(crack, 32, 384.0, 0.1, 24.0)?;
    Ok(vec![relative_error(&ours, &reference)])
}

/// Past an obstacle of twice the toughness, the relative errors of f, of the greatest lag, and of
/// the time at which the whole front has passed x = 72. cRacklet's V is 0.2914.
pub(super) fn obstacle(crack: &Crack) -> Measured<Vec<f64>> {
    const POINTS: usize = 64;
    let reference = column(include_str!("cracklet/obstacle.csv"), 2)?;
    let ours = past_a_bump(crack, POINTS, 256.0, 1.0, 18.0)?;
    let lag = |f: &[f64]| f.iter().fold(0.0, |most: f64, f| most.max(-f));
    let clearing = |f: &[f64]| {
        let rear = |frame: usize| {
            crack.speed() * 20.0 * frame as f64 - lag(&f[frame * POINTS..][..POINTS])
        };
        let after = (1..f.len() / POINTS).find(|frame| rear(*frame) >= 72.0)?;
        Some(20.0 * (after as f64 - (rear(after) - 72.0) / (rear(after) - rear(after - 1))))
    };
    // A front that never clears is wholly wrong.
    let times = clearing(&ours).zip(clearing(&reference));
    Ok(vec![
        relative_error(&ours, &reference),
        (lag(&ours) / lag(&reference) - 1.0).abs(),
        times.map_or(1.0, |(ours, reference)| (ours / reference - 1.0).abs()),
    ])
}

const STRIPES: &str = include_str!("cracklet/stripes.csv");

/// The amplitudes of cos kz and cos 2kz in f, on stripes cos kz that fade in. cRacklet's V is 0.488.
fn harmonics(crack: &Crack, adjust: fn(Schedule) -> Schedule) -> Measured<[Vec<f64>; 2]> {
    let map = Toughness::from_fn([16, 128], [16.0, 1.0], |z, x| {
        1.0 + 0.1 * (1.0 + ((x - 50.0) / 12.0).tanh()) * (TAU * z / 256.0).cos()
    })?;
    // So coarse a grid holds no wave that needs damping, and the second harmonic would feel it.
    let schedule = adjust(Schedule::new(600.0, 10.0).without_damping());
    let run = Simulation::finished(crack, map, schedule)?;
    Ok([1, 2].map(|m| run.frames().map(|(_, f)| amplitude(f, m).re).collect()))
}

/// The relative errors of both harmonics under the default law.
pub(super) fn stripes(crack: &Crack) -> Measured<Vec<f64>> {
    let ours = harmonics(crack, |schedule| schedule)?;
    let error = |m: usize| Ok(relative_error(&ours[m - 1], &column(STRIPES, m)?));
    (1..=2).map(error).collect()
}

/// The second harmonic on those stripes under the paper's law, with each sign of A₂.
pub(crate) struct Stripes {
    pub(crate) times: Vec<f64>,
    pub(crate) reference: Vec<f64>,
    pub(crate) corrected: Vec<f64>,
    pub(crate) printed: Vec<f64>,
}

impl Stripes {
    pub(crate) fn new(crack: &Crack) -> Measured<Self> {
        let [_, corrected] = harmonics(crack, |run| run.with_law(MotionLaw::Paper))?;
        let [_, printed] = harmonics(crack, |run| {
            run.with_law(MotionLaw::Paper).with_printed_a2()
        })?;
        Ok(Self {
            times: column(STRIPES, 0)?,
            reference: column(STRIPES, 2)?,
            corrected,
            printed,
        })
    }

    pub(crate) fn error(&self, run: &[f64]) -> f64 {
        relative_error(run, &self.reference)
    }
}

pub(super) fn signs_of_a2(crack: &Crack) -> Measured<Vec<f64>> {
    let runs = Stripes::new(crack)?;
    Ok(vec![runs.error(&runs.corrected), runs.error(&runs.printed)])
}
