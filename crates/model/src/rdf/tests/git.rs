//! `REV:PATH`, in repositories made for the test.

use std::process::Command;

use super::*;
use crate::rdf::git::GitPath;
use crate::rdf::source::in_git;

fn git(directory: &Path, arguments: &[&str]) {
    let mut command = Command::new("git");
    // In a hook, these would point at the project's own repository.
    for name in ["GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE"] {
        command.env_remove(name);
    }
    command.args(["-c", "user.name=test", "-c", "user.email=test@example.org"]);
    command.args(["-c", "commit.gpgsign=false", "-c", "tag.gpgsign=false"]);
    let output = command.args(arguments).current_dir(directory).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// A repository in which `v1` has more files than the commit after it.
fn repository() -> tempfile::TempDir {
    let folder = folder(&[
        ("shapes/a.ttl", "<#s> :p 1 ."),
        ("shapes/deep er/é.jsonld", r#"{ "@context": "../../context.json", "@id": "", "p": 2 }"#),
        ("shapes/.hidden.ttl", "broken"),
        ("shapes/notes.txt", "broken"),
        ("context.json", r#"{ "@context": { "p": "http://example.org/p" } }"#),
    ]);
    let git = |arguments: &str| git(folder.path(), &arguments.split(' ').collect::<Vec<_>>());
    ["init", "add .", "commit -m one", "tag v1", "rm context.json", "commit -m two"]
        .into_iter()
        .for_each(git);
    folder
}

fn read_at(directory: &Path, spec: &str) -> Result<SourceGraph, ReadError> {
    let options = ReadOptions::default();
    SourceGraph::read(in_git(spec, GitPath::parse(spec, directory).unwrap(), &options)?, &options)
}

#[test]
fn files_and_directories_read_as_they_would_from_a_checkout() {
    let repository = repository();
    let (root, shapes) = (repository.path(), &repository.path().join("shapes"));
    let all = ["<file:///a.ttl#s> :p 1", "<file:///deep%20er/%C3%A9.jsonld> :p 2"];
    for (directory, spec) in
        [(root, "v1:shapes"), (root, "HEAD~1:./shapes/"), (shapes, "v1:shapes"), (shapes, "v1:.")]
    {
        assert_eq!(lines(&read_at(directory, spec).unwrap()), all, "{spec}");
    }
    for (directory, spec) in
        [(root, "v1:shapes/a.ttl"), (root, ":shapes/a.ttl"), (shapes, "v1:a.ttl")]
    {
        assert_eq!(lines(&read_at(directory, spec).unwrap()), all[..1], "{spec}");
    }
    let graph = read_at(root, "v1:").unwrap();
    assert_eq!(graph.location(&graph.statements()[0]).to_string(), "v1:shapes/a.ttl:2:6");
}

#[test]
fn what_is_missing_is_named() {
    let repository = repository();
    let error = |directory: &Path, spec| read_at(directory, spec).unwrap_err().to_string();
    let root = repository.path();
    assert_eq!(error(root, "v1:b.ttl"), "v1:b.ttl: there is no b.ttl at revision v1");
    assert!(error(root, "v9:shapes").ends_with("git knows no revision v9"));
    assert!(error(root, "--help:shapes").ends_with("git knows no revision --help"));
    assert!(error(root, "HEAD:shapes").contains("context.json: git has no such file"));

    let url = format!("file://{}", root.display());
    git(root, &["clone", "--depth", "1", &url, "shallow"]);
    assert!(error(&root.join("shallow"), "v1:shapes").contains("git fetch --unshallow"));
}
