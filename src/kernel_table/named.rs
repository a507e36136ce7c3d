//! One kernel, chosen by its name.

use num_complex::Complex64;
use rayon::prelude::*;

use super::{Input, Point, crack_at};
use crate::Model;
use crate::kernel::{Error, Kernel};

/// A kernel of one theory.
#[derive(Clone, Debug)]
pub struct Named {
    pub(crate) kernel: Kernel,
    model: Model,
    inputs: Vec<Input>,
}

/// The theory has no kernel of this name.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct NameError(String);

impl Named {
    /// The most rows that [`fill`](Self::fill) computes on the calling thread.
    pub const SERIAL_ROWS: usize = 256;

    /// The kernel `name`, such as `g`, `P1`, `A2` or `Lambda3m`.
    pub fn new(name: &str, model: Model) -> Result<Self, NameError> {
        let kernel: Kernel = name.parse().map_err(NameError)?;
        kernel.exists_in(model).map_err(NameError)?;
        let inputs = Input::of(model, &[kernel], |input| kernel.needs(input)).unwrap_or_default();
        Ok(Self {
            kernel,
            model,
            inputs,
        })
    }

    /// What it depends on.
    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// Whether it can have an imaginary part.
    pub fn is_complex(&self) -> bool {
        self.kernel.is_complex()
    }

    /// The value, or `None` for a root that does not exist.
    pub fn at(&self, point: &Point) -> Result<Option<Complex64>, Error> {
        self.kernel.at(&*crack_at(self.model, point)?, point)
    }

    /// Writes a value for each row of `columns`, on rayon's threads: one number, or the two parts of
    /// a complex one. A root that does not exist is NaN. An error is that of the earliest row.
    ///
    /// A column of one number stands for every row, and an empty one for zero.
    ///
    /// # Panics
    ///
    /// If any other column has fewer rows than `values` has.
    pub fn fill(&self, columns: Point<&[f64]>, values: &mut [f64]) -> Result<(), Error> {
        let width = 1 + usize::from(self.is_complex());
        let rows = values.len() / width;
        if rows <= Self::SERIAL_ROWS {
            return self.fill_from(0, &columns, values);
        }
        let share = (rows / 16).min(4096);
        let shares = values.par_chunks_mut(share * width).enumerate();
        let results = shares.map(|(index, values)| self.fill_from(index * share, &columns, values));
        results.find_first(Result::is_err).unwrap_or(Ok(()))
    }

    fn fill_from(
        &self,
        first: usize,
        columns: &Point<&[f64]>,
        values: &mut [f64],
    ) -> Result<(), Error> {
        let cell = |column: &[f64], row: usize| match *column {
            [] => 0.0,
            [constant] => constant,
            _ => column[row],
        };
        let point = |row| Point(columns.0.map(|column| cell(column, row)));
        let [nu, speed, ..] = columns.0;
        let (arguments, is_one_crack) = (
            self.kernel.arguments_at(columns),
            nu.len() < 2 && speed.len() < 2,
        );
        if values.is_empty() {
            return Ok(());
        }
        let mut crack = crack_at(self.model, &point(first))?;
        for (row, parts) in
            (first..).zip(values.chunks_exact_mut(1 + usize::from(self.is_complex())))
        {
            let differs = |column| cell(column, row) != cell(column, row - 1);
            if !is_one_crack && row > first && (differs(nu) || differs(speed)) {
                crack = crack_at(self.model, &point(row))?;
            }
            let arguments = [cell(arguments[0], row), cell(arguments[1], row)];
            let value = self.kernel.evaluate(&*crack, &arguments)?;
            let value = value.unwrap_or(f64::NAN.into());
            parts[0] = value.re;
            if let [_, imaginary] = parts {
                *imaginary = value.im;
            }
        }
        Ok(())
    }
}
