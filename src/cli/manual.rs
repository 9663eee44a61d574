//! The commands that describe the others: `completions` and `man`.

use std::fs;
use std::path::PathBuf;

use clap::Args;
use clap_complete::Shell;

use super::output::{to_file, to_stdout};
use super::{CliError, ExitStatus, parser};

#[derive(Args, Debug)]
pub(super) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(super) fn run(&self) -> Result<ExitStatus, CliError> {
        // The generator panics if it cannot write, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut parser(), "shapeproof", &mut script);
        to_stdout(|out| out.write_all(&script)).map(|()| ExitStatus::Yes)
    }
}

#[derive(Args, Debug)]
pub(super) struct Man {
    /// Write shapeproof.1 and a page for each command into this directory
    #[arg(short, long, value_name = "DIRECTORY")]
    output: Option<PathBuf>,
}

impl Man {
    pub(super) fn run(&self) -> Result<ExitStatus, CliError> {
        let mut main = parser().disable_help_subcommand(true);
        main.build();
        let page = |command: &clap::Command| {
            let source = concat!("shapeproof ", env!("CARGO_PKG_VERSION"));
            clap_mangen::Man::new(command.clone()).source(source)
        };
        let Some(directory) = &self.output else {
            return to_stdout(|out| page(&main).render(out)).map(|()| ExitStatus::Yes);
        };
        fs::create_dir_all(directory).map_err(CliError::writing(directory))?;
        for page in main.get_subcommands().chain([&main]).map(page) {
            to_file(&directory.join(page.get_filename()), |out| page.render(out))?;
        }
        Ok(ExitStatus::Yes)
    }
}
