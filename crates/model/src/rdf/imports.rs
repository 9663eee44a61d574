//! `owl:imports`, which is resolved among local files and never fetched.

use indexmap::IndexMap;
use oxrdf::NamedNodeRef;
use oxrdf::vocab::rdf;
use rustc_hash::FxHashSet;

use super::catalog::Catalogs;
use super::prefixes::is_conventional;
use super::{
    ReadError, ReadOptions, ReadWarning, ReadWarningKind, SourceGraph, SourceNode, Statement,
};

pub const OWL_IMPORTS: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/2002/07/owl#imports");
const OWL_ONTOLOGY: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/2002/07/owl#Ontology");
const OWL_VERSION_IRI: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/2002/07/owl#versionIRI");
const SH_DECLARE: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/ns/shacl#declare");

/// How many missing imports a warning names.
const IMPORTS_SHOWN: usize = 5;

/// An ontology is named with and without the last character of its namespace.
pub fn ontology_name(iri: &str) -> &str {
    iri.trim_end_matches(['#', '/'])
}

impl SourceGraph {
    /// Adds the files that stand for imports, and warns of the imports that nothing stands for.
    pub(super) fn resolve_imports(&mut self, options: &ReadOptions) -> Result<(), ReadError> {
        let (mut resolved, mut catalogs, mut catalogued) =
            (FxHashSet::default(), Catalogs::default(), 0);
        while !self.imports.is_empty() {
            let missing: FxHashSet<_> = self.missing_imports().iter().map(|at| at.object).collect();
            let mut sources = Vec::new();
            for at in std::mem::take(&mut self.imports) {
                let Some(iri) = self.iri(at.object).map(NamedNodeRef::as_str) else { continue };
                let file = &self.files[at.file as usize];
                let is_missing = missing.contains(&at.object) && !resolved.contains(&at.object);
                let is_given = options.given_for(iri).next().is_some();
                let mut found = match (is_given, is_missing) {
                    (true, true) => options.import(iri, &file.source)?,
                    (true, false) => continue,
                    // Two files can have one IRI, so a file is read even if its IRI is not missing.
                    (false, _) => file.source.referred_to(iri, file.text.as_str())?,
                };
                found.retain(|source| is_given || source.origin.is_file());
                if found.is_empty() && is_missing && !is_given {
                    self.sources().skip(catalogued).try_for_each(|it| catalogs.add_beside(it))?;
                    catalogued = self.files.len();
                    found.extend(catalogs.find(iri)?);
                }
                resolved.extend((!found.is_empty()).then_some(at.object));
                sources.extend(found);
            }
            self.add_files(sources, options)?;
        }
        let mut missing = self.missing_imports();
        missing.retain(|at| !resolved.contains(&at.object));
        self.warn_of_imports(&missing, options);
        Ok(())
    }

    /// The `owl:imports` statements whose ontology is in none of the files.
    fn missing_imports(&self) -> Vec<Statement> {
        let imports: Vec<_> = self.with_predicate(OWL_IMPORTS).collect();
        if imports.is_empty() {
            return Vec::new();
        }
        let name = |node: SourceNode| Some(ontology_name(self.iri(node)?.as_str()));
        let typed = self.with_predicate(rdf::TYPE);
        // Some writers give a type to each ontology that a file imports, and say no more of it.
        let importers: FxHashSet<_> = imports.iter().map(|at| (at.file, at.object)).collect();
        let is_stub = |at: &Statement| {
            importers.contains(&(at.file, at.subject))
                && self
                    .about(at.subject)
                    .all(|it| it.file == at.file && it.predicate == at.predicate)
        };
        let ontologies =
            typed.filter(|at| self.iri(at.object) == Some(OWL_ONTOLOGY) && !is_stub(at));
        let versions = self.with_predicate(OWL_VERSION_IRI).map(|at| at.object);
        let named = ontologies.map(|at| at.subject).chain(versions).filter_map(name);
        let bases = self.sources().map(|source| ontology_name(&source.base));
        let present: FxHashSet<_> = named.chain(bases).collect();
        // The vocabularies of RDF, OWL and SHACL have no shapes to miss.
        let is_missing = |name: &str| !present.contains(name) && !is_conventional(name);
        imports.into_iter().filter(|at| name(at.object).is_some_and(is_missing)).copied().collect()
    }

    fn warn_of_imports(&mut self, missing: &[Statement], options: &ReadOptions) {
        let mut seen = FxHashSet::default();
        let mut by_file: IndexMap<_, Vec<_>> = IndexMap::new();
        for at in missing.iter().filter(|at| seen.insert(at.object)) {
            let iri = self.iri(at.object).map_or("", NamedNodeRef::as_str);
            let given = options.given_for(iri).next();
            if let Some(file) = given {
                let message = format!(
                    "{}, which was given for <{iri}>, did not exist at this revision, so any \
                     shapes there are left out",
                    file.display()
                );
                let location = self.location(at);
                self.warnings.push(ReadWarning {
                    kind: ReadWarningKind::Import,
                    message,
                    location,
                });
                continue;
            }
            // Queries import from each other's prefix declarations, too.
            if self.values(at.object, SH_DECLARE).next().is_none() {
                by_file.entry(self.location(at).file).or_default().push(at);
            }
        }
        for imports in by_file.values() {
            let unread = imports
                .iter()
                .filter_map(|at| Some((self.iri(at.object)?.into(), self.location(at))));
            let unread: Vec<_> = unread.collect();
            self.unread_imports.extend(unread);
            let shown = imports.iter().take(IMPORTS_SHOWN);
            let mut iris: Vec<_> = shown.map(|at| self[at.object].to_string()).collect();
            if imports.len() > IMPORTS_SHOWN {
                iris[IMPORTS_SHOWN - 1] = format!("and {} more", imports.len() - IMPORTS_SHOWN + 1);
            }
            let message = format!(
                "owl:imports is never fetched, and no file was given for {}, so any shapes there \
                 are left out; use --import IRI=FILE",
                iris.join(", ")
            );
            let location = self.location(imports[0]);
            self.warnings.push(ReadWarning { kind: ReadWarningKind::Import, message, location });
        }
    }
}
