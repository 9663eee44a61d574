//! What a document has and no command can evaluate, and the document without it.

use std::sync::Arc;

use oxrdf::Term;

use super::{
    Component, Diagnostic, DiagnosticKind, Document, Opaque, OpaqueKind, RuleAction, Selector,
    Sparql, sh,
};
use crate::rdf::{Location, SourceGraph};

/// The regime that infers nothing.
const SIMPLE_ENTAILMENT: &str = "http://www.w3.org/ns/entailment/Simple";

/// What becomes of a constraint or a target that cannot be read or run, and of `sh:entailment`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LeftOut {
    /// An answer that rests on it is unknown.
    #[default]
    Unknown,
    /// It counts as not written.
    Ignore,
}

/// The sort of thing that was left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Omitted {
    Constraint,
    Target,
    Entailment,
    Rule,
    Import,
    File,
}

impl Opaque {
    /// Whether the validator has no way to run it.
    pub fn is_left_out(&self) -> bool {
        matches!(self.kind, OpaqueKind::IllFormed | OpaqueKind::Unsupported)
    }
}

impl Component {
    pub fn left_out(&self) -> Option<&Opaque> {
        match self {
            Self::Opaque(opaque) if opaque.is_left_out() => Some(opaque),
            _ => None,
        }
    }
}

impl Selector {
    pub fn is_left_out(&self) -> bool {
        matches!(self, Self::Opaque(opaque) if opaque.is_left_out())
    }
}

impl Sparql {
    /// Whether it has a `GRAPH` other than that of the shapes.
    pub fn reads_named_graphs(&self) -> bool {
        let text = self.query.to_string();
        let mut names = text.split("GRAPH ").skip(1);
        names.any(|name| name.starts_with(['?', '<']) && !name.starts_with("?shapesGraph "))
    }
}

impl Document {
    /// What a diagnostic says was left out, if anything.
    pub fn omitted(&self, diagnostic: &Diagnostic) -> Option<Omitted> {
        let Diagnostic { kind, shape, locations, .. } = diagnostic;
        let is_target = || {
            let mut targets = shape.iter().flat_map(|&shape| &self[shape].targets);
            targets.any(|it| it.selector.is_left_out() && locations.contains(&it.location))
        };
        let is_rule = || self.rules.left_out().any(|rule| locations.contains(&rule.location));
        match kind {
            DiagnosticKind::Import => Some(Omitted::Import),
            DiagnosticKind::PassedOver => Some(Omitted::File),
            DiagnosticKind::Rule => Some(Omitted::Rule),
            DiagnosticKind::Entailment if !self.entailment.is_empty() => Some(Omitted::Entailment),
            DiagnosticKind::Unsupported | DiagnosticKind::IllFormed { has_reading: false } => {
                Some(match is_target() {
                    true => Omitted::Target,
                    false if is_rule() => Omitted::Rule,
                    false => Omitted::Constraint,
                })
            }
            _ => None,
        }
    }

    /// Makes it the document in which what is left out was not written. Shapes keep their ids.
    pub fn ignore_left_out(&mut self) {
        self.diagnostics.retain(|it| it.kind != DiagnosticKind::IllFormed { has_reading: false });
        self.entailment.clear();
        if self.rules.left_out().next().is_some() {
            Arc::make_mut(&mut self.rules).all.retain(|rule| !rule.is_left_out());
        }
        self.unread_imports.clear();
        for shape in &mut self.shapes {
            shape.constraints.retain(|constraint| constraint.component.left_out().is_none());
            shape.targets.retain(|target| !target.selector.is_left_out());
        }
    }

    /// Leaves out the queries that have a fault, and returns a diagnostic for each.
    pub fn leave_out_queries(
        &mut self,
        has_fault: impl Fn(&Sparql) -> bool,
        fault: &str,
    ) -> Vec<Diagnostic> {
        let mut diagnostics = Vec::new();
        for id in self.ids() {
            let shape = &mut self[id];
            let constraints =
                shape.constraints.iter_mut().filter_map(|it| match &mut it.component {
                    Component::Opaque(opaque) => Some((opaque, &it.location)),
                    _ => None,
                });
            let targets = shape.targets.iter_mut().filter_map(|it| match &mut it.selector {
                Selector::Opaque(opaque) => Some((opaque, &it.location)),
                _ => None,
            });
            for (opaque, location) in constraints.chain(targets) {
                if matches!(&opaque.kind, OpaqueKind::Sparql(query) if has_fault(query)) {
                    opaque.kind = OpaqueKind::Unsupported;
                    diagnostics.push(Diagnostic {
                        kind: DiagnosticKind::Unsupported,
                        message: format!("{fault}; validation leaves it out"),
                        shape: Some(id),
                        locations: vec![location.clone()],
                    });
                }
            }
        }
        if self.rules.is_adopted {
            for rule in &mut Arc::make_mut(&mut self.rules).all {
                if rule.queries().into_iter().any(&has_fault) {
                    rule.action = RuleAction::LeftOut(rule.predicates());
                    diagnostics.push(Diagnostic {
                        kind: DiagnosticKind::Unsupported,
                        message: format!("{fault}; the rule is left out"),
                        shape: Some(rule.shape),
                        locations: vec![rule.location.clone()],
                    });
                }
            }
        }
        diagnostics
    }
}

/// The values of `sh:entailment` that can infer something.
pub(super) fn entailment(graph: &SourceGraph) -> Vec<(Term, Location)> {
    let (predicate, rule) = (sh("entailment"), sh("rule"));
    let infers = |regime: &Term| match regime {
        Term::NamedNode(iri) if *iri == sh("Rules") => {
            graph.with_predicate(rule.as_ref()).next().is_some()
        }
        Term::NamedNode(iri) => iri.as_str() != SIMPLE_ENTAILMENT,
        _ => true,
    };
    let statements =
        graph.with_predicate(predicate.as_ref()).filter(|at| infers(&graph[at.object]));
    statements.map(|at| (graph[at.object].clone(), graph.location(at))).collect()
}
