//! The prefixes that a query uses, and where they come from.

use indexmap::{IndexMap, IndexSet};

use super::text::TokenSummary;
use crate::rdf::{OWL_IMPORTS, SourceNode, Statement};
use crate::shapes::index::ShapeIndex;
use crate::shapes::reader::{Fault, Reader, Reading};

pub struct QueryPrefixes<'a> {
    /// Names and namespaces: those of `sh:prefixes`, then those of the query's file.
    pub all: Vec<(&'a str, &'a str)>,
    /// The first that only the file declares. Most processors lend a query those.
    pub first_borrowed: Option<&'a str>,
    /// The first that nothing declares.
    pub first_unknown: Option<&'a str>,
}

impl QueryPrefixes<'_> {
    /// Warns of a borrowed prefix if the query was parsed, and blames an unknown one if it was not.
    pub fn account_for<T>(
        &self,
        reader: &mut Reader<'_, '_>,
        text: &Statement,
        parsed: Reading<T>,
    ) -> Reading<T> {
        if let (Ok(_), Some(name)) = (&parsed, self.first_borrowed) {
            let fault = format!("the query's sh:prefixes does not declare the prefix {name}:");
            reader.take_reading(text, &fault, "the file's own prefixes are used");
        }
        parsed.map_err(|fault| match self.first_unknown {
            Some(name) => Fault::IllFormed(format!("the query's prefix {name}: is not declared")),
            None => fault,
        })
    }
}

/// The prefixes for the query that is the object of `text`.
pub(super) fn query_prefixes<'g>(
    index: &ShapeIndex<'g>,
    text: &Statement,
    outline: &TokenSummary<'g>,
) -> Reading<QueryPrefixes<'g>> {
    let declared = declared_prefixes(index, text.subject, &outline.prefixes)?;
    let of_file = index.graph.prefixes_at(text);
    let all = declared.iter().map(|(&name, &namespace)| (name, namespace)).collect();
    let mut found = QueryPrefixes { all, first_borrowed: None, first_unknown: None };
    for &name in &outline.prefixes {
        if declared.contains_key(name) || outline.declared.contains(&name) {
            continue;
        }
        match of_file.iter().find(|&(own, _)| own == name) {
            Some(prefix) => {
                found.all.push(prefix);
                found.first_borrowed.get_or_insert(name);
            }
            None => _ = found.first_unknown.get_or_insert(name),
        }
    }
    Ok(found)
}

/// Those of the `wanted` prefixes that lie along `sh:prefixes/owl:imports*/sh:declare`.
fn declared_prefixes<'g>(
    index: &ShapeIndex<'g>,
    query: SourceNode,
    wanted: &[&str],
) -> Reading<IndexMap<&'g str, &'g str>> {
    let mut holders: IndexSet<_> =
        index.values(query, "prefixes").iter().map(|at| at.object).collect();
    let mut prefixes = IndexMap::new();
    let mut next = 0;
    while let Some(&holder) = holders.get_index(next) {
        next += 1;
        holders.extend(index.graph.values(holder, OWL_IMPORTS).map(|at| at.object));
        for declaration in index.values(holder, "declare") {
            let texts = |name| {
                let values = index.values(declaration.object, name).iter();
                values.filter_map(|at| index.text(at.object))
            };
            for name in texts("prefix").filter(|name| wanted.contains(name)) {
                for namespace in texts("namespace") {
                    if *prefixes.entry(name).or_insert(namespace) != namespace {
                        let fault = format!("the query's prefix {name}: has two namespaces");
                        return Err(Fault::IllFormed(fault));
                    }
                }
            }
        }
    }
    prefixes.sort_keys();
    Ok(prefixes)
}
