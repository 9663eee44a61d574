//! Which nodes are instances of which classes: `rdf:type/rdfs:subClassOf*`.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::constants::Constant;
use crate::data::{Data, Node};

/// The classes that have an instance. The rest of an ontology is never visited.
pub(crate) struct Instances(FxHashMap<Node, ClassExtent>);

#[derive(Default)]
struct ClassExtent {
    /// The nodes that have exactly this type.
    members: Vec<Node>,
    direct_subclasses: Vec<Node>,
    /// Itself and everything below it, worked out for the classes that the shapes ask about.
    subclasses: OnceLock<FxHashSet<Node>>,
}

impl Instances {
    pub fn new(data: &Data<'_>) -> Self {
        Self::stated_in(data.graph.triple_ids(), data)
    }

    /// By the types among these triples, and all the subclass triples.
    pub fn stated_in(triples: &[[Node; 3]], data: &Data<'_>) -> Self {
        let mut classes = FxHashMap::<Node, ClassExtent>::default();
        let rdf_type = data.node(Constant::TYPE);
        for &[member, _, class] in triples.iter().filter(|triple| triple[1] == rdf_type) {
            classes.entry(class).or_default().members.push(member);
        }
        let mut pending: Vec<Node> = classes.keys().copied().collect();
        while let Some(class) = pending.pop() {
            let in_shapes = data.related(&data.given.own_subclasses, class, false);
            for above in data.objects(class, Constant::SUBCLASS_OF).iter().copied().chain(in_shapes)
            {
                let entry = classes.entry(above).or_insert_with(|| {
                    pending.push(above);
                    ClassExtent::default()
                });
                entry.direct_subclasses.push(class);
            }
        }
        Self(classes)
    }

    /// In no particular order.
    pub fn inhabited(&self) -> impl Iterator<Item = Node> {
        self.0.keys().copied()
    }

    /// The instances of an inhabited class, in no particular order and perhaps repeated.
    pub fn instances(&self, class: Node) -> impl Iterator<Item = Node> {
        self.subclasses(class)
            .into_iter()
            .flatten()
            .flat_map(|below| &self.0[below].members)
            .copied()
    }

    pub fn is_instance(&self, data: &Data<'_>, node: Node, class: Node) -> bool {
        let types = data.graph.outgoing(node, Some(data.node(Constant::TYPE)));
        types.binary_search_by_key(&class, |&[_, class]| class).is_ok()
            || self
                .subclasses(class)
                .is_some_and(|below| types.iter().any(|[_, class]| below.contains(class)))
    }

    fn subclasses(&self, class: Node) -> Option<&FxHashSet<Node>> {
        Some(self.0.get(&class)?.subclasses.get_or_init(|| {
            let mut found = FxHashSet::from_iter([class]);
            let mut pending = vec![class];
            while let Some(class) = pending.pop() {
                pending.extend(
                    self.0[&class].direct_subclasses.iter().filter(|&&below| found.insert(below)),
                );
            }
            found
        }))
    }
}
