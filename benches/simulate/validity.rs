//! The tables of `docs/computing/simulate.md`: where the law of motion holds, and how it converges.

use std::f64::consts::TAU;

use crackfront::front::{Direct, MotionWarning, Schedule, Simulation, Toughness, Wave};
use crackfront::kernel::{Crack, Medium};

pub fn crack(speed: f64) -> Crack {
    Medium::mode_one(0.3).unwrap().at_speed(speed).unwrap()
}

fn rms(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(|value| value * value).sum::<f64>() / count).sqrt()
}

/// The relative rms error of a steady front's shape, and whether the run warned that it had left the range.
///
/// The direct solver gives G on f = A cos(z + ωt), with ω this part of √(c² − V²). Stripes with Γ = G
/// along that front must therefore give it back. A is such that Γ spans twice the `contrast`.
/// There is no such front, and no result, if it would have to move backwards.
pub fn steady_error(crack: &Crack, contrast: f64, part: f64) -> Option<(f64, bool)> {
    const POINTS: usize = 32;
    let speed = crack.speed();
    let sonic = (crack.medium().slowest_speed().powi(2) - speed * speed).sqrt();
    let (omega, dz) = (part * sonic, TAU / POINTS as f64);
    let solve = |amplitude: f64| {
        let wave = [Wave::new(amplitude, 1.0, omega, 0.0).unwrap()];
        let direct = Direct::with_tolerance(crack, &wave, 1e-5).unwrap();
        move |phase: f64| direct.release_rate(phase, 0.0).unwrap().value()
    };
    let mut amplitude = contrast / (2.0 * crack.p1(omega).unwrap().re.abs());
    for _ in 0..3 {
        let g = solve(amplitude);
        let values: Vec<f64> = (0..POINTS).map(|j| g(dz * j as f64)).collect();
        let [low, high] = [f64::min, f64::max].map(|pick| values.iter().copied().fold(1.0, pick));
        amplitude *= 2.0 * contrast / (high - low);
    }
    let (g, lean) = (solve(amplitude), omega / speed);
    if amplitude * lean > 0.95 {
        return None;
    }
    // The stripes fade in so gently that they send out no front waves.
    let width = 6.0 / (sonic - omega);
    let (duration, dx) = (8.0 * width, speed * width / 200.0);
    let map = Toughness::from_fn([POINTS, 1800], [dz, dx], |z, x| {
        let mut phase = z + lean * x;
        for _ in 0..30 {
            let miss = phase + lean * amplitude * phase.cos() - z - lean * x;
            phase -= (miss / (1.0 - lean * amplitude * phase.sin())).clamp(-0.5, 0.5);
        }
        1.0 + 0.5 * libm::erfc(3.5 - x / (speed * width)) * (g(phase) - 1.0)
    });
    let mut run = Simulation::new(crack, map.unwrap(), Schedule::new(duration, duration)).unwrap();
    if run.run().is_err() {
        return Some((f64::INFINITY, true));
    }
    let (t, f) = run.frames().last().unwrap();
    let mean = f.iter().sum::<f64>() / POINTS as f64;
    let exact = |j: usize| amplitude * (dz * j as f64 + omega * t + lean * mean).cos();
    let error = rms((0..POINTS).map(|j| f[j] - mean - exact(j))) / rms((0..POINTS).map(exact));
    let is_doubt = |warning: &MotionWarning| !matches!(warning, MotionWarning::Damped(_));
    Some((error, run.warnings().iter().any(is_doubt)))
}

/// The differences between runs at dz = 1, ½ and ¼ through one random map of 10% contrast and
/// correlation length 4, over the roughness. dt is halved with dz. A blow-up is an infinite difference.
pub fn refinement(period: usize, schedule: Schedule, length: f64) -> [f64; 2] {
    const WAVES: usize = 64;
    const DX: f64 = 0.25;
    // A sum of plane waves is the same map on every grid, which the built-in random map is not.
    let mut random = fastrand::Rng::with_seed(1);
    let dk = TAU / period as f64;
    let waves = [(); WAVES].map(|()| {
        let size = (-2.0 * (1.0 - random.f64()).ln()).sqrt() / 4.0;
        let [angle, phase] = [(); 2].map(|()| TAU * random.f64());
        (
            (size * angle.cos() / dk).round() * dk,
            size * angle.sin(),
            phase,
        )
    });
    let toughness = |z: f64, x: f64| {
        let sum: f64 = waves
            .iter()
            .map(|(k, q, phase)| (k * z + q * x + phase).cos())
            .sum();
        (0.1 * sum * (2.0 / WAVES as f64).sqrt() - 0.005).exp()
    };
    let fronts = [1, 2, 4].map(|split| {
        let counts = [period * split, (length / DX) as usize];
        let map = Toughness::from_fn(counts, [1.0 / split as f64, DX], toughness).unwrap();
        let mut run = Simulation::new(&crack(0.4), map, schedule).unwrap();
        run.run().ok()?;
        let shared = run.frames().flat_map(|(_, f)| f.iter().step_by(split));
        Some((
            shared.copied().collect::<Vec<f64>>(),
            run.summary()?.roughness,
        ))
    });
    [0, 1].map(|coarse| match &fronts[coarse..] {
        [Some((a, roughness)), Some((b, _)), ..] => {
            rms(a.iter().zip(b).map(|(a, b)| a - b)) / roughness
        }
        _ => f64::INFINITY,
    })
}

/// Prints both tables, and says whether every error above 5% was warned of.
#[allow(dead_code, reason = "the tests take single cells")]
pub fn tables() -> bool {
    let mut is_met = true;
    println!(
        "contrast | V = 0.2, 0.4, 0.6, 0.8: % error on straight / oblique stripes; * was warned of"
    );
    for contrast in [0.05, 0.1, 0.2, 0.3, 0.4, 0.6] {
        let cells = [0.2, 0.4, 0.6, 0.8].map(|speed| {
            let pair = [0.0, 0.5].map(|part| match steady_error(&crack(speed), contrast, part) {
                Some((error, is_told)) => {
                    is_met &= is_told || error < 0.05;
                    format!("{:.2}{}", 100.0 * error, if is_told { "*" } else { "" })
                }
                None => "none".to_owned(),
            });
            pair.join(" / ")
        });
        println!("| {contrast} | {} |", cells.join(" | "));
    }
    println!("psi | damping | dz = 1 against 1/2 | 1/2 against 1/4 | order");
    for (psi, is_damped) in [(1.0, false), (0.3, false), (0.0, false), (0.0, true)] {
        let schedule = Schedule::new(200.0, 5.0).with_rate_dependence(psi);
        let schedule = if is_damped {
            schedule
        } else {
            schedule.without_damping()
        };
        let [coarse, fine] = refinement(64, schedule, 100.0);
        println!(
            "| {psi} | {is_damped} | {coarse:.1e} | {fine:.1e} | {:.1} |",
            (coarse / fine).log2()
        );
    }
    is_met
}
