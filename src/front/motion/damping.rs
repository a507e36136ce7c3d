//! What keeps the shortest waves of Mode I from growing, where the toughness does not.
//!
//! Front waves are undamped, and the equation is expanded about V. Where the front is slower than V,
//! the truncated equation therefore feeds them, at a rate that grows as k without bound. A toughness
//! that rises with speed holds them, up to some |f_t|. Past that, a share of the second-order terms
//! gives way to a viscosity in the shortest waves. The share starts as f_t⁴(k dz)⁸: it is beyond the
//! equation's order, and vanishes as the grid is refined.

use super::MotionLaw;
use crate::kernel::Crack;

/// The greatest |f_t|, over c − V, that a unit of ψ holds with no help.
const HELD: f64 = 0.5;
/// The unit in which the rest of |f_t|, over c − V, sets the damping's reach.
const ONSET: f64 = 0.04;
/// However great f_t is, the reach stops growing at this many units.
const MOST_EXCESS: f64 = 5.0;

/// The damping of one step.
#[derive(Clone, Copy, Default)]
pub(super) struct Damping {
    /// The greatest |f_t| past what ψ holds, in units of the onset. Zero damps nothing.
    excess: f64,
    /// At the onset, half is damped at the wavenumber π/(dz √reach).
    reach: f64,
    /// The resistance for a unit of f_t. Twice as much could make the explicit step unstable.
    pub(super) viscosity: f64,
}

impl Damping {
    /// For a front whose greatest |f_t| is `swing`.
    pub(super) fn new(crack: &Crack, law: MotionLaw, rate_dependence: f64, swing: f64) -> Self {
        let room = crack.medium().slowest_speed() - crack.speed();
        let unheld = (swing - HELD * rate_dependence * room).max(0.0);
        // The paper's law has the damping under which version 1 of the checkpoint was written. It is
        // weak, so it must reach farther. The other acts on f_t averaged over three steps, which lets
        // it be as strong as ψ = 1.
        let (reach, viscosity) = match law {
            MotionLaw::Intensity => (1.5, 1.0),
            MotionLaw::Paper => (4.0, 0.1),
        };
        Self {
            excess: (unheld / (ONSET * room)).min(MOST_EXCESS),
            reach,
            viscosity,
        }
    }

    pub(super) fn is_active(self) -> bool {
        self.excess > 0.0
    }

    pub(super) fn is_full(self) -> bool {
        self.excess == MOST_EXCESS
    }

    /// The damped share of the mode whose wavenumber is this part of the greatest, π/dz.
    pub(super) fn share(self, part: f64) -> f64 {
        let odds = (self.excess * self.reach * part * part).powi(4);
        odds / (1.0 + odds)
    }

    /// The part of the spectrum in which that share is below a half.
    pub(super) fn undamped_part(self) -> f64 {
        (1.0 / (self.excess * self.reach).sqrt()).min(1.0)
    }
}
