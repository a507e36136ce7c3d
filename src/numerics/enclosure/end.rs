//! The ends of intervals, and arithmetic on them that rounds in a chosen direction.
//!
//! Doubles are used whenever they serve. What overflows them, underflows them or needs more bits
//! goes to [`Dyadic`], and comes back when it fits again.

use std::cmp::Ordering;
use std::sync::Arc;

use dashu_base::{BitTest, Sign};
use dashu_int::IBig;

use super::DOUBLE;
use crate::budget;
use crate::numerics::dyadic::Dyadic;

/// Beyond 2 to this power, or its reciprocal, an end is only bounded.
const MAX_EXPONENT: isize = 1 << 48;

/// A number or an infinity, and never NaN. Zero and the infinities are always doubles.
#[derive(Clone, Debug)]
pub(super) enum End {
    Double(f64),
    Long(Arc<Dyadic>),
}

use End::{Double, Long};

/// The precision and the direction of rounding.
#[derive(Clone, Copy)]
pub(super) struct Round {
    pub(super) bits: u32,
    pub(super) is_up: bool,
}

/// Whether the rounding error of an operation on a double of this size is itself a double.
#[inline(always)]
pub(super) fn is_moderate(value: f64) -> bool {
    value.abs() > 1e-280 && value.abs() < 1e300
}

/// The operations that arithmetic on this many bits counts as.
pub(super) fn long_cost(bits: u32) -> u64 {
    let words = u64::from(bits / 64);
    2 + words / 8 + words * words / 400
}

impl Round {
    /// The end, from the nearest double and the sign of what it lacks.
    #[inline(always)]
    fn double(self, nearest: f64, lack: f64) -> End {
        Double(self.stepped(nearest, lack))
    }

    #[inline(always)]
    pub(super) fn stepped(self, nearest: f64, lack: f64) -> f64 {
        // Without branches, since the sign of a rounding error cannot be predicted.
        let step = if self.is_up {
            i64::from(lack > 0.0)
        } else {
            -i64::from(lack < 0.0)
        };
        let bits = nearest.to_bits() as i64;
        f64::from_bits((bits + step * (bits >> 63 | 1)) as u64)
    }

    pub(super) fn long(self, value: Dyadic) -> End {
        if value.is_zero() {
            return End::ZERO;
        }
        let (sign, grows) = (value.significand.sign(), self.is_up != value.is_negative());
        let is_inexact = |size: &dashu_int::UBig, excess| size.trailing_zeros() < Some(excess);
        let value = value.rounded(self.bits as usize, |size, excess| {
            grows && is_inexact(size, excess)
        });
        let zeros = value.significand.trailing_zeros().unwrap_or(0);
        let limit = |exponent| Long(Arc::new(Dyadic::new(IBig::ONE * sign, exponent)));
        match value.magnitude() {
            -1020..=1023 if value.significand.bit_len() - zeros <= DOUBLE as usize => Double(
                Dyadic::new(value.significand >> zeros, value.exponent + zeros as isize).to_f64(),
            ),
            size if size > MAX_EXPONENT && grows => Double(f64::INFINITY * sign),
            size if size > MAX_EXPONENT => limit(MAX_EXPONENT - 1),
            size if size < -MAX_EXPONENT && grows => limit(-MAX_EXPONENT),
            size if size < -MAX_EXPONENT => End::ZERO,
            _ => Long(Arc::new(value)),
        }
    }

    pub(super) fn end(self, x: &End) -> End {
        match x {
            Double(_) => x.clone(),
            Long(value) => self.long(Dyadic::clone(value)),
        }
    }

    /// The operation on finite ends, or else `otherwise` on doubles that stand for them.
    #[inline(never)]
    fn slowly(
        self,
        x: &End,
        y: &End,
        finite: fn(&Dyadic, &Dyadic, usize) -> Dyadic,
        otherwise: fn(f64, f64) -> f64,
    ) -> End {
        budget::charge(long_cost(self.bits));
        match (x.exact(), y.exact()) {
            (Some(x), Some(y)) => self.long(finite(&x, &y, self.bits as usize)),
            _ => {
                let stand_in = |end: &End| {
                    if end.is_finite() {
                        f64::from(end.sign() as i8)
                    } else {
                        end.to_f64()
                    }
                };
                let value = otherwise(stand_in(x), stand_in(y));
                let outermost = if self.is_up {
                    f64::INFINITY
                } else {
                    f64::NEG_INFINITY
                };
                Double(if value.is_nan() { outermost } else { value })
            }
        }
    }

    #[inline(always)]
    pub(super) fn sum(self, x: &End, y: &End) -> End {
        if let (&Double(x), &Double(y)) = (x, y) {
            let sum = x + y;
            let part = sum - x;
            let lack = (x - (sum - part)) + (y - part);
            if (self.bits == DOUBLE || lack == 0.0) && lack.abs() < 1e280 {
                return self.double(sum, lack);
            }
        }
        self.slowly(x, y, Dyadic::plus, |x, y| x + y)
    }

    /// Zero times an infinite end is zero, since an interval holds only numbers.
    #[inline(always)]
    pub(super) fn product(self, x: &End, y: &End) -> End {
        if let (&Double(x), &Double(y)) = (x, y) {
            let product = x * y;
            if is_moderate(product) {
                let lack = x.mul_add(y, -product);
                if self.bits == DOUBLE || lack == 0.0 {
                    return self.double(product, lack);
                }
            }
        }
        if x.is_zero() || y.is_zero() {
            return End::ZERO;
        }
        self.slowly(x, y, |x, y, _| x.times(y), |x, y| x * y)
    }

    /// For y ≥ 0. Zero is approached from above.
    #[inline(always)]
    pub(super) fn quotient(self, x: &End, y: &End) -> End {
        if let (&Double(x), &Double(y), DOUBLE) = (x, y, self.bits) {
            let quotient = x / y;
            if is_moderate(quotient) && is_moderate(x) {
                return self.double(quotient, (-quotient).mul_add(y, x));
            }
        }
        match (x.sign(), y.is_zero()) {
            (Ordering::Equal, _) => End::ZERO,
            (sign, true) => Double(f64::INFINITY * f64::from(sign as i8)),
            _ => self.slowly(x, y, Dyadic::over, |x, y| x / y),
        }
    }

    /// For x ≥ 0.
    pub(super) fn sqrt(self, x: &End) -> End {
        match *x {
            Double(x) if self.bits == DOUBLE && is_moderate(x) => {
                let root = x.sqrt();
                self.double(root, (-root).mul_add(root, x))
            }
            _ => self.slowly(x, &End::ZERO, |x, _, bits| x.sqrt(bits), |x, _| x),
        }
    }
}

impl End {
    pub(super) const ZERO: Self = Double(0.0);

    /// The value, if it is finite.
    pub(super) fn exact(&self) -> Option<std::borrow::Cow<'_, Dyadic>> {
        match self {
            Double(0.0) => Some(std::borrow::Cow::Owned(Dyadic::ZERO)),
            Double(value) => Dyadic::from_f64(*value).map(std::borrow::Cow::Owned),
            Long(value) => Some(std::borrow::Cow::Borrowed(value)),
        }
    }

    #[inline(always)]
    pub(super) fn is_zero(&self) -> bool {
        matches!(self, Double(0.0))
    }

    #[inline(always)]
    pub(super) fn is_finite(&self) -> bool {
        !matches!(self, Double(value) if value.is_infinite())
    }

    #[inline(always)]
    pub(super) fn is_negative(&self) -> bool {
        match self {
            Double(value) => *value < 0.0,
            Long(value) => value.is_negative(),
        }
    }

    #[inline(always)]
    pub(super) fn is_positive(&self) -> bool {
        match self {
            Double(value) => *value > 0.0,
            Long(value) => !value.is_negative(),
        }
    }

    pub(super) fn sign(&self) -> Ordering {
        self.is_positive().cmp(&self.is_negative())
    }

    #[inline(always)]
    pub(super) fn negated(&self) -> Self {
        match self {
            Double(value) => Double(0.0 - value),
            Long(value) => Long(Arc::new(Dyadic::clone(value).signed(Sign::Negative))),
        }
    }

    #[inline(always)]
    pub(super) fn to_f64(&self) -> f64 {
        match self {
            Double(value) => *value,
            Long(value) => value.to_f64(),
        }
    }

    /// The next double above, or below.
    pub(super) fn bound(&self, is_up: bool) -> f64 {
        match (Round {
            bits: DOUBLE,
            is_up,
        })
        .end(self)
        {
            Double(value) => value,
            Long(value) if is_up => value.to_f64().next_up(),
            Long(value) => value.to_f64().next_down(),
        }
    }

    /// log₂ of the size, nearly.
    pub(super) fn log2(&self) -> f64 {
        match self {
            Double(value) => value.abs().log2(),
            Long(value) => {
                value.magnitude() as f64 + value.scaled(-value.magnitude()).to_f64().abs().log2()
            }
        }
    }

    pub(super) fn floor(&self) -> Self {
        match self {
            Double(value) => Double(value.floor()),
            Long(value) if value.exponent >= 0 => self.clone(),
            Long(value) => Round {
                bits: u32::MAX,
                is_up: false,
            }
            .long(Dyadic::new(value.to_fixed(0), 0)),
        }
    }

    fn compare_slowly(&self, other: &Self) -> Ordering {
        match (self.exact(), other.exact()) {
            (Some(x), Some(y)) => x.compare(&y),
            (None, _) => self.sign(),
            (_, None) => other.sign().reverse(),
        }
    }
}

impl Ord for End {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Double(x), Double(y)) => (x > y).cmp(&(x < y)),
            _ => self.compare_slowly(other),
        }
    }
}

impl PartialOrd for End {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for End {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for End {}
