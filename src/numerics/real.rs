//! Real numbers of any working precision.

use std::fmt::Debug;
use std::ops::Neg;

use dashu_ratio::RBig;
use num_traits::NumRef;

/// A floating-point type: `f64` or [`Big`](super::Big).
///
/// Nothing panics. A pole, an overflow or an argument outside a function's domain gives a value
/// that is not [finite](Real::is_finite). A reference serves as the right operand: `x * &y`.
pub(crate) trait Real:
    NumRef + Neg<Output = Self> + Clone + PartialOrd + Debug + Send + Sync + 'static
{
    /// Bits in the significand.
    const BITS: usize;

    fn from_f64(value: f64) -> Self;
    fn from_ratio(value: &RBig) -> Self;
    fn to_f64(&self) -> f64;
    fn is_finite(&self) -> bool;
    fn pi() -> Self;
    fn sqrt(&self) -> Self;
    fn exp(&self) -> Self;

    /// ln(1 + x), accurate for small x.
    fn ln_1p(&self) -> Self;
    fn sin_cos(&self) -> (Self, Self);
    /// The angle of the point (x, self) in (−π, π]. The sign of a zero is ignored.
    fn atan2(&self, x: &Self) -> Self;
    /// The Bessel function Jₙ, for |n| ≤ [`MAX_ORDER`](super::bessel::MAX_ORDER).
    fn bessel_j(&self, n: i32) -> Self;

    /// The distance from 1 to the next number.
    fn epsilon() -> Self {
        Self::from_f64(0.5).powi(Self::BITS as i32 - 1)
    }

    fn abs(&self) -> Self {
        if *self < Self::zero() {
            -self.clone()
        } else {
            self.clone()
        }
    }

    #[inline(always)]
    fn square(&self) -> Self {
        self.clone() * self
    }

    fn powi(&self, n: i32) -> Self {
        let power = num_traits::pow(self.clone(), n.unsigned_abs() as usize);
        if n < 0 { Self::one() / power } else { power }
    }
}

impl Real for f64 {
    const BITS: usize = 53;

    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        value
    }

    fn from_ratio(value: &RBig) -> Self {
        value.to_f64().value()
    }

    #[inline(always)]
    fn to_f64(&self) -> f64 {
        *self
    }

    #[inline(always)]
    fn is_finite(&self) -> bool {
        f64::is_finite(*self)
    }

    fn pi() -> Self {
        std::f64::consts::PI
    }

    #[inline(always)]
    fn sqrt(&self) -> Self {
        f64::sqrt(*self)
    }

    fn exp(&self) -> Self {
        f64::exp(*self)
    }

    fn ln_1p(&self) -> Self {
        f64::ln_1p(*self)
    }

    fn sin_cos(&self) -> (Self, Self) {
        f64::sin_cos(*self)
    }

    fn atan2(&self, x: &Self) -> Self {
        // Adding zero turns −0 into +0.
        f64::atan2(self + 0.0, x + 0.0)
    }

    fn bessel_j(&self, n: i32) -> Self {
        if n.unsigned_abs() > super::bessel::MAX_ORDER {
            f64::NAN
        } else {
            libm::jn(n, *self)
        }
    }

    fn epsilon() -> Self {
        f64::EPSILON
    }

    #[inline(always)]
    fn abs(&self) -> Self {
        f64::abs(*self)
    }
}
