//! The cases in `cases/`, whose expected answers are model-labelled.
//!
//! A case is a description, then commands with their exit codes, then the files that they read:
//!
//! ```text
//! $ implies a.ttl b.ttl => 1
//! --- a.ttl
//! ex:S sh:targetClass ex:C .
//! ```
//!
//! The exit code follows from the semantics, and no snapshot can change it. The snapshot holds the
//! wording and the graph.

use std::fs;
use std::path::Path;

use rayon::prelude::*;

use crate::sandbox::{Sandbox, files_in};

struct Case {
    name: String,
    commands: Vec<(String, i32)>,
    sandbox: Sandbox,
}

impl Case {
    fn read(path: &Path) -> Self {
        let text = fs::read_to_string(path).unwrap();
        let mut sections = text.split("\n--- ");
        let command = |line: &str| {
            let (arguments, code) = line.strip_prefix("$ ")?.rsplit_once(" => ").unwrap();
            Some((arguments.to_owned(), code.parse().unwrap()))
        };
        let commands: Vec<_> = sections.next().unwrap().lines().filter_map(command).collect();
        assert!(!commands.is_empty(), "{path:?} has no command");
        let files = sections.map(|section| section.split_once('\n').unwrap());
        let sandbox =
            files.fold(Sandbox::new(), |sandbox, (name, text)| sandbox.turtle(name, text));
        Self { name: path.file_stem().unwrap().to_string_lossy().into(), commands, sandbox }
    }

    fn transcript(&self) -> String {
        let run = |(arguments, _): &(String, i32)| {
            let ended = self.sandbox.run(arguments);
            format!("$ shapeproof {arguments}\n{}{}", ended.stderr, ended.stdout)
        };
        self.commands.iter().map(run).collect::<Vec<_>>().join("\n")
    }
}

fn cases() -> Vec<Case> {
    files_in("corpus/cases").iter().map(|path| Case::read(path)).collect()
}

/// Fails with every command for which `fault` has something to say.
fn assert_no_command(fault: impl Fn(&Sandbox, &str, i32) -> Option<String> + Sync) {
    let faults_of = |case: &Case| -> Vec<String> {
        let of = |(arguments, code): &(String, i32)| {
            Some(format!("{}: {arguments}: {}", case.name, fault(&case.sandbox, arguments, *code)?))
        };
        case.commands.iter().filter_map(of).collect()
    };
    let faults: Vec<_> = cases().par_iter().flat_map_iter(faults_of).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn assert_exit_codes(flags: &str) {
    assert_no_command(|sandbox, arguments, expected| {
        let ended = sandbox.run(&format!("{arguments} {flags}"));
        (ended.code != expected).then(|| format!("expected {expected}, and got {ended:?}"))
    });
}

#[test]
fn each_command_has_its_exit_code() {
    assert_exit_codes("");
}

#[test]
fn each_command_has_its_exit_code_without_shortcuts() {
    assert_exit_codes("--no-shortcuts");
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    assert_no_command(|sandbox, arguments, _| {
        let [one, many] = [1, 4].map(|n| sandbox.run(&format!("{arguments} --threads {n}")));
        (one != many).then(|| format!("{one:?} and {many:?}"))
    });
}

/// A counterexample survives being written as Turtle and read again.
#[test]
fn written_counterexamples_tell_the_documents_apart() {
    assert_no_command(|sandbox, arguments, code| {
        let words: Vec<_> = arguments.split_whitespace().collect();
        let (["implies", a, b, flags @ ..], 1) = (words.as_slice(), code) else { return None };
        if flags.iter().any(|flag| ["--shape", "--infinite", "--format"].contains(flag)) {
            return None;
        }
        let flags = flags.join(" ");
        sandbox.run(&format!("{arguments} --output graph.ttl"));
        // A graph that needs something left out to allow it says so.
        let is_conditional = sandbox.read("graph.ttl").is_some_and(|it| it.contains("only if"));
        let flags = if is_conditional { flags + " --left-out ignore" } else { flags };
        let validate =
            |shapes| sandbox.run(&format!("validate --shapes {shapes} graph.ttl {flags}"));
        let codes = [a, b].map(|shapes| validate(shapes).code);
        (codes != [0, 1]).then(|| format!("{codes:?} for {:?}", sandbox.read("graph.ttl")))
    });
}

#[test]
fn the_output_is_that_of_the_snapshots() {
    let transcripts: Vec<_> =
        cases().into_par_iter().map(|case| (case.transcript(), case.name)).collect();
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        for (transcript, name) in transcripts {
            insta::assert_snapshot!(name, transcript);
        }
    });
}
