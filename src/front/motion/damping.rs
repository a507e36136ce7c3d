//! What keeps the shortest waves of Mode I from growing.
//!
//! Front waves are undamped, and the equation is expanded about V. Where the front is slower than V,
//! the truncated equation therefore feeds them, at a rate that grows as k without bound. So in the
//! shortest waves the second-order terms give way to a weak viscosity. The share that gives way
//! starts as f_t⁴(k dz)⁸: it is beyond the equation's order, and vanishes as the grid is refined.

use crate::kernel::Crack;

/// The greatest |f_t|, over c − V, at which the upper half of the spectrum is damped.
const ONSET: f64 = 0.04;
/// However great f_t is, waves of more than 9 points keep most of their second-order terms.
const MOST_EXCESS: f64 = 5.0;
/// The resistance for a unit of f_t. Twice as much could make the explicit step unstable.
pub(super) const VISCOSITY: f64 = 0.1;

/// The damping of one step.
#[derive(Clone, Copy, Default)]
pub(super) struct Damping {
    /// The greatest |f_t|, in units of its onset. Zero damps nothing.
    excess: f64,
}

impl Damping {
    pub(super) fn new(crack: &Crack, rates: &[f64]) -> Self {
        let greatest = rates
            .iter()
            .fold(0.0, |most: f64, rate| most.max(rate.abs()));
        let onset = ONSET * (crack.medium().slowest_speed() - crack.speed());
        Self {
            excess: (greatest / onset).min(MOST_EXCESS),
        }
    }

    pub(super) fn is_active(self) -> bool {
        self.excess > 0.0
    }

    /// The damped share of the mode whose wavenumber is this part of the greatest, π/dz.
    pub(super) fn share(self, part: f64) -> f64 {
        let odds = (self.excess * 4.0 * part * part).powi(4);
        odds / (1.0 + odds)
    }

    /// The part of the spectrum in which that share is below a half.
    pub(super) fn undamped_part(self) -> f64 {
        (0.5 / self.excess.sqrt()).min(1.0)
    }
}
