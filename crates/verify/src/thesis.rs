//! The question, as premises and goals. A certificate has no say in either.

use indexmap::IndexSet;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, Term};
use shapeproof_model::rdf::ontology_name;
use shapeproof_model::semantics::Semantics;
use shapeproof_model::shapes::{Document, ShapeId, sh};
use shapeproof_model::vocabulary::Vocabulary;

use crate::Rejection;
use crate::logic::{Expr, Exprs, Prop, clause};
use crate::shapes::{CommonGround, EncodedShape, QuerySite, ShapeEncoder};

/// What a certificate can prove.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ThesisKind {
    /// Every graph that is valid under the first document is valid under the second.
    Implied,
    /// The same graphs are valid under both.
    Equivalent,
    /// No graph is valid under the one document.
    Unsatisfiable,
    /// Every graph that is valid under the first and keeps to its vocabulary is valid under the second.
    Compatible,
}

/// A statement about one or two documents.
#[derive(Clone, Debug)]
pub struct Thesis<'a> {
    pub kind: ThesisKind,
    pub documents: Vec<&'a Document>,
    /// One shape of each document, if it is about the nodes that conform to those. Targets then
    /// play no part.
    pub shapes: Vec<ShapeId>,
    pub semantics: &'a Semantics,
}

/// One implication, in the checker's logic.
pub struct Encoding<'a> {
    pub exprs: Exprs,
    /// For each document, by [`ShapeId`].
    pub shapes: Vec<Vec<EncodedShape>>,
    /// Each says that where the first formula holds, so does the second.
    pub premises: Vec<[Prop; 2]>,
    /// Clauses that hold since what is certain is possible.
    pub coherence: Vec<Vec<Prop>>,
    pub goals: Vec<Obligation>,
    pub queries: Vec<QuerySite<'a>>,
}

/// Where `selected` holds, `required` must be shown to hold.
#[derive(Clone, Copy, Debug)]
pub struct Obligation {
    pub selected: Prop,
    pub required: Prop,
    /// The shape of the second document that asks for it.
    pub shape: Option<ShapeId>,
}

/// What an [`crate::Expert`] says of some queries: where the first formula holds, so does the second.
#[derive(Clone, Debug)]
pub struct QueryLaw {
    pub implication: [Prop; 2],
    /// The queries that it rests on, by their places among those that the expert was given.
    pub about: Vec<usize>,
}

impl Obligation {
    pub fn clause(self) -> Vec<Prop> {
        clause([!self.selected, self.required])
    }
}

impl<'a> Thesis<'a> {
    /// The implications that it consists of, each of which needs a proof.
    pub fn parts(&self) -> Vec<Self> {
        if self.kind != ThesisKind::Equivalent {
            return vec![self.clone()];
        }
        let forward = Self { kind: ThesisKind::Implied, ..self.clone() };
        let mut backward = forward.clone();
        backward.documents.reverse();
        backward.shapes.reverse();
        vec![forward, backward]
    }

    /// Reads one of the [parts](Self::parts). `same` pairs the numbers of names that are bisimilar.
    pub fn encode(&self, same: &[[u32; 2]]) -> Result<Encoding<'a>, Rejection> {
        let Self { kind, ref documents, semantics, .. } = *self;
        let needed = if kind == ThesisKind::Unsatisfiable { 1 } else { 2 };
        let has_shapes = self.shapes.len() == needed && kind != ThesisKind::Compatible;
        if documents.len() != needed || !(has_shapes || self.shapes.is_empty()) {
            return Err(Rejection::OtherQuestion(kind.command()));
        }
        if needed == 2 && !infer_alike(documents[0], documents[1]) {
            return Err(Rejection::Entailment);
        }
        if needed == 2 && !unread(documents[1]).is_subset(&unread(documents[0])) {
            return Err(Rejection::UnreadImport);
        }
        let each = documents.iter().map(|it| IndexSet::from_iter(semantics.own_subclasses(it)));
        let mut common = CommonGround {
            exprs: Exprs::default(),
            semantics,
            in_shapes: each.reduce(|shared, own| &shared & &own).unwrap_or_default(),
            same: same.iter().map(|&[name, other]| (name, other)).collect(),
            names: 0,
            coherence: Vec::new(),
            queries: Vec::new(),
        };
        let sides = documents.iter().enumerate();
        let shapes = sides.map(|(side, it)| ShapeEncoder::encode(&mut common, it, side));
        let shapes = shapes.collect::<Result<Vec<_>, _>>()?;

        let mut premises = subclasses(&mut common);
        let certain = |side: usize| shapes[side][self.shapes[side].0 as usize].certain;
        let nowhere = |selected| Obligation { selected, required: Prop::FALSE, shape: None };
        let goals = match (needed, has_shapes) {
            (1, true) => vec![nowhere(certain(0))],
            (1, false) => vec![nowhere(Prop::TRUE)],
            (_, true) => {
                let shape = Some(self.shapes[1]);
                vec![Obligation { selected: certain(0), required: certain(1), shape }]
            }
            (_, false) => targets(&shapes[1]).collect(),
        };
        if !has_shapes {
            premises.extend(targets(&shapes[0]).map(|it| [it.selected, it.required]));
        }
        if kind == ThesisKind::Compatible {
            let vocabulary = Vocabulary::of_each(documents, semantics).swap_remove(0);
            premises.extend(keeps_to(&mut common, &vocabulary, documents[0]));
        }
        let CommonGround { exprs, coherence, queries, .. } = common;
        Ok(Encoding { exprs, shapes, premises, coherence, goals, queries })
    }
}

/// What a valid graph meets.
fn targets(shapes: &[EncodedShape]) -> impl Iterator<Item = Obligation> {
    shapes.iter().zip(0..).flat_map(|(it, index)| {
        let (required, shape) = (it.required, Some(ShapeId(index)));
        it.targets.iter().flatten().map(move |&selected| Obligation { selected, required, shape })
    })
}

/// Documents that may infer different triples judge different graphs.
fn infer_alike(a: &Document, b: &Document) -> bool {
    let regimes =
        |it: &Document| IndexSet::<Term>::from_iter(it.entailment.iter().map(|it| it.0.clone()));
    regimes(a) == regimes(b) && !regimes(a).contains(&Term::from(sh("Rules")))
}

/// An import that was not read may hold any shapes. One that both have adds the same to both.
fn unread(document: &Document) -> IndexSet<&str> {
    document.unread_imports.iter().map(|it| ontology_name(it.0.as_str())).collect()
}

/// The subclass triples that come from outside the data, and count for all documents.
fn subclasses(common: &mut CommonGround<'_>) -> Vec<[Prop; 2]> {
    let ontology = common.semantics.ontology.iter();
    let ontology = ontology.map(|pair| (pair, Expr::Edge(rdfs::SUB_CLASS_OF.into())));
    let in_shapes = common.in_shapes.clone().into_iter().map(|pair| (pair, Expr::Subclass(None)));
    let premises = ontology.chain(in_shapes).flat_map(|((sub, class), edge)| {
        let edge = common.exprs.add(edge);
        let [below, above] = [sub, class].map(|it| common.exprs.among([it.clone().into()]));
        let triple = [below, common.exprs.reach(edge, above)];
        [triple, [common.instance(sub), common.instance(class)]]
    });
    premises.collect()
}

/// What holds in a graph that keeps to a [`Vocabulary`].
fn keeps_to(common: &mut CommonGround<'_>, words: &Vocabulary, own: &Document) -> Vec<[Prop; 2]> {
    let mut premises: Vec<_> =
        words.foreign.iter().map(|it| [common.instance(it), Prop::FALSE]).collect();
    let exprs = &mut common.exprs;
    let [typed, up] = [rdf::TYPE, rdfs::SUB_CLASS_OF].map(|it| exprs.edge(it));
    let predicates = words.predicates.iter().chain(&own.mentions.predicates);
    let allowed = clause(predicates.map(|it| exprs.edge(it.clone())).chain([up]));
    premises.push([exprs.add(Expr::EdgeOutside(allowed)), Prop::FALSE]);

    let mut among = |iris: &IndexSet<NamedNode>| exprs.among(iris.iter().cloned().map(Term::from));
    let [named, foreign, targeted, in_ontology] =
        [&words.classes, &words.foreign, &words.target_nodes, &words.in_ontology].map(&mut among);
    let (upwards, down) = (exprs.add(Expr::Star(up)), exprs.swap(up));
    let is_below = exprs.reach(upwards, named);
    let is_class = exprs.and([!foreign, is_below]);
    premises.extend([typed, up, down].map(|edge| [edge, is_class]));

    if !words.has_subclass_predicate() {
        let [from, to] =
            [clause([up]), clause([up, typed])].map(|it| exprs.add(Expr::EdgeOutside(it)));
        let [has_values, is_value] = [from, exprs.swap(to)].map(|it| exprs.reach(it, Prop::TRUE));
        let is_only_a_class = exprs.and([!targeted, !has_values, !is_value]);
        premises.push([down, exprs.or([in_ontology, is_only_a_class])]);
    }
    premises
}
