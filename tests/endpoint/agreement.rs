//! Holds the report on an excerpt against the report on the whole graph.

use std::cell::Cell;
use std::collections::HashSet;

use oxrdf::{NamedNode, Term, TermRef, Triple};
use shapeproof::budget::Budget;
use shapeproof::rdf::Graph;
use shapeproof::semantics::Semantics;
use shapeproof::shapes::Document;
use shapeproof::validate::{GoalSelection, Validator};
use shapeproof_endpoint::{Endpoint, Excerpt, ExcerptRequest, Overfetch, Store};

use crate::servers::TestStore;

/// All but the data.
#[derive(Default)]
pub struct Trial {
    pub document: Document,
    pub semantics: Semantics,
    pub selection: GoalSelection,
    pub background: Graph,
}

/// How a trial went, if the store's report is right for what the store holds.
#[derive(Debug, Default)]
pub struct TrialOutcome {
    /// The report is not that of the file, because the store has changed or refused a literal.
    pub is_changed: bool,
    /// Some focus node was ruled out without being fetched.
    pub is_screened: bool,
    /// The store failed on a query for violations.
    pub is_unscreened: bool,
}

impl Trial {
    /// Loads the triples and validates them, with and without queries for violations.
    pub fn run(&self, server: &mut dyn TestStore, data: &[Triple]) -> Result<TrialOutcome, String> {
        let Some(graph) = server.load(data) else {
            return Ok(TrialOutcome { is_changed: true, ..TrialOutcome::default() });
        };
        let (url, mut outcome) = (server.url(), TrialOutcome::default());
        let endpoint = Endpoint::new(&url, None, None, Budget::default()).unwrap();
        let store = Store::open(&endpoint, &[graph]).map_err(|it| it.to_string())?;
        let Self { document, semantics, selection, background } = self;
        let request = ExcerptRequest { document, semantics, selection, background, few: 0 };
        let held = request.fetch_whole(&store).map_err(|it| it.to_string())?;
        let (expected, file) = (self.essence(&held), self.of_file(data));
        if expected != self.essence(&file) {
            outcome.is_changed = true;
            let [held, file] = [&held, &file].map(|it| lines(&it.graph));
            let lost = missing([&file, &held]);
            if lost.is_empty() || !lost.iter().all(|line| line.contains('"')) {
                return Err(format!("the store gives {held:#?} for {file:#?}"));
            }
        }
        let (mut goals, is_unscreened) = (Vec::new(), Cell::new(false));
        for few in [0, 1_000_000] {
            let note =
                |it| is_unscreened.update(|was| was || matches!(it, Overfetch::Unscreened(..)));
            let excerpt = ExcerptRequest { few, ..request }.fetch(&store, &note);
            let excerpt = excerpt.map_err(|it| it.to_string())?;
            let found = self.essence(&excerpt);
            if found != expected {
                let [more, less] = [[&found, &expected], [&expected, &found]].map(missing);
                return Err(format!("with few = {few}, it has {more:#?} and lacks {less:#?}"));
            }
            goals.push(excerpt.shortlist.map(|it| HashSet::<_>::from_iter(it.goals).len()));
        }
        let is_screened = goals[0] < goals[1];
        Ok(TrialOutcome { is_screened, is_unscreened: is_unscreened.get(), ..outcome })
    }

    fn of_file(&self, data: &[Triple]) -> Excerpt {
        let data: Graph = data.iter().cloned().collect();
        let graph: Graph = data.triples().chain(self.background.triples()).collect();
        let background = graph.len() - data.len();
        let selection = GoalSelection { background, ..self.selection.clone() };
        Excerpt { graph, selection, shortlist: None }
    }

    /// What a report says, apart from order and the labels of blank nodes.
    fn essence(&self, Excerpt { graph, selection, shortlist }: &Excerpt) -> Vec<String> {
        let validator = Validator::new(&self.document, &self.semantics).detailed();
        let validator = validator.with_selection(selection.clone());
        let (validator, budget) = (validator.with_shortlist(shortlist.as_ref()), Budget::default());
        let report = match validator.validate(graph, &budget) {
            Ok(report) => report,
            Err(why) => return vec![why.to_string()],
        };
        let is_sure = validator.vouch_for(&report, graph, &budget).is_ok();
        let mut lines = vec![format!("{} {is_sure} {}", report.conforms, report.focus_nodes)];
        // Of several models, a report shows any.
        if self.semantics.recursion.has_one_model() {
            let mut blanks = HashSet::new();
            for result in report.results.iter().chain(&report.below_threshold) {
                let terms = [Some(&*result.focus_node), result.value.as_deref()];
                blanks.extend(terms.into_iter().flatten().filter(|it| it.is_blank_node()));
                let terms = terms.map(|it| it.map(Term::as_ref).map(unlabelled));
                let (constraint, path) = (result.constraint, &result.path);
                lines.push(format!("{constraint:?} {terms:?} {path:?} {}", result.undefined));
            }
            lines.push(format!("{} blank nodes", blanks.len()));
        }
        lines.sort();
        lines
    }
}

/// The lines of one list that another lacks.
fn missing([lines, others]: [&Vec<String>; 2]) -> Vec<&String> {
    lines.iter().filter(|line| !others.contains(line)).collect()
}

fn unlabelled(term: TermRef<'_>) -> String {
    if term.is_blank_node() { "_".into() } else { term.to_string() }
}

fn lines(graph: &Graph) -> Vec<String> {
    let terms = graph.triples().map(|it| [it.subject.into(), it.predicate.into(), it.object]);
    terms.map(|triple| triple.map(unlabelled).join(" ")).collect()
}

pub fn local_name(iri: &NamedNode) -> &str {
    iri.as_str().rsplit('/').next().unwrap()
}
