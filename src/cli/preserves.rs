//! The command `preserves`.

use std::io;

use clap::Args;

use super::baseline::{Item, Section};
use super::listing::{Reporting, status};
use super::output::{Output, Response};
use super::progress::Bar;
use super::{Answered, CliError, Command, CommonFlags, Run, WrittenFile, document_name};
use crate::analysis::{self, ConstraintAfterRules, Preservation, RuleScope};
use crate::budget::Limit;
use crate::rdf::Format;
use crate::report::caveats::Caveats;
use crate::report::listing::Standing;
use crate::report::preserves::PreservationView;
use crate::report::{graph_file, nested_turtle};
use crate::shapes::Document;

#[derive(Args, Debug)]
#[command(mut_arg("output", |it| it.help("Write the shapes that still hold after the rules there")))]
pub(super) struct PreservesCommand {
    /// The shapes and their rules; several documents are merged into one
    #[arg(required = true, value_name = "A")]
    documents: Vec<String>,
    /// Each rule runs once, in its order, and not until nothing new is inferred
    #[arg(long)]
    one_pass: bool,
    /// Assume that the data has no rdfs:subClassOf triples besides those of --ontology
    #[arg(long)]
    fixed_classes: bool,
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    options: CommonFlags,
}

impl Command for PreservesCommand {
    fn options(&self) -> &CommonFlags {
        &self.options
    }

    fn writes(&self) -> Vec<WrittenFile<'_>> {
        self.reporting.writes()
    }

    fn run(&self, run: &Run<'_>) -> Result<Answered, CliError> {
        if self.options.infinite {
            return Err(CliError::Usage("--infinite: rules run only on finite graphs".into()));
        }
        let baseline = self.reporting.read_baseline(run)?;
        let document = &run.load(&self.documents)?;
        let (settings, rules) = (run.settings(&[document])?, document.rules.all.len());
        if rules == 0 {
            run.warn(&format!("{} has no rule that can run", document.name));
        }
        let scope = RuleScope { one_pass: self.one_pass, fixed_classes: self.fixed_classes };
        let result = &Bar::proving(self.options.quiet, |on_progress| {
            analysis::preserves(document, scope, &settings, on_progress)
        })?;
        run.record(result.stats.clone());
        let items: Vec<_> = result.broken.iter().chain(&result.unknown).map(item).collect();
        let standings = &self.reporting.judge(Section::Preserves, &items, baseline, run)?;
        let mut caveats = run.caveats(result.holds() == Some(true) || !result.safe.is_empty());
        if let Some(assumed) = caveats.assumed.as_mut().filter(|_| self.fixed_classes) {
            assumed.push("the data has no rdfs:subClassOf triples of its own".into());
        }
        if self.options.output.is_some() {
            self.write_consequence(document, result, &caveats)?;
        }
        let view = PreservationView { result, standings, rules, cut_off: None };
        run.answer(status(standings), self.answer(&view, &[document], &caveats))
    }

    fn cut_off(&self, limit: Limit, caveats: &Caveats) -> Response {
        let result = &Preservation::cut_off(&self.title(), limit);
        let view = PreservationView {
            result,
            standings: &[Standing::Open],
            rules: 0,
            cut_off: Some(&limit.into()),
        };
        self.answer(&view, &[], caveats)
    }

    fn applies_rules(&self) -> bool {
        true
    }
}

impl PreservesCommand {
    fn title(&self) -> String {
        self.documents.iter().map(|spec| document_name(spec)).collect::<Vec<_>>().join(", ")
    }

    fn write_consequence(
        &self,
        document: &Document,
        result: &Preservation,
        caveats: &Caveats,
    ) -> Result<(), CliError> {
        let (triples, prefixes) = (analysis::consequence(document, result), &document.prefixes);
        let text = match self.options.file().map(|file| (file, file.to_string_lossy())) {
            Some((file, name))
                if !matches!(
                    Format::of_name(&name),
                    None | Some(Format::Turtle | Format::TriG)
                ) =>
            {
                let text = graph_file::of_triples(&triples, prefixes, &name);
                text.map_err(io::Error::other).map_err(CliError::writing(file))?
            }
            _ => caveats.comments("#") + &nested_turtle::write(&triples, prefixes),
        };
        Output::new(&self.options).stream(|out| out.write_all(text.as_bytes()))
    }

    fn answer(
        &self,
        view: &PreservationView<'_>,
        sources: &[&Document],
        caveats: &Caveats,
    ) -> Response {
        let (listing, to_json) = (|| view.listing(self.title()), || view.to_json());
        self.beside_the_shapes(self.reporting.answer(
            listing,
            to_json,
            &self.options,
            sources,
            caveats,
        ))
    }

    /// `--output` is for the shapes, so the report takes standard output if they do not.
    fn beside_the_shapes(&self, response: Response) -> Response {
        match response {
            Response::Several { asked, json, html } => {
                Response::Several { asked: self.beside_the_shapes(*asked).into(), json, html }
            }
            Response::Report(report) if self.options.file().is_some() => {
                Response::Graph { report, graph: None }
            }
            Response::Report(report) if self.options.output.is_some() => Response::Nothing(report),
            other => other,
        }
    }
}

fn item(constraint: &ConstraintAfterRules) -> Item<'_> {
    let is_broken = constraint.counterexample.is_some();
    Item {
        key: &constraint.key,
        rule: if is_broken { "broken" } else { "unknown" },
        subject: &constraint.subject,
        message: &constraint.message,
        standing: if is_broken { Standing::Failing } else { Standing::Open },
        is_cut_short: constraint.reason.as_ref().is_some_and(|reason| reason.limit.is_some()),
    }
}
