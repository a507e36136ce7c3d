//! A₁(1, y) and A₂(1, y), which every mode shares: A₁ = k²A₁(1, |k|t) and A₂ = |k|³A₂(1, |k|t).

use std::array::from_fn;
use std::f64::consts::PI;

use rayon::prelude::*;

use crate::kernel::{Crack, Error};

/// Over one radian of the fastest wave, these many terms leave 10⁻⁹ of that wave's amplitude.
const TERMS: usize = 8;
/// 128 MB of pieces. Beyond them the kernels are asked directly.
const MOST_PIECES: usize = 1 << 20;

/// The speeds along the front, √(η² − V²), of the slowest and the fastest wave.
pub(crate) fn wave_speeds(crack: &Crack) -> [f64; 2] {
    let (medium, speed) = (crack.medium(), crack.speed());
    [medium.slowest_speed(), medium.a().unwrap_or(1.0)]
        .map(|eta| ((eta - speed) * (eta + speed)).sqrt())
}

/// Both profiles as short polynomials on equal pieces: a history reads them some 10⁸ times.
pub(crate) struct Profiles {
    crack: Crack,
    pieces_per_unit: f64,
    /// Coefficients from the highest power down, in a variable that runs from −½ to ½. Each vector
    /// holds a term of the upper half and one of the lower half, for both profiles.
    pieces: Vec<[[f64; 4]; TERMS / 2]>,
}

impl Profiles {
    /// Tabulates from y = 0 to `end`.
    pub(crate) fn new(crack: &Crack, end: f64) -> Result<Self, Error> {
        let pieces_per_unit = wave_speeds(crack)[1];
        let count = ((end * pieces_per_unit).ceil() as usize).min(MOST_PIECES);
        let nodes: [f64; TERMS] = from_fn(|i| 0.5 * (PI * (i as f64 + 0.5) / TERMS as f64).cos());
        let basis: [_; TERMS] = from_fn(|node| lagrange_coefficients(&nodes, node));
        let fit = |piece: usize| {
            let mut coefficients = [[0.0; 2]; TERMS];
            for (node, basis) in nodes.iter().zip(&basis) {
                let values = exact(crack, (piece as f64 + 0.5 + node) / pieces_per_unit)?;
                for (pair, factor) in coefficients.iter_mut().zip(basis) {
                    *pair = from_fn(|n| pair[n] + factor * values[n]);
                }
            }
            Ok(from_fn(|term| {
                from_fn(|i| coefficients[term + TERMS / 2 * (i / 2)][i % 2])
            }))
        };
        let pieces = (0..count).into_par_iter().map(fit);
        Ok(Self {
            crack: crack.clone(),
            pieces_per_unit,
            pieces: pieces.collect::<Result<_, Error>>()?,
        })
    }

    pub(crate) fn crack(&self) -> &Crack {
        &self.crack
    }

    /// `[A₁(1, y), A₂(1, y)]` for y ≥ 0, or NaN where they overflow.
    #[inline(always)]
    pub(crate) fn at(&self, y: f64) -> [f64; 2] {
        let position = y * self.pieces_per_unit;
        let index = position as u32;
        let Some(piece) = self.pieces.get(index as usize) else {
            return exact(&self.crack, y).unwrap_or([f64::NAN; 2]);
        };
        let x = position - f64::from(index) - 0.5;
        // Estrin's scheme has less than half the latency of Horner's.
        let (square, [a, b, c, d]) = (x * x, piece);
        let mut halves = [0.0; 4];
        for i in 0..4 {
            halves[i] = (a[i] * x + b[i]) * square + (c[i] * x + d[i]);
        }
        let fourth = square * square;
        [
            halves[0] * fourth + halves[2],
            halves[1] * fourth + halves[3],
        ]
    }
}

#[cold]
fn exact(crack: &Crack, y: f64) -> Result<[f64; 2], Error> {
    Ok([crack.a1(1.0, y)?, crack.a2(1.0, y)?])
}

/// From the highest power down, the polynomial that is 1 at one node and 0 at the others.
fn lagrange_coefficients(nodes: &[f64; TERMS], node: usize) -> [f64; TERMS] {
    let mut product = [0.0; TERMS];
    product[TERMS - 1] = 1.0;
    for other in (0..TERMS).filter(|&other| other != node) {
        product = from_fn(|i| {
            let raised = product.get(i + 1).unwrap_or(&0.0);
            (raised - nodes[other] * product[i]) / (nodes[node] - nodes[other])
        });
    }
    product
}
