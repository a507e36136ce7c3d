//! Complex numbers that carry an estimate of their own error, to first order and with room to spare.

use num_complex::{Complex, Complex64};

use super::Trouble;
use crate::numerics::{Real, complex};

#[derive(Clone, Debug)]
pub(crate) struct Ball<R> {
    pub(crate) value: Complex<R>,
    pub(crate) error: f64,
    /// |re| + |im|, kept since every operation needs it.
    size: f64,
}

/// The relative error allowed to one operation.
pub(crate) fn rounding<R: Real>() -> f64 {
    2f64.powi(2 - R::BITS as i32)
}

impl<R: Real> Ball<R> {
    /// A result that inherits `error` from its operands, and is then rounded.
    pub(crate) fn new(value: Complex<R>, error: f64) -> Self {
        let size = value.re.to_f64().abs() + value.im.to_f64().abs();
        Self {
            value,
            error: error + size * rounding::<R>(),
            size,
        }
    }

    pub(crate) fn rounded(value: Complex<R>) -> Self {
        Self::new(value, 0.0)
    }

    pub(crate) fn exact(value: R) -> Self {
        Self {
            error: 0.0,
            ..Self::rounded(value.into())
        }
    }

    /// A number that double precision holds exactly.
    pub(crate) fn of(value: f64) -> Self {
        Self::exact(R::from_f64(value))
    }

    pub(crate) fn imaginary_unit() -> Self {
        Self {
            value: Complex::i(),
            error: 0.0,
            size: 1.0,
        }
    }

    pub(crate) fn widened(self, error: f64) -> Self {
        Self {
            error: self.error + error,
            ..self
        }
    }

    pub(crate) fn size(&self) -> f64 {
        self.size
    }

    pub(crate) fn to_complex(&self) -> Complex64 {
        Complex64::new(self.value.re.to_f64(), self.value.im.to_f64())
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.size.is_finite() || complex::is_finite(&self.value)
    }

    /// The value, for a function that takes only real ones.
    pub(crate) fn real(&self) -> Result<R, Trouble> {
        if self.value.im.to_f64().abs() <= self.error {
            Ok(self.value.re.clone())
        } else {
            Err(Trouble::Unsupported(
                "a kernel, a Bessel function, Gamma and an integral's limits take only real values",
            ))
        }
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self::new(&self.value + &other.value, self.error + other.error)
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        Self::new(&self.value - &other.value, self.error + other.error)
    }

    pub(crate) fn negated(&self) -> Self {
        Self {
            value: -self.value.clone(),
            ..*self
        }
    }

    pub(crate) fn conjugate(&self) -> Self {
        Self {
            value: self.value.conj(),
            ..*self
        }
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let value = match (self.value.im.is_zero(), other.value.im.is_zero()) {
            (true, true) => (self.value.re.clone() * &other.value.re).into(),
            _ => &self.value * &other.value,
        };
        let is_zero = |ball: &Self| ball.size == 0.0 && ball.error == 0.0;
        let underflow = if is_zero(self) || is_zero(other) {
            0.0
        } else {
            f64::MIN_POSITIVE
        };
        Self::new(
            value,
            self.error * (other.size + other.error) + other.error * self.size + underflow,
        )
    }

    pub(crate) fn reciprocal(&self) -> Self {
        let is_real = self.value.im.is_zero();
        let inverse = Self::rounded(if is_real {
            (R::one() / &self.value.re).into()
        } else {
            complex::recip(&self.value)
        });
        let error = self.relative_error() * inverse.size;
        inverse.widened(error)
    }

    /// The error over the size; without bound if the ball may hold zero.
    fn relative_error(&self) -> f64 {
        if 4.0 * self.error < self.size {
            3.0 * self.error / self.size
        } else {
            f64::INFINITY
        }
    }

    pub(crate) fn power(&self, power: i32) -> Self {
        match power {
            ..0 => self.power(-power).reciprocal(),
            0 => Self::of(1.0),
            1 => self.clone(),
            _ => {
                let half = self.power(power / 2);
                let square = half.times(&half);
                if power % 2 == 1 {
                    square.times(self)
                } else {
                    square
                }
            }
        }
    }

    /// Whether rounding may have put it on the wrong side of the negative real axis.
    fn straddles_the_cut(&self) -> bool {
        self.value.re < R::zero()
            && !self.value.im.is_zero()
            && self.value.im.to_f64().abs() <= self.error
    }

    pub(crate) fn root(&self) -> Self {
        let root = Self::rounded(complex::sqrt(&self.value));
        let error = if self.straddles_the_cut() {
            2.0 * root.size
        } else {
            (self.error / root.size).min(2.0 * self.error.sqrt())
        };
        root.widened(error)
    }

    pub(crate) fn log(&self) -> Self {
        let error = if self.straddles_the_cut() {
            7.0
        } else {
            self.relative_error() + rounding::<R>()
        };
        Self::new(complex::ln(&self.value), error)
    }

    pub(crate) fn exp(&self) -> Self {
        let value = Self::rounded(if self.value.im.is_zero() {
            self.value.re.exp().into()
        } else {
            complex::exp(&self.value)
        });
        let error = value.size * (2.0 * self.error).exp_m1() + f64::MIN_POSITIVE;
        value.widened(error)
    }

    /// The ball with a new value that moves no faster than the old.
    pub(crate) fn mapped(&self, value: R) -> Self {
        Self::new(value.into(), self.error)
    }
}
