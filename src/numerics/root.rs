//! The root of a function that changes sign.

use super::Real;

/// The root in [low, high] to the working precision of `high`, or `None` if the values at the ends
/// have one sign or a value is not finite.
///
/// This is the Anderson–Björck method, with a bisection whenever four steps fail to halve the bracket.
pub(crate) fn bracketed<R: Real>(function: impl Fn(&R) -> R, low: R, high: R) -> Option<R> {
    let value_at = |x: &R| Some(function(x)).filter(R::is_finite);
    let negative = |value: &R| *value < R::zero();
    let (half, tolerance) = (
        R::from_f64(0.5),
        R::epsilon() * high.abs() * R::from_f64(0.5),
    );
    let (mut old_value, mut value) = (value_at(&low)?, value_at(&high)?);
    let (mut old, mut x) = (low, high);
    if old_value.is_zero() {
        return Some(old);
    }
    if negative(&old_value) == negative(&value) && !value.is_zero() {
        return None;
    }
    let mut earlier_width = (old.clone() - &x).abs();
    for step in 1.. {
        let gap = old.clone() - &x;
        let width = gap.abs();
        if value.is_zero() || width.clone() * &half <= tolerance {
            break;
        }
        let mut fraction = value.clone() / (value.clone() - &old_value);
        if step % 5 == 0 {
            if width > earlier_width * &half {
                fraction = half.clone();
            }
            earlier_width = width.clone();
        }
        // A step of at least the tolerance closes the bracket once x has converged.
        let least = tolerance.clone() / width;
        let next = gap * if fraction < least { least } else { fraction } + &x;
        let next_value = value_at(&next)?;
        if negative(&next_value) == negative(&value) {
            let shrink = R::one() - next_value.clone() / value;
            old_value = old_value * if shrink > R::zero() { &shrink } else { &half };
        } else {
            (old, old_value) = (x, value);
        }
        (x, value) = (next, next_value);
    }
    Some(x)
}
