//! The relations of one document's shapes, and the sentences of its targets.

use indexmap::IndexSet;
use oxrdf::NamedOrBlankNode;
use rustc_hash::FxHashMap;

use super::constraints::{ConstraintWriter, FoClaim, FoContext, ShapeRelations};
use super::constraints::{each_value, value_of};
use super::formula::*;
use super::graph::{GraphView, PathRelation};
use super::theory::Weakening;
use crate::components::Components;
use crate::rdf::local_name;
use crate::semantics::{Recursion, Semantics, Severity};
use crate::shapes::{Component, Constraint, Document, Selector, Shape, ShapeId};

/// The relations of each group of shapes, by its size and its [`anonymous`] equations.
pub(super) type KnownGroups = FxHashMap<(usize, Vec<FoFormula>), Vec<ShapeRelations>>;

pub(super) struct ShapeWriter<'a> {
    document: &'a Document,
    /// It starts the names of the document's relations.
    letter: char,
    semantics: &'a Semantics,
    context: &'a mut FoContext,
    view: GraphView,
    /// The shapes that depend on one another.
    groups: Components,
    relations: Vec<ShapeRelations>,
}

impl<'a> ShapeWriter<'a> {
    pub fn new(
        document: &'a Document,
        letter: char,
        semantics: &'a Semantics,
        context: &'a mut FoContext,
    ) -> Self {
        let references = document.ids().flat_map(|from| {
            let used = constraints(&document[from]).iter().flat_map(|it| it.component.shapes());
            used.map(move |to| (from.0 as usize, to.0 as usize))
        });
        let groups = Components::new(document.shapes.len(), references);
        let view = GraphView::new(&mut context.theory, document, semantics);
        let relations = vec![ShapeRelations::default(); document.shapes.len()];
        Self { document, letter, semantics, context, view, groups, relations }
    }

    /// That `X` conforms to the shape.
    pub fn conforms(&mut self, shape: ShapeId, known: &mut KnownGroups) -> FoFormula {
        self.define_all(vec![shape], known);
        self.relations[shape.0 as usize].at(FoClaim::True, X)
    }

    /// The sentences that a valid graph meets, one for each target.
    pub fn targets(&mut self, known: &mut KnownGroups) -> Vec<FoFormula> {
        let document = self.document;
        let is_targeted = |shape: &Shape| !shape.deactivated && !shape.targets.is_empty();
        let targeted: Vec<_> = document.ids().filter(|&id| is_targeted(&document[id])).collect();
        let targets =
            || targeted.iter().flat_map(|&id| document[id].targets.iter().map(move |it| (id, it)));
        let mentioned = targets().flat_map(|(_, target)| match &target.selector {
            Selector::Opaque(opaque) => &opaque.mentions[..],
            _ => &[],
        });
        self.define_all(targeted.iter().chain(mentioned).copied().collect(), known);
        let has_threshold = !document.shapes.iter().all(|shape| self.counts(shape));
        if has_threshold {
            self.define_above_threshold(&targeted);
        }
        let sentences = targets().map(|(id, target)| {
            let required = match has_threshold {
                true => self.name(id, "_required"),
                false => self.relations[id.0 as usize].0[FoClaim::True as usize].clone(),
            };
            let sentence = self.writer().target(&target.selector, &required);
            let place = || format!("{}: a target of {}", target.location, document.shape_name(id));
            self.context.theory.blame(place);
            sentence
        });
        sentences.collect()
    }

    /// A shape that can leave a graph without a model, whether or not a target reaches it.
    pub fn paradox(&self) -> Option<ShapeId> {
        let mut shapes = self.document.ids().filter(|_| self.semantics.recursion.is_total());
        shapes.find(|&id| self.negates_within_group(id))
    }

    fn negates_within_group(&self, id: ShapeId) -> bool {
        let group_of = |id: ShapeId| self.groups.of[id.0 as usize];
        let mut negated =
            constraints(&self.document[id]).iter().flat_map(|it| match &it.component {
                Component::Opaque(opaque) => opaque.mentions.clone(),
                other => other.negated(),
            });
        negated.any(|other| group_of(other) == group_of(id))
    }

    /// Defines these shapes and all that they reach, each after those that it uses.
    fn define_all(&mut self, roots: Vec<ShapeId>, known: &mut KnownGroups) {
        let reached = self.reached(roots, Component::shapes);
        let mut groups: Vec<_> = reached.iter().map(|id| self.groups.of[id.0 as usize]).collect();
        groups.sort_unstable();
        groups.dedup();
        groups.into_iter().for_each(|group| self.define_group(group, known));
    }

    fn reached(
        &self,
        roots: Vec<ShapeId>,
        next: impl Fn(&Component) -> Vec<ShapeId>,
    ) -> IndexSet<ShapeId> {
        let (mut reached, mut done) = (IndexSet::from_iter(roots), 0);
        while let Some(&id) = reached.get_index(done) {
            reached
                .extend(constraints(&self.document[id]).iter().flat_map(|it| next(&it.component)));
            done += 1;
        }
        reached
    }

    /// Under each semantics, the values of the shapes solve these equations. A cycle has other
    /// solutions too, which no sentence can exclude.
    fn define_group(&mut self, group: usize, known: &mut KnownGroups) {
        use Recursion::{KripkeKleene, Stable, SupportedPartial};
        let (document, recursion) = (self.document, self.semantics.recursion);
        let mut members: Vec<_> =
            self.groups.members[group].iter().map(|&index| ShapeId(index as u32)).collect();
        members.sort_unstable();
        let is_cyclic = self.groups.is_cyclic[group];
        let has_negation = members.iter().any(|&id| self.negates_within_group(id));
        let used = members.iter().flat_map(|&id| constraints(&document[id]));
        let mut used = used.flat_map(|it| it.component.shapes());
        let can_be_undefined = has_negation
            || is_cyclic && matches!(recursion, KripkeKleene | SupportedPartial)
            || used.any(|id| self.relations[id.0 as usize].can_be_undefined());
        let claims = &[FoClaim::True, FoClaim::NotFalse][..1 + usize::from(can_be_undefined)];
        for &id in &members {
            let suffixes = ["", if can_be_undefined { "_not_false" } else { "" }];
            self.relations[id.0 as usize] = ShapeRelations(suffixes.map(|it| self.name(id, it)));
            if is_cyclic {
                self.context.theory.weaken(Weakening::Recursion);
                self.context.theory.blame(|| place(document, id));
            }
        }
        let mut equations = Vec::new();
        for &id in &members {
            for &claim in claims {
                let name = self.relations[id.0 as usize].0[claim as usize].clone();
                let body = self.body(id, |writer, path, it| writer.constraint(path, it, claim));
                equations.push((name, body));
            }
        }
        // Equal equations give equal values, unless there is a choice of models. Inside a cycle,
        // they also hide two negations that do not cancel.
        if !is_cyclic || !has_negation && (recursion.has_one_model() || recursion == Stable) {
            let own: Vec<_> =
                members.iter().map(|id| self.relations[id.0 as usize].clone()).collect();
            let first =
                known.entry((own.len(), anonymous(&equations))).or_insert_with(|| own.clone());
            if first[0].0 != own[0].0 {
                for (&id, relations) in members.iter().zip(&*first) {
                    self.relations[id.0 as usize] = relations.clone();
                    self.context.theory.comment(format!(
                        "{} is {}",
                        place(document, id),
                        relations.0[0]
                    ));
                }
                return;
            }
        }
        let theory = &mut self.context.theory;
        for (&id, equations) in members.iter().zip(equations.chunks(claims.len())) {
            theory.comment(place(document, id));
            equations.iter().for_each(|(name, body)| theory.define(name, &[X], body.clone()));
            if let [(is_true, _), (is_not_false, _)] = equations {
                theory
                    .assert(for_all(&[X], implies(atom(is_true, &[X]), atom(is_not_false, &[X]))));
            }
        }
    }

    /// For each shape, the constraints that count among those reached through `sh:property` alone.
    fn define_above_threshold(&mut self, targeted: &[ShapeId]) {
        let document = self.document;
        let properties = |component: &Component| match component {
            Component::Property(inner) => vec![*inner],
            _ => Vec::new(),
        };
        let reached = self.reached(targeted.to_vec(), properties);
        let names: FxHashMap<_, _> =
            reached.iter().map(|&id| (id, self.name(id, "_required"))).collect();
        for id in reached {
            let counts = self.counts(&document[id]);
            let body = self.body(id, |writer, path, component| match component {
                Component::Property(it) => each_value(path, atom(&names[it], &[value_of(path)])),
                _ if counts => writer.constraint(path, component, FoClaim::True),
                _ => TRUE,
            });
            self.context
                .theory
                .comment(format!("{}, as far as its severity counts", place(document, id)));
            self.context.theory.define(&names[&id], &[X], body);
        }
    }

    fn body(
        &mut self,
        id: ShapeId,
        write: impl Fn(&mut ConstraintWriter<'_>, &PathRelation, &Component) -> FoFormula,
    ) -> FoFormula {
        let (document, mut writer) = (self.document, self.writer());
        if constraints(&document[id]).is_empty() {
            return TRUE;
        }
        let path = writer.path(&document[id]);
        writer.context.theory.blame(|| place(document, id));
        and(document[id].constraints.iter().map(|Constraint { component, location }| {
            let formula = write(&mut writer, &path, component);
            writer.context.theory.blame(|| format!("{location}: {}", component.display(document)));
            formula
        }))
    }

    fn writer(&mut self) -> ConstraintWriter<'_> {
        ConstraintWriter { context: self.context, view: &self.view, shapes: &self.relations }
    }

    fn counts(&self, shape: &Shape) -> bool {
        Severity::of(&shape.severity) >= self.semantics.severity
    }

    /// The number tells shapes apart, and the letters are for the reader.
    fn name(&self, id: ShapeId, suffix: &str) -> RelationName {
        let local = match &self.document[id].node {
            NamedOrBlankNode::NamedNode(iri) => local_name(iri.as_str()),
            NamedOrBlankNode::BlankNode(_) => "shape",
        };
        let letters: String = local.chars().filter(char::is_ascii_alphanumeric).take(40).collect();
        format!("{}_{letters}_{}{suffix}", self.letter, id.0).into()
    }
}

fn constraints(shape: &Shape) -> &[Constraint] {
    if shape.deactivated { &[] } else { &shape.constraints }
}

pub(super) fn place(document: &Document, id: ShapeId) -> String {
    let within = if document.owner(id) == id { "" } else { "a shape in " };
    format!("{}: {within}{}", document[id].location, document.shape_name(id))
}

/// The right sides, with a number in the place of each relation that the equations define.
fn anonymous(equations: &[(RelationName, FoFormula)]) -> Vec<FoFormula> {
    let names: IndexSet<&str> = equations.iter().map(|(name, _)| &**name).collect();
    let mut bodies: Vec<_> = equations.iter().map(|(_, body)| body.clone()).collect();
    let number = |name: &str| Some(names.get_index_of(name)?.to_string().into());
    bodies.iter_mut().for_each(|body| body.rename(&number));
    bodies
}
