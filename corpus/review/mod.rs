//! What the reviewer of a pull request sees of `diff` and `implies --all`.

mod data;
mod documents;
mod length;
mod notes;
mod profiles;
mod renames;
mod wording;

use serde_json::Value;

use crate::sandbox::{Ended, Sandbox};

fn diff(sandbox: &Sandbox, flags: &str) -> Ended {
    sandbox.run(&format!("diff a.ttl b.ttl {flags}"))
}

/// The exit code and the JSON.
fn report(sandbox: &Sandbox, flags: &str) -> (i32, Value) {
    let ended = diff(sandbox, &format!("--format json {flags}"));
    (ended.code, ended.json())
}

/// Each entry of a list as "kind: message".
fn lines(list: &Value) -> Vec<String> {
    let line = |it: &Value| {
        format!("{}: {}", it["kind"].as_str().unwrap(), it["message"].as_str().unwrap())
    };
    list.as_array().unwrap().iter().map(line).collect()
}

#[track_caller]
fn assert_has(ended: &Ended, code: i32, parts: &[&str]) {
    let missing: Vec<_> = parts.iter().filter(|part| !ended.stdout.contains(**part)).collect();
    assert!(
        ended.code == code && missing.is_empty(),
        "{missing:?} in {}\n{}{}",
        ended.code,
        ended.stdout,
        ended.stderr
    );
}

/// A shape for `ex:C` with these property shapes.
fn main_shape(properties: &str) -> String {
    format!("ex:Main sh:targetClass ex:C ; sh:property {properties} .\n")
}

/// `count` shapes, each with what `property` makes of its number.
fn many(count: usize, property: impl Fn(usize) -> String) -> String {
    (0..count)
        .map(|n| format!("ex:S{n} sh:targetClass ex:C{n} ; sh:property [ {} ] .\n", property(n)))
        .collect()
}
