//! The kernels of a running crack, in double precision.

use std::fmt;
use std::sync::{Arc, OnceLock};

use num_complex::Complex64;
use rayon::prelude::*;

use super::frequency::Mode;
use super::frequency_table::FrequencyTable;
use super::time_table::TimeTable;
use super::{Error, Kernels, Medium, PreciseCrack, Side, vector};

/// A straight crack at a steady speed V, and the kernels that describe perturbations of its front.
///
/// [`Medium::at_speed`] makes one. Below, μ is the medium's measure over wave speeds η, d = η² − V²,
/// and roots are causal; see the [module](super). A method fails only on an argument that is not
/// finite, an order above [`MAX_ORDER`](super::MAX_ORDER), or a result that overflows.
///
/// Making one costs almost nothing. It tabulates P₁, P₂, A₁ and A₂ where they are asked for, and its
/// clones share the tables, so keep one for many points.
#[derive(Clone)]
pub struct Crack {
    medium: Medium,
    precise: PreciseCrack<f64>,
    tables: Arc<Tables>,
}

/// The tables for n = 1 and 2, which clones share.
#[derive(Default)]
struct Tables {
    frequency: [OnceLock<Box<FrequencyTable>>; 2],
    time: [OnceLock<Box<TimeTable>>; 2],
}

impl Crack {
    pub(super) fn new(medium: Medium, precise: PreciseCrack<f64>) -> Self {
        Self {
            medium,
            precise,
            tables: Arc::default(),
        }
    }

    /// The medium that the crack runs through.
    pub fn medium(&self) -> &Medium {
        &self.medium
    }

    /// The crack speed V.
    pub fn speed(&self) -> f64 {
        Kernels::speed(self)
    }

    /// Freund's k(V) = exp ∫ log(1 − V/η) dμ, the stress intensity factor over its value at rest.
    pub fn k(&self) -> f64 {
        Kernels::k(self)
    }

    /// g(V), the energy release rate over its value at rest.
    pub fn g(&self) -> f64 {
        Kernels::g(self)
    }

    /// π₁ = g′/2g, (18).
    pub fn pi1(&self) -> f64 {
        self.precise.moment(1, 1)
    }

    /// π₂ = π₁′/V, (B.81).
    pub fn pi2(&self) -> f64 {
        2.0 * self.precise.moment(1, 2)
    }

    /// Q₁ of (B.65), with which Λ₁± = |k|P₁ ∓ iVQ₁ω.
    pub fn q1(&self) -> f64 {
        self.precise.moment(0, 1)
    }

    /// πₙ = −n ∫ η d⁻ⁿ dμ, for n ≥ 1.
    pub fn pi(&self, n: usize) -> Result<f64, Error> {
        Kernels::pi(self, n)
    }

    /// Qₙ = −∫ d⁻ⁿ dμ, for n ≥ 1.
    pub fn q(&self, n: usize) -> Result<f64, Error> {
        Kernels::q(self, n)
    }

    /// P₁(s) of (15), at s = ω/|k|: δG⁽¹⁾ = −2|k|P₁f.
    #[inline]
    pub fn p1(&self, s: f64) -> Result<Complex64, Error> {
        self.p(1, s)
    }

    /// P₂(s) of (16).
    #[inline]
    pub fn p2(&self, s: f64) -> Result<Complex64, Error> {
        self.p(2, s)
    }

    /// Pₙ(s) = n ∫ η √(d − s²) d⁻ⁿ dμ, for n ≥ 1.
    #[inline]
    pub fn p(&self, n: usize, s: f64) -> Result<Complex64, Error> {
        Kernels::p(self, n, &s)
    }

    /// |k| Pₙ(ω/|k|), which is −iωπₙ at k = 0.
    pub fn multiplier(&self, n: usize, k: f64, omega: f64) -> Result<Complex64, Error> {
        Kernels::multiplier(self, n, &k, &omega)
    }

    /// The Fourier multiplier of I₁, which is −π₁iω − |k|P₁ by (B.78).
    pub fn i1(&self, k: f64, omega: f64) -> Result<Complex64, Error> {
        Kernels::i1(self, &k, &omega)
    }

    /// The Fourier multiplier of I₂, which is π₂ω² − π₁k² − iω|k|P₂ by (B.80).
    pub fn i2(&self, k: f64, omega: f64) -> Result<Complex64, Error> {
        Kernels::i2(self, &k, &omega)
    }

    /// A₁(k, t) of (11): |k|P₁ is the transform of −π₁δ′(t) + A₁.
    ///
    /// It is zero for t < 0, and the limit from above at t = 0.
    #[inline]
    pub fn a1(&self, k: f64, t: f64) -> Result<f64, Error> {
        Kernels::a1(self, &k, &t)
    }

    /// A₂(k, t) of (B.79): iω|k|P₂ is the transform of −π₂δ″(t) − π₁k²δ(t) + A₂.
    ///
    /// It is zero for t ≤ 0, and is **minus** the expression that the paper prints.
    #[inline]
    pub fn a2(&self, k: f64, t: f64) -> Result<f64, Error> {
        Kernels::a2(self, &k, &t)
    }

    /// `[Λ₁, …, Λ_order]`, the coefficients of (iq)⁻ⁿ in (B.18) and (B.29).
    pub fn lambda(
        &self,
        side: Side,
        k: f64,
        omega: f64,
        order: usize,
    ) -> Result<Vec<Complex64>, Error> {
        Kernels::lambda(self, side, &k, &omega, order)
    }

    /// The speed of front waves along the front: the root of P₁ in 0 < s ≤ √(c² − V²).
    ///
    /// In the scalar theory it is the branch point √(1 − V²).
    pub fn s1(&self) -> Option<f64> {
        Kernels::s1(self)
    }

    /// The root of P₂ in 0 < s ≤ √(c² − V²), if there is one.
    pub fn s2(&self) -> Option<f64> {
        Kernels::s2(self)
    }

    /// The symbol Υ of (B.8) over the shear modulus, or −√(q² + k² − Ω²) in the scalar theory.
    ///
    /// It is computed without μ or the factorisation, and fails if Ω = ω − qV has Ω² > q² + k².
    pub fn upsilon(&self, q: f64, k: f64, omega: f64) -> Result<f64, Error> {
        Kernels::upsilon(self, &q, &k, &omega)
    }

    /// [`p1`](Self::p1) at each s.
    pub fn p1_sweep(&self, s: &[f64]) -> Result<Vec<Complex64>, Error> {
        sweep(s, |s| self.p1(s))
    }

    /// [`p2`](Self::p2) at each s.
    pub fn p2_sweep(&self, s: &[f64]) -> Result<Vec<Complex64>, Error> {
        sweep(s, |s| self.p2(s))
    }

    /// [`a1`](Self::a1) at each t.
    pub fn a1_sweep(&self, k: f64, t: &[f64]) -> Result<Vec<f64>, Error> {
        sweep(t, |t| self.a1(k, t))
    }

    /// [`a2`](Self::a2) at each t.
    pub fn a2_sweep(&self, k: f64, t: &[f64]) -> Result<Vec<f64>, Error> {
        sweep(t, |t| self.a2(k, t))
    }
}

impl Kernels<f64> for Crack {
    #[inline]
    fn precise(&self) -> &PreciseCrack<f64> {
        &self.precise
    }

    #[inline]
    fn time_profile(&self, n: u32, y: &f64) -> f64 {
        let make = || Box::new(TimeTable::new(&self.precise, n));
        self.tables.time[n as usize - 1]
            .get_or_init(make)
            .at(&self.precise, *y)
    }

    #[inline(always)]
    fn frequency_kernel(&self, n: usize, k: &f64, omega: &f64) -> Complex64 {
        if let (1 | 2, Some(solid)) = (n, &self.precise.medium.solid) {
            let make = || Box::new(FrequencyTable::new(&self.precise, &solid.cut, n));
            let table = self.tables.frequency[n - 1].get_or_init(make);
            if let Some(value) = table.at(&self.precise, &solid.cut, omega / k.abs()) {
                return value * k.abs();
            }
        }
        let mode = Mode::new(&self.precise, k, omega);
        mode.scale
            * match n {
                1 | 2 => vector::scaled_multiplier(&self.precise, n == 2, &mode),
                _ => self.precise.scaled_multiplier(n, &mode),
            }
    }
}

impl fmt::Debug for Crack {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Crack")
            .field("medium", &self.medium)
            .field("speed", &self.speed())
            .finish()
    }
}

/// Points in one thread's share of a sweep.
const CHUNK: usize = 4096;

/// A kernel at each point, or the error at the first point that has one.
fn sweep<T: Clone + Default + Send>(
    points: &[f64],
    kernel: impl Fn(f64) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let mut values = vec![T::default(); points.len()];
    let fill = |(values, points): (&mut [T], &[f64])| {
        for (value, &point) in values.iter_mut().zip(points) {
            *value = kernel(point)?;
        }
        Ok(())
    };
    if points.len() <= CHUNK {
        fill((&mut values, points))?;
    } else {
        let chunks = values.par_chunks_mut(CHUNK).zip(points.par_chunks(CHUNK));
        chunks
            .map(fill)
            .find_first(Result::is_err)
            .unwrap_or(Ok(()))?;
    }
    Ok(values)
}
