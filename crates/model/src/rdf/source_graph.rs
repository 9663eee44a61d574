//! A graph that remembers where each of its triples was written.

use indexmap::IndexSet;
use oxrdf::{Literal, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, Term, TripleRef};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::imports::OWL_IMPORTS;
use super::labels::{BlankLabels, FileRole};
use super::positions::TripleSpans;
use super::source_file::{ParsedFile, SourceFile};
use super::tokens::Span;
use super::{Location, Prefixes, ReadError, ReadOptions, ReadWarning, Renaming, Source};
use super::{directory, iris};

const SHACL: &str = "http://www.w3.org/ns/shacl#";

/// A term of a [`SourceGraph`]. Terms are numbered in order of first mention.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SourceNode(u32);

/// A triple of a [`SourceGraph`].
#[derive(Clone, Copy, Debug)]
pub struct Statement {
    pub subject: SourceNode,
    pub predicate: SourceNode,
    pub object: SourceNode,
    pub(super) file: u32,
    place: TripleSpans,
}

impl Statement {
    /// The statement with another object, in the same place.
    pub fn with_object(&self, object: SourceNode) -> Self {
        Self { object, ..*self }
    }
}

/// The merged triples of some files, each once, in the order written.
#[derive(Clone, Debug, Default)]
pub struct SourceGraph {
    terms: IndexSet<Term, FxBuildHasher>,
    statements: Vec<Statement>,
    /// For each term, the statements that it is the subject of.
    about: Vec<Vec<u32>>,
    seen: FxHashSet<[SourceNode; 3]>,
    pub(super) files: Vec<SourceFile>,
    passed_over: Vec<Source>,
    /// The `owl:imports` statements not yet followed, with those that another file has too.
    pub(super) imports: Vec<Statement>,
    has_given_base: bool,
    pub prefixes: Prefixes,
    pub warnings: Vec<ReadWarning>,
    /// The imports that no file stands for.
    pub unread_imports: Vec<(NamedNode, Location)>,
}

impl SourceGraph {
    /// Reads and merges files, and those that they import.
    pub fn read(sources: Vec<Source>, options: &ReadOptions) -> Result<Self, ReadError> {
        let mut graph = Self { has_given_base: options.base.is_some(), ..Self::default() };
        graph.add_files(sources, options)?;
        graph.resolve_imports(options)?;
        graph.supply_dash_lists();
        let unread = directory::warnings(graph.sources().chain(&graph.passed_over));
        graph.warnings.extend(unread);
        Ok(graph)
    }

    /// The graph with other names, in queries too, and with everything in its place.
    pub fn renamed(&self, renaming: &Renaming) -> Self {
        let mut graph = Self {
            files: self.files.clone(),
            has_given_base: self.has_given_base,
            prefixes: renaming.prefixes(&self.prefixes),
            warnings: self.warnings.clone(),
            unread_imports: self.unread_imports.clone(),
            ..Self::default()
        };
        graph.files.iter_mut().for_each(|file| file.prefixes = renaming.prefixes(&file.prefixes));
        let property = |at: &Statement| self.iri(at.predicate)?.as_str().strip_prefix(SHACL);
        let text = |at: &Statement, name| {
            let at = self.about(at.subject).find(|it| property(it) == Some(name))?;
            if let Term::Literal(text) = &self[at.object] { Some(text.value()) } else { None }
        };
        let declarations = self.statements.iter().filter(|at| property(at) == Some("prefix"));
        let declared: Prefixes =
            declarations.filter_map(|at| text(at, "prefix").zip(text(at, "namespace"))).collect();
        for at in &self.statements {
            let object = match (property(at), &self[at.object]) {
                (Some("select" | "ask" | "construct"), Term::Literal(query)) => {
                    let mut prefixes = declared.clone();
                    prefixes.merge(self.prefixes_at(at));
                    Literal::from(renaming.query(query.value(), prefixes)).into()
                }
                (Some("namespace"), Term::Literal(it))
                    if let Some(iri) = renaming.iri(it.value()) =>
                {
                    Literal::new_typed_literal(iri, it.datatype()).into()
                }
                (_, term) => renaming.term(term),
            };
            let terms =
                [renaming.term(&self[at.subject]), renaming.term(&self[at.predicate]), object];
            let [subject, predicate, object] = graph.number(terms);
            graph.push(Statement { subject, predicate, object, ..*at });
        }
        graph
    }

    fn number(&mut self, triple: [Term; 3]) -> [SourceNode; 3] {
        let nodes = triple.map(|term| SourceNode(self.terms.insert_full(term).0 as u32));
        self.about.resize(self.terms.len(), Vec::new());
        nodes
    }

    /// Adds those of the files that the graph does not have yet.
    pub(super) fn add_files(
        &mut self,
        mut sources: Vec<Source>,
        options: &ReadOptions,
    ) -> Result<(), ReadError> {
        self.passed_over.extend(sources.extract_if(.., |source| source.passed_over.is_some()));
        let mut known: FxHashSet<_> = self.sources().map(|known| known.origin.identity()).collect();
        sources.retain(|source| known.insert(source.origin.identity()));
        let files: Vec<_> =
            sources.into_par_iter().map(|source| ParsedFile::read(source, options)).collect();
        files.into_iter().try_for_each(|file| self.merge(file?))
    }

    fn merge(&mut self, parsed: ParsedFile) -> Result<(), ReadError> {
        let file = self.files.len() as u32;
        self.prefixes.merge(&parsed.file.prefixes);
        self.warnings.extend(parsed.warnings);
        self.files.push(parsed.file);
        self.terms.reserve(parsed.terms.len());
        self.statements.reserve(parsed.triples.len());
        self.seen.reserve(parsed.triples.len());

        let mut labels = BlankLabels::new(FileRole::Shapes, file as usize);
        let mut nodes = vec![SourceNode(0); parsed.terms.len()];
        let mut unseen: Vec<_> = parsed.terms.into_iter().map(Some).collect();
        for (triple, place) in parsed.triples {
            let spans = [place.subject, place.statement, place.object];
            for (index, span) in triple.into_iter().zip(spans) {
                let Some(mut term) = unseen[index as usize].take() else { continue };
                if let Term::BlankNode(blank) = &mut term {
                    labels.relabel_node(blank);
                }
                nodes[index as usize] = self.intern(term, file, span)?;
            }
            let [subject, predicate, object] = triple.map(|index| nodes[index as usize]);
            let statement = Statement { subject, predicate, object, file, place };
            if self.iri(predicate) == Some(OWL_IMPORTS) {
                self.imports.push(statement);
            }
            self.push(statement);
        }
        Ok(())
    }

    fn push(&mut self, statement: Statement) {
        if self.seen.insert([statement.subject, statement.predicate, statement.object]) {
            self.about[statement.subject.0 as usize].push(self.statements.len() as u32);
            self.statements.push(statement);
        }
    }

    /// Adds a triple that no file has, in the place of the statement that calls for it.
    pub(super) fn supply(&mut self, triple: [Term; 3], at: &Statement) {
        let [subject, predicate, object] = self.number(triple);
        let place = TripleSpans { subject: at.place.object, ..at.place };
        self.push(Statement { subject, predicate, object, place, ..*at });
    }

    fn intern(&mut self, term: Term, file: u32, span: Span) -> Result<SourceNode, ReadError> {
        let (index, is_new) = self.terms.insert_full(term);
        if is_new {
            self.about.push(Vec::new());
            if let Some(iri) = iris::iri_in(self.terms[index].as_ref()) {
                let is_on_line = self.files[file as usize].format.is_turtle_family();
                let warning = iris::check(iri, is_on_line, || self.locate(file, span))?;
                self.warnings.extend(warning);
            }
        }
        Ok(SourceNode(index as u32))
    }

    pub(super) fn sources(&self) -> impl Iterator<Item = &Source> {
        self.files.iter().map(|file| &file.source)
    }

    /// The statements with this predicate.
    pub fn with_predicate(&self, predicate: NamedNodeRef<'_>) -> impl Iterator<Item = &Statement> {
        let predicate = self.node(predicate);
        self.statements.iter().filter(move |statement| Some(statement.predicate) == predicate)
    }

    pub fn statements(&self) -> &[Statement] {
        &self.statements
    }

    pub fn triples(&self) -> impl Iterator<Item = TripleRef<'_>> {
        self.statements.iter().filter_map(|statement| {
            let subject = self.resource(statement.subject)?;
            let predicate = self.iri(statement.predicate)?;
            Some(TripleRef::new(subject, predicate, &self[statement.object]))
        })
    }

    /// The statements with this subject.
    pub fn about(&self, subject: SourceNode) -> impl Iterator<Item = &Statement> {
        self.about[subject.0 as usize].iter().map(|&index| &self.statements[index as usize])
    }

    /// The statements with this subject and predicate.
    pub fn values<'a>(
        &'a self,
        subject: SourceNode,
        predicate: NamedNodeRef<'a>,
    ) -> impl Iterator<Item = &'a Statement> {
        self.about(subject)
            .filter(move |statement| self[statement.predicate].as_ref() == predicate.into())
    }

    /// The node for a term, if some triple mentions it.
    pub fn node(&self, term: impl Into<Term>) -> Option<SourceNode> {
        self.terms.get_index_of(&term.into()).map(|index| SourceNode(index as u32))
    }

    pub fn iri(&self, node: SourceNode) -> Option<NamedNodeRef<'_>> {
        match &self[node] {
            Term::NamedNode(iri) => Some(iri.as_ref()),
            _ => None,
        }
    }

    /// The term, unless it is a literal.
    pub fn resource(&self, node: SourceNode) -> Option<NamedOrBlankNodeRef<'_>> {
        match &self[node] {
            Term::NamedNode(iri) => Some(iri.into()),
            Term::BlankNode(blank) => Some(blank.into()),
            Term::Literal(_) => None,
        }
    }

    /// Where a statement's predicate and object stand.
    pub fn location(&self, statement: &Statement) -> Location {
        self.locate(statement.file, statement.place.statement)
    }

    /// Where a statement's subject stands.
    pub fn subject_location(&self, statement: &Statement) -> Location {
        self.locate(statement.file, statement.place.subject)
    }

    /// Where a statement's object stands.
    pub fn object_location(&self, statement: &Statement) -> Location {
        self.locate(statement.file, statement.place.object)
    }

    fn locate(&self, file: u32, span: Span) -> Location {
        span.in_file(&self.files[file as usize].source.name)
    }

    /// The text of the line that a location is on.
    pub fn line(&self, location: &Location) -> Option<&str> {
        self.files.iter().find(|file| file.source.name == location.file)?.text.line(location.line)
    }

    /// Whether a location is in a file of Turtle's family.
    pub fn is_turtle(&self, location: &Location) -> bool {
        self.files.iter().any(|it| it.source.name == location.file && it.format.is_turtle_family())
    }

    /// Whether a statement's object is a relative IRI that took in the name of its file.
    pub fn depends_on_file_name(&self, statement: &Statement) -> bool {
        let base = self.files[statement.file as usize].source.base.as_str();
        let rest = self.iri(statement.object).and_then(|iri| iri.as_str().strip_prefix(base));
        !self.has_given_base
            && base.starts_with("file:")
            && rest.is_some_and(|r| r.starts_with('#'))
    }

    /// The prefixes of the file that a statement is in.
    pub fn prefixes_at(&self, statement: &Statement) -> &Prefixes {
        &self.files[statement.file as usize].prefixes
    }
}

impl std::ops::Index<SourceNode> for SourceGraph {
    type Output = Term;

    fn index(&self, node: SourceNode) -> &Term {
        &self.terms[node.0 as usize]
    }
}
