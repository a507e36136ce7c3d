//! Reading and writing users' files. `docs/computing/files.md` says what is accepted.
//!
//! Reading is in layers: bytes to [`text`], text to [`cells`], cells to [`number`]s. On those stand
//! [`Table`], whose columns have names, [`Matrix`], and [`Samples`], which is either.

mod atomic;
mod axis;
mod cells;
mod error;
mod heading;
mod labels;
mod matrix;
mod named;
mod npy;
mod number;
mod samples;
#[cfg(test)]
mod tests;
mod text;
mod units;
mod writer;

pub(crate) use atomic::AtomicFile;
pub(crate) use axis::Axis;
pub(crate) use error::{FileError, Quoted};
pub(crate) use matrix::{Matrix, Use};
pub(crate) use named::{Column, Row, Table};
pub(crate) use number::{Gaps, Shortest, rounded, tidy};
pub(crate) use samples::{List, Samples};
pub(crate) use text::read_text;
pub(crate) use units::{Dimension, Quantity, Unit, Units, frame_time, pixel_size};
pub(crate) use writer::{TableWriter, names_an_array};
