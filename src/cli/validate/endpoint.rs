//! The flags for data that is behind a SPARQL endpoint.

use std::env::{self, VarError};
use std::time::Duration;

use clap::Args;
use oxrdf::{NamedNode, Term};
use shapeproof_endpoint::{
    Credentials, Endpoint, EndpointError, Excerpt, ExcerptRequest, Overfetch, Store, Traffic,
};

use super::ValidationInput;
use crate::cli::output::to_stderr;
use crate::cli::progress::Bar;
use crate::cli::{CliError, Run};
use crate::report::validate::escape;
use crate::semantics::Semantics;
use crate::shapes::Document;
use crate::validate::Undecided;

#[derive(Args, Debug)]
pub(super) struct EndpointFlags {
    /// The data is behind this SPARQL endpoint. Credentials come from SHAPEPROOF_ENDPOINT_TOKEN, or
    /// SHAPEPROOF_ENDPOINT_USER and SHAPEPROOF_ENDPOINT_PASSWORD
    #[arg(long, value_name = "URL", conflicts_with = "data")]
    endpoint: Option<String>,
    /// The data is this graph of the endpoint, and not its default graph; several are merged
    #[arg(long, value_name = "IRI", value_parser = iri, conflicts_with = "data")]
    graph: Vec<NamedNode>,
    /// How long the endpoint may take for one query
    #[arg(long, value_name = "SECONDS", default_value_t = 300)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    query_timeout: u32,
}

impl EndpointFlags {
    /// What reports call the endpoint, if there is one.
    pub(super) fn name(&self) -> Option<String> {
        self.endpoint.as_deref().map(Endpoint::name)
    }

    /// Adds what validation reads of the endpoint, or all that it has, to the background in `files`.
    /// Without an endpoint, the files are the data.
    pub(super) fn add_to(
        &self,
        files: ValidationInput,
        (document, semantics): (&Document, &Semantics),
        needs_all: bool,
        bar: &Bar,
        run: &Run<'_>,
    ) -> Result<Result<ValidationInput, Undecided>, CliError> {
        let Some(url) = &self.endpoint else { return Ok(Ok(files)) };
        if files.selection.nodes.iter().any(Term::is_blank_node) {
            return Err(CliError::Usage("--focus cannot name a blank node of an endpoint".into()));
        }
        let request = ExcerptRequest {
            document,
            semantics,
            selection: &files.selection,
            background: &files.graph,
            few: ExcerptRequest::FEW,
        };
        let timeout = Duration::from_secs(self.query_timeout.into());
        let endpoint = Endpoint::new(url, credentials()?, Some(timeout), run.budget.clone());
        let fetched = endpoint.and_then(|endpoint| {
            let endpoint = endpoint.with_progress(|it| bar.querying(it.requests, it.received));
            let warn = |warning: &str| bar.suspend(|| run.warn(&escape::line(warning)));
            let fetched =
                run.timed("querying", || self.fetch(&endpoint, request, needs_all, &warn));
            if run.options.stats {
                bar.suspend(|| to_stderr(&table(endpoint.traffic())));
            }
            fetched
        });
        let about = |error| format!("the endpoint {}: {error}", Endpoint::name(url));
        match fetched {
            Ok(Excerpt { graph, selection, shortlist }) => {
                Ok(Ok(ValidationInput { graph, selection, shortlist, ..files }))
            }
            Err(EndpointError::Limit(limit)) => Ok(Err(limit.into())),
            Err(error @ EndpointError::Unusable(_)) => {
                Err(CliError::Usage(escape::line(&about(error)).into()))
            }
            Err(error) => Ok(Err(Undecided::Unfetched(about(error)))),
        }
    }

    fn fetch(
        &self,
        endpoint: &Endpoint<'_>,
        request: ExcerptRequest<'_>,
        needs_all: bool,
        warn: &dyn Fn(&str),
    ) -> Result<Excerpt, EndpointError> {
        let store = Store::open(endpoint, &self.graph)?;
        if self.graph.is_empty() && store.is_empty()? {
            warn("the default graph of the endpoint is empty; --graph names another");
        }
        if needs_all {
            return request.fetch_whole(&store);
        }
        request.fetch(&store, &|setback| match setback {
            Overfetch::Copied(at, why) => {
                warn(&format!("{at}: {why}, so the whole graph is fetched"))
            }
            Overfetch::Unscreened(shape, error) => warn(&format!(
                "all the focus nodes of {} are fetched, as the endpoint did not find its \
                 violations: {error}",
                request.document.shape_name(shape)
            )),
        })
    }
}

fn iri(text: &str) -> Result<NamedNode, String> {
    let bare = text.strip_prefix('<').and_then(|iri| iri.strip_suffix('>'));
    NamedNode::new(bare.unwrap_or(text)).map_err(|error| format!("expected an IRI: {error}"))
}

fn credentials() -> Result<Option<Credentials>, CliError> {
    let [token, user, password] = ["TOKEN", "USER", "PASSWORD"].map(|part| {
        let name = format!("SHAPEPROOF_ENDPOINT_{part}");
        match env::var(&name) {
            Err(VarError::NotUnicode(_)) => Err(CliError::Usage(format!("{name} is not UTF-8"))),
            value => Ok(value.ok().filter(|it| !it.is_empty())),
        }
    });
    match (token?, user?, password?) {
        (None, None, None) => Ok(None),
        (Some(token), None, None) => Ok(Some(Credentials::Bearer(token.trim().into()))),
        (None, Some(user), password) => {
            Ok(Some(Credentials::Basic { user, password: password.unwrap_or_default() }))
        }
        _ => Err(CliError::Usage(
            "set either SHAPEPROOF_ENDPOINT_TOKEN, or SHAPEPROOF_ENDPOINT_USER and \
             SHAPEPROOF_ENDPOINT_PASSWORD"
                .into(),
        )),
    }
}

/// The lines for `--stats`.
fn table(Traffic { requests, sent, received }: Traffic) -> String {
    let counts = [("requests", requests), ("bytes sent", sent), ("bytes received", received)];
    counts.map(|(name, count)| format!("{name:<16}{count:>12}")).join("\n")
}
