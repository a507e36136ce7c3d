//! Seeks a point in every region that a formula's switches mark out, in combination.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::draw::{Draws, Sample};
use super::lines::{Lines, short_between};
use super::space::{Regime, Space};
use crate::budget::Budget;
use crate::decide::meaning::Node;
use crate::decide::numeric::{self, LOOK, Point};

/// How far a search goes.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// How many points it draws lines through, and how many it tries at random.
    pub(super) bases: usize,
    pub(super) tries: usize,
    /// The most points that it gives in new regimes, apart from those on a new side of a switch.
    pub(super) regimes: usize,
    /// The most that it gives in known ones: at each mark, and in each stretch between two.
    pub(super) others: usize,
    /// The most operations in a switch whose zeros it seeks. Longer ones are left to chance.
    pub(super) longest: u32,
}

pub(super) struct Search<'a> {
    space: &'a Space,
    pub(super) lines: Lines<'a>,
    reach: Reach,
    regimes: FxHashSet<Regime>,
    sides: FxHashSet<(usize, bool)>,
    bases: VecDeque<Point>,
    /// Axes and values that have been given, with the regime of those on an edge.
    given: FxHashSet<(usize, u64, Regime)>,
    found: Vec<Sample>,
}

impl<'a> Search<'a> {
    pub(super) fn new(space: &'a Space, reach: Reach, known: &[&Sample]) -> Self {
        let mut search = Self {
            space,
            lines: Lines::new(space, reach.longest),
            reach,
            regimes: FxHashSet::default(),
            sides: FxHashSet::default(),
            bases: VecDeque::new(),
            given: FxHashSet::default(),
            found: Vec::new(),
        };
        for sample in known {
            search
                .sides
                .extend(sample.regime.iter().copied().enumerate());
            if search.regimes.insert(sample.regime.clone()) {
                search.bases.push_back(sample.point.clone());
            }
        }
        search
    }

    pub(super) fn run(&mut self, draws: &mut Draws<'_>) -> Vec<Sample> {
        let Some(first) = self.bases.front().cloned() else {
            return Vec::new();
        };
        self.count_through(&first);
        self.follow_lines();
        for attempt in 0..self.reach.tries {
            if let Some(point) = draws.candidate(attempt % 2 == 1) {
                // An extreme point is hard to evaluate, so it has to show a new side.
                self.offer(point, attempt % 2 == 0);
            }
        }
        for (index, switch) in self.space.switches.iter().enumerate() {
            let Some(side) = [true, false]
                .into_iter()
                .find(|side| !self.sides.contains(&(index, *side)))
            else {
                continue;
            };
            let height = |point: &Point| match (
                self.space.locate(point),
                numeric::value(switch, point, &Budget::part(LOOK)),
            ) {
                (Some(_), Some(value)) => value.re * if side { -1.0 } else { 1.0 },
                _ => f64::INFINITY,
            };
            // Along one axis the lines have missed nothing.
            if switch.variables().len() > 1 && self.reach.others > 0 {
                let lowest = self
                    .lines
                    .descend(first.clone(), &height, -f64::MIN_POSITIVE);
                if self.offer(lowest.clone(), true) {
                    self.follow_lines();
                } else {
                    self.try_touching(switch, &lowest);
                }
            }
        }
        std::mem::take(&mut self.found)
    }

    /// Gives each whole symbol every small value, and each of the formula's own numbers: an integral
    /// such as that of sin(nx) sin(9x) is special at just one.
    fn count_through(&mut self, base: &Point) {
        let own = self
            .space
            .numbers
            .iter()
            .filter(|number| number.fract() == 0.0 && (25.0..1500.0).contains(*number));
        let mut values: Vec<f64> = (-6..25)
            .map(f64::from)
            .chain(own.flat_map(|number| [*number, -number]))
            .collect();
        values.sort_by(|x, y| x.abs().total_cmp(&y.abs()));
        for axis in (0..base.len()).filter(|axis| self.space.unknowns[*axis].is_whole) {
            for value in values.iter().take(48) {
                let mut point = base.clone();
                point[axis].1 = *value;
                if let Some(regime) = self.space.locate(&point) {
                    self.found.push(Sample {
                        point,
                        regime,
                        is_on_edge: false,
                    });
                }
            }
        }
    }

    /// A switch such as x² + y² that never changes sign may still touch zero, near its `lowest` point.
    fn try_touching(&mut self, switch: &Node, lowest: &Point) {
        for scale in [0.0, 1.0, 10.0, 100.0, 1000.0] {
            let mut point = lowest.clone();
            for (_, value) in point.iter_mut().filter(|(own, _)| switch.depends_on(*own)) {
                *value = (*value * scale).round() / scale.max(1.0) + 0.0;
            }
            let height = numeric::value(switch, &point, &Budget::part(LOOK));
            if height.is_some_and(|height| height.norm() < 1e-12)
                && let Some(regime) = self.space.locate(&point)
            {
                return self.found.push(Sample {
                    point,
                    regime,
                    is_on_edge: true,
                });
            }
        }
    }

    fn follow_lines(&mut self) {
        for _ in 0..self.reach.bases {
            let Some(base) = self.bases.pop_front() else {
                return;
            };
            for axis in 0..base.len() {
                let marks = self.lines.marks(&base, axis);
                let unknown = &self.space.unknowns[axis];
                let edges = marks
                    .iter()
                    .filter(|_| !unknown.is_whole && !unknown.is_wave && self.reach.others > 0);
                let mut values: Vec<(f64, bool)> = self
                    .lines
                    .stretches(&marks, axis)
                    .into_iter()
                    .map(|value| (value, false))
                    .collect();
                // Next to an edge, an integral may change its nature with no switch to mark it.
                let beside = |mark: &f64| {
                    [
                        *mark,
                        short_between(mark * 0.995, mark * 0.999),
                        short_between(mark * 1.001, mark * 1.005),
                    ]
                };
                values.extend(edges.flat_map(beside).map(|value| (value, true)));
                for (value, is_on_edge) in values {
                    let mut point = base.clone();
                    point[axis].1 = value;
                    let is_new = !is_on_edge && self.offer(point.clone(), true);
                    if !is_new
                        && self.given.len() < self.reach.others
                        && let Some(regime) = self.space.locate(&point)
                        && self.given.insert((
                            axis,
                            value.to_bits(),
                            if is_on_edge {
                                regime.clone()
                            } else {
                                Regime::new()
                            },
                        ))
                    {
                        self.found.push(Sample {
                            point,
                            regime,
                            is_on_edge,
                        });
                    }
                }
            }
        }
    }

    /// Takes the point if it is on a new side of a switch, or else perhaps in a new regime.
    fn offer(&mut self, point: Point, takes_regimes: bool) -> bool {
        let Some(regime) = self.space.locate(&point) else {
            return false;
        };
        let is_new_side = regime
            .iter()
            .copied()
            .enumerate()
            .any(|side| !self.sides.contains(&side));
        if !is_new_side
            && (!takes_regimes || self.reach.regimes == 0 || self.regimes.contains(&regime))
        {
            return false;
        }
        self.reach.regimes -= usize::from(!is_new_side);
        self.sides.extend(regime.iter().copied().enumerate());
        self.regimes.insert(regime.clone());
        // What took a search to find is likeliest to lie next to more.
        self.bases.push_front(point.clone());
        self.found.push(Sample {
            point,
            regime,
            is_on_edge: false,
        });
        true
    }
}
