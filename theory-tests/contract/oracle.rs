//! What the validator finds: the value of each shape, each query and each target at each node.

use std::collections::{HashMap, HashSet};

use oxrdf::Term;
use shapeproof::budget::Budget;
use shapeproof::rdf::Graph;
use shapeproof::semantics::{Semantics, Truth};
use shapeproof::shapes::{Component, Document, OpaqueKind, Selector, Shape, ShapeId};
use shapeproof::validate::{Undecided, Validator};

use crate::random::iri;

/// A document, and two made from it that have the validator tell all that it knows.
pub struct Probes<'d> {
    document: &'d Document,
    /// The same shapes, and then one for each query.
    shapes: Document,
    /// By meaning, the shape in `shapes` that has that query alone.
    queries: HashMap<&'d str, ShapeId>,
    /// For each target in order, a shape that rejects all that it selects.
    targets: Document,
}

impl<'d> Probes<'d> {
    pub fn new(document: &'d Document) -> Self {
        let (mut shapes, mut queries) = (document.clone(), HashMap::new());
        let mut targets = Document { shapes: Vec::new(), ..document.clone() };
        for shape in &document.shapes {
            let bare = || Shape::new(shape.node.clone());
            for constraint in &shape.constraints {
                if let Component::Opaque(opaque) = &constraint.component
                    && matches!(opaque.kind, OpaqueKind::Sparql(_))
                {
                    let (path, constraints) = (shape.path.clone(), vec![constraint.clone()]);
                    queries
                        .entry(opaque.meaning.as_str())
                        .or_insert_with(|| shapes.push(Shape { path, constraints, ..bare() }));
                }
            }
            for target in &shape.targets {
                let constraints = vec![Component::Or(Vec::new()).into()];
                targets.push(Shape { targets: vec![target.clone()], constraints, ..bare() });
            }
        }
        // An assignment lists the shapes that have a target.
        for shape in &mut shapes.shapes {
            shape.targets = vec![Selector::SubjectsOf(iri("unused")).into()];
        }
        Self { document, shapes, queries, targets }
    }
}

pub struct Oracle<'p> {
    probes: &'p Probes<'p>,
    pub validator: Validator<'p>,
    shapes: Validator<'p>,
    targets: Validator<'p>,
}

/// What the validator finds in one graph under one document.
pub struct Findings<'p> {
    probes: &'p Probes<'p>,
    pub conforms: bool,
    /// For each target in the order of the document, the nodes that it selects.
    pub selected: Vec<HashSet<Term>>,
    /// By node and shape.
    truths: HashMap<Term, Vec<Truth>>,
}

impl<'p> Oracle<'p> {
    pub fn new(probes: &'p Probes<'p>, semantics: &Semantics) -> Self {
        let [validator, shapes, targets] = [probes.document, &probes.shapes, &probes.targets]
            .map(|document| Validator::new(document, semantics));
        Self { probes, validator, shapes, targets }
    }

    /// The findings at the nodes of the graph.
    pub fn examine(&self, graph: &Graph) -> Result<Findings<'p>, Undecided> {
        let budget = &Budget::default();
        let mut selected = vec![HashSet::new(); self.probes.targets.shapes.len()];
        for result in self.targets.validate(graph, budget)?.results {
            selected[result.constraint.shape.0 as usize].insert(Term::clone(&result.focus_node));
        }
        let mut truths = HashMap::<Term, Vec<Truth>>::new();
        for (_, node, truth) in self.shapes.assignment(graph, budget)? {
            truths.entry(node).or_default().push(truth);
        }
        let conforms = self.validator.conforms(graph, budget)?;
        Ok(Findings { probes: self.probes, conforms, selected, truths })
    }

    /// Adds the findings at a node that the graph may lack.
    pub fn include(
        &self,
        findings: &mut Findings<'_>,
        graph: &Graph,
        node: &Term,
    ) -> Result<(), Undecided> {
        if !findings.truths.contains_key(node) {
            let truth = |shape| self.shapes.truth(graph, shape, node.as_ref(), &Budget::default());
            let truths = self.probes.shapes.ids().map(truth).collect::<Result<_, _>>()?;
            findings.truths.insert(node.clone(), truths);
        }
        Ok(())
    }
}

impl Findings<'_> {
    /// The value of each shape at a node, and then that of each query.
    pub fn truths(&self, node: &Term) -> &[Truth] {
        &self.truths[node]
    }

    /// Whether the query with this meaning accepts the node, if the document has it.
    pub fn accepts(&self, meaning: &str, node: &Term) -> Option<bool> {
        Some(self.truths(node)[self.probes.queries.get(meaning)?.0 as usize] == Truth::True)
    }

    /// Whether the target with this meaning selects the node, if the document has it.
    pub fn selects(&self, meaning: &str, node: &Term) -> Option<bool> {
        let place = self.probes.targets.shapes.iter().position(|shape| {
            matches!(&shape.targets[0].selector, Selector::Opaque(it) if it.meaning == meaning)
        })?;
        Some(self.selected[place].contains(node))
    }
}
