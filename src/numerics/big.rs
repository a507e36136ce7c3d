//! Multi-precision floating point that never panics.
//!
//! Its operations are not inlined: the kernels are compiled at five precisions, and would double in size.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use dashu_base::{BitTest, Sign};
use dashu_int::IBig;
use dashu_ratio::RBig;
use num_traits::{Num, One, Zero};

use super::dyadic::Dyadic;
use super::{Real, bessel, decimal, elementary};

/// Numbers above 2 to this power overflow, and those below its reciprocal become zero.
const MAX_EXPONENT: isize = 1 << 16;

/// A binary floating-point number with `BITS` bits, from 53 to 1000. `None` is not finite.
///
/// Arithmetic rounds to nearest, and the elementary functions are within an ulp.
pub(crate) struct Big<const BITS: usize>(pub(super) Option<Dyadic>);

/// Not being generic, this is compiled once.
fn round(value: Option<Dyadic>, bits: usize) -> Option<Dyadic> {
    let value = value?;
    if value.is_zero() || value.magnitude() < -MAX_EXPONENT {
        return Some(Dyadic::ZERO);
    }
    (value.magnitude() <= MAX_EXPONENT)
        .then(|| value.rounded(bits, |size, excess| size.bit(excess - 1)))
}

impl<const BITS: usize> Big<BITS> {
    pub(super) fn nearest(value: Option<Dyadic>) -> Self {
        Self(round(value, BITS))
    }

    /// The exact value, if it is finite.
    pub(crate) fn to_ratio(&self) -> Option<RBig> {
        self.0.as_ref().map(Dyadic::to_ratio)
    }

    /// The function's value, if the number is in its domain.
    fn apply(&self, function: fn(&Dyadic, usize) -> Dyadic, is_in_domain: bool) -> Self {
        Self::nearest(
            self.0
                .as_ref()
                .filter(|_| is_in_domain)
                .map(|x| function(x, BITS)),
        )
    }

    fn with<'a>(&'a self, other: &'a Self) -> Option<(&'a Dyadic, &'a Dyadic)> {
        self.0.as_ref().zip(other.0.as_ref())
    }
}

impl<const BITS: usize> Clone for Big<BITS> {
    #[inline(never)]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

macro_rules! operators {
    ($($name:ident $method:ident |$x:ident, $y:ident| $value:expr;)*) => {$(
        impl<const BITS: usize> $name<&Self> for Big<BITS> {
            type Output = Self;
            #[inline(never)]
            fn $method(self, other: &Self) -> Self {
                Self::nearest(self.0.zip(other.0.as_ref()).and_then(|($x, $y)| $value))
            }
        }

        impl<const BITS: usize> $name for Big<BITS> {
            type Output = Self;
            #[inline(never)]
            fn $method(self, other: Self) -> Self {
                self.$method(&other)
            }
        }
    )*};
}

operators! {
    Add add |x, y| Some(x.combined(Sign::Positive, y, BITS));
    Sub sub |x, y| Some(x.combined(Sign::Negative, y, BITS));
    Mul mul |x, y| Some(Dyadic::new(x.significand * &y.significand, x.exponent + y.exponent));
    Div div |x, y| (!y.is_zero()).then(|| x.over(y, BITS));
    Rem rem |x, y| {
        let point = x.exponent.min(y.exponent).min(0).unsigned_abs();
        (!y.is_zero()).then(|| Dyadic::fixed(x.to_fixed(point) % y.to_fixed(point), point))
    };
}

impl<const BITS: usize> Neg for Big<BITS> {
    type Output = Self;
    #[inline(never)]
    fn neg(self) -> Self {
        Self(self.0.map(|x| x.signed(Sign::Negative)))
    }
}

impl<const BITS: usize> PartialEq for Big<BITS> {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl<const BITS: usize> PartialOrd for Big<BITS> {
    #[inline(never)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.with(other).map(|(x, y)| x.compare(y))
    }
}

impl<const BITS: usize> Zero for Big<BITS> {
    fn zero() -> Self {
        Self(Some(Dyadic::ZERO))
    }

    fn is_zero(&self) -> bool {
        self.0.as_ref().is_some_and(Dyadic::is_zero)
    }
}

impl<const BITS: usize> One for Big<BITS> {
    fn one() -> Self {
        Self(Some(Dyadic::ONE))
    }
}

impl<const BITS: usize> Num for Big<BITS> {
    type FromStrRadixErr = dashu_base::ParseError;

    /// Reads an integer.
    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        IBig::from_str_radix(text, radix).map(|integer| Self::from_ratio(&integer.into()))
    }
}

impl<const BITS: usize> fmt::Debug for Big<BITS> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_ratio() {
            Some(ratio) => formatter.write_str(&decimal::format(&ratio, BITS * 3 / 10)),
            None => formatter.write_str("NaN"),
        }
    }
}

impl<const BITS: usize> Real for Big<BITS> {
    const BITS: usize = BITS;

    #[inline(never)]
    fn from_f64(value: f64) -> Self {
        Self::nearest(Dyadic::from_f64(value))
    }

    fn from_ratio(value: &RBig) -> Self {
        Self::nearest(Some(Dyadic::from_ratio(value, BITS)))
    }

    #[inline(never)]
    fn to_f64(&self) -> f64 {
        self.0.as_ref().map_or(f64::NAN, Dyadic::to_f64)
    }

    fn is_finite(&self) -> bool {
        self.0.is_some()
    }

    fn epsilon() -> Self {
        Self(Some(Dyadic::fixed(IBig::ONE, BITS - 1)))
    }

    fn pi() -> Self {
        Self::nearest(Some(elementary::pi(BITS)))
    }

    #[inline(never)]
    fn sqrt(&self) -> Self {
        self.apply(Dyadic::sqrt, *self >= Self::zero())
    }

    fn exp(&self) -> Self {
        match self.to_f64() {
            ..-1e6 => Self::zero(),
            size => self.apply(elementary::exp, size < 1e6),
        }
    }

    fn ln_1p(&self) -> Self {
        self.apply(elementary::ln_1p, *self > -Self::one())
    }

    fn sin_cos(&self) -> (Self, Self) {
        match &self.0 {
            // Beyond 2^BITS, neighbouring numbers are more than a radian apart.
            Some(x) if x.magnitude() <= BITS as isize => elementary::sin_cos(x, BITS)
                .map(|value| Self::nearest(Some(value)))
                .into(),
            _ => (Self(None), Self(None)),
        }
    }

    fn atan2(&self, x: &Self) -> Self {
        Self::nearest(self.with(x).map(|(y, x)| elementary::atan2(y, x, BITS)))
    }

    fn bessel_j(&self, n: i32) -> Self {
        bessel::multi_precision(n, self)
    }
}
