//! A question as clauses, under each semantics of recursion.
//!
//! With one model the clauses are exact. With several, "in some model" is exact too, but "in every
//! model" and "in none" are beyond one SAT call. Those are tried at three [`Certainty`]s, and the
//! validator has the last word.

use super::circuit::{SatWire, Stance};
use super::encoder::{EncodedAtom, Encoder};
use crate::logic::{Claim, Condition, DocumentId, Question};
use crate::sat::Lit;
use crate::semantics::{Recursion, Semantics};
use crate::shapes::Selector;

/// What is taken as a sign that something holds in every model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Certainty {
    /// The semantics forces it.
    Forced,
    /// It holds in some model.
    InSomeModel,
    /// The semantics does not force the opposite, or there may be no model.
    Open,
}

/// The literals by which the search steers the solver and reads its answer.
pub(super) struct Goals {
    /// For each entry of the question, whether each node is the one.
    pub places: Vec<Vec<Lit>>,
    in_some_model: Lit,
    open: Lit,
    /// How many models the solver chooses: one for each claim that needs one.
    models: usize,
}

/// Whether a graph has one model, or one that settles all that is asked.
fn has_one_model(semantics: &Semantics) -> bool {
    semantics.recursion.has_one_model()
        || semantics.recursion == Recursion::SupportedPartial && semantics.cautious
}

impl Certainty {
    pub fn all(semantics: &Semantics) -> &'static [Self] {
        match has_one_model(semantics) {
            true => &[Self::Forced],
            false => &[Self::Forced, Self::InSomeModel, Self::Open],
        }
    }
}

impl Goals {
    pub fn encode(encoder: &mut Encoder<'_, '_>, question: &Question) -> Self {
        let formula = &mut encoder.circuit.formula;
        let (in_some_model, open) = (formula.fresh(), formula.fresh());
        let mut goals = Self { places: Vec::new(), in_some_model, open, models: 0 };
        if let Some(document) = question.premise.vocabulary_of {
            encoder.world.keep_to(encoder.judge.vocabulary(document), formula);
        }
        for conditions in &question.nodes {
            let nodes = 0..encoder.world.len();
            let places: Vec<Lit> =
                nodes.map(|node| goals.meets(encoder, conditions, node)).collect();
            encoder.circuit.formula.require(&places);
            goals.places.push(places);
        }
        for (document, claim) in
            [(question.premise.valid_under, Claim::True), (question.invalid_under, Claim::NotTrue)]
        {
            if let Some(document) = document {
                let valid = is_valid(encoder, document);
                let is_so = goals.claim(encoder, document, valid, claim);
                encoder.circuit.formula.require(&[is_so]);
            }
        }
        encoder.finish();
        goals
    }

    pub fn assumptions(&self, level: Certainty) -> [Lit; 2] {
        match level {
            Certainty::Forced => [!self.in_some_model, !self.open],
            Certainty::InSomeModel => [self.in_some_model, !self.open],
            Certainty::Open => [self.in_some_model, self.open],
        }
    }

    /// Whether the node meets all the conditions.
    fn meets(
        &mut self,
        encoder: &mut Encoder<'_, '_>,
        conditions: &[Condition],
        node: usize,
    ) -> Lit {
        let mut all_so_far = encoder.circuit.formula.constant(true);
        for &condition in conditions {
            if encoder.circuit.formula.is_never(all_so_far) {
                break;
            }
            let (document, shape) = condition.shape();
            let atom = EncodedAtom::new(document, shape, node);
            let is_met = match condition {
                Condition::Selected(.., target) => {
                    let target = &encoder.judge.document(document)[shape].targets[target];
                    encoder.selects(document, &target.selector, node)
                }
                Condition::Claim(.., claim) => {
                    let holds = encoder.holds(atom);
                    self.claim(encoder, document, holds, claim)
                }
                Condition::Reported(..) => {
                    let passes = encoder.passes(atom);
                    self.claim(encoder, document, passes, Claim::NotTrue)
                }
            };
            all_so_far = encoder.circuit.formula.all([all_so_far, is_met]);
        }
        all_so_far
    }

    /// A literal that is true only if the validator will, or at a looser level may, grant the claim.
    fn claim(
        &mut self,
        encoder: &mut Encoder<'_, '_>,
        document: DocumentId,
        wire: SatWire,
        claim: Claim,
    ) -> Lit {
        let semantics = &encoder.judge.semantics;
        let forced = |encoder: &mut Encoder<'_, '_>, claim| {
            encoder.circuit.claim(wire, Stance::forced(claim))
        };
        if has_one_model(semantics) || claim == Claim::NotFalse {
            return forced(encoder, claim);
        }
        let value = if claim == Claim::True { Claim::True } else { Claim::False };
        let certain = forced(encoder, value);
        self.models += 1;
        let mut chosen = vec![encoder.circuit.claim(wire, Stance::chosen(value, self.models))];
        let mut undefined = Vec::new();
        for (in_domain, holds) in paradoxical_atoms(encoder, document) {
            let circuit = &mut encoder.circuit;
            let [yes, no] = [Claim::True, Claim::False]
                .map(|it| circuit.claim(holds, Stance::chosen(it, self.models)));
            chosen.push(circuit.formula.any([!in_domain, yes, no]));
            if claim == Claim::NotTrue {
                let open = [Claim::NotTrue, Claim::NotFalse]
                    .map(|it| circuit.claim(holds, Stance::forced(it)));
                undefined.push(circuit.formula.all([in_domain, open[0], open[1]]));
            }
        }
        let chosen = encoder.circuit.formula.all(chosen);
        if claim == Claim::True {
            let is_sure = if semantics.cautious { certain } else { chosen };
            let is_enough = encoder.circuit.formula.any([is_sure, self.in_some_model]);
            return encoder.circuit.formula.all([chosen, is_enough]);
        }
        undefined.push(forced(encoder, Claim::NotTrue));
        let formula = &mut encoder.circuit.formula;
        let (always, undefined) = (formula.constant(true), formula.any(undefined));
        formula.any_pair([(always, certain), (self.in_some_model, chosen), (self.open, undefined)])
    }
}

/// Whether every target of the document is met.
fn is_valid(encoder: &mut Encoder<'_, '_>, document: DocumentId) -> SatWire {
    let shapes = encoder.judge.document(document);
    let mut parts = Vec::new();
    for shape in shapes.ids() {
        for node in 0..encoder.world.len() {
            for target in &shapes[shape].targets {
                if encoder.is_too_large() {
                    return encoder.circuit.any(Vec::new());
                }
                let is_selected = encoder.selects(document, &target.selector, node);
                if !encoder.circuit.formula.is_never(is_selected) {
                    let passes = encoder.passes(EncodedAtom::new(document, shape, node));
                    parts.push(encoder.circuit.any(vec![SatWire::Plain(!is_selected), passes]));
                }
            }
        }
    }
    encoder.circuit.all(parts)
}

/// The atoms that a total model may be unable to settle, each with whether it has to.
fn paradoxical_atoms(encoder: &mut Encoder<'_, '_>, document: DocumentId) -> Vec<(Lit, SatWire)> {
    let paradoxical = encoder.judge.examiners[document].validator().paradoxical();
    let shapes = encoder.judge.document(document).shapes.iter().filter(|shape| !shape.deactivated);
    let selectors = shapes.flat_map(|shape| &shape.targets).map(|target| &target.selector);
    let named: Vec<_> =
        selectors.filter(|selector| matches!(selector, Selector::Node(_))).collect();
    let mut atoms = Vec::new();
    for node in (0..encoder.world.len()).filter(|_| !paradoxical.is_empty()) {
        let mut reasons: Vec<Lit> =
            named.iter().map(|it| encoder.selects(document, it, node)).collect();
        reasons.push(encoder.world.is_mentioned(node, &mut encoder.circuit.formula));
        let in_domain = encoder.circuit.formula.any(reasons);
        atoms.extend(
            paradoxical
                .iter()
                .map(|&shape| (in_domain, encoder.holds(EncodedAtom::new(document, shape, node)))),
        );
    }
    atoms
}
