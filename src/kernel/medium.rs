//! The elastic solid.

use std::fmt;
use std::sync::Arc;

use super::measure::PreciseMedium;
use super::{Crack, Error, PreciseCrack};
use crate::Model;

/// An elastic solid in one of the two theories, in units of the shear wave speed b = 1.
///
/// Clones share their data.
#[derive(Clone)]
pub struct Medium(pub(super) Arc<PreciseMedium<f64>>);

impl Medium {
    /// Scalar elasticity, which has the one wave speed b.
    pub fn scalar() -> Self {
        Self(Arc::new(PreciseMedium::scalar()))
    }

    /// Mode I fracture of an isotropic solid with the Poisson ratio −1 < ν < ½.
    pub fn mode_one(nu: f64) -> Result<Self, Error> {
        Self::new(Model::ModeOne, nu)
    }

    /// The medium of either theory. The scalar one ignores `nu`.
    pub fn new(model: Model, nu: f64) -> Result<Self, Error> {
        PreciseMedium::new(model, nu).map(Arc::new).map(Self)
    }

    /// The theory.
    pub fn model(&self) -> Model {
        self.0.model()
    }

    /// The Poisson ratio, in Mode I.
    pub fn nu(&self) -> Option<f64> {
        self.0.nu()
    }

    /// The longitudinal wave speed a = √(2(1 − ν)/(1 − 2ν)), in Mode I.
    pub fn a(&self) -> Option<f64> {
        self.0.a()
    }

    /// The Rayleigh wave speed c, the root of (B.9), in Mode I.
    pub fn c(&self) -> Option<f64> {
        self.0.c()
    }

    /// The speed that no crack reaches: c in Mode I, and b = 1 in the scalar theory.
    pub fn slowest_speed(&self) -> f64 {
        self.0.slowest_speed()
    }

    /// Θ(η) of (17) for b < η < a. It is zero elsewhere, and in the scalar theory.
    pub fn theta(&self, eta: f64) -> Result<f64, Error> {
        self.0.theta(&eta)
    }

    /// log g(V) = ∫ log((η − V)/(η + V)) dμ, for −c < V < c. It is odd and decreasing.
    pub fn log_g(&self, speed: f64) -> Result<f64, Error> {
        self.0.log_g(&speed)
    }

    /// The derivative of [`log_g`](Self::log_g), which is 2π₁, for −c < V < c.
    pub fn log_g_slope(&self, speed: f64) -> Result<f64, Error> {
        self.0.log_g_slope(&speed)
    }

    /// A straight crack that runs through this medium at the speed 0 ≤ V < c.
    pub fn at_speed(&self, speed: f64) -> Result<Crack, Error> {
        let precise = PreciseCrack::in_medium(Arc::clone(&self.0), speed + 0.0)?;
        Ok(Crack::new(self.clone(), precise))
    }
}

impl fmt::Debug for Medium {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Medium")
            .field("model", &self.model())
            .field("nu", &self.nu())
            .finish()
    }
}

/// Checks every pair of a Poisson ratio and a speed. A range's ends suffice, since c grows with ν.
///
/// An impossible ratio is a mistake even in the scalar theory, which has no use for it.
pub(crate) fn check_ranges(model: Model, ratios: &[f64], speeds: &[f64]) -> Result<(), Error> {
    let check = |medium: Medium| {
        speeds
            .iter()
            .try_for_each(|v| medium.at_speed(*v).map(drop))
    };
    for &nu in ratios {
        let solid = Medium::mode_one(nu)?;
        if model == Model::ModeOne {
            check(solid)?;
        }
    }
    if model == Model::Scalar {
        check(Medium::scalar())?;
    }
    Ok(())
}
