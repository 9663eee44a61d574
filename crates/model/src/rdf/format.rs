//! Telling the RDF formats apart, by name and by content.

use oxrdfio::{JsonLdProfileSet, RdfFormat};

use super::foreign;

/// A format that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Turtle,
    NTriples,
    TriG,
    NQuads,
    RdfXml,
    JsonLd,
}

impl Format {
    /// The format that a file's extension promises, in any letter case and before any `.gz`.
    pub fn of_name(name: &str) -> Option<Self> {
        Some(match extension(name)?.as_str() {
            "ttl" | "turtle" | "shacl" | "n3" => Self::Turtle,
            "nt" | "ntriples" => Self::NTriples,
            "trig" => Self::TriG,
            "nq" | "nquads" => Self::NQuads,
            "rdf" | "rdfs" | "owl" | "rdfxml" => Self::RdfXml,
            "jsonld" | "json-ld" => Self::JsonLd,
            _ => return None,
        })
    }

    /// The format of a file that begins with `head`, or why it is refused.
    ///
    /// The extension decides, unless the content is plainly of another family: `.owl` files hold
    /// Turtle as often as XML.
    pub(super) fn detect(name: &str, head: &str) -> Result<Self, String> {
        let head = head.trim_start();
        if let Some(impostor) = impostor(head) {
            return Err(format!("this is {impostor}, not RDF"));
        }
        if let Some(refusal) = foreign::syntax_of(head) {
            return Err(refusal.into());
        }
        Ok(match Self::of_name(name) {
            _ if is_xml(head) => Self::RdfXml,
            _ if is_json(head) => Self::JsonLd,
            Some(Self::JsonLd) if head.starts_with(['{', '[']) => Self::JsonLd,
            Some(format) if format.is_turtle_family() || head.is_empty() => format,
            _ if has_quad(head) => Self::NQuads,
            // Every Turtle and N-Triples document is also TriG.
            _ => Self::TriG,
        })
    }

    /// Whether the format is made of Turtle's tokens.
    pub(super) fn is_turtle_family(self) -> bool {
        !matches!(self, Self::RdfXml | Self::JsonLd)
    }

    /// Whether each statement has a line to itself, and no prefixes or base apply.
    pub(super) fn is_line_based(self) -> bool {
        matches!(self, Self::NTriples | Self::NQuads)
    }
}

impl From<Format> for RdfFormat {
    fn from(format: Format) -> Self {
        match format {
            Format::Turtle => Self::Turtle,
            Format::NTriples => Self::NTriples,
            Format::TriG => Self::TriG,
            Format::NQuads => Self::NQuads,
            Format::RdfXml => Self::RdfXml,
            Format::JsonLd => Self::JsonLd { profile: JsonLdProfileSet::empty() },
        }
    }
}

/// In lower case, and before any `.gz`.
pub fn extension(name: &str) -> Option<String> {
    let name = name.to_ascii_lowercase();
    Some(name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1.into())
}

/// What a failed download or checkout leaves under an RDF file's name.
fn impostor(head: &str) -> Option<&'static str> {
    let mut rest = head;
    for (open, close) in [("<?xml", "?>"), ("<!--", "-->")] {
        while let Some((_, after)) = rest.strip_prefix(open).and_then(|s| s.split_once(close)) {
            rest = after.trim_start();
        }
    }
    let start = rest.chars().take(16).collect::<String>().to_ascii_lowercase();
    let tags = ["<!doctype html", "<html>", "<html ", "<html\n", "<head>", "<body>"];
    if tags.iter().any(|tag| start.starts_with(tag)) {
        Some("an HTML page")
    } else if head.starts_with("version https://git-lfs") {
        Some("a Git LFS pointer")
    } else if head.starts_with("PK\u{3}\u{4}") {
        Some("a ZIP archive")
    } else if head.chars().take(64).take_while(|c| !"\"'#".contains(*c)).any(|c| c == '\0') {
        // A string or a comment may hold that character.
        Some("a binary file")
    } else {
        None
    }
}

/// An IRI in angle brackets holds no white space; a root element with its namespaces does.
fn is_xml(head: &str) -> bool {
    let tag = head.split('>').next().unwrap_or_default();
    head.starts_with("<?xml")
        || head.starts_with("<!")
        || head.starts_with('<') && tag.split_whitespace().skip(1).any(|s| s.starts_with("xmlns"))
}

/// In Turtle and TriG, no string follows an opening bracket and no brace follows a square one.
fn is_json(head: &str) -> bool {
    let mut marks = head.chars().filter(|c| !c.is_whitespace());
    matches!((marks.next(), marks.next()), (Some('{'), Some('"')) | (Some('['), Some('{')))
}

fn has_quad(head: &str) -> bool {
    let quads = oxttl::NQuadsParser::new().lenient().for_slice(head);
    quads.map_while(Result::ok).any(|quad| !quad.graph_name.is_default_graph())
}
