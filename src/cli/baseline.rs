//! The file that accepts known findings and intended changes.
//!
//! It is JSON: a `version`, and a list each for `check`, `diff` and `preserves`. Only the `key` of an entry
//! counts. The other fields are for those who review it.

use std::path::Path;

use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

use super::CliError;
use super::output::to_file;
use crate::analysis::Subject;
use crate::report::json::render;
use crate::report::listing::Standing;

const VERSION: u64 = 1;

/// The list of one command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    Check,
    Diff,
    Preserves,
}

impl Section {
    fn name(self) -> &'static str {
        match self {
            Self::Check => "check",
            Self::Diff => "diff",
            Self::Preserves => "preserves",
        }
    }
}

/// Something that a baseline can accept.
pub(super) struct Item<'a> {
    pub(super) key: &'a str,
    pub(super) rule: &'static str,
    pub(super) subject: &'a Subject,
    pub(super) message: &'a str,
    /// Its standing without a baseline.
    pub(super) standing: Standing,
    /// Whether it is there only because a limit was reached, which no baseline excuses.
    pub(super) is_cut_short: bool,
}

#[derive(Debug)]
pub(super) struct Baseline(Map<String, Value>);

impl Default for Baseline {
    fn default() -> Self {
        Self([("version".into(), VERSION.into())].into_iter().collect())
    }
}

impl Baseline {
    pub(super) fn read(file: &Path) -> Result<Self, CliError> {
        let fault = |what: String| CliError::Usage(format!("{}: {what}", file.display()));
        let text = std::fs::read_to_string(file)
            .map_err(|cause| fault(format!("cannot read the baseline: {cause}")))?;
        let fields: Map<_, _> = serde_json::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|cause| fault(format!("this is not a baseline: {cause}")))?;
        match fields.get("version").and_then(Value::as_u64) {
            Some(VERSION) => {}
            Some(other) => {
                return Err(fault(format!(
                    "this baseline has version {other}, and only {VERSION} can be read"
                )));
            }
            None => return Err(fault("this is not a baseline: it has no version".into())),
        }
        let is_list = |list: &Value| {
            list.as_array().is_some_and(|all| all.iter().all(|e| e["key"].is_string()))
        };
        let sections = [Section::Check, Section::Diff, Section::Preserves].map(Section::name);
        let is_known = |(name, value): &(&String, &Value)| {
            *name == "version" || sections.contains(&name.as_str()) && is_list(value)
        };
        match fields.iter().find(|field| !is_known(field)) {
            Some((name, _)) => Err(fault(format!(
                "`{name}` is not a list of entries for check or diff, each with a key"
            ))),
            None => Ok(Self(fields)),
        }
    }

    pub(super) fn write(&self, file: &Path) -> Result<(), CliError> {
        to_file(file, |out| out.write_all(render(&Value::Object(self.0.clone())).as_bytes()))
    }

    /// Makes these the section's entries. One that stays keeps whatever the user has added to it.
    pub(super) fn replace(&mut self, section: Section, items: &[Item<'_>]) {
        let known: FxHashMap<_, _> =
            self.entries(section).map(|entry| (entry["key"].as_str(), entry)).collect();
        // A harmless change needs no excuse, and belongs in the release notes.
        let is_listed = |item: &&Item<'_>| {
            !item.is_cut_short && (section == Section::Check || item.standing != Standing::Passing)
        };
        let mut listed: Vec<_> = items.iter().filter(is_listed).collect();
        listed.sort_by_key(|item| (&item.subject.name, item.rule, item.key));
        let entry = |Item { key, rule, subject, message, .. }: &Item<'_>| {
            let fresh =
                || json!({ "key": key, "rule": rule, "shape": subject.name, "message": message });
            known.get(&Some(*key)).map_or_else(fresh, |&entry| entry.clone())
        };
        let entries = listed.into_iter().map(entry).collect();
        self.0.insert(section.name().into(), entries);
    }

    /// Each item's standing, and how many entries accepted nothing. An entry accepts one item.
    pub(super) fn apply(&self, section: Section, items: &[Item<'_>]) -> (Vec<Standing>, usize) {
        let mut unused: FxHashMap<&str, usize> = FxHashMap::default();
        for key in self.entries(section).filter_map(|entry| entry["key"].as_str()) {
            *unused.entry(key).or_default() += 1;
        }
        let standing = |item: &Item<'_>| match unused.get_mut(item.key) {
            Some(left @ 1..) if !item.is_cut_short => {
                *left -= 1;
                Standing::Accepted
            }
            _ => item.standing,
        };
        let standings = items.iter().map(standing).collect();
        (standings, unused.values().sum())
    }

    fn entries(&self, section: Section) -> impl Iterator<Item = &Value> {
        self.0.get(section.name()).and_then(Value::as_array).into_iter().flatten()
    }
}
