//! SARIF 2.1.0, for code scanning.

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::{Entry, Listing};
use crate::analysis::Label;
use crate::rdf::Location;
use crate::report::caveats::{Caveats, Remark};
use crate::report::json;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// GitHub keeps no more of a result's locations, and refuses a file with ten times as many.
const MOST_RELATED: usize = 100;

impl Listing<'_> {
    pub(crate) fn sarif(&self, caveats: &Caveats) -> String {
        // GitHub ignores `suppressions`, so what the baseline accepts would stay an open alert.
        let rules: IndexMap<_, _> = self.shown().map(|e| (e.rule, e.meaning)).collect();
        let results = self.shown().map(|entry| result(entry, rules.get_index_of(entry.rule)));
        let described = rules.iter().map(|(id, text)| rule(id, text, self.command));
        let mut run = json!({
            "tool": { "driver": {
                "name": "shapeproof",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": described.collect::<Value>(),
            } },
            "columnKind": "unicodeCodePoints",
            "results": results.collect::<Value>(),
            "properties": { "command": self.command, "summary": caveats.closing(&self.summary) },
        });
        let notifications: Vec<_> = caveats.remarks().iter().map(notification).collect();
        if !notifications.is_empty() {
            run["invocations"] = json!([{ "executionSuccessful": true, "toolExecutionNotifications": notifications }]);
        }
        json::render(&json!({ "$schema": SCHEMA, "version": "2.1.0", "runs": [run] }))
    }
}

/// GitHub requires all three texts.
fn rule(id: &str, meaning: &str, command: &str) -> Value {
    let mut help = format!("{meaning} `shapeproof {command}` shows it with its source lines.");
    if command != "validate" {
        help += " If it is intended, accept it with --write-baseline FILE, commit that file, and \
                 run with --baseline FILE.";
    }
    json!({
        "id": id,
        "shortDescription": message(meaning),
        "fullDescription": message(meaning),
        "help": message(&help),
    })
}

fn notification(remark: &Remark) -> Value {
    let places = remark.location.iter().map(|at| json!({ "physicalLocation": physical(at) }));
    json!({
        "level": "warning",
        "message": message(&remark.line()),
        "locations": places.collect::<Value>(),
    })
}

fn result(entry: &Entry<'_>, rule_index: Option<usize>) -> Value {
    let text = format!("{}\n{}", entry.headline(), entry.details());
    let mut location = json!({ "physicalLocation": physical(entry.anchor) });
    if let Some(iri) = &entry.subject.iri {
        location["logicalLocations"] =
            json!([{ "name": entry.subject.name, "fullyQualifiedName": iri.as_str() }]);
    }
    // The old version is not in the tree that is scanned, so the message alone names its places.
    let is_related = |label: &&Label| !label.in_old && label.location != *entry.anchor;
    let related = entry.labels.iter().filter(is_related).take(MOST_RELATED).enumerate().map(|(id, label)| {
        json!({ "id": id, "physicalLocation": physical(&label.location), "message": message(&label.text) })
    });
    json!({
        "ruleId": entry.rule,
        "ruleIndex": rule_index,
        "level": entry.level.name(),
        "message": message(text.trim_end()),
        "locations": [location],
        "relatedLocations": related.collect::<Value>(),
        "partialFingerprints": { "shapeproof/v1": entry.key },
    })
}

/// In a message, square brackets make links and curly ones make placeholders.
fn message(text: &str) -> Value {
    json!({ "text": text.replace("](", "]\\(").replace('{', "{{").replace('}', "}}") })
}

/// GitHub requires a whole region, so a file as a whole is shown at its start.
fn physical(location: &Location) -> Value {
    let (line, column) = (location.line.max(1), location.column.max(1));
    let end = column + location.width;
    json!({
        "artifactLocation": { "uri": uri(&location.file) },
        "region": { "startLine": line, "startColumn": column, "endLine": line, "endColumn": end },
    })
}

/// The name of a file as a URI reference.
fn uri(file: &str) -> String {
    let file = file.replace(std::path::MAIN_SEPARATOR, "/");
    let mut uri = String::from(if file.starts_with('/') { "file://" } else { "" });
    for byte in file.trim_start_matches("./").bytes() {
        match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            true => uri.push(byte.into()),
            false => uri += &format!("%{byte:02X}"),
        }
    }
    uri
}
