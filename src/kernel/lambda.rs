//! The coefficients Λₙ± of the Wiener–Hopf factors, (B.18) and (B.29).
//!
//! Each wave speed η gives a factor a zero or a branch point y± in p = iq, and
//!
//! 1 + Σ Λₙ±/pⁿ = exp(±∫ log(1 − y±/p) dμ).
//!
//! μ is its slowest atom plus the faster waves, so this is a product of two series in 1/p. They are
//! kept apart because the slowest atom's logarithm can dwarf the result.

use num_complex::Complex;
use num_traits::{One, Zero};

use super::frequency::{Mode, Sample};
use super::{Error, PreciseCrack, Side};
use crate::numerics::{Big, Real, complex};

/// Terms that outweigh max(1, |Λₙ|) by more than this would leave too few digits of an `f64`.
const MAX_CANCELLATION: f64 = 2000.0;
/// The same for |Λₙ| alone, which keeps ten digits however small k and ω are.
const MAX_RELATIVE: f64 = 1e6;

type Series<R> = Vec<Complex<R>>;

impl<R: Real> PreciseCrack<R> {
    /// Λ₁ … Λ_order.
    pub(super) fn factor(
        &self,
        side: Side,
        k: &R,
        omega: &R,
        order: usize,
    ) -> Result<Series<R>, Error> {
        let mode = self.mode(k, omega)?;
        let slowest = self.series_of_slowest(side, &mode, order);
        let (faster, bounds) = self.series_of_faster(side, &mode, order);
        let sizes = Vec::from_iter(slowest.iter().map(size));
        let mut series = Vec::with_capacity(order);
        for n in 1..=order {
            let value = convolve(&slowest[..=n], &faster[..=n]);
            let scale = mode.scale.powi(n as i32);
            // At high order, yⁿ where r = 0 can far exceed the integral that it is part of.
            let terms: f64 = (0..=n).map(|j| sizes[n - j] * bounds[j]).sum();
            let (unit, size) = (1.0 / scale.to_f64(), size(&value));
            let bearable = (MAX_CANCELLATION * size.max(unit)).min(MAX_RELATIVE * size);
            if R::BITS == <f64 as Real>::BITS && terms > bearable {
                return self.factor_in_128_bits(side, k, omega, order);
            }
            series.push(value * scale);
        }
        Ok(series)
    }

    /// The binomial series of (1 − y/p)^(±mass).
    fn series_of_slowest(&self, side: Side, mode: &Mode<R>, order: usize) -> Series<R> {
        let at = self.slowest_sample(mode);
        let (y, exponent) = (self.branch_point(side, mode, &at), signed(side, at.mass));
        let mut series = vec![Complex::<R>::one()];
        for n in 1..=order {
            series.push(&series[n - 1] * &y * ((whole::<R>(n - 1) - &exponent) / whole::<R>(n)));
        }
        series
    }

    /// The series of exp(Σ mₙ/npⁿ) with mₙ = ∓∫ yⁿ dμ; and ∫ |y|ⁿ |dμ|, which sets its rounding error.
    fn series_of_faster(&self, side: Side, mode: &Mode<R>, order: usize) -> (Series<R>, Vec<f64>) {
        let mut moments = vec![Complex::<R>::zero(); order];
        let mut bounds = vec![0.0; order + 1];
        bounds[0] = 1.0;
        self.each_faster_sample(mode, order, |at| {
            let y = self.branch_point(side, mode, &at);
            let (radius, mut bound) = (size(&y), at.mass.to_f64().abs());
            let mut power = Complex::from(signed(side, -at.mass));
            for (moment, total) in moments.iter_mut().zip(&mut bounds[1..]) {
                (power, bound) = (&power * &y, bound * radius);
                *moment = &*moment + &power;
                *total += bound;
            }
        });
        // Newton's identities.
        let mut series = vec![Complex::<R>::one()];
        for n in 1..=order {
            series.push(convolve(&moments[..n], &series) / whole::<R>(n));
        }
        (series, bounds)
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

    fn factor_in_128_bits(
        &self,
        side: Side,
        k: &R,
        omega: &R,
        order: usize,
    ) -> Result<Series<R>, Error> {
        let widen = |x: &R| Big::<128>::from_f64(x.to_f64());
        let narrow = |x: &Big<128>| R::from_f64(x.to_f64());
        let nu = self.medium.nu().unwrap_or_else(R::zero);
        let wide = PreciseCrack::new(self.medium.model(), widen(&nu), widen(&self.speed))?;
        let series = wide.factor(side, &widen(k), &widen(omega), order)?;
        let narrow = |z: &Complex<_>| Complex::new(narrow(&z.re), narrow(&z.im));
        Ok(series.iter().map(narrow).collect())
    }
}

fn signed<R: Real>(side: Side, value: R) -> R {
    if side == Side::Plus { value } else { -value }
}

fn whole<R: Real>(n: usize) -> R {
    R::from_f64(n as f64)
}

fn size<R: Real>(z: &Complex<R>) -> f64 {
    complex::modulus(&Complex::new(z.re.to_f64(), z.im.to_f64()))
}

/// Σ first[j] × second[len − 1 − j].
fn convolve<R: Real>(first: &[Complex<R>], second: &[Complex<R>]) -> Complex<R> {
    let pairs = first.iter().zip(second.iter().rev());
    pairs.map(|(x, y)| x * y).sum()
}
