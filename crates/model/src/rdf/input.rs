//! Opened files, and streams of triples from them.

use std::io::Read;

use oxrdf::Triple;

use super::decode::Decoded;
use super::labels::{BlankLabels, FileRole};
use super::parse::Parser;
use super::trail::Trail;
use super::unplaced::UnplacedText;
use super::{
    Format, Location, Prefixes, ReadError, ReadOptions, ReadWarning, ReadWarningKind, Source,
    sources,
};
use super::{directory, iris};

/// A file, opened, unzipped and decoded.
pub struct Input {
    pub source: Source,
    pub format: Format,
    /// UTF-8, with `\n` for every line break.
    pub(super) text: Decoded,
}

/// What reading gives besides the triples.
#[derive(Clone, Debug, Default)]
pub struct ReadSummary {
    pub prefixes: Prefixes,
    pub warnings: Vec<ReadWarning>,
    /// Whether triples of named graphs may have been merged with the others.
    pub has_named_graphs: bool,
    /// Where the triples of one file stand. Merging leaves it out.
    pub(super) trail: Trail,
}

/// Streams the triples of every file that `specs` name. Named graphs are merged.
///
/// Blank nodes have the same labels in every run, and no two files share one.
pub fn read_triples(
    specs: &[&str],
    options: &ReadOptions,
    mut sink: impl FnMut(Triple),
) -> Result<ReadSummary, ReadError> {
    let (files, mut summary) = files_to_read(specs, options)?;
    for (index, source) in files.into_iter().enumerate() {
        summary.merge(Input::open(source)?.read(index, options, &mut sink)?);
    }
    Ok(summary)
}

/// The files that `specs` name, and the warnings for those that are passed over.
pub(super) fn files_to_read(
    specs: &[&str],
    options: &ReadOptions,
) -> Result<(Vec<Source>, ReadSummary), ReadError> {
    let mut files = sources(specs, options)?;
    let warnings = directory::warnings(&files);
    files.retain(|file| file.passed_over.is_none());
    Ok((files, ReadSummary { warnings, ..ReadSummary::default() }))
}

impl ReadSummary {
    /// The prefixes of one file. Parsers keep them in no order, so they are sorted.
    pub(super) fn new<'a>(prefixes: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let mut prefixes: Vec<_> = prefixes.collect();
        prefixes.sort_unstable();
        Self { prefixes: Prefixes::from_iter(prefixes), ..Self::default() }
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.prefixes.merge(&other.prefixes);
        self.warnings.extend(other.warnings);
        self.has_named_graphs |= other.has_named_graphs;
    }
}

impl Input {
    /// Opens a file and detects its encoding and format.
    pub fn open(source: Source) -> Result<Self, ReadError> {
        let text = source.origin.open().and_then(Decoded::new);
        let text = text.map_err(|cause| ReadError::io(&source.name, cause))?;
        let format = Format::detect(&source.name, text.head()).map_err(|message| {
            ReadError::Syntax { location: Location::line(&source.name, 1), message }
        })?;
        Ok(Self { source, format, text })
    }

    /// Streams the triples of a graph's file number `index`, which keeps its blank nodes apart.
    pub fn read(
        mut self,
        index: usize,
        options: &ReadOptions,
        mut sink: impl FnMut(Triple),
    ) -> Result<ReadSummary, ReadError> {
        let mut labels = BlankLabels::new(FileRole::Data, index);
        let mut watch = iris::Watch::new(&self.source.name);
        let mut count = 0;
        let sink = |triple: Triple| {
            count += 1;
            watch.see(&triple);
            sink(labels.relabel(triple));
        };
        let text =
            (!self.format.is_turtle_family()).then(|| self.whole_text(u64::MAX)).transpose()?;
        let parser = Parser { source: &self.source, format: self.format, options };
        let mut summary = match text {
            Some(text) => {
                let (summary, source) = (parser.text(&text, sink)?, self.source.clone());
                let text =
                    UnplacedText { source, format: self.format, options: options.clone(), text };
                ReadSummary { trail: Trail::deferred(text, count), ..summary }
            }
            None => parser.stream(&mut self.text, sink)?,
        };
        summary.warnings.extend(self.encoding_warning().into_iter().chain(watch.outcome?));
        Ok(summary)
    }

    /// The rest of the text, unless it has more than `most` bytes.
    pub(super) fn whole_text(&mut self, most: u64) -> Result<String, ReadError> {
        let name = &self.source.name;
        let mut text = Vec::new();
        let read = self.text.by_ref().take(most.saturating_add(1)).read_to_end(&mut text);
        if read.map_err(|cause| ReadError::io(name, cause))? as u64 > most {
            let message = format!("a file of shapes may hold {} MiB, at most", most >> 20);
            return Err(ReadError::Limit { location: Location::line(name, 0), message });
        }
        Ok(String::from_utf8(text).expect("decoding gives UTF-8"))
    }

    /// The warning that the text read so far calls for.
    pub(super) fn encoding_warning(&self) -> Option<ReadWarning> {
        Some(ReadWarning {
            kind: ReadWarningKind::Encoding,
            message: "this file is not UTF-8; the bytes that cannot be are read as Windows-1252"
                .into(),
            location: Location::line(&self.source.name, self.text.first_legacy_line()?),
        })
    }
}
