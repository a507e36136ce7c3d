//! Draws points of a domain: both signs of each symbol, and each side of every branch point and kink.

use rustc_hash::FxHashSet;

use super::domain::{Clause, Domain, Inequality, Specimen, requirements};
use super::meaning::{Arbitrary, Function, Node, Op, Var};
use super::numeric::{Point, real_values, switches};
use crate::formula::{Fault, Relation};

/// Every run draws the same points.
pub(crate) const SEED: u64 = 1997;
/// How many draws may miss the domain before the first that hits it.
const MAX_MISSES: usize = 20_000;
/// A search of up to this many tries is too short to go to the edges of the condition.
const EDGELESS_TRIES: usize = 2000;
/// The most switches that are watched.
const MAX_SWITCHES: usize = 60;

/// A point, and on which side of each switch it lies.
pub(super) struct Sample {
    pub(super) point: Point,
    pub(super) sides: Vec<bool>,
}

/// A symbol to be drawn, and the bounds that the condition puts on it directly.
struct Unknown {
    symbol: Node,
    /// Whether it describes a wave of a free function, and so stays of ordinary size.
    is_wave: bool,
    bounds: Vec<Bound>,
}

struct Bound {
    value: Node,
    is_upper: bool,
    is_closed: bool,
    /// Whether it bounds the absolute value.
    on_size: bool,
}

pub(super) struct Sampler {
    random: fastrand::Rng,
    unknowns: Vec<Unknown>,
    clauses: Vec<Clause>,
    ranges: &'static str,
    /// Formulae whose sign selects a regime.
    pub(super) switches: Vec<Node>,
    /// The claim's own numbers, near which it may change its nature.
    landmarks: Vec<f64>,
    /// Each arbitrary function, as given or as a sum of waves with symbols to be drawn.
    pub(super) specimens: Vec<Specimen>,
    /// The first point of the domain that was drawn.
    inside: Option<Point>,
    seen_sides: FxHashSet<(usize, bool)>,
    seen_regimes: FxHashSet<Vec<bool>>,
}

fn waves(function: &Arbitrary, domain: &Domain<'_>) -> Node {
    let varies = |index| {
        !domain
            .constant
            .iter()
            .any(|(held, at)| **held == *function && *at == index)
    };
    Node::sum((0..domain.waves).map(|_| {
        let amplitude = Node::fresh("").over(&Node::integer(4));
        let coordinates = function
            .coordinates
            .iter()
            .enumerate()
            .filter(|(index, _)| varies(*index));
        let mut phase: Vec<Node> = coordinates.map(|(_, x)| Node::fresh("").times(x)).collect();
        phase.push(Node::fresh(""));
        amplitude.times(&Node::sum(phase).function(Function::Cos))
    }))
}

impl Sampler {
    /// A sampler for the formulae `subjects`, and those formulae on its functions and with the fixed values put in.
    pub(super) fn new(domain: &Domain<'_>, subjects: &[Node]) -> (Self, Vec<Node>) {
        let mut clauses = domain.clauses(subjects);
        let bounded = requirements(&clauses).map(|(side, ..)| side);
        let specimen = |function: std::sync::Arc<Arbitrary>| {
            let given = domain
                .specimens
                .iter()
                .find(|(given, _)| *given == function);
            given
                .cloned()
                .unwrap_or_else(|| (function.clone(), waves(&function, domain)))
        };
        let functions = Node::sum(subjects.iter().chain(bounded).cloned()).arbitraries();
        let specimens: Vec<Specimen> = functions.into_iter().map(specimen).collect();
        let concrete = |node: &Node| domain.fully(node, &specimens);
        for inequality in clauses.iter_mut().flatten().flatten() {
            (inequality.left, inequality.right) =
                (concrete(&inequality.left), concrete(&inequality.right));
        }
        let subjects: Vec<Node> = subjects.iter().map(concrete).collect();
        let sides = clauses
            .iter()
            .flatten()
            .flatten()
            .flat_map(|inequality| [&inequality.left, &inequality.right]);
        let everything = Node::new(Op::Power, subjects.iter().chain(sides).cloned().collect());
        let parts = everything.parts();
        let symbol = |variable: &Var| {
            parts
                .iter()
                .find(|part| part.as_variable() == Some(*variable))
                .copied()
                .cloned()
        };
        let unknown = |symbol: Node| Unknown {
            is_wave: matches!(symbol.op(), Op::Variable(_, name) if name.is_empty()),
            bounds: bounds(&symbol, &clauses),
            symbol,
        };
        let unknowns: Vec<Unknown> = everything
            .variables()
            .iter()
            .filter_map(symbol)
            .map(unknown)
            .collect();
        let named = unknowns
            .iter()
            .filter(|unknown| !unknown.is_wave)
            .map(|unknown| unknown.symbol.clone());
        let is_free = |node: &Node| {
            node.variables()
                .iter()
                .all(|variable| everything.depends_on(*variable))
        };
        let mut distinct = FxHashSet::default();
        let switches = named.chain(subjects.iter().flat_map(switches).filter(is_free));
        let switches = switches
            .filter(|switch| distinct.insert(switch.clone()))
            .take(MAX_SWITCHES)
            .collect();
        let sizes = parts
            .iter()
            .filter_map(|part| part.as_constant())
            .map(|value| value.to_f64().value().abs());
        let landmarks = sizes
            .filter(|size| size.is_normal())
            .flat_map(|size| [size, size.sqrt(), size.recip()])
            .collect();
        let sampler = Self {
            random: fastrand::Rng::with_seed(SEED),
            unknowns,
            clauses,
            ranges: domain.theory.ranges_in_words(),
            switches,
            landmarks,
            specimens,
            inside: None,
            seen_sides: FxHashSet::default(),
            seen_regimes: FxHashSet::default(),
        };
        (sampler, subjects)
    }

    /// The named symbols and their values.
    pub(super) fn named<'a>(&'a self, point: &'a Point) -> impl Iterator<Item = (&'a Node, f64)> {
        self.unknowns
            .iter()
            .zip(point)
            .filter(|(unknown, _)| !unknown.is_wave)
            .map(|(unknown, (_, value))| (&unknown.symbol, *value))
    }

    /// Whether the formulae are constants, so that one point is all of them.
    pub(super) fn is_single_point(&self) -> bool {
        self.unknowns.is_empty()
    }

    /// A point of ordinary size, or one that may be tiny, huge or next to a boundary.
    pub(super) fn draw(&mut self, extreme: bool) -> Result<Sample, Fault> {
        let misses = if self.is_single_point() {
            1
        } else {
            MAX_MISSES
        };
        let point = (0..misses).find_map(|miss| self.attempt(extreme || miss > 200));
        let point = point.ok_or_else(|| {
            Fault::new(format!(
                "found no point that meets the condition{}",
                self.ranges
            ))
        })?;
        Ok(self.noted(point))
    }

    /// A point, from among `tries`, on a side of a switch that has not been seen, or else in a new regime.
    pub(super) fn explore(&mut self, tries: &mut usize, new_regimes: bool) -> Option<Sample> {
        while *tries > 0 {
            *tries -= 1;
            let extreme = tries.is_multiple_of(2);
            let Some(point) = self.candidate(extreme) else {
                continue;
            };
            let point = match &self.inside {
                _ if self.admits(&point) => point,
                Some(inside) if *tries > EDGELESS_TRIES && tries.is_multiple_of(5) => {
                    self.edge(inside.clone(), point)
                }
                _ => continue,
            };
            let sides = self.sides(&point);
            let is_new_side = sides
                .iter()
                .copied()
                .enumerate()
                .any(|side| !self.seen_sides.contains(&side));
            if is_new_side || new_regimes && !extreme && !self.seen_regimes.contains(&sides) {
                return Some(self.noted(point));
            }
        }
        None
    }

    fn sides(&self, point: &Point) -> Vec<bool> {
        real_values(&self.switches, point)
            .into_iter()
            .map(|value| !value.is_some_and(|value| value < 0.0))
            .collect()
    }

    fn noted(&mut self, point: Point) -> Sample {
        let sides = self.sides(&point);
        self.seen_sides.extend(sides.iter().copied().enumerate());
        self.seen_regimes.insert(sides.clone());
        self.inside.get_or_insert_with(|| point.clone());
        Sample { point, sides }
    }

    /// A point of the domain next to its edge, between one inside and one outside.
    fn edge(&self, mut inside: Point, mut outside: Point) -> Point {
        for _ in 0..20 {
            let middle: Point = inside
                .iter()
                .zip(&outside)
                .map(|((variable, x), (_, y))| (*variable, x.midpoint(*y)))
                .collect();
            if self.admits(&middle) {
                inside = middle;
            } else {
                outside = middle;
            }
        }
        inside
    }

    fn attempt(&mut self, extreme: bool) -> Option<Point> {
        self.candidate(extreme).filter(|point| self.admits(point))
    }

    /// A point within the direct bounds, which other inequalities may still exclude.
    fn candidate(&mut self, extreme: bool) -> Option<Point> {
        let mut point = Point::new();
        for index in 0..self.unknowns.len() {
            let unknown = &self.unknowns[index];
            let variable = unknown.symbol.as_variable()?;
            let extreme = extreme && !unknown.is_wave && self.random.bool();
            let on_size = unknown.bounds.iter().any(|bound| bound.on_size);
            let (mut lower, mut upper) =
                (if on_size { 0.0 } else { f64::NEG_INFINITY }, f64::INFINITY);
            let mut ends = Vec::new();
            for bound in unknown
                .bounds
                .iter()
                .filter(|bound| bound.on_size == on_size)
            {
                let value = real_values(std::slice::from_ref(&bound.value), &point)[0]?;
                if bound.is_upper {
                    upper = upper.min(value)
                } else {
                    lower = lower.max(value)
                }
                ends.extend(
                    (bound.is_closed && bound.value.as_constant().is_some()).then_some(value),
                );
            }
            let value = match self.random.choice(ends) {
                Some(end) if extreme && self.random.u8(..4) == 0 || lower == upper => end,
                _ => self.between(lower, upper, extreme)?,
            };
            point.push((
                variable,
                if on_size && self.random.bool() {
                    -value
                } else {
                    value
                },
            ));
        }
        Some(point)
    }

    fn admits(&self, point: &Point) -> bool {
        let holds =
            |Inequality {
                 left,
                 relation,
                 right,
             }: &Inequality| match real_values(&[left.clone(), right.clone()], point)[..]
            {
                [Some(left), Some(right)] => relation.admits(left - right),
                _ => false,
            };
        self.clauses
            .iter()
            .all(|clause| clause.iter().any(|all| all.iter().all(holds)))
    }

    fn log_uniform(&mut self, smallest: f64, largest: f64) -> f64 {
        smallest * (largest / smallest).powf(self.random.f64())
    }

    fn between(&mut self, lower: f64, upper: f64, extreme: bool) -> Option<f64> {
        let sign = if self.random.bool() { 1.0 } else { -1.0 };
        let size = if extreme {
            self.log_uniform(1e-4, 1e4)
        } else {
            self.log_uniform(0.15, 2.5)
        };
        let width = upper - lower;
        let landmark = self
            .random
            .choice(&self.landmarks)
            .copied()
            .filter(|_| extreme && self.random.bool());
        let (anchor, offset) = match landmark {
            Some(landmark) => (
                sign * landmark,
                landmark * self.log_uniform(1e-5, 2.0) * [-1.0, 1.0][self.random.usize(..2)],
            ),
            None if width.is_finite() && extreme => (
                if sign > 0.0 { lower } else { upper },
                sign * width * self.log_uniform(1e-5, 0.5),
            ),
            None if width < 10.0 => (lower, width * (0.03 + 0.92 * self.random.f64())),
            None if lower < -size && size < upper => (0.0, sign * size),
            None if lower.abs() < upper.abs() => (lower, size),
            None => (upper, -size),
        };
        let value = anchor + offset;
        // A short decimal makes a counterexample easy to repeat by hand.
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

/// The inequalities that bound the symbol, or its size, by symbols that are drawn before it.
fn bounds(symbol: &Node, clauses: &[Clause]) -> Vec<Bound> {
    let size = symbol.function(Function::Abs);
    let bound = |(subject, relation, value): (&Node, Relation, &Node)| {
        let is_earlier = value
            .variables()
            .iter()
            .all(|variable| Some(*variable) < symbol.as_variable());
        (is_earlier && relation != Relation::Unequal && (subject == symbol || *subject == size))
            .then(|| Bound {
                value: value.clone(),
                is_upper: relation.admits(-1.0),
                is_closed: relation.admits(0.0),
                on_size: *subject == size,
            })
    };
    requirements(clauses).filter_map(bound).collect()
}
