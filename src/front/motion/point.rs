//! One point of the front over one step: x_t = √(1 + f_z²) g⁻¹(Γ(x) × resistance).
//!
//! The bracket, which gives the resistance, and the slope are smooth in time, and are carried forward from the last four steps.
//! Γ may be as rough as it likes, so it is followed cell by cell. Runge and Kutta's weights are
//! positive, and so no point ever moves back.

use super::law::{MotionLaw, SpeedLaw};
use super::toughness::Toughness;

/// The steps that a [`Trend`] passes through.
pub(super) const PAST: usize = 4;
/// A point this near the end of a cell, in cells, has reached it.
const MARGIN: f64 = 1e-3;
/// The change in log Γ that one substep at the speed b may meet.
const MOST_CHANGE: f64 = 0.2;
/// No wall is steep enough to shorten a substep below this part of a step.
const LEAST_SUBSTEP: f64 = 1.0 / 64.0;

/// What the rest of the front does to a point: the bracket of the [`MotionLaw`], and √(1 + f_z²).
///
/// At order 1 the second is 1: without H⁽²⁾ to offset it, the slope would make short waves grow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Influence {
    pub(super) bracket: f64,
    pub(super) stretch: f64,
}

impl Influence {
    pub(super) const STRAIGHT: Self = Self {
        bracket: 1.0,
        stretch: 1.0,
    };
}

/// The cubic through a quantity's last values, as backward differences.
struct Trend([f64; PAST]);

impl Trend {
    /// From the newest value to the oldest.
    #[inline]
    fn through([a, b, c, d]: [f64; PAST]) -> Self {
        let (first, second, third) = (a - b, b - c, c - d);
        let bend = first - second;
        Self([a, first, bend, bend - (second - third)])
    }

    /// Its value this part of a step later.
    #[inline]
    fn at(&self, s: f64) -> f64 {
        let [value, first, second, third] = self.0;
        value + s * (first + (s + 1.0) * (0.5 * second + (s + 2.0) * (third * (1.0 / 6.0))))
    }
}

/// What all points share in one step.
pub(super) struct Step<'a> {
    pub(super) map: &'a Toughness,
    pub(super) law: MotionLaw,
    pub(super) speeds: &'a SpeedLaw,
    pub(super) speed: f64,
    pub(super) time: f64,
    pub(super) dt: f64,
}

impl Step<'_> {
    /// A point's f and f_t at the end of the step.
    pub(super) fn advance(&self, point: usize, mut f: f64, past: &[Influence; PAST]) -> [f64; 2] {
        let bracket = Trend::through(past.map(|past| past.bracket));
        let resistance = |s: f64| self.law.resistance(bracket.at(s));
        let stretch = Trend::through(past.map(|past| past.stretch));
        let (dx, last_row) = (self.map.dx, self.map.last_row());
        // The cells that a step at the speed b crosses.
        let crossing = self.dt / dx;
        let (mut done, mut rate) = (0.0, 0.0);
        while done < 1.0 {
            let place = (self.speed * (self.time + done * self.dt) + f) / dx;
            let row = ((place + MARGIN) as usize).min(last_row);
            let [low, high] = self.map.cell(row, point);
            let (start, rise, room) = match place - row as f64 {
                _ if row == last_row => (0.0, 0.0, f64::INFINITY),
                start => (start, high - low, 1.0 - start),
            };
            let toughness = |moved: f64| (low + rise * (start + moved)).max(0.5 * low.min(high));
            let velocity = |s: f64, moved: f64| {
                stretch.at(s).max(0.0) * self.speeds.speed(toughness(moved) * resistance(s))
            };

            let first = velocity(done, 0.0);
            let gentle = MOST_CHANGE * toughness(0.0) / (rise.abs() * crossing);
            let mut part = (1.0 - done)
                .min(gentle.max(LEAST_SUBSTEP))
                .min(room / (first * crossing));
            let mut excess = loop {
                let (middle, reach) = (done + 0.5 * part, part * crossing);
                let second = velocity(middle, 0.5 * reach * first);
                let third = velocity(middle, 0.5 * reach * second);
                let fourth = velocity(done + part, reach * third);
                let [a, b, c, d] = [first, second, third, fourth].map(|v| v - self.speed);
                let excess = (a + d + 2.0 * (b + c)) / 6.0;
                let moved = (self.speed + excess) * reach;
                if moved > room + MARGIN {
                    part *= room / moved;
                } else {
                    rate = d;
                    break excess;
                }
            };
            // A steep wall is stiff, and must not be overrun.
            let least_resistance = resistance(done).min(resistance(done + part));
            if rise > 0.0 && high * least_resistance > self.speeds.at_rest() {
                let wall = ((self.speeds.at_rest() / least_resistance - low) / rise).max(0.0);
                excess = excess.min((wall - start).max(0.0) / (part * crossing) - self.speed);
            }
            f += excess * part * self.dt;
            // Cells too thin for the clock to count are stepped over.
            done = if part < 1.0 - done {
                done + part.max(f64::EPSILON)
            } else {
                1.0
            };
        }
        [f, rate]
    }
}
