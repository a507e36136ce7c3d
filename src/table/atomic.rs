//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use super::error::FileError;

/// The drafts that exist now. A signal runs no destructor, so they must be known by name.
fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    let mut drafts = DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
    drafts.retain(|draft| draft.exists());
    drafts
}

/// A buffered file that takes its name only at [`finish`](Self::finish).
///
/// Dropped before that, it leaves what was at the path untouched. Create it before a long run, so
/// that a bad path is found at once.
pub(crate) struct AtomicFile {
    path: PathBuf,
    writer: BufWriter<File>,
    /// The draft, and the file that it will replace. A pipe or a device is written directly.
    draft: Option<(TempPath, PathBuf)>,
}

impl AtomicFile {
    pub(crate) fn create(path: &Path) -> Result<Self, FileError> {
        Self::open(path).map_err(|error| unwritable(path, &error))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let (file, draft) = match fs::metadata(path) {
            Ok(existing) if !existing.is_file() => (File::options().write(true).open(path)?, None),
            existing => {
                let permissions = existing.ok().map(|existing| existing.permissions());
                if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
                    return Err(io::Error::other("it is read-only"));
                }
                // Through a symbolic link, it is the target that is replaced.
                let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
                let folder = target.parent().filter(|folder| folder.is_dir());
                let folder = folder.ok_or_else(|| io::Error::other("its folder does not exist"))?;
                let mut drafts = drafts();
                let (file, draft) = tempfile::Builder::new()
                    .prefix(".crackfront-")
                    .make_in(folder, |draft| File::create_new(draft))?
                    .into_parts();
                drafts.push(draft.to_path_buf());
                if let Some(permissions) = permissions {
                    file.set_permissions(permissions)?;
                }
                (file, Some((draft, target)))
            }
        };
        Ok(Self {
            path: path.to_owned(),
            writer: BufWriter::with_capacity(1 << 16, file),
            draft,
        })
    }

    pub(crate) fn is_any_pending() -> bool {
        !drafts().is_empty()
    }

    /// Deletes every draft, and lets no new one be made while `end` ends the process.
    pub(crate) fn discard_all(end: &dyn Fn()) {
        let drafts = drafts();
        drafts.iter().for_each(|draft| drop(fs::remove_file(draft)));
        end();
    }

    /// Puts the file in place.
    pub(crate) fn finish(mut self) -> Result<(), FileError> {
        let mut commit = || {
            self.writer.flush()?;
            if let Some((draft, target)) = self.draft.take() {
                self.writer.get_ref().sync_all()?;
                draft.persist(target)?;
            }
            Ok(())
        };
        commit().map_err(|error| unwritable(&self.path, &error))
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

fn unwritable(path: &Path, error: &io::Error) -> FileError {
    FileError::new(path, format_args!("cannot write it: {error}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write_atomically(path: &Path, text: &str) -> Result<(), FileError> {
        let mut file = AtomicFile::create(path)?;
        file.write_all(text.as_bytes()).unwrap();
        file.finish()
    }

    #[test]
    fn an_unfinished_file_leaves_the_old_one_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.csv");
        write_atomically(&path, "old").unwrap();
        let mut file = AtomicFile::create(&path).unwrap();
        file.write_all(b"new").unwrap();
        file.flush().unwrap();
        drop(file);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_bad_path_is_found_before_anything_is_written() {
        let folder = tempfile::tempdir().unwrap();
        let error = AtomicFile::create(&folder.path().join("absent/out.csv"))
            .err()
            .unwrap();
        assert!(error.to_string().contains("folder does not exist"));
        assert!(AtomicFile::create(folder.path()).is_err());
    }

    #[cfg(unix)]
    #[test]
    fn a_link_and_its_target_s_permissions_survive() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (target, link) = (folder.path().join("target"), folder.path().join("link"));
        fs::write(&target, "old").unwrap();
        fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&target, &link).unwrap();
        write_atomically(&link, "new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&target).unwrap(), "new");
        assert_eq!(
            target.metadata().unwrap().permissions().mode() & 0o777,
            0o640
        );
    }
}
