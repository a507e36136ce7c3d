//! Checks on arguments and results, shared by every precision.

use num_complex::Complex;

use super::Error;
use crate::numerics::{Real, complex};

/// The highest order of Λₙ, Pₙ, πₙ and Qₙ.
pub const MAX_ORDER: usize = 64;

#[inline]
pub(super) fn finite<R: Real>(name: &'static str, value: &R) -> Result<(), Error> {
    if value.is_finite() {
        Ok(())
    } else {
        Err(Error::NotFinite {
            name,
            value: value.to_f64(),
        })
    }
}

#[inline]
pub(super) fn within(
    name: &'static str,
    value: usize,
    least: usize,
    most: usize,
) -> Result<(), Error> {
    if (least..=most).contains(&value) {
        Ok(())
    } else {
        Err(Error::OutOfRange {
            name,
            value,
            least,
            most,
        })
    }
}

#[inline]
pub(super) fn order(n: usize) -> Result<(), Error> {
    within("the order", n, 1, MAX_ORDER)
}

/// The value of the kernel `name`, unless it overflowed. Adding zero turns −0 into 0.
#[inline]
pub(super) fn real<R: Real>(name: &'static str, value: R) -> Result<R, Error> {
    if value.is_finite() {
        Ok(value + R::zero())
    } else {
        Err(Error::Overflow { name })
    }
}

/// As [`real`], for a complex kernel.
#[inline]
pub(super) fn complex<R: Real>(name: &'static str, value: Complex<R>) -> Result<Complex<R>, Error> {
    if complex::is_finite(&value) {
        Ok(value + Complex::from(R::zero()))
    } else {
        Err(Error::Overflow { name })
    }
}
