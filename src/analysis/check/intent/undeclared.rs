//! Classes and properties in the namespace of the ontology, which it does not declare.

use indexmap::IndexMap;
use oxrdf::NamedNode;
use rustc_hash::FxHashSet;

use super::Defect;
use crate::analysis::check::Rule;
use crate::analysis::check::terms::W3cVocabulary;
use crate::analysis::parts::{Element, Outline};
use crate::rdf::{local_name, namespace};
use crate::semantics::Semantics;
use crate::shapes::{Component, Document, Selector, closest};
use crate::terms::Filter;

/// An ontology repeats a few declarations of other vocabularies. With this many, it has its own.
const MANY_TERMS: usize = 25;

/// The classes and the properties that are declared in one namespace.
#[derive(Default)]
struct DeclaredTerms<'d> {
    classes: Vec<&'d str>,
    properties: Vec<&'d str>,
    /// How many of them the ontology declares, and not the shapes graph.
    in_ontology: usize,
}

pub(super) fn terms(outline: &Outline<'_>, semantics: &Semantics) -> Vec<Defect> {
    let document = outline.document;
    let namespaces = own_namespaces(document, semantics);
    if namespaces.is_empty() {
        return Vec::new();
    }
    let superclasses: FxHashSet<_> = semantics.ontology.iter().map(|(_, above)| above).collect();
    let words = |iri: &NamedNode, is_class: bool| {
        let declared = namespaces.get(namespace(iri.as_str()))?;
        let alike = if is_class { &declared.classes } else { &declared.properties };
        // A file that has only the hierarchy of classes does not set out to declare properties.
        let is_known = document.mentions.described.contains_key(iri) || superclasses.contains(iri);
        if alike.is_empty() || is_known {
            return None;
        }
        let help = match closest(local_name(iri.as_str()), alike.iter()) {
            Some(name) => {
                let meant = document.prefixes.iri(&format!("{}{name}", namespace(iri.as_str())));
                format!("did you mean {meant}?")
            }
            None => "declare it there, or use a term that it declares".into(),
        };
        let name = document.prefixes.term(iri);
        Some([
            format!("{name} is in the namespace of the ontology, which does not declare it"),
            help,
        ])
    };
    let rule = Rule::UndeclaredTerm;
    let mut defects = Vec::new();
    let mut look_at = |element, iri: &NamedNode, is_class| {
        let defect = words(iri, is_class).and_then(|words| match element {
            Element::Shape(shape) => Defect::of_parameter(rule, outline, (shape, "path"), words),
            _ => Some(Defect::of(rule, outline, element, words)),
        });
        defects.extend(defect.map(|it| it.keyed_by(iri.as_str())));
    };
    for (shape, index) in outline.targets() {
        let element = Element::Target(shape, index);
        match outline.selector(shape, index) {
            Selector::Class(class) => look_at(element, class, true),
            Selector::SubjectsOf(it) | Selector::ObjectsOf(it) => look_at(element, it, false),
            _ => {}
        }
    }
    for shape in outline.in_force().into_iter().filter(|&it| !document[it].deactivated) {
        // To forbid a property, a shape has to name one that may be long gone.
        if outline.constraints(shape).all(|id| *outline.component(id) != Component::MaxCount(0)) {
            let predicates = document[shape].path.iter().flat_map(|path| path.predicates());
            predicates.for_each(|predicate| look_at(Element::Shape(shape), predicate, false));
        }
        for id in outline.constraints(shape) {
            let element = Element::Constraint(id);
            match outline.component(id) {
                Component::Class(iri) | Component::Filter(Filter::Datatype(iri)) => {
                    look_at(element, iri, true);
                }
                other => {
                    other.paired_predicate().into_iter().for_each(|it| look_at(element, it, false))
                }
            }
        }
    }
    defects
}

/// The namespaces that the ontology is named after, declares most in, or declares much in.
fn own_namespaces<'d>(
    document: &'d Document,
    semantics: &Semantics,
) -> IndexMap<&'d str, DeclaredTerms<'d>> {
    let subclasses: FxHashSet<_> = semantics.ontology.iter().map(|(below, _)| below).collect();
    let mut namespaces: IndexMap<_, DeclaredTerms<'_>> = IndexMap::new();
    let mut names = FxHashSet::default();
    for (iri, types) in &document.mentions.described {
        let types = || types.iter().filter_map(|it| Some(W3cVocabulary::of(it.as_str())?.1));
        let graph = &document.graph;
        let is_in_ontology = subclasses.contains(iri)
            || graph.node(iri.clone()).is_none_or(|node| graph.about(node).next().is_none());
        if is_in_ontology && types().any(|name| name == "Ontology") {
            names.insert(iri.as_str().trim_end_matches(['#', '/']));
        }
        let is_property =
            types().any(|name| name.ends_with("Property") && name != "AnnotationProperty");
        if is_property || types().any(|name| name == "Class") {
            let declared = namespaces.entry(namespace(iri.as_str())).or_default();
            let list = if is_property { &mut declared.properties } else { &mut declared.classes };
            list.push(local_name(iri.as_str()));
            declared.in_ontology += usize::from(is_in_ontology);
        }
    }
    namespaces.retain(|namespace, it| it.in_ontology > 0 && W3cVocabulary::of(namespace).is_none());
    let most = namespaces.values().map(|it| it.in_ontology).max().unwrap_or_default();
    namespaces.retain(|namespace, it| {
        it.in_ontology >= most.min(MANY_TERMS)
            || names.contains(namespace.trim_end_matches(['#', '/']))
    });
    namespaces
}
