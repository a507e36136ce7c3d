//! Truncated series in rational powers of a small positive h, with formulae for coefficients.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use crate::decide::meaning::Node;

/// The order of a series that leaves nothing out. No power within the limits comes near it.
const EXACT: i64 = 1 << 60;

/// The coefficient of each power of h. One may be a polynomial in log h, may oscillate, and may be zero in disguise.
pub(super) type Terms = BTreeMap<RBig, Node>;

/// exp(`exponent`) Σ coefficient × h^power.
#[derive(Clone)]
pub(super) struct Series {
    pub(super) terms: Terms,
    /// Real, and without a term that stays bounded.
    pub(super) exponent: Terms,
    /// What is left out is as small as h to this power, times some power of log h.
    pub(super) order: RBig,
}

impl Series {
    pub(super) fn unknown_from(order: RBig) -> Self {
        Self {
            terms: Terms::new(),
            exponent: Terms::new(),
            order,
        }
    }

    pub(super) fn term(coefficient: Node, power: RBig) -> Self {
        Self::exact([(power, coefficient)])
    }

    pub(super) fn exact(terms: impl IntoIterator<Item = (RBig, Node)>) -> Self {
        Self::new(terms, EXACT.into())
    }

    fn with_exponent(self, exponent: Terms) -> Self {
        Self { exponent, ..self }
    }

    /// Its exponent less another.
    pub(super) fn exponent_over(&self, other: &Terms) -> Terms {
        if self.exponent == *other {
            return Terms::new();
        }
        let less = other
            .iter()
            .map(|(power, it)| (power.clone(), it.negated()));
        Self::exact(self.exponent.clone().into_iter().chain(less)).terms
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
            exponent: Terms::new(),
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

    /// Of series that have one exponent.
    pub(super) fn sum(all: &[Self]) -> Self {
        let order = all.iter().map(|series| &series.order).min().cloned();
        Self::new(
            all.iter().flat_map(|series| series.terms.clone()),
            order.unwrap_or(EXACT.into()),
        )
        .with_exponent(
            all.first()
                .map(|first| first.exponent.clone())
                .unwrap_or_default(),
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
        let exponents = self
            .exponent
            .clone()
            .into_iter()
            .chain(other.exponent.clone());
        Self::new(terms, order).with_exponent(Self::exact(exponents).terms)
    }

    pub(super) fn times(&self, other: &Self, depth: &RBig) -> Self {
        self.product(other, depth, &Node::times)
    }

    pub(super) fn mapped(&self, change: &dyn Fn(&Node) -> Node) -> Self {
        let terms = self
            .terms
            .iter()
            .map(|(power, coefficient)| (power.clone(), change(coefficient)));
        Self::new(terms, self.order.clone()).with_exponent(self.exponent.clone())
    }

    /// The series times `factor` h^`shift`.
    pub(super) fn scaled(&self, factor: &Node, shift: &RBig) -> Self {
        let terms = self
            .terms
            .iter()
            .map(|(power, coefficient)| (power + shift, coefficient.times(factor)));
        Self::new(terms, &self.order + shift).with_exponent(self.exponent.clone())
    }
}
