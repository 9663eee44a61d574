//! Confirming a candidate with the validator, against the documents as they were read.
//!
//! Nothing here trusts the lowering or the game. A [`Witness`] comes from [`Judge::confirm`] or
//! from nowhere.
//!
//! The validator cannot run an ill-formed or unsupported constraint, and takes it to hold. Where
//! the question wants validity, the witness passes on those terms and lists what was left out.
//! Where it wants a failure, the graph must fail whatever such constraints mean.

use std::sync::OnceLock;

use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, Literal, NamedNodeRef, Term, TermRef, Triple};

use super::examiner::Examiner;
use super::lexicon::Lexicon;
use super::{Candidate, Objection};
use crate::budget::Budget;
use crate::logic::{Claim, Condition, DocumentId, Question, Vocabulary};
use crate::rdf::{Graph, Location};
use crate::semantics::{Semantics, Truth};
use crate::shapes::{Document, ShapeId};
use crate::validate::{Report, Undecided, Validator};

/// A graph that answers a question. Only the judge makes these.
#[derive(Clone, Debug)]
pub struct Witness {
    graph: Candidate,
    left_out: Vec<Location>,
}

impl Witness {
    pub fn graph(&self) -> &Candidate {
        &self.graph
    }

    /// The ill-formed and unsupported constraints that confirmation reached and could not run.
    pub fn left_out(&self) -> &[Location] {
        &self.left_out
    }

    /// Puts the triples in order and drops repeats, which leaves the graph as it was confirmed.
    pub(super) fn sort_by_key<K: Ord>(&mut self, key: impl FnMut(&Triple) -> K) {
        self.graph.triples.sort_by_cached_key(key);
        self.graph.triples.dedup();
    }
}

/// Confirms finite graphs against a fixed set of documents.
pub struct Judge<'d> {
    pub(super) examiners: Vec<Examiner<'d>>,
    pub(super) semantics: Semantics,
    lexicon: OnceLock<Lexicon>,
    vocabularies: OnceLock<Vec<Vocabulary>>,
    /// Whether it validates a second time, to learn if what was left out matters.
    is_thorough: bool,
}

/// One candidate before the judge.
pub(super) struct Hearing<'a, 'd> {
    judge: &'a Judge<'d>,
    candidate: &'a Candidate,
    pub graph: Graph,
    budget: &'a Budget,
    left_out: Vec<Location>,
}

impl<'d> Judge<'d> {
    /// Costs next to nothing: each validator is built when it is first needed.
    pub fn new(documents: &[&'d Document], semantics: &Semantics) -> Self {
        let examiner = |(id, &document)| Examiner::new(id, document, semantics);
        Self {
            examiners: documents.iter().enumerate().map(examiner).collect(),
            semantics: semantics.clone(),
            lexicon: OnceLock::new(),
            vocabularies: OnceLock::new(),
            is_thorough: false,
        }
    }

    /// A judge whose witnesses list what was left out only if they rest on it.
    pub(super) fn thorough(&self) -> Self {
        Self { is_thorough: true, ..Self::new(&self.documents(), &self.semantics) }
    }

    /// Checks that the candidate is an RDF graph and is all that the question asks for.
    pub fn confirm(
        &self,
        question: &Question,
        candidate: Candidate,
        budget: &Budget,
    ) -> Result<Witness, Objection> {
        let left_out = self.hear(&candidate, budget).check_all(question)?;
        Ok(Witness { graph: candidate, left_out })
    }

    pub(super) fn hear<'a>(
        &'a self,
        candidate: &'a Candidate,
        budget: &'a Budget,
    ) -> Hearing<'a, 'd> {
        let graph = candidate.triples.iter().map(|triple| triple.as_ref()).collect();
        Hearing { judge: self, candidate, graph, budget, left_out: Vec::new() }
    }

    pub(super) fn document(&self, id: DocumentId) -> &'d Document {
        self.examiners[id].document
    }

    pub(super) fn documents(&self) -> Vec<&'d Document> {
        self.examiners.iter().map(|examiner| examiner.document).collect()
    }

    pub(super) fn lexicon(&self) -> &Lexicon {
        self.lexicon.get_or_init(|| Lexicon::new(self.documents(), &self.semantics))
    }

    pub(super) fn vocabulary(&self, id: DocumentId) -> &Vocabulary {
        let of_each = || Vocabulary::of_each(&self.documents(), &self.semantics);
        &self.vocabularies.get_or_init(of_each)[id]
    }

    /// Whether a data file can hold the term. The documents' own IRIs and literals are taken as
    /// they are, but their blank nodes are theirs alone.
    pub(super) fn is_legal(&self, term: TermRef<'_>) -> bool {
        let is_iri = |iri: NamedNodeRef<'_>| NamedNodeRef::new(iri.as_str()).is_ok();
        let is_given = || self.lexicon().mentions(&term.into_owned());
        match term {
            TermRef::NamedNode(iri) => is_iri(iri) || is_given(),
            TermRef::BlankNode(blank) => BlankNode::new(blank.as_str()).is_ok() && !is_given(),
            TermRef::Literal(literal) => match literal.language() {
                Some(tag) => Literal::new_language_tagged_literal("", tag).is_ok() || is_given(),
                None if literal.datatype() == rdf::LANG_STRING => false,
                None => self.is_legal(literal.datatype().into()) || is_given(),
            },
        }
    }
}

impl Hearing<'_, '_> {
    /// Returns the places of what was left out.
    fn check_all(mut self, question: &Question) -> Result<Vec<Location>, Objection> {
        self.check_form(question)?;
        let each = question.nodes.iter().zip(&self.candidate.nodes);
        let each = each.flat_map(|(conditions, node)| conditions.iter().map(move |&it| (it, node)));
        let (selections, others): (Vec<_>, Vec<_>) =
            each.partition(|(it, _)| matches!(it, Condition::Selected(..)));
        for of_one_document in selections.chunk_by(|a, b| a.0.shape().0 == b.0.shape().0) {
            self.check_selected(of_one_document)?;
        }
        for (condition, node) in others {
            self.check_condition(condition, node)?;
        }
        if let Some(document) = question.premise.valid_under {
            self.check_valid(document)?;
        }
        if let Some(document) = question.invalid_under {
            self.check_invalid(document)?;
        }
        self.left_out.sort();
        self.left_out.dedup();
        Ok(self.left_out)
    }

    /// All that needs no validator.
    pub fn check_form(&self, question: &Question) -> Result<(), Objection> {
        let (given, wanted) = (self.candidate.nodes.len(), question.nodes.len());
        if given != wanted {
            return Err(Objection::NodeCount { given, wanted });
        }
        let nodes = self.candidate.nodes.iter().map(Term::as_ref);
        let mut terms = self.graph.terms().iter().map(|(_, term)| term).chain(nodes);
        if let Some(term) = terms.find(|&term| !self.judge.is_legal(term)) {
            return Err(Objection::NotRdf(term.into_owned()));
        }
        let vocabulary = question.premise.vocabulary_of.map(|id| self.judge.vocabulary(id));
        let outsider = vocabulary.and_then(|it| it.outsider(&self.candidate.triples));
        outsider.map_or(Ok(()), |term| Err(Objection::OutsideVocabulary(term)))
    }

    pub fn check_condition(&mut self, condition: Condition, node: &Term) -> Result<(), Objection> {
        let (document, shape) = condition.shape();
        let examiner = &self.judge.examiners[document];
        let is_met = match condition {
            Condition::Selected(..) => return self.check_selected(&[(condition, node)]),
            Condition::Claim(_, _, claim) => self.meets_claim(examiner, shape, claim, node)?,
            Condition::Reported(..) => {
                let explain =
                    |by: &Validator<'_>| by.explain(&self.graph, shape, node.as_ref(), self.budget);
                is_sure_failure(examiner, explain)?
            }
        };
        if is_met { Ok(()) } else { Err(self.unmet(condition, node)) }
    }

    /// The conditions are at least one, and each is about a target of the same document.
    fn check_selected(&self, conditions: &[(Condition, &Term)]) -> Result<(), Objection> {
        let validator = self.judge.examiners[conditions[0].0.shape().0].validator();
        let pairs = conditions.iter().map(|&(condition, node)| match condition {
            Condition::Selected(_, shape, target) => ((shape, target), node.as_ref()),
            _ => unreachable!("the condition is about a target"),
        });
        match validator.first_unselected(&self.graph, pairs, self.budget)? {
            Some(place) => Err(self.unmet(conditions[place].0, conditions[place].1)),
            None => Ok(()),
        }
    }

    fn unmet(&self, condition: Condition, node: &Term) -> Objection {
        let (document, shape) = condition.shape();
        let shape = &self.judge.document(document)[shape];
        let location = match condition {
            Condition::Selected(_, _, target) => &shape.targets[target].location,
            _ => &shape.location,
        };
        Objection::Unmet { node: node.clone(), condition, location: Box::new(location.clone()) }
    }

    fn meets_claim(
        &mut self,
        examiner: &Examiner<'_>,
        shape: ShapeId,
        claim: Claim,
        node: &Term,
    ) -> Result<bool, Objection> {
        let (graph, budget) = (&self.graph, self.budget);
        let truth = |by: &Validator<'_>| by.truth(graph, shape, node.as_ref(), budget);
        let value = truth(examiner.validator())?;
        let is_met = match claim {
            Claim::True => value == Truth::True,
            Claim::False => value == Truth::False,
            Claim::NotTrue => value != Truth::True,
            Claim::NotFalse => value != Truth::False,
        };
        let needs_report =
            if is_met { examiner.validator().has_gaps() } else { claim.is_affirmative() };
        if !needs_report {
            return Ok(is_met);
        }
        let report = examiner.validator().explain(graph, shape, node.as_ref(), budget)?;
        if !is_met {
            return match report.results.first().or(report.below_threshold.first()) {
                Some(result) => Err(Objection::Broken(examiner.blame(&report, result).into())),
                None => Ok(false),
            };
        }
        if claim.is_affirmative() {
            let holds = |by: &Validator<'_>| Ok(truth(by)? == Truth::True);
            self.left_out.extend(self.grounds(examiner, &report, holds)?);
            return Ok(true);
        }
        match examiner.validator().doubt(&report.left_out, |by| Ok(truth(by)? == Truth::False))? {
            Some(id) => Err(Objection::RestsOnLeftOut(examiner.blame_at(id, node).into())),
            None => Ok(true),
        }
    }

    fn check_valid(&mut self, document: DocumentId) -> Result<(), Objection> {
        let examiner = &self.judge.examiners[document];
        let report = examiner.validator().validate(&self.graph, self.budget)?;
        let conforms = |by: &Validator<'_>| by.conforms(&self.graph, self.budget);
        self.left_out.extend(self.grounds(examiner, &report, conforms)?);
        match report.results.first() {
            _ if report.conforms => Ok(()),
            Some(result) => Err(Objection::Broken(examiner.blame(&report, result).into())),
            None => Err(verdict(examiner, false)),
        }
    }

    pub fn check_invalid(&self, document: DocumentId) -> Result<(), Objection> {
        let examiner = &self.judge.examiners[document];
        match is_sure_failure(examiner, |by| by.validate(&self.graph, self.budget))? {
            true => Ok(()),
            false => Err(verdict(examiner, true)),
        }
    }

    /// The places of what a run left out, unless its success is shown not to rest on them.
    fn grounds(
        &self,
        examiner: &Examiner<'_>,
        report: &Report,
        succeeds: impl FnOnce(&Validator<'_>) -> Result<bool, Undecided>,
    ) -> Result<Vec<Location>, Undecided> {
        let left_out = &report.left_out;
        if self.judge.is_thorough
            && examiner.validator().doubt_success(left_out, succeeds)?.is_none()
        {
            return Ok(Vec::new());
        }
        Ok(left_out.iter().map(|site| site.location(examiner.document).clone()).collect())
    }
}

/// Whether a run fails. A failure that may rest on something left out is an objection.
fn is_sure_failure(
    examiner: &Examiner<'_>,
    run: impl Fn(&Validator<'_>) -> Result<Report, Undecided>,
) -> Result<bool, Objection> {
    let report = run(examiner.validator())?;
    let Some(first) = report.results.first() else { return Ok(!report.conforms) };
    let is_false = |by: &Validator<'_>| Ok(run(by)?.has_false_result());
    match examiner.validator().doubt(&report.left_out, is_false)? {
        Some(id) => Err(Objection::RestsOnLeftOut(examiner.blame_at(id, &first.focus_node).into())),
        None => Ok(true),
    }
}

fn verdict(examiner: &Examiner<'_>, valid: bool) -> Objection {
    Objection::Verdict { name: examiner.document.name.clone(), valid }
}
