//! `implies --all`, which lists what a profile does not ensure.

use serde_json::json;

use super::{assert_has, lines, main_shape, many};
use crate::sandbox::pair;

#[test]
fn each_constraint_that_a_profile_does_not_ensure_is_listed() {
    let profile = main_shape("[ sh:path ex:p ; sh:minCount 2 ], [ sh:path ex:r ; sh:maxCount 1 ]");
    let base = main_shape(
        "[ sh:path ex:p ; sh:minCount 1 ; sh:nodeKind sh:IRI ], [ sh:path ex:q ; sh:maxCount 1 ], [ sh:path ex:r ; sh:maxCount 3 ]",
    );
    let sandbox = pair(&profile, &base);
    let ended = sandbox.run("implies a.ttl b.ttl --all --format json");
    let failures = [
        "breaking: sh:nodeKind sh:IRI on ex:p is not ensured",
        "extension: sh:maxCount 1 on ex:q is not ensured",
    ];
    assert_eq!(lines(&ended.json()["failures"]), failures);
    assert_eq!((ended.code, &ended.json()["verdict"]), (1, &json!("not-implied")));
    assert_has(
        &sandbox.run("implies a.ttl b.ttl --all"),
        1,
        &["a.ttl does not ensure 2 constraints of b.ttl"],
    );
    let ended = sandbox.run("implies a.ttl b.ttl --all --with-old b.ttl --format json");
    assert_eq!((ended.code, &ended.json()["failures"]), (0, &json!([])));
    assert_eq!(sandbox.run("implies a.ttl b.ttl --all --timeout 0").code, 3);
}

#[test]
fn every_constraint_that_is_not_ensured_has_a_line() {
    let base = many(30, |at| format!("sh:path ex:p{at} ; sh:minCount 1"));
    let ended = pair(&main_shape("[ sh:path ex:p ]"), &base).run("implies a.ttl b.ttl --all");
    assert_eq!((ended.code, ended.stdout.matches(" is not ensured").count()), (1, 30), "{ended:?}");
}
