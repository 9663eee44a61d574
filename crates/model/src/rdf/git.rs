//! Files and directories as they were at some revision, through the `git` command.

use std::ffi::OsStr;
use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A path at a revision, as git is asked for it from some directory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GitPath {
    directory: PathBuf,
    revision: String,
    path: String,
}

enum Object {
    File(Vec<u8>),
    Directory { id: String, repository: Box<GitPath> },
}

/// What became of a file of the working copy, seen from some revision.
pub(super) enum Past {
    /// The revision has it.
    Tracked(GitPath),
    /// Git tracks it, and the revision does not have it.
    Absent,
    /// Git knows nothing of it.
    Untracked,
}

impl GitPath {
    /// What `spec` names if it has the form `REV:PATH`.
    pub(super) fn parse(spec: &str, directory: &Path) -> Option<Self> {
        let (revision, path) = spec.split_once(':')?;
        let is_drive = revision.len() == 1 && path.starts_with(['\\', '/']);
        // Git takes a path to be relative only if it begins with `./` or `../`.
        let path = if matches!(path, "." | "..") { format!("{path}/") } else { path.into() };
        (!is_drive && !spec.contains(['\n', '\r'])).then(|| Self {
            directory: directory.into(),
            revision: revision.into(),
            path,
        })
    }

    /// Finds the path from the repository's root as git does, or else from the working directory.
    /// For a directory, this also gives the files below it.
    pub(super) fn find(self) -> Result<(Self, Option<Vec<String>>), String> {
        let inside = self.git(&["rev-parse", "--is-inside-work-tree"], "").map_err(|cause| {
            format!("there is no such file, and git cannot look for it as REV:PATH: {cause}")
        })?;
        let candidates = match inside == b"true\n" {
            true => self.readings().map_err(|cause| cause.to_string())?,
            false => vec![self.clone()],
        };
        for candidate in candidates {
            match candidate.object().map_err(|cause| cause.to_string())? {
                Some(Object::File(_)) => return Ok((candidate, None)),
                Some(Object::Directory { id, repository }) => {
                    let arguments = ["ls-tree", "-r", "-z", "--name-only", "--full-tree", &id];
                    let names =
                        repository.git(&arguments, "").map_err(|cause| cause.to_string())?;
                    let names = String::from_utf8_lossy(&names);
                    let names = names.split_terminator('\0').map(String::from).collect();
                    return Ok((candidate, Some(names)));
                }
                None => {}
            }
        }
        Err(self.why_missing())
    }

    /// What the path may mean, each from the root, so that one file has one name.
    fn readings(&self) -> io::Result<Vec<Self>> {
        let root = Self { directory: self.root()?, path: String::new(), ..self.clone() };
        let here = below(&root.directory, &self.directory, &self.directory).unwrap_or_default();
        let is_relative = self.path.starts_with("./") || self.path.starts_with("../");
        let from_root = (!is_relative).then(|| root.join(&self.path));
        Ok(from_root.into_iter().chain([root.join(&here).join(&self.path)]).collect())
    }

    fn root(&self) -> io::Result<PathBuf> {
        let up = self.git(&["rev-parse", "--show-cdup"], "")?;
        self.directory.join(String::from_utf8_lossy(&up).trim_end()).canonicalize()
    }

    fn why_missing(&self) -> String {
        let Self { revision, path, .. } = self;
        if revision.is_empty() {
            return format!("git's index has no file {path}");
        }
        let answer = self.git(&["cat-file", "--batch-check"], &format!("{revision}^{{tree}}\n"));
        if answer.is_ok_and(|answer| answer.split(|&byte| byte == b' ').nth(1) == Some(b"tree")) {
            return format!("there is no {path} at revision {revision}");
        }
        match self.git(&["rev-parse", "--is-shallow-repository"], "").as_deref() {
            Ok(b"true\n") => format!(
                "this shallow clone does not have the revision {revision}; get the history with \
                 `git fetch --unshallow --tags`, or with `fetch-depth: 0` in actions/checkout"
            ),
            _ => format!("there is no such file, and git knows no revision {revision}"),
        }
    }

    /// Looks for a file or directory of the working copy at this path's revision.
    pub(super) fn past_of(&self, file: &Path) -> io::Result<Past> {
        if self.git(&["rev-parse", "--is-inside-work-tree"], "")? != b"true\n" {
            return Ok(Past::Untracked);
        }
        let (root, file) = (self.root()?, std::path::absolute(file)?);
        let mut past = Past::Untracked;
        // A link may have led elsewhere then, so it is tried before what it leads to.
        for followed in [file.parent().unwrap_or(&file), &file] {
            let Some(path) = below(&root, &file, followed) else {
                past = Past::Untracked;
                continue;
            };
            let then = Self { path, directory: root.clone(), ..self.clone() };
            if then.object()?.is_some() {
                return Ok(Past::Tracked(then));
            }
            let tracker = then.in_submodule().unwrap_or(then);
            let pathspec = format!(":(top,literal){}", tracker.path);
            if !tracker.git(&["ls-files", "--", &pathspec], "")?.is_empty() {
                past = Past::Absent;
            }
        }
        Ok(past)
    }

    /// The path that `relative` leads to from this directory.
    pub(super) fn join(&self, relative: &str) -> Self {
        let mut parts: Vec<&str> = Vec::new();
        for part in self.path.split('/').chain(relative.split('/')) {
            match (part, parts.last()) {
                ("" | ".", _) => {}
                ("..", Some(last)) if *last != ".." => drop(parts.pop()),
                _ => parts.push(part),
            }
        }
        Self { path: parts.join("/"), ..self.clone() }
    }

    /// Where the working copy has this path.
    pub(super) fn on_disk(&self) -> PathBuf {
        self.directory.join(&self.path)
    }

    pub(super) fn read(&self) -> io::Result<Vec<u8>> {
        match self.object()? {
            Some(Object::File(bytes)) => Ok(bytes),
            _ => Err(io::Error::new(io::ErrorKind::NotFound, "git has no such file")),
        }
    }

    /// The name goes to standard input, where nothing can be taken for an option.
    fn object(&self) -> io::Result<Option<Object>> {
        if self.path.split('/').next() == Some("..") || self.path.contains(['\n', '\r']) {
            return Ok(None);
        }
        let name = format!("{self}\n");
        let answer = self.git(&["cat-file", "--batch", "--follow-symlinks"], &name)?;
        let end = answer.iter().position(|&byte| byte == b'\n').unwrap_or(answer.len());
        let header = String::from_utf8_lossy(&answer[..end]);
        let object = match header.split(' ').collect::<Vec<_>>()[..] {
            [_, _, size] if size.parse::<u64>().is_err() => None,
            [_, "blob", _] => answer.get(end + 1..answer.len() - 1).map(|b| Object::File(b.into())),
            [id, "tree", _] => {
                Some(Object::Directory { id: id.into(), repository: self.clone().into() })
            }
            _ => None,
        };
        match object {
            Some(object) => Ok(Some(object)),
            None => self.in_submodule().map_or(Ok(None), |inner| inner.object()),
        }
    }

    /// The same path in the checked-out submodule that it leads into, at the commit of that time.
    fn in_submodule(&self) -> Option<Self> {
        let mut ends = self.path.match_indices('/').map(|(at, _)| at).chain([self.path.len()]);
        let is_checkout =
            |&end: &usize| self.directory.join(&self.path[..end]).join(".git").exists();
        let (module, rest) = self.path.split_at(ends.find(|end| *end > 0 && is_checkout(end))?);
        let name = format!("{}:{module}", self.revision);
        let commit = self.git(&["rev-parse", "--verify", "--end-of-options", &name], "").ok()?;
        Some(Self {
            directory: self.directory.join(module),
            revision: String::from_utf8_lossy(&commit).trim_end().into(),
            path: rest.trim_start_matches('/').into(),
        })
    }

    fn git(&self, arguments: &[&str], input: &str) -> io::Result<Vec<u8>> {
        let mut child = Command::new("git")
            .args(arguments)
            .current_dir(&self.directory)
            // A partial clone would go to the network for what it lacks.
            .env("GIT_NO_LAZY_FETCH", "1")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let written = child.stdin.take().expect("it is piped").write_all(input.as_bytes());
        let output = child.wait_with_output()?;
        if output.status.success() {
            return written.map(|()| output.stdout);
        }
        let complaint = String::from_utf8_lossy(&output.stderr);
        let complaint = complaint.lines().next().unwrap_or("git failed");
        Err(io::Error::other(complaint.trim_start_matches("fatal: ")))
    }
}

impl fmt::Display for GitPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.revision, self.path)
    }
}

/// The way from `root` to a file that need not exist, after the links in `followed`, which its
/// path begins with.
fn below(root: &Path, file: &Path, followed: &Path) -> Option<String> {
    let real = |start: &Path| Some(start.canonicalize().ok()?.join(file.strip_prefix(start).ok()?));
    let file = followed.ancestors().find_map(real)?;
    let parts: Vec<_> = file.strip_prefix(root).ok()?.iter().map(OsStr::to_string_lossy).collect();
    Some(parts.join("/"))
}
