//! Closed intervals of real numbers, and their arithmetic.

use std::cmp::Ordering;
use std::fmt;

use dashu_ratio::RBig;

use super::DOUBLE;
use super::end::{End, Round, is_moderate};
use crate::numerics::dyadic::Dyadic;
use crate::numerics::{Big, decimal};

/// The real numbers between two ends, either of which may be infinite.
///
/// A function of an interval holds its values at all the points where it has a real one. Whether
/// there are other points is the business of [`Enclosure`](super::Enclosure).
#[derive(Clone, PartialEq)]
pub(crate) struct Interval {
    pub(super) low: End,
    pub(super) high: End,
    pub(super) bits: u32,
}

/// Rounding down and up.
#[inline(always)]
pub(super) fn outwards(bits: u32) -> (Round, Round) {
    (Round { bits, is_up: false }, Round { bits, is_up: true })
}

#[inline(always)]
fn sum_of_doubles(x: [f64; 2], y: [f64; 2]) -> Option<Interval> {
    let [(low, low_lack), (high, high_lack)] = [0, 1].map(|end| {
        let sum = x[end] + y[end];
        let part = sum - x[end];
        (sum, (x[end] - (sum - part)) + (y[end] - part))
    });
    let (down, up) = outwards(DOUBLE);
    ((low_lack + high_lack).abs() < 1e280)
        .then(|| Interval::of_doubles(down.stepped(low, low_lack), up.stepped(high, high_lack)))
}

/// For a `y` that keeps one sign.
#[inline(always)]
fn product_of_doubles(x: [f64; 2], y: [f64; 2]) -> Option<Interval> {
    if x == [0.0; 2] || y == [0.0; 2] {
        return Some(Interval::ZERO);
    }
    let (x, y) = if y[0] < 0.0 && y[1] > 0.0 {
        (y, x)
    } else {
        (x, y)
    };
    let [least, most] = if y[0] >= 0.0 { x } else { [x[1], x[0]] };
    let (for_least, for_most) = (y[usize::from(least < 0.0)], y[usize::from(most >= 0.0)]);
    let (low, high, (down, up)) = (least * for_least, most * for_most, outwards(DOUBLE));
    ((y[0] >= 0.0 || y[1] <= 0.0) && is_moderate(low) && is_moderate(high)).then(|| {
        Interval::of_doubles(
            down.stepped(low, least.mul_add(for_least, -low)),
            up.stepped(high, most.mul_add(for_most, -high)),
        )
    })
}

impl From<f64> for Interval {
    /// Exact. An infinity stands for all beyond the last double, and NaN for any number.
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self::between(value, value)
    }
}

impl Interval {
    pub(crate) const ZERO: Self = Self::of_doubles(0.0, 0.0);
    pub(crate) const ONE: Self = Self::of_doubles(1.0, 1.0);
    pub(crate) const WHOLE: Self = Self::of_doubles(f64::NEG_INFINITY, f64::INFINITY);

    #[inline(always)]
    pub(super) const fn of_doubles(low: f64, high: f64) -> Self {
        Self {
            low: End::Double(low),
            high: End::Double(high),
            bits: DOUBLE,
        }
    }

    /// The ends may be infinite, and in either order.
    #[inline(always)]
    pub(crate) fn between(from: f64, to: f64) -> Self {
        if from.is_nan() || to.is_nan() {
            return Self::WHOLE;
        }
        Self::of_doubles(from.min(to).min(f64::MAX), from.max(to).max(f64::MIN))
    }

    pub(super) fn around(value: Dyadic, bits: u32) -> Self {
        let bits = bits.max(DOUBLE);
        let (down, up) = outwards(bits);
        Self {
            low: down.long(value.clone()),
            high: up.long(value),
            bits,
        }
    }

    pub(crate) fn from_ratio(value: &RBig, bits: u32) -> Self {
        Self::around(Dyadic::from_ratio(value, bits.max(DOUBLE) as usize), bits)
    }

    pub(crate) fn from_i64(value: i64, bits: u32) -> Self {
        if value.unsigned_abs() >> DOUBLE == 0 {
            Self::from(value as f64).with_bits(bits)
        } else {
            Self::around(Dyadic::new(value.into(), 0), bits)
        }
    }

    /// Holds that very number; any number, if it is not finite.
    pub(crate) fn from_big(value: &Big<128>, bits: u32) -> Self {
        value
            .0
            .clone()
            .map_or(Self::WHOLE.with_bits(bits), |value| {
                Self::around(value, bits)
            })
    }

    /// The precision of operations on it. Of two operands, the more precise decides.
    #[inline(always)]
    pub(crate) fn bits(&self) -> u32 {
        self.bits
    }

    /// The same numbers at another precision, which is at least [`DOUBLE`].
    #[inline]
    pub(crate) fn with_bits(&self, bits: u32) -> Self {
        let bits = bits.max(DOUBLE);
        if bits >= self.bits {
            return Self {
                bits,
                ..self.clone()
            };
        }
        let (down, up) = outwards(bits);
        Self {
            low: down.end(&self.low),
            high: up.end(&self.high),
            bits,
        }
    }

    #[inline(always)]
    pub(super) fn spanning(&self, low: End, high: End) -> Self {
        Self {
            low,
            high,
            bits: self.bits,
        }
    }

    fn point(&self, end: &End) -> Self {
        match end {
            End::Double(value) => Self::from(*value).with_bits(self.bits),
            End::Long(_) => self.spanning(end.clone(), end.clone()),
        }
    }

    /// The lower end as an exact interval, if it is finite; otherwise all that is below the doubles.
    pub(crate) fn lower_end(&self) -> Self {
        self.point(&self.low)
    }

    /// The upper end, likewise.
    pub(crate) fn upper_end(&self) -> Self {
        self.point(&self.high)
    }

    /// A double that is no greater than any of its numbers.
    pub(crate) fn lower(&self) -> f64 {
        self.low.bound(false)
    }

    /// A double that is no less than any of its numbers.
    pub(crate) fn upper(&self) -> f64 {
        self.high.bound(true)
    }

    fn middle(&self) -> End {
        let (down, _) = outwards(self.bits);
        match (self.low.is_finite(), self.high.is_finite()) {
            (true, true) => down
                .product(&down.sum(&self.low, &self.high), &End::Double(0.5))
                .max(self.low.clone()),
            (true, false) => self.low.clone(),
            (false, true) => self.high.clone(),
            (false, false) => End::ZERO,
        }
    }

    /// An exact number in it: the middle, or else its finite end, or else zero.
    pub(crate) fn midpoint(&self) -> Self {
        self.point(&self.middle())
    }

    /// The midpoint, which may overflow or underflow.
    pub(crate) fn to_f64(&self) -> f64 {
        self.middle().to_f64()
    }

    /// The midpoint, unless it is unbounded or would take more than 2¹⁶ bits.
    pub(crate) fn to_ratio(&self) -> Option<RBig> {
        let middle = self.middle();
        let value = middle
            .exact()
            .filter(|value| self.is_bounded() && value.magnitude().abs() <= 1 << 16);
        value.map(|value| value.to_ratio())
    }

    /// The midpoint, which is not finite if the interval is unbounded.
    pub(crate) fn to_big(&self) -> Big<128> {
        Big::nearest(
            self.middle()
                .exact()
                .filter(|_| self.is_bounded())
                .map(|value| value.into_owned()),
        )
    }

    /// The double that it is exactly.
    #[inline]
    pub(super) fn to_double(&self) -> Option<f64> {
        match (&self.low, &self.high) {
            (&End::Double(low), &End::Double(high)) if low == high => Some(low),
            _ => None,
        }
    }

    /// The whole number that it is exactly, if that is below 2⁵³ in size.
    #[inline]
    pub(crate) fn to_integer(&self) -> Option<i64> {
        let value = self.to_double().filter(|value| value.abs() < 9e15)?;
        Some(value as i64).filter(|&whole| whole as f64 == value)
    }

    /// The midpoint in scientific notation, such as `2.58e-869`.
    pub(crate) fn to_decimal(&self, digits: usize) -> String {
        let middle = self.midpoint().with_bits(self.bits + 64);
        let tens = if middle.is_exact_zero() {
            0
        } else {
            (middle.log2_size() * std::f64::consts::LOG10_2) as i64
        };
        let scaled = &middle / Self::from_i64(10, middle.bits).powi(tens);
        let text = decimal::format(&scaled.to_ratio().unwrap_or_default(), digits.max(1));
        match text.split_once('e') {
            Some((mantissa, exponent)) => {
                format!("{mantissa}e{}", exponent.parse().unwrap_or(0) + tens)
            }
            None => text,
        }
    }

    /// Holds the distance between the ends.
    pub(crate) fn width(&self) -> Self {
        (self.upper_end() - self.lower_end()).abs()
    }

    /// log₂ of the greatest size in it, nearly: −∞ for an exact zero, and ∞ if it is unbounded.
    pub(crate) fn log2_size(&self) -> f64 {
        self.low.log2().max(self.high.log2())
    }

    #[inline(always)]
    pub(crate) fn is_exact_zero(&self) -> bool {
        self.low.is_zero() && self.high.is_zero()
    }

    #[inline]
    pub(crate) fn is_exact(&self) -> bool {
        self.low == self.high
    }

    #[inline(always)]
    pub(crate) fn is_bounded(&self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    /// Whether all its numbers are above zero.
    #[inline(always)]
    pub(crate) fn is_positive(&self) -> bool {
        self.low.is_positive()
    }

    /// Whether all its numbers are below zero.
    #[inline(always)]
    pub(crate) fn is_negative(&self) -> bool {
        self.high.is_negative()
    }

    /// Whether none of its numbers is below zero.
    #[inline(always)]
    pub(crate) fn is_nonnegative(&self) -> bool {
        !self.low.is_negative()
    }

    #[inline(always)]
    pub(crate) fn contains_zero(&self) -> bool {
        !self.is_positive() && !self.is_negative()
    }

    /// How its numbers compare with zero, if they all do alike.
    pub(crate) fn certain_sign(&self) -> Option<Ordering> {
        Some(self.low.sign()).filter(|&sign| sign == self.high.sign())
    }

    /// Whether all its numbers are less than all the other's.
    #[inline]
    pub(crate) fn is_below(&self, other: &Self) -> bool {
        self.high < other.low
    }

    pub(crate) fn is_disjoint(&self, other: &Self) -> bool {
        self.is_below(other) || other.is_below(self)
    }

    pub(crate) fn contains(&self, other: &Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub(crate) fn hull(&self, other: &Self) -> Self {
        let (low, high) = ((&self.low).min(&other.low), (&self.high).max(&other.high));
        Self {
            low: low.clone(),
            high: high.clone(),
            bits: self.bits.max(other.bits),
        }
    }

    pub(crate) fn intersect(&self, other: &Self) -> Option<Self> {
        let (low, high) = ((&self.low).max(&other.low), (&self.high).min(&other.high));
        (low <= high).then(|| Self {
            low: low.clone(),
            high: high.clone(),
            bits: self.bits.max(other.bits),
        })
    }

    /// What is left of it, given that the value is also in `other`.
    pub(crate) fn within(&self, other: &Self) -> Self {
        self.intersect(other)
            .unwrap_or_else(|| other.with_bits(self.bits))
    }

    /// Its part between two doubles.
    pub(crate) fn clamped(&self, low: f64, high: f64) -> Self {
        self.within(&Self::of_doubles(low, high))
    }

    /// From minus to plus its greatest size.
    pub(crate) fn symmetric(&self) -> Self {
        self.hull(&-self)
    }

    /// With an absolute error that is no greater than the greatest size in `error`.
    pub(crate) fn widened(&self, error: &Self) -> Self {
        self + error.symmetric()
    }

    #[inline]
    pub(crate) fn abs(&self) -> Self {
        if self.is_nonnegative() {
            self.clone()
        } else if self.is_negative() {
            -self
        } else {
            self.spanning(End::ZERO, self.low.negated().max(self.high.clone()))
        }
    }

    pub(crate) fn floor(&self) -> Self {
        self.spanning(self.low.floor(), self.high.floor())
    }

    /// Whether a whole number is in it.
    pub(crate) fn contains_integer(&self) -> bool {
        self.high.floor() >= self.low
    }

    #[inline]
    pub(super) fn negated(&self) -> Self {
        self.spanning(self.high.negated(), self.low.negated())
    }

    /// The ends, if this is in double precision. Most work is, and then needs no look at other kinds of end.
    #[inline(always)]
    pub(super) fn doubles(&self) -> Option<[f64; 2]> {
        match (&self.low, &self.high, self.bits) {
            (&End::Double(low), &End::Double(high), DOUBLE) => Some([low, high]),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn plus(&self, other: &Self) -> Self {
        let quick = self
            .doubles()
            .zip(other.doubles())
            .and_then(|(x, y)| sum_of_doubles(x, y));
        quick.unwrap_or_else(|| self.sum(other))
    }

    #[inline(never)]
    fn sum(&self, other: &Self) -> Self {
        let bits = self.bits.max(other.bits);
        let (down, up) = outwards(bits);
        Self {
            low: down.sum(&self.low, &other.low),
            high: up.sum(&self.high, &other.high),
            bits,
        }
    }

    #[inline(always)]
    pub(super) fn minus(&self, other: &Self) -> Self {
        let quick = self
            .doubles()
            .zip(other.doubles())
            .and_then(|(x, [low, high])| sum_of_doubles(x, [0.0 - high, 0.0 - low]));
        quick.unwrap_or_else(|| self.sum(&other.negated()))
    }

    #[inline]
    pub(super) fn times(&self, other: &Self) -> Self {
        let quick = self
            .doubles()
            .zip(other.doubles())
            .and_then(|(x, y)| product_of_doubles(x, y));
        quick.unwrap_or_else(|| self.product(other))
    }

    #[inline(never)]
    fn product(&self, other: &Self) -> Self {
        let bits = self.bits.max(other.bits);
        let (down, up) = outwards(bits);
        let straddles = |x: &Self| x.low.is_negative() && x.high.is_positive();
        let (x, y) = if straddles(other) {
            (other, self)
        } else {
            (self, other)
        };
        if straddles(y) {
            let low = down
                .product(&x.low, &y.high)
                .min(down.product(&x.high, &y.low));
            let high = up.product(&x.low, &y.low).max(up.product(&x.high, &y.high));
            return Self { low, high, bits };
        }
        let (least, most) = if y.is_nonnegative() {
            (&x.low, &x.high)
        } else {
            (&x.high, &x.low)
        };
        Self {
            low: down.product(least, if least.is_negative() { &y.high } else { &y.low }),
            high: up.product(most, if most.is_negative() { &y.low } else { &y.high }),
            bits,
        }
    }

    #[inline]
    pub(super) fn over(&self, other: &Self) -> Self {
        let bits = self.bits.max(other.bits);
        let (down, up) = outwards(bits);
        let (low, high) = (&self.low, &self.high);
        match (other.low.is_negative(), other.high.is_positive()) {
            (false, true) => Self {
                low: down.quotient(
                    low,
                    if low.is_negative() {
                        &other.low
                    } else {
                        &other.high
                    },
                ),
                high: up.quotient(
                    high,
                    if high.is_negative() {
                        &other.high
                    } else {
                        &other.low
                    },
                ),
                bits,
            },
            (true, false) => self.negated().over(&other.negated()),
            _ => self * Self::WHOLE.with_bits(bits),
        }
    }

    pub(crate) fn recip(&self) -> Self {
        Self::ONE.over(self)
    }

    #[inline]
    pub(crate) fn square(&self) -> Self {
        let size = self.abs();
        size.times(&size)
    }

    pub(crate) fn powi(&self, power: i64) -> Self {
        fn raise(x: &Interval, power: u64) -> Interval {
            match power {
                0 => Interval::ONE.with_bits(x.bits),
                1 => x.clone(),
                _ if power.is_multiple_of(2) => raise(x, power / 2).square(),
                _ => x.odd(&|x| raise(x, power - 1) * x),
            }
        }
        let value = raise(self, power.unsigned_abs());
        if power < 0 { value.recip() } else { value }
    }

    pub(crate) fn sqrt(&self) -> Self {
        let (down, up) = outwards(self.bits);
        let zero = End::ZERO;
        self.spanning(
            down.sqrt((&self.low).max(&zero)),
            up.sqrt((&self.high).max(&zero)),
        )
    }

    /// An odd function, from its values on intervals of x ≥ 0 other than an exact zero.
    pub(super) fn odd(&self, function: &dyn Fn(&Self) -> Self) -> Self {
        match (self.low.is_negative(), self.high.is_positive()) {
            (false, false) => self.clone(),
            (false, true) => function(self),
            (true, false) => -function(&-self),
            (true, true) => {
                let side = |end| function(&self.spanning(End::ZERO, end));
                side(self.high.clone()).hull(&-side(self.low.negated()))
            }
        }
    }
}

impl fmt::Debug for Interval {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |end: &End| match end {
            End::Double(value) => format!("{value:e}"),
            End::Long(_) => self.point(end).to_decimal(self.bits as usize * 3 / 10 + 2),
        };
        write!(formatter, "[{}, {}]", text(&self.low), text(&self.high))
    }
}
