//! P₁ and P₂ in double precision, interpolated piece by piece as they are first needed.
//!
//! Apart from the slowest wave's term, Pₙ is analytic in V² + s² except at b² and a². So each
//! doubling of the distance from one of them takes one series. The pieces are fixed by the crack
//! alone, so a value does not depend on what was asked before.

use std::sync::OnceLock;

use num_complex::Complex64;

use super::cut::Cut;
use super::frequency::Mode;
use super::precise::PreciseCrack;
use super::vector;
use crate::numerics::chebyshev::Chebyshev;

/// Octaves of distance on each side of each branch point. Outside them Pₙ is computed afresh.
const OCTAVES: usize = 64;
/// Half the cut is this far from its ends, in units where the first octave starts at 1.
const HALF_CUT: f64 = (1u64 << 44) as f64;

/// One of the kernels of one crack.
pub(super) struct FrequencyTable {
    n: usize,
    /// The units of distance in one unit of s².
    scale: f64,
    /// The factor of the slowest wave's root.
    slowest_weight: f64,
    /// By branch point (b, then a), by the sign of r² there, and by octave.
    pieces: [[[OnceLock<Box<Chebyshev<2>>>; OCTAVES]; 2]; 2],
}

impl FrequencyTable {
    pub(super) fn new(crack: &PreciseCrack<f64>, cut: &Cut<f64>, n: usize) -> Self {
        let pieces = [const { [const { [const { OnceLock::new() }; OCTAVES] }; 2] }; 2];
        let atom = &crack.medium.slowest;
        let slowest_weight = n as f64 * atom.mass * atom.eta / crack.d_slowest.powi(n as i32);
        Self {
            n,
            slowest_weight,
            scale: 2.0 * HALF_CUT / cut.span(),
            pieces,
        }
    }

    /// Pₙ(s), unless s is extremely close to a branch point or far from both.
    #[inline(always)]
    pub(super) fn at(
        &self,
        crack: &PreciseCrack<f64>,
        cut: &Cut<f64>,
        s: f64,
    ) -> Option<Complex64> {
        let at_b = crack.d_b - s * s;
        let at_a = at_b + cut.span();
        let near_a = at_a < -at_b;
        let radicand = if near_a { at_a } else { at_b };
        let distance = radicand.abs() * self.scale;
        let (octave, position) = octave_of(distance);
        let slot = self.pieces[usize::from(near_a)][usize::from(radicand < 0.0)].get(octave)?;
        let on_cut = near_a == (radicand > 0.0);
        // Rounding can carry the middle of the cut into an octave that runs to its other end.
        if on_cut && distance >= HALF_CUT {
            return None;
        }
        let series = slot.get_or_init(|| {
            self.piece(
                crack,
                cut,
                near_a,
                (distance / (1.0 + position) / self.scale).copysign(radicand),
            )
        });
        let [mut re, mut im] = series.at(position);
        let at_slowest = crack.d_slowest - s * s;
        let slowest = self.slowest_weight * at_slowest.abs().sqrt();
        if at_slowest < 0.0 {
            im += slowest
        } else {
            re += slowest
        }
        Some(Complex64::new(re, if s < 0.0 { -im } else { im }))
    }

    /// The series for r² at the nearer branch point from `first` to twice that.
    #[cold]
    fn piece(
        &self,
        crack: &PreciseCrack<f64>,
        cut: &Cut<f64>,
        near_a: bool,
        first: f64,
    ) -> Box<Chebyshev<2>> {
        Box::new(Chebyshev::fit(|position| {
            let radicand = first * (1.0 + position);
            let (at_b, at_a) = if near_a {
                (radicand - cut.span(), radicand)
            } else {
                (radicand, radicand + cut.span())
            };
            // Of ω only the sign is used, and the slowest wave is left out.
            let mode = Mode {
                scale: 1.0,
                k_squared: 1.0,
                omega: 1.0,
                at_slowest: 0.0,
                at_b,
                at_a,
            };
            let value = vector::scaled_multiplier(crack, self.n == 2, &mode);
            [value.re, value.im]
        }))
    }
}

/// j and p such that x = 2ʲ(1 + p) with 0 ≤ p < 1, read from the bits of x ≥ 0. Below 1, j is huge.
#[inline(always)]
fn octave_of(x: f64) -> (usize, f64) {
    const FRACTION: u32 = f64::MANTISSA_DIGITS - 1;
    let (bits, one) = (x.to_bits(), 1f64.to_bits());
    let position = f64::from_bits(bits & ((1 << FRACTION) - 1) | one) - 1.0;
    ((bits.wrapping_sub(one) >> FRACTION) as usize, position)
}
