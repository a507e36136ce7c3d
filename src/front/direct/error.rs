//! Why the direct solver gives no answer.

use super::steady::SteadyFront;
use crate::table::Shortest;

/// Why [`Direct`](super::Direct) gives no answer. Waves are counted from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DirectError {
    /// A wave has k = 0 and ω ≠ 0.
    #[error(
        "wave {wave} has k = 0 and oscillates in time, so the front is neither static nor steadily travelling"
    )]
    #[non_exhaustive]
    Oscillating {
        /// Its place in the list.
        wave: usize,
    },
    /// Two waves differ in phase velocity.
    #[error(
        "waves {} and {} travel at different phase velocities -omega/k, {} and {}, so the front is not steady",
        waves[0], waves[1], Shortest(velocities[0]), Shortest(velocities[1])
    )]
    #[non_exhaustive]
    Unsteady {
        /// Their places in the list.
        waves: [usize; 2],
        /// Their velocities −ω/k.
        velocities: [f64; 2],
    },
    /// The pattern moves through the solid as fast as its slowest wave, or faster.
    #[error(
        "the front is not subsonic: sqrt(V^2 + (omega/k)^2) = {} must be below the slowest wave speed, {}",
        Shortest(*speed), Shortest(*limit)
    )]
    #[non_exhaustive]
    NotSubsonic {
        /// √(V² + (ω/k)²).
        speed: f64,
        /// The slowest wave speed.
        limit: f64,
    },
    /// The waves have no common period, or too long a one.
    #[error(
        "the wavenumbers are not commensurate: each must be a whole multiple of one wavenumber, to 9 digits, and at most {} times it",
        SteadyFront::MAX_HARMONIC
    )]
    Incommensurate,
    /// The tolerance is not a positive number.
    #[error("the tolerance must be a positive number")]
    Tolerance,
    /// The point is so far out that rounding in kz + ωt would spoil G.
    #[error("the phase kz + omega t is too large for G to keep its accuracy")]
    Phase,
    /// Refinement stopped short of the tolerance.
    #[error("the direct solver has not converged: {}", shortfall(*error, *tolerance))]
    #[non_exhaustive]
    NotConverged {
        /// The least error reached, which is infinite if no two discretisations were affordable.
        error: f64,
        /// The error that would have been accepted.
        tolerance: f64,
    },
    /// The symbol Υ has no value at one of the modes.
    #[error(transparent)]
    Kernel(#[from] crate::kernel::Error),
}

fn shortfall(error: f64, tolerance: f64) -> String {
    if error.is_finite() {
        format!("its error stops at {error:.1e}, above the tolerance of {tolerance:e}")
    } else {
        "the front is too steep, or too near the slowest wave speed, for its limit on work".into()
    }
}
