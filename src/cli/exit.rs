//! How a command ends: its exit status, and its message if it could not finish.

use std::fmt::Display;
use std::io::{self, Write};

/// The exit statuses that scripts rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Success = 0,
    DoesNotHold = 1,
    BadInput = 2,
    Undecided = 3,
    Interrupted = 130,
}

impl Exit {
    /// This status, once the output is written. A reader that stops early does not change a verdict.
    pub(super) fn after(self, written: io::Result<()>) -> Result<Self, Failure> {
        match written {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(self),
        }
    }
}

/// Why a command stopped early.
#[derive(Debug)]
pub(super) struct Failure {
    exit: Exit,
    message: Option<String>,
}

impl Failure {
    pub(super) fn bad_input(cause: impl Display) -> Self {
        Self {
            exit: Exit::BadInput,
            message: Some(cause.to_string()),
        }
    }

    pub(super) fn not_converged(cause: impl Display) -> Self {
        Self {
            exit: Exit::Undecided,
            message: Some(cause.to_string()),
        }
    }

    pub(super) fn interrupted(what_was_saved: impl Display) -> Self {
        Self {
            exit: Exit::Interrupted,
            message: Some(what_was_saved.to_string()),
        }
    }

    /// Prints the message and gives the status.
    pub(super) fn report(self) -> Exit {
        if let Some(message) = self.message {
            tell("error", message);
        }
        self.exit
    }
}

impl From<crate::table::FileError> for Failure {
    fn from(error: crate::table::FileError) -> Self {
        Self::bad_input(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            // The reader has all that it wants, as in `crackfront kernel … | head`.
            return Self {
                exit: Exit::Success,
                message: None,
            };
        }
        Self::bad_input(format_args!("cannot write the output: {error}"))
    }
}

/// Writes `label: message` to standard error.
pub(super) fn tell(label: &str, message: impl Display) {
    // Unlike `eprintln!`, this does not panic when standard error is closed.
    let _ = writeln!(io::stderr(), "{label}: {message}");
}
