//! Kernels by the names that `crackfront kernel` takes, at one point or along columns of points.
//!
//! ```
//! use crackfront::Model;
//! use crackfront::kernel_table::{Input, Named, Point};
//!
//! let g = Named::new("g", Model::Scalar)?;
//! let value = g.at(&Point::default().with(Input::Speed, 0.6))?.unwrap();
//! assert!((value.re - 0.5).abs() < 1e-15);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod input;
mod name;
mod named;
mod rows;

use std::sync::Arc;

use crate::Model;
use crate::kernel::{Crack, Error, Medium};
use crate::numerics::Cache;
pub(crate) use input::Source;
pub use input::{DEFAULT_NU, Input, Point};
pub use named::{NameError, Named};
pub(crate) use rows::{RowError, Rows};

/// The most rows in a table that a command computes.
pub(crate) const ROW_LIMIT: usize = 10_000_000;

/// The crack at a point's ν and V. Recent ones are kept, with the tables that they have built.
pub(crate) fn crack_at(model: Model, point: &Point) -> Result<Arc<Crack>, Error> {
    type Key = (Model, [u64; 2]);
    static CRACKS: Cache<Key, Result<Arc<Crack>, Error>> = Cache::new();
    let (nu, speed) = (point[Input::Nu], point[Input::Speed]);
    let make = || Medium::new(model, nu)?.at_speed(speed).map(Arc::new);
    CRACKS.get((model, [nu, speed].map(f64::to_bits)), make)
}
