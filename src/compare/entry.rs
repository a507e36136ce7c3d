//! The user's values beside the right ones, and their errors: overall, by regime, and at worst.

use std::collections::BTreeSet;

use num_complex::Complex64;

use super::diagnosis::{Cause, causes};
use super::regime::Regime;
use super::scale::scale;
use crate::kernel::{Crack, Error, Kernel};
use crate::kernel_table::{Input, Point};

const WORST_ROWS: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// In a file.
    pub(super) line: Option<usize>,
    pub(super) point: Point,
    pub(super) regime: Regime,
    /// Zero in a part that is not given.
    pub(super) found: Complex64,
    pub(super) expected: Complex64,
    /// What the error is relative to.
    pub(super) scale: f64,
    /// Whether the user gives the real part, and the imaginary part.
    pub(super) parts: [bool; 2],
}

impl Entry {
    /// An entry that still lacks the user's value, unless the kernel is a root that does not exist.
    pub(super) fn expected(
        kernel: Kernel,
        crack: &Crack,
        point: Point,
    ) -> Result<Option<Self>, Error> {
        let Some(expected) = kernel.at(crack, &point)? else {
            return Ok(None);
        };
        Ok(Some(Self {
            line: None,
            point,
            regime: Regime::of(kernel, crack, &point),
            found: f64::NAN.into(),
            expected,
            scale: scale(kernel, crack, point, expected.norm())?,
            parts: [true; 2],
        }))
    }

    /// `value` without the part that the user does not give.
    pub(super) fn compared(&self, value: Complex64) -> Complex64 {
        let kept = |part: f64, is_given: bool| if is_given { part } else { 0.0 };
        Complex64::new(kept(value.re, self.parts[0]), kept(value.im, self.parts[1]))
    }

    /// |found − expected| / scale, and infinite for NaN.
    pub(super) fn error(&self) -> f64 {
        let error = (self.found - self.compared(self.expected)).norm() / self.scale;
        if error.is_nan() { f64::INFINITY } else { error }
    }
}

pub(super) struct Verdict {
    pub(super) kernel: Kernel,
    /// The inputs that this kernel uses.
    pub(super) inputs: Vec<Input>,
    pub(super) errors: Errors,
    /// Those that have rows.
    pub(super) regimes: Vec<Errors>,
    /// The worst first.
    pub(super) worst: Vec<Entry>,
    pub(super) causes: Vec<Cause>,
}

/// The errors in some rows. A value that is not finite makes the largest and the mean infinite.
#[derive(serde::Serialize)]
pub(super) struct Errors {
    /// The kernel's or the regime's.
    pub(super) name: String,
    pub(super) status: &'static str,
    pub(super) rows: usize,
    pub(super) failures: usize,
    pub(super) max_error: f64,
    pub(super) mean_error: f64,
}

impl Verdict {
    /// There is none on no entries.
    pub(super) fn on(
        kernel: Kernel,
        entries: &[Entry],
        inputs: &[Input],
        tolerance: f64,
    ) -> Option<Self> {
        let mut ranked = Vec::from_iter(entries.iter().map(|entry| (entry.error(), entry)));
        ranked.sort_by(|left, right| right.0.total_cmp(&left.0));
        let errors = |name: String, regime: Option<Regime>| {
            let is_inside = |row: &&(f64, &Entry)| regime.is_none_or(|only| row.1.regime == only);
            let errors = Vec::from_iter(ranked.iter().filter(is_inside).map(|row| row.0));
            let failures = errors.iter().filter(|error| **error > tolerance).count();
            Errors {
                name,
                status: if failures == 0 { "holds" } else { "fails" },
                rows: errors.len(),
                failures,
                max_error: errors[0],
                mean_error: errors.iter().sum::<f64>() / errors.len() as f64,
            }
        };
        let regimes = BTreeSet::from_iter(entries.iter().map(|entry| entry.regime));
        let is_used = |input: &Input| *input == Input::Nu || kernel.needs(*input);
        (!entries.is_empty()).then(|| Self {
            kernel,
            inputs: inputs.iter().copied().filter(is_used).collect(),
            errors: errors(kernel.to_string(), None),
            regimes: Vec::from_iter(regimes.iter().map(|r| errors(r.to_string(), Some(*r)))),
            worst: ranked.iter().take(WORST_ROWS).map(|row| *row.1).collect(),
            causes: causes(kernel, entries, tolerance),
        })
    }

    pub(super) fn holds(&self) -> bool {
        self.errors.failures == 0
    }
}
