//! The SPARQL protocol. This is the only code that opens a connection.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::read::GzDecoder;
use ureq::http::{HeaderValue, Response, Uri};
use ureq::{Agent, Body};

use crate::error::EndpointError::{self, Failed, Incomplete, Unusable};
use crate::error::Fetched;
use crate::rows::{self, RawRow};
use crate::tls;
use shapeproof_model::budget::Budget;

const RESULTS: &str = "application/sparql-results+json";
const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);
/// The pauses before a failed request is sent again.
const PAUSES: [Duration; 3] =
    [Duration::from_millis(100), Duration::from_millis(500), Duration::from_secs(2)];
/// The longest `Retry-After` that is waited for.
const LONGEST_PAUSE: Duration = Duration::from_secs(60);
/// How much of the text of an error is read, in bytes, and shown, in characters.
const COMPLAINT_READ: u64 = 1 << 16;
const COMPLAINT_SHOWN: usize = 200;

/// What the endpoint is told about who asks. It has no `Debug`, so that it cannot be printed.
pub enum Credentials {
    Basic { user: String, password: String },
    Bearer(String),
}

/// What has passed between here and the endpoint.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traffic {
    pub requests: u64,
    /// The bytes of the queries.
    pub sent: u64,
    /// The bytes of the answers' bodies, before they are decompressed.
    pub received: u64,
}

/// One URL that answers queries.
pub struct Endpoint<'a> {
    agent: Agent,
    url: Uri,
    authorization: Option<HeaderValue>,
    /// What is struck from a server's words before they are shown.
    secrets: Vec<String>,
    pub(crate) budget: Budget,
    counters: [AtomicU64; 3],
    on_progress: Box<dyn Fn(Traffic) + Sync + 'a>,
}

/// A request that failed, and how long the server asks to be left alone.
struct FailedRequest(EndpointError, Option<Duration>);

impl From<EndpointError> for FailedRequest {
    fn from(error: EndpointError) -> Self {
        Self(error, None)
    }
}

impl<'a> Endpoint<'a> {
    /// Opens no connection yet. `timeout` is for each request.
    pub fn new(
        url: &str,
        credentials: Option<Credentials>,
        timeout: Option<Duration>,
        budget: Budget,
    ) -> Fetched<Self> {
        let url: Uri = url.parse().unwrap_or_default();
        let (Some(scheme @ ("http" | "https")), Some(host)) = (url.scheme_str(), url.authority())
        else {
            return Err(Unusable("it is no http:// or https:// URL".into()));
        };
        if host.as_str().contains('@') {
            return Err(Unusable("credentials belong in the environment, not in the URL".into()));
        }
        // Neither a proxy nor a redirect may lead anywhere else.
        let mut config = Agent::config_builder()
            .proxy(None)
            .max_redirects(0)
            .http_status_as_error(false)
            .timeout_connect(Some(CONNECT_TIMEOUT))
            .timeout_global(timeout)
            .user_agent(concat!("shapeproof/", env!("CARGO_PKG_VERSION")))
            .accept(RESULTS)
            .accept_encoding("gzip");
        if scheme == "https" {
            config = tls::secure(config).map_err(|why| Unusable(why.into()))?;
        }
        let (header, mut secrets) = match credentials {
            Some(Credentials::Basic { user, password }) => {
                let encoded = BASE64_STANDARD.encode(format!("{user}:{password}"));
                (Some(format!("Basic {encoded}")), vec![encoded, password])
            }
            Some(Credentials::Bearer(token)) => (Some(format!("Bearer {token}")), vec![token]),
            None => (None, Vec::new()),
        };
        let parameters = url.query().into_iter().flat_map(|query| query.split('&'));
        secrets.extend(parameters.filter_map(|it| Some(it.split_once('=')?.1.to_owned())));
        secrets.retain(|secret| !secret.is_empty());
        let authorization = header.map(HeaderValue::try_from).transpose();
        Ok(Self {
            agent: config.build().new_agent(),
            authorization: authorization.map_err(|_| {
                Unusable("the token has a character that no header may have".into())
            })?,
            url,
            secrets,
            budget,
            counters: Default::default(),
            on_progress: Box::new(|_| ()),
        })
    }

    /// Has it call back as answers come in.
    pub fn with_progress(self, on_progress: impl Fn(Traffic) + Sync + 'a) -> Self {
        Self { on_progress: Box::new(on_progress), ..self }
    }

    /// A URL without the parts that may hold a secret.
    pub fn name(url: &str) -> String {
        let Ok(url) = url.parse::<Uri>() else { return "URL".into() };
        let scheme = url.scheme_str().map(|it| format!("{it}://")).unwrap_or_default();
        let port = url.port().map(|it| format!(":{it}")).unwrap_or_default();
        format!("{scheme}{}{port}{}", url.host().unwrap_or_default(), url.path())
    }

    pub fn traffic(&self) -> Traffic {
        let [requests, sent, received] =
            self.counters.each_ref().map(|it| it.load(Ordering::Relaxed));
        Traffic { requests, sent, received }
    }

    fn tally(&self, more: [usize; 3]) {
        for (counter, more) in self.counters.iter().zip(more) {
            counter.fetch_add(more as u64, Ordering::Relaxed);
        }
        (self.on_progress)(self.traffic());
    }

    /// The rows that the server sends for a `SELECT`, which need not be all.
    pub(crate) fn ask(&self, query: &str) -> Fetched<Vec<RawRow>> {
        let mut pauses = PAUSES.into_iter();
        loop {
            self.budget.check()?;
            let outcome = self.ask_once(query);
            self.budget.check()?;
            match (outcome, pauses.next()) {
                (Err(FailedRequest(Failed(_), asked)), Some(pause)) => {
                    std::thread::sleep(asked.unwrap_or(pause).clamp(pause, LONGEST_PAUSE));
                }
                (outcome, _) => return outcome.map_err(|it| it.0),
            }
        }
    }

    fn ask_once(&self, query: &str) -> Result<Vec<RawRow>, FailedRequest> {
        let mut request = self.agent.post(&self.url);
        if let Some(authorization) = &self.authorization {
            request = request.header("Authorization", authorization);
        }
        self.tally([1, query.len(), 0]);
        let response = request.send_form([("query", query)]).map_err(|it| self.broken(it))?;
        if !response.status().is_success() {
            return Err(self.refusal(response));
        }
        // Virtuoso's marks on what it had found when its time was up.
        if response.status() == 206 || header(&response, "X-SQL-State") == "S1TAT" {
            return Err(
                Incomplete("it reached its time limit and gave a partial answer".into()).into()
            );
        }
        let kind = header(&response, "Content-Type").to_ascii_lowercase();
        if !kind.contains("json") {
            let kind = self.quoted(&kind);
            return Err(Unusable(format!("it answers with \"{kind}\", not with {RESULTS}")).into());
        }
        rows::read(self.body(response)).map_err(|error| {
            if error.is_io() {
                return self.broken(io::Error::from(error).into()).into();
            }
            let fault = self.quoted(&error.to_string());
            Failed(format!("its answer is broken off or is no SPARQL result ({fault})")).into()
        })
    }

    fn body(&self, response: Response<Body>) -> impl BufRead {
        let is_packed = header(&response, "Content-Encoding").eq_ignore_ascii_case("gzip");
        let wire = Metered(response.into_body().into_reader(), self);
        let text: Box<dyn Read> =
            if is_packed { Box::new(GzDecoder::new(wire)) } else { Box::new(wire) };
        BufReader::with_capacity(1 << 16, text)
    }

    fn broken(&self, error: ureq::Error) -> EndpointError {
        use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
        let has_answered = self.traffic().received > 0;
        match error {
            ureq::Error::Timeout(ureq::Timeout::Connect) if !has_answered => {
                Unusable("cannot connect: the time is up".into())
            }
            ureq::Error::Timeout(_) => {
                Incomplete("a query took too long; --query-timeout allows more".into())
            }
            ureq::Error::Io(cause) => match cause.kind() {
                BrokenPipe | ConnectionAborted | ConnectionReset | UnexpectedEof => {
                    Failed(format!("the connection broke ({cause})"))
                }
                _ if has_answered => Failed(format!("the connection broke ({cause})")),
                _ => Unusable(format!("cannot connect: {cause}")),
            },
            other if has_answered => Failed(self.quoted(&other.to_string())),
            other => Unusable(format!("cannot connect: {}", self.quoted(&other.to_string()))),
        }
    }

    fn refusal(&self, response: Response<Body>) -> FailedRequest {
        let status = response.status();
        let pause = header(&response, "Retry-After").parse().ok().map(Duration::from_secs);
        let location = self.quoted(&Self::name(header(&response, "Location")));
        let is_page = header(&response, "Content-Type").contains("html");
        let mut words = Vec::new();
        // The status is the news, and the words may as well be missing.
        self.body(response).take(COMPLAINT_READ).read_to_end(&mut words).ok();
        let words = match self.quoted(&String::from_utf8_lossy(&words)) {
            words if words.is_empty() || is_page => String::new(),
            words => format!(": {words}"),
        };
        let error = match status.as_u16() {
            300..=399 => Unusable(format!("it redirects to {location}, which is not followed")),
            401 | 403 if self.authorization.is_some() => {
                Unusable(format!("it refuses the credentials ({status})"))
            }
            401 | 403 => Unusable(format!(
                "it asks for credentials ({status}); set SHAPEPROOF_ENDPOINT_TOKEN, or \
                 SHAPEPROOF_ENDPOINT_USER and SHAPEPROOF_ENDPOINT_PASSWORD"
            )),
            408 | 429 | 500.. => Failed(format!("it answers {status}{words}")),
            _ => Unusable(format!("it answers {status}{words}")),
        };
        FailedRequest(error, pause)
    }

    /// The start of a server's words, without any secret that they repeat.
    fn quoted(&self, words: &str) -> String {
        let words = self.secrets.iter().fold(words.to_owned(), |text, it| text.replace(it, "***"));
        let line = words.trim().lines().next().unwrap_or_default();
        line.chars().take(COMPLAINT_SHOWN).collect()
    }
}

fn header<'r>(response: &'r Response<Body>, name: &str) -> &'r str {
    response.headers().get(name).and_then(|it| it.to_str().ok()).unwrap_or_default()
}

/// Counts what it reads, and stops when the budget is spent.
struct Metered<'e, R>(R, &'e Endpoint<'e>);

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.budget.check().map_err(io::Error::other)?;
        self.0.read(buffer).inspect(|&bytes| self.1.tally([0, 0, bytes]))
    }
}
