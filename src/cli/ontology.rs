//! The files of `--ontology`, each read as it was at the revision of a document.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use indexmap::IndexSet;
use oxrdf::Triple;

use super::{CliError, Run};
use crate::rdf::{Renaming, at_revision_of, read_triples};
use crate::shapes::{Document, MentionReader, Mentions, Subclass, SubclassReader};

/// Gives each document, which was read from its spec, what only its revision of the ontology has.
/// Returns the subclass triples that all revisions have.
pub(super) fn attach(
    run: &Run<'_>,
    documents: &mut [(&str, &mut Document, &Renaming)],
) -> Result<Vec<Subclass>, CliError> {
    let mut files = HashMap::new();
    let mut revisions = Vec::new();
    for (side, document, renaming) in &mut *documents {
        let mut pairs = IndexSet::new();
        for file in &run.options.ontology {
            let Some(spec) = at_revision_of(side, file)? else { continue };
            let (subclasses, mentions) = match files.entry((spec.clone(), renaming.0.clone())) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(unread) => unread.insert(read(run, &spec, renaming)?),
            };
            pairs.extend(subclasses.iter().cloned());
            Arc::make_mut(&mut document.mentions).merge(mentions);
        }
        revisions.push(pairs);
    }
    let shared = revisions.iter().cloned().reduce(|shared, own| &shared & &own).unwrap_or_default();
    for ((_, document, _), pairs) in documents.iter_mut().zip(revisions) {
        document.ontology = pairs.difference(&shared).cloned().collect();
    }
    Ok(shared.into_iter().collect())
}

fn read(
    run: &Run<'_>,
    spec: &str,
    renaming: &Renaming,
) -> Result<(Vec<Subclass>, Mentions), CliError> {
    let (mut subclasses, mut mentions) = (SubclassReader::default(), MentionReader::default());
    let add = |triple: Triple| {
        let triple = renaming.triple(&triple);
        subclasses.add(triple.as_ref());
        mentions.add(triple.as_ref());
    };
    let summary = read_triples(&run.inputs(&[spec])?, &run.options.loading().read, add)?;
    run.warn_of_reading(summary.warnings);
    let subclasses = subclasses.finish();
    if subclasses.is_empty() {
        run.warn(&format!("{spec}: this ontology has no rdfs:subClassOf between two IRIs"));
    }
    Ok((subclasses, mentions.finish(&summary.prefixes)))
}
