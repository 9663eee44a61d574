//! The first-order prover E, which is not a part of this project.

use std::io::{self, Write};
use std::process::{Command, Stdio};

/// Whether E can be run. If not, the test says that it is skipped.
pub fn is_installed() -> bool {
    let is_installed = Command::new("eprover").arg("--version").output().is_ok();
    if !is_installed {
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        // The harness would hide what `eprintln!` says in a test that passes.
        let notice = format!("skipped {test}: eprover is not installed\n");
        io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    is_installed
}

/// Whether E finds a proof, or a contradiction, within a fixed number of steps.
pub fn proves(problem: &str) -> bool {
    let mut prover = Command::new("eprover")
        .args(["--auto", "--silent", "--tstp-format"])
        .args(["--generated-limit=3000", "--processed-clauses-limit=1000"])
        // One step can take minutes, and this ends such a run without a proof.
        .arg("--cpu-limit=30")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    prover.stdin.take().unwrap().write_all(problem.as_bytes()).unwrap();
    let output = String::from_utf8(prover.wait_with_output().unwrap().stdout).unwrap();
    match output.split("SZS status ").nth(1).and_then(|rest| rest.split_whitespace().next()) {
        Some("Theorem" | "ContradictoryAxioms" | "Unsatisfiable") => true,
        Some("CounterSatisfiable" | "Satisfiable" | "ResourceOut" | "GaveUp") => false,
        _ => panic!("E gave no status:\n{output}\n{problem}"),
    }
}
