//! From files to a [`Document`].

use std::sync::Arc;

use super::index::ShapeIndex;
use super::lints::lint;
use super::mentions::MentionReader;
use super::reader::Reader;
use super::rules::read_rules;
use super::shape::read_shape;
use super::sparql::NO_DATASET;
use super::subclasses::SubclassReader;
use super::targets::{ClassShapes, leave_out_open_conditions};
use super::templates::Templates;
use super::{Diagnostic, DiagnosticKind, Document, LoadError, Sparql, group_diagnostics, sh};
use crate::rdf::{Location, ReadOptions, Renaming, Source, SourceGraph, sources};

/// How to load a document.
#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    pub read: ReadOptions,
    /// Whether an ill-formed shape is an error.
    pub strict: bool,
}

/// Loads one document from files, directories, `-` and `REV:PATH`, merged.
pub fn load(specs: &[&str], options: &LoadOptions) -> Result<Document, LoadError> {
    let names: Vec<_> =
        specs.iter().map(|&spec| if spec == "-" { "<stdin>" } else { spec }).collect();
    load_sources(&names.join(", "), sources(specs, &options.read)?, options)
}

/// Loads a document from text, as though it were in a file called `name`.
pub fn parse_turtle(name: &str, text: &str) -> Result<Document, LoadError> {
    parse_turtle_with(name, text, &LoadOptions::default())
}

/// [`parse_turtle`] with options.
pub fn parse_turtle_with(
    name: &str,
    text: &str,
    options: &LoadOptions,
) -> Result<Document, LoadError> {
    load_sources(name, vec![Source::text(name, text, &options.read)?], options)
}

fn load_sources(
    name: &str,
    sources: Vec<Source>,
    options: &LoadOptions,
) -> Result<Document, LoadError> {
    read(name, SourceGraph::read(sources, &options.read)?, options)
}

impl Document {
    /// The document as it would be read if its files had other IRIs.
    pub fn renamed(&self, renaming: &Renaming, options: &LoadOptions) -> Result<Self, LoadError> {
        read(&self.name, self.graph.renamed(renaming), options)
    }

    /// Makes it the document of a run that applies the rules: its diagnostics tell what is odd about
    /// them, and `sh:entailment sh:Rules` is met.
    pub fn adopt_rules(&mut self, options: &LoadOptions) -> Result<(), LoadError> {
        let regime = sh("Rules").into();
        let met: Vec<_> = self.entailment.extract_if(.., |it| it.0 == regime).collect();
        self.diagnostics.retain(|it| match it.kind {
            DiagnosticKind::Rule => false,
            DiagnosticKind::Entailment => !met.iter().any(|(_, at)| it.locations.contains(at)),
            _ => true,
        });
        self.diagnostics.extend(self.rules.diagnostics.iter().cloned());
        Arc::make_mut(&mut self.rules).is_adopted = true;
        if options.strict { refuse_ill_formed(self) } else { Ok(()) }
    }
}

fn read(name: &str, graph: SourceGraph, options: &LoadOptions) -> Result<Document, LoadError> {
    let graph = Arc::new(graph);
    let mut index = ShapeIndex::new(&graph);
    let templates = Templates::new(&index);
    index.find_shapes(templates.parameters());
    super::depth::check(&index)?;
    let mut reader = Reader::new(&index, &templates);
    let classes = ClassShapes::new(&index);
    let mut document = Document::new(name);
    for (&node, cause) in &index.shapes {
        document.push(read_shape(&mut reader, node, cause, &classes)?);
    }
    lint(&mut reader);
    document.shapes.append(&mut reader.added);
    document.rules = read_rules(&index, &templates, &document).into();

    document.assign_owners();
    document.prefixes = graph.prefixes.clone();
    let (mut subclasses, mut mentions) = (SubclassReader::default(), MentionReader::default());
    for triple in graph.triples() {
        subclasses.add(triple);
        mentions.add(triple);
    }
    document.subclasses = subclasses.finish();
    document.mentions = mentions.finish(&graph.prefixes).into();
    document.diagnostics = graph.warnings.iter().cloned().map(Diagnostic::from).collect();
    document.diagnostics.extend(reader.diagnostics);
    let has_dataset = |sparql: &Sparql| sparql.query.dataset().is_some();
    let refused = document.leave_out_queries(has_dataset, NO_DATASET);
    document.diagnostics.extend(refused);
    let open = leave_out_open_conditions(&mut document);
    document.diagnostics.extend(open);
    document.entailment = super::left_out::entailment(&graph);
    document.unread_imports = graph.unread_imports.clone();
    tidy(&mut document.diagnostics);
    document.diagnostics.extend(emptiness(&document));
    document.graph = graph.clone();
    if options.strict {
        refuse_ill_formed(&document)?;
    }
    Ok(document)
}

/// Sorts by place, and drops what was said twice because one value was read twice.
pub(super) fn tidy(diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.sort_by(|a, b| {
        (&a.locations, a.shape, &a.message).cmp(&(&b.locations, b.shape, &b.message))
    });
    diagnostics.dedup();
}

/// The warning for a document that every graph satisfies for want of shapes or targets.
fn emptiness(document: &Document) -> Option<Diagnostic> {
    let (kind, what) = if document.shapes.is_empty() {
        (DiagnosticKind::NoShapes, "shapes")
    } else if document.shapes.iter().all(|shape| shape.targets.is_empty()) {
        (DiagnosticKind::NoTargets, "targets")
    } else {
        return None;
    };
    let message = format!("this document has no {what}, so every graph is valid under it");
    let locations = vec![Location::line(&document.name.as_str().into(), 0)];
    Some(Diagnostic { kind, message, shape: None, locations })
}

fn refuse_ill_formed(document: &Document) -> Result<(), LoadError> {
    let diagnostics = document.diagnostics.iter();
    let ill_formed = diagnostics.filter(|d| matches!(d.kind, DiagnosticKind::IllFormed { .. }));
    // What follows the last semicolon says how loading carries on, which here it does not.
    let faults: Vec<_> = ill_formed
        .map(|d| {
            let fault = d.message.rsplit_once("; ").map_or(d.message.as_str(), |(fault, _)| fault);
            Diagnostic { message: fault.into(), ..d.clone() }
        })
        .collect();
    let faults: Vec<_> = group_diagnostics(&faults).iter().map(|g| g.display(document)).collect();
    if faults.is_empty() { Ok(()) } else { Err(LoadError::IllFormed { faults }) }
}
