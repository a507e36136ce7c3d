//! Γ and its logarithmic derivatives, by Stirling's series.

use std::sync::OnceLock;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::special::{MAX_WORK, from_libm, refined};
use super::{DOUBLE, Enclosure, Interval, Regularity};
use crate::budget;

/// Holds the place of the least value of Γ on the positive axis.
const TROUGH: Interval = Interval::of_doubles(1.4616, 1.4617);
/// A little less than that value.
const LEAST: f64 = 0.8856;
const MAX_POLYGAMMA_ORDER: u32 = 100;

/// B₂, B₄, …, at least `count` of them, from the tangent numbers.
fn bernoulli(count: usize) -> &'static [RBig] {
    static KNOWN: [OnceLock<Vec<RBig>>; 64] = [const { OnceLock::new() }; 64];
    let count = count.next_power_of_two();
    KNOWN[count.ilog2() as usize].get_or_init(|| {
        let mut tangent = vec![IBig::ONE; count];
        for k in 1..count {
            tangent[k] = &tangent[k - 1] * k;
        }
        for k in 1..count {
            for j in k..count {
                tangent[j] = &tangent[j - 1] * (j - k) + &tangent[j] * (j - k + 2);
            }
        }
        let number = |(k, tangent): (usize, IBig)| {
            let (power, sign) = (UBig::ONE << (2 * k), if k % 2 == 1 { 2 } else { -2 });
            RBig::from_parts(tangent * k * sign, (&power - 1u8) * power)
        };
        (1..).zip(tangent).map(number).collect()
    })
}

/// x (x + 1) ⋯ (x + n − 1).
fn rising(x: f64, n: u32, bits: u32) -> Interval {
    (0..n).fold(Interval::ONE.with_bits(bits), |product, j| {
        product * (x + f64::from(j))
    })
}

/// The steps to the right that z needs for [`stirling`].
fn steps(z: &Enclosure, order: u32) -> u32 {
    let steps = (f64::from(z.bits() / 4 + order) - z.re.lower()).ceil() as u32;
    budget::charge(2 * u64::from(steps));
    steps
}

/// The derivative of this order of ln Γ, for large Re z.
///
/// By the Euler–Maclaurin formula, the remainder is at most the size of the last term at Re z.
fn stirling(z: &Enclosure, order: u32) -> Enclosure {
    let (bits, inverse) = (z.bits(), z.recip());
    let factorial = |n| Enclosure::from(rising(1.0, n, bits));
    let mut sum = match order {
        0 => (z - 0.5) * z.ln() - z + (Enclosure::pi(bits) * 2.0).ln() * 0.5,
        1 => &inverse * 0.5 - z.ln(),
        _ => {
            (factorial(order - 2) + factorial(order - 1) * &inverse * 0.5)
                * inverse.powi(i64::from(order) - 1)
        }
    };
    let (step, real_inverse) = (inverse.square(), z.re.with_bits(DOUBLE).recip());
    let (mut power, mut rest) = (inverse.powi(i64::from(order) + 1), Interval::WHOLE);
    let negligible =
        real_inverse.log2_size() * f64::from(order.saturating_sub(1)) - f64::from(bits);
    for k in 1..=bits / 5 + order {
        let number = &bernoulli((k as usize).max(16))[k as usize - 1];
        budget::charge(10 + u64::from(order));
        let even = f64::from(2 * k);
        let weight = Interval::from_ratio(number, bits) * rising(even - 1.0, order, bits)
            / (even * (even - 1.0));
        rest = weight.with_bits(DOUBLE) * real_inverse.powi(i64::from(2 * k + order - 1));
        sum = sum + &power * Enclosure::from(weight);
        power = power * &step;
        if rest.log2_size() < negligible {
            break;
        }
    }
    if order % 2 == 1 { -sum } else { sum }.widened(&rest)
}

/// For Re z > 0.
fn gamma_at(z: &Enclosure) -> Enclosure {
    if let Some(whole @ ..200) = z.to_integer() {
        return rising(1.0, whole as u32 - 1, z.bits()).into();
    }
    from_libm(libm::tgamma, z).unwrap_or_else(|| {
        refined(z.bits(), z.log2_size().clamp(0.0, 64.0) + 4.0, &|bits| {
            let z = z.with_bits(bits);
            let steps = steps(&z, 0);
            let product =
                (0..steps).fold(Enclosure::ONE, |product, j| product * (&z + f64::from(j)));
            stirling(&(z + f64::from(steps)), 0).exp() / product
        })
    })
}

impl Enclosure {
    /// sin πz, exactly zero at a whole number.
    pub(super) fn sin_pi(&self) -> Self {
        let nearest = (self.re.midpoint() + 0.5).midpoint().floor();
        let sin = ((self - Self::from(nearest.clone())) * Self::pi(self.bits())).sin();
        if (nearest * 0.5).contains_integer() {
            sin
        } else {
            -sin
        }
    }

    /// For Re z > 0.
    fn gamma_on_right(&self) -> Self {
        if self.is_real() && self.re.is_disjoint(&TROUGH) {
            return self.by_ends(TROUGH.is_below(&self.re), &gamma_at);
        }
        if self.is_real() && self.re.width().upper() > 0.01 {
            let [falling, rising] =
                [false, true].map(|is_rising| self.by_ends(is_rising, &gamma_at).re.upper_end());
            return self.with_real(falling.hull(&rising).hull(&LEAST.into()));
        }
        self.with_value(gamma_at(&self.midpoint()) * self.log_gamma_from_middle().exp())
    }

    /// ln Γ(z) less its value at the midpoint, by the mean value theorem.
    fn log_gamma_from_middle(&self) -> Self {
        if self.is_exact() {
            Self::ZERO
        } else {
            (self - self.midpoint()) * self.with_bits(DOUBLE).polygamma(0)
        }
    }

    pub(crate) fn gamma(&self) -> Self {
        if self.re.is_positive() {
            return self.gamma_on_right();
        }
        let value = self.reciprocal_gamma().recip();
        // Off the real axis there are no poles, however wide the box has become.
        if self.im.contains_zero() {
            value
        } else {
            self.with_value(value)
        }
    }

    /// 1/Γ, which is zero at the poles of Γ.
    pub(crate) fn reciprocal_gamma(&self) -> Self {
        self.with_value(if self.re.is_positive() && self.is_real() {
            self.gamma_on_right().recip()
        } else if self.re.is_positive() {
            gamma_at(&self.midpoint()).recip() * (-self.log_gamma_from_middle()).exp()
        } else if self.re.is_below(&Interval::ONE) {
            self.sin_pi() * (-self + 1.0).gamma_on_right() / Self::pi(self.bits())
        } else {
            let part = |low, high| {
                self.with_parts(self.re.clamped(low, high), self.im.clone())
                    .reciprocal_gamma()
            };
            part(f64::NEG_INFINITY, 0.5).hull(&part(0.5, f64::INFINITY))
        })
    }

    /// The derivative of this order of the digamma function.
    pub(crate) fn polygamma(&self, order: u32) -> Self {
        if self.to_integer().is_some_and(|whole| whole <= 0) {
            return Self::UNDEFINED;
        }
        if order > MAX_POLYGAMMA_ORDER || self.re.lower() < -f64::from(MAX_WORK) {
            let has_no_pole = self.re.is_positive() || !self.im.contains_zero();
            return self.with_value(Self::UNKNOWN).at_most(if has_no_pole {
                Regularity::Analytic
            } else {
                Regularity::PossiblyUndefined
            });
        }
        let evaluate = |bits| {
            let z = self.with_bits(bits);
            let steps = steps(&z, order + 1);
            let poles = (0..steps).fold(Self::ZERO, |sum, j| {
                sum + (-&z - f64::from(j)).powi(-1 - i64::from(order))
            });
            let far = z + f64::from(steps);
            far.with_value(stirling(&far, order + 1)) + poles * Self::from(rising(1.0, order, bits))
        };
        if self.is_exact() {
            refined(self.bits(), 0.0, &evaluate)
        } else {
            evaluate(self.bits())
        }
    }
}
