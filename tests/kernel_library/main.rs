//! The kernels through the public library.

use crackfront::kernel::{Crack, Medium};
use num_complex::Complex64;

const I: Complex64 = Complex64::I;

macro_rules! assert_close {
    ($left:expr, $right:expr, $tolerance:expr) => {{
        let (left, right) = (Complex64::from($left), Complex64::from($right));
        let allowed = $tolerance * right.norm().max(1.0);
        approx::assert_relative_eq!(left, right, epsilon = allowed, max_relative = 0.0);
    }};
}

mod identities;
mod second_route;
mod tables;

fn mode_one(nu: f64, fraction_of_c: f64) -> Crack {
    let medium = Medium::mode_one(nu).unwrap();
    medium
        .at_speed(fraction_of_c * medium.slowest_speed())
        .unwrap()
}
