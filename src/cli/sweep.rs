//! Numeric flags: a number, or `start:stop:count`.

use std::str::FromStr;

use super::exit::{Failure, tell};
use crate::kernel_table::ROW_LIMIT;
use crate::table::{Quantity, Quoted, Unit, tidy};

/// Evenly spaced finite numbers with both ends included, or just one.
///
/// Give its flag `allow_hyphen_values = true`, so that `-1:1:5` and `-1e-3` are taken as values.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Sweep {
    start: f64,
    stop: f64,
    count: usize,
    /// A single number with every digit that was typed.
    typed: Option<String>,
    /// Only [`with_unit`](Self::with_unit) lets one in.
    unit: Option<(Unit, Option<Unit>)>,
}

impl Sweep {
    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn values(&self) -> Vec<f64> {
        (0..self.count).map(|index| self.value(index)).collect()
    }

    pub(super) fn ends(&self) -> [f64; 2] {
        [self.start, self.stop]
    }

    pub(super) fn typed(&self) -> Option<&str> {
        self.typed.as_deref()
    }

    /// The number, where `flag` cannot take a range for the `reason` given.
    pub(super) fn single(&self, flag: &str, reason: &str) -> Result<f64, Failure> {
        match self.count {
            1 => Ok(self.start),
            _ => Err(Failure::bad_input(format_args!(
                "{flag} takes one number {reason}, not a range"
            ))),
        }
    }

    /// Also reads one number with a unit.
    pub(super) fn with_unit(text: &str) -> Result<Self, String> {
        if !text.contains('/') {
            return text.parse();
        }
        let Quantity { value, unit } = text.parse()?;
        Ok(Self {
            unit,
            ..value.into()
        })
    }

    pub(super) fn has_unit(&self) -> bool {
        self.unit.is_some()
    }

    /// As [`single`](Self::single), with its unit.
    pub(super) fn quantity(&self, flag: &str, reason: &str) -> Result<Quantity, Failure> {
        let (value, unit) = (self.single(flag, reason)?, self.unit);
        Ok(Quantity { value, unit })
    }

    pub(super) fn value(&self, index: usize) -> f64 {
        let (done, left) = (index as f64, (self.count - 1 - index) as f64);
        if index == 0 || self.start == self.stop {
            return self.start;
        } else if left == 0.0 {
            return self.stop;
        }
        let (from_start, from_stop) = (
            self.start * (left / (done + left)),
            self.stop * (done / (done + left)),
        );
        // Rounding would leave 0.30000000000000004 for 0.3, and 1e-17 for 0.
        tidy(
            from_start + from_stop,
            from_start.abs().max(from_stop.abs()),
        )
    }
}

impl From<f64> for Sweep {
    fn from(value: f64) -> Self {
        Self {
            start: value,
            stop: value,
            count: 1,
            typed: None,
            unit: None,
        }
    }
}

impl FromStr for Sweep {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let [start, stop, count] = match text.split(':').collect::<Vec<_>>()[..] {
            [value] => {
                return Ok(Self {
                    typed: Some(value.trim().replace('−', "-")),
                    ..number(value)?.into()
                });
            }
            [start, stop, count] => [start, stop, count],
            _ => return Err("expected a number or start:stop:count".to_owned()),
        };
        let (start, stop) = (number(start)?, number(stop)?);
        match number(count) {
            Ok(count) if count > ROW_LIMIT as f64 => {
                Err(format!("the count is past the limit of {ROW_LIMIT}"))
            }
            Ok(1.0) if start != stop => Err("a count of 1 cannot include both ends".to_owned()),
            Ok(count) if count >= 1.0 && count.fract() == 0.0 => {
                if looks_like_steps(start, stop, count) {
                    let meant = ((count - start) / stop).round() + 1.0;
                    tell(
                        "note",
                        format_args!(
                            "{start}:{stop}:{count} is start:stop:count, so {count} points from {start} to {stop}; for steps of {stop} up to {count}, write {start}:{count}:{meant}"
                        ),
                    );
                }
                Ok(Self {
                    stop,
                    count: count as usize,
                    ..start.into()
                })
            }
            _ => Err(format!(
                "the count in start:stop:count is a number of points, 1 or more, not {}",
                Quoted(count)
            )),
        }
    }
}

/// Whether a range reads at least as well as MATLAB's `start:step:stop`.
///
/// The step must then fit a whole number of times, and the last number be an unlikely count.
fn looks_like_steps(start: f64, step: f64, stop: f64) -> bool {
    let steps = (stop - start) / step;
    let is_round = stop % 10.0 == 0.0;
    let is_odd_count = match step {
        ..1.0 => stop <= 5.0 || is_round,
        _ => stop <= 20.0 && is_round,
    };
    is_odd_count && step != start && steps > 1.5 && (steps - steps.round()).abs() < 1e-9
}

/// Parses a flag's value as a finite number.
pub(super) fn number(text: &str) -> Result<f64, String> {
    match text.trim().replace('−', "-").parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err(format!("{} is not a finite number", Quoted(text))),
        Err(_) if text.contains(',') => Err(format!(
            "{} is not a number: use a decimal point, or start:stop:count",
            Quoted(text)
        )),
        Err(_) => Err(format!("{} is not a number", Quoted(text))),
    }
}

/// The number of rows in a table of every combination of `sweeps`, if it is within the limit.
pub(super) fn row_count<'a>(sweeps: impl IntoIterator<Item = &'a Sweep>) -> Result<usize, Failure> {
    let rows: f64 = sweeps.into_iter().map(|sweep| sweep.count as f64).product();
    if rows > ROW_LIMIT as f64 {
        return Err(Failure::bad_input(format_args!(
            "the ranges ask for {rows} rows, past the limit of {ROW_LIMIT}"
        )));
    }
    Ok(rows as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(text: &str) -> Vec<f64> {
        text.parse::<Sweep>().unwrap().values()
    }

    #[test]
    fn ranges_include_both_ends_and_land_on_short_decimals() {
        assert_eq!(values("-1e-3"), [-0.001]);
        assert_eq!(
            values("0.6:-0.3:10"),
            [0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.0, -0.1, -0.2, -0.3]
        );
        assert_eq!(values("0:1:4"), [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0]);
        assert_eq!(values("-1.5e308:1.5e308:3"), [-1.5e308, 0.0, 1.5e308]);
        assert_eq!(values("2:2:1"), [2.0]);
        for (index, value) in (-990..).zip(values("-0.99:0.49:1481")) {
            assert_eq!(value, f64::from(index) / 1000.0);
        }
    }

    #[test]
    fn steps_are_suspected_only_where_they_fit() {
        let suspect = |[start, step, stop]: [f64; 3]| looks_like_steps(start, step, stop);
        let stepped = [[0.0, 0.5, 2.0], [-1.0, 0.1, 10.0], [0.0, 1.0, 10.0]];
        let counted = [[0.0, 0.5, 11.0], [0.1, 0.5, 3.0], [0.0, 2.0, 100.0]];
        assert!(stepped.into_iter().all(suspect) && !counted.into_iter().any(suspect));
    }

    #[test]
    fn a_bad_range_says_why() {
        for (text, cause) in [
            ("nan", "not a finite number"),
            ("0:inf:3", "not a finite number"),
            ("0,5", "decimal point"),
            ("0:1", "start:stop:count"),
            ("0:1:0", "number of points"),
            ("0:1:0.1", "number of points"),
            ("0:1:1", "both ends"),
            ("0:1:1e30", "limit"),
        ] {
            assert!(text.parse::<Sweep>().unwrap_err().contains(cause), "{text}");
        }
    }
}
