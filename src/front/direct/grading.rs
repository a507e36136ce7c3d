//! Where the poles of the basis and the nodes of the rule lie, on q > 0.

use std::f64::consts::PI;

/// The poles to each point of a [`Grading`].
const POLE_DENSITY: f64 = 1.25;

/// Points that are even in 1/q above `high`, then `core` to each e-fold, and `far` below `low`.
///
/// Their count is odd in 1/q, and the integrands are even in it, so the midpoint rule in the count
/// converges exponentially although the integrands fall off only as q⁻².
pub(super) struct Grading {
    pub(super) core: f64,
    pub(super) far: f64,
    pub(super) high: f64,
    pub(super) low: f64,
}

/// The points above some q, and the points to an e-fold there.
pub(super) struct Count {
    pub(super) above: f64,
    density: f64,
}

impl Grading {
    pub(super) fn count(&self, q: f64) -> Count {
        let (high, low, rise) = (self.high, self.low, self.far - self.core);
        Count {
            above: self.core * (high / q).asinh() + rise * (low / q).asinh(),
            density: self.core * high / high.hypot(q) + rise * low / low.hypot(q),
        }
    }

    /// None lies above `top`, where the nodes are too few to integrate it.
    ///
    /// The far field below q holds energy of order q², so the poles thin out there and then stop.
    pub(super) fn poles(&self, top: f64, folds: f64) -> Vec<f64> {
        let next = |&pole: &f64| {
            let share = 1.0 - 2.0 * (self.low / pole).ln().max(0.0) / folds;
            let wanted = self.count(pole).above + (share * POLE_DENSITY).recip();
            (share * self.far >= 0.25).then(|| invert(|q| self.count(q), wanted, pole))
        };
        std::iter::successors(Some(top), next).collect()
    }

    /// Nodes and weights down to `least`, with one more for each turn in the phase of the basis.
    pub(super) fn rule(&self, poles: &[f64], least: f64) -> Vec<(f64, f64)> {
        let count = |q: f64| {
            let mut count = self.count(q);
            for ratio in poles.iter().map(|pole| pole / q) {
                count.above += ratio.atan() / PI;
                count.density += ratio / (1.0 + ratio * ratio) / PI;
            }
            count
        };
        let (mut rule, mut q) = (Vec::new(), self.high * self.core);
        while q > least {
            q = invert(count, rule.len() as f64 + 0.5, q);
            rule.push((q, q / count(q).density));
        }
        rule
    }
}

/// The q with the `wanted` number of points above it, by Newton's method in log q.
fn invert(count: impl Fn(f64) -> Count, wanted: f64, mut q: f64) -> f64 {
    for _ in 0..100 {
        let Count { above, density } = count(q);
        let step = (above - wanted) / density;
        q *= step.clamp(-1.0, 1.0).exp();
        if step.abs() < 1e-9 {
            break;
        }
    }
    q
}
