//! A front that goes on beyond both ends, unseen.
//!
//! Its mean tilt is taken out, and each row is continued into a period twice as long by kriging:
//! the linear prediction that is best for a random front with the spectrum of the one that is seen.

use std::f64::consts::{PI, TAU};
use std::iter::repeat;

use num_complex::Complex64;

use super::{Boundary, History, HistoryError, Line, ReleaseRate};
use crate::kernel::Crack;

/// How the unseen part of a row follows from a few samples near its ends.
pub(crate) struct Continuation {
    anchors: Vec<usize>,
    /// For each unseen position, the weights of the anchors.
    weights: Vec<Vec<f64>>,
}

impl Continuation {
    pub(crate) fn of(history: &History) -> Self {
        let points = history.points;
        let period = Boundary::Open.extended_period(points);
        // Three neighbours carry the slope and the curvature across an end.
        let depths = [0, 1, 2, points / 24, points / 12, points / 6].map(|i| i.min(points - 1));
        let mut anchors = [depths, depths.map(|depth| points - 1 - depth)].concat();
        anchors.sort_unstable();
        anchors.dedup();
        let covariance = covariance(history, period);
        let with_anchors = |j: usize| anchors.iter().map(|a| covariance[a.abs_diff(j)]).collect();
        let factor = cholesky(anchors.iter().map(|anchor| with_anchors(*anchor)).collect());
        let weights = (points..period).map(|j| solve(&factor, with_anchors(j)));
        Self {
            weights: weights.collect(),
            anchors,
        }
    }

    /// The periodic front, without the tilt.
    pub(crate) fn extend(&self, history: &History) -> History {
        let points = history.points + self.weights.len();
        let mut values = Vec::with_capacity(points * history.times());
        for (mean, row) in level_rows(history) {
            let unseen = self.weights.iter().map(|weights| {
                let terms = weights.iter().zip(&self.anchors);
                mean + terms.map(|(weight, j)| weight * row[*j]).sum::<f64>()
            });
            values.extend(row.iter().map(|f| mean + f).chain(unseen));
        }
        History {
            values,
            points,
            boundary: Boundary::Periodic,
            ..*history
        }
    }
}

/// The slope, per step, of the straight line that fits evenly spaced values best.
pub(crate) fn trend(values: &[f64]) -> f64 {
    let middle = (values.len() - 1) as f64 / 2.0;
    let (mut moment, mut spread) = (0.0, 0.0);
    for (index, value) in values.iter().enumerate() {
        moment += (index as f64 - middle) * (value - values[0]);
        spread += (index as f64 - middle).powi(2);
    }
    moment / spread.max(f64::MIN_POSITIVE)
}

/// Each row without the front's tilt: its mean, and what is left.
fn level_rows(history: &History) -> impl Iterator<Item = (f64, Vec<f64>)> {
    let rise = history.tilt() * history.dz;
    history.rows().map(move |row| {
        let mean = row.iter().sum::<f64>() / row.len() as f64;
        let level =
            |(j, f): (usize, &f64)| f - mean - rise * (j as f64 - (row.len() - 1) as f64 / 2.0);
        (mean, row.iter().enumerate().map(level).collect())
    })
}

/// The covariance along the front, by distance, with 1 at none.
///
/// A taper would hide the ends, which matter most. Leakage only adds power, so each wavenumber
/// takes the least of what f, its slope and its curvature show.
fn covariance(history: &History, period: usize) -> Vec<f64> {
    let mut line = Line::new(period);
    let mut powers = vec![[0.0; 3]; period / 2 + 1];
    for (_, mut row) in level_rows(history).step_by(history.times().div_ceil(256)) {
        for order in 0..3 {
            let modes = line.analyse(row.iter().copied().chain(repeat(0.0)));
            for (power, mode) in powers.iter_mut().zip(modes) {
                power[order] += mode.norm_sqr();
            }
            row = row.windows(2).map(|pair| pair[1] - pair[0]).collect();
        }
    }
    let least = |(m, [plain, slope, curvature]): (usize, &[f64; 3])| {
        let gain = (2.0 * (PI * m as f64 / period as f64).sin()).powi(2);
        Complex64::from(plain.min(slope / gain).min(curvature / (gain * gain)))
    };
    let covariance = line.synthesise(powers.iter().enumerate().map(least));
    let variance = covariance[0].max(f64::MIN_POSITIVE);
    covariance.iter().map(|c| c / variance).collect()
}

/// The lower factor of a matrix of covariances, which rounding may have left slightly indefinite.
fn cholesky(mut matrix: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    const JITTER: f64 = 1e-13;
    for i in 0..matrix.len() {
        for j in 0..=i {
            let rest = matrix[i][j] - (0..j).map(|k| matrix[i][k] * matrix[j][k]).sum::<f64>();
            matrix[i][j] = match i == j {
                true => (rest.max(0.0) + JITTER).sqrt(),
                false => rest / matrix[j][j],
            };
        }
    }
    matrix
}

fn solve(lower: &[Vec<f64>], mut x: Vec<f64>) -> Vec<f64> {
    for i in 0..x.len() {
        x[i] = (x[i] - (0..i).map(|k| lower[i][k] * x[k]).sum::<f64>()) / lower[i][i];
    }
    for i in (0..x.len()).rev() {
        x[i] = (x[i] - (i + 1..x.len()).map(|k| lower[k][i] * x[k]).sum::<f64>()) / lower[i][i];
    }
    x
}

impl History {
    /// The mean of the rows' slopes.
    pub(crate) fn tilt(&self) -> f64 {
        self.rows().map(trend).sum::<f64>() / (self.times() as f64 * self.dz)
    }

    /// G in the frame of the tilted front. To second order that has the same lengths, slides along
    /// z at V × tilt, and has a normal speed that is lower by ½V × tilt².
    pub(super) fn open_release_rate(
        &self,
        crack: &Crack,
        tick: &(dyn Fn() + Sync),
    ) -> Result<ReleaseRate, HistoryError> {
        let tilt = self.tilt();
        let mut extended = Continuation::of(self).extend(self);
        let (period, drift) = (extended.points, crack.speed() * tilt * self.dt / self.dz);
        extended.values = slid(&extended.values, [period; 2], -drift);
        let ReleaseRate { dg, h } = extended.release_rate_with(crack, tick)?;
        let [mut dg, h] = [dg, h].map(|pair| pair.map(|f| slid(&f, [period, self.points], drift)));
        let slowing = crack.speed() * crack.pi1() * tilt * tilt;
        dg[1].iter_mut().for_each(|term| *term -= slowing);
        let is_finite = slowing.is_finite().then_some(ReleaseRate { dg, h });
        is_finite.ok_or(HistoryError::Overflow)
    }
}

/// The first `kept` positions of periodic rows, each read `drift` steps further on than the last.
fn slid(values: &[f64], [period, kept]: [usize; 2], drift: f64) -> Vec<f64> {
    let mut line = Line::new(period);
    let mut slid = Vec::with_capacity(values.len() / period * kept);
    for (time, row) in values.chunks(period).enumerate() {
        let turn = Complex64::cis(TAU * drift * time as f64 / period as f64);
        let phases = std::iter::successors(Some(Complex64::ONE), |phase| Some(phase * turn));
        let modes = line.analyse(row.iter().copied()).to_vec();
        slid.extend(&line.synthesise(modes.iter().zip(phases).map(|(c, e)| c * e))[..kept]);
    }
    slid
}
