//! Validating Turtle that is written in a test.

use oxrdf::NamedNode;
use shapeproof::budget::Budget;
use shapeproof::rdf::Graph;
use shapeproof::semantics::{Recursion, Semantics, Truth};
use shapeproof::shapes::{Document, parse_turtle};
use shapeproof::validate::{Report, Undecided, Validator};

use crate::recursions::EVERY_RECURSION;

const PREFIXES: &str = "PREFIX : <urn:ex:> PREFIX sh: <http://www.w3.org/ns/shacl#> \
    PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> \
    PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>\n";

pub fn iri(name: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("urn:ex:{name}"))
}

fn document(turtle: &str) -> Document {
    parse_turtle("shapes.ttl", &format!("{PREFIXES}{turtle}")).unwrap()
}

fn graph(turtle: &str) -> Graph {
    let text = format!("{PREFIXES}{turtle}");
    oxttl::TurtleParser::new().for_slice(&text).map(Result::unwrap).collect()
}

pub fn brave(recursion: Recursion) -> Semantics {
    Semantics { recursion, ..Semantics::default() }
}

pub fn cautious(recursion: Recursion) -> Semantics {
    Semantics { cautious: true, ..brave(recursion) }
}

/// Shapes and data.
pub struct Case {
    pub document: Document,
    pub graph: Graph,
}

impl Case {
    pub fn new(shapes: &str, data: &str) -> Self {
        Self { document: document(shapes), graph: graph(data) }
    }

    pub fn set_shapes(&mut self, shapes: &str) {
        self.document = document(shapes);
    }

    /// The report, which must agree with the quick answer.
    pub fn try_report(&self, semantics: &Semantics) -> Result<Report, Undecided> {
        let (validator, budget) = (Validator::new(&self.document, semantics), Budget::default());
        let report = validator.validate(&self.graph, &budget)?;
        assert_eq!(validator.conforms(&self.graph, &budget), Ok(report.conforms));
        assert_eq!(report.conforms, report.results.is_empty());
        Ok(report)
    }

    pub fn report(&self, semantics: &Semantics) -> Report {
        self.try_report(semantics).unwrap()
    }

    pub fn conforms(&self, semantics: &Semantics) -> bool {
        self.report(semantics).conforms
    }

    /// The semantics under which the data is valid.
    pub fn valid_under(&self, mode: fn(Recursion) -> Semantics) -> Vec<Recursion> {
        EVERY_RECURSION.into_iter().filter(|&recursion| self.conforms(&mode(recursion))).collect()
    }

    pub fn truth(&self, semantics: &Semantics, shape: &str, node: &str) -> Truth {
        let shape = self.document.find_shape(iri(shape).as_str()).unwrap();
        let validator = Validator::new(&self.document, semantics);
        validator.truth(&self.graph, shape, iri(node).as_ref().into(), &Budget::default()).unwrap()
    }

    /// One letter for the truth of a shape at each node: `T`, `F` or `U`.
    pub fn truths(&self, semantics: &Semantics, shape: &str, nodes: &str) -> String {
        let letter = |node| match self.truth(semantics, shape, node) {
            Truth::True => 'T',
            Truth::False => 'F',
            Truth::Undefined => 'U',
        };
        nodes.split(' ').map(letter).collect()
    }

    /// The focus node and the value of each result.
    pub fn results(&self, semantics: &Semantics) -> Vec<String> {
        let (report, prefixes) = (self.report(semantics), &self.document.prefixes);
        let results = report.results.iter().map(|result| {
            let terms = [Some(&result.focus_node), result.value.as_ref()].into_iter().flatten();
            terms.map(|term| prefixes.term(&**term)).collect::<Vec<_>>().join(" ")
        });
        results.collect()
    }
}
