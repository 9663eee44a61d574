//! What the reviewer of a pull request sees of `diff` and `implies --all`.

use serde_json::{Value, json};

use crate::sandbox::{Ended, Sandbox, pair};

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
fn a_raised_severity_gets_a_note() {
    let old = main_shape("[ sh:path ex:p ; sh:minCount 1 ; sh:severity sh:Warning ]");
    let (code, report) = report(&pair(&old, &old.replace("Warning", "Violation")), "");
    assert_eq!((code, &report["changes"]), (0, &json!([])));
    let notes = [
        "severity: ex:p now has severity sh:Violation (was sh:Warning)",
        "threshold: with --severity violation, the next version is major",
    ];
    assert_eq!(lines(&report["notes"]), notes);
}

#[test]
fn a_new_warning_is_marked_as_one() {
    let old = main_shape("[ sh:path ex:p ; sh:nodeKind sh:IRI ]");
    let warning = "[ sh:path ex:p ; sh:maxCount 0 ; sh:severity sh:Warning ]";
    let sandbox = pair(&old, &(old.clone() + &main_shape(warning)));
    for format in ["text", "markdown", "html", "short"] {
        let parts = ["[sh:Warning]", "with --severity violation, the next version is none"];
        assert_has(&diff(&sandbox, &format!("--format {format}")), 1, &parts);
    }
    assert_eq!(
        report(&sandbox, "").1["changes"][0]["severity"],
        "http://www.w3.org/ns/shacl#Warning"
    );
    // Behind sh:node, it is the outer shape that has the result.
    let nested = pair(&old, &format!("{old} ex:Main sh:node [ sh:property {warning} ] ."));
    let (_, report) = report(&nested, "");
    assert_eq!(report["changes"][0]["severity"], "http://www.w3.org/ns/shacl#Violation");
    assert_eq!(report["notes"], json!([]));
}

fn library(part: &str, edited: &str) -> Sandbox {
    let main = main_shape("[ sh:path ex:name ; sh:minCount 1 ]");
    pair(
        &format!("{main} ex:Part a sh:NodeShape ; {part} ."),
        &format!("{main} ex:Part a sh:NodeShape ; {edited} ."),
    )
}

#[test]
fn a_shape_without_a_target_gets_a_note_or_is_compared_on_request() {
    let sandbox = library(
        "sh:property [ sh:path ex:size ; sh:maxCount 2 ]",
        "sh:property [ sh:path ex:size ; sh:maxCount 1 ]",
    );
    let (code, plain) = report(&sandbox, "");
    assert_eq!(
        lines(&plain["notes"]),
        ["no-target: the shape was edited, and no target leads to it"]
    );
    assert_eq!((code, &plain["notes"][0]["shape"]), (0, &json!("http://example.org/Part")));
    let (code, all) = report(&sandbox, "--all-shapes");
    assert_eq!(lines(&all["changes"]), ["breaking: ex:size may now have at most 1 value (was 2)"]);
    assert_eq!((code, &all["notes"]), (1, &json!([])));
    assert!(!all.to_string().contains("urn:"), "{all:#}");
}

#[test]
fn a_library_is_compared_on_literals_too_and_closing_it_is_no_break() {
    assert_has(
        &diff(&library("sh:maxInclusive 5", "sh:maxInclusive 4"), "--all-shapes"),
        1,
        &["5 conformed to ex:Part before"],
    );
    let closed = "sh:closed true ; sh:ignoredProperties ( rdf:type rdfs:subClassOf ex:name )";
    let (code, report) = report(&library("sh:closed false", closed), "--all-shapes");
    assert_eq!((code, &report["bump"]), (0, &json!("minor")), "{report:#}");
}

#[test]
fn rules_and_default_values_get_notes_only_if_they_were_edited() {
    let old = main_shape("[ sh:path ex:p ; sh:maxCount 1 ; sh:defaultValue 1 ]")
        + "ex:Main sh:rule [ a sh:TripleRule ; sh:subject sh:this ; sh:predicate ex:q ; sh:object ex:A ] .
           [] a sh:NodeShape ; sh:class ex:Unused . ex:Spare a sh:NodeShape ; sh:class ex:B .";
    let notes = |from, to| lines(&report(&pair(&old, &old.replace(from, to)), "").1["notes"]);
    assert_eq!(notes("ex:Main", "ex:Renamed"), [""; 0]);
    assert_eq!(notes("ex:Spare", "ex:Renamed"), [""; 0]);
    assert_eq!(notes("ex:A ", "ex:B "), ["rule: sh:rule was edited, and rules are not compared"]);
    let default = "default-value: sh:defaultValue 1 on ex:p became sh:defaultValue 2, which validation does not use";
    assert_eq!(notes("Value 1", "Value 2"), [default]);
}

#[test]
fn a_query_with_a_severity_is_not_taken_for_a_shape_of_some_base() {
    let query = r#"ex:Q sh:severity sh:Warning ; sh:select "SELECT $this { }" ."#;
    let old = main_shape("[ sh:path ex:p ; sh:minCount 1 ]");
    assert_eq!(report(&pair(&old, &(old.clone() + query)), "").1["notes"], json!([]));
}

const BASE: &str =
    "ex:Base sh:targetClass ex:D ; sh:property ex:Name . ex:Name sh:path ex:name ; sh:minCount 1 .";

#[test]
fn an_overlay_gets_a_note_without_its_base_and_a_change_with_it() {
    let old = main_shape("[ sh:path ex:p ; sh:class ex:A ]");
    let sandbox =
        pair(&old, &format!("{old} ex:Name sh:deactivated true .")).turtle("base.ttl", BASE);
    let (code, alone) = report(&sandbox, "");
    let note = "undefined-shape: sh:deactivated true was added, and the shape is not defined here; \
                --with adds the files that define it";
    assert_eq!((code, lines(&alone["notes"])), (0, vec![note.to_owned()]));
    let (code, whole) = report(&sandbox, "--with base.ttl");
    assert_eq!(lines(&whole["changes"]), ["relaxing: the shape for ex:name is now deactivated"]);
    assert_eq!((code, &whole["notes"]), (0, &json!([])));
    let implies = |flag| sandbox.run(&format!("implies a.ttl a.ttl {flag} base.ttl")).code;
    assert_eq!(["--with", "--with-old", "--with-new"].map(implies), [0, 0, 1]);
}

#[test]
fn a_tracked_base_is_read_at_the_revision_of_its_side() {
    let sandbox = pair("", "").turtle("base.ttl", BASE).committed();
    let sandbox = sandbox.turtle("base.ttl", &BASE.replace("Count 1", "Count 2"));
    assert_has(
        &sandbox.run("diff HEAD:a.ttl a.ttl --with base.ttl"),
        1,
        &["at least 2 values (was 1)", "HEAD:base.ttl"],
    );
}

#[test]
fn a_revision_alone_means_the_same_path_there() {
    let shape = |most| main_shape(&format!("[ sh:path ex:p ; sh:maxCount {most} ]"));
    let sandbox = Sandbox::new()
        .turtle("shapes/a.ttl", &shape(2))
        .committed()
        .turtle("shapes/a.ttl", &shape(1));
    for new in ["shapes", "shapes/a.ttl", "./shapes/"] {
        assert_has(&sandbox.run(&format!("diff HEAD {new}")), 1, &["(was 2)", "HEAD:shapes/a.ttl"]);
    }
    assert_eq!(crate::sandbox::run_in(&sandbox.path().join("shapes"), "diff HEAD a.ttl").code, 1);
    assert_eq!(sandbox.run("diff no-such-thing shapes").code, 2);
    assert_eq!(sandbox.turtle("fresh.ttl", "").run("diff HEAD fresh.ttl").code, 2);
}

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

/// Each change's message, with the nodes of the data that it affects.
fn affected(old: &str, new: &str, data: &str) -> Vec<String> {
    let (_, report) = report(&pair(old, new).turtle("data.ttl", data), "--data data.ttl");
    let line = |it: &Value| {
        assert_eq!(it["affected"], it["affectedNodes"].as_array().unwrap().len());
        format!("{} {}", it["message"].as_str().unwrap(), it["affectedNodes"])
            .replace("http://example.org/", "")
    };
    report["changes"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn the_changes_that_hit_the_data_come_first_with_their_nodes() {
    let old = main_shape(
        "[ sh:path ex:q ; sh:maxCount 2 ], [ sh:path ex:p ; sh:maxCount 2 ], [ sh:path ex:name ; sh:minCount 1 ]",
    );
    let data = r#"ex:a a ex:C ; ex:name "a" ; ex:p 1, 2 . ex:b a ex:C ; ex:name "b" ; ex:p 1, 2 ; ex:q 1 .
        ex:c a ex:C ; ex:p 1 . ex:broken a ex:C ; ex:p 1, 2, 3 ."#;
    let expected = [
        r#"ex:p may now have at most 1 value (was 2) ["a","b"]"#,
        "ex:q may now have at most 1 value (was 2) []",
    ];
    assert_eq!(affected(&old, &old.replace("maxCount 2", "maxCount 1"), data), expected);
}

#[test]
fn nested_edits_new_targets_and_relaxations_have_their_nodes() {
    let old = main_shape("[ sh:path ex:home ; sh:node ex:Home ]")
        + "ex:Home sh:property [ sh:path ex:zip ; sh:minCount 1 ], [ sh:path ex:kind ; sh:in ( 1 2 ) ] .";
    let data =
        "ex:a a ex:C ; ex:home [ ex:kind 2 ] . ex:b a ex:C ; ex:home [ ex:zip 1 ; ex:kind 3 ] .
        ex:d a ex:D ; ex:home [] . ex:e a ex:E ; ex:home [] .";
    let kinds = [r#"ex:kind may no longer be 2 ["a"]"#, r#"ex:kind may now also be 3 ["b"]"#];
    assert_eq!(affected(&old, &old.replace("1 2", "1 3"), data), kinds);
    let targets = [
        r#"the shape now applies to instances of ex:D ["d"]"#,
        r#"the shape now applies to instances of ex:E ["e"]"#,
    ];
    assert_eq!(affected(&old, &old.replace("ex:C", "ex:C, ex:D, ex:E"), data), targets);
}

#[test]
fn a_long_literal_is_shortened_except_in_json() {
    let shape = |most| main_shape(&format!("[ sh:path ex:p ; sh:maxLength {most} ]"));
    let sandbox = pair(&shape(70_000), &shape(65_535));
    for (format, longest) in [("markdown", 1000), ("text", 1000), ("github", 1000)] {
        let ended = diff(&sandbox, &format!("--format {format}"));
        assert_has(&ended, 1, &["valid before, invalid now", " characters)"]);
        assert!(ended.stdout.len() < longest);
    }
    let strings = |most| shape(most).replace("sh:maxL", "sh:datatype xsd:string ; sh:maxL");
    assert_has(&diff(&pair(&strings(300), &strings(200)), ""), 1, &["… (201 characters)\""]);
    assert!(diff(&sandbox, "--format html").stdout.len() < 20_000);
    assert!(
        report(&sandbox, "").1["changes"][0]["counterexample"].as_str().unwrap().len() > 65_536
    );
}

/// `count` shapes, each with what `property` makes of its number.
fn many(count: usize, property: impl Fn(usize) -> String) -> String {
    (0..count)
        .map(|n| format!("ex:S{n} sh:targetClass ex:C{n} ; sh:property [ {} ] .\n", property(n)))
        .collect()
}

#[test]
fn the_same_change_on_many_shapes_is_one_entry_and_so_are_many_similar_ones() {
    for (path, caption) in [((|_| 0) as fn(usize) -> usize, "likewise:"), (|n| n, "similarly:")] {
        let shapes = |most| many(30, |n| format!("sh:path ex:p{} ; sh:maxCount {most}", path(n)));
        let sandbox = pair(&shapes(2), &shapes(1));
        assert_has(&diff(&sandbox, ""), 1, &[caption, "and 21 more", "30 breaking"]);
        let page = diff(&sandbox, "--format html").stdout;
        assert!(page.matches("<article").count() == 1 && page.contains("breaking <b>30</b>"));
        // The filter for any of the shapes shows that entry.
        assert!(page.contains("ex:S29 (1)</option>") && page.contains(" s29"));
        assert_eq!(diff(&sandbox, "--format markdown").stdout.matches("<details>").count(), 1);
        assert_eq!(lines(&report(&sandbox, "").1["changes"]).len(), 30);
    }
}

#[test]
fn unknowns_of_one_cause_are_one_entry_and_assert_nothing() {
    let shapes = |least| many(3, |n| format!("sh:path ex:p{n} ; sh:minCount {least}"));
    let ended = diff(&pair(&shapes("0"), &shapes("\"one\"")), "");
    assert_has(
        &ended,
        3,
        &["for the same reason:", "ill-formed sh:minCount on ex:p2, which may reject more"],
    );
    assert_eq!(ended.stdout.matches("unknown: ").count(), 1, "{}", ended.stdout);
}

#[test]
fn a_limit_is_named_once() {
    let shapes = |most| many(30, |n| format!("sh:path ex:p{n} ; sh:maxCount {most}"));
    let (code, report) = report(&pair(&shapes(2), &shapes(1)), "--timeout 0");
    assert_eq!((code, lines(&report["changes"]).len()), (3, 1));
}

#[test]
fn an_edit_that_matters_both_ways_reads_differently_each_way() {
    let old =
        main_shape("[ sh:path ex:p ; sh:xone ( [ sh:maxInclusive 5 ] [ sh:minInclusive 5 ] ) ]");
    let (_, report) = report(&pair(&old, &old.replace("maxInclusive 5", "maxInclusive 4")), "");
    let [a, b] = &report["changes"].as_array().unwrap()[..] else { panic!("{report:#}") };
    assert_ne!(a["message"], b["message"]);
}

#[test]
fn a_shape_that_is_named_by_a_hash_goes_by_its_class() {
    let name = "ex:5d6f1c0e8a7b4c3d9e2f1a0b6c5d4e3f";
    let old = main_shape(name) + name + " sh:path ex:p ; sh:maxCount 2 .";
    assert_has(
        &diff(&pair(&old, &old.replace("Count 2", "Count 1")), ""),
        1,
        &["breaking: ex:C: ex:p may now"],
    );
}

#[test]
fn markdown_fits_a_comment_however_much_there_is_to_say() {
    let long = "x".repeat(400);
    let shapes = many(150, |n| format!("sh:path ex:{long}{n} ; sh:minCount 2 ; sh:maxCount 1"));
    let ended = Sandbox::new().turtle("a.ttl", &shapes).run("check a.ttl --format markdown");
    assert!(ended.code == 1 && ended.stdout.len() < 65_536, "{}", ended.stdout.len());
    assert!(ended.stdout.ends_with("`--format html` has them.\n"));
}

#[test]
fn markdown_shows_what_is_gone_where_it_was() {
    let kept = main_shape("[ sh:path ex:p ; sh:minCount 1 ]");
    let gone = "ex:Gone sh:targetClass ex:D ;\n sh:class ex:E .";
    let sandbox = pair(&format!("{kept}{gone}"), &kept);
    let line = &report(&sandbox, "").1["changes"][0]["locations"][0]["line"];
    let item = format!("an instance of `ex:E` (was at `a.ttl:{line}:2`)\n");
    assert_has(&diff(&sandbox, "--format markdown"), 0, &[&item]);
}

#[test]
fn a_constraint_that_gave_way_to_a_union_names_it() {
    let union = "sh:or ( [ sh:nodeKind sh:IRI ] [ sh:class ex:D ] )";
    let old = main_shape("[ sh:path ex:p ; sh:class ex:D ; sh:maxCount 1 ]");
    let (_, report) = report(&pair(&old, &main_shape(&format!("[ sh:path ex:p ; {union} ]"))), "");
    let class = "relaxing: a value of ex:p no longer has to be an instance of ex:D";
    let count = "relaxing: ex:p may now have more than 1 value";
    assert_eq!(lines(&report["changes"]), [&format!("{class} (now {union})"), count]);
}

#[test]
fn a_shape_for_the_ends_of_a_predicate_says_which_nodes_it_is_about() {
    let old = "ex:S sh:targetSubjectsOf ex:p . ex:T sh:targetObjectsOf ex:p ; sh:class ex:C .";
    let new = "ex:S sh:targetSubjectsOf ex:p ; sh:class ex:C . ex:T sh:targetObjectsOf ex:p .";
    assert_eq!(
        lines(&report(&pair(old, new), "").1["changes"]),
        [
            "breaking: each subject of ex:p must now be an instance of ex:C",
            "relaxing: a value of ex:p no longer has to be an instance of ex:C"
        ]
    );
}

#[test]
fn a_decided_edit_of_a_query_says_what_it_does() {
    let select = |value| format!("sh:select 'SELECT $this {{ $this <urn:p> {value} }}'");
    let constraint = |it| format!("ex:S sh:targetClass ex:C ; sh:sparql [ {} ] .", select(it));
    let target = |it| format!("ex:S sh:target [ {} ] ; sh:class ex:C .", select(it));
    let changes = |old: String, new: String| lines(&report(&pair(&old, &new), "").1["changes"]);
    assert_eq!(
        changes(constraint("<urn:a>"), constraint("<urn:b>")),
        [
            "breaking: sh:sparql was edited, and rejects more",
            "relaxing: sh:sparql was edited, and accepts more"
        ]
    );
    assert_eq!(
        changes(target("<urn:a>"), target("<urn:b>")),
        [
            "breaking: the sh:target was edited, and the shape applies to nodes that it did not",
            "relaxing: the sh:target was edited, and the shape no longer applies to some nodes"
        ]
    );
}

#[test]
fn an_unused_shape_is_not_called_edited_for_an_edit_in_what_it_refers_to() {
    let version = |most| {
        main_shape(&format!("[ sh:path ex:p ; sh:maxCount {most} ]"))
            + "[] sh:path ex:q ; sh:node ex:Main ; sh:maxCount 1 ."
    };
    assert_eq!(report(&pair(&version(1), &version(2)), "").1["notes"], json!([]));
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
fn every_constraint_that_is_not_ensured_has_a_line() {
    let base = many(30, |at| format!("sh:path ex:p{at} ; sh:minCount 1"));
    let ended = pair(&main_shape("[ sh:path ex:p ]"), &base).run("implies a.ttl b.ttl --all");
    assert_eq!((ended.code, ended.stdout.matches(" is not ensured").count()), (1, 30), "{ended:?}");
}

fn importing(iris: &str) -> String {
    format!(
        "ex:o <http://www.w3.org/2002/07/owl#imports> {iris} . ex:S sh:targetClass ex:C ; sh:class ex:D ."
    )
}

#[test]
fn another_import_that_is_not_read_is_an_unknown_change() {
    let sandbox = pair(&importing("<urn:kept>, <urn:v1>"), &importing("<urn:v2>, <urn:kept>"));
    let (code, found) = report(&sandbox, "");
    let change = "unknown: among the imports that were not read, the document now has <urn:v2>, \
                  and no longer has <urn:v1>";
    assert_eq!((code, lines(&found["changes"])), (3, vec![change.to_owned()]));
    for command in ["diff", "implies", "implies --all", "equiv"] {
        let run = |flags: &str| sandbox.run(&format!("{command} a.ttl b.ttl {flags}"));
        assert_has(&run(""), 3, &["<urn:v2>, which was not read"]);
        assert_eq!(run("--left-out ignore").code, 0, "{command}");
    }
    let sandbox = sandbox.turtle("v.ttl", "");
    assert_eq!(diff(&sandbox, "--import urn:v1=v.ttl --import urn:v2=v.ttl").code, 0);

    // A baseline accepts these imports, and not the next.
    assert_eq!(diff(&sandbox, "--write-baseline known.json").code, 0);
    assert_eq!(diff(&sandbox, "--baseline known.json").code, 0);
    let sandbox = sandbox.turtle("b.ttl", &importing("<urn:v3>, <urn:kept>"));
    assert_eq!(diff(&sandbox, "--baseline known.json").code, 3);
}

#[test]
fn an_import_that_is_not_read_matters_only_where_it_could_ask_for_more() {
    let codes = |a: &str, b: &str| {
        let sandbox = pair(&importing(a), &importing(b));
        ["diff", "implies", "implies --all", "equiv"]
            .map(|command| sandbox.run(&format!("{command} a.ttl b.ttl")).code)
    };
    assert_eq!(codes("<urn:a>, <urn:b#>", "<urn:b>, <urn:a>"), [0, 0, 0, 0]);
    assert_eq!(codes("<urn:a>, <urn:b>", "<urn:a>"), [3, 0, 0, 3]);
    assert_eq!(codes("<urn:a>", "<urn:a>, <urn:b>"), [3, 3, 3, 3]);
    assert_eq!(codes("<urn:a>", "<urn:a>, sh:"), [0, 0, 0, 0]);
}

#[test]
fn a_violation_that_gave_way_to_another_kind_of_warning_gets_a_note() {
    let old = main_shape("[ sh:path ex:p ; sh:nodeKind sh:IRI ]");
    let new = main_shape(
        "[ sh:path ex:p ; sh:not [ sh:nodeKind sh:BlankNodeOrLiteral ] ; sh:severity sh:Warning ],
        [ sh:path ex:p ; sh:nodeKind sh:IRIOrLiteral ]",
    );
    let (code, found) = report(&pair(&old, &new), "");
    assert_eq!((code, &found["changes"]), (0, &json!([])));
    assert_eq!(
        lines(&found["notes"]),
        [
            "violations-only: a value of ex:p no longer has to be an IRI (now sh:IRIOrLiteral); \
             with --severity violation, that is relaxing",
            "threshold: with --severity violation, the next version is minor"
        ]
    );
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

#[test]
fn a_misspelt_term_gets_a_note_only_where_it_is_new() {
    let version = |name: &str, extra: &str| {
        format!(
            "ex:{name} sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:Class ex:D ],
            [ sh:path ex:q ; sh:maxCount 1 ; {extra} ] ."
        )
    };
    let notes = |new: String| report(&pair(&version("S", ""), &new), "").1["notes"].clone();
    assert_eq!(notes(version("T", "")), json!([]));
    let added = notes(version("S", "sh:Class ex:D"));
    let note = "unknown-term: a term was added: sh:Class is not a SHACL property, so it constrains \
                nothing; did you mean sh:class?";
    assert_eq!(lines(&added), [note]);
    assert_eq!(added[0]["path"], "http://example.org/q");
}

#[test]
fn a_query_goes_by_its_name_or_by_its_message_without_links() {
    let select = "sh:select 'SELECT $this { $this a <urn:x> }'";
    let old = format!(
        "ex:S sh:targetClass ex:C ; sh:sparql ex:Q . ex:Q {select} ; sh:message 'No.' .
        ex:T sh:targetClass ex:D ; sh:sparql [ {select} ; sh:message '<https://a.example/> No x.' ] ."
    );
    let ended = diff(&pair(&old, "ex:S sh:targetClass ex:C ."), "--format short");
    assert_has(&ended, 0, &["meet sh:sparql ex:Q\n", "meet sh:sparql \"No x.\"\n"]);
}

#[test]
fn verbose_unfolds_markdown_and_pages() {
    let version = |least| many(12, |_| format!("sh:path ex:p ; sh:minCount {least}"));
    let sandbox = pair(&version(0), &version(1));
    for (format, entry) in [("markdown", "<details>"), ("html", "<article")] {
        let entries = |flag| {
            diff(&sandbox, &format!("--format {format} {flag}")).stdout.matches(entry).count()
        };
        assert_eq!([entries(""), entries("--verbose")], [1, 12], "{format}");
    }
}

#[test]
fn a_short_finding_has_its_repair() {
    let sandbox = pair("ex:S sh:targetClass ex:C ; sh:node ex:Missing .", "");
    let help = sandbox.run("check a.ttl --format json").json()["findings"][0]["help"].clone();
    let ending = format!("; help: {}\n", help.as_str().unwrap());
    assert!(sandbox.run("check a.ttl --format short").stdout.contains(&ending));
}

#[test]
fn subclass_triples_get_a_hint_only_if_counting_them_could_matter() {
    let is_hinted = |triple: &str| {
        let shapes = format!(
            "ex:S sh:targetClass ex:C ; sh:class ex:D . ex:T sh:targetClass ex:E . {triple} ."
        );
        diff(&pair(&shapes, &shapes), "").stderr.contains("--subclasses-in-shapes")
    };
    assert!(!is_hinted("ex:T rdfs:subClassOf ex:S"));
    assert!(is_hinted("ex:E rdfs:subClassOf ex:C") && is_hinted("ex:F rdfs:subClassOf ex:D"));
}
