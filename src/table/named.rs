//! Tables whose columns are found by name.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use num_complex::Complex64;

use super::cells::{Line, Lines, PREAMBLE_LIMIT, Separator, check_row, spans};
use super::error::{FileError, Quoted};
use super::heading::{headings, is_unit, spellings, unit_in};
use super::matrix::Use;
use super::number::{self, DecimalMark, Gaps, is_numeric, is_placeholder};
use super::text::{read_data, text_of};
use super::units::Unit;

/// The columns that a reader knows. `Display` gives each one's proper heading.
pub(crate) trait Column: Copy + Eq + Display {
    /// The headings to suggest when a file has none that is known.
    const EXPECTED: &str;

    /// The column that a heading means. The heading comes as lower-case letters and digits.
    fn recognise(spelling: &str) -> Option<Self>;
}

/// A file with a header, whose rows are parsed as they are visited.
pub(crate) struct Table<C> {
    path: PathBuf,
    text: String,
    header: Header<C>,
    mark: DecimalMark,
}

/// A line that may be the header, and the layout that follows from it.
pub(super) struct Header<C> {
    line: usize,
    is_comment: bool,
    headings: Vec<String>,
    /// The rows of units or of longer names below the headings.
    subheadings: Vec<Vec<String>>,
    known: Vec<(C, usize)>,
    /// Of the rows: `numpy.savetxt` lets it differ from the header's.
    separator: Separator,
    first_row: usize,
    /// Whether the next line has as many cells, with a number under a known heading.
    fits: bool,
}

impl<C: Column> Header<C> {
    /// Tells the header from the titles and comments around it.
    pub(super) fn find(text: &str) -> Option<Self> {
        let mut best: Option<Self> = None;
        let mut lines = Lines::new(text);
        for _ in 0..PREAMBLE_LIMIT {
            let Some(line) = lines.next() else { break };
            if best
                .as_ref()
                .is_some_and(|best| best.fits && line.number >= best.first_row)
            {
                break;
            }
            if !line.is_comment && is_plainly_data(line) {
                break;
            }
            for separator in Separator::ALL {
                if let Some(candidate) = Self::at(line, separator, lines.clone())
                    && best
                        .as_ref()
                        .is_none_or(|best| candidate.merit() > best.merit())
                {
                    best = Some(candidate);
                }
            }
        }
        best
    }

    fn merit(&self) -> impl Ord {
        (self.fits, self.known.len(), !self.is_comment, self.line)
    }

    fn at(line: Line, separator: Separator, below: Lines) -> Option<Self> {
        let headings = headings(line.text, separator);
        let recognise = |heading: &String| {
            spellings(heading)
                .iter()
                .find_map(|spelling| C::recognise(spelling))
        };
        let known: Vec<_> = headings
            .iter()
            .enumerate()
            .filter_map(|(index, heading)| Some((recognise(heading)?, index)))
            .collect();
        // `V = 0.5` is a note, not a header.
        if headings.iter().filter(|cell| is_numeric(cell)).count() >= known.len() {
            return None;
        }
        let mut header = Self {
            line: line.number,
            is_comment: line.is_comment,
            headings,
            subheadings: Vec::new(),
            known,
            separator,
            first_row: usize::MAX,
            fits: false,
        };
        let mut rows = below.take(PREAMBLE_LIMIT).filter(|row| !row.is_comment);
        while let Some(row) = rows.next() {
            let cells = separator.cells(row.text);
            if header.is_subheading(&cells) {
                header
                    .subheadings
                    .push(cells.into_iter().map(str::to_owned).collect());
                continue;
            }
            let separators = || [separator].into_iter().chain(Separator::ALL);
            let mut fitting = separators().find(|separator| header.fits_row(row, *separator));
            if fitting.is_none() && header.is_short_of_names(row, rows.next()) {
                header.headings.insert(0, String::new());
                header.known.iter_mut().for_each(|(_, index)| *index += 1);
                fitting = separators().find(|separator| header.fits_row(row, *separator));
            }
            (header.first_row, header.fits, header.separator) =
                (row.number, fitting.is_some(), fitting.unwrap_or(separator));
            break;
        }
        Some(header)
    }

    /// Whether a row below the headings holds their units, or longer names, as Origin and LabVIEW save.
    fn is_subheading(&self, cells: &[&str]) -> bool {
        const MOST: usize = 3;
        let is_name = |cell: &str| cell.starts_with(char::is_alphabetic) && !is_placeholder(cell);
        let known = || self.known_cells(cells.to_vec());
        let are_names =
            !self.is_comment && cells.len() == self.headings.len() && known().all(is_name);
        self.subheadings.len() < MOST
            && !cells.iter().any(|cell| is_numeric(cell))
            && (are_names || known().all(is_unit))
    }

    /// Whether each row starts with a name that has no heading, as R's `write.table` saves them.
    fn is_short_of_names(&self, row: Line, next: Option<Line>) -> bool {
        let name = |row: Line| {
            self.separator
                .cells(row.text)
                .first()
                .map(|cell| cell.parse::<u32>())
        };
        let is_quoted = row.text.starts_with('"') && !row.text.ends_with('"');
        // Under commas, 1 and 2 may be the whole parts of numbers with decimal commas.
        let is_counted = self.separator != Separator::Comma
            && name(row) == Some(Ok(1))
            && next.and_then(name) == Some(Ok(2));
        !self.is_comment
            && self.separator.cells(row.text).len() == self.headings.len() + 1
            && (is_quoted || is_counted)
    }

    fn fits_row(&self, row: Line, separator: Separator) -> bool {
        let cells = separator.all_cells(row.text);
        self.spans(&cells) && self.known_cells(cells).any(is_numeric)
    }

    fn known_cells<'a>(&self, cells: Vec<&'a str>) -> impl Iterator<Item = &'a str> {
        (self.known.iter()).filter_map(move |(_, index)| cells.get(*index).copied())
    }

    fn spans(&self, cells: &[&str]) -> bool {
        spans(cells, self.headings.len())
    }

    /// Whether this is surely a header, and not a title that happens to hold a column's name.
    pub(super) fn is_certain(&self, columns: usize) -> bool {
        let is_sentence =
            self.separator == Separator::Spaces && self.headings.len() > self.known.len();
        if self.fits {
            self.known.len() + 1 >= columns
        } else {
            self.known.len() >= columns && !self.is_comment && !is_sentence
        }
    }

    /// Of two headings for one column, such as `t` and `T`, keeps the one that is spelled properly.
    fn settle_duplicates(&mut self) -> Result<(), String> {
        let is_proper = |(column, index): &(C, usize)| self.headings[*index] == column.to_string();
        let mut kept: Vec<(C, usize)> = Vec::new();
        let (proper, loose): (Vec<_>, Vec<_>) = self.known.iter().copied().partition(is_proper);
        for entry in proper.into_iter().chain(loose) {
            match kept.iter().find(|(column, _)| *column == entry.0) {
                None => kept.push(entry),
                Some(earlier) if is_proper(earlier) && !is_proper(&entry) => {}
                Some((column, index)) => {
                    let (first, second) = (
                        Quoted(&self.headings[*index]),
                        Quoted(&self.headings[entry.1]),
                    );
                    return Err(format!(
                        "columns {} ({first}) and {} ({second}) both mean `{column}`; rename one",
                        index + 1,
                        entry.1 + 1
                    ));
                }
            }
        }
        kept.sort_by_key(|(_, index)| *index);
        self.known = kept;
        Ok(())
    }
}

/// A long line of numbers alone. No header is looked for below one, which spares a wide matrix.
fn is_plainly_data(line: Line) -> bool {
    Separator::ALL.into_iter().any(|separator| {
        let cells = separator.cells(line.text);
        cells.len() > 8 && cells.into_iter().all(is_numeric)
    })
}

impl<C: Column> Table<C> {
    pub(crate) fn read(path: &Path) -> Result<Self, FileError> {
        let text = text_of(path, read_data(path, Use::PLAIN)?)?;
        match Header::find(&text) {
            Some(header) => Self::new(path, text, header),
            None if text.trim().is_empty() => Err(FileError::new(path, "the file is empty")),
            None => Err(FileError::new(
                path,
                format_args!("no header line names a column such as {}", C::EXPECTED),
            )),
        }
    }

    pub(super) fn new(path: &Path, text: String, mut header: Header<C>) -> Result<Self, FileError> {
        let at_line = |line: usize, cause: &str| FileError::on_line(path, line, cause);
        header
            .settle_duplicates()
            .map_err(|cause| at_line(header.line, &cause))?;
        if header.first_row == usize::MAX {
            return Err(at_line(header.line, "no rows follow the header"));
        }
        let is_row = |line: &Line| {
            let cells = header.separator.cells(line.text);
            let is_shaped = cells.len() > 1 && header.spans(&cells) && is_numeric(cells[0]);
            is_shaped && header.known_cells(cells).all(is_numeric)
        };
        if let Some(stray) = Lines::data_from(&text, 0)
            .take_while(|line| line.number < header.line)
            .find(is_row)
        {
            return Err(at_line(
                stray.number,
                &format!("a row of numbers above the header on line {}", header.line),
            ));
        }
        let cells = Lines::data_from(&text, header.first_row)
            .flat_map(|line| header.known_cells(header.separator.cells(line.text)));
        let mark = DecimalMark::of_file(&text, header.separator, cells);
        Ok(Self {
            path: path.to_owned(),
            text,
            header,
            mark,
        })
    }

    /// The known columns, from left to right.
    pub(crate) fn columns(&self) -> impl Iterator<Item = C> {
        self.header.known.iter().map(|(column, _)| *column)
    }

    pub(crate) fn has(&self, column: C) -> bool {
        self.index(column).is_some()
    }

    /// The headings that mean nothing to the reader.
    pub(crate) fn unknown_headings(&self) -> impl Iterator<Item = &str> {
        let is_unknown = |index: usize| self.header.known.iter().all(|(_, known)| *known != index);
        let headings = self.header.headings.iter().enumerate();
        headings
            .filter(move |(index, heading)| is_unknown(*index) && !heading.is_empty())
            .map(|(_, heading)| heading.as_str())
    }

    /// The unit in a column's heading, or in the rows of the header below it.
    pub(super) fn unit(&self, column: C) -> Option<Unit> {
        let index = self.index(column)?;
        let mut below = self
            .header
            .subheadings
            .iter()
            .filter_map(|row| row.get(index));
        unit_in(&self.header.headings[index])
            .or_else(|| below.find_map(|cell| Unit::named(cell).or(unit_in(cell))))
    }

    /// A fault of the header.
    pub(crate) fn error(&self, cause: impl Display) -> FileError {
        FileError::on_line(&self.path, self.header.line, cause)
    }

    /// Visits the rows in the file's order. There is at least one.
    pub(crate) fn for_each_row(
        &self,
        mut visit: impl FnMut(&Row<C>) -> Result<(), FileError>,
    ) -> Result<(), FileError> {
        let header_text = Lines::new(&self.text)
            .find(|line| line.number == self.header.line)
            .map(|line| line.text.trim());
        let mut lines = Lines::data_from(&self.text, self.header.first_row).peekable();
        let mut row = Row {
            table: self,
            line: 0,
            cells: Vec::new(),
        };
        while let Some(line) = lines.next() {
            // Files joined end to end repeat their header.
            if Some(line.text.trim()) == header_text && row.line > 0 {
                continue;
            }
            row.line = line.number;
            self.header.separator.split(line.text, &mut row.cells);
            let model = (self.header.headings.len(), "the header");
            let ending = lines.peek().is_none().then_some(&*self.text);
            check_row(&row.cells, model, ending, self.header.separator)
                .map_err(|cause| row.error(cause))?;
            visit(&row)?;
        }
        Ok(())
    }

    fn index(&self, column: C) -> Option<usize> {
        self.header
            .known
            .iter()
            .find(|(known, _)| *known == column)
            .map(|(_, index)| *index)
    }
}

/// One row of a [`Table`]. A column that the table lacks reads as an empty cell.
pub(crate) struct Row<'a, C> {
    table: &'a Table<C>,
    line: usize,
    cells: Vec<&'a str>,
}

impl<C: Column> Row<'_, C> {
    pub(crate) fn line(&self) -> usize {
        self.line
    }

    /// A cell that must hold a finite real number.
    pub(crate) fn real(&self, column: C) -> Result<f64, FileError> {
        number::finite(self.cell(column), self.table.mark)
            .map_err(|cause| self.error_in(column, cause))
    }

    pub(super) fn real_or_gap(&self, column: C, gaps: Gaps) -> Result<f64, FileError> {
        gaps.read(self.cell(column), self.table.mark)
            .map_err(|cause| self.error_in(column, cause))
    }

    /// A cell that holds any number, NaN included, or nothing. `n/a` and its like are NaN.
    pub(crate) fn complex(&self, column: C) -> Result<Option<Complex64>, FileError> {
        match self.cell(column) {
            "" => Ok(None),
            cell => match number::complex(cell, self.table.mark) {
                Ok(value) => Ok(Some(value)),
                Err(_) if is_placeholder(cell) => Ok(Some(f64::NAN.into())),
                Err(cause) => Err(self.error_in(column, format_args!("{} {cause}", Quoted(cell)))),
            },
        }
    }

    pub(crate) fn error(&self, cause: impl Display) -> FileError {
        FileError::on_line(&self.table.path, self.line, cause)
    }

    pub(crate) fn error_in(&self, column: C, cause: impl Display) -> FileError {
        let place = format_args!("line {}, column `{column}`", self.line);
        FileError::at(&self.table.path, place, cause)
    }

    /// The cell as it is written.
    pub(crate) fn cell(&self, column: C) -> &str {
        self.table
            .index(column)
            .map_or("", |index| self.cells[index])
    }
}
