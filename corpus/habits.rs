//! What people type out of habit, and what other systems ask of a report.

use crate::sandbox::Sandbox;

#[test]
fn the_commands_of_other_tools_get_a_tip_that_names_ours() {
    for (arguments, ours) in [
        ("lint v1.ttl", "tip: use `shapeproof check`"),
        ("compare v1.ttl v2.ttl", "tip: use `shapeproof diff`"),
        ("-s v1.ttl v2.ttl", "`shapeproof validate --shapes SHAPES DATA`"),
        ("v2.ttl --shacl=v1.ttl", "`shapeproof validate --shapes SHAPES DATA`"),
        ("chekc v1.ttl", "'check'"),
    ] {
        let ended = Sandbox::new().run(arguments);
        assert!(ended.code == 2 && ended.stderr.contains(ours), "{ended:?}");
        assert!(!ended.stderr.contains("completions"), "{ended:?}");
    }
}

#[test]
fn each_flag_of_pyshacl_gets_a_tip_that_names_ours() {
    let sandbox = Sandbox::new();
    for (flags, tips) in [
        ("-w", &["-w: use --severity violation"][..]),
        ("--allow-infos -e v1.ttl", &["--severity warning", "-e: use --ontology FILE"]),
        ("-f turtle --inference=rdfs -im", &["use --format", "nothing is inferred", "--import"]),
        ("-sf turtle", &["-sf: leave it out"]),
    ] {
        let ended = sandbox.run(&format!("validate -s v1.ttl {flags} v2.ttl"));
        assert!(ended.code == 2 && tips.iter().all(|it| ended.stderr.contains(it)), "{ended:?}");
    }
    assert!(!sandbox.run("validate -s v1.ttl -- -w").stderr.contains("tip"));
}

#[test]
fn a_file_named_for_another_format_gets_a_hint_and_what_it_always_got() {
    let sandbox = Sandbox::new();
    for (command, file, format) in [
        ("diff v1.ttl v2.ttl", "changes.HTML", "html"),
        ("diff v1.ttl v2.ttl", "changes.md", "markdown"),
        ("check v1.ttl", "found.sarif.json", "sarif"),
        ("check v1.ttl", "found.xml.gz", "junit"),
        ("implies v1.ttl v2.ttl", "graph.svg", "svg"),
        ("validate -s v1.ttl v2.ttl", "report.ttl", "turtle"),
        ("validate -s v1.ttl v2.ttl", "report.sarif", "sarif"),
    ] {
        let run = |more: &str| sandbox.run(&format!("{command} --output {file} {more}")).stderr;
        for silencer in ["--quiet", "--format text", &format!("--format {format}")] {
            assert!(!run(silencer).contains("hint"), "{file} {silencer}");
        }
        assert!(run("").contains(&format!("add --format {format}\n")), "{file}");
    }
    assert_eq!(sandbox.read("changes.md").unwrap(), sandbox.run("diff v1.ttl v2.ttl").stdout);
    for fitting in ["implies v1.ttl v2.ttl -o a.ttl", "check v1.ttl -o a.svg", "man -o pages.md"] {
        assert_eq!(sandbox.run(fitting).stderr, "", "{fitting}");
    }
}

#[test]
fn invented_nodes_never_take_a_real_namespace() {
    let shapes = |prefix: &str, namespace: &str| {
        format!(
            "PREFIX sh: <http://www.w3.org/ns/shacl#> PREFIX {prefix}: <{namespace}>
            {prefix}:S sh:targetClass {prefix}:Person ;
                sh:property [ sh:path {prefix}:knows ; sh:minCount 1 ; sh:nodeKind sh:IRI ] ."
        )
    };
    for (prefix, namespace, of_nodes) in [
        ("brick", "https://brickschema.org/schema/Brick#", "http://example.org/"),
        ("ex", "https://data.europa.eu/r5r/", "http://example.org/"),
        ("v", "https://myexample.org/example.org/", "http://example.org/"),
        ("v", "urn:isbn:", "http://example.org/"),
        ("v", "https://data.example.com/ns#", "https://data.example.com/ns#"),
        ("ex", "urn:example:", "urn:example:"),
    ] {
        let sandbox = Sandbox::new().file("a.ttl", shapes(prefix, namespace));
        let report = sandbox.run(&format!("sat a.ttl --shape {prefix}:S --format json")).json();
        assert_eq!(report["node"], format!("{of_nodes}node"), "{report}");
        sandbox.run("example a.ttl --output example.nt");
        let triples = sandbox.read("example.nt").unwrap();
        assert!(triples.starts_with(&format!("<{of_nodes}person> ")), "{triples}");
    }
}

fn rdf_xml(constraint: &str) -> String {
    format!(
        r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:sh="http://www.w3.org/ns/shacl#">
<sh:NodeShape rdf:about="urn:S">
  <sh:targetClass rdf:resource="urn:C"/>
  <sh:{constraint} rdf:resource="http://www.w3.org/ns/shacl#IRI"/>
</sh:NodeShape>
</rdf:RDF>"#
    )
}

fn json_ld(constraint: &str) -> String {
    format!(
        r#"{{ "@context": {{ "sh": "http://www.w3.org/ns/shacl#" }},
  "@id": "urn:S", "@type": "sh:NodeShape",
  "sh:targetClass": {{ "@id": "urn:C" }},
  "sh:{constraint}": {{ "@id": "sh:IRI" }}
}}"#
    )
}

#[test]
fn findings_and_changes_in_rdf_xml_and_json_ld_point_at_their_line() {
    for (end, text) in [("rdf", rdf_xml as fn(&str) -> String), ("jsonld", json_ld)] {
        let sandbox = Sandbox::new()
            .file(&format!("a.{end}"), text("nodekind"))
            .file(&format!("b.{end}"), text("nodeKind"));
        let found = sandbox.run(&format!("check a.{end} --format json"));
        let place = &found.json()["findings"][0]["locations"][0];
        assert_eq!((found.code, &place["line"], &place["column"]), (0, &4.into(), &3.into()));
        let changed = sandbox.run(&format!("diff a.{end} b.{end}")).stdout;
        let line = text("nodeKind").lines().nth(3).unwrap().to_owned();
        assert!(changed.contains(&format!("b.{end}:4:3")) && changed.contains(&line), "{changed}");
    }
}

#[test]
fn a_mistake_with_several_values_stays_one_finding_in_rdf_xml_and_json_ld() {
    let xml = rdf_xml("nodekind").replace("</sh:N", "<sh:nodekind>a</sh:nodekind></sh:N");
    let json = json_ld("nodekind").replace(r#"{ "@id": "sh:IRI" }"#, "[\n1,\n2]");
    for (name, text) in [("a.rdf", xml), ("a.jsonld", json)] {
        let found = Sandbox::new().file(name, text).run(&format!("check {name} --format json"));
        assert_eq!(found.json()["findings"].as_array().unwrap().len(), 1, "{found:?}");
    }
}

#[test]
fn preserves_says_that_its_file_is_not_for_the_report() {
    let hints = |flags: &str| Sandbox::new().run(&format!("preserves rules.ttl {flags}")).stderr;
    let hint =
        "hint: a.html is for the shapes that still hold; the report goes to standard output\n";
    assert_eq!(["-o a.html", "-o a.html --format html"].map(hints), [hint; 2]);
    assert_eq!(["-o a.ttl", "-o a.html --quiet"].map(hints), [""; 2]);
}
