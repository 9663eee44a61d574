//! Seeded documents and graphs over one small vocabulary, so that they meet often.

mod documents;
mod graphs;
mod mutations;
pub mod queries;
mod schema;
mod tags;
pub mod trees;

use fastrand::Rng;
use shapeproof::shapes::{Document, parse_turtle};

pub use documents::{Fragment, pair, schema};
pub use graphs::{graph, tiny_graphs};
pub use mutations::Pool;
pub use schema::Schema;

pub const NAMESPACE: &str = "http://example.org/";

pub const PREFIXES: &str = "\
@prefix : <http://example.org/> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
";

const PREDICATES: [&str; 2] = [":p", ":q"];
const CLASSES: [&str; 2] = [":A", ":B"];
/// Enough for a chain with one link each in a document, the ontology and the data.
const MORE_CLASSES: [&str; 4] = [":A", ":B", ":C", ":D"];
const NAMES: [&str; 2] = [":a", ":b"];

/// Literals that documents mention.
const LITERALS: [&str; 10] = [
    "1",
    "2",
    "\"01\"^^xsd:integer",
    "1.0",
    "true",
    "false",
    "\"a\"",
    "\"\"",
    "\"a\"@en",
    "\"ab\"",
];

/// Literals that only graphs have. Each is there for a mistake that is easy to make.
const AWKWARD_LITERALS: [&str; 24] = [
    "0",
    "3",
    "-1",
    "1.5",
    "1e0",
    "\"+1\"^^xsd:integer",
    "\"x\"^^xsd:integer",
    "\"1\"^^xsd:int",
    "\"300\"^^xsd:byte",
    "\"NaN\"^^xsd:double",
    "\"INF\"^^xsd:float",
    "\"1\"^^xsd:boolean",
    "\"0\"^^xsd:boolean",
    "\"b\"",
    "\"1\"",
    "\"A\\nb\"",
    "\"b\"@en",
    "\"a\"@en-gb",
    "\"a\"@de",
    "\"b\"@de",
    "\"2000-01-01\"^^xsd:date",
    "\"2000-01-01Z\"^^xsd:date",
    "\"2001-01-01\"^^xsd:date",
    "\"a\"^^:unknown",
];

/// Constants that only [`Fragment::Everything`] has, besides the awkward literals.
const ODD_CONSTANTS: [&str; 12] = [
    "<http://example.org/a b>",
    "[]",
    "rdf:type",
    "\"a\"@EN-GB",
    "\"-0\"^^xsd:double",
    "\"0.1\"^^xsd:float",
    "0.1",
    "16777217",
    "\"16777216\"^^xsd:float",
    "\"2000-01-01T00:00:00\"^^xsd:dateTime",
    "\"2000-01-01T10:00:00Z\"^^xsd:dateTime",
    "\"P1M\"^^xsd:duration",
];

/// The seeds of a test's cases: `usual` many from 0, unless `SHAPEPROOF_CASES` and
/// `SHAPEPROOF_SEED` say otherwise. A case depends on its seed alone.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let setting = |name: &str| {
        let text = std::env::var(name).ok()?;
        Some(text.parse::<u64>().unwrap_or_else(|_| panic!("{name} must be a number")))
    };
    let first = setting("SHAPEPROOF_SEED").unwrap_or(0);
    first..first + setting("SHAPEPROOF_CASES").unwrap_or(usual)
}

/// An IRI of the vocabulary.
pub fn iri(local: &str) -> oxrdf::NamedNode {
    oxrdf::NamedNode::new_unchecked(format!("{NAMESPACE}{local}"))
}

/// The triples of some Turtle that uses the usual prefixes.
pub fn triples(turtle: &str) -> Vec<oxrdf::Triple> {
    let text = format!("{PREFIXES}{turtle}");
    let parsed = oxttl::TurtleParser::new().for_slice(text.as_bytes()).collect::<Result<_, _>>();
    parsed.unwrap_or_else(|error| panic!("{error} in {turtle}"))
}

/// The document of some Turtle that uses the usual prefixes.
pub fn document(turtle: &str) -> Document {
    parse_turtle("a.ttl", &format!("{PREFIXES}{turtle}")).unwrap_or_else(|error| panic!("{error}"))
}

/// A few subclass triples between the classes of [`Fragment::Everything`].
pub fn subclasses(rng: &mut Rng) -> Vec<(oxrdf::NamedNode, oxrdf::NamedNode)> {
    let count = pick(rng, &[0, 0, 1, 2]);
    let mut class = || iri(&pick(rng, &MORE_CLASSES)[1..]);
    (0..count).map(|_| (class(), class())).collect()
}

pub fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

/// True about `percent` times in a hundred.
fn chance(rng: &mut Rng, percent: u8) -> bool {
    rng.u8(..100) < percent
}
