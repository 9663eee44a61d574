//! Settings and baselines of earlier releases open whole, and mean what they meant.
//!
//! In each folder of `released/`, the binary of that version read the settings and wrote the
//! baseline. Nothing there is ever written again.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::sandbox::{Sandbox, files_in};

const COMMANDS: [(&str, &str); 2] = [("diff", "old.ttl new.ttl"), ("check", "faulty.ttl")];

fn first_release() -> Sandbox {
    files_in("corpus/released/0.1.0").iter().fold(Sandbox::new(), |sandbox, file| {
        sandbox.file(file.file_name().unwrap().to_str().unwrap(), fs::read(file).unwrap())
    })
}

fn baseline(sandbox: &Sandbox) -> Value {
    serde_json::from_str(&sandbox.read("baseline.json").unwrap()).unwrap()
}

fn keys<'v>(entries: impl IntoIterator<Item = &'v Value>) -> BTreeSet<&'v str> {
    entries.into_iter().map(|entry| entry["key"].as_str().unwrap()).collect()
}

#[test]
fn each_entry_of_the_baseline_still_accepts_something() {
    let sandbox = first_release();
    let baseline = baseline(&sandbox);
    for (command, documents) in COMMANDS {
        let ended = sandbox.run(&format!("{command} {documents}"));
        let report = ended.json();
        let lists = report.as_object().unwrap().values().filter_map(Value::as_array);
        let accepted = keys(lists.flatten().filter(|entry| entry["accepted"] == true));
        let entries = baseline[command].as_array().unwrap().iter();
        let lost: Vec<_> = entries.filter(|entry| !keys([*entry]).is_subset(&accepted)).collect();
        assert!(lost.is_empty() && !accepted.is_empty(), "{lost:#?}");
    }
}

#[test]
fn writing_the_baseline_again_changes_no_entry() {
    let sandbox = first_release();
    let stored = baseline(&sandbox);
    for (command, documents) in COMMANDS {
        let ended = sandbox.run(&format!("{command} {documents} --write-baseline baseline.json"));
        let [before, after] = [&stored, &baseline(&sandbox)].map(|file| {
            file[command].as_array().unwrap().iter().map(Value::to_string).collect::<BTreeSet<_>>()
        });
        assert!(ended.code == 0 && before.is_subset(&after), "{ended:?}");
    }
}

#[test]
fn the_settings_do_what_their_flags_do() {
    let common = "--no-config --severity warning --ontology ontology.ttl --subclasses-in-shapes \
        --base http://example.org/base/ --import http://example.org/imported=imported.ttl \
        --max-nodes 5";
    let rules = "--rule undefined-shape=error --rule redundant-constraint=warning";
    let sandbox = first_release();
    for (command, flags) in [
        ("diff old.ttl new.ttl", "--format json --baseline baseline.json"),
        ("check faulty.ttl", &format!("--format json --baseline baseline.json --notes {rules}")),
        ("implies old.ttl new.ttl", "--format turtle"),
        ("equiv old.ttl new.ttl", "--format html"),
        ("sat old.ttl", "--format dot"),
        ("example old.ttl", "--format svg"),
        ("validate --shapes new.ttl data.ttl", "--format json --assignment"),
        ("translate old.ttl --to equations", "--format json"),
    ] {
        let ended = sandbox.run(command);
        assert!(ended.code < 2, "{command}: {ended:?}");
        assert_eq!(ended, sandbox.run(&format!("{command} {common} {flags}")), "{command}");
    }
}
