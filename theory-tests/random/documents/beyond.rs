//! What lies beyond [`Fragment::Core`].

use super::{Fragment, Generator, RANGES, term};
use crate::random::schema::{Description, Value};
use crate::random::{AWKWARD_LITERALS, ODD_CONSTANTS, pick, queries, subclasses, tags, trees};

const PAIRS: [&str; 4] = ["sh:equals", "sh:disjoint", "sh:lessThan", "sh:lessThanOrEquals"];

impl Generator<'_> {
    /// Subclass triples, and the components and the target type that the shapes may use.
    pub(super) fn declarations(&mut self) -> Vec<String> {
        let subclasses = subclasses(self.rng).into_iter();
        let mut declarations: Vec<_> =
            subclasses.map(|(sub, class)| format!("{sub} rdfs:subClassOf {class} .")).collect();
        if self.queries > 0 {
            let component = "a sh:ConstraintComponent ; sh:parameter";
            let ask = self.ask();
            let [node, property, target] = [(false, false), (false, true), (true, false)]
                .map(|(is_target, has_path)| self.select(is_target, has_path));
            declarations.extend([
                format!(":Ask {component} [ sh:path :u ] ; sh:validator [ sh:ask {ask} ] ."),
                format!(
                    ":Select {component} [ sh:path :v ] ; sh:nodeValidator [ sh:select {node} ] ;
                     sh:propertyValidator [ sh:select {property} ] ."
                ),
                format!(
                    ":Type a sh:SPARQLTargetType ; sh:parameter [ sh:path :w ] ; sh:select {target} ."
                ),
            ]);
        }
        declarations
    }

    fn select(&mut self, is_target: bool, has_path: bool) -> String {
        let select = if self.fragment == Fragment::Trees { trees::select } else { queries::select };
        select(self.rng, is_target, has_path)
    }

    fn ask(&mut self) -> String {
        if self.fragment == Fragment::Trees { trees::ask(self.rng) } else { queries::ask(self.rng) }
    }

    pub(super) fn query_target(&mut self) -> (&'static str, Value) {
        let target = match self.chance(20) {
            true => vec![("a", term(":Type")), (":w", self.constant(30))],
            false => vec![("sh:select", term(self.select(true, false)))],
        };
        ("sh:target", Value::Blank(target))
    }

    pub(super) fn query_constraint(&mut self) -> (&'static str, Value) {
        match self.rng.u8(..5) {
            0 => (":u", self.constant(30)),
            1 => (":v", self.constant(30)),
            _ => {
                let query = term(self.select(false, false));
                ("sh:sparql", Value::Blank(vec![("sh:select", query)]))
            }
        }
    }

    pub(super) fn language_constraint(&mut self, has_path: bool) -> Description {
        let unique = ("sh:uniqueLang", term(true));
        match self.rng.u8(..6) {
            0 | 1 if has_path => vec![unique],
            0 | 1 => vec![("sh:property", Value::Blank(vec![("sh:path", self.path(2)), unique]))],
            2 => vec![("sh:hasValue", term(format!("'a'@{}", pick(self.rng, &self.tags))))],
            3 => vec![self.language_in()],
            _ => {
                let members = (0..3).map(|_| Value::Blank(vec![self.language_in()])).collect();
                vec![(pick(self.rng, &["sh:or", "sh:and", "sh:xone"]), Value::List(members))]
            }
        }
    }

    fn language_in(&mut self) -> (&'static str, Value) {
        let count = pick(self.rng, &[0, 1, 1, 1, 1, 1, 2, 3]);
        let ranges = (0..count).map(|_| term(format!("'{}'", tags::range(self.rng, &self.tags))));
        ("sh:languageIn", Value::List(ranges.collect()))
    }

    pub(super) fn odd_constraint(&mut self, depth: u8, has_path: bool) -> (&'static str, Value) {
        match self.rng.u8(..8) {
            0 | 1 if has_path => (pick(self.rng, &PAIRS), self.predicate()),
            0..4 => (pick(self.rng, &RANGES), self.odd_constant()),
            4 => ("sh:severity", self.one_of(&["sh:Warning", "sh:Info", ":Custom"])),
            5 => ("sh:class", self.one_of(&["<http://example.org/a b>", "rdf:type", ":a"])),
            // These two have no reading.
            6 => ("sh:nodeKind", self.shape(depth.saturating_sub(1))),
            _ => ("sh:minCount", term("'many'")),
        }
    }

    pub(super) fn odd_constant(&mut self) -> Value {
        if self.rng.bool() { self.one_of(&ODD_CONSTANTS) } else { self.one_of(&AWKWARD_LITERALS) }
    }
}
