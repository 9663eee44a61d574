//! The files that a run writes. None of them may be an input, and no two may be the same.

use std::path::{self, Path};

use super::{CliError, Command};

pub(super) struct WrittenFile<'a> {
    flag: &'static str,
    path: &'a Path,
}

impl<'a> WrittenFile<'a> {
    /// The file that a flag names, if it was given.
    pub(super) fn of(flag: &'static str, path: Option<&'a Path>) -> Vec<Self> {
        Vec::from_iter(path.map(|path| Self { flag, path }))
    }

    fn all(command: &'a dyn Command) -> Vec<Self> {
        let output = Self::of("--output", command.options().file());
        command.writes().into_iter().chain(output).collect()
    }

    /// A device or a pipe loses nothing by being written to, so it counts as no file.
    fn is_at(&self, other: &Path) -> bool {
        self.path.is_file() && self.path.canonicalize().ok() == other.canonicalize().ok()
    }

    fn will_be_at(&self, other: &Path) -> bool {
        match (self.path.exists(), path::absolute(self.path), path::absolute(other)) {
            (false, Ok(own), Ok(other)) => own == other,
            _ => self.is_at(other),
        }
    }
}

/// Refuses flags that would write over each other, or that name standard output.
pub(super) fn check(command: &dyn Command) -> Result<(), CliError> {
    let files = WrittenFile::all(command);
    for (at, file) in files.iter().enumerate() {
        let flag = file.flag;
        if file.path == Path::new("-") {
            return Err(CliError::Usage(format!("{flag} needs the name of a file")));
        }
        if let Some(other) = files[at + 1..].iter().find(|other| file.will_be_at(other.path)) {
            return Err(CliError::Usage(format!("{flag} and {} name the same file", other.flag)));
        }
    }
    Ok(())
}

/// Refuses an input that the command would write over.
pub(super) fn spare(command: &dyn Command, input: &Path) -> Result<(), CliError> {
    let Some(file) = WrittenFile::all(command).into_iter().find(|it| it.is_at(input)) else {
        return Ok(());
    };
    Err(CliError::Usage(format!("{} would overwrite the input {}", file.flag, input.display())))
}
