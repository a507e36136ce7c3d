//! One of the user's values, beside the right one.

use num_complex::Complex64;

use super::regime::Regime;
use crate::kernel_table::Point;

pub(super) struct Entry {
    pub(super) line: usize,
    pub(super) point: Point,
    pub(super) regime: Regime,
    /// Zero in a part that is not given.
    pub(super) found: Complex64,
    pub(super) expected: Complex64,
    /// Whether the table gives the real part, and the imaginary part.
    pub(super) parts: [bool; 2],
}

impl Entry {
    /// `value` without the part that the table does not give.
    pub(super) fn compared(&self, value: Complex64) -> Complex64 {
        let kept = |part: f64, is_given: bool| if is_given { part } else { 0.0 };
        Complex64::new(kept(value.re, self.parts[0]), kept(value.im, self.parts[1]))
    }

    pub(super) fn scale(&self) -> f64 {
        self.expected.norm().max(1.0)
    }

    /// |found − expected| / max(1, |expected|), and infinite for NaN.
    pub(super) fn error(&self) -> f64 {
        let error = (self.found - self.compared(self.expected)).norm() / self.scale();
        if error.is_nan() { f64::INFINITY } else { error }
    }

    pub(super) fn fails(&self, tolerance: f64) -> bool {
        self.error() > tolerance
    }
}
