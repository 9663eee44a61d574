//! Writing a file whole or not at all: into a draft beside it, which then takes its name.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, ThreadId};

use super::{Writing, buffered};

const MAX_LINKS: usize = 40;

/// The only thread that may still write. It is locked while a file is half written.
static LAST_WRITER: Mutex<Option<ThreadId>> = Mutex::new(None);

/// Waits for the file that is being written, and lets no other thread begin one. The process can
/// then end when this thread is done, and leave no draft behind.
pub fn reserve_for_this_thread() {
    *LAST_WRITER.lock().unwrap_or_else(PoisonError::into_inner) = Some(thread::current().id());
}

pub fn write(path: &Path, write: impl Writing) -> io::Result<()> {
    let Some(path) = regular_file(path) else {
        // `/dev/stdout` may be a log that has lines already.
        return buffered(File::options().append(true).open(path)?, write);
    };
    let last_writer = LAST_WRITER.lock().unwrap_or_else(PoisonError::into_inner);
    if last_writer.is_some_and(|thread| thread != thread::current().id()) {
        return Err(io::Error::other("the run has ended"));
    }
    // Renaming would also replace a file that the user may not write.
    let old = match File::options().write(true).open(&path) {
        Ok(old) => Some(old.metadata()?),
        Err(cause) if cause.kind() == ErrorKind::NotFound => None,
        Err(cause) => return Err(cause),
    };
    let (draft, file) = match TemporaryFile::beside(&path, old.as_ref()) {
        Ok(draft) => draft,
        Err(cause) if old.is_some() && is_refusal(&cause) => {
            let mut bytes = Vec::new();
            write(&mut bytes)?;
            return overwrite(&path, &bytes);
        }
        Err(cause) => return Err(cause),
    };
    buffered(&file, write)?;
    file.sync_all()?;
    drop(file);
    match fs::rename(&draft.0, &path) {
        Err(cause) if old.is_some() && is_refusal(&cause) => overwrite(&path, &fs::read(&draft.0)?),
        outcome => outcome,
    }
}

/// Where the links of a path end, unless that is a pipe, a device or an open descriptor.
fn regular_file(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if path.starts_with("/proc") || path.starts_with("/dev/fd") {
            return None;
        }
        match fs::read_link(&path) {
            Ok(target) => path = path.parent()?.join(target),
            Err(_) => return fs::metadata(&path).map_or(true, |it| it.is_file()).then_some(path),
        }
    }
    None
}

/// Whether a file cannot be replaced, though it may be written: its directory is read-only, it is
/// mounted, or a new file could not be all that it is.
fn is_refusal(cause: &io::Error) -> bool {
    use ErrorKind::{PermissionDenied, ReadOnlyFilesystem, ResourceBusy, Unsupported};
    matches!(cause.kind(), PermissionDenied | ReadOnlyFilesystem | ResourceBusy | Unsupported)
}

/// Writes over a file, and puts the old bytes back if that fails. They keep their room until then.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::read(path)?;
    let mut file = File::options().write(true).open(path)?;
    let mut fill = |bytes: &[u8]| {
        file.rewind()?;
        file.write_all(bytes)?;
        file.set_len(bytes.len() as u64)
    };
    fill(bytes).inspect_err(|_| drop(fill(&old)))
}

/// A temporary file, which is removed unless it has been renamed.
struct TemporaryFile(PathBuf);

impl TemporaryFile {
    fn beside(path: &Path, old: Option<&Metadata>) -> io::Result<(Self, File)> {
        let mut attempt = 0;
        let (draft, file) = loop {
            let name = format!(".shapeproof-{}-{attempt}.tmp", std::process::id());
            let path = path.with_file_name(name);
            match File::create_new(&path) {
                Err(cause) if cause.kind() == ErrorKind::AlreadyExists => attempt += 1,
                file => break file.map(|file| (Self(path), file))?,
            }
        };
        if let Some(old) = old {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                if old.nlink() > 1 {
                    return Err(ErrorKind::Unsupported.into());
                }
                fchown(&file, Some(old.uid()), Some(old.gid())).or(Err(ErrorKind::Unsupported))?;
            }
            file.set_permissions(old.permissions())?;
        }
        Ok((draft, file))
    }
}

impl Drop for TemporaryFile {
    fn drop(&mut self) {
        fs::remove_file(&self.0).ok();
    }
}
