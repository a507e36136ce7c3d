//! The power of a front over (k, ω), parted into signal and noise, and the widths that suit it.
//!
//! Power is a density, scaled so that white noise of variance σ² has σ² in every cell.

use std::f64::consts::{LN_2, PI, TAU};

use num_complex::Complex64;
use rayon::prelude::*;

use super::smoother::{response, transposed};
use super::traces::median;
use crate::front::history::trend;
use crate::front::{Boundary, Line};
use crate::kernel::{Crack, Error};
use crate::numerics::convolution::{Circular, fast_length};

/// A record inside a periodic plane that has room for its past and for what lies beyond open ends.
///
/// A field over (k, ω) has one row of every ω for each k ≥ 0.
pub(super) struct Plane {
    /// The positions and the times that were seen.
    pub(super) seen: [usize; 2],
    pub(super) size: [usize; 2],
    pub(super) boundary: Boundary,
    line: Line,
    circular: Circular,
}

impl Plane {
    pub(super) fn new([points, times]: [usize; 2], boundary: Boundary) -> Self {
        let period = boundary.extended_period(points);
        let duration = fast_length(times + (times - 1).min(512.max(times / 4)));
        Self {
            seen: [points, times],
            size: [period, duration],
            boundary,
            line: Line::new(period),
            circular: Circular::new(duration),
        }
    }

    pub(super) fn cells(&self) -> usize {
        (self.size[0] / 2 + 1) * self.size[1]
    }

    /// The turn of a cell's wave from one sample to the next, in z and in t.
    pub(super) fn angles(&self, cell: usize) -> [f64; 2] {
        let [period, duration] = self.size;
        let turn = (cell % duration) as f64 / duration as f64;
        [
            (cell / duration) as f64 / period as f64,
            turn - turn.round(),
        ]
        .map(|turn| TAU * turn)
    }

    /// The coefficients of rows of `points` values, which are padded with zeros.
    pub(super) fn analyse(&self, values: &[f64], points: usize) -> Vec<Complex64> {
        let (mut line, mut modes) = (self.line.clone(), Vec::with_capacity(self.cells()));
        let scale = 1.0 / self.size[1] as f64;
        for row in values.chunks(points) {
            let padded = row.iter().map(|f| f * scale).chain(std::iter::repeat(0.0));
            modes.extend(line.analyse(padded));
        }
        modes.resize(self.cells(), Complex64::ZERO);
        let mut modes = transposed(&modes, self.size[0] / 2 + 1);
        self.circular.forward(&mut modes, &mut Vec::new());
        modes
    }

    /// The part that is seen of the field with these coefficients.
    pub(super) fn synthesise(&self, mut modes: Vec<Complex64>) -> Vec<f64> {
        self.circular.restore(&mut modes, &mut Vec::new());
        let (mut line, mut values) = (self.line.clone(), Vec::new());
        let rows = transposed(&modes, self.size[1]);
        for row in rows.chunks(self.size[0] / 2 + 1).take(self.seen[1]) {
            values.extend(&line.synthesise(row.iter().copied())[..self.seen[0]]);
        }
        values
    }

    /// δG⁽¹⁾ of each cell's wave, per unit of its amplitude.
    pub(super) fn gains(&self, crack: &Crack, [dz, dt]: [f64; 2]) -> Result<Vec<Complex64>, Error> {
        let gain = |cell| {
            let [across, along] = self.angles(cell);
            Ok(-2.0 * crack.multiplier(1, across / dz, along / dt)?)
        };
        (0..self.cells()).into_par_iter().map(gain).collect()
    }

    /// The cells to one step of the resolution, in k and in ω.
    fn oversampling(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.size[axis] as f64 / self.seen[axis] as f64)
    }

    /// The power of a record with no gaps.
    ///
    /// A taper would blur the front's mean shape into slow motion, and its mean motion into long
    /// waves. So those two are taken out first, and put on the lines ω = 0 and k = 0.
    fn power(&self, values: &[f64]) -> Vec<f64> {
        let ([points, times], [period, duration]) = (self.seen, self.size);
        let [across, along] = self.seen.map(taper);
        let mut rest = values.to_vec();
        let mut motion = remove_means(&mut rest, &across);
        let mut rest = transposed(&rest, points);
        let mut shape = remove_means(&mut rest, &along);
        for line in [&mut motion, &mut shape] {
            let slope = trend(line);
            line.iter_mut()
                .zip(0u32..)
                .for_each(|(f, i)| *f -= slope * f64::from(i));
        }
        remove_means(&mut motion, &along);
        remove_means(&mut shape, &across);

        let mut rest = transposed(&rest, times);
        for (index, f) in rest.iter_mut().enumerate() {
            *f *= across[index % points] * along[index / points];
        }
        let energy = |taper: &[f64]| taper.iter().map(|w| w * w).sum::<f64>();
        let area = (period * duration) as f64;
        let scale = area * area / (energy(&across) * energy(&along));
        let modes = self.analyse(&rest, points);
        let mut power: Vec<f64> = modes.iter().map(|c| scale * c.norm_sqr()).collect();

        let line_power = |values: &[f64], taper: &[f64], length: usize| -> Vec<f64> {
            let tapered = values.iter().zip(taper).map(|(f, w)| f * w);
            let scale = area * length as f64 / energy(taper);
            let mut line = Line::new(length);
            let modes = line.analyse(tapered.chain(std::iter::repeat(0.0)));
            modes.iter().map(|c| scale * c.norm_sqr()).collect()
        };
        for (m, part) in line_power(&shape, &across, period).iter().enumerate() {
            power[m * duration] += part;
        }
        let motion = line_power(&motion, &along, duration);
        (0..duration).for_each(|n| power[n] += motion[n.min(duration - n)]);
        power
    }
}

/// Hann's taper.
pub(super) fn taper(count: usize) -> Vec<f64> {
    let weight = |index: usize| (PI * (index as f64 + 0.5) / count as f64).sin().powi(2);
    (0..count).map(weight).collect()
}

/// Takes from each row its mean under the taper, and gives those means.
fn remove_means(values: &mut [f64], taper: &[f64]) -> Vec<f64> {
    let total: f64 = taper.iter().sum();
    let remove = |row: &mut [f64]| {
        let mean = row.iter().zip(taper).map(|(f, w)| f * w).sum::<f64>() / total;
        row.iter_mut().for_each(|f| *f -= mean);
        mean
    };
    values.chunks_mut(taper.len()).map(remove).collect()
}

/// The mean of each value with its neighbours in its row, as far as `reach` on either side.
pub(super) fn averaged(values: &[f64], columns: usize, reach: usize) -> Vec<f64> {
    let mut means = Vec::with_capacity(values.len());
    for row in values.chunks(columns) {
        let mut sums = vec![0.0];
        row.iter()
            .for_each(|value| sums.push(sums[sums.len() - 1] + value));
        means.extend((0..columns).map(|j| {
            let (first, end) = (j.saturating_sub(reach), columns.min(j + reach + 1));
            (sums[end] - sums[first]) / (end - first) as f64
        }));
    }
    means
}

/// The standard deviation of independent noise, from differences too high for a smooth front to show in.
pub(super) fn white_noise(values: &[f64], points: usize) -> f64 {
    const MOST_WINDOWS: usize = 100_000;
    /// The mean square of the least 95% of a normal variable.
    const TRIMMED: f64 = 0.7588;
    let sixth = [1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0];
    let stencils = [&sixth[..], &[1.0, -4.0, 6.0, -4.0, 1.0], &[1.0, -2.0, 1.0]];
    let variance = |stencil: &[f64], stride: usize, is_across: bool| {
        let (span, norm) = (
            stencil.len() - 1,
            stencil.iter().map(|w| w * w).sum::<f64>(),
        );
        let starts = (0..values.len().saturating_sub(span * stride))
            .step_by((values.len() / MOST_WINDOWS) | 1);
        let difference = |start: usize| {
            let terms = stencil.iter().zip(values[start..].iter().step_by(stride));
            terms.map(|(w, f)| w * f).sum::<f64>().powi(2) / norm
        };
        let starts = starts.filter(|start| !is_across || start % points + span < points);
        let mut squares: Vec<f64> = starts.map(difference).filter(|d| !d.is_nan()).collect();
        let kept = squares.len() * 19 / 20;
        (kept >= 10).then(|| {
            let (least, ..) = squares.select_nth_unstable_by(kept, f64::total_cmp);
            least.iter().sum::<f64>() / (TRIMMED * kept as f64)
        })
    };
    // A front that is coarse in one direction shows its noise in the other.
    let estimates = [(1, true), (points, false)]
        .into_iter()
        .filter_map(|(stride, is_across)| {
            stencils
                .iter()
                .find_map(|stencil| variance(stencil, stride, is_across))
        });
    estimates.reduce(f64::min).unwrap_or(0.0).sqrt()
}

/// What a record is made of.
pub(super) struct Spectrum {
    /// The power of the front itself in each cell, where it stands out from the noise.
    pub(super) signal: Vec<f64>,
    /// The standard deviation of the noise that is independent from sample to sample.
    pub(super) white: f64,
    /// By k, the power of the noise that neighbours along the front share, as from a shaking camera.
    pub(super) shared: Vec<f64>,
    /// The power of the white noise, which gaps raise.
    floor: f64,
}

impl Spectrum {
    /// `raw` has NaN in its gaps, and `filled` does not.
    pub(super) fn of(plane: &Plane, raw: &[f64], filled: &[f64]) -> Self {
        let (duration, [wide, long]) = (plane.size[1], plane.oversampling());
        let mut power = plane.power(filled);
        let white = white_noise(raw, plane.seen[0]);
        let present = raw.iter().filter(|f| !f.is_nan()).count() as f64 / raw.len() as f64;
        let floor = white * white / present;
        // On its line, the noise of a mean is gathered into fewer cells.
        let white_at = |m: usize| if m == 0 { floor * wide } else { floor };

        let fast = |row: &[f64]| median(row[duration / 4..=3 * duration / 4].to_vec());
        let levels: Vec<f64> = power.chunks(duration).flat_map(fast).collect();
        let others = averaged(
            &levels[1..],
            (levels.len() - 1).max(1),
            (3.0 * wide) as usize,
        );
        let doubt = 1.0 + 6.0 / (plane.seen[1] as f64).sqrt();
        let excess = |(m, level): (usize, &f64)| {
            let is_clear = plane.seen[1] >= 16 && level / LN_2 > doubt * white_at(m);
            if is_clear {
                level / LN_2 - white_at(m)
            } else {
                0.0
            }
        };
        let shared: Vec<f64> = levels[..1]
            .iter()
            .chain(&others)
            .enumerate()
            .map(excess)
            .collect();

        let noise = |cell: usize| {
            let (m, n) = (cell / duration, cell % duration);
            (white_at(m) + shared[m]).max(f64::MIN_POSITIVE) * if n == 0 { long } else { 1.0 }
        };
        let ratios = power.iter().enumerate().map(|(cell, p)| p / noise(cell));
        let is_signal = stands_out(plane, ratios.collect());
        for (cell, power) in power.iter_mut().enumerate() {
            *power = if is_signal[cell] {
                (*power - noise(cell)).max(0.0)
            } else {
                0.0
            };
        }
        sharpen(plane, &mut power);
        Self {
            signal: power,
            white,
            shared,
            floor,
        }
    }

    /// The standard deviation of all the noise in one sample.
    pub(super) fn noise(&self, plane: &Plane) -> f64 {
        let shared = 2.0 * self.shared.iter().sum::<f64>() - self.shared[0];
        (self.white.powi(2) + shared / plane.size[0] as f64).sqrt()
    }

    /// The widths, in samples, at which bias and noise together cost δG⁽¹⁾ the least.
    pub(super) fn best_widths(&self, plane: &Plane, gains: &[Complex64]) -> [f64; 2] {
        let duration = plane.size[1];
        let [across, along] = plane.seen.map(|count| {
            let ladder = std::iter::successors(Some(0.5), |width| Some(width * 1.15));
            let ladder = ladder.take_while(|width| *width <= (count as f64 / 6.0).min(200.0));
            [0.0].into_iter().chain(ladder).collect::<Vec<f64>>()
        });
        let mut best = (f64::INFINITY, [0.0; 2]);
        for in_time in along {
            let passed: Vec<f64> = (0..duration)
                .map(|n| response(in_time, plane.angles(n)[1]))
                .collect();
            let mut risks = vec![0.0; across.len()];
            for (m, (signal, gains)) in self
                .signal
                .chunks(duration)
                .zip(gains.chunks(duration))
                .enumerate()
            {
                // With a passed in t and b in z, the bias is (1 − a) + a(1 − b).
                let [mut lost, mut mixed, mut kept, mut noise] = [0.0; 4];
                for ((signal, gain), a) in signal.iter().zip(gains).zip(&passed) {
                    let weight = gain.norm_sqr();
                    lost += weight * signal * (1.0 - a) * (1.0 - a);
                    mixed += weight * signal * (1.0 - a) * a;
                    kept += weight * signal * a * a;
                    noise += weight * a * a;
                }
                let noise = noise * (self.floor + self.shared[m]);
                for (risk, width) in risks.iter_mut().zip(&across) {
                    let b = response(*width, plane.angles(m * duration)[0]);
                    let cost = lost + (1.0 - b) * (2.0 * mixed + (1.0 - b) * kept) + b * b * noise;
                    *risk += if m == 0 { cost } else { 2.0 * cost };
                }
            }
            for (risk, width) in risks.into_iter().zip(&across) {
                if risk < best.0 {
                    best = (risk, [*width, in_time]);
                }
            }
        }
        best.1
    }
}

/// Gathers power back into the peaks that the taper spread, and keeps its sum about each cell.
///
/// Spread towards a wave speed of the medium, a slow wave would ring for far longer than it does.
fn sharpen(plane: &Plane, power: &mut [f64]) {
    let (duration, [wide, long]) = (
        plane.size[1],
        plane.oversampling().map(|cells| 2 * cells.round() as usize),
    );
    let before = power.to_vec();
    power.fill(0.0);
    for (cell, own) in before.iter().enumerate().filter(|(_, own)| **own > 0.0) {
        let (m, n) = (cell / duration, cell % duration);
        // The mean shape and the mean motion were not spread off their lines.
        let rows = if m == 0 {
            0..1
        } else {
            m.saturating_sub(wide).max(1)..(m + wide + 1).min(before.len() / duration)
        };
        let shifts = if n == 0 {
            0..1
        } else {
            long * (duration - 1)..long * (duration + 1) + 1
        };
        let around = rows.flat_map(|m| {
            shifts
                .clone()
                .map(move |shift| m * duration + (n + shift) % duration)
        });
        let around = around.filter(|other| (other % duration == 0) == (n == 0));
        let pull = |other: usize| (before[other] / own).min(1e50).powi(3);
        let total: f64 = around.clone().map(pull).sum();
        around.for_each(|other| power[other] += own * pull(other) / total);
    }
}

/// Which cells hold signal, from the ratio of each one's power to the noise's.
///
/// One cell of noise at a high k would outweigh the whole front. So signal must be beyond all doubt
/// somewhere, and is followed from there for as long as the cells around stay above the noise.
fn stands_out(plane: &Plane, mut ratios: Vec<f64>) -> Vec<bool> {
    let (duration, modes) = (plane.size[1], plane.size[0] / 2 + 1);
    let certain = (ratios.len() as f64).ln() + 8.0;
    ratios
        .iter_mut()
        .for_each(|ratio| *ratio = ratio.min(certain));
    // With ω = 0 in the middle of each row, its neighbours are on either side.
    ratios
        .chunks_mut(duration)
        .for_each(|row| row.rotate_right(duration / 2));
    let reach = plane.oversampling().map(|cells| (3.0 * cells) as usize);
    let around = transposed(&averaged(&ratios, duration, reach[1]), duration);
    let around = transposed(&averaged(&around, modes, reach[0]), modes);
    let independent = plane.seen.map(|count| (count as f64 / 2.0).clamp(1.0, 3.3));
    let scatter = (independent[0] * independent[1]).sqrt().recip();

    let is_certain =
        |cell: &usize| ratios[*cell] >= certain || around[*cell] > 1.0 + 10.0 * scatter;
    let mut waiting: Vec<usize> = (0..ratios.len()).filter(is_certain).collect();
    let mut is_signal = vec![false; ratios.len()];
    waiting.iter().for_each(|cell| is_signal[*cell] = true);
    while let Some(cell) = waiting.pop() {
        let neighbours = [-1, 1, -(duration as isize), duration as isize];
        for next in neighbours.map(|step| cell.wrapping_add_signed(step)) {
            if around
                .get(next)
                .is_some_and(|mean| *mean > 1.0 + 2.0 * scatter)
                && !is_signal[next]
            {
                is_signal[next] = true;
                waiting.push(next);
            }
        }
    }
    is_signal
        .chunks_mut(duration)
        .for_each(|row| row.rotate_left(duration / 2));
    is_signal
}
