//! The commands that describe the others: `completions` and `man`.

use std::fs;
use std::path::PathBuf;

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::output::to_stdout;
use super::{Cli, Error, Status};

#[derive(Args, Debug)]
pub(super) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(super) fn run(&self) -> Result<Status, Error> {
        // The generator panics if it cannot write, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "shapeproof", &mut script);
        to_stdout(|out| out.write_all(&script)).map(|()| Status::Yes)
    }
}

#[derive(Args, Debug)]
pub(super) struct Man {
    /// Write shapeproof.1 and a page for each command into this directory
    #[arg(short, long, value_name = "DIRECTORY")]
    output: Option<PathBuf>,
}

impl Man {
    pub(super) fn run(&self) -> Result<Status, Error> {
        let command = Cli::command().disable_help_subcommand(true);
        match &self.output {
            Some(directory) => fs::create_dir_all(directory)
                .and_then(|()| clap_mangen::generate_to(command, directory))
                .map_err(Error::writing(directory))?,
            None => to_stdout(|out| clap_mangen::Man::new(command).render(out))?,
        }
        Ok(Status::Yes)
    }
}
