//! Lowers documents to rules.
//!
//! **Contract.** Take any finite RDF graph that meets the [`super::assumptions`], and change its
//! language tags as [`super::StandIns`] says, which changes no value. Add the subclass triples that
//! count for all documents, read each predicate that the signature lacks as its one fresh predicate,
//! give each of its [bridges](Signature::bridges) an edge to each value of its route,
//! and give each atom the value that the validator finds. Then each rule of a shape or a target has
//! the validator's value at each node, the background theory holds, and a document's target theory
//! holds exactly if the graph is valid under it.
//!
//! So no graph is lost. Models that no graph gives come from opaque atoms, from classes while they
//! are [`Classes::Independent`], and from clashes on tags that are not counted.
//! `theory-tests/contract` tests the contract.
//!
//! | part | from | to |
//! |---|---|---|
//! | `builder` | Operators, also along paths | Rules. What no tree can check becomes an opaque atom. |
//! | `classes` | A class | Its rule |
//! | `definitions` | A document | The rule of each shape and target. These are exact. |
//! | `laws` | The atoms and classes that the definitions made | Axioms that hold in every graph. Leaving one out costs only proofs. |
//! | `vocabulary` | A [`Vocabulary`] | The axioms of the graphs that keep to it |

mod builder;
mod classes;
mod definitions;
mod laws;
mod vocabulary;

use oxrdf::vocab::{rdf, rdfs};

pub use classes::ClassModel;

use self::builder::RuleBuilder;
use self::classes::{ClassRules, selects_by_any_triple};
use self::definitions::Definitions;
use self::laws::Laws;
use super::hierarchy::shared_subclasses;
use super::{NormalForm, Signature, Vocabulary};
use crate::semantics::Semantics;
use crate::shapes::Document;

/// The normal form of some documents. With `sharing`, equal definitions become one rule.
pub fn lower(
    documents: &[&Document],
    semantics: &Semantics,
    model: ClassModel,
    sharing: bool,
) -> NormalForm {
    let vocabularies = Vocabulary::of_each(documents, semantics);
    let in_shapes = shared_subclasses(documents, semantics);
    let signature = signature(&vocabularies, model, !in_shapes.is_empty());
    let (mut rules, mut classes) = (RuleBuilder::new(signature, sharing), ClassRules::new(model));

    let mut laws = Laws::default();
    let sees_subclasses = vocabularies.iter().any(Vocabulary::has_subclass_predicate)
        || documents.iter().any(|it| selects_by_any_triple(it));
    laws.of_rdf(&mut rules);
    laws.of_subclasses(&mut rules, &mut classes, &semantics.ontology, &in_shapes, sees_subclasses);

    let mut definitions = Definitions::new(documents, semantics, &in_shapes, rules, classes);
    let lowered = documents.iter().enumerate().map(|(id, each)| definitions.document(id, each));
    let mut documents: Vec<_> = lowered.collect();
    let Definitions { mut rules, mut classes, languages, notes, .. } = definitions;

    laws.of_atoms(&mut rules, &mut classes, &notes);
    laws.of_classes(&mut rules, &classes);
    for (document, vocabulary) in documents.iter_mut().zip(&vocabularies) {
        document.vocabulary = vocabulary::keep_to(vocabulary, &mut rules, &classes);
    }
    let mut normal_form = NormalForm {
        signature: rules.signature,
        rules: rules.rules,
        origins: rules.origins,
        background: laws.background,
        documents,
        names: rules.names,
        tags: languages.mentioned,
        stand_ins: languages.stand_ins,
    };
    // The builder has already merged what is not recursive.
    if sharing && rules.has_cycles {
        normal_form.share();
    }
    normal_form
}

/// `sh:closed` ranges over all predicates, so they are fixed before any rule is made.
fn signature(
    vocabularies: &[Vocabulary],
    model: ClassModel,
    has_own_subclasses: bool,
) -> Signature {
    let mut signature = Signature::default();
    vocabularies.iter().flat_map(|it| &it.predicates).for_each(|each| _ = signature.step(each));
    signature.step(&rdf::TYPE.into_owned());
    if model == ClassModel::Linked {
        signature.step(&rdfs::SUB_CLASS_OF.into_owned());
    }
    signature.unmentioned = Some(signature.fresh_step("otherProperty"));
    if model == ClassModel::Linked && has_own_subclasses {
        signature.subclass_in_shapes = Some(signature.fresh_step("subClassInShapes"));
    }
    signature
}
