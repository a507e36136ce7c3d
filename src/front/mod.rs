//! The energy release rate on a given front.
//!
//! [`Series`] expands G on a sum of [`Wave`]s, to any order and in either theory.
//! [`Direct`] solves for G on a steady front, with no expansion.
//! [`History`] gives G to second order on a sampled front.
//! An [`Analysis`] takes noisy [`Traces`] to G with an error bar.
//! [`Simulation`] moves a front through a [`Toughness`] map.

mod direct;
mod history;
mod measured;
mod motion;
mod series;
mod wave;
mod wave_lattice;
mod wave_spectra;
#[cfg(test)]
mod wave_tests;

pub use direct::{Direct, DirectError, Estimate};
pub use history::{Boundary, History, HistoryError, HistoryWarning, ReleaseRate};
pub(crate) use history::{Line, wave_speeds};
pub use measured::{Analysis, MeasuredFront, Smoothing, TraceError, TraceWarning, Traces};
pub(crate) use measured::{Reading, Source, files_of};
pub(crate) use motion::FrameWriter;
pub use motion::{CheckpointError, MotionError, MotionWarning, Schedule, Simulation, Toughness};
pub use motion::{MotionLaw, Pattern, Recentring, Shape, Summary};
pub use series::{Series, SeriesWarning};
pub use wave::{Wave, WaveError};
