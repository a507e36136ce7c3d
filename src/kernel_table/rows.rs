//! The rows of a table of kernels, in double precision or to a number of digits.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::{Input, Point, ROW_LIMIT, Source, crack_at};
use crate::Model;
use crate::kernel::{self, Crack, Kernel, to_digits};
use crate::table::{FileError, Shortest, Table};

/// The most rows to a number of digits, where one value can take a second.
const DIGITS_ROW_LIMIT: usize = 10_000;

/// The rows that are computed at a time.
const BATCH: usize = 4096;

/// A table whose inputs are known, and whose values are still to be computed.
pub(crate) struct Rows {
    pub(crate) model: Model,
    pub(crate) kernels: Vec<Kernel>,
    /// Those that the table shows.
    pub(crate) inputs: Vec<Input>,
    pub(crate) count: usize,
    pub(crate) point: Box<dyn Fn(usize) -> Point + Sync>,
    pub(crate) file: Option<PointsFile>,
}

/// Where rows were read from.
pub(crate) struct PointsFile {
    path: PathBuf,
    lines: Vec<usize>,
    /// The cells that are plain decimals, as they are written, in the rows that can have digits.
    typed: Vec<Point<Option<String>>>,
}

/// The cause of a failure, and a message that also gives its row.
pub(crate) struct RowError(pub(crate) kernel::Error, pub(crate) String);

impl Rows {
    /// A row for each row of a file. `flags` fill in for the inputs that have no column.
    pub(crate) fn read(
        path: &Path,
        model: Model,
        kernels: Vec<Kernel>,
        flags: Point<Option<f64>>,
    ) -> Result<Self, FileError> {
        let table = Table::<Input>::read(path)?;
        let source = Source::new(&table, model, &kernels, flags)?;
        let (mut points, mut lines, mut typed) = (Vec::new(), Vec::new(), Vec::new());
        table.for_each_row(|row| {
            if points.len() == ROW_LIMIT {
                return Err(row.error(format_args!("more than the limit of {ROW_LIMIT} rows")));
            }
            points.push(source.point(row, &kernels)?);
            lines.push(row.line());
            if typed.len() < DIGITS_ROW_LIMIT {
                typed.push(Point(Input::ALL.map(|input| {
                    let cell = row.cell(input).replace(['d', 'D'], "e").replace(',', ".");
                    let is_plain = cell.parse().ok() == row.real(input).ok();
                    (is_plain && source.columns.contains(&input)).then_some(cell)
                })));
            }
            Ok(())
        })?;
        let path = path.to_owned();
        Ok(Self {
            model,
            kernels,
            inputs: source.inputs,
            count: points.len(),
            point: Box::new(move |index| points[index]),
            file: Some(PointsFile { path, lines, typed }),
        })
    }

    /// The headings of the columns that follow the inputs.
    pub(crate) fn outputs(&self) -> Vec<String> {
        let headings = |kernel: &Kernel| match kernel {
            Kernel::K if self.inputs.contains(&Input::K) => vec!["k(V)".to_owned()],
            _ if kernel.is_complex() => vec![format!("{kernel}_re"), format!("{kernel}_im")],
            _ => vec![kernel.to_string()],
        };
        self.kernels.iter().flat_map(headings).collect()
    }

    /// The rows in batches. A cell is `None` for a root that does not exist, and an error is
    /// always that of the earliest row.
    pub(crate) fn doubles(&self) -> impl Iterator<Item = Result<Vec<Vec<Option<f64>>>, RowError>> {
        (0..self.count).step_by(BATCH).map(move |start| {
            let mut batch: Vec<(usize, Point, Arc<Crack>)> = Vec::with_capacity(BATCH);
            for index in (start..self.count).take(BATCH) {
                let point = (self.point)(index);
                let crack = match batch.last() {
                    Some((_, last, crack)) if last.0[..2] == point.0[..2] => Arc::clone(crack),
                    _ => crack_at(self.model, &point).map_err(self.at(index))?,
                };
                batch.push((index, point, crack));
            }
            let rows = batch
                .par_iter()
                .with_min_len(32)
                .map(|(index, point, crack)| {
                    let mut cells = Vec::with_capacity(self.inputs.len() + 2 * self.kernels.len());
                    cells.extend(self.inputs.iter().map(|input| Some(point[*input])));
                    for kernel in &self.kernels {
                        let value = kernel.at(crack, point).map_err(self.at(*index))?;
                        cells.push(value.map(|value| value.re));
                        cells.extend(kernel.is_complex().then_some(value.map(|value| value.im)));
                    }
                    Ok(cells)
                });
            rows.collect::<Vec<_>>().into_iter().collect()
        })
    }

    /// Refuses too many rows for [`digits`](Self::digits).
    pub(crate) fn check_count_for_digits(&self) -> Result<(), String> {
        match self.count {
            ..=DIGITS_ROW_LIMIT => Ok(()),
            count => Err(format!(
                "{count} rows are past the limit of {DIGITS_ROW_LIMIT} for --digits"
            )),
        }
    }

    /// One row to a number of digits, from every digit of the inputs that the file or `flags` give.
    pub(crate) fn digits(
        &self,
        index: usize,
        flags: Point<Option<&str>>,
        digits: usize,
    ) -> Result<Vec<String>, RowError> {
        let rounded = (self.point)(index).0.map(|x| Shortest(x).to_string());
        let point = Point(Input::ALL.map(|input| {
            let cell = self
                .file
                .as_ref()
                .and_then(|file| file.typed[index][input].as_deref());
            cell.or(flags[input]).unwrap_or(&rounded[input as usize])
        }));
        let mut cells = Vec::from_iter(self.inputs.iter().map(|input| point[*input].to_owned()));
        let (nu, speed) = (point[Input::Nu], point[Input::Speed]);
        for &kernel in &self.kernels {
            let value = to_digits(
                self.model,
                nu,
                speed,
                kernel,
                &kernel.arguments_at(&point),
                digits,
            );
            let [re, im] = value.map_err(self.at(index))?.unwrap_or_default();
            cells.push(re);
            cells.extend(kernel.is_complex().then_some(im));
        }
        Ok(cells)
    }

    fn at(&self, index: usize) -> impl Fn(kernel::Error) -> RowError {
        move |error| {
            let message = match &self.file {
                Some(PointsFile { path, lines, .. }) => {
                    FileError::at(path, format_args!("line {}", lines[index]), &error).to_string()
                }
                None => format!("at {}: {error}", (self.point)(index).describe(&self.inputs)),
            };
            RowError(error, message)
        }
    }
}
