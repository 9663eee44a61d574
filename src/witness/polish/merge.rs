//! Fewer nodes, and ordinary typing.

use indexmap::IndexSet;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Term, TermRef, Triple};
use rustc_hash::FxHashMap;

use super::Draft;
use crate::witness::Candidate;
use crate::witness::edit::{Descriptions, subject, triple};

/// How many of the earlier nodes of its kind a node tries to merge with.
const MERGE_PARTNERS: usize = 4;

/// How many of the nodes below it a node tries to stand in for.
const LONGEST_SHORTCUT: usize = 12;

impl Draft<'_, '_> {
    /// Says `ex:a a ex:C` where the graph said so through `rdfs:subClassOf`.
    pub(super) fn type_directly(&mut self) {
        let is_link = |triple: &Triple| triple.predicate == rdfs::SUB_CLASS_OF;
        let links: Vec<Triple> =
            self.graph().triples.iter().filter(|t| is_link(t)).cloned().collect();
        let mut changed =
            !links.is_empty() && self.attempt(|graph| with_inherited_types(graph).without(is_link));
        for link in links.iter().filter(|_| links.len() > 1) {
            changed |= self.graph().triples.contains(link)
                && self.attempt(|graph| with_inherited_types(graph).without(|other| other == link));
        }
        // Where a node may have only one type, the superclass has to take the subclass's place.
        for link in &links {
            let (subclass, class) = (link.subject.clone().into(), &link.object);
            changed |= self.graph().triples.contains(link)
                && !self.judge.lexicon().mentions(&subclass)
                && self.attempt(|graph| graph.without(|it| it == link).replaced(&subclass, class));
        }
        if changed {
            self.shrink();
        }
    }

    /// Merges nodes of the same classes, and the two ends of an edge, where that saves a triple.
    pub(super) fn merge_nodes(&mut self) {
        let size = self.graph().triples.len();
        self.shorten_chains();
        let (graph, lexicon) = (with_inherited_types(self.graph()), self.judge.lexicon());
        let mut kinds = FxHashMap::<Vec<String>, Vec<Term>>::default();
        for (node, own) in graph.descriptions() {
            let types =
                own.iter().filter(|it| it.predicate == rdf::TYPE && lexicon.mentions(&it.object));
            let mut types: Vec<String> = types.map(|triple| triple.object.to_string()).collect();
            types.sort();
            let (partners, node) = (kinds.entry(types).or_default(), node.into_owned());
            if !self.may_merge
                || lexicon.mentions(&node)
                || !partners.iter().take(MERGE_PARTNERS).any(|it| self.merge(&node, it))
            {
                partners.push(node);
            }
        }
        if self.graph().triples.len() < size {
            self.shrink();
        }
    }

    /// Cuts stretches out of chains of nodes that have no class: a node takes over the triples of
    /// one further down, the furthest first.
    fn shorten_chains(&mut self) {
        let roots = self.roots();
        let descriptions = self.graph().descriptions();
        let mut subjects: Vec<Term> = descriptions.keys().map(|it| it.into_owned()).collect();
        subjects.retain(|node| !self.chains_from(&descriptions, node).is_empty());
        for node in &subjects {
            if self.is_spent() {
                return;
            }
            let chains = self.chains_from(&self.graph().descriptions(), node);
            for (first_step, later) in chains.into_iter().rev() {
                let cut = self.graph().without(|it| *it == first_step);
                let shorter = cut.with_triples(cut.triples.iter().filter_map(|it| {
                    match subject(it) == later.as_ref() {
                        true => triple(node, &it.predicate, &it.object),
                        false => Some(it.clone()),
                    }
                }));
                if self.attempt(|_| shorter.around(&roots)) || self.attempt(|_| shorter) {
                    break;
                }
            }
        }
    }

    /// The nodes without class that have triples and lie below a node, each with the first step
    /// towards it, the nearest first.
    fn chains_from(&self, descriptions: &Descriptions<'_>, node: &Term) -> Vec<(Triple, Term)> {
        let is_link = |term: &Term| {
            let own = descriptions.get(&term.as_ref());
            own.is_some_and(|own| own.iter().all(|it| it.predicate != rdf::TYPE))
                && term != node
                && !self.judge.lexicon().mentions(term)
        };
        let onward = |from: TermRef<'_>| {
            let own = descriptions.get(&from).into_iter().flatten();
            own.filter(|it| it.predicate != rdf::TYPE && is_link(&it.object))
                .copied()
                .collect::<Vec<_>>()
        };
        let mut chains: Vec<_> =
            onward(node.as_ref()).into_iter().map(|it| (it, &it.object)).collect();
        for place in 0..LONGEST_SHORTCUT {
            let Some(&(first_step, last)) = chains.get(place) else { break };
            chains.extend(onward(last.as_ref()).into_iter().map(|it| (first_step, &it.object)));
        }
        chains
            .into_iter()
            .take(LONGEST_SHORTCUT)
            .map(|(step, end)| (step.clone(), end.clone()))
            .collect()
    }

    /// Sends all that points to `old` to `new`, which gets the triples of one of them, or the types
    /// of `old` and its own other triples, or those of both.
    fn merge(&mut self, old: &Term, new: &Term) -> bool {
        let (roots, size) = (self.roots(), self.graph().triples.len());
        // Which of the two loses its types, and which its other triples.
        let losers = [[Some(old); 2], [Some(new); 2], [Some(new), Some(old)], [None; 2]];
        let merged = losers.iter().any(|[of_types, of_others]| {
            let is_dropped = |triple: &Triple| {
                let loser = if triple.predicate == rdf::TYPE { of_types } else { of_others };
                loser.is_some_and(|loser| subject(triple) == loser.as_ref())
            };
            self.attempt(|graph| {
                let merged = graph.without(is_dropped).replaced(old, new);
                if merged.triples.len() < size { merged } else { graph.clone() }
            })
        });
        if merged {
            self.attempt(|graph| graph.around(&roots));
        }
        merged
    }
}

/// The graph, and a type triple for each superclass that it gives a node.
fn with_inherited_types(graph: &Candidate) -> Candidate {
    let descriptions = graph.descriptions();
    let mut triples: IndexSet<Triple> = graph.triples.iter().cloned().collect();
    let mut done = 0;
    while let Some(typing) = triples.get_index(done).cloned() {
        done += 1;
        let links = descriptions.get(&typing.object.as_ref()).into_iter().flatten();
        for link in links.filter(|link| link.predicate == rdfs::SUB_CLASS_OF) {
            if typing.predicate == rdf::TYPE {
                triples.insert(Triple { object: link.object.clone(), ..typing.clone() });
            }
        }
    }
    graph.with_triples(triples)
}
