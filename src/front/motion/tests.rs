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
        let law = SpeedLaw::new(&crack).unwrap();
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
    assert!(matches!(bare.warnings(), [MotionWarning::Unstable(_)]));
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
    let later = [&good[..24], &2f64.to_le_bytes()].concat();
    assert!(matches!(resume(&later), Version(2.0)));
    let other = |run: Simulation| run.resume(&good[..]).unwrap_err().to_string();
    assert!(other(random_run(2.0, 1)).contains("the order was 2, but is now 1"));
    assert!(other(random_run(1.0, 2)).contains("past the duration"));
    let map = pattern(Shape::Random, 0.06, 3.0, 18).map(2.0).unwrap();
    assert!(other(Simulation::new(&run.crack, map, run.schedule).unwrap()).contains("map differs"));
}
