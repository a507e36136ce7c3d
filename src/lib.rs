//! Derives, checks and evaluates the energy release rate of a moving, curved crack front.

mod algebra;
mod claim;
#[doc(hidden)]
pub mod cli;
mod compare;
mod derivation;
mod export;
pub mod front;
pub mod kernel;
mod kernel_table;
mod model;
mod numerics;
mod plot;
mod report;
mod table;
#[cfg(test)]
mod testing;

pub use model::Model;
