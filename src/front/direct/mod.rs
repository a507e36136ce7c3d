//! G on a steady front from the boundary value problem itself, with no expansion in f.
//!
//! All that it takes from the theory is the symbol Υ of (B.8). `docs/computing/release-rate.md` has the method.

mod error;
mod galerkin;
mod grading;
mod mesh;
mod slice;
mod steady;
#[cfg(test)]
mod tests;

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::Wave;
use crate::kernel::Crack;
use crate::table::Shortest;
pub use error::DirectError;
use galerkin::Galerkin;
use mesh::Scales;
use steady::SteadyFront;

/// The digits that successive meshes are sized for.
const DIGITS: [f64; 7] = [3.0, 5.0, 7.0, 9.0, 11.0, 13.0, 15.0];
/// The rounding error allowed to a quantity of size 1.
const ROUNDING: f64 = 8.0 * f64::EPSILON;
/// A change that falls by less than this no longer bounds those to come.
const LEAST_GAIN: f64 = 3.0;
/// A change that falls by more than this in one refinement is put down to luck.
const GREATEST_GAIN: f64 = 500.0;

/// When refinement stops, and what it must have reached by then.
#[derive(Clone, Copy)]
struct Target {
    goal: f64,
    tolerance: f64,
    /// The limit on work, in the units of [`galerkin::step_work`].
    work: f64,
}

impl Target {
    const DEFAULT: Self = Self {
        goal: 1e-10,
        tolerance: 1e-6,
        work: 1e10,
    };
}

/// G/(G_r g(V)) on a static or steadily travelling front, from the mixed boundary value problem.
///
/// It shares nothing with [`Series`](super::Series) but the elastic solid, and holds at slopes where
/// the series diverges. The waves must have commensurate wavenumbers and one phase velocity, with
/// V² + (ω/k)² below the square of the slowest wave speed.
///
/// ```
/// use crackfront::front::{Direct, Series, Wave};
/// use crackfront::kernel::Medium;
///
/// let crack = Medium::mode_one(0.3)?.at_speed(0.4)?;
/// let waves = [Wave::new(0.2, 1.0, -0.3, 0.0)?];
/// let g = Direct::new(&crack, &waves)?.release_rate(1.0, 0.0)?;
/// assert!(g.error() < 1e-10);
///
/// let terms = Series::new(&crack, &waves, 20)?.terms(1.0, 0.0)?;
/// assert!((1.0 + terms.iter().sum::<f64>() - g.value()).abs() < g.error());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Direct {
    front: SteadyFront,
    /// G = 1 + Σ gₘ exp(imζ) over all m. These are the gₘ for m ≥ 0.
    harmonics: Vec<Complex64>,
    error: f64,
    tolerance: f64,
    warning: Option<String>,
}

/// A value of G from [`Direct`], and its error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    value: f64,
    error: f64,
}

impl Estimate {
    /// G/(G_r g(V)).
    pub fn value(&self) -> f64 {
        self.value
    }

    /// [`Direct::error`], plus what rounding in the phase kz + ωt costs at this point.
    pub fn error(&self) -> f64 {
        self.error
    }
}

impl Direct {
    /// Refines until the error is below 10⁻¹⁰. If the limit on work comes first, it accepts 10⁻⁶.
    pub fn new(crack: &Crack, waves: &[Wave]) -> Result<Self, DirectError> {
        Self::refine(crack, waves, Target::DEFAULT)
    }

    /// Refines until the error is below `tolerance`, and fails if it cannot.
    pub fn with_tolerance(
        crack: &Crack,
        waves: &[Wave],
        tolerance: f64,
    ) -> Result<Self, DirectError> {
        if !(tolerance > 0.0 && tolerance.is_finite()) {
            return Err(DirectError::Tolerance);
        }
        let target = Target {
            goal: tolerance,
            tolerance,
            ..Target::DEFAULT
        };
        Self::refine(crack, waves, target)
    }

    /// As accurate as a fraction of a second allows.
    pub(crate) fn for_comparison(crack: &Crack, waves: &[Wave]) -> Result<Self, DirectError> {
        let target = Target {
            goal: 1e-12,
            work: 4e8,
            ..Target::DEFAULT
        };
        Self::refine(crack, waves, target)
    }

    /// Even positions over one period, with `density` of them to the shortest wave.
    pub(crate) fn positions(&self, density: usize) -> impl Iterator<Item = f64> {
        let points = density * self.front.top_harmonic().unwrap_or(1);
        (0..points).map(move |index| TAU * index as f64 / points as f64 / self.front.wavenumber)
    }

    /// Whether the front is within the solver's scope, without solving.
    pub(crate) fn check_scope(crack: &Crack, waves: &[Wave]) -> Result<(), DirectError> {
        SteadyFront::new(crack, waves).map(drop)
    }

    fn refine(crack: &Crack, waves: &[Wave], target: Target) -> Result<Self, DirectError> {
        let tolerance = target.tolerance;
        let front = SteadyFront::new(crack, waves)?;
        let (harmonics, error) = match front.top_harmonic() {
            None => (Vec::new(), 0.0),
            Some(top) => match Scales::new(crack, &front, top) {
                Some(scales) => best_solution(crack, &front, &scales, target)?,
                None => (Vec::new(), f64::INFINITY),
            },
        };
        if error > tolerance {
            return Err(DirectError::NotConverged { error, tolerance });
        }
        let warning = (error > 10.0 * target.goal).then(|| format!(
            "the direct solver stopped at an error of {error:.1e} (V = {}): the front is steep, or near the slowest wave speed", Shortest(crack.speed())
        ));
        Ok(Self {
            warning,
            front,
            harmonics,
            error,
            tolerance,
        })
    }

    /// The most that G changed anywhere on the front in the last refinement, plus rounding.
    ///
    /// A refinement gains about two digits, so this is an estimate that errs on the safe side. It
    /// is not a proved bound.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// Says so if [`new`](Self::new) stopped well short of the error that it aims at.
    pub fn warning(&self) -> Option<String> {
        self.warning.clone()
    }

    /// G at (z, t). It fails only where kz + ωt is so large that rounding in it passes the tolerance.
    pub fn release_rate(&self, z: f64, t: f64) -> Result<Estimate, DirectError> {
        let (phase, phase_error) = self.front.phase(z, t);
        let turn = Complex64::cis(phase);
        let (mut sum, mut slope) = (Complex64::ZERO, 0.0);
        for (m, harmonic) in self.harmonics.iter().enumerate().rev() {
            sum = sum * turn + harmonic * multiplicity(m);
            slope += 2.0 * m as f64 * harmonic.l1_norm();
        }
        let blur = slope * phase_error;
        (blur <= self.tolerance)
            .then_some(Estimate {
                value: 1.0 + sum.re,
                error: self.error + blur,
            })
            .ok_or(DirectError::Phase)
    }
}

/// The harmonics of G − 1 and their error, on finer meshes until that meets the goal or cannot fall.
fn best_solution(
    crack: &Crack,
    front: &SteadyFront,
    scales: &Scales,
    target: Target,
) -> Result<(Vec<Complex64>, f64), DirectError> {
    // Υ loses digits in proportion as it nears its zero at the slowest wave speed.
    let margin = 1.0 - crack.speed().hypot(front.s) / crack.medium().slowest_speed();
    let (mut coarser, mut best) = (Vec::new(), (Vec::new(), f64::INFINITY));
    let (mut work, mut last_steps, mut last_change) = (target.work, 10.0, 0.0);
    for digits in DIGITS {
        let Some(mesh) = scales.mesh(digits, &coarser) else {
            break;
        };
        let (before, step_work) = (work, galerkin::step_work(&mesh));
        if last_steps * step_work > work {
            break;
        }
        let Some(finer) = Galerkin::new(crack, front, &mesh)?.release_rate(&mut work) else {
            break;
        };
        last_steps = (before - work) / step_work;
        let rounding = ROUNDING + (ROUNDING + front.detuning()) * distance(&finer, &[]) / margin;
        let change = distance(&finer, &coarser);
        let has_stalled = change * LEAST_GAIN > last_change;
        let doubt = if has_stalled {
            change + last_change
        } else {
            change.max(last_change / GREATEST_GAIN)
        };
        let error = doubt + rounding;
        last_change = change;
        if !coarser.is_empty() && error < best.1 {
            best = (finer.clone(), error);
        }
        if best.1 <= target.goal.max(2.0 * rounding) {
            break;
        }
        coarser = finer;
    }
    Ok(best)
}

/// A bound on the difference of two functions over the whole front.
fn distance(finer: &[Complex64], coarser: &[Complex64]) -> f64 {
    let change = |(m, harmonic): (usize, &Complex64)| {
        multiplicity(m) * (harmonic - coarser.get(m).unwrap_or(&Complex64::ZERO)).norm()
    };
    finer.iter().enumerate().map(change).sum()
}

/// Harmonic m stands for −m too.
fn multiplicity(m: usize) -> f64 {
    if m == 0 { 1.0 } else { 2.0 }
}
