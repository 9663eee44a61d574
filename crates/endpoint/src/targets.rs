//! The focus nodes that may violate their shapes, and how many there are in all.

use std::slice;

use oxrdf::{NamedNode, Term};
use rustc_hash::FxHashSet;

use crate::blanks::BlankWay;
use crate::crawl::Crawl;
use crate::edges::EdgeStep;
use crate::error::{EndpointError, Fetched};
use crate::itinerary::hop;
use crate::screen::ScreenContext;
use crate::store::Store;
use crate::syntax::{TERMS_PER_QUERY, edge, union, values};
use shapeproof_model::rdf::TermId;
use shapeproof_model::shapes::{Selector, ShapeId};

/// The nodes that a target selects by one triple.
enum FocusSet<'a> {
    /// Those that have one of these types.
    Typed(&'a [NamedNode]),
    /// The objects of these predicates, or with `true` their subjects.
    Ends(&'a [NamedNode], bool),
}

impl FocusSet<'_> {
    /// It binds `?o` to the nodes.
    fn pattern(&self) -> String {
        match *self {
            Self::Typed([only]) => format!("?o a {only} ."),
            Self::Typed(classes) => format!("{} ?o a ?class .", values("?class", classes)),
            Self::Ends([only], inverse) => edge("?other", only, inverse, "?o"),
            Self::Ends(predicates, inverse) => {
                format!("{} {}", values("?by", predicates), edge("?other", "?by", inverse, "?o"))
            }
        }
    }

    /// The step that leads to the nodes, and where it starts if not anywhere.
    fn steps(&self, crawl: &mut Crawl<'_>) -> Vec<(Option<TermId>, EdgeStep)> {
        let (terms, to_instance) = (&mut crawl.terms, crawl.itinerary.to_type.reversed());
        match *self {
            Self::Typed(classes) => {
                classes.iter().map(|it| (Some(terms.intern(it.into())), to_instance)).collect()
            }
            Self::Ends(predicates, inverse) => {
                predicates.iter().map(|it| (None, hop(terms, it.as_ref(), inverse))).collect()
            }
        }
    }

    /// Those of some named nodes that are in the set.
    fn members(&self, nodes: &[TermId], crawl: &mut Crawl<'_>) -> Fetched<Vec<TermId>> {
        let mut members = Vec::new();
        for (start, hop) in self.steps(crawl) {
            let back = hop.reversed();
            crawl.named.fetch(back, nodes, &mut crawl.terms)?;
            members.extend(nodes.iter().filter(|&&node| match start {
                Some(class) => crawl.named.edges.neighbours(node, back).contains(&class),
                None => crawl.leads_on(node, back),
            }));
        }
        Ok(members)
    }
}

/// The targets of some shapes.
pub(crate) struct RemoteTargets<'a> {
    context: &'a ScreenContext<'a>,
    nodes: Vec<(ShapeId, &'a Term)>,
    sets: Vec<(ShapeId, FocusSet<'a>)>,
}

/// The focus nodes that the validator has to judge.
#[derive(Default)]
pub(crate) struct SuspectNodes {
    pub named: Vec<(ShapeId, TermId)>,
    /// A blank suspect cannot be named, so it brings all the blank nodes that its target selects.
    pub blank: Vec<(ShapeId, BlankWay)>,
    /// How many focus nodes there are, suspect or not.
    pub focus_nodes: usize,
    /// The shapes for which a query failed, so that all the nodes of a target are suspects.
    pub unscreened: Vec<(ShapeId, EndpointError)>,
}

impl<'a> RemoteTargets<'a> {
    pub fn of(shapes: &[ShapeId], context: &'a ScreenContext<'a>) -> Self {
        let (mut nodes, mut sets) = (Vec::new(), Vec::new());
        for &shape in shapes {
            for target in &context.document[shape].targets {
                match &target.selector {
                    Selector::Node(node) => nodes.push((shape, node)),
                    Selector::Class(class) => {
                        let batches = context.classes[class].chunks(TERMS_PER_QUERY);
                        sets.extend(batches.map(|batch| (shape, FocusSet::Typed(batch))));
                    }
                    Selector::SubjectsOf(it) => {
                        sets.push((shape, FocusSet::Ends(slice::from_ref(it), true)))
                    }
                    Selector::ObjectsOf(it) => {
                        sets.push((shape, FocusSet::Ends(slice::from_ref(it), false)))
                    }
                    Selector::Opaque(_) => {}
                }
            }
        }
        Self { context, nodes, sets }
    }

    /// Each of these nodes, with each shape whose targets select it.
    pub fn among(&self, chosen: &[Term], crawl: &mut Crawl<'_>) -> Fetched<SuspectNodes> {
        let named = self.nodes.iter().filter(|(_, node)| chosen.contains(node));
        let mut named: Vec<_> =
            named.map(|&(shape, node)| (shape, crawl.terms.intern(node.as_ref()))).collect();
        let chosen: Vec<_> = chosen.iter().map(|it| crawl.terms.intern(it.as_ref())).collect();
        for (shape, set) in &self.sets {
            named.extend(set.members(&chosen, crawl)?.into_iter().map(|node| (*shape, node)));
        }
        let focus_nodes = named.iter().map(|it| it.1).collect::<FxHashSet<_>>().len();
        Ok(SuspectNodes { named, focus_nodes, ..SuspectNodes::default() })
    }

    /// A target of no more than `few` nodes is not screened.
    pub fn screened(
        &self,
        few: usize,
        store: &Store<'_>,
        crawl: &mut Crawl<'_>,
    ) -> Fetched<SuspectNodes> {
        let named = self.nodes.iter().map(|&(shape, it)| (shape, crawl.terms.intern(it.as_ref())));
        let mut suspects = SuspectNodes { named: named.collect(), ..SuspectNodes::default() };
        suspects.focus_nodes = self.count(&suspects.named, store, crawl)?;
        for (shape, set) in &self.sets {
            let all = set.pattern();
            let nodes = match store.count_up_to(&all, few + 1)? {
                0 => continue,
                size if size <= few => store.nodes(&all)?,
                _ => match self.screen(*shape, set, store) {
                    Err(error) if !matches!(error, EndpointError::Limit(_)) => {
                        suspects.unscreened.push((*shape, error));
                        store.nodes(&all)?
                    }
                    nodes => nodes?,
                },
            };
            let (blank, named): (Vec<_>, Vec<_>) = nodes.into_iter().partition(Term::is_blank_node);
            suspects.named.extend(named.iter().map(|it| (*shape, crawl.terms.intern(it.as_ref()))));
            let steps = set.steps(crawl).into_iter().filter(|_| !blank.is_empty());
            let ways = steps.map(|(anchor, hop)| (*shape, BlankWay { anchor, hops: vec![hop] }));
            suspects.blank.extend(ways);
        }
        Ok(suspects)
    }

    fn screen(&self, shape: ShapeId, set: &FocusSet<'_>, store: &Store<'_>) -> Fetched<Vec<Term>> {
        let mut nodes = Vec::new();
        for pattern in self.context.patterns(shape, matches!(set, FocusSet::Ends(_, false))) {
            nodes.extend(store.nodes(&format!("{} {pattern}", set.pattern()))?);
        }
        Ok(nodes)
    }

    /// The distinct nodes of all the sets, and those of `named` that are in none.
    fn count(
        &self,
        named: &[(ShapeId, TermId)],
        store: &Store<'_>,
        crawl: &mut Crawl<'_>,
    ) -> Fetched<usize> {
        let [mut classes, mut of_objects, mut of_subjects] = [const { Vec::new() }; 3];
        for (_, set) in &self.sets {
            match set {
                FocusSet::Typed(iris) => classes.extend_from_slice(iris),
                FocusSet::Ends(iris, false) => of_objects.extend_from_slice(iris),
                FocusSet::Ends(iris, true) => of_subjects.extend_from_slice(iris),
            }
        }
        for iris in [&mut classes, &mut of_objects, &mut of_subjects] {
            iris.sort_unstable();
            iris.dedup();
        }
        let sets: Vec<_> = (classes.chunks(TERMS_PER_QUERY).map(FocusSet::Typed))
            .chain(of_objects.chunks(TERMS_PER_QUERY).map(|it| FocusSet::Ends(it, false)))
            .chain(of_subjects.chunks(TERMS_PER_QUERY).map(|it| FocusSet::Ends(it, true)))
            .collect();
        let named: Vec<TermId> = named.iter().map(|&(_, node)| node).collect();
        let mut outside: FxHashSet<TermId> = named.iter().copied().collect();
        for set in &sets {
            set.members(&named, crawl)?.iter().for_each(|node| _ = outside.remove(node));
        }
        let patterns = union(sets.iter().map(FocusSet::pattern));
        Ok(outside.len() + if sets.is_empty() { 0 } else { store.count_nodes(&patterns)? })
    }
}
