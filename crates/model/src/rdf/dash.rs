//! The lists of datatypes that DASH names for `sh:or`, which many documents use without DASH.

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{BlankNode, NamedNodeRef, Term};

use super::SourceGraph;

const DASH: &str = "http://datashapes.org/dash#";
const SH_OR: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("http://www.w3.org/ns/shacl#or");
const SH_DATATYPE: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/ns/shacl#datatype");

const LISTS: [(&str, &[NamedNodeRef<'_>]); 4] = [
    ("DateOrDateTime", &[xsd::DATE, xsd::DATE_TIME]),
    ("StringOrLangString", &[xsd::STRING, rdf::LANG_STRING]),
    ("HTMLOrStringOrLangString", &[rdf::HTML, xsd::STRING, rdf::LANG_STRING]),
    ("StringOrLangStringOrHTML", &[xsd::STRING, rdf::LANG_STRING, rdf::HTML]),
];

impl SourceGraph {
    /// Defines those of the lists that the graph uses and gives no members.
    pub(super) fn supply_dash_lists(&mut self) {
        for (name, datatypes) in LISTS {
            let Some(list) = self.node(NamedNodeRef::new_unchecked(&format!("{DASH}{name}")))
            else {
                continue;
            };
            let is_defined =
                self.values(list, rdf::FIRST).chain(self.values(list, rdf::REST)).count() > 0;
            let used = self.with_predicate(SH_OR).find(|at| at.object == list).copied();
            let Some(at) = used.filter(|_| !is_defined) else { continue };
            let blank = |role, n| Term::from(BlankNode::new_unchecked(format!("{name}-{role}{n}")));
            let mut cell = self[list].clone();
            for (n, &datatype) in datatypes.iter().enumerate() {
                let rest = if n + 1 < datatypes.len() { blank("cell", n) } else { rdf::NIL.into() };
                self.supply([cell.clone(), rdf::FIRST.into(), blank("shape", n)], &at);
                self.supply([blank("shape", n), SH_DATATYPE.into(), datatype.into()], &at);
                self.supply([cell, rdf::REST.into(), rest.clone()], &at);
                cell = rest;
            }
        }
    }
}
