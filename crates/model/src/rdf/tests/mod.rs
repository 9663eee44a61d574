mod broken;
mod files;
mod formats;
mod git;
mod positions;

use std::path::Path;

use super::source::Storage;
use super::*;

const PREFIXES: &str = "@prefix : <http://example.org/> . \
    @prefix owl: <http://www.w3.org/2002/07/owl#> .\n";

fn source(name: &str, bytes: impl AsRef<[u8]>) -> Source {
    Source::new(name, name, Storage::Memory(bytes.as_ref().into()), &ReadOptions::default())
        .unwrap()
}

fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<SourceGraph, ReadError> {
    SourceGraph::read(vec![source(name, bytes)], &ReadOptions::default())
}

/// Reads a file as data is read.
fn stream(
    name: &str,
    bytes: impl AsRef<[u8]>,
) -> Result<(Vec<oxrdf::Triple>, ReadSummary), ReadError> {
    let mut triples = Vec::new();
    let input = Input::open(source(name, bytes))?;
    let summary = input.read(0, &ReadOptions::default(), |triple| triples.push(triple))?;
    Ok((triples, summary))
}

fn read_path(path: &Path, options: &ReadOptions) -> Result<SourceGraph, ReadError> {
    SourceGraph::read(sources(&[path.to_str().unwrap()], options)?, options)
}

fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        let prefixes = if name.to_lowercase().ends_with(".ttl") { PREFIXES } else { "" };
        std::fs::write(path, format!("{prefixes}{text}")).unwrap();
    }
    folder
}

/// The triples in order, with `:` for the example namespace.
fn lines(graph: &SourceGraph) -> Vec<String> {
    let prefixes = Prefixes::from_iter([("", "http://example.org/")]);
    let line =
        |at: &Statement| [at.subject, at.predicate, at.object].map(|n| prefixes.term(&graph[n]));
    graph.statements().iter().map(|at| line(at).join(" ")).collect()
}

fn warnings(graph: &SourceGraph) -> Vec<String> {
    graph.warnings.iter().map(ReadWarning::to_string).collect()
}
