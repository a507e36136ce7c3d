//! The constants and operators that a sum can hold, and their spellings.

use std::fmt;

use super::Side;

/// A constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    /// The speed of the straight front.
    V,
    /// α = √(1 − V²).
    Alpha,
    /// The first loading term of (A.4).
    M,
    /// The second loading term of (A.4).
    N,
    /// Qₙ = −∫ d⁻ⁿ dμ, with d = η² − V² and n ≥ 1. Q₁ is (B.65).
    Q(u32),
    /// πₙ = −n ∫ η d⁻ⁿ dμ, with n ≥ 1. π₁ is (18) and π₂ is (B.81).
    Pi(u32),
}

/// A linear operator that multiplies each mode exp(i(kz + ωt)) by a function of k and ω.
///
/// `Pi` and `P` are the canonical bases of the two theories. The algebra knows no relation
/// between the others and these: `derivation` expands them. Every index is at least 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Operator {
    /// Π = −√(α²k² − ω²)/α², (A.29).
    Pi,
    /// |k| Pₙ(ω/|k|), with Pₙ(s) = n ∫ η √(d − s²) d⁻ⁿ dμ. P₁ is (15) and P₂ is (16).
    P(u32),
    /// Convolution in time with (αk)ⁿ Jₙ(αkt)/t. Ψ is (5) and Ψ₂ is (6).
    Psi(u32),
    /// The history operators of section 2.2, and their successors.
    I(u32),
    /// The coefficient of (iq)⁻ⁿ in ½ log(Υ⁺/Υ⁻).
    L(u32),
    /// Λₙ±, (B.18) and (B.29).
    Lambda(u32, Side),
}

/// The n of a name spelled `<prefix><n><suffix>`, with n ≥ 1 and no sign or leading zero.
pub(crate) fn indexed(name: &str, prefix: &str, suffix: &str) -> Option<u32> {
    let digits = name.strip_prefix(prefix)?.strip_suffix(suffix)?;
    let plain = !digits.starts_with('0') && digits.bytes().all(|byte| byte.is_ascii_digit());
    // Only overflow can fail here, and such an index is past every limit.
    (plain && !digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
}

impl Symbol {
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        match name {
            "V" => Some(Self::V),
            "alpha" => Some(Self::Alpha),
            "m" => Some(Self::M),
            "n" => Some(Self::N),
            _ => (indexed(name, "Q", "").map(Self::Q))
                .or_else(|| indexed(name, "pi", "").map(Self::Pi)),
        }
    }

    pub(crate) fn latex(self) -> String {
        match self {
            Self::Alpha => r"\alpha".to_owned(),
            Self::Q(n) => format!("Q_{{{n}}}"),
            Self::Pi(n) => format!(r"\pi_{{{n}}}"),
            Self::V | Self::M | Self::N => self.to_string(),
        }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::V => out.write_str("V"),
            Self::Alpha => out.write_str("alpha"),
            Self::M => out.write_str("m"),
            Self::N => out.write_str("n"),
            Self::Q(n) => write!(out, "Q{n}"),
            Self::Pi(n) => write!(out, "pi{n}"),
        }
    }
}

impl Operator {
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        match name {
            "Pi" => Some(Self::Pi),
            "Psi" => Some(Self::Psi(1)),
            _ => (indexed(name, "P", "").map(Self::P))
                .or_else(|| indexed(name, "Psi", "").map(Self::Psi))
                .or_else(|| indexed(name, "I", "").map(Self::I))
                .or_else(|| indexed(name, "L", "").map(Self::L))
                .or_else(|| indexed(name, "Lambda", "p").map(|n| Self::Lambda(n, Side::Plus)))
                .or_else(|| indexed(name, "Lambda", "m").map(|n| Self::Lambda(n, Side::Minus))),
        }
    }

    /// The n in the name; 1 for Π.
    pub(crate) fn index(self) -> u32 {
        match self {
            Self::Pi => 1,
            Self::P(n) | Self::Psi(n) | Self::I(n) | Self::L(n) | Self::Lambda(n, _) => n,
        }
    }

    pub(crate) fn latex(self) -> String {
        match self {
            Self::Pi => r"\Pi".to_owned(),
            Self::P(n) => format!("P_{{{n}}}"),
            Self::Psi(1) => r"\Psi".to_owned(),
            Self::Psi(n) => format!(r"\Psi_{{{n}}}"),
            Self::I(n) => format!("I_{{{n}}}"),
            Self::L(n) => format!("L_{{{n}}}"),
            Self::Lambda(n, Side::Plus) => format!(r"\Lambda_{{{n}}}^{{+}}"),
            Self::Lambda(n, Side::Minus) => format!(r"\Lambda_{{{n}}}^{{-}}"),
        }
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pi => out.write_str("Pi"),
            Self::P(n) => write!(out, "P{n}"),
            Self::Psi(1) => out.write_str("Psi"),
            Self::Psi(n) => write!(out, "Psi{n}"),
            Self::I(n) => write!(out, "I{n}"),
            Self::L(n) => write!(out, "L{n}"),
            Self::Lambda(n, Side::Plus) => write!(out, "Lambda{n}p"),
            Self::Lambda(n, Side::Minus) => write!(out, "Lambda{n}m"),
        }
    }
}
