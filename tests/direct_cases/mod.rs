//! Fronts and measures of error that the direct solver's tests and its benchmark share.

use std::f64::consts::TAU;

use crackfront::front::{Direct, Series, Wave};
use crackfront::kernel::{Crack, Medium};

/// A crack, and the phase velocity of the pattern on its front.
pub struct Setting {
    /// `None` in the scalar theory.
    pub nu: Option<f64>,
    pub speed: f64,
    pub velocity: f64,
}

impl Setting {
    /// The rows of the manual's table of slopes.
    pub fn tabulated() -> impl Iterator<Item = Self> {
        let motions = [(0.0, 0.0), (0.5, 0.0), (0.8, 0.0), (0.0, 0.5), (0.5, 0.5)];
        [None, Some(0.3)].into_iter().flat_map(move |nu| {
            motions.map(|(speed, velocity)| Self {
                nu,
                speed,
                velocity,
            })
        })
    }

    pub fn crack(&self) -> Crack {
        let medium = self
            .nu
            .map_or_else(Medium::scalar, |nu| Medium::mode_one(nu).unwrap());
        medium.at_speed(self.speed).unwrap()
    }

    /// The start of its row in a table.
    pub fn cells(&self) -> String {
        let theory = if self.nu.is_some() {
            "Mode I"
        } else {
            "Scalar"
        };
        format!("| {theory} | {} | {} |", self.speed, self.velocity)
    }
}

pub fn cosine(slope: f64, velocity: f64) -> [Wave; 1] {
    [Wave::new(slope, 1.0, -velocity, 0.0).unwrap()]
}

/// Points that span the period 2π.
pub fn period() -> impl Iterator<Item = f64> {
    (0..128).map(|index| TAU * f64::from(index) / 128.0)
}

/// The largest difference from the series of this order, and a bound on that series' own error.
pub fn largest_difference(
    direct: &Direct,
    crack: &Crack,
    waves: &[Wave],
    order: usize,
) -> (f64, f64) {
    let series = Series::new(crack, waves, order).unwrap();
    let (mut difference, mut tail) = (0.0_f64, 0.0_f64);
    for z in period() {
        let terms = series.terms(z, 0.7).unwrap();
        let g = direct.release_rate(z, 0.7).unwrap().value();
        difference = difference.max((g - 1.0 - terms.iter().sum::<f64>()).abs());
        tail = tail.max(terms[order - 1].abs() + terms[order - 2].abs());
    }
    (difference, tail + series.rounding_error())
}

/// The largest relative error in G of the series of this order, along a cosine of this slope.
pub fn relative_error(setting: &Setting, slope: f64, order: usize) -> f64 {
    let (crack, waves) = (setting.crack(), cosine(slope, setting.velocity));
    let direct = Direct::with_tolerance(&crack, &waves, 1e-6).unwrap();
    let series = Series::new(&crack, &waves, order).unwrap();
    let error = |z| {
        let sum = 1.0 + series.terms(z, 0.0).unwrap().iter().sum::<f64>();
        (sum / direct.release_rate(z, 0.0).unwrap().value() - 1.0).abs()
    };
    period().map(error).fold(0.0, f64::max)
}
