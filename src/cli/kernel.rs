//! `crackfront kernel`: tables of kernel values.

use std::io::Write;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::crack::check_ranges;
use super::exit::{Exit, Failure, tell};
use super::kernel_inputs::InputArguments;
use super::plot::{Layout, PlotArgument, TablePlot, Variable};
use super::progress;
use super::sweep::{Sweep, row_count};
use crate::Model;
use crate::kernel::{self, Kernel, MAX_DIGITS, to_digits};
use crate::kernel_table::{DEFAULT_NU, Evaluator, Input, Point, ROW_LIMIT, Source};
use crate::table::{FileError, Shortest, Table, TableWriter};

/// The most rows with `--digits`, where one value can take a second.
const DIGITS_ROW_LIMIT: usize = 10_000;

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
    let mut names = Vec::new();
    for name in &arguments.names {
        name.exists_in(arguments.inputs.model)
            .map_err(Failure::bad_input)?;
        if !names.contains(name) {
            names.push(*name);
        }
    }
    let rows = match &arguments.points {
        Some(path) => Rows::read(path, &names, arguments)?,
        None => Rows::combine(&names, arguments)?,
    };
    arguments.inputs.check_unused(&rows.inputs)?;
    let mut plot = arguments
        .plot
        .table(|| rows.layout(&names, arguments.inputs.model))?;
    let mut writer = TableWriter::to_stream(out, &header(&rows.inputs, &names));
    let has_gaps = match arguments.digits {
        Some(digits) => write_digits(
            &rows,
            &names,
            arguments,
            digits.into(),
            &mut writer,
            &mut plot,
        )?,
        None => write_doubles(
            &rows,
            &names,
            arguments.inputs.model,
            &mut writer,
            &mut plot,
        )?,
    };
    writer.finish()?;
    plot.map_or(Ok(()), TablePlot::save)?;
    if has_gaps {
        tell(
            "warning",
            "a cell is empty where the kernel has no real root below sqrt(c^2 - V^2)",
        );
    }
    Ok(Exit::Success)
}

fn header(inputs: &[Input], names: &[Kernel]) -> Vec<String> {
    let headings = |name: &Kernel| match name {
        Kernel::K if inputs.contains(&Input::K) => vec!["k(V)".to_owned()],
        _ if name.is_complex() => vec![format!("{name}_re"), format!("{name}_im")],
        _ => vec![name.to_string()],
    };
    inputs
        .iter()
        .map(Input::to_string)
        .chain(names.iter().flat_map(headings))
        .collect()
}

/// The inputs of every row.
struct Rows {
    /// Those that the table shows.
    inputs: Vec<Input>,
    count: usize,
    origin: Origin,
}

enum Origin {
    /// Every combination, with the last input changing fastest.
    Ranges(Box<Point<Sweep>>),
    File {
        path: PathBuf,
        /// Each with its line.
        points: Vec<(usize, Point)>,
        /// For `--digits`: the cells that are plain decimals, as they are written.
        typed: Vec<Point<Option<String>>>,
    },
}

impl Rows {
    fn combine(names: &[Kernel], arguments: &Arguments) -> Result<Self, Failure> {
        let flags = &arguments.inputs;
        let inputs = Input::of(flags.model, names, |input| flags.sweep(input).is_some()).map_err(
            |(input, name)| {
                Failure::bad_input(format_args!(
                    "{name} needs {input}: give {}, or a column in --points",
                    input.flag()
                ))
            },
        )?;
        let sweeps = Point(Input::ALL.map(|input| {
            let default = if input == Input::Nu { DEFAULT_NU } else { 0.0 };
            flags
                .sweep(input)
                .filter(|_| inputs.contains(&input))
                .cloned()
                .unwrap_or(default.into())
        }));
        let count = row_count(&sweeps.0)?;
        // With `--digits`, an input can be nearer to its limit than a double can.
        if arguments.digits.is_none() || count > 1 {
            check_ranges(flags.model, &sweeps[Input::Nu], &sweeps[Input::Speed])?;
        }
        Ok(Self {
            inputs,
            count,
            origin: Origin::Ranges(Box::new(sweeps)),
        })
    }

    fn read(path: &Path, names: &[Kernel], arguments: &Arguments) -> Result<Self, Failure> {
        let (model, constants) = (arguments.inputs.model, arguments.inputs.constants()?);
        let table = Table::<Input>::read(path).map_err(Failure::bad_input)?;
        let source = Source::new(&table, model, names, constants).map_err(Failure::bad_input)?;
        let (mut points, mut typed) = (Vec::new(), Vec::new());
        let read = table.for_each_row(|row| {
            if points.len() == ROW_LIMIT {
                return Err(row.error(format_args!("more than the limit of {ROW_LIMIT} rows")));
            }
            points.push((row.line(), source.point(row, names)?));
            if arguments.digits.is_some() && typed.len() <= DIGITS_ROW_LIMIT {
                typed.push(Point(Input::ALL.map(|input| {
                    let cell = row.cell(input).replace(['d', 'D'], "e").replace(',', ".");
                    let is_plain = source.columns.contains(&input)
                        && cell.parse().ok() == row.real(input).ok();
                    is_plain.then_some(cell)
                })));
            }
            Ok(())
        });
        read.map_err(Failure::bad_input)?;
        Ok(Self {
            inputs: source.inputs,
            count: points.len(),
            origin: Origin::File {
                path: path.to_owned(),
                points,
                typed,
            },
        })
    }

    fn point(&self, mut index: usize) -> Point {
        match &self.origin {
            Origin::File { points, .. } => points[index].1,
            Origin::Ranges(sweeps) => {
                let mut point = Point::default();
                for input in Input::ALL.into_iter().rev() {
                    point[input] = sweeps[input].value(index % sweeps[input].len());
                    index /= sweeps[input].len();
                }
                point
            }
        }
    }

    fn layout(&self, names: &[Kernel], model: Model) -> Layout {
        let variable = |input: &Input| match &self.origin {
            Origin::Ranges(sweeps) => Variable::swept(input, &sweeps[*input]),
            Origin::File { points, .. } => {
                Variable::listed(input, points.iter().map(|row| row.1[*input]))
            }
        };
        let outputs = header(&self.inputs, names).split_off(self.inputs.len());
        Layout::of_kernels(model, self.inputs.iter().map(variable).collect(), outputs)
    }

    /// A row's inputs with every digit that the user gave.
    fn decimals(&self, index: usize, flags: &InputArguments) -> Point<String> {
        let point = self.point(index);
        Point(Input::ALL.map(|input| {
            let cell = match &self.origin {
                Origin::File { typed, .. } => typed[index][input].as_deref(),
                Origin::Ranges(_) => None,
            };
            let typed = cell.or_else(|| flags.sweep(input)?.typed());
            typed.map_or_else(|| Shortest(point[input]).to_string(), str::to_owned)
        }))
    }

    /// An error at one row, with its place.
    fn failure(&self, index: usize, error: kernel::Error) -> Failure {
        let fail = if error.is_bad_input() {
            Failure::bad_input
        } else {
            Failure::not_converged
        };
        fail(match &self.origin {
            Origin::File { path, points, .. } => {
                FileError::at(path, format_args!("line {}", points[index].0), error).to_string()
            }
            Origin::Ranges(_) => {
                format!("at {}: {error}", self.point(index).describe(&self.inputs))
            }
        })
    }
}

/// Says whether any cell was left empty.
fn write_doubles(
    rows: &Rows,
    names: &[Kernel],
    model: Model,
    writer: &mut TableWriter,
    plot: &mut Option<TablePlot>,
) -> Result<bool, Failure> {
    let mut evaluator = Evaluator::new(model);
    let bar = progress::bar("rows", rows.count as u64);
    let (mut cells, mut has_gaps) = (Vec::new(), false);
    for start in (0..rows.count).step_by(Evaluator::BATCH) {
        let points: Vec<Point> = (start..rows.count)
            .take(Evaluator::BATCH)
            .map(|index| rows.point(index))
            .collect();
        let values = evaluator
            .rows(names, &points)
            .map_err(|(index, error)| rows.failure(start + index, error))?;
        bar.inc(points.len() as u64);
        bar.suspend(|| {
            for (point, values) in points.iter().zip(values) {
                cells.clear();
                cells.extend(rows.inputs.iter().map(|input| Some(point[*input])));
                for (name, value) in names.iter().zip(values) {
                    has_gaps |= value.is_none();
                    cells.push(value.map(|value| value.re));
                    cells.extend(name.is_complex().then_some(value.map(|value| value.im)));
                }
                writer.row(&cells)?;
                if let Some(plot) = plot {
                    plot.row(cells.iter().map(|cell| cell.unwrap_or(f64::NAN)));
                }
            }
            writer.flush()
        })?;
    }
    Ok(has_gaps)
}

/// As [`write_doubles`], to a number of digits.
fn write_digits(
    rows: &Rows,
    names: &[Kernel],
    arguments: &Arguments,
    digits: usize,
    writer: &mut TableWriter,
    plot: &mut Option<TablePlot>,
) -> Result<bool, Failure> {
    if rows.count > DIGITS_ROW_LIMIT {
        return Err(Failure::bad_input(format_args!(
            "{} rows are past the limit of {DIGITS_ROW_LIMIT} for --digits",
            rows.count
        )));
    }
    let bar = progress::bar("rows", rows.count as u64);
    let row = |index: usize| {
        let point = rows.decimals(index, &arguments.inputs);
        let mut cells: Vec<String> = rows
            .inputs
            .iter()
            .map(|input| point[*input].clone())
            .collect();
        for name in names {
            let own = name.arguments_at(&point);
            let value = to_digits(
                arguments.inputs.model,
                &point[Input::Nu],
                &point[Input::Speed],
                *name,
                &[&own[0], &own[1]],
                digits,
            );
            let (re, im) = value
                .map_err(|error| rows.failure(index, error))?
                .map(|value| (value.re, value.im))
                .unwrap_or_default();
            cells.push(re);
            cells.extend(name.is_complex().then_some(im));
        }
        bar.inc(1);
        Ok(cells)
    };
    let table: Vec<_> = (0..rows.count)
        .into_par_iter()
        .map(row)
        .collect::<Result<_, Failure>>()?;
    drop(bar);
    if let Some(plot) = plot {
        for cells in &table {
            plot.row(cells.iter().map(|cell| cell.parse().unwrap_or(f64::NAN)));
        }
    }
    table
        .iter()
        .try_for_each(|cells| writer.spelled_row(cells))?;
    Ok(table.iter().flatten().any(String::is_empty))
}
