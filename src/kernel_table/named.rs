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

    /// Takes the rows in runs that share a crack.
    fn fill_from(
        &self,
        mut first: usize,
        columns: &Point<&[f64]>,
        mut values: &mut [f64],
    ) -> Result<(), Error> {
        let (width, [nu, speed, ..]) = (1 + usize::from(self.is_complex()), columns.0);
        while !values.is_empty() {
            let mut rows = values.len() / width;
            for column in [nu, speed].into_iter().filter(|column| column.len() > 1) {
                let run = column[first..][..rows].chunk_by(|x, y| x == y).next();
                rows = run.map_or(1, <[f64]>::len);
            }
            let point = Point(columns.0.map(|column| Cells::of(column, first).get(0)));
            let crack = &*crack_at(self.model, &point)?;
            let cells = self
                .kernel
                .arguments_at(columns)
                .map(|column| Cells::of(column, first));
            let run;
            (run, values) = values.split_at_mut(rows * width);
            let parts = |value: Complex64| [value.re, value.im];
            // A tabulated kernel takes so little time that choosing it anew in each row would double that.
            match self.kernel {
                Kernel::P(1) => each_row(cells, run, |s, _| crack.p1(s).map(parts)),
                Kernel::P(2) => each_row(cells, run, |s, _| crack.p2(s).map(parts)),
                Kernel::A1 => each_row(cells, run, |k, t| Ok([crack.a1(k, t)?])),
                Kernel::A2 => each_row(cells, run, |k, t| Ok([crack.a2(k, t)?])),
                kernel => {
                    let value =
                        |x, y| Ok(kernel.evaluate(crack, &[x, y])?.unwrap_or(f64::NAN.into()));
                    match self.is_complex() {
                        true => each_row(cells, run, |x, y| value(x, y).map(parts)),
                        false => each_row(cells, run, |x, y| Ok([value(x, y)?.re])),
                    }
                }
            }?;
            first += rows;
        }
        Ok(())
    }
}

/// A column from some row on. A constant has a stride of zero.
#[derive(Clone, Copy)]
struct Cells<'a>(&'a [f64], usize);

impl<'a> Cells<'a> {
    fn of(column: &'a [f64], first: usize) -> Self {
        match column {
            [] => Self(&[0.0], 0),
            [_] => Self(column, 0),
            _ => Self(&column[first..], 1),
        }
    }

    #[inline]
    fn get(self, row: usize) -> f64 {
        self.0[row * self.1]
    }
}

#[inline(never)]
fn each_row<const WIDTH: usize>(
    [x, y]: [Cells<'_>; 2],
    values: &mut [f64],
    kernel: impl Fn(f64, f64) -> Result<[f64; WIDTH], Error>,
) -> Result<(), Error> {
    for (row, parts) in values.as_chunks_mut().0.iter_mut().enumerate() {
        *parts = kernel(x.get(row), y.get(row))?;
    }
    Ok(())
}
