//! Evenly spaced coordinates, recovered from a column of a table.

use rustc_hash::FxHashSet;

use super::number::{Shortest, tidy};

/// The coordinates of the samples in z or in t: at least one, evenly spaced and increasing.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axis {
    coordinates: Vec<f64>,
    step: f64,
}

impl Axis {
    /// 0, `step`, 2·`step`, ….
    pub(crate) fn from_zero(step: f64, count: usize) -> Self {
        Self::even(0.0, step, count)
    }

    pub(crate) fn even(first: f64, step: f64, count: usize) -> Self {
        let offsets = (0..count).map(|index| index as f64 * step);
        let coordinates = offsets.map(|d| tidy(first + d, first.abs() + d)).collect();
        Self { coordinates, step }
    }

    /// The values of a column that is not empty, in order and each once.
    pub(crate) fn distinct(column: &mut dyn Iterator<Item = f64>) -> Vec<f64> {
        let distinct: FxHashSet<u64> = column.map(|value| (value + 0.0).to_bits()).collect();
        let mut coordinates: Vec<f64> = distinct.into_iter().map(f64::from_bits).collect();
        coordinates.sort_by(f64::total_cmp);
        let range = coordinates[coordinates.len() - 1] - coordinates[0];
        // One coordinate, computed in two ways, differs in its last bits.
        coordinates.dedup_by(|next, kept| *next - *kept < 1e-12 * range.min(f64::MAX));
        coordinates
    }

    /// The axis that [`distinct`](Self::distinct) values lie on, if there is one that they mostly fill.
    pub(crate) fn lattice(values: &[f64]) -> Option<Self> {
        let gaps = || values.windows(2).map(|pair| pair[1] - pair[0]);
        let Some(least) = gaps().reduce(f64::min) else {
            return Some(Self {
                coordinates: values.to_vec(),
                step: 1.0,
            });
        };
        let steps: f64 = gaps().map(|gap| (gap / least).round()).sum();
        let step = (values[values.len() - 1] - values[0]) / steps;
        if !(steps < 2.0 * values.len() as f64 && step.is_normal()) {
            return None;
        }
        let tolerance = Self {
            coordinates: values.to_vec(),
            step,
        }
        .tolerance();
        let mut axis = Self::even(values[0], step, steps as usize + 1);
        let places: Vec<f64> = values.iter().map(|value| axis.steps_to(*value)).collect();
        for (place, value) in places.into_iter().zip(values) {
            if (place - place.round()).abs() * step > tolerance {
                return None;
            }
            axis.coordinates[place.round() as usize] = *value;
        }
        Some(axis)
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

    /// How many steps a value lies beyond the first coordinate.
    pub(crate) fn steps_to(&self, value: f64) -> f64 {
        (value - self.coordinates[0]) / self.step
    }

    /// With a step that the user states, if the coordinates called `name` bear it out.
    pub(crate) fn stepped(self, name: &str, step: Option<f64>) -> Result<Self, String> {
        let (step, intervals) = (step.unwrap_or(self.step), (self.len() - 1) as f64);
        let allowed = self
            .tolerance()
            .max(1e-4 * step * intervals)
            .min(0.4 * self.step);
        if !(step > 0.0 && (step - self.step).abs() * intervals <= allowed) {
            let (step, found) = (Shortest(step), Shortest(tidy(self.step, self.largest())));
            return Err(format!(
                "d{name} is given as {step}, but the step in the column `{name}` is {found}"
            ));
        }
        Ok(Self { step, ..self })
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
}
