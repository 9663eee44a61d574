//! The script of the GitHub Action, run as a runner would: in a shallow clone, on its environment.
#![cfg(unix)]

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

const OLD: &str = include_str!("../docs/examples/v1.ttl");
const STRICTER: &str = include_str!("../docs/examples/v2.ttl");
const UNSATISFIABLE: &str = "@prefix sh: <http://www.w3.org/ns/shacl#> .
    <urn:s> sh:targetNode 1 ; sh:nodeKind sh:IRI .";
/// A name that a careless script would split, expand, or take for an option.
const AWKWARD: &str = "-my shapes $(touch ran) *.ttl";

struct Job(TempDir);

struct Step {
    code: i32,
    log: String,
    summary: String,
    outputs: String,
}

fn git(folder: &Path, arguments: &[&str]) {
    let identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"];
    let mut command = Command::new("git");
    command.current_dir(folder).env_clear().envs(std::env::vars_os().filter(|it| it.0 == "PATH"));
    let output = command.args(identity).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

impl Job {
    /// A checkout of these files, whose remote has the tag `base` with older ones. In both, `link`
    /// is a symbolic link to `folder`.
    fn new(base: &[(&str, &str)], head: &[(&str, &str)]) -> Self {
        let root = TempDir::new().unwrap();
        let origin = root.path().join("origin");
        git(root.path(), &["init", "origin"]);
        fs::create_dir(origin.join("folder")).unwrap();
        std::os::unix::fs::symlink("folder", origin.join("link")).unwrap();
        for (files, tag) in [(base, "base"), (head, "head")] {
            files.iter().for_each(|(name, text)| fs::write(origin.join(name), text).unwrap());
            git(&origin, &["add", "--all"]);
            git(&origin, &["commit", "--allow-empty", "--message", tag]);
            git(&origin, &["tag", tag]);
        }
        let url = format!("file://{}", origin.display());
        git(root.path(), &["clone", "--depth=1", "--no-tags", &url, "checkout"]);
        Self(root)
    }

    fn run(&self, inputs: &[(&str, &str)]) -> Step {
        let temp = TempDir::new_in(self.0.path()).unwrap();
        let [summary, outputs] = ["summary", "outputs"].map(|name| temp.path().join(name));
        let output = Command::new("bash")
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/packaging/action.sh"))
            .current_dir(self.0.path().join("checkout"))
            .env_clear()
            .envs(std::env::vars_os().filter(|it| it.0 == "PATH"))
            .env("RUNNER_TEMP", temp.path())
            .envs([("GITHUB_STEP_SUMMARY", &summary), ("GITHUB_OUTPUT", &outputs)])
            .envs([("BINARY", env!("CARGO_BIN_EXE_shapeproof")), ("BASE", "base")])
            .envs([("DIFF", "true"), ("CHECK", "true"), ("ALLOW_UNKNOWN", "false")])
            .envs([("SHAPES", "a.ttl")])
            .envs(inputs.iter().copied())
            .output()
            .unwrap();
        let [summary, outputs] = [summary, outputs].map(|file| fs::read_to_string(file).unwrap());
        let log = String::from_utf8(output.stdout).unwrap();
        Step { code: output.status.code().unwrap(), log, summary, outputs }
    }
}

#[test]
fn a_break_against_the_fetched_base_fails_the_step_at_its_line() {
    let job = Job::new(&[("a.ttl", OLD)], &[("a.ttl", STRICTER)]);
    let step = job.run(&[]);
    assert_eq!(step.code, 1, "{}", step.log);
    assert!(step.log.contains("::error file=a.ttl,line=10,"), "{}", step.log);
    assert!(step.summary.contains("ex:email") && step.outputs.starts_with("exit-code=1\n"));
    assert_eq!(job.run(&[("DIFF_ARGUMENTS", "--fail-on\r\n  never\n")]).code, 0);
    assert_eq!(job.run(&[("DIFF", "false")]).code, 0);
}

#[test]
fn a_document_is_compared_however_its_path_is_written() {
    let job = Job::new(&[("folder/a.ttl", OLD)], &[("folder/a.ttl", STRICTER)]);
    let checkout = job.0.path().join("checkout").canonicalize().unwrap().display().to_string();
    for path in ["./folder/", ".", "link/a.ttl", &checkout, &format!("{checkout}/folder")] {
        let step = job.run(&[("SHAPES", path), ("CHECK", "false")]);
        assert_eq!(step.code, 1, "{path}: {}", step.log);
    }
}

#[test]
fn a_new_document_is_only_checked() {
    let job = Job::new(&[("a.ttl", OLD)], &[("b.ttl", UNSATISFIABLE)]);
    let step = job.run(&[("SHAPES", "b.ttl\n\na.ttl\n")]);
    assert_eq!(step.code, 1, "{}", step.log);
    assert!(step.log.contains("b.ttl is not in the base") && step.log.contains("file=b.ttl"));
    assert_eq!(job.run(&[("SHAPES", "b.ttl"), ("CHECK", "false")]).code, 0);
}

#[test]
fn a_document_that_git_does_not_track_gets_a_warning() {
    let job = Job::new(&[], &[]);
    fs::write(job.0.path().join("checkout/a.ttl"), OLD).unwrap();
    let step = job.run(&[]);
    assert!(step.code == 0 && step.log.starts_with("::warning "), "{}", step.log);
}

#[test]
fn an_event_without_a_base_says_so() {
    let job = Job::new(&[("a.ttl", OLD)], &[("a.ttl", STRICTER)]);
    for base in ["", &"0".repeat(40)] {
        let step = job.run(&[("BASE", base)]);
        assert!(step.code == 0 && step.log.contains("no base to compare with"), "{}", step.log);
    }
}

#[test]
fn unknown_passes_only_if_allowed() {
    let with_query = format!(
        "{OLD} ex:PersonShape sh:sparql [ sh:select \"SELECT $this {{ FILTER(false) }}\" ] ."
    );
    let job = Job::new(&[("a.ttl", OLD)], &[("a.ttl", &with_query)]);
    assert_eq!(job.run(&[]).code, 3);
    let allowed = job.run(&[("ALLOW_UNKNOWN", "true")]);
    assert!(allowed.code == 0 && allowed.outputs.starts_with("exit-code=3\n"));
}

#[test]
fn bad_inputs_are_errors_and_stay_text() {
    let job =
        Job::new(&[("a.ttl", OLD), (AWKWARD, OLD)], &[("bad.ttl", "<a"), (AWKWARD, STRICTER)]);
    assert_eq!(job.run(&[("SHAPES", AWKWARD)]).code, 1);
    for input in [
        ("SHAPES", " \n"),
        ("SHAPES", "missing.ttl"),
        ("SHAPES", "../origin/a.ttl"),
        ("SHAPES", "bad.ttl\na.ttl"),
        ("BASE", "missing\n::warning::injected"),
        ("BASE", "--upload-pack=touch ran"),
        ("BASE", "base:refs/heads/written"),
        ("DIFF", "yes"),
        ("CHECK_ARGUMENTS", "$(touch ran); touch ran"),
        ("BINARY", "missing"),
    ] {
        let step = job.run(&[input, ("ALLOW_UNKNOWN", "true")]);
        assert!(step.code == 2 && step.log.contains("::error title="), "{input:?}: {}", step.log);
        assert!(!step.log.contains("\n::warning::injected"), "{}", step.log);
    }
    assert!(!job.0.path().join("checkout/ran").exists());
}
