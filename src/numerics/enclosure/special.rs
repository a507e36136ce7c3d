//! What the special functions share: series with bounds on their remainders. And the error function.

use super::end::is_moderate;
use super::{DOUBLE, Enclosure, Interval};
use crate::budget;

/// The most terms of a series, and the most bits that are added to make up for cancellation.
pub(super) const MAX_WORK: u32 = 6000;

/// Around a value of a special function from libm, if it neither overflowed nor underflowed.
pub(super) fn from_libm(function: fn(f64) -> f64, z: &Enclosure) -> Option<Enclosure> {
    let x =
        z.re.to_double()
            .filter(|_| z.bits() == DOUBLE && z.is_real())?;
    let value = Some(function(x)).filter(|&value| is_moderate(value))?;
    let error = value.abs() * (32.0 * f64::EPSILON);
    Some(z.with_real(Interval::between(value - error, value + error)))
}

/// Evaluates with more and more bits, until nearly `bits` are right or no more are gained.
///
/// `loss` is the number that cancellation is expected to take.
pub(super) fn refined(bits: u32, loss: f64, evaluate: &dyn Fn(u32) -> Enclosure) -> Enclosure {
    let slack = if bits == DOUBLE { 12.0 } else { 2.0 };
    let mut extra = if bits == DOUBLE && loss < 8.0 {
        0.0
    } else {
        loss + 16.0
    };
    let mut best = f64::NEG_INFINITY;
    for attempt in 0.. {
        let value = evaluate(bits + (extra as u32).min(MAX_WORK));
        let (accuracy, wanted) = (value.accuracy(), f64::from(bits));
        let is_stuck =
            attempt == 3 || (best > 2.0 && accuracy < best + 4.0) || value.is_undefined();
        if accuracy >= wanted - slack || is_stuck {
            return value.with_bits(bits);
        }
        best = accuracy;
        extra += 16.0
            + if accuracy > 2.0 {
                wanted - accuracy
            } else {
                wanted + extra
            };
    }
    Enclosure::UNKNOWN
}

/// Σ wₖtₖ, where t₀ = 1 and tₖ₊₁ = tₖ × `ratio`(k).
///
/// From k = `settled` on the ratios must not grow in size, nor the weights change by more than 2.
pub(super) fn series(
    settled: f64,
    ratio: &dyn Fn(f64) -> Enclosure,
    weight: &mut dyn FnMut(f64) -> Interval,
) -> Enclosure {
    let (mut term, mut sum, mut largest) = (Enclosure::ONE, Enclosure::ZERO, 0.0f64);
    for k in (0..MAX_WORK).map(f64::from) {
        budget::charge(3);
        let (ratio, weight, size) = (ratio(k), weight(k), term.log2_size());
        largest = largest.max(size);
        if k >= settled
            && size < largest - f64::from(ratio.bits()) - 4.0
            && ratio.log2_size() < -1.6
        {
            let rest = term.with_bits(DOUBLE).modulus() * (weight.abs() + 2.0) * 2.0;
            return if ratio.is_real() {
                sum.widened(&rest)
            } else {
                sum.widened_in_plane(&rest)
            };
        }
        if largest.is_infinite() {
            break;
        }
        sum = sum + &term * Enclosure::from(weight);
        term = term * ratio;
    }
    Enclosure::UNKNOWN
}

/// ∫₀^∞ e⁻ᵗ tᵃ⁻¹ (1 + t/w)ᶜ dt/Γ(a) for a > 0 and large w, and whether it has all the bits.
///
/// With n ≥ c terms of the binomial series, the remainder is at most the next term if Re w ≥ 0.
/// Otherwise, turning the path by 45° gives that bound times 2^(n + (a − c)/2), on both sides of the cut.
pub(super) fn asymptotic(a: &Interval, c: &Interval, w: &Enclosure) -> (Enclosure, bool) {
    let (inverse, enough) = (w.recip(), -f64::from(w.bits()));
    let growth = if w.re.is_nonnegative() { 1.0 } else { 2.0 };
    let mut factor = Interval::from(growth).powi(((a - c).upper() / 2.0).ceil() as i64);
    let (mut term, mut sum) = (Enclosure::ONE, Enclosure::ZERO);
    for n in (0..MAX_WORK).map(f64::from) {
        budget::charge(4);
        let ratio = &inverse * Enclosure::from((a + n) * (c - n) / (n + 1.0));
        if n >= c.upper() {
            let rest = term.with_bits(DOUBLE).modulus() * &factor;
            let is_enough = rest.log2_size() < enough;
            if is_enough || ratio.with_bits(DOUBLE).modulus().upper() * growth >= 1.0 {
                return (
                    if w.is_real() && growth == 1.0 {
                        sum.widened(&rest)
                    } else {
                        sum.widened_in_plane(&rest)
                    },
                    is_enough,
                );
            }
        }
        sum = sum + &term;
        term = term * ratio;
        factor = factor * growth;
    }
    (Enclosure::UNKNOWN, false)
}

impl Enclosure {
    /// The value of a function that increases, or decreases, along this real range.
    pub(super) fn by_ends(&self, is_rising: bool, function: &dyn Fn(&Self) -> Self) -> Self {
        let at = |end: Interval| function(&end.into()).re;
        if self.re.is_exact() {
            return self.with_real(at(self.re.clone()));
        }
        let [first, last] = [at(self.re.lower_end()), at(self.re.upper_end())];
        let (least, most) = if is_rising {
            (first, last)
        } else {
            (last, first)
        };
        self.with_real(self.re.spanning(least.low, most.high))
    }

    /// A box worked out for an analytic function of it that is real where it is real.
    pub(super) fn with_value(&self, value: Self) -> Self {
        if self.is_real() {
            self.with_real(value.re)
        } else {
            self.with_parts(value.re, value.im)
        }
    }

    pub(crate) fn erf(&self) -> Self {
        self.error_function(false)
    }

    /// 1 − erf, accurate where that is small.
    pub(crate) fn erfc(&self) -> Self {
        self.error_function(true)
    }

    fn error_function(&self, is_complement: bool) -> Self {
        let (sign, start) = if is_complement {
            (-1.0, 1.0)
        } else {
            (1.0, 0.0)
        };
        let at = |z: &Self| {
            from_libm(if is_complement { libm::erfc } else { libm::erf }, z)
                .unwrap_or_else(|| error_function_at(z, is_complement))
        };
        if self.is_real() {
            let value = self.by_ends(!is_complement, &at);
            return value.with_real(value.re.clamped(start - 1.0, start + 1.0));
        }
        let middle = self.midpoint();
        let slope = (-self.square()).exp() * (2.0 * sign) / Self::pi(DOUBLE).sqrt();
        self.with_value(at(&middle) + (self - &middle) * slope)
    }
}

fn error_function_at(z: &Enclosure, is_complement: bool) -> Enclosure {
    if z.re.is_negative() {
        let mirrored = -error_function_at(&-z, is_complement);
        return if is_complement {
            mirrored + 2.0
        } else {
            mirrored
        };
    }
    let square = z.with_bits(DOUBLE).modulus_squared().lower();
    let is_far = square > f64::from(z.bits() + 20) * if z.is_real() { 0.8 } else { 1.6 };
    let loss = if is_far {
        square.log2().min(64.0)
    } else {
        square * if is_complement { 2.9 } else { 1.45 }
    };
    refined(z.bits(), loss, &|bits| {
        let z = z.with_bits(bits);
        let (w, root_pi) = (z.square(), Enclosure::pi(bits).sqrt());
        let value = if is_far {
            let [a, c] = [0.5, -1.0].map(|value| Interval::from(value).with_bits(bits));
            asymptotic(&a, &c, &w).0 * (-w).exp() / (root_pi * z)
        } else {
            let ratio = |k: f64| &w * -(2.0 * k + 1.0) / ((k + 1.0) * (2.0 * k + 3.0));
            series(0.0, &ratio, &mut |_| Interval::ONE) * z * 2.0 / root_pi
        };
        if is_far == is_complement {
            value
        } else {
            -value + 1.0
        }
    })
}
