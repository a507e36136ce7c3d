//! `crackfront simulate`: a front moves through a toughness map.

mod checkpoints;
mod map;

use std::io::Write;
use std::path::PathBuf;
use std::time::Instant;

use super::crack::CrackArguments;
use super::exit::{Exit, Failure, tell};
use super::plot::PlotArgument;
use super::progress;
use super::sweep::number;
use crate::front::{FrameWriter, MotionError, Schedule, Simulation};

/// Move a front through a toughness map, and print z,t,f
///
/// The front starts straight at x = 0 at the speed V, and is at x = Vt + f. It is periodic in z.
/// If the run blows up, the frames so far are kept and the exit status is 3.
#[derive(clap::Args)]
#[command(
    after_help = "Example: crackfront simulate --model mode1 --speed 0.4 --toughness asperity --out front.csv --plot front.svg",
    mut_arg("plot", |plot| plot.help("Also draws the front's speed over z and t"))
)]
pub(super) struct Arguments {
    #[command(flatten)]
    crack: CrackArguments,

    /// The time that the run lasts [built-in default: 0.6 periods of the map]
    #[arg(long, value_name = "T", value_parser = positive, allow_hyphen_values = true)]
    duration: Option<f64>,

    /// The time between printed frames [built-in default: dz]
    #[arg(long, value_name = "DT", value_parser = positive, allow_hyphen_values = true)]
    every: Option<f64>,

    /// The order of the expansion: 1 or 2
    #[arg(
        long,
        value_name = "N",
        default_value = "2",
        allow_hyphen_values = true
    )]
    order: usize,

    /// The time step, which is shortened to divide --every [default: at most dz/5]
    #[arg(long, value_parser = positive, allow_hyphen_values = true)]
    dt: Option<f64>,

    /// Solves the bare equation. By default mode1 damps the shortest waves of a strongly disturbed front
    #[arg(long)]
    no_damping: bool,

    /// Writes to a file: CSV, or if it is named .npy a matrix with one row per frame
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    #[command(flatten)]
    plot: PlotArgument,

    #[command(flatten)]
    map: map::MapArguments,

    #[command(flatten)]
    checkpoints: checkpoints::CheckpointArguments,
}

fn positive(text: &str) -> Result<f64, String> {
    let value = number(text)?;
    let checked = Some(value).filter(|value| value.is_normal() && *value > 0.0);
    checked.ok_or_else(|| "it must be positive".to_owned())
}

fn required(value: Option<f64>, flag: &str) -> Result<f64, Failure> {
    let missing = format!("{flag} is missing: a map from a file needs it");
    value.ok_or_else(|| Failure::bad_input(missing))
}

impl From<MotionError> for Failure {
    fn from(error: MotionError) -> Self {
        match error {
            MotionError::Kernel(error) => error.into(),
            MotionError::BlowUp { .. } => {
                Self::not_converged(format_args!("{error}; the frames before that are kept"))
            }
            _ => Self::bad_input(error),
        }
    }
}

impl Arguments {
    fn schedule(&self, duration: f64, every: f64) -> Schedule {
        let schedule = Schedule::new(duration, every).with_order(self.order);
        let schedule = self.dt.map_or(schedule, |dt| schedule.with_step(dt));
        match self.no_damping {
            true => schedule.without_damping(),
            false => schedule,
        }
    }
}

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Result<Exit, Failure> {
    let crack = arguments.crack.crack("with simulate")?;
    let (map, checkpoints) = (&arguments.map, &arguments.checkpoints);
    super::paths::require_distinct(&[
        (
            "--toughness",
            Some(&*map.toughness).filter(|it| it.exists()),
        ),
        ("--out", arguments.out.as_deref()),
        ("the checkpoint", checkpoints.path()),
        ("--plot", arguments.plot.path()),
    ])?;
    let plot = arguments.plot.open()?;
    let simulation = if let Some(pattern) = map.pattern() {
        let usual = 0.6 * pattern.points as f64 * pattern.dz;
        let duration = arguments.duration.unwrap_or(usual);
        let every = arguments.every.unwrap_or(pattern.dz.min(duration));
        pattern.start(&crack, arguments.schedule(duration, every))?
    } else {
        let map = map.read()?;
        let duration = required(arguments.duration, "--duration")?;
        let every = required(arguments.every, "--every")?;
        Simulation::new(&crack, map, arguments.schedule(duration, every))?
    };
    let mut output = FrameWriter::open(arguments.out.as_deref(), out, &simulation)?;
    let mut simulation = checkpoints.resumed(simulation)?;

    let bar = progress::bar("steps", simulation.steps() as u64);
    bar.set_position(simulation.steps_done() as u64);
    bar.reset_eta();
    let (mut told, mut saved) = (0, Instant::now());
    let ending = loop {
        let outcome = simulation.step();
        for warning in &simulation.warnings()[told..] {
            bar.suspend(|| tell("warning", warning));
            told += 1;
        }
        if outcome != Ok(true) {
            break outcome;
        }
        bar.inc(1);
        checkpoints.save_if_due(&simulation, &mut saved);
        if output.is_behind(&simulation) {
            bar.suspend(|| output.catch_up(&simulation))?;
        }
    };
    drop(bar);
    output.finish(&simulation)?;
    if let Some(plot) = plot {
        plot.save(&[simulation.speed_map()])?;
    }
    Ok(ending.map(|_| Exit::Success)?)
}
