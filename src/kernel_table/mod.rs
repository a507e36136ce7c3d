//! Tables of kernel values: the names of their columns, and the values in their rows.

mod input;
mod name;

use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Model;
use crate::kernel::{Crack, Error, Kernel, Medium};
pub(crate) use input::{DEFAULT_NU, Input, Point, Source};

/// The most rows in a table that a command computes.
pub(crate) const ROW_LIMIT: usize = 10_000_000;

/// Evaluates kernels row after row, and builds each medium and crack only once.
pub(crate) struct Evaluator {
    model: Model,
    media: FxHashMap<u64, Medium>,
    cracks: FxHashMap<[u64; 2], Arc<Crack>>,
}

impl Evaluator {
    /// The rows to pass to [`rows`](Self::rows) at a time.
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

    /// Each kernel at each point, with `None` for a root that does not exist. An error comes with
    /// the index of its point.
    pub(crate) fn rows(
        &mut self,
        names: &[Kernel],
        points: &[Point],
    ) -> Result<Vec<Vec<Option<Complex64>>>, (usize, Error)> {
        let cracks = points
            .iter()
            .enumerate()
            .map(|(index, point)| self.crack(point).map_err(|error| (index, error)));
        let cracks: Vec<_> = cracks.collect::<Result<_, _>>()?;
        let row = |index: usize| {
            let value = |name: &Kernel| name.at(&cracks[index], &points[index]);
            names
                .iter()
                .map(value)
                .collect::<Result<_, _>>()
                .map_err(|error| (index, error))
        };
        // Gathered first, so that the error is always that of the earliest row.
        let rows: Vec<_> = (0..points.len())
            .into_par_iter()
            .with_min_len(32)
            .map(row)
            .collect();
        rows.into_iter().collect()
    }
}
