//! Samples (left − right)/gauge ever nearer to the point: to check a series, or in place of one.

use super::approach::Approach;
use crate::budget::Budget;
use crate::decide::decision::{Decision, Grounds, Method, Refutation, Support, Witness};
use crate::decide::domain::Domain;
use crate::decide::meaning::{Function, Node, Op, Reality, Remark, Statement, Var, bits};
use crate::decide::numeric::{self, Enclosure, Estimate, PRECISE, Point, SEARCH};
use crate::decide::sample::{Draws, Space};

/// The stages are at h = 2⁻ⁿ for these n, past the size of the formula's own numbers.
const STAGES: [i32; 4] = [20, 40, 80, 160];
/// Steps that differ by no round factor, so that an oscillation is not caught at its zeros.
const JITTERS: [f64; 6] = [1.0, 1.13, 1.29, 1.47, 1.67, 1.87];
const MAX_BITS: u32 = 4096;

pub(super) struct Growth<'a> {
    approach: &'a Approach,
    domain: &'a Domain<'a>,
    space: Space,
    /// Whether the ratio says what the formula does: each remainder is a plain factor, all on one side,
    /// and the sides rest on nothing.
    is_faithful: bool,
    budget: Budget,
}

/// The ratio of the greatest size at one stage.
struct Stage {
    ratio: Enclosure,
    /// Bounds on log₂ of that size.
    least: f64,
    most: f64,
}

impl<'a> Growth<'a> {
    pub(super) fn new(
        statement: &Statement,
        approach: &'a Approach,
        whole: &Domain<'_>,
        domain: &'a Domain<'a>,
    ) -> Self {
        let difference = approach.along(&statement.sides[0].minus(&statement.sides[1]), whole);
        let gauge = Node::sum(
            statement
                .gauges(&difference)
                .iter()
                .map(|gauge| gauge.function(Function::Abs)),
        );
        let has_remainder =
            |node: &Node| statement.constants().iter().any(|it| node.depends_on(*it));
        let is_linear = !statement
            .constants()
            .iter()
            .any(|it| has_remainder(&difference.derivative(*it)));
        let sides = statement
            .sides
            .iter()
            .filter(|it| has_remainder(it))
            .count();
        let ratio = statement.without_remainders(&difference).over(&gauge);
        Self {
            approach,
            domain,
            space: Space::new(domain, &[ratio]),
            is_faithful: is_linear && sides < 2 && statement.provisos.is_empty(),
            budget: Budget::part(SEARCH),
        }
    }

    fn ratio(&self) -> &Node {
        &self.space.subjects[0]
    }

    fn points(&self, count: usize) -> Vec<Point> {
        let mut draws = Draws::new(&self.space);
        let count = if self.ratio().variables().len() > 1 {
            count
        } else {
            1
        };
        (0..count)
            .map_while(|_| Some(draws.draw(false).ok()?.point))
            .collect()
    }

    fn stages(&self, point: &Point, stages: &[i32], jitters: &[f64]) -> Option<Vec<Stage>> {
        let longest = self
            .ratio()
            .parts()
            .iter()
            .filter_map(|part| part.as_constant())
            .map(bits)
            .max()
            .unwrap_or(0);
        let mut found: Vec<Stage> = Vec::new();
        for stage in stages.iter().map(|stage| stage + longest.min(700) as i32) {
            let mut all = Vec::new();
            for jitter in jitters {
                let mut point = point.clone();
                point.retain(|(variable, _)| *variable != self.approach.h());
                point.push((self.approach.h(), jitter * 0.5_f64.powi(stage)));
                all.push(self.value(&point, PRECISE + 2 * stage as u32)?);
            }
            let sizes =
                |end: fn(&Enclosure) -> f64| all.iter().map(end).fold(f64::NEG_INFINITY, f64::max);
            let (least, most) = (
                sizes(|ratio| ratio.modulus().lower_end().log2_size()),
                sizes(Enclosure::log2_size),
            );
            found.push(Stage {
                ratio: all.swap_remove(0),
                least,
                most,
            });
        }
        Some(found)
    }

    fn value(&self, point: &Point, bits: u32) -> Option<Enclosure> {
        let ratio = numeric::at(point, bits, &self.budget, |scope| scope.value(self.ratio()))
            .flatten()
            .ok()?;
        match () {
            _ if ratio.is_defined() && (ratio.accuracy() > 5.0 || ratio.log2_size() < -200.0) => {
                Some(ratio)
            }
            _ if bits < MAX_BITS => self.value(point, (2 * bits).min(MAX_BITS)),
            _ => None,
        }
    }

    fn is_cheap(&self) -> bool {
        self.is_faithful && self.ratio().measure().size < 2000 && !self.ratio().is_costly()
    }

    pub(super) fn is_plainly_unbounded(&self) -> bool {
        let stages = |point: &Point| self.stages(point, &STAGES[..3], &JITTERS[..1]);
        self.is_cheap()
            && self
                .points(2)
                .iter()
                .filter_map(stages)
                .any(|stages| rises(&stages))
    }

    /// Whether the ratio is seen to fall at a witness, where the series says that it grows.
    pub(super) fn contradicts(&self, witness: &Witness) -> bool {
        let Some(mut point) = self.points(1).pop().filter(|_| self.is_cheap()) else {
            return false;
        };
        for (variable, value) in point.iter_mut().filter(|(it, _)| *it != self.approach.h()) {
            match witness.point.iter().find(|(own, _)| own == variable) {
                Some((_, own)) => *value = *own,
                // The coefficient does not depend on it, but the arbitrary functions here are others.
                None if self.space.specimens.is_empty() => {}
                None => return false,
            }
        }
        let stages = self.stages(&point, &STAGES[1..3], &JITTERS[..3]);
        stages.is_some_and(|stages| {
            stages[1].most < stages[0].least + 0.01 && stages[0].least > -200.0
        })
    }

    /// The verdict where no series gives one, for this `reason`.
    pub(super) fn decision(&self, reason: String) -> Decision {
        let undecided = Decision::Undecided(format!("{reason}, {}", self.approach));
        let oscillates = |op: &Op| {
            matches!(
                op,
                Op::Function(
                    Function::Sin
                        | Function::Cos
                        | Function::Tan
                        | Function::BesselJ
                        | Function::BesselY
                )
            )
        };
        // A logarithm may overtake the rest past any scale that is tried.
        let is_slow = |op: &Op| match op {
            Op::Function(function) => {
                function.entry().reality == Reality::Some
                    || !function.entry().poles.is_empty()
                    || *function == Function::Asinh
            }
            other => *other == Op::Power,
        };
        if self.ratio().contains(is_slow) {
            return undecided;
        }
        let may_have_poles = self
            .ratio()
            .switches()
            .iter()
            .any(|switch| switch.contains(oscillates));
        // A few points say nothing of the growth between poles, or at another value of a parameter.
        let mut is_bounded =
            self.is_cheap() && !may_have_poles && self.ratio().variables().len() == 1;
        let points = self.points(8);
        for point in points.iter().filter(|_| self.is_cheap()) {
            let Some(stages) = self.stages(point, &STAGES, &JITTERS) else {
                is_bounded = false;
                continue;
            };
            if rises(&stages) {
                // The stages are not at whole numbers.
                if self.approach.small.as_variable().is_some_and(Var::is_whole) {
                    return undecided;
                }
                let [mut at, functions] = self.space.assignments(point);
                at.retain(|(name, _)| name != Approach::H);
                let mut witness = Witness::new([at, functions].concat(), None, &stages[3].ratio);
                witness.subject = Some(format!(
                    "the ratio to the remainder keeps growing {}",
                    self.approach
                ));
                let grounds = Grounds::Estimate(Estimate {
                    bits: PRECISE,
                    caveat: Some("it is inferred from four scales, with no series"),
                    may_miss: false,
                });
                return Decision::Refuted(Box::new(Refutation {
                    method: Method::Numeric,
                    grounds,
                    residual: None,
                    witness,
                    held: None,
                }));
            }
            let creeps = stages[1..]
                .windows(2)
                .all(|pair| pair[1].most > pair[0].most + 0.05);
            is_bounded &=
                !creeps && stages[3].most <= stages[1].most.max(stages[2].most).max(-200.0) + 0.3;
        }
        if !is_bounded || points.is_empty() {
            return undecided;
        }
        let caveat = format!(
            "no series was found ({reason}), so the remainder was only seen to stay bounded over 40 decades"
        );
        self.domain.context.remark(Remark::Caveat(caveat));
        Decision::Holds(Support::Samples {
            points: points.len() * STAGES.len() * JITTERS.len(),
            skipped: 0,
            tolerance: 0.0,
        })
    }
}

/// Whether it grows as a power would, from each stage to the next.
fn rises(stages: &[Stage]) -> bool {
    stages
        .windows(2)
        .all(|pair| pair[1].least > pair[0].most + 4.0)
}
