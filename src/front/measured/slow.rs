//! The error from what changes too slowly for the record's spectrum to show: a drift that began
//! long before the first frame, and a bow that goes on far beyond open ends.

use super::smoother::transposed;
use super::spectrum::taper;
use crate::front::history::{Continuation, trend};
use crate::front::{Boundary, History, HistoryError};
use crate::kernel::Crack;

/// The square of that error at each sample.
pub(super) fn squared_errors(history: &History, crack: &Crack) -> Result<Vec<f64>, HistoryError> {
    let bow = match history.boundary() {
        Boundary::Open => bow_error(history) * 2.0 * crack.p1(0.0)?.re,
        _ => 0.0,
    };
    let errors = drift_errors(history, crack)?;
    Ok(errors
        .iter()
        .map(|drift| drift * drift + bow * bow)
        .collect())
}

/// On the front f = u(z) t, how far δG⁽¹⁾ with its past held still is from δG⁽¹⁾ with that drift for ever.
///
/// u is the front's own drift. A drift that has always been has the δG⁽¹⁾ of its present shape.
fn drift_errors(history: &History, crack: &Crack) -> Result<Vec<f64>, HistoryError> {
    let (points, times) = (history.points(), history.times());
    let weights = taper(times - 1);
    let drift = |column: &[f64]| {
        let steps = column.windows(2).zip(&weights);
        steps.map(|(f, w)| w * (f[1] - f[0])).sum::<f64>() / weights.iter().sum::<f64>().max(1.0)
    };
    let mut drift: Vec<f64> = transposed(history.values(), points)
        .chunks(times)
        .map(drift)
        .collect();
    let mut model = history.with_values(drift.clone());
    if history.boundary() == Boundary::Open {
        // With its opposite beside it, the drift has no mean tilt to lose.
        let pair = drift.iter().copied().chain(drift.iter().map(|u| -u));
        model = Continuation::of(history).extend(&history.with_values(pair.collect()));
        drift = model.values()[..model.points()].to_vec();
    }
    let moving = (0..times).flat_map(|time| drift.iter().map(move |u| u * time as f64));
    let [moving, still] = [moving.collect(), drift.clone()]
        .map(|values| History::first_orders(&[model.with_values(values)], crack));
    let (moving, still) = (&moving?[0], &still?[0]);
    // The mean drift is a change of speed, whose effect has no memory.
    let mean = moving[..drift.len()].iter().sum::<f64>() / drift.len() as f64;
    let error =
        |(time, j): (usize, usize)| moving[time * drift.len() + j] - mean - still[j] * time as f64;
    Ok((0..points * times)
        .map(|i| error((i / points, i % points)))
        .collect())
}

/// What the unseen part of a shape that is longer than the window would add to |k|f.
///
/// A bow that goes on for about another window on each side adds a tenth of its curvature times the
/// window, in so far as a parabola is the front's shape. If a cubic leaves next to nothing, the
/// window shows part of one long wave, which adds about twice that.
fn bow_error(history: &History) -> f64 {
    let (points, count) = (history.points(), history.points() as f64);
    let offset = |j: usize| j as f64 - (count - 1.0) / 2.0;
    // Orthogonal polynomials of degree 2 and 3, and the mean squares of their curvatures.
    let shapes = |x: f64| {
        [
            x * x - (count * count - 1.0) / 12.0,
            x * (x * x - (3.0 * count * count - 7.0) / 20.0),
        ]
    };
    let bends = [4.0, 3.0 * count * count];
    let dot = |of: &dyn Fn(usize) -> f64, k: usize| {
        (0..points)
            .map(|j| of(j) * shapes(offset(j))[k])
            .sum::<f64>()
    };
    let norms = [0, 1].map(|k| dot(&|j| shapes(offset(j))[k], k).max(1.0));
    let (mut fitted, mut all) = ([0.0; 2], f64::MIN_POSITIVE);
    for row in history.values().chunks(points) {
        let (mean, slope) = (row.iter().sum::<f64>() / count, trend(row));
        let level = |j: usize| row[j] - mean - slope * offset(j);
        fitted = [0, 1].map(|k| fitted[k] + dot(&level, k).powi(2) / norms[k]);
        all += (0..points).map(|j| level(j).powi(2)).sum::<f64>();
    }
    let [bow, twist] = [0, 1].map(|k| bends[k] * fitted[k] / (norms[k] * history.times() as f64));
    let left = 1.0 - (fitted[0] + fitted[1]) / all;
    let of_bow = 0.1 * bow.sqrt() * (fitted[0] / all).powi(2);
    let of_wave = 0.2 * (bow + twist).sqrt() / (1.0 + (left / 0.02).powi(2));
    of_bow.max(of_wave) * count / history.dz()
}
