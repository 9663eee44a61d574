//! What an IRI stands for, by the W3C's vocabularies and by what the files declare.

use oxrdf::NamedNodeRef;
use oxrdf::vocab::{rdf, rdfs};

use crate::rdf::local_name;
use crate::shapes::{Document, sh};

/// A vocabulary whose terms are all known. Each list has local names, with spaces between them.
pub(super) struct W3cVocabulary {
    pub name: &'static str,
    pub namespace: &'static str,
    classes: &'static str,
    datatypes: &'static str,
    /// The properties, the individuals and the facets.
    others: &'static str,
}

pub(super) const VOCABULARIES: [W3cVocabulary; 4] = [
    W3cVocabulary {
        name: "RDF",
        namespace: "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
        classes: "Property Statement Bag Seq Alt List CompoundLiteral PropositionForm",
        datatypes: "langString dirLangString HTML XMLLiteral JSON PlainLiteral",
        others: "type subject predicate object value first rest nil language direction langRange \
            reifies propositionFormSubject propositionFormPredicate propositionFormObject",
    },
    W3cVocabulary {
        name: "RDFS",
        namespace: "http://www.w3.org/2000/01/rdf-schema#",
        classes: "Resource Class Literal Datatype Container ContainerMembershipProperty Proposition",
        datatypes: "",
        others: "subClassOf subPropertyOf comment label domain range seeAlso isDefinedBy member",
    },
    W3cVocabulary {
        name: "OWL",
        namespace: "http://www.w3.org/2002/07/owl#",
        classes: "AllDifferent AllDisjointClasses AllDisjointProperties Annotation \
            AnnotationProperty AsymmetricProperty Axiom Class DataRange DatatypeProperty \
            DeprecatedClass DeprecatedProperty FunctionalProperty InverseFunctionalProperty \
            IrreflexiveProperty NamedIndividual NegativePropertyAssertion Nothing ObjectProperty \
            Ontology OntologyProperty ReflexiveProperty Restriction SymmetricProperty Thing \
            TransitiveProperty",
        datatypes: "real rational",
        others: "allValuesFrom annotatedProperty annotatedSource annotatedTarget assertionProperty \
            backwardCompatibleWith bottomDataProperty bottomObjectProperty cardinality complementOf \
            datatypeComplementOf deprecated differentFrom disjointUnionOf disjointWith \
            distinctMembers equivalentClass equivalentProperty hasKey hasSelf hasValue imports \
            incompatibleWith intersectionOf inverseOf maxCardinality maxQualifiedCardinality members \
            minCardinality minQualifiedCardinality onClass onDataRange onDatatype oneOf onProperties \
            onProperty priorVersion propertyChainAxiom propertyDisjointWith qualifiedCardinality \
            sameAs someValuesFrom sourceIndividual targetIndividual targetValue topDataProperty \
            topObjectProperty unionOf versionInfo versionIRI withRestrictions",
    },
    W3cVocabulary {
        name: "XSD",
        namespace: "http://www.w3.org/2001/XMLSchema#",
        classes: "",
        datatypes: "string boolean decimal integer double float date time dateTime dateTimeStamp \
            gYear gMonth gDay gYearMonth gMonthDay duration yearMonthDuration dayTimeDuration byte \
            short int long unsignedByte unsignedShort unsignedInt unsignedLong positiveInteger \
            nonNegativeInteger negativeInteger nonPositiveInteger hexBinary base64Binary anyURI \
            language normalizedString token NMTOKEN NMTOKENS Name NCName QName NOTATION ID IDREF \
            IDREFS ENTITY ENTITIES anyType anySimpleType anyAtomicType precisionDecimal",
        others: "length minLength maxLength pattern enumeration whiteSpace minInclusive \
            maxInclusive minExclusive maxExclusive totalDigits fractionDigits assertions \
            explicitTimezone",
    },
];

const NODE_KINDS: &str = "IRI BlankNode Literal BlankNodeOrIRI BlankNodeOrLiteral IRIOrLiteral";

impl W3cVocabulary {
    /// The vocabulary in whose namespace an IRI is, and its local name there.
    pub fn of(iri: &str) -> Option<(&'static Self, &str)> {
        VOCABULARIES.iter().find_map(|it| Some((it, iri.strip_prefix(it.namespace)?)))
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        [self.classes, self.datatypes, self.others].into_iter().flat_map(str::split_whitespace)
    }

    pub fn has(&self, name: &str) -> bool {
        let is_member = name.strip_prefix('_').is_some_and(|n| n.parse::<u64>().is_ok());
        is_member && self.name == "RDF" || self.names().any(|known| known == name)
    }
}

/// What a term is, where that is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TermNature {
    Class,
    /// `rdfs:Resource` or `owl:Thing`, of which only a reasoner makes everything an instance.
    Everything,
    Datatype,
    /// It stands for all literals, or for those of several datatypes, and none is written with it.
    Literals,
    NodeKind,
}

impl TermNature {
    pub fn of(iri: NamedNodeRef<'_>, document: &Document) -> Option<Self> {
        let lists = |list: &str, name| list.split(' ').any(|known| known == name);
        if let Some((vocabulary, name)) = W3cVocabulary::of(iri.as_str()) {
            return match name {
                _ if !vocabulary.has(name) => None,
                "Resource" | "Thing" => Some(Self::Everything),
                "Literal" | "PlainLiteral" | "real" | "anyType" | "anySimpleType"
                | "anyAtomicType" => Some(Self::Literals),
                _ if lists(vocabulary.datatypes, name) => Some(Self::Datatype),
                _ => lists(vocabulary.classes, name).then_some(Self::Class),
            };
        }
        let name = local_name(iri.as_str());
        if lists(NODE_KINDS, name) && sh(name) == iri {
            return Some(Self::NodeKind);
        }
        let types = document.mentions.described.get(&iri.into_owned())?;
        let is_class = |class: &oxrdf::NamedNode| {
            W3cVocabulary::of(class.as_str()).is_some_and(|(_, name)| name == "Class")
        };
        // Some vocabularies have a class of datatypes of their own, and use its members as both.
        let is_both = |class: &oxrdf::NamedNode| {
            local_name(class.as_str()).eq_ignore_ascii_case("datatype") && *class != rdfs::DATATYPE
        };
        match (types.iter().any(is_class), types.iter().any(|class| *class == rdfs::DATATYPE)) {
            _ if types.iter().any(is_both) => None,
            (true, false) => Some(Self::Class),
            (false, true) => Some(Self::Datatype),
            _ => None,
        }
    }

    /// The constraint that asks for a value of a term that is of this sort.
    pub fn constraint(self, iri: NamedNodeRef<'_>, document: &Document) -> String {
        let name = document.prefixes.term(iri);
        match self {
            Self::Class => format!("sh:class {name}"),
            Self::Everything => "sh:nodeKind sh:BlankNodeOrIRI".into(),
            Self::Datatype => format!("sh:datatype {name}"),
            Self::Literals if local_name(iri.as_str()) == "PlainLiteral" => {
                let tagged = document.prefixes.term(rdf::LANG_STRING);
                format!("sh:or ( [ sh:datatype xsd:string ] [ sh:datatype {tagged} ] )")
            }
            Self::Literals => "sh:nodeKind sh:Literal".into(),
            Self::NodeKind => format!("sh:nodeKind {name}"),
        }
    }
}
