//! Reading a data graph, with all cores where the files are large.
//!
//! A large file is cut into blocks at lines that look like the end of a statement. The blocks are
//! scanned side by side, on the guess that each begins with a statement and that the prefixes stay
//! as they are. They are then merged in order, and a block is scanned again if the guess was wrong.
//! If the scanner is stuck, the general parser reads the whole file, so errors are all its own.

use std::io::{BufRead, Read};
use std::mem::take;

use bitvec::bitvec;
use oxiri::Iri;
use oxrdf::{NamedNode, NamedNodeRef, TermRef};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::scanner::{Scan, ScanContext, scan};
use super::{Graph, GraphBuilder, TermId, TermTable};
use crate::rdf::input::files_to_read;
use crate::rdf::labels::{BlankLabels, FileRole};
use crate::rdf::source::Storage;
use crate::rdf::tokens::Span;
use crate::rdf::trail::{Trail, TripleStart};
use crate::rdf::{
    Input, Location, ReadError, ReadOptions, ReadSummary, ReadWarning, ReadWarningKind, Source,
};

/// Small enough that a block's terms stay in the cache.
const BLOCK_BYTES: usize = 256 << 10;
/// A statement that is still not whole after this many blocks is left to the general parser.
const MOST_BLOCKS_IN_STATEMENT: usize = 16;
const TERMS_PER_BATCH: usize = 512;
const TRIPLES_PER_PROGRESS: usize = 1 << 14;

/// Which triples to keep, and whom to tell how many have been read.
#[derive(Clone, Copy)]
pub struct Intake<'a> {
    /// Whether to keep the triples that have a predicate.
    pub keeps: &'a (dyn Fn(NamedNodeRef<'_>) -> bool + Sync),
    /// IRIs whose triples are kept whatever the predicate.
    pub subjects: &'a [NamedNode],
    /// Called now and then with the number of triples that the current file has had so far.
    pub on_progress: &'a (dyn Fn(usize) + Sync),
}

impl Default for Intake<'_> {
    fn default() -> Self {
        Self { keeps: &|_| true, subjects: &[], on_progress: &|_| () }
    }
}

impl Graph {
    /// Reads and merges files, directories, `-` and `REV:PATH`.
    pub fn read(
        specs: &[&str],
        options: &ReadOptions,
        intake: Intake<'_>,
    ) -> Result<(Self, ReadSummary), ReadError> {
        let mut graph = GraphBuilder::default();
        let (files, mut summary) = files_to_read(specs, options)?;
        for (index, source) in files.into_iter().enumerate() {
            let before = graph.triples.len();
            let mut scanned = None;
            if is_worth_scanning(&source) {
                let input = Input::open(source.clone())?;
                scanned = scan_file(input, index, BLOCK_BYTES, intake, &mut graph);
            }
            let (triples, mut of_file) = match scanned {
                Some(scanned) => scanned,
                None => {
                    graph.triples.truncate(before);
                    parse_file(Input::open(source.clone())?, index, options, intake, &mut graph)?
                }
            };
            graph.trails.push((source.name.clone(), take(&mut of_file.trail)));
            summary.merge(of_file);
            // A failed export leaves such a file, and most shapes find no fault in it.
            summary.warnings.extend((triples == 0).then(|| ReadWarning {
                kind: ReadWarningKind::Empty,
                message: "this file has no triples".into(),
                location: Location::line(&source.name, 0),
            }));
        }
        Ok((graph.finish(), summary))
    }
}

/// Adds the triples of a graph's file number `index`, and tells how many it has, kept or not.
fn parse_file(
    input: Input,
    index: usize,
    options: &ReadOptions,
    intake: Intake<'_>,
    graph: &mut GraphBuilder,
) -> Result<(usize, ReadSummary), ReadError> {
    let (mut count, mut is_dropped) = (0, bitvec![0; 0]);
    let subjects: FxHashSet<TermRef<'_>> = intake.subjects.iter().map(TermRef::from).collect();
    let mut summary = input.read(index, options, |triple| {
        let is_kept = (intake.keeps)(triple.predicate.as_ref())
            || subjects.contains(&TermRef::from(&triple.subject));
        is_dropped.push(!is_kept);
        if is_kept {
            graph.add(triple.as_ref());
        }
        count += 1;
        if count % TRIPLES_PER_PROGRESS == 0 {
            (intake.on_progress)(count);
        }
    })?;
    summary.trail = summary.trail.fitted_to(count);
    summary.trail.remove(&is_dropped);
    Ok((count, summary))
}

/// Whether a source is large, and can be read a second time.
fn is_worth_scanning(source: &Source) -> bool {
    match &source.origin {
        Storage::File(path) => {
            path.metadata().is_ok_and(|file| file.is_file() && file.len() > BLOCK_BYTES as u64)
        }
        Storage::Memory(bytes) => bytes.len() > BLOCK_BYTES,
        _ => false,
    }
}

/// Does what [`parse_file`] does, or adds some of the triples and gives up.
pub(super) fn scan_file(
    mut input: Input,
    index: usize,
    block_bytes: usize,
    intake: Intake<'_>,
    graph: &mut GraphBuilder,
) -> Option<(usize, ReadSummary)> {
    input.format.is_turtle_family().then_some(())?;
    let base = Iri::parse(input.source.base.clone()).ok()?;
    let context = ScanContext { format: input.format, base, prefixes: Default::default() };
    let labels = BlankLabels::new(FileRole::Data, index);
    let mut merger = Merger {
        graph,
        intake,
        labels,
        context,
        tail: String::new(),
        tail_start: Span::START,
        stalls: 0,
        triples: 0,
        trail: Trail::default(),
    };
    // One block first, to learn the prefixes.
    let first = read_blocks(&mut input.text, block_bytes, 1)?.pop()?;
    merger.merge(Chunk::scan(first, &merger.context, 0))?;

    let blocks_per_round = 4 * rayon::current_num_threads();
    let (mut texts, mut scanned, mut serial) = (Vec::new(), Vec::<Chunk>::new(), 1);
    loop {
        let (guess, first) = (merger.context.clone(), serial);
        serial += texts.len();
        let merge_and_read = || {
            scanned.into_iter().try_for_each(|block| merger.merge(block))?;
            read_blocks(&mut input.text, block_bytes, blocks_per_round)
        };
        let scan_all = || {
            let texts = texts.into_par_iter().enumerate();
            texts.map(|(place, text)| Chunk::scan(text, &guess, first + place)).collect()
        };
        let next;
        (next, scanned) = rayon::join(merge_and_read, scan_all);
        texts = next?;
        if texts.is_empty() && scanned.is_empty() {
            break;
        }
    }
    merger.tail.is_empty().then_some(())?;
    let prefixes = merger.context.prefixes.iter().map(|(name, iri)| (name.as_str(), iri.as_str()));
    let warnings = input.encoding_warning().into_iter().collect();
    // Of the formats with named graphs, the scanner gets through them only in this one.
    let has_named_graphs = input.format == crate::rdf::Format::NQuads;
    let summary = ReadSummary {
        warnings,
        has_named_graphs,
        trail: merger.trail,
        ..ReadSummary::new(prefixes)
    };
    Some((merger.triples, summary))
}

/// Up to `count` blocks. Each ends with a line: one that ends in a dot, if that comes soon.
fn read_blocks(text: &mut impl BufRead, bytes: usize, count: usize) -> Option<Vec<Vec<u8>>> {
    let mut blocks = Vec::new();
    while blocks.len() < count && !text.fill_buf().ok()?.is_empty() {
        let mut block = Vec::with_capacity(bytes + bytes / 16);
        text.take(bytes as u64).read_to_end(&mut block).ok()?;
        while text.read_until(b'\n', &mut block).ok()? > 0
            && !block.trim_ascii_end().ends_with(b".")
            && block.len() < 2 * bytes
        {}
        if !block.ends_with(b"\n") {
            block.push(b'\n');
        }
        blocks.push(block);
    }
    Some(blocks)
}

/// A block, and its scan in the context that was guessed.
struct Chunk {
    text: String,
    serial: usize,
    guess: ScanContext,
    scan: Scan,
}

impl Chunk {
    fn scan(text: Vec<u8>, guess: &ScanContext, serial: usize) -> Self {
        let text = String::from_utf8(text).expect("decoded text is UTF-8, and is cut at lines");
        Self { scan: scan(&text, guess.clone(), serial), text, serial, guess: guess.clone() }
    }
}

struct Merger<'a> {
    graph: &'a mut GraphBuilder,
    intake: Intake<'a>,
    labels: BlankLabels,
    context: ScanContext,
    /// The text after the last whole statement.
    tail: String,
    tail_start: Span,
    /// How many blocks in a row have not completed that statement.
    stalls: usize,
    triples: usize,
    trail: Trail,
}

impl Merger<'_> {
    fn merge(&mut self, mut block: Chunk) -> Option<()> {
        if !self.tail.is_empty() || block.guess != self.context {
            block.text.insert_str(0, &self.tail);
            block.scan = scan(&block.text, self.context.clone(), block.serial);
        }
        let Scan { graph, starts, length, end, context } = block.scan;
        self.triples += graph.triples.len();
        self.add(graph, starts);
        self.tail_start = end.counted_from(self.tail_start);
        self.context = context;
        self.tail.replace_range(.., &block.text[length..]);
        self.stalls = if length == 0 { self.stalls + 1 } else { 0 };
        (self.intake.on_progress)(self.triples);
        (self.stalls < MOST_BLOCKS_IN_STATEMENT).then_some(())
    }

    /// Terms get their numbers in order of first mention, wherever the blocks were cut.
    fn add(&mut self, mut part: GraphBuilder, starts: Vec<TripleStart>) {
        let mut starts = starts.into_iter();
        let mut is_kept = vec![None; part.terms.len()];
        let subjects = self.intake.subjects.iter().filter_map(|iri| part.terms.id(iri.into()));
        let subjects: FxHashSet<_> = subjects.collect();
        part.triples.retain(|&[subject, predicate, _]| {
            let is_kept = *is_kept[predicate.index()].get_or_insert_with(|| {
                match part.terms.term(predicate) {
                    TermRef::NamedNode(predicate) => (self.intake.keeps)(predicate),
                    _ => unreachable!("a predicate is an IRI"),
                }
            });
            let is_kept = is_kept || subjects.contains(&subject);
            if let Some(starts) = starts.next().filter(|_| is_kept) {
                self.trail.push(starts.map(|it| it.counted_from(self.tail_start)));
            }
            is_kept
        });
        let mut is_new = vec![true; part.terms.len()];
        let mentions = part.triples.as_flattened().iter().copied();
        let used: Vec<_> = mentions.filter(|id| take(&mut is_new[id.index()])).collect();
        let mut ids = vec![TermId::default(); part.terms.len()];
        for batch in used.chunks(TERMS_PER_BATCH) {
            self.graph.terms.warm_up(&part.terms, batch);
            batch.iter().for_each(|&id| ids[id.index()] = self.import(&part.terms, id));
        }
        let triples = part.triples.iter().map(|triple| triple.map(|id| ids[id.index()]));
        self.graph.triples.extend(triples);
    }

    fn import(&mut self, terms: &TermTable, id: TermId) -> TermId {
        let TermRef::BlankNode(node) = terms.term(id) else {
            return self.graph.terms.import(terms, id);
        };
        let mut node = node.into_owned();
        self.labels.relabel_node(&mut node);
        self.graph.terms.intern(node.as_ref().into())
    }
}
