//! What is read off a run: its mean speed, effective toughness, roughness and structure factor.

use std::f64::consts::TAU;
use std::fmt;
use std::iter::zip;

use super::{MotionLaw, MotionWarning, Simulation};
use crate::front::Line;
use crate::plot::{Axis, Curve, LinePlot, Panel, Size};

/// Averages over the second half of a run's frames, when the straight start matters least.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The first and last time of that half.
    pub window: [f64; 2],
    /// The speed of the front's mean position.
    pub mean_speed: f64,
    /// The uniform map that would give that speed. If the front has stopped, it is the least such map.
    pub effective_toughness: f64,
    /// The map's mean over the area that the front crossed, if it moved.
    pub mean_toughness: Option<f64>,
    /// The rms distance w of the front from its mean position.
    pub roughness: f64,
    /// The greatest |f_z| in the whole run.
    pub greatest_slope: f64,
    /// The greatest relative error of the front's shape that its slope and speed implied, by a fit to
    /// steady fronts. It is no bound, and is known only for the default law at order 2.
    pub estimated_error: Option<f64>,
    /// The most that the artificial damping changed G, as an rms along the front. Zero if it never acted.
    pub greatest_damping: f64,
    /// The greatest share of the rms slope in waves of under 3 points.
    pub greatest_short_share: f64,
    /// The remedy, if the run warned that its mean speed had left V.
    pub recentring: Option<Recentring>,
    /// k = 2πm/L, for m from 1 to half the points. L is the period.
    pub wavenumbers: Vec<f64>,
    /// S(k) = L⟨|f_m|²⟩, where f = Σ f_m exp(ikz). So w² = (2/L) Σ S.
    pub structure_factor: Vec<f64>,
}

/// The same solid under the same load, expanded about the speed at which the front really runs.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Recentring {
    /// The new V.
    pub speed: f64,
    /// The factor on the map, whose unit G_r g(V) has changed.
    pub scale: f64,
    /// The new ψ, with which Γ has the same slope against V⊥.
    pub rate_dependence: f64,
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn variance(front: &[f64]) -> f64 {
    let middle = mean(front);
    front.iter().map(|f| (f - middle).powi(2)).sum::<f64>() / front.len() as f64
}

impl Simulation {
    /// The summary of the frames so far, once there are two.
    pub fn summary(&self) -> Option<Summary> {
        let last = Some(self.frames().len() - 1).filter(|last| *last > 0)?;
        let (medium, speed, points) = (self.crack.medium(), self.crack.speed(), self.map.points);
        let ((start, before), (end, after)) = (self.frame(last / 2), self.frame(last));
        let advance = speed * (end - start) + mean(after) - mean(before);
        let mean_speed = (advance / (end - start)).max(0.0);
        let is_moving = mean_speed > 1e-9;
        let work = |time: f64, front: &[f64]| -> f64 {
            (0..points)
                .map(|j| self.map.work(j, speed * time + front[j]))
                .sum()
        };
        let psi = self.schedule.rate_dependence;
        let hardening = (1.0 + psi * (mean_speed - speed)).max(1e-12);
        // No toughness is low enough for a speed past the slowest wave's.
        let g = medium.log_g(mean_speed).map_or(0.0, f64::exp);
        let effective_toughness = g / (self.crack.g() * hardening);
        let drifts = [MotionWarning::Drift, MotionWarning::Unstable];
        let has_drifted = drifts
            .iter()
            .any(|kind| self.watch.time_of(*kind).is_some());
        let is_fitted = self.law == MotionLaw::Intensity && self.schedule.order == 2;
        let has_remedy = is_moving && g > 1e-3 && (mean_speed - speed).abs() > 1e-3;

        let (period, share) = (points as f64 * self.map.dz, 1.0 / (last - last / 2) as f64);
        let (mut line, mut square) = (Line::new(points), 0.0);
        let mut structure_factor = vec![0.0; points / 2];
        for (_, front) in self.frames().skip(last / 2 + 1) {
            square += share * variance(front);
            let modes = line.analyse(front.iter().map(|f| f - front[0]));
            for (sum, mode) in zip(&mut structure_factor, &modes[1..]) {
                *sum += share * period * mode.norm_sqr();
            }
        }
        Some(Summary {
            window: [start, end],
            mean_speed,
            effective_toughness,
            mean_toughness: is_moving
                .then(|| (work(end, after) - work(start, before)) / (advance * points as f64)),
            roughness: square.sqrt(),
            greatest_slope: self.watch.peaks[0],
            estimated_error: is_fitted.then_some(self.watch.peaks[1]),
            greatest_damping: self.watch.peaks[2],
            greatest_short_share: self.watch.peaks[3],
            recentring: (has_drifted && has_remedy).then(|| Recentring {
                speed: mean_speed,
                scale: 1.0 / effective_toughness,
                rate_dependence: psi / hardening,
            }),
            wavenumbers: (1..=points / 2).map(|m| m as f64 * TAU / period).collect(),
            structure_factor,
        })
    }

    /// The mean speed and the roughness against time, and the structure factor.
    pub(crate) fn summary_panels(&self, summary: &Summary) -> Vec<Panel> {
        let (speed, every) = (self.crack.speed(), self.schedule.every);
        let speeds = zip(self.frames(), self.frames().skip(1)).map(|((t, before), (_, after))| {
            (
                t + 0.5 * every,
                speed + (mean(after) - mean(before)) / every,
            )
        });
        let widths = self.frames().map(|(t, front)| (t, variance(front).sqrt()));
        let in_time = |title: String, name: &str, values: Vec<(f64, f64)>, level: f64| {
            let average = Curve::new("average", summary.window.map(|t| (t, level)));
            let plot = LinePlot::new(title, Axis::linear("*t*"), Axis::linear(name));
            plot.with([Curve::new("", values), average])
                .draw(Size::Page)
        };
        let Summary {
            mean_speed,
            effective_toughness,
            roughness,
            ..
        } = *summary;
        let title =
            format!("Mean speed {mean_speed:.4}, effective toughness {effective_toughness:.4}");
        let mut panels = vec![
            in_time(title, "mean speed", speeds.collect(), mean_speed),
            in_time(
                format!("Roughness {roughness:.3e}"),
                "*w*",
                widths.collect(),
                roughness,
            ),
        ];
        if summary.structure_factor.iter().any(|power| *power > 0.0) {
            let powers = zip(
                summary.wavenumbers.clone(),
                summary.structure_factor.clone(),
            );
            let plot = LinePlot::new("Structure factor", Axis::log("*k*"), Axis::log("*S*(*k*)"));
            panels.push(plot.with([Curve::new("", powers)]).draw(Size::Page));
        }
        panels
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [start, end] = self.window;
        writeln!(out, "From t = {start} to {end}")?;
        writeln!(out, "  mean speed           {:.6}", self.mean_speed)?;
        writeln!(
            out,
            "  effective toughness  {:.6}",
            self.effective_toughness
        )?;
        match self.mean_toughness {
            Some(crossed) => writeln!(out, "  mean toughness       {crossed:.6}")?,
            None => writeln!(out, "  mean toughness       none: the front has stopped")?,
        }
        writeln!(out, "  roughness            {:.5e}", self.roughness)?;
        writeln!(out, "Greatest in the whole run")?;
        writeln!(out, "  slope                {:.3}", self.greatest_slope)?;
        if let Some(error) = self.estimated_error {
            writeln!(out, "  estimated error      {error:.1e}")?;
        }
        writeln!(out, "  damping, of G        {:.1e}", self.greatest_damping)?;
        writeln!(
            out,
            "  short waves' share   {:.1e}",
            self.greatest_short_share
        )?;
        writeln!(out, "Structure factor\n  k            S(k)")?;
        for (k, power) in zip(&self.wavenumbers, &self.structure_factor) {
            writeln!(out, "  {k:<12.4e} {power:.4e}")?;
        }
        Ok(())
    }
}
