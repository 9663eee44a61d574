//! The unknown change for imports that were not read, and that only one version has.

use super::Change;
use crate::analysis::parts::{Key, phrase};
use crate::analysis::{Label, imports};
use crate::shapes::Document;

/// The change from `old` to `new`, whichever of them has such imports.
pub(super) fn edit(old: &Document, new: &Document) -> Option<Change> {
    let reason = imports::obstacle(old, new).or_else(|| imports::obstacle(new, old))?;
    let (gained, lost) = (imports::unmatched(new, old), imports::unmatched(old, new));
    let (mut key, mut labels, mut clauses) = (Key::new("imports"), Vec::new(), Vec::new());
    for (imports, in_old, verb) in [(gained, false, "now has"), (lost, true, "no longer has")] {
        key = key.text(verb).set(imports.iter().map(|(iri, _)| Key::new(iri.as_str())));
        let names = phrase::enumeration(imports.iter().map(|(iri, _)| iri.to_string()));
        clauses.extend((!imports.is_empty()).then(|| format!("{verb} {names}")));
        labels.extend(
            imports
                .iter()
                .map(|(iri, at)| Label { in_old, ..Label::new(at, format!("owl:imports {iri}")) }),
        );
    }
    let message =
        format!("among the imports that were not read, the document {}", clauses.join(", and "));
    let whole = Change::unknown(&new.name, &message, reason, key.finish());
    let anchor = labels.first().filter(|it| !it.in_old).map(|it| it.location.clone());
    Some(Change { anchor: anchor.unwrap_or_else(|| whole.anchor.clone()), labels, ..whole })
}

/// The same for a profile, which may import more than its base does.
pub(super) fn failure(profile: &Document, base: &Document) -> Option<Change> {
    let imports = imports::unmatched(base, profile);
    let names = phrase::enumeration(imports.iter().map(|(iri, _)| iri.to_string()));
    let key = Key::new("imports").set(imports.iter().map(|(iri, _)| Key::new(iri.as_str())));
    let message = format!("the shapes of {names} may not be ensured");
    Some(Change::unknown(&base.name, &message, imports::obstacle(profile, base)?, key.finish()))
}
