//! The points at which a function is tried: a few in every regime, and the hard ones between them.

use crate::kernel::{Crack, Kernel};
use crate::kernel_table::Point;

/// ν and V over its limit.
pub(super) const SETTINGS: [[f64; 2]; 4] = [[0.3, 0.45], [0.3, 0.0], [0.05, 0.8], [0.45, 0.99]];
/// Of either sign, with one so small that an absolute tolerance would pass any value.
const WAVENUMBERS: [f64; 4] = [1.0, -2.5, 1e-3, 40.0];
/// |k|t.
const ELAPSED: [f64; 6] = [1e-3, 0.5, 3.0, 8.0, 25.0, 110.0];

pub(super) fn probes(kernel: Kernel, crack: &Crack, nu: f64) -> Vec<Point> {
    let (medium, speed) = (crack.medium(), crack.speed());
    let (c, a) = (medium.slowest_speed(), medium.a().unwrap_or(2.0));
    // The mode's speed w = √(V² + s²): on both sides of each branch point, and between them.
    let near = [c, 1.0, a].into_iter().flat_map(|w| [0.999 * w, 1.001 * w]);
    let between = [speed + c, c + 1.0, 1.0 + a, 3.0 * a, 50.0].map(|sum| sum / 2.0);
    let phase_speeds = (near.chain(between).filter(|w| *w > speed))
        .map(|w| (w * w - speed * speed).sqrt())
        .flat_map(|s| [s, -s])
        .chain([0.0]);
    let point = |s, k, t, omega| Point([nu, speed, s, k, t, omega]);
    match kernel {
        Kernel::P(_) => phase_speeds.map(|s| point(s, 0.0, 0.0, 0.0)).collect(),
        Kernel::Lambda(..) => phase_speeds
            .flat_map(|s| WAVENUMBERS.map(|k| point(0.0, k, 0.0, s * k.abs())))
            .collect(),
        Kernel::A1 | Kernel::A2 => (ELAPSED.iter())
            .flat_map(|y| WAVENUMBERS.map(|k| point(0.0, k, y / k.abs(), 0.0)))
            .collect(),
        _ => vec![point(0.0, 0.0, 0.0, 0.0)],
    }
}
