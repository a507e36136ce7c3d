//! P₁ and P₂ in double precision, with a whole panel in vector registers.
//!
//! The lanes are summed in a fixed order and nothing is fused, so every processor gives the same bits.

use std::sync::LazyLock;

use multiversion::multiversion;
use num_complex::Complex64;

use super::cut::{Arm, Cut};
use super::frequency::Mode;
use super::precise::PreciseCrack;
use crate::numerics::gauss;

const LANES: usize = gauss::order::<f64>();
type Lanes = [f64; LANES];

/// Gauss's nodes and weights.
static RULE: LazyLock<(Lanes, Lanes)> = LazyLock::new(|| {
    let rule = gauss::rule::<f64>();
    (
        std::array::from_fn(|i| rule[i].0),
        std::array::from_fn(|i| rule[i].1),
    )
});

/// [`PreciseCrack::scaled_multiplier`] for n = 1, or for n = 2 if `second`.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
pub(super) fn scaled_multiplier(
    crack: &PreciseCrack<f64>,
    second: bool,
    mode: &Mode<f64>,
) -> Complex64 {
    let mut sum = Complex64::ZERO;
    if let Some(solid) = &crack.medium.solid {
        for (arm, radicand) in mode.arms(&solid.cut).iter().flatten().flatten() {
            let part = along(&solid.cut, arm, crack.d_b, second, mode, *radicand);
            if radicand + 0.5 * arm.sign() * arm.length * mode.k_squared < 0.0 {
                sum.im += mode.signed(part);
            } else {
                sum.re += part;
            }
        }
    }
    for at in [crack.fastest_sample(mode), Some(crack.slowest_sample(mode))]
        .iter()
        .flatten()
    {
        sum += at.root * (at.mass * at.eta / if second { at.d * at.d } else { at.d });
    }
    if second { 2.0 * sum } else { sum }
}

/// ∫ η|r|d⁻ⁿ dμ along an arm where r² starts at `radicand`.
#[inline(always)]
fn along(
    cut: &Cut<f64>,
    arm: &Arm<f64>,
    d_b: f64,
    second: bool,
    mode: &Mode<f64>,
    radicand: f64,
) -> f64 {
    let (nodes, weights) = &*RULE;
    let sign = arm.sign();
    let mut sums = [0.0; LANES];
    for (start, width) in cut.panels(arm, mode.demand(&radicand, 2)) {
        for lane in 0..LANES {
            let sigma = start + width * nodes[lane];
            let shift = sign * sigma * sigma;
            let point = arm.origin.shifted(&shift);
            let (above, below) = point.density(&cut.sixteen_over_a_squared);
            let (product, d) = (point.above_b * point.below_a, point.above_b + d_b);
            // All three roots share one square root, and all denominators one division.
            let square =
                (1.0 + point.above_b) * (radicand + shift * mode.k_squared).abs() * product;
            let below = below * product * d * if second { d } else { 1.0 };
            sums[lane] += width * weights[lane] * sigma * above / below * square.sqrt();
        }
    }
    let mut half = LANES / 2;
    while half > 0 {
        for lane in 0..half {
            sums[lane] += sums[lane + half];
        }
        half /= 2;
    }
    2.0 * cut.strength * sums[0]
}
