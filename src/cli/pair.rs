//! The flags that say what makes up each of two documents.

use std::path::Path;

use clap::Args;

use super::CliError;
use crate::rdf::{ReadOptions, Renaming, at_revision_of};
use crate::shapes::Document;

#[derive(Args, Debug)]
pub(super) struct Additions {
    /// More shapes for both documents, such as the base of an overlay
    #[arg(long, value_name = "PATH")]
    with: Vec<String>,
    /// More shapes for the first document
    #[arg(long, value_name = "PATH")]
    with_old: Vec<String>,
    /// More shapes for the second document
    #[arg(long, value_name = "PATH")]
    with_new: Vec<String>,
}

#[derive(Args, Debug, Default)]
pub(super) struct RenameFlags {
    /// Read this IRI or namespace of the first document as that one
    #[arg(long, value_name = "OLD=NEW", value_parser = two_names)]
    rename: Vec<[String; 2]>,
}

impl Additions {
    /// What each document is read from, the main name first.
    pub(super) fn specs(
        &self,
        [a, b]: [&str; 2],
        options: &ReadOptions,
    ) -> Result<[Vec<String>; 2], CliError> {
        let side = |main: String, own: &[String]| -> Result<_, CliError> {
            let more = self.with.iter().chain(own).map(|file| at_revision_of(&main, file));
            let more: Vec<_> = more.collect::<Result<_, _>>()?;
            Ok([Some(main)].into_iter().chain(more).flatten().collect())
        };
        let is_provided = [a, b].iter().any(|name| options.provided.contains_key(*name));
        let a = if is_provided { a.into() } else { at_bare_revision(a, b) };
        Ok([side(a, &self.with_old)?, side(b.into(), &self.with_new)?])
    }

    /// For a command that was given one document only.
    pub(super) fn refuse(&self) -> Result<(), CliError> {
        match [&self.with, &self.with_old, &self.with_new].iter().all(|it| it.is_empty()) {
            true => Ok(()),
            false => Err(CliError::Usage("--with and its like need two documents".into())),
        }
    }
}

impl RenameFlags {
    /// For a command that was given one document only.
    pub(super) fn refuse(&self) -> Result<(), CliError> {
        let refusal = || CliError::Usage("--rename needs two documents".into());
        self.rename.is_empty().then_some(()).ok_or_else(refusal)
    }

    /// Each name may have a prefix of its own document.
    pub(super) fn resolve(&self, [a, b]: &[Document; 2]) -> Result<Renaming, CliError> {
        let resolve = |name: &str, own: &Document, other: &Document| {
            let bare = name.strip_prefix('<').and_then(|it| it.strip_suffix('>'));
            let expanded = || own.prefixes.expand(name).or_else(|| other.prefixes.expand(name));
            match (bare, name.split_once(':')) {
                (None, Some((_, rest)))
                    if !rest.starts_with("//")
                        && let Some(iri) = expanded() =>
                {
                    Ok(iri.into_string())
                }
                (_, Some(_)) => Ok(bare.unwrap_or(name).to_owned()),
                (_, None) => Err(CliError::Usage(format!(
                    "--rename: {name} is neither an IRI nor a prefixed name"
                ))),
            }
        };
        let pair = |[from, to]: &[String; 2]| Ok((resolve(from, a, b)?, resolve(to, b, a)?));
        self.rename.iter().map(pair).collect::<Result<_, _>>().map(Renaming)
    }
}

/// An IRI can hold an equals sign too, so the one before a scheme or a prefix counts.
fn two_names(text: &str) -> Result<[String; 2], &'static str> {
    let starts_name = |rest: &str| {
        let scheme = rest.trim_start_matches('<').split_once(':').map(|it| it.0);
        scheme.is_some_and(|it| it.chars().all(|c| c.is_alphanumeric() || "+-._".contains(c)))
    };
    let at =
        text.match_indices('=').map(|it| it.0).find(|&at| at > 0 && starts_name(&text[at + 1..]));
    at.map(|at| [text[..at].into(), text[at + 1..].into()])
        .ok_or("expected OLD=NEW, each an IRI, a namespace or a prefixed name")
}

/// If `a` is no file but a revision, it means what `b` names as it was there.
fn at_bare_revision(a: &str, b: &str) -> String {
    if a == "-" || b == "-" || a.contains(':') || Path::new(a).exists() {
        return a.into();
    }
    let path = b.split_once(':').filter(|_| !Path::new(b).exists()).map(|(_, path)| path);
    match at_revision_of(&format!("{a}:"), b) {
        Ok(Some(then)) if then != b => then,
        Ok(_) => format!("{a}:{}", path.map_or_else(|| format!("./{b}"), String::from)),
        Err(_) => a.into(),
    }
}
