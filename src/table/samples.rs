//! A front's history f(z, t), sampled on an even grid.

use std::fmt;
use std::path::Path;

use super::axis::{Axis, Uneven};
use super::error::FileError;
use super::matrix::{Matrix, VALUE_LIMIT};
use super::named::{Column, Header, Table};
use super::npy;
use super::number::Shortest;
use super::text::{read_data, text_of};

/// Finite values of f at every point of a grid.
#[derive(Debug, PartialEq)]
pub(crate) struct Samples {
    pub(crate) z: Axis,
    /// With one time, its step is `dt` if that was given, or else 1.
    pub(crate) t: Axis,
    /// One row of `z.len()` values for each time.
    pub(crate) values: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Field {
    Z,
    T,
    F,
}

impl fmt::Display for Field {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(["z", "t", "f"][*self as usize])
    }
}

impl Column for Field {
    const EXPECTED: &str = "z, t or f";

    fn recognise(spelling: &str) -> Option<Self> {
        match spelling {
            "z" => Some(Self::Z),
            "t" | "time" => Some(Self::T),
            "f" | "front" => Some(Self::F),
            _ => None,
        }
    }
}

/// A row of a `z,t,f` table.
struct Sample {
    position: [f64; 2],
    value: f64,
    line: usize,
}

impl Samples {
    /// Reads a table with columns `z,t,f` in any row order, or a matrix with one row per time.
    ///
    /// `dz` and `dt` are the flags of those names. A matrix needs them, and starts at z = t = 0. A
    /// table does not, and must agree with any that is given.
    pub(crate) fn read(path: &Path, dz: Option<f64>, dt: Option<f64>) -> Result<Self, FileError> {
        for (flag, step) in [("--dz", dz), ("--dt", dt)] {
            if let Some(step) = step.filter(|step| !(step.is_normal() && *step > 0.0)) {
                return Err(FileError::new(
                    path,
                    format_args!("{flag} must be positive, not {}", Shortest(step)),
                ));
            }
        }
        let bytes = read_data(path)?;
        let matrix = if npy::is_array(&bytes) {
            Matrix::from_array(path, &bytes)?
        } else {
            let text = text_of(path, bytes)?;
            match Header::find(&text).filter(|header| header.is_certain(3)) {
                Some(header) => {
                    return Self::from_rows(path, rows(Table::new(path, text, header)?)?, [dz, dt]);
                }
                None => Matrix::from_text(path, &text)?,
            }
        };
        let axis = |flag: &str, step: Option<f64>, count: usize| match step {
            Some(step) if (step * count as f64).is_finite() => Ok(Axis::from_zero(step, count)),
            Some(_) => Err(FileError::new(
                path,
                format_args!("{flag} is too large for {count} samples"),
            )),
            None if count == 1 => Ok(Axis::from_zero(1.0, count)),
            None => Err(FileError::new(
                path,
                format_args!(
                    "with no `z,t,f` header this is a matrix of {} times × {} positions, which needs --dz and --dt; {flag} is missing",
                    matrix.rows(),
                    matrix.columns()
                ),
            )),
        };
        Ok(Self {
            z: axis("--dz", dz, matrix.columns())?,
            t: axis("--dt", dt, matrix.rows())?,
            values: matrix.into_values(),
        })
    }

    fn from_rows(
        path: &Path,
        rows: Vec<Sample>,
        steps: [Option<f64>; 2],
    ) -> Result<Self, FileError> {
        let [z, t] =
            [Field::Z, Field::T].map(|field| axis(path, &rows, field, steps[field as usize]));
        let (z, t) = (z?, t?);
        let (columns, times) = (z.len(), t.len());
        let index_of = |sample: &Sample| {
            t.index_of(sample.position[1]) * columns + z.index_of(sample.position[0])
        };
        let point = |index: usize| {
            format!(
                "z = {}, t = {}",
                Shortest(z.coordinates()[index % columns]),
                Shortest(t.coordinates()[index / columns])
            )
        };
        // Scattered points can span a grid far larger than the file. Its first gap lies within this.
        let size = columns.saturating_mul(times);
        let mut values = vec![f64::NAN; size.min(rows.len() + 1)];
        for sample in &rows {
            let index = index_of(sample);
            match values.get_mut(index) {
                Some(value) if value.is_nan() => *value = sample.value,
                Some(_) => {
                    let first = rows
                        .iter()
                        .find(|earlier| index_of(earlier) == index)
                        .map_or(0, |earlier| earlier.line);
                    let cause = format_args!(
                        "the sample at {} is repeated: it is also on line {first}",
                        point(index)
                    );
                    return Err(FileError::on_line(path, sample.line, cause));
                }
                None => {}
            }
        }
        if let Some(gap) = values.iter().position(|value| value.is_nan()) {
            let hint = super::cells::truncation_hint(gap == rows.len());
            let cause = format_args!(
                "the sample at {} is missing: {} rows do not fill a grid of {columns} positions × {times} times{hint}",
                point(gap),
                rows.len()
            );
            return Err(FileError::new(path, cause));
        }
        Ok(Self { z, t, values })
    }
}

fn rows(table: Table<Field>) -> Result<Vec<Sample>, FileError> {
    if let Some(absent) = [Field::Z, Field::T, Field::F]
        .into_iter()
        .find(|field| !table.has(*field))
    {
        return Err(table.error(format_args!(
            "the column `{absent}` is missing: a table of samples needs z, t and f"
        )));
    }
    if let (Some(z), Some(f)) = (
        table.unit_of_length(Field::Z),
        table.unit_of_length(Field::F),
    ) && z != f
    {
        return Err(table.error(format_args!(
            "z is in {z} but f is in {f}; G depends on the slope, so give both in one unit"
        )));
    }
    let mut rows = Vec::new();
    table.for_each_row(|row| {
        if rows.len() == VALUE_LIMIT {
            return Err(row.error(format_args!("more than the limit of {VALUE_LIMIT} samples")));
        }
        rows.push(Sample {
            position: [row.real(Field::Z)?, row.real(Field::T)?],
            value: row.real(Field::F)?,
            line: row.line(),
        });
        Ok(())
    })?;
    Ok(rows)
}

fn axis(path: &Path, rows: &[Sample], field: Field, step: Option<f64>) -> Result<Axis, FileError> {
    let coordinate = |sample: &Sample| sample.position[field as usize];
    let mut axis = Axis::through(rows.iter().map(coordinate), 1.0).map_err(|Uneven { neighbours, usual_step }| {
        let [before, after] = neighbours.map(|value| {
            let line = rows.iter().find(|sample| coordinate(sample) == value).map_or(0, |sample| sample.line);
            format!("{field} = {} (line {line})", Shortest(value))
        });
        let steps = (neighbours[1] - neighbours[0]) / usual_step;
        let hint = if steps > 1.5 && (steps - steps.round()).abs() < 0.05 { "; the samples between them are missing" } else { "" };
        FileError::new(path, format_args!("uneven spacing in {field}: {before} is followed by {after}, but the usual step is {}{hint}", Shortest(usual_step)))
    })?;
    if let Some(step) = step {
        axis.adopt_step(step).map_err(|found| {
            FileError::new(
                path,
                format_args!(
                    "--d{field} is {}, but the step in the column `{field}` is {found}",
                    Shortest(step)
                ),
            )
        })?;
    }
    Ok(axis)
}
