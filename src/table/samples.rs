//! One file of a traced front: a table of samples, or a matrix.

use std::fmt;
use std::path::Path;

use super::error::FileError;
use super::matrix::{Matrix, Use, VALUE_LIMIT};
use super::named::{Column, Header, Table};
use super::npy;
use super::text::{read_data, text_of};
use super::units::Unit;

pub(crate) enum Samples {
    Matrix(Matrix),
    List(List),
}

/// The rows of a table.
#[derive(Default)]
pub(crate) struct List {
    /// z, t and the value. t is NaN if the table has no times.
    pub(crate) samples: Vec<[f64; 3]>,
    pub(crate) lines: Vec<usize>,
    /// Of z, t and the value.
    pub(crate) units: [Option<Unit>; 3],
    /// Whether the values are headed `x`.
    pub(crate) is_absolute: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Field {
    Z,
    T,
    F,
    /// Stands in for T.
    Frame,
    /// Stands in for F.
    X,
}

impl fmt::Display for Field {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(["z", "t", "f", "frame", "x"][*self as usize])
    }
}

impl Column for Field {
    const EXPECTED: &str = "z, t or f";

    fn recognise(spelling: &str) -> Option<Self> {
        match spelling {
            "z" => Some(Self::Z),
            "t" | "time" | "timestamp" => Some(Self::T),
            "f" | "front" => Some(Self::F),
            "frame" | "frameno" | "framenumber" | "slice" => Some(Self::Frame),
            "x" => Some(Self::X),
            _ => None,
        }
    }
}

impl Samples {
    /// Reads a table with columns `z,t,f`, or a matrix. The file of one frame needs no times.
    pub(crate) fn read(path: &Path, usage: Use, is_one_frame: bool) -> Result<Self, FileError> {
        let bytes = read_data(path, usage)?;
        let matrix = if npy::is_array(&bytes) {
            Matrix::from_array(path, &bytes, usage)?
        } else {
            let text = text_of(path, bytes)?;
            match Header::find(&text).filter(|header| header.is_certain(3)) {
                Some(header) => {
                    let rows = text.bytes().filter(|byte| *byte == b'\n').count();
                    // The list, and its sorting into frames.
                    let admitted = usage.admit(rows, 32.0 * rows as f64);
                    admitted.map_err(|cause| FileError::new(path, cause))?;
                    let table = Table::new(path, text, header)?;
                    return list(&table, usage, is_one_frame, rows).map(Self::List);
                }
                None => Matrix::from_text(path, &text, usage)?,
            }
        };
        if matrix.is_table_of_samples() {
            let doubt = "its three columns look like z, t and f, not like a matrix of three positions; save it as CSV with a header that gives their order, such as `z,t,f`";
            return Err(FileError::new(path, doubt));
        }
        Ok(Self::Matrix(matrix))
    }
}

fn list(
    table: &Table<Field>,
    usage: Use,
    is_one_frame: bool,
    rows: usize,
) -> Result<List, FileError> {
    let either = |fields: [Field; 2]| fields.into_iter().find(|field| table.has(*field));
    let missing = |name: Field| {
        table.error(format_args!(
            "the column `{name}` is missing: a table of samples needs z, t (or frame) and f (or x)"
        ))
    };
    let time = either([Field::T, Field::Frame]);
    let value = either([Field::F, Field::X]).ok_or_else(|| missing(Field::F))?;
    if !table.has(Field::Z) {
        return Err(missing(Field::Z));
    } else if time.is_none() && !is_one_frame {
        return Err(missing(Field::T));
    }
    let time_unit = match time {
        Some(Field::Frame) => Some(Unit::CAMERA[1]),
        _ => table.unit(Field::T),
    };
    let mut list = List {
        samples: Vec::with_capacity(rows),
        lines: Vec::with_capacity(rows),
        units: [table.unit(Field::Z), time_unit, table.unit(value)],
        is_absolute: value == Field::X,
    };
    table.for_each_row(|row| {
        if list.lines.len() == VALUE_LIMIT {
            return Err(row.error(format_args!("more than the limit of {VALUE_LIMIT} samples")));
        }
        let z = row.real_or_gap(Field::Z, usage.gaps)?;
        let t = time.map_or(Ok(f64::NAN), |time| row.real(time))?;
        let value = row.real_or_gap(value, usage.gaps)?;
        // A point that was not found may have no z either.
        if !(z.is_nan() && value.is_nan()) {
            list.samples.push([row.real(Field::Z)?, t, value]);
            list.lines.push(row.line());
        }
        Ok(())
    })?;
    Ok(list)
}
