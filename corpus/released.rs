//! Settings, baselines and certificates of each release open whole, and mean what they meant.
//!
//! In each folder of `released/`, the binary of that version read the settings, and wrote the
//! baseline and the certificates. Nothing there is ever written again.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::sandbox::{Sandbox, files_in};

/// The release, the command and the documents of each list in a baseline.
const LISTS: [(&str, &str, &str); 5] = [
    ("0.1.0", "diff", "old.ttl new.ttl"),
    ("0.1.0", "check", "faulty.ttl"),
    ("0.2.0", "diff", "old.ttl new.ttl"),
    ("0.2.0", "check", "faulty.ttl"),
    ("0.2.0", "preserves", "rules.ttl"),
];

fn files_of(release: &str) -> Sandbox {
    files_in(&format!("corpus/released/{release}")).iter().fold(Sandbox::new(), |sandbox, file| {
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
    for (release, command, documents) in LISTS {
        let sandbox = files_of(release);
        let (baseline, ended) =
            (baseline(&sandbox), sandbox.run(&format!("{command} {documents}")));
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
    for (release, command, documents) in LISTS {
        let sandbox = files_of(release);
        let stored = baseline(&sandbox);
        let ended = sandbox.run(&format!("{command} {documents} --write-baseline baseline.json"));
        let [before, after] = [&stored, &baseline(&sandbox)].map(|file| {
            file[command].as_array().unwrap().iter().map(Value::to_string).collect::<BTreeSet<_>>()
        });
        assert!(ended.code == 0 && before.is_subset(&after), "{ended:?}");
    }
}

/// Each command gives with the release's settings what it gives with the flags instead.
fn assert_settings_are(release: &str, common: &str, commands: &[(&str, &str)]) {
    let sandbox = files_of(release);
    for (command, flags) in commands {
        let ended = sandbox.run(command);
        assert!(ended.code < 2, "{command}: {ended:?}");
        assert_eq!(ended, sandbox.run(&format!("{command} {common} {flags}")), "{command}");
    }
}

#[test]
fn the_settings_of_0_1_0_do_what_their_flags_do() {
    let common = "--no-config --severity warning --ontology ontology.ttl --subclasses-in-shapes \
        --base http://example.org/base/ --import http://example.org/imported=imported.ttl \
        --max-nodes 5";
    let rules = "--rule undefined-shape=error --rule redundant-constraint=warning";
    let commands = [
        ("diff old.ttl new.ttl", "--format json --baseline baseline.json"),
        ("check faulty.ttl", &format!("--format json --baseline baseline.json --notes {rules}")),
        ("implies old.ttl new.ttl", "--format turtle"),
        ("equiv old.ttl new.ttl", "--format html"),
        ("sat old.ttl", "--format dot"),
        ("example old.ttl", "--format svg"),
        ("validate --shapes new.ttl data.ttl", "--format json --assignment"),
        ("translate old.ttl --to equations", "--format json"),
    ];
    assert_settings_are("0.1.0", common, &commands);
}

#[test]
fn the_settings_of_0_2_0_do_what_their_flags_do() {
    let rules = "misspelt-term misused-term undeclared-term misleading-union overruled-constraint \
        unused-message unused-severity unused-shape subclass-of-shape";
    let rules: String = rules.split(' ').map(|it| format!(" --rule {it}=error")).collect();
    let accepting = "--format json --baseline baseline.json";
    let comparing =
        "--all-shapes --data data.ttl --with base.ttl --rename ex:title=ex:name --no-check";
    let commands: [(_, &str); _] = [
        ("diff old.ttl new.ttl", &format!("{accepting} {comparing}")),
        ("check faulty.ttl", &format!("{accepting} --ontology ontology.ttl{rules}")),
        ("implies old.ttl new.ttl", "--all --verbose --with-old base.ttl --with-new base.ttl"),
        ("preserves rules.ttl", &format!("{accepting} --fixed-classes --one-pass")),
        (
            "validate --shapes rules.ttl data.ttl",
            "--format sarif --background ontology.ttl --rules --one-pass --max-inferred 100",
        ),
        ("verify sat.proof impossible.ttl", "--format json"),
    ];
    assert_settings_are("0.2.0", "--no-config --left-out ignore", &commands);
}

#[test]
fn each_certificate_is_still_accepted() {
    let sandbox = files_of("0.2.0");
    for (question, documents) in [
        ("implies", "strict.ttl loose.ttl"),
        ("diff", "strict.ttl loose.ttl"),
        ("equiv", "base.ttl twin.ttl --shape ex:Named"),
        ("sat", "impossible.ttl"),
    ] {
        let ended =
            sandbox.run(&format!("verify {question}.proof {documents} --question {question}"));
        assert_eq!(ended.code, 0, "{ended:?}");
    }
}
