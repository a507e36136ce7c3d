//! One kernel's errors: overall, by regime, and in its worst rows.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::diagnosis::{Cause, causes};
use super::entry::Entry;
use crate::kernel::Kernel;
use crate::kernel_table::{Input, Point};

const WORST_ROWS: usize = 3;

pub(super) struct Verdict {
    pub(super) name: Kernel,
    /// The inputs that this kernel uses.
    pub(super) inputs: Vec<Input>,
    pub(super) errors: Errors,
    /// Those that have rows, by name.
    pub(super) regimes: Vec<(String, Errors)>,
    /// The worst first.
    pub(super) worst: Vec<WorstRow>,
    pub(super) causes: Vec<Cause>,
}

/// The errors in some rows. A value that is not finite makes the largest and the mean infinite.
#[derive(Clone, Copy)]
pub(super) struct Errors {
    pub(super) rows: usize,
    pub(super) failures: usize,
    pub(super) max_error: f64,
    pub(super) mean_error: f64,
}

pub(super) struct WorstRow {
    pub(super) line: usize,
    pub(super) point: Point,
    pub(super) found: Complex64,
    pub(super) expected: Complex64,
    pub(super) error: f64,
}

impl Verdict {
    /// There is none on no entries.
    pub(super) fn on(
        name: Kernel,
        entries: &[Entry],
        inputs: &[Input],
        tolerance: f64,
    ) -> Option<Self> {
        let mut ranked: Vec<(f64, &Entry)> =
            entries.iter().map(|entry| (entry.error(), entry)).collect();
        ranked.sort_by(|left, right| right.0.total_cmp(&left.0));
        let mut regimes: BTreeMap<_, Vec<f64>> = BTreeMap::new();
        for (error, entry) in &ranked {
            regimes.entry(entry.regime).or_default().push(*error);
        }
        let worst = |&(error, entry): &(f64, &Entry)| WorstRow {
            line: entry.line,
            point: entry.point,
            found: entry.found,
            expected: entry.compared(entry.expected),
            error,
        };
        (!entries.is_empty()).then(|| Self {
            name,
            inputs: inputs
                .iter()
                .copied()
                .filter(|input| *input == Input::Nu || name.needs(*input))
                .collect(),
            errors: Errors::of(ranked.iter().map(|(error, _)| *error), tolerance),
            regimes: regimes
                .into_iter()
                .map(|(regime, errors)| {
                    (
                        regime.to_string(),
                        Errors::of(errors.into_iter(), tolerance),
                    )
                })
                .collect(),
            worst: ranked.iter().take(WORST_ROWS).map(worst).collect(),
            causes: causes(name, entries, tolerance),
        })
    }

    pub(super) fn holds(&self) -> bool {
        self.errors.failures == 0
    }
}

impl Errors {
    fn of(errors: impl ExactSizeIterator<Item = f64> + Clone, tolerance: f64) -> Self {
        Self {
            rows: errors.len(),
            failures: errors.clone().filter(|error| *error > tolerance).count(),
            max_error: errors.clone().fold(0.0, f64::max),
            mean_error: errors.clone().sum::<f64>() / errors.len() as f64,
        }
    }
}
