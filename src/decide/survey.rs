//! Compares the two sides of a formula at sampled points, each value with a bound on its error.

use num_complex::Complex64;

use super::decision::{self, Decision, Method, Refutation, Support, Witness};
use super::domain::Domain;
use super::meaning::{Node, Op};
use super::numeric::{Allowance, Ball, Point, Precise, Precision, Trouble, values};
use super::region;
use super::sampler::{Sample, Sampler};
use super::{Cost, Effort};
use crate::formula::{Fault, Literal};

/// Agreement counts only where the error bound, relative to max(1, |value|), is below this.
const LOOSEST_TOLERANCE: f64 = 1e-7;
/// A difference counts only where it is this many times its error bound.
const MARGIN: f64 = 1e3;
/// An error bound below this belongs to values so small that they may have been rounded to zero.
const UNDERFLOW: f64 = 1e-290;
/// The points of a thorough survey, before those that look for new regimes.
const THOROUGH_POINTS: usize = 256;

/// How the sides compare at one point.
#[derive(Clone, Debug)]
enum Finding {
    /// Equal within this relative error bound.
    Agree(f64),
    Differ(Complex64),
    Unknown(Trouble),
}

pub(crate) struct Survey<'a> {
    domain: &'a Domain<'a>,
    sampler: Sampler,
    sides: [Node; 2],
    /// What is compared: the sides, or their residual and zero.
    compared: [Node; 2],
    effort: Effort,
    quick: Allowance,
    precise: Allowance,
}

impl<'a> Survey<'a> {
    pub(crate) fn new(
        domain: &'a Domain<'a>,
        sides: &[Node; 2],
        residual: Option<&Node>,
        effort: Effort,
    ) -> Self {
        let subjects: Vec<Node> = sides.iter().chain(residual).cloned().collect();
        let (sampler, subjects) = Sampler::new(domain, &subjects);
        let sides = [subjects[0].clone(), subjects[1].clone()];
        let compared = subjects.get(2).map_or(sides.clone(), |residual| {
            [residual.clone(), Node::integer(0)]
        });
        Self {
            domain,
            sampler,
            sides,
            compared,
            effort,
            quick: Allowance::quick(),
            precise: Allowance::precise(),
        }
    }

    /// Refuses a formula that cancels on paper but has a value nowhere, such as log(0) = log(0).
    pub(crate) fn require_a_value(mut self) -> Result<(), Fault> {
        let mut reason = String::new();
        for attempt in 0..12 {
            let sample = self.sampler.draw(attempt >= 6)?;
            match values::<f64, _>(&self.sides, &sample.point, &Allowance::glance()) {
                Err(Trouble::Undefined(cause)) => reason = cause,
                _ => return Ok(()),
            }
        }
        Err(no_value(&reason))
    }

    pub(crate) fn run(mut self) -> Result<Decision, Fault> {
        let is_heavy = self
            .compared
            .iter()
            .any(|side| side.contains(|op| op.cost() == Cost::Solver));
        let (points, mut tries) = match self.effort {
            _ if self.sampler.is_single_point() => (1, 0),
            Effort::Thorough if is_heavy => (THOROUGH_POINTS / 16, 3000),
            Effort::Thorough if self.compared.iter().any(|side| side.measure().size > 200) => {
                (THOROUGH_POINTS / 4, 3000)
            }
            Effort::Thorough => (THOROUGH_POINTS, 3000),
            Effort::Routine(points) | Effort::Screening(points) => (points, 200),
        };
        self.quick = Allowance::quick().for_points(points);
        self.precise = Allowance::precise().for_points(points);
        // Where it costs little, even agreement is sought in high precision.
        let is_cheap = |side: &Node| side.measure().size < 500 && !side.contains(Op::is_costly);
        let good_enough = match self.effort {
            _ if !self.compared.iter().all(is_cheap) => LOOSEST_TOLERANCE,
            Effort::Thorough => 0.0,
            _ => 1e-12,
        };
        let mut findings: Vec<(Sample, Finding)> = Vec::new();
        let mut witness = None;
        loop {
            let count = findings.len();
            let sample = if count < points {
                self.sampler.draw(!is_heavy && 3 * count >= 2 * points)?
            } else if let Some(sample) = self
                .sampler
                .explore(&mut tries, !is_heavy && count < 2 * points)
            {
                sample
            } else {
                break;
            };
            let finding = self.examine(&sample.point, good_enough, witness.is_none());
            if let (Finding::Differ(difference), None) = (&finding, &witness) {
                witness = Some(self.witness(&sample.point, *difference));
            }
            findings.push((sample, finding));
            // Finding where a very long formula held would take longer than it is worth.
            if witness.is_some()
                && (self.effort != Effort::Thorough || self.compared[0].measure().size > 50_000)
            {
                break;
            }
        }
        if witness.is_none() {
            return self.without_counterexample(&findings);
        }
        let known = findings
            .iter()
            .filter(|(_, finding)| !matches!(finding, Finding::Unknown(_)));
        let outcomes: Vec<(&[bool], bool)> = known
            .map(|(sample, finding)| (&sample.sides[..], matches!(finding, Finding::Agree(_))))
            .collect();
        let held = if self.effort == Effort::Thorough {
            region::describe(&self.sampler.switches, &outcomes)
        } else {
            None
        };
        Ok(Decision::Refuted(Box::new(Refutation {
            method: Method::Numeric,
            residual: None,
            witness,
            held,
        })))
    }

    fn examine(&self, point: &Point, good_enough: f64, needs_confirming: bool) -> Finding {
        let quick = compare::<f64>(&self.compared, point, &self.quick);
        let is_trusted = !needs_confirming || matches!(self.effort, Effort::Screening(_));
        match quick {
            Finding::Agree(bound) if bound <= good_enough => quick,
            Finding::Differ(_) if is_trusted => quick,
            Finding::Unknown(
                Trouble::Unsupported(_) | Trouble::TooCostly | Trouble::NotConverged(_),
            ) => quick,
            _ => match (
                quick,
                compare::<Precise>(&self.compared, point, &self.precise),
            ) {
                (quick @ (Finding::Agree(_) | Finding::Unknown(_)), Finding::Unknown(_)) => quick,
                (Finding::Differ(_), Finding::Unknown(_)) => Finding::Unknown(Trouble::Unconfirmed),
                (_, precise) => precise,
            },
        }
    }

    fn without_counterexample(&self, findings: &[(Sample, Finding)]) -> Result<Decision, Fault> {
        let (mut agreeing, mut troubled, mut tolerance) = (Vec::new(), Vec::new(), 0.0_f64);
        for (sample, finding) in findings {
            match finding {
                Finding::Agree(bound) => {
                    agreeing.push(sample);
                    tolerance = tolerance.max(*bound);
                }
                Finding::Unknown(trouble) => troubled.push((sample, trouble)),
                Finding::Differ(_) => {}
            }
        }
        let is_vouched_for = |sample: &Sample| {
            sample
                .sides
                .iter()
                .enumerate()
                .all(|(switch, side)| agreeing.iter().any(|other| other.sides[switch] == *side))
        };
        let doubt = troubled
            .iter()
            .find(|(sample, trouble)| **trouble == Trouble::Unconfirmed || !is_vouched_for(sample));
        // A point where a side has no value is outside the formula's domain, and counts for less.
        let undefined = troubled
            .iter()
            .filter(|(_, trouble)| matches!(trouble, Trouble::Undefined(_)))
            .count();
        let is_thin =
            agreeing.len() < 3 * (troubled.len() - undefined) || 2 * agreeing.len() < undefined;
        match doubt.or(troubled.first().filter(|_| is_thin)) {
            Some((_, Trouble::Undefined(cause))) if undefined == findings.len() => {
                Err(no_value(cause))
            }
            Some((sample, trouble)) => {
                let place = decision::place(&self.assignments(&sample.point));
                Ok(Decision::Undecided(format!(
                    "{trouble}{place}; {} of {} points agreed",
                    agreeing.len(),
                    findings.len()
                )))
            }
            None => {
                // Rounded up to a power of ten. Two signs agree with no error at all.
                let power = format!("1e{}", tolerance.max(1e-30).log10().ceil());
                let tolerance = power
                    .parse()
                    .ok()
                    .filter(|_| tolerance > 0.0)
                    .unwrap_or(tolerance);
                Ok(Decision::Holds(Support::Samples {
                    points: agreeing.len(),
                    skipped: troubled.len(),
                    tolerance,
                }))
            }
        }
    }

    fn witness(&self, point: &Point, difference: Complex64) -> Witness {
        // The sides may cancel within themselves, and then double precision would show noise.
        let is_clear = |ball: &Ball<f64>| ball.error <= 1e-8 * ball.size().max(difference.norm());
        let quick = || {
            values::<f64, _>(&self.sides, point, &Allowance::quick())
                .ok()
                .filter(|balls| balls.iter().all(is_clear))
        };
        let precise = || values::<Precise, _>(&self.sides, point, &Allowance::precise()).ok();
        let sides = match self.effort {
            Effort::Screening(_) => None,
            _ => (quick().map(|balls| balls.map(|ball| ball.to_complex())))
                .or_else(|| precise().map(|balls| balls.map(|ball| ball.to_complex()))),
        };
        Witness {
            at: self.assignments(point),
            sides,
            difference,
        }
    }

    fn assignments(&self, point: &Point) -> Vec<(String, String)> {
        let drawn = self
            .sampler
            .named(point)
            .map(|(symbol, value)| (symbol.spelled().to_string(), value.to_string()));
        let fixed = self
            .domain
            .fixed()
            .iter()
            .map(|(symbol, value)| (symbol.spelled().to_string(), value.spelled().to_string()));
        let functions = self.sampler.specimens.iter().map(|(function, specimen)| {
            let waves = point.iter().filter(|(variable, _)| {
                self.sampler
                    .named(point)
                    .all(|(symbol, _)| symbol.as_variable() != Some(*variable))
            });
            let drawn = waves.fold(specimen.clone(), |specimen, (variable, value)| {
                specimen.at(*variable, &Node::constant(Literal::decimal(*value)))
            });
            (
                function.name.clone(),
                drawn.spelled().in_decimals().to_string(),
            )
        });
        drawn.chain(fixed).chain(functions).collect()
    }
}

fn no_value(cause: &str) -> Fault {
    Fault::new(format!(
        "the formula has no value at any point tried: {cause}"
    ))
}

fn compare<R: Precision>(sides: &[Node; 2], point: &Point, allowance: &Allowance) -> Finding {
    let [left, right] = match values::<R, _>(sides, point, allowance) {
        Ok(values) => values,
        Err(trouble) => return Finding::Unknown(trouble),
    };
    let difference = left.minus(&right);
    let bound = 2.0 * difference.error / left.size().max(right.size()).max(1.0);
    if 0.0 < difference.error && difference.error < UNDERFLOW {
        Finding::Unknown(Trouble::Inaccurate)
    } else if difference.size() > MARGIN * difference.error && difference.size().is_finite() {
        Finding::Differ(difference.to_complex())
    } else if difference.size() <= difference.error
        && bound <= LOOSEST_TOLERANCE
        && difference.error.is_finite()
    {
        Finding::Agree(bound)
    } else {
        Finding::Unknown(Trouble::Inaccurate)
    }
}
