//! Tables of numbers, written row by row as CSV or `.npy`.

use std::io::{self, Write};
use std::path::Path;

use super::atomic::AtomicFile;
use super::error::FileError;
use super::npy;
use super::number::Shortest;

const ENDINGS: [&str; 5] = ["csv", "txt", "dat", "out", "npy"];

/// Writes numbers that round-trip, and refuses any that is not finite.
///
/// A file appears only at [`finish`](Self::finish). It is `.npy` if its name ends so, or else CSV.
pub(crate) struct TableWriter<'a> {
    sink: Sink<'a>,
    columns: usize,
    /// The rows that a `.npy` header has promised, or nothing for CSV.
    array_rows: Option<usize>,
    rows_written: usize,
    bytes: Vec<u8>,
}

enum Sink<'a> {
    Stream(&'a mut dyn Write),
    File(AtomicFile),
}

impl<'a> TableWriter<'a> {
    /// CSV on a stream such as standard output. The header goes out with the first row.
    pub(crate) fn to_stream(stream: &'a mut dyn Write, header: &[impl AsRef<str>]) -> Self {
        Self {
            sink: Sink::Stream(stream),
            columns: header.len(),
            array_rows: None,
            rows_written: 0,
            bytes: csv_line(header),
        }
    }

    /// A table of exactly `rows` rows. As `.npy` it is a matrix with the header's columns.
    pub(crate) fn create(path: &Path, header: &[&str], rows: usize) -> Result<Self, FileError> {
        let mut writer = Self::create_matrix(path, rows, header.len())?;
        if writer.array_rows.is_none() {
            writer.bytes = csv_line(header);
        }
        Ok(writer)
    }

    /// A matrix with no header, as [`Matrix`](super::Matrix) and [`Samples`](super::Samples) read.
    pub(crate) fn create_matrix(path: &Path, rows: usize, width: usize) -> Result<Self, FileError> {
        let ending = path.extension().map(|ending| ending.to_ascii_lowercase());
        if ending.is_some_and(|ending| !ENDINGS.iter().any(|known| ending == *known)) {
            let cause = "no format has that ending; give a name that ends in .csv (or .txt or .dat) for CSV, or in .npy for NumPy";
            return Err(FileError::new(path, cause));
        }
        let array_rows = names_an_array(path).then_some(rows);
        Ok(Self {
            sink: Sink::File(AtomicFile::create(path)?),
            columns: width,
            array_rows,
            rows_written: 0,
            bytes: array_rows.map_or(Vec::new(), |rows| npy::header(rows, width)),
        })
    }

    /// Takes `f64`s, or `Option<f64>`s whose `None` is an empty cell of CSV.
    pub(crate) fn row(&mut self, cells: &[impl Copy + Into<Option<f64>>]) -> io::Result<()> {
        debug_assert_eq!(cells.len(), self.columns);
        self.rows_written += 1;
        let mut buffer = zmij::Buffer::new();
        for (column, cell) in (1..).zip(cells) {
            match ((*cell).into(), self.array_rows) {
                (Some(value), Some(_)) if value.is_finite() => {
                    self.bytes.extend(value.to_le_bytes())
                }
                (Some(value), None) if value.is_finite() => self
                    .bytes
                    .extend_from_slice(Shortest(value).spell(&mut buffer).as_bytes()),
                (None, None) => {}
                _ => {
                    return Err(io::Error::other(format!(
                        "row {}, column {column} is not a finite number",
                        self.rows_written
                    )));
                }
            }
            if self.array_rows.is_none() {
                self.bytes
                    .push(if column < cells.len() { b',' } else { b'\n' });
            }
        }
        self.send()
    }

    /// A row of CSV whose numbers are already spelled, or left empty.
    pub(crate) fn spelled_row(&mut self, cells: &[String]) -> io::Result<()> {
        debug_assert!(cells.len() == self.columns && self.array_rows.is_none());
        self.rows_written += 1;
        self.bytes.extend(csv_line(cells));
        self.send()
    }

    /// Empties a stream's buffer, so that no half of a line is left under a progress bar.
    pub(crate) fn flush(&mut self) -> io::Result<()> {
        match &mut self.sink {
            Sink::Stream(stream) => stream.flush(),
            Sink::File(_) => Ok(()),
        }
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        if let Some(rows) = self.array_rows.filter(|rows| *rows != self.rows_written) {
            return Err(io::Error::other(format!(
                "an array of {rows} rows was given {}",
                self.rows_written
            )));
        }
        self.send()?;
        match self.sink {
            Sink::Stream(stream) => stream.flush(),
            Sink::File(file) => file.finish().map_err(io::Error::other),
        }
    }

    fn send(&mut self) -> io::Result<()> {
        match &mut self.sink {
            Sink::Stream(stream) => stream.write_all(&self.bytes)?,
            Sink::File(file) => file.write_all(&self.bytes)?,
        }
        self.bytes.clear();
        Ok(())
    }
}

/// Whether a file of this name is written as `.npy`.
pub(crate) fn names_an_array(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("npy"))
}

fn csv_line(cells: &[impl AsRef<str>]) -> Vec<u8> {
    let names: Vec<&str> = cells.iter().map(AsRef::as_ref).collect();
    (names.join(",") + "\n").into_bytes()
}
