//! Certificates for what the game has proved, and the checker's verdict on them.
//!
//! The game decides. Once it is lost, the proof is derived again in the checker's own logic, from
//! the checker's own reading of the documents. So nothing of the lowering gets into a certificate,
//! and a fault there leaves a goal that cannot be derived. Each clause has its cause from the
//! start, and the certificate is what the goals rest on.
//!
//! | part | job |
//! |---|---|
//! | this file | From a thesis to a certificate, and the checker's answer on it |
//! | `bisimulation` | Unchanged recursive shapes. Other unchanged shapes need no step at all. |
//! | `ledger` | Clauses with their causes |
//! | `expansion` | The clauses that each formula brings |
//! | `search`, `branch` | A tableau: its nodes, and the formulas of one |
//! | `support` | The formulas whose neighbours are searched first |
//! | `inspection`, `counting`, `terms` | The other conditions on a node |
//! | `expert` | What the checker asks of the prover |
//! | `causes` | The constraints that a proof uses |

mod bisimulation;
mod branch;
mod causes;
mod counting;
mod expansion;
mod expert;
mod inspection;
mod ledger;
mod search;
mod support;
mod terms;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

pub use expert::TheoryExpert;

use self::causes::CauseFinder;
use self::expansion::{Diligence, Expansions};
use self::ledger::{ClauseId, Ledger};
use self::search::Deriver;
use self::support::SetOfSupport;
use crate::budget::{Budget, Limit};
use crate::checker::{
    self, Assumed, Certificate, EncodedShape, Encoding, Expert, Expr, Obligation, Principle, Proof,
    Prop, Rejection, Thesis, clause,
};
use crate::logic::ClassModel;
use crate::shapes::{ConstraintId, ShapeId};

/// One goal may take this many steps at each diligence, and [`STEPS_PER_FORMULA`] more.
const FREE_STEPS: usize = 100_000;
const STEPS_PER_FORMULA: usize = 400;
/// A focused search wastes the fewest, so it may take as many as so many other attempts.
const ATTEMPTS_IN_FOCUS: usize = 4;
/// And all goals together may take as many as so many.
const ATTEMPTS_IN_ALL: usize = 12;

/// Why there is no certificate.
#[derive(Clone, Debug)]
pub enum Uncertified {
    /// No steps were found for this shape of the document at this place in the thesis, or for this
    /// constraint below it.
    Underived { document: usize, shape: Option<ShapeId>, constraint: Option<ConstraintId> },
    /// The checker has no reading of the question, or a limit was reached.
    Beyond(Rejection),
}

impl From<Limit> for Uncertified {
    fn from(limit: Limit) -> Self {
        Self::Beyond(limit.into())
    }
}

/// A constraint of the second document, and those of the first that ensure it.
#[derive(Clone, Debug)]
pub struct Justification {
    /// The shape whose targets ask for the constraint.
    pub shape: ShapeId,
    pub constraint: ConstraintId,
    pub causes: Vec<ConstraintId>,
}

/// Derives a certificate, which has yet to be checked.
pub fn derive(thesis: &Thesis<'_>, budget: &Budget) -> Result<Certificate, Uncertified> {
    let parts = thesis.parts().into_iter().enumerate();
    let proofs = parts.map(|(turn, part)| {
        let mut derivation = Elaboration::new(&part, false, budget)?;
        derivation.proof(&part).map_err(|shortfall| match shortfall {
            Uncertified::Underived { shape, constraint, .. } if turn == 1 => {
                Uncertified::Underived { document: 0, shape, constraint }
            }
            other => other,
        })
    });
    Ok(Certificate { kind: thesis.kind, proofs: proofs.collect::<Result<_, _>>()? })
}

/// The checker's answer, with the prover as its expert.
pub fn verify(
    thesis: &Thesis<'_>,
    certificate: &Certificate,
    budget: &Budget,
) -> Result<Vec<Assumed>, Rejection> {
    checker::check(thesis, certificate, &mut TheoryExpert::new(budget), budget)
}

/// For an implication, each constraint of the second document with its causes.
pub fn justify(thesis: &Thesis<'_>, budget: &Budget) -> Result<Vec<Justification>, Uncertified> {
    let mut derivation = Elaboration::new(thesis, true, budget)?;
    let (shapes, is_required) = (derivation.shapes.clone(), thesis.shapes.is_empty());
    let mut finder =
        CauseFinder::new(thesis.documents[0], &shapes[0], thesis.shapes.first().copied());
    let mut found = IndexMap::<_, IndexSet<_>>::new();
    for goal in derivation.goals.clone() {
        let Some(shape) = goal.shape else { continue };
        for (constraint, required) in
            causes::demands(thesis.documents[1], &shapes[1], shape, is_required)
        {
            derivation.steps_left =
                derivation.steps_left.max(ATTEMPTS_IN_FOCUS * derivation.allowance);
            let underived = Uncertified::Underived {
                document: 1,
                shape: Some(shape),
                constraint: Some(constraint),
            };
            let proof = derivation.show(goal.selected, required)?.ok_or(underived)?;
            let causes = finder.find(&derivation.deriver.knowledge.ledger, proof);
            found.entry((shape, constraint)).or_default().extend(causes);
        }
    }
    let each = found.into_iter().map(|((shape, constraint), causes)| Justification {
        shape,
        constraint,
        causes: causes.into_iter().collect(),
    });
    Ok(each.collect())
}

/// The work on one implication.
struct Elaboration {
    deriver: Deriver,
    shapes: Vec<Vec<EncodedShape>>,
    /// Unless all are wanted, those that are not premises as they stand.
    goals: Vec<Obligation>,
    same: Vec<[u32; 2]>,
    /// The places of the queries that were translated, and the clauses that came of it.
    queries: Vec<u32>,
    translations: FxHashSet<Vec<Prop>>,
    /// How many formulas there are without those, and with them.
    known: [usize; 2],
    allowance: usize,
    steps_left: usize,
}

impl Elaboration {
    fn new(part: &Thesis<'_>, wants_all: bool, budget: &Budget) -> Result<Self, Uncertified> {
        budget.check()?;
        let mut encoding = part.encode(&[]).map_err(Uncertified::Beyond)?;
        let same = bisimulation::same_names(&mut encoding.exprs);
        if !same.is_empty() {
            encoding = part.encode(&same).map_err(Uncertified::Beyond)?;
        }
        let Encoding { mut exprs, shapes, mut premises, coherence, mut goals, queries } = encoding;
        let given = FxHashSet::from_iter(premises.iter().copied());
        goals.retain(|it| {
            wants_all || it.required != Prop::TRUE && !given.contains(&[it.selected, it.required])
        });
        let mut seen = FxHashSet::default();
        let places = (0..queries.len() as u32)
            .filter(|&it| !goals.is_empty() && seen.insert(queries[it as usize].atom));
        let (places, before) = (Vec::from_iter(places), exprs.count());
        let sites = Vec::from_iter(places.iter().map(|&it| &queries[it as usize]));
        let laws = TheoryExpert::new(budget).translate(&sites, &mut exprs);
        let (known, mut ledger) = ([before, exprs.count()], Ledger::new(exprs));
        premises.retain(|_| !goals.is_empty());
        for lemma in coherence {
            let lemma = ledger.axiom(Principle::Premise, lemma, &[]);
            ledger.learn(lemma);
        }
        let translated = laws.iter().map(|it| (it.implication, Diligence::Focused));
        let premises = premises.into_iter().map(|it| (it, Diligence::Glance)).chain(translated);
        let sees_types = ClassModel::needed_by(&part.documents) == ClassModel::Linked;
        let expansions = Expansions::new(&mut ledger, premises, sees_types);
        let support = SetOfSupport::new(&shapes);
        let allowance = FREE_STEPS + STEPS_PER_FORMULA * known[1];
        Ok(Self {
            deriver: Deriver::new(ledger, expansions, support, budget),
            shapes,
            goals,
            same,
            queries: places,
            translations: laws
                .iter()
                .map(|it| clause([!it.implication[0], it.implication[1]]))
                .collect(),
            known,
            allowance,
            steps_left: ATTEMPTS_IN_ALL * allowance,
        })
    }

    fn proof(&mut self, part: &Thesis<'_>) -> Result<Proof, Uncertified> {
        // Goals that select the same nodes are shown together, so that their premises unfold once.
        let mut groups = IndexMap::<Prop, Vec<Obligation>>::new();
        self.goals.iter().for_each(|&it| groups.entry(it.selected).or_default().push(it));
        let mut roots = Vec::new();
        for (selected, goals) in groups {
            let all = self.ledger().exprs.and(goals.iter().map(|it| it.required));
            let Some(whole) = self.show(selected, all)? else {
                return Err(self.blame(part, &goals)?);
            };
            let ledger = self.ledger();
            roots.push(whole);
            // Otherwise the clause says that nothing is selected, or is the goal itself.
            if ledger[whole].contains(&all) && matches!(ledger.exprs[all], Expr::And(_)) {
                for Obligation { required, .. } in goals.into_iter().filter(|it| it.required != all)
                {
                    let member = ledger.axiom(Principle::Conjunction, [!all, required], &[all]);
                    let goal = [!selected, required];
                    roots.push(ledger.derive(
                        Principle::Propagation,
                        goal,
                        &[],
                        vec![whole, member],
                    ));
                }
            }
        }
        let (ledger, [before, after]) = (&self.deriver.knowledge.ledger, self.known);
        let steps = ledger.causes(&roots);
        let is_translated = ledger.mentions(&steps)[before..after].contains(&true)
            || steps.iter().any(|&id| self.translations.contains(&ledger[id]));
        let (known, queries) =
            if is_translated { (after, self.queries.clone()) } else { (before, vec![]) };
        Ok(Proof { same: self.same.clone(), queries, ..ledger.write(&steps, known) })
    }

    fn ledger(&mut self) -> &mut Ledger {
        &mut self.deriver.knowledge.ledger
    }

    /// A clause by which the second formula holds wherever the first does.
    fn show(&mut self, selected: Prop, required: Prop) -> Result<Option<ClauseId>, Limit> {
        use Diligence::{Exhaustive, Focused, Glance, Routine, Thorough};
        for diligence in [Glance, Focused, Routine, Thorough, Exhaustive] {
            let attempts = match diligence {
                Focused if self.deriver.knowledge.support.is_empty() => continue,
                Focused => ATTEMPTS_IN_FOCUS,
                _ => 1,
            };
            let granted = self.steps_left.min(attempts * self.allowance);
            let mut left = granted;
            let found = self.deriver.refute(&[selected, !required], diligence, &mut left)?;
            self.steps_left -= granted - left;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// The first constraint of these goals that is not derived by itself either.
    fn blame(&mut self, part: &Thesis<'_>, goals: &[Obligation]) -> Result<Uncertified, Limit> {
        self.steps_left = self.allowance;
        let document = part.documents.len() - 1;
        for (shape, selected) in goals.iter().filter_map(|it| Some((it.shape?, it.selected))) {
            let is_required = part.shapes.is_empty();
            for (id, required) in
                causes::demands(part.documents[1], &self.shapes[1], shape, is_required)
            {
                if self.show(selected, required)?.is_none() {
                    return Ok(Uncertified::Underived {
                        document,
                        shape: Some(shape),
                        constraint: Some(id),
                    });
                }
            }
        }
        Ok(Uncertified::Underived { document, shape: goals[0].shape, constraint: None })
    }
}
