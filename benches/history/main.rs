//! G on 1024 × 10,000 samples in Mode I, beside the direct history sum.
//!
//! Run with `cargo bench --bench history`. It exits 1 if a target is missed. Every mode costs the
//! direct sum the same, so one in 16 is timed; add `-- --full` to time them all.
//!
//! With `-- --coverage` it tests the error bars of noisy fronts instead, and how their cost grows.

mod coverage;
mod direct;
mod synthetic;

use std::f64::consts::TAU;
use std::hint::black_box;
use std::process::ExitCode;

use crackfront::front::{History, Traces};
use crackfront::kernel::{Crack, Medium};

const POINTS: usize = 1024;
const TIMES: usize = 10_000;
const DZ: f64 = 1.0;
const DT: f64 = 0.25;

/// A pulse that grows and travels, with a little noise so that no mode is empty.
fn history(times: usize) -> History {
    let mut random = fastrand::Rng::with_seed(1);
    let value = |index: usize| {
        let (z, t) = (DZ * (index % POINTS) as f64, DT * (index / POINTS) as f64);
        let pulse = (200.0 * ((TAU * (z - 0.5 * t) / (POINTS as f64 * DZ)).cos() - 1.0)).exp();
        pulse * (t / 50.0).tanh() + 1e-6 * random.f64()
    };
    History::new((0..POINTS * times).map(value).collect(), POINTS, DZ, DT).expect("a history")
}

/// The six convolutions of H⁽¹⁾ and H⁽²⁾ on one mode, by the trapezoid rule and nothing else.
fn direct_mode(crack: &Crack, mode: usize, signal: &[[f64; 2]]) {
    let k = TAU * mode as f64 / (POINTS as f64 * DZ);
    let lags: Vec<f64> = (0..TIMES).rev().map(|lag| lag as f64 * DT).collect();
    let [a1, a2] = [crack.a1_sweep(k, &lags), crack.a2_sweep(k, &lags)].map(Result::unwrap);
    for weights in [&a1, &a1, &a2, &a1, &a1, &a2] {
        for time in 1..=TIMES {
            black_box(direct::history_sum(weights, black_box(&signal[..time])));
        }
    }
}

/// Whether ten times the data, smoothed and with error bars, takes at most 15 times as long.
fn analysis_scales() -> bool {
    let analysis = synthetic::Experiment::USUAL.analysis();
    let mut random = fastrand::Rng::with_seed(1);
    let mut cost = |[points, times]: [usize; 2]| {
        let f = |i: usize| {
            (0.05 * (i % points) as f64 - 0.04 * (i / points) as f64).cos() + random.f64()
        };
        let traces = Traces::from_grid((0..points * times).map(f).collect(), points, 1.0, 1.0);
        let traces = traces.expect("traces");
        let cpu = direct::cost(1, || drop(black_box(analysis.run(&traces).expect("G")))).cpu;
        println!("{points} × {times} samples with error bars: {cpu:.1} s of CPU");
        cpu
    };
    let [small, longer, wider] = [[400, 320], [400, 3200], [4000, 320]].map(&mut cost);
    let growth = longer.max(wider) / small;
    println!("cost of ten times the data: {growth:.1} (at most 15)");
    growth <= 15.0
}

fn main() -> ExitCode {
    if std::env::args().any(|word| word == "--coverage") {
        return ExitCode::from(u8::from(!(coverage::study() & analysis_scales())));
    }
    let crack = || {
        Medium::mode_one(0.3)
            .and_then(|medium| medium.at_speed(0.4))
            .expect("a crack")
    };
    let [short, long] = [(TIMES / 10, 5), (TIMES, 2)].map(|(times, runs)| {
        let history = history(times);
        direct::cost(runs, || {
            drop(black_box(history.release_rate(&crack()).expect("G")))
        })
    });
    let gigabytes = direct::peak_gigabytes();

    // Products have twice the modes of f, and three of the six convolutions are on them.
    let modes = (POINTS / 2 + POINTS) / 2;
    let stride = if std::env::args().any(|word| word == "--full") {
        1
    } else {
        16
    };
    let signal: Vec<[f64; 2]> = (0..TIMES)
        .map(|time| (time as f64).sin_cos().into())
        .collect();
    let crack = crack();
    let timed = direct::cost(1, || {
        (1..=modes)
            .step_by(stride)
            .for_each(|mode| direct_mode(&crack, mode, &signal));
    });
    let is_met = direct::judge(short, long, gigabytes, timed.cpu * stride as f64, 50.0);
    ExitCode::from(u8::from(!is_met))
}
