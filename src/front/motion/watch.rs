//! Whether a run is still where the expansion holds.

use std::f64::consts::PI;
use std::fmt;

use num_complex::Complex64;

use super::{Damping, Schedule, Toughness};
use crate::front::history::{SLOPE_LIMIT, wave_speeds};
use crate::kernel::{Crack, Error};
use crate::table::{Shortest, tidy};

/// How many e-folds of false growth are let pass.
const GROWTH_LIMIT: f64 = 3.0;
/// The rms change of G at which the damping has acted, even if it is not at its full strength.
const DAMPING_LIMIT: f64 = 1e-3;
/// A change of G that a straight front's rounding errors can make.
const ROUNDING: f64 = 1e-9;
/// The share of the rms slope that the shortest third of the waves may have.
const SHORT_LIMIT: f64 = 0.05;
/// Waves of less slope than this are linear, and so as right on a coarse grid as on a fine one.
const LINEAR_SLOPE: f64 = 1e-4;
/// The estimated error that is warned of. Those of the steady fronts that pass 5% are all above it.
const ERROR_LIMIT: f64 = 0.04;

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
    /// At this time the artificial damping first had its full strength, or changed G by more than 0.1%.
    Damped(f64),
    /// At this time the shortest waves of the grid first had too large a share of the slope.
    Unresolved(f64),
    /// At this time the slope and the speed, along the whole front, first implied an error above 4%.
    Strong(f64),
    /// The time step, which is first, is well above the default, which is second.
    LongStep(f64, f64),
}

impl MotionWarning {
    /// Each kind, in the order in which a checkpoint lists them.
    pub(super) const KINDS: [fn(f64) -> Self; 6] = [
        Self::Steep,
        Self::Drift,
        Self::Unstable,
        Self::Damped,
        Self::Unresolved,
        Self::Strong,
    ];

    /// When the run left the range.
    pub fn time(self) -> f64 {
        match self {
            Self::Steep(time) | Self::Drift(time) | Self::Unstable(time) => time,
            Self::Damped(time) | Self::Unresolved(time) | Self::Strong(time) => time,
            Self::LongStep(..) => 0.0,
        }
    }
}

impl fmt::Display for MotionWarning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = Shortest(self.time());
        formatter.write_str(&match *self {
            Self::Steep(_) => format!("at t = {time} the slope passed {SLOPE_LIMIT}, beyond the range where the expansion holds"),
            Self::Drift(_) => format!("at t = {time} the mean speed drifted from V beyond the range where the expansion holds; the kernels are those of V, so take the mean speed as the reference"),
            Self::Unstable(_) => format!("at t = {time} the mean speed has drifted below V for so long that the expansion may make short front waves grow falsely; take the mean speed as the reference"),
            Self::Damped(_) => format!("at t = {time} the artificial damping acted on the shortest waves, since the rate dependence is too small to hold them; the summary gives its size"),
            Self::Unresolved(_) => format!("at t = {time} the shortest waves were not resolved: those of under 3 points had more than {}% of the slope; halve dz, and if that does not help, raise the rate dependence", 100.0 * SHORT_LIMIT),
            Self::Strong(_) => format!("at t = {time} the front was disturbed so strongly that the expansion may be off by more than {}%", 100.0 * ERROR_LIMIT),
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
    /// What ψ takes from r, over i.
    loss: f64,
}

impl FalseGrowth {
    fn new(crack: &Crack, schedule: &Schedule) -> Option<Self> {
        let (c, s1, speed) = (crack.medium().c()?, crack.s1()?, crack.speed());
        let sonic = wave_speeds(crack)[0];
        let gap = (sonic * sonic - s1 * s1).max(0.0).sqrt();
        let gain = speed * crack.pi2() * sonic * sonic * gap / c;
        Some(Self {
            order: schedule.order,
            speed,
            s1,
            gap,
            gain,
            loss: schedule.rate_dependence * s1 * sonic * sonic / (2.0 * c),
        })
    }

    /// The rate at k = 1. At order 1 the drift changes π₁ but not the kernel that offsets it. At order 2
    /// it adds −V drift/ρ to ρ = √(c² − V² − s²) in P₁, so that the wave ρ = r solves
    /// ρ² − rρ − V drift = 0, whose roots are complex if the front is slow enough. ψ makes r complex.
    fn rate(&self, drift: f64) -> f64 {
        let r = Complex64::new(self.gap, -self.loss);
        if self.order == 1 {
            return self.gain * drift + (r * r).im / (2.0 * self.s1);
        }
        let spread = (r * r + 4.0 * self.speed * drift).sqrt();
        // A root whose real part is negative is no wave.
        let waves = [r + spread, r - spread]
            .into_iter()
            .filter(|twice| twice.re >= 0.0);
        waves
            .map(|twice| (twice * twice).im / (8.0 * self.s1))
            .fold(f64::MIN, f64::max)
    }
}

/// What the front's shape at one step shows.
pub(super) struct Signs {
    /// The greatest |f_z|.
    pub(super) slope: f64,
    pub(super) rms_slope: f64,
    /// The same in the shortest third of the waves.
    pub(super) short_slope: f64,
    /// The rms change of G by the damping.
    pub(super) damped: f64,
}

pub(super) struct Watch {
    /// c − V.
    room: f64,
    /// 2|P₁(0)|, the change of G for a unit of slope on a static wave.
    stiffness: f64,
    false_growth: Option<FalseGrowth>,
    /// The phase π dt/dz.
    shortest_wave: f64,
    dt: f64,
    /// The e-folds of false growth so far.
    pub(super) growth: f64,
    /// The greatest so far of |f_z|, of the estimated error, of the damping's change of G, and of the short waves' share.
    pub(super) peaks: [f64; 4],
    pub(super) warnings: Vec<MotionWarning>,
}

impl Watch {
    pub(super) fn new(
        crack: &Crack,
        schedule: &Schedule,
        map: &Toughness,
        dt: f64,
    ) -> Result<Self, Error> {
        let usual = Schedule::default_step(crack, map.dz);
        let is_long = map.points > 1 && dt > 1.5 * usual;
        Ok(Self {
            stiffness: 2.0 * crack.p1(0.0)?.re.abs(),
            room: crack.medium().slowest_speed() - crack.speed(),
            peaks: [0.0; 4],
            false_growth: FalseGrowth::new(crack, schedule),
            shortest_wave: PI * dt / map.dz,
            dt,
            growth: 0.0,
            warnings: Vec::from_iter(is_long.then_some(MotionWarning::LongStep(dt, usual))),
        })
    }

    /// Looks at the end of a step, whose f_t has this mean and this variance.
    pub(super) fn observe(
        &mut self,
        step: usize,
        signs: &Signs,
        [drift, variance]: [f64; 2],
        damping: Damping,
    ) {
        let (time, slope) = (step as f64 * self.dt, signs.slope);
        // The law leaves out terms of third order. This fits their effect on the shape of steady
        // fronts, against the direct solver, at every speed and contrast of `benches/simulate`.
        let error =
            0.5 * ((self.stiffness * signs.rms_slope).powi(2) + variance / self.room.powi(2));
        let short = signs.short_slope / signs.rms_slope.max(LINEAR_SLOPE / SHORT_LIMIT);
        for (peak, now) in self
            .peaks
            .iter_mut()
            .zip([slope, error, signs.damped, short])
        {
            *peak = peak.max(now);
        }
        if let Some(growth) = self.false_growth.as_ref().filter(|_| slope > 0.0) {
            let gained = self.shortest_wave * damping.undamped_part() * growth.rate(drift);
            self.growth = (self.growth + gained).max(0.0);
        }
        let is_out = [
            slope > SLOPE_LIMIT,
            drift.abs() > (0.25 * self.room).min(0.1),
            self.growth > GROWTH_LIMIT,
            signs.damped > DAMPING_LIMIT || (damping.is_full() && signs.damped > ROUNDING),
            short > SHORT_LIMIT,
            error > ERROR_LIMIT,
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
