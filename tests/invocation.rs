//! An `Invocation` gives what the command prints.

use std::process::Command;

use shapeproof::{Cancellation, Error, Invocation};

const V1: &str = "docs/examples/v1.ttl";
const V2: &str = "docs/examples/v2.ttl";
const DATA: &str = "docs/examples/data.ttl";

const QUESTIONS: &[&[&str]] = &[
    &["diff", V1, V2, "--data", DATA],
    &["diff", V1, V2, "--timeout=0"],
    &["check", V2, "--notes"],
    &["example", V2],
    &["example", V2, "--invalid"],
    &["implies", V1, V2, "--all"],
    &["equiv", V1, V1],
    &["sat", V2, "--shape", "ex:PersonShape"],
    &["validate", "--shapes", V2, DATA],
    &["validate", "--shapes", V2, DATA, "--timeout=0"],
    &["translate", V1, "--to", "equations"],
];

/// The exit code and standard output.
fn command(arguments: &[&str], format: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_shapeproof"));
    let output = command.args(arguments).args(["--quiet", "--format", format]).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

fn read(file: &str) -> String {
    std::fs::read_to_string(file).unwrap()
}

#[test]
fn reports_are_those_of_the_command() {
    for &arguments in QUESTIONS {
        let reports = Invocation::new(arguments).run().unwrap();
        let code = reports.holds().map_or(3, |holds| i32::from(!holds));
        assert_eq!(command(arguments, "text"), (code, reports.text().into()), "{arguments:?}");
        assert_eq!(command(arguments, "json"), (code, reports.json().into()), "{arguments:?}");
        let page = reports.html().map_or((2, String::new()), |html| (code, html.into()));
        assert_eq!(command(arguments, "html"), page, "{arguments:?}");
    }
}

#[test]
fn a_text_stands_for_a_file_and_is_never_taken_for_a_revision() {
    let from_memory = Invocation::new(["diff", "HEAD", "new.ttl"]);
    let reports = from_memory.text("HEAD", &read(V1)).text("new.ttl", &read(V2)).run().unwrap();
    let (_, of_files) = command(&["diff", V1, V2], "json");
    assert_eq!(reports.json(), of_files.replace(V1, "HEAD").replace(V2, "new.ttl"));
}

#[test]
fn a_union_merges_its_parts() {
    let nobody = "PREFIX sh: <http://www.w3.org/ns/shacl#> <N> sh:targetNode 1 ; sh:in () .";
    let sat = |parts: &[&str]| {
        Invocation::new(["sat", V1]).text("nobody", nobody).union(V1, parts.iter().copied()).run()
    };
    assert_eq!(sat(&[V1]).unwrap().holds(), Some(true));
    assert_eq!(sat(&[V1, "nobody"]).unwrap().holds(), Some(false));
    assert!(sat(&[]).unwrap_err().to_string().contains("no parts"));
}

#[test]
fn each_run_writes_its_own_file() {
    let directory = tempfile::tempdir().unwrap();
    for name in ["first.json", "second.json"] {
        let file = directory.path().join(name).display().to_string();
        let reports = Invocation::new(["check", V1, "--format=json", "-o", &file]).run().unwrap();
        assert_eq!((reports.text(), reports.json()), ("", &*read(&file)));
    }
}

#[test]
fn a_cancelled_run_is_unknown_and_writes_no_file() {
    let directory = tempfile::tempdir().unwrap();
    let file = directory.path().join("report.txt");
    let cancellation = Cancellation::new();
    cancellation.cancel();
    for arguments in [&["diff", V1, V2][..], &["validate", "--shapes", V2, DATA]] {
        let arguments = [arguments, &["--output", file.to_str().unwrap()]].concat();
        let reports = Invocation::new(arguments).cancellation(&cancellation).run().unwrap();
        assert_eq!(reports.holds(), None);
        assert!(reports.json().contains("cancelled"), "{}", reports.json());
        assert!(!file.exists());
    }
}

#[test]
fn mistakes_are_errors_and_leave_the_process_running() {
    for arguments in [&["diff", V1][..], &["sat", V1, "--colour"], &["--help"], &["man"], &[]] {
        let outcome = Invocation::new(arguments).run();
        assert!(matches!(outcome, Err(Error::Usage(_))), "{arguments:?}: {outcome:?}");
    }
    let error = Invocation::new(["sat", "a.ttl"]).text("a.ttl", "\n<a> <b> .").run().unwrap_err();
    assert_eq!(error.location().map(ToString::to_string).as_deref(), Some("a.ttl:2:9"));
}
