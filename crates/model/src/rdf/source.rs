//! From what the user names (a file, a directory, `-`, `REV:PATH`) to files to read.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};

use super::ReadError;
use super::directory::{self, files_below};
use super::git::{GitPath, Past};
use super::imports::ontology_name;

/// How to read.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// What relative IRIs resolve against. By default, `file:///` and the file's path below the
    /// directory that was named.
    pub base: Option<String>,
    /// Local files that stand for the IRIs of `owl:imports` and of JSON-LD contexts.
    pub imports: Vec<(String, PathBuf)>,
    /// Names that are not looked for on disk or in git.
    pub provided: FxHashMap<String, Provided>,
}

/// What a program that embeds this one lets a name stand for.
#[derive(Clone, Debug)]
pub enum Provided {
    /// The content of a file.
    Text(Arc<[u8]>),
    /// Other names, whose files are merged.
    Union(Vec<String>),
}

/// One file to read.
#[derive(Clone, Debug)]
pub struct Source {
    /// The file, as the user would name it.
    pub name: Arc<str>,
    /// What its relative IRIs resolve against.
    pub base: String,
    pub(super) origin: Storage,
    /// The revision at which the files that it draws on are read.
    pub(super) revision: Option<GitPath>,
    /// Why it is not read, though it is in a directory that was named and looks like shapes.
    pub(super) passed_over: Option<String>,
}

/// Where the bytes of a [`Source`] are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Storage {
    File(PathBuf),
    Git(GitPath),
    Stdin,
    Memory(Arc<[u8]>),
}

/// The files that `specs` name, each once, in an order that does not depend on the file system.
pub fn sources(specs: &[&str], options: &ReadOptions) -> Result<Vec<Source>, ReadError> {
    let mut found = Vec::new();
    for &spec in specs {
        let path = Path::new(spec);
        let named = if let Some(provided) = options.provided.get(spec) {
            provided.sources(spec, options)?
        } else if spec == "-" {
            vec![Source::new("<stdin>", "", Storage::Stdin, options)?]
        } else if path.is_dir() {
            in_directory(path, options)?
        } else if is_url(spec) {
            let cause = io::Error::other("nothing is ever fetched; download it and name the file");
            return Err(ReadError::io(spec, cause));
        } else if let Some(revised) = revised(spec) {
            in_git(spec, revised, options)?
        } else {
            vec![Source::file(path, options)?]
        };
        found.extend(named);
    }
    let mut seen = FxHashSet::default();
    found.retain(|source| seen.insert((source.origin.identity(), source.passed_over.is_some())));
    Ok(found)
}

/// How to name `file` so that it is read as it was when the document `side` was written.
///
/// That is `file` itself, unless `side` is a `REV:PATH` and git tracks the file. It is `None` if
/// the file did not exist at that revision.
pub fn at_revision_of(side: &str, file: &str) -> Result<Option<String>, ReadError> {
    let found = revised(side).map(GitPath::find).transpose();
    let found = found.map_err(|message| ReadError::Git { spec: side.into(), message })?;
    Ok(match past(found.as_ref().map(|(revision, _)| revision), file)? {
        Past::Tracked(then) => Some(then.to_string()),
        Past::Absent => None,
        Past::Untracked => Some(file.into()),
    })
}

/// What `spec` names at a revision, if it is a `REV:PATH`.
fn revised(spec: &str) -> Option<GitPath> {
    GitPath::parse(spec, Path::new(".")).filter(|_| !Path::new(spec).exists() && !is_url(spec))
}

fn is_url(spec: &str) -> bool {
    spec.starts_with("http://") || spec.starts_with("https://")
}

fn past(revision: Option<&GitPath>, spec: &str) -> Result<Past, ReadError> {
    match revision.filter(|_| spec != "-" && !is_url(spec) && revised(spec).is_none()) {
        Some(revision) => {
            revision.past_of(Path::new(spec)).map_err(|cause| ReadError::io(spec, cause))
        }
        None => Ok(Past::Untracked),
    }
}

fn in_directory(root: &Path, options: &ReadOptions) -> Result<Vec<Source>, ReadError> {
    let source = |below: PathBuf| {
        let file = root.join(&below);
        let below: Vec<_> = below.iter().map(|part| part.to_string_lossy()).collect();
        Source::new(&file.display().to_string(), &below.join("/"), Storage::File(file), options)
    };
    let files = files_below(root)?.into_iter().map(source).collect::<Result<_, _>>()?;
    directory::select(&root.to_string_lossy(), files)
}

pub(super) fn in_git(
    spec: &str,
    path: GitPath,
    options: &ReadOptions,
) -> Result<Vec<Source>, ReadError> {
    let found = path.find().map_err(|message| ReadError::Git { spec: spec.into(), message })?;
    let (directory, mut names) = match found {
        (directory, Some(names)) => (directory, names),
        (file, None) => {
            let (_, path) = spec.split_once(':').unwrap_or_default();
            let below = path.rsplit('/').next().unwrap_or(path);
            return Ok(vec![Source::new(spec, below, Storage::Git(file), options)?]);
        }
    };
    names.retain(|name| !name.rsplit('/').skip(1).any(directory::is_hidden));
    names.sort_by(|a, b| Path::new(a).cmp(Path::new(b)));
    let separator = if spec.ends_with([':', '/']) { "" } else { "/" };
    let source = |below: &String| {
        let name = format!("{spec}{separator}{below}");
        Source::new(&name, below, Storage::Git(directory.join(below)), options)
    };
    directory::select(spec, names.iter().map(source).collect::<Result<_, _>>()?)
}

impl Provided {
    fn sources(&self, name: &str, options: &ReadOptions) -> Result<Vec<Source>, ReadError> {
        match self {
            Self::Text(bytes) => Ok(vec![Source::in_memory(name, bytes.clone(), options)?]),
            Self::Union(parts) if parts.is_empty() => {
                Err(ReadError::io(name, io::Error::other("this document has no parts")))
            }
            Self::Union(parts) => {
                // A part with the union's own name is the file, so there are no cycles.
                let mut options = options.clone();
                options.provided.remove(name);
                sources(&parts.iter().map(String::as_str).collect::<Vec<_>>(), &options)
            }
        }
    }
}

impl ReadOptions {
    /// The files and directories that were given for an IRI.
    pub(super) fn given_for(&self, iri: &str) -> impl Iterator<Item = &Path> {
        let is_it = move |given: &str| ontology_name(given) == ontology_name(iri);
        self.imports.iter().filter(move |(given, _)| is_it(given)).map(|(_, file)| file.as_path())
    }

    /// The files that stand for an IRI at the revision of the file that refers to it. A single one
    /// has that IRI as its base.
    pub(super) fn import(&self, iri: &str, from: &Source) -> Result<Vec<Source>, ReadError> {
        let mut found = Vec::new();
        for spec in self.given_for(iri).map(Path::to_string_lossy) {
            found.extend(match past(from.revision.as_ref(), &spec)? {
                Past::Tracked(then) => in_git(&then.to_string(), then, self)?,
                Past::Absent => Vec::new(),
                Past::Untracked => sources(&[&spec], self)?,
            });
        }
        for source in &mut found {
            source.revision = source.revision.take().or_else(|| from.revision.clone());
        }
        if let [only] = found.as_mut_slice()
            && oxiri::Iri::parse(iri).is_ok()
        {
            only.base = iri.into();
        }
        Ok(found)
    }
}

impl Source {
    /// `below` is the path that the default base ends in.
    pub(super) fn new(
        name: &str,
        below: &str,
        origin: Storage,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        let base = match &options.base {
            Some(base) => match oxiri::Iri::parse(base.as_str()) {
                Ok(_) => base.clone(),
                Err(error) => {
                    return Err(ReadError::Base { iri: base.clone(), reason: error.to_string() });
                }
            },
            None => default_base(below),
        };
        let revision = if let Storage::Git(path) = &origin { Some(path.clone()) } else { None };
        Ok(Self { name: name.into(), base, origin, revision, passed_over: None })
    }

    /// A file that was named itself.
    pub fn file(path: &Path, options: &ReadOptions) -> Result<Self, ReadError> {
        let below = path.file_name().unwrap_or_default().to_string_lossy();
        Self::new(&path.display().to_string(), &below, Storage::File(path.into()), options)
    }

    /// Text that is already in memory, under the name of a file.
    pub fn text(name: &str, text: &str, options: &ReadOptions) -> Result<Self, ReadError> {
        Self::in_memory(name, text.as_bytes().into(), options)
    }

    fn in_memory(name: &str, bytes: Arc<[u8]>, options: &ReadOptions) -> Result<Self, ReadError> {
        let below = name.rsplit('/').next().unwrap_or(name);
        Self::new(name, below, Storage::Memory(bytes), options)
    }
}

impl Storage {
    /// The bytes as they are stored.
    pub(super) fn open(&self) -> io::Result<Box<dyn Read + Send>> {
        static STDIN_IS_READ: AtomicBool = AtomicBool::new(false);
        Ok(match self {
            Self::File(path) => Box::new(File::open(path)?),
            Self::Git(path) => Box::new(io::Cursor::new(path.read()?)),
            // The second time it would be empty, and an empty document allows everything.
            Self::Stdin if STDIN_IS_READ.swap(true, Ordering::Relaxed) => {
                return Err(io::Error::other("standard input can be read only once"));
            }
            Self::Stdin => Box::new(io::stdin()),
            Self::Memory(bytes) => Box::new(io::Cursor::new(bytes.clone())),
        })
    }

    /// Whether it is there, and is no directory, pipe or device.
    pub(super) fn is_file(&self) -> bool {
        match self {
            Self::File(path) => path.is_file(),
            Self::Git(path) => path.read().is_ok(),
            Self::Stdin | Self::Memory(_) => false,
        }
    }

    /// Equal for two names of one file.
    pub(super) fn identity(&self) -> Self {
        match self {
            Self::File(path) => Self::File(path.canonicalize().unwrap_or_else(|_| path.clone())),
            other => other.clone(),
        }
    }
}

fn default_base(below: &str) -> String {
    let mut base = String::from("file:///");
    for byte in below.strip_suffix(".gz").unwrap_or(below).bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~!$&'()*+,;=:@".contains(&byte) {
            base.push(byte.into());
        } else {
            base += &format!("%{byte:02X}");
        }
    }
    base
}
