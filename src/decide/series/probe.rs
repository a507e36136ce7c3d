//! Chooses the case that a series follows. Samples may suggest one, but it then becomes a proviso.

use std::cell::RefCell;

use super::Stop;
use crate::budget::Budget;
use crate::decide::decision::Decision;
use crate::decide::domain::Domain;
use crate::decide::exact::{self, Obstacle};
use crate::decide::judge::{Effort, identity};
use crate::decide::meaning::{Need, Node, Provisional, Proviso};
use crate::decide::numeric::{self, DOUBLE, Enclosure, PRECISE, SEARCH};
use crate::decide::prove;
use crate::decide::sample::{Draws, Space};

const POINTS: usize = 8;

pub(super) const NO_TAYLOR_SERIES: &str =
    "a kernel, a sum or an integral has no Taylor series there";

pub(super) const NOT_TOLD_FROM_ZERO: &str = "a leading coefficient cannot be told from zero";

pub(super) struct Probe<'a> {
    pub(super) domain: &'a Domain<'a>,
    provisos: RefCell<Vec<Proviso>>,
}

impl<'a> Probe<'a> {
    pub(super) fn new(domain: &'a Domain<'a>) -> Self {
        Self {
            domain,
            provisos: RefCell::default(),
        }
    }

    /// The result of the series, with all that was taken to be true on the way.
    pub(super) fn conclude<T>(self, result: T) -> Provisional<T> {
        Provisional::new(result, self.provisos.into_inner())
    }

    pub(super) fn require(&self, proviso: Proviso) {
        Provisional::new((), vec![proviso]).adding_to(&mut self.provisos.borrow_mut());
    }

    pub(super) fn has_sampled(&self) {
        self.require(Need::Sampled.of(&Node::integer(0)));
    }

    /// The node's values at a few points, where it has one.
    fn values(&self, node: &Node, bits: u32) -> Vec<Enclosure> {
        let space = Space::new(self.domain, std::slice::from_ref(node));
        let (mut draws, budget, node) =
            (Draws::new(&space), Budget::part(SEARCH), &space.subjects[0]);
        let count = match () {
            _ if node.variables().is_empty() => 1,
            _ if node.is_costly() => POINTS / 2,
            _ => POINTS,
        };
        let points = (0..count).map_while(|_| draws.draw(false).ok());
        let value = |point| {
            numeric::at(&point, bits, &budget, |scope| scope.value(node))
                .flatten()
                .ok()
        };
        points
            .filter_map(|sample| value(sample.point))
            .filter(Enclosure::is_defined)
            .collect()
    }

    /// Whether the node is seen to have a value.
    pub(super) fn has_a_value(&self, node: &Node) -> bool {
        !self.values(node, PRECISE).is_empty() || !self.values(node, 8 * PRECISE).is_empty()
    }

    /// The signs that the real part is seen to have.
    fn signs(&self, node: &Node) -> Vec<bool> {
        if let Some(value) = node.as_constant().filter(|value| !value.is_zero()) {
            return vec![*value > 0.into()];
        }
        let values = self.values(node, if node.is_costly() { DOUBLE } else { PRECISE });
        let signed = values.iter().filter(|value| !value.re().contains_zero());
        signed.map(|value| value.re().is_positive()).collect()
    }

    /// Whether the real part is positive wherever it is tried, and so is worth requiring to be.
    pub(super) fn looks_positive(&self, node: &Node) -> Option<Proviso> {
        let signs = self.signs(node);
        (!signs.is_empty() && !signs.contains(&false)).then(|| Need::Positive.of(node))
    }

    /// Whether to take the real part for positive, and the proviso that it has that sign.
    pub(super) fn likely_sign(&self, node: &Node) -> Option<(bool, Proviso)> {
        let is_positive = self.signs(node).into_iter().max()?;
        let size = if is_positive {
            node.clone()
        } else {
            node.negated()
        };
        Some((is_positive, Need::Positive.of(&size)))
    }

    /// Of a coefficient that is found by extrapolation.
    pub(super) fn require_convergence(&self, coefficient: &Node) -> Result<(), Stop> {
        let is_settled = |value: &Enclosure| value.accuracy() > 10.0 || value.log2_size() < -14.0;
        let converges = |bits| {
            let values = self.values(coefficient, bits);
            !values.is_empty() && values.iter().all(is_settled)
        };
        self.has_sampled();
        (converges(DOUBLE) || converges(PRECISE))
            .then_some(())
            .ok_or(Stop::stuck(NO_TAYLOR_SERIES))
    }

    /// Whether a value is seen that is not next to zero.
    pub(super) fn is_far_from_zero(&self, node: &Node) -> bool {
        let is_far = |value: &Enclosure| !value.contains_zero() && value.log2_size() > -10.0;
        self.values(node, DOUBLE).iter().any(is_far)
    }

    /// The node multiplied out; `None` if it is zero throughout. It may still vanish somewhere.
    pub(super) fn unless_zero(&self, node: &Node) -> Result<Option<Node>, Stop> {
        let residual = match self.domain.residual(node) {
            Ok(Some(residual)) => residual,
            Ok(None) => return Ok(None),
            Err(Obstacle::TooLarge) => return Err(Stop::Refused(Obstacle::TooLarge.into())),
            Err(Obstacle::DivisionByZero) => {
                return Err(Stop::stuck("a coefficient divides by zero"));
            }
        };
        let tidy = exact::tidied(node, self.domain.context.theory).unwrap_or_else(|| node.clone());
        if residual.is_proof {
            return Ok(Some(tidy));
        }
        let (bits, least) = if node.is_costly() {
            (DOUBLE, -24.0)
        } else {
            (4 * PRECISE, -300.0)
        };
        let values = self.values(&residual.node, bits);
        if values
            .iter()
            .any(|value| value.accuracy() > 8.0 && !value.contains_zero())
        {
            return Ok(Some(tidy));
        } else if prove::zero(&residual.node, self.domain) {
            return Ok(None);
        } else if values.is_empty() || !values.iter().all(|value| value.log2_size() < least) {
            return Err(Stop::stuck(NOT_TOLD_FROM_ZERO));
        }
        // A few points miss an order 0 or a far corner.
        let sides = [residual.node, Node::integer(0)];
        match (!node.is_costly()).then(|| identity(self.domain, &sides, Effort::Routine(32))) {
            Some(Ok(Decision::Refuted(_))) => return Ok(Some(tidy)),
            None | Some(Ok(Decision::Holds(_))) => self.has_sampled(),
            Some(_) => return Err(Stop::stuck(NOT_TOLD_FROM_ZERO)),
        }
        Ok(None)
    }
}
