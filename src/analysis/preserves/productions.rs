//! What the rules add to each predicate, as walks from a subject to an object.

use indexmap::IndexMap;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, Term};
use rustc_hash::FxHashMap;

use super::queries::Clause;
use super::walk::{NodeTest, Walk};
use crate::components::Components;
use crate::logic::query::sees_all_triples;
use crate::shapes::{
    Component, ConstraintId, Document, NodeExpression, Opaque, OpaqueKind, Path, RuleAction,
    Selector,
};
use crate::terms::{Filter, Kinds};

/// The triples of one predicate that a rule infers, or those of any if it has none.
pub(super) struct Production {
    /// An index into the document's rules.
    pub rule: usize,
    /// That of the first rule which sees the same graphs.
    pub stage: usize,
    pub predicate: Option<NamedNode>,
    /// Forwards, and backwards.
    pub walks: [Walk; 2],
    /// Whether the walk is known to relate some nodes, and does not merely bound them.
    pub is_sure: bool,
    pub clause: Option<Clause>,
}

pub(super) struct Productions {
    by_predicate: IndexMap<NamedNode, Vec<Production>>,
    /// Those whose predicate depends on the data. Their walks have no steps.
    open: Vec<Production>,
    /// For a predicate whose walks come back to it, a number for all that they go through.
    cycles: FxHashMap<NamedNode, usize>,
}

impl Productions {
    pub fn of(document: &Document) -> Self {
        let (mut by_predicate, mut open) = (IndexMap::<_, Vec<_>>::new(), Vec::new());
        let (rules, mut stages) = (&document.rules.all, [0, 0]);
        for (index, rule) in rules.iter().enumerate() {
            // Where the shapes of this order begin, and where the rules of this order do.
            let [of_shape, own] = &mut stages;
            if rules[*of_shape].shape_order != rule.shape_order {
                *of_shape = index;
            }
            match index.checked_sub(1).map(|it| &rules[it]).filter(|it| it.shape == rule.shape) {
                Some(last) if last.precedes(rule) => *own = index,
                Some(_) => {}
                None => *own = *of_shape,
            }
            for production in productions(document, index, *own) {
                match production.predicate.clone() {
                    Some(predicate) => by_predicate.entry(predicate).or_default().push(production),
                    None => open.push(production),
                }
            }
        }
        // One that allows anything makes the others needless.
        open.sort_by_key(|it: &Production| it.walks[0] != Walk::Unknown);
        let uses = by_predicate.values().enumerate().flat_map(|(from, all)| {
            let steps = all.iter().flat_map(|it: &Production| it.walks[0].predicates());
            steps.filter_map(|it| by_predicate.get_index_of(it)).map(move |to| (from, to))
        });
        let groups = Components::new(by_predicate.len(), uses);
        let cyclic = by_predicate.keys().enumerate().filter(|it| groups.is_on_cycle(it.0));
        let cycles = cyclic.map(|(at, predicate)| (predicate.clone(), groups.of[at])).collect();
        Self { by_predicate, open, cycles }
    }

    /// Those that may add to a predicate.
    pub fn adding_to(&self, predicate: &NamedNode) -> impl Iterator<Item = &Production> + use<'_> {
        self.open.iter().chain(self.by_predicate.get(predicate).into_iter().flatten())
    }

    /// Whether some rule may add any triple at all, for all that can be said of it.
    pub fn allow_anything(&self) -> bool {
        self.open.first().is_some_and(|it| it.walks[0] == Walk::Unknown)
    }

    pub fn changes(&self, predicate: &NamedNode) -> bool {
        self.adding_to(predicate).next().is_some()
    }

    pub fn cycle(&self, predicate: &NamedNode) -> Option<usize> {
        self.cycles.get(predicate).copied()
    }

    /// The predicates that they add to, with one that stands for all that no rule names.
    pub fn predicates(&self) -> impl Iterator<Item = NamedNode> {
        let other =
            (!self.open.is_empty()).then(|| NamedNode::new_unchecked("urn:shapeproof:other"));
        other.into_iter().chain(self.by_predicate.keys().cloned())
    }

    pub fn change_classes(&self) -> bool {
        self.changes(&rdf::TYPE.into()) || self.changes(&rdfs::SUB_CLASS_OF.into())
    }

    pub fn change_path(&self, path: Option<&Path>) -> bool {
        path.into_iter().flat_map(Path::predicates).any(|predicate| self.changes(predicate))
    }

    /// Whether a constraint reads triples that they may add, apart from the shapes that it mentions.
    pub fn change_constraint(&self, document: &Document, id: ConstraintId) -> bool {
        self.change_path(document[id.shape].path.as_ref())
            || match &document[id].component {
                Component::Class(_) => self.change_classes(),
                Component::Closed(allowed) => self.predicates().any(|it| !allowed.contains(&it)),
                Component::Opaque(opaque) => self.change_opaque(opaque),
                other => other.paired_predicate().is_some_and(|it| self.changes(it)),
            }
    }

    pub fn change_target(&self, selector: &Selector) -> bool {
        match selector {
            Selector::Node(_) => false,
            Selector::Class(_) => self.change_classes(),
            Selector::SubjectsOf(predicate) | Selector::ObjectsOf(predicate) => {
                self.changes(predicate)
            }
            Selector::Opaque(opaque) => self.change_opaque(opaque),
        }
    }

    fn change_opaque(&self, opaque: &Opaque) -> bool {
        match &opaque.kind {
            OpaqueKind::Sparql(query) if !sees_all_triples(query) => {
                query.predicates.iter().any(|it| self.changes(it))
            }
            _ => self.predicates().next().is_some(),
        }
    }
}

fn productions(document: &Document, index: usize, stage: usize) -> Vec<Production> {
    let rule = &document.rules.all[index];
    let targets = document[rule.shape].targets.iter().map(|it| NodeTest::selected_by(&it.selector));
    let conditions = rule.conditions.iter().map(|&shape| NodeTest::Conforms(shape));
    // A rule that makes up terms fires only once, so it may miss what later passes bring.
    let doubt = rule.queries().iter().any(|it| it.is_volatile).then_some(NodeTest::Unknown);
    let is_focus = [NodeTest::Or(targets.collect())].into_iter().chain(conditions).chain(doubt);
    let is_focus = NodeTest::And(is_focus.collect());
    let production = |predicate: Option<NamedNode>, walk, clause| {
        let resource = Filter::Kind(Kinds { iri: true, blank: true, literal: false });
        let is_subject = NodeTest::Given(Component::Filter(resource));
        let walk = match (&predicate, walk) {
            (_, Walk::Unknown) => Walk::Unknown,
            (Some(_), walk) => Walk::Sequence(vec![Walk::test(is_subject), walk]),
            (None, walk) => {
                let starts = NodeTest::And(vec![is_subject, NodeTest::some(walk, NodeTest::TRUE)]);
                Walk::Sequence(vec![Walk::test(starts), Walk::Unknown])
            }
        };
        let (is_sure, back) = (!walk.is_never_sure(), walk.inverse());
        Production { rule: index, stage, predicate, walks: [walk, back], is_sure, clause }
    };
    let anything = |predicates: Option<Vec<NamedNode>>| match predicates {
        Some(all) => all.into_iter().map(|it| production(Some(it), Walk::Unknown, None)).collect(),
        None => vec![production(None, Walk::Unknown, None)],
    };
    match &rule.action {
        RuleAction::LeftOut(predicates) => anything(predicates.clone()),
        RuleAction::Triple(parts) => {
            let [subjects, _, objects] = parts.each_ref().map(Walk::evaluating);
            let walk = Walk::Sequence(vec![subjects.inverse(), Walk::test(is_focus), objects]);
            let with = |predicate| production(predicate, walk.clone(), None);
            constants(&parts[1]).map_or_else(
                || vec![with(None)],
                |all| all.into_iter().map(Some).map(with).collect(),
            )
        }
        RuleAction::Construct(query) => {
            let clauses = query.template.iter().map(|triple| Clause::all(triple, &query.body));
            let Some(clauses) = clauses.collect::<Option<Vec<_>>>() else {
                return anything(rule.predicates());
            };
            let of_clause = |clause: Clause| {
                let predicate =
                    clause.head[1].term().cloned().map(NamedNode::try_from).transpose().ok()?;
                let is_bounded = predicate.is_some() || clause.is_anchored();
                let walk = if is_bounded { clause.walk(&is_focus) } else { Walk::Unknown };
                Some(production(predicate, walk, Some(clause)))
            };
            clauses.into_iter().flatten().filter_map(of_clause).collect()
        }
    }
}

/// The IRIs of an expression that has only constants.
fn constants(expression: &NodeExpression) -> Option<Vec<NamedNode>> {
    match expression {
        NodeExpression::Constant(Term::NamedNode(iri)) => Some(vec![iri.clone()]),
        NodeExpression::Constant(_) => Some(Vec::new()),
        NodeExpression::Union(all) => {
            Some(all.iter().map(constants).collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
}
