//! What an error in a kernel is measured against.
//!
//! An absolute error would pass any value where the kernel is small, and a relative one would fail
//! a right value beside a zero. So the scale is the kernel's unit, which has its dimensions, and
//! which is lowered where the kernel is far smaller than that all around the point.

use crate::kernel::{Crack, Error, Kernel};
use crate::kernel_table::{Input, Point};

/// The most that the scale exceeds the kernel's largest value nearby.
const HEADROOM: f64 = 20.0;

/// The scale at a point where the kernel's modulus is `size`.
pub(super) fn scale(kernel: Kernel, crack: &Crack, point: Point, size: f64) -> Result<f64, Error> {
    let (k, t, omega) = (
        point[Input::K].abs(),
        point[Input::T].abs(),
        point[Input::Omega],
    );
    // The unit, and two values of one input that lie about a radian to either side.
    let (unit, input, middle, step) = match kernel {
        Kernel::P(_) => return Ok(size.max(1.0)),
        Kernel::A1 | Kernel::A2 => {
            let slowest = (crack.medium().slowest_speed().powi(2) - crack.speed().powi(2)).sqrt();
            let unit = k.powi(if kernel == Kernel::A1 { 2 } else { 3 });
            (unit, Input::T, t, (0.5 * t).min(1.0 / (k * slowest)))
        }
        Kernel::Lambda(n, _) => {
            let larger = k.max(omega.abs());
            (
                larger.powi(n as i32),
                Input::Omega,
                omega,
                larger / (4 * n) as f64,
            )
        }
        _ => (1.0, Input::S, 0.0, 0.0),
    };
    let mut nearby = size;
    for value in [middle - step, middle + step] {
        if step > 0.0 && HEADROOM * nearby < unit {
            let value = kernel.at(crack, &point.with(input, value))?;
            nearby = nearby.max(value.unwrap_or_default().norm());
        }
    }
    // A₂ is zero at t = 0, and at k = 0 so is its unit.
    let choices = [unit.min(HEADROOM * nearby).max(size), unit];
    Ok(choices.into_iter().find(|x| x.is_normal()).unwrap_or(1.0))
}
