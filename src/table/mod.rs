//! Reading and writing users' files. `docs/computing/files.md` says what is accepted.
//!
//! Reading is in layers: bytes to [`text`], text to [`cells`], cells to [`number`]s. On those stand
//! [`Table`], whose columns have names, [`Matrix`], and [`Samples`], which is either.

mod atomic;
mod axis;
mod cells;
mod error;
mod heading;
mod matrix;
mod named;
mod npy;
mod number;
mod samples;
#[cfg(test)]
mod tests;
mod text;
mod writer;

pub(crate) use atomic::AtomicFile;
pub(crate) use axis::Axis;
pub(crate) use error::{FileError, Quoted};
pub(crate) use matrix::Matrix;
pub(crate) use named::{Column, Row, Table};
pub(crate) use number::{Shortest, rounded, tidy};
pub(crate) use samples::Samples;
pub(crate) use text::read_text;
pub(crate) use writer::{TableWriter, names_an_array};
