//! The terms of the SHACL namespace, and what to suggest for one that is not among them.

use std::sync::LazyLock;

use oxrdf::NamedNode;
use rustc_hash::FxHashMap;

use crate::terms::Kinds;

pub const NAMESPACE: &str = "http://www.w3.org/ns/shacl#";

/// A term of the SHACL namespace.
pub fn sh(name: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("{NAMESPACE}{name}"))
}

/// The component that a parameter belongs to: `sh:MinCountConstraintComponent` for `minCount`.
pub fn component_of(parameter: &str) -> NamedNode {
    let name = match parameter {
        "sparql" => "SPARQL".into(),
        "js" => "JS".into(),
        _ => parameter[..1].to_uppercase() + &parameter[1..],
    };
    sh(&format!("{name}ConstraintComponent"))
}

/// The main parameter of one of SHACL's own components.
pub fn parameter_of(component: &NamedNode) -> Option<&'static str> {
    let name = component.as_str().strip_prefix(NAMESPACE)?.strip_suffix("ConstraintComponent")?;
    properties()
        .filter(|(_, role)| matches!(role, Property::Constraint | Property::Extension))
        .map(|(parameter, _)| parameter)
        .find(|parameter| parameter.eq_ignore_ascii_case(name))
}

/// What a property of the SHACL namespace does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    /// The main parameter of a component of SHACL Core or SHACL-SPARQL.
    Constraint,
    /// A further parameter of such a component.
    Modifier,
    /// The main parameter of a component of SHACL 1.2, SHACL-AF or SHACL-JS.
    Extension,
    Target,
    /// It is for people and forms, and has no bearing on validity.
    Annotation,
    Other,
}

const PROPERTIES: [(Property, &str); 6] = [
    (
        Property::Constraint,
        "class datatype nodeKind minCount maxCount minExclusive minInclusive maxExclusive \
         maxInclusive minLength maxLength pattern languageIn uniqueLang equals disjoint lessThan \
         lessThanOrEquals not and or xone node property qualifiedMinCount qualifiedMaxCount closed \
         hasValue in sparql",
    ),
    (
        Property::Modifier,
        "flags ignoredProperties qualifiedValueShape qualifiedValueShapesDisjoint",
    ),
    (
        Property::Extension,
        "expression js memberShape minListLength maxListLength uniqueMembers singleLine someValue \
         subsetOf rootClass reifierShape reificationRequired nodeByExpression uniqueValuesFor values",
    ),
    (
        Property::Target,
        "targetNode targetClass targetSubjectsOf targetObjectsOf target targetWhere",
    ),
    (
        Property::Annotation,
        "name description order group message labelTemplate agentInstruction intent codeIdentifier \
         unit",
    ),
    (
        Property::Other,
        "path inversePath alternativePath zeroOrMorePath oneOrMorePath zeroOrOnePath severity \
         deactivated defaultValue select ask construct update prefixes declare prefix namespace \
         parameter optional validator nodeValidator propertyValidator entailment shapesGraph \
         suggestedShapesGraph conforms result detail focusNode resultMessage resultPath \
         resultSeverity sourceConstraint sourceShape sourceConstraintComponent value \
         shapesGraphWellFormed rule condition subject predicate object returnType nodes \
         filterShape intersection union resultAnnotation annotationProperty annotationValue \
         annotationVarName jsFunctionName jsLibrary jsLibraryURL sparqlExpr conformanceDisallows",
    ),
];

/// The classes and individuals, without the constraint components.
const RESOURCES: &str = "Shape NodeShape PropertyShape ShapeClass ShapesGraph PropertyGroup \
    NodeKind IRI BlankNode Literal BlankNodeOrIRI BlankNodeOrLiteral IRIOrLiteral TripleTerm \
    Severity Violation Warning Info Debug Trace ValidationReport AbstractResult ValidationResult \
    Target TargetType Parameterizable Parameter ConstraintComponent Validator SPARQLAskValidator \
    SPARQLSelectValidator SPARQLExecutable SPARQLAskExecutable SPARQLConstructExecutable \
    SPARQLSelectExecutable SPARQLUpdateExecutable PrefixDeclaration SPARQLConstraint SPARQLTarget \
    SPARQLTargetType Function SPARQLFunction ResultAnnotation this Rule Rules TripleRule SPARQLRule \
    JSExecutable JSLibrary JSConstraint JSFunction JSRule JSTarget JSTargetType JSValidator ByTypes";

/// The values of `sh:nodeKind`.
pub const NODE_KINDS: [(&str, Kinds); 6] = [
    ("IRI", Kinds { iri: true, blank: false, literal: false }),
    ("BlankNode", Kinds { iri: false, blank: true, literal: false }),
    ("Literal", Kinds { iri: false, blank: false, literal: true }),
    ("BlankNodeOrIRI", Kinds { iri: true, blank: true, literal: false }),
    ("BlankNodeOrLiteral", Kinds { iri: false, blank: true, literal: true }),
    ("IRIOrLiteral", Kinds { iri: true, blank: false, literal: true }),
];

/// Terms of SHACL's drafts, and slips that spelling alone does not lead back from.
const REPLACED: [(&str, &str); 12] = [
    ("shape", "node"),
    ("valueShape", "node"),
    ("scopeClass", "targetClass"),
    ("scopeNode", "targetNode"),
    ("valueClass", "class"),
    ("allowedValues", "in"),
    ("nodeType", "nodeKind"),
    ("properties", "property"),
    ("regex", "pattern"),
    ("label", "name"),
    ("comment", "description"),
    ("URI", "IRI"),
];

/// What a property does, given its local name; `None` if SHACL has no such property.
pub fn property(name: &str) -> Option<Property> {
    static ROLES: LazyLock<FxHashMap<&str, Property>> = LazyLock::new(|| properties().collect());
    ROLES.get(name).copied()
}

fn properties() -> impl Iterator<Item = (&'static str, Property)> {
    PROPERTIES.into_iter().flat_map(|(role, names)| names.split(' ').map(move |name| (name, role)))
}

/// Whether SHACL has a term with this local name.
pub fn is_known(name: &str) -> bool {
    name.is_empty()
        || property(name).is_some()
        || RESOURCES.split(' ').any(|known| known == name)
        || parameter_of(&sh(name)).is_some()
}

/// The term that was probably meant, as a predicate or elsewhere.
pub fn suggestion(name: &str, as_predicate: bool) -> Option<&'static str> {
    match REPLACED.iter().find(|(old, _)| *old == name) {
        Some((_, new)) => Some(new),
        None if as_predicate => closest(name, properties().map(|(name, _)| name)),
        None => closest(name, RESOURCES.split(' ').chain(properties().map(|(name, _)| name))),
    }
}

/// What a value looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ValueForm {
    List,
    Literal,
    NodeKind,
    /// Any other IRI or blank node, such as a shape.
    Resource,
}

/// The property that was probably meant, of those that take a value of this form.
pub fn property_taking(form: ValueForm, name: &str) -> Option<&'static str> {
    let takes = |property: &&str| match *property {
        "nodeKind" => form == ValueForm::NodeKind,
        "in" | "languageIn" | "ignoredProperties" | "alternativePath" => form == ValueForm::List,
        "pattern" | "flags" | "closed" | "uniqueLang" | "deactivated" | "name" | "description"
        | "message" | "order" => form == ValueForm::Literal,
        it if it.starts_with("min") || it.starts_with("max") => form == ValueForm::Literal,
        it if takes_shapes(it) => form == ValueForm::List,
        it if takes_shape(it) => form == ValueForm::Resource,
        _ => true,
    };
    match suggestion(name, true) {
        _ if form == ValueForm::NodeKind => Some("nodeKind"),
        Some(meant) if takes(&meant) || meant.eq_ignore_ascii_case(name) => Some(meant),
        _ => closest(name, properties().map(|(name, _)| name).filter(takes)),
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub fn closest<T: AsRef<str>>(name: &str, candidates: impl Iterator<Item = T>) -> Option<T> {
    let name = name.to_lowercase();
    let distance = |other: &T| strsim::osa_distance(&name, &other.as_ref().to_lowercase());
    let most = (name.len() / 3).clamp(1, 3);
    candidates
        .filter(|other| other.as_ref().len().abs_diff(name.len()) <= most)
        .min_by_key(distance)
        .filter(|other| distance(other) <= most)
}

/// The end of a message that has a suggestion.
pub fn did_you_mean(suggestion: Option<&str>) -> String {
    suggestion.map(|name| format!("; did you mean {name}?")).unwrap_or_default()
}

/// Whether the parameter's value is a shape.
pub fn takes_shape(parameter: &str) -> bool {
    matches!(
        parameter,
        "node"
            | "property"
            | "not"
            | "qualifiedValueShape"
            | "memberShape"
            | "someValue"
            | "reifierShape"
            | "filterShape"
            | "targetWhere"
    )
}

/// Whether the parameter's value is a list of shapes.
pub fn takes_shapes(parameter: &str) -> bool {
    matches!(parameter, "and" | "or" | "xone")
}

/// Whether the terms in the parameter's value are terms of the data: its classes, its predicates or
/// its nodes. What the shapes graph says about them does not matter.
pub fn takes_data_terms(parameter: &str) -> bool {
    matches!(
        parameter,
        "class"
            | "datatype"
            | "hasValue"
            | "in"
            | "path"
            | "inversePath"
            | "equals"
            | "disjoint"
            | "lessThan"
            | "lessThanOrEquals"
            | "ignoredProperties"
            | "targetNode"
            | "targetClass"
            | "targetSubjectsOf"
            | "targetObjectsOf"
    )
}

/// The properties that make a blank node a path.
pub const PATH_OPERATORS: [&str; 5] =
    ["inversePath", "alternativePath", "zeroOrMorePath", "oneOrMorePath", "zeroOrOnePath"];
