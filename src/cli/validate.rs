//! The command `validate`.

#[cfg_attr(not(feature = "endpoint"), path = "validate/no_endpoint.rs")]
mod endpoint;
mod selection;

use std::time::Duration;

use clap::{Args, ValueEnum};
use indexmap::IndexSet;
use serde_json::json;

use endpoint::EndpointFlags;
use selection::SelectionFlags;

use super::output::Response;
use super::progress::Bar;
use super::rules::{self, RuleFlags, RulesOutcome};
use super::{Answered, CliError, Command, CommonFlags, ExitStatus, Run, WrittenFile};
use crate::budget::Limit;
use crate::rdf::{self, Graph, Intake, Location, Prefixes};
use crate::report::block::advice;
use crate::report::caveats::Caveats;
use crate::report::json;
use crate::report::validate::{ResultList, ValidationView, escape};
use crate::semantics::Semantics;
use crate::shapes::{Document, ShapeId, Sparql};
use crate::validate::{GoalSelection, Report, Shortlist, Sought, Undecided, Validator};

/// How many results of one constraint a page for people shows.
const RESULTS_ON_A_PAGE: usize = 20;

#[derive(Args, Debug)]
pub(super) struct ValidateCommand {
    /// The shapes; repeat the flag to merge several documents
    #[arg(short, long, value_name = "A", required = true)]
    shapes: Vec<String>,
    /// The data; several files are merged
    #[arg(required_unless_present = "endpoint")]
    data: Vec<String>,
    #[command(flatten)]
    remote: EndpointFlags,
    #[command(flatten)]
    selecting: SelectionFlags,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    format: ValidationFormat,
    /// Also print whether each named shape is true, false or undefined at each node
    #[arg(long)]
    assignment: bool,
    #[command(flatten)]
    inferring: RuleFlags,
    #[command(flatten)]
    options: CommonFlags,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum ValidationFormat {
    /// For people
    #[default]
    Text,
    /// For scripts
    Json,
    /// The standard's validation report
    Turtle,
    /// One line for each result, as file:line:column: message
    Short,
    /// For comments on pull requests
    Markdown,
    /// Annotations for GitHub Actions
    Github,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// JUnit XML, for test reports
    Junit,
    /// One page that stands alone
    Html,
}

/// What the validator is given.
struct ValidationInput {
    graph: Graph,
    /// Those of the data's files.
    prefixes: Prefixes,
    selection: GoalSelection,
    shortlist: Option<Shortlist>,
}

impl Command for ValidateCommand {
    fn options(&self) -> &CommonFlags {
        &self.options
    }

    fn writes(&self) -> Vec<WrittenFile<'_>> {
        self.inferring.writes()
    }

    fn run(&self, run: &Run<'_>) -> Result<Answered, CliError> {
        if self.assignment
            && !matches!(self.format, ValidationFormat::Text | ValidationFormat::Json)
        {
            return Err(CliError::Usage("--assignment needs --format text or json".into()));
        }
        let mut document = run.load(&self.shapes)?;
        let shapes = self.selecting.shapes(&document)?;
        let semantics = &run.settings(&[&document])?.semantics;
        let bar = Bar::new(self.options.quiet);
        let input = self.input(&mut document, shapes, semantics, &bar, run)?;
        let ValidationInput { mut graph, prefixes: of_data, mut selection, shortlist } = match input
        {
            Ok(input) => input,
            Err(why) => {
                bar.clear();
                let response = self.unknown(&why, None, &run.caveats(false));
                return run.answer(ExitStatus::Unknown, response);
            }
        };
        let (document, budget) = (&document, &run.budget);
        let mut prefixes = document.prefixes.clone();
        prefixes.merge(&of_data);
        let data = (&mut graph, &mut selection);
        let rules =
            bar.suspend(|| self.inferring.apply((document, semantics), data, &prefixes, run))?;
        let validator =
            Validator::new(document, semantics).detailed().with_selection(selection.clone());
        let validator = validator.with_shortlist(shortlist.as_ref());
        let validator = validator.with_progress(|at| bar.validating(at));
        let outcome = run.timed("validation", || {
            let doubt = match rules {
                RulesOutcome::Applied => None,
                RulesOutcome::InDoubt(why) => Some(why),
                RulesOutcome::Stopped(why) => return Err(why),
            };
            let assignment = self.assignment.then(|| validator.assignment(&graph, budget));
            let report = validator.validate(&graph, budget)?;
            let doubt = doubt.or_else(|| validator.vouch_for(&report, &graph, budget).err());
            Ok((report, doubt, assignment.transpose()?))
        });
        bar.clear();
        let (report, doubt, assignment) = match &outcome {
            Ok((report, doubt, assignment)) => (report, doubt, assignment.as_deref()),
            Err(why) => {
                return run
                    .answer(ExitStatus::Unknown, self.unknown(why, None, &run.caveats(false)));
            }
        };
        for warning in unvalidated(report, &selection, document, &graph, &prefixes) {
            run.warn(&escape::line(&warning));
        }
        let is_placed = doubt.is_none() && self.format != ValidationFormat::Turtle;
        let shown = report.results.iter().chain(&report.below_threshold).filter(|_| is_placed);
        let caveats = &run.caveats(false);
        let validation = ValidationView {
            report,
            assignment,
            document,
            semantics,
            prefixes: &prefixes,
            caveats,
            data_locations: &rdf::locate(&graph, shown.filter_map(|result| result.occurrence)),
        };
        if let Some(why) = doubt {
            return run.answer(ExitStatus::Unknown, self.unknown(why, Some(&validation), caveats));
        }
        run.stream(Some(report.conforms).into(), self.format, |format, out| match format {
            ValidationFormat::Text => validation.write_text(self.options.printer(&[document]), out),
            ValidationFormat::Json => validation.write_json(out),
            ValidationFormat::Turtle => validation.write_turtle(out),
            format => {
                let is_page = matches!(format, ValidationFormat::Markdown | ValidationFormat::Html);
                let most = if is_page { RESULTS_ON_A_PAGE } else { usize::MAX };
                let list = ResultList::new(&validation, &self.title(), most);
                out.write_all(format.listed(&list, &[document], caveats).as_bytes())
            }
        })
    }

    fn ignores_targets(&self) -> bool {
        self.selecting.ignores_targets()
    }

    fn applies_rules(&self) -> bool {
        self.inferring.rules
    }

    fn cut_off(&self, limit: Limit, caveats: &Caveats) -> Response {
        self.unknown(&limit.into(), None, caveats)
    }

    fn default_timeout(&self) -> Duration {
        Duration::from_secs(600)
    }
}

impl ValidateCommand {
    /// Reads the files, and fetches from the endpoint if there is one.
    fn input(
        &self,
        document: &mut Document,
        shapes: Vec<ShapeId>,
        semantics: &Semantics,
        bar: &Bar,
        run: &Run<'_>,
    ) -> Result<Result<ValidationInput, Undecided>, CliError> {
        let (graph, prefixes) = self.read_data(document, semantics, bar, run)?;
        let data: Vec<_> = self.data.iter().map(String::as_str).collect();
        let read = (&data[..], &self.options.loading().read);
        let selection =
            self.selecting.selection(shapes, &graph, read, [&document.prefixes, &prefixes])?;
        let files = ValidationInput { graph, prefixes, selection, shortlist: None };
        self.remote.add_to(files, (document, semantics), self.reads_all(), bar, run)
    }

    /// An assignment lists every node, whether or not the shapes can see it, and rules may read any.
    fn reads_all(&self) -> bool {
        self.assignment || self.inferring.rules
    }

    /// The triples that matter, and their prefixes. Queries that the merging of named graphs would
    /// mislead are left out of the document.
    fn read_data(
        &self,
        document: &mut Document,
        semantics: &Semantics,
        bar: &Bar,
        run: &Run<'_>,
    ) -> Result<(Graph, Prefixes), CliError> {
        let (graph, summary) = {
            let (validator, sought) = (Validator::new(document, semantics), Sought::by(document));
            let is_relevant = validator.relevance();
            let keeps_all = self.reads_all();
            let intake = Intake {
                keeps: &|it| keeps_all || is_relevant(it) || sought.resembles(it),
                // These can be focus nodes with no triple that matters, and still need a place.
                subjects: &self.selecting.named_nodes(document),
                on_progress: &|triples| bar.reading(triples),
            };
            let data = [run.inputs(&self.data)?, run.inputs(&self.selecting.background)?].concat();
            let reading = self.options.loading().read;
            run.timed("reading data", || Graph::read(&data, &reading, intake))?
        };
        bar.suspend(|| run.warn_of_reading(summary.warnings));
        if summary.has_named_graphs || self.remote.name().is_some() {
            let fault = "the query looks into named graphs, and those of the data were merged";
            let diagnostics = document.leave_out_queries(Sparql::reads_named_graphs, fault);
            bar.suspend(|| run.admit(document, &diagnostics));
        }
        Ok((graph, summary.prefixes))
    }

    /// `partial` is the report that gives no verdict, if the run came so far.
    fn unknown(
        &self,
        why: &Undecided,
        partial: Option<&ValidationView<'_>>,
        caveats: &Caveats,
    ) -> Response {
        let advice = match why {
            Undecided::Limit(limit) => format!("; {}", advice(*limit)),
            _ if partial.is_some() => "; --left-out ignore gives a verdict without it".into(),
            _ => rules::advice(why).into(),
        };
        let reason = format!("{why}{advice}");
        let text =
            format!("unknown: {}\n{}", escape::line(&reason), escape::page(&caveats.text("")));
        self.options.respond(self.format, |format| match format {
            ValidationFormat::Text => Response::Report(text.clone()),
            ValidationFormat::Json => {
                let mut value = json!({
                    "conforms": null, "results": [], "reason": why.to_string(), "focusNodes": null,
                });
                let scope = partial.map_or_else(|| caveats.fields(&[]), ValidationView::scope);
                scope.into_iter().for_each(|(name, field)| value[name] = field);
                Response::Report(escape::page(&json::render(&value)).into())
            }
            ValidationFormat::Turtle => Response::Nothing(text.clone()),
            _ => {
                let at = match why {
                    Undecided::Query { location: at, .. }
                    | Undecided::Pattern(at)
                    | Undecided::Growth { location: at, .. }
                    | Undecided::Endless { location: at, .. }
                    | Undecided::Rule(at)
                    | Undecided::LeftOut(at)
                    | Undecided::Entailment(at) => at,
                    _ => &Location::line(&self.sources()[0].as_str().into(), 0),
                };
                let list = ResultList::unknown(&self.title(), &reason, at);
                Response::Report(format.listed(&list, &[], caveats))
            }
        })
    }

    /// The names of the data's files, or of its endpoint.
    fn sources(&self) -> Vec<String> {
        self.data.iter().cloned().chain(self.remote.name()).collect()
    }

    fn title(&self) -> String {
        format!("{} under {}", self.sources().join(", "), self.shapes.join(", "))
    }
}

impl ValidationFormat {
    /// A report in one of the formats that `check` has too.
    fn listed(self, list: &ResultList, sources: &[&Document], caveats: &Caveats) -> String {
        let listing = list.listing();
        let report = match self {
            ValidationFormat::Markdown => listing.markdown(caveats),
            ValidationFormat::Github => listing.github(caveats),
            ValidationFormat::Sarif => listing.sarif(caveats),
            ValidationFormat::Junit => listing.junit(caveats),
            ValidationFormat::Html => listing.html(sources, caveats),
            _ => listing.short(caveats),
        };
        escape::page(&report).into()
    }
}

/// Warnings about what the user may believe to have been validated.
fn unvalidated(
    report: &Report,
    selection: &GoalSelection,
    document: &Document,
    graph: &Graph,
    prefixes: &Prefixes,
) -> Vec<String> {
    let mut nodes: Vec<_> = selection.nodes.iter().collect::<IndexSet<_>>().into_iter().collect();
    if selection.ignores_targets() {
        nodes.retain(|node| !node.is_literal() && graph.terms().id(node.as_ref()).is_none());
        let unknown = |node| format!("no triple that the shapes read has {}", prefixes.term(node));
        return nodes.into_iter().map(unknown).collect();
    }
    let warning = match (&nodes[..], report.focus_nodes) {
        ([node], 0) => {
            Some(format!("no target selects {}; --shape holds it to a shape", prefixes.term(*node)))
        }
        (_, selected) if selected < nodes.len() => Some(format!(
            "the targets select only {selected} of the {} nodes of --focus",
            nodes.len()
        )),
        (_, 0) if !selection.shapes.is_empty() => {
            Some("the targets of --shape select no focus node in the data".into())
        }
        (_, 0) if document.shapes.iter().any(|it| !it.targets.is_empty()) => {
            Some(no_focus_nodes(document, graph))
        }
        _ => None,
    };
    warning.into_iter().collect()
}

fn no_focus_nodes(document: &Document, graph: &Graph) -> String {
    let warning = format!("the targets of {} select no focus node in the data", document.name);
    match Sought::by(document).near_miss(graph) {
        Some((used, sought)) => format!("{warning}; it has <{used}> where they have <{sought}>"),
        None => warning,
    }
}
