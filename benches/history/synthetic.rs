//! Synthetic experiments whose G is known: a clean front is followed over a wide, long record, and
//! a window of it is traced with noise. Lengths are in pixels, and times in frames.
#![allow(
    dead_code,
    reason = "the benchmark and the tests each use their own share"
)]

use std::f64::consts::TAU;

use crackfront::front::{Analysis, Boundary, History, Smoothing, Traces};
use crackfront::kernel::Medium;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// One travelling wave of this length.
    Wave(f64),
    /// Three waves, of which the longest has this length, at different velocities.
    Waves(f64),
    /// Forty waves, whose slopes fall off below this length.
    Rough(f64),
    /// A straight front on which two pulses of this half-width are born, and part.
    Pulses(f64),
    /// A wave of this length that stands still.
    Static(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Experiment {
    pub shape: Shape,
    pub size: [usize; 2],
    pub noise: f64,
    /// V/b.
    pub speed: f64,
    pub shear_speed: f64,
    pub boundary: Boundary,
    pub smoothing: Option<Smoothing>,
    /// Loses two frames, a twentieth of the samples, and a patch.
    pub has_gaps: bool,
    pub seed: u64,
}

/// Errors are root mean squares. The interior leaves out a tenth of the record on every side.
#[derive(Debug)]
pub struct Score {
    pub signal: f64,
    pub noise: f64,
    pub widths: [f64; 2],
    /// Each of these is for the whole record, its interior, and the rest.
    pub error: [f64; 3],
    pub error_bar: [f64; 3],
    pub covered: [f64; 3],
    pub warnings: usize,
}

impl Experiment {
    pub const USUAL: Self = Self {
        shape: Shape::Waves(150.0),
        size: [400, 160],
        noise: 0.3,
        speed: 0.4,
        shear_speed: 2.5,
        boundary: Boundary::Open,
        smoothing: Some(Smoothing::Auto),
        has_gaps: false,
        seed: 1,
    };

    /// f(z, t), with this period in z.
    fn front(&self, period: f64, random: &mut fastrand::Rng) -> Box<dyn Fn(f64, f64) -> f64> {
        let (b, [points, times]) = (self.shear_speed, self.size.map(|count| count as f64));
        let parts: Vec<[f64; 3]> = match self.shape {
            Shape::Wave(length) => vec![[0.13, length, 0.4]],
            Shape::Static(length) => vec![[0.13, length, 0.0]],
            Shape::Waves(length) => vec![
                [0.1, length, 0.4],
                [0.07, 0.61 * length, -0.6],
                [0.04, 0.37 * length, 0.2],
            ],
            Shape::Rough(length) => {
                let part = |_| {
                    let ratio = 16f64.powf(random.f64()) / 3.0;
                    [
                        0.035 * ratio.min(1.0).powi(2),
                        ratio * length,
                        1.6 * random.f64() - 0.8,
                    ]
                };
                (0..40).map(part).collect()
            }
            Shape::Pulses(width) => {
                let centre = points * (0.3 + 0.4 * random.f64());
                let pulse = move |z: f64| {
                    (((TAU * (z - centre) / period).cos() - 1.0) * (period / TAU / width).powi(2))
                        .exp()
                };
                return Box::new(move |z, t| {
                    let since = t - 0.25 * times;
                    let size = 0.15 * width * (1.0 + (b * since / (2.0 * width)).tanh()) / 2.0;
                    size * (pulse(z - 0.7 * b * since) + pulse(z + 0.7 * b * since))
                });
            }
        };
        let wave = |[slope, length, velocity]: [f64; 3]| {
            let k = TAU * (period / length).round().max(1.0) / period;
            [slope / k, k, -k * velocity * b, TAU * random.f64()]
        };
        let waves: Vec<_> = parts.into_iter().map(wave).collect();
        Box::new(move |z, t| {
            waves
                .iter()
                .map(|[a, k, omega, phase]| a * (k * z + omega * t + phase).cos())
                .sum()
        })
    }

    /// The traces of f, and the true G.
    pub fn traces(&self) -> (Traces, Vec<f64>) {
        let ([points, times], mut random) = (self.size, fastrand::Rng::with_seed(self.seed));
        let period = if self.boundary == Boundary::Open {
            4 * points
        } else {
            points
        };
        let (front, past) = (self.front(period as f64, &mut random), 3 * times);
        let clean = |index: usize| {
            let (z, t) = (
                (index % period) as f64,
                (index / period) as f64 - past as f64,
            );
            front(z, t) * (1.0 + (8.0 * t / past as f64 + 5.0).tanh()) / 2.0
        };
        let clean: Vec<f64> = (0..period * (past + times + 3)).map(clean).collect();
        let window = |field: &[f64]| -> Vec<f64> {
            let rows = field.chunks(period).skip(past).take(times);
            rows.flat_map(|row| &row[..points]).copied().collect()
        };
        let mut values = window(&clean);
        let history = History::new(clean, period, 1.0, self.shear_speed).unwrap();
        let rate = history.release_rate(&medium().at_speed(self.speed).unwrap());
        for (index, value) in values.iter_mut().enumerate() {
            *value +=
                self.noise * (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (TAU * random.f64()).cos();
            let (j, time) = (index % points, index / points);
            let is_hidden =
                j.abs_diff(points / 3) < points / 20 && time.abs_diff(times / 2) < times / 12;
            if self.has_gaps && (is_hidden || time / 2 == times / 8 || random.f64() < 0.05) {
                *value = f64::NAN;
            }
        }
        let truth = window(&rate.unwrap().g().collect::<Vec<_>>());
        (Traces::from_grid(values, points, 1.0, 1.0).unwrap(), truth)
    }

    pub fn analysis(&self) -> Analysis {
        let analysis = Analysis::new(medium())
            .with_shear_speed(self.shear_speed)
            .with_speed(self.speed * self.shear_speed)
            .with_boundary(self.boundary);
        self.smoothing
            .into_iter()
            .fold(analysis, Analysis::with_smoothing)
    }

    pub fn score(&self) -> Score {
        let ((traces, truth), [points, times]) = (self.traces(), self.size);
        let front = self.analysis().run(&traces).unwrap();
        let errors: Vec<f64> = front
            .rate()
            .g()
            .zip(&truth)
            .map(|(g, truth)| g - truth)
            .collect();
        let bars = front.g_error().unwrap();
        let is_inside = |at: usize, count: usize| (count / 10..count - count / 10).contains(&at);
        let means = |of: &dyn Fn(usize) -> f64| {
            [None, Some(true), Some(false)].map(|part| {
                let belongs = |i: &usize| {
                    part.is_none_or(|part| {
                        part == (is_inside(i % points, points) && is_inside(i / points, times))
                    })
                };
                let values: Vec<f64> = (0..truth.len()).filter(belongs).map(of).collect();
                values.iter().sum::<f64>() / values.len() as f64
            })
        };
        Score {
            signal: means(&|i| (truth[i] - 1.0).powi(2))[0].sqrt(),
            noise: front.noise().unwrap(),
            widths: front.widths().unwrap_or_default(),
            error: means(&|i| errors[i].powi(2)).map(f64::sqrt),
            error_bar: means(&|i| bars[i].powi(2)).map(f64::sqrt),
            covered: means(&|i| f64::from(errors[i].abs() <= 2.0 * bars[i])),
            warnings: front.warnings().len(),
        }
    }
}

fn medium() -> Medium {
    Medium::mode_one(0.3).unwrap()
}
