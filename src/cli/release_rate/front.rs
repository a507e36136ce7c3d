//! `--front` and `--arrival`: G on traced fronts.

use std::io::Write;
use std::path::PathBuf;

use super::Arguments;
use crate::cli::exit::{Failure, tell};
use crate::cli::{paths, progress};
use crate::front::{
    Analysis, Boundary, HistoryWarning, MeasuredFront, Reading, Smoothing, Source, TraceError,
    TraceWarning, Traces, files_of,
};
use crate::table::{
    Dimension, FileError, Gaps, Quantity, Shortest, TableWriter, Units, Use, frame_time,
    pixel_size, rounded,
};

const REASON: &str = "with --front";
const SMOOTH: &str = "; add --smooth auto";

#[derive(clap::Args)]
#[command(next_help_heading = "Measured fronts")]
pub(super) struct FrontArguments {
    /// CSV with columns z,t,f; a matrix (CSV or .npy) with one row per time; or one file per frame, or
    /// their folder. Without --speed, the values are absolute positions, and V is fitted
    #[arg(long, value_name = "FILE", group = "shape", num_args = 1..)]
    front: Vec<PathBuf>,

    /// In place of --front: a matrix of arrival times with one row per x. It needs --dx and --dz
    #[arg(long, value_name = "FILE", group = "shape")]
    arrival: Option<PathBuf>,

    /// Smooths, fills gaps and adds G_error: auto, or the widths in z and t
    #[arg(long, value_name = "auto|SZ,ST", value_parser = widths, allow_hyphen_values = true, conflicts_with = "wave")]
    smooth: Option<Widths>,

    /// How the front continues beyond its ends [default: periodic]
    #[arg(long, value_enum, conflicts_with = "wave")]
    boundary: Option<Ends>,

    /// The spacing of a matrix's columns. Like the other lengths, times and speeds, it may carry a unit
    #[arg(long, allow_hyphen_values = true, conflicts_with = "wave")]
    dz: Option<Quantity>,

    /// The time between a matrix's rows, or between files
    #[arg(long, allow_hyphen_values = true, conflicts_with = "wave")]
    dt: Option<Quantity>,

    /// The spacing of the rows of --arrival
    #[arg(long, allow_hyphen_values = true, conflicts_with = "wave")]
    dx: Option<Quantity>,

    /// The shear wave speed, as 1500m/s. A bare number, here or on --speed, is in the data's units
    #[arg(
        long,
        value_name = "B",
        allow_hyphen_values = true,
        conflicts_with = "wave"
    )]
    shear_speed: Option<Quantity>,

    /// The size of a pixel, as 20um or 50px/mm. Lengths with no unit are then in pixels
    #[arg(long, alias = "scale", value_name = "SIZE", value_parser = pixel_size, allow_hyphen_values = true, conflicts_with = "wave")]
    pixel_size: Option<f64>,

    /// The frames in a second, as 500000 or 500kHz. Times with no unit are then in frames
    #[arg(long, alias = "fps", value_name = "RATE", value_parser = frame_time, allow_hyphen_values = true, conflicts_with = "wave")]
    frame_rate: Option<f64>,

    /// Adds the columns `front`, as smoothed, and `V_normal`, its speed along its normal
    #[arg(long, conflicts_with = "wave")]
    with_front: bool,

    /// Writes the table to a file, named .csv or .npy
    #[arg(long, value_name = "FILE", conflicts_with = "wave")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Ends {
    /// It repeats, with a period of the number of positions times dz
    Periodic,
    /// It is reflected in each end
    Mirror,
    /// It goes on, unseen, and may be tilted. This adds G_error
    Open,
}

/// The widths in z and t, or none for `auto`.
#[derive(Clone)]
struct Widths(Option<[Quantity; 2]>);

fn widths(text: &str) -> Result<Widths, String> {
    match text.split(',').collect::<Vec<_>>()[..] {
        [word] if word.eq_ignore_ascii_case("auto") => Ok(Widths(None)),
        [across, along] => Ok(Widths(Some([across.parse()?, along.parse()?]))),
        _ => Err("give auto, or the widths in z and t, such as 5,1".to_owned()),
    }
}

impl FrontArguments {
    pub(super) fn is_given(&self) -> bool {
        self.arrival.is_some() || !self.front.is_empty()
    }

    fn boundary(&self) -> Boundary {
        match self.boundary {
            None | Some(Ends::Periodic) => Boundary::Periodic,
            Some(Ends::Mirror) => Boundary::Mirror,
            Some(Ends::Open) => Boundary::Open,
        }
    }

    fn source(&self) -> Result<Source, Failure> {
        let (paths, dx) = match (&self.arrival, self.dx) {
            (None, None) => (&self.front[..], None),
            (None, Some(_)) => {
                return Err(Failure::bad_input(
                    "--dx is the spacing of a map of arrival times: give that with --arrival, not --front",
                ));
            }
            (Some(path), dx) => {
                let pixel = self.pixel_size.map(|_| Quantity {
                    value: 1.0,
                    unit: None,
                });
                let missing =
                    || Failure::bad_input("--arrival needs --dx, the spacing of its rows");
                (
                    std::slice::from_ref(path),
                    Some(dx.or(pixel).ok_or_else(missing)?),
                )
            }
        };
        let files = if dx.is_some() {
            paths.to_vec()
        } else {
            files_of(paths)?
        };
        let gaps = match self.smooth.is_some() || dx.is_some() {
            true => Gaps::Allowed,
            false => Gaps::Refused("; --smooth auto fills gaps"),
        };
        let bytes_per_value = Analysis::bytes_per_sample(self.boundary(), self.smooth.is_some());
        Ok(Source {
            name: if paths.len() > 1 {
                "the frames".into()
            } else {
                paths[0].clone()
            },
            is_one_per_frame: files.len() > 1 || files != paths,
            files,
            steps: [self.dz, self.dt],
            dx,
            camera: [self.pixel_size, self.frame_rate],
            usage: Use {
                gaps,
                bytes_per_value,
            },
        })
    }
}

pub(super) fn run(arguments: &Arguments, out: &mut dyn Write) -> Result<(), Failure> {
    let (flags, order) = (&arguments.front, arguments.order());
    if !(1..=2).contains(&order) {
        return Err(Failure::bad_input(format_args!(
            "--order {order}: the order must be 1 or 2 with --front"
        )));
    }
    let source = flags.source()?;
    let input = if flags.arrival.is_some() {
        "--arrival"
    } else {
        "--front"
    };
    let mut files: Vec<_> = source
        .files
        .iter()
        .map(|file| (input, Some(&**file)))
        .collect();
    files.extend([
        ("--out", flags.out.as_deref()),
        ("--plot", arguments.plot.path()),
    ]);
    paths::require_distinct(&files)?;
    let (medium, plot) = (arguments.crack.medium(REASON)?, arguments.plot.open()?);

    let Reading {
        traces,
        units,
        notes,
        is_bare,
    } = source.read()?;
    notes.iter().for_each(|note| tell("note", note));
    let analysis = Analysis::new(medium).with_boundary(flags.boundary());
    let (analysis, shear_speed) = in_units(analysis, arguments, &units)?;

    let mut header = vec!["z", "t", "G", "dG1", "dG2", "H1", "H2"];
    header.retain(|name| order == 2 || *name != "dG2");
    header.extend(analysis.has_error_bar().then_some("G_error"));
    header.extend(["front", "V_normal"].iter().filter(|_| flags.with_front));
    let mut writer = match &flags.out {
        Some(path) => TableWriter::create(path, &header, traces.values().len())?,
        None => TableWriter::to_stream(out, &header),
    };

    let bar = progress::bar("analysis", 100);
    let front = analysis.run_with(&traces, &|share| bar.set_position((100.0 * share) as u64));
    drop(bar);
    let may_be_arrivals = is_bare && flags.arrival.is_none();
    let front = front.map_err(|error| refusal(&error, &source, flags.shear_speed.is_some()))?;
    if arguments.crack.speed.is_none() {
        tell_speed(&front, shear_speed, &units, may_be_arrivals);
    }
    front.notes().iter().for_each(|note| tell("note", note));
    for warning in front.warnings() {
        tell(
            "warning",
            format_args!("{warning}{}", remedy(warning, arguments)),
        );
    }
    write(&front, &traces, order, flags.with_front, &mut writer)?;
    writer.finish()?;
    Ok(plot.map_or(Ok(()), |plot| plot.save(&front.picture(&traces, order)))?)
}

/// Adds the flags that may carry units, and says what was understood. Also gives b.
fn in_units(
    mut analysis: Analysis,
    arguments: &Arguments,
    units: &Units,
) -> Result<(Analysis, f64), Failure> {
    let refuse = |flag: &str, given: Quantity, cause| {
        Failure::bad_input(format_args!("{flag} {given}: {cause}"))
    };
    let (flags, mut b) = (&arguments.front, 1.0);
    if let Some(given) = flags.shear_speed {
        b = units
            .speed(given)
            .map_err(|cause| refuse("--shear-speed", given, cause))?;
        if !(b.is_normal() && b > 0.0) {
            return Err(Failure::bad_input(format_args!(
                "--shear-speed must be positive, not {given}"
            )));
        }
    }
    match (units.spell_speed(b), flags.shear_speed) {
        (Some(speed), Some(_)) => tell(
            "note",
            format_args!("the shear wave speed is understood as b = {speed}"),
        ),
        (Some(speed), None) => tell(
            "note",
            format_args!("no --shear-speed was given, so b = {speed}"),
        ),
        (None, _) => {}
    }
    if let Some(sweep) = &arguments.crack.speed {
        let given = sweep.quantity("--speed", REASON)?;
        if given.unit.is_some() && flags.shear_speed.is_none() {
            return Err(refuse(
                "--speed",
                given,
                "a speed with a unit needs --shear-speed".to_owned(),
            ));
        }
        let speed = units
            .speed(given)
            .map_err(|cause| refuse("--speed", given, cause))?;
        if given.unit.is_none() && 0.0 < speed && speed < 1.0 && b >= 10.0 {
            let (share, meant) = (speed / b, rounded(speed * b, 10));
            tell(
                "warning",
                format_args!(
                    "--speed is in the units of --shear-speed, so V = {share:.3e} b; for V = {given} b, give --speed {meant}"
                ),
            );
        } else if let Some(spelled) = units
            .spell_speed(speed)
            .filter(|_| flags.shear_speed.is_some())
        {
            tell(
                "note",
                format_args!(
                    "the crack speed is understood as V = {spelled} = {} b",
                    rounded(speed / b, 6)
                ),
            );
        }
        analysis = analysis.with_speed(speed);
    }
    if let Some(Widths(widths)) = flags.smooth {
        let width = |given, dimension| {
            units
                .convert(given, dimension)
                .map_err(|cause| refuse("--smooth", given, cause))
        };
        analysis = analysis.with_smoothing(match widths {
            Some([z, t]) => {
                Smoothing::Widths(width(z, Dimension::Length)?, width(t, Dimension::Time)?)
            }
            None => Smoothing::Auto,
        });
    }
    Ok((analysis.with_shear_speed(b), b))
}

fn tell_speed(front: &MeasuredFront, b: f64, units: &Units, may_be_arrivals: bool) {
    let (speed, share) = (front.speed(), rounded(front.speed() / b, 10));
    let spelled = match units.spell_speed(speed) {
        Some(spelled) => format!(", which is {spelled}"),
        None if b != 1.0 => format!(", which is {} in the data's units", rounded(speed, 10)),
        None => String::new(),
    };
    let doubt = if may_be_arrivals {
        " (arrival times need --arrival)"
    } else {
        ""
    };
    tell(
        "note",
        format_args!(
            "no --speed was given, so the values are taken as absolute positions{doubt}; fitted V = {share} b{spelled}"
        ),
    );
}

fn refusal(error: &TraceError, source: &Source, has_shear_speed: bool) -> Failure {
    const GIVE_SPEED: &str = "; if they are the perturbation f, give --speed V";
    let remedy = match error {
        TraceError::GivenSpeed(error) if !has_shear_speed => return error.clone().into(),
        TraceError::GivenSpeed(_) => {
            return Failure::bad_input(format_args!("{error}; V is --speed over --shear-speed"));
        }
        TraceError::Gap { .. } => SMOOTH,
        TraceError::NoAdvance => GIVE_SPEED,
        TraceError::FittedSpeed(speed, _) if *speed < 0.0 => GIVE_SPEED,
        TraceError::FittedSpeed(..) => {
            "; if they are in laboratory units, check or give --shear-speed, and if they are arrival times, use --arrival"
        }
        TraceError::History(crate::front::HistoryError::OneTime) => "; give --speed V",
        _ => "",
    };
    FileError::new(&source.name, format_args!("{error}{remedy}")).into()
}

fn remedy(warning: &TraceWarning, arguments: &Arguments) -> String {
    let remedy = match warning {
        TraceWarning::Noisy(_) => SMOOTH,
        TraceWarning::Slow(_) => match arguments.front.shear_speed {
            Some(Quantity { value, unit: None }) => {
                return format!(
                    "; a bare --shear-speed is in the data's units, so for metres a second write {}m/s",
                    Shortest(value)
                );
            }
            _ => {
                "; check --shear-speed and the data's units, and if the values are the perturbation f, give --speed V"
            }
        },
        TraceWarning::Front(fault, _) => match fault {
            HistoryWarning::EndsDoNotMeet => "; try --boundary open, or --boundary mirror",
            HistoryWarning::Kinked => "; try --boundary open",
            HistoryWarning::EndRepeated => "; remove the last position",
            HistoryWarning::Unsteady { .. } if arguments.crack.speed.is_some() => {
                "; if the values are absolute positions, leave out --speed"
            }
            _ => "",
        },
    };
    remedy.to_owned()
}

fn write(
    front: &MeasuredFront,
    traces: &Traces,
    order: usize,
    with_front: bool,
    writer: &mut TableWriter<'_>,
) -> Result<(), Failure> {
    let (rate, z) = (front.rate(), traces.z());
    let more = with_front.then(|| [front.front(), front.normal_speed()]);
    let mut columns = vec![rate.dg1()];
    columns.extend((order == 2).then(|| rate.dg2()));
    columns.extend([rate.h1(), rate.h2()].into_iter().chain(front.g_error()));
    columns.extend(more.iter().flatten().map(Vec::as_slice));
    let bar = progress::bar("times written", traces.t().len() as u64);
    let mut row = Vec::new();
    for (time, &t) in traces.t().iter().enumerate() {
        bar.suspend(|| {
            for (index, &z) in (time * z.len()..).zip(z) {
                row.clear();
                row.extend([z, t, rate.g_at(index, order)]);
                row.extend(columns.iter().map(|column| column[index]));
                writer.row(&row)?;
            }
            writer.flush()
        })?;
        bar.inc(1);
    }
    Ok(())
}
