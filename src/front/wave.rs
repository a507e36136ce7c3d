//! A plane wave on the front.

use num_complex::Complex64;

/// f = A cos(kz + ωt + phase).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wave {
    amplitude: f64,
    k: f64,
    omega: f64,
    phase: f64,
}

/// Why G cannot be expanded on a sum of waves.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum WaveError {
    /// A number that describes a wave is NaN or infinite.
    #[error("the amplitude, k, omega and phase of a wave must be finite")]
    NotFinite,
    /// The order is 0 or past the limit, which this holds.
    #[error("the order must be from 1 to the limit of {0}")]
    Order(usize),
    /// The waves interact in more modes than the limit at this order, which this holds.
    #[error(
        "at this order the waves interact in more than the limit of {0} modes; use fewer waves or a lower order"
    )]
    TooManyModes(usize),
    /// A term is too large for floating point.
    #[error("the series overflows: the waves are far too steep or too fast")]
    Overflow,
    /// The phase of a mode is NaN or infinite at the point asked for.
    #[error("the phase kz + omega t is not finite")]
    Phase,
    /// A kernel has no value at one of the modes.
    #[error(transparent)]
    Kernel(#[from] crate::kernel::Error),
}

/// a·exp(i(kz + ωt)). A wave is two of these.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mode {
    pub(crate) amplitude: Complex64,
    pub(crate) k: f64,
    pub(crate) omega: f64,
}

impl Wave {
    /// A wave of any sign of k and ω, either of which may be zero.
    pub fn new(amplitude: f64, k: f64, omega: f64, phase: f64) -> Result<Self, WaveError> {
        if ![amplitude, k, omega, phase].into_iter().all(f64::is_finite) {
            return Err(WaveError::NotFinite);
        }
        Ok(Self {
            amplitude,
            k,
            omega,
            phase,
        })
    }

    /// A.
    pub fn amplitude(&self) -> f64 {
        self.amplitude
    }

    /// The wavenumber.
    pub fn k(&self) -> f64 {
        self.k
    }

    /// The angular frequency. The wave travels towards positive z at the speed −ω/k.
    pub fn omega(&self) -> f64 {
        self.omega
    }

    /// The phase at z = t = 0, in radians.
    pub fn phase(&self) -> f64 {
        self.phase
    }

    pub(crate) fn modes(&self) -> [Mode; 2] {
        [1.0, -1.0].map(|sign| Mode {
            amplitude: Complex64::from_polar(self.amplitude / 2.0, sign * self.phase),
            k: sign * self.k,
            omega: sign * self.omega,
        })
    }
}

impl Mode {
    pub(crate) fn at(&self, z: f64, t: f64) -> Complex64 {
        self.amplitude * Complex64::cis(self.k * z + self.omega * t)
    }
}
