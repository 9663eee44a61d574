//! The subclass triples that come from outside the data.
//!
//! Those that count for all documents are modelled exactly. A triple that only one document has
//! would change the meaning of every class, since the data can put its superclass below any other.
//! So proofs assume that the data does not, and [`assumptions`] says so.

use indexmap::IndexSet;
use oxrdf::NamedNode;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::semantics::Semantics;
use crate::shapes::{Component, Document, Subclass};

/// How many classes an assumption names.
const MOST_NAMED: usize = 5;

/// The direct subclasses of each class.
#[derive(Default)]
pub struct Hierarchy<'a>(FxHashMap<&'a NamedNode, Vec<&'a NamedNode>>);

impl<'a> Hierarchy<'a> {
    pub fn new(pairs: impl IntoIterator<Item = &'a Subclass>) -> Self {
        let mut hierarchy = Self::default();
        for (sub, class) in pairs {
            hierarchy.0.entry(class).or_default().push(sub);
        }
        hierarchy
    }

    /// All the triples that count for a document.
    pub fn seen_by(document: &'a Document, semantics: &'a Semantics) -> Self {
        Self::new(semantics.own_subclasses(document).chain(&semantics.ontology))
    }

    /// The class and everything below it.
    pub fn at_or_below<'h>(&'h self, class: &'h NamedNode) -> IndexSet<&'h NamedNode> {
        let mut found = IndexSet::from([class]);
        let mut next = 0;
        while let Some(&class) = found.get_index(next) {
            found.extend(self.0.get(class).into_iter().flatten());
            next += 1;
        }
        found
    }
}

/// The triples that every document has of its own.
pub(super) fn shared_subclasses<'a>(
    documents: &[&'a Document],
    semantics: &Semantics,
) -> IndexSet<&'a Subclass> {
    let each = documents.iter().map(|it| semantics.own_subclasses(it).collect::<IndexSet<_>>());
    each.reduce(|shared, own| &shared & &own).unwrap_or_default()
}

fn unshared<'a>(
    document: &'a Document,
    semantics: &Semantics,
    shared: &IndexSet<&Subclass>,
) -> Vec<&'a Subclass> {
    let ontology: FxHashSet<_> = semantics.ontology.iter().collect();
    let own = semantics.own_subclasses(document);
    own.filter(|pair| !shared.contains(pair) && !ontology.contains(pair)).collect()
}

/// The triples that count for one document and not for all.
#[derive(Default)]
pub(super) struct OwnSubclasses<'a> {
    own: Hierarchy<'a>,
    all: Hierarchy<'a>,
}

impl<'a> OwnSubclasses<'a> {
    pub fn of(
        document: &'a Document,
        semantics: &'a Semantics,
        shared: &IndexSet<&Subclass>,
    ) -> Self {
        match unshared(document, semantics, shared) {
            own if own.is_empty() => Self::default(),
            own => Self { own: Hierarchy::new(own), all: Hierarchy::seen_by(document, semantics) },
        }
    }

    /// The class, and each from which a chain that starts with one of these triples leads to it.
    pub fn entries_into(&self, class: &NamedNode) -> IndexSet<NamedNode> {
        let below = self.all.at_or_below(class);
        let entries = below.iter().filter_map(|class| self.own.0.get(class)).flatten().copied();
        [class].into_iter().chain(entries).cloned().collect()
    }
}

/// What proofs about these documents assume of the data, in sentences.
pub fn assumptions(documents: &[&Document], semantics: &Semantics) -> Vec<String> {
    let shared = shared_subclasses(documents, semantics);
    let own = documents.iter().flat_map(|document| unshared(document, semantics, &shared));
    let superclasses: IndexSet<_> = own.map(|pair| &pair.1).collect();

    let is_closed = |document: &Document| {
        let mut constraints = document.shapes.iter().flat_map(|shape| &shape.constraints);
        constraints.any(|each| matches!(each.component, Component::Closed(_)))
    };
    let revised = documents.iter().filter(|each| is_closed(each)).flat_map(|each| &each.ontology);
    let subjects: IndexSet<_> = revised.map(|pair| &pair.0).collect();

    let listed = |classes: IndexSet<&NamedNode>| {
        let (prefixes, more) = (&documents.first()?.prefixes, classes.len().checked_sub(1)?);
        let names: Vec<_> = classes.iter().take(MOST_NAMED).map(|it| prefixes.term(*it)).collect();
        Some(match more.checked_sub(MOST_NAMED) {
            None => names.join(" or "),
            Some(_) => format!("{} or {} others", names.join(", "), classes.len() - MOST_NAMED),
        })
    };
    let no_superclass = listed(superclasses).map(|classes| {
        format!("the data adds no superclass at or above {classes}, whose subclasses differ")
    });
    let not_closed = listed(subjects)
        .map(|classes| format!("no closed shape is applied to the node {classes} itself"));
    no_superclass.into_iter().chain(not_closed).collect()
}
