//! Finds where the watched formulae vanish or turn, along lines on which one symbol varies.

use rustc_hash::FxHashMap;

use super::space::Space;
use crate::budget::Budget;
use crate::decide::domain::Specimen;
use crate::decide::meaning::{Node, Op, Var};
use crate::decide::numeric::{self, DOUBLE, Enclosure, Interval, Point, SEARCH, Scope, Tape};
use crate::numerics::root;

/// The most boxes on which one formula is bounded, along one line.
const MAX_BOXES: usize = 120;
/// The most zeros of one formula on one line. Those of ordinary size come first.
const MAX_ZEROS: usize = 8;
/// The most rounds of one descent.
const MAX_ROUNDS: usize = 10;

/// The shortest decimal in the middle half between two numbers.
pub(super) fn short_between(one: f64, other: f64) -> f64 {
    let middle = one.midpoint(other);
    rounded(middle, (one - other).abs() / 4.0)
}

/// The shortest decimal within `slack` of the value.
fn rounded(value: f64, slack: f64) -> f64 {
    let candidates = (0..16).filter_map(|digits| format!("{value:.digits$e}").parse().ok());
    candidates
        .into_iter()
        .find(|short: &f64| (short - value).abs() <= slack)
        .unwrap_or(value)
}

/// A formula that is watched along one axis.
struct Watched {
    node: Node,
    slope: Node,
}

pub(super) struct Lines<'a> {
    space: &'a Space,
    /// For each axis.
    watched: Vec<Vec<Watched>>,
    /// By the axis, the formula's place in its list, and the values of its other variables.
    known: FxHashMap<(usize, usize, Vec<u64>), Vec<f64>>,
    budget: Budget,
    pub(super) was_cut_short: bool,
}

impl<'a> Lines<'a> {
    /// Formulae of more than `longest` operations are not watched.
    pub(super) fn new(space: &'a Space, longest: u32) -> Self {
        let edges: Vec<Node> = space
            .clauses
            .iter()
            .flatten()
            .flatten()
            .map(|edge| edge.difference())
            .collect();
        let mut watched = Vec::new();
        for unknown in &space.unknowns {
            let variable = unknown.variable;
            // A theory's operation has no bounds over a box.
            let is_opaque =
                |part: &&Node| matches!(part.op(), Op::Primitive(_)) && part.depends_on(variable);
            let nodes = space
                .switches
                .iter()
                .chain(&edges)
                .chain(&space.landmarks)
                .filter(|node| node.measure().size <= longest);
            let nodes = nodes
                .filter(|node| node.depends_on(variable) && !node.parts().iter().any(is_opaque));
            let along = nodes.map(|node| Watched {
                node: node.clone(),
                slope: node.derivative(variable),
            });
            // Of a wave, only the amplitude is varied.
            let is_phase =
                |(_, specimen): &Specimen| specimen.derivative(variable).depends_on(variable);
            let is_varied = !unknown.is_wave || !space.specimens.iter().any(is_phase);
            watched.push(if is_varied {
                along.collect()
            } else {
                Vec::new()
            });
        }
        Self {
            space,
            watched,
            known: FxHashMap::default(),
            budget: Budget::part(SEARCH),
            was_cut_short: false,
        }
    }

    /// The zeros and turning points on the line through `base`, in order.
    pub(super) fn marks(&mut self, base: &Point, axis: usize) -> Vec<f64> {
        let (variable, mut marks) = (base[axis].0, Vec::new());
        let searched = numeric::at(base, DOUBLE, &self.budget, |scope| {
            for (index, watched) in self.watched[axis].iter().enumerate() {
                let others = base
                    .iter()
                    .filter(|(other, _)| *other != variable && watched.node.depends_on(*other));
                let key = (
                    axis,
                    index,
                    others.map(|(_, value)| value.to_bits()).collect(),
                );
                marks.extend_from_slice(
                    self.known
                        .entry(key)
                        .or_insert_with(|| watched.marks(variable, scope)),
                );
            }
        });
        self.was_cut_short |= searched.is_err();
        marks.retain(|mark| mark.abs() < 1e300);
        marks.sort_by(f64::total_cmp);
        marks.dedup();
        marks
    }

    /// One value in each stretch between the marks, and one beyond each end.
    pub(super) fn stretches(&self, marks: &[f64], axis: usize) -> Vec<f64> {
        let (Some(first), Some(last)) = (marks.first(), marks.last()) else {
            return Vec::new();
        };
        if self.space.unknowns[axis].is_whole {
            return marks
                .iter()
                .flat_map(|mark| [-1.0, 0.0, 1.0].map(|step| mark.round() + step))
                .collect();
        }
        let ends = [
            &[first - first.abs().max(2.0)],
            marks,
            &[last + last.abs().max(2.0)],
        ]
        .concat();
        // Off the middle, where a symmetric formula may have a zero of its own.
        ends.windows(2)
            .map(|pair| short_between(0.1 * pair[0] + 0.9 * pair[1], 0.7 * pair[0] + 0.3 * pair[1]))
            .collect()
    }

    /// Moves along one axis after another to where `height` is least, until it is at most `goal`.
    pub(super) fn descend(
        &mut self,
        mut point: Point,
        height: &dyn Fn(&Point) -> f64,
        goal: f64,
    ) -> Point {
        let mut lowest = height(&point);
        for _ in 0..MAX_ROUNDS {
            let start = point.clone();
            let mut consider = |point: &mut Point, candidate: Point| {
                if lowest > goal
                    && let found = height(&candidate)
                    && found < lowest
                {
                    (*point, lowest) = (candidate, found);
                }
            };
            for axis in 0..point.len() {
                let marks = self.marks(&point, axis);
                let mut values = self.stretches(&marks, axis);
                if !self.space.unknowns[axis].is_whole {
                    let steps = [0.0, 1e-2, -1e-2, 1e-4, -1e-4, 1e-7, -1e-7];
                    values.extend(steps.iter().flat_map(|step| {
                        marks
                            .iter()
                            .map(move |mark| rounded(mark + step, step.abs() / 4.0))
                    }));
                }
                for value in values {
                    let mut candidate = point.clone();
                    candidate[axis].1 = value;
                    consider(&mut point, candidate);
                }
            }
            // Going on as the round went follows a valley that lies across the axes.
            let end = point.clone();
            for stride in (0..16)
                .map(|doubling| f64::from(1 << doubling))
                .filter(|_| end != start)
            {
                let onwards = end
                    .iter()
                    .zip(&start)
                    .map(|((variable, x), (_, from))| (*variable, x + (x - from) * stride));
                consider(&mut point, onwards.collect());
            }
            if point == start || lowest <= goal {
                break;
            }
        }
        point
    }
}

impl Watched {
    fn marks(&self, variable: Var, scope: &Scope<'_>) -> Vec<f64> {
        let [line, slope] =
            [&self.node, &self.slope].map(|node| Line(Tape::new(node, variable, scope)));
        let marks = if self.slope.depends_on(variable) {
            let turns = slope.zeros(&[]);
            [line.zeros(&turns), turns].concat()
        } else {
            vec![-line.at(0.0) / slope.at(0.0)]
        };
        marks
            .into_iter()
            .map(|mark| rounded(mark, 1e-14 * mark.abs()) + 0.0)
            .collect()
    }
}

/// A formula along one axis.
struct Line<'a>(Tape<'a>);

impl Line<'_> {
    fn over(&self, range: Interval) -> Enclosure {
        self.0.at(range.into()).unwrap_or(Enclosure::UNKNOWN)
    }

    /// The real part, or NaN.
    fn at(&self, x: f64) -> f64 {
        let value = self.over(x.into());
        if value.re().is_bounded() {
            value.re().to_f64()
        } else {
            f64::NAN
        }
    }

    /// Where the node changes sign. Boxes that enclosures do not rule out are halved, in the order
    /// of doubles, and then signs are compared at their ends and at the `turns`.
    fn zeros(&self, turns: &[f64]) -> Vec<f64> {
        let mut open: Vec<[f64; 2]> =
            vec![[1e-300, 1.0], [-1e-300, -1.0], [1.0, 1e300], [-1.0, -1e300]];
        let mut places = [turns, &[0.0]].concat();
        let distance = |[near, far]: &[f64; 2]| near.abs().ln().abs().min(far.abs().ln().abs());
        for _ in 0..MAX_BOXES {
            let nearest =
                (0..open.len()).min_by(|x, y| distance(&open[*x]).total_cmp(&distance(&open[*y])));
            let Some([near, far]) = nearest.map(|index| open.swap_remove(index)) else {
                break;
            };
            let range = self.over(Interval::between(near, far));
            if !range.re().contains_zero() || range.re().is_exact_zero() {
                continue;
            } else if far / near < 1.3 {
                places.extend([near, far]);
            } else {
                let middle = f64::from_bits(near.to_bits().midpoint(far.to_bits()));
                open.extend([[near, middle], [middle, far]]);
            }
        }
        places.extend(open.into_iter().flatten());
        places.sort_by(f64::total_cmp);
        places.dedup();
        let signs: Vec<_> = places
            .iter()
            .map(|x| (*x, self.over((*x).into()).re().certain_sign()))
            .collect();
        let mut zeros: Vec<f64> = signs
            .iter()
            .filter(|(_, sign)| sign.is_some_and(|sign| sign.is_eq()))
            .map(|(x, _)| *x)
            .collect();
        let signs: Vec<_> = signs
            .into_iter()
            .filter(|(_, sign)| sign.is_some())
            .collect();
        let is_crossing = |pair: &&[(f64, Option<std::cmp::Ordering>)]| {
            pair[0].1 != pair[1].1 && pair.iter().all(|(x, _)| !zeros.contains(x))
        };
        let mut brackets: Vec<[f64; 2]> = signs
            .windows(2)
            .filter(is_crossing)
            .map(|pair| [pair[0].0, pair[1].0])
            .collect();
        brackets.sort_by(|x, y| distance(x).total_cmp(&distance(y)));
        zeros.truncate(MAX_ZEROS);
        zeros.extend(
            brackets
                .into_iter()
                .take(MAX_ZEROS)
                .map(|ends| self.crossing(ends)),
        );
        zeros
    }

    fn crossing(&self, mut ends: [f64; 2]) -> f64 {
        ends.sort_by(|x, y| x.abs().total_cmp(&y.abs()));
        let [mut near, mut far] = [ends[0].abs().copysign(ends[1]), ends[1]];
        let is_negative = |x: f64| self.over(x.into()).re().midpoint().is_negative();
        let side = is_negative(far);
        loop {
            // The secant method is quicker, but needs values within the range of doubles.
            if far / near < 2.0
                && let Some(zero) = root::bracketed(
                    |x| {
                        Some(self.at(*x))
                            .filter(|y| y.abs() < 1e150)
                            .unwrap_or(f64::NAN)
                    },
                    near,
                    far,
                )
                && self.at(far).is_normal()
            {
                return zero;
            }
            let middle = f64::from_bits(near.to_bits().midpoint(far.to_bits()));
            if middle == near || middle == far {
                return middle;
            }
            *(if is_negative(middle) == side {
                &mut far
            } else {
                &mut near
            }) = middle;
        }
    }
}
