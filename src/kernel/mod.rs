//! The numerical kernels of a running crack front, in scalar elasticity and in Mode I.
//!
//! Speeds are in units of the shear wave speed b = 1. Fields vary as exp(i(kz + ωt)), and roots are
//! causal: √(1 − s²) = i sign(s) √(s² − 1) for |s| > 1. Equation numbers are those of Kolvin and
//! Adda-Bedia, *A comprehensive study of nonlinear perturbations in the dynamics of planar crack
//! fronts*.
//!
//! Every kernel is an integral over wave speeds η against a measure of mass ½: μ = ½δ_b in the
//! scalar theory, and μ = δ_c − ½δ_a − ½dΘ in Mode I. A [`Medium`] holds μ, and a [`Crack`] adds the
//! speed V.
//!
//! ```
//! use crackfront::kernel::Medium;
//!
//! let crack = Medium::mode_one(0.3)?.at_speed(0.4)?;
//!
//! // A front wave travels at the speed where the first-order kernel vanishes.
//! let front_wave = crack.s1().expect("Mode I has front waves");
//! assert!(crack.p1(front_wave)?.norm() < 1e-12);
//! assert!(crack.p2(front_wave)?.norm() > 0.1);
//!
//! // No crack outruns the Rayleigh wave.
//! assert!(crack.medium().at_speed(0.95).is_err());
//! # Ok::<(), crackfront::kernel::Error>(())
//! ```
//!
//! # Accuracy
//!
//! For −0.99 ≤ ν ≤ 0.4999, 0 ≤ V ≤ 0.9999c |k|t ≤ 10⁵ and Λₙ to n = 32, each kernel is within
//! 10⁻¹² × max(1, |value|), or within 50 times the effect of one ulp in its inputs where that is
//! larger. A sweep gives the same bits as single calls, and shares long slices among rayon's threads.

mod catalogue;
mod check;
mod crack;
mod cut;
mod digits;
mod error;
mod frequency;
mod frequency_table;
mod growing;
mod lambda;
mod measure;
mod medium;
mod precise;
mod time;
mod time_table;
mod vector;

pub use crate::model::Side;
pub(crate) use catalogue::Kernel;
pub use check::MAX_ORDER;
pub use crack::Crack;
pub(crate) use digits::{MAX_DIGITS, to_digits};
pub use error::Error;
pub(crate) use measure::PreciseMedium;
pub use medium::Medium;
pub(crate) use medium::check_ranges;
pub use num_complex::Complex64;
pub(crate) use precise::{Kernels, PreciseCrack};

#[cfg(test)]
mod tests;
