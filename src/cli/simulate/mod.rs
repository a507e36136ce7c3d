//! `crackfront simulate`: a front moves through a toughness map.

mod checkpoints;
mod map;
mod summary;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::crack::CrackArguments;
use super::exit::{Exit, Failure, tell};
use super::interrupt::Hold;
use super::plot::PlotArgument;
use super::progress;
use super::sweep::number;
use crate::front::{FrameWriter, MotionError, MotionLaw, Schedule, Simulation};

/// Move a front through a toughness map, and print z,t,f
///
/// The front starts straight at x = 0 at the speed V, and is at x = Vt + f. It is periodic in z.
/// If the run blows up, the frames so far are kept and the exit status is 3.
/// Ctrl-C saves a run that writes to a file, and says how to resume it.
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

    /// The law of motion [default: intensity, or that of a resumed checkpoint]
    #[arg(long, value_enum)]
    law: Option<MotionLaw>,

    /// Multiplies the toughness by 1 + PSI (normal speed - V). About 1 lets mode1 converge in a rough map
    #[arg(long, value_name = "PSI", default_value = "0", value_parser = number, allow_hyphen_values = true)]
    rate_dependence: f64,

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

    /// Solves the bare equation. By default mode1 damps the shortest waves that --rate-dependence cannot hold
    #[arg(long)]
    no_damping: bool,

    /// Writes to a file: CSV, or if it is named .npy a matrix with one row per frame
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Prints the mean speed, effective toughness, roughness and structure factor in place of the
    /// frames, or writes them to a file. --plot then draws them too
    #[arg(long, value_name = "FILE.json")]
    summary: Option<Option<PathBuf>>,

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
        let schedule = schedule.with_rate_dependence(self.rate_dependence);
        let schedule = self.law.map_or(schedule, |law| schedule.with_law(law));
        let schedule = self.dt.map_or(schedule, |dt| schedule.with_step(dt));
        match self.no_damping {
            true => schedule.without_damping(),
            false => schedule,
        }
    }

    fn start(&self) -> Result<Simulation, Failure> {
        let crack = self.crack.crack("with simulate")?;
        if let Some(pattern) = self.map.pattern() {
            let usual = 0.6 * pattern.points as f64 * pattern.dz;
            let duration = self.duration.unwrap_or(usual);
            let every = self.every.unwrap_or(pattern.dz.min(duration));
            return Ok(pattern.start(&crack, self.schedule(duration, every))?);
        }
        let map = self.map.read()?;
        let duration = required(self.duration, "--duration")?;
        let schedule = self.schedule(duration, required(self.every, "--every")?);
        Ok(Simulation::new(&crack, map, schedule)?)
    }
}

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Result<Exit, Failure> {
    let (map, checkpoints) = (&arguments.map, &arguments.checkpoints);
    let summary_path = arguments.summary.as_ref().and_then(Option::as_deref);
    let files = [
        (
            "--toughness",
            Some(&*map.toughness).filter(|it| it.exists() || *it == "-"),
        ),
        ("--out", arguments.out.as_deref()),
        ("--plot", arguments.plot.path()),
        ("--summary", summary_path),
        ("the checkpoint", checkpoints.path()),
    ];
    super::paths::require_distinct(&files)?;
    super::paths::require_distinct(&[
        files[1],
        files[2],
        files[3],
        ("--resume", checkpoints.source()),
    ])?;
    let plot = arguments.plot.open()?;
    let summary_file = summary_path.map(summary::open).transpose()?;
    let simulation = arguments.start()?;
    let (prints_summary, mut nowhere) = (arguments.summary == Some(None), std::io::sink());
    let stream: &mut dyn Write = if prints_summary { &mut nowhere } else { out };
    let mut output = FrameWriter::open(arguments.out.as_deref(), stream, &simulation)?;
    let mut simulation = checkpoints.resumed(simulation)?;

    // A run that only prints its frames has nothing to lose, and should stop when its reader does.
    let has_file = files[1..].iter().any(|(_, path)| path.is_some());
    let hold = (has_file || prints_summary || Path::new("/dev/stdout").is_file()).then(Hold::new);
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
        if outcome != Ok(true) || hold.as_ref().is_some_and(Hold::is_interrupted) {
            break outcome;
        }
        bar.inc(1);
        checkpoints.save_if_due(&simulation, &mut saved);
        if output.is_behind(&simulation) {
            bar.suspend(|| output.catch_up(&simulation))?;
        }
    };
    drop(bar);
    if ending == Ok(true) {
        match checkpoints.interrupted(&simulation, arguments.out.as_deref()) {
            Ok(saved) => return Err(saved),
            Err(unsaved) => drop(unsaved.report()),
        }
    }
    output.finish(&simulation)?;
    let summary = simulation.summary();
    if let Some(remedy) = summary.as_ref().and_then(|summary| summary.recentring) {
        summary::recommend(remedy, map.scale);
    }
    let summary = summary.filter(|_| arguments.summary.is_some());
    if let Some(plot) = plot {
        let mut panels = vec![simulation.speed_map()];
        panels.extend(
            summary
                .iter()
                .flat_map(|summary| simulation.summary_panels(summary)),
        );
        plot.save(&panels)?;
    }
    match (summary, summary_file) {
        (Some(summary), Some(file)) => summary::save(file, &summary, simulation.warnings())?,
        (Some(summary), None) => write!(out, "{summary}")?,
        (None, _) => {}
    }
    match ending? {
        true => Err(Failure::interrupted(
            "interrupted with no checkpoint; the frames so far are kept",
        )),
        false => Ok(Exit::Success),
    }
}
