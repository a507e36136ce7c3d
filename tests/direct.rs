//! The direct solver, as a library and as `crackfront release-rate --method direct`.

mod common;
mod direct_cases;
mod tabular;

use crackfront::front::{Direct, DirectError, Series, Wave};
use crackfront::kernel::Medium;
use direct_cases::{Setting, cosine, largest_difference, period, relative_error};
use tabular::{number, rows, run};

fn wave(amplitude: f64, k: f64, omega: f64, phase: f64) -> Wave {
    Wave::new(amplitude, k, omega, phase).unwrap()
}

fn g(direct: &Direct, z: f64, t: f64) -> f64 {
    direct.release_rate(z, t).unwrap().value()
}

/// Asserts that two solutions agree within the sum of their errors.
#[track_caller]
fn assert_agree(left: &Direct, right: &Direct, what: &str) {
    for z in period() {
        let difference = (g(left, z, 0.0) - g(right, z, 0.0)).abs();
        assert!(
            difference <= left.error() + right.error(),
            "{what}: {difference:e} at z = {z}"
        );
    }
}

#[test]
fn the_error_covers_the_difference_from_the_series() {
    let ratios = [
        None,
        Some(-0.99),
        Some(-0.4),
        Some(0.0),
        None,
        Some(0.3),
        Some(0.4999),
    ];
    let shapes: [&[f64]; 4] = [&[1.0], &[1.0, 2.0], &[2.0, -3.0], &[-1.0, 5.0]];
    let mut random = fastrand::Rng::with_seed(4);
    for case in 0..28 {
        let nu = ratios[case % ratios.len()];
        let limit = Setting {
            nu,
            speed: 0.0,
            velocity: 0.0,
        }
        .crack()
        .medium()
        .slowest_speed();
        let pace: f64 = [0.2, 0.6, 0.9, 0.99][random.usize(..4)];
        let (across, along) = (3.1 * (random.f64() - 0.5)).sin_cos();
        let setting = Setting {
            nu,
            speed: limit * pace * along,
            velocity: limit * pace * across,
        };
        let shape = shapes[case % shapes.len()];
        let slope = [1e-8, 1e-3, 0.05, 0.12][random.usize(..4)] * (1.0 - pace * pace).sqrt();
        let part = |k: &f64| {
            wave(
                slope / k / shape.len() as f64,
                *k,
                -k * setting.velocity,
                6.0 * random.f64(),
            )
        };
        let (crack, waves) = (setting.crack(), shape.iter().map(part).collect::<Vec<_>>());
        for tolerance in [1e-2, 1e-6, 1e-10] {
            let direct = Direct::with_tolerance(&crack, &waves, tolerance).unwrap();
            let (difference, doubt) = largest_difference(&direct, &crack, &waves, 14);
            let report = format!(
                "{crack:?}, {waves:?}: {difference:e}, {:e}, {doubt:e}",
                direct.error()
            );
            assert!(direct.error() <= tolerance && doubt < 1e-12, "{report}");
            assert!(difference <= direct.error() + doubt, "{report}");
        }
    }
}

#[test]
fn the_error_covers_the_difference_from_a_finer_solution_where_the_series_diverges() {
    let cases = [
        (None, 0.0, 0.0, 1.5),
        (None, 0.99, 0.0, 0.2),
        (Some(0.3), 0.6, 0.66, 0.5),
        (Some(-0.5), 0.5, -0.2, 1.0),
    ];
    for (nu, speed, velocity, slope) in cases {
        let (crack, waves) = (
            Setting {
                nu,
                speed,
                velocity,
            }
            .crack(),
            cosine(slope, velocity),
        );
        let finest = Direct::with_tolerance(&crack, &waves, 1e-9).unwrap();
        for tolerance in [1e-2, 1e-4, 1e-6] {
            let direct = Direct::with_tolerance(&crack, &waves, tolerance).unwrap();
            assert!(direct.error() > 10.0 * finest.error());
            assert_agree(&direct, &finest, &format!("{crack:?}, {waves:?}"));
        }
    }
}

#[test]
fn twelve_digits_are_reached_at_a_slope_of_one_fifth() {
    for nu in [None, Some(0.3)] {
        let (crack, waves) = (
            Setting {
                nu,
                speed: 0.4,
                velocity: 0.3,
            }
            .crack(),
            cosine(0.2, 0.3),
        );
        let direct = Direct::with_tolerance(&crack, &waves, 1e-12).unwrap();
        let (difference, _) = largest_difference(&direct, &crack, &waves, 24);
        assert!(difference <= direct.error(), "{nu:?}: {difference:e}");
    }
}

/// The series in A diverges past A = ±i. With A = 2w/(1 − w²) it becomes one in w that converges at A = 1.
#[test]
fn a_slope_of_one_meets_the_resummed_series() {
    const ORDER: usize = 20;
    let w = 2_f64.sqrt() - 1.0;
    let weight = |n: usize| {
        let (mut term, mut sum) = ((2.0 * w).powi(n as i32), 0.0);
        for j in 0..=(ORDER - n) / 2 {
            sum += term;
            term *= w * w * (n + j) as f64 / (j + 1) as f64;
        }
        sum
    };
    for (nu, speed, velocity, bound) in [(None, 0.0, 0.0, 5e-8), (Some(0.3), 0.3, 0.2, 2e-6)] {
        let (crack, waves) = (
            Setting {
                nu,
                speed,
                velocity,
            }
            .crack(),
            cosine(1.0, velocity),
        );
        let (direct, series) = (
            Direct::new(&crack, &waves).unwrap(),
            Series::new(&crack, &waves, ORDER).unwrap(),
        );
        assert!(direct.error() < 1e-10);
        for z in period() {
            let terms = (1..).zip(series.terms(z, 0.0).unwrap());
            let difference =
                1.0 + terms.map(|(n, term)| weight(n) * term).sum::<f64>() - g(&direct, z, 0.0);
            assert!(
                difference.abs() < bound,
                "{nu:?}: {difference:e} at z = {z}"
            );
        }
    }
}

/// In the scalar theory, motion only stretches x by 1/√(1 − V²), and travel only stretches z likewise.
#[test]
fn a_moving_scalar_crack_is_a_steeper_one_at_rest() {
    let solve = |speed, velocity, slope| {
        Direct::new(
            &Medium::scalar().at_speed(speed).unwrap(),
            &cosine(slope, velocity),
        )
        .unwrap()
    };
    let at_rest = solve(0.0, 0.0, 1.0);
    assert_agree(&solve(0.96, 0.0, 0.28), &at_rest, "running");
    assert_agree(&solve(0.0, 0.8, 1.0 / 0.6), &at_rest, "travelling");
}

#[test]
fn one_front_has_one_g_however_it_is_written() {
    let crack = Medium::mode_one(0.25).unwrap().at_speed(0.45).unwrap();
    let solve = |waves: &[Wave]| Direct::new(&crack, waves).unwrap();
    let plain = solve(&[wave(0.4, 1.0, -0.3, 0.5)]);
    assert_agree(&solve(&[wave(0.4, -1.0, 0.3, -0.5)]), &plain, "k < 0");
    let parts = [
        wave(0.7, 1.0, -0.3, 0.5),
        wave(-0.3, -1.0, 0.3, -0.5),
        wave(1e9, 0.0, 0.0, 1.0),
        wave(0.0, 2.5, 9.0, 0.0),
    ];
    assert_agree(&solve(&parts), &plain, "in parts, with an offset");
    for length in [1e-200, 7.0, 1e200] {
        let scaled = solve(&[wave(0.4 * length, 1.0 / length, -0.3 / length, 0.5)]);
        let difference = g(&scaled, 2.0 * length, 5.0 * length) - g(&plain, 0.5, 0.0);
        assert!(difference.abs() < 1e-12, "{length}: {difference:e}");
    }
}

#[test]
fn wavenumbers_typed_to_ten_digits_are_commensurate_and_the_error_allows_for_it() {
    let crack = Medium::scalar().at_speed(0.2).unwrap();
    let waves = [
        wave(0.03, 2.094395102, 0.0, 0.0),
        wave(0.02, 4.188790205, 0.0, 1.0),
    ];
    let (direct, series) = (
        Direct::new(&crack, &waves).unwrap(),
        Series::new(&crack, &waves, 16).unwrap(),
    );
    for z in [0.3, 41.0, 1000.0] {
        let found = direct.release_rate(z, 0.0).unwrap();
        let difference = 1.0 + series.terms(z, 0.0).unwrap().iter().sum::<f64>() - found.value();
        assert!(
            difference.abs() <= found.error(),
            "{difference:e} at z = {z}"
        );
    }
    for z in [1e7, f64::INFINITY, f64::NAN] {
        assert_eq!(direct.release_rate(z, 0.0), Err(DirectError::Phase));
    }
}

#[test]
fn the_manuals_table_of_slopes_is_right() {
    let manual = include_str!("../docs/computing/release-rate.md");
    let (_, table) = manual.split_once("| Order 1 |").unwrap();
    for setting in Setting::tabulated() {
        let row = table
            .lines()
            .find_map(|line| line.strip_prefix(&setting.cells()))
            .unwrap();
        let slopes: Vec<f64> = row
            .split_terminator('|')
            .map(|cell| cell.trim().parse().unwrap())
            .collect();
        assert_eq!(slopes.len(), 3);
        for (order, slope) in [1, 2, 4].into_iter().zip(slopes) {
            let [within, beyond] =
                [slope, slope + 0.01].map(|slope| relative_error(&setting, slope, order));
            assert!(
                within <= 0.01 && beyond > 0.01,
                "{} order {order}",
                setting.cells()
            );
        }
    }
}

#[test]
fn the_command_prints_g_and_an_error_that_covers_the_series() {
    let front = "release-rate --model mode1 --nu 0.2 --speed 0:0.4:2 --wave 0.1,1,-0.3 --wave 0.02,-2,0.6,1 --z -1:5:4 --t 0:2:2";
    let solved = run(&format!("{front} --method direct"));
    assert!(
        solved
            .stderr
            .lines()
            .all(|line| line.contains("is start:stop:count")),
        "{}",
        solved.stderr
    );
    let printed = solved.succeeds();
    assert!(printed.starts_with("V,z,t,G,error\n"));
    let (direct, series) = (
        rows(&printed),
        rows(&run(&format!("{front} --method series --order 18")).succeeds()),
    );
    assert_eq!(direct.len(), 16);
    for (direct, series) in direct.iter().zip(&series) {
        assert!(number(direct, "error") <= 1e-10);
        assert!((number(direct, "G") - number(series, "G")).abs() <= number(direct, "error"));
    }
}

#[test]
fn a_straight_front_has_g_of_exactly_one() {
    for waves in ["0,1,5", "3,0,0", "0.2,1,0.1 --wave -0.2,1,0.1"] {
        let printed = run(&format!(
            "release-rate --method direct --speed 0.6 --wave {waves}"
        ))
        .succeeds();
        assert!(printed.starts_with("z,t,G,error\n"));
        let row = &rows(&printed)[0];
        assert_eq!([number(row, "G"), number(row, "error")], [1.0, 0.0]);
    }
}

#[test]
fn a_front_outside_the_scope_is_refused_with_the_reason() {
    for (flags, cause) in [
        ("--speed 0.6 --wave 0.1,1,0.8", "not subsonic"),
        ("--speed 0.6 --wave 0.1,1e-300,1e300", "not subsonic"),
        ("--speed 0:0.9:4 --wave 0.1,1,0.5", "not subsonic"),
        (
            "--model mode1 --speed 0.6 --wave 0.1,1,0.75",
            "slowest wave speed, 0.927",
        ),
        (
            "--model mode1 --nu 0.4:-0.9:3 --speed 0.5 --wave 0.1,1,0.6",
            "not subsonic",
        ),
        (
            "--speed 0.3 --wave 0.1,1,0 --wave 0.1,0,1",
            "wave 2 has k = 0",
        ),
        (
            "--speed 0.3 --wave 1,0,0 --wave 0.1,1,0.2 --wave 0.1,2,0.2",
            "waves 2 and 3 travel at different phase velocities",
        ),
        (
            "--speed 0.3 --wave 0.1,1,0.2 --wave 0.1,-1,0.2",
            "-0.2 and 0.2",
        ),
        (
            "--speed 0.3 --wave 0.1,1,0 --wave 0.1,1.4142135623731,0",
            "not commensurate",
        ),
        (
            "--speed 0.3 --wave 0.1,1,0 --wave 1e-4,257,0",
            "at most 256",
        ),
        ("--speed 0.3 --wave 0.1,1,0 --z 1e15", "too large"),
        ("--speed 0.3 --wave 0.1,1,0 --tolerance 0", "positive"),
        ("--speed 0.3 --wave 0.1,1,0 --tolerance nan", "positive"),
        ("--speed 0.3 --front history.csv", "needs --wave"),
    ] {
        let refusal = run(&format!("release-rate --method direct {flags}"));
        refusal.is_refused_with(cause);
        assert_eq!(refusal.stdout, "", "{flags}");
    }
    run("release-rate --speed 0.3 --wave 0.1,1,0 --tolerance 1e-3")
        .is_refused_with("needs --method direct");
}

#[test]
fn no_number_is_printed_without_convergence() {
    for (flags, cause) in [
        ("0.2,1,0 --tolerance 1e-17", "its error stops at"),
        ("500,1,0", "too steep"),
        ("1e300,1e300,0", "too steep"),
    ] {
        let stopped = run(&format!(
            "release-rate --method direct --speed 0.3 --wave {flags}"
        ));
        assert_eq!(
            (stopped.status, stopped.stdout.as_str()),
            (3, ""),
            "{flags}"
        );
        assert!(stopped.stderr.contains(cause), "{}", stopped.stderr);
    }
}

#[test]
fn the_solver_can_refute_a_claim() {
    let check = |claim: &str| {
        let front = "f = cos(z)/1000, V = 0, m = 0, n = 0, z = 1, t = 0";
        common::crackfront(&["check", claim, "--where", front]).status
    };
    assert_eq!(
        check("sign(1e-11 - abs(direct_G - (1 + dG1 + dG2 + dG3 + dG4))) = 1"),
        0
    );
    // The last terms are below the solver's error, so agreement does not test them.
    assert_eq!(check("direct_G = 1 + dG1 + dG2 + dG3 + dG4"), 3);
    assert_eq!(check("direct_G = 1 + dG1 - dG2 + dG3 + dG4"), 1);
}
