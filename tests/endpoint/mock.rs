//! An endpoint in this process. It labels blank nodes anew in each answer, as the standard allows,
//! and a test can tamper with whatever it sends.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, RwLock};
use std::thread;

use indexmap::IndexSet;
use oxrdf::{Dataset, GraphName, NamedNode, Quad, Term, Triple};
use serde_json::{Value, json};
use spareval::{QueryEvaluator, QueryResults};
use spargebra::SparqlParser;

use crate::servers::TestStore;

/// A request, and the right answer to it.
pub struct Exchange {
    /// How many came before.
    pub number: usize,
    /// The request line and the headers.
    pub head: String,
    pub query: String,
    /// With the store's own labels.
    pub rows: Vec<Value>,
}

impl Exchange {
    pub fn is_count(&self) -> bool {
        self.query.starts_with("SELECT (COUNT")
    }

    /// The whole response for these rows, as they are.
    pub fn verbatim(&self) -> String {
        let body = json!({ "head": { "vars": [] }, "results": { "bindings": self.rows } });
        response("200 OK", "Content-Type: application/sparql-results+json", &body.to_string())
    }

    /// The same, with blank nodes numbered as they come.
    pub fn answer(mut self) -> String {
        let mut labels = IndexSet::new();
        for term in self.rows.iter_mut().flat_map(|row| row.as_object_mut().unwrap().values_mut()) {
            if term["type"] == "bnode" {
                term["value"] = format!("b{}", labels.insert_full(term["value"].take()).0).into();
            }
        }
        self.verbatim()
    }
}

pub fn response(status: &str, header: &str, body: &str) -> String {
    let length = body.len();
    format!(
        "HTTP/1.1 {status}\r\n{header}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n{body}"
    )
}

#[derive(Default)]
struct MockState {
    dataset: RwLock<Dataset>,
    queries: Mutex<Vec<String>>,
    is_stopped: AtomicBool,
}

pub struct Mock {
    address: SocketAddr,
    state: Arc<MockState>,
}

impl Mock {
    pub fn faithful(triples: &[Triple]) -> Self {
        Self::new(triples, Exchange::answer)
    }

    /// The triples are its default graph, and `respond` gives the bytes that it sends.
    pub fn new(
        triples: &[Triple],
        respond: impl Fn(Exchange) -> String + Send + Sync + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mock = Self { address: listener.local_addr().unwrap(), state: Arc::default() };
        mock.set(triples, GraphName::DefaultGraph);
        let (state, respond) = (mock.state.clone(), Arc::new(respond));
        thread::spawn(move || {
            let is_running = |_: &_| !state.is_stopped.load(Ordering::SeqCst);
            for mut stream in listener.incoming().flatten().take_while(is_running) {
                let (state, respond) = (state.clone(), respond.clone());
                // The client may hang up at any time.
                thread::spawn(move || {
                    let exchange = state.receive(&stream)?;
                    stream.write_all(respond(exchange).as_bytes())
                });
            }
        });
        mock
    }

    pub fn queries(&self) -> Vec<String> {
        self.state.queries.lock().unwrap().clone()
    }

    fn set(&self, triples: &[Triple], graph: GraphName) {
        let quads = triples.iter().cloned().map(|Triple { subject, predicate, object }| {
            Quad::new(subject, predicate, canonical(object), graph.clone())
        });
        *self.state.dataset.write().unwrap() = quads.collect();
    }
}

impl TestStore for Mock {
    fn url(&self) -> String {
        format!("http://{}/sparql", self.address)
    }

    fn load(&mut self, triples: &[Triple]) -> Option<NamedNode> {
        let graph = NamedNode::new_unchecked("urn:graph");
        self.set(triples, graph.clone().into());
        Some(graph)
    }
}

impl Drop for Mock {
    fn drop(&mut self) {
        self.state.is_stopped.store(true, Ordering::SeqCst);
        TcpStream::connect(self.address).ok();
    }
}

impl MockState {
    fn receive(&self, stream: &TcpStream) -> io::Result<Exchange> {
        let (mut reader, mut head) = (BufReader::new(stream), String::new());
        while reader.read_line(&mut head)? > 2 {}
        let length = head.lines().find_map(|line| line.strip_prefix("content-length: "));
        let mut form = String::new();
        reader.take(length.map_or(0, |it| it.parse().unwrap())).read_to_string(&mut form)?;
        let query = decoded(form.strip_prefix("query=").unwrap_or_default());
        let mut queries = self.queries.lock().unwrap();
        let number = queries.len();
        queries.push(query.clone());
        drop(queries);
        Ok(Exchange { number, head, rows: self.evaluate(&query), query })
    }

    fn evaluate(&self, query: &str) -> Vec<Value> {
        let parsed = SparqlParser::new().parse_query(query);
        let parsed = parsed.unwrap_or_else(|error| panic!("{error} in {query}"));
        let (evaluator, dataset) = (QueryEvaluator::new(), self.dataset.read().unwrap());
        let Ok(QueryResults::Solutions(rows)) = evaluator.prepare(&parsed).execute(&*dataset)
        else {
            panic!("it is no SELECT: {query}")
        };
        let rows = rows.map(Result::unwrap);
        rows.map(|row| row.iter().map(|(name, it)| (name.as_str(), term(it))).collect()).collect()
    }
}

/// A literal as the engine's expressions see it. Oxigraph stores it so too.
fn canonical(term: Term) -> Term {
    let Term::Literal(literal) = term else { return term };
    QueryEvaluator::new().evaluate_expression(&literal.into(), []).unwrap()
}

fn decoded(form: &str) -> String {
    let form = form.replace('+', " ");
    let mut parts = form.split('%');
    let mut bytes = Vec::from(parts.next().unwrap());
    for (code, rest) in parts.map(|part| part.split_at(2)) {
        bytes.push(u8::from_str_radix(code, 16).unwrap());
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).unwrap()
}

fn term(term: &Term) -> Value {
    match term {
        Term::NamedNode(iri) => json!({ "type": "uri", "value": iri.as_str() }),
        Term::BlankNode(node) => json!({ "type": "bnode", "value": node.as_str() }),
        Term::Literal(it) => match it.language() {
            Some(tag) => json!({ "type": "literal", "value": it.value(), "xml:lang": tag }),
            None => {
                json!({ "type": "literal", "value": it.value(), "datatype": it.datatype().as_str() })
            }
        },
    }
}
