//! Complex boxes, and their arithmetic.

use dashu_ratio::RBig;
use num_complex::Complex64;

use super::Interval;

/// What is known of a formula on the whole of its arguments' boxes, from the worst to the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Regularity {
    /// It has no value at any point, as 1/0 has none.
    Undefined,
    /// It may lack a value somewhere. The box holds the values that it does have.
    PossiblyUndefined,
    /// It has a value everywhere, but may jump.
    Defined,
    /// It has no jump, but may have a kink or a branch point.
    Continuous,
    /// It is analytic: along the real line in a real argument, and in the plane in a complex one.
    Analytic,
}

/// A rectangle of complex numbers that holds a value. A real value has an exact zero for `im`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Enclosure {
    pub(super) re: Interval,
    pub(super) im: Interval,
    pub(super) regularity: Regularity,
    /// It is the value off the real line of a function that is real on it: see [`Self::continuing`].
    pub(super) is_continued: bool,
}

/// Each sum of two products is wrong by less than ε of their sizes. That is far quicker to add than to round.
#[inline(always)]
fn product_of_narrow([a, b]: [[f64; 2]; 2], [c, d]: [[f64; 2]; 2]) -> [Interval; 2] {
    let product = |[x, dx]: [f64; 2], [y, dy]: [f64; 2]| {
        (
            x * y,
            x.abs() * dy + y.abs() * dx + f64::EPSILON * (x * y).abs(),
        )
    };
    [
        (product(a, c), product(b, d), -1.0),
        (product(a, d), product(b, c), 1.0),
    ]
    .map(|(first, second, sign)| {
        let (middle, radius) = (
            first.0 + sign * second.0,
            (first.1 + second.1) * (1.0 + 1e-8),
        );
        Interval::of_doubles((middle - radius).next_down(), (middle + radius).next_up())
    })
}

impl From<Interval> for Enclosure {
    #[inline(always)]
    fn from(re: Interval) -> Self {
        Self {
            re,
            im: Interval::ZERO,
            regularity: Regularity::Analytic,
            is_continued: false,
        }
    }
}

impl From<f64> for Enclosure {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Interval::from(value).into()
    }
}

impl From<Complex64> for Enclosure {
    fn from(value: Complex64) -> Self {
        Self::new(value.re.into(), value.im.into())
    }
}

impl Enclosure {
    pub(crate) const ZERO: Self =
        Self::constant(Interval::ZERO, Interval::ZERO, Regularity::Analytic);
    pub(crate) const ONE: Self =
        Self::constant(Interval::ONE, Interval::ZERO, Regularity::Analytic);
    pub(crate) const I: Self = Self::constant(Interval::ZERO, Interval::ONE, Regularity::Analytic);
    /// Any value, or none.
    pub(crate) const UNKNOWN: Self = Self::constant(
        Interval::WHOLE,
        Interval::WHOLE,
        Regularity::PossiblyUndefined,
    );
    pub(crate) const UNDEFINED: Self =
        Self::constant(Interval::WHOLE, Interval::WHOLE, Regularity::Undefined);

    const fn constant(re: Interval, im: Interval, regularity: Regularity) -> Self {
        Self {
            re,
            im,
            regularity,
            is_continued: false,
        }
    }

    pub(crate) fn new(mut re: Interval, mut im: Interval) -> Self {
        re.bits = re.bits.max(im.bits);
        im.bits = re.bits;
        Self::constant(re, im, Regularity::Analytic)
    }

    /// A box about a stretch of the real line, on which a formula is to be continued analytically.
    ///
    /// So |x| is x or −x, the conjugate of x is x, and the root of a negative x stays on its side of
    /// the cut. The result means something only if it is [`Regularity::Analytic`].
    pub(crate) fn continuing(re: Interval, height: &Interval) -> Self {
        Self {
            is_continued: true,
            ..Self::new(re, height.symmetric())
        }
    }

    /// The same box, as a place that a formula on the real line is continued to.
    pub(crate) fn continued(self) -> Self {
        Self {
            is_continued: true,
            ..self
        }
    }

    pub(crate) fn from_f64(value: f64, bits: u32) -> Self {
        Interval::from(value).with_bits(bits).into()
    }

    pub(crate) fn from_i64(value: i64, bits: u32) -> Self {
        Interval::from_i64(value, bits).into()
    }

    pub(crate) fn from_ratio(value: &RBig, bits: u32) -> Self {
        Interval::from_ratio(value, bits).into()
    }

    pub(crate) fn pi(bits: u32) -> Self {
        Interval::pi(bits).into()
    }

    #[inline(always)]
    pub(crate) fn re(&self) -> &Interval {
        &self.re
    }

    #[inline(always)]
    pub(crate) fn im(&self) -> &Interval {
        &self.im
    }

    #[inline(always)]
    pub(crate) fn regularity(&self) -> Regularity {
        self.regularity
    }

    /// The same box, claimed to be no more regular than this.
    #[inline(always)]
    pub(crate) fn at_most(mut self, regularity: Regularity) -> Self {
        self.regularity = self.regularity.min(regularity);
        self
    }

    /// The same box as a constant, which is analytic if it has a value.
    pub(crate) fn held_constant(mut self) -> Self {
        if self.is_defined() {
            self.regularity = Regularity::Analytic;
        }
        self
    }

    /// Whether it certainly has a value, at every point.
    #[inline(always)]
    pub(crate) fn is_defined(&self) -> bool {
        self.regularity >= Regularity::Defined
    }

    /// Whether it certainly has no value.
    #[inline(always)]
    pub(crate) fn is_undefined(&self) -> bool {
        self.regularity == Regularity::Undefined
    }

    #[inline(always)]
    pub(crate) fn is_real(&self) -> bool {
        self.im.is_exact_zero()
    }

    #[inline(always)]
    pub(super) fn is_real_on_line(&self) -> bool {
        self.is_continued || self.is_real()
    }

    pub(crate) fn is_bounded(&self) -> bool {
        self.re.is_bounded() && self.im.is_bounded()
    }

    /// Whether it is a single number.
    pub(crate) fn is_exact(&self) -> bool {
        self.re.is_exact() && self.im.is_exact()
    }

    /// Whether it is zero wherever it has a value.
    #[inline(always)]
    pub(crate) fn is_exact_zero(&self) -> bool {
        self.re.is_exact_zero() && self.is_real()
    }

    #[inline(always)]
    pub(crate) fn contains_zero(&self) -> bool {
        self.re.contains_zero() && self.im.contains_zero()
    }

    /// Whether the boxes have no number in common. The values differ if both are also defined.
    pub(crate) fn is_disjoint(&self, other: &Self) -> bool {
        self.re.is_disjoint(&other.re) || self.im.is_disjoint(&other.im)
    }

    /// The whole number that it is exactly.
    #[inline]
    pub(crate) fn to_integer(&self) -> Option<i64> {
        self.re.to_integer().filter(|_| self.is_real())
    }

    #[inline(always)]
    pub(crate) fn bits(&self) -> u32 {
        self.re.bits
    }

    pub(crate) fn with_bits(&self, bits: u32) -> Self {
        self.with_parts(self.re.with_bits(bits), self.im.with_bits(bits))
    }

    /// The value of an analytic function of it that is real where it is real.
    #[inline]
    pub(super) fn with_parts(&self, mut re: Interval, mut im: Interval) -> Self {
        re.bits = re.bits.max(im.bits);
        im.bits = re.bits;
        Self { re, im, ..*self }
    }

    #[inline(always)]
    pub(super) fn with_real(&self, re: Interval) -> Self {
        Self {
            re,
            im: Interval::ZERO,
            ..*self
        }
    }

    /// The same box, no longer known to be real on the real line.
    #[inline(always)]
    pub(crate) fn plain(mut self) -> Self {
        self.is_continued = false;
        self
    }

    /// The value of an analytic function of it and another that is real where both are.
    #[inline(always)]
    pub(super) fn joined(&self, other: &Self, mut re: Interval, im: Interval) -> Self {
        re.bits = re.bits.max(im.bits);
        let is_continued = (self.is_continued || other.is_continued)
            && self.is_real_on_line()
            && other.is_real_on_line();
        Self {
            re,
            im,
            regularity: self.regularity.min(other.regularity),
            is_continued,
        }
    }

    /// The least box that holds both. It is undefined only if both are.
    pub(crate) fn hull(&self, other: &Self) -> Self {
        match (self.is_undefined(), other.is_undefined()) {
            (true, false) => other.clone().at_most(Regularity::PossiblyUndefined),
            (false, true) => other.hull(self),
            _ => self.joined(other, self.re.hull(&other.re), self.im.hull(&other.im)),
        }
    }

    /// What two enclosures of one value have in common, with the regularity of the first.
    pub(crate) fn intersect(&self, other: &Self) -> Option<Self> {
        Some(self.with_parts(self.re.intersect(&other.re)?, self.im.intersect(&other.im)?))
    }

    /// With an absolute error no greater than the greatest size in `error`. A real value stays real.
    pub(crate) fn widened(&self, error: &Interval) -> Self {
        if self.is_real() {
            self.with_real(self.re.widened(error))
        } else {
            self.widened_in_plane(error)
        }
    }

    /// With an absolute error in any direction.
    pub(crate) fn widened_in_plane(&self, error: &Interval) -> Self {
        self.with_parts(self.re.widened(error), self.im.widened(error))
    }

    /// An exact number in it.
    pub(crate) fn midpoint(&self) -> Self {
        self.with_parts(self.re.midpoint(), self.im.midpoint())
            .plain()
    }

    /// The midpoint, which may overflow or underflow.
    pub(crate) fn to_complex(&self) -> Complex64 {
        Complex64::new(self.re.to_f64(), self.im.to_f64())
    }

    /// Holds the sum of the two sides' lengths.
    pub(crate) fn width(&self) -> Interval {
        self.re.width() + self.im.width()
    }

    /// Holds the sizes of its numbers.
    pub(crate) fn modulus(&self) -> Interval {
        if self.is_real() {
            self.re.abs()
        } else {
            self.modulus_squared().sqrt()
        }
    }

    pub(super) fn modulus_squared(&self) -> Interval {
        self.re.square() + self.im.square()
    }

    /// log₂ of the greatest size of either part, nearly.
    pub(crate) fn log2_size(&self) -> f64 {
        self.re.log2_size().max(self.im.log2_size())
    }

    /// How many leading bits are known: ∞ if it is exact, and at most about 0 if it holds zero.
    pub(crate) fn accuracy(&self) -> f64 {
        match (self.is_exact(), self.is_bounded()) {
            (true, _) => f64::INFINITY,
            (_, true) => self.log2_size() - self.width().log2_size(),
            _ => f64::NEG_INFINITY,
        }
    }

    #[inline]
    pub(super) fn negated(&self) -> Self {
        Self {
            re: -&self.re,
            im: -&self.im,
            ..*self
        }
    }

    #[inline]
    pub(super) fn plus(&self, other: &Self) -> Self {
        let im = if self.is_real() && other.is_real() {
            Interval::ZERO
        } else {
            &self.im + &other.im
        };
        self.joined(other, &self.re + &other.re, im)
    }

    #[inline]
    pub(super) fn minus(&self, other: &Self) -> Self {
        let im = if self.is_real() && other.is_real() {
            Interval::ZERO
        } else {
            &self.im - &other.im
        };
        self.joined(other, &self.re - &other.re, im)
    }

    /// The middle and the radius of each part, if both are narrow doubles of ordinary size, and not exact.
    #[inline(always)]
    fn narrow(&self) -> Option<[[f64; 2]; 2]> {
        let parts = [self.re.doubles()?, self.im.doubles()?].map(|[low, high]| {
            let middle = 0.5 * (low + high);
            [middle, (high - middle).max(middle - low)]
        });
        let is_narrow = |[middle, radius]: &[f64; 2]| {
            (1e-100..1e100).contains(&middle.abs())
                && *radius > 0.0
                && *radius < 1e-9 * middle.abs()
        };
        parts.iter().all(is_narrow).then_some(parts)
    }

    #[inline]
    pub(super) fn times(&self, other: &Self) -> Self {
        if self.is_real() && other.is_real() {
            return self.joined(other, &self.re * &other.re, Interval::ZERO);
        } else if let Some([re, im]) = self
            .narrow()
            .zip(other.narrow())
            .map(|(x, y)| product_of_narrow(x, y))
        {
            return self.joined(other, re, im);
        }
        let product = &self.re * &other.re;
        let im = &self.re * &other.im + &self.im * &other.re;
        self.joined(
            other,
            product - self.im.with_bits(self.bits()) * &other.im,
            im,
        )
    }

    pub(super) fn over(&self, other: &Self) -> Self {
        if other.contains_zero() || !other.is_real() {
            return self * other.with_bits(self.bits().max(other.bits())).recip();
        }
        let im = if self.is_real() {
            Interval::ZERO
        } else {
            self.im.with_bits(self.bits()) / &other.re
        };
        self.joined(other, &self.re / &other.re, im)
    }

    pub(crate) fn recip(&self) -> Self {
        if self.is_real() {
            return self.with_real(self.re.recip()).singular_at_zero(self);
        }
        let square = self.modulus_squared();
        let disc = square.sqrt().recip().symmetric();
        self.with_parts(
            (&self.re / &square).within(&disc),
            (-&self.im / square).within(&disc),
        )
        .singular_at_zero(self)
    }

    /// Marks a value that does not exist where `gap` is zero.
    #[inline]
    pub(super) fn singular_at_zero(self, gap: &Self) -> Self {
        match gap.contains_zero() {
            false => self,
            true if gap.is_exact_zero() => Self::UNDEFINED,
            true => self.at_most(Regularity::PossiblyUndefined),
        }
    }

    pub(crate) fn square(&self) -> Self {
        if self.is_real() {
            return self.with_real(self.re.square());
        }
        self.with_parts(
            self.re.square() - self.im.square(),
            &self.re * &self.im * 2.0,
        )
    }

    /// Any number to the power 0 is 1.
    pub(crate) fn powi(&self, power: i64) -> Self {
        if self.is_real() || power == 0 {
            let value = self.with_real(self.re.powi(power));
            return if power < 0 {
                value.singular_at_zero(self)
            } else {
                value
            };
        }
        // The reciprocal comes first, since a power of a box may hold zero when the box does not.
        let base = if power < 0 {
            self.recip()
        } else {
            self.clone()
        };
        let size = power.unsigned_abs();
        (0..size.ilog2()).rev().fold(base.clone(), |value, bit| {
            if size >> bit & 1 == 1 {
                value.square() * &base
            } else {
                value.square()
            }
        })
    }

    /// i times it.
    pub(crate) fn turned(&self) -> Self {
        self.with_parts(-&self.im, self.re.clone()).plain()
    }
}
