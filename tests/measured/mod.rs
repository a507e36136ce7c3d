//! Fronts as experiments give them: noisy, cut off, ragged, and in every kind of file.

mod files;
#[cfg(target_os = "linux")]
mod runs;

use crackfront::front::{Analysis, Boundary, History, Series, Smoothing, Traces, Wave};
use crackfront::kernel::Medium;

use crate::synthetic::{Experiment, Shape};
use crate::tabular::{number, rows, run, run_on};

const SMALL: Experiment = Experiment {
    shape: Shape::Waves(80.0),
    size: [128, 48],
    shear_speed: 5.0,
    ..Experiment::USUAL
};

fn medium() -> Medium {
    Medium::mode_one(0.3).unwrap()
}

fn largest_gap(left: impl Iterator<Item = f64>, right: impl Iterator<Item = f64>) -> f64 {
    left.zip(right)
        .map(|(a, b)| (a - b).abs())
        .max_by(f64::total_cmp)
        .unwrap()
}

#[test]
fn two_error_bars_cover_the_true_g_and_are_not_idle() {
    let changes: [fn(&mut Experiment); 5] = [
        |_| (),
        |e| e.has_gaps = true,
        |e| e.boundary = Boundary::Periodic,
        |e| e.smoothing = Some(Smoothing::Widths(9.0, 4.0)),
        |e| e.smoothing = None,
    ];
    for change in changes {
        let mut experiment = SMALL;
        change(&mut experiment);
        let score = experiment.score();
        let is_fair = score.covered[0] > 0.9 && score.error_bar[0] < 1.8 * score.error[0];
        assert!(
            is_fair && (score.noise - 0.3).abs() < 0.02,
            "{experiment:?}: {score:?}"
        );
    }
}

#[test]
fn the_example_is_within_its_error_bars_of_the_waves_that_made_it() {
    let flags = "--pixel-size 10um --frame-rate 200kHz --shear-speed 6m/s --boundary open";
    let line = format!("release-rate --model mode1 --front examples/front.csv {flags}");
    run(&line).is_refused_with("--smooth auto");
    let folder = tempfile::tempdir().unwrap();
    let picture = folder.path().join("g.svg");
    let found = run(&format!(
        "{line} --smooth auto --plot {}",
        picture.display()
    ));
    for note in [
        "b = 3 px/frame = 6 m/s",
        "whole frames among them: 1",
        "tilt of 0.0",
    ] {
        assert!(found.stderr.contains(note), "{}", found.stderr);
    }
    assert!(!found.stderr.contains("warning"), "{}", found.stderr);

    let waves = [[1.3, 95.0, 1.2], [0.5, 57.0, -1.6], [0.2, 41.0, 0.5]].map(|[a, length, v]| {
        let k = std::f64::consts::TAU / length;
        Wave::new(a, k, -k * v / 3.0, 0.0).unwrap()
    });
    let series = Series::new(&medium().at_speed(0.3).unwrap(), &waves, 2).unwrap();
    let table = rows(&found.succeeds());
    let is_covered = |row: &&crate::tabular::Row| {
        let terms = series
            .terms(number(row, "z"), 3.0 * number(row, "t"))
            .unwrap();
        (number(row, "G") - 1.0 - terms[0] - terms[1]).abs() <= 2.0 * number(row, "G_error")
    };
    assert_eq!(table.len(), 160 * 64);
    assert!(table.iter().filter(is_covered).count() > table.len() * 9 / 10);

    let picture = std::fs::read_to_string(picture).unwrap();
    let document = roxmltree::Document::parse(&picture).unwrap();
    let label = document.root_element().attribute("aria-label").unwrap();
    assert!(
        ["position", "Its error", "against normal speed"]
            .iter()
            .all(|part| label.contains(part))
    );
}

#[test]
fn noise_that_is_left_draws_a_warning_that_names_the_flag() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut row =
        |_| String::from_iter((0..32).map(|_| format!("{:.3} ", 0.1 * random.f64()))) + "\n";
    let noise: String = (0..16).map(&mut row).collect();
    let line = "release-rate --speed 0.3 --dz 1 --dt 1 --front FILE";
    assert!(run_on(line, &noise).stderr.contains("add --smooth auto"));
    let smoothed = run_on(&format!("{line} --smooth auto --with-front"), &noise);
    assert!(!smoothed.stderr.contains("warning"), "{}", smoothed.stderr);
    assert!(
        smoothed
            .succeeds()
            .starts_with("z,t,G,dG1,dG2,H1,H2,G_error,front,V_normal\n")
    );
    run_on(&format!("{line} --smooth -1,1"), &noise).is_refused_with("width of smoothing in z");
}

#[test]
fn a_tilted_straight_front_has_the_g_of_its_normal_speed() {
    let row = String::from_iter((0..40).map(|j| format!("{} ", 0.02 * f64::from(j)))) + "\n";
    let line = "release-rate --model mode1 --speed 0.4 --dz 1 --dt 1 --front FILE --boundary";
    assert!(
        run_on(&format!("{line} mirror"), row.repeat(8))
            .stderr
            .contains("kink")
    );
    let open = run_on(&format!("{line} open"), row.repeat(8));
    assert!(!open.stderr.contains("warning"), "{}", open.stderr);
    let log_g = |speed| medium().log_g(speed).unwrap();
    let exact = (log_g(0.4 / 0.02f64.hypot(1.0)) - log_g(0.4)).exp();
    for row in rows(&open.succeeds()) {
        assert!(
            (number(&row, "G") - exact).abs() < 1e-7 && number(&row, "G_error") < 1e-7,
            "{row:?}"
        );
    }
}

/// A pattern that holds its z slides along a tilted front, which changes G at second order.
#[test]
fn a_tilt_acts_on_a_ripple_as_the_flank_of_a_long_wave_does() {
    let crack = medium().at_speed(0.6).unwrap();
    let ripple = Wave::new(1e-3, 1.0, -0.5, 0.0).unwrap();
    let flank = Wave::new(20.0, 1e-3, 0.0, -std::f64::consts::FRAC_PI_2).unwrap();
    let part = |waves: &[Wave], z, t| {
        Series::new(&crack, waves, 2)
            .unwrap()
            .terms(z, t)
            .unwrap()
            .iter()
            .sum::<f64>()
    };
    let (points, times, dz, dt) = (160, 600, 0.5, 0.5);
    let g = |tilt: f64, size: f64| {
        let f = |i: usize| {
            let (z, t) = (dz * (i % points) as f64 - 40.0, dt * (i / points) as f64);
            tilt * z + size * (1.0 + (t / 25.0 - 4.0).tanh()) / 2.0 * (z - 0.5 * t).cos()
        };
        let history = History::new((0..points * times).map(f).collect(), points, dz, dt).unwrap();
        let rate = history
            .with_boundary(Boundary::Open)
            .release_rate(&crack)
            .unwrap();
        rate.g()
            .skip(590 * points + 74)
            .take(13)
            .collect::<Vec<f64>>()
    };
    let [both, level, bare] = [g(0.02, 1e-3), g(0.0, 1e-3), g(0.02, 0.0)];
    let found = (0..13).map(|j| both[j] - level[j] - bare[j] + 1.0);
    let exact = (0..13).map(|j| {
        let (z, t) = (dz * f64::from(j) - 3.0, 295.0);
        part(&[ripple, flank], z, t) - part(&[ripple], z, t) - part(&[flank], z, t)
    });
    let size = largest_gap(exact.clone(), std::iter::repeat(0.0));
    let gap = largest_gap(found, exact);
    assert!(gap < 0.15 * size, "{gap:e} of {size:e}");
}

#[test]
fn smoothing_does_not_hide_ends_that_do_not_join() {
    let (traces, _) = SMALL.traces();
    for boundary in [Boundary::Periodic, Boundary::Mirror, Boundary::Open] {
        let front = SMALL
            .analysis()
            .with_boundary(boundary)
            .run(&traces)
            .unwrap();
        let warnings = format!("{:?}", front.warnings());
        let is_told = warnings.contains("EndsDoNotMeet") || warnings.contains("Kinked");
        assert_eq!(
            is_told,
            boundary != Boundary::Open,
            "{boundary:?}: {warnings}"
        );
    }
}

#[test]
fn a_shaking_camera_counts_as_noise() {
    let experiment = Experiment {
        noise: 0.05,
        ..SMALL
    };
    let ((traces, truth), mut random) = (experiment.traces(), fastrand::Rng::with_seed(2));
    let shake = |row: &[f64]| {
        let shift = random.f64() - 0.5;
        row.iter().map(|f| f + shift).collect::<Vec<_>>()
    };
    let shaken = traces.values().chunks(128).flat_map(shake).collect();
    let front = experiment
        .analysis()
        .run(&Traces::from_grid(shaken, 128, 1.0, 1.0).unwrap())
        .unwrap();
    let errors = front.rate().g().zip(truth).zip(front.g_error().unwrap());
    let covered = errors
        .filter(|((g, truth), bar)| (g - truth).abs() <= 2.0 * **bar)
        .count();
    assert!(
        covered > 128 * 48 * 9 / 10 && front.noise().unwrap() > 0.2,
        "{covered}, {:?}",
        front.noise()
    );
}

fn position(z: f64, t: f64) -> f64 {
    0.4 * t + 0.5 * (0.2 * z - 0.1 * t).cos()
}

/// How far the front that G belongs to lies from the true one.
fn misplacement(traces: &Traces) -> f64 {
    let front = Analysis::new(medium())
        .with_boundary(Boundary::Mirror)
        .run(traces)
        .unwrap();
    assert!(!front.notes().is_empty());
    let exact = traces
        .t()
        .iter()
        .flat_map(|t| traces.z().iter().map(|z| position(*z, *t)));
    largest_gap(front.front().into_iter(), exact)
}

#[test]
fn uneven_times_and_positions_are_moved_onto_the_true_front() {
    let mut random = fastrand::Rng::with_seed(1);
    for [across, along] in [[0.0, 0.4], [0.9, 0.0], [0.9, 0.4]] {
        let mut samples = Vec::new();
        for frame in (0..30).filter(|frame| *frame != 11 || along == 0.0) {
            let t = f64::from(frame) + along * random.f64();
            let places = (0..40).map(|j| f64::from(j) + across * random.f64());
            samples.extend(places.map(|z| [z, t, position(z, t)]));
        }
        let traces = Traces::from_points(&samples, None, None).unwrap();
        assert_eq!([traces.z().len(), traces.t().len()], [40, 30]);
        let gap = misplacement(&traces);
        assert!(gap < 5e-3, "{across}, {along}: {gap}");
    }
}

#[test]
fn arrival_times_give_the_front_that_made_them() {
    let arrival = |index: u32| {
        let (z, x) = (f64::from(index % 40), 0.3 * f64::from(index / 40));
        (0..30).fold(0.0, |t, _| t + (x - position(z, t)) / 0.4)
    };
    let times: Vec<f64> = (0..40 * 50).map(arrival).collect();
    let gap = misplacement(&Traces::from_arrivals(&times, 40, 1.0, 0.3, None).unwrap());
    assert!(gap < 2e-3, "{gap}");
    let backwards: Vec<f64> = times.into_iter().rev().collect();
    assert!(Traces::from_arrivals(&backwards, 40, 1.0, 0.3, None).is_err());
}

#[test]
fn any_small_record_gives_finite_numbers_or_a_refusal() {
    let (mut random, mut answered) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..100 {
        let [points, times] = [(); 2].map(|()| [1, 2, 3, 4, 7, 17][random.usize(..6)]);
        let [gaps, size] =
            [[0.0, 0.1, 0.6], [0.0, 1e-200, 1.0]].map(|options| options[random.usize(..3)]);
        let mut value = |_| {
            if random.f64() < gaps {
                f64::NAN
            } else {
                size * random.f64()
            }
        };
        let traces = Traces::from_grid(
            (0..points * times).map(&mut value).collect(),
            points,
            1.0,
            1.0,
        );
        let boundary = [Boundary::Periodic, Boundary::Mirror, Boundary::Open][random.usize(..3)];
        let analysis = Analysis::new(Medium::scalar())
            .with_speed(0.3)
            .with_boundary(boundary);
        match analysis
            .with_smoothing(Smoothing::Auto)
            .run(&traces.unwrap())
        {
            Ok(front) => {
                assert!(
                    front
                        .rate()
                        .g()
                        .zip(front.g_error().unwrap())
                        .all(|(g, bar)| (g + bar).is_finite())
                );
                answered += 1;
            }
            Err(error) => assert!(
                error.to_string().contains("enough samples"),
                "{points} × {times}, {size}, {boundary:?}: {error}"
            ),
        }
    }
    assert!(answered > 50);
}
