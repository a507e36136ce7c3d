//! Keeps a command from writing over its own input, or one output over another.

use std::path::{Path, PathBuf};

use super::exit::Failure;

/// The file that a path leads to, whether or not it exists yet. A pipe or a device has none to lose.
fn identity(path: &Path) -> Option<PathBuf> {
    let redirected = (path == "-").then_some(Path::new("/dev/stdin"));
    let path = redirected.unwrap_or(path);
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return None;
    }
    let absolute = std::path::absolute(path).ok()?;
    let (folder, name) = absolute.parent().zip(absolute.file_name())?;
    let in_real_folder = || Some(folder.canonicalize().ok()?.join(name));
    absolute.canonicalize().ok().or_else(in_real_folder)
}

/// Refuses two flags that name one file.
pub(super) fn require_distinct(files: &[(&str, Option<&Path>)]) -> Result<(), Failure> {
    let mut seen = std::collections::HashMap::new();
    for (flag, path) in files {
        if let Some(file) = path.and_then(identity)
            && let Some(other) = seen.insert(file.clone(), flag)
            && other != flag
        {
            return Err(Failure::bad_input(format_args!(
                "{other} and {flag} must be different files, but both are {}",
                file.display()
            )));
        }
    }
    Ok(())
}
