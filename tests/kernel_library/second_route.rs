//! The kernels by a second algorithm: the printed Θ integrals, and a Cauchy split of Υ.

use std::f64::consts::{FRAC_PI_2, PI};

use crackfront::kernel::{Crack, Side};
use num_complex::Complex64;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{I, mode_one};

/// Mode I cracks without a thin layer or a long cut, which the second route cannot resolve.
fn plain_cracks() -> impl Strategy<Value = Crack> {
    (prop_oneof![-0.99..-0.2, 0.15..0.45], 0.02..0.9).prop_map(|(nu, speed)| mode_one(nu, speed))
}

/// ∫ f by the `quadrature` crate. It takes NaN for zero and stops at 385 points, so every value is
/// checked, the interval is cut into panels, and its own error estimate is not relied on.
fn integral(f: impl Fn(f64) -> f64, low: f64, high: f64, panels: u32) -> f64 {
    let checked = |x| {
        Some(f(x))
            .filter(|value| value.is_finite())
            .expect("a finite integrand")
    };
    let knot = |i| low + (high - low) * f64::from(i) / f64::from(panels);
    (0..panels)
        .map(|i| quadrature::integrate(checked, knot(i), knot(i + 1), 1e-15).integral)
        .sum()
}

/// ∫ Θ(η) f(η) dη over the cut.
fn over_cut(crack: &Crack, f: impl Fn(f64) -> f64, panels: u32) -> f64 {
    let medium = crack.medium();
    integral(
        |eta| medium.theta(eta).unwrap() * f(eta),
        1.0,
        medium.a().unwrap(),
        panels,
    )
}

/// a, c and V².
fn speeds(crack: &Crack) -> (f64, f64, f64) {
    (
        crack.medium().a().unwrap(),
        crack.medium().c().unwrap(),
        crack.speed().powi(2),
    )
}

/// (15) or (16), with u = |√(η² − V² − s²)| as the variable on each side of the kink.
fn printed_p(crack: &Crack, n: i32, s: f64) -> Complex64 {
    let (a, c, v2) = speeds(crack);
    let top = v2 + s * s;
    let weight = |x: f64| match n {
        1 => (top * (x + v2) - 2.0 * x * v2) / (2.0 * (x - v2).powi(2)),
        _ => (top * (3.0 * x + v2) - 2.0 * x * (x + v2)) / (x - v2).powi(3),
    };
    let side = |sign: f64| {
        let [at_b, at_a] = [1.0, a * a].map(|x| (sign * (x - top)).max(0.0).sqrt());
        let f = |u: f64| {
            let x = top + sign * u * u;
            crack.medium().theta(x.sqrt()).unwrap() * weight(x) / x.sqrt()
        };
        if at_a == at_b {
            0.0
        } else {
            sign * integral(f, at_b, at_a, 12)
        }
    };
    let wave = |eta: f64| {
        let radicand = eta * eta - top;
        let phase = if radicand < 0.0 {
            I * s.signum()
        } else {
            Complex64::ONE
        };
        phase * radicand.abs().sqrt() * f64::from(n) * eta / (eta * eta - v2).powi(n)
    };
    wave(c) - wave(a) / 2.0 + side(1.0) - I * s.signum() * side(-1.0)
}

/// A₁ of (11) and the printed A₂, at k = 1.
fn printed_a(crack: &Crack, t: f64) -> [f64; 2] {
    let (a, c, v2) = speeds(crack);
    let u = |eta: f64| (eta * eta - v2).sqrt();
    let j = |n, eta| libm::jn(n, u(eta) * t);
    let waves = |n| [c, a].map(|eta| eta * j(n, eta) / (u(eta).powi(n) * t));
    let ratio = |factor: f64, eta: f64| (factor * eta * eta + v2) / (eta * eta - v2);
    let panels = 12 + (t * (a - 1.0) / 4.0) as u32;
    let first = over_cut(crack, |eta| ratio(1.0, eta) * j(2, eta) - j(0, eta), panels);
    let second = over_cut(
        crack,
        |eta| (ratio(3.0, eta) * j(3, eta) - j(1, eta)) / u(eta),
        panels,
    );
    [
        waves(1)[0] - waves(1)[1] / 2.0 - first / 4.0,
        2.0 * waves(2)[0] - waves(2)[1] - second / 4.0,
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn constants_equal_the_printed_integrals(crack in plain_cracks()) {
        let ((a, c, v2), v) = (speeds(&crack), crack.speed());
        let d = |eta: f64| eta * eta - v2;
        let cut = |f: &dyn Fn(f64) -> f64| over_cut(&crack, f, 12);
        assert_close!(crack.pi1(), a / d(a) / 2.0 - c / d(c) + cut(&|e| (e * e + v2) / d(e).powi(2)) / 2.0, 1e-12);
        assert_close!(crack.pi2(), a / d(a).powi(2) - 2.0 * c / d(c).powi(2) + cut(&|e| (3.0 * e * e + v2) / d(e).powi(3)), 1e-12);
        assert_close!(crack.q1(), 0.5 / d(a) - 1.0 / d(c) + cut(&|e| e / d(e).powi(2)), 1e-12);
        assert_close!(crack.k(), (1.0 - v / c) / (1.0 - v / a).sqrt() * (v / 2.0 * cut(&|e| 1.0 / (e * (e - v)))).exp(), 1e-12);
    }

    #[test]
    fn p_equals_the_printed_integrals(crack in plain_cracks(), s in -3.0..3.0) {
        assert_close!(crack.p1(s)?, printed_p(&crack, 1, s), 1e-11);
        assert_close!(crack.p2(s)?, printed_p(&crack, 2, s), 1e-11);
    }

    #[test]
    fn a1_equals_the_printed_integral_and_a2_is_minus_it(crack in plain_cracks(), power in -2.0..3.0f64) {
        let t = 10f64.powf(power);
        let [first, second] = printed_a(&crack, t);
        assert_close!(crack.a1(1.0, t)?, first, 1e-13);
        assert_close!(crack.a2(1.0, t)?, -second, 1e-13);
    }
}

#[test]
fn lambda_is_the_cauchy_split_of_the_symbol() {
    // With T = Υ over its static form, the first Cauchy moment gives P₁ = P₁(static) + ∫ log T dq/2π.
    let (crack, omega) = (mode_one(0.3, 0.4), 0.5);
    let far = crack.upsilon(1.0, 0.0, 0.0).unwrap();
    let log_t = |q: f64| (crack.upsilon(q, 1.0, omega).unwrap() / (far * q.hypot(1.0))).ln();
    // The midpoint rule in arctan q converges geometrically, and keeps clear of q = ∞.
    let step = FRAC_PI_2 / 100.0;
    let nodes = (0..100).map(|i| ((f64::from(i) + 0.5) * step).tan());
    let moment: f64 = nodes
        .map(|q| (log_t(q) + log_t(-q)) * (1.0 + q * q) * step)
        .sum();
    let [plus, minus] =
        [Side::Plus, Side::Minus].map(|side| crack.lambda(side, 1.0, omega, 1).unwrap()[0]);
    assert_close!((plus + minus) / 2.0, 0.5 + moment / (2.0 * PI), 1e-11);
}

#[test]
fn a_long_cut_matches_the_printed_integral() {
    for (nu, t) in [
        (0.4999, 0.7),
        (0.4999, 3.0),
        (0.4999, 30.0),
        (0.49, 90.0),
        (0.305, 300.0),
    ] {
        let crack = mode_one(nu, 0.3);
        let [first, second] = printed_a(&crack, t);
        assert_close!(crack.a1(1.0, t).unwrap(), first, 1e-13);
        assert_close!(crack.a2(1.0, t).unwrap(), -second, 1e-13);
    }
}
