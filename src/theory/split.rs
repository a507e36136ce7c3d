//! Λₙ± by a Cauchy split of Υ (B.8), which uses neither Θ nor the kernel's quadrature.
//!
//! Let L(q) = log(Υ/(C|q|)), with C such that L vanishes far away. The coefficient of (iq)⁻ⁿ in the part
//! of L that is analytic below the real axis is (1/2π) ∮ (iq)ⁿ⁻¹ L dq around the upper half-plane's
//! singularities, and likewise for the other part. The contour is a segment of the real axis and a half circle.

use std::f64::consts::PI;

use num_complex::Complex64;
use quadrature::clenshaw_curtis::integrate;

use crate::algebra::Side;
use crate::decide::numeric::Trouble;

pub(super) struct Setting {
    /// The longitudinal wave speed; the scalar theory has none.
    pub(super) a: Option<f64>,
    pub(super) slowest: f64,
    pub(super) speed: f64,
    pub(super) k: f64,
    pub(super) omega: f64,
}

impl Setting {
    /// −Υ/(μp), as a function of x = (Ω/p)².
    fn reduced_symbol(&self, x: Complex64) -> Complex64 {
        let alpha_b = (1.0 - x).sqrt();
        let Some(a) = self.a else { return alpha_b };
        let alpha_a = (1.0 - x / (a * a)).sqrt();
        // R/x, with the cancellation at small x done by hand.
        let cubic = 16.0 * (1.0 - 1.0 / (a * a)) - x * (24.0 - 16.0 / (a * a) - x * (8.0 - x));
        cubic / ((4.0 * alpha_a * alpha_b + (2.0 - x).powi(2)) * alpha_a)
    }

    /// L without the factor p = √(q² + k²), which is split by hand.
    fn logarithm(&self, q: Complex64) -> Complex64 {
        let x = (self.omega - q * self.speed).powi(2) / (q * q + self.k * self.k);
        (self.reduced_symbol(x) / self.reduced_symbol(self.speed.powi(2).into())).ln()
    }

    /// The coefficient of (iq)⁻ⁿ in log Υ⁺, or in −log Υ⁻, with the contour cut into `panels`.
    fn coefficient(&self, n: i32, side: Side, panels: u32) -> Complex64 {
        let (k, turn) = (self.k.abs(), if side == Side::Plus { 1.0 } else { -1.0 });
        let gap = self.slowest.powi(2) - self.speed.powi(2);
        let radius = 3.0 * (k + self.omega.abs()) * self.slowest / gap;
        let integrand = |q: Complex64| (Complex64::i() * q).powi(n - 1) * self.logarithm(q);
        // The sinh crowds the points near the singularities, which lie within about |k| of the origin.
        let reach = (radius / k).asinh();
        let segment = |u: f64| {
            integrand((k * (reach * (2.0 * u - 1.0)).sinh()).into())
                * 2.0
                * reach
                * k
                * (reach * (2.0 * u - 1.0)).cosh()
        };
        let arc = |u: f64| {
            let q = Complex64::from_polar(radius, turn * PI * u);
            integrand(q) * q * Complex64::new(0.0, turn * PI)
        };
        let scale = radius.powi(n);
        let contour: Complex64 = (0..panels)
            .map(|panel| {
                let [from, to] = [panel, panel + 1].map(|end| f64::from(end) / f64::from(panels));
                let part = |pick: fn(Complex64) -> f64| {
                    integrate(|u| pick(segment(u) + arc(u)), from, to, 1e-15 * scale).integral
                };
                Complex64::new(part(|z| z.re), part(|z| z.im))
            })
            .sum();
        contour / (2.0 * PI) - turn * (-turn * k).powi(n) / f64::from(2 * n)
    }

    /// Λₙ and its error, which is taken from a second subdivision: the crate's own estimate can be too small.
    pub(super) fn lambda(&self, n: usize, side: Side) -> Result<(Complex64, f64), Trouble> {
        if self.omega.powi(2) >= (self.slowest.powi(2) - self.speed.powi(2)) * self.k.powi(2) {
            return Err(Trouble::Undefined(
                "a split along the real axis needs a subsonic mode".to_owned(),
            ));
        }
        let [coarse, fine] = [5, 7].map(|panels| {
            let logarithms: Vec<Complex64> = (1..=n as i32)
                .map(|j| self.coefficient(j, side, panels) * f64::from(j))
                .collect();
            let mut series = vec![Complex64::ONE];
            for order in 1..=n {
                series.push(
                    logarithms
                        .iter()
                        .zip(series.iter().rev())
                        .map(|(l, term)| l * term)
                        .sum::<Complex64>()
                        / order as f64,
                );
            }
            series[n]
        });
        Ok((
            fine,
            10.0 * (fine - coarse).norm() + 1e-12 * fine.norm().max(1.0),
        ))
    }
}
