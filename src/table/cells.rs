//! Text to lines, and lines to cells.
//!
//! A CSV parser would not do: cells may be parted by runs of spaces, and a complex number may
//! hold a space or a comma.

use super::number::{is_numeric, is_placeholder};

/// Titles and comments may fill this many lines above a table.
pub(super) const PREAMBLE_LIMIT: usize = 1000;

/// A line that is not blank. A quoted cell can carry it over several lines of the file.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// Counted from 1, as an editor does.
    pub(super) number: usize,
    /// Without its comment marker.
    pub(super) text: &'a str,
    pub(super) is_comment: bool,
}

/// The lines of a text, without those that hold only spaces and separators.
#[derive(Clone)]
pub(super) struct Lines<'a> {
    rest: &'a str,
    number: usize,
    keeps_bare: bool,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            rest: text,
            number: 0,
            keeps_bare: false,
        }
    }

    /// With the lines that hold only spaces and separators.
    pub(super) fn with_bare_separators(mut self) -> Self {
        self.keeps_bare = true;
        self
    }

    /// The lines that are not comments, from line `first` on.
    pub(super) fn data_from(text: &'a str, first: usize) -> impl Iterator<Item = Line<'a>> + Clone {
        Self::new(text).filter(move |line| line.number >= first && !line.is_comment)
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        while !self.rest.is_empty() {
            self.number += 1;
            let number = self.number;
            let mut end = self.rest.find('\n').unwrap_or(self.rest.len());
            let comment = comment(&self.rest[..end]);
            if comment.is_none() && self.rest[..end].contains('"') {
                end = end_of_record(self.rest).unwrap_or(end);
                self.number += self.rest[..end].matches('\n').count();
            }
            let text = comment.unwrap_or(&self.rest[..end]);
            self.rest = self.rest.get(end + 1..).unwrap_or_default();
            if self.keeps_bare
                || !text
                    .chars()
                    .all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '"'))
            {
                return Some(Line {
                    number,
                    text,
                    is_comment: comment.is_some(),
                });
            }
        }
        None
    }
}

fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let marked =
        line.starts_with(['#', '%', '!']) || line.starts_with("//") || line.starts_with("```");
    (marked && !starts_with_placeholder(line)).then(|| {
        line.trim_start_matches(['#', '%', '!', '/'])
            .trim_start_matches(' ')
    })
}

/// A spreadsheet's `#N/A` is a missing value, not a comment.
fn starts_with_placeholder(text: &str) -> bool {
    text.split([',', ';', '\t', ' '])
        .next()
        .is_some_and(is_placeholder)
}

/// The first line ending outside quotes, unless a quote is left open.
fn end_of_record(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = 0;
    while at < bytes.len() && bytes[at] != b'\n' {
        if bytes[at] == b'"' && (at == 0 || b",;\t ".contains(&bytes[at - 1])) {
            at += quoted_length(&bytes[at..])?;
        } else {
            at += 1;
        }
    }
    Some(at)
}

/// The length of the quoted cell that starts `bytes`, quotes included.
fn quoted_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += bytes[at..].iter().position(|byte| *byte == b'"')? + 1;
        match bytes.get(at) {
            Some(b'"') => at += 1,
            None | Some(b',' | b';' | b'\t' | b' ' | b'\n') => return Some(at),
            Some(_) => return None,
        }
    }
}

/// What parts the cells of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Comma,
    Semicolon,
    Tab,
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    pub(super) const ALL: [Self; 4] = [Self::Comma, Self::Semicolon, Self::Tab, Self::Spaces];

    /// The cells of `line`, without the empty ones at its end.
    pub(super) fn cells(self, line: &str) -> Vec<&str> {
        let mut cells = self.all_cells(line);
        cells.truncate(filled_length(&cells));
        cells
    }

    pub(super) fn all_cells(self, line: &str) -> Vec<&str> {
        let mut cells = Vec::new();
        self.split(line, &mut cells);
        cells
    }

    /// Replaces `cells` with those of `line`, trimmed and unquoted.
    pub(super) fn split<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) {
        cells.clear();
        let separator = match self {
            Self::Comma => b',',
            Self::Semicolon => b';',
            Self::Tab => b'\t',
            Self::Spaces => return split_at_spaces(line, cells),
        };
        let mut rest = line;
        loop {
            rest = rest.trim_start_matches(' ');
            let end = cell_length(rest, |byte| byte == separator);
            if end == rest.len() {
                return cells.push(unquoted(without_comment(rest)));
            }
            cells.push(unquoted(&rest[..end]));
            rest = &rest[end + 1..];
        }
    }
}

/// The number of cells up to the last that holds something.
fn filled_length(cells: &[&str]) -> usize {
    let last = cells.iter().rposition(|cell| !cell.is_empty());
    last.map_or(0, |last| last + 1)
}

/// Whether a row is of this width, given that its last cells may be empty.
pub(super) fn spans(cells: &[&str], width: usize) -> bool {
    (filled_length(cells)..=cells.len()).contains(&width)
}

/// Refuses a row that is not as wide as `model` is. The last row comes with the whole `text`.
pub(super) fn check_row(
    cells: &[&str],
    (width, model): (usize, &str),
    text: Option<&str>,
    separator: Separator,
) -> Result<(), String> {
    if spans(cells, width) {
        return Ok(text.map_or(Ok(()), |text| check_ending(text, separator))?);
    }
    let found = filled_length(cells);
    let noun = if found == 1 { "cell" } else { "cells" };
    let hint = match found < width && text.is_some() {
        true => "; the file seems to be truncated",
        false => "",
    };
    Err(format!("{found} {noun}, but {model} has {width}{hint}"))
}

/// Catches a file that is cut inside its last number, where the rows above show a fixed format.
fn check_ending(text: &str, separator: Separator) -> Result<(), &'static str> {
    fn decimals(line: &str, separator: Separator) -> &str {
        let last = separator.cells(line).pop().unwrap_or_default();
        last.split_once(['.', ','])
            .map_or("", |(_, decimals)| decimals)
    }
    let Some((above, last)) = text
        .rsplit_once('\n')
        .filter(|(_, last)| Lines::data_from(last, 0).next().is_some())
    else {
        return Ok(());
    };
    let ends_in_number = |line: &&str| separator.cells(line).pop().is_some_and(is_numeric);
    let models: Vec<&str> = above
        .rsplit('\n')
        .take(64)
        .take_while(ends_in_number)
        .map(|line| decimals(line, separator))
        .collect();
    // Shortest spellings can be of one length by chance, but only a fixed format pads with zeros.
    let is_padded = |decimals: &&str| {
        decimals
            .split(char::is_alphabetic)
            .next()
            .is_some_and(|digits| digits.ends_with('0'))
    };
    let is_fixed = models.len() >= 3
        && models.iter().any(is_padded)
        && models.iter().all(|model| model.len() == models[0].len());
    if is_fixed && models[0].len() >= 4 && decimals(last, separator).len() < models[0].len() {
        return Err(
            "the last number is shorter than those above it, so the file seems to be truncated; if it is whole, end the line",
        );
    }
    Ok(())
}

fn cell_length(text: &str, ends: impl Fn(u8) -> bool) -> usize {
    /// Bounds the search for a closing bracket, so that splitting stays linear.
    const LONGEST_COMPLEX_NUMBER: usize = 160;
    let bytes = text.as_bytes();
    let enclosed = match bytes.first() {
        Some(b'"') => quoted_length(bytes),
        Some(b'(') => bytes
            .iter()
            .take(LONGEST_COMPLEX_NUMBER)
            .position(|byte| *byte == b')'),
        _ => None,
    };
    let start = enclosed.unwrap_or(0);
    bytes[start..]
        .iter()
        .position(|byte| ends(*byte))
        .map_or(bytes.len(), |length| start + length)
}

fn split_at_spaces<'a>(line: &'a str, cells: &mut Vec<&'a str>) {
    let word_length = |text: &str| cell_length(text, |byte| byte.is_ascii_whitespace());
    let mut rest = line.trim();
    while !rest.is_empty() && (!rest.starts_with('#') || starts_with_placeholder(rest)) {
        let mut end = word_length(rest);
        // MATLAB prints one number as `1.0 + 2.0i`.
        if let Some(tail) = rest[end..]
            .trim_start()
            .strip_prefix(['+', '-'])
            .filter(|tail| tail.starts_with(' '))
        {
            let tail = tail.trim_start();
            let imaginary = &tail[..word_length(tail)];
            if imaginary.ends_with(['i', 'j', 'I']) || imaginary.ends_with("im") {
                end = rest.len() - tail.len() + imaginary.len();
            }
        }
        cells.push(unquoted(&rest[..end]));
        rest = rest[end..].trim_start();
    }
}

fn without_comment(cell: &str) -> &str {
    match cell.find('#') {
        Some(at) if cell[..at].ends_with([' ', '\t']) && !cell.starts_with('"') => &cell[..at],
        _ => cell,
    }
}

fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .map_or(cell, str::trim)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separators_inside_a_cell_do_not_split_it() {
        assert_eq!(
            Separator::Comma.cells(r#"1, "a,""b""", (1.0,2.0) ,,3 # note"#),
            ["1", r#"a,""b"""#, "(1.0,2.0)", "", "3"]
        );
        assert_eq!(
            Separator::Spaces.cells(" 1 \t -2  1.0 - 2.0i ( 1, 2) #N/A # note"),
            ["1", "-2", "1.0 - 2.0i", "( 1, 2)", "#N/A"]
        );
        assert_eq!(Separator::Tab.cells("\t1\t\t2\t"), ["", "1", "", "2"]);
    }

    #[test]
    fn lines_keep_the_numbers_that_an_editor_shows() {
        let text = "5\" bar\n\n,,\n# note\n1,\"two\nlines\"\n#N/A,2\n\"open\n3";
        let lines: Vec<_> = Lines::new(text)
            .map(|line| (line.number, line.is_comment))
            .collect();
        assert_eq!(
            lines,
            [1, 4, 5, 7, 8, 9].map(|number| (number, number == 4))
        );
    }
}
