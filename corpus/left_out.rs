//! What was left out or not resolved, and how each command says so.

use serde_json::json;

use crate::sandbox::{Ended, Sandbox, pair};

const IMPORTS: &str = "ex:main <http://www.w3.org/2002/07/owl#imports> ex:common .
    ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:maxCount 1 ] .";
const TWO_PATHS: &str = "ex:S sh:targetClass ex:C ; sh:property ex:P .
    ex:P sh:path ex:name , ex:label ; sh:minCount 1 . ex:T sh:targetClass ex:D .";
const RDFS: &str = "ex:shapes sh:entailment <http://www.w3.org/ns/entailment/RDFS> .";
const PROVISO: &str = "but only if what was left out allows it";

fn validate(shapes: &str, data: &str, flags: &str) -> Ended {
    let sandbox = Sandbox::new().turtle("a.ttl", shapes).turtle("d.trig", data);
    sandbox.run(&format!("validate -s a.ttl d.trig {flags}"))
}

#[test]
fn every_format_of_every_command_names_what_was_left_out() {
    let sandbox = pair(&format!("{IMPORTS} {TWO_PATHS}"), "ex:d a ex:D .");
    let listing = "text short json markdown github sarif junit html";
    let verdict = "text json turtle html dot svg";
    for (command, formats) in [
        ("diff a.ttl a.ttl", listing),
        ("check a.ttl", listing),
        ("implies a.ttl a.ttl", "text json html"),
        ("equiv a.ttl a.ttl", "text json html"),
        ("sat a.ttl", verdict),
        ("example a.ttl", verdict),
        ("example a.ttl --invalid", "text json html"),
        ("validate -s a.ttl b.ttl", "text json turtle short markdown github sarif junit html"),
        ("translate a.ttl --to automaton", "text json dot"),
    ] {
        for format in formats.split(' ') {
            let ended = sandbox.run(&format!("{command} --format {format} --quiet"));
            let closing = match format {
                "json" => r#""import""#,
                _ => "Left out: 1 constraint, imports of 1 file.",
            };
            for part in ["http://example.org/common", "sh:path", closing] {
                assert!(ended.stdout.contains(part), "{command} {format} lacks {part}: {ended:?}");
            }
        }
    }
}

#[test]
fn a_warning_of_both_sides_is_given_once() {
    let sandbox = pair(IMPORTS, &format!("\n\n{IMPORTS}")).committed();
    for sides in ["a.ttl a.ttl", "a.ttl b.ttl", "HEAD:a.ttl a.ttl"] {
        let ended = sandbox.run(&format!("diff {sides} --format markdown"));
        let times = [&ended.stdout, &ended.stderr].map(|it| it.matches("org/common").count());
        assert_eq!((ended.code, times), (0, [1, 1]), "{ended:?}");
    }
    let text = sandbox.run("diff a.ttl b.ttl").stdout;
    assert!(text.contains("Next version: none. Left out: imports of 1 file (b.ttl:4:"), "{text}");
}

#[test]
fn a_run_that_never_looked_does_not_say_that_it_found_nothing() {
    for command in ["check v1.ttl", "diff v1.ttl v2.ttl"] {
        for format in ["text", "markdown", "github", "sarif", "junit", "html"] {
            let ended = Sandbox::new().run(&format!("{command} --timeout 0 --format {format}"));
            let reassures = ["No findings", "No change"].iter().any(|it| ended.stdout.contains(it));
            assert!(ended.code == 3 && !reassures, "{ended:?}");
        }
    }
}

#[test]
fn validation_is_unknown_only_where_it_rests_on_a_constraint_that_was_left_out() {
    let reached = validate(TWO_PATHS, "ex:c a ex:C .", "--format json").json();
    assert_eq!((&reached["conforms"], &reached["focusNodes"]), (&json!(null), &json!(1)));
    assert_eq!(reached["leftOut"][0]["reached"], true);
    let unreached = validate(TWO_PATHS, "ex:d a ex:D .", "--format json").json();
    assert!(unreached["conforms"] == true && unreached["leftOut"][0]["reached"] == false);

    let count = "[ sh:path ex:p ; sh:minCount 'x' ]";
    for (constraints, flags, code) in [
        (format!("sh:property {count}"), "", 3),
        (format!("sh:property {count}"), "--recursion greatest", 3),
        (format!("sh:property {count}"), "--recursion supported", 3),
        (format!("sh:property {count} ; sh:class ex:D"), "", 1),
        (format!("sh:or ( {count} [ sh:class ex:C ] )"), "", 0),
        (format!("sh:or ( {count} [ sh:class ex:D ] )"), "", 3),
        (format!("sh:not {count}"), "", 3),
        (format!("sh:not {count}"), "--left-out ignore", 1),
        ("sh:property [ sh:path ex:p ; sh:pattern '(' ]".into(), "", 0),
        ("sh:property [ sh:path rdf:type ; sh:pattern '(' ]".into(), "", 3),
        ("sh:minLength 'x' ; sh:severity sh:Info".into(), "--severity violation", 0),
        ("sh:targetSubjectsOf 'p' ; sh:class ex:C".into(), "", 3),
        ("sh:targetSubjectsOf 'p' ; sh:class ex:C".into(), "--left-out ignore", 0),
        ("sh:targetSubjectsOf 'p' ; sh:class ex:D".into(), "", 1),
    ] {
        let shapes = format!("ex:S sh:targetClass ex:C ; {constraints} .");
        let ended = validate(&shapes, "ex:c a ex:C .", flags);
        assert_eq!(ended.code, code, "{constraints} {flags}: {ended:?}");
    }
}

#[test]
fn what_is_ignored_counts_as_not_written_and_the_answer_says_so() {
    let ended = validate(TWO_PATHS, "ex:c a ex:C .", "--left-out ignore --quiet");
    assert!(ended.code == 0 && ended.stdout.contains("ignored: a.ttl:3:"), "{ended:?}");
    assert!(ended.stdout.ends_with("Ignored, as --left-out asks: 1 constraint.\n"));

    let sandbox = pair("ex:S sh:targetClass ex:C .", TWO_PATHS);
    assert_eq!(sandbox.run("implies a.ttl b.ttl").code, 3);
    let sandbox = sandbox.file("shapeproof.toml", "left-out = 'ignore'");
    let report = sandbox.run("implies a.ttl b.ttl --format json").json();
    assert!(report["verdict"] == "implied" && report["leftOut"][0]["ignored"] == true);
    assert_eq!(sandbox.run("diff a.ttl b.ttl").code, 0);
}

#[test]
fn under_entailment_only_a_violation_that_no_triple_can_mend_is_sure() {
    let shapes = format!(
        "{RDFS} ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:minCount 1 ; sh:maxCount 1 ] ."
    );
    for (data, code) in [("ex:p 1 ; ex:q 2", 3), ("ex:q 2", 3), ("ex:p 1 , 2", 1)] {
        let data = format!("ex:q rdfs:subPropertyOf ex:p . ex:c a ex:C ; {data} .");
        let ended = validate(&shapes, &data, "");
        assert_eq!(
            (ended.code, ended.stdout.contains("rests on sh:entailment")),
            (code, code == 3)
        );
    }
    assert_eq!(validate(&shapes, "ex:c a ex:C ; ex:p 1 .", "--left-out ignore").code, 0);
    assert_eq!(validate(&shapes.replace("RDFS", "Simple"), "ex:c a ex:C ; ex:p 1 .", "").code, 0);
}

#[test]
fn no_proof_relates_documents_that_infer_different_triples() {
    let shapes = "ex:S sh:targetClass ex:C ; sh:class ex:D .";
    let sandbox = pair(shapes, &format!("{RDFS} {shapes}"));
    for command in ["implies", "equiv", "diff"] {
        for (sides, code) in [
            ("a.ttl b.ttl", 3),
            ("b.ttl a.ttl", 3),
            ("b.ttl b.ttl", 0),
            ("a.ttl b.ttl --left-out ignore", 0),
        ] {
            let ended = sandbox.run(&format!("{command} {sides}"));
            assert!(ended.code == code && ended.stdout.contains("entailment"), "{ended:?}");
        }
    }
}

#[test]
fn a_query_into_graphs_that_were_merged_gives_no_verdict() {
    let shapes = |pattern: &str| {
        format!("ex:S sh:targetClass ex:C ; sh:sparql [ sh:select 'SELECT $this {pattern}' ] .")
    };
    let (own, named) = ("{ GRAPH $this { ?s ?p 1 } }", "ex:g a ex:C . ex:g { ex:x ex:secret 1 }");
    let ended = validate(&shapes(own), named, "");
    assert!(ended.code == 3 && ended.stderr.contains("named graphs"), "{ended:?}");
    for (pattern, data, flags, code) in [
        (own, named, "--left-out ignore", 0),
        (own, "ex:g a ex:C .", "", 0),
        (own, "ex:g { ex:x ex:secret 1 }", "", 0),
        ("{ GRAPH $shapesGraph { ?s ?p 1 } }", named, "", 0),
        ("FROM <urn:g> { ?s ?p 1 }", named, "", 3),
        ("FROM <urn:g> { ?s ?p 1 }", named, "--left-out ignore", 0),
    ] {
        assert_eq!(validate(&shapes(pattern), data, flags).code, code, "{pattern} {data} {flags}");
    }
}

#[test]
fn no_focus_node_is_a_warning_that_names_the_namespace_that_nearly_matches() {
    let shapes = "ex:S sh:targetClass ex:C ; sh:targetSubjectsOf ex:p ; sh:class ex:C .";
    for namespace in [
        "https://example.org/",
        "http://example.org#",
        "http://Example.org/",
        "http://example.org/v2.1/",
    ] {
        for data in [format!("[] a <{namespace}C> ."), format!("[] <{namespace}p> 1 .")] {
            let report = validate(shapes, &data, "--format json").json();
            let hint = format!("it has <{namespace}> where they have <http://example.org/>");
            assert!(report["warnings"][0].as_str().unwrap().ends_with(&hint), "{report}");
            assert!(report["conforms"] == true && report["focusNodes"] == 0);
        }
    }
    let unrelated = validate(shapes, "[] a <urn:other:C> .", "");
    assert!(unrelated.stderr.ends_with("select no focus node in the data\n"), "{unrelated:?}");
    let report = validate(shapes, "ex:a a ex:C ; ex:p 1 . ex:b a ex:C .", "--format json").json();
    assert_eq!((&report["focusNodes"], &report["warnings"]), (&json!(2), &json!([])));
}

#[test]
fn a_graph_avoids_what_was_left_out_where_it_can() {
    let gap = "[ sh:path ex:p ; sh:minCount 'x' ]";
    let way_round = "[ sh:path ex:q ; sh:minCount 2 ]";
    let stricter = "ex:N sh:targetClass ex:C , ex:D ; sh:path ex:name ; sh:minCount 1 .";
    for members in [format!("{gap} {way_round}"), format!("{way_round} {gap}")] {
        let a = format!("ex:S sh:targetClass ex:C , ex:D ; sh:or ( {members} ) .");
        let sandbox = pair(&a, &format!("{a} {stricter}"));
        for command in
            ["implies a.ttl b.ttl", "diff a.ttl b.ttl", "sat a.ttl --shape ex:S", "example a.ttl"]
        {
            let text = sandbox.run(command).stdout;
            assert!(text.contains("ex:q") && !text.contains(PROVISO), "{command}: {text}");
        }
    }
    let sandbox = pair(&format!("ex:S sh:targetClass ex:C ; sh:property {gap} ."), stricter);
    let text = sandbox.run("implies a.ttl b.ttl").stdout;
    assert!(text.contains("a ex:D") && !text.contains(PROVISO), "{text}");
}

#[test]
fn a_graph_that_rests_on_what_was_left_out_says_so_in_its_headline() {
    let sandbox = pair(TWO_PATHS, &format!("{TWO_PATHS} ex:S sh:nodeKind sh:IRI ."));
    for command in [
        "implies a.ttl b.ttl",
        "equiv a.ttl b.ttl",
        "diff a.ttl b.ttl",
        "diff a.ttl b.ttl --format github",
        "diff a.ttl b.ttl --format short",
        "sat a.ttl --shape ex:S",
        "example a.ttl",
    ] {
        let text = sandbox.run(command).stdout;
        assert!(text.lines().next().unwrap().contains(PROVISO), "{command}: {text}");
    }
    for command in ["sat a.ttl --shape ex:S", "example a.ttl"] {
        let ended = sandbox.run(&format!("{command} --format json"));
        assert_eq!((ended.code, &ended.json()["verdict"]), (3, &"unknown".into()), "{command}");
        assert_eq!(sandbox.run(&format!("{command} --left-out ignore")).code, 0, "{command}");
    }
    for command in ["diff a.ttl b.ttl --format markdown", "implies a.ttl b.ttl --format turtle"] {
        assert!(sandbox.run(command).stdout.contains(PROVISO), "{command}");
    }
}

#[test]
fn an_answer_with_a_proof_states_what_it_assumes() {
    let shapes = "ex:S sh:targetClass ex:C ; sh:nodeKind sh:IRI .";
    let sandbox = pair(&format!("{shapes} ex:D rdfs:subClassOf ex:C ."), shapes);
    let run = |command: &str| sandbox.run(&format!("{command} --subclasses-in-shapes --quiet"));
    let proof = &run("implies a.ttl b.ttl --format json").json()["proof"];
    let assumption = proof["assumed"][0].as_str().unwrap();
    assert_eq!(proof["checked"], true);
    for command in ["implies", "equiv", "diff"] {
        for format in ["text", "json", "html"] {
            let ended = run(&format!("{command} a.ttl b.ttl --format {format}"));
            assert!(ended.stdout.contains(assumption), "{ended:?}");
        }
    }
    assert_eq!(run("implies b.ttl a.ttl --format json").json().get("proof"), None);
    assert_eq!(run("implies a.ttl a.ttl --format json").json()["proof"]["assumed"], json!([]));
}

#[test]
fn a_warning_about_what_is_ignored_keeps_its_whole_cause() {
    let shapes = format!("{RDFS} ex:S sh:targetNode ex:a ; sh:minLength 'one; two' .");
    let warnings = validate(&shapes, "", "--left-out ignore").stderr;
    assert!(warnings.contains("one; two") && !warnings.contains("leaves it out"), "{warnings}");
    assert!(warnings.contains("sh:entailment is not applied;"), "{warnings}");
    assert_eq!(warnings.matches("; it counts as not written\n").count(), 2, "{warnings}");
}
