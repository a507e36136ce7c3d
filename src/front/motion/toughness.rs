//! A map of the fracture energy Γ(z, x).

use super::error::{MotionError, positive};

/// Γ in units of G_r g(V), with one row for each x = 0, dx, 2dx, ….
///
/// It is periodic in z and linear between rows, and its last row continues for ever.
#[derive(Clone, Debug, PartialEq)]
pub struct Toughness {
    values: Vec<f64>,
    pub(super) points: usize,
    pub(super) dz: f64,
    pub(super) dx: f64,
}

impl Toughness {
    /// A map from rows of `points` positive values.
    pub fn new(values: Vec<f64>, points: usize, dz: f64, dx: f64) -> Result<Self, MotionError> {
        if values.is_empty() || !values.len().is_multiple_of(points) {
            let values = values.len();
            return Err(MotionError::Shape { values, points });
        }
        if let Some(index) = values.iter().position(|&v| !(v.is_finite() && v > 0.0)) {
            return Err(MotionError::Toughness {
                row: index / points,
                column: index % points,
                value: values[index],
            });
        }
        positive("the period", positive("dz", dz)? * points as f64)?;
        Ok(Self {
            values,
            points,
            dz,
            dx: positive("dx", dx)?,
        })
    }

    /// Samples a function of z and x.
    pub fn from_fn(
        [points, rows]: [usize; 2],
        [dz, dx]: [f64; 2],
        toughness: impl Fn(f64, f64) -> f64,
    ) -> Result<Self, MotionError> {
        let toughness = &toughness;
        let row = |row| (0..points).map(move |j| toughness(j as f64 * dz, row as f64 * dx));
        Self::new((0..rows).flat_map(row).collect(), points, dz, dx)
    }

    /// The map with every value multiplied by `factor`, as a [`Recentring`](super::Recentring) asks.
    pub fn scaled(mut self, factor: f64) -> Result<Self, MotionError> {
        positive("the scale", factor)?;
        self.values.iter_mut().for_each(|value| *value *= factor);
        Self::new(self.values, self.points, self.dz, self.dx)
    }

    /// The positions along the front.
    pub fn points(&self) -> usize {
        self.points
    }

    /// Γ on the two rows that bound a cell in x, or twice on the last row beyond it.
    #[inline]
    pub(super) fn cell(&self, row: usize, point: usize) -> [f64; 2] {
        [row, row.saturating_add(1)]
            .map(|row| self.values[row.min(self.last_row()) * self.points + point])
    }

    #[inline]
    pub(super) fn last_row(&self) -> usize {
        self.values.len() / self.points - 1
    }

    /// ∫Γ dx along one point's path, from 0 to `x`.
    pub(super) fn work(&self, point: usize, x: f64) -> f64 {
        let share = |row: usize, part: f64| {
            let [low, high] = self.cell(row, point);
            self.dx * part * (low + 0.5 * part * (high - low))
        };
        let whole = ((x / self.dx) as usize).min(self.last_row());
        let passed: f64 = (0..whole).map(|row| share(row, 1.0)).sum();
        passed + share(whole, x / self.dx - whole as f64)
    }

    /// The values that a front has read on its way to `x`.
    pub(super) fn behind(&self, x: f64) -> &[f64] {
        let last = ((x / self.dx + 1.5) as usize).min(self.last_row());
        &self.values[..(last + 1) * self.points]
    }
}
