//! Published schemas, if `SHAPEPROOF_DATA` says where they are.

use std::path::{Path, PathBuf};

use super::*;
use crate::rdf::{Location, ReadError};

fn folders(parent: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(parent).unwrap().map(|entry| entry.unwrap().path());
    entries.filter(|path| path.is_dir()).collect()
}

#[test]
fn every_version_loads_with_positions_and_the_broken_ones_say_where() {
    let Some(real) = crate::outside::outside_data("real") else { return };
    let schemas = folders(&real);
    let versions: Vec<_> = schemas.iter().flat_map(|schema| folders(schema)).collect();
    assert!(versions.len() >= 58);
    for version in versions {
        let name = version.to_str().unwrap();
        let is_broken =
            ["odd", "unparsable"].iter().any(|s| version.parent().unwrap().ends_with(s));
        let document = match load(&[name], &LoadOptions::default()) {
            Err(LoadError::Read(ReadError::Syntax { location, .. })) if is_broken => {
                assert!(location.line > 0, "{name}");
                continue;
            }
            loaded => loaded.unwrap(),
        };
        assert!(document.shapes.iter().any(|shape| !shape.targets.is_empty()), "{name}");
        assert!(
            !is_broken || document.diagnostics.iter().any(|d| d.locations[0].line > 0),
            "{name}"
        );
        for constraint in document.shapes.iter().flat_map(|shape| &shape.constraints) {
            assert!(is_in_place(&document, constraint), "{}", constraint.location);
        }
    }
}

/// Whether a constraint is placed at its parameter, or at one of several values of it.
fn is_in_place(document: &Document, Constraint { component, location }: &Constraint) -> bool {
    let Some(line) = document.source_line(location) else { return false };
    let iri = component.iri();
    let parameter = vocabulary::parameter_of(&iri).unwrap_or("path");
    if location.file.ends_with(".rdf") || location.file.ends_with(".jsonld") {
        // In an array of JSON-LD, a property shape stands at its `@id`, or where it opens.
        let is_member = line.contains("\"@id\"") || line.trim() == "{";
        return line.contains(parameter) || parameter == "property" && is_member;
    }
    let (at, _) = line.char_indices().nth(location.column as usize - 1).unwrap();
    let predicate = line[at..].split([' ', '\t', '(', '[']).next().unwrap().trim_end_matches('>');
    let earlier = (1..location.line).rev().map(|line| Location::line(&location.file, line));
    let earlier = earlier.filter_map(|location| document.source_line(&location));
    let mut before = std::iter::once(&line[..at]).chain(earlier).map(str::trim);
    predicate.ends_with(parameter)
        || before.find(|text| !text.is_empty()).is_some_and(|text| text.ends_with(','))
}
