//! For scripts: one object, with a line for each result.

use std::io::{self, Write};

use oxrdf::Term;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::wording::{RESULTS_IN_FULL, Wording, own_message};
use super::{ValidationView, escape, truth_name};
use crate::report::json::{location, path, term};
use crate::validate::{Cause, ValidationResult};

impl ValidationView<'_> {
    pub(crate) fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let wording = Wording::new(self);
        write!(out, "{{\n  \"conforms\": {}", self.report.conforms)?;
        let mut seen = FxHashMap::default();
        let results = self.results().map(|result| {
            let count: &mut usize = seen.entry(result.constraint).or_default();
            *count += 1;
            self.result(result, &wording, *count <= RESULTS_IN_FULL)
        });
        write_array(out, "results", results)?;
        for (name, value) in self.scope() {
            write!(out, ",\n  \"{name}\": {}", escape::line(&value.to_string()))?;
        }
        if let Some(assignment) = self.assignment {
            let entries = assignment.iter().map(|(shape, node, truth)| {
                let shape = term(self.document[*shape].node.as_ref());
                json!({ "shape": shape, "node": term(node), "value": truth_name(*truth) })
            });
            write_array(out, "assignment", entries)?;
        }
        out.write_all(b"\n}\n")
    }

    fn result(&self, result: &ValidationResult, wording: &Wording<'_>, in_full: bool) -> Value {
        object([
            ("focusNode", term(&*result.focus_node)),
            ("path", path(result.path.as_deref())),
            ("value", optional_term(result.value.as_deref())),
            ("sourceShape", term(result.source.shape.as_ref())),
            ("component", result.source.component.as_str().into()),
            ("severity", result.source.severity.as_str().into()),
            ("message", wording.message(result).into()),
            ("description", own_message(result).map(|_| wording.description(result)).into()),
            ("location", location(&self.document[result.constraint].location)),
            ("dataLocation", self.data_location(result).map(location).into()),
            ("undefined", result.undefined.into()),
            ("cause", result.causes.first().map(|&id| self.cause(&self.report[id])).into()),
            ("explanation", wording.explanation(result, in_full).into()),
        ])
    }

    fn cause(&self, cause: &Cause) -> Value {
        let shape = &self.document[cause.constraint.shape];
        object([
            ("focusNode", term(&*cause.node)),
            ("path", path(shape.path.as_ref())),
            ("value", optional_term(cause.value.as_deref())),
            ("sourceShape", term(shape.node.as_ref())),
            (
                "component",
                self.document[cause.constraint]
                    .component
                    .written_iri(self.document)
                    .into_string()
                    .into(),
            ),
        ])
    }
}

/// Unlike `json!`, it does not copy the values.
fn object<const N: usize>(fields: [(&str, Value); N]) -> Value {
    fields.into_iter().collect()
}

fn optional_term(value: Option<&Term>) -> Value {
    value.map(term).into()
}

/// A further field of the object, with a line for each member.
fn write_array(
    out: &mut dyn Write,
    name: &str,
    members: impl Iterator<Item = Value>,
) -> io::Result<()> {
    write!(out, ",\n  \"{name}\": [")?;
    let (mut line, mut start) = (Vec::new(), "\n    ");
    for member in members {
        line.clear();
        serde_json::to_writer(&mut line, &member)?;
        out.write_all(start.as_bytes())?;
        out.write_all(escape::line(str::from_utf8(&line).expect("JSON is UTF-8")).as_bytes())?;
        start = ",\n    ";
    }
    out.write_all(if line.is_empty() { b"]" } else { b"\n  ]" })
}
