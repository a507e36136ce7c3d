//! Displacement fields near the front, in units of √(2/π) K₀^u/μ.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use crate::algebra::{Ring, Sum};

/// Im Σ c S^(a/2) S̄^b, as the map (a, b) → c. The same form serves for s and s̄.
///
/// Each c is real and each a is odd. Every such term meets both conditions (A.3): it is real ahead
/// of the front, and its normal derivative is real behind.
pub(crate) type Powers<R = Sum> = BTreeMap<(i32, u32), R>;

/// Σ c r^(a/2) sin(bθ/2), as the map (a, b) → c, with b > 0.
pub(crate) type Polar<R = Sum> = BTreeMap<(i32, i32), R>;

/// Adds `factor × term` to one coefficient of a field, which holds no zeros.
pub(super) fn accumulate<K: Ord + Copy, R: Ring + PartialEq>(
    field: &mut BTreeMap<K, R>,
    key: K,
    term: &R,
    factor: &RBig,
) {
    let held = field.entry(key).or_default();
    held.add_scaled(term, factor);
    if *held == R::default() {
        field.remove(&key);
    }
}

/// With s = r e^{iθ}, Im s^(a/2) s̄^b = r^(a/2 + b) sin((a/2 − b)θ).
pub(crate) fn polar<R: Ring + PartialEq>(field: &Powers<R>) -> Polar<R> {
    let mut polar = Polar::new();
    for (&(a, b), coefficient) in field {
        let (radius, angle) = (a + 2 * b as i32, a - 2 * b as i32);
        accumulate(
            &mut polar,
            (radius, angle.abs()),
            coefficient,
            &angle.signum().into(),
        );
    }
    polar
}
