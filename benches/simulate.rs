//! Mode I at order 2, with 1024 points and 20,000 steps, beside the direct history sum.
//!
//! Run with `cargo bench --bench simulate`. It exits 1 if a target is missed. The direct sum's cost is
//! linear in the step, so one step in 250 is timed; add `-- --full` to time them all.
//! With `-- --validity` it measures accuracy instead.

#[path = "history/direct.rs"]
mod direct;
#[path = "simulate/validity.rs"]
mod validity;

use std::hint::black_box;
use std::process::ExitCode;

use crackfront::front::{Schedule, Simulation, Toughness};
use crackfront::kernel::Medium;

const POINTS: usize = 1024;
const STEPS: usize = 20_000;
const DT: f64 = 0.2;

/// Front waves from one asperity, which go round the front three times.
fn simulate(steps: usize) {
    let crack = Medium::mode_one(0.3)
        .and_then(|medium| medium.at_speed(0.4))
        .expect("a crack");
    let asperity =
        |z: f64, x: f64| 1.0 + 0.05 * (-((z - 512.0).hypot(x - 24.0) / 8.0).powi(2)).exp();
    let map = Toughness::from_fn([POINTS, 65], [1.0, 1.0], asperity).expect("a map");
    let schedule = Schedule::new(DT * steps as f64, 100.0 * DT).with_step(DT);
    let mut simulation = Simulation::new(&crack, map, schedule).expect("a run");
    simulation.run().expect("no blow-up");
    assert!(simulation.steps_done() == steps && simulation.warnings().is_empty());
}

/// The seconds of CPU in the six history sums of every mode and step, and in nothing else.
fn direct_sums(stride: usize) -> f64 {
    let kernel = |mode: usize| {
        (0..STEPS)
            .map(|lag| (mode + lag) as f64)
            .collect::<Vec<f64>>()
    };
    let mode = |mode| {
        (
            [(); 2].map(|()| kernel(mode)),
            [(); 4].map(|()| vec![[1.0, 2.0]; STEPS]),
        )
    };
    let modes: Vec<_> = (0..POINTS / 2).map(mode).collect();
    let timed = direct::cost(1, || {
        for step in (stride / 2..STEPS).step_by(stride) {
            for (kernels, signals) in &modes {
                for (kernel, signal) in [(0, 0), (1, 0), (0, 1), (0, 2), (1, 2), (0, 3)] {
                    black_box(direct::history_sum(
                        &kernels[kernel],
                        black_box(&signals[signal][..=step]),
                    ));
                }
            }
        }
    });
    timed.cpu * stride as f64
}

fn main() -> ExitCode {
    if std::env::args().any(|word| word == "--validity") {
        return ExitCode::from(u8::from(!validity::tables()));
    }
    let [short, long] =
        [(STEPS / 10, 4), (STEPS, 1)].map(|(steps, runs)| direct::cost(runs, || simulate(steps)));
    let gigabytes = direct::peak_gigabytes();
    let stride = if std::env::args().any(|word| word == "--full") {
        1
    } else {
        250
    };
    let is_met = direct::judge(short, long, gigabytes, direct_sums(stride), 30.0);
    ExitCode::from(u8::from(!is_met))
}
