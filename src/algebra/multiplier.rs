//! Linear operators as values: polynomials in ∂t, ∂z and the named operators.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use super::{Factor, Operator, Ring, Sum};

/// A function of k and ω that multiplies each mode. It is held as its action on f.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Multiplier(Sum);

impl Multiplier {
    /// The multiplier that takes f to the linear part of `image`.
    pub(crate) fn new(image: &Sum) -> Self {
        Self(image.part_of_degree(1))
    }

    pub(crate) fn operator(operator: Operator) -> Self {
        Self(Sum::front().apply(operator))
    }

    /// ∂t to the power `t`, times ∂z to the power `z`.
    pub(crate) fn derivative(t: u32, z: u32) -> Self {
        Self(Sum::front_derivative(t, z))
    }

    /// The action on f.
    pub(crate) fn on_front(&self) -> &Sum {
        &self.0
    }

    /// The product with a sum that is free of f.
    pub(crate) fn times_constant(&self, constant: &Sum) -> Self {
        Self::new(&(&self.0 * constant))
    }

    /// Each term as (constant, operators, power of ∂t, power of ∂z).
    pub(crate) fn terms(&self) -> impl Iterator<Item = (Sum, &[Operator], u32, u32)> {
        self.0.words().filter_map(|(word, coefficient)| {
            let (operators, core) = word.peel();
            let &[Factor::Front { t, z }] = core.factors() else {
                return None;
            };
            Some((
                Sum::single(Default::default(), coefficient.clone()),
                operators,
                t,
                z,
            ))
        })
    }

    pub(crate) fn apply(&self, argument: &Sum) -> Sum {
        let mut derivatives = BTreeMap::new();
        let mut image = Sum::zero();
        for (word, coefficient) in self.0.words() {
            let (operators, core) = word.peel();
            if let &[Factor::Front { t, z }] = core.factors() {
                let derivative = derivative(argument, t, z, &mut derivatives);
                image.add_applied(coefficient, operators, derivative);
            }
        }
        image
    }
}

/// A derivative of `sum`, built on those already `known`.
fn derivative<'a>(
    sum: &'a Sum,
    t: u32,
    z: u32,
    known: &'a mut BTreeMap<(u32, u32), Sum>,
) -> &'a Sum {
    if (t, z) == (0, 0) {
        return sum;
    }
    if !known.contains_key(&(t, z)) {
        let next = match t {
            0 => derivative(sum, 0, z - 1, known).dz(),
            _ => derivative(sum, t - 1, z, known).dt(),
        };
        known.insert((t, z), next);
    }
    &known[&(t, z)]
}

/// Multiplication is composition.
impl Ring for Multiplier {
    fn one() -> Self {
        Self(Sum::front())
    }

    fn add_scaled(&mut self, other: &Self, factor: &RBig) {
        self.0.add_scaled(&other.0, factor);
    }

    fn times(&self, other: &Self) -> Self {
        Self(self.apply(&other.0))
    }
}
