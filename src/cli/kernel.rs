//! `crackfront kernel`: tables of kernel values.

use std::io::Write;
use std::path::PathBuf;

use rayon::prelude::*;

use super::crack::check_ranges;
use super::exit::{Exit, Failure, tell};
use super::kernel_inputs::InputArguments;
use super::paths::require_distinct;
use super::plot::{Layout, PlotArgument, TablePlot, Variable};
use super::progress;
use super::sweep::row_count;
use crate::kernel::{Kernel, MAX_DIGITS};
use crate::kernel_table::{DEFAULT_NU, Input, Point, RowError, Rows};
use crate::table::TableWriter;

/// Tabulate kernels as CSV
///
/// Each numeric flag takes a number or start:stop:count, and the table has a row for every
/// combination. A complex kernel gives two columns, as in P1_re,P1_im.
#[derive(clap::Args)]
#[command(after_help = "Example: crackfront kernel P1 P2 --nu 0.3 --speed 0.4 --s -2:2:401")]
pub(super) struct Arguments {
    /// a c k g pi1 pi2 Q1 s1 s2 P1 P2 A1 A2 Lambda1p Lambda1m Lambda2p … (k is Freund's k(V))
    #[arg(value_name = "NAME", required = true)]
    names: Vec<Kernel>,

    #[command(flatten)]
    inputs: InputArguments,

    /// Gives one row for each row of a table with columns among nu, V, s, k, t and omega. Flags
    /// fill in for missing columns, and other columns are ignored
    #[arg(long, value_name = "FILE")]
    points: Option<PathBuf>,

    /// Computes this many correct digits, up to 50, taking the inputs as exact decimals. Slow
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = clap::value_parser!(u8).range(1..=MAX_DIGITS as i64))]
    digits: Option<u8>,

    #[command(flatten)]
    plot: PlotArgument,
}

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Result<Exit, Failure> {
    let points = arguments.points.as_deref();
    require_distinct(&[("--points", points), ("--plot", arguments.plot.path())])?;
    let (flags, rows) = (&arguments.inputs, arguments.rows()?);
    flags.check_unused(&rows.inputs)?;
    let variable = |&input: &Input| match (&rows.file, flags.sweep(input)) {
        (None, Some(sweep)) => Variable::swept(input, sweep),
        (None, None) => Variable::swept(input, &DEFAULT_NU.into()),
        _ => Variable::listed(input, (0..rows.count).map(|row| (rows.point)(row)[input])),
    };
    let mut plot = arguments.plot.table(|| {
        let variables = rows.inputs.iter().map(variable).collect();
        Layout::of_kernels(rows.model, variables, rows.outputs())
    })?;
    let header = Vec::from_iter(
        rows.inputs
            .iter()
            .map(Input::to_string)
            .chain(rows.outputs()),
    );
    let mut writer = TableWriter::to_stream(out, &header);
    let bar = progress::bar("rows", rows.count as u64);
    let mut has_gaps = false;
    let mut record = |cells: &[Option<f64>]| {
        has_gaps |= cells.contains(&None);
        if let Some(plot) = &mut plot {
            plot.row(cells.iter().map(|cell| cell.unwrap_or(f64::NAN)));
        }
    };
    if let Some(digits) = arguments.digits {
        rows.check_count_for_digits().map_err(Failure::bad_input)?;
        let typed = Point(Input::ALL.map(|input| flags.sweep(input)?.typed()));
        let row = |index| {
            rows.digits(index, typed, digits.into())
                .inspect(|_| bar.inc(1))
        };
        let table: Result<Vec<_>, _> = (0..rows.count).into_par_iter().map(row).collect();
        bar.finish_and_clear();
        for cells in table? {
            writer.spelled_row(&cells)?;
            record(&Vec::from_iter(cells.iter().map(|cell| cell.parse().ok())));
        }
    } else {
        for batch in rows.doubles() {
            let batch = batch?;
            bar.inc(batch.len() as u64);
            batch.iter().for_each(|cells| record(cells));
            bar.suspend(|| {
                batch.iter().try_for_each(|cells| writer.row(cells))?;
                writer.flush()
            })?;
        }
    }
    drop(bar);
    writer.finish()?;
    plot.map_or(Ok(()), TablePlot::save)?;
    if has_gaps {
        let gap = "a cell is empty where the kernel has no real root below sqrt(c^2 - V^2)";
        tell("warning", gap);
    }
    Ok(Exit::Success)
}

impl Arguments {
    /// Those of the file, or else every combination, with the last input changing fastest.
    fn rows(&self) -> Result<Rows, Failure> {
        let (flags, model, mut kernels) = (&self.inputs, self.inputs.model, Vec::new());
        for kernel in &self.names {
            kernel.exists_in(model).map_err(Failure::bad_input)?;
            kernels.extend((!kernels.contains(kernel)).then_some(*kernel));
        }
        if let Some(path) = &self.points {
            let mut constants = Point::default();
            for (input, value) in flags.constants()? {
                constants[input] = Some(value);
            }
            return Rows::read(path, model, kernels, constants).map_err(Failure::bad_input);
        }
        let inputs = Input::of(model, &kernels, |input| flags.sweep(input).is_some());
        let inputs = inputs.map_err(|(input, kernel)| {
            let remedy = format!("give {}, or a column in --points", input.flag());
            Failure::bad_input(format_args!("{kernel} needs {input}: {remedy}"))
        })?;
        let sweeps = Point(Input::ALL.map(|input| match flags.sweep(input) {
            Some(sweep) if inputs.contains(&input) => sweep.clone(),
            _ if input == Input::Nu => DEFAULT_NU.into(),
            _ => 0.0.into(),
        }));
        let count = row_count(&sweeps.0)?;
        // With `--digits`, an input can be nearer to its limit than a double can.
        if self.digits.is_none() || count > 1 {
            check_ranges(model, &sweeps[Input::Nu], &sweeps[Input::Speed])?;
        }
        let point = Box::new(move |mut index: usize| {
            let mut point = Point::default();
            for input in Input::ALL.into_iter().rev() {
                point[input] = sweeps[input].value(index % sweeps[input].len());
                index /= sweeps[input].len();
            }
            point
        });
        Ok(Rows {
            model,
            kernels,
            inputs,
            count,
            point,
            file: None,
        })
    }
}

impl From<RowError> for Failure {
    fn from(RowError(cause, message): RowError) -> Self {
        match cause.is_bad_input() {
            true => Self::bad_input(message),
            false => Self::not_converged(message),
        }
    }
}
