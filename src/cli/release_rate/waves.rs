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
use crate::kernel::{Crack, Medium};
use crate::table::TableWriter;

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
    #[arg(long, allow_hyphen_values = true, requires = "wave")]
    z: Option<Sweep>,

    /// The times, with --wave [default: 0]
    #[arg(long, allow_hyphen_values = true, requires = "wave")]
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
            Wave::new(
                number(amplitude)?,
                number(k)?,
                number(omega)?,
                number(phase)?,
            )
            .map_err(|error| error.to_string())
        };
        let packed = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
        packed
            .split(' ')
            .map(wave)
            .collect::<Result<_, _>>()
            .map(Self)
    }
}

impl WaveArguments {
    pub(super) fn waves(&self) -> Vec<Wave> {
        self.wave
            .iter()
            .chain(&self.more)
            .flat_map(|waves| waves.0.clone())
            .collect()
    }

    /// Prints `z,t` and the `columns`, with z changing fastest. A range of ν or V adds its column.
    ///
    /// `solve` is called once for each crack, and gives the columns as a function of z and t.
    pub(super) fn tabulate<F>(
        &self,
        crack: &CrackArguments,
        plot: &PlotArgument,
        columns: &[impl AsRef<str>],
        out: &mut impl Write,
        mut solve: impl FnMut(&Crack) -> Result<F, Failure>,
    ) -> Result<(), Failure>
    where
        F: Fn(f64, f64) -> Result<Vec<f64>, Failure> + Sync,
    {
        const BATCH: usize = 1024;
        let (nu, speed) = (crack.nu()?, crack.required_speed()?);
        let [z, t] = [&self.z, &self.t].map(|sweep| sweep.clone().unwrap_or(0.0.into()));
        let rows = row_count([&nu, speed, &z, &t])?;
        check_ranges(crack.model(), &nu, speed)?;

        let is_shown = [nu.len() > 1, speed.len() > 1, true, true];
        let inputs = ["nu", "V", "z", "t"]
            .into_iter()
            .zip(is_shown)
            .filter_map(|(name, is_shown)| is_shown.then_some(name));
        let header: Vec<&str> = inputs.chain(columns.iter().map(AsRef::as_ref)).collect();
        let has_no_nu = usize::from(crack.model() == Model::Scalar);
        let mut plot = plot.table(|| {
            let inputs = [("nu", &nu), ("V", speed), ("z", &z), ("t", &t)];
            let inputs = inputs[has_no_nu..]
                .iter()
                .map(|(name, sweep)| Variable::swept(name, sweep));
            let outputs = columns.iter().map(|name| name.as_ref().to_owned());
            Layout::of_release_rate(crack.model(), inputs.collect(), outputs.collect())
        })?;
        let mut writer = TableWriter::to_stream(out, &header);
        let bar = progress::bar("rows", rows as u64);
        for nu in nu.values() {
            let medium = Medium::new(crack.model(), nu)?;
            for speed in speed.values() {
                let values_at = bar.suspend(|| solve(&medium.at_speed(speed)?))?;
                let row = |index: usize| {
                    let (z, t) = (z.value(index % z.len()), t.value(index / z.len()));
                    let inputs = [nu, speed, z, t]
                        .into_iter()
                        .zip(is_shown)
                        .filter_map(|(value, is_shown)| is_shown.then_some(value));
                    Ok(inputs.chain(values_at(z, t)?).collect::<Vec<f64>>())
                };
                let points = z.len() * t.len();
                for start in (0..points).step_by(BATCH) {
                    let batch: Vec<_> = (start..points.min(start + BATCH))
                        .into_par_iter()
                        .map(row)
                        .collect::<Result<_, Failure>>()?;
                    bar.inc(batch.len() as u64);
                    if let Some(plot) = &mut plot {
                        for row in &batch {
                            let from_z = &row[row.len() - columns.len() - 2..];
                            plot.row([nu, speed][has_no_nu..].iter().chain(from_z).copied());
                        }
                    }
                    bar.suspend(|| {
                        batch
                            .iter()
                            .try_for_each(|row| writer.row(row))
                            .and_then(|()| writer.flush())
                    })?;
                }
            }
        }
        writer.finish()?;
        plot.map_or(Ok(()), TablePlot::save)
    }
}
