//! `--checkpoint` and `--resume`.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::positive;
use crate::cli::exit::{Failure, tell};
use crate::front::{CheckpointError, MotionLaw, Simulation};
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

impl CheckpointArguments {
    /// The file that `--resume` names.
    pub(super) fn source(&self) -> Option<&Path> {
        self.resume.as_ref()?.as_deref()
    }

    /// Where checkpoints go.
    pub(super) fn path(&self) -> Option<&Path> {
        self.checkpoint.as_deref().or(self.source())
    }

    /// The run as it was saved, if `--resume` asks for that.
    pub(super) fn resumed(&self, simulation: Simulation) -> Result<Simulation, Failure> {
        // A bad path is found now, before the work.
        self.path().map(AtomicFile::create).transpose()?;
        let is_filled = |path: &Path| path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0);
        let path = match (&self.resume, &self.checkpoint) {
            (None, Some(path)) if is_filled(path) => {
                return Err(Failure::bad_input(format_args!(
                    "{} exists: add --resume to continue from it, or delete it to start again",
                    path.display()
                )));
            }
            (None, _) => return Ok(simulation),
            (Some(Some(path)), _) => path,
            (Some(None), Some(path)) if path.exists() => path,
            (Some(None), Some(path)) => {
                let note = "does not exist yet, so the run starts at t = 0";
                tell("note", format_args!("{} {note}", path.display()));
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
            .map_err(|error| FileError::new(path, error))?;
        let time = Shortest(simulation.time());
        tell("note", format_args!("resuming at t = {time}"));
        if simulation.law() == MotionLaw::Paper {
            tell("note", "the run keeps its checkpoint's law, --law paper");
        }
        Ok(simulation)
    }

    /// Saves an interrupted run, and says how to go on. If no file was named, it takes a free name.
    pub(super) fn interrupted(
        &self,
        simulation: &Simulation,
        out: Option<&Path>,
    ) -> Result<Failure, Failure> {
        let beside = out.filter(|out| out.is_file() || !out.exists());
        let stem = beside.unwrap_or(Path::new("crackfront"));
        let mut path = stem.with_added_extension("checkpoint");
        for number in 2.. {
            if path.symlink_metadata().is_err() {
                break;
            }
            path = stem.with_added_extension(format!("{number}.checkpoint"));
        }
        let path = self.path().map_or(path, Path::to_owned);
        simulation.save_as(&path)?;
        let how = match (&self.resume, &self.checkpoint) {
            (None, None) => format!("with --resume {path:?}"),
            (None, Some(_)) => "with --resume".to_owned(),
            (Some(Some(older)), _) if *older != path => format!("with --resume {path:?}"),
            (Some(_), _) => "again".to_owned(),
        };
        Ok(Failure::interrupted(format_args!(
            "interrupted at t = {}, and saved in {}; to resume, run the same command {how}",
            Shortest(simulation.time()),
            path.display()
        )))
    }

    /// A checkpoint that cannot be written is no reason to lose the run, so it is only a warning.
    pub(super) fn save_if_due(&self, simulation: &Simulation, last: &mut Instant) {
        let is_last = simulation.steps_done() == simulation.steps();
        let is_due = |_: &&Path| is_last || last.elapsed().as_secs_f64() >= self.checkpoint_every;
        if let Some(path) = self.path().filter(is_due) {
            if let Err(error) = simulation.save_as(path) {
                let time = Shortest(simulation.time());
                let warning = format!("no checkpoint was saved at t = {time}: {error}");
                tell("warning", warning);
            }
            *last = Instant::now();
        }
    }
}
