//! Axes: their ranges and their ticks.

/// An axis as it is asked for. Its range is that of the data, unless one is given.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub(super) label: String,
    is_log: bool,
    range: Option<[f64; 2]>,
    categories: Vec<String>,
}

impl Axis {
    pub(crate) fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            is_log: false,
            range: None,
            categories: Vec::new(),
        }
    }

    /// Names at 0, 1, 2, …, from the top down.
    pub(crate) fn categories(names: &[&str]) -> Self {
        Self {
            categories: names.iter().map(|name| (*name).to_owned()).collect(),
            ..Self::linear("")
        }
    }

    /// Values that are not positive leave gaps.
    pub(crate) fn log(label: impl Into<String>) -> Self {
        Self {
            is_log: true,
            ..Self::linear(label)
        }
    }

    pub(crate) fn range(self, low: f64, high: f64) -> Self {
        Self {
            range: Some([low, high]),
            ..self
        }
    }

    /// The scale that shows `values`, with a `margin` at each end as a share of their range.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, margin: f64) -> Scale {
        let is_log = self.is_log;
        let scale = |low, high| Scale {
            is_log,
            low,
            high,
            categories: self.categories.clone(),
        };
        if !self.categories.is_empty() {
            return scale(self.categories.len() as f64 - 0.4, -0.6);
        }
        let (ends, margin) = match self.range {
            Some(range) => (extent(range.map(|end| warp(end, is_log))), 0.0),
            None => (extent(values.map(|value| warp(value, is_log))), margin),
        };
        let [low, high] = ends
            .unwrap_or([0.0, 1.0])
            .map(|end| end.clamp(-LARGEST, LARGEST));
        let size = low.abs().max(high.abs());
        let is_flat = high - low <= (1e-13 * size).max(1e-300);
        let padding = match is_flat {
            true if is_log || size < 1e-290 => 1.0,
            true => 0.1 * size,
            false => margin * (high - low),
        };
        scale(low - padding, high + padding)
    }
}

/// Leaves room to take differences and add margins without overflow.
const LARGEST: f64 = f64::MAX / 4.0;

fn warp(value: f64, is_log: bool) -> f64 {
    if is_log { value.log10() } else { value }
}

/// The least and the greatest of the finite values.
pub(super) fn extent(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    values
        .into_iter()
        .filter(|value| value.is_finite())
        .map(|value| [value; 2])
        .reduce(|[low, high], [value, _]| [low.min(value), high.max(value)])
}

/// An axis with its range settled.
#[derive(Clone, Debug)]
pub(super) struct Scale {
    is_log: bool,
    /// On a log scale the ends are logarithms.
    low: f64,
    high: f64,
    categories: Vec<String>,
}

pub(super) struct Tick {
    /// From 0 at the low end of the axis to 1 at its high end.
    pub(super) share: f64,
    pub(super) label: String,
}

impl Scale {
    /// How far along the axis a value lies, if it can be drawn.
    pub(super) fn share(&self, value: f64) -> Option<f64> {
        let value = warp(value, self.is_log);
        value
            .is_finite()
            .then(|| (value.clamp(-LARGEST, LARGEST) - self.low) / (self.high - self.low))
    }

    /// At most `most + 1` ticks, at round values.
    pub(super) fn ticks(&self, most: usize) -> Vec<Tick> {
        let most = most.max(2) as f64;
        let marks = match self.is_log {
            _ if !self.categories.is_empty() => {
                (0..).map(f64::from).zip(self.categories.clone()).collect()
            }
            true if self.high - self.low >= 2.0 => powers(self.low, self.high, most),
            true => within_two_decades(10f64.powf(self.low), 10f64.powf(self.high), most),
            false => multiples(self.low, self.high, most),
        };
        let tick = |(value, label)| {
            let share = self.share(value)?;
            (-1e-9..=1.0 + 1e-9)
                .contains(&share)
                .then_some(Tick { share, label })
        };
        marks.into_iter().filter_map(tick).collect()
    }
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`, with that power.
fn round_step(least: f64) -> (f64, i32) {
    let exponent = least.log10().floor() as i32;
    let unit = 10f64.powi(exponent);
    [1.0, 2.0, 5.0]
        .into_iter()
        .find(|digit| digit * unit >= least * (1.0 - 1e-9))
        .map_or((10.0 * unit, exponent + 1), |digit| {
            (digit * unit, exponent)
        })
}

fn multiples(low: f64, high: f64, most: f64) -> Vec<(f64, String)> {
    let (step, last_digit) = round_step((high - low) / most);
    let first_digit = low.abs().max(high.abs()).log10().floor() as i32;
    let label = |value: f64| match first_digit {
        _ if value == 0.0 => "0".to_owned(),
        -3..=5 => format!("{value:.*}", (-last_digit).max(0) as usize).replace('-', "−"),
        _ => {
            let decimals = (first_digit - last_digit).max(0) as usize;
            let mantissa = value / 10f64.powi(first_digit);
            format!("{mantissa:.decimals$}×10^{{{first_digit}}}").replace('-', "−")
        }
    };
    ((low / step).floor() as i64..=(high / step).ceil() as i64)
        .map(|index| index as f64 * step)
        .map(|value| (value, label(value)))
        .collect()
}

fn powers(low: f64, high: f64, most: f64) -> Vec<(f64, String)> {
    let stride = ((high - low) / most).ceil() as i32;
    let label = |exponent: i32| match exponent {
        0 | 1 => 10i32.pow(exponent as u32).to_string(),
        _ => format!("10^{{{exponent}}}").replace('-', "−"),
    };
    (low.floor() as i32..=high.ceil() as i32)
        .filter(|exponent| exponent % stride == 0)
        .map(|exponent| (10f64.powi(exponent), label(exponent)))
        .collect()
}

fn within_two_decades(low: f64, high: f64, most: f64) -> Vec<(f64, String)> {
    if high < 5.0 * low {
        return multiples(low, high.min(LARGEST), most);
    }
    let first = low.log10().floor() as i32;
    let mark = |digit: f64, exponent: i32| {
        let value = digit * 10f64.powi(exponent);
        let label = match exponent {
            -3..=4 => format!("{value:.*}", (-exponent).max(0) as usize),
            _ => format!("{digit}×10^{{{exponent}}}").replace('-', "−"),
        };
        (value, label)
    };
    (first..=first + 2)
        .flat_map(|exponent| [1.0, 2.0, 5.0].map(|digit| mark(digit, exponent)))
        .collect()
}
