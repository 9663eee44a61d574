//! From a reference in one file to the file that it means.

use std::path::Path;

use indexmap::IndexSet;
use oxiri::Iri;

use super::git::Past;
use super::iris::has_scheme;
use super::source::Storage;
use super::{ReadError, Source};

impl Source {
    /// The files that this one, whose text is `text`, may mean by `iri`. They need not exist.
    ///
    /// The base is no real path, so the IRI alone does not lead to a file: the reference does.
    pub(super) fn referred_to(&self, iri: &str, text: &str) -> Result<Vec<Self>, ReadError> {
        let base = Iri::parse_unchecked(self.base.as_str());
        let resolved = |reference: &str| base.resolve_unchecked(reference).into_inner();
        let mut references = IndexSet::new();
        if iri.starts_with(&resolved("/")) {
            let name = iri.rsplit('/').next().unwrap_or(iri);
            let strings = text.split(['"', '\'', '<', '>']).filter(|it| it.ends_with(name));
            references.extend(strings.filter(|it| !has_scheme(it) && resolved(it) == iri));
        }
        if references.is_empty() && iri.starts_with("file:") {
            // It is written in full, or with a prefix.
            references.insert(iri);
            references.extend(iri.strip_prefix(&resolved(".")));
        }
        let files = references.into_iter().filter_map(|it| self.follow(it).transpose());
        files.map(|file| Ok(Self { base: iri.into(), ..file? })).collect()
    }

    /// The file that a relative reference or a `file:` IRI leads to, at this one's revision.
    pub(super) fn follow(&self, reference: &str) -> Result<Option<Self>, ReadError> {
        let Some(path) = path_in(reference) else { return Ok(None) };
        let is_absolute = Path::new(&path).has_root();
        let directory = self.name.trim_end_matches(|c| !matches!(c, '/' | '\\' | ':'));
        let name = if is_absolute { path.clone() } else { format!("{directory}{path}") };
        let at = |name: &str, origin| Some(Self { name: name.into(), origin, ..self.clone() });
        let on_disk = match &self.origin {
            Storage::Memory(_) => return Ok(None),
            Storage::Git(file) if !is_absolute => {
                let then = file.join("..").join(&path);
                if then.read().is_ok() || !then.on_disk().is_file() {
                    return Ok(at(&name, Storage::Git(then)));
                }
                then.on_disk()
            }
            Storage::File(file) => file.parent().unwrap_or(file).join(&path),
            Storage::Git(_) | Storage::Stdin => path.into(),
        };
        let Some(revision) = &self.revision else { return Ok(at(&name, Storage::File(on_disk))) };
        Ok(match revision.past_of(&on_disk).map_err(|cause| ReadError::io(&name, cause))? {
            Past::Tracked(then) => at(&then.to_string(), Storage::Git(then)),
            Past::Absent => None,
            Past::Untracked => at(&on_disk.display().to_string(), Storage::File(on_disk)),
        })
    }
}

/// The path on this machine that a reference has, if any.
fn path_in(reference: &str) -> Option<String> {
    let path = match reference.strip_prefix("file:") {
        Some(rest) => rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest),
        None if has_scheme(reference) => return None,
        None => reference,
    };
    // Two slashes begin the name of a host.
    let path = percent_decoded(path.split(['#', '?']).next()?).replace('\\', "/");
    let has_drive = cfg!(windows) && path.starts_with('/') && path.get(2..3) == Some(":");
    (!path.is_empty() && !path.starts_with("//")).then(|| path[usize::from(has_drive)..].into())
}

fn percent_decoded(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece.bytes().skip(2))),
            None => bytes.extend("%".bytes().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
