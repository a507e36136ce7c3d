//! Laurent–Puiseux series, on each side of a point: for `O(…)`, `taylor` and `limit`.

mod approach;
mod arithmetic;
mod expander;
mod exponential;
mod functions;
mod growth;
mod limit;
mod probe;
mod remainder;
mod verdict;

pub(super) use limit::{limit, slope, taylor};
pub(crate) use remainder::Remainder;
pub(super) use verdict::{decide, truncated};

use crate::formula::Fault;

/// The highest order of a series.
pub(super) const MAX_ORDER: i32 = 12;

/// Why there is no series.
pub(super) enum Stop {
    /// Leading terms have cancelled, so more are needed.
    Shallow,
    /// The formula is fine, but this stands in the way.
    Stuck(String),
    /// A denominator, or the argument of a logarithm, is zero all along the way.
    NoValue,
    Refused(Fault),
}

impl Stop {
    fn stuck(reason: &str) -> Self {
        Self::Stuck(reason.to_owned())
    }

    fn refused(cause: impl Into<String>) -> Self {
        Self::Refused(Fault::new(cause))
    }

    /// The reason to leave a formula undecided.
    pub(super) fn reason(self) -> Result<String, Fault> {
        match self {
            Self::Shallow => Ok("no series was found that goes far enough".to_owned()),
            Self::Stuck(reason) => Ok(reason),
            Self::NoValue => Ok("a denominator is zero".to_owned()),

            Self::Refused(fault) => Err(fault),
        }
    }
}
