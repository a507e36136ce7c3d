//! Multi-precision floating point that never panics.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use dashu_base::{BitTest, Sign};
use dashu_float::round::mode::HalfEven;
use dashu_float::{Context, FBig, FpResult, Repr};
use dashu_int::IBig;
use dashu_ratio::RBig;
use num_traits::{Num, One, Zero};

use super::per_type::shared;
use super::{Real, bessel};

type Float = FBig<HalfEven, 2>;

/// Numbers above 2 to this power overflow, and those below its reciprocal become zero.
const MAX_EXPONENT: isize = 1 << 16;

/// A binary floating-point number with `BITS` bits, or the one value that is not finite.
#[derive(Clone)]
pub(crate) struct Big<const BITS: usize>(Option<Repr<2>>);

impl<const BITS: usize> Big<BITS> {
    const CONTEXT: Context<HalfEven> = Context::new(BITS);
    const NAN: Self = Self(None);

    fn new(repr: Repr<2>) -> Self {
        if repr.is_infinite() || repr.exponent() > MAX_EXPONENT {
            Self::NAN
        } else if repr.significand().is_zero() || repr.exponent() < -MAX_EXPONENT {
            Self::zero()
        } else {
            Self(Some(repr))
        }
    }

    fn checked(result: FpResult<Float>) -> Self {
        result.map_or(Self::NAN, |rounded| Self::new(rounded.value().into_repr()))
    }

    fn map(&self, function: impl FnOnce(&Repr<2>) -> FpResult<Float>) -> Self {
        self.0
            .as_ref()
            .map_or(Self::NAN, |x| Self::checked(function(x)))
    }

    /// The nearest number to significand × 2^exponent.
    pub(super) fn from_parts(significand: IBig, exponent: isize) -> Self {
        let exact = Float::from_parts(significand, exponent);
        Self::new(exact.with_precision(BITS).value().into_repr())
    }

    /// The number times 2^bits, rounded down to an integer; zero if it is not finite.
    pub(super) fn to_fixed(&self, bits: usize) -> IBig {
        let Some(x) = &self.0 else { return IBig::ZERO };
        match x.exponent() + bits as isize {
            shift @ 0.. => x.significand() << shift.unsigned_abs(),
            shift => x.significand() >> shift.unsigned_abs(),
        }
    }

    /// The least e with |x| < 2^e; `None` for zero and for what is not finite.
    pub(super) fn magnitude(&self) -> Option<isize> {
        let x = self.0.as_ref().filter(|x| !x.significand().is_zero())?;
        Some(x.exponent() + x.significand().bit_len() as isize)
    }

    /// The exact value, if it is finite.
    pub(crate) fn to_ratio(&self) -> Option<RBig> {
        let bits = self.0.as_ref()?.exponent().min(0).unsigned_abs();
        Some(RBig::from_parts(
            self.to_fixed(bits),
            dashu_int::UBig::ONE << bits,
        ))
    }
}

macro_rules! operator {
    ($($name:ident $method:ident),*) => {$(
        impl<const BITS: usize> $name<&Self> for Big<BITS> {
            type Output = Self;
            fn $method(self, other: &Self) -> Self {
                match (&self.0, &other.0) {
                    (Some(x), Some(y)) => Self::checked(Self::CONTEXT.$method(x, y)),
                    _ => Self::NAN,
                }
            }
        }

        impl<const BITS: usize> $name for Big<BITS> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                self.$method(&other)
            }
        }
    )*};
}
operator!(Add add, Sub sub, Mul mul, Div div);

impl<const BITS: usize> Rem<&Self> for Big<BITS> {
    type Output = Self;
    /// The remainder has the sign of `self`, as for `f64`.
    fn rem(self, other: &Self) -> Self {
        match (self.to_ratio(), other.to_ratio()) {
            (Some(x), Some(y)) if !y.is_zero() => Self::from_ratio(&(&x - (&x / &y).trunc() * y)),
            _ => Self::NAN,
        }
    }
}

impl<const BITS: usize> Rem for Big<BITS> {
    type Output = Self;
    fn rem(self, other: Self) -> Self {
        self % &other
    }
}

impl<const BITS: usize> Neg for Big<BITS> {
    type Output = Self;
    fn neg(self) -> Self {
        self.0.map_or(Self::NAN, |x| Self::new(-x))
    }
}

impl<const BITS: usize> PartialEq for Big<BITS> {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_some() && self.0 == other.0
    }
}

impl<const BITS: usize> PartialOrd for Big<BITS> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.0.as_ref()?.cmp(other.0.as_ref()?))
    }
}

impl<const BITS: usize> Zero for Big<BITS> {
    fn zero() -> Self {
        Self(Some(Repr::zero()))
    }

    fn is_zero(&self) -> bool {
        self.0.as_ref().is_some_and(|x| x.significand().is_zero())
    }
}

impl<const BITS: usize> One for Big<BITS> {
    fn one() -> Self {
        Self(Some(Repr::one()))
    }
}

impl<const BITS: usize> Num for Big<BITS> {
    type FromStrRadixErr = dashu_base::ParseError;

    /// Reads an integer or a fraction.
    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        RBig::from_str_radix(text, radix).map(|ratio| Self::from_ratio(&ratio))
    }
}

impl<const BITS: usize> fmt::Debug for Big<BITS> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_ratio() {
            Some(ratio) => formatter.write_str(&super::decimal::format(&ratio, BITS * 3 / 10)),
            None => formatter.write_str("NaN"),
        }
    }
}

impl<const BITS: usize> Real for Big<BITS> {
    const BITS: usize = BITS;

    fn from_f64(value: f64) -> Self {
        Repr::try_from(value).map_or(Self::NAN, Self::new)
    }

    fn from_ratio(value: &RBig) -> Self {
        if value.is_zero() {
            return Self::zero();
        }
        Self::new(value.to_float::<HalfEven, 2>(BITS).value().into_repr())
    }

    fn to_f64(&self) -> f64 {
        self.0.as_ref().map_or(f64::NAN, |x| x.to_f64().value())
    }

    fn is_finite(&self) -> bool {
        self.0.is_some()
    }

    fn epsilon() -> Self {
        Self::new(Repr::new(IBig::ONE, 1 - BITS as isize))
    }

    fn pi() -> Self {
        struct Pi<const BITS: usize>(Big<BITS>);
        shared(|| Pi(Self::new(Float::pi(BITS).into_repr())))
            .0
            .clone()
    }

    fn sqrt(&self) -> Self {
        self.map(|x| Self::CONTEXT.sqrt(x))
    }

    fn exp(&self) -> Self {
        match self.to_f64() / MAX_EXPONENT as f64 {
            ..-1.0 => Self::zero(),
            1.0.. => Self::NAN,
            _ => self.map(|x| Self::CONTEXT.exp(x, None)),
        }
    }

    fn ln(&self) -> Self {
        self.map(|x| Self::CONTEXT.ln(x, None))
    }

    fn ln_1p(&self) -> Self {
        self.map(|x| Self::CONTEXT.ln_1p(x, None))
    }

    fn sin_cos(&self) -> (Self, Self) {
        // Beyond 2^BITS, neighbouring numbers are more than a radian apart.
        match &self.0 {
            Some(x) if self.magnitude() <= Some(BITS as isize) => {
                let (sin, cos) = Self::CONTEXT.sin_cos(x, None);
                (Self::checked(sin), Self::checked(cos))
            }
            _ => (Self::NAN, Self::NAN),
        }
    }

    fn atan2(&self, x: &Self) -> Self {
        match &x.0 {
            Some(x) if self.is_zero() && x.sign() == Sign::Positive => Self::zero(),
            Some(x) => self.map(|y| Self::CONTEXT.atan2(y, x, None)),
            None => Self::NAN,
        }
    }

    fn bessel_j(&self, n: i32) -> Self {
        bessel::multi_precision(n, self)
    }
}
