//! Targets, paths and constraints, much as the user writes them.

use oxrdf::{LiteralRef, NamedNode, NamedOrBlankNode};

use super::vocabulary::{self, NODE_KINDS, component_of};
use super::{Component, Document, Path, Selector, ShapeId, Shorthand};
use crate::rdf::Prefixes;
use crate::terms::{Comparison, Filter};

/// How many members of a list a short rendering shows.
const MEMBERS_SHOWN: usize = 5;

impl Selector {
    /// The target much as it is written: `sh:targetClass ex:Person`.
    pub fn display(&self, prefixes: &Prefixes) -> String {
        match self {
            Self::Node(term) => format!("sh:targetNode {}", prefixes.term(term)),
            Self::Class(iri) => format!("sh:targetClass {}", prefixes.term(iri)),
            Self::SubjectsOf(iri) => format!("sh:targetSubjectsOf {}", prefixes.term(iri)),
            Self::ObjectsOf(iri) => format!("sh:targetObjectsOf {}", prefixes.term(iri)),
            Self::Opaque(it) if it.condition().is_some() => "sh:targetWhere …".into(),
            Self::Opaque(_) => "sh:target …".into(),
        }
    }
}

impl Path {
    /// The path in SPARQL's syntax, with prefixes.
    #[doc(hidden)]
    pub fn display(&self, prefixes: &Prefixes) -> String {
        self.write(0, &|iri| prefixes.term(iri))
    }

    /// In parentheses if it binds less tightly than `context` asks.
    fn write(&self, context: u8, name: &dyn Fn(&NamedNode) -> String) -> String {
        let join = |paths: &[Path], separator: &str, context: u8| {
            paths.iter().map(|path| path.write(context, name)).collect::<Vec<_>>().join(separator)
        };
        let (tightness, text) = match self {
            Self::Alternative(paths) => (0, join(paths, "|", 1)),
            Self::Sequence(paths) => (1, join(paths, "/", 2)),
            Self::Inverse(path) => (2, format!("^{}", path.write(3, name))),
            Self::ZeroOrMore(path) => (3, path.write(4, name) + "*"),
            Self::OneOrMore(path) => (3, path.write(4, name) + "+"),
            Self::ZeroOrOne(path) => (3, path.write(4, name) + "?"),
            Self::Predicate(iri) => (4, name(iri)),
        };
        if tightness < context { format!("({text})") } else { text }
    }
}

/// SPARQL's syntax, with full IRIs.
impl std::fmt::Display for Path {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.write(0, &NamedNode::to_string))
    }
}

impl Component {
    /// The component's IRI, as a validation report names it.
    pub fn iri(&self) -> NamedNode {
        match self {
            Self::Opaque(opaque) => opaque.component.clone(),
            _ => component_of(self.parameter()),
        }
    }

    /// The local name of the main parameter; empty for an opaque constraint.
    fn parameter(&self) -> &'static str {
        match self {
            Self::Class(_) => "class",
            Self::Filter(Filter::Kind(_)) => "nodeKind",
            Self::Filter(Filter::Datatype(_)) => "datatype",
            Self::Filter(Filter::Range(Comparison::Less, _)) => "maxExclusive",
            Self::Filter(Filter::Range(Comparison::LessOrEqual, _)) => "maxInclusive",
            Self::Filter(Filter::Range(Comparison::GreaterOrEqual, _)) => "minInclusive",
            Self::Filter(Filter::Range(Comparison::Greater, _)) => "minExclusive",
            Self::Filter(Filter::MinLength(_)) => "minLength",
            Self::Filter(Filter::MaxLength(_)) => "maxLength",
            Self::Filter(Filter::Pattern(_)) => "pattern",
            Self::Filter(Filter::LanguageIn(_) | Filter::Language(_)) => "languageIn",
            Self::Filter(Filter::In(_)) => "in",
            Self::MinCount(_) => "minCount",
            Self::MaxCount(_) => "maxCount",
            Self::UniqueLang => "uniqueLang",
            Self::Equals(_) => "equals",
            Self::Disjoint(_) => "disjoint",
            Self::LessThan(_) => "lessThan",
            Self::LessThanOrEquals(_) => "lessThanOrEquals",
            Self::Not(_) => "not",
            Self::And(_) => "and",
            Self::Or(_) => "or",
            Self::Xone(_) => "xone",
            Self::Node(_) => "node",
            Self::Property(_) => "property",
            Self::QualifiedMinCount(..) => "qualifiedMinCount",
            Self::QualifiedMaxCount(..) => "qualifiedMaxCount",
            Self::Closed(_) => "closed",
            Self::HasValue(_) => "hasValue",
            Self::Opaque(_) => "",
        }
    }

    /// The constraint in short, much as it is written: `sh:maxCount 1`.
    pub fn display(&self, document: &Document) -> String {
        if let Some(Shorthand { parameter, value }) = self.shorthand(document) {
            return format!("sh:{parameter} {value}");
        }
        let prefixes = &document.prefixes;
        let shape = |id: &ShapeId| match (&document[*id].node, &document[*id].path) {
            (NamedOrBlankNode::NamedNode(iri), _) => prefixes.term(iri),
            (_, Some(path)) => format!("[ sh:path {} … ]", path.display(prefixes)),
            (_, None) => "[ … ]".into(),
        };
        let value = match self {
            Self::Filter(filter) => filter_value(filter, prefixes),
            Self::Class(iri)
            | Self::Equals(iri)
            | Self::Disjoint(iri)
            | Self::LessThan(iri)
            | Self::LessThanOrEquals(iri) => prefixes.term(iri),
            Self::MinCount(count)
            | Self::MaxCount(count)
            | Self::QualifiedMinCount(_, count)
            | Self::QualifiedMaxCount(_, count) => count.to_string(),
            Self::UniqueLang | Self::Closed(_) => "true".into(),
            Self::Not(id) | Self::Node(id) | Self::Property(id) => shape(id),
            Self::And(ids) | Self::Or(ids) | Self::Xone(ids) => list(ids.iter().map(shape)),
            Self::HasValue(term) => prefixes.term(term),
            Self::Opaque(opaque) => {
                return match vocabulary::parameter_of(&opaque.component) {
                    Some(parameter) => format!("sh:{parameter} …"),
                    None => prefixes.term(&opaque.component),
                };
            }
        };
        format!("sh:{} {value}", self.parameter())
    }
}

fn filter_value(filter: &Filter, prefixes: &Prefixes) -> String {
    let string = |text: &str| LiteralRef::new_simple_literal(text).to_string();
    match filter {
        Filter::Kind(kinds) => match NODE_KINDS.iter().find(|(_, named)| named == kinds) {
            Some((name, _)) => format!("sh:{name}"),
            None if kinds.iri => "( sh:BlankNodeOrIRI sh:Literal )".into(),
            None => "( )".into(),
        },
        Filter::Datatype(iri) => prefixes.term(iri),
        Filter::Range(_, bound) => prefixes.term(bound),
        Filter::MinLength(length) | Filter::MaxLength(length) => length.to_string(),
        Filter::Pattern(pattern) if pattern.flags().is_empty() => string(pattern.source()),
        Filter::Pattern(pattern) => {
            format!("{} ; sh:flags {}", string(pattern.source()), string(pattern.flags()))
        }
        Filter::LanguageIn(ranges) => list(ranges.iter().map(|range| string(range))),
        Filter::Language(tag) => format!("( {} )", string(tag)),
        Filter::In(terms) => list(terms.iter().map(|term| prefixes.term(term))),
    }
}

fn list(members: impl ExactSizeIterator<Item = String>) -> String {
    let rest = if members.len() > MEMBERS_SHOWN { "… " } else { "" };
    let shown: String = members.take(MEMBERS_SHOWN).map(|member| member + " ").collect();
    format!("( {shown}{rest})")
}
