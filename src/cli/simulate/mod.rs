//! `crackfront simulate`: a front moves through a toughness map.

mod checkpoints;
mod map;
mod output;

use std::io::Write;
use std::path::PathBuf;

use super::crack::CrackArguments;
use super::exit::{Exit, Failure, tell};
use super::plot::PlotArgument;
use super::progress;
use super::sweep::number;
use crate::front::{MotionError, Schedule, Simulation};
use crate::table::{Axis, Shortest};
use checkpoints::Checkpoints;
use map::Source;
use output::Output;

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
        default_value_t = 2,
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
    let is_positive = value.is_normal() && value > 0.0;
    is_positive
        .then_some(value)
        .ok_or_else(|| "it must be positive".to_owned())
}

fn required(value: Option<f64>, flag: &str) -> Result<f64, Failure> {
    value.ok_or_else(|| {
        Failure::bad_input(format_args!(
            "{flag} is missing: a map from a file needs it"
        ))
    })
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

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Result<Exit, Failure> {
    let crack = arguments.crack.crack("with simulate")?;
    super::paths::require_distinct(&[
        (
            "--toughness",
            Some(arguments.map.toughness.as_path()).filter(|path| path.exists()),
        ),
        ("--out", arguments.out.as_deref()),
        ("the checkpoint", arguments.checkpoints.path()),
        ("--plot", arguments.plot.path()),
    ])?;
    let (source, points, dz) = arguments.map.source()?;
    let default = |value: f64| matches!(source, Source::BuiltIn(_)).then_some(value);
    let duration = required(
        arguments.duration.or(default(0.6 * points as f64 * dz)),
        "--duration",
    )?;
    let every = required(arguments.every.or(default(dz.min(duration))), "--every")?;
    let mut schedule = Schedule::new(duration, every).with_order(arguments.order);
    if let Some(dt) = arguments.dt {
        schedule = schedule.with_step(dt);
    }
    if arguments.no_damping {
        schedule = schedule.without_damping();
    }
    let [stride, steps] = schedule.steps(&crack, points, dz)?;

    let mut checkpoints = arguments.checkpoints.start()?;
    let plot = arguments.plot.open()?;
    let map = source.into_map(duration * crack.medium().slowest_speed())?;
    let z = Axis::from_zero(dz, points);
    let mut output = Output::open(arguments.out.as_deref(), out, &z, steps / stride + 1)?;
    let mut simulation = arguments
        .checkpoints
        .resumed(Simulation::new(&crack, map, schedule)?)?;
    let default_step = Schedule::default_step(&crack, dz);
    if points > 1 && simulation.dt() > 1.5 * default_step {
        tell(
            "warning",
            format_args!(
                "the time step {} is well above the default of {default_step:.3e}, so the run may be inaccurate or unstable",
                Shortest(simulation.dt())
            ),
        );
    }

    let ending = advance(&mut simulation, &mut output, &mut checkpoints)?;
    output.finish(&simulation)?;
    if let Some(plot) = plot {
        plot.save(&[output::speed_map(&simulation, &crack, &z, every)])?;
    }
    ending?;
    Ok(Exit::Success)
}

/// Steps to the end, or to a blow-up, which is the inner error.
fn advance(
    simulation: &mut Simulation,
    output: &mut Output<'_>,
    checkpoints: &mut Checkpoints<'_>,
) -> Result<Result<(), MotionError>, Failure> {
    let bar = progress::bar("steps", simulation.steps() as u64);
    bar.set_position(simulation.steps_done() as u64);
    bar.reset_eta();
    let mut told = 0;
    loop {
        let outcome = simulation.step();
        for warning in &simulation.warnings()[told..] {
            bar.suspend(|| tell("warning", warning));
            told += 1;
        }
        if outcome != Ok(true) {
            return Ok(outcome.map(drop));
        }
        bar.inc(1);
        checkpoints.save_if_due(simulation);
        if output.is_behind(simulation) {
            bar.suspend(|| output.catch_up(simulation))?;
        }
    }
}
