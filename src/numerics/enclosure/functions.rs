//! The elementary functions of enclosures.
//!
//! Branches are principal, and a value on a cut is the one that mpmath gives: a negative real
//! number has the angle π.

use super::Regularity::{Analytic, Continuous, Defined, PossiblyUndefined};
use super::{Enclosure, Interval, Regularity};

impl Enclosure {
    /// The regularity of the angle.
    pub(super) fn regularity_at_cut(&self) -> Regularity {
        if self.re.is_positive()
            || !self.im.contains_zero()
            || (self.is_real() && self.re.is_negative())
        {
            Analytic
        } else if self.im.is_nonnegative() && !self.contains_zero() {
            Continuous
        } else {
            Defined
        }
    }

    fn is_continued_on_cut(&self) -> bool {
        self.is_continued && self.re.is_negative()
    }

    /// Marks the value of a function that is real only on a part of the real line.
    pub(super) fn real_if(self, is_real: bool) -> Self {
        if is_real { self } else { self.plain() }
    }

    pub(crate) fn sqrt(&self) -> Self {
        let (x, y) = (&self.re, &self.im);
        if self.is_real() {
            let root = if x.is_nonnegative() {
                self.with_real(x.sqrt())
            } else {
                self.with_parts(x.sqrt(), (-x).sqrt()).plain()
            };
            return root.at_most(if x.contains_zero() {
                Continuous
            } else {
                Analytic
            });
        }
        if self.is_continued_on_cut() {
            return (-self).sqrt().turned();
        }
        let size = self.modulus();
        let (re, im) = (((&size + x) * 0.5).sqrt(), ((size - x) * 0.5).sqrt());
        // The smaller part is the more accurate as a quotient.
        let re = if x.is_negative() {
            (y.abs() * 0.5 / &im).within(&re)
        } else {
            re
        };
        let im = match () {
            _ if y.is_nonnegative() => im,
            _ if y.is_negative() => -im,
            _ => im.symmetric(),
        };
        let im = if x.is_positive() {
            (y * 0.5 / &re).within(&im)
        } else {
            im
        };
        self.with_parts(re, im)
            .real_if(x.is_positive())
            .at_most(self.regularity_at_cut())
    }

    pub(crate) fn exp(&self) -> Self {
        let size = self.re.exp();
        if self.is_real() {
            return self.with_real(size);
        }
        let [sin, cos] = self.im.with_bits(self.bits()).sin_cos();
        self.with_parts(cos * &size, sin * size)
    }

    pub(crate) fn ln(&self) -> Self {
        if self.is_real() && self.re.is_positive() {
            return self.with_real(self.re.ln());
        }
        if self.is_continued_on_cut() {
            return (-self).ln() + Self::pi(self.bits()).turned();
        }
        self.with_parts(self.modulus().ln(), self.im.atan2(&self.re))
            .real_if(self.re.is_positive())
            .at_most(self.regularity_at_cut())
            .singular_at_zero(self)
    }

    /// ln(1 + z), accurate for small z.
    pub(crate) fn ln_1p(&self) -> Self {
        let mut value = (self + 1.0).ln();
        if self.log2_size() < -2.0 {
            value.re = ((&self.re + 2.0) * &self.re + self.im.square()).ln_1p() * 0.5;
        }
        value
    }

    /// The principal power. 0⁰ is 1, and zero to a power with a positive real part is zero.
    pub(crate) fn pow(&self, power: &Self) -> Self {
        let base = self.with_bits(self.bits().max(power.bits()));
        let value = match (power * 2.0).to_integer() {
            Some(halves) if halves % 2 == 0 => base.powi(halves / 2),
            Some(halves) => base.sqrt().powi(halves),
            None if !base.contains_zero() => (base.ln() * power).exp(),
            None if base.is_exact_zero() && power.re.is_positive() => base,
            None if base.is_exact_zero() && power.re.is_negative() => Self::UNDEFINED,
            None if base.is_exact_zero() => Self::UNKNOWN,
            None => {
                let mut value = (base.ln() * power).exp();
                if power.re.is_positive() {
                    let has_jump = !base.im.is_nonnegative();
                    value.regularity =
                        base.regularity
                            .min(if has_jump { Defined } else { Continuous });
                }
                value
            }
        };
        value.at_most(power.regularity)
    }

    pub(crate) fn sin(&self) -> Self {
        let [sin, cos] = self.re.sin_cos();
        if self.is_real() {
            return self.with_real(sin);
        }
        let y = self.im.with_bits(self.bits());
        self.with_parts(sin * y.cosh(), cos * y.sinh())
    }

    pub(crate) fn cos(&self) -> Self {
        let [sin, cos] = self.re.sin_cos();
        if self.is_real() {
            return self.with_real(cos);
        }
        let y = self.im.with_bits(self.bits());
        self.with_parts(cos * y.cosh(), -sin * y.sinh())
    }

    pub(crate) fn tan(&self) -> Self {
        if self.is_real() {
            let value = self.re.tan();
            let regularity = if value.is_bounded() {
                Analytic
            } else {
                PossiblyUndefined
            };
            return self.with_real(value).at_most(regularity);
        }
        // Divided through by cosh² y, so that a tall box stays bounded.
        let ([sin, cos], y) = (self.re.sin_cos(), self.im.with_bits(self.bits()));
        let (tanh, sech_squared) = (y.tanh(), y.cosh().square().recip());
        let below = cos.square() * &sech_squared + tanh.square();
        let regularity = if below.is_positive() {
            Analytic
        } else {
            PossiblyUndefined
        };
        self.with_parts(sin * cos * sech_squared / &below, tanh / below)
            .at_most(regularity)
    }

    /// −i f(iz), for an f that makes this real on the real line.
    fn sideways(&self, real: fn(&Interval) -> Interval, function: fn(&Self) -> Self) -> Self {
        if self.is_real() {
            return self.with_real(real(&self.re));
        }
        Self {
            is_continued: self.is_continued,
            ..-function(&self.turned()).turned()
        }
    }

    pub(crate) fn sinh(&self) -> Self {
        self.sideways(Interval::sinh, Self::sin)
    }

    pub(crate) fn cosh(&self) -> Self {
        if self.is_real() {
            return self.with_real(self.re.cosh());
        }
        Self {
            is_continued: self.is_continued,
            ..self.turned().cos()
        }
    }

    pub(crate) fn tanh(&self) -> Self {
        self.sideways(Interval::tanh, Self::tan)
    }

    pub(crate) fn atan(&self) -> Self {
        self.sideways(Interval::atan, Self::atanh)
    }

    pub(crate) fn asinh(&self) -> Self {
        self.sideways(Interval::asinh, Self::asin)
    }

    fn is_inside_unit_range(&self) -> bool {
        self.re.abs().is_below(&Interval::ONE)
    }

    pub(crate) fn atanh(&self) -> Self {
        if self.is_real() && self.is_inside_unit_range() {
            return self.with_real(self.re.atanh());
        }
        (self.ln_1p() - (-self).ln_1p()) * 0.5
    }

    /// √(1 − z) and √(1 + z), from which Kahan's formulae give the inverse sine and cosine.
    fn roots_to_unit(&self) -> [Self; 2] {
        [-self, self.clone()].map(|z| (z.plain() + 1.0).sqrt())
    }

    /// Im(conj(a) b).
    fn cross(&self, other: &Self) -> Interval {
        &self.re * &other.im - &self.im * &other.re
    }

    fn with_roots(&self, [a, b]: &[Self; 2], re: Interval, im: Interval) -> Self {
        self.with_parts(re, im)
            .at_most(a.regularity.min(b.regularity))
    }

    pub(crate) fn asin(&self) -> Self {
        let roots @ [a, b] = &self.roots_to_unit();
        if a.is_real() && b.is_real() {
            return self.with_roots(roots, self.re.asin(), Interval::ZERO);
        }
        let re = self.re.atan2(&(a * b).re.clamped(0.0, f64::INFINITY));
        self.with_roots(roots, re, a.cross(b).asinh())
            .real_if(self.is_inside_unit_range())
    }

    pub(crate) fn acos(&self) -> Self {
        let roots @ [a, b] = &self.roots_to_unit();
        if a.is_real() && b.is_real() {
            return self.with_roots(roots, self.re.acos(), Interval::ZERO);
        }
        self.with_roots(roots, a.re.atan2(&b.re) * 2.0, b.cross(a).asinh())
            .real_if(self.is_inside_unit_range())
    }

    pub(crate) fn acosh(&self) -> Self {
        let roots @ [a, b] = &[-1.0, 1.0].map(|one| (self.clone().plain() + one).sqrt());
        if a.is_real() {
            return self.with_roots(roots, self.re.acosh(), Interval::ZERO);
        }
        let re = (&a.re * &b.re + &a.im * &b.im).asinh();
        self.with_roots(roots, re, a.im.atan2(&b.re) * 2.0)
            .real_if(Interval::ONE.is_below(&self.re))
    }

    /// Whether it is real, or continues what is real, and keeps one sign other than zero.
    fn keeps_sign(&self) -> bool {
        self.is_real_on_line() && !self.re.contains_zero()
    }

    pub(crate) fn abs(&self) -> Self {
        match self.keeps_sign() {
            true if self.re.is_negative() => -self,
            true => self.clone(),
            false => self.with_real(self.modulus()).at_most(Continuous),
        }
    }

    /// z/|z|, and 0 at 0.
    pub(crate) fn sign(&self) -> Self {
        let regularity = if self.contains_zero() {
            Defined
        } else {
            Continuous
        };
        if self.is_real() || self.keeps_sign() {
            let [low, high] = [&self.re.low, &self.re.high].map(|end| f64::from(end.sign() as i8));
            let value = self.with_real(Interval::between(low, high).with_bits(self.bits()));
            return value.at_most(if self.keeps_sign() { Analytic } else { Defined });
        }
        let size = self.modulus();
        let [re, im] = [&self.re, &self.im].map(|part| (part / &size).clamped(-1.0, 1.0));
        self.with_parts(re, im).plain().at_most(regularity)
    }

    /// The angle, in (−π, π], and 0 at 0.
    pub(crate) fn arg(&self) -> Self {
        if self.keeps_sign() {
            return self.with_real(Interval::ZERO.with_bits(self.bits()).atan2(&self.re));
        }
        let angle = self.im.with_bits(self.bits()).atan2(&self.re);
        self.with_real(angle)
            .at_most(self.regularity_at_cut().min(Continuous))
    }

    pub(crate) fn conj(&self) -> Self {
        if self.is_real_on_line() {
            return self.clone();
        }
        self.with_parts(self.re.clone(), -&self.im)
            .at_most(Continuous)
    }

    pub(crate) fn real_part(&self) -> Self {
        if self.is_real_on_line() {
            return self.clone();
        }
        self.with_real(self.re.clone()).at_most(Continuous)
    }

    pub(crate) fn imaginary_part(&self) -> Self {
        if self.is_real_on_line() {
            return self.with_real(Interval::ZERO.with_bits(self.bits()));
        }
        self.with_real(self.im.with_bits(self.bits()))
            .at_most(Continuous)
    }

    /// The floor of each part.
    pub(crate) fn floor(&self) -> Self {
        let im = if self.is_continued {
            Interval::ZERO
        } else {
            self.im.floor()
        };
        let may_jump =
            self.re.contains_integer() || (!self.is_real_on_line() && self.im.contains_integer());
        self.with_parts(self.re.floor(), im)
            .at_most(if may_jump { Defined } else { Analytic })
    }
}
