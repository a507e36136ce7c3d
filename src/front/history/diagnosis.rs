//! Whether a history is sampled finely enough, and lies where the expansion holds.

use std::f64::consts::TAU;

use super::fourier::Line;
use super::profile::wave_speeds;
use super::{Boundary, Continuation, History, stencil};
use crate::kernel::Crack;

/// The |f_z| at which the third-order term of a static cosine is 2% of G.
pub(crate) const SLOPE_LIMIT: f64 = 0.4;
/// The share of the slope or of f_t that may be unresolved.
const ROUGHNESS_LIMIT: f64 = 0.02;
/// Slopes and speeds below this are rounding.
const NEGLIGIBLE: f64 = 1e-9;
/// The differences that find a step or a corner where the ends join.
const SEAM_ORDER: usize = 4;

/// Half the radius of convergence of g(V + f_t) in f_t.
fn speed_change_limit(crack: &Crack) -> f64 {
    0.5 * (crack.medium().slowest_speed() - crack.speed())
}

/// A reason to doubt G on a history. Rows and columns count from 0.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum HistoryWarning {
    /// The front is periodic, but has a step or a corner where its ends join.
    #[error(
        "the ends of the front do not meet smoothly, but it is taken as periodic, so G is wrong near them"
    )]
    EndsDoNotMeet,
    /// The front is periodic, but its last position repeats its first.
    #[error(
        "the ends of the front do not meet smoothly: the last position repeats the first, but a periodic front ends one step before that"
    )]
    EndRepeated,
    /// This share of the slope is in waves of fewer than three samples.
    #[error("the front is under-resolved in z, or noisy: {:.0}% of its slope is in waves of fewer than 3 samples", 100.0 * .0)]
    CoarseInSpace(f64),
    /// The estimated relative error of f_t is this large.
    #[error("the front is under-resolved in t, or noisy: the error of f_t may be {:.0}% or more", 100.0 * .0)]
    CoarseInTime(f64),
    /// The front moves, and has only this many times: too few for fourth order.
    #[error(
        "the front is under-resolved in t: it moves, and {0} times are too few for fourth order"
    )]
    FewTimes(usize),
    /// The greatest |f_z| is beyond second order's range.
    #[non_exhaustive]
    #[error("the slope is beyond second order's range of {SLOPE_LIMIT}: |f_z| reaches {slope:.3}")]
    Steep {
        /// That |f_z|.
        slope: f64,
        /// The index of its time.
        row: usize,
        /// The index of its position.
        column: usize,
    },
    /// The greatest |f_t| is beyond second order's range.
    #[non_exhaustive]
    #[error("the speed strays from V beyond second order's range: |f_t| reaches {rate:.3} b")]
    Unsteady {
        /// That |f_t|.
        rate: f64,
        /// The index of its time.
        row: usize,
        /// The index of its position.
        column: usize,
    },
    /// The front is mirrored, but is not level at an end.
    #[error(
        "the front is not level at its ends, so the mirror makes a kink there, and G is wrong near it"
    )]
    Kinked,
}

/// The slope of a history: its root mean square, that of its shortest waves, and its peak.
struct Slopes {
    whole: f64,
    shortest: f64,
    peak: (f64, usize),
}

impl History {
    /// The reasons, if any, to doubt [`release_rate`](Self::release_rate) on this crack.
    pub fn warnings(&self, crack: &Crack) -> Vec<HistoryWarning> {
        let is_open = self.boundary == Boundary::Open;
        let slopes = match is_open {
            true => Continuation::of(self).extend(self).slopes(),
            false => self.slopes(),
        };
        let seam = self.seam_warning();
        let mut warnings = Vec::from_iter(seam);
        // A seam would pass for both roughness and slope.
        if seam.is_none() && slopes.shortest > (ROUGHNESS_LIMIT * slopes.whole).max(NEGLIGIBLE) {
            let share = slopes.shortest / slopes.whole;
            warnings.push(HistoryWarning::CoarseInSpace(share));
        }
        warnings.extend(self.time_warning(slopes.whole));
        let place = |index: usize| (index / self.points, index % self.points);
        let (slope, index) = match seam.is_some() || is_open {
            true => self.steepest_chord(),
            false => slopes.peak,
        };
        if slope > SLOPE_LIMIT {
            let (row, column) = place(index);
            warnings.push(HistoryWarning::Steep { slope, row, column });
        }
        let (rate, index) = peak(self.rates());
        if rate > speed_change_limit(crack) {
            let (row, column) = place(index);
            warnings.push(HistoryWarning::Unsteady { rate, row, column });
        }
        warnings
    }

    /// [`Boundary::Mirror`], unless the front is clearly level half a step beyond its ends instead.
    pub(crate) fn smoother_mirror(&self) -> Boundary {
        if self.points <= SEAM_ORDER {
            return Boundary::Mirror;
        }
        let [on, outside] = [Boundary::Mirror, Boundary::MirrorOutside].map(|boundary| {
            let period = boundary.period(self.points);
            let roughness = self.roughness(boundary, SEAM_ORDER);
            [period - 2, period / 2 - 2].map(|start| roughness[start])
        });
        let is_outside = outside[0] + outside[1] < 0.2 * (on[0] + on[1]);
        match is_outside {
            true => Boundary::MirrorOutside,
            false => Boundary::Mirror,
        }
    }

    /// The root mean square of how far the front moves from its first shape, beyond an `advance` a step.
    pub(crate) fn wander(&self, advance: f64) -> f64 {
        let moved = |(index, x): (usize, &f64)| {
            x - self.values[index % self.points] - advance * (index / self.points) as f64
        };
        root_mean_square(self.values.iter().enumerate().map(moved))
    }

    /// Into how many parts each step is divided for the history integrals.
    ///
    /// A front that starts abruptly makes I₁[f] ring at the frequencies of the waves, however slowly f
    /// itself changes, and H⁽²⁾ integrates I₁[f] again.
    pub(super) fn substeps(&self, crack: &Crack) -> usize {
        const MOST_SUBSTEPS: usize = 64;
        const MOST_SAMPLES: usize = 1 << 19;
        let affordable = (MOST_SAMPLES / self.values.len()).min(MOST_SUBSTEPS);
        if affordable < 2 || self.times() < 2 {
            return 1;
        }
        let mut start = vec![0.0; self.points];
        self.combine(stencil::derivative(0, self.times()), &mut start);
        let bends = start.windows(2).map(|pair| pair[1] - pair[0]);
        let (size, bend) = (root_mean_square(start.clone()), root_mean_square(bends));
        if size <= 0.1 * self.dt * root_mean_square(self.rates()) {
            return 1;
        }
        let radians = bend / (size * self.dz) * wave_speeds(crack)[1] * self.dt;
        if radians > 1.0 {
            ((4.0 * radians) as usize).min(affordable)
        } else {
            1
        }
    }

    fn slopes(&self) -> Slopes {
        let period = self.boundary.period(self.points);
        let dk = TAU / (period as f64 * self.dz);
        let mut line = Line::new(period);
        let (mut whole, mut shortest, mut steepest) = (0.0, 0.0, (0.0, 0));
        for (time, row) in self.rows().enumerate() {
            let samples = self.boundary.unfold(row).map(|f| f - row[0]);
            let modes = line.analyse(samples).to_vec();
            for (m, mode) in modes.iter().enumerate() {
                let power = 2.0 * (mode * (m as f64 * dk)).norm_sqr() / self.times() as f64;
                whole += power;
                shortest += if 3 * m > period { power } else { 0.0 };
            }
            let (slope, column) = peak(line.slope(modes, dk)[..self.points].iter().copied());
            if slope > steepest.0 {
                steepest = (slope, time * self.points + column);
            }
        }
        Slopes {
            whole: whole.sqrt(),
            shortest: shortest.sqrt(),
            peak: steepest,
        }
    }

    /// The greatest slope between neighbours in a row, and its index.
    fn steepest_chord(&self) -> (f64, usize) {
        peak(self.rows().flat_map(|row| {
            let chords = row.windows(2).map(|pair| (pair[1] - pair[0]) / self.dz);
            chords.chain([0.0])
        }))
    }

    /// For each start in a period, the size over time of the difference of this order that begins there.
    fn roughness(&self, boundary: Boundary, order: usize) -> Vec<f64> {
        let mut sums = vec![0.0; boundary.period(self.points)];
        for row in self.rows() {
            let mut differences: Vec<f64> = boundary.unfold(row).collect();
            for _ in 0..order {
                differences.push(differences[0]);
                differences = differences.windows(2).map(|f| f[1] - f[0]).collect();
            }
            for (sum, difference) in sums.iter_mut().zip(differences) {
                *sum += difference * difference / self.times() as f64;
            }
        }
        sums.into_iter().map(f64::sqrt).collect()
    }

    fn seam_warning(&self) -> Option<HistoryWarning> {
        let seam = self.boundary.seam().filter(|_| self.points >= 5)?;
        let order = SEAM_ORDER.min(self.points / 2 - 1);
        let roughness = self.roughness(self.boundary, order);
        let (inside, across) = roughness.split_at(self.points - order);
        let [inside, across] = [inside, across].map(|part| peak(part.iter().copied()).0);
        let step = self.steepest_chord().0 * self.dz;
        if across <= (3.5 * inside).max(1e-3 * step).max(NEGLIGIBLE * self.dz) {
            return None;
        }
        // A symmetric shape also has equal ends, but turns a corner there.
        let last = self.points - 1;
        let is_repeated = self.rows().all(|f| {
            let corner = (f[1] - f[0]) - (f[last] - f[last - 1]);
            (f[last] - f[0]).abs() <= 1e-4 * step && corner.abs() <= 0.9 * step
        });
        Some(match is_repeated && self.boundary == Boundary::Periodic {
            true => HistoryWarning::EndRepeated,
            false => seam,
        })
    }

    fn time_warning(&self, slope: f64) -> Option<HistoryWarning> {
        let difference = |weights: &[f64]| {
            let starts = 0..self.times().saturating_sub(weights.len() - 1);
            let rows = starts.flat_map(|first| {
                let mut row = vec![0.0; self.points];
                self.combine((first, weights.to_vec()), &mut row);
                row
            });
            root_mean_square(rows) / self.dt
        };
        let rate = difference(&[-1.0, 1.0]);
        if self.times() < 5 {
            return (rate > NEGLIGIBLE).then_some(HistoryWarning::FewTimes(self.times()));
        }
        // The error of a fourth-order derivative, or with five times of a third-order one.
        let error = match self.times() {
            5 => difference(&[1.0, -4.0, 6.0, -4.0, 1.0]) / 24.0,
            _ => difference(&[-1.0, 5.0, -10.0, 10.0, -5.0, 1.0]) / 30.0,
        };
        // On a front that hardly moves, an error in f_t counts against the slope's share of G.
        let scale = rate.max(0.1 * slope);
        (error > (ROUGHNESS_LIMIT * scale).max(NEGLIGIBLE))
            .then_some(HistoryWarning::CoarseInTime(error / scale))
    }
}

/// The greatest magnitude, and its index.
fn peak(values: impl IntoIterator<Item = f64>) -> (f64, usize) {
    let sizes = values.into_iter().map(f64::abs).zip(0..);
    sizes.fold(
        (0.0, 0),
        |best, next| if next.0 > best.0 { next } else { best },
    )
}

fn root_mean_square(values: impl IntoIterator<Item = f64>) -> f64 {
    let add = |(sum, count): (f64, f64), value: f64| (sum + value * value, count + 1.0);
    let (sum, count) = values.into_iter().fold((0.0, 0.0), add);
    (sum / count.max(1.0)).sqrt()
}
