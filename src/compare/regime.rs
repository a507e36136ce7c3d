//! The parts of a kernel's domain that take different code to compute.

use std::fmt;

use crate::kernel::{Crack, Kernel};
use crate::kernel_table::{Input, Point};

/// For P and Λ, where the mode's speed w = √(V² + ω²/k²) lies among the wave speeds. For A, the
/// time that has passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Regime {
    BelowRayleigh,
    RayleighToShear,
    ShearToLongitudinal,
    AboveLongitudinal,
    BelowShear,
    AboveShear,
    BeforeImpulse,
    Early,
    Oscillating,
    Late,
    /// A constant has only this one.
    All,
}

impl Regime {
    pub(super) fn of(name: Kernel, crack: &Crack, point: &Point) -> Self {
        let s = match name {
            Kernel::P(_) => point[Input::S],
            Kernel::Lambda(..) if point[Input::Omega] == 0.0 => 0.0,
            Kernel::Lambda(..) => point[Input::Omega] / point[Input::K],
            Kernel::A1 | Kernel::A2 => {
                return match point[Input::K].abs() * point[Input::T] {
                    ..0.0 => Self::BeforeImpulse,
                    ..=1.0 => Self::Early,
                    ..=100.0 => Self::Oscillating,
                    _ => Self::Late,
                };
            }
            _ => return Self::All,
        };
        let speed = s.hypot(crack.speed());
        match crack.medium().c().zip(crack.medium().a()) {
            None if speed <= 1.0 => Self::BelowShear,
            None => Self::AboveShear,
            Some((c, _)) if speed <= c => Self::BelowRayleigh,
            Some(_) if speed <= 1.0 => Self::RayleighToShear,
            Some((_, a)) if speed <= a => Self::ShearToLongitudinal,
            Some(_) => Self::AboveLongitudinal,
        }
    }

    /// Whether P is complex there.
    pub(super) fn radiates(self) -> bool {
        matches!(
            self,
            Self::RayleighToShear
                | Self::ShearToLongitudinal
                | Self::AboveLongitudinal
                | Self::AboveShear
        )
    }
}

impl fmt::Display for Regime {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::BelowRayleigh => "sub-Rayleigh (w < c)",
            Self::RayleighToShear => "super-Rayleigh (c < w < b)",
            Self::ShearToLongitudinal => "intersonic (b < w < a)",
            Self::AboveLongitudinal => "supersonic (w > a)",
            Self::BelowShear => "subsonic (w < b)",
            Self::AboveShear => "supersonic (w > b)",
            Self::BeforeImpulse => "before the impulse (t < 0)",
            Self::Early => "early (|k|t < 1)",
            Self::Oscillating => "oscillating (1 < |k|t < 100)",
            Self::Late => "late (|k|t > 100)",
            Self::All => "all",
        })
    }
}
