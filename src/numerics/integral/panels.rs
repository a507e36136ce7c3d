//! Adaptive Gauss–Legendre panels, with a bound on the error where there is one to be had.
//!
//! If |f| ≤ M inside the ellipse with foci at a panel's ends and semi-axes that sum to ρ half-lengths,
//! n nodes are wrong by at most (64/15) M ρ^(−2n)/(1 − ρ⁻²) half-lengths (Trefethen, Approximation
//! Theory and Approximation Practice, theorem 19.3). Sizes and errors are kept as logarithms to base 2.

use super::ends::FEWEST_BITS;
use super::rule::{ORDERS, rule};
use super::{Doubt, Failure, Found, Integrand};
use crate::budget;
use crate::numerics::enclosure::{DOUBLE, Enclosure, Interval, Regularity};

/// ρ, small enough for the square of a box about [1, 2] to stay clear of zero.
const RHO: f64 = 2.75;
/// The semi-axes in panel lengths, rounded up.
const SEMI_AXES: [f64; 2] = [0.779, 0.597];
/// (32/15)/(1 − ρ⁻²), rounded up.
const ERROR_FACTOR: f64 = 2.46;
/// The bits sought of an estimate: in double precision, and in any higher.
pub(super) const GOALS: [f64; 2] = [40.0, 60.0];
/// The further bits that are sought where the error is bounded, since they come cheaply.
pub(super) const SPARE_BITS: f64 = 6.0;
/// Beside a singular end, the error is a few times what the last bisection changed.
const SAFETY: f64 = 4.0;
/// Bisection is sure to tame what is analytic around a panel. Otherwise it counts this many times.
const IRREGULAR_COST: usize = 12;
/// The most values of the function in one integral.
const MAX_VALUES: usize = 400_000;
/// The most bisections of a stretch after the search for a bound is given up.
const MAX_FURTHER: usize = 1500;

/// The path x = origin + length × u.
pub(super) struct Line {
    origin: Enclosure,
    length: Enclosure,
    /// With u²(3 − 2u) for u, which makes a square root at either end of (0, 1) smooth.
    is_eased: bool,
}

impl Line {
    pub(super) fn new(origin: &Enclosure, length: Enclosure) -> Self {
        Self {
            origin: origin.clone().held_constant(),
            length: length.held_constant(),
            is_eased: false,
        }
    }
}

/// A node, its weight, and the weighted value there.
pub(super) type Sample = (f64, f64, Enclosure);

/// The integral over a range of u.
struct Panel {
    ends: [f64; 2],
    value: Enclosure,
    /// The part of the error that more work could remove.
    error: f64,
    basis: Basis,
    samples: Vec<Sample>,
}

#[derive(Clone, Copy, PartialEq)]
enum Basis {
    /// The length times the value on the whole panel.
    Box(Regularity),
    /// A rule, whose error is in the value.
    Bound,
    /// A rule, whose error is judged by the rule on the parent panel.
    Estimate,
}

/// The state of one integral.
pub(super) struct Run<'a> {
    pub(super) integrand: &'a Integrand<'a>,
    /// The bits sought of an estimate, relative to the scale.
    pub(super) goal: f64,
    /// The size of the largest panel so far.
    pub(super) scale: f64,
    pub(super) doubt: Option<Doubt>,
    /// The nodes of the last stretch, from the left.
    pub(super) samples: Vec<Sample>,
    values_left: usize,
}

pub(super) fn power_of_two(exponent: f64) -> Interval {
    match exponent {
        f64::NEG_INFINITY => Interval::ZERO,
        -1000.0..1000.0 => exponent.exp2().into(),
        _ => (Interval::from(exponent) * std::f64::consts::LN_2).exp(),
    }
}

/// The least size that a value may have.
pub(super) fn least_size(value: &Enclosure) -> f64 {
    let [re, im] = [value.re(), value.im()].map(|part| part.abs().lower_end().log2_size());
    re.max(im)
}

impl<'a> Run<'a> {
    pub(super) fn new(integrand: &'a Integrand<'a>) -> Self {
        let goal = GOALS[usize::from(integrand.bits > DOUBLE)];
        Self {
            integrand,
            goal,
            scale: f64::NEG_INFINITY,
            doubt: None,
            samples: Vec::new(),
            values_left: MAX_VALUES,
        }
    }

    pub(super) fn finish(&self, total: Enclosure) -> Result<Found, Failure> {
        // Rounding that swamps an estimate may hide a divergence.
        if self.doubt.is_some()
            && !total.contains_zero()
            && total.width().log2_size() > self.scale.max(total.log2_size()) - FEWEST_BITS + 2.0
        {
            return Err(Failure::Inaccurate);
        }
        let floor = if self.doubt.is_some() {
            self.negligible()
        } else {
            f64::NEG_INFINITY
        };
        Ok(Found {
            value: total.widened(&power_of_two(floor)).held_constant(),
            doubt: self.doubt,
            bits: if self.goal == GOALS[0] {
                DOUBLE
            } else {
                self.integrand.bits
            },
        })
    }

    pub(super) fn doubts(&mut self, doubt: Doubt) {
        self.doubt = self.doubt.max(Some(doubt));
    }

    /// The error that an estimate may have.
    pub(super) fn negligible(&self) -> f64 {
        self.scale - self.goal
    }

    /// f dx/du.
    pub(super) fn at(&mut self, line: &Line, u: Enclosure) -> Result<Enclosure, Failure> {
        budget::charge(3);
        self.values_left = self
            .values_left
            .checked_sub(1)
            .ok_or(Failure::NotConverged)?;
        let value =
            |u| (self.integrand.value)(&(&line.length * u + &line.origin)).ok_or(Failure::Stopped);
        if !line.is_eased {
            return Ok(value(u)? * &line.length);
        }
        let u = u.re();
        let stretch = Enclosure::from((-u + 1.0) * u * 6.0) * &line.length;
        Ok(value(((u * -2.0 + 3.0) * u.square()).into())? * stretch)
    }

    pub(super) fn on(&mut self, line: &Line, [from, to]: [f64; 2]) -> Result<Enclosure, Failure> {
        self.at(line, Interval::between(from, to).into())
    }

    /// The integral between two places.
    pub(super) fn piece(&mut self, from: &Enclosure, to: &Enclosure) -> Result<Enclosure, Failure> {
        let length = to - from;
        if length.is_exact_zero() {
            return Ok(length);
        }
        let (scale, mut rough) = (self.scale, None);
        if !self.integrand.takes_boxes {
            match self.eased(Line {
                is_eased: true,
                ..Line::new(from, length.clone())
            }) {
                Ok(value) if value.width().log2_size() <= self.scale - FEWEST_BITS => {
                    return Ok(value);
                }
                Ok(value) => rough = Some(value),
                Err(Failure::NotConverged) => self.scale = scale,
                Err(failure) => return Err(failure),
            }
        }
        let mut half = |end, share: f64| self.march(&Line::new(end, &length * share), false);
        match (
            half(from, 0.5).and_then(|first| Ok(first - half(to, -0.5)?)),
            rough,
        ) {
            // It may be small beside the other pieces.
            (Err(Failure::NotConverged | Failure::Inaccurate), Some(rough)) => Ok(rough),
            (result, _) => result,
        }
    }

    /// The quick way, unless an end is strongly singular or has a peak that the nodes do not see.
    fn eased(&mut self, mut line: Line) -> Result<Enclosure, Failure> {
        let value = self.stretch(&line, [0.0, 1.0], 0)?;
        let height = |(u, weight, value): &Sample| value / (6.0 * u * (1.0 - u) * weight);
        let outermost = [0, self.samples.len() - 1].map(|index| height(&self.samples[index]));
        line.is_eased = false;
        for (end, nearest) in [0.0, 1.0].into_iter().zip(outermost) {
            let at_end = self.on(&line, [end; 2])?;
            if least_size(&(&at_end - nearest)) > self.scale - 3.0 && !at_end.contains_zero() {
                return Err(Failure::NotConverged);
            }
        }
        Ok(value)
    }

    /// The integral over a range of u. After so many bisections in search of a bound, it is estimated.
    pub(super) fn stretch(
        &mut self,
        line: &Line,
        ends: [f64; 2],
        mut bisections: usize,
    ) -> Result<Enclosure, Failure> {
        let first = if self.integrand.takes_boxes {
            self.by_box(line, ends)?
        } else {
            self.by_rule(line, ends, None)?
        };
        let (mut open, mut closed, mut further) = (vec![first], Vec::new(), 0);
        let finest = if line.is_eased {
            1e-6
        } else {
            4.0 * f64::EPSILON * ends[1]
        };
        while let Some(worst) =
            (0..open.len()).reduce(|i, j| if open[j].error > open[i].error { j } else { i })
        {
            let mut panel = open.remove(worst);
            let [from, to] = panel.ends;
            let (middle, is_estimate) = (0.5 * (from + to), panel.basis == Basis::Estimate);
            let halves = [[from, middle], [middle, to]];
            if panel.error <= self.negligible() - if is_estimate { 2.0 } else { SPARE_BITS } {
                closed.push(panel);
            } else if further > MAX_FURTHER {
                return Err(Failure::NotConverged);
            } else if to - from < finest {
                if is_estimate || !panel.value.is_bounded() {
                    return Err(Failure::NotConverged);
                }
                closed.push(panel);
            } else if is_estimate {
                further += 1;
                let parts = [
                    self.by_rule(line, halves[0], None)?,
                    self.by_rule(line, halves[1], None)?,
                ];
                // A change within the rounding is already counted in the values' own widths.
                let change = &parts[0].value + &parts[1].value - panel.value;
                let error = if change.contains_zero() {
                    f64::NEG_INFINITY
                } else {
                    change.log2_size()
                };
                open.extend(parts.map(|part| Panel { error, ..part }));
            } else if let Some(bounded) = self.by_ellipse(line, &mut panel)? {
                closed.push(bounded);
            } else if bisections > 0 || panel.basis == Basis::Box(Regularity::Defined) {
                // A jump is always run down, since no estimate can be trusted beside one.
                further += usize::from(bisections == 0);
                let is_analytic = panel.basis == Basis::Box(Regularity::Analytic);
                bisections =
                    bisections.saturating_sub(if is_analytic { 1 } else { IRREGULAR_COST });
                open.extend([self.by_box(line, halves[0])?, self.by_box(line, halves[1])?]);
            } else {
                open.push(self.by_rule(line, panel.ends, None)?);
            }
        }
        closed.sort_by(|x, y| x.ends[0].total_cmp(&y.ends[0]));
        self.samples.clear();
        let mut total = Enclosure::ZERO;
        for mut panel in closed {
            if panel.basis == Basis::Estimate {
                self.doubts(Doubt::Unbounded);
                panel.value = panel.value.widened(&(power_of_two(panel.error) * SAFETY));
            }
            total = total + panel.value;
            self.samples.append(&mut panel.samples);
        }
        Ok(total)
    }

    fn by_box(&mut self, line: &Line, [from, to]: [f64; 2]) -> Result<Panel, Failure> {
        let value = self.on(line, [from, to])?
            * Enclosure::from(Interval::from(to).with_bits(self.integrand.bits) - from);
        if value.is_undefined() {
            return Err(Failure::Undefined);
        }
        self.scale = self.scale.max(least_size(&value));
        // It may lack a value at single points, which do not count; but not on a whole stretch.
        let is_doubtful = !value.is_defined() && to - from > 1e-3 * to;
        let error = if is_doubtful {
            f64::INFINITY
        } else {
            value.width().log2_size()
        };
        let basis = Basis::Box(value.regularity());
        let value = if value.is_defined() {
            value
        } else {
            Enclosure::new(value.re().clone(), value.im().clone())
        };
        Ok(Panel {
            ends: [from, to],
            samples: vec![(0.5 * (from + to), to - from, value.clone())],
            value,
            error,
            basis,
        })
    }

    fn by_rule(
        &mut self,
        line: &Line,
        [from, to]: [f64; 2],
        order: Option<u32>,
    ) -> Result<Panel, Failure> {
        let bits = self.integrand.bits;
        let rule = rule(order.unwrap_or(if bits == DOUBLE { 16 } else { 22 }), bits);
        let length = Interval::from(to).with_bits(bits) - from;
        let (mut value, mut size, mut samples) = (
            Enclosure::ZERO,
            Interval::ZERO,
            Vec::with_capacity(rule.len()),
        );
        for (node, weight) in rule {
            let (u, weight) = (node * &length + from, weight * &length);
            let (place, share) = (u.to_f64(), weight.to_f64());
            let term = self.at(line, u.into())? * Enclosure::from(weight);
            if !term.is_defined() || !term.is_bounded() {
                return Err(if term.is_undefined() {
                    Failure::Undefined
                } else {
                    Failure::NotConverged
                });
            }
            size = size + term.re().abs() + term.im().abs();
            value = value + &term;
            samples.push((place, share, term));
        }
        self.scale = self.scale.max(size.lower_end().log2_size());
        Ok(Panel {
            ends: [from, to],
            value,
            error: f64::INFINITY,
            basis: Basis::Estimate,
            samples,
        })
    }

    /// The rule with a bound on its error, if the function is analytic and tame around the panel.
    fn by_ellipse(&mut self, line: &Line, panel: &mut Panel) -> Result<Option<Panel>, Failure> {
        if panel.basis != Basis::Box(Regularity::Analytic) {
            return Ok(None);
        }
        let [from, to] = panel.ends;
        let (middle, length) = ((Interval::from(from) + to) * 0.5, Interval::from(to) - from);
        let around = Enclosure::continuing(
            middle.widened(&(&length * SEMI_AXES[0])),
            &(&length * SEMI_AXES[1]),
        );
        let most = self.at(line, around)?;
        if most.regularity() != Regularity::Analytic || !most.is_bounded() {
            panel.basis = Basis::Box(Regularity::Continuous);
            return Ok(None);
        }
        let guess = self.at(line, middle.into())? * Enclosure::from(length.clone());
        let wanted = self.scale.max(least_size(&guess)) - self.goal - SPARE_BITS;
        let bound = most.with_bits(DOUBLE).modulus() * length * ERROR_FACTOR;
        let needed =
            (bound.log2_size() - wanted.max(guess.width().log2_size())) / (2.0 * RHO.log2());
        let most_nodes = if self.integrand.bits == DOUBLE {
            32
        } else {
            44
        };
        let Some(order) = ORDERS
            .into_iter()
            .find(|&order| f64::from(order) >= needed && order <= most_nodes)
        else {
            return Ok(None);
        };
        let ruled = match self.by_rule(line, panel.ends, Some(order)) {
            Err(Failure::NotConverged) => return Ok(None),
            result => result?,
        };
        let error = bound / Interval::from(RHO).powi(2 * i64::from(order));
        let value = if panel.value.is_real() {
            ruled.value.widened(&error)
        } else {
            ruled.value.widened_in_plane(&error)
        };
        Ok(Some(Panel {
            value: value.intersect(&panel.value).unwrap_or(value),
            basis: Basis::Bound,
            ..ruled
        }))
    }
}
