//! Tables of kernel values: the names of their columns, and the values in their rows.

mod input;
mod name;
mod rows;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::Model;
use crate::kernel::{Crack, Error, Medium};
pub(crate) use input::{DEFAULT_NU, Source};
pub use input::{Input, Point};
pub(crate) use rows::{RowError, Rows};

/// The most rows in a table that a command computes.
pub(crate) const ROW_LIMIT: usize = 10_000_000;

/// Builds each medium and crack only once.
pub(crate) struct Evaluator {
    model: Model,
    media: FxHashMap<u64, Medium>,
    cracks: FxHashMap<[u64; 2], Arc<Crack>>,
}

impl Evaluator {
    /// The most cracks that are kept, and so the rows to compute at a time.
    pub(crate) const BATCH: usize = 4096;

    pub(crate) fn new(model: Model) -> Self {
        Self {
            model,
            media: FxHashMap::default(),
            cracks: FxHashMap::default(),
        }
    }

    /// The crack at a point's ν and V, if there is one.
    pub(crate) fn crack(&mut self, point: &Point) -> Result<Arc<Crack>, Error> {
        let (nu, speed) = (point[Input::Nu], point[Input::Speed]);
        let key = [nu, speed].map(f64::to_bits);
        if let Some(crack) = self.cracks.get(&key) {
            return Ok(Arc::clone(crack));
        }
        if self.cracks.len() == Self::BATCH {
            *self = Self::new(self.model);
        }
        let medium = match self.media.get(&key[0]) {
            Some(medium) => medium.clone(),
            None => Medium::new(self.model, nu)?,
        };
        let crack = Arc::new(medium.at_speed(speed)?);
        self.media.insert(key[0], medium);
        self.cracks.insert(key, Arc::clone(&crack));
        Ok(crack)
    }
}
