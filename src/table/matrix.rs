//! Matrices of numbers, from text or `.npy`.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::axis::Axis;
use super::cells::{Lines, check_row};
use super::error::FileError;
use super::labels::Frame;
use super::npy;
use super::number::{DecimalMark, Gaps, Shortest, rounded};
use super::text::{read_data, text_of};

/// The most values that a matrix or a sampled history may hold: 800 MB of them.
pub(crate) const VALUE_LIMIT: usize = 100_000_000;

/// What the reader of a file needs to know about its use.
#[derive(Clone, Copy)]
pub(crate) struct Use {
    pub(crate) gaps: Gaps,
    /// The memory that the job will take for each value, so that it can be refused before it is read.
    pub(crate) bytes_per_value: f64,
}

impl Use {
    pub(super) const PLAIN: Self = Self {
        gaps: Gaps::Refused(""),
        bytes_per_value: 16.0,
    };

    pub(super) fn admit(self, values: usize, more_bytes: f64) -> Result<(), String> {
        let needed = values as f64 * self.bytes_per_value + more_bytes;
        crate::memory::require(needed).map_err(|shortfall| {
            format!(
                "with {values} values, the job {shortfall}; thin the data, or take a part at a time"
            )
        })
    }
}

/// At least one row and one column of numbers, which remember their place in the file.
///
/// They are finite, but for NaN in the gaps where those are allowed.
#[derive(Debug)]
pub(crate) struct Matrix {
    path: PathBuf,
    columns: usize,
    values: Vec<f64>,
    /// The line of each row, or nothing for an array.
    lines: Vec<usize>,
    /// The cells of a line that come before its values.
    indent: usize,
    notes: Vec<String>,
}

impl Matrix {
    /// Reads text or `.npy`, whichever the file holds. An array of one dimension is one row.
    pub(crate) fn read(path: &Path) -> Result<Self, FileError> {
        Self::read_for(path, Use::PLAIN)
    }

    pub(crate) fn read_for(path: &Path, usage: Use) -> Result<Self, FileError> {
        let bytes = read_data(path, usage)?;
        if npy::is_array(&bytes) {
            Self::from_array(path, &bytes, usage)
        } else {
            Self::from_text(path, &text_of(path, bytes)?, usage)
        }
    }

    fn new(path: &Path, columns: usize, values: Vec<f64>) -> Self {
        Self {
            path: path.to_owned(),
            columns,
            values,
            lines: Vec::new(),
            indent: 0,
            notes: Vec::new(),
        }
    }

    pub(super) fn from_array(path: &Path, bytes: &[u8], usage: Use) -> Result<Self, FileError> {
        let (columns, values) = npy::decode(bytes).map_err(|cause| FileError::new(path, cause))?;
        let matrix = Self::new(path, columns, values);
        matrix.require(|value| !value.is_infinite(), "is not a finite number")?;
        if let Gaps::Refused(remedy) = usage.gaps {
            matrix.require(f64::is_finite, &format!("is not a finite number{remedy}"))?;
        }
        Ok(matrix)
    }

    pub(super) fn from_text(path: &Path, text: &str, usage: Use) -> Result<Self, FileError> {
        let on_line = |line: usize, cause: String| FileError::on_line(path, line, cause);
        let Some(frame) = Frame::find(text).map_err(|(line, doubt)| on_line(line, doubt))? else {
            return Err(match text.trim() {
                "" => FileError::new(path, "the file is empty"),
                _ => FileError::new(path, "no row of numbers was found"),
            });
        };
        let Frame {
            first,
            separator,
            columns,
            ..
        } = frame;
        let rows = Lines::data_from(text, first.number);
        let mark = DecimalMark::of_file(
            text,
            separator,
            rows.clone().flat_map(|line| separator.cells(line.text)),
        );
        let size = rows.clone().count().saturating_mul(columns.len());
        if size > VALUE_LIMIT {
            return Err(FileError::new(
                path,
                format_args!("more than the limit of {VALUE_LIMIT} values"),
            ));
        }
        // A wide first row above short ones is a fault of shape, which reading will name.
        let size = size.min(text.len());
        usage
            .admit(size, 0.0)
            .map_err(|cause| FileError::new(path, cause))?;

        let mut matrix = Self::new(path, columns.len(), Vec::with_capacity(size));
        (matrix.indent, matrix.notes) = (columns.start, frame.notes);
        let (mut cells, model) = (Vec::new(), format!("line {}", first.number));
        let (mut labels, mut bare_lines) = (Vec::new(), Vec::new());
        let all = Lines::new(text).with_bare_separators();
        let mut rows = rows.peekable();
        for line in all.filter(|line| line.number >= first.number && !line.is_comment) {
            separator.split(line.text, &mut cells);
            if rows.next_if(|row| row.number == line.number).is_none() {
                // A spreadsheet saves a lost frame so. It is padding if no row follows it.
                bare_lines.extend((cells.len() >= columns.end.max(2)).then_some(line.number));
                continue;
            }
            for line in bare_lines.drain(..).filter(|_| !frame.has_labels) {
                matrix.add_gap(line, "a row with no values", usage.gaps)?;
            }
            let ending = rows.peek().is_none().then_some(text);
            check_row(&cells, (columns.end, &model), ending, separator)
                .map_err(|cause| on_line(line.number, cause))?;
            labels.extend(cells[0].parse::<f64>().ok().filter(|_| frame.has_labels));
            matrix.lines.push(line.number);
            for cell in &cells[columns.clone()] {
                let value = usage.gaps.read(cell, mark);
                let value = value.map_err(|cause| matrix.error_at(matrix.values.len(), cause))?;
                matrix
                    .values
                    .push(frame.factor.map_or(value, |by| rounded(value * by, 15).0));
            }
        }
        matrix.require(|value| !value.is_infinite(), "is not a finite number")?;
        matrix.spaced_as(&labels, usage.gaps)
    }

    fn add_gap(&mut self, line: usize, sign: &str, gaps: Gaps) -> Result<(), FileError> {
        if let Gaps::Refused(remedy) = gaps {
            return Err(FileError::on_line(
                &self.path,
                line,
                format_args!("{sign}, which is a gap{remedy}"),
            ));
        }
        self.lines.push(line);
        self.values
            .resize(self.values.len() + self.columns, f64::NAN);
        Ok(())
    }

    /// With a gap for each row that rising `labels` skip.
    fn spaced_as(mut self, labels: &[f64], gaps: Gaps) -> Result<Self, FileError> {
        if labels.len() < self.rows() || !labels.is_sorted_by(|a, b| a < b) {
            return Ok(self);
        }
        let Some(axis) = Axis::lattice(labels) else {
            let cause = "the row labels are not evenly spaced, but a matrix's rows must be; if they are times, save a table with columns z,t,f";
            return Err(FileError::new(&self.path, cause));
        };
        let (values, lines) = (
            std::mem::take(&mut self.values),
            std::mem::take(&mut self.lines),
        );
        for ((row, line), label) in values.chunks(self.columns).zip(lines).zip(labels) {
            while (self.lines.len() as f64) < axis.steps_to(*label).round() {
                self.add_gap(line, "the row labels skip a row before this one", gaps)?;
            }
            self.lines.push(line);
            self.values.extend(row);
        }
        Ok(self)
    }

    pub(crate) fn rows(&self) -> usize {
        self.values.len() / self.columns
    }

    pub(crate) fn columns(&self) -> usize {
        self.columns
    }

    /// What in the file was left out or changed. The user must be told.
    pub(crate) fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Row after row.
    pub(crate) fn into_values(self) -> Vec<f64> {
        self.values
    }

    /// Whether this is surely a table of two coordinates and a value, which has lost its header.
    ///
    /// One of the first two columns then holds still while the other rises, and moves when that starts again.
    pub(super) fn is_table_of_samples(&self) -> bool {
        let (rows, _) = self.values.as_chunks::<3>();
        let is_listed = |[slow, fast]: [usize; 2]| {
            let runs: Vec<_> = rows.chunk_by(|a, b| a[slow] == b[slow]).collect();
            let rises =
                |run: &&[[f64; 3]]| run.len() > 1 && run.is_sorted_by(|a, b| a[fast] < b[fast]);
            let restarts =
                |pair: &[&[[f64; 3]]]| pair[1][0][fast] < pair[0][pair[0].len() - 1][fast];
            rows.len() >= 6 && runs.iter().all(rises) && runs.windows(2).all(restarts)
        };
        self.columns == 3 && [[0, 1], [1, 0]].into_iter().any(is_listed)
    }

    /// Names the place of the first value that is not `valid`: `file: place: value complaint`.
    pub(crate) fn require(
        &self,
        valid: impl Fn(f64) -> bool,
        complaint: &str,
    ) -> Result<(), FileError> {
        let Some(index) = self.values.iter().position(|value| !valid(*value)) else {
            return Ok(());
        };
        let value = Shortest(self.values[index]);
        Err(self.error_at(index, format_args!("{value} {complaint}")))
    }

    fn error_at(&self, index: usize, cause: impl Display) -> FileError {
        let (row, column) = (index / self.columns, index % self.columns);
        let place = match self.lines.get(row) {
            Some(line) => format!("line {line}, column {}", self.indent + column + 1),
            None => format!(
                "row {}, column {} (index [{row}, {column}])",
                row + 1,
                column + 1
            ),
        };
        FileError::at(&self.path, place, cause)
    }
}
