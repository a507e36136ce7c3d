//! Truncated series in rational powers of a small positive h, with formulae for coefficients.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use crate::decide::meaning::Node;

/// The order of a series that leaves nothing out.
const EXACT: i32 = 1_000_000;

/// Σ coefficient × h^power. A coefficient may be a polynomial in log h, and may be zero in disguise.
#[derive(Clone)]
pub(super) struct Series {
    pub(super) terms: BTreeMap<RBig, Node>,
    /// What is left out is as small as h to this power, times some power of log h.
    pub(super) order: RBig,
}

impl Series {
    pub(super) fn unknown_from(order: RBig) -> Self {
        Self {
            terms: BTreeMap::new(),
            order,
        }
    }

    pub(super) fn term(coefficient: Node, power: RBig) -> Self {
        Self::new([(power, coefficient)], EXACT.into())
    }

    pub(super) fn constant(value: Node) -> Self {
        Self::term(value, RBig::ZERO)
    }

    pub(super) fn new(terms: impl IntoIterator<Item = (RBig, Node)>, order: RBig) -> Self {
        let mut gathered: BTreeMap<RBig, Vec<Node>> = BTreeMap::new();
        for (power, coefficient) in terms.into_iter().filter(|(power, _)| *power < order) {
            gathered.entry(power).or_default().push(coefficient);
        }
        let sums = gathered
            .into_iter()
            .map(|(power, coefficients)| (power, Node::sum(coefficients)));
        Self {
            terms: sums.filter(|(_, sum)| !sum.is_zero()).collect(),
            order,
        }
    }

    pub(super) fn is_exact(&self) -> bool {
        self.order > (EXACT / 2).into()
    }

    /// The power of its first term, or else its order.
    pub(super) fn start(&self) -> &RBig {
        self.terms.keys().next().unwrap_or(&self.order)
    }

    pub(super) fn coefficient(&self, power: &RBig) -> Node {
        self.terms
            .get(power)
            .cloned()
            .unwrap_or_else(|| Node::integer(0))
    }

    pub(super) fn sum(all: &[Self]) -> Self {
        let order = all.iter().map(|series| &series.order).min().cloned();
        Self::new(
            all.iter().flat_map(|series| series.terms.clone()),
            order.unwrap_or(EXACT.into()),
        )
    }

    /// The product, to `depth` powers past its first term.
    pub(super) fn product(
        &self,
        other: &Self,
        depth: &RBig,
        times: &dyn Fn(&Node, &Node) -> Node,
    ) -> Self {
        let mut order = (&self.order + other.start()).min(&other.order + self.start());
        let (cut, mut terms) = (self.start() + other.start() + depth, Vec::new());
        for (first, x) in &self.terms {
            for (second, y) in &other.terms {
                let power = first + second;
                if power >= cut {
                    order = order.min(power);
                    break;
                }
                terms.push((power, times(x, y)));
            }
        }
        Self::new(terms, order)
    }

    pub(super) fn times(&self, other: &Self, depth: &RBig) -> Self {
        self.product(other, depth, &Node::times)
    }

    pub(super) fn mapped(&self, change: &dyn Fn(&Node) -> Node) -> Self {
        let terms = self
            .terms
            .iter()
            .map(|(power, coefficient)| (power.clone(), change(coefficient)));
        Self::new(terms, self.order.clone())
    }

    /// The series times `factor` h^`shift`.
    pub(super) fn scaled(&self, factor: &Node, shift: &RBig) -> Self {
        let terms = self
            .terms
            .iter()
            .map(|(power, coefficient)| (power + shift, coefficient.times(factor)));
        Self::new(terms, &self.order + shift)
    }
}
