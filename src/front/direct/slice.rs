//! The problem at one wavenumber q across the front.
//!
//! With p = −iq, and X = x − f(ζ) measured from the front, the opening U(q, ζ) causes the stress
//! Σ = exp(−pf) S(q, −i∂_ζ) exp(pf) U. Here S(q, k) = Υ(q, k, sk)/Υ(1, 0, 0) is positive.

use std::sync::Arc;

use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::mesh::{Mesh, Node};
use super::steady::SteadyFront;
use crate::kernel::{self, Crack};

/// Evenly spaced points over one period of the front.
pub(super) struct Grid {
    /// f at each.
    heights: Vec<f64>,
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
}

impl Grid {
    pub(super) fn new(front: &SteadyFront, points: usize, planner: &mut FftPlanner<f64>) -> Self {
        Self {
            heights: front.samples(0, points),
            forward: planner.plan_fft_forward(points),
            inverse: planner.plan_fft_inverse(points),
        }
    }
}

/// The basis and the operator at one node.
///
/// The basis function (n, m) is (p + λ|m|)^(−1/2) Bₙ(p) exp(imζ), where the Bₙ are the orthonormal
/// rational functions with the poles −λₙ. Each vanishes ahead of the front and opens as √−X behind it.
/// U is real in space, so the coefficients at −m are the conjugates of those at m, and are not stored.
pub(super) struct Slice {
    p: Complex64,
    weight: f64,
    /// Bₙ(p).
    pub(super) rational: Vec<Complex64>,
    /// (p + λm)^(−1/2).
    edge: Vec<Complex64>,
    /// exp(pf) on the grid.
    shift: Vec<Complex64>,
    /// S(q, k) over the number of points, in the order of the transform.
    symbol: Vec<f64>,
    /// λ.
    rate: f64,
    /// λ/(p + λ), which confines a term to the far field.
    far: Complex64,
    grid: Arc<Grid>,
}

/// What a slice adds to the coefficients (n, m) is Re Bₙ × `[0][m]` + Im Bₙ × `[1][m]`.
pub(super) type Projection = [Vec<Complex64>; 2];

impl Slice {
    pub(super) fn new(
        crack: &Crack,
        s: f64,
        mesh: &Mesh,
        node: &Node,
        grid: Arc<Grid>,
    ) -> Result<Self, kernel::Error> {
        let (p, points) = (Complex64::new(0.0, -node.q), node.points);
        let unit = crack.upsilon(1.0, 0.0, 0.0)? * points as f64;
        let symbol = |index: usize| {
            let k = index as f64
                - if 2 * index > points {
                    points as f64
                } else {
                    0.0
                };
            Ok(crack.upsilon(node.q, k, s * k)? / unit)
        };
        let rational = mesh.poles.iter().scan(Complex64::ONE, |blaschke, pole| {
            let value = *blaschke * pole.sqrt() / (p + pole);
            *blaschke *= (p - pole) / (p + pole);
            Some(value)
        });
        let edge = (0..=mesh.harmonics).map(|m| (p + mesh.rate * m as f64).sqrt().inv());
        let shift = grid.heights.iter().map(|f| Complex64::cis(-node.q * f));
        Ok(Self {
            p,
            weight: node.weight,
            rational: rational.collect(),
            edge: edge.collect(),
            shift: shift.collect(),
            symbol: (0..points)
                .map(symbol)
                .collect::<Result<_, kernel::Error>>()?,
            rate: mesh.rate,
            far: mesh.rate / (p + mesh.rate),
            grid,
        })
    }

    /// The work of the stress of these coefficients on each basis function.
    pub(super) fn reaction(&self, coefficients: &[Complex64]) -> Projection {
        let mut field = self.opening(coefficients);
        self.make_stress(&mut field);
        self.project(field)
    }

    /// The work of the load's stress on each basis function.
    pub(super) fn load(&self) -> Projection {
        self.project(self.load_stress())
    }

    /// The energy of harmonic m over |Bₙ|², were the front straight.
    pub(super) fn stiffness(&self, m: usize) -> f64 {
        let points = self.symbol.len();
        let both = self.symbol[m] + self.symbol[(points - m) % points];
        let doubled = if m == 0 { 2.0 } else { 1.0 };
        self.weight * points as f64 * both * doubled * self.edge[m].norm_sqr()
    }

    /// This node's share of the harmonics of G − 1, by the work ∫ Σ ∂U/∂X dX of (B.12).
    ///
    /// ∂U/∂X is taken less its far field, on which the exact stress does no work. The result is then
    /// the derivative of the energy with respect to f, and errs as the square of the error in U.
    pub(super) fn release(&self, coefficients: &[Complex64]) -> Vec<Complex64> {
        let (p, root) = (self.p, self.p.sqrt().inv());
        let opening = self.opening(coefficients);
        let mut stress = opening.clone();
        self.make_stress(&mut stress);
        let (straight_strain, straight_stress) =
            (root * p / (p + self.rate), self.straight_stress());
        let fields = opening.iter().zip(stress).zip(self.load_stress());
        let work = fields
            .zip(&self.grid.heights)
            .map(|(((opening, stress), load), f)| {
                let (strain, stress) = (p * (opening - root * self.far * f), stress + load);
                let work =
                    strain.conj() * (straight_stress + stress) + straight_strain.conj() * stress;
                Complex64::from(work.re)
            });
        let mut work: Vec<Complex64> = work.collect();
        self.grid.forward.process(&mut work);
        let scale = -std::f64::consts::FRAC_2_PI * self.weight / work.len() as f64;
        work[..self.edge.len()]
            .iter()
            .map(|work| work * scale)
            .collect()
    }

    /// U on the grid.
    fn opening(&self, coefficients: &[Complex64]) -> Vec<Complex64> {
        let (points, width) = (self.shift.len(), self.edge.len());
        let [mut real, mut imaginary] = [(); 2].map(|()| vec![Complex64::ZERO; width]);
        for (value, row) in self.rational.iter().zip(coefficients.chunks_exact(width)) {
            for ((real, imaginary), coefficient) in real.iter_mut().zip(&mut imaginary).zip(row) {
                *real += coefficient * value.re;
                *imaginary += coefficient * value.im;
            }
        }
        let mut field = vec![Complex64::ZERO; points];
        for (m, edge) in self.edge.iter().enumerate() {
            field[m] += edge * (real[m] + Complex64::I * imaginary[m]);
            field[(points - m) % points] +=
                edge * (real[m].conj() + Complex64::I * imaginary[m].conj());
        }
        self.grid.inverse.process(&mut field);
        field
    }

    /// The adjoint of [`opening`](Self::opening), with the node's weight.
    fn project(&self, mut field: Vec<Complex64>) -> Projection {
        let points = field.len();
        self.grid.forward.process(&mut field);
        let parts = self.edge.iter().enumerate().map(|(m, edge)| {
            let edge = edge * (self.weight / points as f64);
            let (plus, minus) = (
                edge.conj() * field[m],
                edge * field[(points - m) % points].conj(),
            );
            (plus + minus, Complex64::I * (minus - plus))
        });
        <(Vec<_>, Vec<_>)>::into(parts.unzip())
    }

    /// Turns U into Σ.
    fn make_stress(&self, field: &mut [Complex64]) {
        for (value, shift) in field.iter_mut().zip(&self.shift) {
            *value *= shift;
        }
        self.make_stress_of_shifted(field);
    }

    /// Turns exp(pf) U into Σ.
    fn make_stress_of_shifted(&self, field: &mut [Complex64]) {
        self.grid.forward.process(field);
        for (value, symbol) in field.iter_mut().zip(&self.symbol) {
            *value *= symbol;
        }
        self.grid.inverse.process(field);
        for (value, shift) in field.iter_mut().zip(&self.shift) {
            *value *= shift.conj();
        }
    }

    /// |q| p^(−3/2), the stress of a straight crack, which vanishes behind its front.
    fn straight_stress(&self) -> Complex64 {
        Complex64::I / self.p.sqrt()
    }

    /// The stress of the load p^(−3/2) (1 − pfλ/(p + λ)), less that of a straight crack.
    ///
    /// Far behind the front the load is √−x, which does not depend on z.
    fn load_stress(&self) -> Vec<Complex64> {
        let (p, root) = (self.p, self.p.sqrt().inv());
        // exp(pf) − 1, with its digits kept at small q, where p^(−3/2) magnifies it.
        let less_one = |shift: &Complex64| {
            let real = if shift.re > 0.0 {
                -shift.im * shift.im / (1.0 + shift.re)
            } else {
                shift.re - 1.0
            };
            Complex64::new(real, shift.im)
        };
        let (inverse, straight) = (p.inv(), self.straight_stress());
        let shifted = self.shift.iter().zip(&self.grid.heights);
        let shifted =
            shifted.map(|(shift, f)| root * (less_one(shift) * inverse - shift * self.far * f));
        let mut field: Vec<Complex64> = shifted.collect();
        self.make_stress_of_shifted(&mut field);
        for (value, shift) in field.iter_mut().zip(&self.shift) {
            *value += less_one(shift).conj() * straight;
        }
        field
    }
}
