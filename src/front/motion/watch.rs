//! Whether a run is still where the expansion holds.

use std::f64::consts::PI;
use std::fmt;

use super::{Damping, Schedule, Toughness};
use crate::front::history::{SLOPE_LIMIT, wave_speeds};
use crate::kernel::Crack;
use crate::table::{Shortest, tidy};

/// How many e-folds of false growth are let pass.
const GROWTH_LIMIT: f64 = 3.0;

/// A reason to doubt a run from some time on. Each is given once.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum MotionWarning {
    /// At this time |f_z| first left the expansion's range.
    Steep(f64),
    /// At this time the mean speed first drifted from V by more than the expansion's range.
    Drift(f64),
    /// By this time a mean speed below V may have amplified short front waves twentyfold.
    Unstable(f64),
    /// The time step, which is first, is well above the default, which is second.
    LongStep(f64, f64),
}

impl MotionWarning {
    /// Each kind, in the order in which a checkpoint lists them.
    pub(super) const KINDS: [fn(f64) -> Self; 3] = [Self::Steep, Self::Drift, Self::Unstable];

    /// When the run left the range.
    pub fn time(self) -> f64 {
        match self {
            Self::Steep(time) | Self::Drift(time) | Self::Unstable(time) => time,
            Self::LongStep(..) => 0.0,
        }
    }
}

impl fmt::Display for MotionWarning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = Shortest(self.time());
        formatter.write_str(&match *self {
            Self::Steep(_) => format!("at t = {time} the slope passed {SLOPE_LIMIT}, beyond the range where the expansion holds"),
            Self::Drift(_) => format!("at t = {time} the mean speed drifted from V beyond the range where the expansion holds; the kernels are those of V, so scale the map to a mean nearer 1"),
            Self::Unstable(_) => format!("at t = {time} the mean speed has drifted below V for so long that the expansion may make short front waves grow falsely; scale the map to a mean nearer 1"),
            Self::LongStep(dt, usual) => format!("the time step {} is well above the default of {usual:.3e}, so the run may be inaccurate or unstable", Shortest(dt)),
        })
    }
}

/// How a drift of the mean speed makes a front wave of Mode I grow, which is an error of the expansion.
struct FalseGrowth {
    order: usize,
    speed: f64,
    s1: f64,
    /// r = √(c² − V² − s₁²).
    gap: f64,
    /// At order 1, the rate for a unit of wavenumber and of drift.
    gain: f64,
}

impl FalseGrowth {
    fn new(crack: &Crack, order: usize) -> Option<Self> {
        let (c, s1, speed) = (crack.medium().c()?, crack.s1()?, crack.speed());
        let sonic = wave_speeds(crack)[0];
        let gap = (sonic * sonic - s1 * s1).max(0.0).sqrt();
        let gain = speed * crack.pi2() * sonic * sonic * gap / c;
        Some(Self {
            order,
            speed,
            s1,
            gap,
            gain,
        })
    }

    /// The rate at k = 1. At order 1 the drift changes π₁ but not the kernel that offsets it. At order 2
    /// it adds −V drift/ρ to ρ = √(c² − V² − s²) in P₁, so that the wave ρ = r solves
    /// ρ² − rρ − V drift = 0, whose roots are complex if the front is slow enough.
    fn rate(&self, drift: f64) -> f64 {
        if self.order == 1 {
            return self.gain * drift;
        }
        let excess = (-4.0 * self.speed * drift - self.gap * self.gap).max(0.0);
        self.gap * excess.sqrt() / (4.0 * self.s1)
    }
}

pub(super) struct Watch {
    drift_limit: f64,
    false_growth: Option<FalseGrowth>,
    /// The phase π dt/dz.
    shortest_wave: f64,
    dt: f64,
    /// The e-folds of false growth so far.
    pub(super) growth: f64,
    pub(super) warnings: Vec<MotionWarning>,
}

impl Watch {
    pub(super) fn new(crack: &Crack, order: usize, map: &Toughness, dt: f64) -> Self {
        let usual = Schedule::default_step(crack, map.dz);
        let is_long = map.points > 1 && dt > 1.5 * usual;
        Self {
            drift_limit: (0.25 * (crack.medium().slowest_speed() - crack.speed())).min(0.1),
            false_growth: FalseGrowth::new(crack, order),
            shortest_wave: PI * dt / map.dz,
            dt,
            growth: 0.0,
            warnings: Vec::from_iter(is_long.then_some(MotionWarning::LongStep(dt, usual))),
        }
    }

    /// Looks at the end of a step, with this greatest |f_z| and this mean f_t.
    pub(super) fn observe(&mut self, step: usize, slope: f64, drift: f64, damping: Damping) {
        let time = step as f64 * self.dt;
        if let Some(growth) = self.false_growth.as_ref().filter(|_| slope > 0.0) {
            let gained = self.shortest_wave * damping.undamped_part() * growth.rate(drift);
            self.growth = (self.growth + gained).max(0.0);
        }
        let is_out = [
            slope > SLOPE_LIMIT,
            drift.abs() > self.drift_limit,
            self.growth > GROWTH_LIMIT,
        ];
        for (kind, is_out) in MotionWarning::KINDS.into_iter().zip(is_out) {
            if is_out && self.time_of(kind).is_none() {
                self.warnings.push(kind(tidy(time, time)));
            }
        }
    }

    pub(super) fn time_of(&self, kind: fn(f64) -> MotionWarning) -> Option<f64> {
        let mut times = self.warnings.iter().map(|given| given.time());
        times.find(|time| self.warnings.contains(&kind(*time)))
    }
}
