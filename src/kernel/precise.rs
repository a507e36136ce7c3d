//! The kernels at any precision, and the one interface to them.

use std::sync::Arc;

use num_complex::Complex;

use super::frequency::Mode;
use super::measure::{PreciseMedium, squares_apart};
use super::{Error, Side, check};
use crate::Model;
use crate::numerics::Real;

/// [`Crack`](super::Crack) at the precision of `R`, with nothing tabulated. Its kernels are the
/// methods of [`Kernels`].
#[derive(Clone, Debug)]
pub(crate) struct PreciseCrack<R> {
    pub(super) medium: Arc<PreciseMedium<R>>,
    pub(super) speed: R,
    /// d = η² − V² at the slowest wave speed.
    pub(super) d_slowest: R,
    /// 1 − V².
    pub(super) d_b: R,
}

impl<R: Real> PreciseCrack<R> {
    /// The scalar theory ignores `nu`.
    pub(crate) fn new(model: Model, nu: R, speed: R) -> Result<Self, Error> {
        Self::in_medium(Arc::new(PreciseMedium::new(model, nu)?), speed)
    }

    pub(crate) fn in_medium(medium: Arc<PreciseMedium<R>>, speed: R) -> Result<Self, Error> {
        check::finite("V", &speed)?;
        if speed < R::zero() {
            return Err(Error::NegativeSpeed {
                speed: speed.to_f64(),
            });
        }
        medium.check_speed(&speed)?;
        let (d_slowest, d_b) = (
            (medium.slowest.eta.clone() - &speed + &medium.rounding)
                * (medium.slowest.eta.clone() + &speed),
            squares_apart(&R::one(), &speed),
        );
        Ok(Self {
            medium,
            speed,
            d_slowest,
            d_b,
        })
    }

    /// The medium, for a, c, Θ and g at other speeds.
    pub(crate) fn medium(&self) -> &PreciseMedium<R> {
        &self.medium
    }

    pub(super) fn mode(&self, k: &R, omega: &R) -> Result<Mode<R>, Error> {
        check::finite("k", k)?;
        check::finite("omega", omega)?;
        Ok(Mode::new(self, k, omega))
    }

    /// −∫ ηᵐ d⁻ⁿ dμ.
    pub(super) fn moment(&self, m: i32, n: usize) -> R {
        let f =
            |eta: &R, lead: R| eta.powi(m) / (lead * (eta.clone() + &self.speed)).powi(n as i32);
        -self.medium.integrate(n, &self.speed, f)
    }

    /// log k(V) = ∫ log(1 − V/η) dμ.
    fn log_k(&self) -> R {
        -self.medium.integrate(1, &self.speed, |_, lead| {
            (self.speed.clone() / lead).ln_1p()
        })
    }
}

/// Every kernel, for code that is written once for all precisions.
///
/// [`Crack`](super::Crack) implements it for `f64` and documents the formulae.
pub(crate) trait Kernels<R: Real> {
    fn precise(&self) -> &PreciseCrack<R>;

    /// Bₙ(y) for n = 1 or 2 and finite y ≥ 0; see [`time`](super::time).
    fn time_profile(&self, n: u32, y: &R) -> R {
        self.precise().profile(n, y)
    }

    /// |k| Pₙ(ω/|k|) for a valid order and finite arguments.
    fn frequency_kernel(&self, n: usize, k: &R, omega: &R) -> Complex<R> {
        let mode = Mode::new(self.precise(), k, omega);
        self.precise().scaled_multiplier(n, &mode) * mode.scale
    }

    fn speed(&self) -> R {
        self.precise().speed.clone()
    }

    fn k(&self) -> R {
        self.precise().log_k().exp()
    }

    fn g(&self) -> R {
        let crack = self.precise();
        crack.medium.log_g_below_limit(&crack.speed).exp()
    }

    fn pi(&self, n: usize) -> Result<R, Error> {
        check::order(n)?;
        check::real("pi", self.precise().moment(1, n) * R::from_f64(n as f64))
    }

    fn q(&self, n: usize) -> Result<R, Error> {
        check::order(n)?;
        check::real("Q", self.precise().moment(0, n))
    }

    #[inline(always)]
    fn p(&self, n: usize, s: &R) -> Result<Complex<R>, Error> {
        check::finite("s", s)?;
        self.multiplier(n, &R::one(), s)
    }

    /// |k| Pₙ(ω/|k|).
    #[inline(always)]
    fn multiplier(&self, n: usize, k: &R, omega: &R) -> Result<Complex<R>, Error> {
        check::order(n)?;
        check::finite("k", k)?;
        check::finite("omega", omega)?;
        check::complex("P", self.frequency_kernel(n, k, omega))
    }

    fn i1(&self, k: &R, omega: &R) -> Result<Complex<R>, Error> {
        check::complex(
            "I1",
            self.precise()
                .history_multiplier(1, &self.precise().mode(k, omega)?),
        )
    }

    fn i2(&self, k: &R, omega: &R) -> Result<Complex<R>, Error> {
        check::complex(
            "I2",
            self.precise()
                .history_multiplier(2, &self.precise().mode(k, omega)?),
        )
    }

    #[inline]
    fn a1(&self, k: &R, t: &R) -> Result<R, Error> {
        let Some(y) = elapsed("A1", k, t)? else {
            return Ok(R::zero());
        };
        check::real("A1", self.time_profile(1, &y) * k * k)
    }

    #[inline]
    fn a2(&self, k: &R, t: &R) -> Result<R, Error> {
        let Some(y) = elapsed("A2", k, t)? else {
            return Ok(R::zero());
        };
        check::real(
            "A2",
            self.time_profile(2, &y) * y * R::from_f64(-2.0) * k.abs() * k * k,
        )
    }

    /// Λ₁ … Λ_order.
    fn lambda(&self, side: Side, k: &R, omega: &R, order: usize) -> Result<Vec<Complex<R>>, Error> {
        check::within("the order", order, 0, check::MAX_ORDER)?;
        let series = self.precise().factor(side, k, omega, order)?;
        series
            .into_iter()
            .map(|value| check::complex("Lambda", value))
            .collect()
    }

    fn s1(&self) -> Option<R> {
        self.precise().real_root(1)
    }

    fn s2(&self) -> Option<R> {
        self.precise().real_root(2)
    }

    fn upsilon(&self, q: &R, k: &R, omega: &R) -> Result<R, Error> {
        check::finite("q", q)?;
        check::finite("k", k)?;
        check::finite("omega", omega)?;
        let crack = self.precise();
        crack
            .medium
            .symbol(q, k, &(omega.clone() - q.clone() * &crack.speed))
    }
}

impl<R: Real> Kernels<R> for PreciseCrack<R> {
    fn precise(&self) -> &Self {
        self
    }
}

/// Beyond this |k|t the phase of a kernel has no correct digit at any precision in use.
const MAX_ELAPSED: f64 = 1e100;

/// |k|t, or `None` before the impulse.
#[inline]
fn elapsed<R: Real>(name: &'static str, k: &R, t: &R) -> Result<Option<R>, Error> {
    check::finite("k", k)?;
    check::finite("t", t)?;
    let y = k.abs() * t;
    if y.to_f64() > MAX_ELAPSED {
        return Err(Error::Overflow { name });
    }
    Ok((*t >= R::zero()).then_some(y))
}
