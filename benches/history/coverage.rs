//! How often two error bars cover the true G, on synthetic experiments.

use crackfront::front::{Boundary, Smoothing};

use super::synthetic::{Experiment, Shape};

type Change = fn(&mut Experiment);

/// Each changes the usual experiment in one or two ways.
const CASES: [(&str, Change); 22] = [
    ("usual", |_| ()),
    ("noise 0.03", |e| e.noise = 0.03),
    ("noise 1", |e| e.noise = 1.0),
    ("no noise, no smoothing", |e| {
        (e.noise, e.smoothing) = (0.0, None)
    }),
    ("no smoothing", |e| e.smoothing = None),
    ("widths 5,1", |e| {
        e.smoothing = Some(Smoothing::Widths(5.0, 1.0))
    }),
    ("widths 20,10", |e| {
        e.smoothing = Some(Smoothing::Widths(20.0, 10.0))
    }),
    ("gaps", |e| e.has_gaps = true),
    ("periodic", |e| e.boundary = Boundary::Periodic),
    ("V = 0.1", |e| e.speed = 0.1),
    ("V = 0.6", |e| e.speed = 0.6),
    ("b = 0.5 px a frame", |e| e.shear_speed = 0.5),
    ("b = 10 px a frame", |e| e.shear_speed = 10.0),
    ("100 × 30 samples", |e| {
        (e.size, e.shape) = ([100, 30], Shape::Waves(70.0))
    }),
    ("one wave of 30 px", |e| e.shape = Shape::Wave(30.0)),
    ("one wave of 100 px", |e| e.shape = Shape::Wave(100.0)),
    ("one wave of 320 px", |e| e.shape = Shape::Wave(320.0)),
    ("one wave of 800 px", |e| e.shape = Shape::Wave(800.0)),
    ("a static wave", |e| e.shape = Shape::Static(90.0)),
    ("forty waves", |e| e.shape = Shape::Rough(60.0)),
    ("two pulses", |e| e.shape = Shape::Pulses(15.0)),
    ("two pulses, periodic", |e| {
        (e.shape, e.boundary) = (Shape::Pulses(15.0), Boundary::Periodic)
    }),
];
const SEEDS: u64 = 2;

/// Prints a table, and says whether every case covers 90% or more, and all together at most 98%.
pub fn study() -> bool {
    println!(
        "case | signal | noise | widths | error: interior, rim | error bar: interior, rim | covered: all, interior, rim | warnings"
    );
    let mut shares = Vec::new();
    for (name, change) in CASES {
        let mut experiment = Experiment::USUAL;
        change(&mut experiment);
        let scores: Vec<_> = (0..SEEDS)
            .map(|seed| Experiment { seed, ..experiment }.score())
            .collect();
        let mean = |of: &dyn Fn(&super::synthetic::Score) -> f64| {
            scores.iter().map(of).sum::<f64>() / SEEDS as f64
        };
        let [inside, rim] =
            [1, 2].map(|part| [mean(&|s| s.error[part]), mean(&|s| s.error_bar[part])]);
        let covered = [0, 1, 2].map(|part| 100.0 * mean(&|s| s.covered[part]));
        let widths = [0, 1].map(|axis| mean(&|s| s.widths[axis]));
        println!(
            "{name:24} | {:.3} | {:.3} | {widths:4.1?} | {:.4}, {:.4} | {:.4}, {:.4} | {covered:.1?} | {}",
            mean(&|s| s.signal),
            mean(&|s| s.noise),
            inside[0],
            rim[0],
            inside[1],
            rim[1],
            mean(&|s| s.warnings as f64)
        );
        shares.push(covered[0]);
    }
    let mean = shares.iter().sum::<f64>() / shares.len() as f64;
    println!("covered in all: {mean:.1}%");
    mean <= 98.0 && shares.iter().all(|share| *share >= 90.0)
}
