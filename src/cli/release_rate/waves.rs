//! `--wave`, `--z` and `--t`: a front that is a sum of waves, and the table of G on it.

use std::io::Write;
use std::str::FromStr;

use rayon::prelude::*;

use crate::Model;
use crate::cli::crack::{CrackArguments, check_ranges};
use crate::cli::exit::Failure;
use crate::cli::plot::{Layout, PlotArgument, TablePlot, Variable};
use crate::cli::progress;
use crate::cli::sweep::{Sweep, number, row_count};
use crate::front::Wave;
use crate::kernel::{self, Crack, Medium};
use crate::table::{Shortest, TableWriter};

#[derive(clap::Args)]
pub(super) struct WaveArguments {
    /// Adds A cos(kz + omega t + phase) to the front. Repeat it for more waves
    #[arg(
        long,
        value_name = "A,k,omega[,phase]",
        allow_hyphen_values = true,
        group = "shape"
    )]
    wave: Vec<Waves>,

    /// Further waves after one `--wave`, which cannot itself take several values that start with `-`.
    #[arg(hide = true, value_name = "A,k,omega[,phase]", requires = "wave")]
    more: Vec<Waves>,

    /// The positions along the front, with --wave [default: 0]
    #[arg(long, allow_hyphen_values = true, conflicts_with_all = ["front", "arrival"])]
    z: Option<Sweep>,

    /// The times, with --wave [default: 0]
    #[arg(long, allow_hyphen_values = true, conflicts_with_all = ["front", "arrival"])]
    t: Option<Sweep>,
}

/// One or more waves, parted by spaces.
#[derive(Clone)]
struct Waves(Vec<Wave>);

impl FromStr for Waves {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let wave = |text: &str| {
            let mut numbers: Vec<&str> = text.split(',').collect();
            if numbers.len() == 3 {
                numbers.push("0");
            }
            let [amplitude, k, omega, phase] = numbers[..] else {
                return Err(
                    "a wave is three or four numbers: A,k,omega or A,k,omega,phase".to_owned(),
                );
            };
            let [amplitude, k, omega, phase] = [amplitude, k, omega, phase].map(number);
            Wave::new(amplitude?, k?, omega?, phase?).map_err(|error| error.to_string())
        };
        let packed = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
        Ok(Self(packed.split(' ').map(wave).collect::<Result<_, _>>()?))
    }
}

impl WaveArguments {
    pub(super) fn waves(&self) -> Vec<Wave> {
        let groups = self.wave.iter().chain(&self.more);
        groups.flat_map(|waves| waves.0.clone()).collect()
    }

    pub(super) fn grid(&self, crack: &CrackArguments) -> Result<Grid, Failure> {
        let (model, nu, speed) = (crack.model(), crack.nu()?, crack.required_speed()?.clone());
        let [z, t] = [&self.z, &self.t].map(|sweep| sweep.clone().unwrap_or(0.0.into()));
        if speed.has_unit() {
            return Err(Failure::bad_input(
                "--speed takes no unit with --wave: V is in units of the shear wave speed",
            ));
        }
        row_count([&nu, &speed, &z, &t])?;
        check_ranges(model, &nu, &speed)?;
        let sweeps = [nu, speed, z, t];
        Ok(Grid { model, sweeps })
    }
}

/// Every combination of ν, V, z and t that is asked for.
pub(super) struct Grid {
    model: Model,
    sweeps: [Sweep; 4],
}

const INPUTS: [&str; 4] = ["nu", "V", "z", "t"];

/// The columns on one crack, as a function of z and t.
type Solution = Box<dyn Fn(f64, f64) -> Result<Vec<f64>, Failure> + Sync>;

impl Grid {
    /// The cracks at the ends of the ranges.
    pub(super) fn corners(&self) -> Result<Vec<Crack>, kernel::Error> {
        let [nu, speed, ..] = &self.sweeps;
        let crack = |nu, speed| Medium::new(self.model, nu)?.at_speed(speed);
        let cracks = |nu| speed.ends().map(|speed| crack(nu, speed));
        nu.ends().into_iter().flat_map(cracks).collect()
    }

    /// Prints `z,t` and the `columns`, with z changing fastest. A range of ν or V adds its column.
    pub(super) fn tabulate(
        &self,
        plot: &PlotArgument,
        columns: Vec<String>,
        out: &mut dyn Write,
        solve: &mut dyn FnMut(&Crack) -> Result<Solution, Failure>,
    ) -> Result<(), Failure> {
        const BATCH: usize = 1024;
        let [nu, speed, z, t] = &self.sweeps;
        let names = INPUTS.into_iter().chain(columns.iter().map(String::as_str));
        let mut writer = TableWriter::to_stream(out, &self.shown(names));
        let first_drawn = usize::from(self.model == Model::Scalar);
        let mut plot = plot.table(|| {
            let inputs = (first_drawn..4).map(|i| Variable::swept(INPUTS[i], &self.sweeps[i]));
            Layout::of_g(self.model, inputs.collect(), columns)
        })?;
        let bar = progress::bar("rows", row_count(&self.sweeps)? as u64);
        for nu in nu.values() {
            let medium = Medium::new(self.model, nu)?;
            for speed in speed.values() {
                let values_at = bar.suspend(|| solve(&medium.at_speed(speed)?))?;
                let row = |index: usize| {
                    let (z, t) = (z.value(index % z.len()), t.value(index / z.len()));
                    Ok([&[nu, speed, z, t][..], &values_at(z, t)?].concat())
                };
                let points = z.len() * t.len();
                for start in (0..points).step_by(BATCH) {
                    let batch = (start..points.min(start + BATCH)).into_par_iter().map(row);
                    let batch: Vec<_> = batch.collect::<Result<_, Failure>>()?;
                    bar.inc(batch.len() as u64);
                    bar.suspend(|| {
                        for row in batch {
                            if let Some(plot) = &mut plot {
                                plot.row(row[first_drawn..].iter().copied());
                            }
                            writer.row(&self.shown(row))?;
                        }
                        writer.flush()
                    })?;
                }
            }
        }
        writer.finish()?;
        Ok(plot.map_or(Ok(()), TablePlot::save)?)
    }

    /// A row without ν or V, where that has one value.
    fn shown<T>(&self, row: impl IntoIterator<Item = T>) -> Vec<T> {
        let cell = |(cell, i): (T, usize)| (i > 1 || self.sweeps[i].len() > 1).then_some(cell);
        row.into_iter().zip(0..).filter_map(cell).collect()
    }
}

pub(super) fn place(z: f64, t: f64) -> String {
    format!("at z = {}, t = {}", Shortest(z), Shortest(t))
}
