//! The contract that heads `logic::lower`, held against the validator on finite graphs.
//!
//! Shapes, targets and laws are checked whatever made them, so a new translation or law needs only
//! documents that draw it, from [`crate::random`], and a meaning for its atoms, in [`atoms`].

mod atoms;
mod model;
mod oracle;
mod published;
mod queries;
mod share;
mod stand_ins;
mod subclasses;
mod terms;

use fastrand::Rng;
use indexmap::IndexSet;
use oxrdf::vocab::rdf;
use oxrdf::{Term, Triple};
use shapeproof::budget::Budget;
use shapeproof::logic::{
    Atom, ClassModel, FixpointReading, NormalForm, Operator, Strata, Vocabulary, lower,
};
use shapeproof::rdf::Graph;
use shapeproof::semantics::{Recursion, Semantics, Truth};
use shapeproof::shapes::Document;
use shapeproof::terms::Filter;
use shapeproof::validate::Undecided;

use self::model::{Model, Schedule};
use self::oracle::{Findings, Oracle, Probes};
use self::subclasses::{Subclasses, as_triples, at_or_above};
use crate::case::{self, Case, DECIDED, Fault, Outcome, fault, written};
use crate::random::{self, Fragment, Pool};
use crate::structure::{Structure, ends};

const GRAPHS_PER_CASE: usize = 8;
/// Running a query at every node costs more than all the rest.
const GRAPHS_WITH_QUERIES: usize = 2;

/// How a graph went, from the least telling to the most.
const UNDECIDED: &str = "the validator could not decide";
const INVALID: &str = "held on invalid graphs";
const VALID: &str = "held on a valid graph";
const UNDEFINED: &str = "held with a shape undefined";
const STAND_IN: &str = "held with a stand-in tag";
const OUTCOMES: [&str; 5] = [UNDECIDED, INVALID, VALID, UNDEFINED, STAND_IN];

/// Some documents, lowered once and compiled for the validator once.
struct Contract<'p> {
    semantics: &'p Semantics,
    reading: FixpointReading,
    form: NormalForm,
    schedule: Schedule,
    strata: Strata,
    oracles: Vec<Oracle<'p>>,
    subclasses: Subclasses,
    vocabularies: Vec<Vocabulary>,
    /// How they were lowered, in words.
    flags: String,
}

/// A graph, and what the validator finds in it under each document.
struct World<'p> {
    graph: Graph,
    /// For each node, the classes of which it is an instance under every document.
    classes: Vec<IndexSet<Term>>,
    structure: Structure,
    findings: Vec<Findings<'p>>,
}

impl<'p> Contract<'p> {
    fn new(probes: &'p [Probes<'p>], semantics: &'p Semantics, rng: &mut Rng) -> Self {
        let oracles: Vec<_> = probes.iter().map(|it| Oracle::new(it, semantics)).collect();
        let documents: Vec<_> = oracles.iter().map(|it| it.validator.document()).collect();
        let classes = random::pick(rng, &[ClassModel::Independent, ClassModel::Linked]);
        let sharing = rng.bool();
        let form = lower(&documents, semantics, classes, sharing);
        let reading = match semantics.recursion {
            Recursion::Greatest => FixpointReading::Greatest,
            Recursion::KripkeKleene => FixpointReading::KripkeKleene,
            _ => FixpointReading::WellFounded,
        };
        let (schedule, strata) = (Schedule::new(&form), Strata::new(&form.rules, reading));
        let flags = format!("{classes:?} classes, sharing {sharing}");
        let subclasses = Subclasses::of(&documents, semantics);
        let vocabularies = Vocabulary::of_each(&documents, semantics);
        Self {
            semantics,
            reading,
            form,
            schedule,
            strata,
            oracles,
            subclasses,
            vocabularies,
            flags,
        }
    }

    /// Checks a graph. A fault comes with a part of the graph from which no triple can be spared.
    fn check(&self, mut triples: Vec<Triple>, seed: u64) -> Outcome {
        triples.retain(|triple| !self.subclasses.is_assumed_away(triple));
        let mut fault = match self.check_as_given(&triples, seed) {
            Err(fault) => fault,
            held => return held,
        };
        for place in (0..triples.len()).rev() {
            let fewer = [&triples[..place], &triples[place + 1..]].concat();
            if let Err(same) = self.check_as_given(&fewer, seed)
                && same.kind == fault.kind
            {
                (triples, fault) = (fewer, same);
            }
        }
        let detail = format!("# {}\n{}{}", self.flags, written(&triples), fault.detail);
        Err(Fault { detail, ..fault })
    }

    fn check_as_given(&self, triples: &[Triple], seed: u64) -> Outcome {
        let Ok(world) = self.world(triples) else { return Ok(UNDECIDED) };
        let filters: Vec<&Filter> = self.filters().collect();
        terms::admit(&world.structure.nodes, &filters, &mut Rng::with_seed(seed))?;
        let changed = stand_ins::with_stand_ins(&self.form, triples);
        if changed == triples {
            return self.check_world(&world);
        }
        let Ok(after) = self.world(&changed) else { return Ok(UNDECIDED) };
        world.is_preserved_in(&after, triples.iter().zip(&changed))?;
        self.check_world(&after).map(|_| STAND_IN)
    }

    fn filters(&self) -> impl Iterator<Item = &Filter> {
        self.form.rules.iter().filter_map(|rule| match rule.operator {
            Operator::Atom(id) if let Atom::Filter(it) = &self.form.signature[id] => Some(it),
            _ => None,
        })
    }

    fn world(&self, triples: &[Triple]) -> Result<World<'p>, Undecided> {
        let graph = Graph::from_iter(triples.iter().cloned());
        let triples = [triples, &as_triples(&self.semantics.ontology)].concat();
        let findings = self.oracles.iter().map(|oracle| oracle.examine(&graph));
        let mut findings = findings.collect::<Result<Vec<_>, _>>()?;
        let selected = findings.iter().flat_map(|it| &it.selected).flatten();
        let mut selected: Vec<Term> = selected.cloned().collect();
        // A term that a target may select is a node, even if it is in no triple.
        let inhabited = || self.form.documents.iter().flat_map(|it| &it.targets.inhabited);
        let names = self.form.names.iter().filter(|(_, rule)| inhabited().any(|it| it == *rule));
        selected.extend(names.map(|(term, _)| term.clone()));
        selected.sort_by_cached_key(Term::to_string);
        let signature = &self.form.signature;
        let mut structure = Structure::new(signature, &triples, selected);
        let shared = self.subclasses.shared_above(structure.nodes.iter().cloned());
        if let Some(step) = signature.subclass_in_shapes {
            shared.iter().for_each(|triple| structure.add_edge(triple, step));
        }
        structure.add_bridges(signature);
        let chains = [triples, shared].concat();
        let classes_of = |node: &Term| {
            let is_type = |it: &&Triple| {
                it.predicate == rdf::TYPE && node.as_ref() == it.subject.as_ref().into()
            };
            at_or_above(chains.iter().filter(is_type).map(|it| it.object.clone()), &chains)
        };
        let classes = structure.nodes.iter().map(classes_of).collect();
        for (oracle, findings) in self.oracles.iter().zip(&mut findings) {
            structure.nodes.iter().try_for_each(|node| oracle.include(findings, &graph, node))?;
        }
        Ok(World { graph, classes, structure, findings })
    }

    fn check_world(&self, world: &World<'_>) -> Outcome {
        let (form, structure) = (&self.form, &world.structure);
        let atom = |atom: &Atom, node| world.atom(atom, node);
        let model = Model::new(form, &self.schedule, self.reading, structure, atom);
        if let Some(breach) = model.breach(&form.background) {
            return fault("a law does not hold", breach);
        }
        (0..self.oracles.len()).try_for_each(|it| self.check_document(it, world, &model))?;
        let is_open =
            |&rule: &_| structure.places().any(|it| model.truth(rule, it) == Truth::Undefined);
        let open: Vec<_> = self.strata.bottom_up().filter(is_open).collect();
        if let Some(rule) = open.iter().find(|&&rule| self.strata.is_total(rule)) {
            return fault("a rule that is said to be total is undefined", format!("{rule:?}"));
        }
        Ok(match world.findings.iter().any(|it| it.conforms) {
            _ if !open.is_empty() => UNDEFINED,
            true => VALID,
            false => INVALID,
        })
    }

    fn check_document(&self, id: usize, world: &World<'_>, model: &Model<'_>) -> Result<(), Fault> {
        let (lowered, findings) = (&self.form.documents[id], &world.findings[id]);
        let validator = &self.oracles[id].validator;
        let document = validator.document();
        for (node, term) in world.structure.nodes.iter().enumerate() {
            let (mut selected, truths) = (findings.selected.iter(), findings.truths(term));
            for ((shape, rules), &truth) in document.ids().zip(&lowered.shapes).zip(truths) {
                let compare = |kind, rule, found: Truth, expected: Truth| {
                    if found == expected {
                        return Ok(());
                    }
                    let shape = format!("{} in {}", document.shape_name(shape), document.name);
                    fault(
                        kind,
                        format!("{shape} at {term}: {rule:?} is {found:?}, not {expected:?}"),
                    )
                };
                let (rule, required) = (rules.rule, rules.required);
                compare("a shape's rule has another value", rule, model.truth(rule, node), truth)?;
                let is_accepted = truth == Truth::True
                    || !self.semantics.is_strict(document)
                        && validator
                            .explain(&world.graph, shape, term.as_ref(), &Budget::default())
                            .is_ok_and(|report| report.conforms);
                let is_met = model.truth(required, node) == Truth::True;
                compare(
                    "another focus node is reported",
                    required,
                    is_met.into(),
                    is_accepted.into(),
                )?;
                for (&rule, selected) in rules.selectors.iter().zip(&mut selected) {
                    let expected = selected.contains(term).into();
                    compare(
                        "a target selects another node",
                        rule,
                        model.truth(rule, node),
                        expected,
                    )?;
                }
            }
        }
        let triples: Vec<_> = world.graph.triples().map(|it| it.into_owned()).collect();
        if self.vocabularies[id].outsider(&triples).is_none()
            && let Some(breach) = model.breach(&lowered.vocabulary)
        {
            return fault(
                "a graph within a vocabulary breaks its axiom",
                format!("{}: {breach}", document.name),
            );
        }
        match (findings.conforms, model.breach(&lowered.targets)) {
            (true, Some(breach)) => fault("a valid graph breaks a target's axiom", breach),
            (false, None) => fault("an invalid graph meets the targets' axioms", &document.name),
            _ => Ok(()),
        }
    }
}

impl World<'_> {
    /// Whether the validator says of the ends of each new triple what it said of the old one's.
    fn is_preserved_in<'t>(
        &self,
        after: &Self,
        triples: impl Iterator<Item = (&'t Triple, &'t Triple)>,
    ) -> Result<(), Fault> {
        for (old, new) in triples.flat_map(|(old, new)| ends(old).into_iter().zip(ends(new))) {
            for (before, after) in self.findings.iter().zip(&after.findings) {
                let mut targets = before.selected.iter().zip(&after.selected);
                if before.truths(&old) != after.truths(&new)
                    || targets.any(|(before, after)| before.contains(&old) != after.contains(&new))
                    || before.conforms != after.conforms
                {
                    return fault("a stand-in changes a value", format!("{old} becomes {new}"));
                }
            }
        }
        Ok(())
    }
}

/// The most telling outcome of some graphs, or the first fault.
pub fn holds_on(
    documents: &[&Document],
    semantics: &Semantics,
    rng: &mut Rng,
    graphs: impl IntoIterator<Item = Vec<Triple>>,
) -> Outcome {
    let probes: Vec<_> = documents.iter().map(|it| Probes::new(it)).collect();
    let (contract, pool) = (Contract::new(&probes, semantics, rng), Pool::of(documents));
    graphs.into_iter().try_fold(UNDECIDED, |best, graph| {
        let rng = &mut rng.fork();
        let outcome = contract.check(pool.mutate(rng, graph), rng.u64(..))?;
        Ok(std::cmp::max_by_key(best, outcome, |it| OUTCOMES.iter().position(|known| known == it)))
    })
}

#[test]
fn the_contract_holds_on_random_documents() {
    let cases = case::cases(400, Fragment::Everything, &DECIDED).map(|mut case| {
        case.schemas.truncate(if case.seed % 3 == 0 { 1 } else { 2 });
        case
    });
    let tally = case::check(cases, |case: &Case| {
        let (documents, rng) = (case.documents(), &mut case.rng());
        let has_queries = case.schemas.iter().any(|it| it.to_string().contains("sh:select"));
        let count = if has_queries { GRAPHS_WITH_QUERIES } else { GRAPHS_PER_CASE };
        let graphs: Vec<_> = (0..count).map(|_| random::graph(rng, case.fragment)).collect();
        holds_on(&Vec::from_iter(&documents), &case.semantics, rng, graphs)
    });
    tally.expect(&OUTCOMES[1..]);
}
