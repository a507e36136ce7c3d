//! The coefficients Λₙ± of the Wiener–Hopf factors, from ±log(1 + Σ Λₙ/pⁿ) = ∫ log(1 − y±/p) dμ.

use num_complex::Complex;
use num_traits::{One, Zero};

use super::frequency::{Mode, Sample};
use super::{Error, PreciseCrack, Side};
use crate::numerics::{Big, Real, complex};

/// Terms that outweigh max(1, |Λₙ|) by more than this would leave too few digits of an `f64`.
const MAX_CANCELLATION: f64 = 2000.0;

impl<R: Real> PreciseCrack<R> {
    /// Λ₁ … Λ_order.
    pub(super) fn factor(
        &self,
        side: Side,
        k: &R,
        omega: &R,
        order: usize,
    ) -> Result<Vec<Complex<R>>, Error> {
        let (series, cancellation) = self.factor_series(side, &self.mode(k, omega)?, order);
        if R::BITS > <f64 as Real>::BITS || cancellation <= MAX_CANCELLATION {
            return Ok(series);
        }
        // At high order, yⁿ where r = 0 can far exceed the integral that it is part of.
        let widen = |value: &R| Big::<128>::from_f64(value.to_f64());
        let narrow = |value: &Big<128>| R::from_f64(value.to_f64());
        let nu = self.medium.nu().unwrap_or_else(R::zero);
        let wide = PreciseCrack::new(self.medium.model(), widen(&nu), widen(&self.speed))?;
        let (series, _) = wide.factor_series(side, &wide.mode(&widen(k), &widen(omega))?, order);
        Ok(series
            .iter()
            .map(|z| Complex::new(narrow(&z.re), narrow(&z.im)))
            .collect())
    }

    /// y± = (−iωV ∓ ηr)/d, where the factor Υ± has its zero or branch point in p = iq.
    fn branch_point(&self, side: Side, mode: &Mode<R>, at: &Sample<R>) -> Complex<R> {
        let drift = Complex::new(R::zero(), -mode.omega.clone() * &self.speed);
        let spread = at.root.clone() * at.eta.clone();
        match side {
            Side::Plus => (drift - spread) / at.d.clone(),
            // The two parts cancel as V → η, but y₊y₋ = (ω² − η²k²)/d does not.
            Side::Minus if !spread.im.is_zero() => {
                let product = mode.omega.square() - at.eta.square() * &mode.k_squared;
                Complex::new(R::zero(), product / (spread.im - drift.im))
            }
            Side::Minus => (drift + spread) / at.d.clone(),
        }
    }

    /// The coefficients, and the most that the terms of one outweigh max(1, |Λₙ|).
    fn factor_series(&self, side: Side, mode: &Mode<R>, order: usize) -> (Vec<Complex<R>>, f64) {
        let sign = R::from_f64(if side == Side::Plus { 1.0 } else { -1.0 });
        let whole = |n: usize| R::from_f64(n as f64);
        let size = |z: &Complex<R>| complex::modulus(&Complex::new(z.re.to_f64(), z.im.to_f64()));
        let mut moments = vec![Complex::<R>::zero(); order];
        // ∫|y|ⁿ|dμ| by n, which sets the rounding error.
        let mut bounds = vec![0.0; order + 1];
        bounds[0] = 1.0;
        self.each_faster_sample(mode, order, |at| {
            let y = self.branch_point(side, mode, &at);
            let (radius, mut bound) = (size(&y), at.mass.to_f64().abs());
            let mut power = Complex::from(-at.mass * &sign);
            for (moment, total) in moments.iter_mut().zip(&mut bounds[1..]) {
                power = &power * &y;
                *moment = &*moment + &power;
                bound *= radius;
                *total += bound;
            }
        });
        let mut faster = vec![Complex::<R>::one()];
        for n in 1..=order {
            faster.push(convolve(&moments[..n], &faster) / whole(n));
        }
        // The slowest atom is the factor (1 − y/p)^(±mass). Its logarithm can dwarf the result.
        let at = self.slowest_sample(mode);
        let (y, exponent) = (self.branch_point(side, mode, &at), at.mass * sign);
        let (mut slowest, mut sizes) = (vec![Complex::<R>::one()], vec![1.0]);
        let (mut series, mut cancellation) = (Vec::with_capacity(order), 0.0f64);
        for n in 1..=order {
            slowest.push(&slowest[n - 1] * &y * ((whole(n - 1) - &exponent) / whole(n)));
            sizes.push(size(&slowest[n]));
            let (value, scale) = (convolve(&slowest, &faster[..=n]), mode.scale.powi(n as i32));
            let terms: f64 = sizes
                .iter()
                .rev()
                .zip(&bounds)
                .map(|(size, bound)| size * bound)
                .sum();
            cancellation = cancellation.max(terms / size(&value).max(1.0 / scale.to_f64()));
            series.push(value * scale);
        }
        (series, cancellation)
    }
}

/// Σ first[j] × second[len − 1 − j].
fn convolve<R: Real>(first: &[Complex<R>], second: &[Complex<R>]) -> Complex<R> {
    first
        .iter()
        .zip(second.iter().rev())
        .map(|(x, y)| x * y)
        .sum()
}
