//! What is wrong with a file, and where.

use std::fmt::{self, Display};
use std::path::Path;

/// A fault in a user's file. It reads `path: place: cause`.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct FileError(String);

impl FileError {
    /// A fault of the file as a whole.
    pub(crate) fn new(path: &Path, cause: impl Display) -> Self {
        Self(match is_standard_input(path) {
            true => format!("standard input: {cause}"),
            false => format!("{}: {cause}", path.display()),
        })
    }

    pub(super) fn on_line(path: &Path, line: usize, cause: impl Display) -> Self {
        Self::at(path, format_args!("line {line}"), cause)
    }

    /// A fault at one place in the file.
    pub(crate) fn at(path: &Path, place: impl Display, cause: impl Display) -> Self {
        Self::new(path, format_args!("{place}: {cause}"))
    }
}

pub(super) fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A user's text inside a message: in backquotes, cut short, and with no control characters.
pub(crate) struct Quoted<'a>(pub(crate) &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 60;
        formatter.write_str("`")?;
        let mut characters = self.0.chars();
        for character in characters.by_ref().take(LONGEST) {
            if character.is_control() {
                character.escape_default().fmt(formatter)?;
            } else {
                character.fmt(formatter)?;
            }
        }
        formatter.write_str(characters.next().map_or("`", |_| "…`"))
    }
}
