//! From shapes and a store to a graph on which the validator gives the store's report.

use indexmap::IndexSet;
use oxrdf::vocab::rdfs;
use oxrdf::{BlankNode, NamedNode, Term, TermRef, Triple, TripleRef};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::crawl::{Crawl, Relabelling};
use crate::edges::EdgeIndex;
use crate::error::{EndpointError, Fetched};
use crate::itinerary::Itinerary;
use crate::screen::ScreenContext;
use crate::store::Store;
use crate::syntax::{TERMS_PER_QUERY, address, is_writable, values};
use crate::targets::{RemoteTargets, SuspectNodes};
use shapeproof_model::rdf::{Graph, Location, TermId, TermTable};
use shapeproof_model::semantics::Semantics;
use shapeproof_model::shapes::{Component, Document, Opaque, OpaqueKind, Selector, ShapeId};
use shapeproof_validate::{GoalSelection, Shortlist, Validator};

/// What is to be validated.
#[derive(Clone, Copy)]
pub struct ExcerptRequest<'a> {
    pub document: &'a Document,
    pub semantics: &'a Semantics,
    /// Its nodes are IRIs and literals. Its count of background triples is not read.
    pub selection: &'a GoalSelection,
    /// Triples that paths see, and that give no focus nodes.
    pub background: &'a Graph,
    /// A target of so many nodes is fetched without a search for violations, which would cost more.
    pub few: usize,
}

/// All that validation reads of a store.
pub struct Excerpt {
    /// The store's triples, sorted, and then those of the background.
    pub graph: Graph,
    /// The selection that was asked for, as it applies to this graph.
    pub selection: GoalSelection,
    /// The goals that take the place of the targets' own, unless the graph is the whole store.
    pub shortlist: Option<Shortlist>,
}

/// Why more is fetched than the results need. The report is the same.
#[derive(Debug)]
pub enum Overfetch<'a> {
    /// The whole graph is, since what stands there may depend on any triple, in the way described.
    Copied(&'a Location, &'static str),
    /// All the nodes of a target of this shape are, since a query for its violations failed.
    Unscreened(ShapeId, EndpointError),
}

impl<'a> ExcerptRequest<'a> {
    /// The usual value of [`Self::few`].
    pub const FEW: usize = 100;

    pub fn fetch(&self, store: &Store<'_>, on_setback: &dyn Fn(Overfetch<'a>)) -> Fetched<Excerpt> {
        let targeted = self.targeted();
        let shapes = self.reached_from(&targeted);
        let targeted = if self.selection.ignores_targets() { &[] } else { &targeted[..] };
        let copy = |(at, why)| {
            on_setback(Overfetch::Copied(at, why));
            self.fetch_whole(store)
        };
        if let Some(obstacle) = self.obstacle(targeted, &shapes) {
            return copy(obstacle);
        }

        let mut crawl = self.crawl(store, &shapes);
        let classes = self.classes(targeted, &shapes);
        let subclasses = crawl.itinerary.subclasses;
        let mut starts: Vec<_> =
            classes.iter().map(|it| (subclasses, crawl.terms.intern(it.0.into()))).collect();
        crawl.reach(&starts, &[])?;
        let mut below = FxHashMap::default();
        for (&(class, at), &(_, id)) in classes.iter().zip(&starts) {
            if !below.contains_key(class) {
                let Some(classes) = classes_below(id, &crawl) else {
                    return copy((at, "a class has a subclass that no query can name"));
                };
                below.insert(class, classes);
            }
        }
        keep_inhabited(&mut below, store)?;

        let local = self.local_triples().map(|triple| triple.predicate).collect();
        let context = ScreenContext { document: self.document, classes: below, local };
        let SuspectNodes { named, blank, focus_nodes, unscreened } =
            self.suspects(&RemoteTargets::of(targeted, &context), store, &mut crawl)?;
        unscreened
            .into_iter()
            .for_each(|(shape, why)| on_setback(Overfetch::Unscreened(shape, why)));
        starts.extend(named.iter().map(|&(shape, node)| (Itinerary::start(shape), node)));
        let ways = blank.iter().map(|(shape, way)| (Itinerary::start(*shape), way.clone()));
        crawl.reach(&starts, &ways.collect::<Vec<_>>())?;

        let term = |id| crawl.terms.term(id);
        let blank = blank.iter().flat_map(|(shape, way)| {
            crawl.blank_ends(way).into_iter().map(move |node| (*shape, node))
        });
        let goals =
            named.into_iter().chain(blank).map(|(shape, it)| (shape, term(it).into_owned()));
        let mut shortlist = Shortlist { goals: goals.collect(), focus_nodes };
        shortlist.goals.sort_by(|a, b| order(a.1.as_ref()).cmp(&order(b.1.as_ref())));
        let fetched = crawl.named.edges.triples.iter().chain(&crawl.blank.triples);
        Ok(self.excerpt(fetched.map(|it| it.map(term)).collect(), Some(shortlist)))
    }

    /// Every triple of the store.
    pub fn fetch_whole(&self, store: &Store<'_>) -> Fetched<Excerpt> {
        let mut labels = Relabelling::default();
        let is_taken = |it: &BlankNode| self.background.terms().id(it.into()).is_some();
        let relabelled = |Triple { subject, predicate, object }| {
            [subject.into(), predicate.into(), object].map(|it| labels.apply(it, is_taken))
        };
        let triples: Vec<_> =
            store.triples("?s ?p ?o", None)?.into_iter().map(relabelled).collect();
        Ok(self.excerpt(triples.iter().map(|it| it.each_ref().map(Term::as_ref)).collect(), None))
    }

    fn excerpt(&self, mut triples: Vec<[TermRef<'_>; 3]>, shortlist: Option<Shortlist>) -> Excerpt {
        // Results come in the order of the data, which a store does not have.
        triples.sort_unstable_by_key(|triple| triple.map(order));
        triples.dedup();
        let stored = triples.iter().map(|triple| match *triple {
            [TermRef::NamedNode(s), TermRef::NamedNode(p), o] => TripleRef::new(s, p, o),
            [TermRef::BlankNode(s), TermRef::NamedNode(p), o] => TripleRef::new(s, p, o),
            _ => unreachable!("the store's rows were read as triples"),
        });
        let graph: Graph = stored.chain(self.background.triples()).collect();
        let background = graph.len() - triples.len();
        Excerpt {
            graph,
            selection: GoalSelection { background, ..self.selection.clone() },
            shortlist,
        }
    }

    /// The shapes that goals can have.
    fn targeted(&self) -> Vec<ShapeId> {
        let (document, chosen) = (self.document, &self.selection.shapes);
        let is_targeted = |id: &ShapeId| match chosen[..] {
            [] => !document[*id].targets.is_empty(),
            _ => chosen.contains(id),
        };
        document.ids().filter(is_targeted).filter(|&id| !document[id].deactivated).collect()
    }

    fn reached_from(&self, shapes: &[ShapeId]) -> Vec<ShapeId> {
        let mut reached: IndexSet<ShapeId> = shapes.iter().copied().collect();
        let mut done = 0;
        while let Some(&shape) = reached.get_index(done) {
            let inner =
                self.document[shape].constraints.iter().flat_map(|it| it.component.shapes());
            reached.extend(inner.filter(|&it| !self.document[it].deactivated));
            done += 1;
        }
        reached.into_iter().collect()
    }

    /// The first thing that takes the whole graph.
    fn obstacle(
        &self,
        targeted: &[ShapeId],
        shapes: &[ShapeId],
    ) -> Option<(&'a Location, &'static str)> {
        const UNWRITABLE: &str = "no query can name this IRI";
        let document = self.document;
        let unwritable = |iri: &NamedNode| !is_writable(iri.as_ref());
        let opaque = |it: &Opaque| match it.kind {
            OpaqueKind::Sparql(_) => Some("a SPARQL query is run here, not by the store"),
            OpaqueKind::Where => Some("sh:targetWhere looks at every node"),
            OpaqueKind::IllFormed | OpaqueKind::Unsupported => None,
        };
        let has_ontology = !self.semantics.ontology.is_empty() || !document.ontology.is_empty();
        let of_target = |selector: &Selector| match selector {
            Selector::SubjectsOf(it) | Selector::ObjectsOf(it) if *it == rdfs::SUB_CLASS_OF => {
                has_ontology.then_some("this target also selects from the ontology")
            }
            Selector::SubjectsOf(it) | Selector::ObjectsOf(it) => {
                unwritable(it).then_some(UNWRITABLE)
            }
            Selector::Opaque(it) => opaque(it),
            Selector::Node(_) | Selector::Class(_) => None,
        };
        let of_constraint = |component: &Component| match component {
            Component::Opaque(it) => opaque(it),
            Component::Closed(allowed) => allowed.iter().any(unwritable).then_some(UNWRITABLE),
            _ => component.paired_predicate().is_some_and(unwritable).then_some(UNWRITABLE),
        };
        let targets = targeted.iter().flat_map(|&id| &document[id].targets);
        let constraints = shapes.iter().flat_map(|&id| &document[id].constraints);
        let paths = shapes.iter().filter_map(|&id| {
            let is_odd = document[id].path.as_ref()?.predicates().into_iter().any(unwritable);
            is_odd.then_some((&document[id].location, UNWRITABLE))
        });
        let paradox = Validator::new(document, self.semantics).paradoxical().first().map(|&id| {
            (&document[id].location, "a cycle through negation at any node can leave no model")
        });
        (targets.filter_map(|it| Some((&it.location, of_target(&it.selector)?))))
            .chain(constraints.filter_map(|it| Some((&it.location, of_constraint(&it.component)?))))
            .chain(paths)
            .chain(paradox)
            .next()
    }

    /// The classes whose instances matter, with repeats.
    fn classes(
        &self,
        targeted: &[ShapeId],
        shapes: &[ShapeId],
    ) -> Vec<(&'a NamedNode, &'a Location)> {
        let document = self.document;
        let targets = targeted.iter().flat_map(|&id| &document[id].targets);
        let targets = targets.filter_map(|it| match &it.selector {
            Selector::Class(class) => Some((class, &it.location)),
            _ => None,
        });
        let constraints = shapes.iter().flat_map(|&id| &document[id].constraints);
        let constraints = constraints.filter_map(|it| match &it.component {
            Component::Class(class) => Some((class, &it.location)),
            _ => None,
        });
        targets.chain(constraints).collect()
    }

    /// What the validator sees besides the store.
    fn local_triples(&self) -> impl Iterator<Item = TripleRef<'a>> {
        let pairs =
            self.semantics.ontology.iter().chain(self.semantics.own_subclasses(self.document));
        let pairs = pairs.map(|(below, above)| TripleRef::new(below, rdfs::SUB_CLASS_OF, above));
        pairs.chain(self.background.triples())
    }

    fn crawl<'s>(&self, store: &'s Store<'s>, shapes: &[ShapeId]) -> Crawl<'s> {
        let (mut terms, mut local) = (TermTable::default(), EdgeIndex::default());
        let itinerary = Itinerary::new(self.document, shapes, &mut terms);
        for TripleRef { subject, predicate, object } in self.local_triples() {
            local.insert([subject.into(), predicate.into(), object].map(|it| terms.intern(it)));
        }
        Crawl::new(store, terms, itinerary, local)
    }

    fn suspects(
        &self,
        targets: &RemoteTargets<'_>,
        store: &Store<'_>,
        crawl: &mut Crawl<'_>,
    ) -> Fetched<SuspectNodes> {
        let GoalSelection { shapes, nodes, .. } = self.selection;
        match (&shapes[..], &nodes[..]) {
            (_, []) => targets.screened(self.few, store, crawl),
            ([], _) => targets.among(nodes, crawl),
            _ => {
                let nodes: IndexSet<_> =
                    nodes.iter().map(|it| crawl.terms.intern(it.as_ref())).collect();
                let named = shapes.iter().flat_map(|&it| nodes.iter().map(move |&node| (it, node)));
                Ok(SuspectNodes {
                    named: named.collect(),
                    focus_nodes: nodes.len(),
                    ..SuspectNodes::default()
                })
            }
        }
    }
}

/// A class and those below it, if a query can name them all.
fn classes_below(class: TermId, crawl: &Crawl<'_>) -> Option<Vec<NamedNode>> {
    let (mut found, mut pending) = (FxHashSet::from_iter([class]), vec![class]);
    let mut classes = Vec::new();
    while let Some(class) = pending.pop() {
        classes.push(address(crawl.terms.term(class))?.into_owned());
        let below = crawl.neighbours(class, crawl.itinerary.to_subclass);
        pending.extend(below.filter(|&it| found.insert(it)));
    }
    Some(classes)
}

/// An ontology has many classes, of which the data uses few.
fn keep_inhabited(
    classes: &mut FxHashMap<&NamedNode, Vec<NamedNode>>,
    store: &Store<'_>,
) -> Fetched<()> {
    let mut all: Vec<&NamedNode> = classes.values().flatten().collect();
    all.sort_unstable();
    all.dedup();
    let mut inhabited = FxHashSet::default();
    for batch in all.chunks(TERMS_PER_QUERY) {
        inhabited.extend(store.nodes(&format!("{} ?s a ?o .", values("?o", batch)))?);
    }
    classes
        .values_mut()
        .for_each(|it| it.retain(|class| inhabited.contains(&class.clone().into())));
    Ok(())
}

/// IRIs, then blank nodes, then literals.
fn order(term: TermRef<'_>) -> (u8, &str, &str) {
    match term {
        TermRef::NamedNode(iri) => (0, iri.as_str(), ""),
        TermRef::BlankNode(node) => (1, node.as_str(), ""),
        TermRef::Literal(it) => (2, it.value(), it.language().unwrap_or(it.datatype().as_str())),
    }
}
