//! `--checkpoint` and `--resume`.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::positive;
use crate::cli::exit::{Failure, tell};
use crate::front::{CheckpointError, Simulation};
use crate::table::{AtomicFile, FileError, Shortest};

#[derive(clap::Args)]
#[command(next_help_heading = "Long runs")]
pub(super) struct CheckpointArguments {
    /// Saves the run to this file from time to time, and at its end
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,

    /// The seconds of computing between checkpoints
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = positive)]
    checkpoint_every: f64,

    /// Continues from a checkpoint of the same command. Without FILE, from --checkpoint if that exists yet
    #[arg(long, value_name = "FILE")]
    resume: Option<Option<PathBuf>>,
}

/// Saves a run whenever that is due.
pub(super) struct Checkpoints<'a> {
    path: Option<&'a Path>,
    interval: f64,
    last: Instant,
}

impl CheckpointArguments {
    /// Where checkpoints go.
    pub(super) fn path(&self) -> Option<&Path> {
        let resumed = self.resume.as_ref().and_then(Option::as_deref);
        self.checkpoint.as_deref().or(resumed)
    }

    /// The run as it was saved, if `--resume` asks for that.
    pub(super) fn resumed(&self, simulation: Simulation) -> Result<Simulation, Failure> {
        let path = match (&self.resume, &self.checkpoint) {
            (None, Some(path))
                if path
                    .metadata()
                    .is_ok_and(|file| file.is_file() && file.len() > 0) =>
            {
                return Err(Failure::bad_input(format_args!(
                    "{} exists: add --resume to continue from it, or delete it to start again",
                    path.display()
                )));
            }
            (None, _) => return Ok(simulation),
            (Some(Some(path)), _) => path,
            (Some(None), Some(path)) if path.exists() => path,
            (Some(None), Some(path)) => {
                tell(
                    "note",
                    format_args!(
                        "{} does not exist yet, so the run starts at t = 0",
                        path.display()
                    ),
                );
                return Ok(simulation);
            }
            (Some(None), None) => {
                return Err(Failure::bad_input(
                    "--resume needs a file of its own, or --checkpoint FILE",
                ));
            }
        };
        let simulation = File::open(path)
            .map_err(CheckpointError::Io)
            .and_then(|file| simulation.resume(BufReader::new(file)))
            .map_err(|error| Failure::bad_input(FileError::new(path, error)))?;
        tell(
            "note",
            format_args!("resuming at t = {}", Shortest(simulation.time())),
        );
        Ok(simulation)
    }

    /// Finds a bad path now, before the work.
    pub(super) fn start(&self) -> Result<Checkpoints<'_>, Failure> {
        self.path()
            .map(AtomicFile::create)
            .transpose()
            .map_err(Failure::bad_input)?;
        Ok(Checkpoints {
            path: self.path(),
            interval: self.checkpoint_every,
            last: Instant::now(),
        })
    }
}

impl Checkpoints<'_> {
    /// A checkpoint that cannot be written is no reason to lose the run, so it is only a warning.
    pub(super) fn save_if_due(&mut self, simulation: &Simulation) {
        let is_last = simulation.steps_done() == simulation.steps();
        let is_due = |_: &&Path| is_last || self.last.elapsed().as_secs_f64() >= self.interval;
        let Some(path) = self.path.filter(is_due) else {
            return;
        };
        let save = || {
            let mut file = AtomicFile::create(path)?;
            simulation
                .save(&mut file)
                .map_err(|error| FileError::new(path, error))?;
            file.finish()
        };
        if let Err(error) = save() {
            tell(
                "warning",
                format_args!(
                    "no checkpoint was saved at t = {}: {error}",
                    Shortest(simulation.time())
                ),
            );
        }
        self.last = Instant::now();
    }
}
