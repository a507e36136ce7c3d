//! Gauss–Legendre panels, sized beforehand from the integrand's singularities.
//!
//! If the integrand is analytic inside the ellipse with foci at a panel's ends and semi-axes that
//! sum to ρ half-lengths, n nodes leave an error of order ρ⁻²ⁿ. So a list of singularities fixes
//! panels that reach the working precision, with no error estimate that could be fooled.

use std::f64::consts::PI;
use std::sync::OnceLock;

use num_complex::Complex64;

use super::per_type::shared;
use super::{Big, Real};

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
        let (n, half) = (order::<R>(), R::from_f64(0.5));
        let nodes = (0..n).map(|k| {
            let (x, weight) = if R::BITS <= 53 {
                let (x, weight) = doubles(n)[k];
                (R::from_f64(x), R::from_f64(weight))
            } else {
                node(n, k)
            };
            ((x + R::one()) * &half, weight * &half)
        });
        Rule(nodes.collect())
    };
    &shared(make).0
}

/// The `n` nodes and weights on (−1, 1), or as many as a panel has if that is fewer.
///
/// Each weight, and the angle whose cosine is each node, is correctly rounded.
pub(crate) fn doubles(n: usize) -> &'static [(f64, f64)] {
    const MOST: usize = order::<f64>();
    static RULES: [OnceLock<Vec<(f64, f64)>>; MOST + 1] = [const { OnceLock::new() }; _];
    let n = n.min(MOST);
    RULES[n].get_or_init(|| {
        let mut rule = vec![(0.0, 0.0); n];
        for k in n / 2..n {
            let (x, weight) = node::<Big<128>>(n, k);
            let angle = (Big::from_f64(1.0) - x.square()).sqrt().atan2(&x).to_f64();
            rule[n - 1 - k] = (libm::cos(PI - angle), weight.to_f64());
            rule[k] = (libm::cos(angle), weight.to_f64());
        }
        rule
    })
}

/// Node `k` of `n` on (−1, 1), from the left, and its weight.
fn node<R: Real>(n: usize, k: usize) -> (R, R) {
    let guess = -libm::cos(PI * (k as f64 + 0.75) / (n as f64 + 0.5));
    let (double, _) = newton(n, guess, 5);
    newton(n, R::from_f64(double), (R::BITS / 40).ilog2() + 2)
}

/// Refines a zero of the Legendre polynomial Pₙ. Its weight lags it by one step.
fn newton<R: Real>(n: usize, mut x: R, steps: u32) -> (R, R) {
    let whole = |j: usize| R::from_f64(j as f64);
    let mut weight = R::zero();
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
