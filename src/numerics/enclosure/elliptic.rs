//! The complete elliptic integrals of the parameter m, by the arithmetic–geometric mean (DLMF 19.8).

use super::special::refined;
use super::{Enclosure, Interval, Regularity};

/// The mean converges quadratically once its two numbers are alike in size.
const MAX_STEPS: i32 = 80;

/// K and E, where m is not 1.
fn by_the_mean(m: &Enclosure) -> [Enclosure; 2] {
    let (mut a, mut b) = (Enclosure::ONE.with_bits(m.bits()), (-m + 1.0).sqrt());
    let (mut sum, mut last) = (m * 0.5, f64::INFINITY);
    for step in 0..MAX_STEPS {
        crate::budget::charge(10);
        let gap = (&a - &b) * 0.5;
        sum = sum + gap.square() * 2f64.powi(step);
        // Both stay in the right half-plane, where this is the root that lies between them.
        (a, b) = ((&a + &b) * 0.5, a.sqrt() * b.sqrt());
        let size = gap.log2_size() - a.modulus().lower_end().log2_size();
        if size < -5.0 && (gap.contains_zero() || size < -f64::from(m.bits()) || size >= last) {
            // Each later gap is under an eighth of the one before.
            let next = (&a - &b).modulus();
            let k = Enclosure::pi(m.bits()) * 0.5 / a.widened(&next);
            let e = (-sum.widened(&(next.square() * 2f64.powi(step + 1))) + 1.0) * &k;
            return [k, e];
        }
        last = size;
    }
    [Enclosure::UNKNOWN, Enclosure::UNKNOWN]
}

impl Enclosure {
    pub(crate) fn elliptic_k(&self) -> Self {
        self.elliptic(0).singular_at_zero(&(-self + 1.0))
    }

    pub(crate) fn elliptic_e(&self) -> Self {
        self.elliptic(1)
    }

    /// K or E, with the cut from 1 to infinity.
    fn elliptic(&self, index: usize) -> Self {
        let at = |m: &Self| match m.to_integer() {
            Some(1) if index == 0 => Interval::between(1.0, f64::INFINITY).into(),
            Some(1) => m.clone(),
            _ if !m.is_bounded() => Interval::between(0.0, f64::INFINITY).into(),
            _ => refined(m.bits(), 0.0, &|bits| {
                by_the_mean(&m.with_bits(bits))[index].clone()
            }),
        };
        let gap = -self + 1.0;
        if gap.is_real() && gap.re.is_nonnegative() {
            let regularity = if gap.contains_zero() {
                Regularity::Continuous
            } else {
                Regularity::Analytic
            };
            return self.by_ends(index == 0, &at).at_most(regularity);
        }
        let value = if gap.is_continued && !gap.re.is_positive() {
            Self::UNKNOWN
        } else {
            at(&self.clone().plain())
        };
        if !value.is_bounded() || !self.is_bounded() {
            return Self::UNKNOWN;
        }
        (self
            .with_parts(value.re, value.im)
            .real_if(gap.re.is_positive()))
        .at_most(gap.regularity_at_cut())
    }
}
