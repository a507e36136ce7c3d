//! Λₙ± by a Cauchy split of Υ (B.8), which uses neither μ nor the kernel's rules for it.
//!
//! Let L(q) = log(Υ/(Cp)), with C such that L vanishes far away. The coefficient of (iq)⁻ⁿ in log Υ⁺
//! is (1/2π) ∮ (iq)ⁿ⁻¹ L dq around the singularities that a frequency just below the real axis puts
//! in the upper half-plane, and likewise for Υ⁻. The contour is a half circle and its diameter.
//!
//! For a subsonic mode the diameter is real. A radiating mode has singularities on the real axis, those
//! of the two factors on either side of q = −Vk²/ω, and the diameter crosses there at a slant.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::algebra::Side;
use crate::decide::numeric::Trouble;
use crate::numerics::gauss;

/// A mode closer than this to a wave speed, in units of the contour's radius, pinches the contour.
const LEAST_CLEARANCE: f64 = 1e-9;

pub(super) struct Setting {
    /// The longitudinal wave speed; the scalar theory has none.
    pub(super) a: Option<f64>,
    pub(super) slowest: f64,
    pub(super) speed: f64,
    pub(super) k: f64,
    pub(super) omega: f64,
}

impl Setting {
    /// The q at which Ω/p = ±η: first that of Υ⁺.
    fn branch_points(&self, eta: f64) -> [Complex64; 2] {
        let d = eta * eta - self.speed * self.speed;
        let radicand = d * self.k * self.k - self.omega * self.omega;
        let root = Complex64::new(radicand, 0f64.copysign(self.omega)).sqrt();
        [eta, -eta].map(|eta| (Complex64::i() * eta * root - self.omega * self.speed) / d)
    }

    /// log(α²(q)/α²(∞)) for α² = 1 − Ω²/(ηp)², with straight cuts that end at q = ±i|k|.
    fn log_rate_squared(&self, eta: f64, q: Complex64) -> Complex64 {
        let ([plus, minus], end) = (self.branch_points(eta), Complex64::i() * self.k.abs());
        ((q - plus) / (q - end)).ln() + ((q - minus) / (q + end)).ln()
    }

    /// L without the factor p = √(q² + k²), which is split by hand.
    fn logarithm(&self, q: Complex64) -> Complex64 {
        let shear = self.log_rate_squared(1.0, q);
        let Some(a) = self.a else { return shear / 2.0 };
        let long = self.log_rate_squared(a, q);
        // −Υ/(μp) at x = (Ω/p)², given the logarithms of the two rates.
        let symbol = |x: Complex64, long: Complex64, shear: Complex64| {
            let rate = |eta: f64, log: Complex64| {
                (1.0 - (self.speed / eta).powi(2)).sqrt() * (log / 2.0).exp()
            };
            let (both, square) = (4.0 * rate(a, long) * rate(1.0, shear), (2.0 - x).powi(2));
            let cubic = 16.0 * (1.0 - 1.0 / (a * a)) - x * (24.0 - 16.0 / (a * a) - x * (8.0 - x));
            let cancels = (both - square).norm() < (both + square).norm();
            (if cancels {
                cubic / (both + square)
            } else {
                (both - square) / x
            }) / rate(a, long)
        };
        let x = (self.omega - q * self.speed).powi(2) / (q * q + self.k * self.k);
        let far = symbol(self.speed.powi(2).into(), Complex64::ZERO, Complex64::ZERO);
        // This only chooses the branch: it is taken out of the logarithm, and put back.
        let winding = self.log_rate_squared(self.slowest, q) - long / 2.0;
        (symbol(x, long, shear) / far / winding.exp()).ln() + winding
    }

    /// The contour's points and weights, on panels as long as `share` of their distance from trouble.
    fn contour(&self, turn: f64, share: f64) -> Option<Vec<[Complex64; 2]>> {
        let (k, omega) = (self.k.abs(), self.omega);
        let (mut centre, mut slant) = (0.0, 0.0);
        if omega * omega >= (self.slowest.powi(2) - self.speed.powi(2)) * k * k {
            // The cuts stay beyond the chord from the crossing to ±i|k|, which is twice as steep.
            centre = -self.speed * k * k / omega;
            slant = (omega / (2.0 * self.speed * k)).clamp(-1.0, 1.0).atan();
        }
        let speeds = [self.slowest, 1.0, self.a.unwrap_or(1.0)];
        let mut singular = speeds.map(|eta| self.branch_points(eta)).concat();
        singular.extend([k, -k].map(|end| Complex64::i() * end));
        let distances = |q: Complex64| singular.iter().map(move |point| (point - q).norm());
        let radius = 2.0 * distances(centre.into()).fold(0.0, f64::max);
        let (along, mut rule) = (Complex64::cis(slant), Vec::new());
        // By the distance travelled: along the diameter, and then around the arc.
        let place = |travelled: f64| match travelled / radius {
            share @ ..2.0 => [centre + along * radius * (share - 1.0), along],
            share => {
                let outwards = along * Complex64::cis(turn * (share - 2.0));
                [centre + outwards * radius, outwards * Complex64::i() * turn]
            }
        };
        let mut start = 0.0;
        for end in [2.0 * radius, (2.0 + PI) * radius] {
            while start < end {
                let clearance = distances(place(start)[0]).fold(radius, f64::min);
                (clearance > LEAST_CLEARANCE * radius).then_some(())?;
                let next = end.min(start + share * clearance);
                for (node, weight) in gauss::rule::<f64>() {
                    let [q, direction] = place(start + (next - start) * node);
                    rule.push([q, direction * (next - start) * weight]);
                }
                start = next;
            }
        }
        Some(rule)
    }

    /// Λₙ and its error, which is taken from a second subdivision.
    pub(super) fn lambda(&self, n: usize, side: Side) -> Result<(Complex64, f64), Trouble> {
        let turn = if side == Side::Plus { 1.0 } else { -1.0 };
        let [Some(coarse), Some(fine)] = [0.6, 0.45].map(|share| {
            // j times the coefficient of (iq)⁻ʲ in log Υ⁺, or in −log Υ⁻.
            let mut logarithms: Vec<Complex64> = (1..=n as i32)
                .map(|j| (-turn * (-turn * self.k.abs()).powi(j) / 2.0).into())
                .collect();
            let mut size = 0.0;
            for [q, weight] in self.contour(turn, share)? {
                let mut term = self.logarithm(q) * weight / (2.0 * PI);
                size += weight.norm() * q.norm().powi(n as i32 - 1);
                for (j, logarithm) in (1..).zip(&mut logarithms) {
                    *logarithm += term * f64::from(j);
                    term *= Complex64::i() * q;
                }
            }
            let mut series = vec![Complex64::ONE];
            for order in 1..=n {
                let products = logarithms.iter().zip(series.iter().rev());
                series.push(products.map(|(l, term)| l * term).sum::<Complex64>() / order as f64);
            }
            Some((series[n], size * f64::EPSILON))
        }) else {
            let reason = "a Cauchy split needs k ≠ 0, and a mode that is not at a wave speed";
            return Err(Trouble::Undefined(reason.to_owned()));
        };
        Ok((
            fine.0,
            10.0 * (fine.0 - coarse.0).norm() + fine.1 + 1e-13 * fine.0.norm(),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::Medium;

    #[test]
    fn the_split_meets_the_kernel_in_every_regime_up_to_0_95_c() {
        for (nu, share) in [
            (-0.9, 0.95),
            (0.0, 0.0),
            (0.3, 0.5),
            (0.3, 0.95),
            (0.49, 0.8),
        ] {
            let medium = Medium::mode_one(nu).unwrap();
            let (a, c) = (medium.a(), medium.c().unwrap());
            let (speed, k, top) = (share * c, -1.3, a.unwrap());
            let crack = medium.at_speed(speed).unwrap();
            let phase_speeds = [
                (speed + c) / 2.0,
                (c + 1.0) / 2.0,
                (1.0 + top) / 2.0,
                2.0 * top,
            ];
            for (eta, sign) in phase_speeds
                .into_iter()
                .flat_map(|eta| [(eta, 1.0), (eta, -1.0)])
            {
                let omega = sign * k * (eta * eta - speed * speed).sqrt();
                let setting = Setting {
                    a,
                    slowest: c,
                    speed,
                    k,
                    omega,
                };
                for (n, side) in [
                    (1, Side::Plus),
                    (2, Side::Minus),
                    (3, Side::Plus),
                    (3, Side::Minus),
                ] {
                    let (value, error) = setting.lambda(n, side).unwrap();
                    let expected = crack.lambda(side, k, omega, n).unwrap()[n - 1];
                    let place =
                        format!("{nu}, {share}, {omega}, {n}: {value} ± {error} for {expected}");
                    assert!(
                        (value - expected).norm() < error + 1e-12 * expected.norm(),
                        "{place}"
                    );
                    assert!(error < 1e-7 * expected.norm(), "{place}");
                }
            }
        }
    }
}
