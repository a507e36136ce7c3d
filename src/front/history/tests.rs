use std::f64::consts::{PI, TAU};

use super::*;
use crate::evidence::{SWITCHED_ON_ERROR, second_order_terms, switched_on_terms};
use crate::front::Wave;
use crate::kernel::Medium;
use crate::numerics::gauss;

fn cracks() -> [Crack; 2] {
    [Medium::scalar(), Medium::mode_one(0.3).unwrap()].map(|medium| medium.at_speed(0.35).unwrap())
}

fn sample(points: usize, dz: f64, times: usize, dt: f64, f: impl Fn(f64, f64) -> f64) -> History {
    let value = |i: usize| f((i % points) as f64 * dz, (i / points) as f64 * dt);
    History::new((0..points * times).map(value).collect(), points, dz, dt).unwrap()
}

fn periodic(points: usize, times: usize, dt: f64, f: impl Fn(f64, f64) -> f64) -> History {
    sample(points, TAU / points as f64, times, dt, f)
}

fn distance(left: &[f64], right: impl IntoIterator<Item = f64>) -> f64 {
    let gaps = left.iter().zip(right).map(|(a, b)| (a - b).abs());
    gaps.fold(0.0, f64::max)
}

fn waves(list: &[[f64; 4]]) -> Vec<Wave> {
    let wave = |&[a, k, omega, phase]: &[f64; 4]| Wave::new(a, k, omega, phase).unwrap();
    list.iter().map(wave).collect()
}

#[test]
fn waves_in_every_regime_agree_with_the_frequency_domain() {
    let fronts = [
        waves(&[
            [0.5, 1.0, -0.3, 0.3],
            [0.2, 2.0, 0.1, 1.0],
            [0.3, 0.0, 0.2, 0.0],
        ]),
        waves(&[[0.6, 1.0, 1.4, 0.3]]),
        waves(&[[0.2, 1.0, -2.6, 0.0], [0.5, 1.0, 0.2, 2.0]]),
    ];
    for crack in cracks() {
        for waves in &fronts {
            let found = switched_on_terms(&crack, waves, 0.7, 1.1).unwrap();
            let exact = second_order_terms(&crack, waves, 0.7, 1.1).unwrap();
            assert!(
                distance(&found, exact) < SWITCHED_ON_ERROR / 4.0,
                "{crack:?}: {found:?}, {exact:?}"
            );
        }
    }
}

#[test]
fn a_shape_that_was_always_held_is_exact_on_any_grid() {
    for crack in cracks() {
        for (points, times) in [(1, 1), (2, 2), (3, 1), (4, 3), (5, 5), (7, 31), (12, 7)] {
            let top = (points / 2) as f64;
            // Products of the shortest wave would alias, and on an even grid only its cosine is seen.
            let waves = waves(&[[0.1, top, 0.0, 0.0], [0.2, (top - 1.0).max(0.0), 0.0, 1.0]]);
            let height = |z: f64, w: &Wave| w.amplitude() * (w.k() * z + w.phase()).cos();
            let f = |z, _| 1e3 + waves.iter().map(|w| height(z, w)).sum::<f64>();
            let rate = periodic(points, times, 50.0, f)
                .release_rate(&crack)
                .unwrap();
            for index in 0..points * times {
                let z = TAU * index as f64 / points as f64;
                let exact = second_order_terms(&crack, &waves, z, 0.0).unwrap();
                let found = [rate.dg1()[index], rate.dg2()[index]];
                assert!(distance(&found, exact) < 1e-11, "{points} × {times}");
            }
        }
    }
}

/// H⁽¹⁾ on f = shape(t) cos z with shape(0) = 0, by quadrature of A₁.
fn h1_by_quadrature(crack: &Crack, shape: impl Fn(f64) -> f64, t: f64) -> f64 {
    let panels = (t / 4.0).ceil() as usize;
    let width = t / panels as f64;
    let mut sum = 0.0;
    for panel in 0..panels {
        for (x, weight) in gauss::rule::<f64>() {
            let lag = width * (panel as f64 + x);
            sum += weight * width * crack.a1(1.0, lag).unwrap() * shape(t - lag);
        }
    }
    -2.0 * sum
}

#[test]
fn the_kernel_need_not_be_resolved_by_the_samples() {
    for crack in cracks() {
        for (dt, times) in [
            (0.01, 9),
            (3.0, 2),
            (3.0, 4),
            (9.0, 12),
            (400.0, 7),
            (2e4, 3),
        ] {
            let shape = |t: f64| (t / dt / times as f64).powi(times.min(6) as i32 - 1);
            let history = periodic(4, times, dt, |z, t| shape(t) * z.cos());
            let rate = history.release_rate(&crack).unwrap();
            for time in 1..times {
                let exact = h1_by_quadrature(&crack, shape, time as f64 * dt);
                assert!((rate.h1()[4 * time] - exact).abs() < 1e-8, "{dt}, {time}");
            }
        }
    }
}

#[test]
fn a_very_slow_front_is_quasi_static() {
    for crack in cracks() {
        let history = periodic(8, 12, 1e12, |z, t| 0.1 * (t / 8e12).sin() * z.cos());
        let rate = history.release_rate(&crack).unwrap();
        let held = waves(&[[0.1 * (11f64 / 8.0).sin(), 1.0, 0.0, 0.0]]);
        let exact = second_order_terms(&crack, &held, 0.0, 0.0).unwrap();
        assert!(distance(&[rate.dg1()[88], rate.dg2()[88]], exact) < 1e-9);
    }
}

/// The greatest error in δG⁽¹⁾ and δG⁽²⁾, both ends included, against a far finer record.
fn error(crack: &Crack, duration: f64, steps: usize, f: impl Fn(f64, f64) -> f64) -> f64 {
    const FINE: usize = 1280;
    let [coarse, fine] = [steps, FINE].map(|steps| {
        let history = periodic(6, steps + 1, duration / steps as f64, &f);
        history.release_rate(crack).unwrap()
    });
    let gap = |n: usize| {
        let rows = fine.dg[n].chunks(6).step_by(FINE / steps);
        distance(&coarse.dg[n], rows.flatten().copied())
    };
    gap(0).max(gap(1))
}

#[test]
fn the_error_is_of_sixth_order_up_to_both_ends() {
    for crack in cracks() {
        let f = |z: f64, t: f64| 0.3 * (z - 0.7 * t).cos() + 0.2 * (2.0 * z + 0.9 * t).sin();
        let [coarse, fine] = [40, 80].map(|steps| error(&crack, 6.0, steps, f));
        assert!(coarse / fine > 45.0 && fine < 1e-6, "{coarse:e}, {fine:e}");
    }
}

#[test]
fn the_ringing_after_an_abrupt_start_is_followed_between_samples() {
    for crack in cracks() {
        let f = |z: f64, t: f64| 0.3 * (2.0 * z + 0.02 * t).cos();
        let error = error(&crack, 30.0, 10, f);
        assert!(error < 1e-7, "{error:e}");
    }
}

#[test]
fn mirrors_double_the_period() {
    let f = |z: f64, t: f64| 0.1 * (0.5 * t).sin() * z.cos() + 0.02 * (2.0 * z).cos();
    for crack in cracks() {
        for (boundary, points, shift) in [
            (Boundary::Mirror, 9, 0.0),
            (Boundary::MirrorOutside, 8, 0.5),
        ] {
            let shifted = |z: f64, t| f(z + shift * PI / 8.0, t);
            let half = sample(points, PI / 8.0, 20, 0.2, shifted);
            assert_eq!(half.smoother_mirror(), boundary);
            assert_eq!(half.warnings(&crack), [HistoryWarning::EndsDoNotMeet]);
            let half = half.with_boundary(boundary);
            assert_eq!(half.warnings(&crack), []);
            let whole = periodic(16, 20, 0.2, shifted).release_rate(&crack).unwrap();
            let expected = whole
                .dg2()
                .chunks(16)
                .flat_map(|row| row[..points].to_vec());
            assert!(distance(half.release_rate(&crack).unwrap().dg2(), expected) < 1e-14);
        }
    }
}

#[test]
fn good_data_draws_no_warning() {
    let [crack, _] = cracks();
    for points in [1, 4, 5, 6, 7, 8, 9, 16, 33, 256] {
        for phase in [0.0, 0.4, 1.0, 1.5, 2.5] {
            let wave = |z: f64, t: f64| 5.0 + 0.2 * (z - 0.5 * t + phase).cos();
            for (times, dt) in [(1, 1.0), (5, 0.2), (40, 1.0)] {
                assert_eq!(
                    periodic(points, times, dt, wave).warnings(&crack),
                    [],
                    "{points}"
                );
            }
            let straight = periodic(points, 9, 1.0, |z, t| 0.1 * t + (z + 1.0) - z);
            assert_eq!(straight.warnings(&crack), []);
        }
    }
    for centre in [0.0, 0.05, 0.1, 3.0, 6.1] {
        let bump = |z: f64, _| 0.05 * (25.0 * ((z - centre).cos() - 1.0)).exp();
        assert_eq!(periodic(64, 3, 1.0, bump).warnings(&crack), []);
    }
}

#[test]
fn each_fault_draws_its_own_warning() {
    use HistoryWarning::*;
    let [crack, _] = cracks();
    let of = |f: fn(f64, f64) -> f64| periodic(32, 20, 0.5, f).warnings(&crack);
    let short = of(|z, _| 1e-3 * (14.0 * z).cos());
    assert!(matches!(short[..], [CoarseInSpace(_)]));
    let quick = of(|z, t| 1e-3 * (z - 4.0 * t).cos());
    assert!(matches!(quick[..], [CoarseInTime(_)]));
    assert!(matches!(of(|z, _| 0.8 * z.sin())[..], [Steep { .. }]));
    assert!(matches!(of(|_, t| 0.35 * t)[..], [Unsteady { .. }]));
    assert_eq!(of(|z, _| 0.01 * z), [EndsDoNotMeet]);
    let arch = of(|z, _| 0.01 * z * (z - TAU * 31.0 / 32.0));
    assert_eq!(arch, [EndsDoNotMeet]);
    let closed = of(|z, t| 0.01 * (z * 32.0 / 31.0 - 0.3 * t).sin());
    assert_eq!(closed, [EndRepeated]);
    let brief = periodic(8, 3, 0.1, |z, t| 0.01 * (z - t).cos());
    assert_eq!(brief.warnings(&crack), [FewTimes(3)]);
}

#[test]
fn bad_samples_are_refused() {
    use HistoryError::*;
    let zeros = |count, points, dt| History::new(vec![0.0; count], points, 1.0, dt);
    assert!(matches!(zeros(0, 0, 1.0), Err(Shape { .. })));
    assert!(matches!(zeros(5, 0, 1.0), Err(Shape { .. })));
    assert!(matches!(zeros(4, 2, -1.0), Err(Spacing { .. })));
    let gap = History::new(vec![0.0, 0.0, f64::NAN, 0.0], 2, 1.0, 1.0);
    assert_eq!(gap, Err(NotFinite { row: 1, column: 0 }));
    let huge = periodic(4, 3, 1.0, |z, _| 1e300 * z.cos());
    assert_eq!(huge.release_rate(&cracks()[0]), Err(Overflow));
}
