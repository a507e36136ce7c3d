//! Whole numbers times powers of two, on which floating point of any precision is built.
//!
//! An operation that takes `bits` is exact, or else so close that it rounds to that many bits, in
//! any direction, as the exact result does.

use std::cmp::Ordering;

use dashu_base::{BitTest, DivRem, FloatEncoding, Sign, SquareRootRem};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// significand × 2^exponent.
#[derive(Clone, Debug)]
pub(super) struct Dyadic {
    pub(super) significand: IBig,
    pub(super) exponent: isize,
}

impl Dyadic {
    pub(super) const ZERO: Self = Self::new(IBig::ZERO, 0);
    pub(super) const ONE: Self = Self::new(IBig::ONE, 0);

    pub(super) const fn new(significand: IBig, exponent: isize) -> Self {
        Self {
            significand,
            exponent,
        }
    }

    /// The number that has `point` bits after the point.
    pub(super) fn fixed(significand: IBig, point: usize) -> Self {
        Self::new(significand, -(point as isize))
    }

    pub(super) fn from_f64(value: f64) -> Option<Self> {
        let (significand, exponent) = value.decode().ok()?;
        // Short significands make products with small constants cheap.
        let zeros = significand.trailing_zeros() % 64;
        Some(Self::new(
            (significand >> zeros).into(),
            isize::from(exponent) + zeros as isize,
        ))
    }

    pub(super) fn from_ratio(value: &RBig, bits: usize) -> Self {
        let denominator = Self::new(value.denominator().clone().into(), 0);
        Self::new(value.numerator().clone(), 0).over(&denominator, bits)
    }

    pub(super) fn to_f64(&self) -> f64 {
        let excess = self.significand.bit_len().saturating_sub(1000);
        let exponent = (self.exponent + excess as isize).clamp(-4000, 4000);
        libm::scalbn(
            (&self.significand >> excess).to_f64().value(),
            exponent as i32,
        )
    }

    pub(super) fn to_ratio(&self) -> RBig {
        let point = self.exponent.min(0).unsigned_abs();
        RBig::from_parts(self.to_fixed(point), UBig::ONE << point)
    }

    /// The number times 2^point, rounded down to an integer.
    pub(super) fn to_fixed(&self, point: usize) -> IBig {
        match self.exponent + point as isize {
            shift @ 0.. => &self.significand << shift.unsigned_abs(),
            shift => &self.significand >> shift.unsigned_abs(),
        }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.significand.is_zero()
    }

    pub(super) fn is_negative(&self) -> bool {
        self.significand.sign() == Sign::Negative
    }

    /// The least e with |x| < 2^e, for x other than zero.
    pub(super) fn magnitude(&self) -> isize {
        // A negative integer's `bit_len` is that of its absolute value.
        self.exponent + self.significand.bit_len() as isize
    }

    pub(super) fn scaled(&self, power: isize) -> Self {
        Self::new(self.significand.clone(), self.exponent + power)
    }

    pub(super) fn signed(self, sign: Sign) -> Self {
        Self::new(self.significand * sign, self.exponent)
    }

    /// Cut to `bits` bits. `grows` is given the size and the number of bits to drop.
    pub(super) fn rounded(self, bits: usize, grows: impl Fn(&UBig, usize) -> bool) -> Self {
        let (sign, mut size) = self.significand.into_parts();
        let excess = size.bit_len().saturating_sub(bits);
        if excess > 0 {
            let grows = grows(&size, excess);
            size >>= excess;
            size += u8::from(grows);
        }
        Self::new(
            IBig::from_parts(sign, size),
            self.exponent + excess as isize,
        )
    }

    pub(super) fn plus(&self, other: &Self, bits: usize) -> Self {
        self.clone().combined(Sign::Positive, other, bits)
    }

    /// self + sign × other.
    pub(super) fn combined(self, sign: Sign, other: &Self, bits: usize) -> Self {
        if self.is_zero() || other.is_zero() {
            return if other.is_zero() {
                self
            } else {
                other.clone().signed(sign)
            };
        }
        // Far below the last bit of the larger term, only the sign of the smaller matters.
        let trace = |small: &Self, large: &Self| {
            let floor = large.exponent.min(large.magnitude() - bits as isize - 3);
            (small.magnitude() < floor).then(|| Self::new(small.significand.signum(), floor - 1))
        };
        let gap = self.exponent.abs_diff(other.exponent);
        if self.exponent < other.exponent {
            if gap > bits
                && let Some(trace) = trace(&self, other)
            {
                return trace.combined(sign, other, bits);
            }
            return Self::new(
                (&other.significand << gap) * sign + self.significand,
                self.exponent,
            );
        }
        if gap > bits
            && let Some(trace) = trace(other, &self)
        {
            return self.combined(sign, &trace, bits);
        }
        let sum = match sign {
            Sign::Positive => (self.significand << gap) + &other.significand,
            Sign::Negative => (self.significand << gap) - &other.significand,
        };
        Self::new(sum, other.exponent)
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        Self::new(
            &self.significand * &other.significand,
            self.exponent + other.exponent,
        )
    }

    /// The quotient by a number other than zero.
    pub(super) fn over(&self, other: &Self, bits: usize) -> Self {
        let shift =
            (bits + 2 + other.significand.bit_len()).saturating_sub(self.significand.bit_len());
        let (quotient, rest) = (&self.significand << shift).div_rem(&other.significand);
        Self::truncated(
            quotient,
            rest.is_zero(),
            self.exponent - other.exponent - shift as isize,
        )
    }

    /// The square root of the size.
    pub(super) fn sqrt(&self, bits: usize) -> Self {
        let shift = (2 * bits + 4).saturating_sub(self.significand.bit_len());
        let shift = shift + (self.exponent - shift as isize).rem_euclid(2) as usize;
        let (root, rest) = (&self.significand << shift).into_parts().1.sqrt_rem();
        Self::truncated(
            root.into(),
            rest.is_zero(),
            (self.exponent - shift as isize) / 2,
        )
    }

    /// One more bit stands for all that was cut off.
    fn truncated(whole: IBig, is_exact: bool, exponent: isize) -> Self {
        let last = whole.signum() * u8::from(!is_exact);
        Self::new((whole << 1) + last, exponent - 1)
    }

    pub(super) fn compare(&self, other: &Self) -> Ordering {
        let sign = self.significand.sign();
        if self.is_zero() || other.is_zero() || sign != other.significand.sign() {
            return self.significand.cmp(&other.significand);
        }
        (sign * self.magnitude().cmp(&other.magnitude())).then_with(|| {
            let lowest = self.exponent.min(other.exponent);
            let aligned = |x: &Self| &x.significand << x.exponent.abs_diff(lowest);
            aligned(self).cmp(&aligned(other))
        })
    }
}
