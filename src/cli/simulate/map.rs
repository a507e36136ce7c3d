//! `--toughness` and its flags: a map from a file, or a built-in one.

use std::path::PathBuf;

use clap::ValueEnum;

use super::positive;
use crate::cli::exit::{Failure, tell};
use crate::cli::sweep::number;
use crate::front::{Pattern, Shape, Toughness};
use crate::table::Matrix;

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

    /// Multiplies the whole map
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = positive, allow_hyphen_values = true)]
    pub(super) scale: f64,
}

impl MapArguments {
    /// The built-in map, if `--toughness` names one.
    pub(super) fn pattern(&self) -> Option<Pattern> {
        let shape = Shape::from_str(self.toughness.to_str()?, false).ok()?;
        let points = self.points.unwrap_or(256) as usize;
        let usual = Pattern::new(shape, points, self.dz.unwrap_or(1.0));
        Some(Pattern {
            contrast: self.contrast.unwrap_or(usual.contrast),
            size: self.size.unwrap_or(usual.size),
            seed: self.seed.unwrap_or(usual.seed),
            dx: self.dx.unwrap_or(usual.dx),
            scale: self.scale,
            ..usual
        })
    }

    pub(super) fn read(&self) -> Result<Toughness, Failure> {
        let matrix = Matrix::read(&self.toughness).map_err(|error| {
            let is_bare_name = self.toughness.extension().is_none() && !self.toughness.exists();
            let hint =
                is_bare_name.then_some("; the built-in maps are stripe, asperity and random");
            Failure::bad_input(format_args!("{error}{}", hint.unwrap_or_default()))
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
        matrix.notes().iter().for_each(|note| tell("note", note));
        let fault = "is not positive, as a toughness must be";
        matrix.require(|value| value > 0.0, fault)?;
        let points = matrix.columns();
        let dz = super::required(self.dz, "--dz")?;
        let dx = super::required(self.dx.or((matrix.rows() == 1).then_some(1.0)), "--dx")?;
        Ok(Toughness::new(matrix.into_values(), points, dz, dx)?.scaled(self.scale)?)
    }
}
