//! Why a kernel has no value.

/// Why a kernel has no value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is NaN or infinite.
    #[error("{name} must be a finite number, but it is {value}")]
    #[non_exhaustive]
    NotFinite {
        /// The argument.
        name: &'static str,
        /// Its value.
        value: f64,
    },
    /// The Poisson ratio is outside −1 < ν < ½.
    #[error("the Poisson ratio must satisfy -1 < nu < 1/2, but nu = {nu:?}{}", remedy(*nu))]
    #[non_exhaustive]
    PoissonRatio {
        /// The ratio given.
        nu: f64,
    },
    /// The crack speed is negative.
    #[error("the crack speed must not be negative, but V = {speed:?}")]
    #[non_exhaustive]
    NegativeSpeed {
        /// The speed given.
        speed: f64,
    },
    /// The crack is as fast as the slowest wave, or faster.
    #[error("the crack speed V = {speed:?} must be below the {wave} = {limit}")]
    #[non_exhaustive]
    TooFast {
        /// The speed given.
        speed: f64,
        /// The name of the slowest wave speed.
        wave: &'static str,
        /// Its value.
        limit: f64,
    },
    /// The symbol Υ was asked for where it is not real.
    #[error("Upsilon needs |omega - qV| < sqrt(q^2 + k^2), but the phase speed is {phase_speed:?}")]
    #[non_exhaustive]
    Supersonic {
        /// |ω − qV|/√(q² + k²).
        phase_speed: f64,
    },
    /// An order, a number of digits or the length of a number is past its limit.
    #[error("{name} must be from {least} to {most}, but it is {value}")]
    #[non_exhaustive]
    OutOfRange {
        /// The argument.
        name: &'static str,
        /// Its value.
        value: usize,
        /// The least value accepted.
        least: usize,
        /// The greatest value accepted.
        most: usize,
    },
    /// Text that should be a decimal number is not.
    #[error("{name} must be a finite decimal number, but it is {text:?}")]
    #[non_exhaustive]
    NotDecimal {
        /// The argument.
        name: &'static str,
        /// The text given.
        text: String,
    },
    /// The arguments are so large that the result cannot be represented.
    #[error("{name} overflows at these arguments")]
    #[non_exhaustive]
    Overflow {
        /// The kernel.
        name: &'static str,
    },
    /// The input is valid, but the accuracy asked for was not reached.
    #[error("the value did not converge to {digits} digits")]
    #[non_exhaustive]
    NotConverged {
        /// The digits asked for.
        digits: usize,
    },
}

fn remedy(nu: f64) -> &'static str {
    match nu {
        0.5 => "; for an incompressible solid, such as a gel, take 0.4999",
        _ => "",
    }
}

impl Error {
    /// Whether the input is at fault, rather than the computation.
    pub fn is_bad_input(&self) -> bool {
        !matches!(self, Self::NotConverged { .. })
    }
}
