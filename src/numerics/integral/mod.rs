//! Integrals and infinite sums of a function on enclosures.
//!
//! Where the function can be bounded on boxes, so is the error, and no peak or jump can hide between
//! nodes. What is only estimated comes with a [`Doubt`]. What diverges, or is not seen to converge,
//! has no value.

mod ends;
mod limit;
mod panels;
mod rule;
mod sum;
mod zeros;

pub(crate) use zeros::zeros;

use super::enclosure::{Enclosure, Interval};
use panels::{Line, Run};

/// Why an error is an estimate and not a bound, from the least reason to the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Doubt {
    /// What lies towards infinity was extrapolated, or seen to be negligible only as far as 10³⁰⁰.
    Tail,
    /// What lies next to a point where the function is not bounded was extrapolated.
    Singularity,
    /// On some piece the function could not be bounded between the nodes.
    Unbounded,
}

/// Why there is no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// The function asked to stop.
    Stopped,
    /// The function has no value on some piece, or at some term.
    Undefined,
    /// It seems to converge, but rounding spoils it: more bits may help.
    Inaccurate,
    NotConverged,
}

/// A value, which is certified if there is no doubt.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) value: Enclosure,
    pub(crate) doubt: Option<Doubt>,
    /// The least precision that went into it.
    pub(crate) bits: u32,
}

/// An end of a range.
#[derive(Clone, Debug)]
pub(crate) enum Limit {
    At(Enclosure),
    /// Infinity with this sign.
    Infinite(f64),
}

impl Limit {
    pub(crate) fn place(&self) -> f64 {
        match self {
            Self::At(point) => point.re().to_f64(),
            Self::Infinite(sign) => sign * f64::INFINITY,
        }
    }

    /// The real numbers that are clearly between two limits, if there are any.
    pub(crate) fn inside(from: &Self, to: &Self, bits: u32) -> Option<Interval> {
        let around = |limit: &Self| match limit {
            Self::At(end) => end.is_real().then(|| {
                end.re()
                    .widened(&(end.re() * (12.0 - f64::from(bits)).exp2()))
            }),
            Self::Infinite(sign) => Some(Interval::from(sign * f64::INFINITY)),
        };
        let (from, to) = (around(from)?, around(to)?);
        let (low, high) = if from.is_below(&to) {
            (from, to)
        } else {
            (to, from)
        };
        let [first, last] = [(low.upper_end(), &low), (high.lower_end(), &high)]
            .map(|(end, all)| if all.is_bounded() { end } else { all.clone() });
        low.is_below(&high)
            .then(|| first.hull(&last).with_bits(bits))
    }
}

/// A function to integrate or to sum.
#[derive(Clone, Copy)]
pub(crate) struct Integrand<'a> {
    /// `None` stops the work.
    pub(crate) value: &'a dyn Fn(&Enclosure) -> Option<Enclosure>,
    /// Whether it is worth asking for its value on a box.
    pub(crate) takes_boxes: bool,
    /// Places inside the range, in any order. Every singularity must be among them, and so should
    /// peaks and jumps if it takes no boxes.
    pub(crate) cuts: &'a [Interval],
    pub(crate) bits: u32,
}

impl Integrand<'_> {
    /// The integral along the straight line between the limits.
    pub(crate) fn integral(&self, from: &Limit, to: &Limit) -> Result<Found, Failure> {
        if from.place() > to.place() {
            return self.integral(to, from).map(|found| Found {
                value: -found.value,
                ..found
            });
        }
        let mut cuts: Vec<&Interval> = self.cuts.iter().collect();
        cuts.sort_by(|x, y| x.to_f64().total_cmp(&y.to_f64()));
        cuts.dedup_by(|x, y| !x.is_disjoint(y));
        let mut points: Vec<Enclosure> = cuts
            .into_iter()
            .map(|cut| cut.with_bits(self.bits).into())
            .collect();
        match (from, to) {
            (Limit::Infinite(from), Limit::Infinite(to)) if from == to => {
                return Err(Failure::Undefined);
            }
            (Limit::At(from), _) => points.insert(0, from.with_bits(self.bits)),
            _ => {}
        }
        if let Limit::At(to) = to {
            points.push(to.with_bits(self.bits));
        }
        // A tail is measured from zero, where powers of x are simplest, and starts clear of the cuts.
        let mut tails = Vec::new();
        for (limit, sign) in [(from, -1.0), (to, 1.0)] {
            if let Limit::Infinite(_) = limit {
                let outermost = if sign < 0.0 {
                    points.first()
                } else {
                    points.last()
                };
                let reach = outermost.map_or(0.0, |point| 2.0 * sign * point.re().to_f64());
                let start = Enclosure::from_f64(sign * reach.max(1.0), self.bits);
                points.insert(if sign < 0.0 { 0 } else { points.len() }, start.clone());
                tails.push((Line::new(&Enclosure::ZERO, start), sign));
            }
        }
        let (mut run, mut total) = (Run::new(self), Enclosure::ZERO);
        for ends in points.windows(2) {
            total = total + run.piece(&ends[0], &ends[1])?;
        }
        for (line, sign) in tails {
            total = total + run.march(&line, true)? * sign;
        }
        run.finish(total)
    }
}

#[cfg(test)]
mod tests;
