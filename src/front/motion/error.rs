//! Why a front cannot be moved.

pub(super) type Outcome<T> = Result<T, MotionError>;

/// Why a simulation cannot start or go on.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MotionError {
    /// The values do not fill a whole number of rows, or there are none.
    #[error("{values} values do not fill one or more rows of {points} positions")]
    #[non_exhaustive]
    Shape {
        /// The number of values.
        values: usize,
        /// The positions in a row.
        points: usize,
    },
    /// A spacing, a time or a size is not positive and finite.
    #[error("{name} must be positive and finite, but it is {value:?}")]
    #[non_exhaustive]
    NotPositive {
        /// The argument.
        name: &'static str,
        /// Its value.
        value: f64,
    },
    /// A toughness is not positive and finite.
    #[error(
        "the toughness in row {row}, column {column} (from 0) must be positive and finite, but it is {value:?}"
    )]
    #[non_exhaustive]
    Toughness {
        /// The index of its x.
        row: usize,
        /// The index of its z.
        column: usize,
        /// Its value.
        value: f64,
    },
    /// The order is neither 1 nor 2.
    #[error("the order must be 1 or 2, but it is {0}")]
    Order(usize),
    /// ψ is out of its range. A toughness that falls with speed makes every wave grow.
    #[error("the rate dependence must be from 0 to 1000, but it is {0:?}")]
    RateDependence(f64),
    /// The run would not fit in the memory that is free, by this much.
    #[error(
        "the run {0}; shorten it, use fewer points, or use order 1, which needs a third as much"
    )]
    Memory(String),
    /// The time between frames is longer than the run.
    #[error("the time between frames is longer than the duration")]
    NoFrame,
    /// The history is past the limit on its size.
    #[error(
        "{steps:.3e} steps of {points} positions are past the limit of {limit:e} values; shorten the run or coarsen the grid"
    )]
    #[non_exhaustive]
    TooLong {
        /// The steps asked for.
        steps: f64,
        /// The positions along the front.
        points: usize,
        /// The most steps × positions.
        limit: f64,
    },
    /// A built-in map cannot be made as asked, for this reason.
    #[error("{0}")]
    Pattern(String),
    /// The front left every range in which the equation of motion means something.
    #[error("the run blew up at t = {}: {cause}", crate::table::Shortest(*.time))]
    #[non_exhaustive]
    BlowUp {
        /// The first time that has no front.
        time: f64,
        /// What was seen.
        cause: &'static str,
    },
    /// A kernel has no value.
    #[error(transparent)]
    Kernel(#[from] crate::kernel::Error),
}

pub(super) fn positive(name: &'static str, value: f64) -> Outcome<f64> {
    (value.is_normal() && value > 0.0)
        .then_some(value)
        .ok_or(MotionError::NotPositive { name, value })
}

pub(super) fn require_room(bytes: f64) -> Outcome<()> {
    crate::memory::require(bytes).map_err(|shortfall| MotionError::Memory(shortfall.to_string()))
}
