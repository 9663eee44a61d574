//! Terms that exist, in a place where they do not do what their names suggest.

use oxrdf::{LiteralRef, NamedNode};
use rustc_hash::FxHashSet;

use super::Defect;
use crate::analysis::check::Rule;
use crate::analysis::check::terms::TermNature;
use crate::analysis::check::written::WrittenShapes;
use crate::analysis::parts::{Element, Mention, Outline, phrase};
use crate::semantics::Semantics;
use crate::shapes::{Component, Document, Selector, ShapeId};
use crate::terms::Filter;

const RULE: Rule = Rule::MisusedTerm;

pub(super) fn terms(
    outline: &Outline<'_>,
    written: &WrittenShapes<'_>,
    semantics: &Semantics,
) -> Vec<Defect> {
    let usage = TermUsage::new(outline, written, semantics);
    let mut defects = Vec::new();
    for (shape, index) in outline.targets() {
        if let Selector::Class(class) = outline.selector(shape, index) {
            let words = usage.target(shape, class);
            defects.extend(
                words.map(|it| Defect::of(RULE, outline, Element::Target(shape, index), it)),
            );
        }
    }
    for id in outline.all_constraints() {
        let defect = |words| Defect::of(RULE, outline, Element::Constraint(id), words);
        match outline.component(id) {
            Component::Class(class) => defects.extend(usage.class(class).map(defect)),
            Component::Filter(Filter::Datatype(it)) => {
                defects.extend(usage.datatype(it).map(defect))
            }
            Component::Filter(Filter::LanguageIn(ranges)) => {
                let defect = |range: &String| Some(defect(language_range(range)?).keyed_by(range));
                defects.extend(ranges.iter().filter_map(defect));
            }
            _ => {}
        }
    }
    defects.extend(outline.in_force().into_iter().flat_map(|it| query(outline, written, it)));
    defects
}

/// What the document makes of each term elsewhere.
struct TermUsage<'a> {
    document: &'a Document,
    written: &'a WrittenShapes<'a>,
    targeted: FxHashSet<&'a NamedNode>,
    /// The classes that have subclasses in every data graph.
    superclasses: FxHashSet<&'a NamedNode>,
    /// Those that are declared to be below a datatype, and so may serve as one.
    below_datatype: FxHashSet<&'a NamedNode>,
}

impl<'a> TermUsage<'a> {
    fn new(
        outline: &Outline<'a>,
        written: &'a WrittenShapes<'a>,
        semantics: &'a Semantics,
    ) -> Self {
        let document = outline.document;
        let class = |(shape, index)| match outline.selector(shape, index) {
            Selector::Class(class) => Some(class),
            _ => None,
        };
        let counted = || semantics.ontology.iter().chain(semantics.own_subclasses(document));
        let is_datatype = |iri: &NamedNode| {
            let sort = TermNature::of(iri.as_ref(), document);
            matches!(sort, Some(TermNature::Datatype | TermNature::Literals))
        };
        let below = counted().chain(&document.subclasses).filter(|(_, above)| is_datatype(above));
        Self {
            document,
            written,
            targeted: outline.targets().filter_map(class).collect(),
            superclasses: counted().map(|(_, above)| above).collect(),
            below_datatype: below.map(|(below, _)| below).collect(),
        }
    }

    fn sort(&self, iri: &NamedNode) -> Option<TermNature> {
        let declared = TermNature::of(iri.as_ref(), self.document);
        let sort = declared.or(self.targeted.contains(iri).then_some(TermNature::Class))?;
        match sort {
            TermNature::Class if self.below_datatype.contains(iri) => None,
            TermNature::Everything if self.superclasses.contains(iri) => Some(TermNature::Class),
            _ => Some(sort),
        }
    }

    /// Whether an IRI names a shape that is about other classes, or about none.
    fn is_only_a_shape(&self, iri: &NamedNode) -> bool {
        let shape = self.written.shape_named(iri.as_ref()).map(|id| &self.document[id]);
        let is_in_hierarchy = || self.document.subclasses.iter().any(|(a, b)| a == iri || b == iri);
        shape.is_some_and(|shape| {
            !shape.constraints.is_empty()
                && (!shape.targets.is_empty() || iri.as_str().ends_with("Shape"))
                && !is_in_hierarchy()
        })
    }

    fn instead(&self, sort: TermNature, iri: &NamedNode) -> String {
        format!("did you mean {}?", sort.constraint(iri.as_ref(), self.document))
    }

    fn class(&self, iri: &NamedNode) -> Option<[String; 2]> {
        let name = self.document.prefixes.term(iri);
        let Some(sort) = self.sort(iri) else {
            let message = format!(
                "{name} is a shape, and sh:class asks for a node that has it as its rdf:type"
            );
            let words = [message, format!("did you mean sh:node {name}?")];
            return self.is_only_a_shape(iri).then_some(words);
        };
        let message = match sort {
            TermNature::Class => return None,
            TermNature::Everything => format!(
                "sh:class {name} asks for an explicit rdf:type that is {name} or a declared subclass of it"
            ),
            TermNature::Datatype | TermNature::Literals => {
                format!("sh:class {name} accepts no literal, because a literal has no rdf:type")
            }
            TermNature::NodeKind => {
                format!(
                    "{name} is a node kind, and sh:class asks for a node that has it as its rdf:type"
                )
            }
        };
        Some([message, self.instead(sort, iri)])
    }

    fn datatype(&self, iri: &NamedNode) -> Option<[String; 2]> {
        let name = self.document.prefixes.term(iri);
        let only = format!("sh:datatype accepts only literals that are written with ^^{name}");
        let Some(sort) = self.sort(iri) else {
            let words =
                [format!("{name} is a shape, and {only}"), format!("did you mean sh:node {name}?")];
            return self.is_only_a_shape(iri).then_some(words);
        };
        let message = match sort {
            TermNature::Datatype => return None,
            TermNature::Literals => {
                format!("no ordinary literal has the datatype {name}, and {only}")
            }
            TermNature::Class | TermNature::Everything => format!("{name} is a class, and {only}"),
            TermNature::NodeKind => format!("{name} is a node kind, and {only}"),
        };
        Some([message, self.instead(sort, iri)])
    }

    fn target(&self, shape: ShapeId, iri: &NamedNode) -> Option<[String; 2]> {
        // Generators write a shape for every range, with nothing in it that could be missed.
        self.document[shape].constraints.first()?;
        // A shape that is a class targets it without saying so.
        self.written.parameter(shape, "targetClass")?;
        let name = self.document.prefixes.term(iri);
        let (message, help) = match self.sort(iri)? {
            TermNature::Class => return None,
            TermNature::Datatype | TermNature::Literals => (
                format!(
                    "sh:targetClass {name} selects no literal, because a literal has no rdf:type"
                ),
                "sh:targetObjectsOf selects the values of a property, literals too",
            ),
            TermNature::Everything | TermNature::NodeKind => (
                format!(
                    "sh:targetClass {name} selects only nodes with an explicit rdf:type that is {name} or a declared subclass of it"
                ),
                "sh:targetSubjectsOf rdf:type selects every node that has a type",
            ),
        };
        Some([message, help.into()])
    }
}

/// What to say of a range that no language tag can begin with.
fn language_range(range: &str) -> Option<[String; 2]> {
    let is_subtag =
        |part: &str| !part.is_empty() && part.chars().all(|c| c.is_ascii_alphanumeric());
    if range == "*" || range.split('-').all(is_subtag) {
        return None;
    }
    let quoted = |text: &str| LiteralRef::new_simple_literal(text).to_string();
    let mended = |written: &str| {
        let subtags = written.trim_start_matches('@').split(['-', '_']);
        let subtags: Vec<_> = subtags.take_while(|part| is_subtag(part)).collect();
        (!subtags.is_empty()).then(|| quoted(&subtags.join("-")))
    };
    let meant: Vec<_> = range.split([' ', ',', ';', '|']).filter_map(mended).collect();
    let help = match &meant[..] {
        [] if range.is_empty() => "a string without a tag has sh:datatype xsd:string".into(),
        [] => "a range is the start of a tag, such as \"en\", or \"*\" for any".into(),
        _ => format!(
            "did you mean {}? A range also matches the longer tags that begin with it",
            meant.join(" ")
        ),
    };
    Some([format!("the range {} of sh:languageIn matches no language tag", quoted(range)), help])
}

/// A query that stands on a shape, where no validator looks for one.
fn query(outline: &Outline<'_>, written: &WrittenShapes<'_>, shape: ShapeId) -> Vec<Defect> {
    let document = outline.document;
    let Some(at) = written.query(shape).filter(|_| !document[shape].deactivated) else {
        return Vec::new();
    };
    let (name, parameter) = (phrase::shape(document, shape), written.term(at.predicate));
    let at_link = |link: &Mention| {
        let message = format!("{name} is used as a shape, so its {parameter} is not run here");
        let help = match document[shape].node.is_named_node() {
            true => format!("did you mean sh:sparql {name}?"),
            false => "did you mean sh:sparql [ sh:select … ]?".into(),
        };
        Defect::of(RULE, outline, Element::Constraint(link.constraint), [message, help])
    };
    let is_own = !document[shape].targets.is_empty() || document[shape].path.is_some();
    let is_run = written.uses(shape).len() > outline.parents(shape).len();
    match is_own {
        true if is_run => Vec::new(),
        true => {
            let message = format!("{parameter} is not run where it stands on a shape");
            let words = [message, "did you mean sh:sparql [ sh:select … ]?".into()];
            let mut defect = Defect::of_statement(RULE, outline, written, (at, "query"), words);
            defect.allegation.label.text = format!("{parameter} …");
            vec![defect]
        }
        false => {
            let is_opaque = |id| matches!(outline.component(id), Component::Opaque(_));
            outline
                .parents(shape)
                .iter()
                .filter(|it| !is_opaque(it.constraint))
                .map(at_link)
                .collect()
        }
    }
}
