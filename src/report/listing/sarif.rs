//! SARIF 2.1.0, for code scanning.

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::{Entry, Listing, Standing};
use crate::analysis::Label;
use crate::rdf::Location;
use crate::report::caveats::{Caveats, Remark};
use crate::report::json;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

impl Listing<'_> {
    pub(crate) fn sarif(&self, caveats: &Caveats) -> String {
        let rules: IndexMap<_, _> = self.entries.iter().map(|e| (e.rule, e.meaning)).collect();
        let results =
            self.entries.iter().map(|entry| result(entry, rules.get_index_of(entry.rule)));
        let described = rules
            .iter()
            .map(|(id, text)| json!({ "id": id, "shortDescription": { "text": text } }));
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
    let related = entry.labels.iter().filter(is_related).enumerate().map(|(id, label)| {
        json!({ "id": id, "physicalLocation": physical(&label.location), "message": message(&label.text) })
    });
    let mut result = json!({
        "ruleId": entry.rule,
        "ruleIndex": rule_index,
        "level": entry.level.name(),
        "message": message(text.trim_end()),
        "locations": [location],
        "relatedLocations": related.collect::<Value>(),
        "partialFingerprints": { "shapeproof/v1": entry.key },
    });
    if entry.standing == Standing::Accepted {
        result["suppressions"] = json!([{ "kind": "external", "status": "accepted" }]);
    }
    result
}

/// In a message, square brackets make links and curly ones make placeholders.
fn message(text: &str) -> Value {
    json!({ "text": text.replace("](", "]\\(").replace('{', "{{").replace('}', "}}") })
}

fn physical(location: &Location) -> Value {
    let mut physical = json!({ "artifactLocation": { "uri": uri(&location.file) } });
    if location.line > 0 {
        let (start, end) = (location.column.max(1), location.column.max(1) + location.width);
        physical["region"] =
            json!({ "startLine": location.line, "startColumn": start, "endColumn": end });
    }
    physical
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
