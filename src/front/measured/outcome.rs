//! What an analysis found, and what it has to say about it.

use super::spectrum::white_noise;
use super::{TraceWarning, Traces};
use crate::front::{Boundary, History, HistoryWarning, ReleaseRate};
use crate::kernel::Crack;
use crate::table::rounded;

/// Fitted speeds below this share of b more often come from mixed units than from a slow crack.
const LEAST_PLAUSIBLE_SPEED: f64 = 0.005;

/// G on traced fronts. Fields are laid out as [`Traces::values`] is, and are in the data's units.
#[derive(Clone, Debug)]
pub struct MeasuredFront {
    pub(super) crack: Crack,
    pub(super) rate: ReleaseRate,
    pub(super) history: History,
    /// The start of the steady motion that was taken out, and its advance in a step.
    pub(super) steady: [f64; 2],
    pub(super) shear_speed: f64,
    pub(super) g_error: Option<Vec<f64>>,
    pub(super) noise: Option<f64>,
    pub(super) widths: Option<[f64; 2]>,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<TraceWarning>,
}

impl MeasuredFront {
    /// G and its terms.
    pub fn rate(&self) -> &ReleaseRate {
        &self.rate
    }

    /// One standard deviation of G, if the traces were smoothed or have open ends.
    ///
    /// It covers noise, the bias of smoothing, gaps, open ends and the unknown past. It leaves out
    /// the orders beyond the second, and whatever detail of the front is lost in the noise.
    pub fn g_error(&self) -> Option<&[f64]> {
        self.g_error.as_deref()
    }

    /// V, as given or fitted.
    pub fn speed(&self) -> f64 {
        self.crack.speed() * self.shear_speed
    }

    /// The standard deviation of the traces' noise, where there is an error bar.
    pub fn noise(&self) -> Option<f64> {
        self.noise
    }

    /// The widths of smoothing in z and in t, if there was any.
    pub fn widths(&self) -> Option<[f64; 2]> {
        self.widths
    }

    /// The front that G belongs to: the traces' values, smoothed and with their gaps filled.
    pub fn front(&self) -> Vec<f64> {
        let mut history = self.history.clone();
        history.subtract(self.steady.map(|part| -part));
        history.values().to_vec()
    }

    /// The speed along the front's normal, V⊥ = (V + f_t)/√(1 + f_z²).
    pub fn normal_speed(&self) -> Vec<f64> {
        let speeds = self.history.normal_speeds(self.crack.speed());
        speeds.map(|speed| speed * self.shear_speed).collect()
    }

    /// What was done to the traces, in sentences. Nothing is moved, filled or smoothed without one.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The reasons, if any, to doubt G.
    pub fn warnings(&self) -> &[TraceWarning] {
        &self.warnings
    }

    pub(super) fn review(&mut self, traces: &Traces, is_fitted: bool) {
        self.notes = self.what_was_done(traces);
        let mut faults = self.history.warnings(&self.crack);
        let is_rough = faults.iter().any(|fault| {
            matches!(
                fault,
                HistoryWarning::CoarseInSpace(_) | HistoryWarning::CoarseInTime(_)
            )
        });
        if let Some(seam) = self
            .hidden_seam(traces)
            .filter(|seam| !faults.contains(seam))
        {
            faults.insert(0, seam);
        }
        if self.widths.is_none() && is_rough {
            let noise = white_noise(&traces.values, traces.z.len());
            let step = traces.z.step().min(traces.t.step() * self.shear_speed);
            let signal =
                self.rate.dg1().iter().map(|g| g * g).sum::<f64>() / traces.values.len() as f64;
            // Noise of σ gives δG⁽¹⁾ about 2σ over the shorter step.
            if 2.0 * noise / step > 0.02 * signal.sqrt() {
                self.warnings.push(TraceWarning::Noisy(noise));
            }
        }
        for fault in faults {
            let place = match fault {
                HistoryWarning::Steep { row, column, .. }
                | HistoryWarning::Unsteady { row, column, .. } => {
                    Some([traces.z()[column], traces.t()[row]])
                }
                _ => None,
            };
            self.warnings.push(TraceWarning::Front(fault, place));
        }
        if is_fitted && self.crack.speed() < LEAST_PLAUSIBLE_SPEED {
            self.warnings.push(TraceWarning::Slow(self.crack.speed()));
        }
    }

    fn what_was_done(&self, traces: &Traces) -> Vec<String> {
        let mut notes = traces.notes.clone();
        let amount = |value: f64, axis: usize| {
            let unit = traces.units[axis].replace("frame", "frames");
            format!("{} {unit}", rounded(value, 3))
                .trim_end()
                .to_owned()
        };
        let gaps = traces.values.iter().filter(|f| f.is_nan()).count();
        if gaps > 0 {
            let rows = traces.values.chunks(traces.z.len());
            let lost = rows.filter(|row| row.iter().all(|f| f.is_nan())).count();
            let total = traces.values.len();
            notes.push(format!(
                "gaps were filled at {gaps} of {total} samples; whole frames among them: {lost}"
            ));
        }
        if let (Some(noise), Some([across, along])) = (self.noise, self.widths) {
            let [noise, across, along] = [amount(noise, 0), amount(across, 0), amount(along, 1)];
            notes.push(format!(
                "the noise is about {noise}; smoothed with widths of {across} in z and {along} in t"
            ));
        }
        match self.history.boundary() {
            Boundary::MirrorOutside => notes.push(
                "the front is level half a step beyond its ends, so the mirrors stand there"
                    .to_owned(),
            ),
            Boundary::Open => notes.push(format!(
                "the front has a mean tilt of {:.4}, and is taken to go on beyond both ends",
                self.history.tilt()
            )),
            _ => {}
        }
        notes
    }

    /// Smoothing rounds off ends that do not join, but then the traces stray from the front there.
    fn hidden_seam(&self, traces: &Traces) -> Option<HistoryWarning> {
        let (points, noise) = (
            traces.z.len(),
            self.noise.filter(|_| self.widths.is_some())?,
        );
        // On clean traces, what would not matter to G is no seam.
        let noise = noise.max(1e-4 * traces.z.step());
        let residuals: Vec<f64> = traces
            .values
            .iter()
            .zip(self.front())
            .map(|(raw, smooth)| (raw - smooth) / noise)
            .collect();
        // By how many standard deviations two neighbours stray, in their sums over so many frames.
        let stray = |j: usize, frames: usize| {
            let (mut excess, mut blocks) = (0.0, f64::MIN_POSITIVE);
            for block in residuals.chunks(frames * points) {
                let seen = block
                    .chunks(points)
                    .flat_map(|row| &row[j..j + 2])
                    .filter(|r| !r.is_nan());
                let (sum, count) = seen.fold((0.0, 0.0), |(sum, count), r| (sum + r, count + 1.0));
                if count > 0.0 {
                    (excess, blocks) = (excess + sum * sum / count - 1.0, blocks + 1.0);
                }
            }
            excess / (2.0 * blocks).sqrt()
        };
        let is_seam = points >= 16
            && [1, 6, traces.t.len()].into_iter().any(|frames| {
                let usual = (points / 4..3 * points / 4)
                    .map(|j| stray(j, frames))
                    .fold(0.0, f64::max);
                stray(0, frames).max(stray(points - 2, frames)) > (2.0 * usual).max(8.0)
            });
        self.history.boundary().seam().filter(|_| is_seam)
    }
}
