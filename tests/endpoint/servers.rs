//! Oxigraph and Virtuoso, each started on free ports of the loopback interface.

use std::fs;
use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use oxrdf::{NamedNode, Triple};
use tempfile::TempDir;

/// Low enough for the larger tests to reach it.
const VIRTUOSO_ROW_LIMIT: usize = 200;

/// A server that tests can load data into.
pub trait TestStore {
    fn url(&self) -> String;

    /// Adds the triples as a new graph, unless the store refuses one of them.
    fn load(&mut self, triples: &[Triple]) -> Option<NamedNode>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Product {
    Oxigraph,
    Virtuoso,
}

pub struct RealServer {
    product: Product,
    process: Child,
    directory: TempDir,
    /// For HTTP, and for Virtuoso's SQL and HTTPS.
    addresses: [String; 3],
    graphs: usize,
}

impl RealServer {
    /// Unless `SHAPEPROOF_STORES` says that the programs are on the path, the test is skipped.
    pub fn start(product: Product) -> Option<Self> {
        if std::env::var_os("SHAPEPROOF_STORES").is_none() {
            let test = std::thread::current().name().unwrap_or_default().to_owned();
            // The harness would hide what `eprintln!` says in a test that passes.
            let notice = format!("skipped {test}: SHAPEPROOF_STORES is not set\n");
            io::stderr().write_all(notice.as_bytes()).unwrap();
            return None;
        }
        let directory = TempDir::new().unwrap();
        let listeners = [(); 3].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        let addresses = listeners.map(|it| it.local_addr().unwrap().to_string());
        let [http, sql, https] = &addresses;
        let (program, arguments) = match product {
            Product::Oxigraph => ("oxigraph", ["serve", "--bind", http]),
            Product::Virtuoso => {
                let settings = format!(
                    "[Database]\nDatabaseFile = v.db\n\
                     [Parameters]\nServerPort = {sql}\nDisableUnixSocket = 1\nDirsAllowed = .\n\
                     [HTTPServer]\nServerPort = {http}\nServerThreads = 4\nEnabledGzipContent = 1\n\
                     SSLPort = {https}\nSSLCertificate = own.pem\nSSLPrivateKey = own.key\n\
                     [SPARQL]\nResultSetMaxRows = {VIRTUOSO_ROW_LIMIT}\n"
                );
                ["own", "other"].iter().for_each(|name| make_certificate(directory.path(), name));
                fs::write(directory.path().join("v.ini"), settings).unwrap();
                ("virtuoso-t", ["+foreground", "+configfile", "v.ini"])
            }
        };
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&directory).stdout(Stdio::null()).stderr(Stdio::null());
        let process = command.spawn().unwrap_or_else(|error| panic!("{program}: {error}"));
        let mut server = Self { product, process, directory, addresses, graphs: 0 };
        let ports = if product == Product::Virtuoso { 3 } else { 1 };
        while server.addresses[..ports].iter().any(|it| TcpStream::connect(it).is_err()) {
            assert_eq!(server.process.try_wait().unwrap(), None, "{program} has ended");
            std::thread::sleep(Duration::from_millis(100));
        }
        Some(server)
    }

    /// Virtuoso's URL for HTTPS, and its certificate.
    pub fn secure(&self) -> (String, PathBuf) {
        assert!(self.execute(
            "DB.DBA.VHOST_DEFINE(vhost => '*sslini*', lhost => '*sslini*', lpath => '/sparql/', \
             ppath => '/!sparql/', is_dav => 1, vsp_user => 'dba', opts => vector('noinherit', 1))"
        ));
        (format!("https://{}/sparql", self.addresses[2]), self.directory.path().join("own.pem"))
    }

    fn put(&self, graph: &str, text: &str) -> bool {
        let mut stream = TcpStream::connect(&self.addresses[0]).unwrap();
        let head = format!(
            "PUT /store?graph={graph} HTTP/1.1\r\nHost: {}\r\nConnection: close\r\n\
             Content-Type: application/n-triples\r\nContent-Length: {}\r\n\r\n",
            self.addresses[0],
            text.len()
        );
        stream.write_all((head + text).as_bytes()).unwrap();
        let mut status = [0; 10];
        stream.read_exact(&mut status).unwrap();
        status.ends_with(b" 2")
    }

    fn load_by_sql(&self, graph: &str, text: &str) -> bool {
        fs::write(self.directory.path().join("data.nt"), text).unwrap();
        self.execute(&format!("DB.DBA.TTLP(file_to_string_output('data.nt'), '', '{graph}')"))
    }

    fn execute(&self, sql: &str) -> bool {
        let statement = format!("exec={sql};");
        // A new database has this account.
        let mut isql = Command::new("isql-vt");
        let output = isql.args([&self.addresses[1], "dba", "dba", &statement]).output().unwrap();
        output.status.success() && !String::from_utf8_lossy(&output.stderr).contains("*** Error")
    }
}

fn make_certificate(directory: &Path, name: &str) {
    let arguments = format!(
        "req -x509 -newkey rsa:2048 -nodes -keyout {name}.key -out {name}.pem -subj /CN={name} \
         -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE"
    );
    let made = Command::new("openssl").args(arguments.split(' ')).current_dir(directory).output();
    assert!(made.unwrap().status.success());
}

impl TestStore for RealServer {
    fn url(&self) -> String {
        let path = if self.product == Product::Oxigraph { "query" } else { "sparql" };
        format!("http://{}/{path}", self.addresses[0])
    }

    fn load(&mut self, triples: &[Triple]) -> Option<NamedNode> {
        self.graphs += 1;
        let graph = format!("urn:graph:{}", self.graphs);
        let text: String = triples.iter().map(|triple| format!("{triple} .\n")).collect();
        let is_loaded = match self.product {
            Product::Oxigraph => self.put(&graph, &text),
            Product::Virtuoso => self.load_by_sql(&graph, &text),
        };
        is_loaded.then(|| NamedNode::new_unchecked(graph))
    }
}

impl Drop for RealServer {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}
