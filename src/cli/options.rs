//! The flags that every command takes.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

use clap::{Args, ColorChoice};

use super::choice::{Choice, one_of};
use super::embedding::Host;
use crate::prover::Settings;
use crate::rdf::ReadOptions;
use crate::semantics::{Recursion, Semantics, Severity};
use crate::shapes::{LeftOut, LoadOptions};

const RECURSIONS: &[Choice<Recursion>] = &[
    ("well-founded", Recursion::WellFounded, "A cycle that supports only itself is false"),
    ("greatest", Recursion::Greatest, "A cycle that nothing refutes is true, as in ShEx"),
    ("kripke-kleene", Recursion::KripkeKleene, "A cycle is undefined unless the data settles it"),
    ("stable", Recursion::Stable, "Total assignments in which every truth is founded"),
    ("supported", Recursion::Supported, "Total assignments that agree with every definition"),
    ("supported-partial", Recursion::SupportedPartial, "Partial assignments that are justified"),
];

const SEVERITIES: &[Choice<Severity>] = &[
    ("info", Severity::Info, "Every result counts, as in the standard"),
    ("warning", Severity::Warning, "Warnings and violations count"),
    ("violation", Severity::Violation, "Only violations count"),
];

const LEFT_OUT: &[Choice<LeftOut>] = &[
    ("unknown", LeftOut::Unknown, "An answer that rests on it is unknown"),
    ("ignore", LeftOut::Ignore, "It counts as not written, and the answer says so"),
];

#[derive(Args, Clone, Debug)]
pub(super) struct CommonFlags {
    /// How cycles of shapes are read; diff, check, example and preserves take well-founded or
    /// greatest
    #[arg(long, value_name = "SEMANTICS", default_value = "well-founded")]
    #[arg(value_parser = one_of(RECURSIONS))]
    recursion: Recursion,
    /// Where a graph can have several models, all must meet the targets
    #[arg(long)]
    cautious: bool,
    /// Count infinite graphs too
    #[arg(long)]
    pub(super) infinite: bool,
    /// The lowest severity that makes a graph invalid
    #[arg(long, value_name = "LEVEL", default_value = "info")]
    #[arg(value_parser = one_of(SEVERITIES))]
    severity: Severity,
    /// A file whose rdfs:subClassOf triples are in every data graph
    #[arg(long, value_name = "FILE")]
    pub(super) ontology: Vec<String>,
    /// Each document's own rdfs:subClassOf triples count for that document
    #[arg(long)]
    pub(super) subclasses_in_shapes: bool,
    /// What becomes of a constraint or target that cannot be read or run
    #[arg(long, value_name = "POLICY", default_value = "unknown")]
    #[arg(value_parser = one_of(LEFT_OUT))]
    pub(super) left_out: LeftOut,

    /// What relative IRIs resolve against [default: file:/// and the file's path below the
    /// directory named]
    #[arg(long, value_name = "IRI")]
    base: Option<String>,
    /// A local file for the IRI of an owl:imports or of a JSON-LD context
    #[arg(long = "import", value_name = "IRI=FILE", value_parser = import)]
    imports: Vec<(String, PathBuf)>,
    /// An ill-formed shape is an error, not a warning
    #[arg(long)]
    strict: bool,
    /// Take defaults from this file [default: the nearest shapeproof.toml in the repository]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Read no shapeproof.toml
    #[arg(long, conflicts_with = "config")]
    no_config: bool,

    /// For the whole run, or `none`; what is left is unknown [default: 60, and 600 with data]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) timeout: Option<Allowance<Duration>>,
    /// Such as 500M or 2G, or `none`; what is left is unknown [default: three quarters of what is
    /// available]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub(super) memory: Option<Allowance<u64>>,
    /// The largest graph that a bounded search tries
    #[arg(long, value_name = "N", default_value_t = Settings::default().max_nodes)]
    pub(super) max_nodes: usize,
    /// How many threads to use; the output is the same [default: one for each core]
    #[arg(long, value_name = "N")]
    pub(super) threads: Option<NonZeroUsize>,

    /// Write the graph or the report there, compressed if the name ends in .gz
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Whether text has colour
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub(super) color: ColorChoice,
    /// Print no warnings, hints or progress
    #[arg(short, long)]
    pub(super) quiet: bool,
    /// Print the time of each stage and the size of the game to standard error
    #[arg(long)]
    pub(super) stats: bool,

    /// Turn off the simplifications that change no answer, in order to test that they do not
    #[arg(long, hide = true)]
    pub(super) no_shortcuts: bool,

    /// Set if the command runs inside another program.
    #[arg(skip)]
    pub(super) host: OnceLock<Host>,
}

/// A limit as the user gives it: so much, or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Allowance<T>(pub(super) Option<T>);

impl CommonFlags {
    pub(super) fn loading(&self) -> LoadOptions {
        let mut read = ReadOptions::default();
        read.base.clone_from(&self.base);
        read.imports.clone_from(&self.imports);
        read.provided = self.host.get().map(|host| host.provided.clone()).unwrap_or_default();
        LoadOptions { read, strict: self.strict }
    }

    /// Without the ontology, which has yet to be read.
    pub(super) fn semantics(&self) -> Semantics {
        Semantics {
            recursion: self.recursion,
            cautious: self.cautious,
            severity: self.severity,
            subclasses_in_shapes: self.subclasses_in_shapes,
            ..Semantics::default()
        }
    }
}

/// An IRI holds an equals sign more often than the name of a file does, so the last one counts.
fn import(text: &str) -> Result<(String, PathBuf), &'static str> {
    match text.rsplit_once('=') {
        Some((iri, file)) if !iri.is_empty() && !file.is_empty() => {
            let bare = iri.strip_prefix('<').and_then(|iri| iri.strip_suffix('>'));
            Ok((bare.unwrap_or(iri).into(), file.into()))
        }
        _ => Err("expected IRI=FILE"),
    }
}

fn seconds(text: &str) -> Result<Allowance<Duration>, &'static str> {
    if text == "none" {
        return Ok(Allowance(None));
    }
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok();
    let time = number.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.map(|time| Allowance(Some(time))).ok_or("expected a number of seconds, or `none`")
}

/// A bare number counts mebibytes.
fn size(text: &str) -> Result<Allowance<u64>, &'static str> {
    const EXPECTED: &str = "expected a size such as 500M or 2G, or `none`";
    if text == "none" {
        return Ok(Allowance(None));
    }
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_lowercase().as_str() {
        "k" | "kb" | "kib" => 10,
        "" | "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        "t" | "tb" | "tib" => 40,
        _ => return Err(EXPECTED),
    };
    let number: f64 = number.trim().parse().ok().filter(|&number| number > 0.0).ok_or(EXPECTED)?;
    Ok(Allowance(Some((number * (1u64 << shift) as f64) as u64)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_have_units() {
        let bytes = |text| size(text).map(|allowance| allowance.0);
        assert_eq!(bytes("500"), Ok(Some(500 << 20)));
        assert_eq!(bytes("1.5G"), Ok(Some(3 << 29)));
        assert_eq!(bytes("64 KiB"), Ok(Some(64 << 10)));
        assert_eq!(bytes("none"), Ok(None));
        assert!(["", "0", "-1M", "G", "2 parsecs", "inf"].iter().all(|text| size(text).is_err()));
    }

    #[test]
    fn times_are_seconds() {
        assert_eq!(seconds("0.25"), Ok(Allowance(Some(Duration::from_millis(250)))));
        assert_eq!(seconds("30s"), Ok(Allowance(Some(Duration::from_secs(30)))));
        assert_eq!(seconds("none"), Ok(Allowance(None)));
        assert!(["", "-1", "NaN", "1e99", "2m"].iter().all(|text| seconds(text).is_err()));
    }

    #[test]
    fn an_imported_iri_may_have_a_query() {
        assert_eq!(import("<urn:a?b=c>=d.ttl"), Ok(("urn:a?b=c".into(), "d.ttl".into())));
        assert!(["d.ttl", "urn:a=", "=d.ttl"].iter().all(|text| import(text).is_err()));
    }
}
