//! The sums that have an inverse: a number times a power of α.

use dashu_base::{Signed, SquareRootRem, UnsignedAbs};
use dashu_ratio::RBig;

use super::{Sum, Symbol};

impl Sum {
    fn as_unit(&self) -> Option<(&RBig, i32)> {
        let term = self.terms().next()?;
        match (self.len(), term.word.factors(), term.symbols) {
            (1, [], []) => Some((term.coefficient, 0)),
            (1, [], [(Symbol::Alpha, power)]) => Some((term.coefficient, *power)),
            _ => None,
        }
    }

    pub(crate) fn inverse(&self) -> Option<Self> {
        let (value, power) = self.as_unit()?;
        Some(Self::alpha_power(-power).scale(&(RBig::ONE / value)))
    }

    /// The positive root, if that too has an inverse.
    pub(crate) fn square_root(&self) -> Option<Self> {
        let (value, power) = self.as_unit()?;
        let (above, left_above) = value.numerator().unsigned_abs().sqrt_rem();
        let (below, left_below) = value.denominator().sqrt_rem();
        (value.is_positive() && power % 2 == 0 && left_above.is_zero() && left_below.is_zero())
            .then(|| Self::alpha_power(power / 2).scale(&RBig::from_parts(above.into(), below)))
    }
}
