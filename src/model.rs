//! The two theories of elasticity that the paper treats.

use std::fmt;

/// A theory of elasticity.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    PartialOrd,
    Ord,
    clap::ValueEnum,
    serde::Serialize,
    serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Model {
    /// One displacement and one wave speed: the paper's appendix A.
    Scalar,
    /// Tensile fracture in isotropic elasticity: the paper's appendix B.
    #[value(name = "mode1")]
    #[serde(rename = "mode1")]
    ModeOne,
}

impl fmt::Display for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Scalar => "scalar",
            Self::ModeOne => "mode1",
        })
    }
}
