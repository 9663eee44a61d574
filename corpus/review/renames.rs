//! Renames, as they are found and as `--rename` gives them.

use serde_json::json;

use super::{assert_has, diff, lines, main_shape, report};
use crate::sandbox::{Sandbox, pair};

fn tools(namespace: &str, most: u32) -> String {
    format!(
        "PREFIX v: <{namespace}>
        ex:S sh:targetClass v:Tool ;
            sh:property [ sh:path v:name ; sh:minCount 1 ] ;
            sh:property [ sh:path v:size ; sh:maxCount {most} ] ."
    )
}

fn moved(most: u32) -> Sandbox {
    pair(&tools("http://example.org/1.0/", 2), &tools("http://example.org/1.1/", most))
}

#[test]
fn a_moved_namespace_is_one_rename_and_a_major_version() {
    let (code, report) = report(&moved(1), "");
    let [rename] = &report["renames"].as_array().unwrap()[..] else { panic!("{report:#}") };
    assert_eq!((code, &report["bump"]), (1, &json!("major")));
    assert_eq!(
        [&rename["from"], &rename["to"]],
        ["http://example.org/1.0/", "http://example.org/1.1/"]
    );
    // The edit of the bound does not follow from the move.
    let own = report["changes"].as_array().unwrap().iter().filter(|it| it["rename"].is_null());
    let own: Vec<_> = own.map(|it| it["path"].as_str().unwrap()).collect();
    assert!(!own.is_empty() && own.iter().all(|path| path.ends_with("/size")), "{report:#}");
}

#[test]
fn what_follows_from_a_rename_is_folded_and_tells_the_two_names_apart() {
    let ended = diff(&moved(2), "");
    let flag = "--rename http://example.org/1.0/=http://example.org/1.1/";
    assert_has(
        &ended,
        1,
        &["as a result:", flag, "v:name is now required", "<http://example.org/1.0/"],
    );
    assert_eq!(ended.stdout.matches("-->").count(), 1, "{}", ended.stdout);
    assert!(!ended.stdout.contains("v:name is no longer"));
    assert_eq!(diff(&moved(2), "--fail-on never").code, 0);
}

#[test]
fn the_flags_that_a_report_offers_leave_no_change() {
    let moved = r#"PREFIX v: <http://v.example/> PREFIX s: <http://s.example/>
        s:S sh:targetClass v:C ; sh:or s:Unread ; sh:property [ sh:path v:p ; sh:minCount 1 ] ;
        sh:sparql [ sh:select "SELECT $this { $this <http://v.example/p> 1 }" ] ."#;
    let part = main_shape("[ sh:path ex:p ; sh:minCount 1 ], [ sh:path ex:q ; sh:minCount 1 ]");
    let single =
        "PREFIX : <urn:a:> PREFIX v: <urn:b:> ex:S sh:targetClass v:C ; sh:nodeKind sh:IRI .";
    for (old, new) in [
        (moved, moved.replace("http://v.", "https://v.").replace("http://s.", "https://s.")),
        (&part, part.replace("ex:p", "rdfs:p").replace("ex:q", "rdfs:q")),
        (single, single.replace("urn:a:", "urn:b:").replace("v:C", ":D")),
    ] {
        let sandbox = pair(old, &new);
        let text = diff(&sandbox, "").stdout;
        let words: Vec<_> = text.split_whitespace().collect();
        let flags: Vec<_> =
            words.windows(2).filter(|it| it[0] == "--rename").map(|it| it.join(" ")).collect();
        assert!(!text.contains("\nunknown: "), "{text}");
        assert_has(&diff(&sandbox, &flags.join(" ")), 0, &["No change in meaning"]);
    }
}

#[test]
fn a_baseline_accepts_a_rename() {
    let sandbox = moved(2);
    assert_eq!(diff(&sandbox, "--write-baseline known.json").code, 0);
    let ended = diff(&sandbox, "--baseline known.json");
    assert_eq!((ended.code, ended.stdout.lines().count()), (0, 1), "{ended:?}");
}

#[test]
fn a_baseline_that_accepts_the_breaks_of_a_rename_accepts_the_rename() {
    let old = "PREFIX v: <http://v.example/> ex:S sh:targetClass ex:C ; sh:property [ sh:path v:a ; sh:minCount 1 ] .";
    let sandbox = pair(old, &old.replace("http://v.", "https://v."));
    let (code, report) = report(&sandbox, "");
    assert_eq!((code, &report["renames"][0]["to"]), (1, &json!("https://v.example/")));
    let baseline = json!({ "version": 1, "diff": [{ "key": report["changes"][0]["key"] }] });
    assert_eq!(
        diff(&sandbox.file("known.json", baseline.to_string()), "--baseline known.json").code,
        0
    );
}

#[test]
fn with_rename_only_the_real_edit_is_left() {
    for flag in ["http://example.org/1.0/=http://example.org/1.1/", "v:=v:"] {
        let (code, report) = report(&moved(1), &format!("--rename {flag}"));
        assert_eq!(
            lines(&report["changes"]),
            ["breaking: v:size may now have at most 1 value (was 2)"]
        );
        assert_eq!((code, &report["renames"], &report["notes"]), (1, &json!([]), &json!([])));
    }
    let code = |question: &str| moved(1).run(&format!("{question} --rename v:=v:")).code;
    assert_eq!(["implies b.ttl a.ttl", "implies a.ttl b.ttl"].map(code), [0, 1]);
    assert_eq!(moved(2).run("equiv a.ttl b.ttl --rename v:=v:").code, 0);
    assert!(diff(&moved(1), "--rename urn:a=urn:b").stderr.contains("a.ttl does not have <urn:a>"));
    assert_eq!(
        ["--rename v:", "--rename name=v:name"].map(|flag| diff(&moved(1), flag).code),
        [2, 2]
    );
}

#[test]
fn queries_are_renamed_too() {
    let old = r#"PREFIX v: <http://v.example/>
        ex:S sh:targetClass v:C ; sh:sparql [ sh:prefixes [ sh:declare [ sh:prefix "w" ; sh:namespace "http://v.example/"^^xsd:anyURI ] ] ;
        sh:select "PREFIX u: <http://v.example/> SELECT $this { $this w:p ?a ; u:q ?b ; <http://v.example/r> 'w:p' }" ] ."#;
    let equiv = |new: &str, flag: &str| {
        pair(old, new).run(&format!("equiv a.ttl b.ttl --rename {flag}")).code
    };
    assert_eq!(
        equiv(&old.replace("http://v.", "https://v."), "http://v.example/=https://v.example/"),
        0
    );
    assert_eq!(equiv(&old.replace("w:p ?a", "w:s ?a"), "v:p=v:s"), 0);
    assert_ne!(equiv(old, "v:p=v:s"), 0);
}

#[test]
fn a_single_name_that_seems_renamed_gets_a_note() {
    let old = main_shape(
        "[ sh:path ex:name ; sh:minCount 1 ], [ sh:path ex:hieght ; sh:maxCount 1 ; sh:datatype xsd:decimal ]",
    );
    let sandbox = pair(&old, &old.replace("hieght", "height"));
    assert_has(
        &diff(&sandbox, ""),
        0,
        &["ex:hieght may have been renamed to ex:height", "--rename ex:hieght=ex:height"],
    );
    assert_has(
        &diff(&sandbox, "--rename ex:hieght=ex:height"),
        0,
        &["No change in meaning; 3 constraints"],
    );
    let (_, report) = report(&pair(&old, &old.replace("ex:hieght", "<urn:other:hieght>")), "");
    assert_eq!(
        (&report["renames"], &report["notes"][0]["kind"]),
        (&json!([]), &json!("possible-rename"))
    );
}

#[test]
fn classes_that_merely_say_the_same_are_not_taken_for_renamed() {
    let class = |name| format!("ex:{name} a rdfs:Class, sh:NodeShape ; sh:nodeKind sh:IRI .");
    assert_eq!(report(&pair(&class("Air"), &class("Zone")), "").1["notes"], json!([]));
}

#[test]
fn what_cannot_be_read_and_only_has_a_moved_name_follows_from_the_rename() {
    let old = "PREFIX v: <http://v.example/> PREFIX s: <http://s.example/>
        s:S sh:targetClass v:C ; sh:nodeKind sh:IRI . s:T sh:targetClass ex:C ; sh:or s:Unread .";
    let new = old.replace("http://v.", "https://v.").replace("http://s.", "https://s.");
    let (_, report) = report(&pair(old, &new), "");
    let changes = report["changes"].as_array().unwrap();
    assert!(changes.iter().any(|it| it["kind"] == "unknown"), "{report:#}");
    assert!(changes.iter().all(|it| it["rename"] == 0), "{report:#}");
}

#[test]
fn a_rename_of_shapes_that_are_classes_says_so() {
    let old = "PREFIX v: <http://v.example/> v:S a rdfs:Class, sh:NodeShape ; sh:nodeKind sh:IRI .";
    let ended = diff(&pair(old, &old.replace("http://v.", "https://v.")), "");
    assert_has(&ended, 1, &["<https://v.example/>, as shapes and as the classes that those"]);
    assert!(!diff(&moved(2), "").stdout.contains("as shapes"));
}

#[test]
fn a_break_that_a_rename_makes_an_extension_gets_a_note() {
    let note = "behind-rename: v:size may now have at most 1 value (was 2); with --rename, that \
                is breaking";
    assert_eq!(lines(&report(&moved(1), "").1["notes"]), [note]);
    for most in [2, 3] {
        assert_eq!(report(&moved(most), "").1["notes"], json!([]));
    }
}
