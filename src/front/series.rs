//! The Taylor series of G on a sum of waves, to any order.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::wave::{Mode, Wave, WaveError};
use super::wave_lattice::Lattice;
use super::wave_spectra::{Factor, Spectrum};
use crate::kernel::Crack;
use crate::table::Shortest;

/// The ratio of successive terms approaches its limit from below, so the warning comes before 1.
const SUSPECT_RATIO: f64 = 0.9;
const CHEAP_MODES: usize = 2000;

/// A reason to doubt the sum of a [`Series`]. Each holds the crack's speed V, and then its figures.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SeriesWarning {
    /// Each term is about this many times the one before.
    #[error(
        "the series is not converging at this amplitude (V = {}): each term is about {:.2} times the one before. Their sum G is not reliable; reduce the amplitude", Shortest(*.0), .1
    )]
    Diverges(f64, f64),
    /// Rounding may cost this much in G, at this order.
    #[error(
        "rounding errors in G and its last terms may reach {:.0e} at order {} (V = {}); lower orders lose fewer digits", .1, .2, Shortest(*.0)
    )]
    Rounding(f64, f64, usize),
}

/// G/(G_r g(V)) = 1 + δG⁽¹⁾ + δG⁽²⁾ + … on the front f = Σ A cos(kz + ωt + phase).
///
/// The recursion (B.19)–(B.25) is solved once, mode by mode; each (z, t) is then a sum over modes.
///
/// ```
/// use crackfront::front::{Series, Wave};
/// use crackfront::kernel::Medium;
///
/// // At rest, f = A cos z gives δG⁽¹⁾ = −A cos z and δG⁽²⁾ = ¼A² cos 2z.
/// let crack = Medium::scalar().at_speed(0.0)?;
/// let series = Series::new(&crack, &[Wave::new(0.1, 1.0, 0.0, 0.0)?], 2)?;
/// let terms = series.terms(0.0, 0.0)?;
/// assert!((terms[0] + 0.1).abs() < 1e-15 && (terms[1] - 0.0025).abs() < 1e-15);
/// assert!(series.warnings().is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Series {
    crack: Crack,
    modes: Vec<Mode>,
    /// Each mode's (k, ω).
    points: Vec<[f64; 2]>,
    /// The terms of orders 0 and up in K^u/K₀^u and in K^σ/K₀^σ.
    intensities: [Vec<Spectrum>; 2],
    /// The largest |δG⁽ⁿ⁾| found on the front, from n = 1.
    sizes: Vec<f64>,
    /// An estimate of the rounding error in each δG⁽ⁿ⁾.
    rounding: Vec<f64>,
}

impl Series {
    /// The highest order.
    pub const MAX_ORDER: usize = 32;

    /// The terms up to δG of the given order.
    ///
    /// The waves interact in modes that are the sums of up to `order` of their ±(k, ω). These may
    /// number 200,000, and at most 4,000,000/`order`².
    pub fn new(crack: &Crack, waves: &[Wave], order: usize) -> Result<Self, WaveError> {
        // A constant changes no term, and leaving it out spares the digits that its cancellation costs.
        let matters = |w: &&Wave| w.amplitude() != 0.0 && (w.k() != 0.0 || w.omega() != 0.0);
        let modes: Vec<_> = waves.iter().filter(matters).flat_map(Wave::modes).collect();
        Self::on_modes(crack, &modes, order)
    }

    pub(super) fn on_modes(crack: &Crack, modes: &[Mode], order: usize) -> Result<Self, WaveError> {
        if !(1..=Self::MAX_ORDER).contains(&order) {
            return Err(WaveError::Order(Self::MAX_ORDER));
        }
        let limit = (4_000_000 / (order * order)).min(200_000);
        let lattice =
            Lattice::of_sums(modes, order, limit).ok_or(WaveError::TooManyModes(limit))?;
        let factors = Factor::pair(crack, &lattice, order)?;
        let intensities = factors.each_ref().map(Factor::intensity);
        let disturbed = factors.map(|factor| factor.disturbed().intensity());
        let mut series = Self {
            crack: crack.clone(),
            modes: modes.to_vec(),
            points: lattice.points,
            intensities,
            sizes: vec![0.0; order],
            rounding: vec![0.0; order],
        };
        for [z, t] in probes(modes) {
            let phases = series.phases(z, t);
            let [terms, others] =
                [&series.intensities, &disturbed].map(|intensities| product(intensities, &phases));
            for (n, (term, other)) in terms.into_iter().zip(others).enumerate() {
                if !(term.norm() + other.norm()).is_finite() {
                    return Err(WaveError::Overflow);
                }
                series.sizes[n] = series.sizes[n].max(term.norm());
                series.rounding[n] = series.rounding[n].max((term - other).norm());
            }
        }
        Ok(series)
    }

    /// The order of the last term.
    pub fn order(&self) -> usize {
        self.sizes.len()
    }

    /// `[δG⁽¹⁾, δG⁽²⁾, …]` at (z, t). It fails only if kz + ωt is not finite.
    pub fn terms(&self, z: f64, t: f64) -> Result<Vec<f64>, WaveError> {
        let real = |term: Complex64| term.re.is_finite().then_some(term.re);
        let terms = self.complex_terms(z, t).into_iter().map(real);
        terms.collect::<Option<_>>().ok_or(WaveError::Phase)
    }

    /// The reasons, if any, to doubt the sum of the terms. It looks as many orders ahead as is cheap.
    pub fn warnings(&self) -> Vec<SeriesWarning> {
        let is_cheap = |order: &usize| {
            *order > self.order() && Lattice::of_sums(&self.modes, *order, CHEAP_MODES).is_some()
        };
        let order = [12, 8, 6, 4].into_iter().find(is_cheap);
        let longer = order.and_then(|order| Self::on_modes(&self.crack, &self.modes, order).ok());
        let ratio = longer.as_ref().unwrap_or(self).term_ratio();
        let (speed, error) = (self.crack.speed(), self.rounding_error());
        let diverges = (ratio > SUSPECT_RATIO).then_some(SeriesWarning::Diverges(speed, ratio));
        let rounds = (error > 1e-9).then(|| SeriesWarning::Rounding(speed, error, self.order()));
        diverges.into_iter().chain(rounds).collect()
    }

    /// An estimate of what rounding costs in the sum of the terms.
    ///
    /// The recursion cancels large numbers, the more so at high order and where a tall wave
    /// carries a short one.
    pub fn rounding_error(&self) -> f64 {
        self.rounding.iter().sum()
    }

    /// The factor by which the last terms shrink from one order to the next, over the whole front.
    ///
    /// The series diverges if this tends to more than 1. It approaches its limit from below, and
    /// says little before order 4.
    pub fn term_ratio(&self) -> f64 {
        let above_noise = |n: usize| {
            Some(self.sizes[n - 1]).filter(|size| *size > 10.0 * self.rounding[n - 1] + 1e-14)
        };
        // Odd and even orders differ in size, so they are taken in pairs.
        let pair = |n: usize| Some(above_noise(n)? + self.sizes[n - 2]);
        let ratio = (4..=self.order())
            .rev()
            .find_map(|n| Some((pair(n)? / pair(n - 2)?).sqrt()));
        let root = || {
            (1..=self.order())
                .rev()
                .find_map(|n| Some(above_noise(n)?.powf(1.0 / n as f64)))
        };
        ratio.or_else(root).unwrap_or(0.0)
    }

    /// The mean of δG⁽¹⁾, δG⁽²⁾, … over all z and t.
    #[cfg(test)]
    pub(crate) fn means(&self) -> Vec<f64> {
        let opposite = |[k, omega]: [f64; 2]| self.points.iter().position(|p| *p == [-k, -omega]);
        let opposites: Vec<usize> = self.points.iter().flat_map(|p| opposite(*p)).collect();
        let [displacement, stress] = &self.intensities;
        let mean = |left: &Spectrum, right: &Spectrum| -> f64 {
            let part = |(value, &at): (&Complex64, &usize)| Some((value * right.get(at)?).re);
            left.iter().zip(&opposites).filter_map(part).sum()
        };
        let term = |n: usize| (0..=n).map(move |j| mean(&displacement[j], &stress[n - j]));
        (1..=self.order()).map(|n| term(n).sum()).collect()
    }

    /// Opposite modes are solved apart, so that these are real is a check on the kernel.
    pub(super) fn complex_terms(&self, z: f64, t: f64) -> Vec<Complex64> {
        product(&self.intensities, &self.phases(z, t))
    }

    fn phases(&self, z: f64, t: f64) -> Vec<Complex64> {
        let phase = |[k, omega]: &[f64; 2]| Complex64::cis(k * z + omega * t);
        self.points.iter().map(phase).collect()
    }
}

/// (B.13): the terms of orders 1 and up in the product of the two intensity factors.
fn product(intensities: &[Vec<Spectrum>; 2], phases: &[Complex64]) -> Vec<Complex64> {
    let value = |spectrum: &Spectrum| spectrum.iter().zip(phases).map(|(c, e)| c * e).sum();
    let [displacement, stress] = intensities
        .each_ref()
        .map(|terms| terms.iter().map(value).collect::<Vec<Complex64>>());
    (1..displacement.len())
        .map(|n| (0..=n).map(|j| displacement[j] * stress[n - j]).sum())
        .collect()
}

/// Points (z, t) that are spread evenly over the longest wavelength and period, many times over.
fn probes(modes: &[Mode]) -> impl Iterator<Item = [f64; 2]> {
    // Multiples of these powers of the plastic number fill a square evenly.
    const STRIDES: [f64; 2] = [0.754_877_666_246_693, 0.569_840_290_998_053];
    let period = |part: fn(&Mode) -> f64| {
        TAU / modes
            .iter()
            .map(|mode| part(mode).abs())
            .filter(|rate| *rate > 1e-100)
            .fold(f64::INFINITY, f64::min)
    };
    let periods = [period(|mode| mode.k), period(|mode| mode.omega)];
    (0..128).map(move |index| [0, 1].map(|axis| f64::from(index) * STRIDES[axis] * periods[axis]))
}
