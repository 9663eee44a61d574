//! A temporary directory to run the command in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_shapeproof");

/// On one line, so that the lines of a case are easy to count.
const PREFIXES: &str = "\
PREFIX ex: <http://example.org/> PREFIX sh: <http://www.w3.org/ns/shacl#> \
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> \
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> \
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>\n";

pub struct Sandbox(TempDir);

/// How a run ended.
#[derive(Debug, PartialEq, Eq)]
pub struct Ended {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    /// With the files of `docs/examples`.
    pub fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        for file in files_in("docs/examples") {
            fs::copy(&file, sandbox.path().join(file.file_name().unwrap())).unwrap();
        }
        sandbox
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Adds a file of Turtle, which may use the usual prefixes and `ex:`.
    pub fn turtle(self, name: &str, text: &str) -> Self {
        self.file(name, format!("{PREFIXES}{text}"))
    }

    pub fn file(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        let file = self.path().join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, contents).unwrap();
        self
    }

    /// Makes the files so far the `HEAD` of a repository.
    pub fn committed(self) -> Self {
        let commit = "-c user.name=test -c user.email=test@example.org -c commit.gpgsign=false \
                      commit --quiet --message=files";
        for arguments in ["init --quiet", "add --all", commit] {
            let mut git = Command::new("git");
            git.current_dir(self.path()).args(arguments.split_whitespace());
            assert!(git.status().unwrap().success(), "git {arguments}");
        }
        self
    }

    pub fn read(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.path().join(name)).ok()
    }

    pub fn run(&self, arguments: &str) -> Ended {
        run_in(self.path(), arguments)
    }
}

/// With the documents `a.ttl` and `b.ttl`.
pub fn pair(a: &str, b: &str) -> Sandbox {
    Sandbox::new().turtle("a.ttl", a).turtle("b.ttl", b)
}

/// The words may be on either stream.
#[track_caller]
pub fn assert_says(ended: &Ended, code: i32, words: &str) {
    let says = ended.stdout.contains(words) || ended.stderr.contains(words);
    assert!(ended.code == code && says, "expected {code} and {words:?}: {ended:#?}");
}

/// `arguments` are split at spaces.
pub fn command(directory: &Path, arguments: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.current_dir(directory).args(arguments.split_whitespace());
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn run_in(directory: &Path, arguments: &str) -> Ended {
    command(directory, arguments).output().unwrap().into()
}

impl From<Output> for Ended {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code().expect("no signal ends the command"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Ended {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// The files in a directory of the project, sorted.
pub fn files_in(directory: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(directory)).unwrap();
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|path| path.is_file());
    files.sort();
    files
}
