//! What in the text of a matrix is not its values: titles, labels, empty columns and a scale factor.

use std::ops::Range;

use super::cells::{Line, Lines, PREAMBLE_LIMIT, Separator};
use super::error::Quoted;
use super::heading::{headings, spellings};
use super::number::{is_numeric, is_placeholder};

/// Where the values are.
pub(super) struct Frame<'a> {
    pub(super) first: Line<'a>,
    pub(super) separator: Separator,
    /// The cells of a row that hold values.
    pub(super) columns: Range<usize>,
    /// Whether the first cell of each row is its label.
    pub(super) has_labels: bool,
    /// What MATLAB prints above a matrix, as `1.0e-03 *`.
    pub(super) factor: Option<f64>,
    /// What was left out or changed, for the user.
    pub(super) notes: Vec<String>,
}

impl<'a> Frame<'a> {
    /// Nothing if there is no row of numbers. A doubt is an error, with its line.
    pub(super) fn find(text: &'a str) -> Result<Option<Self>, (usize, String)> {
        let lines: Vec<Line> = Lines::data_from(text, 0).take(PREAMBLE_LIMIT).collect();
        let Some((mut start, separator)) = first_row(&lines) else {
            return Ok(None);
        };
        let cells = |index: usize| {
            lines
                .get(index)
                .map_or(Vec::new(), |line| separator.cells(line.text))
        };
        // pandas numbers the columns, or names them by their z, and leaves the corner empty.
        if let (["", labels @ ..], [next, ..]) = (&cells(start)[..], &cells(start + 1)[..])
            && is_evenly_spaced(labels)
            && !next.is_empty()
        {
            start += 1;
        }
        let (first, rows): (_, Vec<_>) = (
            lines[start],
            (start..lines.len().min(start + 50)).map(cells).collect(),
        );
        if has_numbered_columns(&rows) {
            let doubt = "0, 1, 2, … may be column labels or data; delete the line (pandas: header=False), or write 0.0";
            return Err((first.number, doubt.to_owned()));
        }

        let mut notes = Vec::new();
        let (mut columns, width) = filled_columns(text, first, separator);
        let header = start
            .checked_sub(1)
            .map(|above| headings(lines[above].text, separator));
        let header =
            header.filter(|header| (columns.end - 1..=columns.end).contains(&header.len()));
        let has_labels = columns.start == 0
            && columns.len() > 1
            && has_row_labels(header.as_deref(), &rows, columns.end);
        if has_labels {
            columns.start = 1;
            notes.push("the first column holds row labels, and was left out".to_owned());
        } else if columns.start > 0 {
            notes.push("the first column has no values, and was left out".to_owned());
        }
        if columns.end < width {
            let count = columns.len();
            notes.push(format!(
                "the last column has no values, and was left out; the other {count} set the period"
            ));
        }
        let is_coordinate =
            |label: &&String| matches!(&*spellings(label)[1], "x" | "z" | "t" | "time" | "frame");
        let header = header
            .filter(|header| header.len() == columns.end)
            .unwrap_or_default();
        if let Some(label) = header.iter().skip(columns.start).find(is_coordinate) {
            let label = Quoted(label);
            return Err((
                lines[start - 1].number,
                format!(
                    "the column {label} looks like a coordinate, but a matrix holds values only; remove that column, or this line if it is a title"
                ),
            ));
        }
        let factor = lines[..start]
            .iter()
            .find_map(|line| line.text.trim().strip_suffix('*')?.trim().parse().ok());
        notes.extend(factor.map(|factor: f64| {
            format!("the values were multiplied by {factor:e}, the scale factor above them")
        }));
        Ok(Some(Self {
            first,
            separator,
            columns,
            has_labels,
            factor,
            notes,
        }))
    }
}

/// The first line that is mostly numbers, and the separator that makes it most so.
///
/// If there is none, a line of misspelled numbers will do: reading it names the fault.
fn first_row(lines: &[Line]) -> Option<(usize, Separator)> {
    let first_where = |counts: fn(&str) -> bool| {
        lines.iter().enumerate().find_map(|(index, line)| {
            let mut best = (0.5, None);
            for separator in Separator::ALL {
                let cells = separator.cells(line.text);
                let share =
                    cells.iter().filter(|cell| counts(cell)).count() as f64 / cells.len() as f64;
                if share > best.0 {
                    best = (share, Some((index, separator)));
                }
            }
            best.1
        })
    };
    let (index, mut separator) =
        first_where(is_numeric).or_else(|| first_where(is_meant_as_value))?;
    if separator == Separator::Spaces && has_empty_cells_between_tabs(&lines[index..]) {
        separator = Separator::Tab;
    }
    // A damaged row must be reported, not passed over as a title.
    let model = lines[index].text;
    let is_damaged_row = |line: &&Line| {
        let cells = separator.cells(line.text);
        let is_as_wide = separator.all_cells(line.text).len() == separator.all_cells(model).len();
        let has_gaps = is_as_wide
            && cells
                .iter()
                .all(|cell| cell.is_empty() || is_meant_as_value(cell));
        has_gaps
            || cells.len() == separator.cells(model).len()
                && cells.into_iter().any(is_meant_as_value)
    };
    let damaged = lines[..index].iter().rev().take_while(is_damaged_row);
    Some((index - damaged.count(), separator))
}

/// Whether tabs part rows of one width, some singly. Two in a row are then a gap, and not padding.
fn has_empty_cells_between_tabs(lines: &[Line]) -> bool {
    let rows: Vec<_> = lines
        .iter()
        .take(20)
        .map(|line| Separator::Tab.all_cells(line.text))
        .collect();
    let has_neighbours = rows[0]
        .windows(2)
        .any(|pair| pair.iter().all(|cell| is_numeric(cell)));
    has_neighbours && rows.iter().all(|row| row.len() == rows[0].len())
}

fn is_meant_as_value(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['(', '+', '-', '.']);
    is_numeric(cell) || is_placeholder(cell) || unsigned.starts_with(|c: char| c.is_ascii_digit())
}

/// The cells from the first to the last that any row fills, and all that the first row has.
fn filled_columns(text: &str, first: Line, separator: Separator) -> (Range<usize>, usize) {
    let width = separator.all_cells(first.text).len();
    let (mut start, mut end) = (width, 0);
    for line in Lines::data_from(text, first.number) {
        let cells = separator.cells(line.text);
        start = start.min(cells.iter().take_while(|cell| cell.is_empty()).count());
        end = end.max(cells.len().min(width));
        if (start, end) == (0, width) {
            break;
        }
    }
    (start..end, width)
}

fn is_evenly_spaced(cells: &[&str]) -> bool {
    let values: Vec<f64> = cells.iter().map_while(|cell| cell.parse().ok()).collect();
    let step = |pair: &[f64]| pair[1] - pair[0];
    let is_usual = |pair: &[f64]| (step(pair) - step(&values)).abs() < 0.01 * step(&values);
    values.len() == cells.len() && values.len() > 1 && values.windows(2).all(is_usual)
}

/// Whether the first row is `0,1,2,…` above decimals, as pandas labels columns.
fn has_numbered_columns(rows: &[Vec<&str>]) -> bool {
    let is_index = |(index, label): (usize, &&str)| label.parse() == Ok(index);
    let is_decimal = |cell: &&str| cell.parse::<i64>().is_err();
    matches!(rows, [labels, next, ..]
        if labels.len() > 2 && labels.iter().enumerate().all(is_index) && next[1..].iter().all(is_decimal))
}

/// Whether the first of `width` columns labels the rows, as pandas, R and ImageJ save them.
fn has_row_labels(header: Option<&[String]>, rows: &[Vec<&str>], width: usize) -> bool {
    const CORNERS: [&str; 8] = [
        "", "index", "unnamed0", "row", "label", "n", "frame", "slice",
    ];
    let numbers: Option<Vec<u32>> = rows.iter().map(|row| row.first()?.parse().ok()).collect();
    let counts = numbers
        .as_ref()
        .is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b));
    let are_words = rows.iter().all(|row| {
        row.first()
            .is_some_and(|cell| !cell.is_empty() && !is_meant_as_value(cell))
    });
    match header {
        Some(header) if header.len() == width && header[0].is_empty() => return true,
        // A title may be one word short of the rows too, so these labels must start as R's do.
        Some(header) if header.len() < width => {
            return are_words || counts && numbers.is_some_and(|numbers| numbers[0] <= 1);
        }
        Some(header) if CORNERS.contains(&&*spellings(&header[0])[0]) => {
            return counts || are_words;
        }
        _ => {}
    }
    // With no heading to say so: 0, 1, 2, … or 1, 2, 3, … beside decimals that do not rise with them.
    let (Some(numbers), [first, _, .., last]) = (numbers, rows) else {
        return false;
    };
    let value = |row: &[&str]| {
        row.get(1)
            .and_then(|cell| cell.replace(',', ".").parse::<f64>().ok())
    };
    let rise = value(last)
        .zip(value(first))
        .map_or(0.0, |(last, first)| last - first);
    let has_decimals = rows
        .iter()
        .any(|row| row.iter().any(|cell| cell.contains(['.', ','])));
    let is_in_step = (rise / (rows.len() - 1) as f64 - 1.0).abs() < 0.25;
    width > 2
        && numbers[0] <= 1
        && numbers.iter().zip(numbers[0]..).all(|(a, b)| *a == b)
        && has_decimals
        && !is_in_step
}
