//! Running a property on seeded cases, and reporting those that break it in their simplest form.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use fastrand::Rng;
use oxrdf::Triple;
use shapeproof::budget::Budget;
use shapeproof::prover::{Settings, Shortcuts};
use shapeproof::rdf::Graph;
use shapeproof::semantics::{Recursion, Semantics, Severity};
use shapeproof::shapes::Document;
use shapeproof::validate::Validator;

use crate::random::{self, Fragment, Schema};

/// This only turns a run that would not end into a failure.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// After this long, a failure is shown as it is.
const TIME_TO_SHRINK: Duration = Duration::from_secs(30);

/// How many failures of each kind are shrunk and shown.
const SHOWN_PER_KIND: usize = 4;

/// How many random graphs follow the tiny ones in an attack.
const RANDOM_GRAPHS: usize = 300;

/// Queries are slow to run, so a case that has them tries one tiny graph in so many.
const STRIDE_WITH_QUERIES: usize = 23;

/// The semantics that have one model, and so a decision procedure.
pub const DECIDED: [Recursion; 3] =
    [Recursion::WellFounded, Recursion::Greatest, Recursion::KripkeKleene];
pub const SEARCHED: [Recursion; 3] =
    [Recursion::Stable, Recursion::Supported, Recursion::SupportedPartial];

#[derive(Clone)]
pub struct Case {
    pub seed: u64,
    pub fragment: Fragment,
    pub semantics: Semantics,
    pub schemas: Vec<Schema>,
    /// How long the prover may take.
    pub patience: Duration,
}

/// How a case breaks a property. Shrinking keeps the kind.
pub struct Fault {
    pub kind: &'static str,
    pub detail: String,
}

/// A word for how the case went, to be counted, or else its fault.
pub type Outcome = Result<&'static str, Fault>;

/// Faults of this kind are shrunk with less patience, or that would take too long.
pub const TOO_SLOW: &str = "a limit was reached";

pub fn fault<T>(kind: &'static str, detail: impl ToString) -> Result<T, Fault> {
    Err(Fault { kind, detail: detail.to_string() })
}

pub fn written(triples: &[Triple]) -> String {
    let prefixes = [("", random::NAMESPACE)].into_iter().collect();
    shapeproof::rdf::write_turtle_body(triples, &prefixes)
}

impl Case {
    /// Two documents, read under one of the semantics, the first of which is the likeliest.
    pub fn new(seed: u64, fragment: Fragment, recursions: &[Recursion]) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let schemas = random::pair(rng, fragment).into();
        let recursion = recursions[rng.usize(..=recursions.len()) % recursions.len()];
        let cautious = SEARCHED.contains(&recursion) && rng.bool();
        let mut semantics = Semantics { recursion, cautious, ..Semantics::default() };
        if fragment != Fragment::Alcio {
            semantics.severity = [Severity::Warning, Severity::Violation]
                .get(rng.usize(..8))
                .copied()
                .unwrap_or_default();
            semantics
                .ontology
                .extend((rng.u8(..8) == 0).then(|| (random::iri("B"), random::iri("A"))));
            semantics.subclasses_in_shapes = rng.u8(..3) == 0;
        }
        if fragment == Fragment::Everything {
            semantics.ontology.extend(random::subclasses(rng));
        }
        Self { seed, fragment, semantics, schemas, patience: PATIENCE }
    }

    pub fn documents(&self) -> Vec<Document> {
        let named = self.schemas.iter().zip('a'..);
        named.map(|(schema, name)| schema.document(&format!("{name}.ttl"))).collect()
    }

    /// On ALCIO infinite graphs count, so that every question has an answer.
    pub fn settings(&self, shortcuts: Shortcuts) -> Settings {
        Settings {
            semantics: self.semantics.clone(),
            infinite: self.fragment == Fragment::Alcio
                && DECIDED.contains(&self.semantics.recursion),
            shortcuts,
            budget: Budget::new(Some(self.patience), None),
            ..Settings::default()
        }
    }

    /// Random numbers that do not change as the case shrinks.
    pub fn rng(&self) -> Rng {
        Rng::with_seed(!self.seed)
    }

    /// The first of the tiny graphs, and then of some random ones, that passes a test.
    pub fn find_graph(&self, test: impl Fn(&Graph) -> bool) -> Option<Vec<Triple>> {
        let triples = |graph: &Graph| graph.triples().map(|it| it.into_owned()).collect();
        let rng = &mut self.rng();
        let mut others =
            (0..RANDOM_GRAPHS).map(|_| Graph::from_iter(random::graph(rng, self.fragment)));
        let stride = if self.fragment == Fragment::Trees { STRIDE_WITH_QUERIES } else { 1 };
        let tiny = random::tiny_graphs(self.fragment).iter().skip(self.seed as usize % stride);
        let tiny = tiny.step_by(stride).find(|graph| test(graph));
        tiny.map(triples).or_else(|| others.find(&test).as_ref().map(triples))
    }

    /// A graph that is valid under one document and not under another, by the validator alone.
    pub fn find_counterexample(
        &self,
        premise: &Document,
        conclusion: &Document,
    ) -> Option<Vec<Triple>> {
        self.find_graph(self.separates(premise, conclusion))
    }

    pub fn separates<'d>(
        &self,
        premise: &'d Document,
        conclusion: &'d Document,
    ) -> impl Fn(&Graph) -> bool + use<'d> {
        let [premise, conclusion] =
            [premise, conclusion].map(|it| Validator::new(it, &self.semantics));
        move |graph| !conforms(&conclusion, graph) && conforms(&premise, graph)
    }
}

pub fn conforms(validator: &Validator<'_>, graph: &Graph) -> bool {
    validator.conforms(graph, &Budget::default()).expect("Core is always decided")
}

/// The flags and the documents, as they would be given to the command.
impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Semantics { recursion, cautious, severity, ontology, subclasses_in_shapes } =
            &self.semantics;
        write!(f, "SHAPEPROOF_SEED={}: {recursion:?}, severity {severity:?}", self.seed)?;
        for (is_set, flag) in
            [(*cautious, "cautious"), (*subclasses_in_shapes, "subclasses in shapes")]
        {
            if is_set {
                write!(f, ", {flag}")?;
            }
        }
        for (sub, class) in ontology {
            write!(f, ", ontology {{ {sub} rdfs:subClassOf {class} }}")?;
        }
        writeln!(f)?;
        self.schemas
            .iter()
            .zip('a'..)
            .try_for_each(|(schema, name)| write!(f, "# {name}.ttl\n{schema}"))
    }
}

/// How often each outcome came up.
pub struct Tally(BTreeMap<&'static str, usize>);

impl Tally {
    pub fn count(&self, outcome: &str) -> usize {
        self.0.get(outcome).copied().unwrap_or(0)
    }

    /// Guards against a property that holds only because its cases miss the point.
    pub fn expect(&self, outcomes: &[&str]) {
        let is_whole_run = self.0.values().sum::<usize>() >= 50;
        for outcome in outcomes.iter().filter(|_| is_whole_run) {
            assert!(self.0.contains_key(outcome), "no case was \"{outcome}\": {:?}", self.0);
        }
    }
}

/// Tries every case, prints how they went, and panics if any has a fault.
pub fn check(cases: impl Iterator<Item = Case>, property: impl Fn(&Case) -> Outcome) -> Tally {
    let run = |case: &Case| {
        catch_unwind(AssertUnwindSafe(|| property(case))).unwrap_or_else(|_| fault("a panic", ""))
    };
    let (mut tally, mut report) = (BTreeMap::new(), String::new());
    for case in cases {
        let outcome = run(&case);
        let word = outcome.as_ref().copied().unwrap_or_else(|fault| fault.kind);
        let count = tally.entry(word).or_default();
        *count += 1;
        if let Err(fault) = outcome
            && *count <= SHOWN_PER_KIND
        {
            let patience = if fault.kind == TOO_SLOW { PATIENCE / 60 } else { PATIENCE };
            let with =
                |schemas: &[Schema]| Case { schemas: schemas.to_vec(), patience, ..case.clone() };
            let start = Instant::now();
            let still_fails = |schemas: &[Schema]| {
                start.elapsed() < TIME_TO_SHRINK
                    && run(&with(schemas)).is_err_and(|it| it.kind == fault.kind)
            };
            let small = with(&Schema::shrink(case.schemas.clone(), still_fails));
            let Fault { kind, detail } = run(&small).err().unwrap_or(fault);
            writeln!(report, "\n=== {kind}\n{small}{detail}").expect("a string takes any text");
        }
    }
    println!("{}: {tally:?}", std::thread::current().name().unwrap_or_default());
    assert!(report.is_empty(), "{report}");
    Tally(tally)
}

/// The usual cases of a test: see [`random::seeds`].
pub fn cases(
    usual: u64,
    fragment: Fragment,
    recursions: &[Recursion],
) -> impl Iterator<Item = Case> {
    random::seeds(usual).map(move |seed| Case::new(seed, fragment, recursions))
}

pub fn both_fragments(usual: u64) -> impl Iterator<Item = Case> {
    cases(usual, Fragment::Alcio, &DECIDED).chain(cases(usual, Fragment::Core, &DECIDED))
}
