//! `--summary`, and the remedy for a drift.

use std::io::Write;
use std::path::Path;

use crate::cli::exit::{Failure, tell};
use crate::front::{MotionWarning, Recentring, Summary};
use crate::table::AtomicFile;

pub(super) fn open(path: &Path) -> Result<AtomicFile, Failure> {
    let ending = path.extension();
    if ending.is_some_and(|ending| !ending.eq_ignore_ascii_case("json")) {
        return Err(Failure::bad_input(format_args!(
            "--summary {}: summaries are JSON, so give a name that ends in .json",
            path.display()
        )));
    }
    Ok(AtomicFile::create(path)?)
}

pub(super) fn save(
    mut file: AtomicFile,
    summary: &Summary,
    warnings: &[MotionWarning],
) -> Result<(), Failure> {
    let mut json = serde_json::json!(summary);
    json["warnings"] = warnings.iter().map(ToString::to_string).collect();
    writeln!(file, "{json:#}")?;
    Ok(file.finish()?)
}

/// Spells a remedy as flags, for a run that had `--scale scale`.
pub(super) fn recommend(remedy: Recentring, scale: f64) {
    let mut flags = format!(
        "--speed {:.5} --scale {:.5}",
        remedy.speed,
        scale * remedy.scale
    );
    if remedy.rate_dependence > 0.0 {
        flags += &format!(" --rate-dependence {:.5}", remedy.rate_dependence);
    }
    let note = "to expand the same problem about the mean speed of the run's second half, use";
    tell("note", format_args!("{note} {flags}"));
}
