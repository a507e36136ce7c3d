//! The Wiener–Hopf recursion on fields that are sums of modes.

use num_complex::Complex64;
use rayon::prelude::*;

use super::wave::WaveError;
use super::wave_lattice::Lattice;
use crate::derivation::recursion::{Fields, intensity_terms};
use crate::kernel::{Crack, Side};

/// A field's coefficient at each point of a lattice. Those past its end are zero.
pub(super) type Spectrum = Vec<Complex64>;

/// One factor of Υ on a lattice.
pub(super) struct Factor<'a> {
    lattice: &'a Lattice,
    order: usize,
    /// Λ₁ … Λ_order at each point.
    lambdas: Vec<Vec<Complex64>>,
}

impl<'a> Factor<'a> {
    /// The factors that give K^u and K^σ.
    pub(super) fn pair(
        crack: &Crack,
        lattice: &'a Lattice,
        order: usize,
    ) -> Result<[Self; 2], WaveError> {
        let factor = |side| {
            let lambdas = lattice
                .points
                .par_iter()
                .with_min_len(64)
                .map(|&[k, omega]| crack.lambda(side, k, omega, order));
            Ok::<_, WaveError>(Self {
                lattice,
                order,
                lambdas: lambdas.collect::<Result<_, _>>()?,
            })
        };
        Ok([factor(Side::Minus)?, factor(Side::Plus)?])
    }

    /// The terms of orders 0 and up in K/K₀.
    pub(super) fn intensity(&self) -> Vec<Spectrum> {
        intensity_terms(self, self.order)
    }

    /// The same with a few ulps of noise in Λₙ. What that changes shows how much rounding costs.
    pub(super) fn disturbed(mut self) -> Self {
        let mut random = fastrand::Rng::with_seed(0);
        for lambda in self.lambdas.iter_mut().flatten() {
            *lambda *= 1.0 + 8.0 * f64::EPSILON * (random.f64() - 0.5);
        }
        self
    }
}

impl Fields for Factor<'_> {
    type Field = Spectrum;

    fn zero(&self) -> Spectrum {
        Vec::new()
    }

    fn one(&self) -> Spectrum {
        vec![Complex64::ONE]
    }

    fn add(&self, sum: &mut Spectrum, term: &Spectrum) {
        add_scaled(sum, 1.0, term);
    }

    fn subtract(&self, sum: &mut Spectrum, term: &Spectrum) {
        add_scaled(sum, -1.0, term);
    }

    fn times_front(&self, field: &Spectrum, divisor: usize) -> Spectrum {
        let links = &self.lattice.links;
        let links = &links[..links.partition_point(|link| link.from < field.len())];
        let length = links.iter().map(|link| link.to + 1).max().unwrap_or(0);
        let mut product = vec![Complex64::ZERO; length];
        for link in links {
            product[link.to] += link.amplitude * field[link.from];
        }
        product.into_iter().map(|c| c / divisor as f64).collect()
    }

    fn lambda(&self, n: usize, field: &Spectrum) -> Spectrum {
        let points = field.iter().zip(&self.lambdas);
        points.map(|(c, lambdas)| c * lambdas[n - 1]).collect()
    }
}

/// Adds `factor` × `terms`, and lengthens `sums` to hold them.
pub(super) fn add_scaled(sums: &mut Spectrum, factor: f64, terms: &[Complex64]) {
    sums.resize(sums.len().max(terms.len()), Complex64::ZERO);
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += term * factor;
    }
}

/// The symmetric kernel of δG⁽ⁿ⁾ at n modes (k, ω).
///
/// On f = Σⱼ aⱼeⱼ with eⱼ = exp(i(kⱼz + ωⱼt)), δG⁽ⁿ⁾ is the sum, over every ordered choice of n modes,
/// of the kernel times the product of their aⱼeⱼ. At one mode it is −2|k|P₁.
#[cfg(test)]
pub(super) fn kernel_at_modes(crack: &Crack, modes: &[[f64; 2]]) -> Result<Complex64, WaveError> {
    let order = modes.len();
    let lattice = Lattice::of_subsets(modes);
    let [displacement, stress] =
        Factor::pair(crack, &lattice, order)?.map(|factor| factor.intensity());
    let all = lattice.points.len() - 1;
    let at = |terms: &[Spectrum], subset: usize| terms[subset.count_ones() as usize][subset];
    let coefficient: Complex64 = (0..=all)
        .map(|subset| at(&displacement, subset) * at(&stress, all ^ subset))
        .sum();
    Ok(coefficient / (1..=order).map(|n| n as f64).product::<f64>())
}
