//! Syntaxes that are not read: how to know them, and what to tell their users.

use std::sync::LazyLock;

use regex::Regex;

use super::xml;

macro_rules! refusal {
    ($syntax:literal, $advice:literal) => {
        concat!("this is ", $syntax, ", which is not read; ", $advice)
    };
    (owl $syntax:literal) => {
        refusal!($syntax, "convert it with `robot convert --input FILE --output FILE.ttl`, or save it as Turtle in Protégé")
    };
}

pub const RDF_12: &str = refusal!(
    "the syntax of RDF 1.2 (RDF-star)",
    "convert it to RDF 1.1 by hand: take out annotations, triple terms, text directions and the \
     version, and give a constraint with its own severity or message a shape of its own"
);
const COMPACT: &str = refusal!(
    "SHACL's compact syntax",
    "convert it with Apache Jena's `shacl parse --out=rdf FILE`"
);
const OWL_XML: &str = refusal!(owl "OWL/XML");
const FUNCTIONAL: &str = refusal!(owl "OWL's functional syntax");
const MANCHESTER: &str = refusal!(owl "OWL's Manchester syntax");
const LINKML: &str = refusal!("a LinkML schema", "convert it with LinkML's `gen-shacl FILE`");

/// Comments and blank lines.
const BLANKS: &str = r"(?:\s|#.*\n)*";

/// How each syntax begins. No Turtle begins so, since it would use a prefix before declaring any.
static BEGINNINGS: LazyLock<[(Regex, &str); 4]> = LazyLock::new(|| {
    let directives = format!(r"(?:(?i:base|imports|prefix\s+\S*:)\s*<[^>]*>{BLANKS})*");
    let yaml = r"(?:---|[a-z_]+:\s)(?s:.*)(?:linkml|\n(?:classes|slots):\s*\n)";
    [
        (format!(r"{directives}(?:shape|shapeClass)\s+(?:<|[\w.-]*:)"), COMPACT),
        (r"(?:Prefix|Ontology)\s*\(".into(), FUNCTIONAL),
        (r"(?:Prefix:\s+\S*:|Ontology:\s)".into(), MANCHESTER),
        (yaml.into(), LINKML),
    ]
    .map(|(start, refusal)| {
        (Regex::new(&format!(r"\A{BLANKS}{start}")).expect("the pattern is valid"), refusal)
    })
});

/// Why a file that begins with `head` is refused, if it is in such a syntax.
pub fn syntax_of(head: &str) -> Option<&'static str> {
    if head.trim_start().starts_with(['<', '@', '{', '[']) {
        return is_owl_xml(head).then_some(OWL_XML);
    }
    let refusal = BEGINNINGS.iter().find(|(start, _)| start.is_match(head))?.1;
    // Other YAML has classes and slots too.
    let is_other_yaml =
        refusal == LINKML && !head.contains("\nprefixes:") && !head.contains("linkml:");
    (!is_other_yaml).then_some(refusal)
}

/// In RDF/XML, no property begins with a capital.
fn is_owl_xml(head: &str) -> bool {
    let mut tags = xml::tags(head);
    tags.next().is_some_and(|root| {
        root.local_name().as_ref() == b"Ontology"
            && (root.try_get_attribute("ontologyIRI").is_ok_and(|iri| iri.is_some())
                || tags.next().is_some_and(|child| {
                    child.local_name().as_ref().first().is_some_and(u8::is_ascii_uppercase)
                }))
    })
}
