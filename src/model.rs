//! The words that every route uses: the two theories of elasticity, and the two factors of Υ.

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

/// One of the two Wiener–Hopf factors of Υ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    /// Υ⁺ of (B.29), which gives the stress ahead of the front, and its intensity factor.
    Plus,
    /// 1/Υ⁻ of (B.18), which gives the opening behind the front, and its intensity factor.
    Minus,
}
