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

fn git(folder: &Path, arguments: &[&str]) -> String {
    let identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"];
    let mut command = Command::new("git");
    command.current_dir(folder).env_clear().envs(std::env::vars_os().filter(|it| it.0 == "PATH"));
    let output = command.args(identity).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().trim().into()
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

    /// A checkout of a pull request that makes `a.ttl` stricter. Since it branched off at the tag
    /// `base`, another has made `b.ttl` stricter on `trunk`. Returns the commit of its head too.
    fn pull_request(reference: &str) -> (Self, String) {
        let job = Self::new(&[("a.ttl", OLD), ("b.ttl", OLD)], &[("b.ttl", STRICTER)]);
        let origin = job.0.path().join("origin");
        git(&origin, &["branch", "trunk"]);
        git(&origin, &["switch", "--create", "topic", "base"]);
        fs::write(origin.join("a.ttl"), STRICTER).unwrap();
        git(&origin, &["commit", "--all", "--message", "topic"]);
        git(&origin, &["switch", "--create", "merged", "trunk"]);
        git(&origin, &["merge", "--no-ff", "--message", "merge", "topic"]);
        let checkout = job.0.path().join("checkout");
        git(&checkout, &["fetch", "--depth=1", "--no-tags", "origin", reference]);
        git(&checkout, &["switch", "--detach", "FETCH_HEAD"]);
        (job, git(&origin, &["rev-parse", "topic"]))
    }

    fn run(&self, inputs: &[(&str, &str)]) -> Step {
        self.run_in("checkout", inputs)
    }

    fn run_in(&self, workspace: &str, inputs: &[(&str, &str)]) -> Step {
        let temp = TempDir::new_in(self.0.path()).unwrap();
        let [summary, outputs] = ["summary", "outputs"].map(|name| temp.path().join(name));
        let output = Command::new("bash")
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/packaging/action.sh"))
            .current_dir(self.0.path().join(workspace))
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
        "{OLD} ex:PersonShape sh:sparql [ sh:select \"SELECT $this {{ FILTER(1 + 1 = 3) }}\" ] ."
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

#[test]
fn a_pull_request_is_blamed_for_its_own_changes_alone() {
    // The merge commit with a base that is too old, and the head with a base that is too new.
    for (reference, event_base) in [("merged", "base"), ("topic", "trunk")] {
        let (job, head) = Job::pull_request(reference);
        let event =
            [("EVENT_BASE", event_base), ("PULL_HEAD", &head), ("GITHUB_BASE_REF", "trunk")];
        let run = |base, shapes| {
            job.run(
                &[&event[..], &[("BASE", base), ("SHAPES", shapes), ("CHECK", "false")]].concat(),
            )
        };
        let other = run("", "b.ttl");
        assert!(other.code == 0 && other.log.contains("No change"), "{reference}: {}", other.log);
        assert_eq!(run("", "a.ttl").code, 1, "{reference}");
        assert!(run(event_base, "b.ttl").log.contains("file=b.ttl"), "the input has the last word");
    }
}

#[test]
fn a_push_is_compared_with_the_commit_before_it() {
    let (job, _) = Job::pull_request("merged");
    assert_eq!(job.run(&[("BASE", ""), ("EVENT_BASE", "base"), ("SHAPES", "b.ttl")]).code, 1);
}

#[test]
fn a_checkout_may_lie_below_the_workspace() {
    let job = Job::new(&[("folder/a.ttl", OLD)], &[("folder/a.ttl", STRICTER)]);
    let absolute = job.0.path().canonicalize().unwrap().join("checkout/folder");
    for path in ["checkout/folder/a.ttl", "./checkout/folder/", absolute.to_str().unwrap()] {
        let step = job.run_in(".", &[("SHAPES", path)]);
        assert!(step.code == 1 && step.log.contains("::error file=folder/a.ttl,"), "{}", step.log);
    }
    assert_eq!(job.run_in(".", &[("SHAPES", "checkout/")]).code, 1);
    for file in ["checkout/settings.toml", "settings.toml"] {
        fs::write(job.0.path().join(file), "diff.fail-on = 'never'").unwrap();
        let arguments = format!("--config={file}");
        let step =
            job.run_in(".", &[("SHAPES", "checkout/folder"), ("DIFF_ARGUMENTS", &arguments)]);
        assert_eq!(step.code, 0, "{}", step.log);
    }
}

#[test]
fn the_repair_of_an_unreadable_version_passes_and_says_that_nothing_was_compared() {
    let job = Job::new(
        &[("a.ttl", "<a"), ("b.ttl", OLD), ("c.ttl", "<a")],
        &[("a.ttl", OLD), ("b.ttl", STRICTER), ("c.ttl", "<b")],
    );
    let step = job.run(&[]);
    assert!(step.code == 0 && step.outputs.starts_with("exit-code=3\n"), "{}", step.log);
    assert!(step.log.contains("::warning title=shapeproof::a.ttl is not compared"));
    assert!(step.summary.contains("not compared"));
    assert_eq!(job.run(&[("SHAPES", "a.ttl\nb.ttl")]).code, 1);
    assert_eq!(job.run(&[("SHAPES", "c.ttl"), ("CHECK", "false")]).code, 2);
    assert_eq!(job.run(&[("DIFF_ARGUMENTS", "--no-such-flag")]).code, 2);
}

#[test]
fn an_old_version_that_only_the_settings_refuse_leaves_the_step_unknown() {
    let ill_formed = format!("{OLD} ex:PersonShape sh:minLength 'a' .");
    let job = Job::new(&[("a.ttl", &ill_formed)], &[("a.ttl", STRICTER)]);
    let strict = ("DIFF_ARGUMENTS", "--strict");
    assert_eq!(job.run(&[strict]).code, 3);
    assert_eq!(job.run(&[strict, ("ALLOW_UNKNOWN", "true")]).code, 0);
}

#[test]
fn a_moved_namespace_fails_the_step_until_it_is_declared() {
    let moved = OLD.replace("http://example.org/", "https://example.org/");
    let job = Job::new(&[("a.ttl", OLD)], &[("a.ttl", &moved)]);
    let step = job.run(&[]);
    let first = step.log.lines().find(|line| line.starts_with("::error file=a.ttl"));
    assert!(step.code == 1 && first.is_some_and(|it| it.contains(" rename::")), "{}", step.log);
    let rename = "--rename=http://example.org/=https://example.org/";
    let step = job.run_in(".", &[("SHAPES", "checkout/a.ttl"), ("DIFF_ARGUMENTS", rename)]);
    assert_eq!(step.code, 0, "{}", step.log);
}
