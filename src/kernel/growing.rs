//! The multipliers of a mode that grows in time as exp(pt), which is at the frequency ω = −ip.

use super::{Error, PreciseCrack, check};
use crate::numerics::Real;

impl<R: Real> PreciseCrack<R> {
    /// |k| Pₙ(−ip/|k|) = n ∫ η √(dk² + p²) d⁻ⁿ dμ, for p > 0.
    pub(crate) fn growing_multiplier(&self, n: usize, k: &R, p: &R) -> Result<R, Error> {
        check::order(n)?;
        let mean = self.medium.integrate(n, &self.speed, |eta, lead| {
            let d = lead * (eta.clone() + &self.speed);
            (k.square() * &d + p.square()).sqrt() * eta / d.powi(n as i32)
        });
        check::real("P", mean * R::from_f64(n as f64))
    }
}
