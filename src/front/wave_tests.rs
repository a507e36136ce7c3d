//! The limits and invariants of G on waves, over random media, speeds and fronts.

use std::f64::consts::TAU;

use approx::relative_eq;
use num_complex::Complex64;
use proptest::collection::vec;
use proptest::prelude::*;

use super::wave_spectra::kernel_at_modes;
use super::{Series, SeriesWarning::Diverges, Wave};
use crate::Model;
use crate::evidence::{second_order, second_order_terms};
use crate::kernel::{Crack, Medium};

fn cosine(amplitude: f64, k: f64, omega: f64, phase: f64) -> Wave {
    Wave::new(amplitude, k, omega, phase).unwrap()
}

fn crack() -> impl Strategy<Value = Crack> {
    let model = prop_oneof![Just(Model::Scalar), Just(Model::ModeOne)];
    (model, -0.9..0.49, 0.0..0.9f64).prop_map(|(model, nu, fraction)| {
        let medium = Medium::new(model, nu).unwrap();
        medium.at_speed(fraction * medium.slowest_speed()).unwrap()
    })
}

/// Often zero or a small whole number, so that sums of modes cancel and coincide.
fn rate() -> impl Strategy<Value = f64> {
    prop_oneof![2 => -2.0..2.0, 1 => (-2..=2).prop_map(f64::from)]
}

fn waves(
    k: impl Strategy<Value = f64>,
    omega: impl Strategy<Value = f64>,
) -> impl Strategy<Value = Vec<Wave>> {
    vec(
        (0.05..0.5, k, omega, 0.0..TAU).prop_map(|(a, k, omega, phase)| cosine(a, k, omega, phase)),
        1..=3,
    )
}

/// The speed along the front below which a wave radiates nothing.
fn sonic_speed(crack: &Crack) -> f64 {
    (crack.medium().slowest_speed().powi(2) - crack.speed().powi(2)).sqrt()
}

/// δG⁽¹⁾ and δG⁽²⁾ by the closed forms, and by the recursion.
fn both_routes(crack: &Crack, waves: &[Wave], z: f64, t: f64) -> [Vec<f64>; 2] {
    [
        second_order_terms(crack, waves, z, t).unwrap().to_vec(),
        terms(crack, waves, 2, z, t),
    ]
}

fn terms(crack: &Crack, waves: &[Wave], order: usize, z: f64, t: f64) -> Vec<f64> {
    Series::new(crack, waves, order)
        .unwrap()
        .terms(z, t)
        .unwrap()
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (n, (found, expected)) in (1..).zip(found.iter().zip(expected)) {
        let allowed = tolerance * found.abs().max(expected.abs()).max(1.0);
        let is_close = (found - expected).abs() <= allowed && allowed.is_finite();
        assert!(is_close, "order {n}: {found} is not {expected}");
    }
}

/// (8), (9) and (19), in which `p` is 1/2α, ½ and P₁(0).
fn quasi_static(p: f64, waves: &[Wave], z: f64) -> [f64; 2] {
    let modes = || {
        waves
            .iter()
            .flat_map(Wave::modes)
            .map(|mode| (mode.k, mode.at(z, 0.0)))
    };
    let first: Complex64 = modes().map(|(k, f)| -2.0 * p * k.abs() * f).sum();
    let bracket = |k1: f64, k2: f64| {
        (k1 + k2).abs() * (k1.abs() + k2.abs()) - (k1 + k2).powi(2) + k1 * k2 + (k1 * k2).abs()
    };
    let second: Complex64 = modes()
        .flat_map(|(k1, f1)| modes().map(move |(k2, f2)| p * p * bracket(k1, k2) * f1 * f2))
        .sum();
    [first.re, second.re]
}

/// What the terms leave of g(V + `speed_change`)/g(V).
fn two_dimensional_remainder(crack: &Crack, speed_change: f64, terms: &[f64]) -> f64 {
    let log_g = crack.medium().log_g(crack.speed() + speed_change);
    let exact = log_g.unwrap().exp() / crack.g();
    (1.0 + terms.iter().sum::<f64>() - exact).abs()
}

proptest! {
    #![proptest_config(crate::testing::seeded(24))]

    #[test]
    fn the_closed_forms_and_the_recursion_agree(crack in crack(), waves in waves(rate(), rate()), z in -5.0..5.0f64, t in -5.0..5.0f64) {
        let [closed, recursive] = both_routes(&crack, &waves, z, t);
        assert_close(&recursive, &closed, 1e-11);
    }

    #[test]
    fn g_is_real(crack in crack(), waves in waves(rate(), rate()), z in -5.0..5.0f64, t in -5.0..5.0f64) {
        let mut terms = Series::new(&crack, &waves, 5).unwrap().complex_terms(z, t);
        terms.extend(second_order::complex_terms(&crack, &waves, z, t).unwrap());
        for term in terms {
            prop_assert!(term.im.abs() < 1e-9 * term.norm().max(1.0), "{term}");
        }
    }

    #[test]
    fn a_static_front_has_the_quasi_static_limit(crack in crack(), waves in waves(rate(), Just(0.0)), z in -5.0..5.0f64, t in -5.0..5.0f64) {
        let p = match crack.medium().model() {
            Model::Scalar => 0.5 / (1.0 - crack.speed().powi(2)).sqrt(),
            Model::ModeOne => crack.p1(0.0).unwrap().re,
        };
        for found in both_routes(&crack, &waves, z, t) {
            assert_close(&found, &quasi_static(p, &waves, z), 1e-12);
        }
    }

    #[test]
    fn the_theories_agree_as_the_crack_comes_to_rest(nu in -0.9..0.49f64, waves in waves(rate(), Just(0.0)), z in -5.0..5.0f64) {
        let scalar = terms(&Medium::scalar().at_speed(0.0).unwrap(), &waves, 5, z, 0.0);
        assert_close(&scalar[..2], &quasi_static(0.5, &waves, z), 1e-12);
        for speed in [0.0, 1e-7] {
            assert_close(&terms(&Medium::mode_one(nu).unwrap().at_speed(speed).unwrap(), &waves, 5, z, 0.0), &scalar, 1e-10);
        }
    }

    #[test]
    fn a_straight_front_gives_g_at_its_own_speed(crack in crack(), waves in waves(Just(0.0), rate()), t in -5.0..5.0f64) {
        let f_t = |waves: &[Wave]| -> f64 { waves.iter().map(|wave| -wave.amplitude() * wave.omega() * (wave.omega() * t + wave.phase()).sin()).sum() };
        // g′/g = 2π₁ and g″/2g = 2π₁² + Vπ₂.
        let (x, pi1) = (f_t(&waves), crack.pi1());
        for found in both_routes(&crack, &waves, 0.7, t) {
            assert_close(&found, &[2.0 * pi1 * x, (2.0 * pi1 * pi1 + crack.speed() * crack.pi2()) * x * x], 1e-11);
        }
        // With |f_t| at most a tenth of the way to c, each order gains a digit.
        let room = crack.medium().slowest_speed() - crack.speed();
        let scale = 0.1 * room / waves.iter().map(|wave| wave.amplitude() * wave.omega().abs()).sum::<f64>().max(0.01);
        let small: Vec<_> = waves.iter().map(|wave| cosine(scale * wave.amplitude(), 0.0, wave.omega(), wave.phase())).collect();
        let terms = terms(&crack, &small, 7, 0.7, t);
        for order in 1..=7 {
            let bound = 2.0 * (f_t(&small).abs() / room).powi(order as i32 + 1) + 1e-12;
            prop_assert!(two_dimensional_remainder(&crack, f_t(&small), &terms[..order]) < bound, "order {order}");
        }
    }

    #[test]
    fn a_travelling_wave_follows_20_to_22(crack in crack(), k in 0.2..3.0f64, fraction in 0.0..0.999f64, z in -5.0..5.0f64, t in -5.0..5.0f64) {
        let (speed, v): (f64, f64) = (crack.speed(), fraction * sonic_speed(&crack));
        let phase: f64 = k * (z - v * t);
        let (sin, cos) = (2.0 * phase).sin_cos();
        let expected = if crack.medium().model() == Model::Scalar {
            let alpha2 = 1.0 - speed * speed;
            let root = (alpha2 - v * v).sqrt();
            [-k * root / alpha2 * phase.cos(), k * k * (root * root / 4.0 * cos - root * speed * v / 2.0 * sin) / (alpha2 * alpha2)]
        } else {
            let (p1, p2) = (crack.p1(v).unwrap().re, crack.p2(v).unwrap().re);
            [-2.0 * k * p1 * phase.cos(), k * k * (p1 * p1 * cos - 0.5 * speed * v * p2 * sin)]
        };
        for found in both_routes(&crack, &[cosine(1.0, k, -k * v, 0.0)], z, t) {
            assert_close(&found, &expected, 1e-11);
        }
    }

    /// (21) and (22) hold only below √(c² − V²). This is their form at every phase velocity.
    #[test]
    fn a_fast_travelling_wave_lags_and_shifts_the_mean(crack in crack(), fraction in 1.001..3.0f64, z in -5.0..5.0f64) {
        let v = fraction * sonic_speed(&crack);
        let (p1, p2) = (crack.p1(-v).unwrap(), crack.p2(-v).unwrap());
        let harmonic = (p1 * p1 + 0.5 * Complex64::I * crack.speed() * v * p2) * Complex64::cis(2.0 * z);
        let mean = 0.5 * crack.speed() * v * p2.im + p1.im * p1.im;
        let waves = [cosine(1.0, 1.0, -v, 0.0)];
        for found in both_routes(&crack, &waves, z, 0.0) {
            assert_close(&found, &[-2.0 * (p1 * Complex64::cis(z)).re, harmonic.re + mean], 1e-11);
        }
        assert_close(&Series::new(&crack, &waves, 2).unwrap().means(), &[0.0, mean], 1e-11);
    }

    #[test]
    fn adding_a_constant_changes_no_order(crack in crack(), waves in waves(rate(), rate()), constant in 0.1..0.5f64, z in -5.0..5.0f64) {
        // `Series::new` would leave the constant out.
        let shifted: Vec<_> = waves.iter().chain([&cosine(constant, 0.0, 0.0, 0.0)]).flat_map(Wave::modes).collect();
        let found = Series::on_modes(&crack, &shifted, 5).unwrap().terms(z, 0.3).unwrap();
        assert_close(&found, &terms(&crack, &waves, 5, z, 0.3), 1e-8);
    }

    #[test]
    fn a_steady_subsonic_front_keeps_the_mean(crack in crack(), fraction in -0.95..0.95f64, shape in vec((0.02..0.15, 0.0..TAU), 1..=3)) {
        let v = fraction * sonic_speed(&crack);
        // With few digits in v, multiples of it are exact, and the harmonics resonate.
        let v: f64 = (v * 1024.0).trunc() / 1024.0;
        let waves: Vec<_> = (1..).map(f64::from).zip(shape).map(|(k, (a, phase))| cosine(a, k, -k * v, phase)).collect();
        assert_close(&Series::new(&crack, &waves, 6).unwrap().means(), &[0.0; 6], 1e-9);
    }

    #[test]
    fn a_subsonic_kernel_is_symmetric_in_its_modes_and_minus_their_sum(crack in crack(), draws in vec((0.3..1.0f64, any::<bool>(), -1.0..1.0f64), 5)) {
        for order in 1..=5 {
            let mut modes: Vec<[f64; 2]> = draws[..order].iter().map(|&(k, flip, omega)| [if flip { -k } else { k }, omega]).collect();
            // Every partial sum must be subsonic too.
            let sum = |modes: &[[f64; 2]], subset: usize, part: usize| -> f64 { (0..order).filter(|bit| subset >> bit & 1 == 1).map(|bit| modes[bit][part]).sum() };
            let fastest = (1..1 << order).map(|subset| (sum(&modes, subset, 1) / sum(&modes, subset, 0)).abs()).fold(0.0, f64::max);
            modes.iter_mut().for_each(|mode| mode[1] *= 0.9 * sonic_speed(&crack) / fastest);
            let expected = kernel_at_modes(&crack, &modes).unwrap();
            modes[0] = [0, 1].map(|part| -sum(&modes, (1 << order) - 1, part));
            let found = kernel_at_modes(&crack, &modes).unwrap();
            prop_assert!(relative_eq!(found, expected, epsilon = 1e-9, max_relative = 1e-9), "order {order}: {found} is not {expected}");
        }
    }

    #[test]
    fn the_kernel_summed_over_modes_is_the_term(crack in crack(), k in rate(), omega in rate(), z in -5.0..5.0f64) {
        let wave = cosine(0.4, k, omega, 1.0);
        let choices = (0..8).map(|signs: usize| [0, 1, 2].map(|bit| wave.modes()[signs >> bit & 1]));
        let sum: Complex64 = choices.map(|modes| kernel_at_modes(&crack, &modes.map(|mode| [mode.k, mode.omega])).unwrap() * modes.iter().map(|mode| mode.at(z, 0.2)).product::<Complex64>()).sum();
        assert_close(&[sum.re], &terms(&crack, &[wave], 3, z, 0.2)[2..], 1e-11);
    }
}

#[test]
fn a_static_cosine_has_the_known_third_and_fourth_orders() {
    let (crack, z) = (Medium::scalar().at_speed(0.0).unwrap(), 0.8f64);
    let found = terms(&crack, &[cosine(1.0, 1.0, 0.0, 0.0)], 4, z, 0.0);
    let cos = |n: f64| (n * z).cos();
    let third = cos(1.0) / 4.0 - cos(3.0) / 8.0;
    let fourth = (3.0 * cos(4.0) - 5.0 * cos(2.0)) / 64.0;
    assert_close(&found[2..], &[third, fourth], 1e-14);
}

#[test]
fn order_16_keeps_ten_digits_at_a_slope_of_one() {
    // δG⁽¹⁶⁾ on f = cos z at z = 0.4, from the recursion in exact fractions.
    const EXACT: f64 = 0.001_304_909_893_535_6;
    for medium in [Medium::scalar(), Medium::mode_one(0.3).unwrap()] {
        let crack = medium.at_speed(0.0).unwrap();
        let found = terms(&crack, &[cosine(1.0, 1.0, 0.0, 0.0)], 16, 0.4, 0.0);
        assert_close(&found[15..], &[EXACT], 1e-10);
    }
}

#[test]
fn modes_may_land_on_a_branch_point() {
    // At V = 0.6 the scalar branch point is s = 0.8: here it is a wave's, and a sum's.
    let crack = Medium::scalar().at_speed(0.6).unwrap();
    let waves = [(1.0, 0.8), (2.0, 1.0), (3.0, 3.0)].map(|(k, omega)| cosine(0.1, k, omega, 0.3));
    let [closed, recursive] = both_routes(&crack, &waves, 0.4, 0.9);
    assert_close(&recursive, &closed, 1e-12);
    assert_close(&terms(&crack, &waves[..1], 2, 0.4, 0.9), &[0.0; 2], 1e-7);
}

#[test]
fn decimal_wavenumbers_cancel_exactly() {
    let crack = Medium::scalar().at_speed(0.3).unwrap();
    let means = |ks: [f64; 3], a: f64| {
        let waves = ks.map(|k| cosine(a, k, 2.0 * k, 1.0));
        Series::new(&crack, &waves, 3).unwrap().means()
    };
    let expected = means([1.0, 2.0, 3.0], 0.1);
    assert!(expected[2].abs() > 1e-4);
    assert_close(&means([0.1, 0.2, 0.3], 1.0), &expected, 1e-12);
}

#[test]
fn the_rounding_estimate_follows_the_true_error() {
    // A constant changes nothing, so all that it does change is rounding.
    let crack = Medium::mode_one(0.3).unwrap().at_speed(0.3).unwrap();
    let waves = [cosine(0.1, 1.0, 0.3, 0.0), cosine(8.0, 0.0, 0.0, 0.0)];
    let noisy =
        Series::on_modes(&crack, waves.map(|wave| wave.modes()).as_flattened(), 12).unwrap();
    let clean = Series::new(&crack, &waves, 12).unwrap();
    let sum = |series: &Series, z| series.terms(z, 0.0).unwrap().iter().sum::<f64>();
    let error = (0..20)
        .map(|z| (sum(&noisy, z.into()) - sum(&clean, z.into())).abs())
        .fold(0.0, f64::max);
    assert!(error > 1e-12 && clean.rounding_error() < 1e-14, "{error}");
    assert!(
        (0.1..100.0).contains(&(noisy.rounding_error() / error)),
        "{} for {error}",
        noisy.rounding_error()
    );
}

#[test]
fn a_diverging_series_warns_even_at_low_order() {
    let crack = Medium::scalar().at_speed(0.3).unwrap();
    let series = Series::new(&crack, &[cosine(2.0, 1.0, 0.0, 0.0)], 2).unwrap();
    assert!(matches!(series.warnings()[..], [Diverges(0.3, 1.0..)]));
}
