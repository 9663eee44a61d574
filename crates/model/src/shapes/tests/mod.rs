mod core;
mod ill_formed;
mod limits;
mod published;
mod sparql;

use super::*;

const PREFIXES: &str = "@prefix : <http://example.org/> . \
    @prefix sh: <http://www.w3.org/ns/shacl#> . \
    @prefix owl: <http://www.w3.org/2002/07/owl#> . \
    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . \
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n";

fn try_load(text: &str, strict: bool) -> Result<Document, LoadError> {
    let options = LoadOptions { strict, ..LoadOptions::default() };
    parse_turtle_with("a.ttl", &format!("{PREFIXES}{text}"), &options)
}

/// A document whose shape `:S` has a target, and then this text.
fn shape(text: &str) -> Document {
    try_load(&format!(":S sh:targetClass :C ; {text} ."), false).unwrap()
}

fn main_shape(document: &Document) -> &Shape {
    &document[document.find_shape(":S").unwrap()]
}

/// The constraints of `:S`. An opaque one is followed by `…`, or is its component's name.
fn constraints(document: &Document) -> Vec<String> {
    main_shape(document).constraints.iter().map(|c| c.component.display(document)).collect()
}

fn messages(document: &Document) -> Vec<&str> {
    document.diagnostics.iter().map(|diagnostic| diagnostic.message.as_str()).collect()
}

/// The opaque constraints of `:S`.
fn atoms(document: &Document) -> Vec<Opaque> {
    let opaque = |constraint: &Constraint| match &constraint.component {
        Component::Opaque(opaque) => Some(opaque.clone()),
        _ => None,
    };
    main_shape(document).constraints.iter().filter_map(opaque).collect()
}

/// The texts in each group must give `:S` one meaning, and those of different groups different ones.
fn assert_meanings(groups: &[&[&str]]) {
    let meaning = |text: &str| atoms(&shape(text)).remove(0).meaning;
    let texts =
        groups.iter().enumerate().flat_map(|(group, texts)| texts.iter().map(move |t| (group, t)));
    let all: Vec<_> = texts.map(|(group, text)| (group, text, meaning(text))).collect();
    for (group, text, meaning) in &all {
        for (other_group, other_text, other) in &all {
            assert_eq!(meaning == other, group == other_group, "{text}\n{other_text}");
        }
    }
}
