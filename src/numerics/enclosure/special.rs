//! Special functions of enclosures.

use super::Enclosure;

/// The kinds of Bessel function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Bessel {
    J,
    Y,
    I,
    K,
}

impl Enclosure {
    fn unknown(&self) -> Self {
        Self::UNKNOWN.at_most(self.regularity)
    }

    pub(crate) fn gamma(&self) -> Self {
        self.unknown()
    }

    /// 1/Γ, which is zero at the poles of Γ.
    pub(crate) fn reciprocal_gamma(&self) -> Self {
        self.unknown()
    }

    /// The derivative of this order of the digamma function.
    pub(crate) fn polygamma(&self, _order: u32) -> Self {
        self.unknown()
    }

    pub(crate) fn erf(&self) -> Self {
        self.unknown()
    }

    pub(crate) fn erfc(&self) -> Self {
        self.unknown()
    }

    /// The Bessel function of a real order, with its cut on the negative real axis.
    pub(crate) fn bessel(&self, _kind: Bessel, order: &Self) -> Self {
        self.unknown().at_most(order.regularity)
    }
}
