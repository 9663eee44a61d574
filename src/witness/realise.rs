//! From a strategy to a confirmed graph, or to what kept it from being one.

use indexmap::IndexSet;
use oxrdf::vocab::rdfs;
use oxrdf::{Term, Triple, TripleRef};
use rustc_hash::FxHashSet;

use super::labelling::label;
use super::unfold::{Folding, unfold};
use super::{Candidate, Judge, Objection, Witness};
use crate::budget::Limit;
use crate::emptiness::{Emptiness, Strategy};
use crate::logic::Question;
use crate::mu::StateId;
use crate::semantics::Semantics;

/// Why no folding of a strategy was confirmed.
#[derive(Default)]
pub struct Setback {
    /// The first graph that was built, and what the judge said to it.
    pub rejected: Option<(Candidate, Objection)>,
    /// Terms that should have a node of their own.
    pub contested: IndexSet<Term>,
    /// Tests for which neither a term nor a conflict was found.
    pub without_term: Vec<StateId>,
}

/// Folds the strategy in one way after another until the validator agrees.
pub fn realise(
    judge: &Judge<'_>,
    question: &Question,
    search: &mut Emptiness,
    strategy: &Strategy,
) -> Result<Result<Witness, Setback>, Limit> {
    let (problem, theory) = search.terms();
    let (mut setback, mut tried) = (Setback::default(), Vec::new());
    for folding in Folding::FINITE {
        let outline = unfold(&problem.automaton, strategy, problem.named_nodes(), folding);
        let Some(outline) = outline.filter(|it| !tried.contains(&it.edges)) else { continue };
        let labelling = match label(problem, theory, strategy, &outline)? {
            Ok(labelling) => labelling,
            Err(without_term) => return Ok(Err(Setback { without_term, ..setback })),
        };
        let mut candidate = labelling.candidate(problem, strategy, &outline, question.nodes.len());
        leave_to_ontology(&judge.semantics, &mut candidate.triples);
        let kept = setback.rejected.is_none().then(|| candidate.clone());
        let objection = match judge.confirm(question, candidate, &problem.budget) {
            Ok(witness) => return Ok(Ok(witness)),
            Err(objection) => objection.unless_limit()?,
        };
        if let Some(candidate) = kept {
            setback.rejected = Some((candidate, objection));
            setback.contested = labelling.contested;
        }
        tried.push(outline.edges);
    }
    Ok(Err(setback))
}

/// Drops the triples that the ontology has.
fn leave_to_ontology(semantics: &Semantics, triples: &mut Vec<Triple>) {
    if semantics.ontology.is_empty() || triples.iter().all(|it| it.predicate != rdfs::SUB_CLASS_OF)
    {
        return;
    }
    let pairs = semantics.ontology.iter();
    let given: FxHashSet<_> =
        pairs.map(|(sub, sup)| TripleRef::new(sub, rdfs::SUB_CLASS_OF, sup)).collect();
    triples.retain(|triple| !given.contains(&triple.as_ref()));
}
