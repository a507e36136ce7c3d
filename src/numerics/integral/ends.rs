//! The approach to an end of a piece, or to infinity, an octave at a time.
//!
//! Next to a power or a logarithm, the octaves' integrals are sums of geometric sequences, and can be
//! extrapolated. That is done only far out, so that nothing of any size is left to hide there.

use super::limit::{Windows, converges, extrapolate};
use super::panels::{GOALS, Line, Run, SPARE_BITS, least_size, power_of_two};
use super::{Doubt, Failure};
use crate::numerics::enclosure::{Enclosure, Regularity};

const MAX_OCTAVES: i32 = 200;
/// The last octave that is looked at.
const HORIZON: i32 = 1000;
/// The most boxes that are spent on showing that nothing lies before it.
const MAX_BOXES: u32 = 100;
/// The bisections in search of a bound: where the function is analytic, and in one octave.
const BISECTIONS: [usize; 2] = [3000, 1500];
/// An extrapolation is good enough if it is this many bits short of the goal.
const SHORTFALL: f64 = 6.0;
/// The fewest bits of a value that is given at all.
pub(super) const FEWEST_BITS: f64 = 20.0;
/// The most nodes in one octave of an oscillation.
const MAX_SAMPLES: usize = 8000;

/// A line, followed from u = 1 to infinity or to zero.
struct Way<'a> {
    line: &'a Line,
    sign: i32,
}

impl Way<'_> {
    /// The range of u between two octaves.
    fn range(&self, first: i32, last: i32) -> [f64; 2] {
        let [first, last] = [first, last].map(|octave| 2f64.powi(self.sign * octave));
        [first.min(last), first.max(last)]
    }
}

impl Run<'_> {
    /// The integral over u from 1 to infinity, or else from 0 to 1.
    pub(super) fn march(&mut self, line: &Line, is_outwards: bool) -> Result<Enclosure, Failure> {
        let way = Way {
            line,
            sign: if is_outwards { 1 } else { -1 },
        };
        let takes_boxes = self.integrand.takes_boxes;
        let depth = match (takes_boxes, is_outwards) {
            (true, _) => (self.goal + SPARE_BITS) as i32 + 4,
            (false, true) => 24,
            (false, false) => 32,
        };
        let doubt = if is_outwards {
            Doubt::Tail
        } else {
            Doubt::Singularity
        };
        let mut is_rounded_off = false;
        let (mut terms, mut total) = (Vec::<Enclosure>::new(), Enclosure::ZERO);
        let (mut windows, mut bisections) = (Windows::default(), BISECTIONS[1]);
        let (mut bounded, mut estimate, mut boxes) = (None, None, MAX_BOXES);
        for octave in 0..MAX_OCTAVES {
            if takes_boxes && !is_outwards {
                let near = 2f64.powi(-octave);
                let rest = self.on(line, [0.0, near])? * near;
                if rest.regularity() == Regularity::Analytic && rest.is_bounded() {
                    return Ok(total + self.stretch(line, [0.0, near], BISECTIONS[0])?);
                }
                if rest.is_bounded() && (rest.is_defined() || octave >= 10) {
                    let whole = &total + Enclosure::new(rest.re().clone(), rest.im().clone());
                    if rest.width().log2_size() <= self.negligible() - SPARE_BITS {
                        return Ok(whole);
                    }
                    bounded = Some(whole);
                }
            }
            let earlier = self.doubt.take();
            let term = self.stretch(line, way.range(octave, octave + 1), bisections);
            if self.doubt.is_some() {
                bisections /= 4;
            }
            self.doubt = self.doubt.max(earlier);
            let term = match term {
                Err(Failure::NotConverged) => break,
                result => result?,
            };
            let size = self.samples.iter().fold(f64::NEG_INFINITY, |size, sample| {
                size.max(sample.2.log2_size())
            });
            if term.width().log2_size() > (size - 8.0).max(self.negligible() + SHORTFALL) {
                is_rounded_off = true;
                break;
            }
            total = total + &term;
            terms.push(term);
            let is_oscillating = windows.add(&self.samples);
            let recent = &terms[terms.len().saturating_sub(if takes_boxes { 1 } else { 3 })..];
            if size.max(
                recent
                    .iter()
                    .fold(size, |size, term| size.max(term.log2_size())),
            ) <= self.negligible()
            {
                // Boxes show no more once they have proved too loose, or an exponential would overflow.
                let is_blind = is_outwards && (bisections < BISECTIONS[1] || octave >= 40);
                let is_last = octave >= depth || (is_blind && size < self.negligible() - 1000.0);
                let is_over = match (takes_boxes, is_outwards) {
                    _ if is_last => self.keeps_falling(&way, octave, self.negligible())?,
                    (true, true) => {
                        boxes > 0 && self.is_negligible(&way, octave + 1, HORIZON, &mut boxes)?
                    }
                    (false, true) => octave >= 5 && self.scale.is_finite(),
                    (_, false) => false,
                };
                if is_over {
                    self.doubts(doubt);
                    return Ok(total.widened(&power_of_two(self.negligible())));
                }
                continue;
            }
            let found = if is_oscillating {
                // The windows are in double precision.
                self.goal = GOALS[0];
                windows
                    .limit()
                    .filter(|_| self.stays_calm(&way, octave) == Ok(true))
            } else if octave > 0 && octave % depth == 0 {
                self.extrapolated(&way, &terms)?
            } else {
                continue;
            };
            estimate = found.as_ref().map(|found| found.0.clone());
            if found.is_some_and(|found| found.1 <= self.negligible() + SHORTFALL)
                || self.samples.len() > MAX_SAMPLES
            {
                terms.clear();
                break;
            }
        }
        if !terms.is_empty() && !windows.has_oscillated() {
            estimate = self.extrapolated(&way, &terms)?.map(|found| found.0);
        }
        let width = |value: &Option<Enclosure>| {
            value
                .as_ref()
                .map_or(f64::INFINITY, |value| value.width().log2_size())
        };
        let best = if width(&bounded) <= (self.negligible() + SHORTFALL).max(width(&estimate)) {
            bounded
        } else {
            self.doubts(doubt);
            estimate
        };
        match best {
            Some(value) if value.width().log2_size() <= self.scale - FEWEST_BITS => Ok(value),
            Some(_) if is_rounded_off => Err(Failure::Inaccurate),
            _ => Err(Failure::NotConverged),
        }
    }

    fn extrapolated(
        &mut self,
        way: &Way,
        terms: &[Enclosure],
    ) -> Result<Option<(Enclosure, f64)>, Failure> {
        let last = terms
            .iter()
            .rev()
            .take(3)
            .fold(f64::NEG_INFINITY, |size, term| size.max(term.log2_size()));
        let is_safe =
            converges(terms) && self.keeps_falling(way, terms.len() as i32, last + 2.0)?;
        Ok(is_safe.then(|| extrapolate(terms)).flatten())
    }

    /// Whether nothing is seen, at points further on, of a part that diverges or that rises above `size`.
    fn keeps_falling(&mut self, way: &Way, mut octave: i32, size: f64) -> Result<bool, Failure> {
        // An octave's share must fall faster than the reciprocal of its number.
        let (mut before, mut last) = (f64::NAN, f64::NAN);
        while self.integrand.takes_boxes && octave < HORIZON {
            let [u, _] = way.range(octave, octave);
            let value = self.on(way.line, [u; 2])? * u;
            if least_size(&value) > size {
                return Ok(false);
            }
            let share = if value.accuracy() > 20.0 {
                value.log2_size()
            } else {
                f64::NAN
            };
            (before, last) = (last, share + f64::from(octave).log2());
            octave += 1 + octave / 6;
        }
        Ok(!(-1e-3..0.5).contains(&(last - before)))
    }

    /// Whether so many boxes show that these octaves add nothing.
    fn is_negligible(
        &mut self,
        way: &Way,
        first: i32,
        last: i32,
        boxes: &mut u32,
    ) -> Result<bool, Failure> {
        let range = way.range(first, last);
        *boxes = boxes.saturating_sub(1);
        let value = self.on(way.line, range)? * range[1];
        if value.is_defined() && value.log2_size() <= self.negligible() - 3.0 {
            return Ok(true);
        }
        let middle = ((first + last) / 2).min(2 * first);
        Ok(*boxes > 0
            && middle > first
            && self.is_negligible(way, first, middle, boxes)?
            && self.is_negligible(way, middle, last, boxes)?)
    }

    /// Whether an oscillation goes on without a jump, and if it has been dying down, goes on doing so.
    fn stays_calm(&mut self, way: &Way, octave: i32) -> Result<bool, Failure> {
        if !self.integrand.takes_boxes {
            return Ok(true);
        }
        let mut sizes = Vec::new();
        for octave in octave - 2..octave + 64 {
            let value = self.on(way.line, way.range(octave, octave + 1))?;
            match value.regularity() {
                Regularity::Defined => return Ok(false),
                _ if !value.is_bounded() => return Ok(sizes.len() < 3),
                _ => sizes.push(value.log2_size()),
            }
        }
        let is_dying = sizes[2] < sizes[0] - 0.1;
        Ok(!is_dying || (sizes[2..].is_sorted_by(|x, y| x >= y) && sizes[65] < sizes[45] - 0.5))
    }
}
