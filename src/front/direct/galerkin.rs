//! Galerkin's equations on one mesh: the stress does no work on any opening behind the front.
//!
//! Their matrix is positive definite and is never formed. Conjugate gradients apply it slice by slice.

use std::collections::HashMap;
use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;
use rustfft::FftPlanner;

use super::mesh::Mesh;
use super::slice::{Grid, Projection, Slice};
use super::steady::SteadyFront;
use crate::front::wave_spectra::add_scaled as add;
use crate::kernel::{self, Crack};

/// A step of less work than this is not worth sharing among threads.
const SHARED_WORK: f64 = 2e6;

pub(super) struct Galerkin {
    slices: Vec<Slice>,
    /// The coefficients are this many rows n of this many harmonics m.
    shape: [usize; 2],
    accuracy: f64,
    step_work: f64,
}

/// The cost of one step of conjugate gradients, in about nanoseconds.
pub(super) fn step_work(mesh: &Mesh) -> f64 {
    let points: usize = mesh.nodes.iter().map(|node| node.points).sum();
    (20 * points + 2 * mesh.nodes.len() * mesh.poles.len() * mesh.harmonics) as f64
}

impl Galerkin {
    pub(super) fn new(
        crack: &Crack,
        front: &SteadyFront,
        mesh: &Mesh,
    ) -> Result<Self, kernel::Error> {
        let (mut planner, mut grids) = (FftPlanner::new(), HashMap::new());
        let slices = mesh.nodes.iter().map(|node| {
            let grid = grids
                .entry(node.points)
                .or_insert_with(|| Arc::new(Grid::new(front, node.points, &mut planner)));
            Slice::new(crack, front.s, mesh, node, Arc::clone(grid))
        });
        Ok(Self {
            slices: slices.collect::<Result<_, _>>()?,
            shape: [mesh.poles.len(), mesh.harmonics + 1],
            accuracy: mesh.accuracy,
            step_work: step_work(mesh),
        })
    }

    /// The harmonics m ≥ 0 of G − 1, or `None` if the `work` that is left runs out.
    pub(super) fn release_rate(&self, work: &mut f64) -> Option<Vec<Complex64>> {
        let coefficients = self.solve(work)?;
        let mut harmonics = vec![Complex64::ZERO; self.shape[1]];
        for share in self.on_slices(|slice| slice.release(&coefficients)) {
            add(&mut harmonics, 1.0, &share);
        }
        Some(harmonics)
    }

    /// The coefficients of the opening that cancels the load's stress behind the front.
    fn solve(&self, work: &mut f64) -> Option<Vec<Complex64>> {
        let diagonal = self.diagonal();
        let precondition = |residual: &[Complex64]| -> Vec<Complex64> {
            residual
                .iter()
                .zip(&diagonal)
                .map(|(value, diagonal)| value / diagonal)
                .collect()
        };
        let mut residual = self.gather(Slice::load);
        let mut solution = vec![Complex64::ZERO; residual.len()];
        let mut direction = precondition(&residual);
        let mut energy = dot(&residual, &direction);
        let enough = (0.1 * self.accuracy).powi(2) * energy.min(0.1);
        while energy > enough {
            *work -= self.step_work;
            if *work < 0.0 {
                return None;
            }
            let reaction = self.gather(|slice| slice.reaction(&direction));
            let step = energy / dot(&direction, &reaction);
            add(&mut solution, -step, &direction);
            add(&mut residual, -step, &reaction);
            let mut next = precondition(&residual);
            let next_energy = dot(&residual, &next);
            add(&mut next, next_energy / energy, &direction);
            (direction, energy) = (next, next_energy);
        }
        energy.is_finite().then_some(solution)
    }

    /// The diagonal of the matrix of a straight front.
    fn diagonal(&self) -> Vec<f64> {
        let [rows, width] = self.shape;
        let mut diagonal = vec![0.0; rows * width];
        for slice in &self.slices {
            let stiffness: Vec<f64> = (0..width).map(|m| slice.stiffness(m)).collect();
            for (row, value) in diagonal.chunks_exact_mut(width).zip(&slice.rational) {
                for (entry, stiffness) in row.iter_mut().zip(&stiffness) {
                    *entry += stiffness * value.norm_sqr();
                }
            }
        }
        diagonal
    }

    /// Sums the slices' projections, in an order that does not depend on the threads.
    fn gather(&self, project: impl Fn(&Slice) -> Projection + Sync) -> Vec<Complex64> {
        let projections = self.on_slices(project);
        let [rows, width] = self.shape;
        let mut sums = vec![Complex64::ZERO; rows * width];
        let each_row = sums.par_chunks_mut(width).enumerate();
        each_row.with_min_len(self.grain()).for_each(|(n, row)| {
            for (slice, [real, imaginary]) in self.slices.iter().zip(&projections) {
                let value = slice.rational[n];
                for ((sum, real), imaginary) in row.iter_mut().zip(real).zip(imaginary) {
                    *sum += real * value.re + imaginary * value.im;
                }
            }
        });
        sums
    }

    fn on_slices<T: Send>(&self, task: impl Fn(&Slice) -> T + Sync) -> Vec<T> {
        self.slices
            .par_iter()
            .with_min_len(self.grain())
            .map(&task)
            .collect()
    }

    /// The fewest items in one thread's share.
    fn grain(&self) -> usize {
        if self.step_work < SHARED_WORK {
            usize::MAX
        } else {
            1
        }
    }
}

fn dot(left: &[Complex64], right: &[Complex64]) -> f64 {
    left.iter()
        .zip(right)
        .map(|(left, right)| left.re * right.re + left.im * right.im)
        .sum()
}
