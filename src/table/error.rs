//! What is wrong with a file, and where.

use std::fmt::{self, Display};
use std::path::Path;

/// A fault in a user's file. It reads `path: place: cause`.
#[derive(Debug, thiserror::Error)]
#[error("{file}: {cause}")]
pub(crate) struct FileError {
    file: String,
    cause: String,
}

impl FileError {
    /// A fault of the file as a whole.
    pub(crate) fn new(path: &Path, cause: impl Display) -> Self {
        let file = if is_standard_input(path) {
            "standard input".to_owned()
        } else {
            path.display().to_string()
        };
        Self {
            file,
            cause: cause.to_string(),
        }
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
        formatter.write_str(if characters.next().is_some() {
            "…`"
        } else {
            "`"
        })
    }
}
