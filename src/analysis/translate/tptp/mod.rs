//! A question in first-order logic, for other provers to answer.
//!
//! The language is SCL (Pareti and Konstantinidis, *A Review of SHACL*, Section 6.1): a relation for
//! each shape, defined by its constraints, and a sentence for each target. It is written from the
//! typed document, so no fault of the lowering, the automaton or the game can reach it.
//!
//! **Contract.** A graph that is valid under A, and not under B, gives a model of the axioms in which
//! the conjecture is false. What first-order logic cannot define is a relation whose axioms are
//! true of the real one. The real one is then among the models, whether it stands below a negation
//! or not, so a [`Weakening`] can cost a proof and cannot give one.
//!
//! | part | job |
//! |---|---|
//! | `shapes`, `constraints` | Shapes and targets; each component |
//! | `graph`, `terms`, `counts` | Paths and classes; filters; counts |
//! | `formula`, `theory`, `text` | Formulas; the list of axioms; TPTP's syntax |

mod constraints;
mod counts;
mod formula;
mod graph;
mod shapes;
mod terms;
mod text;
mod theory;

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};
use oxrdf::vocab::rdfs;

use self::constraints::FoContext;
pub use self::formula::{FoFormula, FoTerm, RelationName};
use self::formula::{X, and, atom, constant, exists, for_all, implies};
use self::shapes::{KnownGroups, ShapeWriter, place};
pub use self::text::comment;
pub use self::theory::{FoLine, Weakening};
use crate::analysis::entailment;
use crate::semantics::Semantics;
use crate::shapes::{Document, ShapeId};
use crate::terms::Filter;

/// A document with its targets, or else one of its shapes.
pub type FoSide<'d> = (&'d Document, Option<ShapeId>);

/// It displays as a file of TPTP.
#[derive(Debug)]
pub struct FoProblem {
    /// What a proof shows.
    claim: String,
    pub lines: Vec<FoLine>,
    pub conjecture: Option<FoFormula>,
    /// With the places that each is about.
    pub weakened: BTreeMap<Weakening, IndexSet<String>>,
    /// The relations that stand for a filter.
    pub filters: IndexMap<Filter, RelationName>,
}

impl FoProblem {
    /// That A is met, and the conjecture that B is too. Both have a shape, or neither has.
    pub fn new(a: FoSide<'_>, b: Option<FoSide<'_>>, semantics: &Semantics) -> Self {
        let (mut context, known) = (FoContext::default(), &mut KnownGroups::default());
        for (sub, class) in &semantics.ontology {
            let [sub, class] = &[sub, class].map(|it| constant(it.clone()));
            context
                .theory
                .assert(atom(graph::TRIPLE, &[sub, &constant(rdfs::SUB_CLASS_OF), class]));
        }
        let mut writer = ShapeWriter::new(a.0, 'a', semantics, &mut context);
        let conforms = a.1.map(|shape| writer.conforms(shape, known));
        let premises = match (&conforms, b) {
            (None, _) => writer.targets(known),
            (Some(conforms), None) => vec![exists(&[X], conforms.clone())],
            (Some(_), Some(_)) => Vec::new(),
        };
        if !premises.is_empty() {
            context.theory.comment(format!("What {} asks.", name(a)));
        }
        premises.into_iter().for_each(|premise| context.theory.assert(premise));
        let conclusion = b.map(|b| conclusion(a.0, b, semantics, &mut context, known));
        let FoContext { mut theory, mut terms, counts } = context;
        counts.state_laws(&mut theory);
        terms.state_laws(&mut theory);
        Self {
            claim: match b {
                Some(b) => {
                    format!("A proof of the conjecture shows that {} implies {}.", name(a), name(b))
                }
                None => format!("A contradiction shows that {} is unsatisfiable.", name(a)),
            },
            conjecture: conclusion.map(|conclusion| match conforms {
                Some(conforms) => for_all(&[X], implies(conforms, conclusion)),
                None => conclusion,
            }),
            lines: theory.lines,
            weakened: theory.weakened,
            filters: terms.primitives,
        }
    }
}

/// That B is met, by `X` if it is a shape.
fn conclusion(
    a: &Document,
    (b, shape): FoSide<'_>,
    semantics: &Semantics,
    context: &mut FoContext,
    known: &mut KnownGroups,
) -> FoFormula {
    let mut writer = ShapeWriter::new(b, 'b', semantics, context);
    let mut parts = match shape {
        Some(shape) => vec![writer.conforms(shape, known)],
        None => writer.targets(known),
    };
    // No axiom mentions these two propositions, so only a contradiction gives them.
    if let Some(shape) = writer.paradox() {
        parts.push(atom("has_model", &[]));
        context.theory.weaken(Weakening::Paradox);
        context.theory.blame(|| place(b, shape));
    }
    if let Some(location) = entailment::obstacle(a, b).and_then(|it| it.location) {
        parts.push(atom("same_inferences", &[]));
        context.theory.weaken(Weakening::Entailment);
        context.theory.blame(|| format!("{location}: sh:entailment"));
    }
    and(parts)
}

fn name((document, shape): FoSide<'_>) -> String {
    match shape {
        Some(shape) => format!("{} of {}", document.shape_name(shape), document.name),
        None => document.name.clone(),
    }
}
