//! The likely repair for what loading has reported, and for a conflict among constraints.

use oxrdf::NamedNode;
use oxrdf::vocab::{rdf, xsd};
use rustc_hash::FxHashMap;

use super::Rule;
use super::terms::TermNature;
use super::written::WrittenShapes;
use crate::analysis::parts::{Element, Outline};
use crate::rdf::{Location, Statement, local_name};
use crate::shapes::{
    Component, ConstraintId, Diagnostic, DiagnosticKind, Document, Path, Selector, ShapeId, closest,
};
use crate::terms::Filter;

/// How some parameters are written. Those that are alike share a form.
const FORMS: [(&str, &str); 13] = [
    ("minCount maxCount minLength maxLength qualifiedMinCount qualifiedMaxCount", "1"),
    ("minInclusive maxInclusive minExclusive maxExclusive", "0"),
    ("closed uniqueLang deactivated qualifiedValueShapesDisjoint", "true"),
    ("class targetClass", "ex:Person"),
    ("datatype", "xsd:string"),
    ("nodeKind", "sh:IRI"),
    ("severity", "sh:Warning"),
    ("in", "( ex:a ex:b )"),
    ("languageIn", "( \"en\" \"fr\" )"),
    ("ignoredProperties", "( rdf:type )"),
    ("and or xone", "( ex:OneShape [ sh:class ex:Person ] )"),
    ("node not qualifiedValueShape", "ex:OneShape"),
    ("targetSubjectsOf targetObjectsOf equals disjoint lessThan lessThanOrEquals", "ex:name"),
];

/// The parameters that only a property shape can have.
const NEED_A_PATH: &str = "minCount maxCount uniqueLang lessThan lessThanOrEquals qualifiedMinCount \
    qualifiedMaxCount qualifiedValueShape";

/// Finds repairs by the triple that a diagnostic points at.
pub(super) struct Mender<'a> {
    document: &'a Document,
    written: &'a WrittenShapes<'a>,
    statements: FxHashMap<Location, &'a Statement>,
}

impl<'a> Mender<'a> {
    pub fn new(document: &'a Document, written: &'a WrittenShapes<'a>) -> Self {
        let graph = written.graph;
        let all = if document.diagnostics.is_empty() { &[] } else { graph.statements() };
        // Without positions, as in some formats, a location stands for no one triple.
        let mut statements: FxHashMap<_, Vec<_>> = FxHashMap::default();
        all.iter().for_each(|at| statements.entry(graph.location(at)).or_default().push(at));
        let only = |(location, all): (_, Vec<&'a Statement>)| {
            let is_alike =
                |at: &&Statement| (at.subject, at.predicate) == (all[0].subject, all[0].predicate);
            all.iter().all(is_alike).then(|| (location, all[0]))
        };
        Self { document, written, statements: statements.into_iter().filter_map(only).collect() }
    }

    /// `None` where the message has the repair in it.
    pub fn repair(&self, diagnostic: &Diagnostic) -> Option<String> {
        let at = diagnostic.locations.first().and_then(|it| self.statements.get(it)).copied();
        let (found, otherwise) = match diagnostic.kind {
            DiagnosticKind::UnknownTerm { suggestion: Some(_), .. } => return None,
            DiagnosticKind::UnknownTerm { .. } => (
                at.and_then(|at| self.by_value(at)),
                "use a term that SHACL has, or one of another namespace",
            ),
            DiagnosticKind::UndefinedShape => (
                at.and_then(|at| self.undefined(at)),
                "describe the shape, or add the file that does to the arguments",
            ),
            DiagnosticKind::NoEffect => {
                (at.and_then(|at| self.without_effect(at)), "remove it, or add what it needs")
            }
            _ => (
                at.and_then(|at| self.ill_formed(at)),
                "write it as the message says, so that all validators read it alike",
            ),
        };
        Some(found.unwrap_or_else(|| otherwise.into()))
    }

    fn parameter(&self, at: &Statement) -> &'a str {
        self.written.graph.iri(at.predicate).map_or("", |iri| local_name(iri.as_str()))
    }

    /// The constraint that takes the statement's value, if that is a class, a datatype or a kind.
    fn by_value(&self, at: &Statement) -> Option<String> {
        let iri = self.written.graph.iri(at.object)?;
        let is_used_as_class = self.document.mentions.classes.contains(&iri.into_owned());
        let sort =
            TermNature::of(iri, self.document).or(is_used_as_class.then_some(TermNature::Class))?;
        Some(format!("did you mean {}?", sort.constraint(iri, self.document)))
    }

    fn undefined(&self, at: &Statement) -> Option<String> {
        let (document, iri) = (self.document, self.written.graph.iri(at.object)?);
        let by_spelling = || {
            let is_defined =
                |&id: &ShapeId| !document[id].constraints.is_empty() && document.owner(id) == id;
            let names = document.ids().filter(is_defined).map(|id| document.shape_name(id));
            Some(format!("did you mean {}?", closest(&document.prefixes.term(iri), names)?))
        };
        match self.parameter(at) {
            "node" => self.by_value(at).or_else(by_spelling),
            "property" if document.mentions.predicates.contains(&iri.into_owned()) => Some(
                format!("did you mean sh:property [ sh:path {} ]?", document.prefixes.term(iri)),
            ),
            _ => by_spelling(),
        }
    }

    fn without_effect(&self, at: &Statement) -> Option<String> {
        let advice = match self.parameter(at) {
            "flags" => "add the sh:pattern that the flags are for",
            "qualifiedValueShape" => {
                "sh:qualifiedMinCount 1 asks for some such value; sh:node asks it of all"
            }
            "hasValue" => "sh:in takes a list of values, and sh:node a description of one",
            "in" => "sh:in takes IRIs and literals; for a choice among shapes, use sh:or",
            "type" => "give it the type sh:NodeShape too, or an sh:targetClass",
            name if name.ends_with("Path") => {
                "move the constraint out of the brackets, next to sh:path"
            }
            _ => return None,
        };
        Some(advice.into())
    }

    fn ill_formed(&self, at: &Statement) -> Option<String> {
        let (graph, name) = (self.written.graph, self.parameter(at));
        let lists = |names: &str| names.split_whitespace().any(|it| it == name);
        let has_path = |node| {
            self.written.shape(node).is_some_and(|it| self.written.parameter(it, "path").is_some())
        };
        let is_repeated =
            graph.about(at.subject).filter(|it| it.predicate == at.predicate).count() > 1;
        let advice = match name {
            _ if lists(NEED_A_PATH) && !has_path(at.subject) => {
                format!("move it into sh:property [ sh:path … ; sh:{name} … ]")
            }
            "datatype" | "nodeKind" if is_repeated => {
                format!("if any of them will do, write sh:or ( [ sh:{name} … ] [ sh:{name} … ] )")
            }
            "path" if is_repeated => "write one property shape for each path, or use sh:alternativePath".into(),
            "path" => "write a path as ex:name, ( ex:a ex:b ) or [ sh:inversePath ex:name ]".into(),
            "node" if has_path(at.object) => "did you mean sh:property?".into(),
            "property" => "give the shape an sh:path, or use it with sh:node".into(),
            "type" if has_path(at.subject) => "did you mean sh:PropertyShape?".into(),
            "type" => "give the shape an sh:path, or the type sh:NodeShape".into(),
            "nodeKind" if self.by_value(at).is_some() => self.by_value(at)?,
            "pattern" | "flags" => "write one string in the syntax of XPath's regular expressions; in Turtle, \\\\ is one backslash".into(),
            _ => {
                let (_, form) = FORMS.iter().find(|(names, _)| lists(names))?;
                format!("write it as in sh:{name} {form}")
            }
        };
        Some(advice)
    }
}

/// The repair for a conflict that has a well-known cause. `path` is the one that can have no value.
pub(super) fn of_known_conflict(
    outline: &Outline<'_>,
    conflict: &[Element],
    path: Option<&Path>,
) -> Option<String> {
    let constraints: Vec<_> = conflict.iter().filter_map(|it| it.constraint()).collect();
    let components = || constraints.iter().map(|&id| outline.component(id));
    let has = |test: &dyn Fn(&Component) -> bool| components().any(test);
    let has_filter =
        |test: &dyn Fn(&Filter) -> bool| has(&|it| matches!(it, Component::Filter(f) if test(f)));
    let has_datatype =
        |iri| has_filter(&|it| matches!(it, Filter::Datatype(datatype) if *datatype == iri));
    let has_class = has(&|it| matches!(it, Component::Class(_)));
    let datatypes =
        components().filter(|it| matches!(it, Component::Filter(Filter::Datatype(_)))).count();

    if let Some(missing) = closed_out(outline, conflict, path) {
        let name = outline.document.prefixes.term(&missing);
        return Some(format!(
            "a closed shape allows only the paths directly under its own sh:property; add sh:ignoredProperties ( {name} ), or put {name} in that list if it has one"
        ));
    }
    let advice = if has_datatype(xsd::ANY_URI) && has_filter(&|it| matches!(it, Filter::Kind(_))) {
        "xsd:anyURI is a datatype of literals: keep sh:nodeKind for links, or sh:datatype for literals"
    } else if has_datatype(xsd::STRING) && has_filter(&|it| matches!(it, Filter::LanguageIn(_))) {
        "a string with a language tag has sh:datatype rdf:langString"
    } else if datatypes > 0
        && (has_filter(&|it| matches!(it, Filter::In(_)))
            || has(&|it| matches!(it, Component::HasValue(_))))
    {
        "write the values with the datatype that sh:datatype asks for, or change that"
    } else if has_class && (datatypes > 0 || has_filter(&|it| matches!(it, Filter::Kind(_)))) {
        "no literal is an instance of a class: remove one of them, or put them in an sh:or if either will do"
    } else if datatypes > 1 {
        "a literal has one datatype: remove one of them, or put them in an sh:or if either will do"
    } else {
        return None;
    };
    Some(advice.into())
}

/// The predicate that a conflict needs, and that a closed shape in it does not allow.
fn closed_out(
    outline: &Outline<'_>,
    conflict: &[Element],
    path: Option<&Path>,
) -> Option<NamedNode> {
    let constraints = || conflict.iter().filter_map(|it| it.constraint());
    let allowed = constraints().find_map(|id| match outline.component(id) {
        Component::Closed(allowed) => Some(allowed),
        _ => None,
    })?;
    // The paths that lead to the closed shape are not those that it rules out.
    let leads_on = |id: &ConstraintId| {
        use Component::{Class, Closed, Node};
        matches!(outline.component(*id), Node(_) | Class(_) | Closed(_))
    };
    let ways: Vec<_> =
        constraints().filter(leads_on).filter_map(|id| outline.path(id.shape)).collect();
    let paths = path.into_iter().chain(constraints().filter_map(|id| outline.path(id.shape)));
    let needs_type = |element: &Element| match *element {
        Element::Target(shape, index) => {
            matches!(outline.selector(shape, index), Selector::Class(_))
        }
        Element::Constraint(id) => matches!(outline.component(id), Component::Class(_)),
        Element::Shape(_) => false,
    };
    let typing = conflict.iter().any(needs_type).then(|| rdf::TYPE.into_owned());
    let needed = paths.filter(|path| !ways.contains(path)).flat_map(Path::predicates).cloned();
    needed.chain(typing).find(|predicate| !allowed.contains(predicate))
}

/// The repair for any conflict of this many constraints.
pub(super) fn of_any_conflict(rule: Rule, constraints: usize) -> &'static str {
    match (rule, constraints) {
        (Rule::DeadAlternative, _) => "remove it from the list, or relax what rules it out",
        (_, 0 | 1) => "relax or remove the constraint that rules it out",
        _ => "these constraints hold at once: relax or remove one of them",
    }
}
