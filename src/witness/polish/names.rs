//! Nodes named after their class, their property or their shape.

use std::cell::LazyCell;

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{BlankNode, NamedNode, NamedOrBlankNode, Term, TermRef, Triple};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Draft, Duties};
use crate::logic::Condition;
use crate::rdf::local_name;
use crate::witness::Candidate;
use crate::witness::edit::{is_typing, subject, triple};

/// Longer stems are cut here.
const LONGEST_STEM: usize = 32;

impl Draft<'_, '_> {
    /// Gives a new name to each node that has one from the documents for no reason. A class that
    /// also serves as a node keeps its instances and its place among the classes.
    pub(super) fn release_names(&mut self) {
        let (graph, lexicon) = (self.graph().clone(), self.judge.lexicon());
        let (judge, question, roots) = (self.judge, self.question, self.roots());
        let terms = graph.terms();
        let nodes = terms.iter().filter(|it| it.is_named_node()).map(|it| it.into_owned());
        let taken = nodes.filter(|it| lexicon.mentions(it));
        let free = lexicon.names("node").map(Term::from).filter(|it| !terms.contains(&it.as_ref()));
        let duties = LazyCell::new(|| Duties::new(judge, question, &graph, &roots));
        let is_link = |it: &&Triple| it.predicate == rdfs::SUB_CLASS_OF;
        let uses = graph.triples.iter().filter(|it| !is_link(it)).flat_map(|it| {
            [Some(subject(it)), (it.predicate != rdf::TYPE).then(|| it.object.as_ref())]
        });
        let as_node: FxHashSet<_> =
            uses.flatten().chain(graph.nodes.iter().map(Term::as_ref)).collect();
        for (old, new) in taken.zip(free) {
            let is_node = as_node.contains(&old.as_ref());
            if self.is_spent() || is_node && duties.pins(old.as_ref()) {
                continue;
            }
            let is_type =
                graph.triples.iter().any(|it| it.predicate == rdf::TYPE && it.object == old);
            let is_split = is_node && self.attempt(|graph| split_from_class(graph, &old, &new));
            if !is_split && !is_type {
                self.attempt(|graph| graph.replaced(&old, &new));
            }
        }
    }

    /// Renames the nodes that no document mentions. A blank node becomes an IRI if it may.
    pub(super) fn name_nodes(&mut self) {
        self.sort();
        let lexicon = self.judge.lexicon();
        let stems = self.stems();
        // A node that has to keep its name may hold one that another would get. It is then tried
        // alone, and the judge decides whether the two may merge.
        let mut series = FxHashMap::default();
        let mut used = FxHashSet::default();
        let mut renamings: Vec<(Term, Term)> = Vec::new();
        for (node, stem) in &stems {
            let names = series.entry(stem).or_insert_with(|| lexicon.names(stem));
            let name = names.find(|name| used.insert(name.clone()));
            renamings.extend(name.map(|name| (node.clone(), name.into())));
        }
        if renamings.iter().all(|(old, new)| old == new) || self.rename_all(&renamings) {
            return self.name_predicates();
        }
        // Names that are in the way move aside first, as far as they can.
        let aside = lexicon.names("unnamed").map(Term::from);
        let mut moves: Vec<(Term, Term)> = Vec::new();
        for ((old, new), spare) in renamings.into_iter().zip(aside) {
            let is_in_the_way = matches!(&old, Term::NamedNode(iri) if used.contains(iri));
            let moved = is_in_the_way && self.rename_all(&[(old.clone(), spare.clone())]);
            moves.push((if moved { spare } else { old }, new));
        }
        self.rename_most(&moves);
        self.name_predicates();
    }

    fn rename_all(&mut self, renamings: &[(Term, Term)]) -> bool {
        self.attempt(|graph| graph.renamed(&renamings.iter().cloned().collect()))
    }

    /// Bisects down to the nodes whose term matters.
    fn rename_most(&mut self, renamings: &[(Term, Term)]) {
        if self.is_spent() || renamings.is_empty() || self.rename_all(renamings) {
            return;
        }
        match renamings {
            [(old @ Term::BlankNode(_), Term::NamedNode(name))] => {
                let label = BlankNode::new_unchecked(local_name(name.as_str()));
                self.rename_all(&[(old.clone(), label.into())]);
            }
            [_] => {}
            _ => {
                let (first, second) = renamings.split_at(renamings.len() / 2);
                self.rename_most(first);
                self.rename_most(second);
            }
        }
    }

    /// A predicate that no document mentions is there to break `sh:closed`.
    fn name_predicates(&mut self) {
        let lexicon = self.judge.lexicon();
        let graph = self.graph().clone();
        let mut seen = FxHashSet::default();
        let predicates = graph.triples.iter().map(|triple| &triple.predicate);
        let made_up = predicates.filter(|&iri| {
            seen.insert(iri) && *iri != rdfs::SUB_CLASS_OF && !lexicon.mentions(&iri.clone().into())
        });
        for (old, new) in made_up.zip(lexicon.names("otherProperty")) {
            let rename = |triple: &Triple| match triple.predicate == *old {
                true => Triple { predicate: new.clone(), ..triple.clone() },
                false => triple.clone(),
            };
            self.attempt(|graph| graph.with_triples(graph.triples.iter().map(rename)));
        }
    }

    /// What each node that may be renamed should be called, in the order of the graph.
    fn stems(&self) -> Vec<(Term, String)> {
        let (graph, lexicon) = (self.graph(), self.judge.lexicon());
        let mut stems = FxHashMap::<TermRef<'_>, String>::default();
        let mut suggest = |node, stem: Option<String>| {
            if let Some(stem) = stem {
                stems.entry(node).or_insert(stem);
            }
        };
        for triple in &graph.triples {
            if triple.predicate == rdfs::SUB_CLASS_OF {
                suggest(subject(triple), Some("Subclass".into()));
            }
        }
        for triple in &graph.triples {
            if is_typing(&triple.predicate) {
                suggest(triple.object.as_ref(), Some("OtherClass".into()));
            }
            if let Term::NamedNode(class) = &triple.object
                && triple.predicate == rdf::TYPE
                && lexicon.mentions(&triple.object)
            {
                suggest(subject(triple), stem(class));
            }
        }
        for triple in
            graph.triples.iter().filter(|triple| subject(triple) != triple.object.as_ref())
        {
            if lexicon.mentions(&triple.predicate.clone().into()) {
                suggest(triple.object.as_ref(), stem(&triple.predicate));
            }
        }
        for (node, conditions) in graph.nodes.iter().zip(&self.question.nodes) {
            suggest(node.as_ref(), conditions.iter().find_map(|&it| self.shape_stem(it)));
        }
        let nodes = graph.terms().into_iter().filter(|node| !node.is_literal());
        let named =
            nodes.map(|node| (node.into_owned(), stems.remove(&node).unwrap_or("node".into())));
        named.filter(|(node, _)| !lexicon.mentions(node)).collect()
    }

    /// `person` for `ex:PersonShape`. A name such as `ex:S` tells nothing.
    fn shape_stem(&self, condition: Condition) -> Option<String> {
        let (document, shape) = condition.shape();
        let document = self.judge.document(document);
        let NamedOrBlankNode::NamedNode(name) = &document[document.owner(shape)].node else {
            return None;
        };
        let stem = stem(name)?;
        let bare = stem.strip_suffix("Shape")?.trim_end_matches('_');
        (bare.len() > 2).then(|| bare.into())
    }
}

/// The graph with `new` for `old`, except where that stands as a class.
fn split_from_class(graph: &Candidate, old: &Term, new: &Term) -> Candidate {
    let name =
        |term: &Term, is_class: bool| if term == old && !is_class { new } else { term }.clone();
    let triples = graph.triples.iter().filter_map(|it| {
        let subject = name(&it.subject.clone().into(), it.predicate == rdfs::SUB_CLASS_OF);
        triple(&subject, &it.predicate, &name(&it.object, is_typing(&it.predicate)))
    });
    let nodes = graph.nodes.iter().map(|node| name(node, false)).collect();
    Candidate { nodes, ..graph.with_triples(triples) }
}

/// `postalAddress` for `ex:PostalAddress`, `url` for `ex:URL`, `part` for `ex:hasPart`.
fn stem(iri: &NamedNode) -> Option<String> {
    let local = local_name(iri.as_str());
    let local = local.rsplit('.').next().unwrap_or(local);
    let bare = local.strip_prefix("has").filter(|rest| rest.starts_with(char::is_uppercase));
    let kept = bare.unwrap_or(local).chars().filter(|c| c.is_ascii_alphanumeric() || *c == '_');
    let mut name: String = kept.take(LONGEST_STEM).collect();
    let capitals = name.chars().take_while(char::is_ascii_uppercase).count();
    // In `URLPattern`, the last capital starts the next word.
    let starts_word =
        capitals > 1 && name[capitals..].starts_with(|c: char| c.is_ascii_lowercase());
    name[..capitals - usize::from(starts_word)].make_ascii_lowercase();
    name.starts_with(|c: char| c.is_ascii_alphabetic()).then_some(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stems_read_as_names_of_individuals() {
        for (local, expected) in [
            ("PostalAddress", Some("postalAddress")),
            ("URL", Some("url")),
            ("URLPattern", Some("urlPattern")),
            ("hasPart", Some("part")),
            ("hash", Some("hash")),
            ("Terminal.phases", Some("phases")),
            ("0042", None),
            ("", None),
        ] {
            let iri = NamedNode::new_unchecked(format!("http://example.org/{local}"));
            assert_eq!(stem(&iri).as_deref(), expected, "{local}");
        }
    }
}
