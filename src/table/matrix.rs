//! Matrices of finite numbers, from text or `.npy`.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::cells::{Line, Lines, PREAMBLE_LIMIT, Separator, check_row};
use super::error::{FileError, Quoted};
use super::heading::{headings, spellings};
use super::npy;
use super::number::{self, DecimalMark, is_numeric, is_placeholder};
use super::text::{read_data, text_of};

/// The most values that a matrix or a sampled history may hold: 800 MB of them.
pub(crate) const VALUE_LIMIT: usize = 100_000_000;

/// At least one row and one column of finite numbers, which remember their place in the file.
#[derive(Debug)]
pub(crate) struct Matrix {
    path: PathBuf,
    columns: usize,
    values: Vec<f64>,
    /// The line of each row, or nothing for an array.
    lines: Vec<usize>,
}

impl Matrix {
    /// Reads text or `.npy`, whichever the file holds. An array of one dimension is one row.
    pub(crate) fn read(path: &Path) -> Result<Self, FileError> {
        let bytes = read_data(path)?;
        if npy::is_array(&bytes) {
            Self::from_array(path, &bytes)
        } else {
            Self::from_text(path, &text_of(path, bytes)?)
        }
    }

    pub(super) fn from_array(path: &Path, bytes: &[u8]) -> Result<Self, FileError> {
        let (columns, values) = npy::decode(bytes).map_err(|cause| FileError::new(path, cause))?;
        let matrix = Self {
            path: path.to_owned(),
            columns,
            values,
            lines: Vec::new(),
        };
        matrix.require(f64::is_finite, "is not a finite number")?;
        Ok(matrix)
    }

    pub(super) fn from_text(path: &Path, text: &str) -> Result<Self, FileError> {
        let Some((first, separator)) = first_row(text) else {
            return Err(match text.trim() {
                "" => FileError::new(path, "the file is empty"),
                _ => FileError::new(path, "no row of numbers was found"),
            });
        };
        let rows = Lines::data_from(text, first.number);
        let at_line = |line: Line, cause: &str| FileError::on_line(path, line.number, cause);
        if has_numbered_columns(rows.clone(), separator) {
            return Err(at_line(
                first,
                "0, 1, 2, … may be column labels or data; delete the line (pandas: header=False, index=False), or write 0.0",
            ));
        }
        let mark = DecimalMark::of_file(
            text,
            separator,
            rows.clone().flat_map(|line| separator.cells(line.text)),
        );
        let columns = separator.cells(first.text).len();
        if let Some(labels) = Lines::data_from(text, 0)
            .take_while(|line| line.number < first.number)
            .last()
            && let Some(cause) = coordinate_column(labels, separator, columns)
        {
            return Err(at_line(labels, &cause));
        }
        let mut matrix = Self {
            path: path.to_owned(),
            columns,
            values: Vec::new(),
            lines: Vec::new(),
        };
        let (mut cells, model) = (Vec::new(), format!("line {}", first.number));
        let mut rows = rows.peekable();
        while let Some(line) = rows.next() {
            separator.split(line.text, &mut cells);
            let ending = rows.peek().is_none().then_some(text);
            check_row(&cells, (columns, &model), ending, separator)
                .map_err(|cause| at_line(line, &cause))?;
            if matrix.values.len() + columns > VALUE_LIMIT {
                let cause = format!("more than the limit of {VALUE_LIMIT} values");
                return Err(at_line(line, &cause));
            }
            matrix.lines.push(line.number);
            for cell in &cells[..columns] {
                let value = number::finite(cell, mark)
                    .map_err(|cause| matrix.error_at(matrix.values.len(), cause))?;
                matrix.values.push(value);
            }
        }
        Ok(matrix)
    }

    pub(crate) fn rows(&self) -> usize {
        self.values.len() / self.columns
    }

    pub(crate) fn columns(&self) -> usize {
        self.columns
    }

    /// Row after row.
    pub(crate) fn into_values(self) -> Vec<f64> {
        self.values
    }

    /// Names the place of the first value that is not `valid`: `file: place: value complaint`.
    pub(crate) fn require(
        &self,
        valid: impl Fn(f64) -> bool,
        complaint: &str,
    ) -> Result<(), FileError> {
        match self.values.iter().position(|value| !valid(*value)) {
            Some(index) => Err(self.error_at(
                index,
                format_args!("{} {complaint}", number::Shortest(self.values[index])),
            )),
            None => Ok(()),
        }
    }

    fn error_at(&self, index: usize, cause: impl Display) -> FileError {
        let (row, column) = (index / self.columns, index % self.columns);
        let place = match self.lines.get(row) {
            Some(line) => format!("line {line}, column {}", column + 1),
            None => format!(
                "row {}, column {} (index [{row}, {column}])",
                row + 1,
                column + 1
            ),
        };
        FileError::at(&self.path, place, cause)
    }
}

/// The first line that is mostly numbers, and the separator that makes it most so.
///
/// If there is none, a line of misspelled numbers will do: reading it names the fault.
fn first_row(text: &str) -> Option<(Line<'_>, Separator)> {
    let lines: Vec<Line> = Lines::data_from(text, 0).take(PREAMBLE_LIMIT).collect();
    let first_where = |counts: fn(&str) -> bool| {
        lines.iter().enumerate().find_map(|(index, line)| {
            let shares = Separator::ALL.map(|separator| {
                let cells = separator.cells(line.text);
                (
                    cells.iter().filter(|cell| counts(cell)).count() as f64
                        / cells.len().max(1) as f64,
                    separator,
                )
            });
            let (share, separator) = shares
                .into_iter()
                .reduce(|best, next| if next.0 > best.0 { next } else { best })?;
            (share > 0.5).then_some((index, separator))
        })
    };
    let (index, separator) = first_where(is_numeric).or_else(|| first_where(is_meant_as_value))?;
    // A damaged row must be reported, not passed over as a title.
    let width = separator.cells(lines[index].text).len();
    let is_damaged_row = |line: &&Line| {
        let cells = separator.cells(line.text);
        cells.len() == width && cells.into_iter().any(is_meant_as_value)
    };
    let damaged = lines[..index]
        .iter()
        .rev()
        .take_while(is_damaged_row)
        .count();
    Some((lines[index - damaged], separator))
}

fn is_meant_as_value(cell: &str) -> bool {
    is_numeric(cell)
        || is_placeholder(cell)
        || cell
            .trim_start_matches(['(', '+', '-', '.'])
            .starts_with(|c: char| c.is_ascii_digit())
}

/// Says so if the labels above the matrix show that one of its columns is not data.
fn coordinate_column(labels: Line, separator: Separator, columns: usize) -> Option<String> {
    let labels = Some(headings(labels.text, separator)).filter(|labels| labels.len() == columns)?;
    let label = labels
        .iter()
        .find(|label| matches!(&*spellings(label)[1], "x" | "z" | "t" | "time"))?;
    Some(format!(
        "the column {} looks like a coordinate, but a matrix holds values only; remove that column, or this line if it is a title",
        Quoted(label)
    ))
}

/// Whether the first row is `0,1,2,…` above decimals, as pandas labels columns.
fn has_numbered_columns<'a>(
    mut rows: impl Iterator<Item = Line<'a>>,
    separator: Separator,
) -> bool {
    let labels = rows
        .next()
        .map(|line| separator.cells(line.text))
        .unwrap_or_default();
    let labels = labels.strip_prefix(&[""]).unwrap_or(&labels);
    labels.len() > 2
        && labels
            .iter()
            .enumerate()
            .all(|(index, label)| label.parse() == Ok(index))
        && rows.next().is_some_and(|line| {
            separator
                .cells(line.text)
                .iter()
                .skip(1)
                .all(|cell| cell.parse::<i64>().is_err())
        })
}
