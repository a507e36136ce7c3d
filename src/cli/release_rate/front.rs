//! `--front`: G on a sampled history.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::Arguments;
use super::waves::place;
use crate::cli::exit::{Failure, tell};
use crate::cli::plot::{Layout, TablePlot, Variable};
use crate::cli::progress;
use crate::cli::sweep::number;
use crate::front::{Boundary, History, HistoryWarning, ReleaseRate};
use crate::kernel::Crack;
use crate::table::{Axis, FileError, Samples, Shortest, TableWriter, rounded};

const REASON: &str = "with --front";

#[derive(clap::Args)]
#[command(next_help_heading = "Sampled fronts")]
pub(super) struct FrontArguments {
    /// A history: CSV with columns z,t,f, or a matrix (CSV or .npy) with one row per time.
    /// Without --speed, the values are absolute positions, and V is fitted
    #[arg(long, value_name = "FILE", group = "shape")]
    pub(super) front: Option<PathBuf>,

    /// The spacing of a matrix's columns
    #[arg(long, value_parser = number, allow_hyphen_values = true, conflicts_with = "wave")]
    dz: Option<f64>,

    /// The spacing of a matrix's rows
    #[arg(long, value_parser = number, allow_hyphen_values = true, conflicts_with = "wave")]
    dt: Option<f64>,

    /// How the front continues beyond its ends [default: periodic]
    #[arg(long, value_enum, conflicts_with = "wave")]
    boundary: Option<Ends>,

    /// The shear wave speed in the data's units of length and time. --speed is then in those units too
    #[arg(long, value_name = "B", value_parser = number, allow_hyphen_values = true, conflicts_with = "wave")]
    shear_speed: Option<f64>,

    /// Writes the table to a file: .npy if it is so named, or else CSV
    #[arg(long, value_name = "FILE", conflicts_with = "wave")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Ends {
    /// It repeats, with a period of the number of positions times dz
    Periodic,
    /// It is reflected in each end
    Mirror,
}

pub(super) fn run(arguments: &Arguments, path: &Path, out: &mut impl Write) -> Result<(), Failure> {
    let (flags, order) = (&arguments.front, arguments.order());
    crate::cli::paths::require_distinct(&[
        ("--front", Some(path)),
        ("--out", flags.out.as_deref()),
        ("--plot", arguments.plot.path()),
    ])?;
    if !(1..=2).contains(&order) {
        return Err(Failure::bad_input(format_args!(
            "--order {order}: the order must be 1 or 2 with --front"
        )));
    }
    let shear_speed = flags.shear_speed.unwrap_or(1.0);
    if !(shear_speed.is_normal() && shear_speed > 0.0) {
        return Err(Failure::bad_input(format_args!(
            "--shear-speed must be positive, not {}",
            Shortest(shear_speed)
        )));
    }
    let given = given_crack(arguments, shear_speed)?;

    let Samples { z, t, values } = Samples::read(path, flags.dz, flags.dt)?;
    let in_file = |error| FileError::new(path, error);
    let mut history =
        History::new(values, z.len(), z.step(), t.step() * shear_speed).map_err(in_file)?;
    if let Some(Ends::Mirror) = flags.boundary {
        let boundary = history.smoother_mirror();
        if boundary == Boundary::MirrorOutside {
            tell(
                "note",
                "the front is level half a step beyond its ends, so the mirrors stand there",
            );
        }
        history = history.with_boundary(boundary);
    }
    let crack = match given {
        Some(crack) => crack,
        None => fitted_crack(arguments, path, &mut history)?,
    };

    let mut header = vec!["z", "t", "G", "dG1", "dG2", "H1", "H2"];
    header.retain(|name| order == 2 || *name != "dG2");
    let mut writer = match &flags.out {
        Some(path) => TableWriter::create(path, &header, z.len() * t.len())?,
        None => TableWriter::to_stream(out, &header),
    };
    let mut plot = arguments.plot.table(|| {
        let inputs = [("z", &z), ("t", &t)]
            .map(|(name, axis)| Variable::listed(name, axis.coordinates().iter().copied()));
        let outputs = header[2..].iter().map(|name| (*name).to_owned()).collect();
        Layout::of_g(crack.medium().model(), inputs.into(), outputs)
    })?;
    let bar = progress::bar("modes", history.ticks() as u64);
    let rate = history.release_rate_with(&crack, &|| bar.inc(1));
    drop(bar);
    let rate = rate.map_err(in_file)?;
    for warning in history.warnings(&crack) {
        warn(warning, &z, &t);
    }
    write(&rate, order, [&z, &t], &mut writer, &mut plot)?;
    writer.finish()?;
    Ok(plot.map_or(Ok(()), TablePlot::save)?)
}

/// The crack at `--speed`, if that is given.
fn given_crack(arguments: &Arguments, shear_speed: f64) -> Result<Option<Crack>, Failure> {
    let Some(speed) = &arguments.crack.speed else {
        return Ok(None);
    };
    let (medium, speed) = (
        arguments.crack.medium(REASON)?,
        speed.single("--speed", REASON)?,
    );
    if arguments.front.shear_speed.is_none() {
        return Ok(Some(medium.at_speed(speed)?));
    }
    let crack = medium.at_speed(speed / shear_speed).map_err(|error| {
        Failure::bad_input(format_args!("{error}; V is --speed over --shear-speed"))
    })?;
    if 0.0 < speed && speed < 1.0 && shear_speed >= 10.0 {
        tell(
            "warning",
            format_args!(
                "--speed is in the units of --shear-speed, so V = {:.3e} b; for V = {} b, give --speed {}",
                crack.speed(),
                Shortest(speed),
                rounded(speed * shear_speed, 10)
            ),
        );
    }
    Ok(Some(crack))
}

/// Takes the history as absolute positions.
fn fitted_crack(
    arguments: &Arguments,
    path: &Path,
    history: &mut History,
) -> Result<Crack, Failure> {
    let medium = arguments.crack.medium(REASON)?;
    let unfitted = |error| FileError::new(path, format_args!("{error}; give --speed V"));
    let speed = history.remove_steady_motion().map_err(unfitted)?;
    // A front at rest may fit to either side of zero.
    let speed = if speed.abs() < 1e-12 { 0.0 } else { speed };
    let crack = medium.at_speed(speed).map_err(|error| {
        let hint = match speed < 0.0 {
            true => "if they are the perturbation f, give --speed V",
            false => "if they are in laboratory units, check or give --shear-speed",
        };
        FileError::new(path, format_args!("without --speed the values are absolute positions, to which V is fitted: {error}; {hint}"))
    })?;
    let in_data_units = arguments.front.shear_speed.map_or(String::new(), |b| {
        let speed = rounded(speed * b, 10);
        format!(", which is {speed} in the data's units")
    });
    tell(
        "note",
        format_args!(
            "no --speed was given, so the values are taken as absolute positions; fitted V = {} b{in_data_units}",
            rounded(speed, 10)
        ),
    );
    Ok(crack)
}

fn warn(warning: HistoryWarning, z: &Axis, t: &Axis) {
    let place = |i: usize, j: usize| format!(" {}", place(z.coordinates()[j], t.coordinates()[i]));
    let more = match warning {
        HistoryWarning::EndsDoNotMeet => "; try --boundary mirror".to_owned(),
        HistoryWarning::EndRepeated => "; remove the last position".to_owned(),
        HistoryWarning::Steep { row, column, .. } => place(row, column),
        HistoryWarning::Unsteady { row, column, .. } => {
            place(row, column) + "; if the values are absolute positions, leave out --speed"
        }
        _ => String::new(),
    };
    tell("warning", format_args!("{warning}{more}"));
}

fn write(
    rate: &ReleaseRate,
    order: usize,
    [z, t]: [&Axis; 2],
    writer: &mut TableWriter<'_>,
    plot: &mut Option<TablePlot>,
) -> Result<(), Failure> {
    let bar = progress::bar("times written", t.len() as u64);
    let mut row = Vec::new();
    for (time, &t) in t.coordinates().iter().enumerate() {
        bar.suspend(|| {
            for (index, &z) in (time * z.len()..).zip(z.coordinates()) {
                row.clear();
                row.extend([z, t, rate.g_at(index, order), rate.dg1()[index]]);
                row.extend((order == 2).then(|| rate.dg2()[index]));
                row.extend([rate.h1()[index], rate.h2()[index]]);
                writer.row(&row)?;
                if let Some(plot) = plot {
                    plot.row(row.iter().copied());
                }
            }
            writer.flush()
        })?;
        bar.inc(1);
    }
    Ok(())
}
