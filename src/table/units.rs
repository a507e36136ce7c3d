//! Units of length and time, in headings and after the values of flags.

use std::fmt;
use std::str::FromStr;

use super::error::Quoted;
use super::heading::squashed;
use super::number::{Shortest, rounded};

/// Indexes pairs of things that belong to a length and to a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dimension {
    Length,
    Time,
}
use Dimension::{Length, Time};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    pub(crate) name: &'static str,
    pub(crate) dimension: Dimension,
    /// In metres or seconds. That of a pixel or a frame is the camera's.
    size: Option<f64>,
}

/// Each unit's name, its other spellings, and its size, which is 0 if it has none of its own.
const UNITS: [(&str, &str, Dimension, f64); 14] = [
    ("px", "pix pixel pixels", Length, 0.0),
    ("frame", "frames", Time, 0.0),
    ("m", "metre metres meter meters", Length, 1.0),
    ("s", "sec second seconds", Time, 1.0),
    ("km", "", Length, 1e3),
    ("cm", "", Length, 1e-2),
    ("mm", "", Length, 1e-3),
    ("µm", "um micron microns", Length, 1e-6),
    ("nm", "", Length, 1e-9),
    ("in", "inch", Length, 0.0254),
    ("min", "", Time, 60.0),
    ("ms", "msec", Time, 1e-3),
    ("µs", "us usec", Time, 1e-6),
    ("ns", "nsec", Time, 1e-9),
];

impl Unit {
    const fn at(index: usize) -> Self {
        let (name, _, dimension, size) = UNITS[index];
        let size = if size > 0.0 { Some(size) } else { None };
        Self {
            name,
            dimension,
            size,
        }
    }

    /// The pixel and the frame.
    pub(crate) const CAMERA: [Self; 2] = [Self::at(0), Self::at(1)];
    const SI: [Self; 2] = [Self::at(2), Self::at(3)];

    pub(super) fn named(text: &str) -> Option<Self> {
        // Squashing would turn m/s into ms.
        let word = Some(squashed(text)).filter(|_| !text.contains(['/', '^']))?;
        let means = |(name, others, ..): &(&str, &str, _, _)| {
            *name == word || others.split_whitespace().any(|other| other == word)
        };
        UNITS.iter().position(means).map(Self::at)
    }
}

/// The value of a flag: `1500`, `20um` or `1500m/s`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Quantity {
    pub(crate) value: f64,
    /// The unit above the stroke, and the one below it.
    pub(crate) unit: Option<(Unit, Option<Unit>)>,
}

/// Parts the longest finite number from what follows it.
fn number_and_rest(text: &str) -> Result<(f64, String), String> {
    let plain = text.trim().replace('−', "-");
    let split = |at: usize| {
        Some((
            plain.get(..at)?.trim().parse().ok()?,
            plain[at..].trim().to_owned(),
        ))
    };
    match (1..=plain.len().min(400)).rev().find_map(split) {
        Some((_, rest)) if rest.starts_with(',') => Err(format!(
            "{} is not a number: use a decimal point",
            Quoted(text)
        )),
        Some((value, rest)) if f64::is_finite(value) => Ok((value, rest)),
        _ => Err(format!("{} is not a finite number", Quoted(text))),
    }
}

impl FromStr for Quantity {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (value, rest) = number_and_rest(text)?;
        let known = |name: &str| {
            let names = UNITS.map(|unit| unit.0).join(", ");
            Unit::named(name).ok_or_else(|| {
                format!(
                    "{} is not a unit; the units are {names}, and their ratios such as m/s",
                    Quoted(&rest)
                )
            })
        };
        let unit = match rest.split_once('/') {
            _ if rest.is_empty() => None,
            Some((above, below)) => Some((known(above)?, Some(known(below)?))),
            None => Some((known(&rest)?, None)),
        };
        Ok(Self { value, unit })
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", Shortest(self.value))?;
        match self.unit {
            Some((above, Some(below))) => write!(formatter, "{}/{}", above.name, below.name),
            Some((unit, None)) => formatter.write_str(unit.name),
            None => Ok(()),
        }
    }
}

/// Reads `20um`, `20um/px` or `50px/mm` as the metres in a pixel.
pub(crate) fn pixel_size(text: &str) -> Result<f64, String> {
    let (Quantity { value, unit }, pixel) = (text.parse()?, Unit::CAMERA[0]);
    let metres = |unit: Unit| unit.size.filter(|_| unit.dimension == Length);
    let size = match unit {
        Some((above, Some(below))) if above == pixel => metres(below).map(|size| size / value),
        Some((above, below)) if below.unwrap_or(pixel) == pixel => {
            metres(above).map(|size| size * value)
        }
        _ => None,
    };
    let size = size.filter(|size| size.is_normal() && *size > 0.0);
    size.ok_or_else(|| "give a positive length with its unit, such as 20um or 50px/mm".to_owned())
}

/// Reads `500000`, `500kHz` or `0.5Mfps` as the seconds in a frame.
pub(crate) fn frame_time(text: &str) -> Result<f64, String> {
    let (value, rest) = number_and_rest(text)?;
    let endings = ["Hz", "hz", "fps", "frames/s", "frame/s", "/s", ""];
    let rate = match endings.iter().find_map(|ending| rest.strip_suffix(ending)) {
        Some("") => value,
        Some("k") => 1e3 * value,
        Some("M") => 1e6 * value,
        _ => 0.0,
    };
    let time = Some(rate.recip()).filter(|time| time.is_normal() && *time > 0.0);
    time.ok_or_else(|| {
        "give a positive number of frames a second, such as 500000 or 500kHz".to_owned()
    })
}

/// The units that the data are in, as far as they are known.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Units {
    pub(crate) data: [Option<Unit>; 2],
    /// The metres in a pixel, and the seconds in a frame.
    pub(crate) camera: [Option<f64>; 2],
}

impl Units {
    /// One `unit` in the data's units of a `dimension`.
    pub(crate) fn factor(&self, unit: Unit, dimension: Dimension) -> Result<f64, String> {
        let axis = dimension as usize;
        let (noun, column, flag) = [("length", "z (mm)", "--dz"), ("time", "t (us)", "--dt")][axis];
        let camera = ["--pixel-size", "--frame-rate"][axis];
        let size = |unit: Unit| {
            let size = unit.size.or(self.camera[axis]);
            size.ok_or_else(|| format!("the size of one {} is not known; give {camera}", unit.name))
        };
        match self.data[axis] {
            _ if unit.dimension != dimension => {
                Err(format!("{} is not a unit of {noun}", unit.name))
            }
            Some(own) if own == unit => Ok(1.0),
            Some(own) => Ok(size(unit)? / size(own)?),
            None => Err(format!(
                "the data name no unit of {noun}; put one in the header, as `{column}`, or on {flag}, or give {camera}"
            )),
        }
    }

    /// A length or a time in the data's units, which a bare number is in already.
    pub(crate) fn convert(&self, quantity: Quantity, dimension: Dimension) -> Result<f64, String> {
        match quantity.unit {
            None => Ok(quantity.value),
            Some((unit, None)) => Ok(rounded(quantity.value * self.factor(unit, dimension)?, 15).0),
            Some(_) => Err("a ratio of units has no place here".to_owned()),
        }
    }

    /// A speed in the data's units.
    pub(crate) fn speed(&self, quantity: Quantity) -> Result<f64, String> {
        match quantity.unit {
            None => Ok(quantity.value),
            Some((length, Some(time))) => {
                let factor = self.factor(length, Length)? / self.factor(time, Time)?;
                Ok(rounded(quantity.value * factor, 15).0)
            }
            Some(_) => Err("a speed needs a unit such as m/s".to_owned()),
        }
    }

    pub(crate) fn names(&self) -> [&'static str; 2] {
        self.data.map(|unit| unit.map_or("", |unit| unit.name))
    }

    /// A speed in the data's units, and in m/s as well if that is known. Nothing if they have none.
    pub(crate) fn spell_speed(&self, speed: f64) -> Option<String> {
        let own = format!(
            "{} {}/{}",
            rounded(speed, 6),
            self.data[0]?.name,
            self.data[1]?.name
        );
        let [metre, second] = Unit::SI;
        let one = self.speed(Quantity {
            value: 1.0,
            unit: Some((metre, Some(second))),
        });
        Some(match one {
            Ok(one) if self.data != Unit::SI.map(Some) => {
                format!("{own} = {} m/s", rounded(speed / one, 6))
            }
            _ => own,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_are_converted_to_the_data_s_units() {
        let camera = [pixel_size("50px/mm").ok(), frame_time("2MHz").ok()];
        let units = Units {
            data: Unit::CAMERA.map(Some),
            camera,
        };
        let speed = |text: &str| units.speed(text.parse()?);
        for text in [
            "1500m/s",
            "1.5 km/s",
            "1.5mm/µs",
            "1.5e3m/s",
            "37.5px/frame",
            "37.5",
        ] {
            assert_eq!(speed(text), Ok(37.5), "{text}");
        }
        for text in ["1500m", "1500s/m", "1500mph", "1,5m/s", "m/s", "infm/s"] {
            assert!(speed(text).is_err(), "{text}");
        }
        assert_eq!(units.spell_speed(37.5).unwrap(), "37.5 px/frame = 1500 m/s");
        assert!(pixel_size("20").is_err() && frame_time("2mHz").is_err());
    }
}
