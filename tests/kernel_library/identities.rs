//! The kernels' identities, their hard places and their refusals.

use crackfront::Model;
use crackfront::kernel::{Crack, Error, MAX_ORDER, Medium, Side};
use num_complex::Complex64;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{I, mode_one};

fn cracks() -> impl Strategy<Value = Crack> {
    let nu = prop_oneof![-0.99..0.49, -1e-3..1e-3, Just(0.0), Just(0.4999)];
    prop_oneof![
        5 => (nu, 0.02..0.9).prop_map(|(nu, speed)| mode_one(nu, speed)),
        1 => (0.02..0.9).prop_map(|speed| Medium::scalar().at_speed(speed).unwrap()),
    ]
}

/// 1 + Σ Λₙ/(iq)ⁿ.
fn factor(crack: &Crack, side: Side, q: f64, k: f64, omega: f64) -> Complex64 {
    let series = crack.lambda(side, k, omega, 40).unwrap();
    series
        .iter()
        .rev()
        .fold(Complex64::ZERO, |sum, term| (sum + term) / (I * q))
        + 1.0
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn g_is_k_squared_over_the_symbol(crack in cracks()) {
        // A_I(V) is the static Υ over the running one.
        let at_rest = crack.medium().at_speed(0.0)?.upsilon(1.0, 0.0, 0.0)?;
        assert_close!(crack.g(), crack.k().powi(2) * at_rest / crack.upsilon(1.0, 0.0, 0.0)?, 1e-13);
        assert_close!(crack.medium().log_g(-crack.speed())?, -crack.g().ln(), 1e-14);
    }

    #[test]
    fn moments_are_derivatives_in_the_speed(crack in cracks(), n in 1..6usize) {
        let (medium, v) = (crack.medium(), crack.speed());
        let slope = |f: &dyn Fn(Crack) -> f64| {
            let (h, at) = (2e-5, |speed| f(medium.at_speed(speed).unwrap()));
            (8.0 * (at(v + h) - at(v - h)) - at(v + 2.0 * h) + at(v - 2.0 * h)) / (12.0 * h)
        };
        let order = n as f64;
        assert_close!(slope(&|at| at.g().ln()), 2.0 * crack.pi1(), 1e-9);
        assert_close!(medium.log_g_slope(-v)?, 2.0 * crack.pi1(), 1e-14);
        assert_close!(slope(&|at| at.pi1()), v * crack.pi2(), 1e-9);
        assert_close!(slope(&|at| at.pi(n).unwrap()), 2.0 * v * order * order / (order + 1.0) * crack.pi(n + 1)?, 1e-8);
        assert_close!(slope(&|at| at.q(n).unwrap()), 2.0 * v * order * crack.q(n + 1)?, 1e-8);
    }

    #[test]
    fn the_factors_multiply_to_the_symbol(crack in cracks(), k in -2.0..2.0f64, omega in -2.0..2.0f64) {
        // Far enough out for the series to converge, and for Υ to be real.
        let c = crack.medium().slowest_speed();
        let q = 3.0 * (k.abs() + omega.abs()) / (c - crack.speed());
        let product = factor(&crack, Side::Plus, q, k, omega) / factor(&crack, Side::Minus, q, k, omega);
        assert_close!(product, crack.upsilon(q, k, omega)? / crack.upsilon(q, 0.0, 0.0)?, 1e-13);
    }

    #[test]
    fn lambda_reduces_to_p(crack in cracks(), k in prop_oneof![-3.0..3.0, Just(0.0)], omega in -3.0..3.0) {
        let (plus, minus) = (crack.lambda(Side::Plus, k, omega, 2)?, crack.lambda(Side::Minus, k, omega, 2)?);
        let (p1, p2) = (crack.multiplier(1, k, omega)?, crack.multiplier(2, k, omega)?);
        let drift = I * crack.speed() * omega;
        assert_close!(plus[0], p1 - drift * crack.q1(), 1e-13);
        assert_close!(minus[0], p1 + drift * crack.q1(), 1e-13);
        // (B.70).
        assert_close!(plus[1] + minus[1], p1 * p1 + (drift * crack.q1()).powi(2) - drift * p2, 1e-12);
    }

    #[test]
    fn history_operators_are_what_the_local_terms_leave(crack in cracks(), k in -3.0..3.0, omega in -3.0..3.0) {
        let (p1, p2) = (crack.multiplier(1, k, omega)?, crack.multiplier(2, k, omega)?);
        assert_close!(-I * omega * crack.pi1() - crack.i1(k, omega)?, p1, 1e-13);
        assert_close!(crack.pi2() * omega * omega - crack.pi1() * k * k - crack.i2(k, omega)?, I * omega * p2, 1e-12);
    }

    #[test]
    fn multipliers_are_causal_and_have_their_limit_at_k_zero(crack in cracks(), n in 1..9usize, s in 0.0..3.0f64) {
        prop_assert_eq!(crack.p(n, -s)?, crack.p(n, s)?.conj());
        assert_close!(crack.multiplier(n, -2.0, 2.0 * s)?, 2.0 * crack.p(n, s)?, 1e-14);
        for k in [0.0, 1e-200, 1e-12] {
            assert_close!(crack.multiplier(n, k, s)?, -I * s * crack.pi(n)?, 1e-13);
        }
    }

    #[test]
    fn parity_in_k_holds_at_every_argument(crack in cracks(), k in 0.1..9.0f64, power in -3.0..18.0f64) {
        let t = 10f64.powf(power);
        prop_assert_eq!(crack.a1(-k, t)?, crack.a1(k, t)?);
        prop_assert_eq!(crack.a2(-k, t)?, crack.a2(k, t)?);
        prop_assert_eq!((crack.a1(k, -t)?, crack.a2(k, -t)?), (0.0, 0.0));
    }

    #[test]
    fn the_roots_are_roots(crack in cracks()) {
        let s1 = crack.s1().expect("a front wave");
        for (n, root) in [(1, Some(s1)), (2, crack.s2())] {
            if let Some(root) = root {
                prop_assert!(crack.p(n, root * (1.0 - 1e-12))?.re > 0.0);
                prop_assert!(crack.p(n, root * (1.0 + 1e-12))?.re <= 0.0);
            }
        }
    }

    #[test]
    fn at_rest_every_medium_has_the_static_kernel(crack in cracks(), k in -2.0..2.0f64) {
        let at_rest = crack.medium().at_speed(0.0)?;
        assert_close!(at_rest.p1(0.0)?, 0.5, 1e-14);
        // Υ⁺ is then √(1 + |k|/p), whose coefficients are binomial.
        let mut binomial = 1.0;
        for (n, value) in (0..).zip(at_rest.lambda(Side::Plus, k, 0.0, MAX_ORDER)?) {
            binomial *= k.abs() * (0.5 - f64::from(n)) / f64::from(n + 1);
            assert_close!(value, binomial, 1e-11);
        }
    }
}

#[test]
fn the_scalar_theory_has_its_closed_forms() {
    let (crack, alpha) = (Medium::scalar().at_speed(0.6).unwrap(), 0.8);
    let medium = crack.medium();
    assert_eq!(
        (medium.model(), medium.nu(), medium.a(), medium.c()),
        (Model::Scalar, None, None, None)
    );
    assert_close!(crack.g(), 0.5, 1e-15);
    assert_close!(crack.k(), 0.4f64.sqrt(), 1e-15);
    assert_close!(crack.s1().unwrap(), alpha, 1e-15);
    assert_close!(
        crack.p1(-1.0).unwrap(),
        -I * 0.6 / (2.0 * alpha * alpha),
        1e-15
    );
    assert_close!(crack.upsilon(3.0, 4.0, 4.8).unwrap(), -4.0, 1e-15);
    for t in [1e-3, 2.0, 25.0, 70.0, 3e3] {
        let z = 2.0 * alpha * t;
        assert_close!(crack.a1(2.0, t).unwrap(), 2.0 * libm::j1(z) / z, 1e-14);
        assert_close!(
            crack.a2(2.0, t).unwrap(),
            -8.0 / alpha * libm::jn(2, z) / z,
            1e-14
        );
    }
}

#[test]
fn kernels_are_continuous_through_nu_zero() {
    let values = |nu| {
        let crack = Medium::mode_one(nu).unwrap().at_speed(0.3).unwrap();
        [
            crack.p1(1.2).unwrap(),
            crack.a2(1.0, 9.0).unwrap().into(),
            crack.a1(1e2, 5.0).unwrap().into(),
            crack.g().into(),
        ]
    };
    for nu in (5..25)
        .map(|power| (-0.1f64).powi(power))
        .chain([f64::MIN_POSITIVE])
    {
        for (near, at_zero) in values(nu).into_iter().zip(values(0.0)) {
            assert_close!(near, at_zero, 1e-12 + 1e3 * nu.abs());
        }
    }
}

#[test]
fn the_extremes_of_every_input_give_a_value_or_an_overflow() {
    let sizes = [0.0, 5e-324, 1e-160, 1e-9, 1.0, 1e9, 1e160, f64::MAX];
    let check = |result: Result<Complex64, Error>, k: f64, x: f64| match result {
        Ok(value) => assert!(value.is_finite()),
        Err(error) => assert!(
            matches!(error, Error::Overflow { .. }) && k.max(x) > 1e100,
            "{error} at {k}, {x}"
        ),
    };
    for nu in [(-1f64).next_up(), 0.0, 1e-17, 0.5f64.next_down()] {
        let medium = Medium::mode_one(nu).unwrap();
        for speed in [0.0, 1e-200, medium.slowest_speed().next_down()] {
            let crack = medium.at_speed(speed).unwrap();
            assert!(
                crack.g() > 0.0 && crack.pi2() < 0.0 && crack.s1().is_some(),
                "{crack:?}"
            );
            for (k, x) in sizes.into_iter().flat_map(|k| sizes.map(|x| (k, x))) {
                check(crack.multiplier(2, k, x), k, x);
                check(crack.i2(k, x), k, x);
                check(
                    crack.lambda(Side::Minus, k, x, 2).map(|series| series[1]),
                    k,
                    x,
                );
                check(crack.a2(k, x).map(Complex64::from), k, x);
            }
        }
    }
}

#[test]
fn a_mode_at_rest_with_no_wavenumber_has_zero_multipliers() {
    let crack = mode_one(0.3, 0.4);
    assert_eq!(
        crack.lambda(Side::Plus, 0.0, 0.0, 3).unwrap(),
        [Complex64::ZERO; 3]
    );
    assert_eq!(
        [
            crack.multiplier(1, 0.0, 0.0),
            crack.i1(0.0, 0.0),
            crack.i2(0.0, 2.0)
        ],
        [const { Ok(Complex64::ZERO) }; 3]
    );
}

#[test]
fn the_symbol_keeps_its_digits_at_small_speed() {
    let crack = Medium::mode_one(0.3).unwrap().at_speed(1e-9).unwrap();
    assert_close!(crack.upsilon(3.0, 4.0, 0.0).unwrap(), -5.0 / 0.7, 1e-15);
}

#[test]
fn a_sweep_has_the_bits_of_single_calls_in_any_order() {
    let points: Vec<f64> = (0..9000).map(|i| f64::from(i) / 30.0).collect();
    let (swept, single) = (mode_one(0.3, 0.4), mode_one(0.3, 0.4));
    let (p1, p2) = (
        swept.p1_sweep(&points).unwrap(),
        swept.p2_sweep(&points).unwrap(),
    );
    let (a1, a2) = (
        swept.a1_sweep(-1.0, &points).unwrap(),
        swept.a2_sweep(-1.0, &points).unwrap(),
    );
    for (i, &x) in points.iter().enumerate().rev().step_by(7) {
        assert_eq!((Ok(p1[i]), Ok(p2[i])), (single.p1(x), single.p2(x)));
        assert_eq!(
            (Ok(a1[i]), Ok(a2[i])),
            (single.a1(-1.0, x), single.a2(-1.0, x))
        );
    }
    let spoiled = [&points[..], &[f64::INFINITY], &points[..], &[f64::NAN]].concat();
    assert!(
        swept
            .p1_sweep(&spoiled)
            .unwrap_err()
            .to_string()
            .ends_with("it is inf")
    );
}

#[test]
fn refusals_name_their_cause() {
    let crack = mode_one(0.3, 0.4);
    let medium = crack.medium();
    let cases = [
        (Medium::mode_one(0.5).err(), "-1 < nu < 1/2, but nu = 0.5"),
        (Medium::mode_one(-1.0).err(), "-1 < nu < 1/2, but nu = -1"),
        (
            Medium::mode_one(f64::NAN).err(),
            "nu must be a finite number, but it is NaN",
        ),
        (
            medium.at_speed(medium.slowest_speed()).err(),
            "below the Rayleigh wave speed c = 0.927",
        ),
        (
            Medium::scalar().at_speed(1.0).err(),
            "below the wave speed b = 1",
        ),
        (medium.at_speed(-0.1).err(), "must not be negative"),
        (medium.log_g(-0.95).err(), "Rayleigh"),
        (medium.theta(f64::NAN).err(), "eta must be a finite"),
        (crack.p1(f64::NAN).err(), "s must be a finite"),
        (crack.a1(1.0, f64::INFINITY).err(), "t must be a finite"),
        (crack.a2(1e200, 1e-200).err(), "A2 overflows"),
        (crack.p(0, 0.1).err(), "from 1 to 64"),
        (
            crack.lambda(Side::Plus, 1.0, 0.0, usize::MAX).err(),
            "to 64",
        ),
        (crack.upsilon(0.0, 1.0, 2.0).err(), "phase speed is 2"),
    ];
    for (error, cause) in cases {
        let error = error.expect(cause);
        assert!(
            error.is_bad_input() && error.to_string().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn the_scalar_moments_are_those_of_one_atom() {
    let crack = crackfront::kernel::Medium::scalar().at_speed(0.6).unwrap();
    for n in 1..=4 {
        let moment = -0.5 / 0.64_f64.powi(n);
        approx::assert_relative_eq!(crack.q(n as usize).unwrap(), moment, max_relative = 1e-14);
        approx::assert_relative_eq!(
            crack.pi(n as usize).unwrap(),
            f64::from(n) * moment,
            max_relative = 1e-14
        );
    }
}
