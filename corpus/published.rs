//! `diff` on the published schemas in `$SHAPEPROOF_DATA/real`, which are not part of the project.

use std::fs;
use std::path::Path;

use rayon::prelude::*;
use regex::Regex;
use serde_json::Value;

use crate::outside::outside_data;
use crate::sandbox::{Sandbox, run_in};

const PLANTED_EDITS: usize = 200;

/// Schemas that are one Turtle file.
const HOSTS: [&str; 9] = [
    "brick/1.4.3/Brick.ttl",
    "dcat-ap/2.0.1/dcat-ap_2.0.1_shacl_shapes.ttl",
    "dcat-ap/3.0.0-generated/dcat-ap-SHACL.ttl",
    "reproschema/1.0.0-rc4/reproschema-shacl.ttl",
    "shacl-shacl/2017-04-30/shacl-shacl.ttl",
    "shawell/carwheel-recursive/carwheel_constraints.ttl",
    "shawell/movies-4/4.ttl",
    "soso/1.2.3/soso_common_v1.2.3.ttl",
    "vocpub/5.6/validator.ttl",
];

/// What to look for in a line, and what to put there.
const EDITS: [(&str, &str); 14] = [
    (r"(:minCount\s+)1\b", "${1}2"),
    (r"(:maxCount\s+)1\b", "${1}2"),
    (r"(:maxCount\s+)1\b", "${1}0"),
    (r"(:qualifiedMinCount\s+)1\b", "${1}2"),
    (r"(:datatype\s+)\w+:\w+", "${1}<http://www.w3.org/2001/XMLSchema#gDay>"),
    (r"(:(?:class|targetClass|hasValue)\s+)\w*:\w+", "${1}<urn:planted>"),
    (r"(:path\s+)\w*:\w+", "${1}<urn:planted>"),
    (r"(\w+):nodeKind\s+\w+:\w+", "$1:nodeKind $1:BlankNode"),
    (r"\w+:(?:minCount|maxCount|datatype|class|nodeKind|node)\s+[\w:]+\s*;", ""),
    (r"(\w+):path\s", "$1:minLength 3 ; $1:path "),
    (r"(\w+):path\s", "$1:deactivated true ; $1:path "),
    (r"(\w+):path\s", "$1:order 7 ; $1:path "),
    (r"(:in\s*\()", "$1 <urn:planted> "),
    (r#"(:pattern\s+")\^"#, "${1}^x"),
];

/// The changes, once they are seen to agree with `equiv` in both directions.
fn agreed_changes(directory: &Path, old: &str, new: &str) -> Result<Vec<Value>, String> {
    let run = |command| {
        run_in(directory, &format!("{command} {old} {new} --format json --timeout none")).json()
    };
    let (changes, equiv) = (run("diff")["changes"].as_array().unwrap().clone(), run("equiv"));
    let is_undecided = changes.iter().any(|change| change["kind"] == "unknown");
    for (direction, relaxes) in [("forward", false), ("backward", true)] {
        let is_shown =
            |c: &Value| c["counterexample"].is_string() && (c["kind"] == "relaxing") == relaxes;
        let agrees = match (equiv[direction]["verdict"].as_str(), changes.iter().any(is_shown)) {
            (Some("implied"), is_shown) => {
                !(is_shown || is_undecided && equiv["verdict"] == "equivalent")
            }
            (Some("not-implied"), is_shown) => is_shown,
            (_, is_shown) => is_shown || is_undecided,
        };
        if !agrees {
            return Err(format!("{old} to {new}: {direction} is {}", equiv[direction]["verdict"]));
        }
    }
    Ok(changes)
}

#[test]
fn diff_agrees_with_implies_and_is_rarely_unknown() {
    let Some(real) = outside_data("real") else { return };
    let pairs = fs::read_to_string(real.join("pairs.tsv")).unwrap();
    let mut changes = Vec::new();
    for row in pairs.lines().skip(1) {
        let [_, old, new] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        changes.extend(agreed_changes(&real, old, new).unwrap());
    }
    let unknown = changes.iter().filter(|change| change["kind"] == "unknown").count();
    eprintln!("{unknown} of {} changes are unknown", changes.len());
    assert!(!changes.is_empty() && unknown * 100 <= changes.len());
}

#[test]
fn a_planted_edit_is_reported_at_its_line_and_nothing_else_is() {
    let Some(real) = outside_data("real") else { return };
    let hosts = HOSTS.map(|host| fs::read_to_string(real.join(host)).unwrap());
    let edits = EDITS.map(|(pattern, replacement)| (Regex::new(pattern).unwrap(), replacement));
    let mut random = fastrand::Rng::with_seed(5);
    let mut planted = Vec::new();
    while planted.len() < PLANTED_EDITS {
        let (host, (pattern, replacement)) =
            (random.usize(..hosts.len()), &edits[random.usize(..edits.len())]);
        let lines =
            hosts[host].lines().zip(1..).filter(|(line, _)| !line.trim_start().starts_with('#'));
        let fitting: Vec<(&str, usize)> =
            lines.filter(|(line, _)| pattern.is_match(line)).collect();
        let edit = random
            .choice(fitting)
            .map(|(line, at)| (host, at, pattern.replace(line, *replacement)));
        planted.extend(edit.filter(|edit| !planted.contains(edit)));
    }

    let outcomes = planted.par_iter().map(|(host, number, edited)| {
        let mut lines: Vec<_> = hosts[*host].lines().collect();
        lines[number - 1] = edited;
        let sandbox = Sandbox::new();
        for (version, text) in [("old", &hosts[*host]), ("new", &lines.join("\n"))] {
            fs::create_dir(sandbox.path().join(version)).unwrap();
            fs::write(sandbox.path().join(version).join("shapes.ttl"), text).unwrap();
        }
        let name = format!("{}:{number}: {}", HOSTS[*host], edited.trim());
        let changes =
            agreed_changes(sandbox.path(), "old", "new").map_err(|why| format!("{name}: {why}"))?;
        let is_there = |change: &&Value| {
            change["locations"].as_array().unwrap().iter().any(|at| at["line"] == *number)
        };
        match changes.iter().find(|change| !is_there(change)) {
            Some(stray) => Err(format!("{name}: {} at {}", stray["message"], stray["locations"])),
            None => Ok(!changes.is_empty()),
        }
    });
    let outcomes: Vec<_> = outcomes.collect();
    let faults: Vec<_> = outcomes.iter().filter_map(|outcome| outcome.clone().err()).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    let meaningful = outcomes.iter().filter(|outcome| **outcome == Ok(true)).count();
    eprintln!("{meaningful} of {PLANTED_EDITS} edits change the meaning");
    assert!(meaningful > PLANTED_EDITS / 2);
}

#[test]
fn an_ill_formed_constraint_of_dcat_ap_leaves_an_implication_open_unless_it_is_ignored() {
    let Some(real) = outside_data("real") else { return };
    let run = |flags| run_in(&real, &format!("implies dcat-ap/2.0.1 dcat-ap/2.0.0 {flags}"));
    let (open, answered) = (run(""), run("--left-out ignore"));
    assert!(open.code == 3 && open.stdout.contains("Left out: 1 constraint"), "{open:?}");
    assert!(answered.code == 0 && answered.stdout.contains("Ignored"), "{answered:?}");
}
