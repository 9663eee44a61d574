//! The predicates and classes that a document names, and the graphs that keep to them.

use indexmap::IndexSet;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, Term, TermRef, Triple};
use rustc_hash::FxHashSet;

use crate::semantics::Semantics;
use crate::shapes::{Component, Document, Opaque, OpaqueKind, Path, Selector, Subclass};
use crate::terms::Filter;

/// What the shapes and targets of a document use.
#[derive(Clone, Debug, Default)]
pub struct Usage {
    /// Always includes `rdf:type`.
    pub predicates: IndexSet<NamedNode>,
    /// Includes IRIs that are used as values, since a path can end in `rdf:type`.
    pub classes: IndexSet<NamedNode>,
    target_nodes: IndexSet<NamedNode>,
}

impl Usage {
    pub fn of(document: &Document) -> Self {
        let mut usage = Self::default();
        usage.predicates.insert(rdf::TYPE.into_owned());
        // Many shapes can have one long list.
        let mut lists = FxHashSet::default();
        for shape in &document.shapes {
            usage.predicates.extend(shape.path.iter().flat_map(Path::predicates).cloned());
            shape.targets.iter().for_each(|target| usage.add_selector(&target.selector));
            for component in shape.constraints.iter().map(|each| &each.component) {
                if !matches!(component, Component::Filter(Filter::In(it)) if !lists.insert(it)) {
                    usage.add_component(component);
                }
            }
        }
        let pairs = document.subclasses.iter().chain(&document.ontology);
        usage.classes.extend(pairs.flat_map(|(a, b)| [a, b]).cloned());
        usage
    }

    fn add_selector(&mut self, selector: &Selector) {
        match selector {
            Selector::Node(term) => {
                self.target_nodes.extend(iris([term]));
                self.classes.extend(iris([term]));
            }
            Selector::Class(class) => self.classes.extend([class.clone()]),
            Selector::SubjectsOf(predicate) | Selector::ObjectsOf(predicate) => {
                self.predicates.insert(predicate.clone());
            }
            Selector::Opaque(opaque) => self.add_opaque(opaque),
        }
    }

    fn add_component(&mut self, component: &Component) {
        match component {
            Component::Class(class) => self.classes.extend([class.clone()]),
            Component::Closed(allowed) => self.predicates.extend(allowed.iter().cloned()),
            Component::HasValue(term) => self.classes.extend(iris([term])),
            Component::Filter(Filter::In(terms)) => self.classes.extend(iris(terms.iter())),
            Component::Opaque(opaque) => self.add_opaque(opaque),
            other => self.predicates.extend(other.paired_predicate().cloned()),
        }
    }

    fn add_opaque(&mut self, opaque: &Opaque) {
        if let OpaqueKind::Sparql(query) = &opaque.kind {
            self.predicates.extend(query.predicates.iter().cloned());
            self.classes.extend(query.values.iter().cloned());
        }
    }
}

fn iris<'t>(terms: impl IntoIterator<Item = &'t Term>) -> impl Iterator<Item = NamedNode> {
    terms.into_iter().filter_map(|term| term.clone().try_into().ok())
}

/// The predicates and classes that a document or its ontology names anywhere.
///
/// A graph keeps to it if each of its predicates is one of `predicates`, and each object of
/// `rdf:type` and each end of `rdfs:subClassOf` is one of `classes` or is *brought along*: it is not
/// `foreign`, and the graph puts it below one of `classes`. Unless `rdfs:subClassOf` is one of
/// `predicates`, its subjects must serve as classes and as nothing else.
#[derive(Clone, Debug)]
pub struct Vocabulary {
    /// One that no document uses stands for all such, since no constraint can tell them apart.
    pub predicates: IndexSet<NamedNode>,
    pub classes: IndexSet<NamedNode>,
    /// The classes that only other documents use.
    pub foreign: IndexSet<NamedNode>,
    /// The nodes that a document targets, which therefore serve as more than classes.
    pub target_nodes: IndexSet<NamedNode>,
    /// The subjects of the ontology's triples, which may serve as anything.
    pub in_ontology: IndexSet<NamedNode>,
}

impl Vocabulary {
    /// Where a document does not show what one of its names is, the others may.
    pub fn of_each(documents: &[&Document], semantics: &Semantics) -> Vec<Self> {
        let usages: Vec<_> = documents.iter().map(|each| Usage::of(each)).collect();
        let of = |(document, own)| Self::new(document, own, &usages, &semantics.ontology);
        documents.iter().copied().zip(&usages).map(of).collect()
    }

    fn new(document: &Document, own: &Usage, all: &[Usage], ontology: &[Subclass]) -> Self {
        let (mentions, Usage { mut predicates, mut classes, .. }) =
            (&document.mentions, own.clone());
        let by_all = |part: fn(&Usage) -> &IndexSet<NamedNode>| all.iter().flat_map(part);
        let is_named = |iri: &&NamedNode| mentions.all.contains(*iri);

        predicates.extend(by_all(|usage| &usage.predicates).filter(is_named).cloned());
        let is_unused = |iri: &&NamedNode| all.iter().all(|it| !it.predicates.contains(*iri));
        predicates.extend(mentions.predicates.iter().find(is_unused).cloned());

        classes.extend(ontology.iter().flat_map(|(a, b)| [a, b]).chain(&mentions.classes).cloned());
        classes.extend(by_all(|usage| &usage.classes).filter(is_named).cloned());
        let foreign = by_all(|usage| &usage.classes).filter(|iri| !classes.contains(*iri));
        Self {
            foreign: foreign.cloned().collect(),
            target_nodes: by_all(|usage| &usage.target_nodes).cloned().collect(),
            in_ontology: ontology.iter().map(|pair| pair.0.clone()).collect(),
            predicates,
            classes,
        }
    }

    /// Whether `rdfs:subClassOf` may be used like any other predicate.
    pub fn has_subclass_predicate(&self) -> bool {
        self.predicates.contains(&rdfs::SUB_CLASS_OF.into_owned())
    }

    /// A predicate or class by which a graph does not keep to the vocabulary.
    pub fn outsider(&self, triples: &[Triple]) -> Option<Term> {
        let is_in = |set: &IndexSet<NamedNode>, term: TermRef<'_>| match term {
            TermRef::NamedNode(iri) => set.contains(&iri.into_owned()),
            _ => false,
        };
        fn ends(triple: &Triple) -> [TermRef<'_>; 2] {
            [triple.subject.as_ref().into(), triple.object.as_ref()]
        }
        let (subclasses, others): (Vec<_>, Vec<_>) =
            triples.iter().partition(|triple| triple.predicate == rdfs::SUB_CLASS_OF);
        if let Some(triple) = others.iter().find(|it| !self.predicates.contains(&it.predicate)) {
            return Some(triple.predicate.clone().into());
        }
        let subclasses: Vec<_> = subclasses.into_iter().map(ends).collect();
        let (mut brought, mut before) = (FxHashSet::default(), None);
        while before.replace(brought.len()) != Some(brought.len()) {
            for &[sub, class] in &subclasses {
                let is_below = is_in(&self.classes, class) || brought.contains(&class);
                brought.extend((is_below && !is_in(&self.foreign, sub)).then_some(sub));
            }
        }
        let types = others.iter().filter(|it| it.predicate == rdf::TYPE).map(|it| ends(it)[1]);
        let mut classes = types.chain(subclasses.iter().flatten().copied());
        let outsider = classes.find(|&it| !is_in(&self.classes, it) && !brought.contains(&it));
        if outsider.is_some() || self.has_subclass_predicate() {
            return outsider.map(TermRef::into_owned);
        }
        let serves_otherwise = |term: TermRef<'_>| {
            let has_it = |triple: &&Triple| match ends(triple) {
                [subject, object] if triple.predicate != rdf::TYPE => {
                    [subject, object].contains(&term)
                }
                [subject, _] => subject == term,
            };
            is_in(&self.target_nodes, term) || others.iter().any(has_it)
        };
        (subclasses.iter())
            .any(|&[sub, _]| !is_in(&self.in_ontology, sub) && serves_otherwise(sub))
            .then(|| rdfs::SUB_CLASS_OF.into())
    }
}
