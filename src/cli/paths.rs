//! Keeps a command from writing over its own input, or one output over another.

use std::path::{Path, PathBuf};

use super::exit::Failure;

/// The file that a path leads to, whether or not it exists yet.
fn identity(path: &Path) -> Option<PathBuf> {
    let absolute = std::path::absolute(path).ok()?;
    let (folder, name) = absolute.parent().zip(absolute.file_name())?;
    let in_real_folder = || Some(folder.canonicalize().ok()?.join(name));
    absolute.canonicalize().ok().or_else(in_real_folder)
}

/// Refuses two flags that name one file.
pub(super) fn require_distinct(files: &[(&str, Option<&Path>)]) -> Result<(), Failure> {
    let given: Vec<(&str, PathBuf)> = files
        .iter()
        .filter_map(|(flag, path)| Some((*flag, identity((*path)?)?)))
        .collect();
    for (index, (flag, file)) in given.iter().enumerate() {
        if let Some((other, _)) = given[..index].iter().find(|(_, earlier)| earlier == file) {
            return Err(Failure::bad_input(format_args!(
                "{other} and {flag} must be different files, but both are {}",
                file.display()
            )));
        }
    }
    Ok(())
}
