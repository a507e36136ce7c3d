//! Random points of a domain. Each is a short decimal, so that a counterexample is easy to repeat.

use super::lines::{Lines, short_between};
use super::space::{Regime, Space, Unknown};
use crate::budget::Budget;
use crate::decide::domain::{Domain, requirements};
use crate::decide::meaning::{Function, Node};
use crate::decide::numeric::{self, LOOK, Point};
use crate::formula::{Fault, Relation};

/// Every run draws the same points.
pub(crate) const SEED: u64 = 1997;
/// How many draws may miss the domain before it is searched for.
const MAX_MISSES: usize = 400;
/// How many may miss once a point of it is known, before one is pulled in towards that point.
const MAX_LATER_MISSES: usize = 60;

#[derive(Clone)]
pub(crate) struct Sample {
    pub(crate) point: Point,
    pub(super) regime: Regime,
    /// Whether it was put on the very zero of a switch, where a formula may well have no value.
    pub(super) is_on_edge: bool,
}

/// A limit that the condition puts on one symbol, in terms of those drawn before it.
struct Bound {
    value: Node,
    relation: Relation,
    /// Whether it bounds the absolute value.
    on_size: bool,
}

pub(crate) struct Draws<'a> {
    space: &'a Space,
    random: fastrand::Rng,
    bounds: Vec<Vec<Bound>>,
    /// The last point of the domain that was drawn.
    inside: Option<Point>,
}

fn bounds(
    Unknown {
        symbol, variable, ..
    }: &Unknown,
    space: &Space,
) -> Vec<Bound> {
    let size = symbol.function(Function::Abs);
    let bound = |(subject, relation, value): (&Node, Relation, &Node)| {
        let is_earlier = value.variables().iter().all(|other| other < variable);
        let on_size = *subject == size;
        (is_earlier && relation != Relation::Unequal && (on_size || subject == symbol)).then(|| {
            Bound {
                value: value.clone(),
                relation,
                on_size,
            }
        })
    };
    requirements(&space.clauses).filter_map(bound).collect()
}

/// Whether a point of the domain is found. There may be one all the same.
pub(crate) fn has_a_point(domain: &Domain<'_>) -> bool {
    Draws::new(&Space::new(domain, &[])).draw(false).is_ok()
}

impl<'a> Draws<'a> {
    pub(crate) fn new(space: &'a Space) -> Self {
        let bounds = space
            .unknowns
            .iter()
            .map(|unknown| bounds(unknown, space))
            .collect();
        Self {
            space,
            random: fastrand::Rng::with_seed(SEED),
            bounds,
            inside: None,
        }
    }

    /// A point of ordinary size, or one that may be tiny, huge or next to a boundary.
    pub(crate) fn draw(&mut self, is_extreme: bool) -> Result<Sample, Fault> {
        let is_constant = |clause: &&Vec<Vec<_>>| {
            clause
                .iter()
                .flatten()
                .all(crate::decide::Inequality::is_constant)
        };
        let mut outside = None;
        let misses = match &self.inside {
            Some(_) => MAX_LATER_MISSES,
            None if self.space.clauses.iter().all(|clause| is_constant(&clause)) => 1,
            None => MAX_MISSES,
        };
        for miss in 0..misses {
            let Some(point) = self.candidate(is_extreme || 2 * miss > misses) else {
                continue;
            };
            if let Some(sample) = self.admitted(point.clone()) {
                return Ok(sample);
            }
            outside.get_or_insert(point);
        }
        let ones = || {
            self.space
                .unknowns
                .iter()
                .map(|unknown| (unknown.variable, 1.0))
                .collect()
        };
        let outside = outside.unwrap_or_else(ones);
        let found = match self.inside.clone() {
            Some(inside) => self.pulled_in(outside, &inside),
            None => Lines::new(self.space, u32::MAX).descend(
                outside,
                &|point| self.space.violation(point),
                0.0,
            ),
        };
        let none = || {
            Fault::new(format!(
                "found no point that meets the condition{}",
                self.space.ranges
            ))
        };
        self.admitted(found).ok_or_else(none)
    }

    fn admitted(&mut self, point: Point) -> Option<Sample> {
        let regime = self.space.locate(&point)?;
        self.inside = Some(point.clone());
        Some(Sample {
            point,
            regime,
            is_on_edge: false,
        })
    }

    /// A point of the domain on the way from one outside it to one inside.
    fn pulled_in(&mut self, mut point: Point, inside: &Point) -> Point {
        for _ in 0..120 {
            for (((_, x), (_, target)), unknown) in
                point.iter_mut().zip(inside).zip(&self.space.unknowns)
            {
                let nearer = target + (*x - target) * self.random.f64();
                *x = if unknown.is_whole {
                    nearer.round()
                } else {
                    short_between(*target, nearer)
                };
            }
            if self.space.locate(&point).is_some() {
                return point;
            }
        }
        inside.clone()
    }

    /// A point within the direct bounds, which other inequalities may still exclude.
    pub(super) fn candidate(&mut self, is_extreme: bool) -> Option<Point> {
        let mut point = Point::new();
        for (index, unknown) in self.space.unknowns.iter().enumerate() {
            let is_extreme = is_extreme && !unknown.is_wave && self.random.bool();
            let on_size = self.bounds[index].iter().any(|bound| bound.on_size);
            let (mut lower, mut upper) =
                (if on_size { 0.0 } else { f64::NEG_INFINITY }, f64::INFINITY);
            let mut ends = Vec::new();
            for Bound {
                value, relation, ..
            } in self.bounds[index]
                .iter()
                .filter(|bound| bound.on_size == on_size)
            {
                let constant = value
                    .as_constant()
                    .map(|constant| constant.to_f64().value());
                let limit = constant
                    .or_else(|| Some(numeric::value(value, &point, &Budget::part(LOOK))?.re))?;
                if relation.admits(-1.0) {
                    upper = upper.min(limit);
                } else {
                    lower = lower.max(limit);
                }
                ends.extend(constant.filter(|_| relation.admits(0.0)));
            }
            let value = match self.random.choice(ends) {
                _ if unknown.is_whole => self.whole(lower, upper, is_extreme),
                Some(end) if is_extreme && self.random.u8(..4) == 0 || lower == upper => end,
                _ => self.between(lower, upper, is_extreme)?,
            };
            point.push((
                unknown.variable,
                if on_size && self.random.bool() {
                    -value
                } else {
                    value
                },
            ));
        }
        Some(point)
    }

    fn whole(&mut self, lower: f64, upper: f64, is_extreme: bool) -> f64 {
        let size = f64::from(self.random.u8(..if is_extreme { 40 } else { 8 }));
        let number = self
            .random
            .choice(&self.space.numbers)
            .filter(|number| is_extreme && (8.0..1500.0).contains(*number));
        let size = number.map_or(size, |number| number.round() + size % 4.0 - 1.0);
        let value = if self.random.u8(..3) == 0 {
            -size
        } else {
            size
        };
        match () {
            _ if value < lower => lower.ceil() + size % (upper - lower + 1.0).floor(),
            _ if value > upper => upper.floor() - size % (upper - lower + 1.0).floor(),
            _ => value,
        }
    }

    fn log_uniform(&mut self, smallest: f64, largest: f64) -> f64 {
        smallest * (largest / smallest).powf(self.random.f64())
    }

    fn between(&mut self, lower: f64, upper: f64, is_extreme: bool) -> Option<f64> {
        let sign = if self.random.bool() { 1.0 } else { -1.0 };
        let size = if is_extreme {
            self.log_uniform(1e-4, 1e4)
        } else {
            self.log_uniform(0.15, 2.5)
        };
        let width = upper - lower;
        let number = self
            .random
            .choice(&self.space.numbers)
            .filter(|_| is_extreme && self.random.bool());
        // A step from an end must be long enough to show in the end's own digits.
        let step = |end: f64| size.max(1e-9 * size * end.abs());
        let (anchor, offset) = match number {
            Some(number) => (
                sign * number,
                number * self.log_uniform(1e-5, 2.0) * [-1.0, 1.0][self.random.usize(..2)],
            ),
            None if width.is_finite() && is_extreme => (
                if sign > 0.0 { lower } else { upper },
                sign * width * self.log_uniform(1e-5, 0.5),
            ),
            None if width < 10.0 => (lower, width * (0.03 + 0.92 * self.random.f64())),
            None if lower < -size && size < upper => (0.0, sign * size),
            None if lower.abs() < upper.abs() => (lower, step(lower)),
            None => (upper, -step(upper)),
        };
        let value = anchor + offset;
        let room = offset
            .abs()
            .min(value - lower)
            .min(upper - value)
            .min(value.abs());
        let decimals = (1.5 - room.log10()).ceil().clamp(0.0, 320.0) as usize;
        format!("{value:.decimals$}")
            .parse()
            .ok()
            .filter(|value| lower < *value && *value < upper)
    }
}
