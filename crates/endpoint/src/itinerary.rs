//! An automaton whose runs visit every triple that the validator can read for a shape at a node.

use oxrdf::NamedNodeRef;
use oxrdf::vocab::{rdf, rdfs};

use crate::edges::EdgeStep;
use shapeproof_model::rdf::{TermId, TermTable};
use shapeproof_model::shapes::{Component, Document, Path, ShapeId};

/// A state of the automaton. Those of the shapes come first.
pub(crate) type Waypoint = usize;

pub(crate) struct Itinerary {
    /// For each state, where it leads: along an edge, or staying at the node.
    pub moves: Vec<Vec<(Option<EdgeStep>, Waypoint)>>,
    /// The state with no move.
    end: Waypoint,
    /// The state that goes down `rdfs:subClassOf`.
    pub subclasses: Waypoint,
    pub to_type: EdgeStep,
    pub to_subclass: EdgeStep,
}

impl Itinerary {
    /// For these of the document's shapes, which include all that they mention.
    pub fn new(document: &Document, shapes: &[ShapeId], terms: &mut TermTable) -> Self {
        let (end, subclasses) = (document.shapes.len(), document.shapes.len() + 1);
        let (to_type, to_subclass) =
            (hop(terms, rdf::TYPE, false), hop(terms, rdfs::SUB_CLASS_OF, true));
        let moves = vec![Vec::new(); subclasses + 1];
        let mut itinerary = Self { moves, end, subclasses, to_type, to_subclass };
        itinerary.moves[subclasses].push((Some(to_subclass), subclasses));
        shapes.iter().for_each(|&shape| itinerary.add_shape(document, shape, terms));
        itinerary
    }

    pub fn start(shape: ShapeId) -> Waypoint {
        shape.0 as usize
    }

    /// The predicate of each step, with repeats. `None` stands for all.
    pub fn predicates(&self) -> impl Iterator<Item = Option<TermId>> {
        self.moves.iter().flatten().filter_map(|(hop, _)| Some(hop.as_ref()?.predicate))
    }

    fn add_shape(&mut self, document: &Document, shape: ShapeId, terms: &mut TermTable) {
        let (focus, shape) = (Self::start(shape), &document[shape]);
        let values = match &shape.path {
            Some(path) => self.add_path(focus, path, false, terms),
            None => focus,
        };
        for component in shape.constraints.iter().map(|it| &it.component) {
            if let Some(other) = component.paired_predicate() {
                self.moves[focus].push((Some(hop(terms, other.as_ref(), false)), self.end));
            }
            match component {
                Component::Class(_) => self.moves[values].push((Some(self.to_type), self.end)),
                Component::Closed(_) => self.moves[values].push((Some(EdgeStep::ANY), self.end)),
                _ => self.moves[values]
                    .extend(component.shapes().into_iter().map(|it| (None, Self::start(it)))),
            }
        }
    }

    /// The state in which the walks of a path end. No move leaves it yet, and none enters `from`.
    fn add_path(
        &mut self,
        from: Waypoint,
        path: &Path,
        inverse: bool,
        terms: &mut TermTable,
    ) -> Waypoint {
        match path {
            Path::Predicate(iri) => self.after([from], Some(hop(terms, iri.as_ref(), inverse))),
            Path::Inverse(inner) => self.add_path(from, inner, !inverse, terms),
            Path::Sequence(parts) => {
                let add = |here, part| self.add_path(here, part, inverse, terms);
                if inverse { parts.iter().rfold(from, add) } else { parts.iter().fold(from, add) }
            }
            Path::Alternative(parts) => {
                let ends = parts.iter().map(|part| self.add_path(from, part, inverse, terms));
                let ends: Vec<Waypoint> = ends.collect();
                self.after(ends, None)
            }
            Path::ZeroOrOne(inner) => {
                let end = self.add_path(from, inner, inverse, terms);
                self.after([from, end], None)
            }
            Path::ZeroOrMore(inner) | Path::OneOrMore(inner) => {
                let start = self.after([from], None);
                let end = self.add_path(start, inner, inverse, terms);
                self.moves[end].push((None, start));
                self.after([if matches!(path, Path::OneOrMore(_)) { end } else { start }], None)
            }
        }
    }

    /// A new state, to which each of these leads.
    fn after(
        &mut self,
        stops: impl IntoIterator<Item = Waypoint>,
        hop: Option<EdgeStep>,
    ) -> Waypoint {
        let next = self.moves.len();
        self.moves.push(Vec::new());
        stops.into_iter().for_each(|stop| self.moves[stop].push((hop, next)));
        next
    }
}

pub(crate) fn hop(terms: &mut TermTable, predicate: NamedNodeRef<'_>, inverse: bool) -> EdgeStep {
    EdgeStep::along(terms.intern(predicate.into()), inverse)
}
