//! Gauss–Legendre panels, sized beforehand from the integrand's singularities.
//!
//! If the integrand is analytic inside the ellipse with foci at a panel's ends and semi-axes that
//! sum to ρ half-lengths, n nodes leave an error of order ρ⁻²ⁿ. So a list of singularities fixes
//! panels that reach the working precision, with no error estimate that could be fooled.

use std::num::NonZeroUsize;

use gauss_quad::GaussLegendre;
use num_complex::Complex64;

use super::Real;
use super::per_type::shared;

/// The major axis of that ellipse in panel lengths. It gives ρ = 3.19, or 3.35 bits a node.
pub(crate) const CLEARANCE: f64 = 1.75;

/// The nodes in one panel.
pub(crate) const fn order<R: Real>() -> usize {
    (R::BITS * 3).div_ceil(10)
}

/// The radians of oscillation that one panel resolves.
pub(crate) const fn phase_budget<R: Real>() -> f64 {
    0.8 * order::<R>() as f64
}

/// The nodes and weights on (0, 1).
pub(crate) fn rule<R: Real>() -> &'static [(R, R)] {
    struct Rule<R>(Vec<(R, R)>);
    let make = || {
        let n = NonZeroUsize::new(order::<R>()).unwrap_or(NonZeroUsize::MIN);
        let half = R::from_f64(0.5);
        let nodes = GaussLegendre::new(n).into_iter().map(|(x, weight)| {
            let (x, weight) = polish::<R>(n.get(), x, weight);
            ((x + R::one()) * &half, weight * &half)
        });
        Rule(nodes.collect())
    };
    &shared(make).0
}

/// Takes a double-precision node and weight on (−1, 1) to the working precision by Newton's method.
fn polish<R: Real>(n: usize, x: f64, weight: f64) -> (R, R) {
    let (mut x, mut weight) = (R::from_f64(x), R::from_f64(weight));
    let whole = |j: usize| R::from_f64(j as f64);
    // The weight lags the node by one step.
    let steps = if R::BITS <= 53 {
        0
    } else {
        (R::BITS / 40).ilog2() + 2
    };
    for _ in 0..steps {
        let (mut below, mut legendre) = (R::one(), x.clone());
        for j in 2..=n {
            let next = (whole(2 * j - 1) * &x * &legendre - whole(j - 1) * below) / whole(j);
            (below, legendre) = (legendre, next);
        }
        let gap = (R::one() - &x) * (R::one() + &x);
        let slope = whole(n) * (below - legendre.clone() * &x) / &gap;
        weight = whole(2) / (gap * slope.square());
        x = x - legendre / slope;
    }
    (x, weight)
}

/// The longest panel from `start` whose ellipse holds none of the singularities.
#[inline(always)]
pub(crate) fn reach(start: f64, singularities: &[Complex64], clearance: f64) -> f64 {
    let nearest = singularities.iter().fold(f64::INFINITY, |nearest, point| {
        let offset = point - start;
        nearest.min(clearance * offset.norm_sqr().sqrt() - offset.re)
    });
    nearest * (2.0 / (clearance * clearance - 1.0))
}
