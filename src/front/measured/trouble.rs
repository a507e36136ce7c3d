//! Why traced fronts give no G, and the reasons to doubt one that they give.

use crate::front::{HistoryError, HistoryWarning};
use crate::kernel;
use crate::table::{Shortest, rounded};

/// Why traced fronts give no G. Coordinates are in the data's units.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TraceError {
    /// Two samples are at one place and time.
    #[error("the sample at z = {}, t = {} is repeated", Shortest(*z), Shortest(*t))]
    #[non_exhaustive]
    Repeated {
        /// Their position.
        z: f64,
        /// Their time.
        t: f64,
        /// Their places in the list.
        indices: [usize; 2],
    },
    /// Samples are missing, and no smoothing was asked for that would fill them.
    #[error(
        "the sample at z = {}, t = {} is missing, with gaps at {count} of {total} samples in all; only smoothing fills gaps", Shortest(*z), Shortest(*t)
    )]
    #[non_exhaustive]
    Gap {
        /// The position of the first.
        z: f64,
        /// Its time.
        t: f64,
        /// How many are missing.
        count: usize,
        /// The size of the grid.
        total: usize,
    },
    /// No speed was given, and the values hardly advance, so they are not positions.
    #[error(
        "with no speed given the values are taken as absolute positions, but they do not advance"
    )]
    NoAdvance,
    /// The speed that was fitted is impossible. This holds it, over b, and what is wrong with it.
    #[error("with no speed given the values are absolute positions, to which V is fitted: {1}")]
    FittedSpeed(f64, kernel::Error),
    /// The speed that was given is impossible.
    #[error(transparent)]
    GivenSpeed(kernel::Error),
    /// The samples or the settings are unusable, or too large for the memory, as this says.
    #[error("{0}")]
    Unusable(String),
    /// G cannot be found on the front.
    #[error(transparent)]
    History(#[from] HistoryError),
}

pub(super) fn unusable<T>(cause: impl Into<String>) -> Result<T, TraceError> {
    Err(TraceError::Unusable(cause.into()))
}

/// A reason to doubt G on traced fronts.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TraceWarning {
    /// A fault of the front, with its `[z, t]` in the data's units if it has one place.
    #[error("{}{}", .0, .1.map_or(String::new(), |[z, t]| format!(" at z = {}, t = {}", Shortest(z), Shortest(t))))]
    Front(HistoryWarning, Option<[f64; 2]>),
    /// Nothing was smoothed, but the traces have noise of this standard deviation.
    #[error("the traces have noise of about {}, which G amplifies, and nothing was smoothed", rounded(*.0, 2))]
    Noisy(f64),
    /// The fitted speed is this small a share of the shear wave speed, as when units are mixed.
    #[error("V = {} b is implausibly slow for a dynamic crack", rounded(*.0, 3))]
    Slow(f64),
}
