//! Whittaker's smoother: least squares with a penalty on third differences, along z and then t.
//!
//! It keeps parabolas, so steady motion and tilt pass through it. It fills gaps, needs nothing
//! beyond the ends, and costs the same at any width.

use rayon::prelude::*;

use crate::front::Boundary;

/// A Gaussian of standard deviation σ halves the wave with kσ = √(2 ln 2).
const HALVED_AT: f64 = 1.177_410_022_515_475;

/// The penalty at which the smoother halves the same wave as a Gaussian of this width, in samples.
fn stiffness(width: f64) -> f64 {
    (width / HALVED_AT).powi(6).max(1e-12)
}

/// What is left of a wave that turns by `angle` from one sample to the next.
pub(super) fn response(width: f64, angle: f64) -> f64 {
    1.0 / (1.0 + stiffness(width) * (2.0 * (0.5 * angle).sin()).powi(6))
}

/// A value, which is ignored if its weight is zero, and that weight.
pub(super) type Weighted = [f64; 2];

/// An equation of the triangular system: weight × (xⱼ + Σ nextₖ xⱼ₊ₖ₊₁ − value)².
#[derive(Clone, Copy, Default)]
struct Equation {
    weight: f64,
    /// `next`, and then the value.
    terms: [f64; 4],
}

/// Rotates one more equation into the system, by Gentleman's form of Givens's rotations.
///
/// The normal equations would lose twice the digits, which is all of them at a width of 400.
#[inline(always)]
fn absorb(system: &mut [Equation], mut weight: f64, mut x: [f64; 4], mut value: f64) {
    for Equation { weight: own, terms } in system.iter_mut().take(4) {
        let (lead, new) = (x[0], [x[1], x[2], x[3], value]);
        let rest: [f64; 4] = std::array::from_fn(|k| new[k] - lead * terms[k]);
        let total = *own + weight * lead * lead;
        if total > 0.0 {
            let (kept, taken) = (*own / total, weight * lead / total);
            *terms = std::array::from_fn(|k| kept * terms[k] + taken * new[k]);
            (*own, weight) = (total, weight * kept);
        }
        (x, value) = ([rest[0], rest[1], rest[2], 0.0], rest[3]);
    }
}

/// The smooth curve through a line of samples.
pub(super) fn fit(line: &[Weighted], width: f64) -> Vec<f64> {
    if width == 0.0 && line.iter().all(|[_, weight]| *weight == 1.0) {
        return line.iter().map(|[value, _]| *value).collect();
    }
    let (mut system, stiffness) = (vec![Equation::default(); line.len()], stiffness(width));
    for (j, &[value, weight]) in line.iter().enumerate() {
        if weight > 0.0 {
            absorb(&mut system[j..], weight, [1.0, 0.0, 0.0, 0.0], value);
        }
        if j + 3 < line.len() {
            absorb(&mut system[j..], stiffness, [-1.0, 3.0, -3.0, 1.0], 0.0);
        }
    }
    let mut curve = vec![0.0; line.len() + 3];
    for (j, Equation { terms, .. }) in system.iter().enumerate().rev() {
        curve[j] = terms[3] - (0..3).map(|k| terms[k] * curve[j + k + 1]).sum::<f64>();
    }
    curve.truncate(line.len());
    curve
}

/// Smooths rows of samples in which NaN is a gap.
#[derive(Clone, Copy)]
pub(super) struct Smoother {
    pub(super) points: usize,
    pub(super) boundary: Boundary,
    /// In z and in t, in samples. At zero it only fills the gaps.
    pub(super) widths: [f64; 2],
}

impl Smoother {
    pub(super) fn apply(&self, values: &[f64]) -> Vec<f64> {
        let times = values.len() / self.points;
        let mut rows = vec![[0.0; 2]; values.len()];
        let pairs = rows
            .par_chunks_mut(self.points)
            .zip(values.par_chunks(self.points));
        pairs.for_each(|(smooth, row)| self.along_front(row, smooth));
        let columns = transposed(&rows, self.points);
        let mut smooth = vec![0.0; values.len()];
        let pairs = smooth.par_chunks_mut(times).zip(columns.par_chunks(times));
        pairs.for_each(|(smooth, column)| smooth.copy_from_slice(&fit(column, self.widths[1])));
        transposed(&smooth, times)
    }

    /// Gives each value the weight that it deserves in time: little, if it is far inside a gap.
    fn along_front(&self, row: &[f64], smooth: &mut [Weighted]) {
        let weighted = |value: &f64| {
            if value.is_nan() {
                [0.0; 2]
            } else {
                [*value, 1.0]
            }
        };
        let gaps = row.iter().filter(|value| value.is_nan()).count();
        if row.len() - gaps < 3 {
            return smooth
                .iter_mut()
                .zip(row)
                .for_each(|(s, f)| *s = weighted(f));
        }
        // The smoother's reach falls by a factor of e in under two widths.
        let margin = match self.boundary {
            Boundary::Open => 0,
            _ => (24.0 * self.widths[0]) as usize + 8 + gaps,
        };
        let period: Vec<f64> = self.boundary.unfold(row).collect();
        let padded = period
            .iter()
            .cycle()
            .skip(period.len() - margin % period.len());
        let line: Vec<_> = padded.take(row.len() + 2 * margin).map(weighted).collect();
        let curve = fit(&line, self.widths[0]);

        // The harmonic mean of the distances to either side of a gap has no cusp to show in G.
        let mut nearness = vec![0.0; row.len()];
        let order: Vec<usize> = (0..row.len()).collect();
        for order in [order.iter().rev().copied().collect(), order] {
            let mut distance = f64::INFINITY;
            for j in order {
                distance = if row[j].is_nan() { distance + 1.0 } else { 0.0 };
                nearness[j] += distance.recip();
            }
        }
        let depths = nearness.into_iter().map(|nearness| 2.0 / nearness);
        let (reach, trust) = (self.widths[0].max(1.0), stiffness(self.widths[1]).min(1.0));
        for ((smooth, value), depth) in smooth.iter_mut().zip(&curve[margin..]).zip(depths) {
            let in_gap = trust / (1.0 + (2.0 * depth / reach).powi(4));
            *smooth = [*value, if depth == 0.0 { 1.0 } else { in_gap }];
        }
    }
}

/// The columns of a matrix, one after another.
pub(super) fn transposed<T: Copy>(values: &[T], columns: usize) -> Vec<T> {
    const BAND: usize = 16;
    let rows = values.len() / columns;
    let mut result = vec![values[0]; values.len()];
    for (band, block) in values.chunks(BAND * columns).enumerate() {
        for (j, column) in result.chunks_mut(rows).enumerate() {
            let entries = block[j..].iter().step_by(columns);
            for (slot, entry) in column[BAND * band..].iter_mut().zip(entries) {
                *slot = *entry;
            }
        }
    }
    result
}
