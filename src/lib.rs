//! The energy release rate G of a moving, curved crack front, in scalar elasticity and in Mode I.
//!
//! [`kernel`] has the medium, the straight crack and every kernel of Kolvin and Adda-Bedia,
//! *A comprehensive study of nonlinear perturbations in the dynamics of planar crack fronts*.
//! [`front`] gives G on waves and on sampled histories, and moves a front through a toughness map.
//! [`check`] decides a formula, [`verify`] a claim file or a manuscript, and [`compare`] a kernel of
//! your own. [`derive`](mod@derive) gives closed forms.
//!
//! ```
//! use crackfront::front::{Direct, Series, Wave};
//! use crackfront::kernel::Medium;
//!
//! let crack = Medium::mode_one(0.3)?.at_speed(0.4)?;
//! let front = [Wave::new(0.1, 1.0, -0.3, 0.0)?]; // f = 0.1 cos(z − 0.3 t)
//!
//! // The series in f and the solver that makes no expansion share only the material.
//! let series: f64 = Series::new(&crack, &front, 10)?.terms(0.5, 0.0)?.iter().sum();
//! let direct = Direct::new(&crack, &front)?.release_rate(0.5, 0.0)?;
//! assert!((1.0 + series - direct.value()).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algebra;
mod budget;
pub mod check;
mod claim;
#[doc(hidden)]
pub mod cli;
pub mod compare;
mod decide;
mod derivation;
pub mod derive;
mod evidence;
mod export;
mod formula;
pub mod front;
pub mod kernel;
pub mod kernel_table;
mod manuscript;
mod memory;
mod model;
mod numerics;
mod plot;
mod report;
mod table;
#[cfg(test)]
mod testing;
mod theory;
pub mod verify;

pub use model::Model;
pub use report::typeset;

/// Runs the manual's examples as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/computing/library.md")]
struct Manual;
