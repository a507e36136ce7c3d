//! Short runs that measure the simulator against what is known without it. Tests and claims share them.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::{elastodynamics, second_order_terms};
use crate::front::{History, Line, Pattern, Schedule, Shape, Simulation, Toughness, Wave};
use crate::front::{MotionError, wave_speeds};
use crate::kernel::Crack;
use crate::numerics::{Cache, gauss};

pub(super) type Measured<T = f64> = Result<T, Box<dyn std::error::Error + Send + Sync>>;
type Experiment = fn(&Crack) -> Measured<Vec<f64>>;

/// Each experiment, and the names in claims of the numbers that it gives.
const EXPERIMENTS: &[(Experiment, &[&str])] = &[
    (plane_error, &["motion_plane_error"]),
    (stripe_error, &["motion_stripe_error"]),
    (wake, &["motion_wave_speed", "motion_wave_survival"]),
    (
        harmonic,
        &["motion_harmonic_error", "motion_harmonic_power"],
    ),
    (|on| balance_power(on, 1), &["motion_first_balance_power"]),
    (|on| balance_power(on, 2), &["motion_second_balance_power"]),
    (convergence, &["motion_convergence"]),
    (elastodynamics::asperity, &["cracklet_asperity_error"]),
    (
        elastodynamics::obstacle,
        &[
            "cracklet_obstacle_error",
            "cracklet_lag_error",
            "cracklet_clearing_error",
        ],
    ),
    (
        elastodynamics::stripes,
        &[
            "cracklet_first_harmonic_error",
            "cracklet_second_harmonic_error",
        ],
    ),
    (
        elastodynamics::signs_of_a2,
        &["cracklet_corrected_a2_error", "cracklet_printed_a2_error"],
    ),
];

/// One of the numbers that one of the [`EXPERIMENTS`] gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Measurement(usize, usize);

impl Measurement {
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        let place = |row: usize| EXPERIMENTS[row].1.iter().position(|known| *known == name);
        (0..EXPERIMENTS.len()).find_map(|row| Some(Self(row, place(row)?)))
    }

    pub(crate) fn name(self) -> &'static str {
        EXPERIMENTS[self.0].1[self.1]
    }

    /// Its value on this crack. A process makes each run once.
    pub(crate) fn on(self, crack: &Crack) -> Result<f64, String> {
        type Key = (Option<u64>, u64);
        static KNOWN: Cache<(usize, Key), Result<Vec<f64>, String>> = Cache::new();
        /// Tabulating a crack's kernels costs more than a run does, so all runs share one crack.
        static CRACKS: Cache<Key, Crack> = Cache::new();
        let (medium, speed) = (crack.medium(), crack.speed());
        if !(0.1..=0.8 * medium.slowest_speed()).contains(&speed) {
            let range = "V from 0.1 to 0.8 of the slowest wave speed";
            return Err(format!("the simulator is measured for {range}"));
        }
        let key = (medium.nu().map(f64::to_bits), speed.to_bits());
        let crack = &CRACKS.get(key, || crack.clone());
        let run = || EXPERIMENTS[self.0].0(crack).map_err(|error| error.to_string());
        Ok(KNOWN.get((self.0, key), run)?[self.1])
    }
}

/// The last front of a run.
fn ending(crack: &Crack, map: Toughness, schedule: Schedule) -> Measured<Vec<f64>> {
    Ok(Simulation::finished(crack, map, schedule)?.front().to_vec())
}

/// The greatest size among some errors.
fn greatest(errors: impl Iterator<Item = f64>) -> f64 {
    errors.map(f64::abs).fold(0.0, f64::max)
}

/// A map whose period is 2π.
fn around(
    points: usize,
    rows: usize,
    dx: f64,
    map: impl Fn(f64, f64) -> f64,
) -> Result<Toughness, MotionError> {
    Toughness::from_fn([points, rows], [TAU / points as f64, dx], map)
}

/// The c of Re c exp(imθ) in a front.
pub(super) fn amplitude(front: &[f64], m: usize) -> Complex64 {
    2.0 * Line::new(front.len()).analyse(front.iter().copied())[m]
}

/// Gauss's nodes and weights on equal panels.
fn rule(from: f64, to: f64, panels: usize) -> impl Iterator<Item = (f64, f64)> {
    let width = (to - from) / panels as f64;
    (0..panels).flat_map(move |panel| {
        let nodes = gauss::rule::<f64>().iter();
        nodes.map(move |(x, weight)| (from + width * (panel as f64 + x), width * weight))
    })
}

/// The relative error of a straight front's time of arrival, in a map Γ(x).
///
/// In Γ = 1 − γx the 2D law g(v) = Γ g(V) gives x(v), and t = ∫ dx/v needs no inverse of g.
fn plane_error(crack: &Crack) -> Measured<Vec<f64>> {
    const SOFTENING: f64 = 0.05;
    let (medium, speed) = (crack.medium(), crack.speed());
    let toughness = |v| medium.log_g(v).map(|log_g| log_g.exp() / crack.g());
    let faster = 0.5 * (speed + medium.slowest_speed());
    let mut time = 0.0;
    for (v, weight) in rule(speed, faster, 2) {
        time -= weight * toughness(v)? * medium.log_g_slope(v)? / (SOFTENING * v);
    }
    let map = around(6, 20, 1.0, |_, x| 1.0 - SOFTENING * x)?;
    let front = ending(crack, map, Schedule::new(time, time))?;
    let x = (1.0 - toughness(faster)?) / SOFTENING;
    let errors = front.iter().map(|f| speed * time + f - x);
    Ok(vec![greatest(errors) / (faster * time)])
}

/// The response of 1/P₁ to a unit step at k = 1: its static value, the pole of Mode I, and the cut.
fn step_response(crack: &Crack, times: &[f64]) -> Measured<Vec<f64>> {
    const TOP: f64 = 40.0;
    let spectrum = |omega: f64| crack.p1(omega).map(|p1| 2.0 / PI * p1.inv().im / omega);
    let [slowest, fastest] = wave_speeds(crack);
    let shear = (1.0 - crack.speed().powi(2)).sqrt();
    let edges = [slowest, shear, fastest, fastest + 1.0];
    let mut lines = vec![(0.0, 1.0 / crack.p1(0.0)?.re)];
    for pair in edges.windows(2).filter(|pair| pair[1] > pair[0] + 1e-9) {
        // The substitution removes the square roots at both ends.
        for (angle, weight) in rule(0.0, PI, 4) {
            let half = 0.5 * (pair[1] - pair[0]);
            let omega = pair[0] + half * (1.0 - angle.cos());
            lines.push((omega, spectrum(omega)? * weight * half * angle.sin()));
        }
    }
    for (omega, weight) in rule(edges[3], TOP, 60) {
        lines.push((omega, spectrum(omega)? * weight));
    }
    if let Some(s1) = crack.s1().filter(|_| crack.medium().c().is_some()) {
        let h = 1e-3 * (slowest - s1);
        let slope = (crack.p1(s1 + h)?.re - crack.p1(s1 - h)?.re) / (2.0 * h);
        lines.push((s1, 2.0 / (s1 * slope)));
    }
    let at_top = spectrum(TOP)?;
    let response = |t: &f64| {
        let waves = lines.iter().map(|(omega, size)| size * (omega * t).cos());
        waves.sum::<f64>() - at_top * (TOP * t).sin() / t
    };
    Ok(times.iter().map(response).collect())
}

/// The greatest error on weak stripes against the response from P₁, over the static amplitude.
fn stripe_error(crack: &Crack) -> Measured<Vec<f64>> {
    const CONTRAST: f64 = 1e-4;
    let map = around(16, 1, 1.0, |z, _| 1.0 + CONTRAST * z.cos())?;
    let run = Simulation::finished(crack, map, Schedule::new(20.0, 2.0))?;
    let times: Vec<f64> = run.frames().skip(1).map(|(t, _)| t).collect();
    let at_rest = crack.p1(0.0)?.re;
    let pairs = run.frames().skip(1).zip(step_response(crack, &times)?);
    let errors = pairs.map(|((_, f), exact)| -2.0 * amplitude(f, 1).re / CONTRAST - exact);
    Ok(vec![greatest(errors) * at_rest])
}

/// The speed of what an asperity leaves behind, and its size in the last quarter over the second.
fn wake(crack: &Crack) -> Measured<Vec<f64>> {
    const POINTS: usize = 16;
    const MODE: usize = 2;
    const DURATION: usize = 600;
    let mut asperity = Pattern::new(Shape::Asperity, POINTS, 1.0);
    (asperity.contrast, asperity.size, asperity.dx) = (0.01, 1.5, 0.25);
    let mut run = asperity.start(crack, Schedule::new(DURATION as f64, 1.0))?;
    run.run()?;
    let mut line = Line::new(POINTS);
    let spectrum = |(_, f): (f64, &[f64])| line.analyse(f.iter().copied()).to_vec();
    let spectra: Vec<_> = run.frames().map(spectrum).collect();
    let power = |quarter: usize| {
        let spectra = &spectra[quarter * DURATION / 4..][..DURATION / 4];
        let modes = spectra.iter().flat_map(|modes| &modes[1..]);
        modes.map(Complex64::norm_sqr).sum::<f64>()
    };
    // The two pulses make each mode a standing wave, which is zero twice a period.
    let zeros = (DURATION / 2..DURATION).filter_map(|t| {
        let [now, next] = [t, t + 1].map(|t| spectra[t][MODE].re);
        (now * next < 0.0).then(|| t as f64 + now / (now - next))
    });
    let zeros: Vec<f64> = zeros.collect();
    let [first, .., last] = zeros[..] else {
        return Err("the asperity left no wave".into());
    };
    let omega = PI * (zeros.len() - 1) as f64 / (last - first);
    let speed = omega * POINTS as f64 / (TAU * MODE as f64);
    Ok(vec![speed, (power(3) / power(1)).sqrt()])
}

/// The second harmonic in Γ = 1 + ε cos(z + qx), faded in gently: its error, and its power of ε.
///
/// With f = A cos φ + Re B exp(2iφ), G = Γ gives −2P₁A = ε and −4P₁B + δG⁽²⁾ = iεqA/2, where the
/// right side comes from reading Γ at the front.
fn harmonic(crack: &Crack) -> Measured<Vec<f64>> {
    let (speed, sonic) = (crack.speed(), wave_speeds(crack)[0]);
    let (omega, width) = (0.35 * sonic, 11.0 / sonic);
    let (q, duration) = (omega / speed, 8.0 * width);
    let measure = |contrast: f64| -> Measured<_> {
        let dx = 0.03 / q;
        let map = around(8, (speed * duration / dx) as usize + 9, dx, |z, x| {
            1.0 + 0.5 * contrast * libm::erfc(4.0 - x / (speed * width)) * (z + q * x).cos()
        })?;
        let front = ending(crack, map, Schedule::new(duration, duration))?;
        Ok(amplitude(&front, 2))
    };
    const CONTRAST: f64 = 1e-3;
    let p1 = crack.p1(omega)?.re;
    let first = -CONTRAST / (2.0 * p1);
    let wave = [Wave::new(first, 1.0, omega, 0.0)?];
    let term = |z| second_order_terms(crack, &wave, z, 0.0).map(|terms| terms[1]);
    let source = Complex64::new(term(0.0)?, -term(PI / 4.0)? - 0.5 * CONTRAST * q * first);
    let predicted = source / (4.0 * p1) * Complex64::cis(2.0 * omega * duration);
    let (weak, strong) = (measure(CONTRAST)?, measure(2.0 * CONTRAST)?);
    let error = (weak / predicted - 1.0).norm();
    Ok(vec![error, (strong / weak).norm().log2()])
}

/// Stripes that strengthen with x. Two rows give them exactly.
fn stripes(contrast: f64, z: f64, x: f64) -> f64 {
    1.0 + contrast * (z.cos() + 0.3 * (2.0 * z).sin()) * (1.0 + x / 8.0)
}

/// The power of the contrast with which G − Γ grows, with G from [`History`].
fn balance_power(crack: &Crack, order: usize) -> Measured<Vec<f64>> {
    const POINTS: usize = 24;
    const EVERY: f64 = 0.025;
    // The start, where f_t jumps, is of lower order in dt.
    const SKIPPED: usize = 20 * POINTS;
    let (dz, schedule) = (TAU / POINTS as f64, Schedule::new(4.0, EVERY));
    let residual = |contrast: f64| -> Measured {
        let map = around(POINTS, 2, 8.0, |z, x| stripes(contrast, z, x))?;
        let run = Simulation::finished(crack, map, schedule.with_order(order))?;
        let frames: Vec<f64> = run.frames().flat_map(|(_, f)| f).copied().collect();
        let rate = History::new(frames.clone(), POINTS, dz, EVERY)?.release_rate(crack)?;
        let gaps = rate.g().zip(frames).enumerate().map(|(i, (g, f))| {
            let x = crack.speed() * EVERY * (i / POINTS) as f64 + f;
            g - stripes(contrast, dz * (i % POINTS) as f64, x)
        });
        Ok(greatest(gaps.skip(SKIPPED)))
    };
    Ok(vec![(residual(0.02)? / residual(0.01)?).log2()])
}

/// The order of convergence as dz and dt are halved together.
fn convergence(crack: &Crack) -> Measured<Vec<f64>> {
    let front = |points: usize| -> Measured<Vec<f64>> {
        let map = around(points, 2, 8.0, |z, x| stripes(0.01, z, x))?;
        let schedule = Schedule::new(4.0, 4.0).with_step(1.0 / points as f64);
        let front = ending(crack, map, schedule)?;
        Ok(front.into_iter().step_by(points / 16).collect())
    };
    let (coarse, middle, fine) = (front(16)?, front(32)?, front(64)?);
    let gap = |a: &[f64], b: &[f64]| greatest(a.iter().zip(b).map(|(a, b)| a - b));
    Ok(vec![(gap(&coarse, &middle) / gap(&middle, &fine)).log2()])
}
