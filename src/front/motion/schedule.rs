//! The length of a run, its step and its options.

use super::MotionLaw;
use super::error::{MotionError, Outcome, positive};
use crate::front::history::wave_speeds;
use crate::kernel::Crack;

/// The most steps × positions. Second order keeps 32 bytes for each.
const SIZE_LIMIT: f64 = 5e8;

/// How long a run is, how often it keeps a frame, and how it is solved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schedule {
    pub(super) duration: f64,
    pub(super) every: f64,
    pub(super) order: usize,
    longest_step: Option<f64>,
    pub(super) is_damped: bool,
    /// If none is chosen, a resumed run has its checkpoint's, and any other the default.
    pub(super) law: Option<MotionLaw>,
    pub(super) rate_dependence: f64,
    /// The factor on A₂.
    pub(super) a2_sign: f64,
}

impl Schedule {
    /// Frames at t = 0, `every`, 2 `every`, … up to `duration`, at order 2 and with the default step.
    pub fn new(duration: f64, every: f64) -> Self {
        Self {
            duration,
            every,
            order: 2,
            longest_step: None,
            is_damped: true,
            law: None,
            rate_dependence: 0.0,
            a2_sign: 1.0,
        }
    }

    /// Chooses the law of motion. Without this, a resumed run keeps its checkpoint's.
    pub fn with_law(self, law: MotionLaw) -> Self {
        Self {
            law: Some(law),
            ..self
        }
    }

    /// Multiplies Γ by 1 + ψ(V⊥ − V), for 0 ≤ ψ ≤ 1000. This damps front waves. The default is 0.
    pub fn with_rate_dependence(self, psi: f64) -> Self {
        Self {
            rate_dependence: psi,
            ..self
        }
    }

    /// Negates A₂, as Kolvin and Adda-Bedia's text prints it, to show what that does to a run.
    pub(crate) fn with_printed_a2(self) -> Self {
        Self {
            a2_sign: -1.0,
            ..self
        }
    }

    /// Order 1 keeps only the term in H⁽¹⁾ of the bracket, and V + f_t of V⊥.
    pub fn with_order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// Takes the longest step up to `dt` that divides the time between frames.
    pub fn with_step(self, dt: f64) -> Self {
        Self {
            longest_step: Some(dt),
            ..self
        }
    }

    /// Solves the bare equation in Mode I too, where by default the shortest waves of a strongly
    /// disturbed front are damped if ψ is too small to hold them. Such runs then blow up sooner.
    pub fn without_damping(self) -> Self {
        Self {
            is_damped: false,
            ..self
        }
    }

    /// The step in which the shortest wave turns by 0.63 radians at the speed b, and by 1.3 at a.
    pub(super) fn default_step(crack: &Crack, dz: f64) -> f64 {
        dz * (0.4 / wave_speeds(crack)[1]).min(0.2)
    }

    /// The steps between frames, and the steps in all.
    pub(super) fn steps(&self, crack: &Crack, points: usize, dz: f64) -> Outcome<[usize; 2]> {
        if !(1..=2).contains(&self.order) {
            return Err(MotionError::Order(self.order));
        } else if !(0.0..=1000.0).contains(&self.rate_dependence) {
            return Err(MotionError::RateDependence(self.rate_dependence));
        }
        let duration = positive("the duration", self.duration)?;
        let every = positive("the time between frames", self.every)?;
        let usual = Self::default_step(crack, positive("dz", dz)?);
        let longest = positive("the time step", self.longest_step.unwrap_or(usual))?;
        // A ratio that is whole but for rounding counts as whole.
        let stride = (every / longest * (1.0 - 1e-9)).ceil().max(1.0);
        let intervals = (duration / every * (1.0 + 1e-9)).floor();
        if intervals == 0.0 {
            return Err(MotionError::NoFrame);
        }
        let (steps, limit) = (intervals * stride, SIZE_LIMIT);
        if steps * points.max(16) as f64 > limit {
            return Err(MotionError::TooLong {
                steps,
                points,
                limit,
            });
        }
        Ok([stride as usize, steps as usize])
    }
}
