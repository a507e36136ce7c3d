//! What can be told of a coefficient: by algebra, and else by its values at a few points.

use std::cell::Cell;

use super::Stop;
use crate::budget::Budget;
use crate::decide::domain::Domain;
use crate::decide::exact::{self, Obstacle};
use crate::decide::meaning::{Function, Node};
use crate::decide::numeric::{self, DOUBLE, Enclosure, PRECISE, SEARCH};
use crate::decide::sample::{Draws, Space, in_other_regimes};

const POINTS: usize = 16;
pub(super) const NO_TAYLOR_SERIES: &str =
    "a kernel, a sum or an integral has no Taylor series there";

pub(super) struct Probe<'a> {
    pub(super) domain: &'a Domain<'a>,
    /// Whether some step rests on those points.
    pub(super) is_sampled: Cell<bool>,
}

impl Probe<'_> {
    /// The values of the nodes, at each point where all have one.
    pub(super) fn values(&self, nodes: &[Node], bits: u32) -> Vec<Vec<Enclosure>> {
        self.with_extremes(nodes, bits, 0)
    }

    /// The same, with this many more points that are tiny, huge or next to a bound.
    fn with_extremes(&self, nodes: &[Node], bits: u32, extremes: usize) -> Vec<Vec<Enclosure>> {
        // Within `abs`, each is watched for a change of sign.
        let watched = nodes.iter().map(|node| node.function(Function::Abs));
        let space = Space::new(self.domain, &watched.collect::<Vec<_>>());
        let (mut draws, budget) = (Draws::new(&space), Budget::part(SEARCH));
        let count = match () {
            _ if space
                .subjects
                .iter()
                .all(|node| node.variables().is_empty()) =>
            {
                1
            }
            _ if space.subjects.iter().any(Node::is_costly) => POINTS / 4,
            _ => POINTS + extremes,
        };
        let mut samples: Vec<_> = (0..count)
            .map_while(|index| draws.draw(index >= POINTS).ok())
            .collect();
        if count >= POINTS {
            samples.extend(in_other_regimes(&space, &samples, &mut draws));
        }
        let values = samples.iter().filter_map(|sample| {
            numeric::at(&sample.point, bits, &budget, |scope| {
                space
                    .subjects
                    .iter()
                    .map(|node| {
                        scope
                            .value(&node.arguments()[0])
                            .ok()
                            .filter(Enclosure::is_defined)
                    })
                    .collect()
            })
            .ok()?
        });
        values.collect()
    }

    /// Whether the node passes the test wherever it is tried. For a constant that is a proof.
    pub(super) fn always(&self, node: &Node, test: &dyn Fn(&Enclosure) -> bool) -> bool {
        let bits = if node.is_costly() { DOUBLE } else { PRECISE };
        let values = self.with_extremes(std::slice::from_ref(node), bits, 4 * POINTS);
        let passes = !values.is_empty() && values.iter().all(|values| test(&values[0]));
        if passes && (!node.variables().is_empty() || node.is_costly()) {
            self.is_sampled.set(true);
        }
        passes
    }

    /// Of a coefficient that is found by extrapolation.
    pub(super) fn require_convergence(&self, coefficient: &Node) -> Result<(), Stop> {
        let is_settled = |value: &Enclosure| value.accuracy() > 10.0 || value.log2_size() < -14.0;
        let converges = |bits| {
            let values = self
                .values(std::slice::from_ref(coefficient), bits)
                .concat();
            !values.is_empty() && values.iter().all(is_settled)
        };
        (converges(DOUBLE) || converges(PRECISE))
            .then_some(())
            .ok_or(Stop::stuck(NO_TAYLOR_SERIES))
    }

    pub(super) fn is_surely_real(&self, node: &Node) -> bool {
        exact::is_real(node, self.domain.context.theory)
    }

    /// The node multiplied out; `None` if it is zero. It must be one or the other throughout.
    pub(super) fn nonzero(&self, node: &Node) -> Result<Option<Node>, Stop> {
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
        let bits = if node.is_costly() {
            DOUBLE
        } else {
            4 * PRECISE
        };
        let values = self.values(&[residual.node], bits).concat();
        if !values.is_empty()
            && values
                .iter()
                .all(|value| value.accuracy() > 8.0 && !value.contains_zero())
        {
            return Ok(Some(tidy));
        }
        let least = if node.is_costly() { -24.0 } else { -300.0 };
        if values.is_empty()
            || !values
                .iter()
                .all(|value| value.contains_zero() && value.log2_size() < least)
        {
            return Err(Stop::stuck(
                "a leading coefficient cannot be told from zero",
            ));
        }
        self.is_sampled.set(true);
        Ok(None)
    }
}
