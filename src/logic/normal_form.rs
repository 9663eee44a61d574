//! The result of lowering: rules for the shapes, and axioms for everything global.

use indexmap::IndexMap;
use oxrdf::Term;
use rustc_hash::FxBuildHasher;

use super::{Claim, Condition, Origin, RuleBody, RuleId, Signature, StandIns, Step};

/// Several documents as one set of rules.
pub struct NormalForm {
    pub signature: Signature,
    pub rules: Vec<RuleBody>,
    pub origins: Vec<Option<Origin>>,
    /// What holds in every graph.
    pub background: AxiomSet,
    pub documents: Vec<LoweredDocument>,
    /// The rule `{c}` of each term that a target or a class can be about.
    pub names: IndexMap<Term, RuleId, FxBuildHasher>,
    /// The language tags that the documents mention. Any other tag stands for many.
    pub tags: Vec<String>,
    pub stand_ins: StandIns,
}

/// The rules that stand for one document.
#[derive(Default)]
pub struct LoweredDocument {
    /// By [`crate::shapes::ShapeId`].
    pub shapes: Vec<LoweredShape>,
    /// Θ: what holds in a graph that is valid under the document.
    pub targets: AxiomSet,
    /// What holds in a graph that keeps to the document's [`super::Vocabulary`].
    pub vocabulary: AxiomSet,
}

pub struct LoweredShape {
    pub rule: RuleId,
    /// What a focus node must meet: the shape, less what is below the lowest severity that counts.
    pub required: RuleId,
    /// For each target, the nodes that it selects.
    pub selectors: Vec<RuleId>,
}

/// Statements about a whole graph.
#[derive(Default)]
pub struct AxiomSet {
    pub axioms: Vec<Axiom>,
    /// Each of these is true at some node.
    pub inhabited: Vec<RuleId>,
}

/// At every node at which the trigger holds, so does the claim.
#[derive(Clone, Copy, Debug)]
pub struct Axiom {
    pub trigger: Trigger,
    pub rule: RuleId,
    pub claim: Claim,
}

/// Something that holds only where it is asserted, so that an axiom costs nothing elsewhere.
#[derive(Clone, Copy, Debug)]
pub enum Trigger {
    Claim(RuleId, Claim),
    /// The node has an edge that carries the step.
    Step(Step),
}

impl Axiom {
    pub fn truth(trigger: Trigger, rule: RuleId) -> Self {
        Self { trigger, rule, claim: Claim::True }
    }
}

impl Trigger {
    pub fn truth(rule: RuleId) -> Self {
        Self::Claim(rule, Claim::True)
    }
}

impl std::ops::Index<RuleId> for NormalForm {
    type Output = RuleBody;

    fn index(&self, id: RuleId) -> &RuleBody {
        &self.rules[id.index()]
    }
}

impl NormalForm {
    /// The claim that a condition amounts to.
    pub fn claim(&self, condition: Condition) -> (RuleId, Claim) {
        let shape = |document: usize, id: crate::shapes::ShapeId| {
            &self.documents[document].shapes[id.0 as usize]
        };
        match condition {
            Condition::Selected(document, id, target) => {
                (shape(document, id).selectors[target], Claim::True)
            }
            Condition::Claim(document, id, claim) => (shape(document, id).rule, claim),
            Condition::Reported(document, id) => (shape(document, id).required, Claim::NotTrue),
        }
    }

    /// Merges equal definitions.
    pub(super) fn share(&mut self) {
        let (rules, renamed) = super::sharing::share(&self.rules);
        let mut origins = vec![None; rules.len()];
        for (new, origin) in renamed.iter().zip(&self.origins) {
            origins[new.index()] = origins[new.index()].or(*origin);
        }
        (self.rules, self.origins) = (rules, origins);

        let rename = |rule: &mut RuleId| *rule = renamed[rule.index()];
        self.names.values_mut().for_each(rename);
        self.background.rename(rename);
        for document in &mut self.documents {
            document.targets.rename(rename);
            document.vocabulary.rename(rename);
            for shape in &mut document.shapes {
                let whole = [&mut shape.rule, &mut shape.required];
                whole.into_iter().chain(&mut shape.selectors).for_each(rename);
            }
        }
    }
}

impl AxiomSet {
    fn rename(&mut self, rename: impl Fn(&mut RuleId)) {
        self.inhabited.iter_mut().for_each(&rename);
        for axiom in &mut self.axioms {
            rename(&mut axiom.rule);
            if let Trigger::Claim(rule, _) = &mut axiom.trigger {
                rename(rule);
            }
        }
    }
}
