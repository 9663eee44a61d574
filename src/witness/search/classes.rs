//! Which nodes of the world are instances of which classes.

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::encoder::Encoder;
use super::world::{Relation, table};
use crate::logic::DocumentId;
use crate::sat::Lit;

/// The subclass relation, as one document sees it.
pub(super) struct EncodedSubclasses {
    /// For each IRI of the world, the classes that it lies under whatever the data says.
    above: FxHashMap<Term, FxHashSet<NamedNode>>,
    /// The pairs that `rdf:type/rdfs:subClassOf*` connects.
    types: Relation,
}

impl Encoder<'_, '_> {
    pub fn is_instance(&mut self, document: DocumentId, node: usize, class: &NamedNode) -> Lit {
        if !self.hierarchies.contains_key(&document) {
            let hierarchy = self.hierarchy(document);
            self.hierarchies.insert(document, hierarchy);
        }
        let EncodedSubclasses { above, types } = &self.hierarchies[&document];
        let (world, formula) = (&self.world, &mut self.circuit.formula);
        let is_under = |term: &Term| above.get(term).is_some_and(|above| above.contains(class));
        let mut pairs = Vec::new();
        for (to, &is_type) in types[node].iter().enumerate() {
            if !formula.is_never(is_type) {
                pairs.push((is_type, world.test(to, formula, is_under)));
            }
        }
        formula.any_pair(pairs)
    }

    fn hierarchy(&mut self, document: DocumentId) -> EncodedSubclasses {
        let examiner = &self.judge.examiners[document];
        let (world, formula) = (&mut self.world, &mut self.circuit.formula);
        let mut above = FxHashMap::default();
        for (term, _) in world.nodes.iter().flatten() {
            if let Term::NamedNode(iri) = term {
                above
                    .entry(term.clone())
                    .or_insert_with(|| examiner.with_superclasses([iri.clone()]));
            }
        }
        let direct = world.predicate(&rdf::TYPE.into(), formula);
        let Some(stated) = world.edges.get(&NamedNode::from(rdfs::SUB_CLASS_OF)) else {
            return EncodedSubclasses { above, types: direct };
        };
        let size = world.len();
        let mut under =
            table(size, |sub, sup| match (&world.nodes[sub][..], &world.nodes[sup][..]) {
                _ if sub == sup => formula.constant(true),
                ([(sub, _)], [(Term::NamedNode(sup), _)])
                    if above.get(sub).is_some_and(|it| it.contains(sup)) =>
                {
                    formula.constant(true)
                }
                _ => stated[sub][sup],
            });
        formula.close(&mut under);
        let types = table(size, |node, class| {
            formula.any_pair((0..size).map(|via| (direct[node][via], under[via][class])))
        });
        EncodedSubclasses { above, types: types.into() }
    }
}
