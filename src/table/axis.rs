//! Evenly spaced coordinates, recovered from a column of a table.

use rustc_hash::FxHashSet;

use super::number::{Shortest, tidy};

/// The coordinates of the samples in z or in t: at least one, evenly spaced and increasing.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axis {
    coordinates: Vec<f64>,
    step: f64,
}

/// Two neighbouring coordinates whose distance is not the usual one.
pub(super) struct Uneven {
    pub(super) neighbours: [f64; 2],
    pub(super) usual_step: f64,
}

impl Axis {
    /// 0, `step`, 2·`step`, ….
    pub(crate) fn from_zero(step: f64, count: usize) -> Self {
        Self {
            coordinates: (0..count)
                .map(|index| tidy(index as f64 * step, index as f64 * step))
                .collect(),
            step,
        }
    }

    /// The axis through the values of a column. With one value, the step is `fallback_step`.
    pub(super) fn through(
        column: impl Iterator<Item = f64>,
        fallback_step: f64,
    ) -> Result<Self, Uneven> {
        let distinct: FxHashSet<u64> = column.map(|value| (value + 0.0).to_bits()).collect();
        let mut coordinates: Vec<f64> = distinct.into_iter().map(f64::from_bits).collect();
        coordinates.sort_by(f64::total_cmp);
        let range = coordinates[coordinates.len() - 1] - coordinates[0];
        // One coordinate, computed in two ways, differs in its last bits.
        coordinates.dedup_by(|next, kept| *next - *kept < 1e-12 * range.min(f64::MAX));
        let step = if coordinates.len() > 1 {
            range / (coordinates.len() - 1) as f64
        } else {
            fallback_step
        };
        let axis = Self { coordinates, step };
        let tolerance = axis.tolerance();
        let is_in_place = |(index, value): (usize, &f64)| {
            (value - axis.coordinates[0] - index as f64 * step).abs() <= tolerance
        };
        if axis.coordinates.iter().enumerate().all(is_in_place) {
            Ok(axis)
        } else {
            Err(axis.worst_gap())
        }
    }

    /// As the file gives them.
    pub(crate) fn coordinates(&self) -> &[f64] {
        &self.coordinates
    }

    pub(crate) fn len(&self) -> usize {
        self.coordinates.len()
    }

    /// Positive and finite.
    pub(crate) fn step(&self) -> f64 {
        self.step
    }

    /// The index of one of the values that the axis was made from.
    pub(super) fn index_of(&self, value: f64) -> usize {
        ((value - self.coordinates[0]) / self.step + 0.5) as usize
    }

    /// Takes a step that the user states, if the coordinates bear it out.
    pub(super) fn adopt_step(&mut self, step: f64) -> Result<(), Shortest> {
        let intervals = (self.len() - 1) as f64;
        if (step - self.step).abs() * intervals > self.tolerance().max(1e-4 * step * intervals) {
            return Err(Shortest(tidy(self.step, self.largest())));
        }
        self.step = step;
        Ok(())
    }

    /// How far rounding, to the digits printed or to single precision, can have moved a coordinate.
    fn tolerance(&self) -> f64 {
        let largest = self.largest();
        let digits = self
            .coordinates
            .iter()
            .map(|value| format!("{:e}", value.abs()).find('e').unwrap_or(1).max(2) - 1)
            .max();
        let last_digit = 10f64.powf(largest.log10().floor() + 1.0 - digits.unwrap_or(1) as f64);
        // A whole unit in the last digit is a different number, not a rounded one.
        (0.99 * last_digit)
            .max(2.0 * f64::from(f32::EPSILON) * largest)
            .min(0.05 * self.step)
    }

    fn largest(&self) -> f64 {
        self.coordinates[0]
            .abs()
            .max(self.coordinates[self.len() - 1].abs())
    }

    fn worst_gap(&self) -> Uneven {
        let gap = |pair: &[f64]| pair[1] - pair[0];
        let mut gaps: Vec<f64> = self.coordinates.windows(2).map(gap).collect();
        gaps.sort_by(f64::total_cmp);
        let usual_step = gaps[(gaps.len() - 1) / 2];
        let worst = (usual_step - gaps[0]).max(gaps[gaps.len() - 1] - usual_step);
        let pair = self
            .coordinates
            .windows(2)
            .find(|pair| (gap(pair) - usual_step).abs() >= 0.5 * worst)
            .unwrap_or(&self.coordinates);
        Uneven {
            neighbours: [pair[0], pair[1]],
            usual_step: tidy(usual_step, self.largest()),
        }
    }
}
