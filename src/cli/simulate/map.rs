//! `--toughness` and its flags: a map from a file, or a built-in one.

use std::path::PathBuf;

use clap::ValueEnum;

use super::positive;
use crate::cli::exit::Failure;
use crate::cli::sweep::number;
use crate::front::{Pattern, Shape, Toughness};
use crate::table::{Matrix, Shortest};

/// The most values in a built-in map, as in a file.
const VALUE_LIMIT: f64 = 1e8;

#[derive(clap::Args)]
#[command(next_help_heading = "The map")]
pub(super) struct MapArguments {
    /// A matrix (CSV or .npy) with one row per x, in units of G_r g(V); or stripe, asperity or random
    #[arg(long, value_name = "FILE")]
    pub(super) toughness: PathBuf,

    /// The spacing of the map's columns, and of the front's points [built-in default: 1]
    #[arg(long, value_parser = positive, allow_hyphen_values = true)]
    dz: Option<f64>,

    /// The spacing of the map's rows [built-in default: dz/2]
    #[arg(long, value_parser = positive, allow_hyphen_values = true)]
    dx: Option<f64>,

    /// A built-in map's positions along the front [default: 256]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    points: Option<u32>,

    /// A built-in map's peak of toughness − 1, or the spread of its logarithm if random [default: 0.05]
    #[arg(long, value_parser = number, allow_hyphen_values = true)]
    contrast: Option<f64>,

    /// A built-in map's half-width, radius or correlation length [default: 4 dz]
    #[arg(long, value_parser = positive, allow_hyphen_values = true)]
    size: Option<f64>,

    /// The random map's seed [default: 0]
    #[arg(allow_hyphen_values = true, long, value_name = "N")]
    seed: Option<u64>,
}

/// A map, or one that can be made once the run's length is known.
pub(super) enum Source {
    File(Toughness),
    BuiltIn(Pattern),
}

impl MapArguments {
    /// The map, its number of positions, and their spacing.
    pub(super) fn source(&self) -> Result<(Source, usize, f64), Failure> {
        let name = self.toughness.to_str().unwrap_or_default();
        let Ok(shape) = Shape::from_str(name, false) else {
            return self.read();
        };
        let (points, dz) = (self.points.unwrap_or(256) as usize, self.dz.unwrap_or(1.0));
        let contrast = self.contrast.unwrap_or(0.05);
        if contrast <= -1.0 && shape != Shape::Random {
            return Err(Failure::bad_input(format_args!(
                "--contrast {}: the toughness must stay positive, so the contrast must be above -1",
                Shortest(contrast)
            )));
        }
        let pattern = Pattern {
            shape,
            contrast,
            size: self.size.unwrap_or(4.0 * dz),
            seed: self.seed.unwrap_or(0),
            points,
            dz,
            dx: self.dx.unwrap_or(0.5 * dz),
        };
        Ok((Source::BuiltIn(pattern), points, dz))
    }

    fn read(&self) -> Result<(Source, usize, f64), Failure> {
        let matrix = Matrix::read(&self.toughness).map_err(|error| {
            let is_bare_name = self.toughness.extension().is_none() && !self.toughness.exists();
            let hint = if is_bare_name {
                "; the built-in maps are stripe, asperity and random"
            } else {
                ""
            };
            Failure::bad_input(format_args!("{error}{hint}"))
        })?;
        let built_in_only = [
            ("--points", self.points.is_some()),
            ("--contrast", self.contrast.is_some()),
            ("--size", self.size.is_some()),
            ("--seed", self.seed.is_some()),
        ];
        if let Some((flag, _)) = built_in_only.iter().find(|(_, is_given)| *is_given) {
            return Err(Failure::bad_input(format_args!(
                "{flag} shapes a built-in map, but --toughness is a file"
            )));
        }
        matrix
            .require(
                |value| value > 0.0,
                "is not positive, as a toughness must be",
            )
            .map_err(Failure::bad_input)?;
        let points = matrix.columns();
        let dz = super::required(self.dz, "--dz")?;
        let dx = super::required(self.dx.or((matrix.rows() == 1).then_some(1.0)), "--dx")?;
        let map = Toughness::new(matrix.into_values(), points, dz, dx)?;
        Ok((Source::File(map), points, dz))
    }
}

impl Source {
    /// The map, for a front that goes no farther than `length`.
    pub(super) fn into_map(self, length: f64) -> Result<Toughness, Failure> {
        match self {
            Self::File(map) => Ok(map),
            Self::BuiltIn(pattern)
                if pattern.rows(length) * pattern.points as f64 > VALUE_LIMIT =>
            {
                Err(Failure::bad_input(format_args!(
                    "the built-in map is past the limit of {VALUE_LIMIT:e} values: raise --dx, or lower --points, --size or --duration"
                )))
            }
            Self::BuiltIn(pattern) => Ok(pattern.map(length)?),
        }
    }
}
