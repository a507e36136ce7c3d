use super::*;
use crate::evidence::Measurement;
use crate::kernel::Medium;

fn cracks() -> [Crack; 2] {
    [Medium::scalar(), Medium::mode_one(0.3).unwrap()].map(|medium| medium.at_speed(0.4).unwrap())
}

fn pattern(shape: Shape, contrast: f64, size: f64, points: usize) -> Pattern {
    let mut pattern = Pattern::new(shape, points, 1.0);
    (pattern.contrast, pattern.size, pattern.seed) = (contrast, size, 7);
    pattern
}

fn finished(crack: &Crack, map: Toughness, schedule: Schedule) -> Simulation {
    Simulation::finished(crack, map, schedule).unwrap()
}

#[test]
fn the_evidence_holds_at_other_speeds_and_poisson_ratios() {
    let media = [
        (Medium::scalar(), 0.7),
        (Medium::mode_one(0.45).unwrap(), 0.6),
        (Medium::mode_one(0.0).unwrap(), 0.2),
    ];
    for (medium, speed) in media {
        let crack = medium.at_speed(speed).unwrap();
        let measure = |name: &str| {
            let measurement = Measurement::from_name(&format!("motion_{name}"));
            measurement.unwrap().on(&crack).unwrap()
        };
        let check = |name: &str, expected: f64, tolerance: f64| {
            let gap = (measure(name) - expected).abs();
            assert!(gap < tolerance, "{name} is off by {gap} on {crack:?}");
        };
        check("plane_error", 0.0, 1e-8);
        check("stripe_error", 0.0, 1e-3);
        check("harmonic_error", 0.0, 1e-3);
        check("harmonic_power", 2.0, 1e-3);
        check("first_balance_power", 2.0, 0.1);
        check("second_balance_power", 3.0, 0.1);
        assert!(measure("convergence") > 3.7, "{crack:?}");
        if medium.c().is_some() {
            let s1 = crack.s1().unwrap();
            check("wave_speed", s1, 1e-3 * s1);
            check("wave_survival", 1.0, 0.05);
        } else {
            // It decays as 1/√t.
            check("wave_survival", (3f64 / 7.0).sqrt(), 0.05);
        }
    }
}

#[test]
fn the_speed_law_inverts_g() {
    let media = [-0.99, 0.0, 0.3, 0.4999].map(|nu| Medium::mode_one(nu).unwrap());
    for medium in media.into_iter().chain([Medium::scalar()]) {
        let crack = medium.at_speed(0.3).unwrap();
        let law = SpeedLaw::new(&crack, 0.0).unwrap();
        assert_eq!(law.speed(1.0), 0.3);
        assert_eq!(law.speed(1.001 * law.at_rest()), 0.0);
        for part in 0..1000 {
            let speed = medium.slowest_speed() * f64::from(part) / 1000.0;
            let demand = medium.log_g(speed).unwrap().exp() / crack.g();
            let gap = (law.speed(demand) - speed).abs();
            assert!(gap < 1e-9, "{medium:?} at {speed}");
        }
    }
}

#[test]
fn the_speed_law_balances_a_toughness_that_rises_with_speed() {
    for (crack, psi) in [(0, 0.3), (1, 1.0), (0, 2.5), (1, 40.0), (0, 1000.0)] {
        let crack = &cracks()[crack];
        let (law, medium) = (SpeedLaw::new(crack, psi).unwrap(), crack.medium());
        assert_eq!(law.speed(1.0), 0.4);
        assert!((law.speed(f64::MAX) - (0.4 - 1.0 / psi).max(0.0)).abs() < 1e-9);
        let speeds = (0..1000).map(|part| medium.slowest_speed() * f64::from(part) / 1000.0);
        for speed in speeds.filter(|speed| psi * (0.4 - speed) < 0.999) {
            let g = medium.log_g(speed).unwrap().exp() / crack.g();
            let gap = (law.speed(g / (1.0 + psi * (speed - 0.4))) - speed).abs();
            assert!(gap < 1e-8, "{gap} at {speed} with {psi}");
        }
    }
}

/// The amplitude of cos z in the last frame.
fn first_harmonic(run: &Simulation) -> f64 {
    2.0 * crate::front::Line::new(run.front.len()).analyse(run.front.clone())[1].re
}

#[test]
fn the_laws_differ_at_third_order() {
    for crack in cracks() {
        let gap = |contrast: f64| {
            let map = pattern(Shape::Asperity, contrast, 3.0, 32)
                .map(0.0)
                .unwrap();
            let [a, b] = [MotionLaw::Intensity, MotionLaw::Paper].map(|law| {
                let schedule = Schedule::new(40.0, 40.0).without_damping().with_law(law);
                finished(&crack, map.clone(), schedule).front
            });
            greatest(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<f64>>())
        };
        let power = (gap(0.02) / gap(0.01)).log2();
        assert!((power - 3.0).abs() < 0.05, "{power}");
    }
}

#[test]
fn a_slowed_front_has_the_stiffness_of_its_own_speed() {
    for crack in cracks() {
        let slow = crack.medium().at_speed(0.1).unwrap();
        let level = slow.g() / crack.g() / (1.0 - 0.3);
        let ripple = |z: f64, x: f64| {
            0.01 * (z * std::f64::consts::TAU / 8.0).cos() * (x / 5.0).tanh().powi(2)
        };
        let map = Toughness::from_fn([8, 200], [1.0, 0.125], |z, x| level * (1.0 + ripple(z, x)));
        let schedule = Schedule::new(250.0, 250.0)
            .with_rate_dependence(1.0)
            .without_damping();
        let exact = -0.01 / (2.0 * slow.p1(0.0).unwrap().re.abs() * std::f64::consts::TAU / 8.0);
        let [stiffened, bare] = [MotionLaw::Intensity, MotionLaw::Paper].map(|law| {
            let run = finished(&crack, map.clone().unwrap(), schedule.with_law(law));
            (first_harmonic(&run) / exact - 1.0).abs()
        });
        assert!(stiffened < 0.01 && bare > 0.05, "{stiffened}, {bare}");
    }
}

#[test]
fn the_summary_of_a_static_wave_is_known() {
    let [_, crack] = cracks();
    let k = std::f64::consts::TAU / 16.0;
    let map = Toughness::from_fn([8, 1], [2.0, 1.0], |z, _| 1.0 + 0.001 * (k * z).cos()).unwrap();
    let schedule = Schedule::new(600.0, 10.0).with_rate_dependence(1.0);
    assert_eq!(
        Simulation::new(&crack, map.clone(), schedule)
            .unwrap()
            .summary(),
        None
    );
    let summary = finished(&crack, map, schedule).summary().unwrap();
    let amplitude = 0.001 / (2.0 * crack.p1(0.0).unwrap().re * k);
    let near = |value: f64, exact: f64| assert!((value / exact - 1.0).abs() < 1e-3, "{summary:?}");
    near(summary.roughness, amplitude.abs() / 2f64.sqrt());
    near(
        summary.structure_factor[0],
        16.0 * amplitude * amplitude / 4.0,
    );
    near(summary.wavenumbers[3], 4.0 * k);
    assert_eq!((summary.window, summary.recentring), ([300.0, 600.0], None));

    // A straight front in Γ = 1 + x/100 crosses the mean of the values at its two ends.
    let ramp = Toughness::from_fn([1, 50], [1.0, 0.7], |_, x| 1.0 + x / 100.0).unwrap();
    let run = finished(&crack, ramp, Schedule::new(40.0, 20.0));
    let [before, after] = [1, 2].map(|frame| 0.4 * run.frame(frame).0 + run.frame(frame).1[0]);
    let summary = run.summary().unwrap();
    assert!((summary.mean_speed - (after - before) / 20.0).abs() < 1e-14);
    assert!((summary.mean_toughness.unwrap() - 1.0 - (before + after) / 200.0).abs() < 1e-14);
}

#[test]
fn a_uniform_map_leaves_the_front_exactly_straight() {
    for crack in cracks() {
        for points in [1, 2, 3, 8, 37] {
            let uniform = |value: f64| {
                let map = Toughness::new(vec![value; 3 * points], points, 1.0, 0.7).unwrap();
                finished(&crack, map, Schedule::new(30.0, 10.0))
            };
            assert_eq!(uniform(1.0).frames, vec![0.0; 4 * points]);
            let tough = uniform(1.3);
            assert_eq!(tough.front, vec![tough.front[0]; points]);
            let log_g = crack.medium().log_g(0.4 + tough.front[0] / 30.0);
            let g = log_g.unwrap().exp();
            assert!((g / crack.g() - 1.3).abs() < 1e-9);
            assert!(matches!(tough.warnings(), [MotionWarning::Drift(0.2)]));
        }
    }
}

#[test]
fn a_straight_front_stops_where_the_toughness_reaches_g_at_rest() {
    for crack in cracks() {
        for (wall, dx) in [(3.0, 1.0), (50.0, 0.01), (1e9, 1.0), (1e300, 1e-9)] {
            let map = Toughness::new(vec![1.0, 1.0, wall, 1.0], 1, 1.0, dx).unwrap();
            let x = 0.4 * 40.0 + finished(&crack, map, Schedule::new(40.0, 40.0)).front[0];
            let expected = 1.0 + (1.0 / crack.g() - 1.0) / (wall - 1.0);
            assert!((x / dx - expected).abs() < 1e-3, "{wall}: {x}");
        }
    }
}

#[test]
fn a_point_arrests_restarts_and_never_moves_back() {
    for (model, order) in [(0, 1), (0, 2), (1, 1), (1, 2)] {
        let crack = cracks()[model].medium().at_speed(0.1).unwrap();
        // A stripe that is too tough from the start, until the rest of the front pulls it on.
        let map = pattern(Shape::Stripe, 0.25, 5.0, 64).map(0.0).unwrap();
        let run = finished(&crack, map, Schedule::new(60.0, 0.2).with_order(order));
        let x = |frame: usize, point: usize| 0.1 * run.frame(frame).0 + run.frame(frame).1[point];
        assert!(x(10, 32).abs() < 1e-14 && x(10, 0) > 0.19 && x(300, 32) > 1.0);
        for frame in 0..300 {
            assert!((0..64).all(|point| x(frame + 1, point) > x(frame, point) - 1e-14));
        }
    }
}

#[test]
fn front_waves_run_as_two_pulses() {
    let [_, crack] = cracks();
    let map = pattern(Shape::Asperity, 0.01, 3.0, 512).map(0.0).unwrap();
    let run = finished(&crack, map, Schedule::new(300.0, 150.0));
    let trough = |frame: usize| {
        let f = run.frame(frame).1;
        assert!((1..256).all(|j| (f[256 + j] - f[256 - j]).abs() < 1e-14));
        let j = (257..511).min_by(|a, b| f[*a].total_cmp(&f[*b])).unwrap();
        j as f64 + 0.5 * (f[j - 1] - f[j + 1]) / (f[j - 1] - 2.0 * f[j] + f[j + 1])
    };
    let speed = (trough(2) - trough(1)) / 150.0;
    assert!((speed / crack.s1().unwrap() - 1.0).abs() < 0.02, "{speed}");
}

#[test]
fn the_random_map_has_its_mean_and_contrast_and_grows_at_its_end() {
    let random = pattern(Shape::Random, 0.2, 3.0, 128);
    let (short, long) = (random.map(20.0).unwrap(), random.map(600.0).unwrap());
    assert_eq!(short.behind(15.0), long.behind(15.0));
    assert_ne!(short, Pattern { seed: 8, ..random }.map(20.0).unwrap());
    let values = long.behind(600.0);
    let mean =
        |of: fn(f64) -> f64| values.iter().map(|v| of(*v)).sum::<f64>() / values.len() as f64;
    assert!((mean(|v| v) - 1.0).abs() < 0.015);
    assert!((mean(|v| v.ln().powi(2)).sqrt() - 0.2).abs() < 0.01);
}

#[test]
fn damping_holds_the_shortest_waves_of_a_slow_front_and_spares_the_rest() {
    let [_, crack] = cracks();
    let run = |map: &Toughness, schedule| finished(&crack, map.clone(), schedule);
    let slow = Toughness::from_fn([8, 1], [1.0, 1.0], |z, _| {
        1.1 + 1e-6 * (z * 0.75 * std::f64::consts::PI).cos()
    });
    let (slow, schedule) = (slow.unwrap(), Schedule::new(250.0, 250.0));
    let ripple = |run: Simulation| {
        let gaps = run.front.iter().map(|f| (f - run.front[0]).abs());
        gaps.fold(0.0, f64::max)
    };
    let bare = run(&slow, schedule.without_damping());
    use MotionWarning::{Unresolved, Unstable};
    assert!(matches!(bare.warnings(), [Unstable(_), Unresolved(_)]));
    assert!(ripple(bare) > 1e-4 && ripple(run(&slow, schedule)) < 2e-6);

    let asperity = pattern(Shape::Asperity, 0.1, 6.0, 64).map(0.0).unwrap();
    let schedule = Schedule::new(80.0, 80.0);
    let [damped, bare] = [schedule, schedule.without_damping()].map(|s| run(&asperity, s).front);
    assert!(damped.iter().zip(bare).all(|(a, b)| (a - b).abs() < 1e-5));
}

fn random_run(duration: f64, order: usize) -> Simulation {
    let map = pattern(Shape::Random, 0.05, 3.0, 18).map(duration).unwrap();
    let schedule = Schedule::new(duration, 1.0).with_order(order);
    Simulation::new(&cracks()[1], map, schedule).unwrap()
}

fn saved(simulation: &Simulation) -> Vec<u8> {
    let mut bytes = Vec::new();
    simulation.save(&mut bytes).unwrap();
    bytes
}

#[test]
fn a_resumed_run_has_the_same_bits_even_if_it_is_longer() {
    for order in [1, 2] {
        let mut whole = random_run(60.0, order);
        whole.run().unwrap();
        for steps in [0, 3, 32, 99, 200] {
            let mut first = random_run(40.0, order);
            (0..steps).for_each(|_| assert!(first.step().unwrap()));
            let mut second = random_run(60.0, order).resume(&saved(&first)[..]).unwrap();
            assert_eq!(second.steps_done(), steps);
            second.run().unwrap();
            assert!(saved(&second) == saved(&whole), "{order}, {steps}");
        }
    }
}

#[test]
fn a_spoiled_checkpoint_is_refused() {
    use CheckpointError::*;
    let mut run = random_run(2.0, 2);
    run.run().unwrap();
    let good = saved(&run);
    let resume = |bytes: &[u8]| random_run(2.0, 2).resume(bytes).unwrap_err();
    for length in [0, 10, 30, 100, 1000, good.len() - 1] {
        assert!(matches!(resume(&good[..length]), Truncated), "{length}");
    }
    for index in [40, 110, 155, 500, good.len() - 20, good.len() - 1] {
        let mut bytes = good.clone();
        bytes[index] ^= 1;
        assert!(matches!(resume(&bytes), Damaged), "{index}");
    }
    assert!(matches!(resume(&[&good[..], &[0]].concat()), Damaged));
    assert!(matches!(resume(b"z,t,f\n"), Foreign));
    let later = [&good[..24], &3f64.to_le_bytes()].concat();
    assert!(matches!(resume(&later), Version(3.0)));
    let other = |run: Simulation| run.resume(&good[..]).unwrap_err().to_string();
    assert!(other(random_run(2.0, 1)).contains("the order was 2, but is now 1"));
    assert!(other(random_run(1.0, 2)).contains("past the duration"));
    let map = pattern(Shape::Random, 0.06, 3.0, 18).map(2.0).unwrap();
    assert!(other(Simulation::new(&run.crack, map, run.schedule).unwrap()).contains("map differs"));
}
