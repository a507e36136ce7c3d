//! The energy release rate on a given front.
//!
//! [`Series`] expands G on a sum of [`Wave`]s, to any order and in either theory.

mod second_order;
mod series;
mod wave;
mod wave_lattice;
mod wave_spectra;
#[cfg(test)]
mod wave_tests;

pub(crate) use second_order::second_order_terms;
pub use series::Series;
pub(crate) use series::limiting_term_ratio;
pub use wave::{Wave, WaveError};
pub(crate) use wave_spectra::kernel_at_modes;
