//! Which files of a directory are read, and which are worth a word though they are not.

use std::path::{Path, PathBuf};
use std::{fs, io};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::decode::Decoded;
use super::format::extension;
use super::source::Storage;
use super::{
    Format, Location, ReadError, ReadWarning, ReadWarningKind, Source, foreign, json_ld, xml,
};

/// Prose, pictures, programs and queries, which are not even opened.
const NEVER_SHAPES: &str = "md adoc rst html htm pdf png jpg jpeg gif svg css js ts py java rs sh \
    rq sparql csv tsv xlsx docx zip jar";

const SHACL: &str = "www.w3.org/ns/shacl#";

/// The files below a directory, relative to it and sorted. Hidden directories are not entered.
pub fn files_below(root: &Path) -> Result<Vec<PathBuf>, ReadError> {
    let mut files = Vec::new();
    let mut visited = FxHashSet::default();
    let mut pending = vec![PathBuf::new()];
    while let Some(below) = pending.pop() {
        let directory = root.join(&below);
        let refused = |cause| ReadError::io(&directory.display().to_string(), cause);
        // Symbolic links can form a cycle.
        if !visited.insert(directory.canonicalize().map_err(refused)?) {
            continue;
        }
        let names = fs::read_dir(&directory).map_err(refused)?.map(|entry| Ok(entry?.file_name()));
        let mut names = names.collect::<io::Result<Vec<_>>>().map_err(refused)?;
        names.sort();
        for name in names {
            if !directory.join(&name).is_dir() {
                files.push(below.join(name));
            } else if !is_hidden(&name.to_string_lossy()) {
                pending.push(below.join(name));
            }
        }
    }
    files.sort();
    Ok(files)
}

pub fn is_hidden(name: &str) -> bool {
    name.starts_with('.')
}

/// The RDF files among those of the directory `spec`, and those that are passed over aloud.
pub fn select(spec: &str, files: Vec<Source>) -> Result<Vec<Source>, ReadError> {
    let selected = files.into_par_iter().filter_map(|file| match treatment(&file) {
        Treatment::Read => Some(file),
        Treatment::Warn(why) => Some(Source { passed_over: Some(why), ..file }),
        Treatment::Ignore => None,
    });
    let selected: Vec<_> = selected.collect();
    if selected.iter().any(|file| file.passed_over.is_none()) {
        return Ok(selected);
    }
    Err(match warnings(&selected).into_iter().next() {
        Some(ReadWarning { location, message, .. }) => ReadError::Syntax { location, message },
        None => ReadError::NoFiles(spec.into()),
    })
}

/// A warning for each file that is passed over, and is not read under another name.
pub fn warnings<'a>(files: impl IntoIterator<Item = &'a Source>) -> Vec<ReadWarning> {
    let (read, passed): (Vec<_>, Vec<_>) =
        files.into_iter().partition(|it| it.passed_over.is_none());
    let mut seen: FxHashSet<_> = read.iter().map(|file| file.origin.identity()).collect();
    let unread = passed.into_iter().filter(|file| seen.insert(file.origin.identity()));
    let warning = |file: &Source| {
        let (message, location) = (file.passed_over.clone()?, Location::line(&file.name, 0));
        Some(ReadWarning { kind: ReadWarningKind::PassedOver, message, location })
    };
    unread.filter_map(warning).collect()
}

enum Treatment {
    Read,
    Warn(String),
    Ignore,
}

fn treatment(file: &Source) -> Treatment {
    let is_hidden = file.name.rsplit(['/', '\\', ':']).next().is_some_and(is_hidden);
    if Format::of_name(&file.name).is_some() && !is_hidden {
        return Treatment::Read;
    }
    let extension = extension(&file.name).unwrap_or_default();
    let is_special = matches!(&file.origin, Storage::File(path) if !path.is_file());
    if is_special || NEVER_SHAPES.split(' ').any(|never| never == extension) {
        return Treatment::Ignore;
    }
    let may_be_read = matches!(extension.as_str(), "json" | "xml") && !is_hidden;
    by_content(file, may_be_read).unwrap_or_else(|cause| match cause.kind() {
        io::ErrorKind::NotFound => Treatment::Warn(
            "this link or submodule is not entered at a revision, so any shapes there are left out"
                .into(),
        ),
        _ if may_be_read => Treatment::Warn(format!("this file cannot be read: {cause}")),
        _ => Treatment::Ignore,
    })
}

fn by_content(file: &Source, may_be_read: bool) -> io::Result<Treatment> {
    let text = Decoded::new(file.origin.open()?)?;
    if let Some(syntax) = foreign::syntax_of(text.head()) {
        return Ok(Treatment::Warn(syntax.into()));
    }
    let mentions_shacl = text.head().contains(SHACL);
    let is_rdf = match Format::detect(&file.name, text.head()) {
        Ok(Format::JsonLd) => {
            (may_be_read || mentions_shacl) && json_ld::has_nodes(&io::read_to_string(text)?)
        }
        Ok(Format::RdfXml) => xml::is_rdf(text.head()),
        Ok(format) => {
            let parser = oxrdfio::RdfParser::from_format(format.into()).lenient();
            // What names SHACL and is no JSON or XML either is broken, and the parser will say how.
            may_be_read && mentions_shacl
                || text.head().starts_with("@prefix")
                || parser.for_slice(text.head()).next().is_some_and(|triple| triple.is_ok())
        }
        Err(_) => false,
    };
    Ok(match (is_rdf, may_be_read) {
        (true, true) => Treatment::Read,
        (true, false) if mentions_shacl => Treatment::Warn(
            "this file looks like shapes, and is left out because of its name; give it a name \
             such as shapes.ttl, or move it out of the directory"
                .into(),
        ),
        _ => Treatment::Ignore,
    })
}
