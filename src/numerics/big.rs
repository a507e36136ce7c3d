//! Multi-precision floating point that never panics.
//!
//! The significand is a dashu integer. dashu's own floats round every function correctly, which
//! costs several times as much; they supply the constants here, and the tests' reference.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use dashu_base::{BitTest, FloatEncoding, Sign, SquareRoot};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_traits::{Num, One, Zero};

use super::{Real, bessel, decimal, elementary};

/// Numbers above 2 to this power overflow, and those below its reciprocal become zero.
pub(super) const MAX_EXPONENT: isize = 1 << 16;
/// The exponent that marks the one value that is not finite.
const NOT_FINITE: isize = isize::MAX;

/// A binary floating-point number with `BITS` bits, from 53 to 1000.
///
/// Arithmetic rounds to nearest, and the elementary functions are within a few ulps.
#[derive(Clone)]
pub(crate) struct Big<const BITS: usize> {
    significand: IBig,
    exponent: isize,
}

/// significand × 2^exponent to `bits` bits. Not being generic, this is compiled once.
fn round(significand: IBig, exponent: isize, bits: usize) -> (IBig, isize) {
    let (sign, mut size) = significand.into_parts();
    let length = size.bit_len();
    let magnitude = exponent + length as isize;
    if length == 0 || magnitude < -MAX_EXPONENT {
        return (IBig::ZERO, 0);
    }
    if magnitude > MAX_EXPONENT {
        return (IBig::ZERO, NOT_FINITE);
    }
    let excess = length.saturating_sub(bits);
    if excess > 0 {
        let upwards = size.bit(excess - 1);
        size >>= excess;
        if upwards {
            size += UBig::ONE;
        }
    }
    (IBig::from_parts(sign, size), exponent + excess as isize)
}

impl<const BITS: usize> Big<BITS> {
    pub(super) const NAN: Self = Self {
        significand: IBig::ZERO,
        exponent: NOT_FINITE,
    };

    /// The nearest number to significand × 2^exponent.
    pub(super) fn from_parts(significand: IBig, exponent: isize) -> Self {
        let (significand, exponent) = round(significand, exponent, BITS);
        Self {
            significand,
            exponent,
        }
    }

    /// The number times 2^bits, rounded down to an integer; zero if it is not finite.
    pub(super) fn to_fixed(&self, bits: usize) -> IBig {
        match self.exponent.saturating_add_unsigned(bits) {
            NOT_FINITE => IBig::ZERO,
            shift @ 0.. => &self.significand << shift.unsigned_abs(),
            shift => &self.significand >> shift.unsigned_abs(),
        }
    }

    /// The number times 2^power.
    pub(super) fn scaled(&self, power: isize) -> Self {
        if self.is_finite() {
            Self::from_parts(self.significand.clone(), self.exponent + power)
        } else {
            Self::NAN
        }
    }

    /// The least e with |x| < 2^e; `None` for zero and for what is not finite.
    pub(super) fn magnitude(&self) -> Option<isize> {
        // A negative integer's `bit_len` is that of its absolute value.
        (!self.significand.is_zero()).then(|| self.exponent + self.significand.bit_len() as isize)
    }

    /// The exact value, if it is finite.
    pub(crate) fn to_ratio(&self) -> Option<RBig> {
        let bits = self.exponent.min(0).unsigned_abs();
        self.is_finite()
            .then(|| RBig::from_parts(self.to_fixed(bits), UBig::ONE << bits))
    }

    /// numerator/denominator × 2^exponent, for a denominator other than zero.
    fn quotient(numerator: IBig, denominator: &IBig, exponent: isize) -> Self {
        let shift = (BITS + 2 + denominator.bit_len()).saturating_sub(numerator.bit_len());
        Self::from_parts(
            (numerator << shift) / denominator,
            exponent - shift as isize,
        )
    }

    /// self + sign × other.
    fn combine(self, sign: Sign, other: &Self) -> Self {
        if !self.is_finite() || !other.is_finite() {
            return Self::NAN;
        }
        // A significand has at most BITS + 1 bits, so beyond this gap one term is under the other's ulp.
        let (gap, far) = (self.exponent - other.exponent, 2 * BITS as isize + 3);
        if other.significand.is_zero() || (gap > far && !self.significand.is_zero()) {
            return self;
        }
        if self.significand.is_zero() || gap < -far {
            return Self {
                significand: other.significand.clone() * sign,
                exponent: other.exponent,
            };
        }
        if gap < 0 {
            let shifted = (&other.significand << gap.unsigned_abs()) * sign;
            return Self::from_parts(shifted + self.significand, self.exponent);
        }
        let shifted = self.significand << gap.unsigned_abs();
        let sum = match sign {
            Sign::Positive => shifted + &other.significand,
            Sign::Negative => shifted - &other.significand,
        };
        Self::from_parts(sum, other.exponent)
    }
}

impl<const BITS: usize> Add<&Self> for Big<BITS> {
    type Output = Self;
    fn add(self, other: &Self) -> Self {
        self.combine(Sign::Positive, other)
    }
}

impl<const BITS: usize> Sub<&Self> for Big<BITS> {
    type Output = Self;
    fn sub(self, other: &Self) -> Self {
        self.combine(Sign::Negative, other)
    }
}

impl<const BITS: usize> Mul<&Self> for Big<BITS> {
    type Output = Self;
    fn mul(self, other: &Self) -> Self {
        if !self.is_finite() || !other.is_finite() {
            return Self::NAN;
        }
        Self::from_parts(
            self.significand * &other.significand,
            self.exponent + other.exponent,
        )
    }
}

impl<const BITS: usize> Div<&Self> for Big<BITS> {
    type Output = Self;
    fn div(self, other: &Self) -> Self {
        if !self.is_finite() || other.significand.is_zero() {
            return Self::NAN;
        }
        Self::quotient(
            self.significand,
            &other.significand,
            self.exponent - other.exponent,
        )
    }
}

impl<const BITS: usize> Rem<&Self> for Big<BITS> {
    type Output = Self;
    /// The remainder has the sign of `self`, as for `f64`.
    fn rem(self, other: &Self) -> Self {
        if !self.is_finite() || other.significand.is_zero() {
            return Self::NAN;
        }
        let bits = self.exponent.min(other.exponent).min(0).unsigned_abs();
        Self::from_parts(self.to_fixed(bits) % other.to_fixed(bits), -(bits as isize))
    }
}

macro_rules! by_value {
    ($($name:ident $method:ident),*) => {$(
        impl<const BITS: usize> $name for Big<BITS> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                self.$method(&other)
            }
        }
    )*};
}
by_value!(Add add, Sub sub, Mul mul, Div div, Rem rem);

impl<const BITS: usize> Neg for Big<BITS> {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            significand: -self.significand,
            ..self
        }
    }
}

impl<const BITS: usize> PartialEq for Big<BITS> {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl<const BITS: usize> PartialOrd for Big<BITS> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        if !self.is_finite() || !other.is_finite() {
            return None;
        }
        let sign = self.significand.sign();
        if self.is_zero() || other.is_zero() || sign != other.significand.sign() {
            return Some(self.significand.cmp(&other.significand));
        }
        let by_size = sign * self.magnitude().cmp(&other.magnitude());
        Some(by_size.then_with(|| {
            let lowest = self.exponent.min(other.exponent);
            let aligned = |x: &Self| &x.significand << (x.exponent - lowest).unsigned_abs();
            aligned(self).cmp(&aligned(other))
        }))
    }
}

impl<const BITS: usize> Zero for Big<BITS> {
    fn zero() -> Self {
        Self {
            significand: IBig::ZERO,
            exponent: 0,
        }
    }

    fn is_zero(&self) -> bool {
        self.significand.is_zero() && self.is_finite()
    }
}

impl<const BITS: usize> One for Big<BITS> {
    fn one() -> Self {
        Self {
            significand: IBig::ONE,
            exponent: 0,
        }
    }
}

impl<const BITS: usize> Num for Big<BITS> {
    type FromStrRadixErr = dashu_base::ParseError;

    /// Reads an integer.
    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        IBig::from_str_radix(text, radix).map(|integer| Self::from_parts(integer, 0))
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

    fn from_f64(value: f64) -> Self {
        match value.decode() {
            Ok((0, _)) => Self::zero(),
            Ok((significand, exponent)) => {
                // Short significands make products with small constants cheap.
                let zeros = significand.trailing_zeros();
                Self {
                    significand: (significand >> zeros).into(),
                    exponent: isize::from(exponent) + zeros as isize,
                }
            }
            Err(_) => Self::NAN,
        }
    }

    fn from_ratio(value: &RBig) -> Self {
        Self::quotient(value.numerator().clone(), value.denominator().as_ibig(), 0)
    }

    fn to_f64(&self) -> f64 {
        if self.is_finite() {
            libm::scalbn(self.significand.to_f64().value(), self.exponent as i32)
        } else {
            f64::NAN
        }
    }

    fn is_finite(&self) -> bool {
        self.exponent != NOT_FINITE
    }

    fn epsilon() -> Self {
        Self {
            significand: IBig::ONE,
            exponent: 1 - BITS as isize,
        }
    }

    fn pi() -> Self {
        elementary::pi()
    }

    fn sqrt(&self) -> Self {
        if !self.is_finite() || self.significand.sign() == Sign::Negative {
            return Self::NAN;
        }
        let shift = 2 * BITS + 4 - self.significand.bit_len();
        let shift = shift + (self.exponent - shift as isize).rem_euclid(2) as usize;
        Self::from_parts(
            (&self.significand << shift).sqrt().into(),
            (self.exponent - shift as isize) / 2,
        )
    }

    fn exp(&self) -> Self {
        elementary::exp(self)
    }

    fn ln(&self) -> Self {
        elementary::ln(self)
    }

    fn ln_1p(&self) -> Self {
        elementary::ln_1p(self)
    }

    fn sin_cos(&self) -> (Self, Self) {
        elementary::sin_cos(self)
    }

    fn atan2(&self, x: &Self) -> Self {
        elementary::atan2(self, x)
    }

    fn bessel_j(&self, n: i32) -> Self {
        bessel::multi_precision(n, self)
    }
}
