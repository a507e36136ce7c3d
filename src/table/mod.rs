//! Reading and writing users' files.

mod atomic;
mod error;
mod text;

pub(crate) use atomic::{AtomicFile, write_atomically};
pub(crate) use error::{FileError, Quoted};
pub(crate) use text::read_text;
