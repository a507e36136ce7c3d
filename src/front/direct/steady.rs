//! The solver's scope: a periodic front that keeps its shape and is subsonic.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::DirectError;
use crate::front::Wave;
use crate::kernel::Crack;

/// Ratios that agree this closely are equal. What that hides is charged to the error.
const SAME: f64 = 1e-9;

/// f = Re Σ aₙ exp(inζ) with ζ = k₀(z + st), in the unit of length 1/k₀.
#[derive(Clone, Debug)]
pub(super) struct SteadyFront {
    /// Each n and aₙ. A straight front has none.
    harmonics: Vec<(usize, Complex64)>,
    /// k₀.
    pub(super) wavenumber: f64,
    /// s = ω/k.
    pub(super) s: f64,
    /// How far the waves' k/k₀ and ω/k₀ lie from n and ns, over n.
    detuning: [f64; 2],
}

impl SteadyFront {
    pub(super) const MAX_HARMONIC: usize = 256;

    pub(super) fn new(crack: &Crack, waves: &[Wave]) -> Result<Self, DirectError> {
        let waves = shaping(waves)?;
        let s = common_velocity(&waves)?;
        let (speed, limit) = (crack.speed().hypot(s), crack.medium().slowest_speed());
        if speed >= limit {
            return Err(DirectError::NotSubsonic { speed, limit });
        }
        let wavenumber = fundamental(&waves)?;
        let mut detuning = [0.0_f64; 2];
        let harmonic = |(_, wave): &(usize, Wave)| {
            let multiple = wave.k().abs() / wavenumber;
            let off = multiple / multiple.round() - 1.0;
            detuning[0] = detuning[0].max(off.abs());
            detuning[1] = detuning[1].max((s * off).abs() + (wave.omega() / wave.k() - s).abs());
            let phase = wave.phase() * wave.k().signum();
            let amplitude = Complex64::from_polar(wave.amplitude() * wavenumber, phase);
            (multiple.round() as usize, amplitude)
        };
        let mut harmonics: Vec<_> = waves.iter().map(harmonic).collect();
        harmonics.sort_by_key(|(n, _)| *n);
        harmonics.dedup_by(|(n, amplitude), (kept, sum)| {
            if n == kept {
                *sum += *amplitude;
            }
            n == kept
        });
        harmonics.retain(|(_, amplitude)| *amplitude != Complex64::ZERO);
        Ok(Self {
            harmonics,
            wavenumber,
            s,
            detuning,
        })
    }

    /// The largest n, or `None` if the front is straight.
    pub(super) fn top_harmonic(&self) -> Option<usize> {
        self.harmonics.last().map(|(n, _)| *n)
    }

    /// The relative difference between the waves as given and as solved for.
    pub(super) fn detuning(&self) -> f64 {
        self.detuning.iter().sum()
    }

    /// ζ at (z, t), and a bound on its error.
    pub(super) fn phase(&self, z: f64, t: f64) -> (f64, f64) {
        let [z, t] = [z, t].map(|coordinate| coordinate * self.wavenumber);
        let rounding = 2.0 * f64::EPSILON * (z.abs() + (self.s * t).abs());
        let drift = self.detuning[0] * z.abs() + self.detuning[1] * t.abs();
        (z + self.s * t, rounding + drift)
    }

    /// f, or its derivative of the given order, at evenly spaced ζ.
    pub(super) fn samples(&self, derivative: i32, count: usize) -> Vec<f64> {
        let sample = |index: usize| {
            let term = |&(n, amplitude): &(usize, Complex64)| {
                let angle = TAU * (n * index % count) as f64 / count as f64;
                let factor = Complex64::new(0.0, n as f64).powi(derivative);
                (amplitude * factor * Complex64::cis(angle)).re
            };
            self.harmonics.iter().map(term).sum()
        };
        (0..count).map(sample).collect()
    }

    /// A bound on |Im f(ζ + iy)|/y, which at y → 0 bounds the slope.
    pub(super) fn growth(&self, y: f64) -> f64 {
        let term = |&(n, amplitude): &(usize, Complex64)| amplitude.norm() * (n as f64 * y).sinh();
        self.harmonics.iter().map(term).sum::<f64>() / y
    }
}

/// The waves that bend the front, with their places. An offset moves it and changes nothing.
fn shaping(waves: &[Wave]) -> Result<Vec<(usize, Wave)>, DirectError> {
    let present = (1..)
        .zip(waves.iter().copied())
        .filter(|(_, wave)| wave.amplitude() != 0.0 && (wave.k() != 0.0 || wave.omega() != 0.0));
    present
        .map(|(place, wave)| {
            if wave.k() == 0.0 {
                Err(DirectError::Oscillating { wave: place })
            } else {
                Ok((place, wave))
            }
        })
        .collect()
}

fn common_velocity(waves: &[(usize, Wave)]) -> Result<f64, DirectError> {
    let mut ratios = waves
        .iter()
        .map(|(place, wave)| (*place, wave.omega() / wave.k()));
    let Some((first, s)) = ratios.next() else {
        return Ok(0.0);
    };
    match ratios.find(|(_, other)| (other - s).abs() > SAME) {
        None => Ok(s),
        Some((place, other)) => Err(DirectError::Unsteady {
            waves: [first, place],
            velocities: [0.0 - s, 0.0 - other],
        }),
    }
}

/// The largest wavenumber of which every |k| is a whole multiple.
fn fundamental(waves: &[(usize, Wave)]) -> Result<f64, DirectError> {
    let sizes = || waves.iter().map(|(_, wave)| wave.k().abs());
    let Some(largest) = sizes().reduce(f64::max) else {
        return Ok(1.0);
    };
    let divides_all = |unit: &f64| {
        sizes()
            .map(|k| k / unit)
            .all(|ratio| ratio > 0.5 && (ratio - ratio.round()).abs() <= SAME * ratio)
    };
    (1..=SteadyFront::MAX_HARMONIC)
        .map(|n| largest / n as f64)
        .find(divides_all)
        .ok_or(DirectError::Incommensurate)
}
